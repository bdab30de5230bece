// Made-up pieces, and small PDF and SVG files that draw them. Lengths are millimetres.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <catch2/catch.hpp>

#include "core/io/text.hpp"
#include "dressing/pattern/design.hpp"
#include "tests/support/support.hpp"

namespace toile::paper_testing {

using Catch::Contains;

/// Half a bodice with its fold on the left. Each grade is wider and longer, and shares the fold and the hem.
inline Polyline bodice(double grade = 0, Vec2d at = {30, 30}) {
  const double w = 250 + 20 * grade, h = 560 + 20 * grade;
  Polyline line{{0, 0}, {w + 15, 0}, {w, h - 200}};
  append_bezier(line, {{w, h - 200}, {w - 70, h - 190}, {w - 60, h - 100}, {w - 40, h - 35}});
  line.push_back({90, h});
  append_bezier(line, {{90, h}, {85, h - 60}, {50, h - 90}, {0, h - 90}});
  for (Vec2d& point : line) point += at;
  return closed(line);
}

inline Polyline sleeve(double grade = 0, Vec2d at = {400, 60}) {
  const double w = 330 + 20 * grade, h = 300 + 15 * grade;
  Polyline line{{40, 0}, {w - 40, 9}, {w, h}};
  append_bezier(line, {{w, h}, {w - 100, h + 170}, {120, h + 150}, {0, h}});
  for (Vec2d& point : line) point += at;
  return closed(line);
}

inline Polyline oblong(Vec2d low, Vec2d size) {
  return {low, low + Vec2d{size.x, 0}, low + size, low + Vec2d{0, size.y}, low};
}

inline double square_metres(const Polyline& loop) { return std::abs(signed_area(loop)) / 1e6; }

inline std::string stroked(const Polyline& line, const std::string& pen = "") {
  std::string text = "q " + pen;
  for (const Vec2d& point : line)
    text += fmt::format(" {:.3f} {:.3f} {}", point.x, point.y, &point == &line[0] ? 'm' : 'l');
  return text + " S Q\n";
}

inline std::string written(const std::string& words, Vec2d at, double size = 6, bool upright = false) {
  return fmt::format("BT /F {} Tf {} {} {} Tm ({}) Tj ET\n", size, upright ? "0 1 -1 0" : "1 0 0 1", at.x, at.y, words);
}

inline std::string stream_of(const std::string& bytes, const std::string& keys = "") {
  return fmt::format("<</Length {} {}>>\nstream\n{}\nendstream", bytes.size(), keys, bytes);
}

struct Pdf {
  std::vector<std::string> pages;
  Vec2d size{841, 700};
  std::vector<std::string> objects;  ///< numbered from 3
  std::string resources, catalog, trailer, page_keys;

  std::string bytes() const {
    std::vector<std::string> all{"<</Type/Catalog/Pages 2 0 R" + catalog + ">>", ""};
    all.insert(all.end(), objects.begin(), objects.end());
    std::string kids;
    for (const std::string& page : pages) {
      all.push_back(page.starts_with("<<") ? page : stream_of("2.83464567 0 0 2.83464567 0 0 cm 0.4 w\n" + page));
      all.push_back(fmt::format("<</Type/Page/Parent 2 0 R/Contents {} 0 R{}>>", all.size(), page_keys));
      kids += fmt::format("{} 0 R ", all.size());
    }
    all[1] = fmt::format(
        "<</Type/Pages/Count {}/Kids[{}]/MediaBox[0 0 {} {}]"
        "/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>{}>>>>",
        pages.size(), kids, size.x * 72 / 25.4, size.y * 72 / 25.4, resources);
    std::string file = "%PDF-1.6\n", table = fmt::format("xref\n0 {}\n0000000000 65535 f \n", all.size() + 1);
    for (std::size_t i = 0; i < all.size(); ++i) {
      table += fmt::format("{:010} 00000 n \n", file.size());
      file += fmt::format("{} 0 obj\n{}\nendobj\n", i + 1, all[i]);
    }
    return fmt::format("{}{}trailer\n<</Size {}/Root 1 0 R{}>>\nstartxref\n{}\n%%EOF\n", file, table, all.size() + 1,
                       trailer, file.size());
  }
};

inline Design opened(const std::string& name, const std::string& bytes, const PatternOptions& options = {}) {
  const testing::Scratch scratch;
  return read_design(scratch.write(name, bytes), options);
}

inline Design opened(const Pdf& pdf, const PatternOptions& options = {}) {
  return opened("a.pdf", pdf.bytes(), options);
}

template <class... Arguments>
std::string refusal(const Arguments&... arguments) {
  return testing::input_error_of([&] { opened(arguments...); });
}

inline std::string remarks_of(const Design& design) { return joined(design.remarks, "\n"); }

/// In square metres, in any order.
inline void check_areas(const Design& design, std::vector<double> wanted, double tolerance = 1e-4) {
  std::vector<double> areas(design.pieces.size());
  std::ranges::transform(design.pieces, areas.begin(),
                         [](const Piece& piece) { return std::abs(signed_area(piece.outer)); });
  std::ranges::sort(areas);
  std::ranges::sort(wanted);
  INFO(remarks_of(design));
  CHECK_THAT(areas, Catch::Approx(wanted).margin(tolerance));
}

inline const Piece& piece_named(const Design& design, const std::string& name) {
  const auto piece = std::ranges::find(design.pieces, name, &Piece::name);
  INFO(name);
  REQUIRE(piece != design.pieces.end());
  return *piece;
}

inline std::size_t notches_of(const Piece& piece) {
  std::size_t count = 0;
  for (const PieceEdge& edge : piece.edges) count += edge.notches.size();
  return count;
}

using Names = std::vector<std::string>;

}  // namespace toile::paper_testing
