#include <map>

#include "dressing/pattern/read/paper/tile_links.hpp"
#include "tests/dressing/pattern/read/paper_support.hpp"

namespace toile::paper_testing {
namespace {

std::string plain_sheet() { return stroked(bodice()) + stroked(sleeve()); }
std::vector<double> plain_areas(double grade = 0) {
  return {square_metres(bodice(grade)), square_metres(sleeve(grade))};
}

/// A4 pages in reading order, each with a frame and its number. Paths are cut at the margin, or whole under a clip.
Pdf tiled(const std::vector<std::pair<Polyline, std::string>>& lines, double overlap, bool is_cut, int columns = 5,
          int rows = 3) {
  const Vec2d window{190, 277}, margin{10, 10};
  Pdf pdf{.size = {210, 297}};
  for (int i = 0; i < columns * rows; ++i) {
    const int row = rows - 1 - i / columns;
    const Vec2d low{(window.x - overlap) * (i % columns), (window.y - overlap) * row};
    std::string page = stroked(oblong(margin, window)) + written(fmt::format("Shirt tile {}", i + 1), {20, 20});
    page += fmt::format("{} 1 0 0 1 {} {} cm\n", is_cut ? "" : "10 10 190 277 re W n", 10 - low.x, 10 - low.y);
    for (const auto& [line, pen] : lines) {
      for (const Polyline& part :
           is_cut ? paper::clipped(line, {low, low + window, false}) : std::vector<Polyline>{line})
        page += stroked(part, pen);
    }
    pdf.pages.push_back(page);
  }
  return pdf;
}

std::string prose() {
  std::string page = stroked(oblong({20, 20}, {150, 90})) + "q 0.2 0 0 0.2 20 120 cm " + plain_sheet() + "Q ";
  for (int line = 0; line < 20; ++line)
    page += written("Pin the pieces with right sides together and sew", {20, 280.0 - 5 * line}, 3);
  return page;
}

std::string in_lzw(const std::string& text) {
  std::map<std::string, int> table;
  std::string bits, run, packed;
  const auto put = [&](int code) {
    bits += fmt::format("{:0{}b}", code, table.size() + 258 >= 1024 ? 11 : table.size() + 258 >= 512 ? 10 : 9);
  };
  const auto code_of = [&](const std::string& word) { return word.size() == 1 ? int(word[0]) : table[word]; };
  put(256);
  for (const char letter : text) {
    if (!run.empty() && !table.contains(run + letter)) {
      put(code_of(run));
      table.emplace(std::exchange(run, "") + letter, 258 + table.size());
    }
    run += letter;
  }
  put(code_of(run));
  bits += "0000000";
  for (std::size_t i = 0; i + 8 <= bits.size(); i += 8)
    packed += static_cast<char>(std::stoi(bits.substr(i, 8), nullptr, 2));
  return packed;
}

}  // namespace

TEST_CASE("PDF tiles are joined, whole or cut, with margins and overlap, in any order, after instructions") {
  const bool is_cut = GENERATE(false, true);
  const double overlap = GENERATE(0.0, 12.7);
  CAPTURE(is_cut, overlap);
  Pdf pdf = tiled({{bodice(), ""}, {sleeve(), ""}}, overlap, is_cut);
  check_areas(opened(pdf), plain_areas());
  check_areas(opened(pdf, {.paper = {.tile_columns = 5}}), plain_areas());

  Pdf shuffled = pdf;
  for (int i = 0; i < 15; ++i) shuffled.pages[i] = pdf.pages[i * 7 % 15];
  shuffled.pages.insert(shuffled.pages.begin(), {prose(), prose()});
  const Design design = opened(shuffled);
  check_areas(design, plain_areas());
  CHECK_THAT(remarks_of(design), Contains("pages 1-") && Contains("`pages`"));
  CHECK(design.pieces.at(0).name == "piece 1");
}

TEST_CASE("A tile in the middle of a piece is placed by the order of the pages") {
  const Polyline large = closed({{20, 20}, {550, 40}, {530, 800}, {40, 780}});
  Pdf pdf = tiled({{large, ""}}, 0, true, 3, 3);
  pdf.pages[4] += written("Skirt, cut 2", {250, 400});
  CHECK(piece_named(opened(pdf), "Skirt").quantity == 2);
}

TEST_CASE("Tiles whose places are in doubt are refused with the key that settles them") {
  Pdf missing = tiled({{bodice(), ""}, {sleeve(), ""}}, 0, true);
  missing.pages.erase(missing.pages.begin() + 10);
  CHECK_THAT(refusal(missing), Contains("page ") && Contains("goes on on no page") && Contains("tile_columns"));

  const Pdf squared = tiled({{oblong({30, 30}, {400, 400}), ""}}, 15, true, 3, 2);
  CHECK_THAT(refusal(squared), Contains("overlap_mm"));
  check_areas(opened(squared, {.paper = {.overlap = 0.015}}), {0.16});

  // Two bands of one width: either could go on on either page.
  Pdf bands = tiled({{closed({{55, 50}, {325, 60}, {325, 160}, {55, 150}}), ""},
                     {closed({{462, 51}, {732, 61}, {732, 161}, {462, 151}}), ""}},
                    0, true, 4, 1);
  check_areas(opened(bands), {0.027, 0.027});
  std::swap(bands.pages[2], bands.pages[3]);
  CHECK_THAT(refusal(bands), Contains("more than one page") && Contains("tile_columns"));
  check_areas(opened(bands, {.paper = {.pages = "1-2,4,3", .tile_columns = 4}}), {0.027, 0.027});
  CHECK_THAT(refusal(bands, PatternOptions{.paper = {.pages = "2-9"}}), Contains("4 pages") && Contains("`pages`"));
}

TEST_CASE("Tiles that name their row and column need no keys, unless two claim one place") {
  const Pdf bands = tiled({{closed({{55, 50}, {325, 60}, {325, 160}, {55, 150}}), ""},
                           {closed({{462, 51}, {732, 61}, {732, 161}, {462, 151}}), ""}},
                          0, true, 4, 1);
  const auto named = [&](const std::array<const char*, 4>& names) {
    Pdf pdf = bands;
    for (int i = 0; i < 4; ++i) pdf.pages[i] = written(names[i], {20, 270}) + pdf.pages[i];
    std::swap(pdf.pages[2], pdf.pages[3]);
    return pdf;
  };
  check_areas(opened(named({"Row 1, Col. A", "Row 1, Col. B", "Row 1, Col. C", "Row 1, Col. D"})), {0.027, 0.027});
  check_areas(opened(named({"column 4 row 1", "column 3 row 1", "column 2 row 1", "column 1 row 1"})), {0.027, 0.027});
  CHECK_THAT(refusal(named({"row 1, col 1", "row 1, col 2", "row 1, col 1", "row 1, col 2"})),
             Contains("more than one page"));
}

TEST_CASE("Nested sizes are told apart by colour or dash, and named by the legend") {
  const Names pens = GENERATE(Names{"1 0 0 RG", "0 0.6 0 RG", "0 0 1 RG"}, Names{"[4 2] 0 d", "[6 2 1 2] 0 d", ""});
  const bool is_tiled = GENERATE(false, true);
  CAPTURE(pens, is_tiled);
  std::vector<std::pair<Polyline, std::string>> lines;
  std::string legend;
  for (int grade = 0; grade < 3; ++grade) {
    // The smaller sizes end on the largest, which alone draws the fold and the hem.
    const Polyline whole = bodice(grade);
    lines.emplace_back(grade == 2 ? whole : Polyline(whole.begin() + 1, whole.end() - 1), pens[grade]);
    lines.emplace_back(sleeve(grade, {400.0 - 10 * grade, 60.0 - 8 * grade}), pens[grade]);
    legend += stroked({{600, 600.0 + 10 * grade}, {630, 600.0 + 10 * grade}}, pens[grade]) +
              written(fmt::format("Size {}", 36 + 2 * grade), {635, 599.0 + 10 * grade}, 4);
  }
  Pdf pdf{{""}};
  for (const auto& [line, pen] : lines) pdf.pages[0] += stroked(line, pen);
  if (is_tiled) pdf = tiled(lines, 10, true);

  const Design unnamed = opened(pdf, {.size = "1"});
  check_areas(unnamed, plain_areas(0));
  CHECK_THAT(remarks_of(unnamed), Contains("no legend"));

  pdf.pages[is_tiled ? 3 : 0] += legend + stroked(oblong({595, 590}, {70, 40}));
  for (int grade = 0; grade < 3; ++grade) {
    const Design design = opened(pdf, {.size = std::to_string(36 + 2 * grade)});
    CHECK(design.sizes == Names{"36", "38", "40"});
    check_areas(design, plain_areas(grade));
  }
}

TEST_CASE("A PDF's layers are sizes even when hidden, and other hidden layers are left out") {
  Pdf pdf{.objects = {"<</Type/OCG/Name(Size S)>>", "<</Type/OCG/Name(Size L)>>", "<</Type/OCG/Name(Old)>>"},
          .resources = "/Properties<</A 3 0 R/B 4 0 R/C 5 0 R>>",
          .catalog = "/OCProperties<</OCGs[3 0 R 4 0 R 5 0 R]/D<</OFF[4 0 R 5 0 R]>>>>"};
  pdf.pages = {"/OC /A BDC " + plain_sheet() + "EMC /OC /B BDC " + stroked(bodice(2)) + stroked(sleeve(2)) +
               "EMC /OC /C BDC " + stroked(sleeve(0, {400, 600})) + "EMC " + written("Front", {100, 300})};
  CHECK(opened(pdf).sizes == Names{"S", "L"});
  check_areas(opened(pdf), plain_areas(0));
  const Design large = opened(pdf, {.size = "size l"});
  check_areas(large, plain_areas(2));
  CHECK(large.pieces.at(0).name == "Front");
}

TEST_CASE("The test square or scale bar checks the scale, and is no piece") {
  const std::string mark = GENERATE(stroked(oblong({600, 560}, {100, 100})) + written("10 x 10 cm", {620, 610}),
                                    stroked(oblong({600, 560}, {76.2, 76.2})) + written("3\" test square", {600, 550}),
                                    stroked({{600, 600}, {650, 600}}) + written("5 cm", {618, 603}));
  const std::string sheet = plain_sheet() + mark + stroked({{100, 30}, {100, 60}}) + written("1 cm", {102, 42});
  check_areas(opened(Pdf{{sheet}}), plain_areas());
  CHECK_THAT(remarks_of(opened(Pdf{{sheet}})), !Contains("should be"));

  const Pdf shrunk{{"0.94 0 0 0.94 0 0 cm " + sheet}};
  check_areas(opened(shrunk), plain_areas());
  CHECK_THAT(remarks_of(opened(shrunk)), Contains("scaled to 106.4%") && Contains("72dpi"));
  check_areas(opened(shrunk, {.unit = unit_named("72dpi")}), {0.8836 * plain_areas()[0], 0.8836 * plain_areas()[1]});
}

TEST_CASE("Names, counts, grain lines, fold arrows and notches are kept") {
  const std::string heads = "150 400 m 147 390 l 153 390 l f 150 150 m 147 160 l 153 160 l f\n";
  const std::string bracket = stroked({{30, 150}, {50, 150}, {50, 350}, {30, 350}}) +
                              stroked({{36, 147}, {30, 150}, {36, 153}}) + stroked({{36, 347}, {30, 350}, {36, 353}});
  const std::string fold = GENERATE(true, false) ? bracket : written("Place on fold", {40, 200}, 6, true);
  Polyline nicked = sleeve();
  nicked.insert(nicked.begin() + 1, {{560, 64.32}, {563, 70}, {566, 64.54}});
  const Design design = opened(Pdf{
      {stroked(bodice()) + stroked(nicked) + stroked({{150, 150}, {150, 400}}) + heads + fold +
       stroked({{200, 30}, {200, 36}}) + stroked({{60, 100}, {250, 100}}) + written("www.maker.com", {70, 440}, 14) +
       written("Lengthen or shorten here", {80, 102}) + written("Front", {170, 300}, 10) +
       written("Cut 1", {170, 285}) + written("Sleeve - cut 1 pair", {480, 300}) + stroked({{450, 90}, {650, 90}}) +
       written("Fold line", {500, 92}) + stroked({{600, 120}, {660, 280}}) + "q 0.351 0.936 -0.936 0.351 615 170 cm " +
       written("Grainline", {}) + "Q"}});
  const Piece &front = piece_named(design, "Front"), &arm = piece_named(design, "Sleeve");
  CHECK(front.quantity == 1);
  CHECK(std::abs(front.grain.value_or(Vec2d{}).y) == Approx(1));
  CHECK(length_of(front.edges.at(front.fold.value_or(0) - 1).points) == Approx(0.47));
  CHECK(notches_of(front) == 1);
  CHECK(front.internal_lines.size() == 1);
  CHECK(arm.quantity == 2);
  CHECK(arm.grain.value_or(Vec2d{}).y == Approx(0.936).margin(0.001));
  CHECK(!arm.fold);
  CHECK(arm.edges.size() == 4);
  CHECK(notches_of(arm) == 1);
}

TEST_CASE("Forms, turned pages, user units, wide fonts and old filters are read") {
  const std::string map =
      "1 beginbfchar <0001> <524D> endbfchar 1 beginbfrange <0002> <0003> [<7247> <0020>] endbfrange";
  const std::string body = stroked(bodice()) +
                           "BT /W 9 Tf 100 300 Td [<0001> -20 <0002>] TJ ET BI /W 1 ID \x01(EI\x02 EI " +
                           stroked(sleeve());
  const Pdf pdf{
      .pages = {"0.5 0 0 0.5 0 0 cm /X Do"},
      .objects = {stream_of(in_lzw(body),
                            "/Filter/LZWDecode/Subtype/Form/BBox[0 0 900 900]/Resources<</Font<</W 4 0 R>>>>"),
                  "<</Subtype/Type0/ToUnicode 5 0 R/DescendantFonts[<</DW 1000>>]>>", stream_of(map)},
      .resources = "/XObject<</X 3 0 R>>",
      .page_keys = "/Rotate 90/UserUnit 2"};
  const Design design = opened(pdf);
  check_areas(design, plain_areas());
  CHECK(bounds_of(piece_named(design, "前片").outer).size().x == Approx(0.56));
}

TEST_CASE("Scanned, locked, broken and boundless PDFs are refused with their cause") {
  CHECK_THAT(refusal(Pdf{.pages = {"q 800 0 0 690 0 0 cm /I Do Q " + stroked(oblong({5, 5}, {300, 300}))},
                         .objects = {stream_of("x", "/Subtype/Image/Width 1/Height 1")},
                         .resources = "/XObject<</I 3 0 R>>"}),
             Contains("page 1") && Contains("scanned"));
  const std::string key(32, 'k');
  CHECK_THAT(
      refusal(Pdf{.pages = {plain_sheet()},
                  .trailer = fmt::format("/ID[(a)(a)]/Encrypt<</Filter/Standard/V 1/R 2/P -4/O({0})/U({0})>>", key)}),
      Contains("password"));
  CHECK_THAT(refusal("a.pdf", Pdf{{plain_sheet()}}.bytes().substr(0, 900)), Contains("cut off"));
  CHECK_THAT(refusal("a.pdf", "<html>"), Contains("does not start as a PDF"));
  CHECK_THAT(refusal(Pdf{{stream_of("not deflated", "/Filter/FlateDecode")}}),
             Contains("page 1") && Contains("damaged"));
  CHECK_THAT(refusal(Pdf{Names(2001, "")}), Contains("more than 2000 pages"));
  CHECK_THAT(
      refusal(Pdf{
          .pages = {"/X Do"}, .objects = {stream_of("/X Do", "/Subtype/Form")}, .resources = "/XObject<</X 3 0 R>>"}),
      Contains("draws itself"));

  // These two bytes expand to 128 of themselves, again and again.
  const auto bomb = [](const std::string& keys) {
    return stream_of("\x81\x81", "/Filter[/RL/RL/RL/RL/RL/RL/RL/RL]" + keys);
  };
  CHECK_THAT(refusal(Pdf{{bomb("")}}), Contains("page 1") && Contains("more than 64 MB"));
  CHECK_THAT(refusal("a.pdf", "%PDF-1.6\n1 0 obj\n" + bomb("/Type/XRef/W[1 1 1]/Size 9/Root 2 0 R") +
                                  "\nendobj\nstartxref\n9\n%%EOF\n"),
             Contains("more than 8 MB"));
}

TEST_CASE("A bought pattern of 20 tiles gives its pieces in each of nine sizes", "[real-data]") {
  const Path file = testing::shared_file("data/real/pajama_shorts_tiled.pdf");
  const Names sizes{"28", "30", "32", "34", "36", "38", "40", "42", "44"};
  double smaller = 0;
  for (const std::string& size : sizes) {
    const Design design = read_design(file, {.size = size});
    CHECK(design.sizes == sizes);
    REQUIRE(design.pieces.size() == 3);
    const Piece &front = piece_named(design, "Front"), &back = piece_named(design, "Back");
    CHECK(std::exchange(smaller, std::abs(signed_area(front.outer))) + 0.005 < std::abs(signed_area(front.outer)));
    CHECK(std::abs(signed_area(back.outer)) == Approx(smaller + 0.026).margin(0.002));
    for (const Piece* piece : {&front, &back}) {
      CHECK(piece->quantity == 2);
      CHECK(!piece->fold);
      CHECK(notches_of(*piece) == 3);
      CHECK(std::abs(piece->grain.value_or(Vec2d{}).y) > 0.999);
    }
  }
}

TEST_CASE("Drafts among construction lines and grids, and a real plot, give their pieces", "[real-data]") {
  const auto real = [](const std::string& name) { return read_design(testing::shared_file("data/real/" + name)); };
  const Design coat = real("coat_draft.pdf"), skirt = real("Chiappetta_skirt_W6C_FullSize.svg");
  check_areas(coat, {0.2515, 0.2468});
  CHECK_THAT(remarks_of(coat), Contains("construction") && Contains("`pen`"));
  check_areas(skirt, {0.0553, 0.0549});
  CHECK(piece_named(skirt, "FRONT").fold);
  CHECK(piece_named(skirt, "BACK").grain);
  check_areas(real("Donnanno_Basic_Trousers_M44D_FullSize.svg"), {0.2406, 0.2747});
  check_areas(real("Gilewska_Basic_Bodice_W36G_FullSize.svg"), {0.0748, 0.0698});
  check_areas(real("Basic Tee_2D_Medium.plt"), {0.12, 0.12, 0.1143, 0.1143, 0.0494, 0.0057, 0.0057});
}

}  // namespace toile::paper_testing
