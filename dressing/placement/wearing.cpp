#include "dressing/placement/wearing.hpp"

#include <algorithm>

namespace toile::placement {
namespace {

bool holds(const Band& band, int piece) { return std::ranges::count(band.ring, piece) > 0; }

template <class Test>
bool any_join(const MeshedPanels& pieces, const Band& band, const Test& test) {
  return std::ranges::any_of(band.ring, [&](int piece) { return std::ranges::any_of(pieces.joins_of(piece), test); });
}

bool lies_under(const MeshedPanels& pieces, const Band& band, const Band& upper) {
  return &band != &upper && any_join(pieces, band, [&](const JoinView& join) {
    return holds(upper, join.other.piece) && stacking(pieces, join.own.piece, join.other.piece) > 0;
  });
}

double height_of(const MeshedPanels& pieces, const Band& band) {
  double height = 0;
  for (const int piece : band.ring) height = std::max(height, pieces.all[piece].bounds().size().y);
  return height;
}

double width_of(const MeshedPanels& pieces, const Band& band) {
  double width = 0;
  for (const int piece : band.ring) width += pieces.all[piece].bounds().size().x;
  return width;
}

/// From the band's top down to the crotch of the legs that it is or carries; 0 if there are none.
double rise_of(const MeshedPanels& pieces, const std::vector<Band>& bands, int band, int depth = 0) {
  double shallowest = 1e9;
  for (const int piece : bands[band].ring) {
    for (const JoinView& join : pieces.joins_of(piece)) {
      if (!join.own.at_crotch && !pieces.all[join.other.piece].is_gusset) continue;
      const auto height = [&](int vertex) { return pieces.all[piece].mesh.points[vertex].y; };
      // A short piece starts lower down, or has a gusset to make up what it lacks.
      const double top = pieces.all[piece].bounds().high.y,
                   above_inset = height_of(pieces, bands[band]) - pieces.all[piece].bounds().size().y;
      shallowest =
          std::min(shallowest, top - height(std::ranges::max(join.own.vertices, {}, height)) + above_inset / 2);
    }
  }
  if (shallowest < 1e9) return shallowest;
  if (bands[band].other_leg >= 0) {
    double rise = 1e9;
    for (const int piece : bands[band].ring) {
      double own = 0;
      for (const JoinSide* side : crotch_of(pieces, bands, band)) {
        if (side->piece == piece) own = std::max(own, pieces.all[piece].bounds().high.y - pieces.lowest(*side));
      }
      if (own > 0) rise = std::min(rise, own);
    }
    return rise < 1e9 ? rise : 0;
  }
  for (int lower = 0; lower < std::ssize(bands) && depth < std::ssize(bands); ++lower) {
    if (!lies_under(pieces, bands[lower], bands[band])) continue;
    if (const double rise = rise_of(pieces, bands, lower, depth + 1); rise > 0)
      return rise + height_of(pieces, bands[band]);
  }
  return 0;
}

/// How far a strapless band rises above the top of its side seams.
double above_side_seam(const MeshedPanels& pieces, const Band& band) {
  double rise = 0;
  for (const int index : band.ring) {
    const MeshedPanel& piece = pieces.all[index];
    double seam_top = -1e9;
    for (const JoinView& join : pieces.joins_of(index)) {
      if (!holds(band, join.other.piece) || pieces.all[join.other.piece].role.facing == piece.role.facing) continue;
      for (const int vertex : join.own.vertices) seam_top = std::max(seam_top, piece.mesh.points[vertex].y);
    }
    if (seam_top > -1e9) rise = std::max(rise, piece.bounds().high.y - seam_top);
  }
  return rise;
}

/// How far below the piece's top its upper edge dips, where that edge is not sewn to another piece of the trunk.
double neckline_depth(const MeshedPanels& pieces, int index) {
  const MeshedPanel& piece = pieces.all[index];
  const std::vector<JoinView> joins = pieces.joins_of(index);
  double depth = 0;
  for (int edge = 0; edge < std::ssize(piece.mesh.edge_vertices); ++edge) {
    const JoinSide side{index, edge, piece.mesh.edge_vertices[edge]};
    const auto closes = [&](const JoinView& join) {
      const Region region = pieces.all[join.other.piece].role.region;
      return join.own.edge == edge && (region == Region::trunk || region == Region::arm);
    };
    // A neckline rises to the piece's highest point; an armhole stops at the lower end of the shoulder.
    const double top = piece.bounds().high.y;
    const bool reaches_top =
        std::ranges::any_of(side.vertices, [&](int vertex) { return piece.mesh.points[vertex].y > top - 0.005; });
    if (reaches_top && std::ranges::none_of(joins, closes)) depth = std::max(depth, top - pieces.lowest(side));
  }
  return depth;
}

}  // namespace

int top_band(const MeshedPanels& pieces, const std::vector<Band>& bands, const std::vector<bool>& done) {
  int best = -1;
  std::tuple<bool, bool, bool> best_rank;
  for (int i = 0; i < std::ssize(bands); ++i) {
    if (done[i] || bands[i].region != Region::trunk) continue;
    const bool uncovered = std::ranges::none_of(
        bands, [&](const Band& upper) { return upper.region == Region::trunk && lies_under(pieces, bands[i], upper); });
    const std::tuple rank{rests_on_shoulders(pieces, bands[i]), uncovered, bands[i].closed};
    if (best >= 0 && rank <= best_rank) continue;
    best = i;
    best_rank = rank;
  }
  return best;
}

void make_room(const MeshedPanels& pieces, DressingStance& stance) {
  constexpr double kGirthUnderArms = 1.7;
  double longest = 0;
  double both_sleeves = 0;
  stance.legs_apart =
      stance.legs_apart || std::ranges::any_of(pieces.joins, [](const Join& join) { return join.sides[0].at_crotch; });
  for (const Band& band : find_bands(pieces)) {
    stance.legs_apart = stance.legs_apart || band.other_leg >= 0;
    if (band.region == Region::trunk && band.other_leg < 0)
      stance.arms_raised = stance.arms_raised || width_of(pieces, band) > kGirthUnderArms;
    if (band.region != Region::arm) continue;
    longest = std::max(longest, height_of(pieces, band));
    both_sleeves += height_of(pieces, band);
  }
  stance.sleeve_length = std::max({stance.sleeve_length, longest, both_sleeves / 2});
}

bool rests_on_shoulders(const MeshedPanels& pieces, const Band& band) {
  if (band.other_leg >= 0 || pieces.all[band.ring[0]].named_below_waist) return false;
  if (pieces.all[band.ring[0]].is_cloak) return true;
  return any_join(pieces, band, [&](const JoinView& join) {
    const Region region = pieces.all[join.other.piece].role.region;
    // The radial seams of a circle skirt face up too, but they are far longer than a shoulder.
    return (pieces.is_top_seam(join) && region == Region::trunk && norm(pieces.outward(join.own)) < 0.3) ||
           region != Region::trunk;
  });
}

double wearing_height(const MeshedPanels& pieces, const std::vector<Band>& bands, int top, const Landmarks& landmarks) {
  const Band& band = bands[top];
  bool above_waist = false;
  bool below_waist = band.other_leg >= 0;
  for (const int piece : band.ring) {
    if (pieces.all[piece].role.height) return *pieces.all[piece].role.height;
    above_waist = above_waist || pieces.all[piece].named_above_waist;
    below_waist = below_waist || pieces.all[piece].named_below_waist;
  }
  if (rests_on_shoulders(pieces, band)) return landmarks.neck_base.y + 0.02;
  const auto carries = [&](const Band& lower) { return lies_under(pieces, lower, band); };
  const double bodice = landmarks.armpit.y - landmarks.waist.y;
  if (pieces.all[band.ring[0]].is_corset && height_of(pieces, band) < 1.5 * bodice)
    return landmarks.waist.y + 0.42 * height_of(pieces, band);
  if (!below_waist && (above_waist || (height_of(pieces, band) > 0.7 * bodice && std::ranges::any_of(bands, carries))))
    return landmarks.armpit.y - 0.025 + above_side_seam(pieces, band);
  const double rise = rise_of(pieces, bands, top);
  return rise > 0 ? std::min(landmarks.waist.y, landmarks.crotch.y + rise - 0.02) : landmarks.waist.y;
}

std::vector<const JoinSide*> crotch_of(const MeshedPanels& pieces, const std::vector<Band>& bands, int band) {
  std::vector<const JoinSide*> sides;
  if (bands[band].other_leg < 0) return sides;
  for (const int piece : bands[band].ring) {
    for (const JoinView& join : pieces.joins_of(piece)) {
      if (holds(bands[bands[band].other_leg], join.other.piece)) sides.push_back(&join.own);
    }
  }
  return sides;
}

std::vector<Facing> facings_of(const MeshedPanels& pieces, const std::vector<Band>& bands, int band) {
  const std::vector<int>& ring = bands[band].ring;
  std::vector<Facing> facings;
  std::vector<double> frontness;
  for (const int piece : ring) {
    facings.push_back(pieces.all[piece].role.facing);
    frontness.push_back(rests_on_shoulders(pieces, bands[band]) ? neckline_depth(pieces, piece)
                                                                : -pieces.all[piece].area);
  }
  if (std::ranges::count(facings, Facing::unknown) < std::ssize(ring)) return facings;
  // A left and a right front are alike, and between them they face forward.
  const auto [least, most] = std::ranges::minmax(frontness);
  for (std::size_t i = 0; i < ring.size(); ++i) {
    if (most - least < 1e-4 ? i == 0 : frontness[i] > most - 0.1 * (most - least)) facings[i] = Facing::front;
  }
  return facings;
}

}  // namespace toile::placement
