#include "dressing/pattern/read/paper/wording.hpp"

#include <algorithm>
#include <charconv>

#include "core/io/text.hpp"
#include "dressing/pattern/infer/words.hpp"

namespace toile::paper {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return static_cast<unsigned char>(c) >= 128 || ((c | ' ') >= 'a' && (c | ' ') <= 'z'); }

/// In lower case.
std::vector<std::string> words_of(const std::string& text) {
  std::string letters = lower_case(text);
  std::ranges::replace_if(letters, std::not_fn(is_letter), ' ');
  const std::vector<std::string_view> words = split_words(letters);
  return {words.begin(), words.end()};
}

bool is_among(std::string_view word, std::string_view list) { return std::ranges::count(split_words(list), word) > 0; }

bool has_word(const std::string& text, std::string_view list) {
  return std::ranges::any_of(words_of(text), [&](const std::string& word) { return is_among(word, list); });
}

bool has_stem(const std::string& text, std::string_view list) {
  const std::string lower = lower_case(text);
  return std::ranges::any_of(split(list, '|'), [&](std::string_view stem) { return lower.find(stem) != lower.npos; });
}

constexpr std::string_view kSizeWords =
    "size sz größe grösse groesse gr taille talla taglia tamanho maat storlek str koko rozmiar размер Размер";

bool is_letter_size(std::string_view word) {
  const std::string_view last = word.substr(std::min(word.find_first_not_of('x'), word.size()));
  return last == "s" || last == "l" || word == "m" || is_among(word, "small medium large");
}

/// The unit that the text starts with, or 0.
double unit_at(std::string_view text) {
  constexpr std::pair<std::string_view, double> kUnits[] = {
      {"mm", 0.001},    {"cm", 0.01},   {"см", 0.01},  {"centim", 0.01}, {"in", 0.0254}, {"inch", 0.0254},
      {"zoll", 0.0254}, {"\"", 0.0254}, {"”", 0.0254}, {"″", 0.0254},    {"“", 0.0254},  {"''", 0.0254}};
  for (const auto& [name, metres] : kUnits) {
    const std::string_view after = text.substr(std::min(name.size(), text.size()), 1);
    if (text.starts_with(name) && (name != "in" || after.empty() || after == "x" || !is_letter(after[0])))
      return metres;
  }
  return 0;
}

}  // namespace

bool has_size_word(const std::string& text) {
  const std::vector<std::string> words = words_of(text);
  return !words.empty() && is_letter(trimmed(text)[0]) && is_among(words[0], kSizeWords);
}

std::optional<std::string> size_in(const std::string& text) {
  constexpr std::size_t kLongest = 40;
  if (text.size() > kLongest) return std::nullopt;
  std::string rest(trimmed(text));
  std::ranges::replace(rest, '_', ' ');
  const bool is_said = has_size_word(rest);
  if (is_said) rest.erase(0, rest.find_first_not_of(" :.-=", words_of(rest)[0].size()));
  rest = trimmed(rest);
  const std::vector<std::string> words = words_of(rest);
  const auto digits = std::ranges::count_if(rest, is_digit);
  if ((words.empty() && digits == 0) || !lengths_in(rest).empty()) return std::nullopt;
  const auto belongs = [&](const std::string& word) {
    return is_letter_size(word) || (digits > 0 && is_among(word, "x t y w us uk eu de fr years yrs months"));
  };
  const bool is_plain = std::ranges::all_of(words, belongs) && digits <= 6;
  return is_plain || (is_said && (digits > 0 || words[0].size() <= 2 || is_letter_size(words[0]))) ? std::optional(rest)
                                                                                                   : std::nullopt;
}

std::vector<double> lengths_in(const std::string& text) {
  std::string lower = lower_case(text);
  std::ranges::replace(lower, ',', '.');
  std::vector<double> lengths;
  std::optional<double> waiting;  // the 10 of "10 x 5 cm"
  for (std::size_t i = 0; i < lower.size(); ++i) {
    if (!is_digit(lower[i])) continue;
    const bool is_fraction = i > 1 && lower[i - 1] == '/' && is_digit(lower[i - 2]);
    double value = 0;
    i = std::from_chars(&lower[i], lower.data() + lower.size(), value, std::chars_format::fixed).ptr - lower.data();
    const std::string_view rest = trimmed(std::string_view(lower).substr(i));
    const double unit = is_fraction ? 0 : unit_at(rest);
    if (unit > 0 && waiting) lengths.push_back(*waiting * unit);
    if (unit > 0) lengths.push_back(value * unit);
    waiting = rest.starts_with('x') || rest.starts_with("×") ? std::optional(value) : std::nullopt;
  }
  return lengths;
}

bool has_scale_word(const std::string& text) {
  return has_stem(text, "test|square|scale|check|ontrol|ontrôl|quadrat|carré|cuadr|chelle|escala|maßstab");
}

bool states_scale(const std::string& text) {
  const auto is_unit = [](const std::string& word) {
    return unit_at(word) > 0 || is_among(word, "x × by") || (word[0] == 'x' && unit_at(word.substr(1)) > 0);
  };
  return !lengths_in(text).empty() && (std::ranges::all_of(words_of(text), is_unit) || has_scale_word(text));
}

bool names_part(const std::string& text) {
  using infer::Word;
  std::string whole;  // initials mean little on paper
  for (const std::string& word : words_of(text)) whole += word.size() > 2 ? word + " " : "";
  const infer::Words words(whole);
  for (int word = 0; word < static_cast<int>(Word::notion); ++word) {
    const auto meaning = static_cast<Word>(word);
    if (words.has(meaning) && meaning != Word::left && meaning != Word::right && meaning != Word::under) return true;
  }
  return false;
}

bool says_fold(const std::string& text) {
  return has_word(text, "fold foldline pli pliure doblez lomo piega dobra vouw") ||
         has_stem(text, "bruch|stofvouw|сгиб");
}

bool says_on_fold(const std::string& text) {
  return says_fold(text) && (has_word(text, "on au al im op sulla na") || has_stem(text, "stoffbruch|stofvouw"));
}

bool says_grain(const std::string& text) {
  return has_stem(text, "grain|fadenlauf|droit fil|droit-fil|drittofilo|dritto filo|draadrichting|олевая") ||
         has_word(text, "hilo");
}

std::optional<std::pair<int, std::size_t>> count_in(const std::string& text) {
  const std::string lower = " " + lower_case(text) + " ";
  const auto count_at = [&](std::size_t i) {
    return i + 1 < lower.size() && lower[i] > '0' && is_digit(lower[i]) && !is_digit(lower[i - 1]) &&
           !is_digit(lower[i + 1]) && lower[i + 1] != '/' &&
           unit_at(trimmed(std::string_view(lower).substr(i + 1))) == 0;
  };
  for (const std::string_view verb : {"cut", "couper", "cortar", "tagliare", "knip"}) {
    const std::size_t at = lower.find(verb);
    if (at == std::string::npos || is_letter(lower[at - 1])) continue;
    const std::size_t digit = std::min(lower.find_first_not_of(" :x", at + verb.size()), lower.size() - 1);
    const int pairs = lower.find("pair", digit) == digit + 2 ? 2 : 1;
    if (count_at(digit)) return std::pair((lower[digit] - '0') * pairs, at - 1);
  }
  for (std::size_t i = 1; i + 2 < lower.size(); ++i) {
    const std::string_view rest = trimmed(std::string_view(lower).substr(i + 1));
    if (count_at(i) && rest.starts_with('x') && !is_letter(lower[i - 1]) && lengths_in(lower.substr(i)).empty() &&
        (rest.size() == 1 || rest[1] == ' '))
      return std::pair(lower[i] - '0', i - 1);
  }
  return std::nullopt;
}

std::string before_count(const std::string& text) {
  const std::string name = text.substr(0, count_in(text).value_or(std::pair(0, text.size())).second);
  return std::string(trimmed(name.substr(0, name.find_last_not_of(" -,:;(") + 1)));
}

bool could_name(const std::string& text) {
  const std::vector<std::string> words = words_of(text);
  return words.size() <= 6 && std::ranges::any_of(words, [](const std::string& word) { return word.size() > 2; }) &&
         !size_in(text) && !says_grain(text) && !says_fold(text) && lengths_in(text).empty() &&
         !has_stem(text, "www|http|.com|@|©|copyright|lengthen|shorten|placement|allowance|notch|dart") &&
         !has_word(text, "line page grid row column seite centre center here");
}

bool is_made_up(const std::string& id) {
  const std::vector<std::string> words = words_of(id);
  if (words.empty()) return true;
  const bool is_numbered = std::ranges::any_of(id, is_digit);
  return is_among(words[0],
                  "g svg path rect polygon polyline use layer ebene calque capa livello group groupe gruppe") ||
         (is_numbered && !names_part(id) && id.find(' ') == std::string::npos && words[0] != "piece");
}

}  // namespace toile::paper
