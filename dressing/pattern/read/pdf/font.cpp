#include "dressing/pattern/read/pdf/font.hpp"

#include <algorithm>
#include <charconv>
#include <qpdf/QUtil.hh>

#include "dressing/pattern/read/pdf/tokens.hpp"

namespace toile::pdf {
namespace {

constexpr std::size_t kMostCodes = 200'000;

unsigned code_of(std::string_view bytes) {
  unsigned code = 0;
  for (const char byte : bytes.substr(0, 2)) code = code << 8 | static_cast<unsigned char>(byte);
  return code;
}

unsigned code_in(const Object& number) { return static_cast<unsigned>(std::clamp(number_in(number), 0.0, 65535.0)); }

std::string from_utf16(const std::string& bytes) { return QUtil::utf16_to_utf8("\xfe\xff" + bytes.substr(0, 16)); }

/// Of the glyph names, those that a pattern's labels need.
std::string text_of_glyph(const std::string& name) {
  static const std::map<std::string, std::string> kNames{
      {"space", " "},      {"zero", "0"},      {"one", "1"},       {"two", "2"},       {"three", "3"},
      {"four", "4"},       {"five", "5"},      {"six", "6"},       {"seven", "7"},     {"eight", "8"},
      {"nine", "9"},       {"period", "."},    {"comma", ","},     {"colon", ":"},     {"hyphen", "-"},
      {"slash", "/"},      {"quotedbl", "\""}, {"multiply", "×"},  {"fi", "fi"},       {"fl", "fl"},
      {"f_i", "fi"},       {"f_l", "fl"},      {"ff", "ff"},       {"f_f", "ff"},      {"parenleft", "("},
      {"parenright", ")"}, {"adieresis", "ä"}, {"odieresis", "ö"}, {"udieresis", "ü"}, {"Adieresis", "Ä"},
      {"germandbls", "ß"}, {"eacute", "é"},    {"egrave", "è"},    {"ntilde", "ñ"},    {"quotedblright", "”"}};
  if (name.size() == 1) return name;
  unsigned code = 0;
  if (name.starts_with("uni") && name.size() == 7) std::from_chars(name.data() + 3, name.data() + 7, code, 16);
  if (code != 0) return QUtil::toUTF8(code);
  return kNames.contains(name) ? kNames.at(name) : "";
}

}  // namespace

Font::Font(const Object& font, Streams& streams, const std::string& place)
    : is_wide_(name_in(entry(font, "/Subtype")) == "/Type0") {
  if (is_wide_) {
    for (const Object& descendant : items_of(entry(font, "/DescendantFonts"))) read_wide_widths(descendant);
  } else {
    read_encoding(entry(font, "/Encoding"));
    const std::vector<Object> matrix = items_of(entry(font, "/FontMatrix"));
    unsigned code = code_in(entry(font, "/FirstChar"));
    for (const Object& width : items_of(entry(font, "/Widths")))
      widths_[code++] = number_in(width) * (matrix.empty() ? 0.001 : number_in(matrix[0]));
  }
  if (Object map = entry(font, "/ToUnicode"); map.isStream()) read_map(*streams.read(map, place));
  work_ += widths_.size() + texts_.size();
}

void Font::read_encoding(const Object& encoding) {
  const bool is_mac = name_in(encoding) + name_in(entry(encoding, "/BaseEncoding")) == "/MacRomanEncoding";
  for (unsigned code = ' '; code < 256; ++code) {
    const std::string byte(1, static_cast<char>(code));
    texts_[code] = is_mac ? QUtil::mac_roman_to_utf8(byte) : QUtil::win_ansi_to_utf8(byte);
  }
  unsigned code = 0;
  for (Object& item : items_of(entry(encoding, "/Differences"))) {
    if (item.isName()) {
      texts_[code++] = text_of_glyph(item.getName().substr(1));
    } else {
      code = code_in(item);
    }
  }
}

void Font::read_wide_widths(const Object& font) {
  usual_width_ = number_in(entry(font, "/DW"), 1000) / 1000;
  std::vector<Object> list = items_of(entry(font, "/W"));
  for (std::size_t i = 0; i + 1 < list.size() && work_ < kMostCodes; i += 2) {
    const unsigned first = code_in(list[i]);
    unsigned code = first;
    if (list[i + 1].isArray()) {
      for (const Object& width : items_of(list[i + 1])) widths_[code++] = number_in(width) / 1000;
    } else if (++i + 1 < list.size()) {
      for (const unsigned last = code_in(list[i]); code <= last; ++code) widths_[code] = number_in(list[i + 1]) / 1000;
    }
    work_ += code - first;
  }
}

void Font::read_map(std::string_view map) {
  Tokens tokens(map);
  std::size_t needed = 0;  // strings to an entry: two for a code, and three for a range
  std::vector<std::string> held;
  bool in_list = false;
  unsigned listed = 0;
  for (Token token = tokens.next(); token.kind != Token::Kind::end && work_ < kMostCodes; token = tokens.next()) {
    ++work_;
    if (token.kind == Token::Kind::word)
      needed = token.text == "beginbfchar" ? 2 : token.text == "beginbfrange" ? 3 : 0;
    if (token.kind != Token::Kind::string || needed == 0) {
      in_list = token.kind == Token::Kind::open && held.size() == 2;
      listed = in_list ? code_of(held[0]) : 0;
      held.clear();
      continue;
    }
    std::string bytes = bytes_of(token);
    if (in_list) {
      texts_[listed++] = from_utf16(bytes);
    } else if (held.size() + 1 < needed) {
      held.push_back(bytes);
    } else {
      for (unsigned code = code_of(held[0]); code <= code_of(held.back()) && bytes.size() > 1; ++code, ++work_) {
        texts_[code] = from_utf16(bytes);
        if (++bytes.back() == 0) ++bytes[bytes.size() - 2];
      }
      held.clear();
    }
  }
  work_ += map.size() / 64;
}

std::vector<Font::Glyph> Font::glyphs_of(const std::string& bytes) const {
  const std::size_t step = is_wide_ ? 2 : 1;
  std::vector<Glyph> glyphs;
  for (std::size_t i = 0; i + step <= bytes.size(); i += step) {
    const unsigned code = code_of(std::string_view(bytes).substr(i, step));
    const auto text = texts_.find(code);
    const auto width = widths_.find(code);
    glyphs.push_back({text == texts_.end() ? "" : text->second, width == widths_.end() ? usual_width_ : width->second,
                      !is_wide_ && code == ' '});
  }
  return glyphs;
}

}  // namespace toile::pdf
