#include "stages/dress/fineness.hpp"

#include <cmath>

namespace toile {

Fineness read_fineness(const Table& garment) {
  constexpr double kLongestUsualMm = 16.5;
  const std::optional<double> edge = garment.number("edge_mm", {1, 100}),
                              last = garment.number("final_edge_mm", {1, 100});
  if (edge && last && *last > *edge)
    garment.fail("final_edge_mm", "this is longer than `edge_mm`, and a mesh is only made finer", "shorten it");
  Fineness fineness{.is_default = !edge && !last};
  if (last) {
    fineness.final_edge = *last / 1000;
    // Edges are cut into whole numbers of parts.
    fineness.edge = *last * std::max(1.0, std::floor(kLongestUsualMm / *last)) / 1000;
  }
  if (edge) fineness.edge = *edge / 1000;
  return fineness;
}

}  // namespace toile
