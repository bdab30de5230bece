#include <catch2/catch.hpp>

#include "core/io/files.hpp"
#include "dressing/pattern/write/cutting.hpp"
#include "dressing/pattern/write/formats.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;

namespace {

/// Its left edge is the fourth.
Piece oblong_piece(const std::string& name, double width, double height) {
  Piece piece{.name = name, .outer = {{0, 0}, {width, 0}, {width, height}, {0, height}}, .grain = Vec2d{0, 1}};
  for (int i = 0; i < 4; ++i) {
    PieceEdge& edge = piece.edges.emplace_back();
    edge.number = i + 1;
    edge.points = {piece.outer[i], piece.outer[(i + 1) % 4]};
  }
  return piece;
}

}  // namespace

TEST_CASE("an allowance goes round every edge but the fold") {
  Piece piece = oblong_piece("back", 0.3, 0.5);
  piece.fold = 4;
  CHECK_FALSE(has_allowance(piece));
  add_allowance(piece, 0.015);
  CHECK(has_allowance(piece));
  CHECK(signed_area(piece.outer) == Approx(0.315 * 0.53));
  CHECK(bounds_of(piece.outer).low.x == Approx(0).margin(1e-9));
}

TEST_CASE("the cloth that is needed counts copies, folds and the grain") {
  Design design{.pieces = {oblong_piece("back", 0.3, 0.5)}};
  Piece& piece = design.pieces[0];
  piece.quantity = 3;
  CHECK(cloth_needed(design, 1.4).length == Approx(0.5));
  piece.fold = 4;
  CHECK(cloth_needed(design, 1.4).length == Approx(1));
  CHECK(cloth_needed(design, 0.55).too_wide == std::vector<std::string>{"back"});
  piece.grain = {1, 0};
  CHECK(cloth_needed(design, 0.55).length == Approx(1.8));
}

TEST_CASE("an exported piece reads back with its lines, marks and a name that looks like markup") {
  const Scratch files;
  Design design{.pieces = {oblong_piece("=Rücken <b>&\"x\" %%d", 0.3, 0.5), oblong_piece("袖", 0.25, 0.4)}};
  design.pieces[0].fold = 4;
  design.pieces[0].edges[1].notches = {{0.25}};
  design.pieces[1].quantity = 2;
  for (Piece& piece : design.pieces) add_allowance(piece, 0.01);
  const Path file = GENERATE(true, false) ? files.write("a.dxf", as_dxf(std::array{laid_out(design)}))
                                          : files.write("a.svg", as_svg(design, {"a heading"}));
  const Design back = read_design(file);
  REQUIRE(back.pieces.size() == 2);
  for (const int i : {0, 1}) {
    CHECK(back.pieces[i].name == design.pieces[i].name);
    CHECK(back.pieces[i].fold == design.pieces[i].fold);
    CHECK(std::abs(signed_area(back.pieces[i].outer)) == Approx(signed_area(design.pieces[i].outer)).epsilon(1e-4));
    CHECK(length_of(back.pieces[i].edges[1].points) == Approx(i == 0 ? 0.5 : 0.4).margin(2e-5));
  }
  REQUIRE(back.pieces[0].edges[1].notches.size() == 1);
  CHECK(back.pieces[0].edges[1].notches[0].share == Approx(0.25).margin(1e-4));
  CHECK(back.pieces[1].quantity == 2);
}

TEST_CASE("a tiled PDF reads back as the pieces that were written") {
  const Scratch files;
  const Design design = read_design(source_file("configs/patterns/tshirt.dxf"));
  const Vec2d page = GENERATE(Vec2d{0.21, 0.297}, Vec2d{0.2159, 0.2794});
  CHECK(write_pdf(files / "tee.pdf", design, {"tee"}, page) > 6);
  const Design back = read_design(files / "tee.pdf");
  REQUIRE(back.pieces.size() == design.pieces.size());
  for (const Piece& piece : design.pieces) {
    const auto same = std::ranges::find(back.pieces, piece.name, &Piece::name);
    REQUIRE(same != back.pieces.end());
    CHECK(norm(bounds_of(same->outer).size() - bounds_of(piece.outer).size()) < 2e-4);
  }
}
