#include "stages/knit/swatch.hpp"

#include <fmt/core.h>

#include "core/io/bcc.hpp"
#include "core/io/files.hpp"
#include "core/io/json.hpp"
#include "core/io/obj.hpp"
#include "core/parallel.hpp"
#include "dressing/knit/read/read.hpp"
#include "stages/knit/cells.hpp"
#include "stages/knit/pieces.hpp"
#include "stages/work/pipeline.hpp"

namespace toile {
namespace {

namespace fs = std::filesystem;

std::string quoted_path(const std::string& path) { return json_text(nlohmann::json(fs::absolute(path).string())); }

/// As `Table` takes overrides, and as TOML.
std::vector<std::string> swatch_keys(const SwatchOptions& options, bool is_curves) {
  std::vector<std::string> keys{(is_curves ? "curves=" : "pattern=") + quoted_path(options.file), "moves=false"};
  keys.push_back("yarn=" + (fs::is_regular_file(options.yarn) ? quoted_path(options.yarn)
                                                              : json_text(nlohmann::json(options.yarn))));
  if (options.stitches_per_10cm > 0) keys.push_back(fmt::format("stitches_per_10cm={}", options.stitches_per_10cm));
  if (options.stitches > 0) keys.push_back(fmt::format("stitches={}", options.stitches));
  if (options.rows > 0) keys.push_back(fmt::format("rows={}", options.rows));
  if (is_curves) {
    const Vec3d size = bounds_of(read_bcc(options.file).work.points).size();
    if (4 * size.y < lesser(size.x, size.z)) keys.emplace_back("turn_deg=[90, 0, 0]");
  }
  return keys;
}

void add_tests(const KnitCell& cell, nlohmann::json& swatch) {
  for (int way = 0; way < 2; ++way) {
    nlohmann::json& tests = swatch[way == 0 ? "along_courses" : "along_wales"];
    tests = {{"bend_un_m", 1e6 * cell.bend[way]}, {"curl_per_m", cell.curl[way]}};
    for (const KnitCell::Stretched& state : cell.stretched[way]) {
      tests["n_per_m"].push_back(state.stress);
      tests["strain"].push_back(state.strain);
      tests["narrowing"].push_back(state.narrowing);
    }
  }
  swatch["shear_n_per_m"] = cell.shear;
}

nlohmann::json facts_of_repeat(const knit::Knitting& repeat, const KnitSource& source, bool measures) {
  const KnitCell cell = cell_of(repeat, source, measures);
  nlohmann::json swatch{{"wale_mm", 1e3 * cell.gauge().x},
                        {"course_mm", 1e3 * cell.gauge().y},
                        {"repeat", {cell.stitches.x, cell.stitches.y}},
                        {"relaxed", cell.is_at_rest},
                        {"weight_gsm", 1e3 * cell.density},
                        {"thickness_mm", 1e3 * cell.thickness}};
  if (measures) add_tests(cell, swatch);
  return swatch;
}

/// Gives the piece's report.
nlohmann::json run_swatch_job(const SwatchOptions& options, const std::vector<std::string>& keys) {
  const Path folder = options.folder, job = folder / "swatch.toml", work = folder / "work";
  std::string text = "[[knit]]\n";
  for (const std::string& key : keys) text += key + "\n";
  write_bytes(
      job,
      text + fmt::format(
                 "\n[set]\nfloor = false\n\n[[camera]]\nname = \"swatch\"\nelevation_deg = 0\n\n"
                 "[render]\nsize = [{0}, {0}]\nsamples = 16\ndenoise = true\nbounces = 5\nbackground = \"#77777a\"\n",
                 options.pixels));
  run_pipeline({.job = job, .folder = work, .device = "cpu", .threads = options.threads},
               options.gauge_only ? Stage::sim : kStages.back());
  const Yarnwork yarn = read_simulated_knit(work / "sim", 0, 0).work;
  write_curves(folder / "yarn.obj", std::array{curves_of(yarn)});
  write_bcc(folder / "yarn.bcc", yarn);
  if (!options.gauge_only) write_bytes(folder / "swatch.png", read_bytes(work / "frames/swatch.png"));
  return json_from(read_bytes(work / "report.json")).at("stages").at("sim").at("knits").at(0);
}

}  // namespace

void knit_swatch(const SwatchOptions& options) {
  set_thread_count(options.threads);
  const bool is_curves = extension_of(options.file) == ".bcc";
  const std::optional<knit::Knitting> repeat =
      is_curves ? std::nullopt : knit::repeat_of(knit::read_knitting(options.file));
  const std::vector<std::string> keys = swatch_keys(options, is_curves);
  const Table command = Table::load("", keys);
  const KnitPiece piece = read_knit_piece(command);
  command.reject_unknown_keys();
  if (options.measures && !repeat) throw InputError(options.file, "", "it has no repeat to test", "leave out --test");

  nlohmann::json swatch = repeat ? facts_of_repeat(*repeat, piece.source, options.measures) : nlohmann::json::object();
  if (!repeat || !options.gauge_only) {
    swatch["piece"] = run_swatch_job(options, keys);
    for (const char* key : {"wale_mm", "course_mm", "relaxed"}) {
      if (!repeat && !is_curves) swatch[key] = swatch["piece"][key];
    }
  }
  swatch["version"] = 1;
  write_bytes(Path(options.folder) / "swatch.json", json_text(swatch, 2) + "\n");
  if (!is_curves) {
    const double wale = swatch["wale_mm"], course = swatch["course_mm"];
    fmt::print("{:.1f} stitches and {:.1f} rows to 10 cm{}\n", 100 / wale, 100 / course,
               swatch["relaxed"] == true ? "" : "; the yarn was still moving");
  }
  fmt::print("{}\n", (Path(options.folder) / (options.gauge_only ? "swatch.json" : "swatch.png")).string());
}

}  // namespace toile
