#include "stages/render/yarn_loader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "render/yarn/plies.hpp"

namespace toile {
namespace {

constexpr double kLeastStitchPixels = 2.5;
constexpr double kOutOfSight = 0.03;  // metres of yarn beyond the picture, for its shadows
constexpr double kCoarsestPlies = 0.8, kFinestPlies = 0.25, kMostPlyPoints = 14e6;

void remove_cloth(RenderSurface& surface, const std::vector<bool>& is_laid, const YarnSight& sight) {
  std::size_t kept = 0;
  surface.material_of_face.resize(surface.faces.size());
  for (std::size_t i = 0; i < surface.faces.size(); ++i) {
    const std::size_t panel = surface.material_of_face[i];
    const Vec3d point = surface.points[surface.faces[i][0]].as<double>();
    if (panel < is_laid.size() && is_laid[panel] && sight.pixels_per_metre(point, kOutOfSight / 2) > 0) continue;
    surface.faces[kept] = surface.faces[i];
    surface.material_of_face[kept++] = surface.material_of_face[i];
  }
  surface.faces.resize(kept);
  surface.material_of_face.resize(kept);
}

}  // namespace

std::vector<LaidYarn> lay_yarn(const KnitFaces& knits, int garment, const Garment& shell, const FineMesh& mesh,
                               const YarnSight& sight, YarnDrawing drawing, RenderSurface& surface) {
  if (drawing == YarnDrawing::baked || garment >= std::ssize(knits.of_panel)) return {};
  const std::vector<int>& knit_of_panel = knits.of_panel[garment];
  std::vector<std::vector<int>> faces(lesser(knit_of_panel.size(), shell.panel_names.size()));
  std::vector<bool> is_laid(faces.size());
  double points = 0;
  for (int face = 0; face < std::ssize(mesh.faces); ++face) {
    const std::size_t panel = shell.panel_of_face[face >> 2 * mesh.levels];
    if (panel >= faces.size() || knit_of_panel[panel] < 0) continue;
    const KnitFace& knit = knits.faces[knit_of_panel[panel]];
    const double pixels = sight.pixels_per_metre(mesh.points[mesh.faces[face][0]], kOutOfSight);
    faces[panel].push_back(face);
    if (pixels * knit.cell.gauge().x > (drawing == YarnDrawing::curves ? 0 : kLeastStitchPixels)) is_laid[panel] = true;
  }
  for (std::size_t panel = 0; panel < faces.size(); ++panel) {
    if (!is_laid[panel]) continue;
    const KnitFace& knit = knits.faces[knit_of_panel[panel]];
    const double per_area = knit.look.plies * knit.cell.rest.length() /
                            (kCoarsestPlies * knit.look.diameter * knit.cell.rest.period.x * knit.cell.rest.period.y);
    for (const int face : faces[panel]) {
      const auto [a, b, c] = mesh.flat_faces[face];
      if (sight.pixels_per_metre(mesh.points[mesh.faces[face][0]], kOutOfSight) > 0)
        points += per_area * std::abs(flat_area({mesh.flat[a], mesh.flat[b], mesh.flat[c]}));
    }
  }
  if (points > kMostPlyPoints) {
    warn(fmt::format("{} has too much yarn in view to lay as curves, so it is left as cloth", shell.name));
    return {};
  }
  std::vector<LaidYarn> yarns;
  for (std::size_t panel = 0; panel < faces.size(); ++panel) {
    if (!is_laid[panel]) continue;
    const KnitFace& knit = knits.faces[knit_of_panel[panel]];
    const auto is_wanted = [&](Vec3d point) { return sight.pixels_per_metre(point, kOutOfSight) > 0; };
    yarns.push_back({shell.name + " " + shell.panel_names[panel], yarn_on(mesh, faces[panel], knit, is_wanted),
                     knit.look, knit.colours, garment});
  }
  if (!yarns.empty()) remove_cloth(surface, is_laid, sight);
  return yarns;
}

std::vector<RenderSurface> yarn_surfaces(std::vector<LaidYarn> yarns, const YarnSight& sight) {
  constexpr double kSegmentPixels = 4;
  std::vector<double> spacings;
  double points = 0;
  for (const LaidYarn& yarn : yarns) {
    double pixels = 1e-9, length = 0;
    for (std::size_t i = 0; i < yarn.work.points.size(); i += 64)
      pixels = greater(pixels, sight.pixels_per_metre(yarn.work.points[i], 0));
    for (const Thread& thread : yarn.work.threads) {
      for (int i = 0; i < thread.segments(); ++i)
        length += norm(yarn.work.point(thread, i + 1) - yarn.work.point(thread, i));
    }
    spacings.push_back(clamped(kSegmentPixels / (pixels * yarn.look.diameter), kFinestPlies, kCoarsestPlies));
    points += length / yarn.look.diameter * (yarn.look.plies / spacings.back() + 5 * yarn.look.hairs);
  }
  std::vector<RenderSurface> surfaces(yarns.size());
  parallel_chunks(static_cast<int>(yarns.size()), [&](int i) {
    const double crowding = greater(points / kMostPlyPoints, 1.0);
    yarns[i].look.hairs /= static_cast<float>(crowding);
    surfaces[i] = plied(yarns[i], spacings[i] * crowding);
    yarns[i].work = {};
  });
  return surfaces;
}

}  // namespace toile
