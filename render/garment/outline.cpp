#include "render/garment/outline.hpp"

#include <map>

#include "core/disjoint_sets.hpp"

namespace toile {
namespace {

/// A dart is where the outline turns back along itself.
void mark_darts(const std::vector<OutlineEdge*>& loop) {
  const std::size_t count = loop.size();
  for (std::size_t tip = 0; tip < count; ++tip) {
    for (std::size_t step = 0; 2 * step + 2 <= count; ++step) {
      OutlineEdge &in = *loop[(tip + count - step) % count], &out = *loop[(tip + 1 + step) % count];
      if (!in.is_seam || in.sewn_ends[0] != out.sewn_ends[1]) break;
      in.along -= SeamCoordinates::kDart;
      out.along -= SeamCoordinates::kDart;
    }
  }
}

/// A seam's allowances are pressed to one side, and stitched down there: that of the smaller piece, such as a yoke.
void mark_plain_sides(const FineMesh& mesh, std::vector<OutlineEdge>& outline_edges) {
  const std::vector<int> pieces = pieces_of(mesh);
  std::vector<double> areas(mesh.flat.size());
  for (const auto& [a, b, c] : mesh.flat_faces)
    areas[pieces[a]] += std::abs(flat_area({mesh.flat[a], mesh.flat[b], mesh.flat[c]}));
  const auto rank = [&](const OutlineEdge& edge) {
    return std::pair(areas[pieces[edge.ends[0]]], pieces[edge.ends[0]]);
  };
  // A seam's two sides follow each other in the list.
  for (std::size_t i = 0; i < outline_edges.size(); ++i) {
    if (!outline_edges[i].is_seam) continue;
    OutlineEdge &one = outline_edges[i], &other = outline_edges[i + 1];
    if (rank(one) != rank(other)) (rank(one) > rank(other) ? one : other).along -= SeamCoordinates::kDart;
    ++i;
  }
}

}  // namespace

std::vector<OutlineEdge> outlines_of(const FineMesh& mesh) {
  std::vector<OutlineEdge> outline_edges;
  for (const EdgeFaces& edge : edges_of(mesh.faces)) {
    const bool seam = is_seam(mesh, edge);
    for (int side = 0; side < (seam ? 2 : edge.faces[1] < 0 ? 1 : 0); ++side) {
      const int face = edge.faces[side], opposite = edge.corners[side];
      const auto ends = [&](const Triangle& corners) {
        return Edge{corners[(opposite + 1) % 3], corners[(opposite + 2) % 3]};
      };
      outline_edges.push_back({ends(mesh.flat_faces[face]), face, seam, ends(mesh.faces[face])});
    }
  }
  std::map<int, OutlineEdge*> leaving;
  for (OutlineEdge& outline_edge : outline_edges) leaving[outline_edge.ends[0]] = &outline_edge;
  while (!leaving.empty()) {
    float along = 0;
    std::vector<OutlineEdge*> loop;
    for (auto next = leaving.begin(); next != leaving.end();) {
      OutlineEdge& outline_edge = *loop.emplace_back(next->second);
      outline_edge.along = along;
      along += static_cast<float>(norm(mesh.flat[outline_edge.ends[1]] - mesh.flat[outline_edge.ends[0]]));
      leaving.erase(next);
      next = leaving.find(outline_edge.ends[1]);
    }
    mark_darts(loop);
  }
  mark_plain_sides(mesh, outline_edges);
  return outline_edges;
}

std::vector<int> pieces_of(const FineMesh& mesh) {
  DisjointSets sets(mesh.flat.size());
  for (const auto& [a, b, c] : mesh.flat_faces) {
    sets.join(a, b);
    sets.join(a, c);
  }
  std::vector<int> pieces(mesh.flat.size());
  std::map<int, int> numbers;
  for (int vertex = 0; vertex < std::ssize(pieces); ++vertex)
    pieces[vertex] = numbers.try_emplace(sets.find(vertex), numbers.size()).first->second;
  return pieces;
}

std::vector<SeamCoordinates> margins_of(const FineMesh& mesh, const std::vector<int>& pieces,
                                        const std::vector<OutlineEdge>& outline_edges, bool has_seams) {
  const auto cell_of = [&](int vertex, int shift) {
    const Vec2d at = mesh.flat[vertex] / double{SeamCoordinates::kNone};
    return std::array<long, 3>{pieces[vertex], std::lround(at.x) + shift % 3 - 1, std::lround(at.y) + shift / 3 - 1};
  };
  std::map<std::array<long, 3>, std::vector<const OutlineEdge*>> grid;
  for (const OutlineEdge& outline_edge : outline_edges) {
    if (outline_edge.is_seam && !has_seams) continue;
    for (int shift = 0; shift < 9; ++shift) grid[cell_of(outline_edge.ends[0], shift)].push_back(&outline_edge);
  }
  std::vector<SeamCoordinates> margins(mesh.flat.size());
  for (int vertex = 0; vertex < std::ssize(margins); ++vertex) {
    const auto cell = grid.find(cell_of(vertex, 4));
    if (cell == grid.end()) continue;
    for (const OutlineEdge* outline_edge : cell->second) {
      const Vec2d start = mesh.flat[outline_edge->ends[0]], run = mesh.flat[outline_edge->ends[1]] - start;
      const double t = clamped(dot(mesh.flat[vertex] - start, run) / greater(norm2(run), 1e-30), 0.0, 1.0);
      const double squared = norm2(start + run * t - mesh.flat[vertex]);
      Vec2f& best = outline_edge->is_seam || outline_edge->on_ply ? margins[vertex].seam : margins[vertex].hem;
      if (squared < square(best.x)) best = Vec2d{std::sqrt(squared), outline_edge->along + t * norm(run)}.as<float>();
    }
  }
  return margins;
}

}  // namespace toile
