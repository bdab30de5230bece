#include "render/yarn/plies.hpp"

#include <random>

#include "lighting/directions.hpp"
#include "render/scene/ply_curves.hpp"

namespace toile {
namespace {

/// Light goes from yarn to yarn before it leaves, so the fibres must be paler than the fabric is to look. Fitted so
/// that five traced knits reflect, on average, as much as their colour says.
Vec3f fibre_albedo(Vec3f fabric) {
  constexpr float kLeavesAtOnce = 0.52F, kGoesOn = 0.31F;
  const auto paler = [](float colour) { return lesser(colour / (kLeavesAtOnce + kGoesOn * colour), 1.F); };
  return {paler(fabric.x), paler(fabric.y), paler(fabric.z)};
}

struct CentrePoint {
  Vec3f place, tangent, across;
  float along;
};

/// With frames that do not twist.
std::vector<CentrePoint> centre_line(const Yarnwork& work, const Thread& thread, double step) {
  std::vector<CentrePoint> line;
  double due = 0, along = 0;
  for (int i = 0; i < thread.segments(); ++i) {
    const std::array around{work.point(thread, i - 1), work.point(thread, i), work.point(thread, i + 1),
                            work.point(thread, i + 2)};
    const double length = norm(around[2] - around[1]);
    for (; due < length; due += step) {
      const auto weights = catmull_rom(due / length);
      Vec3d place;
      for (int k = 0; k < 4; ++k) place += around[k] * weights[k];
      line.push_back({place.as<float>(), {}, {}, static_cast<float>(along + due)});
    }
    due -= length;
    along += length;
  }
  line.push_back({work.point(thread, thread.segments()).as<float>(), {}, {}, static_cast<float>(along)});
  for (std::size_t i = 0; i < line.size(); ++i) {
    CentrePoint& point = line[i];
    point.tangent = normalized(line[lesser(i + 1, line.size() - 1)].place - line[i > 0 ? i - 1 : 0].place);
    if (norm2(point.tangent) < 0.5F) point.tangent = {1, 0, 0};
    if (i > 0) point.across = normalized(line[i - 1].across - point.tangent * dot(line[i - 1].across, point.tangent));
    if (norm2(point.across) < 0.5F) point.across = Basis::around(point.tangent).x;
  }
  return line;
}

class Plier {
 public:
  explicit Plier(PlyCurves& curves) : curves_(curves), look_(curves.look) {}

  void add_plies(const std::vector<CentrePoint>& line, int colour) {
    // Plies flatten against each other, so they are drawn a quarter thicker than would just touch.
    const float sine = std::sin(kPiF / look_.plies), whole = look_.diameter / 2;
    const float radius = look_.plies == 1 ? whole : 1.25F * whole * sine / (1 + sine), phase = 2 * kPiF * chance();
    for (int ply = 0; ply < look_.plies; ++ply) {
      const std::size_t first = curves_.points.size();
      const float start = 500 * chance();
      for (const CentrePoint& point : line) {
        const float along = point.along / look_.diameter;
        const float angle = phase + 2 * kPiF * (look_.twist * point.along + 1.F * ply / look_.plies) +
                            0.5F * std::sin(0.37F * along + phase);
        const Vec3f outward = rotated(point.across, point.tangent, angle);
        const Vec3f tangent =
            normalized(point.tangent + cross(point.tangent, outward) * (2 * kPiF * look_.twist * (whole - radius)));
        add(point.place + outward * (whole - radius), radius * (1 + 0.06F * std::sin(0.8F * along + start)),
            {tangent, outward, along + start, static_cast<std::uint32_t>(colour)}, first);
      }
    }
  }

  void add_hairs(const std::vector<CentrePoint>& line, int colour) {
    constexpr int kPoints = 5;
    constexpr float kFibreRadius = 14e-6F;
    for (float count = look_.hairs * line.back().along / look_.diameter - chance(); count > 0; --count) {
      const CentrePoint& root = line[static_cast<std::size_t>(chance() * line.size()) % line.size()];
      const Vec3f outward = rotated(root.across, root.tangent, 2 * kPiF * chance());
      const float step = look_.diameter * (0.2F + 0.6F * square(chance()));
      Vec3f place = root.place + outward * (0.4F * look_.diameter),
            way = root.tangent * (chance() < 0.5F ? -1.F : 1.F) + outward * chance();
      const Vec3f curl = Vec3f{chance() - 0.5F, chance() - 0.5F, chance() - 0.5F} * 0.9F;
      const std::size_t first = curves_.points.size();
      for (int i = 0; i < kPoints; ++i) {
        way = normalized(way + curl);
        add(place, lesser(kFibreRadius, look_.diameter / 40), {way, {}, 0, static_cast<std::uint32_t>(colour)}, first);
        place += way * step;
      }
    }
  }

 private:
  float chance() { return static_cast<float>(random_() >> 7 & 0xFFFFFF) * 0x1p-24F; }

  void add(Vec3f place, float radius, const PlyCurves::Lay& lay, std::size_t first) {
    if (curves_.points.size() > first)
      curves_.segments.push_back(static_cast<std::uint32_t>(curves_.points.size()) - 1);
    curves_.points.push_back({place, radius});
    curves_.lays.push_back(lay);
  }

  PlyCurves& curves_;
  const YarnLook& look_;
  std::minstd_rand random_;
};

}  // namespace

RenderSurface plied(const LaidYarn& yarn, double spacing) {
  const auto curves = std::make_shared<PlyCurves>();
  curves->look = yarn.look;
  Plier plier(*curves);
  for (const Thread& thread : yarn.work.threads) {
    const std::vector<CentrePoint> line = centre_line(yarn.work, thread, spacing * yarn.look.diameter);
    plier.add_plies(line, thread.colour);
    plier.add_hairs(line, thread.colour);
  }
  curves->points.shrink_to_fit();
  curves->lays.shrink_to_fit();
  RenderSurface surface{.garment = yarn.garment, .plies = curves};
  for (const Vec3f& colour : yarn.colours) surface.materials.push_back({Material::Kind::diffuse, fibre_albedo(colour)});
  return surface;
}

}  // namespace toile
