// The materials of a job. Packing and photographing take seconds, so their results are kept in the user's cache.
#pragma once

#include <map>
#include <nlohmann/json_fwd.hpp>

#include "stages/texture/settings.hpp"
#include "texturing/knit/knit_faces.hpp"

namespace toile {

/// Throws InputError for a file that is missing or cut off, without packing anything.
void check_material(const ClothSettings& cloth);

KnitFace face_of(const KnittedCloth& knitted);

/// Writes each different material into a folder once.
class MaterialShelf {
 public:
  MaterialShelf(Path folder, nlohmann::json& report) : folder_(std::move(folder)), report_(report) {}

  /// A covering with only its materials set.
  Covering add(const ClothSettings& cloth);
  const std::vector<MaterialFile>& files() const { return files_; }

 private:
  int add_weave(const Weave& weave, bool back);
  int add_knit(const std::string& cell_key, const KnitFace& face, bool back);
  int add_measured(const Path& source, const MeasuredCloth& measured);
  int add_btf(const PackedBtf& btf, bool tiled, const std::string& source);
  int add_maps(const ClothMaps& maps, const Path& source);

  Path folder_;
  nlohmann::json& report_;
  std::vector<MaterialFile> files_;
  std::map<std::string, int> index_of_key_;
};

}  // namespace toile
