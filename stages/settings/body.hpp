#pragma once

#include "dressing/body/source.hpp"
#include "stages/job/table.hpp"

namespace toile {

/// The keys of [body] that say who is dressed.
BodySource read_body_source(const Table& job);

}  // namespace toile
