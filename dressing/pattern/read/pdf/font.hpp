// Which letters a PDF string shows, and how wide they are. Embedded font programs are not opened, so a font with its
// own codes and no /ToUnicode map gives no text.
#pragma once

#include "dressing/pattern/read/pdf/streams.hpp"

namespace toile::pdf {

class Font {
 public:
  Font(const Object& font, Streams& streams, const std::string& place);

  struct Glyph {
    std::string text;  ///< UTF-8
    double width = 0;  ///< in ems
    bool is_space = false;
  };
  std::vector<Glyph> glyphs_of(const std::string& bytes) const;

  /// How many codes it has been told of, as a measure of the work of reading it.
  std::size_t size() const { return work_; }

 private:
  void read_encoding(const Object& encoding);
  void read_map(std::string_view map);
  void read_wide_widths(const Object& font);

  bool is_wide_ = false;  ///< two bytes to a code
  std::map<unsigned, std::string> texts_;
  std::map<unsigned, double> widths_;
  double usual_width_ = 0.5;
  std::size_t work_ = 0;
};

}  // namespace toile::pdf
