#include "dressing/pattern/read/code_page.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <set>

#include "core/io/text.hpp"

namespace toile {
namespace {

struct CodePage {
  const char* name;
  const char* core;  ///< the older standard within it, which holds its everyday letters; null if a letter is one byte
  std::string_view words;
};

/// Front, back, sleeve, collar, piece, pocket and the like.
constexpr std::array<CodePage, 8> kCodePages{{
    {"CP936", "GB2312", "前 后 袖 领 片 袋 腰 裤 裙 贴 里 衬 襟 帽 幅 面 侧 肩"},
    {"CP932", "SHIFT_JIS",
     "前 後 袖 衿 襟 身頃 見返 ポケット ヨーク カフス ベルト 裏 表 脇 スカート パンツ ﾏｴ ｳｼﾛ ｿﾃﾞ"},
    {"CP950", "BIG5", "前 後 袖 領 片 袋 腰 褲 裙 貼 裡 襯 襟 帽 幅 側 肩"},
    {"CP949", "EUC-KR", "앞 뒤 뒷 소매 판 카라 칼라 주머니 허리 안단 요크 몸"},
    {"CP1251", nullptr, "олочк ЛОЧК пинк ПИНК укав УКАВ еред ЕРЕД оротник ОРОТ арман АРМАН анжет окетк ояс ОЯС етал"},
    {"CP1254", nullptr, "ağ AĞ Kumaş KUMAŞ anşet ANŞET ğı Sırt"},
    {"CP1250", nullptr, "ękaw ĘKAW Tył tył TYŁ ołnierz ieszeń řední ŘEDNÍ Mânecă Faţă"},
    {"CP1253", nullptr, "ανίκι ΑΝΙΚΙ λάτη ΛΑΤΗ προστ ΠΡΟΣΤ ιακάς"},
}};

bool is_high_byte(char byte) { return static_cast<unsigned char>(byte) > 127; }

}  // namespace

std::string likely_code_page(const std::vector<std::string_view>& texts) {
  constexpr std::size_t kEnoughText = 4000;
  std::string all;
  for (const std::string_view text : std::set(texts.begin(), texts.end())) {
    if (all.size() < kEnoughText && text.size() < kEnoughText && std::ranges::any_of(text, is_high_byte))
      all.append(text).push_back('\n');
  }
  // Accented letters stand among plain ones. Other scripts come in runs.
  std::size_t high = 0, among_letters = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    if (!is_high_byte(all[i])) continue;
    ++high;
    const bool alone = (i == 0 || !is_high_byte(all[i - 1])) && !is_high_byte(all[i + 1]);
    const auto is_plain = [&](std::size_t at) {
      return at < all.size() && std::isalpha(static_cast<unsigned char>(all[at])) != 0;
    };
    if (alone || is_plain(i - 1) || is_plain(i + 1)) ++among_letters;
  }
  const bool seems_latin = 3 * among_letters > 2 * high && converted_from("CP1252", all);

  // A short Chinese name can be valid UTF-8 by chance, so two words of the trade outweigh that.
  const bool is_utf8 = converted_from("UTF-8", all).has_value();
  std::string best = is_utf8 ? "UTF-8" : "CP1252";
  double best_score = is_utf8 ? 2.4 : seems_latin ? 0.9 : 0;
  for (const auto& [name, core, words] : kCodePages) {
    const std::optional<std::string> text = converted_from(name, all);
    if (!text) continue;
    double score = core != nullptr && converted_from(core, all) ? 0.5 : core == nullptr ? 0.2 : 0.1;
    for (const std::string_view word : split_words(words)) score += text->find(word) != std::string::npos ? 1 : 0;
    if (score <= best_score) continue;
    best = name;
    best_score = score;
  }
  return best;
}

}  // namespace toile
