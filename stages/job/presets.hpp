#pragma once

#include <map>
#include <string>
#include <string_view>

namespace toile {

/// The text of each file in configs/fabrics, by name. It is compiled in, so the executables need no data folder.
const std::map<std::string, std::string_view>& fabric_presets();
/// The same for configs/yarns.
const std::map<std::string, std::string_view>& yarn_presets();

}  // namespace toile
