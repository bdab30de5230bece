// Which lines belong to which size. Each function gives the sizes' names, or none, and sets `size` on what is theirs.
#pragma once

#include "dressing/pattern/read/paper/shape.hpp"

namespace toile::paper {

struct Sizes {
  std::vector<std::string> names;
  std::string shown;  ///< the only one whose layer is not hidden
};

/// By the names of layers, or by a legend of pens. What stays hidden, and the legend, are taken off the paper.
Sizes find_named_sizes(Paper& paper);

/// By outlines that lie on one another and are no cut and sewing line: a size for each layer or pen, or else by rank.
/// Where none do, by the size that is written in each.
Sizes find_nested_sizes(std::vector<Shape>& loops, Paper& paper);

}  // namespace toile::paper
