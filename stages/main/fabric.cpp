#include <fmt/core.h>

#include "stages/job/presets.hpp"
#include "stages/sim/fabric_sheet.hpp"
#include "stages/sim/u3m_physics.hpp"
#include "stages/work/command_line.hpp"

using namespace toile;

namespace {

void list_presets() {
  for (const auto& preset : fabric_presets())
    fmt::print("{:16} {}\n", preset.first, describe(fabric_named(preset.first)));
}

void test(const std::string& name, const std::string& picture, double edge_mm) {
  const sim::Fabric fabric = fabric_named(name);
  const FabricSheet sheet = test_fabric(fabric, edge_mm / 1000);
  fmt::print("{}\n", describe(fabric));
  for (const std::string& line : findings_of(sheet)) fmt::print("{}\n", line);
  if (!picture.empty()) draw(sheet, name, picture);
}

}  // namespace

int main(int argc, char** argv) {
  std::string name;
  std::string picture;
  double edge_mm = 5;
  CommandLine command("toile fabric", "Lists the fabric presets, or puts a fabric through the lab's tests.");
  command.subcommand("list", "Print the presets and their physics", list_presets);
  const std::string kinds = "A preset, a fabric file, or a U3M or U3MA file";
  command
      .subcommand("show", "Print a fabric's physics as the solver takes them",
                  [&] { fmt::print("{}\n", describe(fabric_named(name))); })
      .required("fabric", name, kinds);
  command
      .subcommand("test", "Run the Cusick drape, cantilever, bending and tensile tests",
                  [&] { test(name, picture, edge_mm); })
      .required("fabric", name, kinds)
      .option("-o,--output", picture, "Draw the results, as PNG or SVG")
      .option("--edge-mm", edge_mm, "The mesh of the Cusick specimen", 1, 15);
  return command.run(argc, argv);
}
