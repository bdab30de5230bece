#include <fmt/core.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <random>
#include <regex>

#include "core/io/files.hpp"
#include "dressing/pattern/design.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

/// "0|LINE|10|5" has a line for each field.
std::string dxf(const std::string& blocks, const std::string& entities,
                const std::string& header = "9|$INSUNITS|70|4|") {
  std::string text = "0|SECTION|2|HEADER|" + header + "0|ENDSEC|0|SECTION|2|BLOCKS|" + blocks +
                     "0|ENDSEC|0|SECTION|2|ENTITIES|" + entities + "0|ENDSEC|0|EOF|";
  std::ranges::replace(text, '|', '\n');
  return text;
}

std::string loop(int layer, const Polyline& points, bool is_closed = true) {
  std::string text = fmt::format("0|LWPOLYLINE|8|{}|70|{}|", layer, int(is_closed));
  for (const Vec2d point : points) text += fmt::format("10|{}|20|{}|", point.x, point.y);
  return text;
}

std::string box(int layer, double width, double height) {
  return loop(layer, {{0, 0}, {width, 0}, {width, height}, {0, height}});
}
std::string words(const std::string& text, Vec2d at = {}) {
  return fmt::format("0|TEXT|8|1|10|{}|20|{}|1|{}|", at.x, at.y, text);
}
std::string block(const std::string& name, const std::string& body) {
  return "0|BLOCK|2|" + name + "|" + body + "0|ENDBLK|";
}

std::string svg(const std::string& body) {
  return R"(<svg width="100cm" height="100cm" viewBox="0 0 1000 1000">)" + body + "</svg>";
}

Design design_of(const std::string& name, const std::string& bytes, const PatternOptions& options = {}) {
  const Scratch scratch;
  return read_design(scratch.write(name, bytes), options);
}

std::string error_of(const std::string& name, const std::string& bytes, const PatternOptions& options = {}) {
  return input_error_of([&] { design_of(name, bytes, options); });
}

double sewn_mm2(const Piece& piece) { return 1e6 * signed_area(outline_of(unfolded(piece.edges, piece.fold))); }

std::vector<double> sewn_areas(const std::string& shared) {
  std::vector<double> areas;
  for (const Piece& piece : read_design(shared_file("data/" + shared)).pieces) areas.push_back(sewn_mm2(piece));
  std::ranges::sort(areas);
  return areas;
}

}  // namespace

TEST_CASE("a marker's border is no piece, and a rectangular piece with pockets is no border") {
  const std::string laid =
      loop(2, {{0, 0}, {500, 0}, {450, 700}, {50, 600}}) + loop(2, {{900, 20}, {1400, 20}, {1300, 700}, {950, 600}});
  for (const int layer : {2, 3}) {
    const Design marker =
        design_of("a.dxf", dxf("", loop(layer, {{-9, -9}, {1750, -9}, {1750, 750}, {-9, 750}}) + laid));
    REQUIRE(marker.pieces.size() == 2);
    CHECK(sewn_mm2(marker.pieces[0]) == Approx(292500));
  }
  const std::string pockets =
      loop(2, {{50, 50}, {200, 50}, {200, 200}, {50, 200}}) + loop(2, {{300, 50}, {450, 50}, {450, 200}, {300, 200}});
  CHECK(design_of("a.dxf", dxf("", box(2, 500, 700) + pockets)).pieces.size() == 1);
}

TEST_CASE("stitching on layer 14 is an internal line, unless it follows the outline") {
  const std::string pocket = loop(14, {{100, 400}, {220, 400}, {220, 540}, {100, 540}}),
                    sewing = loop(14, {{10, 10}, {490, 10}, {490, 690}, {10, 690}});
  for (const auto& [lines, area] : {std::pair{pocket, 350000}, {pocket + sewing, 480 * 680}}) {
    const Piece piece = design_of("a.dxf", dxf(block("a", box(1, 500, 700) + lines), "")).pieces.at(0);
    CHECK(sewn_mm2(piece) == Approx(area));
    CHECK(piece.internal_lines.size() == 1);
  }
}

TEST_CASE("a piece's name is read in the code page that it seems to have, or that the job gives") {
  const auto name_from = [](const std::string& bytes, const std::string& encoding = "") {
    return design_of("a.dxf", dxf(block("a", box(1, 500, 700) + words("Piece_Name: " + bytes)), ""),
                     {.encoding = encoding})
        .pieces.at(0)
        .name;
  };
  CHECK(name_from("\xC7\xB0\xC6\xAC") == "前片");
  CHECK(name_from("\x91\x4F\x90\x67\x8D\xA0") == "前身頃");
  CHECK(name_from("\xBC\xD2\xB8\xC5") == "소매");
  CHECK(name_from("\xD1\xEF\xE8\xED\xEA\xE0") == "Спинка");
  CHECK(name_from("\xC4rmel Gr\xF6\xDF"
                  "e") == "Ärmel Größe");
  CHECK(name_from("\xC7\xB0\xC6\xAC", "cp1252") == "Ç°Æ¬");
  CHECK_THAT(input_error_of([&] { name_from("\xC7\xB0\xFF", "UTF-8"); }), Contains("`encoding`"));
}

TEST_CASE("grade rules run along the grade reference line, and a table of zeros is remarked on") {
  const auto large = [](const std::string& blocks, const std::string& entities, const std::string& growth) {
    const Scratch scratch;
    scratch.write("a.rul",
                  "SIZE LIST: M L\nSAMPLE SIZE: M\nRULE: DELTA 1\n0,0 0,0\nRULE: DELTA 2\n0,0 " + growth + ",0\n");
    return read_design(scratch.write("a.dxf", dxf(blocks, entities)), {.size = "L"});
  };
  const std::string marks = words("# 1") + words("# 2", {600, 0}) + words("# 2", {600, 400}) + words("# 1", {0, 400}),
                    level = block("a", box(1, 600, 400) + marks),
                    turned = block("a", box(1, -400, 600) + words("# 1") + words("# 2", {0, 600}) +
                                            words("# 2", {-400, 600}) + words("# 1", {-400, 0}) +
                                            loop(5, {{-200, 100}, {-200, 500}}, false));
  for (const Design& design : {large(turned, "", "50"), large(level, "0|INSERT|2|a|50|90|", "50")})
    CHECK(norm(bounds_of(design.pieces.at(0).outer).size() - Vec2d{0.4, 0.65}) < 1e-6);
  CHECK_THAT(large(level, "", "0").remarks.at(0), Contains("same shape"));
}

TEST_CASE("an outline of few points follows its curve on layer 84", "[real-data]") {
  const Design design = read_design(shared_file("data/real/S350.dxf"));
  for (const auto& [name, area] : {std::pair{"FRONT", 0.38303}, {"BACK", 0.41023}}) {
    const auto piece = std::ranges::find(design.pieces, name, &Piece::name);
    REQUIRE(piece != design.pieces.end());
    CHECK(piece->edges.size() == 8);
    CHECK(std::abs(signed_area(piece->outer)) == Approx(area).margin(1e-5));
  }
}

TEST_CASE("Flat DXF outlines are chained from lines, arcs, bulges and splines") {
  const std::string sides =
      "0|LINE|10|0|20|0|11|0|21|300|0|LINE|10|200|20|300|11|200|21|0|0|LINE|10|0|20|0|11|200|21|0|";
  const auto area = [&](const std::string& top) {
    return sewn_mm2(design_of("a.dxf", dxf("", sides + top)).pieces.at(0)) - 60000;
  };
  const Approx half_disc = Approx(kPi * 5000).epsilon(1e-3);
  CHECK(area("0|ARC|10|100|20|300|40|100|50|0|51|180|") == half_disc);
  CHECK(area("0|ARC|10|-100|20|300|40|100|50|0|51|180|230|-1|") == half_disc);
  CHECK(-area("0|LWPOLYLINE|10|200|20|300|42|-1|10|0|20|300|") == half_disc);
  CHECK(2 * area("0|ELLIPSE|10|100|20|300|11|100|21|0|40|0.5|41|0|42|3.141592653589793|") == half_disc);
  CHECK(area("0|SPLINE|71|2|40|0|40|0|40|0|40|1|40|1|40|1|10|0|20|300|10|100|20|390|10|200|20|300|") ==
        Approx(6000).epsilon(5e-3));
  CHECK_THAT(error_of("a.dxf", dxf("", sides)), Contains("no closed outline"));
}

TEST_CASE("An AAMA piece has its sewing line, fold, notches, dart and hole") {
  const std::string piece = words("Piece Name: Front") + words("Quantity: 1,1") + box(1, 210, 400) +
                            loop(14, {{0, 10}, {200, 10}, {200, 390}, {0, 390}}, false) +
                            loop(6, {{0, 0}, {0, 400}}, false) + loop(7, {{50, 50}, {50, 300}}, false) +
                            loop(8, {{90, 390}, {100, 290}, {110, 390}}, false) +
                            loop(11, {{20, 20}, {60, 20}, {60, 60}}) + "0|POINT|8|4|10|210|20|105|";
  const Piece front = design_of("a.dxf", dxf(block("F", piece), words("Units: METRIC"), "")).pieces.at(0);
  CHECK(front.name == "Front");
  CHECK(front.quantity == 2);
  CHECK(std::abs(signed_area(front.outer)) == Approx(0.21 * 0.4));
  CHECK(sewn_mm2(front) == Approx(2 * (200 * 380 - 1000)));
  CHECK(front.edges.size() == 7);
  CHECK(front.edges[1].notches.at(0).share == Approx(0.25));
  CHECK(front.grain == Vec2d{0, 1});
  CHECK(signed_area(front.holes.at(0)) == Approx(-0.0008));
}

TEST_CASE("A stated allowance comes off every edge but the fold") {
  const std::string file = dxf(block("F", box(1, 200, 400) + loop(6, {{0, 0}, {0, 400}}, false)), "");
  CHECK(sewn_mm2(design_of("a.dxf", file, {.allowance = 0.01}).pieces.at(0)) == Approx(2 * 190 * 380));
  CHECK_THAT(design_of("a.dxf", file).remarks.at(0), Contains("allowance_mm"));
}

TEST_CASE("Taking off an allowance leaves every point that far inside, on random convex pieces") {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> share(0, 1);
  for (int trial = 0; trial < 100; ++trial) {
    const int count = 3 + trial % 6;
    Polyline corners(count);
    for (int i = 0; i < count; ++i) corners[i] = rotated(Vec2d{0.3, 0}, 2 * kPi * (i + 0.4 * share(random)) / count);
    std::vector<PieceEdge> edges;
    for (const auto& [from, to] : segments_of(closed(corners))) {
      edges.push_back({{{from}}});
      append_bezier(edges.back().points,
                    {from, mix(from, to, 0.5) + left_of(to - from) * (0.1 * share(random) - 0.05), to});
    }
    const Polyline before = closed(outline_of(edges));
    const double allowance = 0.002 + 0.018 * share(random);
    take_off(edges, std::vector(count, allowance));
    const auto strays = [&](Vec2d point) {
      return !encloses(before, point) || std::abs(nearest_on(before, point).distance - allowance) > 1e-4;
    };
    CHECK(std::ranges::none_of(outline_of(edges), strays));
  }
}

TEST_CASE("A grade rule table makes the other sizes, and notches follow") {
  const Scratch scratch;
  const Path file = scratch.write(
      "a.dxf", dxf(block("F", box(1, 200, 400) + words("# 1") + words("# 1", {0, 400}) + words("# 2", {200, 0}) +
                                  words("# 2", {200, 400}) + "0|POINT|8|4|10|50|20|0|"),
                   ""));
  scratch.write("a.rul",
                "UNITS: METRIC\nSIZE LIST: S M L\nSAMPLE SIZE: M\nRULE: DELTA 1 0,0 0,0 0,0\nRULE: DELTA 2\n -10, 0  "
                "0, 0\n 20, 0\nEND\n");
  CHECK(read_design(file).sizes == std::vector<std::string>{"S", "M", "L"});
  CHECK(sewn_mm2(read_design(file, {.size = "S"}).pieces.at(0)) == Approx(190 * 400));
  const Piece large = read_design(file, {.size = "l"}).pieces.at(0);
  CHECK(sewn_mm2(large) == Approx(220 * 400));
  CHECK(large.edges[0].notches.at(0).share == Approx(0.25));
  CHECK_THAT(input_error_of([&] { read_design(file, {.size = "XL"}); }), Contains("S, M, L"));
}

TEST_CASE("A unit that cannot be right is reported, with the setting") {
  const std::string file = dxf(block("F", box(1, 30, 70)), "");
  const Design design = design_of("a.dxf", file);
  CHECK(sewn_mm2(design.pieces.at(0)) == Approx(300 * 700));
  CHECK_THAT(design.remarks.at(0), Contains("cannot be right") && Contains("`unit`"));
  CHECK(sewn_mm2(design_of("a.dxf", file, {.unit = 0.0254}).pieces.at(0)) == Approx(30 * 70 * square(25.4)));
}

TEST_CASE("A DXF file reads the same however it was saved") {
  const auto named = [](const std::string& name, const std::string& header = "") {
    return dxf(block(name, box(1, 200.5, 400)), "", header);
  };
  std::string utf16 = "\xFF\xFE";
  for (const char c : named("\xE4")) utf16 += {c, '\0'};
  const std::vector<std::pair<std::string, std::string>> saved{
      {"\xEF\xBB\xBF" + named("ä"), "ä"},
      {named("\xE4"), "ä"},
      {utf16, "ä"},
      {named("\\U+00E4"), "ä"},
      {named("\xE4", "9|$DWGCODEPAGE|3|ANSI_1251|"), "д"},
      {std::regex_replace(named("ä"), std::regex("\n"), "\r\n"), "ä"},
      {std::regex_replace(named("ä"), std::regex("\\."), ","), "ä"}};
  for (const auto& [bytes, name] : saved) {
    const Piece piece = design_of("перед 1.DXF", bytes).pieces.at(0);
    CHECK(piece.name == name);
    CHECK(sewn_mm2(piece) == Approx(200.5 * 400));
  }
}

TEST_CASE("SVG shapes are read through transforms, in real units") {
  const auto area = [](const std::string& body) { return sewn_mm2(design_of("a.svg", svg(body)).pieces.at(0)); };
  CHECK(area(R"x(<g transform="rotate(30 5 5) scale(2,3)"><rect width="100" height="100"/></g>)x") == Approx(60000));
  CHECK(area(R"(<path d="m0 0h200v300a100 50 0 01-200 0z"/>)") == Approx(60000 + kPi * 2500).epsilon(1e-4));
  CHECK(area(R"(<path d="M0,0Q50-90 100,0T200,0L200 300 0 300Z"/>)") == Approx(60000));
  CHECK(area(R"(<defs><polygon id="a" points="0,0 300,0 0,400"/></defs><use href="#a" x="9"/>)") == Approx(60000));
  CHECK(
      area(
          R"(<rect width="1000" height="1000"/><rect width="220" height="320"/><rect x="10" y="10" width="200" height="300"/>)") ==
      Approx(60000));
  const Design pixels = design_of("a.svg", R"(<svg><rect width="960" height="960"/></svg>)");
  CHECK(sewn_mm2(pixels.pieces.at(0)) == Approx(254 * 254));
  CHECK_THAT(pixels.remarks.at(0), Contains("states no unit"));
}

TEST_CASE("Broken and boundless CAD files are refused with their cause") {
  const std::string good = dxf(block("F", box(1, 200, 400)), "");
  CHECK_THAT(error_of("a.dxf", good.substr(0, good.size() - 6)), Contains("cut off"));
  CHECK_THAT(error_of("a.dxf", dxf("", "0|LINE|10|nan|")), Contains("line") && Contains("finite"));
  CHECK_THAT(error_of("a.dxf", dxf(block("F", loop(1, {{0, 0}, {300, 0}, {300, 300}, {0, 300}}, false)), "")),
             Contains("\"F\"") && Contains("open"));
  CHECK_THAT(error_of("a.dxf", dxf(block("F", "0|INSERT|2|F|"), "0|INSERT|2|F|")), Contains("includes itself"));
  CHECK_THAT(error_of("a.svg", svg(R"(<g id="a"><use href="#a"/></g>)")), Contains("uses itself"));
  CHECK_THAT(error_of("a.svg", svg(R"(<path d="M0 0 L nan 3"/>)")), Contains("<path>"));
  CHECK_THAT(error_of("a.svg", "<svg><g>"), Contains("cut off"));
  CHECK_THAT(error_of("a.ai", "%PDF"), Contains(".dxf"));

  std::string blocks = block("0", box(1, 200, 400)), groups = R"(<rect id="g0" width="9" height="9"/>)";
  for (int level = 1; level < 30; ++level) {
    blocks += block(std::to_string(level), fmt::format("0|INSERT|2|{0}|0|INSERT|2|{0}|", level - 1));
    groups += fmt::format(R"(<g id="g{0}"><use href="#g{1}"/><use href="#g{1}"/></g>)", level, level - 1);
  }
  CHECK_THAT(error_of("a.dxf", dxf(blocks, "0|INSERT|2|29|")), Contains("more than"));
  CHECK_THAT(error_of("a.svg", svg(groups)), Contains("more than"));
}

TEST_CASE("Gerber pieces have the areas that ezdxf finds", "[real-data]") {
  const std::string expected = read_bytes(shared_file("data/dxf/expected.json"));
  const std::regex entry(R"x("([^"]+)": (\{|[0-9.]+))x");
  Design design;
  int checked = 0;
  for (std::sregex_iterator match(expected.begin(), expected.end(), entry), end; match != end; ++match) {
    if (match->str(2) == "{") {
      design = read_design(shared_file("data/dxf/" + match->str(1)));
      continue;
    }
    INFO(design.file << ": " << match->str(1));
    const auto piece = std::ranges::find(design.pieces, match->str(1), &Piece::name);
    REQUIRE(piece != design.pieces.end());
    CHECK(std::abs(signed_area(piece->outer)) == Approx(std::stod(match->str(2))).epsilon(0.005));
    ++checked;
  }
  CHECK(checked > 100);
}

TEST_CASE("Every real CAD file opens, and its smallest and largest sizes keep the sample's edges", "[real-data]") {
  for (const char* folder : {"data/dxf", "data/svg"}) {
    for (const auto& entry : std::filesystem::directory_iterator(shared_file(folder))) {
      if (extension_of(entry.path()) == ".json") continue;
      const Design sample = read_design(entry.path());
      CHECK_FALSE(sample.pieces.empty());
      if (sample.sizes.size() < 2) continue;
      // This file's grading folds the back's strap over itself in the larger sizes.
      const bool misgraded = entry.path().stem() == "DEEP ARMHOLE RACER";
      const auto doubts_grading = [](const Design& design) {
        return std::ranges::any_of(design.remarks,
                                   [](const std::string& remark) { return remark.ends_with("grading"); });
      };
      if (misgraded) {
        CHECK_THAT(input_error_of([&] { read_design(entry.path(), {.size = "52"}); }), Catch::Contains("grading"));
        CHECK(doubts_grading(read_design(entry.path(), {.size = "44"})));
      }
      for (const std::string& size : {sample.sizes.front(), misgraded ? std::string("42") : sample.sizes.back()}) {
        const Design graded = read_design(entry.path(), {.size = size});
        if (!misgraded) CHECK_FALSE(doubts_grading(graded));
        for (std::size_t p = 0; p < sample.pieces.size(); ++p) {
          for (std::size_t e = 0; e < sample.pieces[p].edges.size(); ++e) {
            const PieceEdge &was = sample.pieces[p].edges[e], &is = graded.pieces.at(p).edges.at(e);
            INFO(entry.path() << ", size " << size << ", " << sample.pieces[p].name << " " << was.number);
            CHECK(std::abs(turn_between(was.points.back() - was.points.front(), is.points.back() - is.points.front())) <
                  radians(30));
            CHECK(is.notches.size() == was.notches.size());
          }
        }
      }
    }
  }
}

TEST_CASE("Different exports of one design have the same sewing lines", "[real-data]") {
  std::vector<std::pair<std::string, std::string>> alike{{"dxf/clo-pattern.dxf", "dxf/clo2-pattern.dxf"}};
  for (const std::string name : {"GLX4802S19", "GMH1006F18", "GMH2446F17_INCLALLOWANCE", "GMX1016S18", "ORILEGWB"}) {
    alike.emplace_back("dxf/" + name + "_AAMA.DXF", "dxf/" + name + "_ASTM.DXF");
  }
  for (const std::string name : {"Basic_block_women-2016", "IMK_Zhaketa_poluprilegayuschego_silueta", "Keiko_skirt",
                                 "MaleShirt", "TShirt_test", "jacketM1_52-176"}) {
    alike.emplace_back("dxf/valentina_" + name + "_aama_1.dxf", "dxf/valentina_" + name + "_astm_1.dxf");
    alike.emplace_back("svg/valentina_" + name + "_1.svg", "dxf/valentina_" + name + "_astm_1.dxf");
  }
  for (const std::string kind : {"aama2013", "aama_binary", "flat2000"}) {
    alike.emplace_back("dxf/valentina_Keiko_skirt_" + kind + "_1.dxf", "dxf/valentina_Keiko_skirt_aama_1.dxf");
  }
  for (const std::string name : {"aaron_cisMaleAdult40", "bella_cisFemaleAdult36", "penelope_cisFemaleAdult36",
                                 "simon_cisMaleAdult40", "teagan_cisMaleAdult40", "titan_cisMaleAdult40"}) {
    alike.emplace_back("svg/" + name + "_sa0.svg", "svg/" + name + "_sa10.svg");
  }
  for (const auto& [first, second] : alike) {
    INFO(first << " and " << second);
    CHECK_THAT(sewn_areas(first), Catch::Approx(sewn_areas(second)).epsilon(0.005));
  }
}
