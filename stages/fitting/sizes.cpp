#include "stages/fitting/sizes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/progress.hpp"

namespace toile::fitting {

SizeRange::SizeRange(const Style& style, const Intent& intent) : style_(style), intent_(intent) {
  for (const std::string& name : style.sample.sizes.empty() ? std::vector<std::string>{""} : style.sample.sizes) {
    try {
      const std::vector<alter::FlatCorners> corners = intent.worn.corners_in(style.sample, style.in_size(name));
      Size& size = sizes_.emplace_back(Size{name, intent.girths(corners)});
      for (std::size_t i = 0; i < intent.aims.size(); ++i) {
        const Aim& aim = intent.aims[i];
        size.growths[i] =
            aim.is_hem ? intent.length_to(aim, corners) - (aim.top - aim.level) : size.growths[i] - aim.cloth;
      }
    } catch (const InputError& error) {
      warn(fmt::format("size {} is left out: {}", name, error.what()));
    }
  }
  std::ranges::stable_sort(sizes_, {},
                           [](const Size& size) { return std::reduce(size.growths.begin(), size.growths.end()); });
}

std::vector<Verdict> SizeRange::verdicts(const alter::Tubes& client) const {
  std::vector<Verdict> all;
  for (const auto& [name, growths] : sizes_) {
    std::vector<double> misses = growths;
    for (std::size_t i = 0; i < misses.size(); ++i)
      misses[i] = intent_.aims[i].felt(misses[i] - intent_.wanted_on(client, intent_.aims[i]));
    all.push_back(verdict_on(name, misses));
  }
  return all;
}

/// Tight counts for more than loose, and a girth for more than a length, which is easier to alter.
Verdict SizeRange::verdict_on(const std::string& size, std::vector<double> misses) const {
  constexpr double kWorthSaying = 0.0125, kTooTight = 0.04, kTooLoose = 0.08, kTooLong = 0.1;
  const bool is_top = std::ranges::count(intent_.aims, "bust", &Aim::name) > 0;
  Verdict verdict{size, std::move(misses), 0, true};
  for (std::size_t i = 0; i < verdict.misses.size(); ++i) {
    const Aim& aim = intent_.aims[i];
    const double miss = verdict.misses[i];
    const bool is_main = aim.name == (is_top ? "bust" : "waist") || (!is_top && aim.name == "hip" && !aim.is_loose);
    verdict.cost += square(miss) * (aim.is_hem ? 0.1
                                               : (is_main        ? 1
                                                  : aim.is_loose ? 0.05
                                                                 : 0.3) *
                                                     (miss < 0 ? 1.5 : 1));
    // What the cloth cannot give is a veto.
    const double least = lesser(aim.ease - 0.01, -0.3 * style_.strain_limit * aim.cloth);
    if (!aim.is_hem && aim.ease + miss < least) verdict.cost += 1 + least - aim.ease - miss;
    const bool pinches = miss < -kTooTight && (is_main || aim.ease + miss < aim.needed);
    if (aim.is_hem ? std::abs(miss) > kTooLong : pinches || aim.ease + miss < least || (is_main && miss > kTooLoose))
      verdict.fits = false;
  }
  verdict.words = in_words(intent_.aims, verdict.misses, kWorthSaying);
  if (verdict.words.empty()) verdict.words = "hangs as intended";
  return verdict;
}

}  // namespace toile::fitting
