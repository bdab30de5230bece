#pragma once

#include <string_view>

namespace toile::review {

/// page/index.html with its style, scripts and shaders in place, and @DATA@ where the data goes.
extern const std::string_view kPageTemplate;

}  // namespace toile::review
