
#include "core/io/files.hpp"
#include "core/io/json.hpp"
#include "stages/export/formats.hpp"

namespace toile::exports {
namespace {

using nlohmann::json;

constexpr int kFloat = 5126, kUnsignedShort = 5123, kUnsignedInt = 5125, kVertexBuffer = 34962, kIndexBuffer = 34963;

json list_of(Vec3f v) { return {v.x, v.y, v.z}; }

class GlbWriter {
 public:
  void add(const Object& object) {
    const Bounds<Vec3f> box = bounds_of(object.shape.points);
    json attributes{{"POSITION", attribute(object.shape.points, "VEC3")}};
    root_["accessors"].back()["min"] = list_of(box.low);
    root_["accessors"].back()["max"] = list_of(box.high);
    attributes["NORMAL"] = attribute(object.shape.normals, "VEC3");
    if (!object.uv.empty()) attributes["TEXCOORD_0"] = attribute(object.uv, "VEC2");
    if (!object.tangents.empty()) attributes["TANGENT"] = attribute(object.tangents, "VEC4");
    json mesh{{"name", object.name}};
    for (const auto& [look, faces] : object.parts) {
      std::vector<std::uint16_t> shorts;
      for (const Triangle& face : faces) shorts.insert(shorts.end(), face.begin(), face.end());
      const bool fit = object.shape.points.size() < 0xFFFF;
      const std::size_t indices = accessor(view(fit ? raw_bytes(shorts) : raw_bytes(faces), kIndexBuffer),
                                           fit ? kUnsignedShort : kUnsignedInt, shorts.size(), "SCALAR");
      mesh["primitives"].push_back({{"attributes", attributes}, {"indices", indices}, {"material", material(look)}});
    }
    const std::size_t node = append("nodes", {{"name", object.name}, {"mesh", append("meshes", mesh)}});
    root_["scenes"][0]["nodes"].push_back(node);
  }

  std::string bytes() {
    root_["buffers"][0]["byteLength"] = binary_.size();
    std::string text = json_text(root_);
    text.append((4 - text.size() % 4) % 4, ' ');
    const auto word = [](std::size_t value) {
      return std::string(raw_bytes(std::vector{static_cast<std::uint32_t>(value)}));
    };
    return "glTF" + word(2) + word(28 + text.size() + binary_.size()) + word(text.size()) + "JSON" + text +
           word(binary_.size()) + std::string("BIN\0", 4) + binary_;
  }

 private:
  std::size_t append(const char* list, const json& entry) {
    root_[list].push_back(entry);
    return root_[list].size() - 1;
  }

  std::size_t view(std::string_view bytes, int target = 0) {
    json entry{{"buffer", 0}, {"byteOffset", binary_.size()}, {"byteLength", bytes.size()}};
    if (target != 0) entry["target"] = target;
    binary_.append(bytes).append((4 - bytes.size() % 4) % 4, '\0');
    return append("bufferViews", entry);
  }

  std::size_t accessor(std::size_t in_view, int component, std::size_t count, const char* type) {
    return append("accessors",
                  {{"bufferView", in_view}, {"componentType", component}, {"count", count}, {"type", type}});
  }

  template <class T>
  std::size_t attribute(const std::vector<T>& values, const char* type) {
    return accessor(view(raw_bytes(values), kVertexBuffer), kFloat, values.size(), type);
  }

  json texture(const Texture& picture) {
    const std::size_t image =
        append("images", {{"name", picture.file}, {"mimeType", "image/jpeg"}, {"bufferView", view(picture.jpeg)}});
    return {{"index", append("textures", {{"source", image}})}};
  }

  json& extension(json& owner, const char* name) {
    json& used = root_["extensionsUsed"];
    if (std::find(used.begin(), used.end(), name) == used.end()) used.push_back(name);
    return owner["extensions"][name];
  }

  std::size_t material(const Look& look) {
    json entry{{"name", look.id}, {"doubleSided", !look.is_glass}};
    json pbr{{"metallicFactor", look.is_metal ? 1 : 0}};
    if (look.textures) {
      pbr["baseColorTexture"] = texture(look.textures->colour);
      pbr["metallicRoughnessTexture"] = texture(look.textures->roughness);
      entry["normalTexture"] = texture(look.textures->normal);
      const json sheen = texture(look.textures->sheen);
      extension(entry, "KHR_materials_sheen") = {{"sheenColorFactor", {1, 1, 1}},
                                                 {"sheenColorTexture", sheen},
                                                 {"sheenRoughnessFactor", look.textures->sheen_roughness}};
    } else {
      pbr["baseColorFactor"] = {look.colour.x, look.colour.y, look.colour.z, 1};
      pbr["roughnessFactor"] = look.roughness;
    }
    entry["pbrMetallicRoughness"] = pbr;
    // Blender 3 heeds only the colour, and would wash dark cloth out. Viewers that heed both lose at most 1% head on.
    if (const float share = look.specular; share < 1) {
      extension(entry, "KHR_materials_specular") = {{"specularFactor", share},
                                                    {"specularColorFactor", {share, share, share}}};
    }
    if (look.is_glass) extension(entry, "KHR_materials_transmission")["transmissionFactor"] = 1;
    if (look.ior != Look().ior) extension(entry, "KHR_materials_ior")["ior"] = look.ior;
    return append("materials", entry);
  }

  json root_{{"asset", {{"version", "2.0"}, {"generator", "toile " TOILE_VERSION}}}, {"scene", 0}};
  std::string binary_;
};

}  // namespace

std::vector<Path> write_glb(const ExportModel& model, const Path& folder) {
  std::vector<Path> files;
  Bounds<Vec3f> figure;
  json levels = json::array();
  const auto write = [&](const ExportModel& level) {
    GlbWriter writer;
    std::size_t triangles = 0;
    for (const Object& object : level.objects) {
      writer.add(object);
      for (const Vec3f& point : object.shape.points) figure.add(point);
      for (const Object::Part& part : object.parts) triangles += part.faces.size();
    }
    const std::string bytes = writer.bytes();
    write_bytes(files.emplace_back(folder / (level.id + ".glb")), bytes);
    levels.push_back({{"file", level.id + ".glb"},
                      {"bytes", bytes.size()},
                      {"triangles", triangles},
                      {"error_mm", std::round(1e4 * level.error) / 10}});
    // As long as the error is under a pixel.
    if (level.error > 0) levels.back()["up_to_pixels_high"] = std::lround(figure.size().y / level.error);
  };
  write(model);
  for (const ExportModel& level : model.lighter) write(level);
  if (!model.lighter.empty())
    write_bytes(files.emplace_back(folder / (model.id + ".levels.json")),
                json_text({{"version", 1}, {"levels", levels}}, 1) + "\n");
  return files;
}

}  // namespace toile::exports
