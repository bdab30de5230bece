#include "core/geometry/curves.hpp"

#include <algorithm>

namespace toile {
namespace {

/// The four-point scheme of Dyn, Levin and Gregory 1987. A closed line repeats its first point.
std::vector<Vec3d> with_midpoints(const std::vector<Vec3d>& line, bool closed) {
  const int last = static_cast<int>(line.size()) - 1;
  const auto at = [&](int i) {
    if (closed) return line[(i + last) % last];
    return i < 0 ? line[0] * 2 - line[1] : i > last ? line[last] * 2 - line[last - 1] : line[i];
  };
  std::vector<Vec3d> finer{line[0]};
  for (int i = 0; i < last; ++i)
    finer.insert(finer.end(), {((at(i) + at(i + 1)) * 9 - at(i - 1) - at(i + 2)) / 16, line[i + 1]});
  return finer;
}

void add_tube(const std::vector<Vec3d>& line, bool closed, double radius, Mesh& mesh) {
  constexpr int kSides = 10;
  const int last = static_cast<int>(line.size()) - 1, first_point = static_cast<int>(mesh.points.size());
  std::vector<Vec3d> tangents, normals;
  for (int i = 0; i <= last; ++i) {
    const Vec3d along = normalized(line[i < last ? i + 1
                                        : closed ? 1
                                                 : last] -
                                   line[i > 0    ? i - 1
                                        : closed ? last - 1
                                                 : 0]);
    const Vec3d carried =
        i > 0 ? normals.back() : cross(along, std::abs(along.y) < 0.9 ? Vec3d{0, 1, 0} : Vec3d{1, 0, 0});
    tangents.push_back(along);
    normals.push_back(normalized(carried - along * dot(carried, along)));
  }
  // A frame that is carried round a loop comes back turned.
  const double mismatch =
      closed ? std::atan2(dot(cross(normals[last], normals[0]), tangents[0]), dot(normals[last], normals[0])) : 0;
  const auto add_ring = [&](int i, double latitude) {
    for (int side = 0; side < kSides; ++side) {
      const Vec3d out = rotated(normals[i], tangents[i], 2 * kPi * side / kSides + mismatch * i / last);
      mesh.points.push_back(line[i] + (out * std::cos(latitude) + tangents[i] * std::sin(latitude)) * radius);
    }
  };
  if (!closed) add_ring(0, -kPi / 4);
  for (int i = 0; i < last + (closed ? 0 : 1); ++i) add_ring(i, 0);
  if (!closed) add_ring(last, kPi / 4);
  const int rings = (static_cast<int>(mesh.points.size()) - first_point) / kSides;
  const auto at = [&](int ring, int side) { return first_point + ring % rings * kSides + side % kSides; };
  const int pole = static_cast<int>(mesh.points.size());
  if (!closed)
    mesh.points.insert(mesh.points.end(), {line[0] - tangents[0] * radius, line[last] + tangents[last] * radius});
  for (int side = 0; side < kSides; ++side) {
    for (int ring = 0; ring < rings - (closed ? 0 : 1); ++ring) {
      mesh.faces.push_back({at(ring, side), at(ring, side + 1), at(ring + 1, side + 1)});
      mesh.faces.push_back({at(ring, side), at(ring + 1, side + 1), at(ring + 1, side)});
    }
    if (closed) continue;
    mesh.faces.push_back({pole, at(0, side + 1), at(0, side)});
    mesh.faces.push_back({pole + 1, at(rings - 1, side), at(rings - 1, side + 1)});
  }
}

std::vector<std::vector<int>> neighbours_in(const Curves& curves) {
  std::vector<std::vector<int>> neighbours(curves.points.size());
  for (const std::vector<int>& line : curves.lines) {
    for (std::size_t k = 1; k < line.size(); ++k) {
      if (std::ranges::count(neighbours[line[k]], line[k - 1]) > 0 || neighbours[line[k]].size() > 2) continue;
      neighbours[line[k - 1]].push_back(line[k]);
      neighbours[line[k]].push_back(line[k - 1]);
    }
  }
  return neighbours;
}

}  // namespace

int branch_of(const Curves& curves) {
  const std::vector<std::vector<int>> neighbours = neighbours_in(curves);
  const auto found = std::ranges::find_if(neighbours, [](const std::vector<int>& some) { return some.size() > 2; });
  return found == neighbours.end() ? -1 : static_cast<int>(found - neighbours.begin());
}

std::vector<std::vector<int>> chains_of(const Curves& curves) {
  const std::vector<std::vector<int>> neighbours = neighbours_in(curves);
  std::vector<bool> taken(neighbours.size());
  std::vector<std::vector<int>> chains;
  // From the free ends first; what is left is loops.
  for (const std::size_t degree : {1, 2}) {
    for (int first = 0; first < std::ssize(neighbours); ++first) {
      if (taken[first] || neighbours[first].size() != degree) continue;
      std::vector<int>& chain = chains.emplace_back();
      for (int at = first; !taken[at]; at = taken[neighbours[at][0]] ? neighbours[at].back() : neighbours[at][0]) {
        chain.push_back(at);
        taken[at] = true;
      }
      if (degree == 2) chain.push_back(first);
    }
  }
  return chains;
}

void subdivide(Curves& curves, double longest) {
  for (std::vector<int>& line : curves.lines) {
    std::vector<int> finer{line[0]};
    for (std::size_t k = 1; k < line.size(); ++k) {
      const Vec3d from = curves.points[line[k - 1]], to = curves.points[line[k]];
      const int parts = static_cast<int>(std::ceil(norm(to - from) / longest - 1e-3));
      for (int part = 1; part < parts; ++part) {
        finer.push_back(static_cast<int>(curves.points.size()));
        curves.points.push_back(mix(from, to, static_cast<double>(part) / parts));
      }
      finer.push_back(line[k]);
    }
    line = std::move(finer);
  }
}

Mesh tubes_round(const Curves& curves, double radius) {
  Mesh mesh;
  for (const std::vector<int>& chain : chains_of(curves)) {
    std::vector<Vec3d> line;
    line.reserve(chain.size());
    for (const int point : chain) line.push_back(curves.points[point]);
    const bool closed = chain.front() == chain.back();
    add_tube(with_midpoints(line, closed), closed, radius, mesh);
  }
  return mesh;
}

}  // namespace toile
