#include <catch2/catch.hpp>

#include "dressing/knit/read/read.hpp"
#include "dressing/knit/threading.hpp"
#include "tests/support/support.hpp"

namespace toile::knit {
namespace {

using Catch::Contains;

Knitting repeat_in(const std::string& text) {
  const std::optional<Knitting> repeat = repeat_of(parse_knitting(text, "pattern"));
  return repeat ? *repeat : Knitting();
}

/// Whether two repeats are one fabric, wherever each was cut from it.
bool same_fabric(const Knitting& a, const Knitting& b) {
  if (a.width != b.width || a.courses.size() != b.courses.size()) return false;
  const Vec2<int> size{a.width, static_cast<int>(a.courses.size())};
  for (int shift = 0; shift < size.x * size.y; ++shift) {
    const Knitting moved = window_on(b, {shift % size.x, shift / size.x}, size);
    if (std::ranges::equal(a.courses, moved.courses, {}, &Course::needles, &Course::needles)) return true;
  }
  return false;
}

std::string refusal_of(const std::string& text) {
  return testing::input_error_of([&] { threaded(parse_knitting(text, "pattern"), {}, "pattern"); });
}

/// Four needles, with `moves` after the second course.
std::string knitout_with(const std::string& moves) {
  const std::string left = "knit - f4 1\nknit - f3 1\nknit - f2 1\nknit - f1 1\n";
  const std::string right = "knit + f1 1\nknit + f2 1\nknit + f3 1\nknit + f4 1\n";
  return ";!knitout-2\n;;Carriers: 1 2\ninhook 1\n" + left + right + moves + left + right;
}

TEST_CASE("a written pattern and its chart are the same fabric") {
  const auto [written, chart] = GENERATE(table<std::string, std::string>({
      {"Row 1: Knit.", "p\nk"},
      {"Row 1 (RS): Knit.\nRow 2: Purl.", "k"},
      {"Cast on 20 sts.\nRound\u00a01: k\u00a0to\u00a0end.", "k"},
      {"Row 1 (RS): K2, *p2, k2, repeat from *.\nRow 2: *P2, k2, repeat from * to last 2 sts, p2.", "kkpp"},
      {"Row 1 (WS): purl.\nRow 2: k1, *yo, k2tog, p1, repeat from * to last st, k1.", "p k2tog yo\nkkk"},
      {"Row 1 (WS): *p2tog, yo, k1, repeat from *.\nRow 2: knit.", "kkk\n/op"},
      {"Row 1: *p1, 2/1 RC, rep from *.\nRows 2 and 4: *p3, k1, rep from *.\nRow 3: *p1, [k] 3 times, rep from *.",
       "kkkp\nkkkp\nkkkp\n2/1RC p"},
      {"Row 1: *k1, sl 1 wyib, rep from *.\nRow 2: *sl1 wyif, p1, rep from *.\nRow 3: k to end.\nRow 4: p to end.",
       "kk\nkk\nvk\nvk"},
  }));
  INFO(written);
  CHECK(repeat_in(chart).width > 0);
  CHECK(same_fabric(repeat_in(written), repeat_in(chart)));
}

TEST_CASE("stitches that lean differently are different fabrics") {
  CHECK_FALSE(same_fabric(repeat_in("kkk\nk/o"), repeat_in("kkk\nk\\o")));
  CHECK_FALSE(same_fabric(repeat_in("kkkk\n2/2RC"), repeat_in("kkkk\n2/2LC")));
}

TEST_CASE("a row that does not add up is refused with its number and counts") {
  CHECK_THAT(refusal_of("kkkk\nkk/\nkkkk"),
             Contains("line 1") && Contains("row 3 uses 4 stitches, but row 2 leaves 3"));
  CHECK_THAT(refusal_of("Row 1: k4.\nRow 2: p3, p2tog."),
             Contains("line 2") && Contains("row 2 uses 5 stitches") && Contains("leaves 4"));
  CHECK_THAT(refusal_of("Row 1: *k2, p2, repeat from *.\nRow 2: k1, *k2, repeat from *."),
             Contains("row 2 uses a multiple of 2 stitches plus 1"));
  CHECK_THAT(refusal_of("Row 1: *k1, repeat from * to last 2 sts, k3."),
             Contains("leaves 2 stitches, but what follows it uses 3"));
}

TEST_CASE("what a knitting file has wrong, or toile lacks, is named") {
  CHECK_THAT(refusal_of("Row 1: k2, MB, k2.\nRow 2: w&t."), Contains("line 1") && Contains("lacks: mb, w&t"));
  CHECK_THAT(refusal_of("Row 1: k2.\nRow 3: k2."), Contains("row 2 is missing"));
  CHECK_THAT(refusal_of("Row 1: k99999999999."), Contains("over 2000 stitches"));
  CHECK_THAT(refusal_of("Row 1: [[[[[[[[[[k]]]]]]]]]]."), Contains("nest"));
  CHECK_THAT(refusal_of("kt"), Contains("stitch 2 of row 1 of the repeat is never knitted"));
  CHECK_THAT(refusal_of("k#tog"), Contains("no stitch"));
  CHECK_THAT(refusal_of("kkz"), Contains("no stitch \"kkz\""));
  CHECK_THAT(refusal_of("\x1f\x8b broken"), Contains("gzip"));
  CHECK_THAT(refusal_of(knitout_with("xfer f1 b2\n")), Contains("line 12") && Contains("do not face each other"));
  CHECK_THAT(refusal_of(knitout_with("knit + f5 1 2\n")), Contains("plating"));
  CHECK_THAT(refusal_of(knitout_with("xfer f1 bs1\n")), Contains("slider"));
  CHECK_THAT(refusal_of(knitout_with("knit + f5 7\n")), Contains("no carrier \"7\""));
}

TEST_CASE("the loop that a machine brings to the front first lies on top") {
  const std::string away = "xfer f2 b2\nxfer f3 b3\n", right = "rack 1\nxfer b2 f3\n", left = "rack -1\nxfer b3 f2\n";
  const auto layers = [&](const std::string& moves) {
    const Course course = parse_knitting(knitout_with(away + moves + "rack 0\n"), "k").courses[1];
    CHECK(course.at(1, kFront).move.shift == 1);
    CHECK(course.at(2, kFront).move.shift == -1);
    return course.at(1, kFront).move.layer - course.at(2, kFront).move.layer;
  };
  CHECK(layers(right + left) > 0);
  CHECK(layers(left + right) < 0);
}

TEST_CASE("a split keeps its old loop, and both are knitted") {
  const Yarnwork work = threaded(
      parse_knitting(knitout_with("split - f4 b4 1\nrack 1\nxfer b4 f5\nrack 0\nknit - f5 1\n"), "k"), {}, "k");
  CHECK(work.loops.size() == 18);
  CHECK(work.clasps.size() == 2 * 14);
}

TEST_CASE("a chart's colours are courses of one row") {
  const Knitting chart = parse_knitting("A = #ff0000\nB = #0000ff\nk:B k\nk k:B\n", "chart");
  CHECK(chart.rows() == 2);
  CHECK(chart.courses.size() == 4);
  CHECK(chart.colours == std::vector<std::optional<Vec3f>>{Vec3f{1, 0, 0}, Vec3f{0, 0, 1}});
}

TEST_CASE("the repeat of a machine's swatch is found inside its border", "[real-data]") {
  const auto size_of = [](const char* name) {
    const std::optional<Knitting> repeat =
        repeat_of(read_knitting(testing::shared_file(std::string("data/knits/") + name)));
    return repeat ? std::array{repeat->width, repeat->rows()} : std::array{0, 0};
  };
  CHECK(size_of("knitdb/22_1_083Braid.knitout.gz") == std::array{6, 4});
  CHECK(size_of("knitdb/26_3_123EyeLetRib.knitout.gz") == std::array{6, 2});
  CHECK(size_of("charts/frosted_flowers.ks") == std::array{34, 24});
  CHECK(size_of("charts/knitscape_birds.json") == std::array{4, 12});
  CHECK(size_of("knitout/hyperbolic-plane.knitout") == std::array{0, 0});
}

}  // namespace
}  // namespace toile::knit
