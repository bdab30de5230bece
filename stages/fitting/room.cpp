#include "stages/fitting/room.hpp"

#include <fmt/core.h>

#include "core/io/json.hpp"
#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "dressing/body/store.hpp"
#include "stages/work/process.hpp"

namespace toile::fitting {

Fitting Room::try_on(const JobCopy& job, const std::string& name) const {
  Fitting fitting{options_};
  fitting.run.overrides.clear();
  fitting.run.folder = (folder_ / name).string();
  fitting.run.job = (folder_ / name / "job.toml").string();
  job.write(fitting.run.job);
  std::vector<std::string> words = fitting.run.as_arguments();
  words.insert(words.begin(), {(sibling_executable("sim").parent_path() / "toile").string(), "run", "--until=sim"});
  const Stopwatch clock;
  const ProcessEnd end = run_process(words, Streams::captured);
  if (end.status != 0 && end.status != 2)
    throw std::runtime_error(fmt::format("the drape in {} failed: {}{}", fitting.run.folder, end.signal, end.err));
  if (end.status == 2) {
    const std::size_t start = end.err.rfind("error: ");
    const std::string message = end.err.substr(start == std::string::npos ? 0 : start + 7);
    fitting.refusal = trimmed(message.substr(0, message.find("\n  remedy")));
    note(fmt::format("{}: {}", name, fitting.refusal));
    return fitting;
  }
  note(fmt::format("{}: {:.1f} s", name, clock.seconds()));
  const WorkFolder work(fitting.run.folder);
  fitting.fit = review::read_fit(work);
  fitting.wearer = std::make_shared<review::Wearer>(read_body(work.results(Stage::dress)), fitting.fit.body.points);
  const nlohmann::json report = json_from(read_text(work.root() / "report.json"));
  for (const nlohmann::json& garment : report.at("stages").at("dress").at("garments"))
    fitting.panel_turns.push_back(garment.value("panel_turns_rad", std::vector<double>{}));
  return fitting;
}

}  // namespace toile::fitting
