#include <catch2/catch.hpp>

#include "dressing/body/source.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

Measurements measures_from(const std::string& name, const std::string& bytes) {
  const Scratch scratch;
  return read_measurements(scratch.write(name, bytes));
}

std::string refusal_of(const std::string& name, const std::string& bytes) {
  return input_error_of([&] { measures_from(name, bytes); });
}

void check_client(const Measurements& found) {
  CHECK(found[Measure::height] == Approx(1.676).margin(0.001));
  CHECK(found[Measure::bust] == Approx(0.965).margin(0.001));
  CHECK(found[Measure::waist] == Approx(0.762).margin(0.001));
}

std::string seamly_with(const std::string& bust) {
  return R"(<?xml version="1.0"?><smis><unit>inch</unit><personal><gender>male</gender></personal><body-measurements>
<m name="height" value="66 "/><m name="waist_circ" value="30"/><m name="hip_circ" value="0"/><m name="@half" value="19.5"/>
<m name="bust_circ" value=")" +
         bust + R"("/></body-measurements></smis>)";
}

}  // namespace

TEST_CASE("SeamlyMe's measurements are read in their unit, with their formulas") {
  const Measurements found = measures_from("a.smis", seamly_with("2 * (@half - 1/2)"));
  check_client(found);
  CHECK(found[Measure::hips] == 0);
  CHECK(found.figure == Figure::male);
  CHECK_THAT(refusal_of("a.smis", seamly_with("bust_circ + 1")), Contains("line 3, bust_circ") && Contains("itself"));
  CHECK_THAT(refusal_of("a.vit", seamly_with("sqrt(2)")), Contains("\"sqrt\""));
  CHECK_THAT(refusal_of("a.smis", seamly_with("38").substr(0, 150)), Contains("XML is broken"));
}

TEST_CASE("measurements are read as a spreadsheet saves them") {
  const std::string text =
      GENERATE("height_cm,bust_cm,waist_cm\n167.6,96.5,76.2\n",
               "\xEF\xBB\xBFMeasure;Value\r\nHeight;167,6\r\nBust;96,5\r\nWaist;76,2\r\nShoe size;39\r\n",
               "Client: A\n\n,Name,Height (m),Chest girth [mm],Waist (in)\n,\"B, A\",\"1,676\",965,30\n",
               "Height\t5' 6\"\nBust\t38 in\nWaist\t76.2 cm\n",
               "No.,Measurement,Value,Unit\n1,Height,1676,mm\n2,Bust,38,in\n3,Waist,76.2,cm\n4,Hips,,cm\n",
               "Measurement,cm,inches\nHeight,167.6,66\nBust,96.5,38\nWaist,76.2,30\n",
               "height（in）,６６\nbust_circ,38\nwaist_circ,30\n");
  CAPTURE(text);
  check_client(measures_from("client.csv", text));
}

TEST_CASE("a table that is not of one person's lengths is refused with its place") {
  CHECK_THAT(refusal_of("a.csv", "name,bust,waist\nA,90,70\nB,100,80\n"),
             Contains("line 3, bust") && Contains("one person"));
  CHECK_THAT(refusal_of("a.csv", "bust,90\nwaist,70-72\n"), Contains("line 2, waist") && Contains("not a length"));
  CHECK_THAT(refusal_of("a.csv", "bust,90\nchest,92\n"), Contains("twice"));
  CHECK_THAT(refusal_of("a.csv", "colour,red\n"), Contains("no measurement"));
  CHECK_THAT(refusal_of("a.xlsx", "PK\3\4"), Contains("workbook"));
}

TEST_CASE("one odd measurement is left out, and two are refused") {
  const std::string sound = "body:\n  height: 170\n  bust: 94\n  waist: 76\n";
  CHECK(measures_from("a.yaml", sound + "  wrist: 170\n")[Measure::wrist] == 0);
  CHECK_THAT(refusal_of("a.yaml", sound + "  wrist: 170\n  hips: 1010\n"), Contains("outside"));
  const Measurements found =
      measure_body(make_body({.numbers = measures_from("a.yaml", sound + "  arm_length: 80\n")}));
  CHECK(found[Measure::bust] == Approx(0.94).margin(0.01));
  CHECK(found[Measure::arm_length] == Approx(0.58).margin(0.02));
}
