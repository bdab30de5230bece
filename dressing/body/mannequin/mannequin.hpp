#pragma once

#include "core/error.hpp"
#include "dressing/body/measurements.hpp"

namespace toile {

/// A shop mannequin in an A pose. Measures that are not given follow from those that are; with none it is the
/// figure's standard size. Warns of any measure that it misses by over 1 cm. `file` is for errors.
Body build_mannequin(const Measurements& given, const Path& file);

}  // namespace toile
