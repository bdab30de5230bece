#include "render/garment/nap.hpp"

#include "lighting/directions.hpp"
#include "texturing/noise.hpp"

namespace toile {

RenderSurface fibres_on(const RenderSurface& cloth) {
  constexpr float kFibresPerSquareMetre = 1.2e5F, kHalfWidth = 5e-5F, kMostFibres = 6e5F;
  RenderSurface fibres{.materials = cloth.materials, .garment = cloth.garment};
  for (Material& material : fibres.materials) {
    material.back = material.front;
    material.opaque = true;
  }
  const auto area_of_face = [&](std::size_t face) {
    const auto [a, b, c] = cloth.faces[face];
    return std::abs(cross(cloth.flat[b] - cloth.flat[a], cloth.flat[c] - cloth.flat[a])) / 2;
  };
  float area = 1e-9F;
  for (std::size_t face = 0; face < cloth.faces.size(); ++face) area += area_of_face(face);
  const float density = lesser(kFibresPerSquareMetre, kMostFibres / area);
  for (int face = 0; face < std::ssize(cloth.faces); ++face) {
    const int material = cloth.material_of_face[face];
    if (cloth.materials[material].kind != Material::Kind::cloth) continue;
    const int a = cloth.faces[face][0], b = cloth.faces[face][1], c = cloth.faces[face][2];
    const int count = static_cast<int>(density * area_of_face(face) + std::abs(cell_noise(face, -1, 0)));
    for (int i = 0; i < count; ++i) {
      const auto random = [&](std::uint32_t which) { return cell_noise(face, i, which); };
      const float far = std::sqrt(std::abs(random(0))), u = far * std::abs(random(1)), v = far - u;
      const auto blend = [&](const auto& values) { return values[a] * (1 - far) + values[b] * u + values[c] * v; };
      const Vec3f root = blend(cloth.points), up = normalized(blend(cloth.normals));
      const Vec3f way = normalized(cloth.points[b] - cloth.points[a]);
      const auto sideways = [&](std::uint32_t which) {
        const Vec2f turn = on_circle(random(which));
        return way * turn.x + cross(up, way) * turn.y;
      };
      // Most are short, and they bend over.
      const float length = cloth.nap * (0.35F + 0.9F * std::pow(std::abs(random(2)), 3.F));
      const Vec3f knee = root + (up + sideways(3) * 0.6F) * (0.5F * length);
      const Vec3f tip = knee + (up * 0.5F + sideways(4)) * (0.5F * length), across = sideways(5) * kHalfWidth;
      const int first = static_cast<int>(fibres.points.size());
      for (const Vec3f point : {root, knee - across, knee + across, tip}) {
        fibres.points.push_back(point);
        fibres.normals.push_back(up);
        fibres.flat.push_back(blend(cloth.flat));
      }
      fibres.faces.push_back({first, first + 1, first + 2});
      fibres.faces.push_back({first + 1, first + 3, first + 2});
      fibres.material_of_face.insert(fibres.material_of_face.end(), 2, material);
    }
  }
  return fibres;
}

}  // namespace toile
