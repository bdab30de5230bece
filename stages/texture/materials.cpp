#include "stages/texture/materials.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "dressing/knit/read/read.hpp"
#include "stages/knit/cells.hpp"
#include "stages/work/hash.hpp"
#include "stages/work/user_cache.hpp"
#include "texturing/btf/pack.hpp"
#include "texturing/knit/knit_btf.hpp"

namespace toile {
namespace {

namespace fs = std::filesystem;

constexpr int kFaceComponents = 48, kBackComponents = 16;

/// The name includes the executable's hash, so another build never reads it.
Path cached_btf_file(const std::string& key) {
  static const std::string build = hash_of_path(fs::read_symlink("/proc/self/exe"));
  return cache_file(build + key, ".tbtf");
}

PackedBtf cached_btf(const std::string& key, const std::function<PackedBtf()>& make) {
  return cached(cached_btf_file(key), read_packed_btf, write_packed_btf, make);
}

std::string key_of(const Path& source, const MeasuredCloth& measured) {
  const auto code = [](std::optional<bool> flag) { return flag ? 1 + *flag : 0; };
  const SourceOptions& options = measured.options;
  return fmt::format("{} {} {} {} {} {}", hash_of_path(source), measured.components, options.gamma.value_or(0),
                     options.width_mm.value_or(0), code(options.cosine_included), code(options.xyz));
}

PackedBtf read_prepacked(const Path& file, const MeasuredCloth& measured) {
  const SourceOptions& options = measured.options;
  if (options.gamma || options.cosine_included || options.xyz || measured.components != kDefaultComponents) {
    throw InputError(file, "", "this is packed already, so its gamma, cosine, colours and components are fixed",
                     "remove those btf_ keys, and give them to `toile btf pack` instead");
  }
  PackedBtf btf = read_packed_btf(file);
  if (options.width_mm)
    btf.shape.texel_m *= static_cast<float>(1e-3 * *options.width_mm / (btf.shape.texel_m.x * btf.shape.width));
  return btf;
}

}  // namespace

void check_material(const ClothSettings& cloth) {
  if (const auto* maps = std::get_if<MapFiles>(&cloth.material)) read_map_files(*maps);
  if (const auto* u3m = std::get_if<U3mFile>(&cloth.material)) read_u3m(u3m->file);
  const auto* measured = std::get_if<MeasuredCloth>(&cloth.material);
  if (measured == nullptr) return;
  for (const Path& source : {measured->front, measured->back}) {
    if (is_packed_btf(source)) {
      read_prepacked(source, *measured);
    } else if (!source.empty() && !is_packed_btf(cached_btf_file(key_of(source, *measured)))) {
      open_btf_source(source, measured->options)->verify();
    }
  }
}

KnitFace face_of(const KnittedCloth& knitted) {
  KnitCell cell = fabric_cell(knitted.source);
  const int yarns = std::ranges::max(cell.rest.threads, {}, &Thread::colour).colour + 1;
  return {std::move(cell), knitted.look.yarn,
          knitted.look.palette(knit::read_knitting(knitted.source.pattern).colours, yarns)};
}

Covering MaterialShelf::add(const ClothSettings& cloth) {
  if (const auto* knitted = std::get_if<KnittedCloth>(&cloth.material)) {
    const KnitFace face = face_of(*knitted);
    return {add_knit(key_of(knitted->source), face, false), add_knit(key_of(knitted->source), face, true)};
  }
  if (const auto* weave = std::get_if<Weave>(&cloth.material))
    return {add_weave(*weave, false), add_weave(*weave, true)};
  if (const auto* measured = std::get_if<MeasuredCloth>(&cloth.material)) {
    const int front = add_measured(measured->front, *measured);
    return {front, measured->back.empty() ? front : add_measured(measured->back, *measured), true};
  }
  if (const auto* maps = std::get_if<MapFiles>(&cloth.material)) {
    const int front = add_maps(read_map_files(*maps), maps->colour);
    return {front, front};
  }
  const Path& file = std::get<U3mFile>(cloth.material).file;
  const U3mMaterial u3m = read_u3m(file);
  const int front = add_maps(u3m.front, file);
  return {front, u3m.back ? add_maps(*u3m.back, file) : front, u3m.back.has_value()};
}

int MaterialShelf::add_weave(const Weave& weave, bool back) {
  ByteWriter key;
  key.put(weave, back);
  if (!index_of_key_.contains(key.bytes())) {
    const auto make = [&] { return pack_btf(*photograph(weave, back), back ? kBackComponents : kFaceComponents); };
    const std::string name = kConstructionNames[static_cast<int>(weave.construction)];
    index_of_key_[key.bytes()] =
        add_btf(cached_btf(key.bytes(), make), false, "synthetic " + name + (back ? ", back" : ""));
  }
  return index_of_key_[key.bytes()];
}

int MaterialShelf::add_knit(const std::string& cell_key, const KnitFace& face, bool back) {
  ByteWriter key;
  key.put_list(cell_key);
  key.put_list(face.colours);
  key.put(face.look, back);
  if (!index_of_key_.contains(key.bytes())) {
    const auto make = [&] { return pack_btf(*photograph(face, back), back ? kBackComponents : kFaceComponents); };
    index_of_key_[key.bytes()] = add_btf(cached_btf(key.bytes(), make), true, back ? "knit, back" : "knit");
  }
  return index_of_key_[key.bytes()];
}

int MaterialShelf::add_measured(const Path& source, const MeasuredCloth& measured) {
  const std::string key = key_of(source, measured), laid = key + (measured.tiled ? " tiled" : "");
  if (!index_of_key_.contains(laid)) {
    const auto make = [&] { return pack_btf(*open_btf_source(source, measured.options), measured.components); };
    index_of_key_[laid] = add_btf(is_packed_btf(source) ? read_prepacked(source, measured) : cached_btf(key, make),
                                  measured.tiled, source.filename());
  }
  return index_of_key_[laid];
}

int MaterialShelf::add_btf(const PackedBtf& btf, bool tiled, const std::string& source) {
  const std::string name = fmt::format("material-{}.tbtf", files_.size());
  write_packed_btf(folder_ / name, btf);
  files_.push_back({name, tiled ? plain_tiling(btf.shape) : plan_quilt(btf)});
  report_["materials"].push_back({{"file", name},
                                  {"source", source},
                                  {"synthetic", btf.shape.is_synthetic()},
                                  {"width_mm", 1e3 * btf.shape.texel_m.x * btf.shape.width},
                                  {"rmse_of_255", btf.rmse}});
  return static_cast<int>(files_.size()) - 1;
}

int MaterialShelf::add_maps(const ClothMaps& maps, const Path& source) {
  const std::string name = fmt::format("material-{}.tmaps", files_.size());
  write_cloth_maps(folder_ / name, maps);
  files_.push_back({name, {}});
  report_["materials"].push_back({{"file", name}, {"source", source.filename().string()}});
  return static_cast<int>(files_.size()) - 1;
}

}  // namespace toile
