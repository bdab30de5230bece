#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/geometry/distance.hpp"
#include "core/geometry/spatial_order.hpp"
#include "core/geometry/triangle_tree.hpp"
#include "core/parallel.hpp"
#include "stages/review/embed.hpp"
#include "stages/review/page_data.hpp"

namespace toile::review {
namespace {

constexpr double kMotionStep = 2e-4;  // m
constexpr double kMostMotionPoints = 12e6, kMostMotionFrames = 300;

using Steps = std::vector<Vec3<int>>;

/// Each vertex's acceleration less that of the one before it in `order`, which lies near and so moves alike.
std::vector<int> residuals_of(const std::vector<Steps>& frames, const std::vector<int>& order) {
  std::vector<int> numbers;
  for (std::size_t frame = 0; frame < frames.size(); ++frame) {
    Vec3<int> last;
    for (const int vertex : order) {
      Vec3<int> change = frames[frame][vertex];
      if (frame > 0) change -= frames[frame - 1][vertex] * 2 - frames[frame - lesser<std::size_t>(frame, 2)][vertex];
      for (int axis = 0; axis < 3; ++axis) numbers.push_back(change[axis] - last[axis]);
      last = change;
    }
  }
  return numbers;
}

/// A face and the weights of its last two corners, in 255ths. Where folds touch, the pattern tells which is a vertex's.
Vec3<int> seat_of(const RenderSurface& surface, int vertex, const Mesh& mesh, const TriangleTree& tree) {
  constexpr double kDoubt = 0.003, kApartOnPattern = 0.02;
  const Vec3d at = surface.points[vertex].as<double>();
  Vec3<int> seat;
  double least = HUGE_VAL;
  for (const int face : tree.faces_near({at, at, false}, norm(tree.nearest(at, 1e9).point - at) + kDoubt)) {
    const auto [a, b, c] = mesh.faces[face];
    const Vec3d corners[4] = {at, mesh.points[a], mesh.points[b], mesh.points[c]};
    const auto [weight, offset] = closest_point_triangle(corners);
    double cost = norm(offset);
    if (!surface.flat.empty() && !mesh.flat.empty()) {
      Vec2d apart = surface.flat[vertex].as<double>();
      for (int k = 0; k < 3; ++k) apart += mesh.flat[face][k] * weight[k + 1];
      cost += kDoubt * lesser(norm(apart) / kApartOnPattern, 1.0);
    }
    if (cost >= least) continue;
    least = cost;
    seat = {face, static_cast<int>(-255 * weight[2]), static_cast<int>(-255 * weight[3])};
  }
  return seat;
}

nlohmann::json track_of(const RenderSurface& surface, const Mesh& mesh, const std::vector<Steps>& frames) {
  const std::vector<int> order = spatial_order(mesh.points);
  std::vector<int> number(order.size()), corners, seats(3 * surface.points.size());
  for (int i = 0; i < std::ssize(order); ++i) number[order[i]] = i;
  for (const Triangle& face : mesh.faces) {
    for (const int vertex : face) corners.push_back(number[vertex]);
  }
  const TriangleTree tree(mesh);
  parallel_for(static_cast<int>(surface.points.size()), 512, [&](int vertex) {
    const Vec3<int> seat = seat_of(surface, vertex, mesh, tree);
    for (int k = 0; k < 3; ++k) seats[k * surface.points.size() + vertex] = seat[k];
  });
  return {{"points", packed_numbers(residuals_of(frames, order))},
          {"corners", packed_numbers(corners)},
          {"seats", packed_numbers(seats)}};
}

}  // namespace

nlohmann::json motion_data(const SceneLoader& loader, const std::vector<RenderSurface>& surfaces, int body,
                           double fps) {
  const std::vector<Mesh> last = loader.plain_meshes(0);
  double points = 1;
  for (const Mesh& mesh : last) points += static_cast<double>(mesh.points.size());
  const int stride =
      static_cast<int>(std::ceil(loader.frames() / clamped(kMostMotionPoints / points, 2.0, kMostMotionFrames)));
  const int count = (loader.frames() - 1) / stride + 1;
  std::vector<std::vector<Steps>> tracks(last.size(), std::vector<Steps>(count));
  std::vector<std::array<double, 3>> centres(count);
  parallel_for(count, 1, [&](int i) {
    const int frame = loader.frames() - (count - 1 - i) * stride;
    const std::vector<Mesh> meshes = loader.plain_meshes(frame);
    if (!std::ranges::equal(meshes, last,
                            [](const Mesh& a, const Mesh& b) { return a.points.size() == b.points.size(); }))
      throw InputError("", "frame " + std::to_string(frame), "it has other meshes than the last",
                       "run `toile sim` again");
    for (std::size_t mesh = 0; mesh < meshes.size(); ++mesh) {
      for (const Vec3d& point : meshes[mesh].points) {
        const auto steps = [&](int axis) {
          return static_cast<int>(std::round(clamped(point[axis], -1e4, 1e4) / kMotionStep));
        };
        tracks[mesh][i].push_back({steps(0), steps(1), steps(2)});
      }
    }
    if (body < 0) return;
    Vec3d centre;
    for (const Vec3d& point : meshes[body].points) centre += point / static_cast<double>(meshes[body].points.size());
    centres[i] = {centre.x, 0, centre.z};
  });
  nlohmann::json motion{{"fps", fps / stride}, {"metres", kMotionStep}, {"centres", centres}};
  for (std::size_t i = 0; i < last.size(); ++i) {
    const bool moves = std::ranges::any_of(tracks[i], [&](const Steps& frame) { return frame != tracks[i][0]; });
    motion["tracks"].push_back(moves && !last[i].faces.empty() ? track_of(surfaces[i], last[i], tracks[i])
                                                               : nlohmann::json());
  }
  return motion;
}

}  // namespace toile::review
