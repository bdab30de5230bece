#include <fmt/core.h>

#include "core/colour.hpp"
#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "core/parallel.hpp"
#include "stages/work/command_line.hpp"
#include "texturing/btf/directions.hpp"
#include "texturing/btf/pack.hpp"
#include "texturing/capture/capture.hpp"
#include "texturing/capture/photograph.hpp"
#include "texturing/capture/target.hpp"
#include "texturing/swatch.hpp"

using namespace toile;

namespace {

struct Arguments {
  std::string input, output, view, light, cosine, colours, chart, size;
  int components = kDefaultComponents, threads = 0, pixels = 256, texels = 0;
  double gamma = 0, width_mm = 0, ruler_mm = 100, ball_mm = 0;
  double far_mm = 150, near_mm = 12;
  bool flat = false, back = false;
};

void print_shape(const std::string& file, const PackedBtf& btf) {
  const BtfShape& shape = btf.shape;
  fmt::print("{}: {} x {} texels, {:.1f} mm wide, {} views x {} lights, {} components\n", file, shape.width,
             shape.height, 1e3 * shape.texel_m.x * shape.width, shape.views.size(), shape.lights.size(),
             btf.components());
}

void capture(const Arguments& given) {
  const Path output = given.output, sheet = Path(output).replace_extension(".sheet.png");
  std::error_code error;
  if (is_photograph(output) || extension_of(output) == ".lp" || std::filesystem::is_directory(output, error))
    throw InputError(output, "--output", "this names a photograph, a list of lights or a folder",
                     "name a file such as wool.tbtf");
  if (!std::filesystem::is_directory(std::filesystem::absolute(output).parent_path(), error))
    throw InputError(output, "--output", "its folder is not there", "make the folder first");
  set_thread_count(given.threads);
  const auto if_given = [](double mm) { return mm > 0 ? std::optional(mm) : std::nullopt; };
  const Capture made = capture_btf(given.input, {if_given(given.width_mm), given.ruler_mm, if_given(given.ball_mm),
                                                 given.chart, given.texels, given.components});
  write_packed_btf(output, made.btf);
  write_image(sheet, capture_sheet(made));
  print_shape(given.output, made.btf);
  for (const std::string& finding : made.findings) fmt::print("{}\n", finding);
  if (made.shots.size() > 1) {
    double error_sum = 0;
    for (const Shot& shot : made.shots) error_sum += shot.error;
    fmt::print("{} shots are used and {} photographs left out; the others predict each within {:.1f} of 255\n",
               made.shots.size(), made.left_out.size(), error_sum / static_cast<double>(made.shots.size()));
  }
  fmt::print("Look at {}\n", sheet.string());
}

void write_target(const Arguments& given) {
  if (extension_of(given.output) != ".pdf")
    throw InputError(given.output, "--output", "the frame is a PDF", "end the name in .pdf");
  target::write_pdf(given.output, given.size == "large" ? target::Size::kLarge : target::Size::kSmall);
}

void pack(const Arguments& given) {
  std::error_code error;
  if (is_packed_btf(given.input)) throw InputError(given.input, "", "this is packed already", "use it as it is");
  if (std::filesystem::equivalent(given.input, given.output, error) ||
      std::filesystem::is_directory(given.output, error)) {
    throw InputError(given.output, "--output", "this is the source, or a folder", "name a new file, such as wool.tbtf");
  }
  set_thread_count(given.threads);
  SourceOptions options;
  if (given.gamma > 0) options.gamma = given.gamma;
  if (given.width_mm > 0) options.width_mm = given.width_mm;
  if (!given.cosine.empty()) options.cosine_included = given.cosine == "included";
  if (!given.colours.empty()) options.xyz = given.colours == "xyz";
  const PackedBtf btf = pack_btf(*open_btf_source(given.input, options), given.components);
  write_packed_btf(given.output, btf);
  print_shape(given.output, btf);
  fmt::print("size {:.2f} MB, RMSE {:.2f} of 255 in sRGB\n", 1e-6 * std::filesystem::file_size(given.output), btf.rmse);
}

Vec3f direction_of(const std::string& option, const std::string& angles) {
  const auto words = split(angles, ',');
  if (words.size() == 2) {
    const auto theta = parse_number(trimmed(words[0])), phi = parse_number(trimmed(words[1]));
    if (theta && phi && *theta >= 0 && *theta <= 90) return direction_at(*theta, *phi);
  }
  throw InputError("", option, fmt::format("\"{}\" is not a direction above the sample", angles),
                   "write THETA,PHI in degrees, with THETA from 0 to 90, such as 45,180");
}

void write_slice(const Arguments& given) {
  const Vec3f view = direction_of("--view", given.view), light = direction_of("--light", given.light);
  Image image = slice(read_packed_btf(given.input), view, light);
  if (const std::string format = extension_of(given.output); format != ".exr" && format != ".hdr") {
    for (float& value : image.values) value = linear_to_srgb(value);
  }
  write_image(given.output, image);
}

void write_swatches(const Arguments& given) {
  const Appearances all = Appearances::load(Path(given.input) / "texture");
  const std::vector<const ClothSurface*> cloths = all.cloths(given.back ? ClothSide::back : ClothSide::front);
  if (cloths.empty()) throw InputError(given.input, "", "holds no cloth", "name a work folder after `toile texture`");
  const std::array<SwatchView, 2> views{
      {{1e-3 * given.far_mm, given.pixels, !given.flat}, {1e-3 * given.near_mm, given.pixels}}};
  write_image(given.output, draw_swatch_sheet(cloths, std::span(views).first(given.near_mm > 0 ? 2 : 1)));
}

}  // namespace

int main(int argc, char** argv) {
  Arguments given;
  CommandLine command("toile btf", "Measure a fabric from photographs, pack a measured one, or look into one.");
  command.subcommand("target", "Write the frame in which cloth is photographed", [&] { write_target(given); })
      .required("-o,--output", given.output, "A PDF, to print at 100%")
      .option("--size", given.size, "For a sample of 22 mm, the default, or of 44 mm", {"small", "large"});
  command.subcommand("capture", "Make a packed BTF from photographs", [&] { capture(given); })
      .required("folder", given.input,
                "Photographs of cloth in the frame, photographs with an .lp file, or one photograph")
      .required("-o,--output", given.output, "The packed file; a sheet to check it by is written beside it")
      .option("--width-mm", given.width_mm, "The width of what a photograph with no frame shows", 0.1, 1e4)
      .option("--ruler-mm", given.ruler_mm, "The printed ruler's length, if it is not 100 mm", 50.0, 200.0)
      .option("--ball-mm", given.ball_mm, "The balls' diameter; 8 for the small frame, 16 for the large", 2.0, 40.0)
      .option("--chart", given.chart, "A CSV of the printed paper's and patches' L*, a* and b*")
      .option("--texels", given.texels, "Across a framed sample; by default what is resolved, up to 512", 32, 1024)
      .option("--components", given.components, "More is larger and closer; 96 by default", kComponentsPerBlock,
              kMostComponents)
      .option("--threads", given.threads, "How many threads; all cores by default", 1, 4096);
  command.subcommand("pack", "Compress a BTF into one file that loads at once", [&] { pack(given); })
      .required("source", given.input, "A zip or folder of images named by angle, or a Bonn .btf")
      .required("-o,--output", given.output, "The packed file")
      .option("--components", given.components, "More is larger and closer; 96 by default", kComponentsPerBlock,
              kMostComponents)
      .option("--width-mm", given.width_mm, "The width of the sample; 0.086 mm a texel by default", 0.1, 1e4)
      .option("--gamma", given.gamma, "Of the images; by default sRGB, or linear for HDR and EXR", 0.2, 5.0)
      .option("--cosine", given.cosine, "Whether the values hold the light's cosine", {"included", "absent"})
      .option("--colours", given.colours, "What the channels are; rgb, but xyz for UTIA's EXR", {"rgb", "xyz"})
      .option("--threads", given.threads, "How many threads; all cores by default", 1, 4096);
  command.subcommand("slice", "Write the image for one view and one light", [&] { write_slice(given); })
      .required("file", given.input, "A packed BTF")
      .required("--view", given.view, "THETA,PHI in degrees")
      .required("--light", given.light, "THETA,PHI in degrees")
      .required("-o,--output", given.output, "Linear for .exr and .hdr, sRGB for other formats");
  command.subcommand("swatches", "Draw each cloth of a work folder from far and near", [&] { write_swatches(given); })
      .required("folder", given.input, "A work folder")
      .required("-o,--output", given.output, "A PNG or JPEG")
      .option("--far-mm", given.far_mm, "The width of the far view; 150 by default", 1.0, 1e4)
      .option("--near-mm", given.near_mm, "The width of the near view; 12 by default, and 0 for none", 0.0, 1e4)
      .option("--pixels", given.pixels, "The width of each view; 256 by default", 16, 2048)
      .flag("--flat", given.flat, "No folds in the far view")
      .flag("--back", given.back, "The reverse side");
  return command.run(argc, argv);
}
