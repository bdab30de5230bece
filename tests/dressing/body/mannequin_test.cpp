#include <catch2/catch.hpp>

#include "core/parallel.hpp"
#include "dressing/body/landmarks.hpp"
#include "tests/dressing/body/checks.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

Measurements measurements_in(const std::string& text) {
  const Scratch scratch;
  return read_measurements(scratch.write("client.yaml", text));
}

/// From the bare mesh, as a user would measure the written file.
void check_mannequin(const Body& body, const Measurements& wanted, bool has_waist = true) {
  CHECK(is_closed(body.mesh));
  CHECK(self_crossings(body.mesh) == 0);
  CHECK(body.mesh.faces.size() == 2 * body.mesh.points.size() - 4);
  const Measurements found = measure_body(has_waist ? find_landmarks(body.mesh, "") : body);
  for (const MeasureFacts& facts : kMeasures) {
    CAPTURE(facts.key);
    if (wanted[facts.measure] > 0) CHECK(found[facts.measure] == Approx(wanted[facts.measure]).margin(0.01));
  }
  double innermost = 1;
  for (const Vec3d point : body.mesh.points) {
    if (point.y < body.landmarks.crotch.y - 0.01) innermost = lesser(innermost, std::abs(point.x));
  }
  CHECK(2 * innermost > 0.015 * body.landmarks.crown.y / 1.7);
}

}  // namespace

TEST_CASE("the standard mannequin has its stated size, and well-shaped faces") {
  const Body& body = standard_mannequin();
  check_mannequin(
      body,
      measurements_in(
          "{height_cm: 170, bust_cm: 90, waist_cm: 72, hips_cm: 98, shoulder_width_cm: 38, "
          "neck_base_cm: 37, nape_to_waist_cm: 40, waist_height_cm: 106, crotch_height_cm: 79, arm_length_cm: 58}"));
  CHECK(body.mesh.faces.size() > 30000);
  CHECK(body.mesh.faces.size() < 40000);
  double sharpest = 180;
  for (const Triangle& face : body.mesh.faces) {
    for (int corner = 0; corner < 3; ++corner) {
      const auto towards = [&](int i) {
        return normalized(body.mesh.points[face[i % 3]] - body.mesh.points[face[corner]]);
      };
      sharpest = lesser(sharpest, degrees(std::acos(dot(towards(corner + 1), towards(corner + 2)))));
    }
  }
  CHECK(sharpest > 15);

  set_thread_count(1);
  CHECK(farthest_move(make_body({}).mesh.points, body.mesh.points) == 0);
  set_thread_count(0);
}

TEST_CASE("a client's mannequin measures back within a centimetre") {
  for (const char* name : {"woman.yaml", "man.yaml", "child.yaml"}) {
    CAPTURE(name);
    const Path file = source_file(std::string("configs/measurements/") + name);
    check_mannequin(make_body({.measurements = file}), read_measurements(file));
  }
  for (const char* text :
       {"{height_cm: 152, bust_cm: 80, waist_cm: 60, hips_cm: 86}",
        "{height_cm: 163, bust_cm: 122, waist_cm: 100, hips_cm: 132}",
        "{height_cm: 168, bust_cm: 104, underbust_cm: 78, waist_cm: 74, hips_cm: 100}",
        "{figure: male, height_cm: 195, bust_cm: 116, waist_cm: 86, hips_cm: 104, upper_arm_cm: 40}"}) {
    CAPTURE(text);
    check_mannequin(make_body({.numbers = measurements_in(text)}), measurements_in(text));
  }
  const Measurements stout =
      measurements_in("{figure: male, height_cm: 175, bust_cm: 120, waist_cm: 122, hips_cm: 116}");
  check_mannequin(make_body({.numbers = stout}), stout, false);
}

TEST_CASE("numbers in the job overrule the file's") {
  const Body body = make_body(
      {.measurements = source_file("configs/measurements/woman.yaml"), .numbers = measurements_in("hips_cm: 110")});
  CHECK(measure_body(body)[Measure::hips] == Approx(1.10).margin(0.01));
  CHECK(measure_body(body)[Measure::height] == Approx(1.64).margin(0.01));
}

TEST_CASE("FreeSewing's measurements are read in millimetres, and its seat is the hip line") {
  const std::string set =
      R"({"chest": 925, "waist": "750", "hips": 900, "seat": 1010, "waistToFloor": 1050, "knee": null})";
  for (const std::string& text :
       {set, "{\n\t\"name\": \"A\",\n\t\"measies\":" + set + "}", R"({"settings":{"measurements":)" + set + "}}"}) {
    const Measurements read = measurements_in(text);
    CHECK(read[Measure::bust] == Approx(0.925));
    CHECK(read[Measure::waist] == Approx(0.75));
    CHECK(read[Measure::hips] == Approx(1.01));
    CHECK(read[Measure::height] == 0);
  }
  check_mannequin(make_body({.numbers = measurements_in(set)}), measurements_in(set));
}

TEST_CASE("bad measurements are refused with their place") {
  const auto error_for = [](const std::string& text) {
    return input_error_of([&] { make_body({.numbers = measurements_in(text)}); });
  };
  CHECK_THAT(error_for("height_cm: 170\nbust_cm: 0.9"), Contains("line 2, bust_cm") && Contains("centimetres"));
  CHECK(measurements_in("bust_cm: 90,5")[Measure::bust] == Approx(0.905));
  CHECK_THAT(error_for("{bust_cm: 90,5}"), Contains("decimal comma"));
  CHECK_THAT(error_for("bust_cm: .nan"), Contains("not a length"));
  CHECK_THAT(error_for("bust_cm: 90\nbust_cm: 91"), Contains("twice"));
  CHECK_THAT(error_for("bust_cm: 90\nhip_cm: 98"), Contains("`hips_cm`"));
  CHECK_THAT(error_for("{\"chest\": 92}"), Contains("millimetres"));
  CHECK_THAT(error_for("{\"chest\": 920,\n\"waist\": "), Contains("line "));
  CHECK_THAT(error_for("colour: red"), Contains("no measurement"));
  CHECK_THAT(error_for(std::string(100000, '[')), Contains("client.yaml"));
  CHECK_THAT(error_for("height_cm: 150\ncrotch_height_cm: 100"), Contains("crotch"));
}

TEST_CASE("mannequins measure back GarmentCode's files", "[real-data]") {
  for (const std::string name : {"mean_all", "mean_female", "mean_male"}) {
    CAPTURE(name);
    const Path file = shared_file("data/bodies/" + name + ".yaml");
    check_mannequin(make_body({.measurements = file}), read_measurements(file));
  }
}
