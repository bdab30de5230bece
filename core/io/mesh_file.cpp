#include "core/io/mesh_file.hpp"

#include <assimp/config.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <fmt/format.h>

#include <algorithm>
#include <assimp/Importer.hpp>
#include <map>

#include "core/io/files.hpp"
#include "core/io/gltf/plain.hpp"
#include "core/io/mesh_parts.hpp"
#include "core/io/obj.hpp"
#include "core/io/text.hpp"

namespace toile {
namespace {

constexpr const char* kExportAgain = "check that the file is whole, or export it again";

Vec3d to_vec(const aiVector3D& v) { return {v.x, v.y, v.z}; }
aiMatrix4x4 inverse_of(aiMatrix4x4 matrix) { return matrix.Inverse(); }

struct NodeTransform {
  aiVector3D scale, position;
  aiQuaternion rotation;

  explicit NodeTransform(const aiMatrix4x4& matrix) { matrix.Decompose(scale, rotation, position); }
};

/// Assimp believes a PLY header's counts, and makes up whatever a cut-off file lacks.
void check_ply_length(const Path& file, std::string_view bytes) {
  const std::size_t end = bytes.find("end_header");
  if (end == std::string_view::npos) throw InputError(file, "", "the PLY header has no end", kExportAgain);
  const std::map<std::string_view, double> widths{{"char", 1},   {"uchar", 1},  {"int8", 1},  {"uint8", 1},
                                                  {"short", 2},  {"ushort", 2}, {"int16", 2}, {"uint16", 2},
                                                  {"double", 8}, {"float64", 8}};
  const auto width = [&](std::string_view type) { return widths.contains(type) ? widths.at(type) : 4; };
  double count = 0, rows = 0, least_bytes = 0;
  bool ascii = false;
  for (const std::string_view line : split(bytes.substr(0, end), '\n')) {
    const auto words = split_words(trimmed(line));
    if (words.size() < 3) continue;
    if (words[0] == "format") ascii = words[1] == "ascii";
    if (words[0] == "element") rows += count = std::abs(parse_number(words[2]).value_or(0));
    if (words[0] != "property") continue;
    const bool corners = words.back().starts_with("vertex_ind") && words.size() > 4;
    least_bytes +=
        count * (words[1] == "list" ? width(words[2]) + (corners ? 3 * width(words[3]) : 0) : width(words[1]));
  }
  const std::string_view data = bytes.substr(std::min(bytes.find('\n', end), bytes.size() - 1) + 1);
  if (ascii ? std::ranges::count(trimmed(data), '\n') + 1 < rows : data.size() < least_bytes) {
    throw InputError(file, fmt::format("byte {}", bytes.size()), "the file ends before all that its header lists",
                     kExportAgain);
  }
}

const aiScene& import_scene(Assimp::Importer& importer, const Path& file) {
  const std::string extension = extension_of(file);
  const std::vector<std::string> known{".ply", ".stl", ".glb", ".gltf", ".fbx"};
  if (std::ranges::find(known, extension) == known.end()) {
    throw InputError(file, "", fmt::format("\"{}\" is not a mesh format that toile reads", extension),
                     "export it as OBJ, PLY, STL, glTF or FBX");
  }
  std::string bytes = read_bytes(file);
  const bool may_be_text = extension == ".ply" || extension == ".stl";
  // Assimp knows no byte-order marks, which Windows editors put before text.
  const bool marked =
      bytes.starts_with("\xEF\xBB\xBF") || bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
  if (may_be_text && marked) bytes = decode_text(bytes, file);
  if (extension == ".ply") check_ply_length(file, bytes);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_FBX_PRESERVE_PIVOTS, false);
  importer.SetPropertyBool(AI_CONFIG_IMPORT_NO_SKELETON_MESHES, true);
  const unsigned steps = aiProcess_Triangulate | aiProcess_ValidateDataStructure;
  const auto plain = extension == ".glb" || extension == ".gltf" ? gltf::as_plain_glb(bytes, file) : std::nullopt;
  const aiScene* scene = plain ? importer.ReadFileFromMemory(plain->data(), plain->size(), steps, "glb")
                         : may_be_text && marked
                             ? importer.ReadFileFromMemory(bytes.data(), bytes.size(), steps, extension.c_str() + 1)
                             : importer.ReadFile(file.string(), steps);
  if (scene == nullptr || scene->mRootNode == nullptr) {
    const std::string reason = importer.GetErrorString();
    throw InputError(file, "", "the file cannot be read: " + reason.substr(0, 300), kExportAgain);
  }
  return *scene;
}

template <class Key>
std::tuple<const Key&, const Key&, float> keys_round(const Key* keys, unsigned count, double tick) {
  const Key* next = std::upper_bound(keys, keys + count - 1, tick, [](double t, const Key& k) { return t < k.mTime; });
  const Key* last = next == keys ? keys : next - 1;
  const double span = next->mTime - last->mTime;
  return {*last, *next, span > 0 ? clamped((tick - last->mTime) / span, 0.0, 1.0) : 0};
}

void move_towards(NodeTransform& pose, const NodeTransform& goal, float weight) {
  pose.scale += (goal.scale - pose.scale) * weight;
  pose.position += (goal.position - pose.position) * weight;
  aiQuaternion::Interpolate(pose.rotation, aiQuaternion(pose.rotation), goal.rotation, weight);
  pose.rotation.Normalize();
}

}  // namespace

struct AnimatedScene::Data {
  struct Instance {
    const aiMesh* mesh;
    int node;
    std::vector<int> node_of_bone;
  };

  explicit Data(const Path& file) : scene(import_scene(importer, file)) {
    nodes.push_back(scene.mRootNode);
    joints.push_back({nodes[0]->mName.C_Str(), -1});
    for (int node = 0; node < std::ssize(nodes); ++node) {
      node_named.emplace(joints[node].name, node);
      rest.push_back(node == 0 ? nodes[0]->mTransformation : rest[joints[node].parent] * nodes[node]->mTransformation);
      for (const aiNode* child : std::span(nodes[node]->mChildren, nodes[node]->mNumChildren)) {
        nodes.push_back(child);
        joints.push_back({child->mName.C_Str(), node});
      }
      for (const unsigned mesh : std::span(nodes[node]->mMeshes, nodes[node]->mNumMeshes)) {
        instances.push_back({scene.mMeshes[mesh], node});
      }
    }
    find_bind_pose(file);
  }

  /// A file's nodes may rest in any pose; only the bones' offsets tell the one that the skin was bound in.
  void find_bind_pose(const Path& file) {
    std::map<int, aiMatrix4x4> bound;
    for (Instance& instance : instances) {
      const std::span bones(instance.mesh->mBones, instance.mesh->mNumBones);
      for (const aiBone* bone : bones) {
        const auto found = node_named.find(bone->mName.C_Str());
        if (found == node_named.end())
          throw InputError(file, bone->mName.C_Str(), "the bone has no node", kExportAgain);
        instance.node_of_bone.push_back(found->second);
      }
      if (bones.empty()) continue;
      // glTF lets the mesh's own node be anywhere, so it is believed only where it agrees with the first bone.
      const auto first = std::ranges::min_element(instance.node_of_bone);
      const aiMatrix4x4 by_bone = rest[*first] * bones[first - instance.node_of_bone.begin()]->mOffsetMatrix;
      const NodeTransform difference(inverse_of(rest[instance.node]) * by_bone);
      const bool agrees = std::abs(difference.rotation.w) > 0.95 && std::abs(difference.scale.x - 1) < 0.1;
      for (std::size_t bone = 0; bone < bones.size(); ++bone) {
        bound.emplace(instance.node_of_bone[bone],
                      (agrees ? rest[instance.node] : by_bone) * inverse_of(bones[bone]->mOffsetMatrix));
      }
    }
    for (int node = 0; node < std::ssize(nodes); ++node) {
      const aiMatrix4x4 above = node == 0 ? aiMatrix4x4() : bind[joints[node].parent];
      bind.push_back(bound.contains(node) ? bound.at(node) : above * nodes[node]->mTransformation);
      local_bind.emplace_back(inverse_of(above) * bind.back());
    }
  }

  void choose_clip(const Path& file, const std::string& clip) {
    std::vector<std::string> names;
    for (const aiAnimation* one : std::span(scene.mAnimations, scene.mNumAnimations)) {
      names.emplace_back(one->mName.C_Str());
      if (clip.empty() ? animation == nullptr || one->mDuration > animation->mDuration : clip == names.back())
        animation = one;
    }
    if (names.empty()) throw InputError(file, "", "the file has no animation", "export it with its animation");
    if (animation == nullptr) {
      throw InputError(file, "", fmt::format("no animation is called \"{}\"", clip), "name one of: " + joined(names));
    }
    ticks_per_second = animation->mTicksPerSecond > 0 ? animation->mTicksPerSecond : 25;
    channels.resize(nodes.size());
    for (const aiNodeAnim* channel : std::span(animation->mChannels, animation->mNumChannels)) {
      const auto found = node_named.find(channel->mNodeName.C_Str());
      if (found != node_named.end()) channels[found->second] = channel;
    }
  }

  NodeTransform animated(int node, double tick) const {
    NodeTransform pose(nodes[node]->mTransformation);
    const aiNodeAnim* channel = channels[node];
    if (channel == nullptr) return pose;
    const auto follow = [&](aiVector3D& value, const aiVectorKey* keys, unsigned count) {
      if (count == 0) return;
      const auto [a, b, t] = keys_round(keys, count, tick);
      value = a.mValue + (b.mValue - a.mValue) * t;
    };
    follow(pose.position, channel->mPositionKeys, channel->mNumPositionKeys);
    follow(pose.scale, channel->mScalingKeys, channel->mNumScalingKeys);
    if (channel->mNumRotationKeys > 0) {
      const auto [a, b, t] = keys_round(channel->mRotationKeys, channel->mNumRotationKeys, tick);
      aiQuaternion::Interpolate(pose.rotation, a.mValue, b.mValue, t);
    }
    return pose;
  }

  std::vector<aiMatrix4x4> posed(double time, double weight) const {
    std::vector<aiMatrix4x4> global;
    for (int node = 0; node < std::ssize(nodes); ++node) {
      NodeTransform pose = local_bind[node];
      move_towards(pose, animated(node, time * ticks_per_second), static_cast<float>(weight));
      const aiMatrix4x4 local(pose.scale, pose.rotation, pose.position);
      global.push_back(node == 0 ? local : global[joints[node].parent] * local);
    }
    return global;
  }

  std::vector<Vec3d> points(const std::vector<aiMatrix4x4>& global) const {
    std::vector<Vec3d> all;
    for (const auto& [mesh, node, node_of_bone] : instances) {
      std::vector<Vec3d> sums(mesh->mNumVertices);
      std::vector<double> totals(mesh->mNumVertices);
      for (std::size_t i = 0; i < node_of_bone.size(); ++i) {
        const aiBone& bone = *mesh->mBones[i];
        const aiMatrix4x4 matrix = global[node_of_bone[i]] * bone.mOffsetMatrix;
        for (const aiVertexWeight& share : std::span(bone.mWeights, bone.mNumWeights)) {
          sums[share.mVertexId] += to_vec(matrix * mesh->mVertices[share.mVertexId]) * share.mWeight;
          totals[share.mVertexId] += share.mWeight;
        }
      }
      for (std::size_t i = 0; i < sums.size(); ++i) {
        all.push_back(totals[i] > 0 ? sums[i] / totals[i] : to_vec(global[node] * mesh->mVertices[i]));
      }
    }
    return all;
  }

  Assimp::Importer importer;
  const aiScene& scene;
  std::vector<const aiNode*> nodes;
  std::vector<Joint> joints;
  std::map<std::string, int> node_named;
  std::vector<Instance> instances;
  std::vector<aiMatrix4x4> rest, bind;
  std::vector<NodeTransform> local_bind;
  const aiAnimation* animation = nullptr;
  std::vector<const aiNodeAnim*> channels;
  double ticks_per_second = 1;
};

Mesh read_mesh(const Path& file) {
  return extension_of(file) == ".obj" ? read_obj(file) : read_mesh_in_parts(file).mesh;
}

Garment read_mesh_in_parts(const Path& file) {
  if (extension_of(file) == ".obj") return read_obj_in_parts(file);
  const AnimatedScene::Data data(file);
  Garment whole{file.stem().string(), {.points = data.points(data.bind)}};
  Mesh& mesh = whole.mesh;
  int first = 0;
  for (const auto& instance : data.instances) {
    for (const aiFace& face : std::span(instance.mesh->mFaces, instance.mesh->mNumFaces)) {
      const auto corner = [&](int i) { return first + static_cast<int>(face.mIndices[i]); };
      if (face.mNumIndices == 3) mesh.faces.push_back({corner(0), corner(1), corner(2)});
    }
    first += static_cast<int>(instance.mesh->mNumVertices);
    whole.panel_of_face.resize(mesh.faces.size(), static_cast<int>(whole.panel_names.size()));
    whole.panel_names.push_back(part_name(
        {data.joints[instance.node].name, data.scene.mMaterials[instance.mesh->mMaterialIndex]->GetName().C_Str()}));
  }
  if (mesh.faces.empty())
    throw InputError(file, "", "the file has no faces", "export a surface, not a cloud of points");
  const auto bad = std::ranges::find_if_not(mesh.points, [](Vec3d point) { return norm(point) < 1e9; });
  if (bad != mesh.points.end()) {
    throw InputError(file, fmt::format("vertex {}", bad - mesh.points.begin()), "its position is not a usable number",
                     "export the mesh again, with finite coordinates");
  }
  return whole;
}

AnimatedScene::AnimatedScene(const Path& file, const std::string& clip) {
  const auto data = std::make_shared<Data>(file);
  data->choose_clip(file, clip);
  data_ = data;
}

double AnimatedScene::seconds() const { return data_->animation->mDuration / data_->ticks_per_second; }
const std::vector<Joint>& AnimatedScene::joints() const { return data_->joints; }

std::vector<JointPose> AnimatedScene::joints_at(double time, double weight) const {
  std::vector<JointPose> poses;
  for (const aiMatrix4x4& m : data_->posed(time, weight)) {
    poses.push_back({{m.a4, m.b4, m.c4}, Rotation::onto({m.a1, m.b1, m.c1}, {m.a2, m.b2, m.c2})});
  }
  return poses;
}

std::vector<Vec3d> AnimatedScene::points_at(double time, double weight) const {
  return data_->points(data_->posed(time, weight));
}

}  // namespace toile
