// A body between stages: body.obj, and body.json with its parts and landmarks.
#pragma once

#include "core/error.hpp"
#include "dressing/body/body.hpp"

namespace toile {

void write_body(const Path& folder, const Body& body);
Body read_body(const Path& folder);

}  // namespace toile
