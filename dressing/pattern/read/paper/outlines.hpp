// The closed lines that could be pieces or their sewing lines.
#pragma once

#include "dressing/pattern/read/paper/shape.hpp"

namespace toile::paper {

/// Takes their strokes off the paper, which keeps the marks. Largest first. Throws InputError for an outline that is
/// all but closed, with the place of its gap.
std::vector<Shape> take_outlines(Paper& paper, const PaperOptions& options);

/// The pens that draw long lines, by number, for a message about `pen`.
std::string list_pens(const Paper& paper);

}  // namespace toile::paper
