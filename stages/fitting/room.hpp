// The fitting room: quick drapes, each in a work folder of its own, and what a fitter measures on them.
#pragma once

#include <memory>

#include "stages/fitting/job_copy.hpp"
#include "stages/review/fit.hpp"
#include "stages/review/review.hpp"

namespace toile::fitting {

struct Fitting {
  RunOptions run;
  std::string refusal;  ///< why it could not be worn; empty if it was
  review::FitReport fit;
  std::vector<std::vector<double>> panel_turns;  ///< by garment
  std::shared_ptr<const review::Wearer> wearer;

  review::Variant variant(const std::string& label, const std::string& remark) const {
    return {label, {run}, 0, remark};
  }
};

class Room {
 public:
  Room(RunOptions options, Path folder) : options_(std::move(options)), folder_(std::move(folder)) {}

  /// A drape that is already there for the same job and files is not made again.
  Fitting try_on(const JobCopy& job, const std::string& name) const;
  const Path& folder() const { return folder_; }

 private:
  RunOptions options_;
  Path folder_;
};

}  // namespace toile::fitting
