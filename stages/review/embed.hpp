// Bytes as text inside the page, since a page opened from disk may not read the files beside it into WebGL.
#pragma once

#include <string>
#include <string_view>

#include "core/io/image.hpp"
#include "core/io/json.hpp"

namespace toile::review {

std::string base64(std::string_view bytes);

/// Signed numbers, as varints with the sign in the lowest bit, deflated.
std::string packed_numbers(const std::vector<int>& numbers);

/// The same for a table whose rows are like their neighbours: column by column, each number less the one above it.
std::string packed_rows(const std::vector<int>& numbers, int columns);

/// An sRGB picture as a data: URL.
std::string data_url(const Image& picture, int quality);

/// Puts `data` in place of @DATA@. A page's only text from the user is this JSON, in which no "<" is left to end its
/// element or open a comment.
std::string page_with(std::string_view page, const nlohmann::json& data);

}  // namespace toile::review
