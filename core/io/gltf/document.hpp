// A glTF 2 file's JSON, and the numbers behind its accessors, however they are stored.
#pragma once

#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <string_view>
#include <vector>

#include "core/error.hpp"

namespace toile::gltf {

using nlohmann::json;
using Numbers = std::vector<double>;

/// Its functions throw nlohmann's exceptions where the JSON lacks a member or has one of the wrong type.
class Document {
 public:
  /// `bytes` are a .glb or a .gltf, and must outlive it.
  Document(std::string_view bytes, Path file);

  bool is_version_1() const { return version_1_; }
  const json& root() const { return root_; }
  /// Empty where it is absent.
  const json& list(const json& parent, const char* key) const;
  /// An item of one of the root's lists. Later errors are placed at it.
  const json& item(const char* key, const json& index);
  std::size_t whole(const json& value) const;

  std::string_view view(const json& index);
  /// `width` numbers for each element. `decoded` stands in for its buffer view.
  Numbers accessor(const json& index, std::size_t width, std::optional<Numbers> decoded = {});

  /// Call before making room for as many numbers. A small file may not unpack into a large one.
  void spend(double numbers);
  [[noreturn]] void fail(const std::string& cause, const std::string& remedy = "") const;

  std::string place;

 private:
  std::size_t whole_or(const json& parent, const char* key, std::size_t fallback) const;
  std::string_view split_container(std::string_view bytes);
  std::string_view buffer(const json& index);
  std::string_view range_of(const json& view);
  std::string decompressed(const json& packed);
  Numbers elements(const json& source, std::size_t type, std::size_t count, std::size_t width);

  Path file_;
  json root_;
  std::string_view binary_chunk_;
  std::map<std::size_t, std::string> buffers_, views_;
  double allowed_, spent_ = 0;
  bool version_1_ = false;
};

}  // namespace toile::gltf
