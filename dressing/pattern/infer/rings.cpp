// A beam search along matching sides. A symmetric ring is searched from its centre front to its centre back, and
// mirrored.
#include "dressing/pattern/infer/rings.hpp"

#include <algorithm>
#include <set>
#include <unordered_map>

#include "core/parallel.hpp"
#include "dressing/pattern/infer/sheets.hpp"

namespace toile::infer {
namespace {

constexpr double kLeastSeam = -4, kLeastPath = -5, kLeastRing = -6, kMostTilt = 5;
constexpr std::size_t kBeam = 60, kBeamPerSet = 10, kRingsPerStart = 60, kMostExits = 10, kMostMembers = 20,
                      kMostMatches = 80, kRingsPerSet = 150, kRingsPerCut = 1000;

/// A sheet, entered by one of its sides and left by another.
struct Member {
  int sheet = 0, left = 0, right = 0;
};

struct Path {
  std::vector<Member> members;
  CutSet cuts;
  double score = 0;
  bool is_mirrored = false;
};

long rounded(double score) { return std::lround(1000 * score); }

/// A sleeve, a band or a collar is not sewn side by side with a piece that is named as something else.
bool may_meet(const Words& a, const Words& b) {
  const auto is_named = [](const Words& words) {
    return words.has_any({Word::front, Word::back, Word::body, Word::leg, Word::skirt, Word::sleeve, Word::cuff,
                          Word::waistband, Word::collar, Word::hood});
  };
  const auto agree = [&](Word word) { return a.has(word) == b.has(word); };
  return !is_named(a) || !is_named(b) ||
         std::ranges::all_of(std::array{Word::sleeve, Word::cuff, Word::waistband, Word::collar, Word::hood}, agree);
}

class RingFinder {
 public:
  explicit RingFinder(const Cutting& cutting)
      : cutting_(cutting), sheets_(sheets_of(cutting)), matches_(sheets_.size()), exits_(sheets_.size()) {
    parallel_for(static_cast<int>(sheets_.size()), 1, [&](int sheet) {
      for (const Side& side : sheets_[sheet].sides) matches_[sheet].push_back(matches_of(sheets_[sheet], side));
      exits_[sheet].resize(matches_[sheet].size());
      for (int left = 0; left < std::ssize(exits_[sheet]); ++left) exits_[sheet][left] = exits_of(sheet, left);
    });
  }

  std::vector<Ring> rings() const {
    std::vector<std::vector<Path>> by_start(sheets_.size());
    parallel_for(static_cast<int>(sheets_.size()), 1, [&](int sheet) {
      for (int side = 0; side < std::ssize(sheets_[sheet].sides); ++side) {
        for (const bool is_mirrored : {false, true}) {
          if (is_mirrored ? centre_score(sheet, side) <= kNever : sheets_[sheet].is_half) continue;
          std::ranges::move(search({sheet, side}, is_mirrored), std::back_inserter(by_start[sheet]));
        }
      }
    });
    std::vector<Path> paths;
    for (std::vector<Path>& found : by_start) std::ranges::move(found, std::back_inserter(paths));
    std::ranges::stable_sort(paths, std::greater(),
                             [&](const Path& path) { return rounded(path.score + mirror_score(path, -2)); });
    // Large rings score more than small ones, and must not crowd them out.
    std::vector<Ring> rings;
    std::unordered_map<CutSet, std::size_t> per_set;
    std::vector<std::vector<std::size_t>> per_size(CutSet().size() + 1, std::vector<std::size_t>(cutting_.cuts.size()));
    for (const Path& path : paths) {
      std::vector<std::size_t>& per_cut = per_size[path.cuts.count()];
      const auto has_room = [&](const Member& member) {
        return per_cut[sheets_[member.sheet].laid[0].cut] *
                   greater<std::size_t>(path.members.size() * path.members.size() / 4, 4) <
               kRingsPerCut;
      };
      if (std::ranges::none_of(path.members, has_room) || per_set[path.cuts] >= kRingsPerSet) continue;
      Ring ring = ring_of(path);
      if (ring.score < kLeastRing || ring.score < path.score - kMostTilt) continue;
      for (const Member& member : path.members) ++per_cut[sheets_[member.sheet].laid[0].cut];
      ++per_set[path.cuts];
      rings.push_back(std::move(ring));
    }
    std::ranges::stable_sort(rings, std::greater(), [](const Ring& ring) { return rounded(ring.score); });
    return rings;
  }

 private:
  struct Match {
    int sheet, side;
    double score;
  };

  const Side& side(int sheet, int index) const { return sheets_[sheet].sides[index]; }

  /// Hems and waists mostly run on smoothly across a seam, so that counts at the end where it counts for more.
  static double ends_score(const Side& a, const Side& b) {
    return 0.3 *
           greater(passing_score(merged(a.border[0].stop, b.after)), passing_score(merged(b.border[0].stop, a.after)));
  }

  /// The ends of a band overlap and are buttoned, so one may be pointed where the other is square.
  bool are_ends_of_band(const Side& a, const Side& b, const Sheet& sheet) const {
    const int cut = a.border[0].place.cut;
    const auto is_end = [&](const Side& side) {
      return side.border[0].place.cut == cut && side.length < 0.1 &&
             std::abs(side.bend + side.border[0].stop.turn + side.after.turn - kPi) < radians(10);
    };
    return !cutting_.whole_edges && sheet.laid.size() == 1 && !sheet.is_half &&
           cutting_.words(cut).has_any({Word::cuff, Word::waistband}) && is_end(a) && is_end(b);
  }

  std::vector<Match> matches_of(const Sheet& home, const Side& own) const {
    std::vector<Match> matches;
    for (int sheet = 0; sheet < std::ssize(sheets_); ++sheet) {
      const auto suits = [&](const Sheet::Laid& here) {
        return std::ranges::all_of(sheets_[sheet].laid, [&](const Sheet::Laid& there) {
          return may_meet(cutting_.words(here.cut), cutting_.words(there.cut));
        });
      };
      const bool is_apart = sheets_[sheet].laid.size() + home.laid.size() > 2 &&
                            (sheets_[sheet].cuts & home.cuts).any() && &sheets_[sheet] != &home;
      if (!std::ranges::all_of(home.laid, suits) || is_apart) continue;
      for (int index = 0; index < std::ssize(sheets_[sheet].sides); ++index) {
        const Side& other = side(sheet, index);
        double score = seam_score(cutting_, own, other) + own.score + other.score;
        if (cutting_.cuts[own.border[0].place.cut].hand != cutting_.cuts[other.border[0].place.cut].hand)
          score += ends_score(own, other);
        if (are_ends_of_band(own, other, sheets_[sheet])) score = greater(score, 0.0);
        if (score > kLeastSeam) matches.push_back({sheet, index, score});
      }
    }
    // A length that many shapes have says less about which of them is meant.
    const auto shape_of = [&](const Match& match) {
      return cutting_.cuts[side(match.sheet, match.side).border[0].place.cut].shape;
    };
    const auto is_rival = [&](const Match& match) {
      return shape_of(match) != cutting_.cuts[own.border[0].place.cut].shape &&
             std::abs(side(match.sheet, match.side).length - own.length) < 0.001;
    };
    std::set<int> rivals;
    for (const Match& match : matches) {
      if (is_rival(match)) rivals.insert(shape_of(match));
    }
    for (Match& match : matches) match.score -= is_rival(match) ? std::log(static_cast<double>(rivals.size())) : 0;
    std::ranges::stable_sort(matches, std::greater(), [](const Match& match) { return rounded(match.score); });
    matches.resize(lesser(matches.size(), kMostMatches));
    return matches;
  }

  /// A row of drill marks beside an edge is the buttons of an opening.
  double button_score(const Side& side) const {
    const Place& place = side.border[0].place;
    const Piece& piece = cutting_.piece(place.cut);
    const Polyline& edge = piece.edges[place.edge].points;
    Bounds<double> row{};
    for (const Vec2d mark : piece.drill_marks) {
      if (const Nearest foot = nearest_on(edge, mark); foot.distance < 0.04) row.add(foot.along);
    }
    return row.high > row.low + 0.05 ? 5 : 0;
  }

  /// That a side lies on the middle of the body, as a fold or a seam to its own mirror image.
  double centre_score(int sheet, int index) const {
    const Side& own = side(sheet, index);
    const auto is_axis = [](const Stretch& stretch) { return stretch.place.edge == kAxis; };
    const auto axes = std::ranges::count_if(own.border, is_axis);
    if (sheets_[sheet].image < 0 || axes != std::ranges::count_if(sheets_[sheet].border, is_axis)) return kNever;
    const double given = axes > 0 || cutting_.given.seams.empty() ? 0 : given_score(cutting_, own.border, own.border);
    return (axes > 0 ? 2 + 0.7 * own.score : 0.7 + own.score + centre_seam_score(own) + button_score(own)) +
           0.5 * ends_score(own, own) + given;
  }

  /// Upright seams mostly follow the grain. A band is cut either way.
  double grain_score(const Sheet& sheet, const Side& side) const {
    const Sheet::Laid& main = sheet.laid[0];
    const std::optional<Vec2d> grain = cutting_.cuts[main.cut].grain;
    const double width = cutting_.cuts[main.cut].area / side.length;
    if (!grain || (width > 3 * side.length && !cutting_.words(main.cut).has_any({Word::front, Word::back}))) return 0;
    const double along =
        std::abs(dot(normalized(chord_of(side.border)), Vec2d{main.is_mirrored ? -grain->x : grain->x, grain->y}));
    return -2 * clamped((0.85 - along) / 0.4, 0.0, 1.0);
  }

  /// That the sheet stands between these two sides.
  double member_score(const Member& member) const {
    const Sheet& sheet = sheets_[member.sheet];
    const Side &left = side(member.sheet, member.left), &right = side(member.sheet, member.right);
    if (overlap(sheet.border, left.run, right.run)) return kNever;
    const Run top = between(sheet.border, right.run, left.run), bottom = between(sheet.border, left.run, right.run);
    if (top.count == 0 || bottom.count == 0) return kNever;
    // Sides that are long beside the cloth between them run the same way.
    double width = 0;
    for (int i = bottom.first; i < bottom.end(); ++i) width += at(sheet.border, i).length;
    const double flare = std::abs(turn_between(-chord_of(left.border), chord_of(right.border)));
    // A hem is smooth, but for the corner of an inseam.
    double hem = 0, sharpest = 0;
    for (int i = bottom.first + 1; i < bottom.end(); ++i) {
      hem += passing_score(at(sheet.border, i).stop);
      sharpest = lesser(sharpest, at(sheet.border, i).stop.turn > 0 ? passing_score(at(sheet.border, i).stop) : 0);
    }
    const double slant =
        width < 1.5 * greater(left.length, right.length) ? -square(greater(0.0, flare - radians(45)) / radians(35)) : 0;
    const bool is_gore = std::abs(left.length / right.length - 1) < 0.01 && left.run.count == right.run.count;
    return sheet.score + (is_gore ? 0 : slant) + grain_score(sheet, left) + grain_score(sheet, right) +
           0.4 * (hem - sharpest) - 0.5 * square(greater(0.0, left.bend)) - 0.5 * square(greater(0.0, right.bend));
  }

  /// The sides by which a sheet may be left, each with the score of standing between the two.
  std::vector<Match> exits_of(int sheet, int left) const {
    std::vector<Match> exits;
    for (int right = 0; right < std::ssize(sheets_[sheet].sides); ++right) {
      const double score = member_score({sheet, left, right});
      const bool leads_on = !matches_[sheet][right].empty() || centre_score(sheet, right) > kNever;
      if (leads_on && score + side(sheet, right).score > kLeastPath) exits.push_back({sheet, right, score});
    }
    std::ranges::stable_sort(exits, std::greater(),
                             [&](const Match& exit) { return rounded(exit.score + side(sheet, exit.side).score); });
    exits.resize(lesser(exits.size(), kMostExits));
    return exits;
  }

  /// The cuts that a sheet takes up in a ring that will be mirrored.
  CutSet cuts_with_image(int sheet) const { return sheets_[sheet].cuts | sheets_[sheets_[sheet].image].cuts; }

  bool may_follow(const Path& path, int sheet) const {
    const Sheet& next = sheets_[sheet];
    if (path.is_mirrored) return next.image >= 0 && (path.cuts & cuts_with_image(sheet)).none();
    // Of gores, any will do for the next.
    const int hand = cutting_.cuts[next.laid[0].cut].hand, first = sheets_[path.members[0].sheet].laid[0].cut;
    for (int cut = first; cut < next.laid[0].cut && cutting_.cuts[first].hand == hand; ++cut) {
      if (!path.cuts[cut] && cutting_.cuts[cut].hand == hand) return false;
    }
    // A ring that is not mirrored is found from its first sheet, and has only one of each pair.
    return !next.is_half && sheet > path.members[0].sheet &&
           (path.cuts & (next.image < 0 ? next.cuts : cuts_with_image(sheet))).none();
  }

  void enter(const Path& path, const Match& match, std::vector<Path>& next) const {
    const double weight = path.is_mirrored ? 2 : 1;
    for (const auto& [sheet, right, through] : exits_[match.sheet][match.side]) {
      const Member member{sheet, match.side, right};
      const double score = path.score + (path.members.empty() ? 0 : weight * match.score) + weight * through;
      if (score + weight * side(match.sheet, right).score < kLeastPath * weight) continue;
      Path& longer = next.emplace_back(path);
      longer.members.push_back(member);
      longer.cuts |= path.is_mirrored ? cuts_with_image(match.sheet) : sheets_[match.sheet].cuts;
      longer.score = score;
    }
  }

  /// Whether its shapes come in the same order both ways round, or it has no pair of them to tell by.
  bool is_symmetric(const Path& path) const {
    std::vector<int> shapes;
    for (const Member& member : path.members) shapes.push_back(cutting_.cuts[sheets_[member.sheet].laid[0].cut].shape);
    std::vector<int> backwards(shapes.rbegin(), shapes.rend());
    for (std::size_t turn = 0; turn < shapes.size(); ++turn) {
      if (backwards == shapes) return true;
      std::rotate(backwards.begin(), backwards.begin() + 1, backwards.end());
    }
    return shapes.size() <= 4 && std::set(shapes.begin(), shapes.end()).size() == shapes.size();
  }

  void close(const Path& path, std::vector<Path>& closed) const {
    const Member &first = path.members.front(), &last = path.members.back();
    double score = path.is_mirrored ? centre_score(last.sheet, last.right) : kNever;
    for (const Match& match : matches_[last.sheet][last.right]) {
      if (!path.is_mirrored && match.sheet == first.sheet && match.side == first.left) score = match.score;
    }
    if (path.score + score < kLeastRing) return;
    // Three or more cuts of which some lack their images are no sleeve, and no trunk.
    if (cutting_.whole_edges && path.members.size() > 2 && mirror_score(path, -100) < -200) return;
    closed.push_back(path);
    closed.back().score += score + (path.is_mirrored || path.members.size() < 3 || is_symmetric(path) ? 0 : -4);
  }

  /// A ring round the trunk holds the mirror image of each of its cuts. `lacking` counts for each that it does not.
  double mirror_score(const Path& path, double lacking) const {
    double score = 0;
    for (const Member& member : path.members) {
      const int mirror = cutting_.cuts[sheets_[member.sheet].laid[0].cut].mirror;
      const auto is_mirror = [&](const Member& other) {
        return cutting_.cuts[sheets_[other.sheet].laid[0].cut].hand == mirror;
      };
      if (mirror >= 0 && !path.is_mirrored) score += std::ranges::any_of(path.members, is_mirror) ? 2 : lacking;
    }
    return score;
  }

  /// What the path's last side promises.
  double outlook(const Path& path) const {
    const Member& last = path.members.back();
    const std::vector<Match>& matches = matches_[last.sheet][last.right];
    const double onward = matches.empty() ? kNever : matches[0].score;
    return path.score + mirror_score(path, 0) +
           (path.is_mirrored ? greater(2 * onward, centre_score(last.sheet, last.right)) : onward);
  }

  std::vector<Path> search(const Member& start, bool is_mirrored) const {
    std::vector<Path> paths, closed;
    enter({.score = is_mirrored ? centre_score(start.sheet, start.left) : 0, .is_mirrored = is_mirrored},
          {start.sheet, start.left, 0}, paths);
    while (!paths.empty()) {
      std::vector<Path> level;
      for (const Path& path : paths) close(path, level);
      std::ranges::stable_sort(level, std::greater(),
                               [&](const Path& path) { return rounded(path.score + mirror_score(path, -2)); });
      level.resize(lesser(level.size(), kRingsPerStart));
      std::ranges::move(level, std::back_inserter(closed));
      std::vector<std::pair<long, std::size_t>> order;
      for (std::size_t i = 0; i < paths.size(); ++i) order.emplace_back(-rounded(outlook(paths[i])), i);
      std::ranges::sort(order);
      std::vector<Path> next;
      std::unordered_map<CutSet, std::size_t> per_set;
      std::size_t taken = 0;
      for (const auto& [rank, index] : order) {
        const Path& path = paths[index];
        const Member& last = path.members.back();
        if (taken >= kBeam || path.members.size() >= kMostMembers) break;
        if (++per_set[path.cuts] > kBeamPerSet) continue;
        ++taken;
        for (const Match& match : matches_[last.sheet][last.right]) {
          if (may_follow(path, match.sheet)) enter(path, match, next);
        }
      }
      paths = std::move(next);
    }
    return closed;
  }

  /// A member with its runs, which is how a mirror image can be told.
  struct Standing {
    int sheet;
    Run left, right;
  };

  std::vector<Standing> standings_of(const Path& path) const {
    std::vector<Standing> all;
    for (const auto& [sheet, left, right] : path.members)
      all.push_back({sheet, side(sheet, left).run, side(sheet, right).run});
    for (std::size_t i = all.size(); path.is_mirrored && i-- > 0;) {
      const auto [sheet, left, right] = all[i];
      const int count = static_cast<int>(sheets_[sheet].border.size());
      const auto image = [&](Run run) { return Run{(2 * count - run.end()) % count, run.count}; };
      all.push_back({sheets_[sheet].image, image(right), image(left)});
    }
    return all;
  }

  Vec2d up_of(const Standing& standing) const {
    const Border& border = sheets_[standing.sheet].border;
    Border left = part(border, standing.left), right = part(border, standing.right);
    // What is sewn on to the main cut may lie at any angle to it.
    const auto is_added = [&](const Stretch& stretch) {
      return stretch.place.cut != sheets_[standing.sheet].laid[0].cut;
    };
    for (Border* side : {&left, &right}) {
      if (!std::ranges::all_of(*side, is_added)) std::erase_if(*side, is_added);
    }
    for (const Border* side : {&left, &right}) {
      const auto axis = std::ranges::find(*side, kAxis, [](const Stretch& stretch) { return stretch.place.edge; });
      if (axis != side->end()) return normalized(axis->end - axis->start) * (side == &left ? -1.0 : 1.0);
    }
    Vec2d up = normalized(chord_of(right) - chord_of(left));
    // Past a half circle, the sides of a flounce point away from its top.
    const Border top = part(border, between(border, standing.right, standing.left));
    const Border bottom = part(border, between(border, standing.left, standing.right));
    double top_bend = 0, bend = 0;
    for (const Stretch& stretch : top) top_bend -= stretch.bend;
    for (const Stretch& stretch : bottom) bend += stretch.bend;
    // A hem may dip, but a waist is a true arc.
    if (std::abs(top_bend) > radians(150) && length_of(top) < length_of(bottom)) bend = top_bend;
    if (std::abs(bend) > radians(150)) up = rotated(normalized(chord_of(right)), -bend / 2);
    const Sheet::Laid& main = sheets_[standing.sheet].laid[0];
    if (const std::optional<Vec2d> grain = cutting_.cuts[main.cut].grain) {
      const Vec2d laid = rotated(Vec2d{main.is_mirrored ? -grain->x : grain->x, grain->y}, main.turn);
      if (std::abs(dot(laid, up)) > std::cos(radians(15))) up = dot(laid, up) > 0 ? laid : -laid;
    }
    return up;
  }

  static void spread_round(Border& border, double from, double to) {
    const double length = length_of(border);
    double along = 0;
    for (Stretch& stretch : border) {
      stretch.round = mix(from, to, along / length);
      stretch.round_end = mix(from, to, (along += stretch.length) / length);
    }
  }

  Ring ring_of(const Path& path) const {
    const std::vector<Standing> standings = standings_of(path);
    Ring ring{.cuts = path.cuts,
              .score = path.score,
              .members = static_cast<int>(standings.size()),
              .is_mirrored = path.is_mirrored};
    std::vector<Border> upright, tops, bottoms;
    std::vector<double> rounds{0};
    for (const Standing& standing : standings) {
      const Vec2d up = up_of(standing);
      Border border = sheets_[standing.sheet].border;
      for (Stretch& stretch : border) {
        for (Vec2d* point : {&stretch.start, &stretch.end}) *point = {cross(*point, up), dot(*point, up)};
      }
      Vec2d shift = -at(border, standing.left.first).start;
      if (!upright.empty()) shift += at(upright.back(), standings[upright.size() - 1].right.end()).start;
      for (Stretch& stretch : border) {
        stretch.start += shift;
        stretch.end += shift;
      }
      tops.push_back(part(border, between(border, standing.right, standing.left)));
      bottoms.push_back(part(border, between(border, standing.left, standing.right)));
      rounds.push_back(rounds.back() + lesser(length_of(tops.back()), length_of(bottoms.back())));
      upright.push_back(std::move(border));
      const double flare = std::log(length_of(bottoms.back()) / length_of(tops.back()));
      ring.flare = {lesser(ring.flare[0], flare), greater(ring.flare[1], flare)};
    }
    for (double& round : rounds) round /= rounds.back();
    const std::size_t count = standings.size();
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t before = (i + count - 1) % count, after = (i + 1) % count;
      spread_round(tops[i], rounds[i + 1], rounds[i]);
      spread_round(bottoms[i], rounds[i], rounds[i + 1]);
      tops[i][0].stop = merged(tops[i][0].stop, at(upright[after], standings[after].left.first).stop);
      append(ring.bottom, bottoms[i],
             merged(bottoms[i][0].stop, at(upright[before], standings[before].right.first).stop));
      Join join{{part(upright[i], standings[i].right), part(upright[after], standings[after].left)}};
      ring.height += length_of(join.sides[0]) / static_cast<double>(count);
      for (Border& side : join.sides) {
        std::erase_if(side, [](const Stretch& stretch) { return stretch.place.edge == kAxis; });
        spread_round(side, rounds[i + 1], rounds[i + 1]);
      }
      if (!join.sides[0].empty()) ring.joins.push_back(std::move(join));
      add_stances(standings[i], (rounds[i] + rounds[i + 1]) / 2, ring);
    }
    for (std::size_t i = count; i-- > 0;) append(ring.top, tops[i], tops[i][0].stop);
    // Going once round must come back to the same level.
    const double rise = at(upright.back(), standings.back().right.end()).start.y;
    ring.score -= square(rise / (0.03 + 0.1 * ring.height));
    return ring;
  }

  void add_stances(const Standing& standing, double round, Ring& ring) const {
    const Sheet& sheet = sheets_[standing.sheet];
    for (Join join : sheet.joins) {
      for (Border& side : join.sides) spread_round(side, -1, -1);
      ring.joins.push_back(std::move(join));
    }
    for (const auto& [index, turn, is_mirrored, is_half] : sheet.laid) {
      const Cut& cut = cutting_.cuts[index];
      const auto is_own = [index = index](const Stretch& stretch) {
        return stretch.place.cut == index && stretch.place.edge != kAxis;
      };
      const auto own = std::ranges::find_if(sheet.border, is_own);
      Vec2d up = rotated(up_of(standing), -turn);
      if (is_mirrored) up.x = -up.x;
      // The image of a half is drawn across the sheet's own axis, which need not be the cut's.
      if (is_half && is_mirrored)
        up = reflected(up, {Vec2d{}, at(cut.border, *cut.axis + static_cast<int>(cut.border.size()) / 2).start -
                                         cut.border[*cut.axis].start});
      ring.stances.push_back({index, up, round, own != sheet.border.end() && own->place.other_half});
      const double area = is_half ? cut.area / 2 : cut.area;
      ring.area += area;
      if (cut.grain && std::abs(dot(*cut.grain, up)) < 0.5 &&
          !cutting_.words(index).has_any({Word::yoke, Word::gusset}))
        ring.against_grain += is_half ? 0.5 : 1;
    }
  }

  const Cutting& cutting_;
  std::vector<Sheet> sheets_;
  std::vector<std::vector<std::vector<Match>>> matches_, exits_;  ///< by sheet and side, the best first
};

}  // namespace

std::vector<Ring> find_rings(const Cutting& cutting) { return RingFinder(cutting).rings(); }

}  // namespace toile::infer
