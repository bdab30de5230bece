#include "dressing/pattern/read/pdf/streams.hpp"

#include <fmt/core.h>

#include <mutex>
#include <qpdf/Pl_Flate.hh>
#include <qpdf/Pl_RunLength.hh>
#include <qpdf/QPDF.hh>
#include <qpdf/QPDFStreamFilter.hh>

namespace toile::pdf {
namespace {

/// The tables of objects get less, since qpdf makes a hundred bytes of each one of theirs.
constexpr std::size_t kMostContent = 64 << 20, kMostStructure = 8 << 20;

thread_local Streams::Allowance* allowance = nullptr;

class Sink : public Pipeline {
 public:
  explicit Sink(bool counts) : Pipeline("toile", nullptr), counts_(counts) {}

  void write(const unsigned char* data, std::size_t size) override {
    if (counts_ && allowance != nullptr) {
      allowance->is_overdrawn = allowance->is_overdrawn || size > allowance->bytes;
      if (allowance->is_overdrawn) throw std::runtime_error("the stream is too large");
      allowance->bytes -= size;
    }
    bytes.append(reinterpret_cast<const char*>(data), size);
  }
  void finish() override {}

  std::string bytes;

 private:
  bool counts_;
};

void pour(const std::string& bytes, Pipeline& into) {
  into.write(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size());
}

/// ISO 32000-1, 7.4.4.2. Each entry of the table is a run of what has been written already.
void expand_lzw(const std::string& packed, int early, Sink& out) {
  constexpr std::size_t kClear = 256, kEnd = 257, kFirst = 258, kCodes = 4096;
  std::vector<std::pair<std::size_t, std::size_t>> runs;
  std::uint32_t bits = 0;
  int held = 0;
  for (const char byte : packed) {
    bits = bits << 8 | static_cast<unsigned char>(byte);
    const std::size_t top = kFirst + runs.size() + early;
    const int width = top > 2048 ? 12 : top > 1024 ? 11 : top > 512 ? 10 : 9;
    if ((held += 8) < width) continue;
    const std::size_t code = bits >> (held -= width) & ((1U << width) - 1);
    if (code == kEnd) return;
    if (code == kClear) {
      runs.clear();
      continue;
    }
    if (code >= kFirst + runs.size()) throw std::runtime_error("an LZW code is not in the table");
    std::string run(1, static_cast<char>(code));
    if (code >= kFirst) {
      const auto [start, size] = runs[code - kFirst];
      run = out.bytes.substr(start, size);
      if (run.size() < size) run += run[0];
    }
    if (kFirst + runs.size() < kCodes) runs.emplace_back(out.bytes.size(), run.size() + 1);
    pour(run, out);
  }
}

int predicted(int method, int left, int up, int corner) {
  if (method != 4) return method == 1 ? left : method == 2 ? up : method == 3 ? (left + up) / 2 : 0;
  const int a = std::abs(up - corner), b = std::abs(left - corner), c = std::abs(left + up - 2 * corner);
  return a <= b && a <= c ? left : b <= c ? up : corner;
}

/// Gathers its input, and expands it at the end.
class BoundedFilter : public QPDFStreamFilter, Sink {
 public:
  enum class Method { flate, lzw, runs };

  explicit BoundedFilter(Method method) : Sink(false), method_(method) {}

  bool setDecodeParms(Object parameters) override {
    const auto whole = [&](const char* key, double fallback) {
      return static_cast<std::size_t>(std::clamp(number_in(entry(parameters, key), fallback), 0.0, 1e6));
    };
    const std::size_t depth = whole("/BitsPerComponent", 8), bits = whole("/Colors", 1) * depth;
    predictor_ = whole("/Predictor", 1);
    early_ = whole("/EarlyChange", 1) > 0 ? 1 : 0;
    pixel_ = (bits + 7) / 8;
    row_ = (bits * whole("/Columns", 1) + 7) / 8;
    return predictor_ == 1 || (row_ > 0 && (predictor_ >= 10 || (predictor_ == 2 && depth == 8)));
  }

  Pipeline* getDecodePipeline(Pipeline* onward) override {
    next_ = onward;
    return this;
  }
  bool isSpecializedCompression() override { return method_ == Method::runs; }

  void finish() override {
    const std::string packed = std::exchange(bytes, {});
    Sink out(true);
    if (method_ == Method::lzw) {
      expand_lzw(packed, early_, out);
    } else if (method_ == Method::flate) {
      Pl_Flate flate("toile", &out, Pl_Flate::a_inflate);
      pour(packed, flate);
      flate.finish();
    } else {
      Pl_RunLength runs("toile", &out, Pl_RunLength::a_decode);
      pour(packed, runs);
      runs.finish();
    }
    if (predictor_ > 1) out.bytes = unpredicted(out.bytes);
    pour(out.bytes, *next_);
    next_->finish();
  }

 private:
  /// PNG's rows each start with their method; TIFF's all use the first.
  std::string unpredicted(const std::string& rows) const {
    std::string out;
    int method = 1;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (predictor_ >= 10 && i % (row_ + 1) == 0) {
        method = static_cast<unsigned char>(rows[i]);
        continue;
      }
      const bool has_left = out.size() % row_ >= pixel_, has_up = out.size() >= row_;
      const auto back = [&](bool there, std::size_t by) { return there ? std::uint8_t(out[out.size() - by]) : 0; };
      out += static_cast<char>(rows[i] + predicted(method, back(has_left, pixel_), back(has_up, row_),
                                                   back(has_left && has_up, row_ + pixel_)));
    }
    return out;
  }

  Method method_;
  Pipeline* next_ = nullptr;
  std::size_t predictor_ = 1, pixel_ = 1, row_ = 1;
  int early_ = 1;
};

}  // namespace

Object entry(Object dictionary, const std::string& key) {
  if (dictionary.isStream()) dictionary = dictionary.getDict();
  return dictionary.isDictionary() ? dictionary.getKey(key) : Object::newNull();
}

double number_in(Object object, double fallback) {
  return object.isNumber() ? std::clamp(object.getNumericValue(), -1e12, 1e12) : fallback;
}

std::string name_in(Object object) { return object.isName() ? object.getName() : ""; }

std::vector<Object> items_of(Object object) {
  if (object.isArray()) return object.getArrayAsVector();
  return object.isNull() ? std::vector<Object>{} : std::vector{object};
}

Streams::Streams(Path file) : file_(std::move(file)), structure_{kMostStructure} {
  static std::once_flag once;
  std::call_once(once, [] {
    using enum BoundedFilter::Method;
    for (const auto& filter : {std::pair("/FlateDecode", flate), {"/LZWDecode", lzw}, {"/RunLengthDecode", runs}})
      QPDF::registerStreamFilter(filter.first, [filter] { return std::make_shared<BoundedFilter>(filter.second); });
  });
  allowance = &structure_;
}

Streams::~Streams() { allowance = nullptr; }

std::shared_ptr<const std::string> Streams::read(Object stream, const std::string& place) {
  if (const auto known = kept_.find(stream.getObjGen()); known != kept_.end()) return known->second;
  Sink out(false);
  bool is_whole = stream.isStream();
  if (is_whole) {
    // Whatever the dictionary refers to is fetched first, while the smaller bound holds.
    for (const char* key : {"/Length", "/Filter", "/DecodeParms"}) {
      for (const Object& item : items_of(entry(stream, key))) entry(item, "/Predictor").isNull();
    }
    bool is_decoded = false;
    content_.bytes = kMostContent;
    allowance = &content_;
    is_whole = stream.pipeStreamData(&out, &is_decoded, 0, qpdf_dl_specialized, true) && is_decoded;
    allowance = &structure_;
  }
  check(place);
  if (!is_whole) throw InputError(file_, place, "a stream of it is damaged", "download or export the file again");
  if ((kept_bytes_ += out.bytes.size()) > kMostContent) {
    kept_.clear();
    kept_bytes_ = out.bytes.size();
  }
  return kept_[stream.getObjGen()] = std::make_shared<const std::string>(std::move(out.bytes));
}

void Streams::check(const std::string& place) const {
  if (!structure_.is_overdrawn && !content_.is_overdrawn) return;
  throw InputError(file_, place,
                   content_.is_overdrawn ? fmt::format("a stream expands to more than {} MB", kMostContent >> 20)
                                         : fmt::format("its tables expand to more than {} MB", kMostStructure >> 20),
                   "export only the pattern's pages");
}

}  // namespace toile::pdf
