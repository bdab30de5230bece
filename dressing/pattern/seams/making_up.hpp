// From a seam file's words to the pattern's makeup: plies, backings and trims.
#pragma once

#include "dressing/pattern/seams/cutout.hpp"

namespace toile {

/// For each panel, in order.
void add_backing_and_trims(const Cutout& cutout, int panel, Pattern& pattern);

/// Its buttons, zip or fly, and once it is shut, its top side's overlap. `sides` are walked from the same end.
void add_closure(const PlannedClosure& closure, const std::array<std::vector<SewnRange>, 2>& sides,
                 const std::vector<Cutout>& cutouts, bool is_shut, Pattern& pattern);

/// Throws InputError if it hangs over a free edge. The pattern must have its seams.
void add_ply(const Design& design, const SeamPlan& plan, const PlannedPly& planned, const Cutout& host, int panel,
             Pattern& pattern);

Ironing ironing_of(const std::vector<Cutout>& cutouts, const SewnRange& range, double factor);

}  // namespace toile
