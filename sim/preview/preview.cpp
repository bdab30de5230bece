#include "sim/preview/preview.hpp"

#include <algorithm>
#include <stdexcept>

#include "core/io/bytes.hpp"
#include "sim/preview/layer_order.hpp"
#include "sim/preview/layered.hpp"
#include "sim/preview/learned.hpp"

namespace toile::sim {
namespace preview {
namespace {

class Player final : public Preview {
 public:
  /// Without wrinkles, each vertex keeps the place in its nodes' frames that it has in the drape.
  Player(const Drape& drape, CoarseMesh mesh, Wrinkles wrinkles)
      : skin_(drape.body),
        coarse_(std::move(mesh)),
        order_(drape),
        wrinkles_(std::move(wrinkles)),
        blends_(drape.patches.blends),
        points_(drape.points),
        colliders_(drape.worn.scene.colliders.points),
        cloth_vertices_(drape.size()) {
    for (const Float4 point : as_packed(drape.worn.trimmings)) {
      const auto nearest = std::ranges::min_element(drape.points, {}, [&](Float4 at) { return length(at - point); });
      blends_.push_back(drape.patches.blends[nearest - drape.points.begin()]);
      points_.push_back(point);
    }
    if (wrinkles_.laws.empty()) settle(drape.worn.settings);
    for (std::size_t i = 0; i < points_.size() * kBlended; ++i)
      offsets_.push_back(coarse_.frames()[blends_[i / kBlended].index[i % kBlended]].local(points_[i / kBlended]));
  }

  StepResult step(const StepSettings& settings) override {
    const std::vector<Float4> body = as_packed(colliders_);
    skin_.move_to(body);
    coarse_.step(skin_, settings);
    follow_nodes();
    skin_.surface.stop();
    order_.restore(skin_, settings.floor, points_);
    ++statistics_.steps;
    return {settings.seconds, 1};
  }

  void move_colliders(const std::vector<Vec3d>& goal) override { colliders_ = goal; }

  void set_boundary_conditions(const std::vector<BoundaryCondition>& conditions) override {
    if (std::ranges::any_of(conditions, [](const auto& one) { return one.kind != BoundaryCondition::none; }))
      throw std::invalid_argument("a preview cannot hold pins");
  }

  std::vector<Vec3d> cloth_points() const override { return points_between(0, cloth_vertices_); }
  std::vector<Vec3d> other_points() const override { return points_between(cloth_vertices_, points_.size()); }
  std::vector<Vec3d> collider_points() const override { return colliders_; }
  SolverStatistics statistics() const override { return statistics_; }
  Loads loads(StepSettings /*settings*/) override { return {}; }

  std::string save() const override { throw std::logic_error("a preview is played again, not saved"); }
  void restore(std::string_view /*saved*/) override { save(); }

  Regions regions() const override {
    double shares[3] = {};
    for (int vertex = 0; vertex < cloth_vertices_; ++vertex)
      shares[static_cast<int>(coarse_.mesh().nodes[blends_[vertex].index[0]].region)] += 1.0 / cloth_vertices_;
    return {shares[0], shares[1], shares[2]};
  }

 private:
  /// The coarse mesh hangs a little differently from the cloth, and only its changes from that are shown.
  void settle(StepSettings settings) {
    settings.seconds = 1.0 / 30;
    settings.drag_per_second = 8;
    settings.wind = {};
    for (int step = 0; step < 30; ++step) coarse_.step(skin_, settings);
    coarse_.rest_here();
  }

  void follow_nodes() {
    scores_.resize(wrinkles_.modes.size());
    for_each(static_cast<int>(scores_.size()),
             [this](int node) { scores_[node] = wrinkles_.modes[node].scores(signs_at(coarse_, node)); });
    for_each(static_cast<int>(points_.size()), [this](int vertex) {
      Float4 point{};
      for (int k = 0; k < kBlended; ++k) {
        const int node = blends_[vertex].index[k], law = kBlended * vertex + k;
        point += (law < std::ssize(wrinkles_.laws) ? coarse_.frames()[node](wrinkles_.laws[law](scores_[node]))
                                                   : coarse_.stretched_frame(node)(offsets_[law])) *
                 blends_[vertex].weight[k];
      }
      points_[vertex] = point;
    });
  }

  std::vector<Vec3d> points_between(std::size_t first, std::size_t end) const {
    std::vector<Vec3d> points(end - first);
    for (std::size_t i = first; i < end; ++i) points[i - first] = unpacked(points_[i]).as<double>();
    return points;
  }

  Skin skin_;
  CoarseCloth coarse_;
  LayerOrder order_;
  Wrinkles wrinkles_;
  std::vector<Blend> blends_;
  std::vector<Float4> points_, offsets_;
  std::vector<Float8> scores_;
  std::vector<Vec3d> colliders_;
  int cloth_vertices_;
  SolverStatistics statistics_;
};

}  // namespace
}  // namespace preview

std::unique_ptr<Preview> make_layered_preview(const Worn& worn) {
  const preview::Drape drape(worn);
  return std::make_unique<preview::Player>(drape, preview::layered_mesh(drape), preview::Wrinkles{});
}

std::string learn_preview(const Worn& worn, const Rehearsal& rehearsal) {
  const auto [mesh, wrinkles] = preview::learn(preview::Drape(worn), rehearsal);
  ByteWriter out;
  out.put_list(mesh.nodes);
  out.put_list(mesh.springs);
  out.put_list(wrinkles.modes);
  out.put_list(wrinkles.laws);
  return out.bytes();
}

std::unique_ptr<Preview> make_learned_preview(const Worn& worn, std::string_view model) {
  const preview::Drape drape(worn);
  preview::CoarseMesh mesh;
  preview::Wrinkles wrinkles;
  ByteReader in(model, "", "learn it again");
  in.fill_list(mesh.nodes);
  in.fill_list(mesh.springs);
  in.fill_list(wrinkles.modes);
  in.fill_list(wrinkles.laws);
  in.require(
      mesh.nodes.size() == drape.members.size() && wrinkles.laws.size() == preview::kBlended * drape.points.size(),
      "the model was learned from another drape");
  return std::make_unique<preview::Player>(drape, std::move(mesh), std::move(wrinkles));
}

}  // namespace toile::sim
