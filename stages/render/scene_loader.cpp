#include "stages/render/scene_loader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/files.hpp"
#include "core/io/json.hpp"
#include "core/io/mesh_file.hpp"
#include "core/io/obj.hpp"
#include "render/garment/fine_plies.hpp"
#include "render/garment/nap.hpp"
#include "render/garment/wrinkles.hpp"
#include "stages/knit/pieces.hpp"
#include "stages/render/loose_meshes.hpp"
#include "stages/sim/draped.hpp"

namespace toile {
namespace {

namespace fs = std::filesystem;

constexpr double kClothEdge = 0.004, kBodyEdge = 0.008, kBodyCreaseDeg = 75;

[[noreturn]] void stale(const Path& file, const std::string& cause) {
  throw InputError(file, "", cause, "use `toile run`, which repeats the earlier stages where the job has changed");
}

void read_buttons(const Path& file, std::vector<Finish>& finishes) try {
  const auto all = json_from(read_bytes(file));
  if (all.at("version") != 1) stale(file, "another version of toile wrote this");
  for (const auto& button : all.at("buttons")) {
    const std::size_t garment = button.at("garment");
    if (garment >= finishes.size()) stale(file, "it names a garment that the job does not have");
    finishes[garment].buttons.push_back({button.at("vertex"), button.at("diameter_m")});
  }
} catch (const nlohmann::json::exception& error) {
  stale(file, std::string("it is damaged: ") + error.what());
}

/// Flat coordinates from the texture stage take the place of the mesh's own.
void lay_out(Mesh& mesh, const FlatCoordinates& flat, const Path& source) {
  if (!flat.empty()) mesh.flat = flat;
  if (mesh.flat.empty()) mesh.flat.resize(mesh.faces.size());
  if (mesh.flat.size() != mesh.faces.size()) stale(source, "the texture stage saw another mesh");
}

Material cloth_material(const ClothSurface* front, const ClothSurface* back) {
  Material material{Material::Kind::cloth, mean_colour(*front)};
  material.front = front;
  material.back = back != nullptr ? back : front;
  return material;
}

Tracer tracer_of(const std::vector<FineMesh>& meshes) {
  std::vector<std::vector<Vec3f>> points(meshes.size());
  std::vector<Triangles> parts;
  for (std::size_t i = 0; i < meshes.size(); ++i) {
    for (const Vec3d& point : meshes[i].points) points[i].push_back(point.as<float>());
    parts.push_back({points[i], meshes[i].faces});
  }
  return Tracer(parts);
}

}  // namespace

struct SceneLoader::Meshes {
  std::vector<Garment> garments;
  Mesh body;
  std::vector<Mesh> props;
  std::vector<Makeup> makeup;
  std::vector<LooseMesh> loose;
};

std::vector<Mesh> load_props(const RenderSettings& settings) {
  std::vector<Mesh> meshes;
  meshes.reserve(settings.props.size());
  for (const PropSettings& prop : settings.props) meshes.push_back(read_mesh(prop.mesh));
  return meshes;
}

SceneLoader::SceneLoader(const RenderSettings& settings, const StageContext& stage)
    : settings_(settings),
      sim_(stage.job.has_work(Stage::sim) ? stage.work.results(Stage::sim) : Path()),
      appearances_(Appearances::load(stage.job.has_work(Stage::texture) ? stage.work.results(Stage::texture) : Path())),
      knits_(stage.job.has_work(Stage::texture) ? read_knit_faces(stage.work.results(Stage::texture) / "knits.bin")
                                                : KnitFaces()),
      props_(load_props(settings)),
      finishes_(settings.garments) {
  if (sim_.empty()) return;
  const auto has_frame = [&](const std::string& name, const char* kind = "obj") {
    return fs::exists(sim_ / fmt::format("{}.{:04}.{}", name, frames_ + 1, kind));
  };
  for (std::size_t i = 0; i < settings.knits.size(); ++i) {
    while (has_frame(fmt::format("knit{}", i), "bcc")) ++frames_;
  }
  while (has_frame("cloth") || has_frame("body") || has_frame("strands") || has_frame("solids")) ++frames_;
  if (fs::exists(sim_ / "buttons.json")) read_buttons(sim_ / "buttons.json", finishes_);
}

SceneLoader::Meshes SceneLoader::meshes_at(int frame) const {
  Meshes meshes{{}, {}, props_};
  if (sim_.empty()) return meshes;
  const auto file = [&](const std::string& name) {
    const Path numbered = sim_ / fmt::format("{}.{:04}.obj", name, frame == 0 ? frames_ : frame);
    return fs::exists(numbered) ? numbered : sim_ / (name + ".obj");
  };
  if (!finishes_.empty()) {
    Draped draped = read_draped(file("cloth"));
    meshes.garments = std::move(draped.shells);
    meshes.makeup = std::move(draped.makeup);
  }
  if (meshes.garments.size() != finishes_.size()) stale(file("cloth"), "it holds other garments than the job");
  if (fs::exists(file("body"))) meshes.body = read_obj(file("body"));
  meshes.loose = read_loose_meshes(file("strands"), file("solids"), settings_, meshes.makeup);
  std::ranges::move(read_hangers(sim_), std::back_inserter(meshes.loose));
  for (std::size_t i = 0; i < props_.size(); ++i) {
    const Path moved = file(fmt::format("prop{}", i));
    if (!fs::exists(moved)) continue;
    meshes.props[i].points = read_obj(moved).points;
    meshes.props[i].normals.clear();
    if (meshes.props[i].points.size() != props_[i].points.size()) stale(moved, "it is not the job's prop");
  }
  return meshes;
}

SubjectPoints SceneLoader::outline(int first, int last) const {
  constexpr int kMostLooks = 60;
  SubjectPoints outline{{}, {}, {}, std::vector<std::vector<Vec3d>>(finishes_.size())};
  const auto add = [](std::vector<Vec3d>& to, const Mesh& mesh) {
    to.insert(to.end(), mesh.points.begin(), mesh.points.end());
  };
  const int steps = lesser(last - first, kMostLooks);
  for (int step = 0; step <= steps; ++step) {
    const int frame = first + (last - first) * step / greater(steps, 1);
    const Meshes meshes = meshes_at(frame);
    for (const LaidYarn& piece : knitted_pieces(frame))
      outline.yarn.insert(outline.yarn.end(), piece.work.points.begin(), piece.work.points.end());
    add(outline.body, meshes.body);
    for (const Mesh& prop : meshes.props) add(outline.props, prop);
    for (const LooseMesh& loose : meshes.loose) add(outline.props, loose.mesh);
    for (std::size_t i = 0; i < meshes.garments.size(); ++i) add(outline.garments[i], meshes.garments[i].mesh);
  }
  return outline;
}

RenderSurface SceneLoader::prop_surface(int index, Mesh mesh) const {
  const PropSettings& prop = settings_.props[index];
  const ClothSurface* cloth = appearances_.prop(index, ClothSide::front);
  if (cloth == nullptr) return surface_of(mesh, prop.material, prop.smooth_deg);
  lay_out(mesh, appearances_.prop_flat(index), prop.mesh);
  return surface_of(mesh, cloth_material(cloth, appearances_.prop(index, ClothSide::back)), prop.smooth_deg);
}

std::vector<Material> SceneLoader::cloths_of(const Garment& garment, const Makeup& makeup, int index) const {
  std::vector<Material> cloths;
  for (const std::string& panel : garment.panel_names) {
    const ClothSurface* front = appearances_.garment(index, panel, ClothSide::front);
    if (front == nullptr) stale(sim_ / "cloth.obj", "the texture stage has not seen one of its garments");
    Material& cloth = cloths.emplace_back(cloth_material(front, appearances_.garment(index, panel, ClothSide::back)));
    const Backing backing = makeup.backing_of(static_cast<int>(cloths.size()) - 1);
    if (backing.plies > 1) cloth.back = front;
    if (backing.lined) cloth.back = appearances_.garment(index, std::string(kLining), ClothSide::front);
    cloth.opaque = backing.plies > 1 || backing.lined || backing.fused;
    // Matching thread is smoother than the cloth, and so looks a little lighter.
    cloth.colour = finishes_[index].needlework.thread.value_or(lesser(cloth.colour * 1.25F, Vec3f{0.9F, 0.9F, 0.9F}));
  }
  return cloths;
}

std::vector<LaidYarn> SceneLoader::knitted_pieces(int frame) const {
  std::vector<LaidYarn> pieces;
  for (int i = 0; i < std::ssize(settings_.knits); ++i) {
    auto [work, colours] = read_simulated_knit(sim_, i, frame);
    const int yarns = std::ranges::max(work.threads, {}, &Thread::colour).colour + 1;
    pieces.push_back({fmt::format("knit{}", i), std::move(work), settings_.knits[i].yarn,
                      settings_.knits[i].palette(colours, yarns)});
  }
  return pieces;
}

std::vector<LaidYarn> SceneLoader::yarn(int frame) const {
  std::vector<LaidYarn> yarns = knitted_pieces(frame);
  const YarnSight everything;
  if (!knits_.faces.empty()) finished_surfaces(frame, 1, &everything, &yarns);
  return yarns;
}

std::vector<RenderSurface> SceneLoader::surfaces_to_trace(int frame, const YarnSight& sight) const {
  constexpr double kTracedCoarseness = 0.75;  // so that a mesh of 5 mm is smoothed once
  std::vector<LaidYarn> yarns = knitted_pieces(frame);
  std::vector<RenderSurface> surfaces = finished_surfaces(frame, kTracedCoarseness, &sight, &yarns);
  std::ranges::move(yarn_surfaces(std::move(yarns), sight), std::back_inserter(surfaces));
  for (std::size_t i = 0; i < finishes_.size(); ++i) {
    if (surfaces[i].nap > 0) surfaces.push_back(fibres_on(surfaces[i]));
  }
  return surfaces;
}

std::vector<RenderSurface> SceneLoader::surfaces(int frame, double coarseness) const {
  std::vector<RenderSurface> surfaces = finished_surfaces(frame, coarseness);
  for (RenderSurface& surface : surfaces) emboss_wrinkles(surface);
  return surfaces;
}

std::vector<RenderSurface> SceneLoader::finished_surfaces(int frame, double coarseness, const YarnSight* sight,
                                                          std::vector<LaidYarn>* yarns) const {
  Meshes meshes = meshes_at(frame);
  const auto levels = [&](const Mesh& mesh, double edge) {
    return settings_.smooth_cloth ? subdivision_levels(mesh, edge * coarseness) : 0;
  };
  std::vector<FineMesh> cloth, solids;
  for (int i = 0; i < std::ssize(meshes.garments); ++i) {
    Garment& garment = meshes.garments[i];
    lay_out(garment.mesh, appearances_.garment_flat(i), sim_ / "cloth.obj");
    cloth.push_back(loop_subdivided(garment.mesh, garment.panel_of_face, levels(garment.mesh, kClothEdge)));
  }
  const bool shows_body = settings_.mannequin && !meshes.body.faces.empty();
  const auto add_solid = [&](const Mesh& mesh, int level) {
    solids.push_back(loop_subdivided({mesh.points, mesh.faces}, {}, level));
  };
  if (shows_body) add_solid(meshes.body, levels(meshes.body, kBodyEdge));
  if (settings_.smooth_cloth && !cloth.empty()) {
    for (const Mesh& prop : meshes.props) add_solid(prop, 0);
    for (const LooseMesh& loose : meshes.loose) add_solid(loose.mesh, 0);
    undo_crossings(cloth, solids);
  }

  std::vector<Finish> finishes = finishes_;
  std::vector<double> thicknesses;
  for (std::size_t i = 0; i < cloth.size(); ++i) {
    finishes[i].first_ply = static_cast<int>(meshes.garments[i].panel_names.size());
    // Both lie by the pattern's own flat coordinates, which `flatten` replaces.
    if (!appearances_.garment_flat(static_cast<int>(i)).empty())
      meshes.makeup[i] = {.backings = meshes.makeup[i].backings, .handles = meshes.makeup[i].handles};
    finishes[i].trims = meshes.makeup[i].trims;
    finishes[i].folds = meshes.makeup[i].folds;
    finishes[i].handles = meshes.makeup[i].handles;
    thicknesses.push_back(finishes[i].thickness);
  }
  add_fine_plies(cloth, meshes.garments, meshes.makeup, thicknesses);

  std::vector<RenderSurface> surfaces;
  const Tracer layers = tracer_of(cloth);
  for (int i = 0; i < std::ssize(cloth); ++i) {
    Finish& finish = finishes[i];
    if (!settings_.smooth_cloth) finish.creases = finish.nap = 0;
    finish.has_seams = appearances_.garment_flat(i).empty() || meshes.garments[i].panel_names.size() > 1;
    surfaces.push_back(finished(cloth[i], meshes.garments[i].panel_of_face,
                                cloths_of(meshes.garments[i], meshes.makeup[i], i), finish, layers));
    surfaces.back().garment = i;
    if (sight == nullptr) continue;
    std::ranges::move(lay_yarn(knits_, i, meshes.garments[i], cloth[i], *sight, settings_.yarn, surfaces.back()),
                      std::back_inserter(*yarns));
  }
  if (shows_body)
    surfaces.push_back(surface_of({solids[0].points, solids[0].faces}, *settings_.mannequin, kBodyCreaseDeg));
  for (int i = 0; i < std::ssize(meshes.props); ++i) surfaces.push_back(prop_surface(i, std::move(meshes.props[i])));
  for (const LooseMesh& loose : meshes.loose)
    surfaces.push_back(surface_of(loose.mesh, loose.material, loose.smooth_deg));
  return surfaces;
}

std::vector<Mesh> SceneLoader::plain_meshes(int frame) const {
  Meshes meshes = meshes_at(frame);
  std::vector<Mesh> plain;
  for (Garment& garment : meshes.garments) plain.push_back(std::move(garment.mesh));
  if (settings_.mannequin && !meshes.body.faces.empty()) plain.push_back(std::move(meshes.body));
  std::ranges::move(meshes.props, std::back_inserter(plain));
  for (LooseMesh& loose : meshes.loose) plain.push_back(std::move(loose.mesh));
  return plain;
}

std::vector<std::string> SceneLoader::surface_names() const {
  const Meshes meshes = meshes_at(0);
  std::vector<std::string> names;
  for (const Garment& garment : meshes.garments) names.push_back(garment.name);
  if (settings_.mannequin && !meshes.body.faces.empty()) names.emplace_back("body");
  for (const PropSettings& prop : settings_.props) names.push_back(prop.mesh.stem().string());
  for (const LooseMesh& loose : meshes.loose) names.push_back(loose.name);
  return names;
}

}  // namespace toile
