// The fit model: the body that a pattern was drafted for, or a mannequin that stands in for it.
#pragma once

#include "stages/fitting/room.hpp"

namespace toile::fitting {

struct Model {
  Fitting fitting;
  std::string words;
};

/// Drapes the job's garments on `body`. If that is empty, it finds a mannequin that they fit with the ease that is
/// usual for their kind and their cloth; `knits` says which stretch. Throws InputError if they cannot be worn.
Model dress_model(JobCopy job, const std::vector<bool>& knits, const Path& body, const Room& room,
                  const std::string& name);

}  // namespace toile::fitting
