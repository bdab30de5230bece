// What a DXF, SVG, PDF or HPGL file draws, sorted into pieces but still in its own unit and with all its sizes.
#pragma once

#include <string_view>

#include "dressing/pattern/design.hpp"

namespace toile {

inline constexpr std::size_t kMostPoints = 10'000'000, kMostOutlinePoints = 20'000, kMostPieces = 2000;
inline constexpr int kDeepestNesting = 64;

struct Affine {
  Vec2d x{1, 0}, y{0, 1}, origin;

  Vec2d operator()(Vec2d point) const { return origin + x * point.x + y * point.y; }
  Affine operator*(const Affine& inner) const {
    return {x * inner.x.x + y * inner.x.y, x * inner.y.x + y * inner.y.y, (*this)(inner.origin)};
  }
  static Affine turning(double angle) { return {rotated(Vec2d{1, 0}, angle), rotated(Vec2d{0, 1}, angle), {}}; }
  static Affine shifting(Vec2d offset) { return {.origin = offset}; }
  static Affine scaling(Vec2d factors) { return {{factors.x, 0}, {0, factors.y}, {}}; }
};

/// A line, which repeats its first point if it is closed; or one point, with or without text.
struct DrawingEntity {
  Polyline points;
  std::string layer, text;
};

/// What a piece's notes say. toile writes them, so that a pattern keeps its seam file through an export.
struct PieceNotes {
  struct Edge {
    int number = 0;
    std::string label;
    std::optional<int> stitch;
    bool right_wrong = false;
  };
  std::vector<Edge> edges;  ///< one for each line of stitching, in their order
  std::string label;
  std::optional<FilePlacement> placement;
  bool allowance_is_unknown = false;
};

struct TracedPiece {
  std::string name, size, description;
  std::optional<int> quantity;
  std::vector<Polyline> cut, sewing;  ///< in parts, in any order and direction
  std::vector<Polyline> holes, internal_lines;
  Polyline notches, back_notches, drill_marks;
  Polyline grain, mirror;  ///< two points, or none
  std::vector<Polyline> guides;
  std::string part;
  std::vector<Polyline> stitching;  ///< the sewing line or stitching inside the piece, until `sort_stitching`
  PieceNotes notes;
  std::vector<PieceEdge> edges;  ///< where the notes give them; in metres

  /// Calls `visit` with each list of points.
  template <class Visit>
  void for_each_line(const Visit& visit) {
    for (auto* lines : {&cut, &sewing, &holes, &internal_lines, &guides, &stitching}) {
      for (Polyline& line : *lines) visit(line);
    }
    for (Polyline* line : {&notches, &back_notches, &drill_marks, &grain, &mirror}) visit(*line);
  }
};

struct Tracing {
  std::vector<TracedPiece> pieces;
  std::string sample_size;
  std::optional<double> unit;    ///< metres, where the file says
  bool unit_is_assumed = false;  ///< it is the custom of the format, and the file does not say
  std::vector<std::string> remarks;
};

/// `rules` is the bytes of the grade rule table, or empty. An `encoding` overrules that of both.
Tracing trace_dxf(std::string_view bytes, const Path& file, std::string_view rules = {},
                  const std::string& encoding = {});
Tracing trace_svg(std::string_view text, const Path& file, const PatternOptions& options = {});
Tracing trace_pdf(std::string_view bytes, const Path& file, const PatternOptions& options = {});
Tracing trace_hpgl(std::string_view bytes, const Path& file, const PatternOptions& options = {});

/// Settles the unit and the size, and finds each piece's sewing line, corners, fold and notches.
Design design_from(Tracing tracing, const Path& file, const PatternOptions& options);

/// Lines joined end to end.
struct JoinedLine {
  Polyline points;
  Polyline joints;
  bool is_closed() const { return points.size() > 3 && points.front() == points.back(); }
};
std::vector<JoinedLine> chain_lines(const std::vector<Polyline>& lines, double tolerance);
/// Within each layer, and within a five-thousandth of the drawing's size.
std::vector<std::pair<std::string, JoinedLine>> chain_by_layer(const std::vector<DrawingEntity>& entities);

/// For a drawing that does not say what its lines are: each outermost loop is a piece, and owns what lies in it.
Tracing trace_loose(const std::vector<DrawingEntity>& entities, const Path& file);

/// Moves a closed internal line that follows the cut line all round to `sewing`.
void find_sewing_line(TracedPiece& piece);

/// Moves what follows the cut line all round to `sewing`, and the rest to `internal_lines`. The piece is in metres.
void sort_stitching(TracedPiece& piece);

/// "Piece Name: Front" has the key "piece name". The key is empty for text without a colon.
std::pair<std::string, std::string> key_and_value(const std::string& text);

/// Takes in a piece's name, size, quantity or description.
void read_piece_text(const std::string& text, TracedPiece& piece);

/// The sizes that a .rul table makes of a sample piece. `numbers` are its "# n" texts, and `axes` turns a rule's
/// dx and dy into the drawing's.
class GradeRules {
 public:
  GradeRules(std::string_view text, Path file);
  std::vector<TracedPiece> graded(const TracedPiece& sample, const std::vector<DrawingEntity>& numbers, double unit,
                                  const Affine& axes = {}) const;

  std::string sample_size;

 private:
  Path file_;
  std::optional<double> unit_;
  std::vector<std::string> sizes_;
  std::vector<std::pair<double, std::vector<double>>> rules_;
};

/// AAMA's METRIC or ENGLISH.
std::optional<double> unit_of_system(const std::string& name);

}  // namespace toile
