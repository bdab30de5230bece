#include "render/garment/wrinkles.hpp"

#include <algorithm>

#include "core/geometry/flat_tensor.hpp"
#include "core/parallel.hpp"
#include "render/garment/relief_canvas.hpp"
#include "texturing/noise.hpp"

namespace toile {
namespace {

constexpr double kGravity = 9.81;

/// Tensors, blurred over a grid. Each counts by its area.
class TensorField {
 public:
  TensorField(const Bounds<Vec2d>& box, double cell)
      : low_(box.low - Vec2d{cell, cell}),
        cell_(cell),
        width_(static_cast<int>(box.size().x / cell) + 4),
        height_(static_cast<int>(box.size().y / cell) + 4),
        sums_(std::size_t{1} * width_ * height_),
        areas_(sums_.size()) {}

  void add(Vec2d point, const FlatTensor& tensor, double area) {
    each_corner(point, [&](int index, double weight) {
      sums_[index] = sums_[index] + tensor * (weight * area);
      areas_[index] += weight * area;
    });
  }
  /// Where there is no cloth, nothing.
  FlatTensor mean_at(Vec2d point) const { return at(point, true); }
  /// Taking the cloth that added nothing as zero.
  FlatTensor density_at(Vec2d point) const { return at(point, false); }

 private:
  FlatTensor at(Vec2d point, bool by_own_area) const {
    FlatTensor sum;
    double area = 0;
    each_corner(point, [&](int index, double weight) {
      sum = sum + sums_[index] * weight;
      area += areas_[index] * weight;
    });
    return sum * (1 / (by_own_area ? area + 1e-3 * square(cell_) : square(cell_)));
  }

  template <class Visit>
  void each_corner(Vec2d point, const Visit& visit) const {
    const double u = clamped((point.x - low_.x) / cell_, 0.0, width_ - 1.001),
                 v = clamped((point.y - low_.y) / cell_, 0.0, height_ - 1.001);
    const int x = static_cast<int>(u), y = static_cast<int>(v);
    for (int up = 0; up < 2; ++up) {
      for (int right = 0; right < 2; ++right)
        visit((y + up) * width_ + x + right, (1 - std::abs(u - x - right)) * (1 - std::abs(v - y - up)));
    }
  }

  Vec2d low_;
  double cell_;
  int width_, height_;
  std::vector<FlatTensor> sums_;
  std::vector<double> areas_;
};

/// Uniform numbers in [-1, 1] that belong to one place.
struct Dice {
  int x, y;
  std::uint32_t seed;

  double operator()() { return cell_noise(x, y, seed++); }
};

struct Piece {
  Bounds<Vec2d> box;
  int panel = 0;
  std::vector<int> faces;
  std::vector<const OutlineEdge*> outline;
};

class Wrinkler {
 public:
  Wrinkler(const FineMesh& mesh, const Piece& piece, int number, const Finish& finish, double texel)
      : canvas(piece.box, texel),
        mesh_(mesh),
        piece_(piece),
        finish_(finish),
        seed_(4096U * number),
        texel_(texel),
        handle_(finish.handles.empty() ? Handle()
                                       : finish.handles[piece.panel < std::ssize(finish.handles) ? piece.panel : 0]),
        bending_length_(clamped(std::cbrt(handle_.bend / (handle_.density * kGravity)), greater(0.006, 4 * texel),
                                greater(0.04, 4 * texel))),
        strain_(piece.box, 15 * texel) {
    for (const int face : piece.faces) {
      const auto [a, b, c] = mesh.flat_faces[face];
      const std::array flat{mesh.flat[a], mesh.flat[b], mesh.flat[c]};
      strain_.add((flat[0] + flat[1] + flat[2]) / 3, FlatTensor::strain(flat, mesh.points, mesh.faces[face]),
                  std::abs(flat_area(flat)));
    }
  }

  /// A wave that takes up a strain ε has a slope of 2√ε.
  void add_compression_folds() {
    constexpr double kLength = 0.05, kHanging = 0.2, kUnseen = 0.002;  // m, m, strain
    each_seed(1.7 * bending_length_, 0, [&](Vec2d at, Dice dice) {
      const FlatTensor strain = strain_.mean_at(at);
      // Yarns take up most of a shear by turning.
      const double slack = -strain.least() - 0.85 * greater(strain.greatest(), 0.0) - kUnseen;
      if (!(slack > 0)) return;
      const double tension = handle_.stretch * greater(strain.greatest(), 0.0) + handle_.density * kGravity * kHanging;
      const double wavelength = 2 * std::sqrt(kPi * kLength) * std::pow(handle_.bend / tension, 0.25);
      const double half_width = clamped(0.7 * wavelength * (1 + 0.3 * dice()), 4 * texel_, 3 * bending_length_);
      const double slope = lesser(1.2 * std::sqrt(slack), 0.4) * std::pow(std::abs(dice()), 2);
      add_along(at, half_width * (5 + 2 * dice()), 0.1 * dice(), {half_width, slope},
                [&](Vec2d point) { return strain_.mean_at(point).way_of_greatest(); });
    });
  }

  void add_folds_of_wear() {
    constexpr double kHalfSet = 35;  // 1/m
    TensorField folded(piece_.box, 18 * texel_);
    for (const WornFold& fold : finish_.folds) {
      if (fold.panel == piece_.panel) folded.add(fold.at, FlatTensor::along(fold.along, fold.curvature), fold.area);
    }
    // Springy cloth keeps only the broad ones.
    const double width = bending_length_ * greater(2.6 - 3 * handle_.creasing, 1.0);
    each_seed(0.95 * width, 1, [&](Vec2d at, Dice dice) {
      const double curvature = folded.density_at(at).greatest(), set = curvature / (curvature + kHalfSet);
      if (!(set > 0.05)) return;
      const double size = set * std::pow(std::abs(dice()), 1.5), half_width = width * (0.7 + 0.25 * dice());
      const bool is_crest = dice() > -0.4;
      add_along(at, width * (3.2 + 1.5 * dice()), 0.25 * dice(),
                {half_width, (is_crest ? 1.9 : -1.9) * size * handle_.creasing * finish_.wear,
                 lesser(1.3 * handle_.creasing, 1.0), is_crest ? 1.3 * set * size * finish_.fade : 0},
                [&](Vec2d point) { return folded.density_at(point).way_of_greatest(); });
    });
  }

  /// Short creases every way, at four sizes. Most are faint and a few are deep, or the cloth would look quilted.
  void add_crinkles() {
    for (int size = 0; size < 4; ++size) {
      const double depth = std::pow(handle_.creasing, 2 - 0.4 * size) * (0.06 + 0.8 * finish_.wear);
      const double scale = bending_length_ * std::pow(1.9, size - 0.6);
      each_seed(1.6 * scale, 2 + size, [&](Vec2d at, Dice dice) {
        const double patch = 0.65 + 0.55 * value_noise((at / 0.11).as<float>(), seed_);
        const double slope = depth * patch * std::pow(dice(), 3), turn = kPi * dice(), curl = 0.12 * dice() / scale;
        // Cloth creases most readily along a yarn.
        const double angle = turn - 0.15 * std::sin(4 * turn);
        add_along(at, scale * (2.2 + 1.2 * dice()), 0,
                  {scale * (0.75 + 0.3 * dice()), slope, greater(1 - 0.45 * size * (1 - handle_.creasing), 0.0)},
                  [&](Vec2d point) {
                    return rotated(Vec2d{1, 0}, angle + curl * dot(point - at, rotated(Vec2d{1, 0}, angle)));
                  });
      });
    }
  }

  /// A seam's puckers stand out from it. A hem's two plies are fed unevenly, and twist like a rope.
  void add_puckers() {
    const double pitch = 0.62 * bending_length_, depth = handle_.creasing * (0.45 + 0.7 * finish_.wear);
    for (const OutlineEdge* edge : piece_.outline) {
      if (edge->is_seam && !finish_.has_seams) continue;
      const Vec2d from = mesh_.flat[edge->ends[0]], run = mesh_.flat[edge->ends[1]] - from, way = normalized(run);
      const bool is_hem = !edge->is_seam && !edge->on_ply;
      const double row = is_hem ? finish_.needlework.hem : finish_.needlework.topstitch;
      if (finish_.fade > 0) {
        const double uneven = 0.6 + 0.4 * value_noise((from / 0.012).as<float>(), seed_);
        canvas.rub(from + left_of(way) * 0.0015, from + run + left_of(way) * 0.0015, 0.004,
                   0.7 * finish_.fade * uneven);
      }
      // Only a row that is sewn through draws the cloth up much.
      const double pull = row > 0 ? 1 : is_hem ? 0 : 0.5;
      for (int i = static_cast<int>(std::ceil(edge->along / pitch)); i * pitch < edge->along + norm(run); ++i) {
        Dice dice{i, -1, seed_};
        const Vec2d at = from + way * (i * pitch - edge->along + 0.35 * pitch * dice());
        const double size = pull * (0.62 + 0.38 * line_noise(0.17F * i, 0, seed_)) * (0.6 + 0.4 * dice());
        const auto add = [&](double inset, double lean, double half_length, double gain) {
          add_along(at + left_of(way) * inset, half_length, 0,
                    {pitch * (0.75 + 0.2 * dice()), gain * depth * size, 0.15, 0.55 * gain * size * finish_.fade},
                    [&](Vec2d) { return rotated(left_of(way), lean); });
        };
        if (is_hem) add(row / 2, 0.6 + 0.15 * dice(), 0.9 * row + 0.002, 1);
        add(is_hem ? row + pitch : row / 2, 0.3 * dice(), pitch * (1.3 + 1.8 * std::pow(dice(), 4)), is_hem ? 0.45 : 1);
      }
    }
  }

  ReliefCanvas canvas;

 private:
  template <class Visit>
  void each_seed(double spacing, int kind, const Visit& visit) const {
    const Vec2d size = piece_.box.size();
    for (int y = 0; y * spacing < size.y; ++y) {
      for (int x = 0; x * spacing < size.x; ++x) {
        Dice dice{x, y, seed_ + 32 * (kind + 1)};
        const Vec2d at = piece_.box.low + Vec2d{x + 0.5 + dice() / 2, y + 0.5 + dice() / 2} * spacing;
        visit(at, dice);
      }
    }
  }

  /// Follows a field of lines both ways from `middle`, at an angle of `lean` to it. Cloth cannot crease round a tight
  /// curve.
  template <class Way>
  void add_along(Vec2d middle, double half_length, double lean, Ridge ridge, const Way& way_at) {
    constexpr int kSteps = 4;
    ridge.slope *= finish_.creases;
    if (std::abs(ridge.slope) < 0.01 && ridge.fade < 0.01) return;
    const double step = half_length / kSteps, most_turn = lesser(0.2, 0.5 * step / ridge.half_width);
    std::array<Vec2d, 2 * kSteps + 1> line;
    line[kSteps] = middle;
    for (const int sense : {-1, 1}) {
      Vec2d way = rotated(way_at(middle), lean) * sense;
      for (int i = 1; i <= kSteps; ++i) {
        const Vec2d point = line[kSteps + sense * i] = line[kSteps + sense * (i - 1)] + way * step;
        const Vec2d wanted = rotated(way_at(point), lean);
        way = rotated(way, clamped(cross(way, wanted) * dot(way, wanted), -most_turn, most_turn));
      }
    }
    canvas.add(line, ridge);
  }

  const FineMesh& mesh_;
  const Piece& piece_;
  const Finish& finish_;
  std::uint32_t seed_;
  double texel_;
  Handle handle_;
  double bending_length_;
  TensorField strain_;
};

}  // namespace

WrinkleMap wrinkles_of(const FineMesh& mesh, const std::vector<int>& panel_of_face, const std::vector<int>& pieces,
                       const std::vector<OutlineEdge>& outline_edges, const Finish& finish) {
  constexpr double kFinestTexel = 8e-4, kMostWrinkleTexels = 16e6;
  if (pieces.empty()) return {};
  std::vector<Piece> all(std::ranges::max(pieces) + 1);
  for (std::size_t vertex = 0; vertex < pieces.size(); ++vertex) all[pieces[vertex]].box.add(mesh.flat[vertex]);
  for (int face = 0; face < std::ssize(mesh.faces); ++face) {
    Piece& piece = all[pieces[mesh.flat_faces[face][0]]];
    piece.faces.push_back(face);
    piece.panel = panel_of_face[face >> (2 * mesh.levels)];
  }
  for (const OutlineEdge& edge : outline_edges) all[pieces[edge.ends[0]]].outline.push_back(&edge);
  double area = 0, girth = 0;
  for (const Piece& piece : all) {
    area += piece.box.size().x * piece.box.size().y;
    girth += piece.box.size().x + piece.box.size().y;
  }
  if (!(girth < 1e6)) return {};
  const double texel = std::max({kFinestTexel, std::sqrt(area / kMostWrinkleTexels), 4 * girth / kMostWrinkleTexels});
  WrinkleMap map{static_cast<float>(texel), std::vector<WrinkleMap::Chart>(all.size()), pieces};
  parallel_for(static_cast<int>(all.size()), 1, [&](int number) {
    Wrinkler wrinkler(mesh, all[number], number, finish, texel);
    wrinkler.add_compression_folds();
    wrinkler.add_folds_of_wear();
    wrinkler.add_crinkles();
    wrinkler.add_puckers();
    map.charts[number] = wrinkler.canvas.chart();
  });
  return map;
}

void emboss_wrinkles(RenderSurface& surface) {
  if (!surface.wrinkles) return;
  std::vector<Vec3f> rises(surface.points.size());
  std::vector<float> areas(rises.size(), 1e-20F);
  for (const auto& [a, b, c] : surface.faces) {
    if (!surface.wrinkles->covers(a)) continue;
    const Vec2f slope = surface.wrinkles->at(a, (surface.flat[a] + surface.flat[b] + surface.flat[c]) / 3).slope;
    const Vec3f ab = surface.points[b] - surface.points[a], ac = surface.points[c] - surface.points[a],
                area = cross(ab, ac);
    const Vec3f rise = cross(normalized(area), ab * dot(slope, surface.flat[c] - surface.flat[a]) -
                                                   ac * dot(slope, surface.flat[b] - surface.flat[a]));
    for (const int vertex : {a, b, c}) {
      rises[vertex] += rise;
      areas[vertex] += norm(area);
    }
  }
  for (std::size_t i = 0; i < rises.size(); ++i)
    surface.normals[i] = normalized(surface.normals[i] - rises[i] / areas[i]);
  surface.wrinkles.reset();
}

}  // namespace toile
