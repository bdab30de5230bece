#include <catch2/catch.hpp>
#include <numeric>

#include "core/geometry/triangle_tree.hpp"
#include "core/parallel.hpp"
#include "lighting/maps.hpp"
#include "render/film/film.hpp"
#include "render/garment/finishing.hpp"
#include "render/garment/nap.hpp"
#include "render/path/bsdf.hpp"
#include "render/path/stitching.hpp"
#include "render/scene/wrinkle_map.hpp"
#include "render/tone/curves.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

constexpr Vec3f kWhite{1, 1, 1};

/// Of `place(u, v)` over the unit square, which is also its flat pattern.
Mesh grid(int cells, const std::function<Vec3d(double, double)>& place) {
  Mesh mesh;
  const auto flat = [&](int i) {
    const int row = i / (cells + 1);
    return Vec2d{1.0 * (i % (cells + 1)), 1.0 * row} / cells;
  };
  for (int i = 0; i < square(cells + 1); ++i) mesh.points.push_back(place(flat(i).x, flat(i).y));
  for (int i = 0; i < cells * (cells + 1); ++i) {
    if (i % (cells + 1) == cells) continue;
    for (const Triangle& face : {Triangle{i, i + 1, i + cells + 2}, Triangle{i, i + cells + 2, i + cells + 1}}) {
      mesh.faces.push_back(face);
      mesh.flat.push_back({flat(face[0]), flat(face[1]), flat(face[2])});
    }
  }
  return mesh;
}

Mesh ground(double half) {
  return grid(1, [half](double u, double v) { return Vec3d{2 * u - 1, 0, 1 - 2 * v} * half; });
}

Mesh folds() {
  return grid(24, [](double u, double v) {
    return Vec3d{4 * u - 2, 0.5 + 0.3 * std::sin(19 * u) * std::cos(11 * v), 2 - 4 * v};
  });
}

struct Shot {
  Mesh mesh;
  Material material{Material::Kind::diffuse, kWhite};
  LightRig rig{built_in_environment("white")};
  Floor floor{false};
  Viewpoint view{{0, 5, 2}, {0, 0.5, 0}, 20};
  Sampling sampling{64};
  Background background{Background::Kind::environment};
  int size = 32, bounces = 64;

  RenderedFrame take() const {
    const RenderScene scene({surface_of(mesh, material, 80)});
    const Lights lights(rig, floor);
    const Camera camera(view, {}, size, size);
    return render_frame(Integrator(scene, lights, camera, background, lights.white_card({0, 1, 0}), bounces), sampling,
                        "");
  }
  std::vector<float> green() const { return take().layers.planes.at("G"); }
};

double mean_of(const std::vector<float>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double rms_between(const std::vector<float>& a, const std::vector<float>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += square(a[i] - b[i]);
  return std::sqrt(sum / static_cast<double>(a.size()));
}

double lux_at(const LampSpec& lamp, Vec3d point) {
  Shot shot{ground(20)};
  shot.rig = {built_in_environment("none"), 0, false, {lamp}};
  shot.view = {point + Vec3d{0, 1, 0}, point, 0.1};
  shot.size = 4;
  return mean_of(shot.green()) * kWhiteLux;
}

}  // namespace

TEST_CASE("white folds vanish in a white furnace, with or without a white floor") {
  Shot shot{folds()};
  shot.floor = {GENERATE(false, true), kWhite};
  CHECK(mean_of(shot.green()) == Approx(1).epsilon(0.005));
  shot.bounces = 1;
  CHECK(mean_of(shot.green()) < 0.9);
}

TEST_CASE("no material reflects more than it receives, and a mirror or a pane loses nothing") {
  using Kind = Material::Kind;
  for (const auto& [kind, roughness, least] : {std::tuple{Kind::metal, 0.02F, 0.99},
                                               {Kind::metal, 0.5F, 0.88},
                                               {Kind::glossy, 0.1F, 0.97},
                                               {Kind::glossy, 0.6F, 0.97},
                                               {Kind::glass, 0.F, 0.995}}) {
    const double mean = mean_of(Shot{ground(20), {kind, kWhite, roughness}}.green());
    CHECK(mean > least);
    CHECK(mean < 1.005);
  }
  CHECK(fresnel_dielectric(1, 1.5F) == Approx(0.04));
}

TEST_CASE("the gloss lobe is drawn as its density says") {
  constexpr int kSamples = 1 << 16, kBins = 8;
  Bsdf bsdf;
  bsdf.set_glossy({0.1F, 0.1F, 0.1F}, 0.5F, 1.5F, normalized(Vec3f{1, 0.3F, 1}));
  const auto bin_of = [](Vec3f d) {
    return lesser(static_cast<int>(d.z * kBins), kBins - 1) * 4 + (d.x < 0 ? 1 : 0) + (d.y < 0 ? 2 : 0);
  };
  std::array<double, std::size_t{4} * kBins> drawn{}, expected{};
  for (int i = 0; i < kSamples; ++i) {
    const Vec2f random{(i + 0.5F) / kSamples, static_cast<float>(std::fmod(i * 0.6180339887, 1))};
    if (const BsdfSample next = bsdf.sample(random); next.pdf > 0) ++drawn[bin_of(next.light)];
    const Vec2f around = on_circle(random.y) * std::sqrt(1 - square(random.x));
    const Vec3f even{around.x, around.y, random.x};
    expected[bin_of(even)] += bsdf.pdf(even) * 2 * kPi;
  }
  double chi_square = 0;
  for (std::size_t i = 0; i < drawn.size(); ++i) chi_square += square(drawn[i] - expected[i]) / expected[i];
  CHECK(chi_square < 52);  // the 1% level for 31 degrees of freedom
}

TEST_CASE("lamps give their illuminance on a plane") {
  using Kind = LampSpec::Kind;
  CHECK(lux_at({.kind = Kind::sun, .aim = -compass_direction(20, 30), .strength = 800, .cone_deg = 0.53F}, {}) ==
        Approx(400).epsilon(0.002));
  // The form factor from a point to a square of side h, centred at a height h above it.
  CHECK(lux_at({.position = {0, 2, 0}, .strength = 4000, .size_m = {2, 2}}, {}) ==
        Approx(1000 * 0.23946).epsilon(0.005));
  const LampSpec spot{.kind = Kind::spot, .position = {0, 2, 0}, .strength = 400, .cone_deg = 40};
  CHECK(lux_at(spot, {}) == Approx(100).epsilon(0.002));
  CHECK(lux_at(spot, {1, 0, 0}) == 0);
}

TEST_CASE("an IES file's candela values give the right illuminance on a plane", "[real-data]") {
  LampSpec lamp{.kind = LampSpec::Kind::measured, .position = {0, 3, 0}};
  lamp.photometry = read_ies(shared_file("data/ies/lm63_1995_williams.ies"));
  CHECK(lux_at(lamp, {}) == Approx(19229 / 9.0).epsilon(0.002));
  const double slant = std::pow(std::cos(radians(45)), 3) / 9;
  CHECK(lux_at(lamp, {3, 0, 0}) == Approx(11892 * slant).epsilon(0.002));
  CHECK(lux_at(lamp, rotated(Vec3d{3, 0, 0}, {0, 1, 0}, radians(22.5))) == Approx(9375 * slant).epsilon(0.002));
}

TEST_CASE("noon_grass's sun leaves no fireflies", "[real-data]") {
  Shot shot{folds(), {GENERATE(Material::Kind::diffuse, Material::Kind::glossy), kWhite * 0.6F, 0.55F}};
  shot.rig = {read_environment(shared_file("data/env/noon_grass_1k.hdr"))};
  shot.floor = {};
  shot.size = 64;
  const std::vector<float> first = shot.green();
  shot.sampling.seed = 2;
  const std::vector<float> second = shot.green();
  float worst = 0;
  for (std::size_t i = 0; i < first.size(); ++i) worst = greater(worst, std::abs(first[i] - second[i]));
  CHECK(worst < 0.4 * mean_of(first));
}

TEST_CASE("a seed gives one picture at any thread count, and another seed another") {
  Shot shot{folds(), {Material::Kind::glossy}, {built_in_environment("studio")}, {}, {{0, 5, 9}, {}, 40}};
  shot.sampling = {.samples = 64, .noise = 0.01, .denoise = true};
  set_thread_count(1);
  const RenderedFrame alone = shot.take();
  set_thread_count(0);
  CHECK((shot.take().layers.planes == alone.layers.planes));
  CHECK(alone.mean_samples < 60);
  shot.sampling.seed = 2;
  CHECK(rms_between(shot.green(), alone.layers.planes.at("G")) > 0);
}

TEST_CASE("denoising brings a picture closer to the converged one") {
  Shot shot{folds(), {}, {built_in_environment("studio")}, {}, {{0, 5, 2}, {0, 0.5, 0}, 6}, {512}};
  shot.size = 48;
  const std::vector<float> converged = shot.green();
  // At equal time: a sample costs twice as much with no denoiser.
  shot.sampling = {.samples = 16, .seed = 2};
  const double before = rms_between(shot.green(), converged);
  shot.sampling = {.samples = 32, .seed = 2, .denoise = true};
  CHECK(rms_between(shot.green(), converged) < 0.8 * before);
}

TEST_CASE("a transparent background keeps the floor's shadow in alpha") {
  Shot shot{grid(1, [](double u, double v) { return Vec3d{2 * u - 1, 2, 1 - 2 * v}; }), {Material::Kind::diffuse, {}}};
  shot.floor = {};
  shot.background = {Background::Kind::transparent};
  shot.view = {{0, 1, 0}, {}, 1};
  const Layers under = shot.take().layers;
  CHECK(mean_of(under.planes.at("A")) == Approx(0.23946).margin(0.005));
  CHECK(mean_of(under.planes.at("matte.subject")) == 0);
  shot.view.eye.y = 5;
  const Layers over = shot.take().layers;
  CHECK(mean_of(over.planes.at("A")) == 1);
  CHECK(mean_of(over.planes.at("Z")) == Approx(3));
  CHECK(mean_of(over.planes.at("normal.Y")) == Approx(1));
}

TEST_CASE("the tone curves give their published values") {
  for (const auto& [grey, shown] : {std::pair{0.04F, 0.01}, {0.18F, 0.14}, {1.F, 0.869091}, {16.F, 0.996269}}) {
    CHECK(neutral_curve(kWhite * grey).y == Approx(shown).margin(1e-6));
  }
  CHECK(norm(neutral_curve({0.08F, 0.5F, 0.8F}) - Vec3f{0.04F, 0.46F, 0.76F}) < 1e-6);
  const DragoCurve drago{0.5F, 50, 0.85F};
  CHECK(drago(kWhite * 50.F).y == Approx(1));
  CHECK(drago(kWhite * 0.5F).y == Approx(std::log(2) / std::log10(101) / std::log(2 + 8 * std::pow(0.01, 0.234465))));
  CHECK(faithful_curve({0.8F, 0.01F, 0.3F}) == Vec3f{0.8F, 0.01F, 0.3F});
  CHECK(faithful_curve(kWhite * 100.F).y == Approx(1).margin(1e-3));
  const std::vector<float> steady = adapted({1, 4, 1, 4, 1, 4, 1, 4, 1, 4}, 5);
  for (std::size_t i = 1; i < steady.size(); ++i) CHECK(steady[i] == Approx(steady[i - 1]).epsilon(0.02));
}

TEST_CASE("a lens keeps its focal plane sharp, and framing fills the picture") {
  const Camera camera({{0, 0, 4}, {}, 30}, {2.0, {}}, 100, 100);
  const auto met = [&](Vec2f lens) {
    const Ray ray = camera.ray({100, 50}, lens);
    return ray.origin - ray.direction * (ray.origin.z / ray.direction.z);
  };
  CHECK(norm(camera.ray({}, {1, 0}).origin - Vec3f{0, 0, 4}) == Approx(0.012 / std::tan(radians(15)) / 4));
  CHECK(norm(met({1, 0.3F}) - Vec3f{4 * std::tan(kPiF / 12), 0, 0}) < 1e-5);
  const Viewpoint view = framed({{0, 0, 0}, {0.2, 2, 0}}, {0, 0, 1}, 90, 1, 0.5);
  CHECK(norm(view.eye - Vec3d{0.1, 1, 2}) < 1e-6);
}

TEST_CASE("a camera path passes through its keys") {
  const Scratch scratch;
  const std::string header = "frame;eye_x;eye_y;eye_z;target_x;target_y;target_z\n";
  const auto views = read_camera_path(scratch.write("a.csv", header + "1;0;1,5;4;0;1;0\n5;2;1,5;4;0;1;0\n"), 25);
  REQUIRE(views.size() == 5);
  CHECK(norm(views[2].eye - Vec3d{1, 1.5, 4}) < 1e-9);
  CHECK(views[4].vfov_deg == 25);
  CHECK_THAT(input_error_of([&] { read_camera_path(scratch.write("b.csv", header + "1;0;1;4;0;1\n"), 25); }),
             Contains("line 2") && Contains("target_z"));
}

TEST_CASE("smoothing rounds a coarse tube without shrinking it") {
  const Mesh tube = grid(10, [](double u, double v) { return Vec3d{std::cos(3 * u), v, std::sin(3 * u)}; });
  const FineMesh fine = loop_subdivided(tube, {}, 2);
  REQUIRE(fine.faces.size() == 16 * tube.faces.size());
  for (std::size_t i = 0; i < fine.points.size(); ++i) {
    const Vec3d point = fine.points[i];
    if (point.z > 0.8) CHECK(std::hypot(point.x, point.z) == Approx(1).margin(2e-3));  // the chords sag by 0.011
  }
}

TEST_CASE("smoothing brings back no crossing") {
  const Mesh ridge = grid(8, [](double u, double v) { return Vec3d{u, u > 0.3 && u < 0.7 ? 0.1 : 0, v} * 0.1; });
  Mesh lid = grid(5, [](double u, double v) { return Vec3d{u, 0.101, v} * 0.1; });
  std::vector cloth{loop_subdivided(ridge, {}, 2)}, solids{loop_subdivided(lid, {}, 0)};
  const auto crossings = [&] { return TriangleTree(lid).crossings(Mesh{cloth[0].points, cloth[0].faces}).size(); };
  REQUIRE(crossings() > 0);
  CHECK(undo_crossings(cloth, solids) == 0);
  CHECK(crossings() == 0);
  CHECK(!(cloth[0].points == cloth[0].straight));
}

TEST_CASE("a finished sheet knows its seams and hems, and has a rim and buttons") {
  Mesh mesh = grid(20, [](double u, double v) { return Vec3d{u, v, 0}; });
  std::vector<int> panels;
  panels.reserve(mesh.flat.size());
  for (const auto& corners : mesh.flat) panels.push_back(corners[0].x < 0.49 ? 0 : 1);
  const FineMesh fine = loop_subdivided(mesh, panels, 1);
  const auto height = [](const RenderSurface& surface) { return bounds_of(surface.points).high.z; };
  Finish finish{1e-3};
  const RenderSurface surface = finished(fine, panels, {{}, {}}, finish, Tracer({}));
  for (std::size_t i = 0; i < fine.flat.size(); ++i) {
    const Vec3f at = surface.points[i];
    CHECK(surface.margins[i].seam.x == Approx(lesser(std::abs(at.x - 0.5F), SeamCoordinates::kNone)).margin(1e-5));
    if (std::abs(at.x - 0.3) < 0.1 && at.y < 0.05) CHECK(surface.margins[i].hem.x == Approx(at.y).margin(1e-5));
  }
  CHECK(height(surface) == Approx(1.2e-3));
  finish.buttons = {{220, 0.02}};
  CHECK(height(finished(fine, panels, {{}, {}}, finish, Tracer({}))) == Approx(0.0041));
}

TEST_CASE("a dart is a seam without topstitching") {
  // A fan of five faces, each of 60 degrees on the flat, closed into a cone.
  Mesh cone{{{0, 0, 0.05}}};
  const auto flat = [](int spoke) { return rotated(Vec2d{0.1, 0}, radians(60.0 * spoke)); };
  for (int i = 0; i < 5; ++i) {
    cone.points.push_back(rotated(Vec3d{0.085, 0, 0}, {0, 0, 1}, radians(72.0 * i)));
    cone.faces.push_back({0, i + 1, (i + 1) % 5 + 1});
    cone.flat.push_back({Vec2d{}, flat(i), flat(i + 1)});
  }
  const std::vector<int> panels(5);
  const RenderSurface surface = finished(loop_subdivided(cone, panels, 2), panels, {{}}, {1e-3}, Tracer({}));
  const auto on_dart = std::ranges::find(surface.margins, 0.F, [](const SeamCoordinates& at) { return at.seam.x; });
  REQUIRE(on_dart != surface.margins.end());
  const auto stitches_beside = [](float along) {
    int count = 0;
    for (int i = 0; i < 30; ++i) count += relief_at({{0.004F, along + 1e-4F * i}}, {.topstitch = 0.004F}).on_thread;
    return count;
  };
  CHECK(stitches_beside(0.1F) > 0);
  CHECK(stitches_beside(on_dart->seam.y) == 0);
}

TEST_CASE("each kind of stitch lays its own thread") {
  const auto thread_between = [](Needlework::Stitch stitch, float from, float to) {
    const Needlework needlework{.hem = 0.005F, .on_hems = stitch};
    int count = 0;
    for (int i = 0; i < 100; ++i) {
      for (int j = 0; j < 100; ++j)
        count += relief_at({.hem = {mix(from, to, 0.01F * i), 3e-4F * j}}, needlework).on_thread;
    }
    return count;
  };
  using Stitch = Needlework::Stitch;
  CHECK(thread_between(Stitch::lock, 0.004F, 0.006F) > 1000);
  CHECK(thread_between(Stitch::lock, 0.01F, 0.013F) == 0);
  CHECK(thread_between(Stitch::twin, 0.01F, 0.013F) > 1000);
  CHECK(thread_between(Stitch::twin, 0, 0.004F) == 0);
  CHECK(thread_between(Stitch::overlock, 0, 0.004F) > 1000);
}

TEST_CASE("fine wrinkles follow the compression, the fabric and the wear") {
  struct Relief {
    float across = 0, along = 0, wavelength = 0;  // the first two are root mean square slopes
  };
  const auto relief_of = [](double squeeze, const Handle& handle, float wear) {
    Mesh mesh = grid(30, [&](double u, double v) { return Vec3d{0.4 * u * squeeze, 0.4 * v, 0}; });
    for (auto& corners : mesh.flat) {
      for (Vec2d& corner : corners) corner *= 0.4;
    }
    const std::vector<int> panels(mesh.faces.size());
    const Finish finish{.creases = 1, .wear = wear, .handles = {handle}};
    const RenderSurface surface = finished(loop_subdivided(mesh, panels, 0), panels, {{}}, finish, Tracer({}));
    Vec3f sums;
    constexpr int kSide = 280;
    for (int y = 0; y < kSide; ++y) {
      for (int x = 0; x < kSide; ++x) {
        const Vec2f at{0.06F + 1e-3F * x, 0.06F + 1e-3F * y}, slope = surface.wrinkles->at(0, at).slope;
        sums +=
            {square(slope.x), square(slope.y), square(surface.wrinkles->at(0, at + Vec2f{1e-3F, 0}).slope.x - slope.x)};
      }
    }
    return Relief{std::sqrt(sums.x) / kSide, std::sqrt(sums.y) / kSide, 2e-3F * kPiF * std::sqrt(sums.x / sums.z)};
  };
  const Handle silk{0.07, 6e-7, 350, 0}, coating{0.4, 4e-5, 350, 0}, linen{0.18, 8e-6, 350, 1};
  const Relief fine = relief_of(0.97, silk, 0), broad = relief_of(0.97, coating, 0);
  CHECK(fine.across > 0.03);
  CHECK(fine.across > 4 * fine.along);
  CHECK(broad.wavelength > 1.4 * fine.wavelength);
  CHECK(relief_of(1, silk, 1).across == 0);
  CHECK(relief_of(1, linen, 1).along > 5 * relief_of(1, linen, 0).along);
}

TEST_CASE("a nap's fibres stand on the cloth, and are no longer than it") {
  Mesh mesh = grid(4, [](double u, double v) { return Vec3d{u, v, 0}; });
  RenderSurface cloth = surface_of(mesh, {Material::Kind::cloth}, 30);
  cloth.material_of_face.assign(cloth.faces.size(), 0);
  cloth.nap = 0.003F;
  const RenderSurface fibres = fibres_on(cloth);
  CHECK(static_cast<double>(fibres.faces.size()) == Approx(2.4e5).epsilon(0.01));
  CHECK(bounds_of(fibres.points).low.z == 0);
  CHECK(bounds_of(fibres.points).high.z == Approx(0.003).margin(5e-4));
}

TEST_CASE("the lit side of a pale colour keeps its shading") {
  const Vec3f blue{0.45F, 0.6F, 0.95F};
  CHECK(luminance(faithful_curve(blue * 1.3F)) > 1.15F * luminance(faithful_curve(blue * 1.05F)));
  CHECK(faithful_curve(blue * 0.8F) == blue * 0.8F);
}
