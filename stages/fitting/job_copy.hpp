// A user's job, to be changed and written in another folder.
#pragma once

#include <toml++/toml.h>

#include "stages/work/stage.hpp"

namespace toile::fitting {

class JobCopy {
 public:
  explicit JobCopy(const RunOptions& options);

  /// Only the body, standing to be dressed, and these garments, as a draft.
  JobCopy for_fitting(const std::vector<int>& garments) const;

  toml::table& garment(std::size_t index);
  /// A mesh or a file of measurements.
  void set_body(const Path& file);
  void set_body(const toml::table& body) { root_.insert_or_assign("body", body); }
  /// In place of its pattern and of all the keys that say how to read that. `seams` may be empty.
  void set_pattern(std::size_t index, const Path& pattern, const Path& seams);
  void set_file(toml::table& table, const std::string& key, const Path& file);

  /// Its paths become relative to the new file.
  void write(const Path& file) const;

 private:
  toml::table root_;
};

}  // namespace toile::fitting
