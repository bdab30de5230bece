// A job's `mesh` garments: read in their body's frame, and reported with all that was done to them.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "dressing/ready_made/garment_file.hpp"

namespace toile {

GarmentFile read_with_body(const Path& file, const std::optional<BodySource>& source, const Body& body);

void report_mending(const GarmentFile& file, const Garment& dressed, const Body& body, nlohmann::json& report);

}  // namespace toile
