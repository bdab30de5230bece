#include <fmt/core.h>

#include "stages/job/presets.hpp"
#include "stages/knit/swatch.hpp"
#include "stages/work/command_line.hpp"

using namespace toile;

int main(int argc, char** argv) {
  SwatchOptions options;
  CommandLine command("toile knit", "Knits a swatch from a chart, a written pattern or a machine's file.");
  command.subcommand("yarns", "List the yarn presets", [] {
    for (const auto& preset : yarn_presets()) fmt::print("{}\n", preset.first);
  });
  command.subcommand("swatch", "Relax a swatch, and write its yarn, picture and gauge", [&] { knit_swatch(options); })
      .required("file", options.file, "A chart, KnitScape's JSON, KnitSpeak, knitout, or curves as .bcc")
      .required("-o,--output", options.folder, "The folder for the results")
      .option("--yarn", options.yarn, "A preset or a yarn file; wool-aran by default")
      .option("--stitches-per-10cm", options.stitches_per_10cm, "A gauge in stockinette, which sets the loop's length",
              1, 300)
      .option("--stitches", options.stitches, "The swatch's width", 2, 2000)
      .option("--rows", options.rows, "Its height", 2, 20000)
      .option("--size", options.pixels, "The picture's side in pixels; 800 by default", 16, 8192)
      .option("--threads", options.threads, "All cores by default", 0, 4096)
      .flag("--test", options.measures, "Also stretch, shear and bend the repeat")
      .flag("--gauge-only", options.gauge_only, "Make no picture");
  return command.run(argc, argv);
}
