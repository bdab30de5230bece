// Takes the lamp and the creases out of one photograph. One photograph cannot tell them from a faint, large pattern.
#pragma once

#include "core/io/image.hpp"

namespace toile {

struct EvenedCloth {
  Image image;
  bool plain;  ///< it has no stripes or print, so all that is broader than its weave has been taken out
};

EvenedCloth even_lighting(const Image& colours);

/// Least squares over a coarse grid, by a polynomial in x and y, in which wild values count for little.
Image polynomial_fit(const Image& plane, int degree);

}  // namespace toile
