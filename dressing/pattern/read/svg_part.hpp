// One part of a FreeSewing drawing. Classes and symbols say what most of its lines are; its outlines are found by
// shape.
#pragma once

#include "dressing/pattern/read/tracing.hpp"

namespace toile {

struct ClassedEntity {
  DrawingEntity entity;
  std::string classes;
  std::string says;  ///< the symbol that it shows, or the words along it and its arrowhead
};

/// One piece for each outline that lies in no other.
std::vector<TracedPiece> trace_part(const std::string& name, const std::vector<ClassedEntity>& entities);

}  // namespace toile
