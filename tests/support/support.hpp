#pragma once

#include <functional>
#include <string>
#include <vector>

#include "core/error.hpp"

namespace toile::testing {

/// A path under the shared data. Where that is absent the process exits as skipped, so tag the case [real-data].
Path shared_file(const std::string& relative);

Path source_file(const std::string& relative);

/// A new folder that is removed with the object.
class Scratch {
 public:
  Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch();

  Path operator/(const std::string& name) const { return root_ / name; }
  Path write(const std::string& name, const std::string& bytes) const;

 private:
  Path root_;
};

struct Outcome {
  int status;
  std::string out, err;
};

Outcome run_program(const std::vector<std::string>& words);
Outcome run_toile(std::vector<std::string> arguments);
Path toile_executable();

/// The message of the InputError that `action` throws; empty if it throws none.
std::string input_error_of(const std::function<void()>& action);

}  // namespace toile::testing
