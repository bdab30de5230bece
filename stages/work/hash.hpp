#pragma once

#include <string>
#include <string_view>

#include "core/error.hpp"

namespace toile {

/// 32 hexadecimal digits of XXH3.
std::string hash_of(std::string_view bytes);

/// Of a file's content, or of the names and contents of the files under a folder.
std::string hash_of_path(const Path& path);

}  // namespace toile
