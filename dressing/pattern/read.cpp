#include "dressing/pattern/read.hpp"

#include "core/text.hpp"
#include "dressing/pattern/garmentcode.hpp"

namespace toile {

Pattern read_pattern(const Path& file, const PatternOptions& options) {
  return parse_garmentcode(read_text(file), file, options.unit);
}

}  // namespace toile
