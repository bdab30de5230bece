#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "core/geometry/triangle_tree.hpp"
#include "core/io/image.hpp"
#include "core/io/obj.hpp"
#include "tests/stages/work/workroom.hpp"
#include "tests/support/browser.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

std::string walking_job(const std::vector<std::string>& patterns) {
  std::string job = fmt::format("[body]\nmotion = '{}'\n[sim]\nseconds = 1\ntraining_seconds = 2.5\n",
                                shared_file("data/motion/cmu_12_01_walk.bvh").string());
  for (const std::string& name : patterns) {
    job += fmt::format("[[garment]]\npattern = '{}'\nedge_mm = 22\ncolour = '#c02020'\n",
                       source_file("configs/patterns/" + name).string());
  }
  return job;
}

/// With a cache of its own.
struct Walker : Workroom {
  Outcome toile(const std::string& command, const std::string& job, const std::vector<std::string>& more) const {
    std::vector<std::string> words{"env",
                                   "XDG_CACHE_HOME=" + (files / "cache").string(),
                                   toile_executable(),
                                   command,
                                   files.write("job.toml", job),
                                   "-o",
                                   files / "out"};
    words.insert(words.end(), more.begin(), more.end());
    Outcome outcome = run_program(words);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    return outcome;
  }

  Mesh walk(const std::string& job, const std::string& method, const std::string& more = "sim.fps=30") const {
    toile("run", job, {"--until=sim", "--set=sim.method=" + method, "--set=" + more});
    return read_obj(files / "out/sim/cloth.0030.obj");
  }
};

double mean_distance(const Mesh& a, const Mesh& b) {
  REQUIRE(a.faces == b.faces);
  double sum = 0;
  for (std::size_t i = 0; i < a.points.size(); ++i) sum += norm(a.points[i] - b.points[i]);
  return sum / static_cast<double>(a.points.size());
}

}  // namespace

TEST_CASE("every method walks trousers and a T-shirt near the barrier solver's, outside the body and in order",
          "[real-data]") {
  const Walker room;
  const std::string job = walking_job({"trousers.json", "tshirt.json"});
  const Mesh barrier = room.walk(job, "barrier");
  CHECK(room.stage("sim")["motion_seconds"] > 0);
  CHECK(room.stage("sim")["preview"] == false);
  CHECK(mean_distance(room.walk(job, "impulses"), barrier) < 0.02);
  CHECK(room.stage("sim")["checks"]["crossings"] == 0);

  for (const auto& [method, furthest] : {std::pair{"layered", 0.03}, {"learned", 0.02}}) {
    INFO(method);
    const Mesh cloth = room.walk(job, method);
    CHECK(mean_distance(cloth, barrier) < furthest);
    const nlohmann::json report = room.stage("sim");
    CHECK(report["preview"] == true);
    CHECK(report["checks"]["crossings_by_frame"].size() == 30);
    CHECK(report["regions"]["clinging"] > 0.02);
    CHECK(report["regions"]["floating"] < 0.1);
    const Mesh body = read_obj(room.files / "out/sim/body.0030.obj");
    CHECK(TriangleTree(body).crossings(cloth).size() < cloth.faces.size() / 100);
    const std::vector<Garment> garments = read_garments(room.files / "out/sim/cloth.0030.obj");
    CHECK(TriangleTree(garments[0].mesh).crossings(garments[1].mesh).size() < cloth.faces.size() / 100);
  }
  CHECK(room.stage("sim")["model_cached"] == false);
  const Mesh first = read_obj(room.files / "out/sim/cloth.0030.obj");

  CHECK(mean_distance(room.walk(job, "learned", "body.motion_start_s=0.5"), first) > 0.01);
  CHECK(room.stage("sim")["model_cached"] == true);
  CHECK(room.walk(job, "learned").points == first.points);
  room.walk(job, "layered", "garment.1.fabric=denim");
  CHECK(room.stage("sim")["drape_cached"] == false);
}

TEST_CASE("a dress's skirt floats, and the review plays its preview", "[real-data]") {
  const Walker room;
  const Outcome outcome =
      room.toile("review", walking_job({"dress.json"}), {"--no-render", "--set=sim.method=layered"});
  CHECK_THAT(outcome.err, Contains("this is a preview"));
  CHECK(room.stage("sim")["regions"]["floating"] > 0.2);

  const auto red_at = [&](int frame) {
    room.files.write("moved.html", read_bytes(room.files / "out/review/index.html") + fmt::format(R"(<script>
        byId("view-time").value = {}; byId("view-time").oninput();</script>)",
                                                                                                  frame));
    open_loaded_view(room.files, "moved.html", room.files / "page.png");
    const Image shot = read_image(room.files / "page.png");
    std::vector<int> red;
    for (int i = 0; i < shot.width * shot.height; ++i) {
      if (const Vec3f colour = shot.rgb(i % shot.width, i / shot.width); colour.x > 3 * colour.y) red.push_back(i);
    }
    return red;
  };
  const std::vector<int> last = red_at(29), earlier = red_at(12);
  std::vector<int> both;
  std::ranges::set_intersection(last, earlier, std::back_inserter(both));
  CHECK(last.size() > 10000);
  CHECK(1.0 * both.size() / last.size() == Approx(0.8).margin(0.17));
}

TEST_CASE("a method that cannot serve a scene says why") {
  const Workroom room;
  const std::string sheet =
      fmt::format("[[garment]]\nmesh = '{}'\n", source_file("configs/scenes/curtains.obj").string());
  const std::string solid = fmt::format("[[solid]]\nmesh = '{}'\n", source_file("configs/scenes/ball.obj").string());
  const std::string pin = "[[garment.pin]]\nfrom = [0, 0, 0]\nto = [1, 1, 1]\n", body = "[body]\nfigure = 'male'\n";
  room.files.write("walk.bvh", "HIERARCHY");
  room.files.write("copy.bvh", "HIERARCHY");
  const std::string pinned = sheet + pin + body;
  for (const auto& [scene, keys, cause] : std::vector<std::array<std::string, 3>>{
           {sheet, "method = 'layered'", "this job has no [body]"},
           {pinned, "method = 'learned'", "cannot hold pins"},
           {sheet + solid, "method = 'impulses'", "cannot move a [[solid]]"},
           {body, "method = 'layered'", "moves garments, and this job has none"},
           {sheet + body + "motion = 'walk.bvh'\n", "method = 'learned'\ntraining_motion = 'copy.bvh'",
            "this is the motion that is asked for"}}) {
    const Outcome outcome = room.run(fmt::format("{}[sim]\nseconds = 1\n{}\n", scene, keys));
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err, Contains(cause) && Contains("job.toml"));
  }
}
