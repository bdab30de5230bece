#include "dressing/pattern/seams/plan.hpp"
#include "tests/dressing/pattern/read/paper_support.hpp"

namespace toile::paper_testing {
namespace {

Design sample(const std::string& name, const PatternOptions& options = {}) {
  INFO(name);
  return read_design(testing::source_file("tests/dressing/pattern/read/files/" + name), options);
}

std::vector<double> tee_areas() { return {0.2790, 0.2882, 0.0620}; }

std::string drawn(const Polyline& line, const std::string& keys = "") {
  std::string points;
  for (const Vec2d point : line) points += fmt::format("{:.3f},{:.3f} ", point.x, 1000 - point.y);
  return fmt::format(R"(<polyline points="{}" {}/>)", points, keys);
}

std::string page_of(const std::string& body) {
  return R"(<svg width="2000mm" height="1000mm" viewBox="0 0 2000 1000" fill="none" stroke="black">)" + body + "</svg>";
}

Design drawing(const std::string& body, const PatternOptions& options = {}) {
  return opened("a.svg", page_of(body), options);
}

}  // namespace

TEST_CASE("The tee is the same from a PDF, a plot, and SVGs with old units, hidden drafts, gaps and page grids") {
  for (const char* name : {"pdf-and-plt/tee.pdf", "pdf-and-plt/tee.plt", "svg-72dpi/tee.svg", "svg-css-hidden/tee.svg",
                           "svg-open-outline/gap.svg", "svg-page-grid/tee.svg"})
    check_areas(sample(name), tee_areas());
  for (const char* unit : {"pt", "72dpi", "72 DPI"})
    check_areas(sample("svg-72dpi/from-pdf.svg", {.unit = unit_named(unit)}), tee_areas());
  CHECK(sample("svg-72dpi/from-pdf.svg").pieces.at(2).name == "sleeve");
  CHECK(sample("pdf-and-plt/tee.pdf").pieces.at(0).name == "front");
  CHECK(!unit_named("0dpi"));
  check_areas(opened("a.svg", R"(<svg inkscape:version="0.48.4 r9939"><rect width="900" height="1800"/></svg>)"),
              {0.254 * 0.508});
}

TEST_CASE("SVG layers and groups with sizes' names are sizes, hidden or not") {
  for (const std::string name : {"groups", "hidden", "plain", "two"}) {
    const std::string file = "svg-size-layers/" + name + ".svg";
    CHECK(sample(file).sizes == (name == "two" ? Names{"M", "L"} : Names{"S", "M", "L"}));
    for (const auto& [size, area] : {std::pair("S", 0.2450), {"M", 0.2790}, {"L", 0.3146}, {"Size L", 0.3146}}) {
      if (name == "two" && area < 0.25) continue;
      const Design design = sample(file, {.size = size});
      REQUIRE(design.pieces.size() == 3);
      CHECK(std::abs(signed_area(design.pieces[0].outer)) == Approx(area).margin(1e-4));
      CHECK(!design.pieces[0].has_sewing_line);
    }
  }
  std::string apart;
  for (const int grade : {0, 1})
    apart += fmt::format(R"(<g id="Größe_{}">)", 38 + 2 * grade) + drawn(bodice(grade, {30.0 + 900 * grade, 30})) +
             drawn(sleeve(grade, {400.0 + 900 * grade, 30})) + "</g>";
  check_areas(drawing(apart, {.size = "40"}), {square_metres(bodice(1)), square_metres(sleeve(1))});
}

TEST_CASE("Outlines on one another are sizes, unless one keeps its distance as a sewing line does") {
  const Design ranked = drawing(drawn(bodice(0)) + drawn(bodice(2)) + drawn(bodice(1)), {.size = "3"});
  check_areas(ranked, {square_metres(bodice(2))});
  CHECK_THAT(remarks_of(ranked), Contains("sizes 1 to 3"));
  CHECK(drawing(drawn(bodice(0), R"(stroke="red")") + drawn(bodice(1), R"(stroke="#00f")")).sizes.size() == 2);

  Design inset = drawing(drawn(bodice()), {.allowance = 0.01});
  Polyline sewing = closed(outline_of(inset.pieces.at(0).edges));
  for (Vec2d& point : sewing) point = point * 1000 + Vec2d{0, 1000};
  const Design sewn = drawing(drawn(bodice()) + drawn(sewing, R"(stroke="red" stroke-dasharray="4 2")"));
  CHECK(sewn.sizes.empty());
  CHECK(sewn.pieces.at(0).has_sewing_line);
  CHECK(sewn.remarks.empty());
}

TEST_CASE("Sizes are named by words in their colour, or written in pieces that lie apart") {
  const Design coloured =
      drawing(drawn(bodice(0), R"(stroke="red")") + drawn(bodice(1), R"(stroke="blue")") +
              R"(<text x="900" y="50" fill="blue">L</text><text x="900" y="90" fill="red">M</text>)");
  CHECK(coloured.sizes == Names{"M", "L"});
  const std::string marker = drawn(bodice(1)) + drawn(bodice(0, {500, 30})) + drawn(sleeve(0, {900, 30})) +
                             R"(<text x="99" y="800">Size: 40</text><text x="599" y="800">Size 38</text>)";
  CHECK(drawing(marker).sizes == Names{"38", "40"});
  check_areas(drawing(marker, {.size = "40"}), {square_metres(bodice(1)), square_metres(sleeve())});
}

TEST_CASE("Sizes in one pen may share edges that only the smallest draws") {
  const Polyline large = bodice(1);
  Polyline own(large.begin() + 1, large.end() - 1);
  own.insert(own.begin(), {295, 30});
  own.push_back({30, 500});
  check_areas(
      drawing(R"(<g id="Size_S">)" + drawn(bodice(0)) + R"(</g><g id="Size_M">)" + drawn(own) + "</g>", {.size = "M"}),
      {square_metres(large)});
}

TEST_CASE("SVG viewports, rounded corners, visibility and style sheets count") {
  CHECK(bounds_of(sample("svg-px-viewbox/px.svg").pieces.at(0).outer).size().x == Approx(0.5));
  check_areas(sample("svg-px-viewbox/px.svg"), {0.35});
  check_areas(sample("svg-inner-xy/inner.svg"), {0.35, 0.12});
  check_areas(sample("svg-rounded-rect/rx.svg"), {0.1307});
  check_areas(sample("svg-visibility/hidden.svg"), {0.35});
  check_areas(
      drawing(
          R"(<symbol id="a" viewBox="0 0 10 20"><rect width="10" height="20"/></symbol><use href="#a" width="300" height="400"/>)"),
      {0.08});
  check_areas(
      drawing(
          R"(<g visibility="hidden"><rect width="600" height="600"/><rect width="20%" height="300" visibility="visible"/></g>)"),
      {0.12});
  for (const char* sheet :
       {"#old{display:none}", "/* } */ svg > g .b, x {visibility: hidden} g .b{visibility:hidden}", "rect.b{opacity:0}",
        ".b{display:none!important} #old{display:block}", ".b{stroke:none} @media print{.a{display:none}}"}) {
    INFO(sheet);
    check_areas(drawing(fmt::format(
                    R"(<style><![CDATA[{}]]></style><g><rect class="a" x="50" y="50" width="300" height="400"/>)"
                    R"(<rect id="old" class="a b" width="600" height="600"/></g>)",
                    sheet)),
                {0.12});
  }
}

TEST_CASE("An SVG group's id or label names its piece, and a seam file may still number it") {
  const Design design = drawing(R"(<g id="Layer_1"><g id="Front_panel"><g id="g12">)" + drawn(bodice()) +
                                R"(</g></g><g id="g7" inkscape:label="Ärmel">)" + drawn(sleeve()) + "</g>" +
                                drawn(sleeve(0, {900, 60}), R"(id="path88")") + "</g>");
  CHECK(design.pieces.at(0).name == "Front panel");
  CHECK(design.pieces.at(1).name == "Ärmel");
  CHECK(design.pieces.at(2).name == "piece 3");
  CHECK(parse_seam_file("[pieces]\na = { from = \"piece 2\" }\n", "a.toml", design).uses.at(0).piece == 1);
}

TEST_CASE("Outlines are closed across small gaps, overshoots and changes of pen; a wide gap is named") {
  const Polyline whole = bodice();
  const double length = length_of(whole), area = square_metres(whole);
  const auto part = [&](double from, double to, const std::string& keys = "") {
    return drawn(part_of(whole, from, to), keys);
  };
  check_areas(drawing(part(0, 264) + part(266, 900) + part(902, length)), {area}, 2e-4);
  check_areas(drawing(part(0, 500, R"(stroke="red")") + part(500, length)), {area});
  check_areas(drawing(drawn({{10, 30}, {320, 30}}) + part(265, length - 470) + drawn({{30, 520}, {30, 5}})), {area});

  const std::string gapped = page_of(drawn(sleeve()) + part(0, 100) + part(112, 700) + part(708, length));
  CHECK_THAT(refusal("a.svg", gapped), Contains("136 mm from the left and 970 mm from the top") &&
                                           Contains("gap of 12.0 mm") && Contains("gap_mm"));
  check_areas(opened("a.svg", gapped, {.paper = {.gap = 0.013}}), {area, square_metres(sleeve())});
}

TEST_CASE("Pieces that share an edge are parted by their names, or remarked on") {
  const std::string lines = drawn({{300, 30}, {30, 30}, {80, 600}, {300, 620}}) +
                            drawn({{300, 30}, {600, 30}, {540, 600}, {300, 620}}) + drawn({{300, 30}, {300, 620}});
  CHECK_THAT(remarks_of(drawing(lines)), Contains("divides an outline"));
  const Design design = drawing(lines + R"(<text x="150" y="700">Back</text><text x="400" y="700">Front</text>)");
  check_areas(design, {0.14185, 0.1563});
  CHECK(std::abs(signed_area(piece_named(design, "Front").outer)) == Approx(0.1563));
}

TEST_CASE("Borders, ruled grids, title blocks and overviews are no pieces") {
  std::string clutter = drawn(oblong({10, 10}, {1300, 800})) + drawn(oblong({900, 30}, {200, 100}));
  for (int i = 0; i < 4; ++i)
    clutter += fmt::format(R"(<text x="910" y="{}" font-size="6">Printed for personal use only</text>)", 890 + 15 * i);
  clutter += R"x(<g transform="translate(900 300) scale(0.2)">)x" + drawn(bodice()) + "</g>";
  for (int i = 0; i < 6; ++i)
    clutter += drawn({{190.0 * i, 0}, {190.0 * i, 950}}) + drawn({{0, 190.0 * i}, {950, 190.0 * i}});
  check_areas(drawing(clutter + drawn(bodice()) + drawn(sleeve())), {square_metres(bodice()), square_metres(sleeve())});
  // A pocket's place does not make a border of a square piece.
  check_areas(drawing(drawn(oblong({10, 10}, {500, 600})) + drawn(oblong({100, 100}, {150, 150}))), {0.3});
}

TEST_CASE("`pen` chooses the lines that are outlines") {
  const std::string both = drawn(bodice()) + drawn(sleeve(), R"(stroke="red")");
  check_areas(drawing(both, {.paper = {.pen = 2}}), {square_metres(sleeve())});
  CHECK_THAT(refusal("a.svg", page_of(both), PatternOptions{.paper = {.pen = 5}}), Contains("2 (red, 1.00 mm)"));
}

TEST_CASE("HPGL's relative moves, arcs, scaling, labels and encoded lines are read") {
  const auto plot = [](const std::string& text) { return opened("a.plt", text); };
  const Design labelled =
      plot("\x1b%-1BIN;SP1;PA0,0;PD;PR12000,0,0,16000 -12000,0;PA0,0;PU;DT*;PU4000,8000;LBBack cut 2*SP0;PD0,0,9,9;");
  check_areas(labelled, {0.12});
  CHECK(piece_named(labelled, "Back").quantity == 2);
  check_areas(plot("INPU0,0PD8000,0AA8000,4000,180PD0,8000,0,0PU30000,0CI4000"), {0.04 + kPi * 0.005, kPi * 0.01});
  check_areas(plot("IN;IP0,0,4000,4000;SC0,100,0,100;PU0,0;EA300,400;PG;PU0,0;ER200,200;"), {0.12, 0.04});
  std::string encoded = "IN;PE7<=";
  for (const int value : {0, 0, 12000, 0, 0, 8000, -12000, 0, 0, -8000}) {
    int rest = 2 * std::abs(value) + int(value < 0);
    for (; rest >= 32; rest /= 32) encoded += static_cast<char>(63 + rest % 32);
    encoded += static_cast<char>(95 + rest);
  }
  check_areas(plot(encoded + ";"), {0.06});
  CHECK_THAT(refusal("a.plt", "IN;PU0,0;PD5,6,7"), Contains("byte 9, PD") && Contains("cut off"));
  CHECK_THAT(refusal("a.plt", "IN;SC0,9,0,9;PD5,6;"), Contains("IP"));
  CHECK_THAT(refusal("a.plt", "1 2 3"), Contains("no HP-GL command"));
}

}  // namespace toile::paper_testing
