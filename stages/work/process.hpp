#pragma once

#include <string>
#include <vector>

namespace toile {

enum class Streams { shown, captured };

struct ProcessEnd {
  int status;            ///< kCannotStart if there is no such program, and 1 after a signal
  std::string signal;    ///< the name of the one that ended it, if any
  std::string out, err;  ///< where captured
};

inline constexpr int kCannotStart = 127;

/// Runs a program and waits for it. No shell sees the words, and the program does not outlive the caller.
ProcessEnd run_process(std::vector<std::string> words, Streams streams);

}  // namespace toile
