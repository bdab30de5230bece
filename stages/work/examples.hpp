#pragma once

#include <string>

namespace toile {

/// The end of `--help` for a command such as "toile pattern sew": its own examples and those of its subcommands.
std::string examples_of(const std::string& command);

}  // namespace toile
