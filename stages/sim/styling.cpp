#include "stages/sim/styling.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/progress.hpp"
#include "dressing/body/motion/posing.hpp"
#include "dressing/body/store.hpp"

namespace toile {
namespace {

double mean_edge(const Mesh& mesh) {
  double sum = 0;
  for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
    for (int k = 0; k < 3; ++k) {
      sum += mesh.flat.empty() ? norm(mesh.points[mesh.faces[face][k]] - mesh.points[mesh.faces[face][(k + 1) % 3]])
                               : norm(mesh.flat[face][k] - mesh.flat[face][(k + 1) % 3]);
    }
  }
  return sum / (3 * static_cast<double>(mesh.faces.size()));
}

std::vector<int> edge_parts_of(const SimSettings& settings, const std::vector<Garment>& garments) {
  constexpr double kMostByDefault = 250'000, kMost = 5e6, kSlack = 0.35;  // vertices, vertices, parts
  std::vector<int> parts(garments.size(), 1);
  const auto vertices = [&] {
    double sum = 0;
    for (std::size_t i = 0; i < parts.size(); ++i)
      sum += static_cast<double>(garments[i].mesh.points.size()) * square(1.0 * parts[i]);
    return sum;
  };
  for (std::size_t i = 0; i < settings.fineness.size(); ++i) {
    if (const std::optional<double> edge = settings.fineness[i].final_edge)
      parts[i] = static_cast<int>(clamped(std::ceil(mean_edge(garments[i].mesh) / *edge - kSlack), 1.0, 1e4));
  }
  // From the innermost garment, of which least is seen.
  for (int round = 0; round < 2; ++round) {
    for (std::size_t i = 0; i < settings.fineness.size() && vertices() > kMostByDefault; ++i) {
      if (settings.fineness[i].is_default && parts[i] > 1) --parts[i];
    }
  }
  if (vertices() > kMost && std::ranges::max(parts) > 1) {
    throw InputError("", "key garment.final_edge_mm",
                     fmt::format("this makes {:.0f} million vertices, and the most is 5 million", vertices() / 1e6),
                     "lengthen it");
  }
  return parts;
}

}  // namespace

void add_styling(const SimSettings& settings, const Path& dressed, sim::Setup& setup) {
  setup.edge_parts = edge_parts_of(settings, setup.garments);
  setup.moves_on = settings.frames > 0;
  setup.display = settings.display;
  const bool is_worn_in = std::ranges::any_of(setup.edge_parts, [](int parts) { return parts > 1; }) &&
                          setup.props.empty() && setup.pins.empty();
  if (setup.thin_body.points.empty() ||
      !(is_worn_in || settings.stands_naturally || settings.display != sim::Display::worn))
    return;
  const auto rig = std::make_shared<const Rig>(read_body(dressed));
  setup.shoulders = {rig->body.landmarks.side_neck, rig->body.landmarks.shoulder_point};
  if (settings.stands_naturally) {
    setup.stance = [rig, pose = still_pose(StillPose::natural, *rig)](double share) {
      return rig->skin(mix({}, pose, share));
    };
  }
  if (is_worn_in) {
    setup.flexing = [rig, pose = flexed_pose(*rig)](double share) {
      // The pelvis keeps its height, so that the garments are not shaken.
      const RigPose now = mix({}, pose, share);
      std::vector<Vec3d> points = rig->skin(now);
      const double drop = rig->skin(rig->carries(now), 0).y - points[0].y;
      for (Vec3d& point : points) point.y += drop;
      return points;
    };
  }
}

}  // namespace toile
