#pragma once

#include <toml++/toml.h>

#include <string>
#include <vector>

#include "core/error.hpp"

namespace toile {

/// Throws InputError with the line of a syntax error.
toml::table parse_toml(std::string_view text, const Path& file);

/// On one line and in one spelling, so that 15 and 15.0 are the same setting.
std::string as_toml(const toml::node& value);

/// Applies KEY=VALUE. A value that is not TOML is taken as text, so that `--set set.environment=studio` needs no
/// quotes.
void apply_override(toml::table& root, const std::string& assignment);

}  // namespace toile
