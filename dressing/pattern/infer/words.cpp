#include "dressing/pattern/infer/words.hpp"

#include <algorithm>

#include "core/io/text.hpp"

namespace toile::infer {
namespace {

/// English with the cutting room's abbreviations, German, French, Spanish, Italian, Portuguese, Dutch, Russian, Chinese
/// and Japanese. A stem of four bytes or more may lie within a word, unless it ends in a full stop. Cyrillic stems
/// leave out their first letter, which may be a capital.
constexpr std::pair<Word, std::string_view> kVocabulary[] = {
    {Word::front, "front fr frt ft f vorder vt devant delanter davanti frente voorpand еред олочк 前片 前身"},
    {Word::back,
     "back bk b rück rueck ruckenteil hinter rt dos espalda traser dietro costas achter пинк адн 后片 後片 後身"},
    {Word::left, "left lft l links gauche izquierd sinistr"},
    {Word::right, "right rgt r rechts droit derech destr"},
    {Word::side, "side. seiten côté costad fianch"},
    {Word::body, "body bodice tunic torso corset mieder corsage corpiño corpetto"},
    {Word::yoke, "yoke yk passe. empiècement canesú carré окетк"},
    {Word::sleeve, "sleeve slv sl rmel aermel manche. manches manga manica mouw укав 袖子 袖片"},
    {Word::leg, "pant leg legs. legging trouser shorts. jean hose jambe pierna gamba calça broek рюк 裤片"},
    {Word::skirt, "skirt rock jupe falda gonna saia. rok Юбк юбк 裙片"},
    {Word::gusset, "gusset godet zwickel gousset"},
    {Word::cloak, "cloak cape. umhang capa. mantell лащ"},
    {Word::hood, "hood kapuze capuch cappuccio апюшон 帽子"},
    {Word::collar, "collar collor clr co neck kragen col cuello colletto gola. kraag оротник 领子"},
    {Word::stand, "stand base steg. pied. тойк 领座"},
    {Word::under, "under lower unter dessous"},
    {Word::cuff, "cuff legband manschette manchet poignet puño polsino punho анжет 袖口"},
    {Word::waistband, "waistband hemband bund ceinture pretina cintur Пояс пояс 腰头"},
    {Word::rib, "rib ribbing rippe côte. bündchen"},
    {Word::pocket, "pocket pckt pkt tasche poche bolsillo tasca bolso арман 口袋"},
    {Word::welt, "welt besom paspel passepoil"},
    {Word::flap, "flap patte. rabat klappe лапан"},
    {Word::chest, "chest breast brust poitrine"},
    {Word::belt, "belt gürtel"},
    {Word::loop, "loop schlaufe passant trabilla"},
    {Word::strap, "strap tie ties. träger bretelle tirante"},
    {Word::placket, "placket fly leiste braguette"},
    {Word::facing, "facing fcg beleg besatz parementure paramontura vista. одборт бтачк 挂面"},
    {Word::lining, "lining lng futter doublure forro fodera voering одклад 里布"},
    {Word::fusing, "interfac interlin fusing fusible canvas einlage entoilage entretela ублерин"},
    {Word::bag, "bag beutel"},
    {Word::binding, "binding bias. piping einfass biais."},
    {Word::notion, "trim. label guard shield stay. template tab elastic"},
    {Word::inner, "inner innen"},
    {Word::fabric, "fabric self. shell main. oberstoff tissu tela. tessuto"},
    {Word::fold, "fold bruch pli doblez"},
    {Word::with, "with"},
};

bool is_letter(unsigned char c) { return c >= 128 || std::isalpha(c) != 0; }

/// Parted at anything but letters, and where a capital follows a small letter. A lone letter after a digit, as in
/// "panel1b", is no initial.
std::vector<std::string> words_in(const std::string& text) {
  std::vector<std::string> words;
  const auto is = [&](std::size_t i, int (*kind)(int)) {
    return i < text.size() && kind(static_cast<unsigned char>(text[i])) != 0;
  };
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (!is_letter(text[i]) || (is(i - 1, std::isdigit) && !is(i + 1, std::isalpha))) continue;
    if (words.empty() || !is_letter(text[i - 1]) || (is(i, std::isupper) && is(i - 1, std::islower)))
      words.emplace_back();
    words.back() += lower_case(text.substr(i, 1));
  }
  return words;
}

bool matches(std::string_view stem, const std::string& word) {
  if (stem.ends_with('.')) return word == stem.substr(0, stem.size() - 1);
  return stem.size() < 4 ? word == stem : word.find(stem) != std::string::npos;
}

}  // namespace

void Words::read(const std::string& text) {
  for (const std::string& word : words_in(text)) {
    Words own;
    for (const auto& [meaning, stems] : kVocabulary)
      own.set(meaning,
              std::ranges::any_of(split_words(stems), [&](std::string_view stem) { return matches(stem, word); }));
    // The one word holds the other.
    if (own.has(Word::fusing)) {
      own.set(Word::facing, false);
      own.set(Word::lining, false);
    }
    if (own.has(Word::loop)) own.set(Word::leg, false);
    found_ |= own.found_;
  }
}

Words::Words(const std::string& text) { read(text); }

Words::Words(const Piece& piece) {
  read(piece.name);
  // Style codes often run straight into their last two letters.
  const std::string code = lower_case(piece.name);
  if (!has_any({Word::front, Word::back})) {
    set(Word::front, code.ends_with("fr"));
    set(Word::back, code.ends_with("bk"));
  }
  for (const std::string& word : words_in(piece.name)) set(Word::sleeve, has(Word::sleeve) || word.ends_with("sl"));
  Words more(piece.description);
  // A piece that is cut from the main fabric too is not only a lining, nor is the name's side in doubt.
  if (more.has(Word::fabric)) {
    more.set(Word::lining, false);
    more.set(Word::fusing, false);
  }
  for (const Word word : {Word::left, Word::right}) more.set(word, false);
  if (has(Word::front) != has(Word::back)) {
    more.set(Word::front, false);
    more.set(Word::back, false);
  } else if (more.has(Word::front) != more.has(Word::back)) {
    set(Word::front, false);
    set(Word::back, false);
  }
  found_ |= more.found_;
  // The binding of a neck is a neckband.
  if (has(Word::binding) && has(Word::collar)) {
    set(Word::binding, false);
    set(Word::rib);
  }
  // "Sleeve cuff" is a cuff, but "sleeve with cuff" is a sleeve.
  if (has(Word::cuff) && has(Word::with)) set(Word::cuff, false);
}

bool Words::has_any(std::initializer_list<Word> words) const {
  return std::ranges::any_of(words, [&](Word word) { return has(word); });
}

std::string Words::why_no_shell() const {
  constexpr std::pair<Word, const char*> kReasons[] = {{Word::fusing, "interlining"},
                                                       {Word::lining, "a lining"},
                                                       {Word::facing, "a facing"},
                                                       {Word::bag, "a pocket bag"},
                                                       {Word::binding, "a binding"},
                                                       {Word::notion, "a trimming"},
                                                       {Word::pocket, "part of a pocket"},
                                                       {Word::welt, "a welt"},
                                                       {Word::flap, "a flap"},
                                                       {Word::loop, "a loop"},
                                                       {Word::belt, "a belt"},
                                                       {Word::strap, "a strap"},
                                                       {Word::placket, "a placket"}};
  for (const auto& [word, reason] : kReasons) {
    if (has(word)) return reason;
  }
  return "";
}

int agreement(const Words& one, const Words& other) {
  const auto agree = [&](Word word, Word opposite) {
    const auto sign = [&](const Words& words) {
      return static_cast<int>(words.has(word)) - static_cast<int>(words.has(opposite));
    };
    return sign(one) * sign(other);
  };
  return agree(Word::front, Word::back) + agree(Word::left, Word::right);
}

std::optional<int> cut_count(const Piece& piece) {
  const std::string text = lower_case(piece.description);
  const auto is_digit = [&](std::size_t i) {
    return i < text.size() && std::isdigit(static_cast<unsigned char>(text[i])) != 0;
  };
  for (std::size_t x = text.find('x'); x != std::string::npos; x = text.find('x', x + 1)) {
    if (is_digit(x + 1) && !is_digit(x + 2)) return text[x + 1] - '0';
    if (x == 1 && is_digit(0)) return text[0] - '0';
  }
  return piece.quantity > 0 ? piece.quantity : std::nullopt;
}

}  // namespace toile::infer
