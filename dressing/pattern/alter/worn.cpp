#include "dressing/pattern/alter/worn.hpp"

#include <algorithm>
#include <deque>

#include "core/geometry/triangle_tree.hpp"
#include "dressing/pattern/alter/cage.hpp"

namespace toile::alter {
namespace {

/// The square root of the matrix of two vectors' dot products.
Stretch root_of_metric(const Vec3d& x, const Vec3d& y) {
  const double area = norm(cross(x, y)), scale = std::sqrt(norm2(x) + norm2(y) + 2 * area);
  return {(norm2(x) + area) / scale, dot(x, y) / scale, (norm2(y) + area) / scale};
}

/// What the drawing's x and y become in space.
std::array<Vec3d, 2> gradient_of(const Patch& patch) {
  const Vec2d a = patch.drawn[1] - patch.drawn[0], b = patch.drawn[2] - patch.drawn[0];
  const Vec3d p = patch.hung[1] - patch.hung[0], q = patch.hung[2] - patch.hung[0];
  return {(p * b.y - q * a.y) / cross(a, b), (q * a.x - p * b.x) / cross(a, b)};
}

/// The same, square and of unit length.
std::array<Vec3d, 2> axes_of(const Patch& patch) {
  const auto [x, y] = gradient_of(patch);
  const auto [xx, xy, yy] = root_of_metric(x, y);
  return {normalized(x * yy - y * xy), normalized(y * xx - x * xy)};
}

Mesh skin_of(const Body& body, int tube) {
  Mesh skin{body.mesh.points};
  for (const Triangle& face : body.mesh.faces) {
    const BodyPart part = body.part_of_vertex[face[0]];
    if ((part == BodyPart::left_arm ? kLeftArm : part == BodyPart::right_arm ? kRightArm : kTrunk) == tube)
      skin.faces.push_back(face);
  }
  return skin;
}

}  // namespace

Stretch Patch::stretch() const {
  const auto [x, y] = gradient_of(*this);
  return root_of_metric(x, y);
}

Worn::Worn(const Design& design, const SeamPlan& plan, const Garment& drape, const std::vector<double>& turns,
           const Body& body, bool has_legs)
    : drape_(drape.mesh) {
  std::vector<int> pieces;
  for (int use = 0; use < std::ssize(plan.uses); ++use) {
    for (const bool second : {false, true}) {
      if (plan.uses[use].is_ply || (second && !plan.uses[use].pair)) continue;
      cutouts_.emplace_back(design, plan, use, second);
      pieces.push_back(plan.uses[use].piece);
    }
  }
  if (cutouts_.size() != turns.size() || cutouts_.size() != drape.panel_names.size())
    throw std::runtime_error("the drape of " + design.file.string() + " has other panels than its pattern");
  for (std::size_t face = 0; face < drape_.faces.size(); ++face) {
    const int panel = drape.panel_of_face[face];
    Patch& patch = patches.emplace_back(Patch{pieces[panel], panel});
    const FlatCorners& flat = drape_.flat[face];
    const bool other_half = cutouts_[panel].is_in_other_half(rotated((flat[0] + flat[1] + flat[2]) / 3, -turns[panel]));
    for (int k = 0; k < 3; ++k) {
      patch.drawn[k] = cutouts_[panel].as_drawn(rotated(flat[k], -turns[panel]), other_half);
      patch.hung[k] = drape_.points[drape_.faces[face][k]];
    }
  }
  share_among_tubes(body, has_legs);
  find_bands();
}

void Worn::find_bands() {
  constexpr double kDeepestBand = 0.11;
  std::vector<Bounds<Vec3d>> boxes(cutouts_.size());
  for (const Patch& patch : patches) boxes[patch.panel].add(patch.middle());
  for (Patch& patch : patches) {
    const Vec3d size = boxes[patch.panel].size();
    patch.in_band = size.y < kDeepestBand && size.x > size.y && patch.tubes[kTrunk] > 0.9;
  }
}

/// Cloth belongs to the nearest skin that it has its back to, and then to what its neighbours do.
void Worn::share_among_tubes(const Body& body, bool has_legs) {
  constexpr double kFacingPenalty = 0.25, kReach = 2;
  constexpr int kSmoothings = 12;
  std::deque<Mesh> skins;
  std::deque<TriangleTree> trees;
  for (const int tube : {kTrunk, kLeftArm, kRightArm}) trees.emplace_back(skins.emplace_back(skin_of(body, tube)));
  const std::vector<Vec3d> normals = vertex_normals(drape_);
  const Landmarks& at = body.landmarks;
  using Shares = std::array<double, kTubeCount>;
  std::vector<Shares> shares(drape_.points.size());
  for (std::size_t v = 0; v < shares.size(); ++v) {
    const Vec3d point = drape_.points[v];
    std::pair<double, int> best{HUGE_VAL, kTrunk};
    for (const int tube : {kTrunk, kLeftArm, kRightArm}) {
      const TriangleTree::Nearest skin = trees[tube].nearest(point, kReach);
      const bool faces_it = dot(point - skin.point, normals[v]) < 0;
      if (skin.face >= 0) best = std::min(best, {norm(point - skin.point) + (faces_it ? kFacingPenalty : 0), tube});
    }
    const double leg =
        has_legs && best.second == kTrunk ? clamped((at.hips.y - point.y) / (at.hips.y - at.crotch.y), 0.0, 1.0) : 0;
    shares[v][best.second] = 1 - leg;
    shares[v][point.x > at.crotch.x ? kLeftLeg : kRightLeg] = leg;
  }
  for (int pass = 0; pass < kSmoothings; ++pass) {
    std::vector<Shares> sums(shares.size());
    std::vector<int> counts(shares.size());
    for (std::size_t face = 0; face < patches.size(); ++face) {
      const auto [a, b, c] = drape_.faces[face];
      for (int tube = 0; tube < kTubeCount; ++tube) {
        patches[face].tubes[tube] = (shares[a][tube] + shares[b][tube] + shares[c][tube]) / 3;
        for (const int v : drape_.faces[face]) sums[v][tube] += patches[face].tubes[tube];
      }
      for (const int v : drape_.faces[face]) ++counts[v];
    }
    for (std::size_t v = 0; v < shares.size(); ++v) {
      for (int tube = 0; tube < kTubeCount; ++tube) shares[v][tube] = sums[v][tube] / greater(counts[v], 1);
    }
  }
}

std::vector<Stretch> Worn::stretches(const Tubes& from, const Tubes& to,
                                     const std::array<Letting, kTubeCount>& lettings) const {
  constexpr double kStep = 0.01, kNegligible = 1e-3;
  std::vector<Stretch> all;
  for (const Patch& patch : patches) {
    const std::array<Vec3d, 2> axes = axes_of(patch);
    Stretch& sum = all.emplace_back();
    for (int tube = 0; tube < kTubeCount; ++tube) {
      if (patch.tubes[tube] < kNegligible) continue;
      const auto slope = [&](const Vec3d& way) {
        const auto moved = [&](double step) {
          return carried(patch.middle() + way * step, from[tube], to[tube], lettings[tube], tube != kTrunk,
                         patch.in_band);
        };
        return (moved(kStep) - moved(-kStep)) / (2 * kStep);
      };
      const Stretch own = root_of_metric(slope(axes[0]), slope(axes[1]));
      if (!std::isfinite(own.xx + own.yy)) continue;
      const double share = patch.tubes[tube];
      sum = {sum.xx + share * (own.xx - 1), sum.xy + share * own.xy, sum.yy + share * (own.yy - 1)};
    }
  }
  return all;
}

std::vector<FlatCorners> Worn::corners_in(const Design& design, const Design& other) const {
  std::vector<Cage> cages;
  std::vector<Polyline> posts;
  for (std::size_t p = 0; p < design.pieces.size(); ++p)
    posts.push_back(cages.emplace_back(design.pieces[p]).posts_on(other.pieces[p]));
  std::vector<FlatCorners> all;
  for (const Patch& patch : patches) {
    for (Vec2d& corner : all.emplace_back(patch.drawn)) corner = cages[patch.piece].carried(corner, posts[patch.piece]);
  }
  return all;
}

Mesh Worn::recut(const std::vector<FlatCorners>& corners) const {
  Mesh mesh = drape_;
  for (std::size_t face = 0; face < patches.size(); ++face) {
    for (int k = 0; k < 3; ++k)
      mesh.flat[face][k] = cutouts_[patches[face].panel].point({.drawn = corners[face][k]}, false);
  }
  return mesh;
}

double Worn::lengthening(const std::vector<FlatCorners>& corners, const Tubes& tubes, int tube, double low,
                         double high) const {
  constexpr int kSlices = 16;
  std::array<double, kSlices> growths{}, weights{};
  for (std::size_t face = 0; face < patches.size(); ++face) {
    const Patch& patch = patches[face];
    const double slice = kSlices * (tubes[tube].level_of(patch.middle()) - low) / (high - low);
    if (!(slice >= 0 && slice < kSlices)) continue;
    const std::array<Vec3d, 2> axes = axes_of(patch);
    const Vec2d way{dot(axes[0], tubes[tube].axis), dot(axes[1], tubes[tube].axis)};
    const Vec2d a = patch.drawn[1] - patch.drawn[0], b = patch.drawn[2] - patch.drawn[0];
    const FlatCorners& now = corners[face];
    const Vec2d image = ((now[1] - now[0]) * cross(way, b) + (now[2] - now[0]) * cross(a, way)) / cross(a, b);
    const double weight = patch.tubes[tube] * std::abs(cross(a, b));
    growths[static_cast<int>(slice)] += weight * (norm(image) - norm(way));
    weights[static_cast<int>(slice)] += weight * norm(way);
  }
  double growth = 0;
  for (int slice = 0; slice < kSlices; ++slice) growth += weights[slice] > 0 ? growths[slice] / weights[slice] : 0;
  return growth * (high - low) / kSlices;
}

double Worn::top_of(const Tubes& tubes, int tube) const {
  double top = -HUGE_VAL;
  for (const Patch& patch : patches) {
    if (patch.tubes[tube] > 0.3) top = greater(top, tubes[tube].level_of(patch.middle()));
  }
  return top;
}

}  // namespace toile::alter
