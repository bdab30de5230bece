#include <algorithm>
#include <bit>
#include <nlohmann/json.hpp>

#include "core/colour.hpp"
#include "core/parallel.hpp"
#include "stages/export/bake.hpp"
#include "stages/export/formats.hpp"
#include "stages/export/levels.hpp"
#include "stages/review/btf_tables.hpp"
#include "stages/review/embed.hpp"
#include "stages/review/light_field.hpp"
#include "stages/review/page_data.hpp"
#include "stages/review/shadowing.hpp"
#include "stages/tonemap/settings.hpp"
#include "texturing/cloth_surface.hpp"

namespace toile::review {
namespace {

using nlohmann::json;

/// Of the render's edges: shadows are kept for each vertex, so the page grows with their number.
constexpr double kCoarseness = 2;
constexpr int kAlbedoPixels = 1536, kSkyColumns = 96, kSkyRows = 48;
constexpr float kWeightStep = 1.F / 1024, kPositionStep = 0x1p-15F, kUvStep = 0x1p-15F;

template <class T>
std::string text_of(const std::vector<T>& values) {
  return base64(exports::raw_bytes(values));
}

/// Of values that are rows of `Number`.
template <class Number, class Row>
std::string rows_of(const std::vector<Row>& values, float step = 1) {
  constexpr int kColumns = sizeof(Row) / sizeof(Number);
  std::vector<int> numbers;
  for (const Row& row : values) {
    for (const Number number : std::bit_cast<std::array<Number, kColumns>>(row))
      numbers.push_back(static_cast<int>(std::lround(clamped(static_cast<double>(number) / step, -5e8, 5e8))));
  }
  return packed_rows(numbers, kColumns);
}

/// A surface as the page has it.
struct PageMesh {
  Unwrapped unwrapped;
  Image albedo;

  explicit PageMesh(const RenderSurface& surface)
      : unwrapped(unwrap(surface, kAlbedoPixels)), albedo(bake_cloth(surface, unwrapped, BakeRelief::without).albedo) {}

  Vec3f colour_at(const RenderSurface& surface, const Hit& hit) const {
    const Material& material = material_of(surface, hit.face);
    if (material.kind != Material::Kind::cloth) return material.colour;
    const auto [a, b, c] = surface.faces[hit.face];
    const Vec2f uv = unwrapped.uv[a] * (1 - hit.u - hit.v) + unwrapped.uv[b] * hit.u + unwrapped.uv[c] * hit.v;
    return albedo.rgb(clamped(static_cast<int>(uv.x * float(albedo.width)), 0, albedo.width - 1),
                      clamped(static_cast<int>(uv.y * float(albedo.height)), 0, albedo.height - 1));
  }
};

json list_of(Vec3f v) { return {v.x, v.y, v.z}; }

std::array<std::int8_t, 4> signed_bytes(Vec3f direction, float fourth) {
  const auto byte = [](float value) { return static_cast<std::int8_t>(std::lround(127 * clamped(value, -1.F, 1.F))); };
  return {byte(direction.x), byte(direction.y), byte(direction.z), byte(fourth)};
}

/// From the nearest point of the simulated mesh.
std::vector<std::array<std::uint8_t, kMapCount>> levels_on(const RenderSurface& surface, const GarmentFit& fit) {
  const Mesh& cloth = fit.garment.mesh;
  const TriangleTree tree(cloth);
  std::vector<std::array<std::uint8_t, kMapCount>> levels(surface.points.size());
  parallel_for(static_cast<int>(levels.size()), 512, [&](int vertex) {
    const TriangleTree::Nearest nearest = tree.nearest(surface.points[vertex].as<double>(), 1);
    if (nearest.face < 0) return;
    const Triangle& face = cloth.faces[nearest.face];
    const auto side = [&](int k) { return cloth.points[face[k % 3]] - nearest.point; };
    Vec3d weights;
    for (int k = 0; k < 3; ++k) weights[k] = norm(cross(side(k + 1), side(k + 2))) + 1e-20;
    weights = weights / (weights.x + weights.y + weights.z);
    for (int map = 0; map < kMapCount; ++map) {
      const std::vector<double>& values = fit.maps.values[map];
      if (values.empty()) continue;
      const double value = dot(weights, {values[face[0]], values[face[1]], values[face[2]]});
      levels[vertex][map] = static_cast<std::uint8_t>(std::lround(255 * kScales[map].level_of(value)));
    }
  });
  return levels;
}

json cloth_data(const Image& albedo, const Atlas& atlas, const Material& material, const Path& folder) {
  const BtfTables tables = tabulate(*material.front, folder);
  const Vec2f size = (Vec2d{1.0 * atlas.width(), -1.0 * atlas.height()} * atlas.pixel_m()).as<float>();
  const auto& [across, down] = tables.tile_of_flat;
  return {{"albedo", data_url(in_srgb(albedo), 90)},
          {"translucency", material.front->covering.translucency},
          {"weights", rows_of<float>(tables.weights, kWeightStep)},
          {"weightStep", kWeightStep},
          {"steps", kDirectionSteps},
          {"maps", text_of(tables.maps)},
          {"mapPixels", kDetailPixels},
          {"tileMetres", tables.tile_m},
          {"tileOfUv", {across.x * size.x, down.x * size.x, across.y * size.y, down.y * size.y}}};
}

json mesh_data(const RenderSurface& surface, const PageMesh& page, const Shadowing& shadowing,
               const std::vector<PartFaces>& coarser, const Path& texture_folder) {
  const Unwrapped& unwrapped = page.unwrapped;
  std::vector<std::array<std::int8_t, 4>> normals, tangents;
  for (const Vec3f& normal : surface.normals) normals.push_back(signed_bytes(normal, 0));
  // A collar or a faced edge has the cloth's face on both sides, whatever the rest is lined with.
  const ClothSurface* reverse = nullptr;
  for (std::size_t face = 0; face < surface.faces.size(); ++face) {
    const Material& material = material_of(surface, face);
    if (material.back != material.front) reverse = reverse != nullptr ? reverse : material.back;
    for (const int vertex : surface.faces[face]) normals[vertex][3] = material.back == material.front ? 127 : 0;
  }
  for (const auto& [weft, sense] : unwrapped.tangents) tangents.push_back(signed_bytes(weft, sense));
  json mesh{{"position", rows_of<float>(surface.points, kPositionStep)},
            {"uv", rows_of<float>(unwrapped.uv, kUvStep)},
            {"normal", rows_of<std::int8_t>(normals)},
            {"tangent", rows_of<std::int8_t>(tangents)},
            {"open", rows_of<std::uint8_t>(shadowing.open)},
            {"bounced", rows_of<std::uint8_t>(shadowing.bounced)},
            {"steps", {{"position", kPositionStep}, {"uv", kUvStep}}},
            {"parts", json::array()}};
  for (std::size_t i = 0; i < unwrapped.parts.size(); ++i) {
    const auto& [material, faces] = unwrapped.parts[i];
    json part{{"faces", json::array({rows_of<int>(faces)})}, {"colour", list_of(material.colour)}};
    part["back"] = list_of(reverse != nullptr ? mean_colour(*reverse) : material.colour);
    for (const PartFaces& level : coarser) part["faces"].push_back(rows_of<int>(level[i]));
    if (material.kind == Material::Kind::cloth && unwrapped.atlas)
      part["cloth"] = cloth_data(page.albedo, *unwrapped.atlas, material, texture_folder);
    mesh["parts"].push_back(std::move(part));
  }
  return mesh;
}

/// A square that is finest under the figure.
RenderSurface floor_under(Vec3f centre, float radius) {
  constexpr int kSide = 49;
  RenderSurface floor{.materials = {Material()}};
  for (int i = 0; i < kSide * kSide; ++i) {
    const Vec2f at = Vec2<int>{i % kSide, i / kSide}.as<float>() * (2.F / (kSide - 1)) - Vec2f{1, 1};
    const auto spread = [&](float t) { return radius * t * (0.35F + 0.65F * t * t); };
    floor.points.push_back({centre.x + spread(at.x), 0, centre.z + spread(at.y)});
    floor.normals.push_back({0, 1, 0});
    if (i % kSide == 0 || i < kSide) continue;
    floor.faces.push_back({i, i - kSide, i - 1});
    floor.faces.push_back({i - 1, i - kSide, i - kSide - 1});
  }
  return floor;
}

/// A light from far away, with what it gives a white card that faces it.
struct DistantLight {
  Vec3f direction, value;
};

std::vector<DistantLight> distant_lights_of(const Image& sky, bool upper_half_only) {
  std::vector<DistantLight> lights(std::size_t{kSkyColumns} * kSkyRows);
  const int repeats = (2 * kSkyColumns + sky.width - 1) / sky.width;  // a tiny map must still cover every cell
  const int columns = repeats * sky.width, rows = repeats * sky.height;
  for (int y = 0; y < (upper_half_only ? rows / 2 : rows); ++y) {
    const auto solid_angle =
        static_cast<float>(2 * kPi / columns * (std::cos(kPi * y / rows) - std::cos(kPi * (y + 1) / rows)));
    for (int x = 0; x < columns; ++x) {
      DistantLight& light = lights[y * kSkyRows / rows * kSkyColumns + x * kSkyColumns / columns];
      const Vec3f value = sky.rgb(x / repeats, y / repeats) * (solid_angle / kPiF);
      light.value += value;
      light.direction += direction_of({(x + 0.5F) / columns, (y + 0.5F) / rows}) * luminance(value);
    }
  }
  std::erase_if(lights, [](const DistantLight& light) { return !(norm2(light.direction) > 0); });
  for (DistantLight& light : lights) light.direction = normalized(light.direction);
  return lights;
}

/// From scene-linear light to the display's, as the tone mapping has it.
Vec3f gain_of(const Results& results, const Lights& lights, Vec3f centre) {
  const TonemapSettings tone = read_tonemap_settings(results.job().table());
  const Vec3f card = lights.white_card(centre);
  Vec3f cast = tone.white.value_or(card / luminance(card));
  if (lesser(cast.x, lesser(cast.y, cast.z)) < 0.1F) cast = {1, 1, 1};
  const float level = static_cast<float>(std::exp2(tone.exposure_ev)) /
                      (tone.metering == TonemapSettings::Metering::none ? 1 : luminance(card));
  return {level / cast.x, level / cast.y, level / cast.z};
}

json light_data(const LightRig& rig, const Lights& lights, Vec3f centre, Vec3f gain) {
  std::vector<DistantLight> sky = distant_lights_of(rig.environment, lights.floor.present), lamps;
  Vec3f on_floor = lights.environment.irradiance({0, 1, 0});
  for (const Lamp& lamp : lights.lamps) {
    for (const Vec2f at : {Vec2f{0.25F, 0.25F}, {0.75F, 0.25F}, {0.25F, 0.75F}, {0.75F, 0.75F}}) {
      const LightSample light = lamp.sample(centre, at), low = lamp.sample({centre.x, 0, centre.z}, at);
      if (luminance(light.value) > 0) lamps.push_back({light.direction, light.value / (4 * kPiF)});
      on_floor += low.value * (greater(low.direction.y, 0.F) / 4);
    }
  }
  if (lights.floor.present) {
    constexpr float kUnshadowed = 0.85F;  // the figure shades some of the floor that it sees
    Image floor(2, 2, 3);
    for (int x = 0; x < 2; ++x) floor.set_rgb(x, 1, on_floor * lights.floor.albedo * (kUnshadowed / kPiF));
    std::ranges::copy(distant_lights_of(floor, false), std::back_inserter(sky));
  }

  json rings = json::array();
  for (const SkyRing& ring : kSkyRings) rings.push_back({{"bottomDeg", ring.bottom_deg}, {"cells", ring.cells}});
  return {{"sky", text_of(sky)},
          {"lamps", text_of(lamps)},
          {"rings", rings},
          {"rotation", lights.rotation},
          {"followsCamera", lights.follows_camera},
          {"gain", list_of(gain)}};
}

}  // namespace

json view_data(const Results& results, const FitReport& fit, int paths) {
  const RenderSettings settings = read_render_settings(results.job().table());
  const SceneLoader loader = results.loader(settings);
  const std::vector<RenderSurface> surfaces = loader.surfaces(0, kCoarseness);
  const std::vector<std::string> names = loader.surface_names();
  Bounds<Vec3f> garments;
  for (const GarmentFit& one : fit.garments) {
    for (const Vec3d& point : one.garment.mesh.points) garments.add(point.as<float>());
  }
  Bounds<Vec3f> figure = garments;
  for (const Vec3d& point : fit.body.points) figure.add(point.as<float>());
  const float radius = greater(0.8F * norm(figure.size()), 0.5F);
  const RenderSurface floor = floor_under(figure.centre(), radius);
  const std::vector<Shadowing> shadowing = precompute_shadowing(surfaces, floor);

  const Path textures = results.work().results(Stage::texture);
  const LightRig rig = read_rig(results.work().results(Stage::light));
  const Lights lights(rig, settings.floor);
  const Vec3f gain = gain_of(results, lights, figure.centre());
  const std::vector<PageMesh> pages(surfaces.begin(), surfaces.end());
  std::vector<std::vector<FieldVertex>> fields;
  if (loader.frames() == 0 && paths > 0) {
    RenderSettings baked = settings;
    baked.yarn = YarnDrawing::baked;
    const SceneLoader owner = results.loader(baked);  // the surfaces point to its cloths
    const RenderScene traced(owner.surfaces_to_trace(0, {}));
    fields = bake_light_field(
        {traced, lights, gain, settings.bounces, settings.photons, figure}, surfaces,
        [&](const Hit& hit) { return pages[hit.surface].colour_at(surfaces[hit.surface], hit); }, paths);
  }
  const std::vector<DetailLevel> levels{{0.001F, 0.016F}};
  const auto coarser = levels_of_detail(surfaces, levels, HiddenFaces::kKept);
  json view{{"light", light_data(rig, lights, figure.centre(), gain)},
            {"levelErrors", {0, levels[0].error}},
            {"garments", {list_of(garments.low), list_of(garments.high)}},
            {"figure", {list_of(figure.low), list_of(figure.high)}}};
  for (std::size_t i = 0; i < surfaces.size(); ++i) {
    json mesh = mesh_data(surfaces[i], pages[i], shadowing[i], coarser[i], textures);
    if (!fields.empty()) mesh["field"] = rows_of<std::uint8_t>(fields[i]);
    mesh["name"] = names[i];
    if (surfaces[i].garment >= 0)
      mesh["levels"] = rows_of<std::uint8_t>(levels_on(surfaces[i], fit.garments.at(surfaces[i].garment)));
    view["meshes"].push_back(std::move(mesh));
  }
  if (loader.frames() > 1) {
    const bool shows_body = settings.mannequin && !fit.body.faces.empty();
    view["motion"] =
        motion_data(loader, surfaces, shows_body ? static_cast<int>(fit.garments.size()) : -1, settings.fps);
  }
  if (settings.floor.present) {
    view["floor"] = mesh_data(floor, PageMesh(floor), shadowing.back(), {}, textures);
    view["floor"]["disc"] = {figure.centre().x, figure.centre().z, radius};
  }
  return view;
}

}  // namespace toile::review
