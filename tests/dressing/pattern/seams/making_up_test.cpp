// Seam files of version 2, on the project's own samples.
#include <algorithm>
#include <catch2/catch.hpp>

#include "core/io/files.hpp"
#include "dressing/pattern/meshing/meshing.hpp"
#include "dressing/pattern/read/read.hpp"
#include "dressing/pattern/seams/plan.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

/// A piece of 40 by 30 cm and one of 10 by 12, with labelled edges; the first has a drill mark, a line and a closed
/// dart.
Pattern made_up(const std::string& text) {
  Design design;
  for (const auto& [name, size] : {std::pair("cloth", Vec2d{0.4, 0.3}), std::pair("patch", Vec2d{0.1, 0.12})}) {
    Piece& piece = design.pieces.emplace_back(Piece{.name = name, .outer = {{0, 0}, {size.x, 0}, size, {0, size.y}}});
    for (const char* label : {"hem", "right", "top", "left"}) {
      const std::size_t edge = piece.edges.size();
      piece.edges.push_back({{{piece.outer[edge], piece.outer[(edge + 1) % 4]}, label, static_cast<int>(edge) + 1}});
    }
  }
  design.pieces[0].drill_marks = {{0.25, 0.2}};
  design.pieces[0].internal_lines = {{{0.1, 0}, {0.1, 0.3}},
                                     {{0.3, 0.05}, {0.31, 0.15}, {0.3, 0.25}, {0.29, 0.15}, {0.3, 0.05}}};
  std::vector<std::string> warnings;
  return assemble(design, parse_seam_file("version = 2\n" + text, "s.toml", design), warnings);
}

std::string refusal_of(const std::string& text) {
  return input_error_of([&] { made_up(text); });
}

long count_trims(const Pattern& pattern, Trim::Kind kind) {
  return std::ranges::count(pattern.makeup.trims, kind, &Trim::kind);
}

}  // namespace

TEST_CASE("A pocket hangs from a drill mark, and `over` orders the layers") {
  const Pattern pattern = made_up(R"([pieces]
cloth = {}
flap = { from = "patch", on = "cloth m1", over = "patch", take_off_mm = { hem = 80 } }
patch = { on = "cloth m1" })");
  REQUIRE(pattern.panels.size() == 1);
  REQUIRE(pattern.makeup.plies.size() == 2);
  CHECK(pattern.makeup.plies[1].name == "flap");
  const Bounds<Vec2d> pocket = bounds_of(pattern.makeup.plies[0].outline);
  CHECK(norm(pocket.low - Vec2d{0.2, 0.08}) < 1e-9);
  CHECK(norm(pocket.high - Vec2d{0.3, 0.2}) < 1e-9);
  CHECK(signed_area(pattern.makeup.plies[1].outline) == Approx(0.1 * 0.04));
}

TEST_CASE("A fastened closure meets at the centre line, with its overlap as a ply") {
  const Pattern pattern =
      made_up(R"(closures = [{ top = "cloth left", under = "cloth right", overlap_mm = 15, buttons = [0.2, 0.8] }]
[pieces]
cloth = {})");
  CHECK(area_of(pattern.panels[0]) == Approx(0.37 * 0.3));
  CHECK(pattern.seams.size() == 1);
  REQUIRE(pattern.makeup.plies.size() == 1);
  CHECK(signed_area(pattern.makeup.plies[0].outline) == Approx(0.03 * 0.3));
  CHECK(count_trims(pattern, Trim::button) == 2);
}

TEST_CASE("A roll follows an internal line, and tape holds an edge short") {
  const Panel panel = made_up("[pieces]\ncloth = { roll = 'l1', tape = { top = 0.97 } }").panels[0];
  REQUIRE(panel.rolls == 1);
  CHECK(panel.folds[0].from.x == Approx(0.1));
  CHECK(norm(panel.folds[0].to - panel.folds[0].from) == Approx(0.3));
  const auto taped = std::ranges::find_if(panel.edges, &PanelEdge::taped);
  REQUIRE(taped != panel.edges.end());
  CHECK(taped->elastic == 0.97);
  CHECK(taped->label == "top");
}

TEST_CASE("A pleat takes its cloth out of the seam") {
  const Pattern pattern = made_up(R"(seams = [["cloth top", "patch hem"]]
[pieces]
cloth = { pleats = [["top@50mm", "top@350mm"]] }
patch = {})");
  double sewn = 0;
  for (const Seam& seam : pattern.seams) {
    if (seam.a.panel != seam.b.panel) sewn += length_of(pattern.panels[seam.a.panel].edges[seam.a.edge].points);
  }
  CHECK(sewn == Approx(0.1));
}

TEST_CASE("A closed dart is cut out, and its legs are stitched together") {
  const PanelMesh mesh = mesh_panels(made_up("[pieces]\ncloth = { darts = ['l2'] }"), 0.02)[0];
  double area = 0;
  for (const auto& [a, b, c] : mesh.faces) area += flat_area({mesh.points[a], mesh.points[b], mesh.points[c]});
  CHECK(area == Approx(0.12 - 0.002));
  REQUIRE(mesh.dart_stitches.at(0).size() == 9);
  for (const auto& [a, b] : mesh.dart_stitches[0]) CHECK(mesh.points[a].y == Approx(mesh.points[b].y));
  CHECK_THAT(refusal_of("[pieces]\ncloth = { darts = ['l1'] }"), Contains("line 3") && Contains("a loop"));
}

TEST_CASE("What is turned under is not worn, and a hem lies inside") {
  const Pattern pattern = made_up("[pieces]\ncloth = { turn_under = ['l1'], hem_mm = { hem = 30 } }");
  CHECK(area_of(pattern.panels[0]) == Approx(0.3 * 0.3));
  REQUIRE(pattern.makeup.plies.size() == 1);
  CHECK(pattern.makeup.plies[0].inside);
  CHECK(signed_area(pattern.makeup.plies[0].outline) == Approx(0.3 * 0.03));
}

TEST_CASE("An eased seam shrinks its longer side, and an edge can be stretched") {
  const Pattern pattern = made_up(
      "seams = [['cloth top@0..110mm', 'patch hem', 'eased']]\n[pieces]\ncloth = {}\npatch = { iron = { 'top@0..0.5' = "
      "1.2 } }");
  REQUIRE(pattern.makeup.ironings.size() == 2);
  CHECK(pattern.makeup.ironings[0].panel == 0);
  CHECK(pattern.makeup.ironings[0].factor == Approx(1 / 1.1));
  CHECK(length_of(pattern.makeup.ironings[1].line) == Approx(0.05));
}

TEST_CASE("A round fold is as many creases as the mesh can hold") {
  const Pattern pattern = made_up("[pieces]\ncloth = { roll = 'l1', round_mm = 16 }");
  CHECK(with_folds_spread(pattern, 0.03).panels[0].rolls == 1);
  const Pattern fine = with_folds_spread(pattern, 0.01);
  REQUIRE(fine.panels[0].rolls == 3);
  CHECK(fine.panels[0].folds[0].angle == Approx(kRollAngle / 3));
  CHECK(norm(fine.panels[0].folds[0].from - fine.panels[0].folds[2].from) == Approx(0.016));
  CHECK(mesh_panels(fine, 0.01)[0].fold_vertices.size() == 3);
}

TEST_CASE("A piece is stitched on along an internal line, and lacing leaves a gap") {
  const Pattern flap = made_up("seams = [['patch top', 'cloth l1@0.2..0.533']]");
  CHECK(flap.seams.empty());
  CHECK(flap.tacks == flap.buttons.size());
  REQUIRE(flap.tacks > 5);
  CHECK(flap.stitched_on.at(0) == 1);
  CHECK(flap.buttons[0].b.at.y == Approx(0.06));
  const Pattern laced =
      made_up("closures = [{ top = 'cloth left', under = 'cloth right', laced = true, gap_mm = 50 }]");
  CHECK(area_of(laced.panels[0]) == Approx(0.45 * 0.3));
  CHECK(count_trims(laced, Trim::lace) == 2);
}

TEST_CASE("What cannot be made up is refused with its line") {
  const std::string cloth = "[pieces]\ncloth = {}\n";
  CHECK_THAT(refusal_of(cloth + "patch = { on = 'cloth hem@0.5+40' }"),
             Contains("line 4") && Contains("hangs 80 mm over a free edge"));
  CHECK_THAT(refusal_of(cloth + "patch = { on = 'cloth hem@0.5' }"), Contains("line 4") && Contains("wholly off"));
  CHECK_THAT(refusal_of(cloth + "a = { from = 'patch', on = 'cloth m1', over = 'b' }\n"
                                "b = { from = 'patch', on = 'cloth m1', over = 'a' }"),
             Contains("line 4") && Contains("none can be lowest"));
  CHECK_THAT(refusal_of("closures = [{ top = 'cloth left', under = 'cloth right', buttons = [0.5] }]"),
             Contains("line 2") && Contains("no overlap"));
  CHECK_THAT(refusal_of("buttons = [['cloth left@0.5', 'cloth right@0.5+15']]"), Contains("no overlap"));
  CHECK_THAT(refusal_of(cloth + "patch = { on = 'cloth m2' }"), Contains("has no m2"));
  CHECK_THAT(refusal_of("seams = [['cloth hem@0..500mm', 'patch top']]"), Contains("no place on edge 1"));
  CHECK_THAT(refusal_of("[pieces]\ncloth = { pleats = [['top@0.1', 'top@0.4'], ['top@0.3', 'top@0.6']] }"),
             Contains("another has taken"));
}

TEST_CASE("Unfastening opens the front, and leaves the cuffs buttoned") {
  const Path file = source_file("configs/patterns/dress-shirt.json");
  const Pattern shut = read_pattern(file), open = read_pattern(file, {.fastened = false});
  CHECK(openings_of(shut) == 4);
  CHECK(openings_of(open) == 3);
  CHECK(count_trims(shut, Trim::button) == 9);
  CHECK(count_trims(open, Trim::button) == 9);
  CHECK(area_of(open.panels[0]) + 1e-9 > area_of(shut.panels[0]));
  CHECK(shut.makeup.plies.size() == open.makeup.plies.size() + 2);
}
