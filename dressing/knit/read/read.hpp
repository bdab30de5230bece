// The formats are in docs/knits.md. Each parser throws InputError.
#pragma once

#include <string_view>

#include "core/error.hpp"
#include "dressing/knit/knitting.hpp"

namespace toile::knit {

inline constexpr std::size_t kLargestKnitFile = std::size_t{64} << 20;  ///< bytes, unpacked

/// Knows the format by its content, which may be packed with gzip.
Knitting read_knitting(const Path& file);
Knitting parse_knitting(std::string_view bytes, const Path& file);

Knitting parse_chart(std::string_view text, const Path& file);
Knitting parse_knitscape(std::string_view text, const Path& file);
Knitting parse_knitspeak(std::string_view text, const Path& file);
Knitting parse_knitout(std::string_view text, const Path& file);

}  // namespace toile::knit
