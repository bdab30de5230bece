#include "stages/texture/materials.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/progress.hpp"
#include "stages/work/hash.hpp"
#include "texturing/btf/pack.hpp"

namespace toile {
namespace {

namespace fs = std::filesystem;

constexpr int kFaceComponents = 48, kBackComponents = 16;
constexpr std::uintmax_t kCacheBytes = std::uintmax_t{1} << 30;

/// Empty where there is no home. The name includes the executable's hash, so another build never reads it.
Path cache_file(const std::string& key) {
  static const std::string build = hash_of_path(fs::read_symlink("/proc/self/exe"));
  const char *cache = std::getenv("XDG_CACHE_HOME"), *home = std::getenv("HOME");
  const Path root = cache != nullptr && *cache == '/' ? Path(cache)
                    : home != nullptr && *home == '/' ? Path(home) / ".cache"
                                                      : Path();
  return root.empty() ? root : root / "toile" / (hash_of(build + key) + ".tbtf");
}

void drop_oldest(const Path& cache) {
  std::vector<std::pair<fs::file_time_type, Path>> files;
  for (const auto& entry : fs::directory_iterator(cache)) {
    if (entry.path().extension() == ".tbtf") files.emplace_back(entry.last_write_time(), entry.path());
  }
  std::ranges::sort(files, std::greater());
  std::uintmax_t kept = 0;
  for (const auto& [time, file] : files) {
    kept += fs::file_size(file);
    if (kept > kCacheBytes) fs::remove(file);
  }
}

/// A cache that cannot be read or written only costs time.
PackedBtf cached(const std::string& key, const std::function<PackedBtf()>& make) {
  const Path file = cache_file(key);
  try {
    if (is_packed_btf(file)) return read_packed_btf(file);
  } catch (const InputError&) {
    warn("making " + file.string() + " again: it is damaged");
  }
  PackedBtf btf = make();
  if (file.empty()) return btf;
  try {
    write_packed_btf(file, btf);
    drop_oldest(file.parent_path());
  } catch (const std::exception& error) {
    warn(std::string("the fabric is not cached: ") + error.what());
  }
  return btf;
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
    } else if (!source.empty() && !is_packed_btf(cache_file(key_of(source, *measured)))) {
      open_btf_source(source, measured->options)->verify();
    }
  }
}

Covering MaterialShelf::add(const ClothSettings& cloth) {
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
        add_btf(cached(key.bytes(), make), false, "synthetic " + name + (back ? ", back" : ""));
  }
  return index_of_key_[key.bytes()];
}

int MaterialShelf::add_measured(const Path& source, const MeasuredCloth& measured) {
  const std::string key = key_of(source, measured), laid = key + (measured.tiled ? " tiled" : "");
  if (!index_of_key_.contains(laid)) {
    const auto make = [&] { return pack_btf(*open_btf_source(source, measured.options), measured.components); };
    index_of_key_[laid] = add_btf(is_packed_btf(source) ? read_prepacked(source, measured) : cached(key, make),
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
