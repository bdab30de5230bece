#include "stages/render/loose_meshes.hpp"

#include "core/io/obj.hpp"

namespace toile {
namespace {

constexpr double kTubeSmoothDeg = 80;

InputError not_the_jobs(const Path& file) {
  return {file, "", "it does not hold what the job has",
          "use `toile run`, which repeats the earlier stages where the job has changed"};
}

/// Undyed cotton, unless the garment's thread has a colour.
StrandLook look_of_drawstring(const std::string& name, const RenderSettings& settings,
                              const std::vector<Makeup>& makeup, const Path& file) {
  for (std::size_t garment = 0; garment < makeup.size(); ++garment) {
    for (std::size_t end = 0; end < makeup[garment].drawstrings.size(); ++end) {
      if (name != drawstring_name(garment, end)) continue;
      const Vec3f colour = settings.garments.at(garment).needlework.thread.value_or(Vec3f{0.78F, 0.75F, 0.68F});
      return {{Material::Kind::diffuse, colour}, makeup[garment].drawstrings[end].radius};
    }
  }
  throw not_the_jobs(file);
}

}  // namespace

std::vector<LooseMesh> read_loose_meshes(const Path& strands, const Path& solids, const RenderSettings& settings,
                                         const std::vector<Makeup>& makeup) {
  std::vector<LooseMesh> meshes;
  for (const Curves& curves : std::filesystem::exists(strands) ? read_curves(strands) : std::vector<Curves>()) {
    if (branch_of(curves) >= 0) throw not_the_jobs(strands);
    const StrandLook look = meshes.size() < settings.strands.size()
                                ? settings.strands[meshes.size()]
                                : look_of_drawstring(curves.name, settings, makeup, strands);
    meshes.push_back({curves.name, tubes_round(curves, look.radius), look.material, kTubeSmoothDeg});
  }
  if (meshes.size() < settings.strands.size()) throw not_the_jobs(strands);
  const std::vector<Garment> skins = settings.solids.empty() ? std::vector<Garment>() : read_garments(solids);
  if (skins.size() != settings.solids.size()) throw not_the_jobs(solids);
  for (std::size_t i = 0; i < skins.size(); ++i)
    meshes.push_back({skins[i].name, skins[i].mesh, settings.solids[i].material, settings.solids[i].smooth_deg});
  return meshes;
}

std::vector<LooseMesh> read_hangers(const Path& folder) {
  if (!std::filesystem::exists(folder / "hangers.obj")) return {};
  return {
      {"hangers",
       read_obj(folder / "hangers.obj"),
       {Material::Kind::glossy, {0.42F, 0.25F, 0.12F}, 0.4F},
       kTubeSmoothDeg},
      {"hooks", read_obj(folder / "hooks.obj"), {Material::Kind::metal, {0.75F, 0.75F, 0.75F}, 0.25F}, kTubeSmoothDeg}};
}

}  // namespace toile
