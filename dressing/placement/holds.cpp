#include "dressing/placement/holds.hpp"

#include <algorithm>

namespace toile::placement {
namespace {

constexpr double kAboveAnkle = 0.03, kAboveWrist = 0.01;
constexpr double kWaistSlack = 0.04;
constexpr double kAboveCrotch = 0.04, kCloakNeck = 0.2, kCloakForward = 0.15;
constexpr double kHeldDepth = 0.06;                      // of the top band's upper edge
constexpr double kShoulderSlack = 0.03, kSlack = 0.003;  // a shoulder seam comes down as it closes

}  // namespace

HoldPlanner::HoldPlanner(const ThinBody& body, const std::vector<Girth>& girths) : body_(body) {
  for (const Girth& girth : girths) {
    if (girth.place == "waist") waist_girth_ = girth.length;
    if (girth.place == "hip") hip_girth_ = girth.length;
  }
}

/// A seam round the trunk that is too short for the hips must sit above them, even if the bodice is long enough to
/// reach further and is meant to blouse.
void HoldPlanner::hold_waist_seams(const MeshedPanels& pieces, const Arrangement& arrangement,
                                   const std::vector<int>& first_vertex) {
  struct Ring {
    double length = 0, height = 0;
    std::vector<int> vertices;
  };
  std::map<int, Ring> under_tier;
  for (int piece = 0; piece < pieces.count(); ++piece) {
    const Arrangement::Placed& upper = arrangement.pieces[piece];
    if (upper.mount != Mount::trunk || upper.mesh.points.empty()) continue;
    for (const JoinView& join : pieces.joins_of(piece)) {
      if (arrangement.pieces[join.other.piece].tier == upper.tier || pieces.all[join.other.piece].is_gusset ||
          stacking(pieces, piece, join.other.piece) >= 0)
        continue;
      Ring& ring = under_tier[upper.tier];
      ring.length += std::min(pieces.length(join.own), pieces.length(join.other));
      for (const int vertex : join.own.vertices) {
        ring.vertices.push_back(first_vertex[piece] + vertex);
        ring.height = mix(ring.height, upper.mesh.points[vertex].y, 1.0 / static_cast<double>(ring.vertices.size()));
      }
    }
  }
  const Landmarks& marks = body_.landmarks;
  for (const auto& [tier, ring] : under_tier) {
    if (ring.length > 0.97 * hip_girth_ || ring.length < 0.7 * waist_girth_ || ring.height < marks.crotch.y) continue;
    const double towards_hips =
        std::clamp((ring.length - waist_girth_) / std::max(hip_girth_ - waist_girth_, 0.01), 0.0, 1.0);
    const double height = mix(marks.waist.y - kWaistSlack, marks.hips.y, 0.7 * towards_hips);
    for (const int vertex : ring.vertices) carrying_.push_back({vertex, {0, height, 0}, {0, 1, 0}, Hold::pull_on});
  }
}

/// A seam closes along the chord of its gap, which may pass on the wrong side of a limb.
void HoldPlanner::keep_threaded(const MeshedPanels& pieces, const Arrangement& arrangement,
                                const std::vector<int>& first_vertex) {
  constexpr double kThinLimb = 0.015, kThinLegs = 0.06;
  for (const Join& join : pieces.joins) {
    const auto& [a, b] = join.sides;
    const Arrangement::Placed &one = arrangement.pieces[a.piece], &other = arrangement.pieces[b.piece];
    if (one.mesh.points.empty() || other.mesh.points.empty() || one.tier != other.tier || one.mount != other.mount ||
        one.mount == Mount::neck || a.at_crotch)
      continue;
    Bounds<Vec3d> band, seam;
    for (const Arrangement::Placed& piece : arrangement.pieces) {
      for (std::size_t v = 0; piece.tier == one.tier && piece.mount == one.mount && v < piece.mesh.points.size(); ++v)
        band.add(piece.mesh.points[v]);
    }
    for (const JoinSide& side : join.sides) {
      for (const int vertex : side.vertices) seam.add(arrangement.pieces[side.piece].mesh.points[vertex]);
    }
    const Axis limb = axis_of(body_, one.mount);
    const Vec3d offset = seam.centre() - band.centre(), outward = normalized(offset - limb.up * dot(offset, limb.up));
    const Vec3d wall = limb.origin + outward * (one.mount == Mount::trunk ? kThinLegs : kThinLimb);
    for (const JoinSide& side : join.sides) {
      for (const int vertex : side.vertices) {
        if (one.mount != Mount::trunk ||
            arrangement.pieces[side.piece].mesh.points[vertex].y < body_.landmarks.crotch.y)
          threading_.push_back({first_vertex[side.piece] + vertex, wall, outward, Hold::thread});
      }
    }
  }
}

/// A shirt tail that hung between the legs would lie in the way of the trousers' crotch.
void HoldPlanner::tuck_in_worn(const Arrangement& outer) {
  if (std::ranges::none_of(outer.pieces, is_leg, &Arrangement::Placed::mount)) return;
  for (const int vertex : round_trunk_)
    tucking_.push_back({vertex, body_.landmarks.crotch + Vec3d{0, kAboveCrotch, 0}, {0, 1, 0}, Hold::tuck});
}

void HoldPlanner::add_garment(const MeshedPanels& pieces, const Arrangement& arrangement,
                              const std::vector<int>& first_vertex) {
  hold_waist_seams(pieces, arrangement, first_vertex);
  tuck_in_worn(arrangement);
  keep_threaded(pieces, arrangement, first_vertex);
  const Vec3d up{0, 1, 0};
  Bounds<double> top_band{};
  for (const Arrangement::Placed& piece : arrangement.pieces) {
    for (std::size_t v = 0; piece.is_top && v < piece.mesh.points.size(); ++v) top_band.add(piece.mesh.points[v].y);
  }
  const double lift = std::max(0.0, arrangement.top - top_band.high);
  const double slack = arrangement.on_shoulders ? kShoulderSlack : kSlack;

  for (int i = 0; i < pieces.count(); ++i) {
    const Arrangement::Placed& placed = arrangement.pieces[i];
    Hold clear{0, up * (body_.landmarks.legs[0].end.y + kAboveAnkle), up, Hold::clear};
    if (placed.mount == Mount::left_arm || placed.mount == Mount::right_arm) {
      const int side = placed.mount == Mount::left_arm ? 0 : 1;
      const Limb& arm = body_.landmarks.arms[side];
      clear.normal = normalized(arm.root - arm.end);
      clear.point = arm.end + clear.normal * kAboveWrist;
    }
    for (int v = 0; v < std::ssize(placed.mesh.points); ++v) {
      clear.vertex = first_vertex[i] + v;
      if (placed.mount == Mount::trunk) round_trunk_.push_back(clear.vertex);
      if (placed.mount != Mount::neck) clearing_.push_back(clear);
    }
    if (!placed.is_top) continue;
    const PanelMesh& mesh = pieces.all[i].mesh;
    for (int edge = 0; edge < std::ssize(mesh.edge_vertices); ++edge) {
      if (normalized(pieces.outward({i, edge, {}})).y < 0.5) continue;
      for (const int v : mesh.edge_vertices[edge]) {
        const Vec3d point = placed.mesh.points[v];
        if (point.y < top_band.high - kHeldDepth) continue;
        if (pieces.all[i].is_cloak) {
          const Vec3d neck = body_.landmarks.neck_base, front{0, 0, 1};
          // Its neck is held up, and the rest of its top edge is brought forward over the shoulders.
          if (std::abs(point.x - neck.x) > kCloakNeck) {
            carrying_.push_back({first_vertex[i] + v, neck + front * kCloakForward, front, Hold::support});
            continue;
          }
        }
        carrying_.push_back({first_vertex[i] + v, point - up * slack, up, Hold::support});
        if (lift > 0) carrying_.push_back({first_vertex[i] + v, point + up * (lift - slack), up, Hold::pull_on});
      }
    }
  }
}

std::vector<Hold> HoldPlanner::holds() const {
  std::vector<Hold> all = clearing_;
  for (const std::vector<Hold>* more : {&threading_, &tucking_, &carrying_})
    all.insert(all.end(), more->begin(), more->end());
  return all;
}

}  // namespace toile::placement
