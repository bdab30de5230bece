#include "dressing/pattern/read/dxf_tags.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>

#include "core/io/text.hpp"
#include "dressing/pattern/read/code_page.hpp"

namespace toile {
namespace {

constexpr std::string_view kBinaryMark{"AutoCAD Binary DXF\r\n\x1a\0", 22};
constexpr std::size_t kMostTags = 8'000'000;

enum class Kind { kText, kReal, kByte, kShort, kInt, kLong, kChunk };

Kind kind_of(int code) {
  const auto in = [&](int low, int high) { return code >= low && code <= high; };
  if (in(10, 59) || in(110, 149) || in(210, 239) || in(460, 469) || in(1010, 1059)) return Kind::kReal;
  if (in(60, 79) || in(170, 179) || in(240, 289) || in(370, 389) || in(400, 409) || in(1060, 1070)) return Kind::kShort;
  if (in(90, 99) || in(420, 429) || in(440, 459) || code == 1071) return Kind::kInt;
  if (in(160, 169)) return Kind::kLong;
  if (in(290, 299)) return Kind::kByte;
  return in(310, 319) || code == 1004 ? Kind::kChunk : Kind::kText;
}

/// Turns each \U+XXXX into UTF-8.
std::string unescaped(std::string_view text) {
  std::string plain;
  for (std::size_t i = 0; i < text.size(); ++i) {
    unsigned code = 0;
    const bool escape = text.substr(i).starts_with("\\U+") && i + 7 <= text.size() &&
                        std::from_chars(&text[i + 3], &text[i + 3] + 4, code, 16).ptr == &text[i + 3] + 4;
    if (!escape || code < 0x20 || (code >= 0xD800 && code < 0xE000)) {
      plain += text[i];
      continue;
    }
    if (code >= 0x800) plain += static_cast<char>(0xE0 | code >> 12);
    if (code >= 0x80) plain += static_cast<char>(code >= 0x800 ? 0x80 | (code >> 6 & 0x3F) : 0xC0 | code >> 6);
    plain += static_cast<char>(code >= 0x80 ? 0x80 | (code & 0x3F) : code);
    i += 6;
  }
  return plain;
}

class TagReader {
 public:
  TagReader(std::string_view bytes, const Path& file, const std::string& page)
      : file_(file),
        page_(page.empty() ? dxf_code_page(bytes) : DxfCodePage{page, true}),
        binary_(is_binary_dxf(bytes)) {
    data_ = binary_ ? std::string(bytes) : decoded(bytes);
    at_ = binary_ ? kBinaryMark.size() : 0;
    // The first code is 0, and the text after it is not empty.
    wide_codes_ = binary_ && data_.size() > at_ + 1 && data_[at_ + 1] == 0;
  }

  DxfTag next() { return binary_ ? next_binary() : next_text(); }
  std::size_t position() const { return binary_ ? at_ : line_; }

  [[noreturn]] void fail(const std::string& cause, const std::string& remedy) const {
    throw InputError(file_, fmt::format("{} {}", binary_ ? "byte" : "line", position()), cause, remedy);
  }

 private:
  std::string decoded(std::string_view bytes) const {
    if (!page_.overrules_utf8) return decode_text(bytes, file_, page_.name);
    const std::optional<std::string> text = converted_from(page_.name, bytes);
    if (!text) {
      throw InputError(
          file_, "", fmt::format("its text is not in \"{}\", or there is no such encoding", page_.name),
          "set `encoding` (--encoding) to one such as UTF-8, GBK, Big5, Shift_JIS, CP949, CP1251 or CP1252");
    }
    return decode_text(*text, file_);
  }

  std::string_view take(std::size_t count, std::size_t skipped = 0) {
    if (at_ >= data_.size() || count > data_.size() - at_)
      fail("the file ends before its EOF mark, so it is cut off", "copy or export it again");
    at_ += count + skipped;
    return std::string_view(data_).substr(at_ - count - skipped, count);
  }
  std::string_view take_until(char end) { return take(std::min(data_.find(end, at_), data_.size()) - at_, 1); }
  std::string_view take_line() {
    ++line_;
    return trimmed(take_until('\n'));
  }
  template <class T>
  T take_value() {
    T value{};
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }

  DxfTag next_text() {
    std::string_view word = take_line();
    while (word.empty()) word = take_line();
    DxfTag tag;
    if (std::from_chars(word.begin(), word.end(), tag.code).ptr != word.end()) {
      fail("a DXF group code was expected here", "export the pattern again as DXF (AAMA, ASTM or plain)");
    }
    std::string value(take_line());
    if (kind_of(tag.code) == Kind::kText || kind_of(tag.code) == Kind::kChunk) return {tag.code, 0, unescaped(value)};
    // A line holds one number, so a comma can only be the decimal mark.
    std::ranges::replace(value, ',', '.');
    const std::optional<double> number = parse_number(value);
    if (!number && tag.code < 60)
      fail(fmt::format("\"{:.40}\" is not a finite number", value), "export the pattern again");
    return {tag.code, number.value_or(0)};
  }

  DxfTag next_binary() {
    int code = wide_codes_ ? take_value<std::uint16_t>() : take_value<std::uint8_t>();
    if (!wide_codes_ && code == 255) code = take_value<std::uint16_t>();
    switch (kind_of(code)) {
      case Kind::kText:
        return {code, 0, unescaped(trimmed(decoded(take_until('\0'))))};
      case Kind::kByte:
        return {code, double(take_value<std::uint8_t>())};
      case Kind::kShort:
        return {code, double(take_value<std::int16_t>())};
      case Kind::kInt:
        return {code, double(take_value<std::int32_t>())};
      case Kind::kLong:
        return {code, double(take_value<std::int64_t>())};
      case Kind::kChunk:
        take(take_value<std::uint8_t>());
        return {code};
      case Kind::kReal:
        break;
    }
    const auto number = take_value<double>();
    if (!std::isfinite(number)) fail("a number is NaN or infinite", "export the pattern again");
    return {code, number};
  }

  const Path& file_;
  DxfCodePage page_;
  std::string data_;
  bool binary_, wide_codes_ = false;
  std::size_t at_ = 0, line_ = 0;
};

}  // namespace

double DxfRecord::number(int code, double fallback) const {
  const auto tag = std::ranges::find(tags, code, &DxfTag::code);
  return tag == tags.end() ? fallback : tag->number;
}

std::vector<double> DxfRecord::numbers(int code) const {
  std::vector<double> all;
  for (const DxfTag& tag : tags) {
    if (tag.code == code) all.push_back(tag.number);
  }
  return all;
}

std::string DxfRecord::text(int code) const {
  std::string all;
  for (const DxfTag& tag : tags) {
    if (tag.code == code) all += tag.text;
  }
  return all;
}

bool is_binary_dxf(std::string_view bytes) { return bytes.starts_with(kBinaryMark); }

DxfCodePage dxf_code_page(std::string_view bytes) {
  const std::size_t variable = bytes.find("$DWGCODEPAGE");
  const std::string after = lower_case(variable == std::string_view::npos ? "" : bytes.substr(variable, 48));
  // Not 1252, which exporters write whatever their text is.
  for (const char* page :
       {"874", "932", "936", "949", "950", "1250", "1251", "1253", "1254", "1255", "1256", "1257", "1258"}) {
    if (after.find(std::string("ansi_") + page) != std::string::npos) return {std::string("CP") + page};
  }
  if (bytes.find('\0') != std::string_view::npos) return {"CP1252"};
  std::vector<std::string_view> texts;
  for (std::size_t end = 0; !bytes.empty(); bytes.remove_prefix(std::min(end + 1, bytes.size()))) {
    end = std::min(bytes.find_first_of("\r\n"), bytes.size());
    if (std::ranges::any_of(bytes.substr(0, end), [](unsigned char byte) { return byte > 127; }))
      texts.push_back(bytes.substr(0, end));
  }
  const std::string page = likely_code_page(texts);
  return page == "UTF-8" ? DxfCodePage{"CP1252"} : DxfCodePage{page, true};
}

std::vector<DxfRecord> read_dxf_records(std::string_view bytes, const Path& file, const std::string& encoding) {
  TagReader reader(bytes, file, encoding);
  std::vector<DxfRecord> records;
  for (std::size_t count = 0; count < kMostTags; ++count) {
    DxfTag tag = reader.next();
    if (tag.code == 0 && tag.text == "EOF") return records;
    if (tag.code == 0) {
      records.push_back({tag.text, reader.position()});
    } else if (!records.empty()) {
      records.back().tags.push_back(std::move(tag));
    }
  }
  reader.fail(fmt::format("it has more than {} values", kMostTags), "export fewer pieces or sizes");
}

}  // namespace toile
