// Scores are natural logarithms of odds, so they add, and 0 says nothing either way. Their weights were set by hand.
// Scoring pairs of edges and choosing among them by an integer program follows Berthouzoz et al. 2013, "Parsing sewing
// patterns into 3D garments".
#pragma once

#include "dressing/pattern/infer/cuts.hpp"

namespace toile::infer {

inline constexpr double kNever = -1000;

/// 0 from `low` to `high`, and falling as a normal curve with this spread of the logarithm.
double within(double value, double low, double high, double spread);

/// That two lengths were drafted to be sewn together.
double length_score(double a, double b);

/// That a seam ends at this stop, or runs on through it.
double ending_score(const Stop& stop);
double passing_score(const Stop& stop);

/// That a hem or seam line runs smoothly through every stop of a loop.
double smoothness(const Border& loop);

/// A run that may be one side of a seam.
struct Side {
  Run run;
  Border border;
  double length = 0, score = 0, bend = 0;
  Stop after;
};

/// Every run of the loop that is plausible and scores at least `least`.
std::vector<Side> sides_of(const Border& loop, double least);

/// That a side is sewn to its own mirror image: such a seam has no darts or kinks.
double centre_seam_score(const Side& side);

/// That they either fit like a jigsaw or are shaped alike. It is part of `seam_score`.
double likeness(const Side& a, const Side& b);

/// That the two sides are one seam, beyond what each is worth alone.
double seam_score(const Cutting& cutting, const Side& a, const Side& b);

/// How well sewing these agrees with what a person has already sewn.
double given_score(const Cutting& cutting, const Border& a, const Border& b);

}  // namespace toile::infer
