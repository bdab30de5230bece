#include "core/geometry/decimation.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/geometry/distance.hpp"

namespace toile {

Decimation::Decimation(std::span<const Vec3f> points, std::span<const Vec3f> normals, std::span<const Vec2f> flat,
                       std::vector<Face> faces, std::vector<Leeway> leeways)
    : points_(points),
      normals_(normals),
      flat_(flat),
      faces_(std::move(faces)),
      leeways_(std::move(leeways)),
      site_of_(points.size()),
      faces_at_(points.size()),
      samples_of_(faces_.size()) {
  std::vector<int> order(points.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int i) { return std::tuple(points[i].x, points[i].y, points[i].z, i); });
  for (std::size_t i = 0; i < order.size(); ++i)
    site_of_[order[i]] = i > 0 && points[order[i]] == points[order[i - 1]] ? site_of_[order[i - 1]] : order[i];
  for (int face = 0; face < std::ssize(faces_); ++face) {
    const auto [a, b, c] = faces_[face].corners;
    if (site_of_[a] == site_of_[b] || site_of_[b] == site_of_[c] || site_of_[c] == site_of_[a]) faces_[face].part = -1;
    if (faces_[face].part < 0) continue;
    for (const int vertex : faces_[face].corners) faces_at_[site_of_[vertex]].push_back(face);
  }
}

int Decimation::corner_at(int face, int site) const {
  for (const int vertex : faces_[face].corners) {
    if (site_of_[vertex] == site) return vertex;
  }
  return -1;
}

void Decimation::find_neighbours(int site, std::vector<Neighbour>& found) const {
  found.clear();
  for (const int face : faces_at_[site]) {
    for (const int vertex : faces_[face].corners) {
      if (site_of_[vertex] == site) continue;
      auto known = std::ranges::find(found, site_of_[vertex], &Neighbour::site);
      if (known == found.end()) known = found.insert(known, {site_of_[vertex], face});
      known->is_line = ++known->faces != 2 || faces_[face].part != faces_[known->face].part ||
                       corner_at(known->face, known->site) != vertex ||
                       corner_at(known->face, site) != corner_at(face, site);
    }
  }
}

/// Fills `moved_`, unless a face would turn over, grow too long, or have no vertex of its own side of a seam to go to.
bool Decimation::move_faces(int from, int to) {
  moved_.clear();
  const auto area = [](const auto& places, const Triangle& t) {
    return cross(places[t[1]] - places[t[0]], places[t[2]] - places[t[0]]);
  };
  for (const int face : faces_at_[from]) {
    if (corner_at(face, to) >= 0) continue;
    const int own = corner_at(face, from);
    const auto shared = std::ranges::find_if(
        faces_at_[from], [&](int other) { return corner_at(other, to) >= 0 && corner_at(other, from) == own; });
    if (shared == faces_at_[from].end()) return false;
    const Triangle& before = faces_[face].corners;
    Triangle after = before;
    std::ranges::replace(after, own, corner_at(*shared, to));
    if (dot(normalized(area(points_, before)), normalized(area(points_, after))) < 0.5F) return false;
    if (!flat_.empty() && area(flat_, before) * area(flat_, after) < 0) return false;
    if (std::ranges::any_of(after, [&](int vertex) { return norm(points_[vertex] - points_[to]) > longest_edge_; }))
      return false;
    moved_.emplace_back(face, after);
  }
  return !moved_.empty();
}

/// Fills `seats_` with the new face of each sample, unless one is left too far off.
bool Decimation::seat_samples(int from) {
  seats_.clear();
  const auto seat = [&](int sample) {
    const Leeway& leeway = leeways_[sample];
    const float tolerance = tolerance_ * leeway.slack;
    float least = square(tolerance), rise = 0;
    int best = -1;
    for (const auto& [face, corners] : moved_) {
      const Vec3f four[4] = {points_[sample], points_[corners[0]], points_[corners[1]], points_[corners[2]]};
      const auto [weight, offset] = closest_point_triangle(four);
      if (norm2(offset) > least) continue;
      Vec2f slide;
      for (int k = 0; k < 4 && !flat_.empty(); ++k) slide += flat_[k == 0 ? sample : corners[k - 1]] * weight[k];
      if (norm2(slide) <= square(2 * tolerance))
        least = norm2(offset), rise = -dot(offset, normals_[sample]), best = face;
    }
    seats_.emplace_back(sample, best);
    return best >= 0 && rise <= leeway.front && -rise <= leeway.back;
  };
  for (const int face : faces_at_[from]) {
    const int own = corner_at(face, from);
    if (std::ranges::count(seats_, own, &std::pair<int, int>::first) == 0 && !seat(own)) return false;
  }
  return std::ranges::all_of(faces_at_[from], [&](int face) { return std::ranges::all_of(samples_of_[face], seat); });
}

/// `other_end` is where the line through `from` goes on to, or -1.
bool Decimation::collapse(int from, const Neighbour& to, int other_end) {
  float error = 0;
  if (other_end >= 0) {
    const Vec3f along = points_[other_end] - points_[to.site], off = points_[from] - points_[to.site];
    error = norm(off - along * foot_on_segment(off, along)) +
            greater(line_error(from, to.site), line_error(from, other_end));
    if (error > tolerance_ * leeways_[from].slack) return false;
  }
  if (!move_faces(from, to.site) || !seat_samples(from)) return false;
  // The link condition (Dey et al. 1999), without which the mesh would pinch.
  find_neighbours(to.site, round_to_);
  const auto is_shared = [&](const Neighbour& one) {
    return std::ranges::count(round_to_, one.site, &Neighbour::site) > 0;
  };
  if (std::ranges::count_if(round_from_, is_shared) != to.faces) return false;

  if (other_end >= 0) line_error(to.site, other_end) = error;
  for (const int face : std::exchange(faces_at_[from], {})) {
    samples_of_[face].clear();
    if (corner_at(face, to.site) < 0) continue;
    faces_[face].part = -1;
    for (const int vertex : faces_[face].corners) std::erase(faces_at_[site_of_[vertex]], face);
  }
  for (const auto& [face, corners] : moved_) faces_[face].corners = corners, faces_at_[to.site].push_back(face);
  for (const auto& [sample, face] : seats_) samples_of_[face].push_back(sample);
  return true;
}

void Decimation::coarsen(float tolerance, float longest_edge) {
  tolerance_ = tolerance, longest_edge_ = longest_edge;
  // A site is tried once in a round, and not if a neighbour has just gone, so that the mesh thins evenly.
  std::vector<int> due(points_.size(), 0);
  for (int round = 0, waiting = 1; waiting > 0; ++round) {
    waiting = 0;
    for (int from = 0; from < std::ssize(points_); ++from) {
      if (due[from] != round) continue;
      find_neighbours(from, round_from_);
      std::ranges::sort(round_from_, {}, [&](const Neighbour& one) {
        return std::tuple(!one.is_line, norm2(points_[one.site] - points_[from]), one.site);
      });
      const auto lines = std::ranges::count(round_from_, true, &Neighbour::is_line);
      const std::size_t choices = lines == 2 ? 2 : lines == 0 ? lesser<std::size_t>(round_from_.size(), 4) : 0;
      for (std::size_t i = 0; i < choices; ++i) {
        if (!collapse(from, round_from_[i], lines == 2 ? round_from_[1 - i].site : -1)) continue;
        for (const Neighbour& one : round_from_) due[one.site] = round + 1, ++waiting;
        break;
      }
    }
  }
}

std::vector<Decimation::Face> Decimation::faces() const {
  std::vector<Face> left;
  std::ranges::copy_if(faces_, std::back_inserter(left), [](const Face& face) { return face.part >= 0; });
  return left;
}

}  // namespace toile
