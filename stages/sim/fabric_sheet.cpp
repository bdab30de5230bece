#include "stages/sim/fabric_sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/io/drawing.hpp"

namespace toile {
namespace {

constexpr std::array kDirections{"warp", "bias", "weft"};
constexpr Ink kGrey{0.55F, 0.55F, 0.55F};

/// Far faces first. `right`, `up` and their cross product are the view's axes.
void draw_cloth(Drawing& drawing, const Mesh& cloth, Vec2d centre, double scale, Vec3d right, Vec3d up) {
  const Vec3d towards = cross(right, up);
  std::vector<int> order(cloth.faces.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int face) { return dot(cloth.points[cloth.faces[face][0]], towards); });
  for (const int face : order) {
    std::vector<Vec2d> corners;
    for (const int vertex : cloth.faces[face])
      corners.push_back(centre + Vec2d{dot(cloth.points[vertex], right), -dot(cloth.points[vertex], up)} * scale);
    const auto shade = static_cast<float>(
        0.35 + 0.65 * std::abs(dot(normalized(area_vector(cloth, face)), normalized(towards + up - right * 0.5))));
    const Ink ink{0.45F * shade, 0.62F * shade, 0.9F * shade};
    drawing.polygon(corners, ink);
    corners.push_back(corners[0]);
    drawing.line(corners, ink, 0.7);
  }
}

void draw_cusick(Drawing& drawing, const Mesh& cloth) {
  constexpr double kScale = 1250;
  const Vec2d centre{220, 290};
  std::vector<Vec2d> flat_outline;
  for (int i = 0; i <= 120; ++i)
    flat_outline.push_back(centre + rotated(Vec2d{kScale * sim::kCusickSpecimen, 0}, kPi * i / 60));
  drawing.line(flat_outline, kGrey, 1, 4);
  draw_cloth(drawing, cloth, centre, kScale, {1, 0, 0}, {0, 0, -1});
  drawing.disc(centre, kScale * sim::kCusickDisc, {0.85F, 0.85F, 0.85F});
  draw_cloth(drawing, cloth, {620, 260}, kScale, {1, 0, 0}, normalized(Vec3d{0, 1, -0.3}));
}

void draw_strips(Drawing& drawing, const std::array<sim::Cantilever, 3>& strips) {
  const Vec2d clamp{880, 170};
  const double scale = 300 / std::max({strips[0].overhang, strips[1].overhang, strips[2].overhang});
  drawing.polygon({clamp, clamp + Vec2d{-50, 0}, clamp + Vec2d{-50, 24}, clamp + Vec2d{0, 24}}, kGrey);
  drawing.line({clamp, clamp + rotated(Vec2d{330, 0}, radians(41.5))}, kGrey, 1, 4);
  for (int i = 0; i < 3; ++i) {
    std::vector<Vec2d> line;
    for (const Vec2d& point : strips[i].profile) line.push_back(clamp + Vec2d{point.x, -point.y} * scale);
    drawing.line(line, distinct_ink(i), 2.5);
    drawing.text({840, 430.0 + 22 * i},
                 fmt::format("{}: {:.0f} mm overhang", kDirections[i], 1000 * strips[i].overhang), 15, distinct_ink(i));
  }
}

}  // namespace

FabricSheet test_fabric(const sim::Fabric& fabric, double edge) {
  FabricSheet sheet{sim::cusick_test(fabric, edge), {}};
  for (int i = 0; i < 3; ++i)
    sheet.strips[i] = sim::cantilever_test(fabric, i * kPi / 4, 2 * sim::bending_length_of(fabric, i * kPi / 4));
  for (int way = 0; way < 2; ++way) {
    sheet.bending[way] = sim::bending_test(fabric, way * kPi / 2);
    sheet.tension[way] = sim::tensile_test(fabric, way * kPi / 2, {fabric.strain_limit / 8, fabric.strain_limit / 2});
  }
  sheet.last_strain = fabric.strain_limit / 2;
  return sheet;
}

std::string describe(const sim::Fabric& f) {
  std::string more;
  if (f.warp_curve.count + f.weft_curve.count + f.shear_curve.count > 0) more += ", with curves";
  if (f.warp_bend_hysteresis + f.weft_bend_hysteresis + f.shear_hysteresis > 0) {
    more += fmt::format(", 2HB {:.3f} / {:.3f} mN, 2HG {:.2f} N/m", 1e3 * f.warp_bend_hysteresis,
                        1e3 * f.weft_bend_hysteresis, f.shear_hysteresis);
  }
  return fmt::format(
      "{:.0f} g/m², stretch {:.0f} / {:.0f} N/m, shear {:.1f} N/m, bending {:.2f} / {:.2f} µN·m, friction {}, limit "
      "{:.1f}%{}",
      1000 * f.density, f.warp_stretch, f.weft_stretch, f.shear, 1e6 * f.warp_bend, 1e6 * f.weft_bend, f.friction,
      100 * f.strain_limit, more);
}

std::vector<std::string> findings_of(const FabricSheet& sheet) {
  const auto length = [&](int i) { return 1000 * sheet.strips[i].bending_length; };
  return {fmt::format("drape coefficient {:.3f}", sheet.cusick.coefficient),
          fmt::format("bending length {:.1f} mm in the warp, {:.1f} on the bias, {:.1f} in the weft", length(0),
                      length(1), length(2)),
          fmt::format("pure bending: B {:.2f} / {:.2f} µN·m, 2HB {:.3f} / {:.3f} mN", 1e6 * sheet.bending[0].rigidity,
                      1e6 * sheet.bending[1].rigidity, std::max(0.0, 1e3 * sheet.bending[0].hysteresis),
                      std::max(0.0, 1e3 * sheet.bending[1].hysteresis)),
          fmt::format("tension: {:.1f} / {:.1f} N/m at {:.2f}%, and {:.1f} / {:.1f} at {:.2f}%", sheet.tension[0][0],
                      sheet.tension[1][0], 25 * sheet.last_strain, sheet.tension[0][1], sheet.tension[1][1],
                      100 * sheet.last_strain)};
}

void draw(const FabricSheet& sheet, const std::string& title, const Path& file) {
  Drawing drawing(1200, 510);
  const std::vector<std::string> findings = findings_of(sheet);
  drawing.text({30, 30}, title, 22);
  drawing.text({30, 68}, "Cusick: " + findings[0], 15);
  drawing.text({1170, 68}, "Cantilever: " + findings[1], 15, {}, Align::kRight);
  draw_cusick(drawing, sheet.cusick.cloth);
  draw_strips(drawing, sheet.strips);
  drawing.write(file);
}

}  // namespace toile
