#include "stages/work/examples.hpp"

#include <string_view>

namespace toile {
namespace {

constexpr std::string_view kFirstSteps = R"(Examples:
  toile init shop                              a starter job, a catalog and sample patterns
  toile run shop/job.toml -o out               the picture is out/frames/front.png
  toile catalog shop/catalog.toml -o range     every style, size and colourway
  toile COMMAND --help                         its options, with examples)";

constexpr std::string_view kExamples[] = {
    "toile init shop",
    "toile run job.toml -o out",
    "toile run job.toml -o out --set garment.0.fabric=denim --set 'render.size=[600, 900]'",
    "toile run job.toml -o out --until sim --device cpu",
    "toile dress job.toml -o out",
    "toile sim job.toml -o out --device cuda",
    "toile texture job.toml -o out --set 'garment.0.colour=#1f3a5f'",
    "toile light job.toml -o out --set set.environment=daylight",
    "toile render job.toml -o out --set render.samples=16",
    "toile tonemap job.toml -o out --set tonemap.exposure_ev=0.5",
    "toile catalog catalog.toml -o range --dry-run",
    "toile catalog catalog.toml -o range",
    "toile catalog catalog.toml -o range --slurm --detach",
    "toile catalog catalog.toml -o range --status",
    "toile pattern show tshirt.dxf --size M -o sheet.png",
    "toile pattern sew tshirt.dxf",
    "toile pattern edit tshirt.dxf",
    "toile body measure scan.obj",
    "toile body build client.yaml -o client.obj",
    "toile fabric list",
    "toile fabric show denim",
    "toile fabric test denim -o denim.png",
    "toile btf pack wool.zip -o wool.tbtf",
    "toile btf slice wool.tbtf --view 0,0 --light 45,180 -o slice.exr",
    "toile btf swatches out -o swatches.png",
};

}  // namespace

std::string examples_of(const std::string& command) {
  if (command == "toile") return std::string(kFirstSteps);
  std::string lines;
  for (const std::string_view example : kExamples) {
    if (example == command || example.starts_with(command + " ")) lines.append("\n  ").append(example);
  }
  return lines.empty() ? lines : "Examples:" + lines;
}

}  // namespace toile
