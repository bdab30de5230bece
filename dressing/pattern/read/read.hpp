#pragma once

#include <functional>

#include "dressing/pattern/pattern.hpp"

namespace toile {

/// What a PDF, a plot or a plain SVG may leave in doubt.
struct PaperOptions {
  std::string pages;              ///< those of a PDF that hold the pattern, as "3-18,20"; empty to find them
  int tile_columns = 0;           ///< lays those pages in rows of so many; 0 to join them where lines continue
  std::optional<double> overlap;  ///< metres of the drawing that neighbouring tiles both show
  double gap = 0.003;             ///< the widest gap in an outline that is closed, in metres
  int pen = 0;                    ///< the only kind of line that draws outlines, as messages number them; 0 for any
};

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
  PaperOptions paper;
};

/// "shirt.dxf" has "shirt.seams.toml".
inline Path seam_file_beside(Path pattern) { return pattern.replace_extension(".seams.toml"); }

/// The grade rule table of a DXF file, which need not exist.
inline Path rule_file_beside(Path pattern) {
  return std::filesystem::exists(pattern.replace_extension(".RUL")) ? pattern : pattern.replace_extension(".rul");
}

inline std::vector<std::string> unit_names() { return {"mm", "cm", "inch", "m", "pt", "px"}; }

/// In metres; nothing unless it is one of `unit_names`, or a resolution such as "90dpi".
std::optional<double> unit_named(const std::string& name);

/// The panels to be cut and the seams that join them, from GarmentCode JSON, DXF, SVG, PDF or HPGL.
Pattern read_pattern(const Path& file, const PatternOptions& options = {});

}  // namespace toile
