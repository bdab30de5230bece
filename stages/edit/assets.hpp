#pragma once

#include <string_view>

namespace toile::edit {

/// page/index.html with its style and scripts in place, and @DATA@ where the data goes.
extern const std::string_view kPageTemplate;

}  // namespace toile::edit
