#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "stages/work/pipeline.hpp"

using namespace toile;

namespace {

/// Each is the executable toile-NAME.
const std::vector<std::pair<std::string, std::string>> kCommands{
    {"dress", "Stage 1: mesh the panels and wrap them on proxies round the body"},
    {"sim", "Stage 2: sew the garments and simulate them"},
    {"texture", "Stage 3: prepare each fabric's appearance and lay it on the panels"},
    {"light", "Stage 4: prepare the environment and the lights"},
    {"render", "Stage 5: path-trace each camera to an EXR"},
    {"tonemap", "Stage 6: turn the EXRs into pictures"},
    {"catalog", "Render every style, size, colourway and view, here or on Slurm"},
    {"init", "Write a starter job and the sample patterns"},
    {"review", "Write a page with fit maps, ease and a 3D view"},
    {"export", "Write GLB, OBJ, USD or PC2 for other programs"},
    {"fit", "Choose a client's size of a graded pattern"},
    {"alter", "Change a pattern until it fits a client"},
    {"pattern", "Look into a pattern file, or write it for cutting"},
    {"body", "Measure a body, or build a mannequin"},
    {"fabric", "List the fabric presets, or test a fabric's drape"},
    {"knit", "Knit a swatch from a chart or a machine's file"},
    {"doctor", "Check the CPU and the GPU against each other"},
    {"btf", "Pack a measured fabric, or look into one"},
};

int hand_over(const std::string& name, char** argv) {
  std::string executable = sibling_executable(name).string();
  argv[1] = executable.data();
  execv(argv[1], argv + 1);
  std::perror(argv[1]);
  return 1;
}

}  // namespace

int main(int argc, char** argv) {
  CommandLine command("toile", "From a sewing pattern to a rendered picture.");
  RunOptions options;
  std::string until = name_of(kStages.back());
  std::vector<std::string> stage_names(kStages.size());
  std::ranges::transform(kStages, stage_names.begin(), name_of);
  CommandLine run = command.subcommand("run", "Run the stages of a job, in order",
                                       [&] { run_pipeline(options, *std::ranges::find(kStages, until, name_of)); });
  options.add_to(run);
  run.option("--until", until, "The last stage to run", stage_names);

  for (const auto& [name, description] : kCommands) {
    if (argc > 1 && name == argv[1]) return hand_over(name, argv);
    command.subcommand(name, description, {});
  }
  return command.run(argc, argv);
}
