#include "sim/preview/skin.hpp"

namespace toile::sim::preview {

Skin::Skin(const Mesh& body) : surface(body.points, body.faces) {
  constexpr float kPatchRadius = 0.07F;
  constexpr std::size_t kSamples = 16;
  const Graph graph(body.points, sides_of(body.faces));
  patches = divide(graph, kPatchRadius);
  std::vector<Vec3d> centres;
  for (const int centre : patches.centres) {
    centres.push_back(body.points[centre]);
    const std::vector<Arc> round = graph.within(centre, kPatchRadius);
    const std::size_t count = lesser(kSamples, round.size());
    std::vector<Sample>& samples = samples_.emplace_back();
    Float4& middle = middles_.emplace_back();
    for (std::size_t i = 0; i < count; ++i) {
      const int vertex = round[i * round.size() / count].to;
      middle += samples.emplace_back(Sample{surface.path(vertex).to, vertex}).offset / static_cast<float>(count);
    }
    for (Sample& sample : samples) sample.offset -= middle;
  }
  joints.resize(centres.size());
  between_.assign(square(joints.size()), HUGE_VALF);
  const Graph coarse(centres, patches.borders);
  for (int joint = 0; joint < coarse.size(); ++joint) {
    for (const Arc& arc : coarse.within(joint, kFarOnSkin)) between_[joint * joints.size() + arc.to] = arc.length;
  }
}

void Skin::move_to(std::span<const Float4> points) {
  surface.move_to(points);
  for_each(static_cast<int>(joints.size()), [&](int joint) {
    Float4 middle{};
    for (const Sample& sample : samples_[joint]) middle += points[sample.vertex];
    middle /= static_cast<float>(samples_[joint].size());
    Block3x3 covariance = joints[joint].turn * 1e-9F;  // for a patch that is only a point or a line
    for (const Sample& sample : samples_[joint]) covariance += outer(points[sample.vertex] - middle, sample.offset);
    const Block3x3 turn = rotation_of(covariance);
    joints[joint] = {turn, middle - turn * middles_[joint]};
  });
}

}  // namespace toile::sim::preview
