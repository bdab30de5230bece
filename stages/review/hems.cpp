#include "stages/review/hems.hpp"

#include <algorithm>
#include <map>

#include "core/disjoint_sets.hpp"

namespace toile::review {
namespace {

constexpr double kShortestHem = 0.12, kShareOnOneLimb = 0.85;

struct HemSegment {
  Vec3d middle;
  double length;
  BodyPart part;
};
using Hem = std::vector<HemSegment>;

double length_of(const Hem& hem, std::initializer_list<BodyPart> parts = {}) {
  double length = 0;
  for (const HemSegment& segment : hem) {
    if (parts.size() == 0 || std::ranges::count(parts, segment.part) > 0) length += segment.length;
  }
  return length;
}

/// Connected runs of the free edges that face away from the head.
std::map<int, Hem> runs_of(const Mesh& cloth, const Wearer& wearer) {
  const Landmarks& at = wearer.standing.landmarks;
  const double armpit = wearer.carried(at.armpit).y;
  std::map<BodyPart, Vec3d> along_arm;
  for (int side = 0; side < 2; ++side)
    along_arm[arm_part(side)] = normalized(wearer.carried(at.arms[side].end) - wearer.carried(at.arms[side].root));

  DisjointSets joined(cloth.points.size());
  std::vector<std::pair<int, HemSegment>> found;
  for (const EdgeFaces& edge : edges_of(cloth.faces)) {
    if (edge.faces[1] >= 0) continue;
    const Vec3d a = cloth.points[edge.ends[0]], b = cloth.points[edge.ends[1]], middle = (a + b) / 2;
    const Vec3d run = normalized(b - a), from_inside = a - cloth.points[cloth.faces[edge.faces[0]][edge.corners[0]]];
    const Vec3d outward = normalized(from_inside - run * dot(from_inside, run));
    const BodyPart part = wearer.part_near(middle);
    const bool ends_arm = along_arm.contains(part) && dot(outward, along_arm[part]) > 0.4;
    if (!ends_arm && (outward.y > -0.4 || middle.y > armpit)) continue;
    joined.join(edge.ends[0], edge.ends[1]);
    found.emplace_back(edge.ends[0], HemSegment{middle, norm(b - a), part});
  }
  std::map<int, Hem> runs;
  for (const auto& [vertex, segment] : found) runs[joined.find(vertex)].push_back(segment);
  return runs;
}

void place_by_landmark(HemRow& row, const Vec3d& middle, BodyPart part, const Wearer& wearer) {
  const Landmarks& at = wearer.standing.landmarks;
  const int side = part == BodyPart::right_arm || part == BodyPart::right_leg ? 1 : 0;
  const Limb &arm = at.arms[side], &leg = at.legs[side];
  using Marks = std::vector<std::pair<const char*, Vec3d>>;
  const bool on_arm = part == arm_part(side);
  const Marks marks = on_arm ? Marks{{"shoulder", arm.root}, {"elbow", arm.middle}, {"wrist", arm.end}}
                             : Marks{{"waist", at.waist}, {"hip", at.hips}, {"knee", leg.middle}, {"ankle", leg.end}};
  const Vec3d up = on_arm ? normalized(wearer.carried(arm.root) - wearer.carried(arm.end)) : Vec3d{0, 1, 0};
  for (const auto& [name, point] : marks) {
    const double above = dot(middle - wearer.carried(point), up);
    if (!row.landmark.empty() && std::abs(above) >= std::abs(row.above_landmark)) continue;
    row.landmark = name;
    row.above_landmark = above;
  }
}

HemRow row_of(const std::string& name, BodyPart part, const Hem& hem, const Wearer& wearer) {
  const double length = length_of(hem);
  Vec3d middle;
  Bounds<double> heights{};
  for (const HemSegment& segment : hem) {
    middle += segment.middle * (segment.length / length);
    heights.add(segment.middle.y);
  }
  const auto& shoulders = wearer.standing.landmarks.shoulder_point;
  const Vec3d ahead = normalized(cross(wearer.carried(shoulders[0]) - wearer.carried(shoulders[1]), Vec3d{0, 1, 0}));
  const auto [back, front] = std::ranges::minmax(
      hem, {}, [&](const HemSegment& segment) { return dot(normalized(segment.middle - middle), ahead); });
  HemRow row{name, front.middle.y, back.middle.y, heights.low, heights.high, "", 0, middle};
  place_by_landmark(row, middle, part, wearer);
  return row;
}

}  // namespace

std::vector<HemRow> hem_rows(const Mesh& cloth, const Wearer& wearer) {
  const std::map<BodyPart, std::string> names{{BodyPart::trunk, "hem"},
                                              {BodyPart::left_arm, "left sleeve"},
                                              {BodyPart::right_arm, "right sleeve"},
                                              {BodyPart::left_leg, "left leg"},
                                              {BodyPart::right_leg, "right leg"}};
  std::map<BodyPart, Hem> hems;
  for (const auto& entry : runs_of(cloth, wearer)) {
    const Hem& run = entry.second;
    BodyPart limb = BodyPart::trunk;
    for (const auto& named : names) {
      if (length_of(run, {named.first}) > kShareOnOneLimb * length_of(run)) limb = named.first;
    }
    if (length_of(run) > kShortestHem / 2) hems[limb].insert(hems[limb].end(), run.begin(), run.end());
  }
  std::vector<HemRow> rows;
  for (const auto& [part, hem] : hems) {
    if (length_of(hem) > kShortestHem) rows.push_back(row_of(names.at(part), part, hem, wearer));
  }
  return rows;
}

}  // namespace toile::review
