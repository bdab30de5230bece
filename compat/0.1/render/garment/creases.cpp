#include "render/garment/creases.hpp"

#include <map>

#include "texturing/noise.hpp"

namespace toile {
namespace {

constexpr double kSpacing = 0.03;    // one crease to a square of this side
constexpr int kRadiusInSquares = 4;  // in squares

struct PatternSquare {
  Vec3d strain;  ///< Green's, as (xx, xy, yy), times the area
  double area = 0;
  std::vector<int> vertices;
};

using SquareKey = std::array<int, 3>;  // piece, column, row
using Squares = std::map<SquareKey, PatternSquare>;

Squares squares_of(const FineMesh& mesh, const std::vector<int>& piece_of_vertex) {
  Squares squares;
  std::vector<PatternSquare*> square_of_vertex;
  for (int vertex = 0; vertex < std::ssize(mesh.flat); ++vertex) {
    const auto index = [](double along) { return static_cast<int>(std::lround(clamped(along / kSpacing, -1e6, 1e6))); };
    PatternSquare& own = squares[{piece_of_vertex[vertex], index(mesh.flat[vertex].x), index(mesh.flat[vertex].y)}];
    own.vertices.push_back(vertex);
    square_of_vertex.push_back(&own);
  }
  for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
    const Triangle &worn = mesh.faces[face], &flat = mesh.flat_faces[face];
    const Vec2d a = mesh.flat[flat[1]] - mesh.flat[flat[0]], b = mesh.flat[flat[2]] - mesh.flat[flat[0]];
    const Vec3d p = mesh.points[worn[1]] - mesh.points[worn[0]], q = mesh.points[worn[2]] - mesh.points[worn[0]];
    const double area = std::abs(cross(a, b));
    if (area < 1e-14) continue;
    const Vec3d weft = (p * b.y - q * a.y) / area, warp = (q * a.x - p * b.x) / area;
    square_of_vertex[flat[0]]->strain += Vec3d{norm2(weft) - 1, dot(weft, warp), norm2(warp) - 1} * (area / 2);
    square_of_vertex[flat[0]]->area += area;
  }
  return squares;
}

template <class Visit>
void each_square_near(const Squares& squares, const SquareKey& key, int radius, const Visit& visit) {
  for (int column = key[1] - radius; column <= key[1] + radius; ++column) {
    const auto end = squares.upper_bound({key[0], column, key[2] + radius});
    for (auto near = squares.lower_bound({key[0], column, key[2] - radius}); near != end; ++near) visit(near->second);
  }
}

/// A curved ridge with a shallow trough on each side, which tapers to both ends.
struct FineCrease {
  Vec2d centre, direction;
  double half_length, half_width, bend, height;

  double at(Vec2d point) const {
    const double along = dot(point - centre, direction) / half_length, taper = 1 - square(along);
    if (taper <= 0) return 0;
    const double across =
        square((cross(direction, point - centre) - bend * taper) / (half_width * (0.6 + 0.4 * taper)));
    return across < 1 ? height * square(taper) * square(1 - across) * (1 - across) * (1 - 3 * across) : 0;
  }
};

FineCrease crease_in(const SquareKey& key, Vec3d strain, double thickness) {
  constexpr double kHandling = 0.004;      // the random strain that wear and folding leave in any cloth
  constexpr double kSteepestOfUnit = 2.4;  // the slope of a crease as high as its half width
  const auto random = [&](int which) -> double { return cell_noise(key[1], key[2], 16U * key[0] + which); };
  const Vec2d shear = Vec2d{(strain.x - strain.z) / 2, strain.y} + Vec2d{random(0), random(1)} * kHandling;
  const double slack = greater(norm(shear) - (strain.x + strain.z) / 2, 0.0) + 0.15 * norm(shear);
  // Most are faint and a few are deep, or the cloth would look quilted.
  const double slope = lesser(1.5 * std::sqrt(slack), 0.36) * std::pow(std::abs(random(2)), 2.5);
  const double half_width = (0.022 + 0.008 * random(3)) * clamped(0.75 + 500 * thickness, 0.75, 1.5);
  return {Vec2d{key[1] + random(4) / 2, key[2] + random(5) / 2} * kSpacing,
          rotated(Vec2d{1, 0}, std::atan2(shear.y, shear.x) / 2 + 0.2 * random(6)),
          kSpacing * (kRadiusInSquares - 1) * (0.8 + 0.2 * random(7)),
          half_width,
          0.012 * random(8),
          slope * half_width / kSteepestOfUnit};
}

}  // namespace

std::vector<float> crease_heights(const FineMesh& mesh, const std::vector<int>& piece_of_vertex, double thickness) {
  const Squares squares = squares_of(mesh, piece_of_vertex);
  std::vector<float> heights(mesh.flat.size());
  for (const auto& entry : squares) {
    Vec3d strain;
    double area = 1e-14;
    each_square_near(squares, entry.first, 1, [&](const PatternSquare& near) {
      strain += near.strain;
      area += near.area;
    });
    const FineCrease crease = crease_in(entry.first, strain / area, thickness);
    each_square_near(squares, entry.first, kRadiusInSquares, [&](const PatternSquare& near) {
      for (const int vertex : near.vertices) heights[vertex] += static_cast<float>(crease.at(mesh.flat[vertex]));
    });
  }
  return heights;
}

}  // namespace toile
