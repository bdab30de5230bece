#include "dressing/pattern/alter/redraw.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dressing/pattern/seams/cutout.hpp"

namespace toile::alter {
namespace {

Polyline warped_posts(const Piece& piece, const Cage& cage, const Warp& warp) {
  Polyline posts = cage.points;
  for (std::size_t i = 0; i < posts.size(); ++i)
    posts[i] += shift_of(piece, warp, cage.posts[i].edge, cage.posts[i].share);
  return posts;
}

/// The warp that moves each edge's ends and thirds as `shift` does.
template <class Shift>
Warp warp_like(const Piece& piece, const Shift& shift) {
  Warp warp;
  for (int e = 0; e < std::ssize(piece.edges); ++e) {
    const Vec2d start = shift(e, 0.0), end = shift(e, 1.0);
    const Vec2d first = shift(e, 1.0 / 3) - mix(start, end, 1.0 / 3),
                second = shift(e, 2.0 / 3) - mix(start, end, 2.0 / 3);
    warp.insert(warp.end(), {start, first * 3 - second * 1.5, second * 3 - first * 1.5});
  }
  return warp;
}

/// A facing lies along an edge of its host, and must go on doing so. Nothing for one that lies clear of them.
std::optional<Warp> facing_warp(const Design& design, const SeamPlan& plan, const PlannedPly& ply,
                                const std::vector<Warp>& warps) {
  constexpr double kAlongEdge = 0.004;
  const Cutout own(design, plan, ply.use, false), host(design, plan, ply.host.use, ply.host.second);
  const Piece &piece = design.pieces[own.use().piece], &under = design.pieces[host.use().piece];
  const Bounds<Vec2d> box = bounds_of(outline_of(own.edges));
  const Vec2d at = ply.at ? own.point(*ply.at, false) : Vec2d{box.centre().x, box.high.y};
  const Vec2d on = host.point(ply.on, ply.host.other_half);
  const double hand = host.runs_backwards(ply.host.other_half) ? -1 : 1;
  const auto laid = [&](Vec2d drawn) {
    const Vec2d offset = rotated(own.point({.drawn = drawn}, false) - at, ply.turn);
    return on + Vec2d{hand * offset.x, offset.y};
  };
  const auto lifted = [&](Vec2d point) {
    return own.as_drawn(at + rotated(Vec2d{hand * (point.x - on.x), point.y - on.y}, -ply.turn), false);
  };
  const Polyline rim = closed(outline_of(host.edges));
  if (std::ranges::none_of(piece.edges, [&](const PieceEdge& edge) {
        return nearest_on(rim, laid(point_on(edge, 0.5))).distance < kAlongEdge;
      }))
    return std::nullopt;
  const Cage cage(under);
  const Polyline posts = warped_posts(under, cage, warps[host.use().piece]);
  return warp_like(piece, [&](int edge, double share) {
    const Vec2d drawn = point_on(piece.edges[edge], share);
    const bool other_half = host.is_in_other_half(laid(drawn));
    return lifted(host.point({.drawn = cage.carried(host.as_drawn(laid(drawn), other_half), posts)}, other_half)) -
           drawn;
  });
}

/// The warp of a piece that is a near copy of `model`, in any place, turn or hand.
std::optional<Warp> lining_warp(const Piece& piece, const Piece& model, const Warp& warp) {
  constexpr double kNear = 0.03;
  const int count = static_cast<int>(piece.edges.size());
  for (int way = 0; way < 2 * count && std::ssize(model.edges) == count; ++way) {
    const bool mirrored = way >= count;
    const auto edge_of = [&](int edge) { return (mirrored ? way - edge : way + edge) % count; };
    const auto handed = [&](Vec2d point) { return Vec2d{mirrored ? -point.x : point.x, point.y}; };
    const auto middle = [&](const Piece& of, int edge) {
      return point_on(of.edges[edge], 0.5) - centroid_of(outline_of(of.edges));
    };
    Vec2d sum;
    for (int e = 0; e < count; ++e) {
      const Vec2d there = handed(middle(model, edge_of(e))), here = middle(piece, e);
      sum += {dot(there, here), cross(there, here)};
    }
    const double turn = std::atan2(sum.y, sum.x), near = lesser(kNear, 0.02 * length_of(outline_of(piece.edges)));
    bool is_alike = true;
    for (int e = 0; e < count; ++e)
      is_alike = is_alike && norm(rotated(handed(middle(model, edge_of(e))), turn) - middle(piece, e)) < near;
    if (!is_alike) continue;
    return warp_like(piece, [&](int edge, double share) {
      return rotated(handed(shift_of(model, warp, edge_of(edge), mirrored ? 1 - share : share)), turn);
    });
  }
  return std::nullopt;
}

PieceEdge warped_edge(const Piece& piece, const Warp& warp, int index) {
  constexpr double kLongestChord = 0.015;
  PieceEdge edge = piece.edges[index];
  const Polyline drawn = std::move(edge.points);
  const double length = length_of(drawn);
  const auto moved = [&](Vec2d point, double along) { return point + shift_of(piece, warp, index, along / length); };
  edge.points = {moved(drawn.front(), 0)};
  double along = 0;
  for (const auto& [a, b] : is_straight(piece.edges[index]) ? std::vector<Segment>{} : segments_of(drawn)) {
    const int parts = static_cast<int>(norm(b - a) / kLongestChord) + 1;
    for (int i = 1; i <= parts; ++i)
      edge.points.push_back(moved(mix(a, b, 1.0 * i / parts), along += norm(b - a) / parts));
  }
  if (edge.points.size() > 1) edge.points.pop_back();
  edge.points.push_back(moved(drawn.back(), length));
  return edge;
}

double moved_share(const Piece& piece, const Warp& warp, const PieceEdge& altered, int edge, double share) {
  const Vec2d point = point_on(piece.edges[edge], share) + shift_of(piece, warp, edge, share);
  return nearest_on(altered.points, point).along / length_of(altered.points);
}

/// Each point moves as the nearest of the sewing line does, which keeps the allowance.
Polyline moved_cut_line(const Piece& piece, const Warp& warp) {
  constexpr double kLongestChord = 0.02;
  Polyline line;
  for (const auto& [a, b] : segments_of(closed(piece.outer))) {
    const int parts = a == b ? 0 : static_cast<int>(norm(b - a) / kLongestChord) + 1;
    for (int i = 0; i < parts; ++i) {
      const Vec2d point = mix(a, b, 1.0 * i / parts);
      const auto edge = std::ranges::min_element(
          piece.edges, {}, [&](const PieceEdge& each) { return nearest_on(each.points, point).distance; });
      const double share = nearest_on(edge->points, point).along / length_of(edge->points);
      line.push_back(point + shift_of(piece, warp, static_cast<int>(edge - piece.edges.begin()), share));
    }
  }
  return line;
}

Piece warped_piece(const Piece& piece, const Warp& warp) {
  Piece altered = piece;
  for (int e = 0; e < std::ssize(piece.edges); ++e) {
    altered.edges[e] = warped_edge(piece, warp, e);
    for (Notch& notch : altered.edges[e].notches)
      notch.share = moved_share(piece, warp, altered.edges[e], e, notch.share);
  }
  const bool has_one_line = std::abs(std::abs(signed_area(piece.outer)) - signed_area(outline_of(piece.edges))) < 1e-7;
  altered.outer = has_one_line ? outline_of(altered.edges) : moved_cut_line(piece, warp);
  altered.has_sewing_line = piece.has_sewing_line || !has_one_line;
  const Cage cage(piece);
  const Polyline posts = warped_posts(piece, cage, warp);
  const auto carry = [&](Polyline& line) {
    for (Vec2d& point : line) point = cage.carried(point, posts);
  };
  carry(altered.drill_marks);
  for (auto* lines : {&altered.holes, &altered.internal_lines, &altered.guides}) std::ranges::for_each(*lines, carry);
  return altered;
}

}  // namespace

Redrawn redraw(const Design& design, const SeamPlan& plan, const std::string& seams, std::vector<Warp> warps) {
  const auto is_shell = [&](int piece) {
    return std::ranges::any_of(plan.uses, [&](const PieceUse& use) { return use.piece == piece && !use.is_ply; });
  };
  for (const PlannedPly& ply : plan.plies) {
    const int piece = plan.uses[ply.use].piece;
    if (!is_shell(piece)) warps[piece] = facing_warp(design, plan, ply, warps).value_or(warps[piece]);
  }
  Redrawn redrawn{design, seams};
  redrawn.design.sizes.clear();
  redrawn.design.size = redrawn.design.sample_size = "";
  for (int piece = 0; piece < std::ssize(design.pieces); ++piece) {
    bool follows = std::ranges::count(plan.uses, piece, &PieceUse::piece) > 0;
    for (int model = 0; !follows && model < std::ssize(design.pieces); ++model) {
      const auto warp =
          is_shell(model) ? lining_warp(design.pieces[piece], design.pieces[model], warps[model]) : std::nullopt;
      if (warp) std::tie(warps[piece], follows) = std::pair(*warp, true);
    }
    if (!follows) redrawn.unaltered.push_back(design.pieces[piece].name);
    redrawn.design.pieces[piece] = warped_piece(design.pieces[piece], warps[piece]);
  }
  for (auto place = plan.written_places.rbegin(); place != plan.written_places.rend(); ++place) {
    const auto& [word, piece, edge, share] = place->second;
    if (share == 0 || share == 1) continue;
    const PieceEdge& altered = redrawn.design.pieces[piece].edges[edge];
    const double moved = moved_share(design.pieces[piece], warps[piece], altered, edge, share);
    const double millimetres = 1000 * length_of(altered.points) * (word.starts_with('-') ? moved - 1 : moved);
    redrawn.seams.replace(place->first, word.size(),
                          word.ends_with("mm") ? fmt::format("{:.2f}mm", millimetres) : fmt::format("{:.5f}", moved));
  }
  return redrawn;
}

}  // namespace toile::alter
