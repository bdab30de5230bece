// DXF's syntax and geometry, text or binary, with no knowledge of patterns.
#pragma once

#include "dressing/pattern/read/tracing.hpp"

namespace toile {

struct DxfBlock {
  std::string name;
  std::vector<DrawingEntity> strokes;
  Affine placing;  ///< what its first INSERT has done to it
};

struct DxfDrawing {
  std::vector<DxfBlock> blocks;         ///< those that no other block includes, each turned as its first INSERT has it
  std::vector<DrawingEntity> own;       ///< what the ENTITIES section draws itself
  std::vector<DrawingEntity> inserted;  ///< and what it draws through blocks
  std::optional<double> unit;           ///< from $INSUNITS
};

DxfDrawing parse_dxf(std::string_view bytes, const Path& file, const std::string& encoding = {});

}  // namespace toile
