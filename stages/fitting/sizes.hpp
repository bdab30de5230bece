// A graded pattern's sizes, measured on the sample size's drape, and weighed against a client.
#pragma once

#include "stages/fitting/intent.hpp"

namespace toile::fitting {

struct Verdict {
  std::string size;
  std::vector<double> misses;  ///< by aim; positive if loose or long
  double cost = 0;
  bool fits = false;
  std::string words;
};

class SizeRange {
 public:
  /// Keeps both by reference.
  SizeRange(const Style& style, const Intent& intent);

  /// By the measurements alone, from the smallest size to the largest.
  std::vector<Verdict> verdicts(const alter::Tubes& client) const;
  Verdict verdict_on(const std::string& size, std::vector<double> misses) const;

 private:
  struct Size {
    std::string name;
    std::vector<double> growths;  ///< by aim, over the sample size
  };

  const Style& style_;
  const Intent& intent_;
  std::vector<Size> sizes_;
};

}  // namespace toile::fitting
