// Each writer puts its files in `folder` and gives their paths. All keep the vertices of an object in one order.
#pragma once

#include <bit>

#include "stages/export/model.hpp"

namespace toile::exports {

/// The last state, with its textures inside; then a file for each lighter level, and their list.
std::vector<Path> write_glb(const ExportModel& model, const Path& folder);
/// The last state; it names the files of `write_textures`.
std::vector<Path> write_obj_and_mtl(const ExportModel& model, const Path& folder);
/// Every frame; it names the files of `write_textures`.
std::vector<Path> write_usda(const ExportModel& model, const Path& folder);
/// A point cache for each object that moves.
std::vector<Path> write_pc2(const ExportModel& model, const Path& folder);
/// A file for each knitted panel or piece.
std::vector<Path> write_yarn_bcc(const ExportModel& model, const Path& folder);
std::vector<Path> write_textures(const ExportModel& model, const Path& folder);

template <class T>
std::string_view raw_bytes(const std::vector<T>& values) {
  static_assert(std::endian::native == std::endian::little, "GLB, PC2 and the review page are little-endian");
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

}  // namespace toile::exports
