// Pattern CAD writes its machine's code page, and seldom says which.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace toile {

/// iconv's name for the Windows code page that texts most likely have. A few short names are too little for letter
/// statistics, so the words of the trade count most.
std::string likely_code_page(const std::vector<std::string_view>& texts);

}  // namespace toile
