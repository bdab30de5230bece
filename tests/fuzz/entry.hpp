// libFuzzer's entry; --parser=NAME chooses among an executable's parsers. Any outcome but an InputError is a fault.
#pragma once

#include <map>
#include <string>
#include <string_view>

namespace toile::fuzzing {

using Parsers = std::map<std::string, void (*)(std::string_view bytes)>;

/// Each executable defines its own.
Parsers parsers();

}  // namespace toile::fuzzing
