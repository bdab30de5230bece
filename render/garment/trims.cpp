#include "render/garment/trims.hpp"

#include <algorithm>

#include "core/geometry/footprint.hpp"
#include "lighting/directions.hpp"
#include "render/garment/strips.hpp"

namespace toile {
namespace {

struct Covers {
  const Tracer &own, &all;
};

/// How far above a point lies the top of whatever of its own garment overlaps it there, within `radius`.
float height_of_top(Vec3f point, Vec3f normal, float radius, const Covers& layers, float most = 0.006F) {
  float lift = 0;
  for (int i = 0; i <= (radius > 0 ? 6 : 0); ++i) {
    const Vec2f off = i == 0 ? Vec2f{} : on_circle(i / 6.F) * radius;
    lift = greater(
        lift, most - layers.own.first_hit({point + Basis::around(normal).to_world({off.x, off.y, most}), -normal, most})
                         .distance);
  }
  return lift;
}

/// A surface of revolution: a profile of (radius, height) about the frame's z.
void add_revolved(RenderSurface& surface, Vec3f centre, const Basis& frame, const std::vector<Vec2f>& profile,
                  int material) {
  constexpr int kSides = 20;
  const int first = static_cast<int>(surface.points.size()), count = static_cast<int>(profile.size());
  for (int side = 0; side < kSides; ++side) {
    const Vec2f around = on_circle(static_cast<float>(side) / kSides);
    const auto placed = [&](Vec2f at) { return frame.to_world({around.x * at.x, around.y * at.x, at.y}); };
    for (int i = 0; i < count; ++i) {
      const Vec2f run = normalized(profile[lesser(i + 1, count - 1)] - profile[i]) +
                        normalized(profile[i] - profile[greater(i - 1, 0)]);
      add_vertex(surface, centre + placed(profile[i]), placed(left_of(run)));
    }
    add_strip(surface, first + side * count, first + (side + 1) % kSides * count, count, material);
  }
}

/// A dished shirt button with four holes, on top of whatever overlaps its vertex.
void add_button(RenderSurface& surface, Vec3f point, Vec3f normal, float radius, int material, const Covers& layers) {
  const float lift = height_of_top(point, normal, 0.8F * radius, layers);
  const Vec3f centre = point + normal * (lift + 3e-4F);
  // The solver keeps no room for it, so under another garment it is pressed down, and does not show through.
  float room = 0.38F * radius;
  for (int i = 0; i < 6; ++i) {
    const Vec2f off = on_circle(i / 6.F) * radius;
    const Vec3f start = point + Basis::around(normal).to_world({off.x, off.y, 0});
    const float top = height_of_top(start, normal, 0, layers);
    room = lesser(room,
                  top + layers.all.first_hit({start + normal * (top + 5e-5F), normal, radius}).distance - lift - 6e-4F);
  }
  const float flatness = greater(room, 0.F) / (0.38F * radius), sunk = lesser(room, 0.F);
  const Basis frame = Basis::looking(-normal);
  std::vector<Vec2f> body{{0, 0.24F},     {0.6F, 0.24F}, {0.68F, 0.27F}, {0.76F, 0.37F}, {0.9F, 0.38F},
                          {0.99F, 0.28F}, {1, 0.12F},    {0.9F, 0},      {0, 0}};
  for (Vec2f& at : body) at = {at.x * radius, at.y * radius * flatness + sunk};
  add_revolved(surface, centre, frame, body, material);
  for (int hole = 0; hole < 4; ++hole) {
    const Vec2f off = on_circle((hole + 0.5F) / 4) * 0.33F;
    add_revolved(surface, centre + frame.to_world({off.x, off.y, 0.25F * flatness + sunk / radius}) * radius, frame,
                 {{0, 0}, {0.12F * radius, 0}}, material + 1);
  }
}

/// A low ridge from one point to another, with pointed ends: a stitch, or a tooth.
void add_ridge(RenderSurface& surface, Vec3f from, Vec3f to, Vec3f up, Vec2f half_section, int material) {
  const Vec3f across = normalized(cross(to - from, up));
  const int first = static_cast<int>(surface.points.size());
  constexpr std::array<float, 4> kStations{0, 0.15F, 0.85F, 1};
  for (int station = 0; station < 4; ++station) {
    const float size = station == 0 || station == 3 ? 0.3F : 1;
    for (int k = 0; k < 4; ++k) {
      const Vec2f round = on_circle(k / 6.F);
      add_vertex(surface,
                 mix(from, to, kStations[station]) +
                     (across * (round.x * half_section.x) + up * (round.y * half_section.y)) * size,
                 across * round.x + up * round.y);
    }
    if (station > 0) add_strip(surface, first + 4 * station, first + 4 * station - 4, 4, material);
  }
}

struct OnCloth {
  Vec3f point, normal;
};

/// Finds where points of the flat pattern are worn.
class Locator {
 public:
  Locator(const RenderSurface& surface, const FineMesh& mesh, const Trim& trim) : surface_(surface) {
    constexpr double kMargin = 0.05;
    const Bounds<Vec2d> box = bounds_of(trim.points);
    for (std::size_t face = 0; face < mesh.flat_faces.size(); ++face) {
      const auto [a, b, c] = mesh.flat_faces[face];
      if (surface.material_of_face[face] != trim.panel ||
          norm(lesser(greater(mesh.flat[a], box.low), box.high) - mesh.flat[a]) > kMargin)
        continue;
      near_.faces.push_back({a, b, c});
      near_.flat.push_back({mesh.flat[a], mesh.flat[b], mesh.flat[c]});
    }
    panels_.resize(near_.faces.size());
  }

  bool empty() const { return near_.faces.empty(); }

  OnCloth operator()(Vec2d flat) const {
    const int face = face_at(near_, panels_, 0, flat);
    const Vec3f weights = barycentric(near_.flat[face], flat).as<float>();
    OnCloth found;
    for (int k = 0; k < 3; ++k) {
      found.point += surface_.points[near_.faces[face][k]] * weights[k];
      found.normal += surface_.normals[near_.faces[face][k]] * weights[k];
    }
    return {found.point, normalized(found.normal)};
  }

 private:
  const RenderSurface& surface_;
  Mesh near_;
  std::vector<int> panels_;
};

/// Calls `visit(point, direction)` at every `pitch` along a line.
template <class Visit>
void step_along(const std::vector<Vec2d>& line, double pitch, const Visit& visit) {
  double next = pitch / 2;
  for (std::size_t i = 1; i < line.size(); ++i) {
    const double length = norm(line[i] - line[i - 1]);
    while (next < length) {
      visit(mix(line[i - 1], line[i], next / length), (line[i] - line[i - 1]) / length);
      next += pitch;
    }
    next -= length;
  }
}

void add_row(RenderSurface& surface, const Trim& trim, const Locator& worn_at, int material, const Covers& layers) {
  constexpr double kToothPitch = 0.0025, kTackWidth = 0.0022;
  constexpr float kOverPly = 0.0015F;
  const bool is_zip = trim.kind == Trim::zip, is_tack = trim.kind == Trim::bar_tack;
  const float radius = 0.55F * surface.needlework.thread_width;
  const double pitch = is_zip ? kToothPitch : is_tack ? 1.8 * radius : surface.needlework.stitch_length;
  step_along(trim.points, pitch, [&](Vec2d at, Vec2d along) {
    const Vec2d half = is_zip    ? left_of(along) * (trim.size / 2)
                       : is_tack ? left_of(along) * (kTackWidth / 2)
                                 : along * (0.45 * pitch);
    const OnCloth from = worn_at(at - half), to = worn_at(at + half);
    const Vec3f lift = from.normal * height_of_top(from.point, from.normal, 0, layers, kOverPly);
    add_ridge(surface, from.point + lift, to.point + lift, from.normal,
              is_zip ? Vec2f{9e-4F, 1.2e-3F} : Vec2f{radius, (is_tack ? 2.5F : 1.15F) * radius}, material);
  });
}

void add_lace(RenderSurface& surface, const Trim& trim, const Locator& worn_at, int material) {
  constexpr double kOverrun = 0.15;  // a ridge's ends are pointed
  for (std::size_t i = 1; i < trim.points.size(); ++i) {
    const OnCloth from = worn_at(trim.points[i - 1]), to = worn_at(trim.points[i]);
    const Vec3f overrun = (to.point - from.point) * static_cast<float>(kOverrun);
    add_ridge(surface, from.point - overrun, to.point + overrun, from.normal,
              Vec2d{trim.size / 2, trim.size / 2}.as<float>(), material);
  }
}

}  // namespace

void add_trims(RenderSurface& surface, const FineMesh& mesh, const Finish& finish, const Tracer& surroundings) {
  if (finish.buttons.empty() && finish.trims.empty()) return;
  const std::vector<Vec3f> points = surface.points;
  const std::vector<Triangle> faces = mesh.flat_faces;
  const Tracer own({{points, faces}});
  const Covers layers{own, surroundings};
  const int button_material = static_cast<int>(surface.materials.size());
  const Vec3f colour = finish.button_colour.value_or(Vec3f{0.78F, 0.76F, 0.7F});
  surface.materials.push_back({Material::Kind::glossy, colour, 0.25F});
  surface.materials.push_back({Material::Kind::diffuse, colour * 0.12F});
  for (const SewnButton& button : finish.buttons) {
    Vec3f normal;
    for (std::size_t corner = 0; corner < 3 * mesh.faces.size() && normal == Vec3f{}; ++corner) {
      if (mesh.faces[corner / 3][corner % 3] != button.vertex) continue;
      normal = surface.normals[mesh.flat_faces[corner / 3][corner % 3]];
    }
    if (normal == Vec3f{}) continue;
    add_button(surface, mesh.points[button.vertex].as<float>(), normal, static_cast<float>(button.diameter / 2),
               button_material, layers);
  }
  const auto add_material = [&](const Material& material) {
    const auto known = std::find_if(
        surface.materials.begin() + button_material + 2, surface.materials.end(),
        [&](const Material& other) { return other.kind == material.kind && other.colour == material.colour; });
    const auto index = static_cast<int>(known - surface.materials.begin());
    if (known == surface.materials.end()) surface.materials.push_back(material);
    return index;
  };
  for (const Trim& trim : finish.trims) {
    const Locator worn_at(surface, mesh, trim);
    if (worn_at.empty()) continue;
    if (trim.kind == Trim::button) {
      const auto [point, normal] = worn_at(trim.points[0]);
      add_button(surface, point, normal, static_cast<float>(trim.size / 2), button_material, layers);
    } else if (trim.kind == Trim::lace) {
      add_lace(surface, trim, worn_at, add_material({Material::Kind::diffuse, colour}));
    } else {
      const Material material = trim.kind == Trim::zip
                                    ? Material{Material::Kind::metal, {0.75F, 0.72F, 0.66F}, 0.35F}
                                    : Material{Material::Kind::diffuse, surface.materials[trim.panel].colour};
      add_row(surface, trim, worn_at, add_material(material), layers);
    }
  }
}

}  // namespace toile
