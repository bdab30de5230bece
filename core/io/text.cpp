#include "core/io/text.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

#include "core/io/files.hpp"

namespace toile {
namespace {

using namespace std::string_view_literals;

bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

struct Conversion {
  std::string text;
  std::size_t bytes_left;
};

Conversion to_utf8(std::string_view bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return {"", bytes.size()};
  std::string text(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return {std::move(text), in_left};
}

/// Text formats begin with ASCII, so without a mark the zero bytes of the first character give the encoding away.
std::string wide_encoding(std::string_view bytes) {
  if (bytes.size() < 4) return "";
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || (bytes[0] != 0 && bytes.substr(1, 3) == "\0\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return "UTF-16BE";
  return "";
}

void unify_line_ends(std::string& text) {
  if (text.find('\r') == std::string::npos) return;
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '\r' && i + 1 < text.size() && text[i + 1] == '\n') continue;
    text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

/// Levenshtein distance (Wagner and Fischer 1974, "The string-to-string correction problem").
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string decode_text(std::string_view bytes, const Path& file, const std::string& legacy) {
  std::string encoding = wide_encoding(bytes);
  const bool wide = !encoding.empty();
  const bool ascii = !wide && std::ranges::all_of(bytes, [](char c) { return static_cast<unsigned char>(c) < 128; });
  Conversion result = ascii ? Conversion{std::string(bytes), 0} : to_utf8(bytes, wide ? encoding : "UTF-8");
  if (result.bytes_left > 0 && !wide) result = to_utf8(bytes, encoding = legacy);
  if (result.bytes_left > 0) {
    throw InputError(file, fmt::format("byte {}", bytes.size() - result.bytes_left),
                     fmt::format("this is not text in UTF-8 or {}, or the file is cut off", encoding),
                     "save the file again as UTF-8");
  }
  if (result.text.starts_with("\xEF\xBB\xBF")) result.text.erase(0, 3);
  if (result.text.ends_with('\x1A')) result.text.pop_back();  // DOS end-of-file mark
  unify_line_ends(result.text);
  return std::move(result.text);
}

std::optional<std::string> converted_from(const std::string& encoding, std::string_view bytes) {
  Conversion result = to_utf8(bytes, encoding);
  return result.bytes_left == 0 ? std::optional(std::move(result.text)) : std::nullopt;
}

std::string read_text(const Path& file) { return decode_text(read_bytes(file), file); }

std::optional<double> parse_number(std::string_view word) {
  if (word.starts_with('+')) word.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos; text.remove_prefix(end + 1)) {
    parts.push_back(text.substr(0, end));
  }
  parts.push_back(text);
  return parts;
}

std::vector<std::string_view> split_words(std::string_view line) {
  std::vector<std::string_view> words;
  words.reserve(4);
  for (line = trimmed(line); !line.empty(); line = trimmed(line.substr(words.back().size()))) {
    words.push_back(line.substr(0, std::ranges::find_if(line, is_blank) - line.begin()));
  }
  return words;
}

std::string joined(const std::vector<std::string>& words, std::string_view separator) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) text.append(i == 0 ? "" : separator).append(words[i]);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

std::string nearest_word(std::string_view word, const std::vector<std::string>& choices) {
  const std::string lower = lower_case(word);
  // A key without its unit ("edge" for "edge_mm") is nearer than its edit distance says.
  const auto distance = [&](const std::string& choice) {
    return choice.starts_with(lower) ? 1 : edit_distance(lower, lower_case(choice));
  };
  const auto nearest = std::ranges::min_element(choices, {}, distance);
  return nearest == choices.end() ? "" : *nearest;
}

std::string safe_file_name(std::string_view name) {
  std::string safe(name);
  for (char& c : safe) {
    if (static_cast<unsigned char>(c) < 32 || R"(/\:*?"<>|)"sv.find(c) != std::string_view::npos) c = '_';
  }
  if (safe.empty() || safe[0] == '.' || safe[0] == '-') safe.insert(0, 1, '_');
  return safe;
}

}  // namespace toile
