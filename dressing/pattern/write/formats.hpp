// A pattern at full size, for CAD, for a drawing program and for paper. DXF and SVG read back whole.
#pragma once

#include <span>

#include "dressing/pattern/design.hpp"

namespace toile {

/// DXF R12 in millimetres, as AAMA and ASTM D6673 have it: a block for each piece in each of the sizes.
std::string as_dxf(std::span<const Design> sizes);

/// The pieces are laid out, under a test square and the `heading`'s lines.
std::string as_svg(const Design& design, const std::vector<std::string>& heading);

/// The same on one sheet, or on tiles of a `page`'s size in metres. Gives the number of pages.
int write_pdf(const Path& file, const Design& design, const std::vector<std::string>& heading,
              std::optional<Vec2d> page);

}  // namespace toile
