// Bounds on what a PDF's compressed streams may grow to. qpdf 11 has none, and inflates object streams by itself, so
// its three filters that can expand are replaced, for the whole process, by ones that count. They are bounded only on a
// thread that has a `Streams`.
#pragma once

#define POINTERHOLDER_TRANSITION 4  // qpdf 11 otherwise warns of a class that it is retiring

// Clang cannot compile qpdf 11's JSON.hh as C++20 (a vector of an incomplete type). Nothing here needs more than its
// name.
#ifdef __clang__
#define JSON_HH
class JSON;
class Pipeline;
#endif

#include <map>
#include <memory>
#include <qpdf/QPDFObjectHandle.hh>
#include <string>
#include <utility>

#include "core/error.hpp"

namespace toile::pdf {

using Object = QPDFObjectHandle;

/// Null if `dictionary` is not one, or lacks the key. A stream stands for its dictionary.
Object entry(Object dictionary, const std::string& key);
double number_in(Object object, double fallback = 0);
std::string name_in(Object object);
/// The items of an array, none for null, or else the object alone.
std::vector<Object> items_of(Object object);

class Streams {
 public:
  explicit Streams(Path file);
  Streams(const Streams&) = delete;
  Streams& operator=(const Streams&) = delete;
  ~Streams();

  /// Throws InputError if it is damaged or too large.
  std::shared_ptr<const std::string> read(Object stream, const std::string& place);
  /// Throws InputError if a stream has passed its bound, which qpdf takes for mere damage.
  void check(const std::string& place) const;

  struct Allowance {
    std::size_t bytes = 0;
    bool is_overdrawn = false;
  };

 private:
  Path file_;
  Allowance structure_, content_;
  std::map<QPDFObjGen, std::shared_ptr<const std::string>> kept_;
  std::size_t kept_bytes_ = 0;
};

}  // namespace toile::pdf
