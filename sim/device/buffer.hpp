#pragma once

#include <cstddef>
#include <type_traits>
#include <utility>
#include <vector>

#include "sim/device/backend.hpp"

namespace toile::sim::inline TOILE_BACKEND {

/// Zeroed, and aligned for any pack of lanes.
void* allocate(std::size_t bytes);
void release(void* memory) noexcept;
/// Either side may be host or device memory.
void copy_bytes(void* to, const void* from, std::size_t bytes);

template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(int size) { resize(size); }
  explicit Buffer(const std::vector<T>& values) { upload(values); }
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(Buffer&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() { release(data_); }

  int size() const { return size_; }
  T* data() { return data_; }
  const T* data() const { return data_; }

  /// Grows with room to spare, and then loses the content.
  void resize(int size) {
    if (size > capacity_) {
      capacity_ = data_ == nullptr ? size : size + size / 2;
      release(std::exchange(data_, nullptr));
      data_ = static_cast<T*>(allocate(sizeof(T) * capacity_));
    }
    size_ = size;
  }

  void upload(const std::vector<T>& values) {
    resize(static_cast<int>(values.size()));
    if (size_ > 0) copy_bytes(data_, values.data(), sizeof(T) * size_);
  }

  std::vector<T> download() const {
    std::vector<T> values(size_);
    if (size_ > 0) copy_bytes(values.data(), data_, sizeof(T) * size_);
    return values;
  }

  T fetch(int index) const {
    T value;
    copy_bytes(&value, data_ + index, sizeof(T));
    return value;
  }

  void copy_from(const Buffer& other) {
    resize(other.size_);
    if (size_ > 0) copy_bytes(data_, other.data_, sizeof(T) * size_);
  }

  void swap(Buffer& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

 private:
  T* data_ = nullptr;
  int size_ = 0, capacity_ = 0;
};

/// The members of group k are members[start[k]] up to members[start[k + 1]].
struct Groups {
  Buffer<int> start, members;
};

/// Finishes a reduction by leaving its result on the device.
template <class T>
struct Store {
  T* to;
  TOILE_HD void operator()(const T& result) const { *to = result; }
};

struct Sum {
  template <class T>
  TOILE_HD T operator()(const T& a, const T& b) const {
    return a + b;
  }
};

struct Least {
  template <class T>
  TOILE_HD T operator()(const T& a, const T& b) const {
    return lesser(a, b);
  }
};

struct Greatest {
  template <class T>
  TOILE_HD T operator()(const T& a, const T& b) const {
    return greater(a, b);
  }
};

}  // namespace toile::sim::inline TOILE_BACKEND
