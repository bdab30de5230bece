// What `toile fabric test` finds, in words and as a picture.
#pragma once

#include "sim/lab/fabric_tests.hpp"
#include "sim/lab/kawabata.hpp"

namespace toile {

struct FabricSheet {
  sim::CusickDrape cusick;
  std::array<sim::Cantilever, 3> strips;       ///< along the warp, the bias and the weft
  std::array<sim::PureBending, 2> bending;     ///< warp and weft
  std::array<std::vector<double>, 2> tension;  ///< at a quarter of `last_strain`, and at all of it
  double last_strain = 0;
};

FabricSheet test_fabric(const sim::Fabric& fabric, double edge);

std::string describe(const sim::Fabric& fabric);
std::vector<std::string> findings_of(const FabricSheet& sheet);
void draw(const FabricSheet& sheet, const std::string& title, const Path& file);

}  // namespace toile
