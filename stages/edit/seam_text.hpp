// A seam file for the page, with no key interpreted, so that the page can write back what it does not know.
#pragma once

#include <nlohmann/json.hpp>

#include "core/error.hpp"

namespace toile::edit {

/// {text, root}. A node has its `line` and one of: `table`, as [key, node] in the order of the file; `list`; `value`,
/// for text and truth; and `literal`, the TOML of a number or date, which JavaScript would change.
/// Throws InputError unless it is TOML whose seams, closures and buttons are lists, and whose pieces are tables.
nlohmann::json seam_text_data(const std::string& text, const Path& file);

}  // namespace toile::edit
