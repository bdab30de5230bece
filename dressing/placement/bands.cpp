#include "dressing/placement/bands.hpp"

#include <algorithm>
#include <set>

#include "core/disjoint_sets.hpp"

namespace toile::placement {
namespace {

bool is_sewn_to_trunk(const MeshedPanels& pieces, int piece) {
  return std::ranges::any_of(pieces.joins_of(piece), [&](const JoinView& join) {
    return pieces.all[join.other.piece].role.region == Region::trunk;
  });
}

/// Turned back to lie on what it is sewn to: a lapel on the trunk, or a collar's fall on its stand.
bool is_flap(const MeshedPanels& pieces, int piece) {
  return std::ranges::any_of(pieces.joins_of(piece), [&](const JoinView& join) {
    const MeshedPanel& host = pieces.all[join.other.piece];
    const bool on_trunk = host.role.region == Region::trunk && host.area > pieces.all[piece].area;
    return join.right_wrong &&
           (on_trunk || (is_sewn_to_trunk(pieces, join.other.piece) && !is_sewn_to_trunk(pieces, piece)));
  });
}

class Neighbours {
 public:
  explicit Neighbours(const MeshedPanels& pieces) : pieces_(pieces), laid_over_(pieces.count()) {
    for (int i = 0; i < pieces.count(); ++i)
      laid_over_[i] = pieces.all[i].stitched_on || pieces.all[i].is_gusset || pieces.all[i].is_strap ||
                      is_godet(pieces, i) || is_flap(pieces, i);
  }

  bool is_laid_over(int piece) const { return laid_over_[piece]; }

  /// The seams that join the piece to others of its own tier.
  std::vector<JoinView> beside(int piece) const {
    std::vector<JoinView> found;
    for (const JoinView& join : pieces_.joins_of(piece)) {
      const int other = join.other.piece;
      if (join.own.vertices.size() < 2 || join.own.at_crotch || laid_over_[piece] || laid_over_[other] ||
          pieces_.all[other].role.region != pieces_.all[piece].role.region)
        continue;
      if (other == piece ? !is_dart(join) : stacking(pieces_, piece, other) == 0) found.push_back(join);
    }
    return found;
  }

  /// The piece across the lowest seam on one side (+1 right, -1 left): the inseam rather than the crotch, the side seam
  /// rather than the shoulder. -1 if there is none.
  int next(int piece, int direction) const {
    const std::vector<JoinView> joins = beside(piece);
    const JoinView* best = nullptr;
    for (const JoinView& join : joins) {
      const auto is_upright_twin = [&](const JoinView& twin) {
        return twin.other.piece == join.other.piece && !pieces_.is_top_seam(twin);
      };
      if (pieces_.is_top_seam(join) && std::ranges::any_of(joins, is_upright_twin)) continue;
      if (side_of(join.own) != direction) continue;
      if (best == nullptr || pieces_.lowest(join.own) < pieces_.lowest(best->own)) best = &join;
    }
    return best == nullptr ? -1 : best->other.piece;
  }

 private:
  int side_of(const JoinSide& side) const {
    const double outward = normalized(pieces_.outward(side)).x;
    const double lean =
        std::abs(outward) > 0.75 ? outward : pieces_.middle(side).x - pieces_.all[side.piece].bounds().centre().x;
    return lean > 0 ? 1 : -1;
  }

  /// A dart's legs face each other; the sides of a tube lie a piece's width apart.
  bool is_dart(const JoinView& join) const {
    if (pieces_.closes_ring(join.own, join.other)) return false;
    const Vec2d apart = pieces_.middle(join.own) - pieces_.middle(join.other);
    return std::abs(apart.x) < 0.4 * pieces_.all[join.own.piece].bounds().size().x ||
           dot(pieces_.outward(join.own), apart) < -0.5 * norm(apart) * norm(pieces_.outward(join.own));
  }

  const MeshedPanels& pieces_;
  std::vector<bool> laid_over_;
};

Band ring_through(int start, const Neighbours& neighbours, std::vector<bool>& used) {
  Band band{{start}};
  used[start] = true;
  for (const int direction : {1, -1}) {
    for (int at = start; !band.closed;) {
      const int next = neighbours.next(at, direction);
      if (next < 0 || neighbours.next(next, -direction) != at) break;
      band.closed = next == start;
      if (used[next]) break;
      used[next] = true;
      band.ring.insert(direction > 0 ? band.ring.end() : band.ring.begin(), next);
      at = next;
    }
  }
  return band;
}

}  // namespace

bool is_godet(const MeshedPanels& pieces, int piece) {
  const std::vector<JoinView> joins = pieces.joins_of(piece);
  if (joins.size() < 2) return false;
  const int host = joins[0].other.piece;
  std::set<int> edges;
  Vec2d facing;
  double length = 0;
  for (const JoinView& join : joins) {
    if (join.other.piece != host || host == piece) return false;
    edges.insert(join.other.edge);
    facing += pieces.outward(join.other);
    length += norm(pieces.outward(join.other));
  }
  const auto sides = static_cast<int>(pieces.all[host].mesh.edge_vertices.size());
  const auto runs = std::ranges::count_if(edges, [&](int edge) { return !edges.contains((edge + 1) % sides); });
  return runs == 1 && norm(facing) < 0.7 * length && pieces.all[piece].area < pieces.all[host].area;
}

int stacking(const MeshedPanels& pieces, int piece, int other) {
  double upward = 0;
  double rest = 0;
  for (const JoinView& join : pieces.joins_of(piece)) {
    if (join.other.piece != other || other == piece) continue;
    const Vec2d own = normalized(pieces.outward(join.own));
    const Vec2d across = own - normalized(pieces.outward(join.other));
    const double length = norm(pieces.outward(join.own)) + norm(pieces.outward(join.other));
    upward += across.y * length;
    rest += std::max(std::abs(across.x), 0.8) * length;
  }
  return std::abs(upward) <= rest ? 0 : upward > 0 ? 1 : -1;
}

std::vector<Band> find_bands(const MeshedPanels& pieces) {
  const Neighbours neighbours(pieces);
  DisjointSets tiers(pieces.count());
  std::vector<int> by_size;
  for (int i = 0; i < pieces.count(); ++i) {
    for (const JoinView& join : neighbours.beside(i)) tiers.join(i, join.other.piece);
    if (!neighbours.is_laid_over(i)) by_size.push_back(i);
  }
  std::ranges::stable_sort(by_size, std::greater(), [&](int i) { return pieces.all[i].area; });

  std::vector<Band> bands;
  std::vector<bool> used(pieces.count());
  for (const int start : by_size) {
    if (used[start]) continue;
    Band band = ring_through(start, neighbours, used);
    band.region = pieces.all[start].role.region;
    const auto same_tier =
        std::ranges::find(bands, tiers.find(start), [&](const Band& b) { return tiers.find(b.ring[0]); });
    if (same_tier != bands.end()) {
      // Two closed rings that are sewn side by side are legs. Anything else beside a ring is laid over it.
      if (!band.closed || !same_tier->closed || same_tier->other_leg >= 0 || band.region != Region::trunk) continue;
      band.other_leg = static_cast<int>(same_tier - bands.begin());
      same_tier->other_leg = static_cast<int>(bands.size());
    }
    bands.push_back(std::move(band));
  }
  return bands;
}

}  // namespace toile::placement
