// The review's folder: index.html, which needs no other file, fit.json, and a sheet for each map.
#pragma once

#include "stages/export/results.hpp"

namespace toile::review {

struct Variant {
  std::string label;
  ResultOptions source;
  int field_paths = 0;  ///< for a still's light field
  std::string remark;   ///< a fitter's words on it
};

/// Gives the tables as text.
std::string write_review(const std::vector<Variant>& variants, const std::string& title, bool with_frames,
                         const Path& folder);

}  // namespace toile::review
