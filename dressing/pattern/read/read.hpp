#pragma once

#include <functional>

#include "dressing/pattern/pattern.hpp"

namespace toile {

/// What a pattern file may leave unsaid.
struct PatternOptions {
  std::string size;                 ///< of a graded file; empty for its sample size
  Path seams;                       ///< empty for the seam file beside the pattern, if there is one
  std::optional<double> unit;       ///< metres per unit of the file, in place of what it says
  std::optional<double> allowance;  ///< metres to take off an outline that has no sewing line
  Path unsure_folder;               ///< where seams too unsure to drape are left, with their sheet; empty for nowhere
  bool fastened = true;             ///< false leaves the front buttons or zip undone
  /// Whether a garment can be worn. Where it is set, it decides between ways of sewing that are about as likely.
  std::function<bool(const Pattern&)> trial;
  std::string encoding;  ///< of a DXF file's text, by iconv's name, in place of what it says or seems to be
};

/// "shirt.dxf" has "shirt.seams.toml".
inline Path seam_file_beside(Path pattern) { return pattern.replace_extension(".seams.toml"); }

/// The grade rule table of a DXF file, which need not exist.
inline Path rule_file_beside(Path pattern) {
  return std::filesystem::exists(pattern.replace_extension(".RUL")) ? pattern : pattern.replace_extension(".rul");
}

inline std::vector<std::string> unit_names() { return {"mm", "cm", "inch", "m"}; }

/// In metres; nothing unless it is one of `unit_names`.
inline std::optional<double> unit_named(const std::string& name) {
  if (name == "mm") return 0.001;
  if (name == "cm") return 0.01;
  if (name == "inch") return 0.0254;
  return name == "m" ? std::optional(1.0) : std::nullopt;
}

/// The panels to be cut and the seams that join them, from GarmentCode JSON, DXF or SVG.
Pattern read_pattern(const Path& file, const PatternOptions& options = {});

}  // namespace toile
