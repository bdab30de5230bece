// stage.json, which a stage's results carry only once they are whole.
#pragma once

#include <cstdint>
#include <map>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>

#include "core/error.hpp"

namespace toile {

struct Stamp {
  static constexpr const char* kFileName = "stage.json";

  struct File {
    std::uintmax_t bytes;
    std::string hash;

    bool operator==(const File&) const = default;
  };
  using Files = std::map<std::string, File>;

  std::string fingerprint;  ///< empty for results that were withdrawn
  Files files;

  /// Nothing where the stamp is absent, damaged or of another version.
  static std::optional<Stamp> read(const Path& folder);
  /// Flushes the files now in the folder to the disk, and lists them.
  static Files list(const Path& folder);
  void write(const Path& folder, const nlohmann::json& report) const;

  /// The listed files as they are now. Only those that are younger than the stamp are read.
  Files present_files(const Path& folder) const;
  bool is_whole(const Path& folder) const { return !fingerprint.empty() && present_files(folder) == files; }
};

/// Empty where the file is absent or is not a JSON object.
nlohmann::json read_json_object(const Path& file);
void write_json(const Path& file, const nlohmann::json& value);

}  // namespace toile
