#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "stages/export/formats.hpp"

using namespace toile;
using namespace toile::exports;

namespace {

using Writer = std::vector<Path> (*)(const ExportModel&, const Path&);

std::vector<Writer> writers_for(const std::string& formats) {
  // A file is written after those that it names. A point cache is of no use without its OBJ.
  const std::map<std::string, std::vector<Writer>> known{{"glb", {write_glb}},
                                                         {"obj", {write_textures, write_obj_and_mtl}},
                                                         {"usda", {write_textures, write_usda}},
                                                         {"pc2", {write_textures, write_obj_and_mtl, write_pc2}},
                                                         {"bcc", {write_yarn_bcc}}};
  std::vector<Writer> writers;
  for (const std::string_view format : split(formats, ',')) {
    const auto found = known.find(lower_case(trimmed(format)));
    if (found == known.end())
      throw InputError("", "--format", fmt::format("\"{}\" is no format", format), "list some of glb,obj,usda,pc2,bcc");
    for (const Writer writer : found->second) {
      if (std::ranges::count(writers, writer) == 0) writers.push_back(writer);
    }
  }
  return writers;
}

}  // namespace

int main(int argc, char** argv) {
  ResultOptions source;
  ModelOptions options;
  std::string formats = "glb", folder;
  CommandLine command("toile export",
                      "Writes the dressed figure for other programs, and first runs the stages that this needs.\n"
                      "Example: toile export job.toml -o out --format glb,usda");
  source.add_to(command);
  command.option("--format", formats, "Some of glb,obj,usda,pc2,bcc; glb by default")
      .option("--to", folder, "Where the files go; export/ in the work folder by default")
      .option("--texture-size", options.texture_pixels, "Pixels on a texture's longer side; 2048 by default", 64, 8192)
      .flag("--coarse", options.coarse, "The simulated mesh, not the smoothed one; an animation always is")
      .flag("--levels", options.with_levels, "Also two lighter GLBs for web pages, and a list of when to use each")
      .flag("--still", options.still, "Only the last state of an animation")
      .flag("--no-body", options.no_body, "Leave the body out");
  return command.run(argc, argv, [&] {
    const std::vector<Writer> writers = writers_for(formats);
    if (options.with_levels && std::ranges::count(writers, &write_glb) == 0)
      throw InputError("", "--levels", "only the GLB has levels of detail", "add glb to --format");
    options.still |= std::ranges::none_of(writers, [](Writer one) { return one == write_usda || one == write_pc2; });
    options.with_yarn =
        std::ranges::any_of(writers, [](Writer one) { return one == write_usda || one == write_yarn_bcc; });
    const Results results(source, Stage::texture);
    const auto takes_yarn = [](Writer one) {
      return one == write_usda || one == write_yarn_bcc || one == write_textures;
    };
    if (!results.job().table().tables("knit").empty() && !std::ranges::all_of(writers, takes_yarn))
      throw InputError(source.run.job, "key knit", "only USD and BCC can hold a piece of yarn",
                       "use --format usda,bcc");
    const Path to = output_folder(folder, results.work().root() / "export");
    const ExportModel model = build_model(results, options);
    if (model.frames == 0 && std::ranges::count(writers, &write_pc2) > 0)
      warn("nothing moves, so there is no PC2 file; give the job [sim] seconds for an animation");
    if (model.yarns.empty() && std::ranges::count(writers, &write_yarn_bcc) > 0)
      warn("nothing is knitted from yarn, so there is no BCC file");
    for (const Writer write : writers) {
      for (const Path& file : write(model, to)) fmt::print("{}\n", file.string());
    }
  });
}
