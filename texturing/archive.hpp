#pragma once

#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "core/io/image.hpp"

struct zip;

namespace toile {

/// The files in a zip or under a folder. Nothing is unpacked to disk, and `read` may be called from any thread.
class Archive {
 public:
  explicit Archive(Path path);

  const Path& path() const { return path_; }
  /// Relative, with / between folders, sorted; without hidden files such as the ._ copies that macOS adds.
  const std::vector<std::string>& names() const { return names_; }
  std::string read(const std::string& name) const;

 private:
  Path path_;
  std::shared_ptr<zip> zip_;
  std::vector<std::string> names_;
  mutable std::mutex mutex_;
};

struct ArchivedImage {
  int width = 0, height = 0, channels = 0;
  bool floating = false;
  std::vector<unsigned char> bytes;  ///< interleaved, where the file has 8 bits to a value
  std::vector<float> values;         ///< otherwise
  std::string profile;               ///< ICC; empty if it has none
};

/// With `header_only`, the file is still checked for being whole as far as that needs no decoding.
ArchivedImage read_archived_image(const Archive& archive, const std::string& name, bool header_only = false);

}  // namespace toile
