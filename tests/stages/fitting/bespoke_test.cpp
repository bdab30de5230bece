#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "core/io/files.hpp"
#include "dressing/pattern/design.hpp"
#include "stages/fitting/clients.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;

namespace {

/// A job for one of the sample patterns, which are drafted for the standard mannequin.
Path bespoke_job(const Scratch& files, const std::string& body, const std::string& pattern, const std::string& keys) {
  files.write("model.yaml", read_bytes(source_file("configs/measurements/standard-female.yaml")));
  return files.write("job.toml", "[body]\n" + body + "\n[[garment]]\ndrafted_for = 'model.yaml'\npattern = '" +
                                     source_file("configs/patterns/" + pattern).string() + "'\n" + keys);
}

nlohmann::json bespoke_report(std::vector<std::string> words, const Scratch& files, const std::string& report) {
  words.insert(words.end(), {"-o", files / "out"});
  const Outcome outcome = run_toile(words);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return nlohmann::json::parse(read_bytes(files / "out" / report));
}

double altered_by(const nlohmann::json& report, const std::string& name) {
  for (const nlohmann::json& measure : report["garments"][0]["measures"]) {
    if (measure["name"] == name) return measure["after_m"].get<double>() - measure["before_m"].get<double>();
  }
  return NAN;
}

double sewn_length(const Design& design, const EdgeRef& end) {
  return length_of(design.pieces[end.panel].edges[end.edge].points);
}

}  // namespace

TEST_CASE("a list of clients keeps each name as it is written") {
  const std::vector clients = fitting::parse_clients("Autumn\nbust_cm;Name\n92,5;\"=A; \"\"B\"\"\"\n100;\n", "c.csv");
  REQUIRE(clients.size() == 2);
  CHECK(clients[0].name == "=A; \"B\"");
  CHECK(clients[0].table == "\"bust_cm\"\n\"92,5\"\n");
  CHECK(clients[1].name == "line 4");
  CHECK_THAT(input_error_of([] { fitting::parse_clients("name,bust_cm\nA,92,5\n", "c.csv"); }),
             Catch::Contains("line 2") && Catch::Contains("more cells"));
}

TEST_CASE("each client gets the size that fits, or is told that none does") {
  const Scratch files;
  const Path job = bespoke_job(files, "", "tshirt.dxf", "allowance_mm = 0\n");
  const Path clients = files.write("clients.csv",
                                   "name,height_cm,bust_cm,waist_cm,hips_cm\n=Small,166,82,64,90\n"
                                   "Large,168,97,79,103\nLarger,168,125,110,128\n");
  const nlohmann::json report =
      bespoke_report({"fit", job, "--clients", clients, "--no-drape"}, files, "fit/sizes.json");
  const auto advice = [&](int client) { return report["clients"][client]["garments"][0]; };
  CHECK(advice(0)["size"] == "S");
  CHECK(advice(1)["size"] == "L");
  CHECK(advice(1)["fits"] == true);
  CHECK_THAT(advice(1)["sizes"][0]["reasons"], Catch::Contains("cm tight at the bust"));
  CHECK(advice(2)["fits"] == false);
  CHECK_THAT(read_bytes(files / "out/fit/sizes.csv"), Catch::Contains("'=Small"));
}

TEST_CASE("the size of trousers that sit low is chosen by their waistband too", "[real-data]") {
  const Scratch files;
  files.write("model.yaml", "figure: female\nheight_cm: 168\nbust_cm: 98\nwaist_cm: 81\nhips_cm: 104\n");
  const Path job = files.write("job.toml", "[[garment]]\ndrafted_for = 'model.yaml'\nfabric = 'jersey'\npattern = '" +
                                               shared_file("data/real/Relaxed Chino.dxf").string() + "'\n");
  const Path clients =
      files.write("clients.csv", "name,height_cm,bust_cm,waist_cm,hips_cm\nAlike,168,98,81,104\nStout,168,98,95,104\n");
  const nlohmann::json report =
      bespoke_report({"fit", job, "--clients", clients, "--no-drape"}, files, "fit/sizes.json");
  const auto size_of = [&](int client) { return report["clients"][client]["garments"][0]["size"]; };
  CHECK(size_of(0) == "32");
  CHECK(size_of(1) > "32");
}

TEST_CASE("trousers that are too small to put on are altered until they fit, and their seams still match") {
  const Scratch files;
  const Path job =
      bespoke_job(files, "height_cm = 176\nbust_cm = 108\nwaist_cm = 92\nhips_cm = 116", "trousers.json", "");
  const nlohmann::json report = bespoke_report({"alter", job}, files, "alter/alter.json");
  CHECK(report["garments"][0]["left"] == "");
  CHECK(altered_by(report, "waist girth") > 0.15);
  CHECK(altered_by(report, "left leg length") > 0.02);
  CHECK_THAT(read_bytes(files / "out/alter/review/index.html"), Catch::Contains("The client cannot wear it"));

  const Design given = read_design(source_file("configs/patterns/trousers.json"));
  const Design altered = read_design(files / "out/alter/trousers.dxf");
  REQUIRE(altered.seams.size() == given.seams.size());
  for (const Seam& seam : given.seams) {
    const double ease = sewn_length(given, seam.a) / sewn_length(given, seam.b);
    CHECK(sewn_length(altered, seam.a) == Approx(ease * sewn_length(altered, seam.b)).margin(0.001));
  }
  for (std::size_t p = 0; p < given.pieces.size(); ++p) {
    for (std::size_t e = 0; e < given.pieces[p].edges.size(); ++e) {
      const Polyline& now = altered.pieces[p].edges[e].points;
      if (given.pieces[p].edges[e].points.size() == 2) CHECK(length_of(now) == Approx(norm(now.back() - now.front())));
    }
  }
  CHECK(run_toile({"run", files / "out/alter/job.toml", "-o", files / "final", "--until", "dress"}).status == 0);
}

TEST_CASE("a waistband that is let out by nearly half keeps its depth", "[real-data]") {
  const Scratch files;
  files.write("model.yaml", "figure: male\nheight_cm: 182\nbust_cm: 99.7\nwaist_cm: 84\nhips_cm: 92.4\n");
  const Path job =
      files.write("job.toml", "[body]\nmesh = '" + shared_file("data/bodies/male_heavy_A_m_zup.obj").string() +
                                  "'\n[[garment]]\ndrafted_for = 'model.yaml'\nfabric = 'wool-twill'\npattern = '" +
                                  source_file("configs/patterns/suit-trousers.json").string() + "'\n");
  CHECK(altered_by(bespoke_report({"alter", job, "--fittings", "1", "--no-review"}, files, "alter/alter.json"),
                   "waist girth") > 0.3);
  const Design design = read_design(files / "out/alter/suit-trousers.dxf", {});
  const Piece& band = *std::ranges::find(design.pieces, "waistband", &Piece::name);
  CHECK(length_of(band.edges[1].points) == Approx(length_of(band.edges[3].points)).margin(0.005));
}

TEST_CASE("an alteration keeps a locked measure, makes the changes asked for, and keeps a fold square") {
  const Scratch files;
  const Path job = bespoke_job(files, "figure = 'female'", "tshirt.dxf",
                               "allowance_mm = 0\nalter = { hem_cm = -3, bust_cm = 2, lock = ['sleeve'] }\n");
  const nlohmann::json report = bespoke_report({"alter", job, "--fittings", "0"}, files, "alter/alter.json");
  CHECK(altered_by(report, "hem length") == Approx(-0.03).margin(0.003));
  CHECK(altered_by(report, "bust girth") == Approx(0.02).margin(0.003));
  CHECK(altered_by(report, "left sleeve length") == Approx(0).margin(0.003));

  const Design given = read_design(source_file("configs/patterns/tshirt.dxf"));
  const Piece front = read_design(files / "out/alter/tshirt.dxf").pieces[0];
  REQUIRE(front.fold);
  const Polyline &fold = front.edges[*front.fold - 1].points,
                 &next = front.edges[*front.fold % front.edges.size()].points;
  CHECK(dot(normalized(fold.back() - fold.front()), normalized(next[1] - next[0])) == Approx(0).margin(0.02));
  CHECK(length_of(fold) - length_of(given.pieces[0].edges[*front.fold - 1].points) == Approx(-0.03).margin(0.006));

  const Outcome refused = run_toile({"alter", job, "-o", files / "out", "--set", "garment.0.alter.thigh_cm=2"});
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, Catch::Contains("has no thigh"));
}
