// Little-endian, unpadded binary files. Values are copied as they lie in memory, so a stored struct has no padding.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"

namespace toile {

static_assert(std::endian::native == std::endian::little);

class ByteWriter {
 public:
  ByteWriter() = default;
  ByteWriter(std::string_view signature, std::uint32_t version) : bytes_(signature) { put(version); }

  template <class... T>
  void put(const T&... values) {
    static_assert((std::is_trivially_copyable_v<T> && ...));
    (bytes_.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
  }
  /// A vector or a string, after its length.
  template <class List>
  void put_list(const List& list) {
    put(static_cast<std::uint32_t>(list.size()));
    if (!list.empty()) bytes_.append(reinterpret_cast<const char*>(list.data()), list.size() * sizeof list[0]);
  }
  const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_;
};

/// Never reads past the end: it throws InputError with the offset and `remedy`.
class ByteReader {
 public:
  ByteReader(std::string_view bytes, Path file, std::string remedy)
      : bytes_(bytes), file_(std::move(file)), remedy_(std::move(remedy)) {}

  void require(bool holds, const std::string& cause) const {
    if (!holds) throw InputError(file_, "byte " + std::to_string(at_), cause, remedy_);
  }
  /// Gives the file's own version, which may be an earlier one.
  std::uint32_t require_header(std::string_view signature, std::uint32_t version) {
    require(skip_if(signature), "this is not a " + std::string(signature) + " file");
    const auto found = get<std::uint32_t>();
    require(found >= 1 && found <= version,
            "its format is version " + std::to_string(found) + ", and this toile reads " + std::to_string(version));
    return found;
  }
  bool skip_if(std::string_view text) {
    const bool found = bytes_.substr(at_).starts_with(text);
    if (found) at_ += text.size();
    return found;
  }
  std::string_view take(std::uint64_t count, std::uint64_t bytes_each = 1) {
    require(bytes_each == 0 || count <= (bytes_.size() - at_) / bytes_each, "the file is cut off");
    const std::string_view taken = bytes_.substr(at_, count * bytes_each);
    at_ += taken.size();
    return taken;
  }
  template <class T>
  T get() {
    T value;
    std::memcpy(static_cast<void*>(&value), take(sizeof value).data(), sizeof value);
    return value;
  }
  template <class... T>
  void fill(T&... values) {
    ((values = get<T>()), ...);
  }
  template <class List>
  void fill_list(List& list) {
    const auto count = get<std::uint32_t>();
    const std::string_view taken = take(count, sizeof list[0]);
    list.resize(count);
    if (count > 0) std::memcpy(static_cast<void*>(list.data()), taken.data(), taken.size());
  }
  std::size_t offset() const { return at_; }

 private:
  std::string_view bytes_;
  std::size_t at_ = 0;
  Path file_;
  std::string remedy_;
};

}  // namespace toile
