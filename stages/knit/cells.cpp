#include "stages/knit/cells.hpp"

#include <fmt/core.h>

#include "dressing/knit/read/read.hpp"
#include "dressing/knit/threading.hpp"
#include "sim/yarn/knit_tests.hpp"
#include "stages/work/hash.hpp"
#include "stages/work/user_cache.hpp"
#include "stages/work/work_folder.hpp"
#include "texturing/knit/knit_faces.hpp"

namespace toile {
namespace {

constexpr int kMostCellLoops = 4000;

KnitCell relaxed_repeat(const knit::Knitting& repeat, const YarnBuild& yarn, const Path& file) {
  return sim::yarn::relaxed_cell(knit::threaded(repeat, {yarn.changeover}, file), {repeat.width, repeat.rows()}, yarn);
}

}  // namespace

YarnBuild gauged_yarn(const KnitSource& source) {
  if (!source.wale) return source.yarn;
  const knit::Knitting stockinette = knit::parse_chart("k", {});
  YarnBuild yarn = source.yarn;
  const auto wale_for = [&](double diameters) {
    yarn.loop = diameters * yarn.diameter;
    return relaxed_repeat(stockinette, yarn, {}).gauge().x;
  };
  double tight = 7, loose = 30;
  if (const double least = wale_for(tight), most = wale_for(loose); *source.wale < least || *source.wale > most) {
    throw InputError(source.pattern, "",
                     fmt::format("this yarn knits at {:.1f} to {:.1f} stitches to 10 cm, not at {:.1f}", 0.1 / most,
                                 0.1 / least, 0.1 / *source.wale),
                     "choose another yarn, or change its diameter_mm");
  }
  for (int halving = 0; halving < 10; ++halving)
    (wale_for((tight + loose) / 2) < *source.wale ? tight : loose) = (tight + loose) / 2;
  return yarn;
}

std::string key_of(const KnitSource& source) {
  // Every stage must find the same cell, so it is the solver's executable that stands for the code.
  static const std::string code = hash_of_path(sibling_executable("sim"));
  const YarnBuild& yarn = source.yarn;
  return fmt::format("{} {} {} {} {} {} {} {} {} {}", code, hash_of_path(source.pattern), yarn.mass, yarn.diameter,
                     yarn.bend, yarn.firmness, yarn.loop, yarn.changeover, yarn.set, source.wale.value_or(0));
}

KnitCell cell_of(const knit::Knitting& repeat, const KnitSource& source, bool is_measured) {
  if (repeat.loops() > kMostCellLoops) {
    throw InputError(
        source.pattern, "",
        fmt::format("its repeat has {} stitches, and toile relaxes at most {}", repeat.loops(), kMostCellLoops),
        "chart a smaller repeat");
  }
  return cached(cache_file(key_of(source) + (is_measured ? " measured" : ""), ".tknit"), read_knit_cell,
                write_knit_cell, [&] {
                  const YarnBuild yarn = gauged_yarn(source);
                  KnitCell cell = relaxed_repeat(repeat, yarn, source.pattern);
                  if (is_measured) sim::yarn::measure(cell, yarn);
                  return cell;
                });
}

KnitCell fabric_cell(const KnitSource& source) {
  const std::optional<knit::Knitting> repeat = knit::repeat_of(knit::read_knitting(source.pattern));
  if (!repeat) {
    throw InputError(
        source.pattern, "", "it has no repeat, so no cloth can be cut from it",
        "give one repeat, whose last row leaves as many stitches as its first uses; or make it a [[knit]] of the job");
  }
  return cell_of(*repeat, source, true);
}

}  // namespace toile
