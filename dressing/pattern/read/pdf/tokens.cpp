#include "dressing/pattern/read/pdf/tokens.hpp"

#include <algorithm>
#include <charconv>

namespace toile::pdf {
namespace {

bool is_space(char c) { return static_cast<unsigned char>(c) <= ' '; }

bool ends_word(char c) {
  return is_space(c) || c == '/' || c == '(' || c == ')' || c == '<' || c == '>' || c == '[' || c == ']' || c == '%';
}

int hex_digit(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  return (c | ' ') >= 'a' && (c | ' ') <= 'f' ? (c | ' ') - 'a' + 10 : -1;
}

std::string from_hex(std::string_view text) {
  std::string bytes;
  bool high = true;
  for (const char c : text) {
    if (hex_digit(c) < 0) continue;
    if (high) bytes += '\0';
    bytes.back() = static_cast<char>(bytes.back() | hex_digit(c) << (high ? 4 : 0));
    high = !high;
  }
  return bytes;
}

std::string unescaped(std::string_view text) {
  constexpr std::string_view kLetters = "nrtbf", kMeanings = "\n\r\t\b\f";
  std::string bytes;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\\' || i + 1 == text.size()) {
      bytes += text[i];
      continue;
    }
    int code = 0;
    const char* const first = text.data() + i + 1;
    const auto digits = std::from_chars(first, text.data() + std::min(i + 4, text.size()), code, 8).ptr - first;
    i += std::max<std::ptrdiff_t>(digits, 1);
    if (digits > 0) {
      bytes += static_cast<char>(code);
    } else if (*first != '\n' && *first != '\r') {
      bytes += kLetters.find(*first) == std::string_view::npos ? *first : kMeanings[kLetters.find(*first)];
    }
  }
  return bytes;
}

}  // namespace

std::string_view Tokens::take(std::size_t count) {
  const std::string_view taken = rest_.substr(0, count);
  rest_.remove_prefix(taken.size());
  return taken;
}

Token Tokens::next() {
  using Kind = Token::Kind;
  while (!rest_.empty() && (is_space(rest_[0]) || rest_[0] == '%'))
    take(rest_[0] == '%' ? rest_.find_first_of("\r\n") : 1);
  if (rest_.empty()) return {};
  const char first = rest_[0];
  if (first == '[' || rest_.starts_with("<<")) return {Kind::open, 0, take(first == '[' ? 1 : 2)};
  if (first == ']' || rest_.starts_with(">>")) return {Kind::close, 0, take(first == ']' ? 1 : 2)};
  std::size_t end = 1;
  if (first == '<' || first == '(') {
    for (int depth = 1; first == '(' && end < rest_.size(); ++end) {
      depth += int(rest_[end] == '(') - int(rest_[end] == ')');
      if (depth == 0) break;
      if (rest_[end] == '\\') ++end;
    }
    const Token string{Kind::string, 0, take(first == '<' ? rest_.find('>') : end)};
    take(1);
    return string;
  }
  while (end < rest_.size() && !ends_word(rest_[end])) ++end;
  const std::string_view text = take(end);
  if (first == '/') return {Kind::name, 0, text};
  if (first > '9' || first < '+') return {Kind::word, 0, text};
  double number = 0;
  std::from_chars(text.data() + (first == '+'), text.data() + text.size(), number, std::chars_format::fixed);
  return {Kind::number, number > -1e12 && number < 1e12 ? number : 0, text};
}

void Tokens::skip_inline_image() {
  // Its length is not given, so the end is an EI that stands alone and has text after it.
  for (std::size_t at = rest_.find("EI"); at != std::string_view::npos; at = rest_.find("EI", at + 1)) {
    const std::string_view after = rest_.substr(at + 2, 8);
    const auto is_text = [](char c) { return (c >= ' ' && c <= '~') || c == '\n' || c == '\r' || c == '\t'; };
    if (at > 0 && (is_space(rest_[at - 1]) || rest_[at - 1] == '>') && (after.empty() || is_space(after[0])) &&
        std::ranges::all_of(after, is_text)) {
      take(at + 2);
      return;
    }
  }
  rest_ = {};
}

std::string bytes_of(const Token& token) {
  const std::string_view text = token.text;
  if (token.kind == Token::Kind::string) return text[0] == '<' ? from_hex(text) : unescaped(text.substr(1));
  std::string name;
  for (std::size_t i = 0; i < text.size(); ++i) {
    name += text[i] == '#' ? from_hex(text.substr(i + 1, 2)) : std::string(1, text[i]);
    if (text[i] == '#') i += 2;
  }
  return name;
}

}  // namespace toile::pdf
