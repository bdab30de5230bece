#pragma once

#include <string>

#include "core/io/image.hpp"

namespace toile {

/// Stored values, with what the file says that they mean.
struct TaggedImage {
  Image image;
  std::string profile;  ///< ICC; empty if it has none
  bool floating = false;
};

TaggedImage read_tagged_image(const Path& file);

}  // namespace toile
