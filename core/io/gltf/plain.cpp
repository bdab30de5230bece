#include "core/io/gltf/plain.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>

#include "core/io/gltf/draco.hpp"
#include "core/io/json.hpp"

namespace toile::gltf {
namespace {

constexpr std::size_t kMostNodes = 100'000, kDeepestNode = 256, kLongestName = 200, kMostWeightSets = 8;
constexpr int kTriangles = 4, kTriangleFan = 6;

template <class T>
void append_raw(std::string& bytes, T value) {
  bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
}

std::string name_in(const json& item) { return item.value("name", "").substr(0, kLongestName); }

class PlainWriter {
 public:
  explicit PlainWriter(Document& document) : in_(document), root_(document.root()) {}

  std::string glb() {
    check_extensions();
    out_["asset"]["version"] = "2.0";
    for (const json& material : in_.list(root_, "materials"))
      out_["materials"].push_back({{"name", name_in(material)}});
    for (std::size_t i = 0; i < in_.list(root_, "meshes").size(); ++i) add_mesh(i);
    for (std::size_t i = 0; i < in_.list(root_, "skins").size(); ++i) add_skin(in_.item("skins", i));
    add_nodes();
    add_scene();
    for (std::size_t i = 0; i < in_.list(root_, "animations").size(); ++i) add_animation(i);
    if (binary_.empty()) in_.fail("the file has no faces", "export a surface, not a cloud of points");
    out_["buffers"].push_back({{"byteLength", binary_.size()}});

    std::string text = json_text(out_), bytes = "glTF";
    text.resize((text.size() + 3) / 4 * 4, ' ');
    for (const std::size_t word : {std::size_t{2}, 28 + text.size() + binary_.size(), text.size()})
      append_raw(bytes, static_cast<std::uint32_t>(word));
    bytes.append("JSON").append(text);
    append_raw(bytes, static_cast<std::uint32_t>(binary_.size()));
    return bytes.append("BIN\0", 4).append(binary_);
  }

 private:
  void check_extensions() const {
    for (const json& entry : in_.list(root_, "extensionsRequired")) {
      const auto& name = entry.get_ref<const std::string&>();
      const auto has = [&](const char* word) { return name.find(word) != std::string::npos; };
      // Those of appearance do not move a vertex.
      if (std::ranges::none_of(std::array{"meshopt", "draco_mesh", "mesh_quantization", "material", "texture", "light"},
                               has))
        in_.fail(fmt::format("it needs the extension {:.60}, which toile does not read", name),
                 "export it without that");
    }
  }

  /// Gives the new accessor's index.
  template <class T = float>
  std::size_t store(const Numbers& values, std::size_t width) {
    if (values.empty()) in_.fail("it is empty");
    const std::size_t index = out_["accessors"].size();
    out_["bufferViews"].push_back(
        {{"buffer", 0}, {"byteOffset", binary_.size()}, {"byteLength", values.size() * sizeof(T)}});
    out_["accessors"].push_back({{"bufferView", index},
                                 {"componentType", std::is_same_v<T, float> ? 5126
                                                   : sizeof(T) == 4         ? 5125
                                                                            : 5123},
                                 {"count", values.size() / width},
                                 {"type", width == 1    ? "SCALAR"
                                          : width == 16 ? "MAT4"
                                                        : fmt::format("VEC{}", width)}});
    for (const double value : values) append_raw(binary_, static_cast<T>(value));
    return index;
  }

  void require_below(const Numbers& indices, std::size_t count, const char* what) const {
    if (!std::ranges::all_of(indices, [&](double index) { return index >= 0 && index < static_cast<double>(count); }))
      in_.fail(fmt::format("it refers to a {} that is not there", what));
  }

  /// An avatar's build is often a blend of these.
  void apply_morph_targets(const json& primitive, const json& weights, Numbers& points) {
    const json& targets = in_.list(primitive, "targets");
    for (std::size_t t = 0; t < std::min(targets.size(), weights.size()); ++t) {
      const double weight = weights[t].get<double>();
      if (weight == 0 || !targets[t].contains("POSITION")) continue;
      const Numbers moves = in_.accessor(targets[t].at("POSITION"), 3);
      if (moves.size() != points.size()) in_.fail("the morph target has another number of vertices than its mesh");
      for (std::size_t i = 0; i < points.size(); ++i) points[i] += weight * moves[i];
    }
  }

  json plain_primitive(const json& primitive, const json& morph_weights) {
    const json::json_pointer extension("/extensions/KHR_draco_mesh_compression");
    const json* packed = primitive.contains(extension) ? &primitive.at(extension) : nullptr;
    DracoMesh draco = packed != nullptr ? decode_draco(in_.view(packed->at("bufferView")), in_) : DracoMesh{};
    const json& attributes = primitive.at("attributes");
    std::size_t count = 0;
    const auto read = [&](const std::string& name, std::size_t width) {
      std::optional<Numbers> decoded;
      if (packed != nullptr && packed->at("attributes").contains(name))
        decoded = std::move(draco.attributes[in_.whole(packed->at("attributes").at(name))]);
      Numbers values = in_.accessor(attributes.at(name), width, std::move(decoded));
      if (count == 0) count = values.size() / width;
      if (values.size() != count * width) in_.fail(name + " has another number of vertices than POSITION");
      return values;
    };
    json plain{{"mode", packed != nullptr ? kTriangles : in_.whole(primitive.value("mode", json(kTriangles)))}};
    Numbers points = read("POSITION", 3);
    apply_morph_targets(primitive, morph_weights, points);
    plain["attributes"]["POSITION"] = store(points, 3);
    if (attributes.contains("NORMAL")) plain["attributes"]["NORMAL"] = store(read("NORMAL", 3), 3);
    if (attributes.contains("TEXCOORD_0")) plain["attributes"]["TEXCOORD_0"] = store(read("TEXCOORD_0", 2), 2);
    for (std::size_t set = 0; set < kMostWeightSets; ++set) {
      const std::string joints = fmt::format("JOINTS_{}", set), weights = fmt::format("WEIGHTS_{}", set);
      if (!attributes.contains(joints) || !attributes.contains(weights)) break;
      const Numbers bones = read(joints, 4);
      require_below(bones, 1 << 16, "joint");
      plain["attributes"][joints] = store<std::uint16_t>(bones, 4);
      plain["attributes"][weights] = store(read(weights, 4), 4);
    }
    if (packed != nullptr || primitive.contains("indices")) {
      const Numbers indices = packed != nullptr ? std::move(draco.indices) : in_.accessor(primitive.at("indices"), 1);
      require_below(indices, count, "vertex");
      count = indices.size();
      plain["indices"] = store<std::uint32_t>(indices, 1);
    }
    if (count < 3) in_.fail("a primitive has under three corners");
    if (primitive.contains("material")) plain["material"] = checked_index("materials", primitive.at("material"));
    return plain;
  }

  std::size_t checked_index(const char* key, const json& index) {
    in_.item(key, index);
    return in_.whole(index);
  }

  void add_mesh(std::size_t index) {
    const json& mesh = in_.item("meshes", index);
    const std::size_t before = binary_.size();
    json plain{{"name", name_in(mesh)}};
    for (const json& primitive : in_.list(mesh, "primitives")) {
      const std::size_t mode = in_.whole(primitive.value("mode", json(kTriangles)));
      if (mode < kTriangles || mode > kTriangleFan || !primitive.at("attributes").contains("POSITION")) continue;
      plain["primitives"].push_back(plain_primitive(primitive, in_.list(mesh, "weights")));
    }
    if (!plain.contains("primitives")) return;
    meshes_[index] = {out_["meshes"].size(), (binary_.size() - before) / sizeof(float)};
    out_["meshes"].push_back(std::move(plain));
  }

  void add_skin(const json& skin) {
    json plain;
    for (const json& joint : in_.list(skin, "joints")) {
      plain["joints"].push_back(checked_index("nodes", joint));
      joints_.insert(in_.whole(joint));
    }
    const std::size_t count = plain["joints"].size();
    Numbers matrices(16 * count);
    for (std::size_t i = 0; i < matrices.size(); ++i) matrices[i] = i % 16 % 5 == 0 ? 1 : 0;
    if (skin.contains("inverseBindMatrices")) matrices = in_.accessor(skin.at("inverseBindMatrices"), 16);
    if (matrices.size() < 16 * count) in_.fail("it has fewer matrices than the skin has joints");
    plain["inverseBindMatrices"] = store(matrices, 16);
    out_["skins"].push_back(std::move(plain));
  }

  json plain_node(std::size_t index) {
    const json& node = in_.item("nodes", index);
    json plain = json::object();
    for (const auto& [key, size] : {std::pair{"matrix", 16U}, {"translation", 3U}, {"rotation", 4U}, {"scale", 3U}}) {
      if (!node.contains(key)) continue;
      plain[key] = node.at(key).get<Numbers>();
      if (plain[key].size() != size) in_.fail(fmt::format("its {} does not have {} numbers", key, size));
    }
    for (const json& child : in_.list(node, "children")) plain["children"].push_back(checked_index("nodes", child));
    const auto mesh = node.contains("mesh") ? meshes_.find(checked_index("meshes", node.at("mesh"))) : meshes_.end();
    if (mesh == meshes_.end()) return plain;
    if (std::exchange(mesh->second.is_used, true)) in_.spend(static_cast<double>(mesh->second.numbers));
    plain["mesh"] = mesh->second.index;
    if (!node.contains("skin")) return plain;
    const std::size_t skin = checked_index("skins", node.at("skin"));
    plain["skin"] = skin;
    // Assimp gives each primitive its own copy of every bone.
    constexpr double kNumbersForBone = 150;
    in_.spend(kNumbersForBone * out_["skins"][skin]["joints"].size() *
              out_["meshes"][mesh->second.index]["primitives"].size());
    return plain;
  }

  void add_nodes() {
    std::vector<std::size_t> order(in_.list(root_, "nodes").size());
    if (order.size() > kMostNodes)
      in_.fail(fmt::format("it has over {} nodes", kMostNodes), "export only what is needed");
    std::iota(order.begin(), order.end(), 0);
    for (const std::size_t node : order) out_["nodes"].push_back(plain_node(node));
    // Joints have first claim on a name, since a skeleton is recognized by them.
    std::stable_partition(order.begin(), order.end(), [&](std::size_t node) { return joints_.contains(node); });
    std::set<std::string> taken{"ROOT"};
    for (const std::size_t node : order) {
      const json& given = in_.item("nodes", node);
      // As it will be written, with any broken letter replaced.
      std::string name = json_from(json_text(name_in(given).c_str()));
      if (name.empty() && given.contains("mesh")) name = name_in(in_.item("meshes", given.at("mesh")));
      while (name.empty() || !taken.insert(name).second) name += fmt::format("#{}", node);
      out_["nodes"][node]["name"] = name;
    }
  }

  void add_scene() {
    const json& nodes = in_.list(out_, "nodes");
    std::map<std::size_t, std::size_t> parent_of;
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      for (const json& child : in_.list(nodes[node], "children")) {
        in_.item("nodes", child);
        if (!parent_of.emplace(child, node).second) in_.fail("the node has two parents");
      }
    }
    std::set<std::size_t> roots, shown;
    if (!in_.list(root_, "scenes").empty()) {
      for (const json& node : in_.list(in_.item("scenes", root_.value("scene", json(0))), "nodes"))
        shown.insert(checked_index("nodes", node));
    }
    for (std::size_t node = 0; node < nodes.size(); ++node) {
      std::size_t top = node;
      for (std::size_t depth = 0; parent_of.contains(top); top = parent_of.at(top)) {
        if (++depth <= kDeepestNode) continue;
        in_.item("nodes", node);
        in_.fail(fmt::format("it is its own ancestor, or is over {} deep", kDeepestNode));
      }
      if (shown.empty() || shown.contains(node)) roots.insert(top);
    }
    out_["scene"] = 0;
    out_["scenes"].push_back({{"nodes", roots}});
  }

  void add_animation(std::size_t index) {
    const json& animation = in_.item("animations", index);
    json plain{{"name", name_in(animation)}};
    for (const json& channel : in_.list(animation, "channels")) {
      const json& target = channel.at("target");
      const std::string path = target.at("path");
      if (!target.contains("node") || (path != "translation" && path != "rotation" && path != "scale")) continue;
      const json& sampler = in_.list(animation, "samplers").at(in_.whole(channel.at("sampler")));
      const std::size_t width = path == "rotation" ? 4 : 3, node = checked_index("nodes", target.at("node"));
      // A spline's key is its value between two tangents.
      const std::size_t each = sampler.value("interpolation", "") == "CUBICSPLINE" ? 3 : 1;
      const Numbers times = in_.accessor(sampler.at("input"), 1), keys = in_.accessor(sampler.at("output"), width);
      if (keys.size() < times.size() * each * width) in_.fail("it has fewer keys than times");
      Numbers values(times.size() * width);
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i] = keys[(i / width * each + each / 2) * width + i % width];
      plain["channels"].push_back(
          {{"sampler", plain["samplers"].size()}, {"target", {{"node", node}, {"path", path}}}});
      plain["samplers"].push_back({{"input", store(times, 1)}, {"output", store(values, width)}});
    }
    if (plain.contains("channels")) out_["animations"].push_back(std::move(plain));
  }

  struct WrittenMesh {
    std::size_t index, numbers;
    bool is_used = false;
  };

  Document& in_;
  const json& root_;
  json out_;
  std::string binary_;
  std::map<std::size_t, WrittenMesh> meshes_;  ///< by their index in the file; those with no faces are left out
  std::set<std::size_t> joints_;
};

}  // namespace

std::optional<std::string> as_plain_glb(std::string_view bytes, const Path& file) {
  Document document(bytes, file);
  if (document.is_version_1()) return {};
  try {
    return PlainWriter(document).glb();
  } catch (const json::exception& error) {
    document.fail(fmt::format("a member is missing, or of the wrong type: {:.200}", error.what()));
  }
}

}  // namespace toile::gltf
