#include "dressing/pattern/infer/names.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/text.hpp"

namespace toile::inline proposing {
namespace {

using Words = std::vector<std::string>;

/// Parted at anything but letters and digits, between the two, and where a capital follows a small letter.
Words words_of(const std::string& text) {
  Words words;
  unsigned char previous = ' ';
  for (const unsigned char c : text) {
    const bool continues =
        (std::isdigit(c) != 0 && std::isdigit(previous) != 0) ||
        (std::isalpha(c) != 0 && std::isalpha(previous) != 0 && (std::isupper(c) == 0 || std::isupper(previous) != 0));
    if (std::isalnum(c) != 0 && !continues) words.emplace_back();
    if (std::isalnum(c) != 0) words.back() += static_cast<char>(std::tolower(c));
    previous = c;
  }
  return words;
}

/// German, French, Spanish, Italian and Russian. A stem in Cyrillic leaves out its first letter, which may be a
/// capital.
const std::vector<std::pair<std::string, Words>> kOtherLanguages{
    {"front", {"vorder", "devant", "delanter", "davanti", "еред", "олочк"}},
    {"back",
     {"rückenteil", "rückteil", "ruckenteil", "rueckenteil", "hinter", "dos", "espalda", "traser", "dietro", "пинк"}},
    {"cuff", {"manschette", "manchette", "poignet", "puño", "polsino", "анжет"}},
    {"sleeve", {"ärmel", "Ärmel", "aermel", "manche", "manga", "manica", "укав"}},
    {"collar", {"kragen", "col", "cuello", "colletto", "оротник"}},
    {"yoke", {"passe", "empiècement", "canesú", "carré", "окетк"}},
    {"hood", {"kapuze", "capuch", "cappuccio", "апюшон"}},
    {"waistband", {"bund", "ceinture", "pretina", "cintur", "Пояс", "пояс"}},
    {"skirt", {"rock", "jupe", "falda", "gonna", "Юбк", "юбк"}},
    {"trouser", {"hose", "брюк", "Брюк"}},
    {"pocket", {"tasche", "poche", "bolsillo", "tasca", "арман"}},
    {"facing", {"beleg", "parementure", "paramontura", "одборт", "бтачк"}},
    {"lining", {"futter", "doublure", "forro", "fodera", "одклад"}},
};

/// Each foreign word that is known is followed by its English. A stem under five bytes must be the whole word.
std::string in_english(const std::string& text) {
  std::string english = text, spaced = lower_case(text);
  std::ranges::replace_if(
      spaced, [](unsigned char c) { return c < 128 && std::isalpha(c) == 0; }, ' ');
  for (const std::string_view word : split_words(spaced)) {
    for (const auto& [meaning, stems] : kOtherLanguages) {
      const auto is_in = [&](const std::string& stem) {
        return stem.size() < 5 ? word == stem : word.find(stem) != std::string_view::npos;
      };
      if (std::ranges::any_of(stems, is_in)) english += " " + meaning;
    }
  }
  return english;
}

/// Without the lone letters of a style code such as "H24F17", which are no initials.
std::string without_code_letters(std::string text) {
  const auto is = [&](std::size_t i, int (*kind)(int)) {
    return i < text.size() && kind(static_cast<unsigned char>(text[i])) != 0;
  };
  for (std::size_t i = 1; i < text.size(); ++i) {
    if (is(i - 1, std::isdigit) && is(i, std::isalpha) && is(i + 1, std::isdigit)) text[i] = ' ';
  }
  return text;
}

/// A key of four letters or more may be run together with other words.
bool mentions(const Words& words, const Words& keys) {
  return std::ranges::any_of(keys, [&](const std::string& key) {
    return std::ranges::any_of(words, [&](const std::string& word) {
      return key.size() < 4 ? word == key : word.find(key) != std::string::npos;
    });
  });
}

const std::vector<std::pair<Part, Words>> kPartWords{
    {Part::kBody, {"torso", "bodice", "body"}},
    {Part::kYoke, {"yoke"}},
    {Part::kSleeve, {"sleeve", "slv"}},
    {Part::kLeg, {"pant", "leg", "legs", "legging", "trouser", "shorts", "jean"}},
    {Part::kSkirt, {"skirt"}},
    {Part::kHood, {"hood"}},
    {Part::kCollar, {"collar", "neck"}},
    {Part::kCuff, {"cuff"}},
    {Part::kWaistband, {"waistband", "wb", "hemband"}},
    {Part::kGodet, {"godet", "ins", "insert"}},
};

/// Sets "lfsleeve" and "btorso" apart as l, f, sleeve and b, torso.
Words with_initials_apart(const Words& words) {
  Words apart;
  for (const std::string& word : words) {
    const std::size_t initials =
        std::min({word.find("torso"), word.find("sleeve"), word.find("front"), word.find("back"), word.find("hood")});
    const bool has_initials = initials <= 2 && word.find_first_not_of("lrfb") >= initials;
    for (std::size_t i = 0; has_initials && i < initials; ++i) apart.push_back(word.substr(i, 1));
    apart.push_back(has_initials ? word.substr(initials) : word);
  }
  return apart;
}

template <class Choice>
std::optional<Choice> one_of(bool first, bool second) {
  return first == second ? std::nullopt : std::optional(static_cast<Choice>(second));
}

}  // namespace

std::string word_for(Part part) {
  constexpr const char* kWords[] = {"body", "body yoke", "sleeve", "leg",       "skirt",
                                    "hood", "collar",    "cuff",   "waistband", "skirt godet"};
  return kWords[static_cast<int>(part)];
}

NameEvidence read_naming(const Piece& piece) {
  const Words front{"front", "f", "fr", "frt"}, back{"back", "b", "bk"}, left{"left", "l"}, right{"right", "r"};
  const Words name = with_initials_apart(words_of(in_english(without_code_letters(piece.name)))),
              all = with_initials_apart(words_of(in_english(piece.name + " " + piece.description)));
  NameEvidence naming;
  for (const auto& [part, keys] : kPartWords) {
    if (mentions(all, keys)) naming.parts.insert(part);
  }
  if (std::ranges::any_of(name, [](const std::string& word) { return word.ends_with("sl"); }))
    naming.parts.insert(Part::kSleeve);
  naming.is_stand = mentions(all, {"stand", "base"});
  naming.is_binding = mentions(all, {"binding"});
  naming.on_leg = naming.parts.contains(Part::kLeg);
  // "Sleeve cuff" is a cuff, but "sleeve with cuff" is a sleeve.
  for (const Part small : {Part::kCuff, Part::kGodet}) {
    if (naming.parts.contains(small) && !mentions(all, {"with"})) naming.parts = {small};
  }
  naming.is_trimming =
      mentions(all, {"pocket", "facing", "placket", "binding", "fusing", "flap", "loop", "fly", "label"}) &&
      !mentions(all, {"interfacing"});
  const Words inner{"lining", "interlin", "interfac"};
  naming.is_trimming = naming.is_trimming || mentions(name, inner) || mentions(name, {"pocket", "placket", "facing"}) ||
                       (mentions(all, inner) && !mentions(all, {"fabric"}));

  // Style codes often run straight into their last two letters.
  const std::string code = lower_case(piece.name);
  naming.face =
      one_of<Face>(mentions(name, front) || code.ends_with("fr"), mentions(name, back) || code.ends_with("bk"));
  if (!naming.face) naming.face = one_of<Face>(mentions(all, {"front"}), mentions(all, {"back"}));
  naming.side = one_of<Side>(mentions(name, left), mentions(name, right));
  for (const std::string& word : name) {
    if (!mentions({word}, front) && !mentions({word}, back) && !mentions({word}, left) && !mentions({word}, right)) {
      naming.stem += std::isdigit(static_cast<unsigned char>(word[0])) != 0 ? fmt::format("{:0>6} ", word) : word + " ";
    }
  }
  return naming;
}

}  // namespace toile::inline proposing
