#include "stages/export/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/io/obj.hpp"
#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "stages/export/bake.hpp"
#include "stages/export/levels.hpp"
#include "stages/export/sheen_fit.hpp"

namespace toile::exports {
namespace {

constexpr int kQuality = 92, kLighterQuality = 80;

/// Good as a USD prim, as a word of an OBJ file and as a file's name, also where case is not told apart.
std::string unique_id(const std::string& name, const std::string& fallback, std::set<std::string>& taken) {
  constexpr std::size_t kLongest = 40;
  std::string stem;
  for (const unsigned char letter : name) {
    if (letter < 128 && std::isalnum(letter) != 0) {
      stem += static_cast<char>(letter);
    } else if (!stem.empty() && stem.back() != '_') {
      stem += '_';
    }
  }
  stem = stem.substr(0, kLongest);
  if (stem.ends_with('_')) stem.pop_back();
  if (stem.empty() || std::isdigit(stem[0]) != 0) stem = stem.empty() ? fallback : fallback + "_" + stem;
  std::string id = stem;
  for (int copy = 2; !taken.insert(lower_case(id)).second; ++copy) id = fmt::format("{}_{}", stem, copy);
  return id;
}

template <class Value>
Image picture_of(int width, int height, const Value& value) {
  Image picture(width, height, 3);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) picture.set_rgb(x, y, value(x, y));
  }
  return picture;
}

Look cloth_look(const RenderSurface& surface, const Unwrapped& unwrapped, const std::string& stem, int quality) {
  const ClothSurface& cloth = *unwrapped.cloth_of_piece[0];
  const SheenFit fit = fit_sheen(cloth);
  const BakedCloth baked = bake_cloth(surface, unwrapped, BakeRelief::with);
  const int width = baked.albedo.width, height = baked.albedo.height;
  const auto texture = [&](const char* role, const Image& picture) {
    return Texture{fmt::format("{}.{}.jpg", stem, role), encoded_picture(picture, ".jpg", quality)};
  };
  const auto tinted = [&](Vec3f factor) {
    return in_srgb(picture_of(width, height, [&](int x, int y) { return baked.albedo.rgb(x, y) * factor; }));
  };
  const auto normal = [&](int x, int y) {
    const float* slope = baked.slope.pixel(x, y);
    return (normalized(Vec3f{-slope[0], -slope[1], 1}) + Vec3f{1, 1, 1}) / 2;
  };
  const auto roughness = [&](int x, int y) {
    return Vec3f{1, 1, 1} * mix(fit.roughness, baked.gloss.pixel(x, y)[0], baked.gloss.pixel(x, y)[1]);
  };
  Look look{"", mean_colour(cloth) * fit.matte, fit.roughness, fit.specular};
  look.textures =
      ClothTextures{texture("colour", tinted(fit.matte)), texture("normal", picture_of(width, height, normal)),
                    texture("roughness", picture_of(width, height, roughness)), texture("sheen", tinted(fit.sheen)),
                    fit.sheen_roughness};
  return look;
}

Look plain_look(const Material& material) {
  using Kind = Material::Kind;
  const bool matte = material.kind == Kind::diffuse, glass = material.kind == Kind::glass;
  const float roughness = glass ? 0 : material.roughness;
  return {"",   material.colour, matte ? 1 : roughness, matte ? 0.F : 1.F, material.ior, material.kind == Kind::metal,
          glass};
}

Shape shape_of(const RenderSurface& surface) {
  Shape shape{surface.points, surface.normals};
  for (Vec3f& normal : shape.normals) normal = norm2(normal) > 0.25F ? normalized(normal) : Vec3f{0, 1, 0};
  return shape;
}

/// By face corner, since a moving surface is split at its creases differently from frame to frame.
Shape shape_as(const RenderSurface& pattern, const RenderSurface& moved) {
  const Shape source = shape_of(moved);
  Shape shape = shape_of(pattern);
  for (std::size_t face = 0; face < pattern.faces.size(); ++face) {
    for (int k = 0; k < 3; ++k) {
      shape.points[pattern.faces[face][k]] = source.points[moved.faces[face][k]];
      shape.normals[pattern.faces[face][k]] = source.normals[moved.faces[face][k]];
    }
  }
  return shape;
}

void add_frames(ExportModel& model, const SceneLoader& loader, const std::vector<RenderSurface>& last,
                const Path& folder) {
  Progress progress("reading frames", model.frames);
  const auto face_count = [](const RenderSurface& surface) { return surface.faces.size(); };
  for (int frame = 1; frame <= model.frames; ++frame) {
    const std::vector<RenderSurface> surfaces = loader.surfaces(frame);
    if (!std::ranges::equal(surfaces, last, {}, face_count, face_count))
      throw InputError(folder, fmt::format("frame {}", frame), "it has other faces than the last",
                       "run `toile sim` again");
    for (std::size_t i = 0; i < last.size(); ++i) {
      Object& object = model.objects[i];
      Shape shape = shape_as(last[i], surfaces[i]);
      if (object.frames.empty() && shape.points == object.shape.points) continue;
      object.frames.resize(frame - 1, object.shape);
      object.frames.push_back(std::move(shape));
    }
    progress.advance();
  }
}

void add_objects(ExportModel& model, const std::vector<RenderSurface>& surfaces, const std::vector<std::string>& names,
                 int texture_pixels, int quality, std::set<std::string>& taken) {
  for (std::size_t i = 0; i < surfaces.size(); ++i) {
    const Unwrapped unwrapped = unwrap(surfaces[i], texture_pixels);
    Object& object = model.objects.emplace_back(Object{
        names[i], unique_id(names[i], "object", taken), shape_of(surfaces[i]), {}, unwrapped.uv, unwrapped.tangents});
    for (const auto& [material, faces] : unwrapped.parts) {
      const bool is_cloth = material.kind == Material::Kind::cloth;
      Look look =
          is_cloth ? cloth_look(surfaces[i], unwrapped, model.id + "." + object.id, quality) : plain_look(material);
      look.id = unique_id(object.id + (is_cloth ? "_cloth" : "_plain"), "look", taken);
      object.parts.push_back({std::move(look), faces});
    }
  }
}

/// With these faces, and only the vertices that they use. Viewers work out tangents for themselves.
void reduce_to(Object& object, const PartFaces& faces) {
  Object light{object.name, object.id};
  std::vector<int> number(object.shape.points.size(), -1);
  for (std::size_t part = 0; part < faces.size(); ++part) {
    if (faces[part].empty()) continue;
    for (Triangle& face : light.parts.emplace_back(Object::Part{object.parts[part].look, faces[part]}).faces) {
      for (int& vertex : face) {
        if (number[vertex] < 0) {
          number[vertex] = static_cast<int>(light.shape.points.size());
          light.shape.points.push_back(object.shape.points[vertex]);
          light.shape.normals.push_back(object.shape.normals[vertex]);
          if (!object.uv.empty()) light.uv.push_back(object.uv[vertex]);
        }
        vertex = number[vertex];
      }
    }
  }
  object = std::move(light);
}

void add_levels(ExportModel& model, const std::vector<RenderSurface>& surfaces, const std::vector<std::string>& names,
                int texture_pixels) {
  const std::vector<DetailLevel> levels{{0.0004F, 0.05F}, {0.002F, 0.12F}};
  const auto faces = levels_of_detail(surfaces, levels, HiddenFaces::kDropped);
  for (std::size_t level = 0; level < levels.size(); ++level) {
    ExportModel& light = model.lighter.emplace_back(ExportModel{fmt::format("{}.lod{}", model.id, level + 1)});
    light.error = levels[level].error;
    std::set<std::string> taken;
    add_objects(light, surfaces, names, greater(texture_pixels >> level, 64), kLighterQuality, taken);
    for (std::size_t i = 0; i < surfaces.size(); ++i) reduce_to(light.objects[i], faces[i][level]);
    std::erase_if(light.objects, [](const Object& object) { return object.parts.empty(); });
  }
}

}  // namespace

ExportModel build_model(const Results& results, const ModelOptions& options) {
  RenderSettings settings = read_render_settings(results.job().table());
  if (options.no_body) settings.mannequin.reset();
  const SceneLoader loader = results.loader(settings);
  std::set<std::string> model_ids, taken{"looks"};
  ExportModel model{unique_id(results.job().table().file().stem().string(), "job", model_ids),
                    {},
                    options.still ? 0 : loader.frames(),
                    settings.fps};
  // On cloth that moves, the yarn is not the same from frame to frame.
  settings.yarn = model.frames > 0 ? YarnDrawing::baked : YarnDrawing::curves;
  if (options.coarse || model.frames > 0) settings.smooth_cloth = false;

  const std::vector<RenderSurface> surfaces = loader.surfaces(0);
  const std::vector<std::string> names = loader.surface_names();
  add_objects(model, surfaces, names, options.texture_pixels, kQuality, taken);
  if (options.with_levels) add_levels(model, surfaces, names, options.texture_pixels);
  for (LaidYarn& yarn : options.with_yarn ? loader.yarn(0) : std::vector<LaidYarn>()) {
    std::string id = unique_id(yarn.name + " yarn", "yarn", taken);
    model.yarns.push_back({std::move(id), std::move(yarn)});
  }
  for (int frame = 1; frame <= model.frames && !model.yarns.empty(); ++frame) {
    std::vector<LaidYarn> yarns = loader.yarn(frame);
    for (std::size_t i = 0; i < yarns.size(); ++i) model.yarns.at(i).frames.push_back(std::move(yarns[i].work));
  }
  add_frames(model, loader, surfaces, results.work().results(Stage::sim));
  return model;
}

}  // namespace toile::exports
