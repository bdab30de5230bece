#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>
#include <random>
#include <set>

#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "tests/support/cluster.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;
using nlohmann::json;
namespace fs = std::filesystem;

namespace {

using Pictures = std::map<std::string, std::string>;

Pictures pictures_in(const Path& folder) {
  Pictures found;
  for (const auto& entry : fs::recursive_directory_iterator(folder / "pictures")) {
    if (entry.is_regular_file()) found[entry.path().lexically_relative(folder / "pictures")] = read_bytes(entry.path());
  }
  return found;
}

int runs_of(const Path& folder, const std::string& stage) {
  return json::parse(read_bytes(folder / "report.json"))["stages"][stage]["ran"];
}

void require_success(const Outcome& outcome) {
  INFO(outcome.out << outcome.err);
  REQUIRE(outcome.status == 0);
}

/// A catalog of props, which needs no simulation.
class Shelf {
 public:
  explicit Shelf(const std::string& catalog) {
    files.write("card.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nf 1 2 3\n");
    files.write("job.toml",
                "[[prop]]\nmesh = 'card.obj'\n[set]\nenvironment = 'white'\n[render]\nsize = [16, 16]\nsamples = 1\n");
    files.write("catalog.toml", "job = 'job.toml'\n" + catalog);
  }

  Outcome run(std::vector<std::string> more = {}) const {
    more.insert(more.begin(), {"catalog", files / "catalog.toml", "-o", out});
    return run_toile(more);
  }

  Scratch files;
  Path out = files / "out $(touch x); %j 'y";
};

}  // namespace

TEST_CASE("the sample catalog simulates 6 times for 36 pictures, the same on Slurm and when killed 20 times") {
  const Scratch files;
  const auto command = [&](const std::string& folder) -> std::vector<std::string> {
    return {toile_executable(),
            "catalog",
            source_file("configs/catalog.toml"),
            "-o",
            files / folder,
            "--set=garment.0.edge_mm=35",
            "--set=sim.quality=draft",
            "--set=render.size=[24, 32]",
            "--set=render.samples=2",
            "--set=render.smooth_cloth=false"};
  };
  const Stopwatch clock;
  require_success(run_program(command("local")));
  const double seconds = clock.seconds();
  const Pictures pictures = pictures_in(files / "local");
  std::set<std::string> distinct;
  for (const auto& picture : pictures) distinct.insert(picture.second);
  CHECK(distinct.size() == 36);
  CHECK(pictures.contains("long-sleeve/L-rust-back.png"));
  CHECK(runs_of(files / "local", "sim") == 6);
  CHECK(fs::exists(files / "local/contact-sheet.png"));

  std::vector<std::string> brighter = command("local");
  brighter.emplace_back("--set=tonemap.exposure_ev=1");
  require_success(run_program(brighter));
  CHECK(runs_of(files / "local", "render") == 0);
  CHECK(runs_of(files / "local", "tonemap") == 36);

  // Together the lives are shorter than one whole run.
  std::mt19937 random(8);
  for (int kills = 0; kills < 20; ++kills) {
    std::vector<std::string> words = command("killed");
    const double life = std::uniform_real_distribution(0.002, 0.06)(random) * seconds;
    words.insert(words.begin(), {"timeout", "--signal=KILL", fmt::format("{:.3f}", life)});
    run_program(words);
  }
  require_success(run_program(command("killed")));
  CHECK((pictures_in(files / "killed") == pictures));

  const Cluster cluster;
  std::vector<std::string> submit = command("slurm");
  submit.emplace_back("--slurm");
  require_success(run_program(submit));
  CHECK((pictures_in(files / "slurm") == pictures));
  CHECK(runs_of(files / "slurm", "sim") == 6);
  CHECK_THAT(cluster.finished_jobs(), Contains("NodeList=n1") && Contains("NodeList=n2") && !Contains("FAILED"));
}

TEST_CASE("on Slurm a catalog is cancelled, and only what failed is submitted again") {
  const Cluster cluster;
  const Shelf shelf("[vary]\n'prop.0.mesh' = ['card.obj', 'other.obj']\n");
  shelf.files.write("other.obj", "v 0 nan 0\n");
  const std::string catalog = read_bytes(shelf.files / "catalog.toml");

  shelf.files.write("catalog.toml", catalog + "[slurm]\noptions = ['--hold']\nminutes = 2000\n");
  const Outcome held = shelf.run({"--slurm", "--detach"});
  require_success(held);
  CHECK_THAT(held.err, Contains("MaxTime of 1530 minutes"));
  CHECK_THAT(run_program({"squeue", "--noheader", "--format=%l"}).out, Contains("1-01:30:00") && !Contains("1-09"));
  CHECK_THAT(shelf.run({"--status"}).out, Contains("render: 2 pending"));
  require_success(shelf.run({"--cancel"}));
  CHECK_THAT(shelf.run({"--status"}).out, Contains("no job is in the queue") && Contains("0 done"));

  shelf.files.write("catalog.toml", catalog);
  const Outcome partly = shelf.run({"--slurm"});
  CHECK(partly.status == 2);
  CHECK_THAT(partly.err, Contains("other.obj: line 1"));
  CHECK(pictures_in(shelf.out).size() == 1);

  shelf.files.write("other.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  require_success(shelf.run({"--slurm"}));
  CHECK(runs_of(shelf.out, "render") == 1);
  CHECK(pictures_in(shelf.out).size() == 2);
}

TEST_CASE("a spreadsheet's names stay text, and one bad row does not stop the rest") {
  const Shelf shelf("rows = 'rows.csv'\nname = '{product}'\n");
  shelf.files.write("rows.csv",
                    "\xEF\xBB\xBFProduct;tonemap.exposure_ev\r\n\"<b>&\"\"\";0,5\r\n\"$(x); y\";-1\r\n=1+1;-2\r\n"
                    "../z;-3\r\nbad;bright\r\nTotal;-5,5\r\n");
  const Outcome outcome = shelf.run();
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("rows.csv: line 6") && Contains("row of totals"));
  CHECK(pictures_in(shelf.out).size() == 4);
  CHECK(runs_of(shelf.out, "render") == 1);
  CHECK(!fs::exists(shelf.out / "z.png"));
  const std::string manifest = read_bytes(shelf.out / "manifest.csv");
  for (const char* formula : {",=", "\n=", "\"="}) CHECK_THAT(manifest, !Contains(formula));
  const json items = json::parse(read_bytes(shelf.out / "manifest.json"))["items"];
  CHECK(items[0]["values"]["Product"] == "<b>&\"");
  CHECK(items[4]["status"] == "failed");
}

TEST_CASE("a dry run writes nothing, and a rerun or a second run at once does nothing twice") {
  const Shelf shelf("[vary]\n'prop.0.albedo' = ['#ff0000', '#00ff00']\n'tonemap.exposure_ev' = [0, 1, 2]\n");
  CHECK_THAT(shelf.run({"--dry-run"}).out, Contains("6 items, 6 pictures") && Contains("render   2 to run"));
  CHECK(!fs::exists(shelf.out));
  const std::string twice = R"("$0" catalog "$1" -o "$2" & "$0" catalog "$1" -o "$2" && wait $!)";
  const Outcome both = run_program({"sh", "-c", twice, toile_executable(), shelf.files / "catalog.toml", shelf.out});
  require_success(both);
  CHECK_THAT(both.out, Contains("tonemap  6 ran") && Contains("tonemap  0 ran"));
  CHECK(pictures_in(shelf.out).size() == 6);
}

TEST_CASE("a write that fails leaves nothing that passes for finished") {
  const Shelf shelf("[vary]\n'render.size' = [[200, 200]]\n");
  // To a program, the limit on a file's size is a disk that fills up.
  const std::string cramped = R"(trap '' XFSZ; ulimit -f 16; exec "$0" catalog "$1" -o "$2")";
  CHECK(run_program({"sh", "-c", cramped, toile_executable(), shelf.files / "catalog.toml", shelf.out}).status == 1);
  CHECK_THAT(shelf.run({"--status"}).out, Contains("0 done"));
  require_success(shelf.run());
  CHECK(runs_of(shelf.out, "render") == 1);
}
