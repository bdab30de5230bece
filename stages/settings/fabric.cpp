#include "stages/settings/fabric.hpp"

namespace toile {
namespace {

/// [warp, weft], or one number for both.
std::optional<Vec2d> warp_and_weft(const Table& table, std::string_view key, Range range) {
  if (table.is_list(key)) {
    const std::vector<double> values = table.numbers(key, 2, range).value();
    return Vec2d{values[0], values[1]};
  }
  const std::optional<double> both = table.number(key, range);
  return both ? std::optional(Vec2d{*both, *both}) : std::nullopt;
}

}  // namespace

sim::Fabric read_fabric(const Table& table) {
  sim::Fabric fabric;
  const auto stretch = warp_and_weft(table, "stretch_n_per_m", {1, 1e5});
  const auto bend = warp_and_weft(table, "bend_un_m", {0.01, 1e5});
  fabric.density = table.number("weight_gsm", {5, 5000}).value_or(150) / 1000;
  fabric.thickness = table.number("thickness_mm", {0.01, 20}).value_or(0.32) / 1000;
  fabric.shear = table.number("shear_n_per_m", {0.1, 1e5}).value_or(30);
  fabric.warp_stretch = stretch.value_or(Vec2d{261, 261}).x;
  fabric.weft_stretch = stretch.value_or(Vec2d{261, 261}).y;
  fabric.warp_bend = bend.value_or(Vec2d{5, 5}).x * 1e-6;
  fabric.weft_bend = bend.value_or(Vec2d{5, 5}).y * 1e-6;
  fabric.friction = table.number("friction", {0, 2}).value_or(fabric.friction);
  fabric.strain_limit = table.number("strain_limit", {0.005, 2}).value_or(fabric.strain_limit);
  fabric.damping = table.number("damping_s", {0, 1}).value_or(fabric.damping);
  return fabric;
}

}  // namespace toile
