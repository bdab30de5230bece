// What the path tracer sees: triangles whose attributes are per vertex, so a vertex is doubled where one jumps.
// Normals are those of Thürmer and Wüthrich 1998, "Computing Vertex Normals from Polygonal Facets".
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "core/geometry/mesh.hpp"
#include "texturing/appearance.hpp"

namespace toile {

/// Lengths in metres; a zero leaves that row of stitches out.
struct Needlework {
  float hem = 0.016F, topstitch = 0.004F;
  std::optional<Vec3f> thread;  ///< matches the cloth where absent

  /// One row, two side by side, or loops that are thrown from the edge to the row.
  enum class Stitch : std::uint8_t { lock, twin, overlock };
  Stitch on_seams = Stitch::lock, on_hems = Stitch::lock;
  float stitch_length = 0.003F, thread_width = 0.00048F;
};

/// Holes all over the cloth, which let light and sight straight through.
struct Openwork {
  float share = 0;  ///< of the area
  float pitch = 0;  ///< of a net's hexagons; 0 for sheer cloth, whose holes are too small to see
};

struct Material {
  enum class Kind { diffuse, glossy, metal, glass, cloth };

  Kind kind = Kind::diffuse;
  Vec3f colour{0.6F, 0.6F, 0.6F};  ///< for cloth, the thread's
  float roughness = 0.3F, ior = 1.5F;
  const ClothSurface *front = nullptr, *back = nullptr;
  bool opaque = false;  ///< cloth that lets no light through
};

/// A vertex's place beside the nearest seam or free edge, in metres: x away from it, y along it.
struct SeamCoordinates {
  static constexpr float kNone = 0.06F;
  static constexpr float kDart = 64;  ///< taken off y where there is no topstitching, as at a dart

  Vec2f seam{kNone, 0}, hem{kNone, 0};
};

struct PlyCurves;
struct WrinkleMap;

struct RenderSurface {
  std::vector<Vec3f> points, normals;
  std::vector<Vec2f> flat;               ///< only for cloth
  std::vector<SeamCoordinates> margins;  ///< only for sewn cloth
  std::vector<Triangle> faces;
  std::vector<Material> materials;
  std::vector<int> material_of_face;  ///< empty if there is one material
  Needlework needlework;
  int garment = -1;
  std::shared_ptr<const WrinkleMap> wrinkles;  ///< or none
  Openwork openwork;
  float nap = 0;
  std::shared_ptr<const PlyCurves> plies;  ///< in place of faces; the materials are then its colours
};

/// Uses the mesh's own normals; where it has none, faces that meet at less than `crease_deg` are shaded as one.
RenderSurface surface_of(const Mesh& mesh, const Material& material, double crease_deg);

/// A roll of background paper that lies on the floor and curves up behind `subject`, on its -Z side.
Mesh paper_sweep(const Bounds<Vec3d>& subject);

/// For each face corner, the angle-weighted mean of the faces round its vertex that lie within `crease_deg` of it,
/// whichever way they are wound.
std::vector<std::array<Vec3f, 3>> corner_normals(const std::vector<Vec3f>& points, const std::vector<Triangle>& faces,
                                                 double crease_deg);

}  // namespace toile
