#include <algorithm>
#include <catch2/catch.hpp>

#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "dressing/pattern/design.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

/// Two squares of 500 mm. The back runs clockwise from the middle of a side, so a seam there passes its start.
Design clo_tube(const std::string& old = "", const std::string& replacement = "", const PatternOptions& options = {}) {
  std::string text = read_bytes(source_file("tests/fuzz/seeds/clo/tube"));
  text.replace(text.find(old), old.size(), replacement);
  const Scratch files;
  return read_design(files.write("tube.json", text), options);
}

bool runs_between(const Design& design, EdgeRef edge, Vec2d from, Vec2d to) {
  const Polyline& line = design.pieces[edge.panel].edges[edge.edge].points;
  return norm(line.front() - from) + norm(line.back() - to) < 1e-6;
}

}  // namespace

TEST_CASE("CLO's seams cut the outlines into edges that are sewn whole") {
  const Design design = clo_tube();
  REQUIRE(design.pieces.size() == 2);
  for (const Piece& piece : design.pieces) {
    CHECK(signed_area(outline_of(piece.edges)) == Approx(0.25));
    CHECK(piece.edges.size() == 6);
  }
  REQUIRE(design.seams.size() == 3);
  CHECK(runs_between(design, design.seams[0].a, {0.5, 0}, {0.5, 0.25}));
  CHECK(runs_between(design, design.seams[0].b, {0.6, 0.25}, {0.6, 0}));
  CHECK(runs_between(design, design.seams[1].a, {0.5, 0.25}, {0.5, 0.5}));
  CHECK(runs_between(design, design.seams[1].b, {0.6, 0.5}, {0.6, 0.25}));
  CHECK(runs_between(design, design.seams[2].a, {0, 0.5}, {0, 0.1}));
  CHECK(runs_between(design, design.seams[2].b, {1.1, 0.1}, {1.1, 0.5}));
  CHECK(std::ranges::none_of(design.seams, &Seam::right_wrong));
  CHECK_THAT(joined(design.remarks), Contains("internal line are left out: pocket") &&
                                         Contains("turned are left out: facing") &&
                                         Contains("third layer are left out: third"));

  const Polyline& curve = design.pieces[0].internal_lines.at(0);
  CHECK(nearest_on(curve, {0.2, 0.2}).distance < 1e-9);
  CHECK(nearest_on(curve, {0.15, 0.15}).distance > 0.005);
}

TEST_CASE("a CLO seam keeps its direction, and an end that nearly meets a corner does") {
  CHECK(clo_tube(R"(0.375, "fEnd": 0.575}, "Direction": true)", R"(0.575, "fEnd": 0.375}, "Direction": false)")
            .seams.at(2)
            .right_wrong);
  CHECK(clo_tube(R"("fStart": 0.25)", R"("fStart": 0.2496)").pieces[0].edges.size() == 6);
  CHECK(clo_tube("skirt back", "skirt front").pieces[1].name == "skirt front 2");
  CHECK(signed_area(clo_tube("", "", {.unit = 0.002}).pieces[0].outer) == Approx(1));
}

TEST_CASE("a faulty CLO file is refused with the place and the cause") {
  const auto error_with = [](const std::string& old, const std::string& replacement) {
    return input_error_of([&] { clo_tube(old, replacement); });
  };
  CHECK_THAT(error_with(R"("ShapeID": "B")", R"("ShapeID": "X")"),
             Contains("tube.json: SeamLinePairGroupList[0].PairList[0].Second.ShapeID: no piece"));
  CHECK_THAT(error_with("0.95", "95"), Contains("LengthParam.fEnd: this is not a fraction"));
  CHECK_THAT(error_with(R"("x": 500)", R"("x": 450)"), Contains("LineList[0]: the outline is open"));
  CHECK_THAT(error_with("ShapeInfo", "Shape"),
             Contains("PatternList[0]: there is no \"ShapeInfo\"") && Contains("CLO"));
  CHECK_THAT(error_with(R"("ID": "B")", R"("ID": "F")"), Contains("an earlier piece has this ID"));
  CHECK_THAT(error_with(R"("mm")", R"("ell")"), Contains("Unit: this is not a unit"));
  CHECK_THAT(error_with(R"("mm")", std::string(100, '[')), Contains("nests more than 64"));
}
