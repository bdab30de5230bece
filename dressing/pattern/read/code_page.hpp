// Pattern CAD writes its machine's code page, and seldom says which.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace toile {

/// iconv's name for what texts most likely are: UTF-8 or a Windows code page. A few short names are too little for
/// letter statistics, so the words of the trade count most.
std::string likely_code_page(const std::vector<std::string_view>& texts);

}  // namespace toile
