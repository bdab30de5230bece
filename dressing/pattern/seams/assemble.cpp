#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "dressing/pattern/seams/making_up.hpp"

namespace toile {
namespace {

/// Corners on the two sides of a seam that come this close are made to meet.
constexpr double kSnapMetres = 0.006;
constexpr double kEaseShare = 0.1, kMostEase = 0.15, kEaseLength = 0.008;
constexpr std::size_t kMostTacks = 5000;

struct SewnPair {
  SewnRange a, b;
  const PlannedSeam* seam;
};

/// The shares of the whole at which each range ends, after a leading 0.
std::vector<double> ends_of(const std::vector<SewnRange>& side, double& total) {
  std::vector<double> ends{0};
  for (const SewnRange& range : side) ends.push_back(ends.back() + range.length);
  total = ends.back();
  for (double& end : ends) end /= total;
  return ends;
}

class Assembler {
 public:
  Assembler(const Design& design, const SeamPlan& plan, bool fastened)
      : design_(design), plan_(plan), fastened_(fastened) {
    std::map<std::pair<int, bool>, std::map<int, double>> overlaps;
    for (const PlannedClosure& closure : plan.closures) {
      for (int side = 0; side < 2 && is_shut(closure); ++side) {
        for (const PlannedSpan& span : closure.seam.sides[side])
          overlaps[{span.copy.use, span.copy.second}][span.edge] = closure.overlaps[side];
      }
    }
    for (int use = 0; use < std::ssize(plan.uses); ++use) {
      first_cutout_.push_back(static_cast<int>(cutouts_.size()));
      for (const bool second : {false, true}) {
        if (!plan.uses[use].is_ply && (!second || plan.uses[use].pair))
          cutouts_.emplace_back(design, plan, use, second, overlaps[{use, second}]);
      }
    }
  }

  bool is_shut(const PlannedClosure& closure) const { return fastened_ || !closure.at_front; }

  void sew(const PlannedSeam& seam, std::vector<std::string>& warnings) {
    if (seam.on_top) return stitch_on(seam);
    const std::array<std::vector<SewnRange>, 2> sides = walk(seam);
    const std::vector<SewnRange>&a = sides[0], &b = sides[1];
    double a_length = 0, b_length = 0;
    const std::vector<double> a_ends = ends_of(a, a_length), b_ends = ends_of(b, b_length);
    if (!(a_length > 0 && b_length > 0))
      throw InputError(plan_.file, seam.place, "a side of the seam has no length", "name another edge");
    if (!seam.gathered && std::abs(a_length - b_length) >
                              kEaseLength + (seam.eased ? kMostEase : kEaseShare) * lesser(a_length, b_length)) {
      warnings.push_back(
          fmt::format("seam {} joins {:.0f} mm of {} to {:.0f} mm of {}, more than ease explains; check its edges, or "
                      "mark it \"gathered\"",
                      seam.number, 1000 * a_length, cutouts_[a[0].cutout].panel.name, 1000 * b_length,
                      cutouts_[b[0].cutout].panel.name));
    }
    if (!seam.rolled && !seam.crotch && is_upside_down(a, b)) {
      warnings.push_back(fmt::format(
          "seam {} joins the top of {} to the bottom of {}; check their `side` and `up_deg`, and the seam's edges",
          seam.number, cutouts_[a[0].cutout].panel.name, cutouts_[b[0].cutout].panel.name));
    }
    if (seam.eased) {
      for (const SewnRange& range : a_length > b_length ? a : b)
        ironings_.push_back(ironing_of(
            cutouts_, range, greater(lesser(a_length, b_length) / greater(a_length, b_length), 1 / (1 + kMostEase))));
    }
    // Ends that meet are given one share, and the ranges beside them take up the difference.
    std::vector<double> b_moved = b_ends;
    const std::vector<int> meets = meeting_stops(a_ends, b_ends, kSnapMetres / greater(a_length, b_length));
    for (std::size_t i = 0; i < meets.size(); ++i) {
      if (meets[i] >= 0) b_moved[meets[i]] = a_ends[i];
    }
    double from = 0;
    for (std::size_t i = 0, j = 0; i < a.size() && j < b.size();) {
      const double to = lesser(a_ends[i + 1], b_moved[j + 1]);
      if (to > from)
        joins_.push_back(
            {cut(a[i], a_ends[i], a_ends[i + 1], from, to), cut(b[j], b_moved[j], b_moved[j + 1], from, to), &seam});
      i += a_ends[i + 1] == to;
      j += b_moved[j + 1] == to;
      from = to;
    }
  }

  Pattern finish(const Path& file) {
    Pattern pattern{file};
    for (Cutout& cutout : cutouts_) {
      cutout.split();
      check_outline(cutout.panel, file);
      pattern.panels.push_back(cutout.panel);
    }
    for (const SewnPair& join : joins_) {
      if (join.seam->crotch) pattern.crotch_seams.push_back(static_cast<int>(pattern.seams.size()));
      if (join.seam->rolled) pattern.rolled_seams[static_cast<int>(pattern.seams.size())] = kRollAngle;
      pattern.seams.push_back({claim(join.a, *join.seam), claim(join.b, *join.seam), join.seam->right_wrong});
    }
    pattern.button_diameter = plan_.button_diameter;
    pattern.shoulder_pad = plan_.shoulder_pad;
    pattern.is_belted = plan_.is_belted;
    pattern.makeup.ironings = ironings_;
    std::vector<Button> tacks = stitched_on_;
    for (const auto& [top, under] : stitched_on_) {
      check_inside(pattern.panels[under.panel], under.at, "a row of stitches");
      const bool is_free = std::ranges::none_of(joins_, [&, panel = top.panel](const SewnPair& join) {
        return (join.a.cutout == panel) != (join.b.cutout == panel);
      });
      if (is_free && top.panel != under.panel) pattern.stitched_on.push_back(top.panel);
    }
    for (const auto& [copies, points, tied] : plan_.buttons) {
      std::array<PanelPoint, 2> ends;
      for (int i = 0; i < 2; ++i) {
        ends[i] = {cutout_of(copies[i]), cutouts_[cutout_of(copies[i])].point(points[i], copies[i].other_half)};
        check_inside(pattern.panels[ends[i].panel], ends[i].at, "a button");
      }
      if (fastened_) {
        (tied ? tacks : pattern.buttons).push_back({ends[0], ends[1]});
      } else if (!tied) {
        pattern.makeup.trims.push_back({Trim::button, ends[1].panel, {ends[1].at}, plan_.button_diameter});
      }
    }
    for (const auto& [copy, point, hang, radius] : plan_.eyelets) {
      const int panel = cutout_of(copy);
      const Vec2d eyelet = cutouts_[panel].point(point, copy.other_half);
      check_inside(pattern.panels[panel], eyelet, "an eyelet");
      pattern.makeup.drawstrings.push_back({panel, eyelet, hang, radius});
    }
    for (int panel = 0; panel < std::ssize(cutouts_); ++panel) add_backing_and_trims(cutouts_[panel], panel, pattern);
    for (int panel = 0; panel < std::ssize(cutouts_); ++panel) {
      for (const auto& [top, under] : cutouts_[panel].tacks) tacks.push_back({{panel, top}, {panel, under}});
    }
    std::ranges::copy(tacks, std::back_inserter(pattern.buttons));
    pattern.tacks = tacks.size();
    for (const PlannedClosure& closure : plan_.closures)
      add_closure(closure, walk(closure.seam), cutouts_, is_shut(closure), pattern);
    for (const PlannedPly& ply : plan_.plies)
      add_ply(design_, plan_, ply, cutouts_[cutout_of(ply.host)], cutout_of(ply.host), pattern);
    for (const Trim& trim : pattern.makeup.trims) {
      for (const Vec2d point : trim.points)
        check_inside(pattern.panels[trim.panel], point, trim.kind == Trim::button ? "a button" : "a row of stitches");
    }
    for (const Panel& panel : pattern.panels) {
      for (const Fold& fold : panel.folds) {
        for (const double share : {0., 0.5, 1.}) check_inside(panel, mix(fold.from, fold.to, share), "a fold");
      }
    }
    return pattern;
  }

 private:
  int cutout_of(const Copy& copy) const { return first_cutout_[copy.use] + copy.second; }

  /// A sheet has room for two sides in a seam, so a third ply is held by a row of tacks. Both sides run as written.
  void stitch_on(const PlannedSeam& seam) {
    constexpr double kPitch = 0.015;
    constexpr int kSamples = 64;
    std::array<std::vector<PanelPoint>, 2> rows;
    for (const int side : {0, 1}) {
      double next = 0;
      for (const PlannedSpan& span : seam.sides[side]) {
        const Piece& piece = design_.pieces[plan_.uses[span.copy.use].piece];
        const Polyline& line = span.line < 0 ? piece.edges[span.edge].points : piece.internal_lines[span.line];
        const double length = length_of(line), own = length * std::abs(span.to - span.from);
        for (; next <= own; next += kPitch / kSamples) {
          const Vec2d drawn = point_at(line, length * mix(span.from, span.to, own > 0 ? next / own : 0));
          rows[side].push_back(
              {cutout_of(span.copy), cutouts_[cutout_of(span.copy)].point({.drawn = drawn}, span.copy.other_half)});
        }
        next -= own;
      }
    }
    const std::size_t gaps = lesser(rows[0].size(), rows[1].size()) / kSamples + 1;
    if (rows[0].empty() || rows[1].empty() || stitched_on_.size() > kMostTacks)
      throw InputError(plan_.file, seam.place, "a side of the seam has no length, or too much is stitched on",
                       "name another line");
    for (std::size_t i = 0; i <= gaps; ++i)
      stitched_on_.push_back({rows[0][(rows[0].size() - 1) * i / gaps], rows[1][(rows[1].size() - 1) * i / gaps]});
  }

  /// Whether one side rises steeply while the other falls, on pieces that the seam file has stood upright and named.
  /// A wrong `side` does that, and twists the garment twice, which no count of its holes can show.
  bool is_upside_down(const std::vector<SewnRange>& a, const std::vector<SewnRange>& b) const {
    constexpr double kSteep = 0.6;
    const auto slope = [&](const std::vector<SewnRange>& side) {
      double rise = 0, length = 0;
      for (const auto& [cutout, edge, from, to, own_length] : side) {
        const Panel& panel = cutouts_[cutout].panel;
        const Polyline& line = cutouts_[cutout].edges[edge].points;
        if (panel.placement || panel.label.empty()) return 0.0;
        rise += point_at(line, to * length_of(line)).y - point_at(line, from * length_of(line)).y;
        length += own_length;
      }
      return std::abs(rise) > kSteep * length ? rise : 0;
    };
    return slope(a) * slope(b) < 0;
  }

  void check_inside(const Panel& panel, Vec2d point, const std::string& what) const {
    const Polyline outline = outline_of(panel);
    if (encloses(outline, point) || nearest_on(closed(outline), point).distance < 0.001) return;
    throw InputError(plan_.file, fmt::format("piece \"{}\"", panel.name), what + " lies outside it", "move it inside");
  }

  /// Both sides from the same end, with `from` and `to` in that order.
  std::array<std::vector<SewnRange>, 2> walk(const PlannedSeam& seam) const {
    const PlannedSpan& lead = seam.sides[0][0];
    const bool forwards = (lead.from < lead.to) != cutouts_[cutout_of(lead.copy)].runs_backwards(lead.copy.other_half);
    return {walk(seam.sides[0], forwards), walk(seam.sides[1], forwards == seam.right_wrong)};
  }

  std::vector<SewnRange> walk(const std::vector<PlannedSpan>& spans, bool forwards) const {
    std::vector<SewnRange> side;
    for (const PlannedSpan& span : spans) {
      const Cutout& cutout = cutouts_[cutout_of(span.copy)];
      const int edge = cutout.index_of(span.edge, span.copy.other_half);
      const bool backwards = cutout.runs_backwards(span.copy.other_half),
                 as_written = ((span.from < span.to) != backwards) == forwards;
      for (const auto& [from, to] :
           cutout.showing(span.edge, as_written ? span.from : span.to, as_written ? span.to : span.from)) {
        side.push_back({cutout_of(span.copy), edge, backwards ? 1 - from : from, backwards ? 1 - to : to,
                        std::abs(to - from) * length_of(cutout.edges[edge].points)});
      }
    }
    return side;
  }

  /// The part from `from` to `to` of a range that fills the seam from `start` to `end`.
  SewnRange cut(const SewnRange& whole, double start, double end, double from, double to) {
    const auto share = [&](double at) { return mix(whole.from, whole.to, (at - start) / (end - start)); };
    const SewnRange part{whole.cutout, whole.edge, lesser(share(from), share(to)), greater(share(from), share(to))};
    std::vector<double>& stops = cutouts_[part.cutout].stops[part.edge];
    stops.insert(stops.end(), {part.from, part.to});
    return part;
  }

  EdgeRef claim(const SewnRange& part, const PlannedSeam& seam) {
    const Cutout& cutout = cutouts_[part.cutout];
    const std::vector<double>& stops = cutout.stops[part.edge];
    const auto stop_at = [&](double share) {
      return static_cast<int>(std::ranges::lower_bound(stops, share - kSameShare) - stops.begin());
    };
    const EdgeRef edge{part.cutout, cutout.first_part[part.edge] + stop_at(part.from)};
    if (stop_at(part.to) != stop_at(part.from) + 1 || !claimed_.insert({edge.panel, edge.edge}).second) {
      throw InputError(
          plan_.file, seam.place,
          fmt::format("edge {} of \"{}\" is sewn twice", cutout.edges[part.edge].number, cutout.panel.name),
          "remove one of the seams, or give each its own part of the edge with @");
    }
    return edge;
  }

  const Design& design_;
  const SeamPlan& plan_;
  bool fastened_;
  std::vector<Cutout> cutouts_;
  std::vector<int> first_cutout_;
  std::vector<SewnPair> joins_;
  std::vector<Button> stitched_on_;
  std::vector<Ironing> ironings_;
  std::set<std::pair<int, int>> claimed_;
};

}  // namespace

std::vector<int> meeting_stops(const std::vector<double>& a, const std::vector<double>& b, double tolerance) {
  const auto nearest = [](const std::vector<double>& stops, double share) {
    const int above = static_cast<int>(std::lower_bound(stops.begin() + 1, stops.end() - 1, share) - stops.begin());
    return share - stops[above - 1] <= stops[above] - share ? above - 1 : above;
  };
  std::vector<int> meets(a.size(), -1);
  for (int i = 0; i < static_cast<int>(a.size()); ++i) {
    const int j = nearest(b, a[i]);
    if (nearest(a, b[j]) == i && std::abs(a[i] - b[j]) <= tolerance) meets[i] = j;
  }
  return meets;
}

Pattern assemble(const Design& design, const SeamPlan& plan, std::vector<std::string>& warnings, bool fastened) {
  Assembler assembler(design, plan, fastened);
  for (const PlannedSeam& seam : plan.seams) assembler.sew(seam, warnings);
  for (const PlannedClosure& closure : plan.closures) {
    if (assembler.is_shut(closure)) assembler.sew(closure.seam, warnings);
  }
  return assembler.finish(design.file);
}

}  // namespace toile
