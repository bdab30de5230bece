#include "dressing/placement/straps.hpp"

#include <algorithm>

namespace toile::placement {
namespace {

/// A parabola through three points, measured along its length.
class Bow {
 public:
  Bow(Vec3d from, Vec3d through, Vec3d to) : across_(normalized(cross(through - from, to - from))) {
    constexpr int kSteps = 200;
    const Vec3d control = through * 2 - mix(from, to, 0.5);
    for (int i = 0; i <= kSteps; ++i) {
      const double t = static_cast<double>(i) / kSteps;
      points_.push_back(mix(mix(from, control, t), mix(control, to, t), t));
      along_.push_back(i == 0 ? 0 : along_.back() + norm(points_[i] - points_[i - 1]));
    }
  }

  double length() const { return along_.back(); }

  Vec3d at(double along, double aside) const {
    const auto next = std::lower_bound(along_.begin() + 1, along_.end() - 1, along) - along_.begin();
    return mix(points_[next - 1], points_[next], (along - along_[next - 1]) / (along_[next] - along_[next - 1])) +
           across_ * aside;
  }

 private:
  Vec3d across_;
  std::vector<Vec3d> points_;
  std::vector<double> along_;
};

struct StrapEnd {
  Vec2d own;
  std::optional<Vec3d> host;  ///< the middle of what it is sewn to, once that is placed
  bool rises = false;         ///< from an edge that faces up
};

/// The seams that lie furthest apart, one that is placed first.
std::array<StrapEnd, 2> ends_of(const MeshedPanels& pieces, int strap, const Arrangement& placed) {
  std::vector<StrapEnd> all;
  for (const JoinView& join : pieces.joins_of(strap)) {
    StrapEnd& end = all.emplace_back(StrapEnd{pieces.middle(join.own)});
    const std::vector<Vec3d>& points = placed.pieces[join.other.piece].mesh.points;
    if (!points.empty()) end.host = mix(points[join.other.vertices.front()], points[join.other.vertices.back()], 0.5);
    end.rises = normalized(pieces.outward(join.other)).y > 0.5 && !pieces.all[join.other.piece].is_strap;
  }
  std::array<StrapEnd, 2> ends{};
  for (const StrapEnd& one : all) {
    for (const StrapEnd& other : all) {
      if (one.host && norm(one.own - other.own) > norm(ends[0].own - ends[1].own)) ends = {one, other};
    }
  }
  if (ends[1].host && ends[1].host->y > ends[0].host->y + 0.01 && ends[1].rises) std::swap(ends[0], ends[1]);
  return ends;
}

/// Where it passes the body, and where it ends. A tie whose mate is not yet placed ends at the centre back.
std::array<Vec3d, 2> way_round(const std::array<StrapEnd, 2>& ends, const ThinBody& body) {
  constexpr double kBehind = 0.08, kAbove = 0.05;
  const Landmarks& marks = body.landmarks;
  const Vec3d from = *ends[0].host, back = -body.trunk.front;
  const int side = from.x > body.trunk.origin.x ? 0 : 1;
  if (!ends[0].rises) {
    const Vec3d spine = Vec3d{body.trunk.origin.x, from.y, body.trunk.origin.z} + back * (2 * kBehind);
    const Vec3d to = ends[1].host.value_or(spine);
    const bool goes_across = std::abs(to.x - spine.x) > kAbove;
    return {goes_across ? spine : mix(from, to, 0.5) + Vec3d{outward_sign(side) * kAbove, 0, -kAbove}, to};
  }
  const Vec3d nape = marks.neck_base + back * kBehind + Vec3d{0, kAbove, 0}, to = ends[1].host.value_or(nape);
  const bool is_halter = ends[1].rises && dot(to - body.trunk.origin, back) < 0 &&
                         dot(from - body.trunk.origin, back) < 0 && to.y > from.y - kAbove;
  return {is_halter ? nape : mix(marks.side_neck[side], marks.shoulder_point[side], 0.25) + Vec3d{0, kAbove, 0}, to};
}

double gap_at_seams(const MeshedPanels& pieces, int strap, const Mesh& mesh, const Arrangement& placed) {
  double gap = 0;
  for (const JoinView& join : pieces.joins_of(strap)) {
    const std::vector<Vec3d>& host = placed.pieces[join.other.piece].mesh.points;
    for (std::size_t k = 0; !host.empty() && k < join.own.vertices.size(); ++k)
      gap += norm(mesh.points[join.own.vertices[k]] - host[join.other.vertices[k]]) /
             static_cast<double>(join.own.vertices.size());
  }
  return gap;
}

}  // namespace

Mesh hang_strap(const MeshedPanels& pieces, int strap, const Arrangement& placed, const ThinBody& body,
                const Obstacles& obstacles) {
  constexpr double kStep = 0.025;
  constexpr int kMostStrapSteps = 12;
  const std::array<StrapEnd, 2> ends = ends_of(pieces, strap, placed);
  if (!ends[0].host) return {};
  const auto [through, to] = way_round(ends, body);
  const Vec3d from = *ends[0].host, outward = normalized(through - mix(from, to, 0.5));
  const Vec2d axis = normalized(ends[1].own - ends[0].own);
  const double length = norm(ends[1].own - ends[0].own);
  // Straps that cross at the back are set one behind the other.
  for (int step = 1; step <= kMostStrapSteps; ++step) {
    for (int behind = 0; behind < step; ++behind) {
      const Vec3d end = to - body.trunk.front * (behind * 2 * kStep);
      Bow bow(from, through, end);
      for (double out = 0; bow.length() < length + 2 * (step - behind) * kStep; out += kStep / 4)
        bow = Bow(from, through + outward * out, end);
      std::array<Mesh, 2> ways;
      for (const int way : {0, 1}) {
        ways[way].faces = pieces.all[strap].mesh.faces;
        for (const Vec2d& point : pieces.all[strap].mesh.points) {
          const Vec2d offset = point - ends[0].own;
          ways[way].points.push_back(
              bow.at(dot(offset, axis) + (bow.length() - length) / 2, (1 - 2 * way) * cross(axis, offset)));
        }
      }
      const Mesh& best =
          ways[gap_at_seams(pieces, strap, ways[1], placed) < gap_at_seams(pieces, strap, ways[0], placed)];
      if (!obstacles.touches(best)) return best;
    }
  }
  return {};
}

}  // namespace toile::placement
