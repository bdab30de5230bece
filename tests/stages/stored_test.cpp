// The files under stored/ were written by the release that each folder names. They are never written again.
#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "core/files.hpp"
#include "core/image.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;

TEST_CASE("a work folder and a packed BTF of release 0.1.0 still open, stage by stage") {
  const std::string stage = GENERATE("sim", "texture", "render", "tonemap", "review");
  const Scratch files;
  std::filesystem::copy(source_file("tests/stages/stored/0.1.0"), files / "old",
                        std::filesystem::copy_options::recursive);
  const auto run = [&](const std::string& command) {
    std::vector<std::string> words{command, files / "old/job.toml", "-o", files / "old/work"};
    if (command == "review") words.emplace_back("--as-is");
    const Outcome outcome = run_toile(words);
    INFO(command << ": " << outcome.err);
    REQUIRE(outcome.status == 0);
  };
  const Image before = read_image(files / "old/work/frames/front.png");
  run(stage);
  const Image after = read_image(files / "old/work/frames/front.png");
  CHECK(norm(after.rgb(8, 8) - before.rgb(8, 8)) < 0.05);
  CHECK(nlohmann::json::parse(read_bytes(files / "old/work/report.json"))["stages"].size() == 6);
}
