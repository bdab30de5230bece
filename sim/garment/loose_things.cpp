#include "sim/garment/loose_things.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/geometry/triangle_tree.hpp"
#include "sim/garment/clearance.hpp"

namespace toile::sim {
namespace {

/// Each with its points once only.
template <class Visit>
void for_rods(const Curves& curves, const Visit& visit) {
  for (std::vector<int> chain : chains_of(curves)) {
    const bool closed = chain.front() == chain.back();
    if (closed) chain.pop_back();
    visit(chain, closed);
  }
}

struct Clash {
  Path file;
  std::string cause;
  Vec3d at;
};

std::optional<Clash> first_clash(const LooseThings& things, const Scene& scene, double share_of_radius) {
  Mesh surfaces{scene.cloth.points, scene.cloth.faces};
  append(surfaces, scene.colliders);
  for (const SoftBody& body : things.bodies) {
    const Mesh skin = body.solid.mesh.skin();
    if (const std::optional<Vec3d> at = where_solid_meets(skin, surfaces))
      return Clash{body.file, "this solid meets itself, the cloth, the body, a prop or an earlier solid", *at};
    append(surfaces, skin);
  }
  Scene rods;
  std::vector<const Strand*> strand_of_rod;
  for (const Strand& strand : things.strands) {
    LooseThings{{strand}}.add_to(rods);
    strand_of_rod.resize(rods.rods.size(), &strand);
  }
  const std::optional<RodClash> clash = where_rods_meet(rods.rods, surfaces, share_of_radius);
  if (!clash) return {};
  return Clash{strand_of_rod[clash->rod]->file,
               clash->with_rod ? "this strand passes through itself or another"
                               : "this strand passes through the cloth, the body, a prop or a solid",
               clash->at};
}

}  // namespace

Rod cord_of(double radius, double density, double young) {
  constexpr double kSpeedOfSound = 200, kPoisson = 0.3;
  const double area = kPi * square(radius), bend = young * area * square(radius) / 4;
  return {.radius = radius,
          .density = density * area,
          .stretch = area * std::max(young, density * square(kSpeedOfSound)),
          .bend = bend,
          .twist = bend / (1 + kPoisson)};
}

void LooseThings::add_to(Scene& scene) const {
  constexpr double kTieSlack = 0.002, kTieStiffness = 300;
  int next = static_cast<int>(scene.cloth.points.size());
  for (const Strand& strand : strands) {
    if (strand.tied_to >= 0)
      scene.cords.push_back({{strand.tied_to, next}, strand.make.radius + kTieSlack, kTieStiffness});
    for_rods(strand.curves, [&](const std::vector<int>& chain, bool closed) {
      Rod& rod = scene.rods.emplace_back(strand.make);
      rod.closed = closed;
      for (const int point : chain) rod.points.push_back(strand.curves.points[point]);
      next += static_cast<int>(chain.size());
    });
  }
  for (const SoftBody& body : bodies) scene.solids.push_back(body.solid);
}

void LooseThings::set_points(const std::vector<Vec3d>& points) {
  auto next = points.begin();
  for (Strand& strand : strands) {
    for_rods(strand.curves, [&](const std::vector<int>& chain, bool /*closed*/) {
      for (const int point : chain) strand.curves.points[point] = *next++;
    });
  }
  for (SoftBody& body : bodies) {
    for (Vec3d& point : body.solid.mesh.points) point = *next++;
  }
}

void LooseThings::hold_pins(int first, const std::vector<Vec3d>& began, double time,
                            std::vector<BoundaryCondition>& conditions) const {
  const auto hold_all = [&](const std::vector<Pin>& pins, std::size_t count, const Path& file) {
    std::vector<int> vertices(count);
    std::iota(vertices.begin(), vertices.end(), first);
    for (const Pin& pin : pins) hold(pin, vertices, began, time, file.filename().string(), conditions);
    first += static_cast<int>(count);
  };
  for (const Strand& strand : strands) hold_all(strand.pins, strand.curves.points.size(), strand.file);
  for (const SoftBody& body : bodies) hold_all(body.pins, body.solid.mesh.points.size(), body.file);
}

void LooseThings::require_clear(const Scene& scene) const {
  constexpr double kLeastShare = 0.1;
  if (const std::optional<Clash> clash = first_clash(*this, scene, kLeastShare))
    throw InputError(clash->file, place_of_point(clash->at), clash->cause, "move it clear");
}

void LooseThings::require_apart(const Scene& scene) const {
  constexpr double kAllButRounding = 0.999;
  if (const std::optional<Clash> clash = empty() ? std::nullopt : first_clash(*this, scene, kAllButRounding))
    throw std::runtime_error(fmt::format("{}: {} {}", clash->file.string(), clash->cause, place_of_point(clash->at)));
}

}  // namespace toile::sim
