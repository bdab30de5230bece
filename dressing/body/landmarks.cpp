// Lengths here are shares of the stature, so that the same rules serve a child. Proportions only bound each search.
// Crotch and armpits are saddles of the join tree of a height over the skin, found by a sweep with union-find
// (Carr, Snoeyink and Axen 2003, "Computing contour trees in all dimensions").
#include "dressing/body/landmarks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/disjoint_sets.hpp"
#include "core/geometry/triangle_tree.hpp"
#include "dressing/body/connectivity.hpp"

namespace toile {
namespace {

constexpr double kNecklineTilt = radians(22);

/// Where `cost` is least in [low, high], refined between the samples by a parabola.
/// A shallow minimum needs `blurs`, or the mesh's facets decide it.
template <class Cost>
double argmin_between(double low, double high, int steps, const Cost& cost, int blurs = 0) {
  const double step = (high - low) / steps;
  std::vector<double> costs(steps + 1);
  for (int i = 0; i <= steps; ++i) costs[i] = cost(low + i * step);
  for (int pass = 0; pass < blurs; ++pass) {
    const std::vector<double> sharp = costs;
    for (int i = 1; i < steps; ++i) costs[i] = (sharp[i - 1] + 2 * sharp[i] + sharp[i + 1]) / 4;
  }
  const int best = static_cast<int>(std::ranges::min_element(costs) - costs.begin());
  if (best == 0 || best == steps) return low + best * step;
  const double before = costs[best - 1] - costs[best], after = costs[best + 1] - costs[best];
  return low + (best + (before - after) / (2 * (before + after))) * step;
}

/// Where two regions meet as a level rises over the skin, and the vertices that one of them had by then.
struct Saddle {
  int vertex = 0;
  std::vector<bool> in_branch;
};

class LandmarkFinder {
 public:
  LandmarkFinder(Mesh mesh, const Path& file, double waist_height)
      : body{std::move(mesh)}, file_(file), tree_(body.mesh) {
    body.part_of_vertex.assign(points().size(), BodyPart::trunk);
    rings_ = one_rings(body.mesh);
    normals_ = vertex_normals(body.mesh);
    stature_ = bounds_of(points()).high.y;
    middle_x_ = box_at(0.35 * stature_).centre().x;
    const std::array fingertips{mark_arm(0), mark_arm(1)};
    mark_legs();
    find_neck();
    absorb_islands();
    find_trunk_levels(waist_height);
    for (int side = 0; side < 2; ++side) {
      find_arm_joints(side, fingertips[side]);
      find_leg_joints(side);
    }
  }

  Body body;

 private:
  const std::vector<Vec3d>& points() const { return body.mesh.points; }
  Landmarks& marks() { return body.landmarks; }
  double outward(Vec3d point, int side) const { return (point.x - middle_x_) * outward_sign(side); }
  Tape tape_at(double height) const { return tape_round(body, level_plane(height), kAllButArms); }
  Bounds<Vec3d> box_at(double height) const {
    return bounds_of(section_points(body, level_plane(height), kAllButArms));
  }
  Vec3d middle_at(double height) const { return {middle_x_, height, box_at(height).centre().z}; }

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(file_, "", cause,
                     "give one whole body, standing, with arms that are not fused to the trunk; if it is, "
                     "set `up` and `facing` in [body]");
  }

  template <class Score>
  int best_vertex(const Score& score) const {
    return static_cast<int>(std::ranges::max_element(points(), {}, score) - points().begin());
  }

  /// Follows edges, not space, so skin that passes through other skin stays apart from it.
  template <class Level>
  Saddle saddle_between(int branch, int other, const Level& level) const {
    std::vector<std::pair<double, int>> order;
    order.reserve(points().size());
    for (const Vec3d point : points()) order.emplace_back(level(point), order.size());
    std::ranges::sort(order);
    DisjointSets sets(order.size());
    std::vector<bool> reached(order.size());
    Saddle saddle{.in_branch = reached};
    for (const auto& [value, vertex] : order) {
      const auto touches = [&, at = vertex](int seed) {
        return at == seed || std::ranges::any_of(rings_[at], [&](int next) {
                 return reached[next] && sets.find(next) == sets.find(seed);
               });
      };
      saddle.vertex = vertex;
      if (touches(branch) && touches(other)) break;
      reached[vertex] = true;
      for (const int next : rings_[vertex]) {
        if (reached[next]) sets.join(vertex, next);
      }
    }
    for (int vertex = 0; vertex < std::ssize(order); ++vertex)
      saddle.in_branch[vertex] = sets.find(vertex) == sets.find(branch);
    return saddle;
  }

  int sole_vertex(int side) const {
    return best_vertex([&](Vec3d p) { return lesser(outward(p, side), 0.03 * stature_) * 4 - p.y; });
  }

  /// The level of the neck's thinnest section.
  double narrowest_above(double underarm) const {
    return argmin_between(underarm + 0.04 * stature_, mix(underarm, stature_, 0.62), 24,
                          [&](double y) { return tape_at(y).girth; });
  }

  /// The top of the skin over a point that is `distance` from the middle.
  Vec3d top_of_shoulder(int side, double distance, double highest) const {
    const Plane plane{{middle_x_ + distance * outward_sign(side), 0, 0}, {1, 0, 0}};
    std::vector<Vec3d> cut = section_points(body, plane, {BodyPart::trunk, BodyPart::neck, arm_part(side)});
    std::erase_if(cut, [&](Vec3d p) { return p.y > highest; });
    if (cut.empty()) fail("no shoulders were found");
    Vec3d top = std::ranges::max(cut, {}, &Vec3d::y);
    std::erase_if(cut, [&](Vec3d p) { return p.y < top.y - 0.008 * stature_; });
    top.z = bounds_of(cut).centre().z;
    return top;
  }

  /// Gives the fingertip.
  Vec3d mark_arm(int side) {
    // Where the arms hang close, a shoulder may stand out farther than the hand.
    int hand = best_vertex([&](Vec3d p) {
      return p.y > 0.3 * stature_ ? outward(p, side) - 0.3 * clamped(p.y - 0.5 * stature_, 0.0, 0.2 * stature_)
                                  : -HUGE_VAL;
    });
    // The level slopes, so that it also finds the corner under a level arm.
    const Saddle saddle =
        saddle_between(hand, sole_vertex(side), [&](Vec3d p) { return p.y - 0.8 * outward(p, side); });
    const Vec3d underarm = points()[saddle.vertex];
    if (outward(points()[hand], side) - outward(underarm, side) < 0.1 * stature_) {
      for (int vertex = 0; vertex < std::ssize(points()); ++vertex) {
        if (saddle.in_branch[vertex] && points()[vertex].y < points()[hand].y) hand = vertex;
      }
    }
    if (underarm.y < 0.55 * stature_ || norm(points()[hand] - underarm) < 0.18 * stature_) {
      fail(fmt::format("no {} arm was found that parts from the trunk", side == 0 ? "left" : "right"));
    }
    std::vector<int> arm;
    for (int vertex = 0; vertex < std::ssize(points()); ++vertex) {
      if (!saddle.in_branch[vertex]) continue;
      body.part_of_vertex[vertex] = arm_part(side);
      arm.push_back(vertex);
    }

    // A raised arm drags the underarm outwards, so the ribs bound the shoulder's width too.
    const Bounds<Vec3d> chest = box_at(underarm.y - 0.05 * stature_);
    const double ribs = outward(side == 0 ? chest.high : chest.low, side);
    const double least = clamped(lesser(outward(underarm, side) + 0.003 * stature_,
                                        ribs + 0.016 * stature_ + 0.1 * greater(underarm.y - points()[hand].y, 0.0)),
                                 0.04 * stature_, 0.16 * stature_);
    // A large head overhangs the shoulders.
    const double throat = narrowest_above(underarm.y);
    const auto top_at = [&](double x) {
      return top_of_shoulder(side, x, greater(throat, underarm.y + 0.06 * stature_));
    };
    // The lower the arm hangs, the sharper the corner in the outline that marks the shoulder's point.
    const Vec3d hang = points()[hand] - underarm;
    const double slope = clamped(-0.5 * hang.y / (std::abs(hang.x) + 1e-9) - 0.1, -0.3, 0.55);
    const double distance = argmin_between(
        least, least + 0.024 * stature_, 8, [&](double x) { return -top_at(x).y - slope * x; }, 2);
    const Vec3d top = top_at(distance);
    marks().underarm[side] = underarm;
    marks().shoulder_point[side] = top;

    const auto beyond_armhole = [&](Vec3d p) {
      const double t = clamped((p.y - underarm.y) / greater(top.y - underarm.y, 1e-3), 0.0, 1.0);
      return p.y >= underarm.y && outward(p, side) > mix(outward(underarm, side), distance, t);
    };
    for (std::size_t i = 0; i < arm.size(); ++i) {
      for (const int next : rings_[arm[i]]) {
        if (body.part_of_vertex[next] != BodyPart::trunk || !beyond_armhole(points()[next])) continue;
        body.part_of_vertex[next] = arm_part(side);
        arm.push_back(next);
      }
    }
    return points()[std::ranges::max(arm, {}, [&](int vertex) { return norm2(points()[vertex] - top); })];
  }

  /// In a scan, thighs that touch are one solid. The groove between them ends a little above the crotch.
  double top_of_groove(double height) const {
    for (; height < 0.5 * stature_; height += 0.005 * stature_) {
      std::vector<Vec3d> cut = section_points(body, level_plane(height), kAllButArms);
      const Bounds<Vec3d> whole = bounds_of(cut);
      std::erase_if(cut, [&](Vec3d p) { return std::abs(p.x - middle_x_) > 0.005 * stature_; });
      const Bounds<Vec3d> middle = bounds_of(cut);
      if (height > 0.38 * stature_ && !middle.empty && whole.high.z - middle.high.z < 0.006 * stature_) break;
    }
    return height;
  }

  /// Each part keeps its largest region. The lesser ones, such as the inside of a mouth, join what is round them.
  void absorb_islands() {
    auto& parts = body.part_of_vertex;
    const int count = static_cast<int>(parts.size());
    DisjointSets sets(count);
    for (int vertex = 0; vertex < count; ++vertex) {
      for (const int next : rings_[vertex]) {
        if (parts[next] == parts[vertex]) sets.join(vertex, next);
      }
    }
    std::vector<int> sizes(count), settled;
    std::map<BodyPart, int> largest;
    for (int vertex = 0; vertex < count; ++vertex) {
      const int region = sets.find(vertex);
      int& best = largest.emplace(parts[vertex], region).first->second;
      if (++sizes[region] > sizes[best]) best = region;
    }
    std::vector<bool> is_settled(count);
    for (int vertex = 0; vertex < count; ++vertex) {
      is_settled[vertex] = sets.find(vertex) == largest[parts[vertex]];
      if (is_settled[vertex]) settled.push_back(vertex);
    }
    for (std::size_t i = 0; i < settled.size(); ++i) {
      for (const int next : rings_[settled[i]]) {
        if (is_settled[next]) continue;
        is_settled[next] = true;
        parts[next] = parts[settled[i]];
        settled.push_back(next);
      }
    }
  }

  void mark_legs() {
    const Saddle saddle = saddle_between(sole_vertex(0), sole_vertex(1), [](Vec3d p) { return p.y; });
    const double parting = points()[saddle.vertex].y;
    const double guess = parting < 0.43 * stature_ ? top_of_groove(parting) - 0.028 * stature_ : parting;
    const bool joined = guess > parting + 0.02 * stature_;
    const double height = joined ? guess : parting;
    if (height > lesser(marks().underarm[0].y, marks().underarm[1].y) - 0.1 * stature_) fail("no trunk was found");
    for (std::size_t vertex = 0; vertex < points().size(); ++vertex) {
      const Vec3d point = points()[vertex];
      if (point.y >= height || body.part_of_vertex[vertex] != BodyPart::trunk) continue;
      const bool left = joined ? point.x > middle_x_ : saddle.in_branch[vertex];
      body.part_of_vertex[vertex] = leg_part(left ? 0 : 1);
    }
    marks().crotch = middle_at(height);
  }

  void find_neck() {
    Landmarks& at = marks();
    const double shoulders = (at.shoulder_point[0].y + at.shoulder_point[1].y) / 2;
    if (shoulders > 0.94 * stature_) fail("no head was found");
    const double narrowest = greater(narrowest_above(at.underarm[0].y), shoulders);
    // The side neck point is where the outline, seen from the front, slopes at 45 degrees.
    const double base = argmin_between(
        shoulders - 0.01 * stature_, narrowest + 0.01 * stature_, 30,
        [&](double y) { return box_at(y).size().x / 2 + y; }, 8);
    const std::vector<Vec3d> cut = section_points(body, level_plane(base), kAllButArms);
    if (cut.empty()) fail("no neck was found");
    for (int side = 0; side < 2; ++side) {
      const double flank_distance = outward(std::ranges::max(cut, {}, [&](Vec3d p) { return outward(p, side); }), side);
      std::vector<Vec3d> flank = cut;
      std::erase_if(flank, [&](Vec3d p) { return outward(p, side) < flank_distance - 0.003 * stature_; });
      at.side_neck[side] = {middle_x_ + flank_distance * outward_sign(side), base, bounds_of(flank).centre().z};
    }
    at.neck_base = middle_at(base);
    const double jaw = argmin_between(base - 0.01 * stature_, narrowest + 0.05 * stature_, 20,
                                      [&](double y) { return box_at(y).high.z - box_at(y + 0.008 * stature_).high.z; });
    at.chin = middle_at(greater(jaw + 0.004 * stature_, base + 0.01 * stature_));
    at.crown = middle_at(0.985 * stature_);
    at.crown.y = stature_;

    const Plane neckline = neck_base_plane(at);
    const double half_width = (at.side_neck[0].x - at.side_neck[1].x) / 2;
    const Vec3d chin_tip{middle_x_, at.chin.y - 0.008 * stature_, box_at(at.chin.y + 0.008 * stature_).high.z};
    for (std::size_t vertex = 0; vertex < points().size(); ++vertex) {
      const Vec3d p = points()[vertex];
      if (body.part_of_vertex[vertex] != BodyPart::trunk || dot(p - neckline.point, neckline.normal) < 0) continue;
      if (p.y > chin_tip.y + 0.4 * greater(chin_tip.z - p.z, 0.0) && (p.y > at.chin.y || p.z > at.neck_base.z)) {
        body.part_of_vertex[vertex] = BodyPart::head;
      } else if (std::abs(p.x - middle_x_) < 1.2 * half_width) {
        body.part_of_vertex[vertex] = BodyPart::neck;
      }
    }
    const Tape round_neck = tape_round(body, neckline, kAllButArms, 2 * half_width);
    if (round_neck.points.empty()) fail("no neck was found");
    at.nape = std::ranges::min(round_neck.points, {}, &Vec3d::z);
    at.nape.x = middle_x_;
    // A level section can take in the chin.
    at.neck_base.z = lesser(at.neck_base.z, neckline.point.z + 0.006 * stature_);
    at.chin.z = at.neck_base.z;
  }

  void find_trunk_levels(double waist) {
    Landmarks& at = marks();
    const auto level = [&](double share) { return mix(at.crotch.y, at.neck_base.y, share); };
    const auto girth = [&](double y) { return tape_at(y).girth; };
    at.armpit = middle_at((at.underarm[0].y + at.underarm[1].y) / 2);

    if (waist <= 0) waist = narrowest_waist(body).value_or(level(0.44));
    at.waist = middle_at(waist);

    const double seat = argmin_between(level(0.06), level(0.2), 10, [&](double y) { return box_at(y).low.z; });
    at.hips = middle_at(argmin_between(greater(seat - 0.02 * stature_, level(0.03)), seat + 0.015 * stature_, 6,
                                       [&](double y) { return -girth(y); }));

    // The bust stands out most once part of the lean from waist to throat is taken off, and the underbust lies deepest
    // below it.
    const auto standing_out = [&](double from, double to, double share) {
      const double slope = share * (box_at(to).high.z - box_at(from).high.z) / (to - from);
      return [this, slope](double y) { return box_at(y).high.z - slope * y; };
    };
    const auto chest = standing_out(waist, level(0.93), 0.65);
    const double highest = lesser(level(0.76), at.armpit.y - 0.004 * stature_);
    const double bust = argmin_between(
        lesser(level(0.6), highest - 0.01), highest, 14, [&](double y) { return -chest(y); }, 1);
    at.bust = middle_at(bust);
    at.underbust = middle_at(argmin_between(greater(bust - 0.055 * stature_, mix(waist, bust, 0.2)),
                                            mix(waist, bust, 0.8), 10, standing_out(waist, bust, 1)));
  }

  /// The point of a hand or foot that reaches farthest along `direction` and can be joined to `joint` under the skin.
  Vec3d deepest_tip(BodyPart part, Vec3d joint, Vec3d direction) const {
    std::vector<Vec3d> tips;
    for (std::size_t vertex = 0; vertex < points().size(); ++vertex) {
      const Vec3d offset = points()[vertex] - joint;
      if (body.part_of_vertex[vertex] != part || dot(offset, direction) < 0 || norm(offset) > 0.2 * stature_) continue;
      tips.push_back(points()[vertex] - normals_[vertex] * (0.004 * stature_));
    }
    std::ranges::stable_sort(tips, {}, [&](Vec3d tip) { return -dot(tip, direction); });
    for (const Vec3d tip : tips) {
      const Mesh bone{{joint, tip}, {{0, 1, 1}}};
      if (tree_.crossings(bone, 1).empty()) return tip;
    }
    return joint + direction * (0.01 * stature_);
  }

  void find_arm_joints(int side, Vec3d fingertip) {
    Limb& arm = marks().arms[side];
    const Vec3d top = marks().shoulder_point[side], underarm = marks().underarm[side];
    arm.root = {top.x - 0.008 * stature_ * outward_sign(side),
                greater(top.y - 0.027 * stature_, mix(top.y, underarm.y, 0.55)), top.z};

    // Slices square to the line from shoulder to fingertip give the arm's centre line, and that gives true sections.
    const Vec3d chord = fingertip - arm.root;
    const PartSet skin{arm_part(side)};
    const auto centre = [&](double t) {
      return tape_round(body, {arm.root + chord * t, normalized(chord)}, skin).centre;
    };
    const Vec3d forearm = normalized(centre(0.7) - centre(0.5));
    const double wrist = argmin_between(
        0.66, 0.82, 16,
        [&](double t) {
          return tape_round(body, {centre(t), forearm}, skin, 0.06 * stature_).girth + square(t - 0.75) * stature_;
        },
        3);
    arm.end = centre(wrist);
    arm.middle = centre(argmin_between(0.44 * wrist, 0.64 * wrist, 10, [&](double t) {
      const Vec3d elbow = centre(t);
      return square(t / wrist - 0.53) * 0.3 * stature_ - norm(elbow - arm.root) - norm(elbow - arm.end);
    }));
    arm.tip = deepest_tip(arm_part(side), arm.end, normalized(fingertip - arm.end));
  }

  void find_leg_joints(int side) {
    Limb& leg = marks().legs[side];
    const auto centre = [&](double y) { return tape_round(body, level_plane(y), {leg_part(side)}).centre; };
    const double crotch = marks().crotch.y, hip = crotch + 0.05 * stature_;
    const Bounds<Vec3d> pelvis = box_at(hip);
    leg.root = {middle_x_ + 0.25 * pelvis.size().x * outward_sign(side), hip, pelvis.centre().z};
    leg.middle = centre(0.61 * crotch);
    leg.end = centre(0.065 * stature_);
    leg.end.y = 0.045 * stature_;
    leg.tip = deepest_tip(leg_part(side), leg.end, normalized(Vec3d{0, -0.3, 1}));
  }

  const Path& file_;
  TriangleTree tree_;
  VertexRings rings_;
  std::vector<Vec3d> normals_;
  double stature_, middle_x_;
};

}  // namespace

Body find_landmarks(Mesh mesh, const Path& file, double waist_height) {
  return std::move(LandmarkFinder(std::move(mesh), file, waist_height).body);
}

std::optional<double> narrowest_waist(const Body& body) {
  const auto level = [&](double share) { return mix(body.landmarks.crotch.y, body.landmarks.neck_base.y, share); };
  const auto girth = [&](double y) { return tape_round(body, level_plane(y), kAllButArms).girth; };
  const double waist = argmin_between(level(0.32), level(0.53), 14, girth, 1);
  return waist > level(0.325) && waist < level(0.525) ? std::optional(waist) : std::nullopt;
}

Plane neck_base_plane(const Landmarks& landmarks) {
  return {(landmarks.side_neck[0] + landmarks.side_neck[1]) / 2, {0, std::cos(kNecklineTilt), std::sin(kNecklineTilt)}};
}

}  // namespace toile
