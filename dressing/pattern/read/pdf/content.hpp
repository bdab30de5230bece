// Runs the content streams of a page (ISO 32000-1, chapters 8 and 9) for its lines, words and layers. A clip counts as
// its bounding box; shadings, patterns and annotations are passed over.
#pragma once

#include <set>

#include "dressing/pattern/read/paper/tiles.hpp"
#include "dressing/pattern/read/pdf/font.hpp"

namespace toile::pdf {

/// A painted path in a stream, which can be passed unread on a page that it does not reach.
struct PathSpan {
  std::size_t left_before = 0, left_after = 0;  ///< bytes of the stream
  paper::Box box;                               ///< in the stream's own coordinates
};

/// What the pages of one file share.
struct Document {
  paper::Paper& paper;  ///< takes the pens and layers
  Streams& streams;
  std::set<QPDFObjGen> hidden_layers;
  std::map<std::string, Font> fonts;
  std::map<std::string, int> groups;
  std::map<QPDFObjGen, std::vector<PathSpan>> spans;  ///< of the streams that have been run
  std::size_t work = 0, points = 0, strokes = 0, labels = 0;
};

/// With the attributes that it inherits.
struct PageObject {
  Object contents, resources, media_box, crop_box, rotation, user_unit;
};

/// In points, upright as it is shown, from its lower left corner.
paper::Page read_page(const PageObject& page, int number, Document& document);

}  // namespace toile::pdf
