#include "stages/dress/pattern_export.hpp"
#include "stages/edit/editor.hpp"
#include "stages/work/command_line.hpp"

using namespace toile;

int main(int argc, char** argv) {
  PatternArguments arguments;
  CommandLine command("toile pattern", "Look into a pattern file, work out its seams, or write it for cutting.");
  CommandLine show =
      command.subcommand("show", "List the pieces and sizes, and draw them", [&] { show_pattern(arguments); });
  CommandLine sew =
      command.subcommand("sew", "Write a seam file and a sheet beside the pattern", [&] { sew_pattern(arguments); });
  CommandLine edit =
      command.subcommand("edit", "Write a page on which to mend the seams", [&] { edit::write_editor(arguments); });
  CuttingOptions cutting;
  CommandLine write = command.subcommand("export", "Write it at full size as DXF, SVG or PDF",
                                         [&] { export_pattern(arguments, cutting); });
  for (CommandLine* each : {&show, &sew, &edit, &write}) {
    each->required("file", arguments.file, "GarmentCode or CLO JSON, DXF, SVG, PDF or HPGL")
        .option("--unit", arguments.unit,
                "The file's unit, in place of what it says: mm, cm, inch, m, pt, px or as 90dpi")
        .option("--encoding", arguments.encoding, "Of a DXF file's text, such as GBK, Shift_JIS or CP1251")
        .option("--allowance-mm", arguments.allowance_mm, "To take off outlines that have no sewing line", 0, 100)
        .option("--pages", arguments.paper.pages, "The pages of a PDF that hold the pattern, as 3-18,20")
        .option("--tile-columns", arguments.paper.tile_columns, "Lay those pages in rows of so many", 1, 1000)
        .option("--overlap-mm", arguments.overlap_mm, "How much of the drawing neighbouring tiles share", 0, 100)
        .option("--gap-mm", arguments.gap_mm, "The widest gap in an outline to close; 3 by default", 0, 2000)
        .option("--pen", arguments.paper.pen, "The kind of line that draws the outlines, by its number", 1, 1000000);
  }
  for (CommandLine* each : {&show, &edit, &write}) {
    each->option("--size", arguments.size, "One of a graded file's sizes; the sample size by default")
        .option("--seams", arguments.seams, "A seam file other than the one beside the pattern");
  }
  write.required("-o,--output", arguments.output, "A .dxf, .svg or .pdf file; only DXF holds all the sizes");
  cutting.add_to(write);
  edit.option("-o,--output", arguments.output, "Write the page here; NAME.seams.html beside the pattern by default");
  show.option("-o,--sheet", arguments.output, "Draw the sheet to this PNG or SVG file")
      .flag("--json", arguments.json, "Print JSON");
  sew.option("-o,--output", arguments.output, "Write the seam file here, and the sheet beside it")
      .flag("--force", arguments.force, "Replace a seam file that is already there");
  return command.run(argc, argv);
}
