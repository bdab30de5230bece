#include "stages/review/review.hpp"

#include <fmt/core.h>

#include "core/io/text.hpp"

using namespace toile;
using namespace toile::review;

namespace {

struct Versus {
  std::vector<std::string> changes;
  std::string job, folder;

  bool is_asked_for() const { return !changes.empty() || !job.empty() || !folder.empty(); }

  Variant beside(ResultOptions source) const {
    std::vector<std::string> words = changes;
    if (!job.empty()) words.insert(words.begin(), Path(job).stem().string());
    if (!job.empty()) source.run.job = job;
    source.run.folder = folder.empty() ? (Path(source.run.folder) / "versus").string() : folder;
    source.run.overrides.insert(source.run.overrides.end(), changes.begin(), changes.end());
    return {words.empty() ? folder : joined(words), source};
  }
};

}  // namespace

int main(int argc, char** argv) {
  ResultOptions source;
  Versus versus;
  std::vector<std::string> labels;
  std::string title, folder;
  bool no_render = false;
  double millions = -1;
  CommandLine command("toile review",
                      "Writes a page that shows how the garments fit, and first runs the stages that this needs.\n"
                      "Example: toile review job.toml -o out --versus garment.0.size=L --label M --label L");
  source.add_to(command);
  command.repeated("--versus", versus.changes, "KEY=VALUE: show the job with this change beside it; may be repeated")
      .option("--versus-job", versus.job, "Show another job beside it")
      .option("--versus-folder", versus.folder, "The second variant's work folder; versus/ in the first by default")
      .repeated("--label", labels, "A variant's name; once for each")
      .option("--title", title, "The page's heading; the job's name by default")
      .option("--to", folder, "Where the files go; review/ in the work folder by default")
      .option("--light-field", millions, "Millions of paths for a still's 3D view; 4 by default, and 0 for none", 0.0,
              500.0)
      .flag("--no-render", no_render, "Leave out the path-traced frames and light field, which take the longest");
  return command.run(argc, argv, [&] {
    const std::string name = Path(source.run.job).stem().string();
    std::vector<Variant> variants{{name, source}};
    if (versus.is_asked_for()) variants.push_back(versus.beside(source));
    if (labels.size() > variants.size())
      throw InputError("", "--label", "there are more labels than variants", "add --versus, or give fewer labels");
    for (std::size_t i = 0; i < variants.size(); ++i) {
      if (i < labels.size()) variants[i].label = labels[i];
      variants[i].field_paths = static_cast<int>(1e6 * (millions >= 0 ? millions : no_render ? 0 : 4));
      // Before any time is spent on the first, so that a slip in the second is found at once.
      const Job checked(variants[i].source.run.job, variants[i].source.run.overrides);
    }
    const Path to = output_folder(folder, Path(source.run.folder) / "review");
    fmt::print("{}", write_review(variants, title.empty() ? name : title, !no_render, to));
    fmt::print("Open {}\n", (to / "index.html").string());
  });
}
