// bench_capture SOURCE FOLDER COUNT [LOWEST_VIEW_DEG]: photographs a measured BTF in the printed frame, unless FOLDER
// has the photographs already, captures it, and measures the registration and the directions that were left out.
#include <fmt/core.h>
#include <sys/resource.h>

#include <algorithm>
#include <set>

#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "tests/support/delta_e.hpp"
#include "tests/texturing/capture/photographer.hpp"
#include "texturing/capture/frames.hpp"

using namespace toile;
using namespace toile::testing;

namespace {

Image image_at(const BtfSource& source, int view, int light) {
  const BtfShape& shape = source.shape();
  Image image(shape.width, shape.height, 3);
  std::vector<float> planes(image.values.size());
  source.read(view, light, planes);
  for (std::size_t i = 0; i < planes.size(); ++i) image.values[i] = planes[i % 3 * shape.texels() + i / 3];
  return image;
}

/// A measured cloth has a height of its own over the plane that its slices were rectified to. It is found here from
/// the slices themselves, with no camera between.
ClothPlane own_plane(const BtfSource& source, const std::vector<std::pair<int, int>>& pairs) {
  std::vector<WindowView> windows(pairs.size());
  std::vector<const WindowView*> all;
  all.reserve(windows.size());
  for (const WindowView& window : windows) all.push_back(&window);
  parallel_for(static_cast<int>(pairs.size()), 1, [&](int i) {
    const Image slice = image_at(source, pairs[i].first, pairs[i].second);
    Photograph flat{Image(slice.width, slice.height, 4)};
    for (int t = 0; t < slice.width * slice.height; ++t)
      std::copy_n(&slice.values[3L * t], 3, &flat.image.values[4L * t]);
    const Vec3d eye = source.shape().views[pairs[i].first].as<double>() * 1e5;
    const Lens lens{eye.z * slice.width / (2 * target::kHalfSample), Vec2d{slice.width - 1.0, slice.height - 1.0} / 2};
    windows[i] = window_view(flat, {lens, {{{1, 0, -eye.x / eye.z}, {0, -1, eye.y / eye.z}, {0, 0, -1}}}, eye});
  });
  return find_cloth_plane(all).value_or(ClothPlane{});
}

/// The source's texels are left as they are, and the capture is looked up where each lies on the cloth's own plane.
void print_errors(const BtfSource& source, const ClothPlane& own, const PackedBtf& btf, int views,
                  const std::set<std::pair<int, int>>& taken) {
  const Raster raster{target::kHalfSample, source.shape().width};
  double squares = 0, of_texels = 0, of_means = 0, count = 0;
  for (int i = 0; count < 300; ++i) {
    const int view = static_cast<int>(cell_hash(i, 0, 1) % views), light = static_cast<int>(cell_hash(i, 1, 1) % 81);
    if (taken.contains({view, light})) continue;
    const Vec3f towards = source.shape().views[view];
    const Image truth = image_at(source, view, light), made = slice(btf, towards, source.shape().lights[light]);
    Vec3f true_sum, made_sum;
    double own_squares = 0, own_delta = 0;
    float texels = 0;
    for (int y = 0; y < truth.height; ++y) {
      for (int x = 0; x < truth.width; ++x) {
        const double rise = own.at(raster.place(x, y)).z / raster.texel() / towards.z;
        const Vec2d at{x + 0.5 + rise * towards.x, y + 0.5 - rise * towards.y};
        if (lesser(at.x, at.y) < 0.5 || at.x > made.width - 0.5 || at.y > made.height - 0.5) continue;
        const Vec3f a = truth.rgb(x, y), b = lesser(Photographer::bilinear(made, at), {1, 1, 1});
        own_squares += norm2(linear_to_srgb(a) - linear_to_srgb(b)) / 3, own_delta += delta_e(a, b);
        true_sum += a, made_sum += b, ++texels;
      }
    }
    squares += own_squares / texels, of_texels += own_delta / texels;
    of_means += delta_e(true_sum / texels, made_sum / texels), ++count;
  }
  fmt::print("left out: RMSE {:.2f} of 255; mean dE00 {:.2f} of the slices' colours, {:.2f} of their texels\n",
             255 * std::sqrt(squares / count), of_means / count, of_texels / count);
}

/// How far from the truth each view puts the sample's corners and centre.
void print_registration(const std::vector<Path>& files, const Photographer& photographer,
                        const std::vector<Photographer::Take>& takes, const ClothPlane& own) {
  Capture notes;
  const FramedSet set = solve_frames(files, {}, notes);
  std::vector<const WindowView*> windows;
  windows.reserve(set.photographs.size());
  for (const FramedPhotograph& one : set.photographs) windows.push_back(&one.window);
  const ClothPlane plane = find_cloth_plane(windows).value_or(ClothPlane{});
  std::vector<double> shifts, misses;
  for (const FramedPhotograph& one : set.photographs) {
    const Photographer::Take& take = takes[std::stoi(one.file.stem().string())];
    const PosedCamera truth = photographer.camera_of(take);
    double worst = 0;
    for (const Vec2d place : {Vec2d{-11, -11}, {11, -11}, {-11, 11}, {11, 11}, {0, 0}}) {
      const Vec3d ray = truth.ray_of(one.camera.pixel_of(plane.at(place)));
      const Vec3d wanted = photographer.cloth.at(place) + Vec3d{0, 0, own.at(place).z};
      worst = greater(worst, norm(truth.eye + ray * ((wanted.z - truth.eye.z) / ray.z) - wanted));
    }
    shifts.push_back(worst / photographer.cloth_texel);
    misses.push_back(degrees(norm(one.lamp.direction - take.light.as<double>())));
  }
  for (auto [name, values] : {std::pair("registration, texels", shifts), {"lamp, degrees", misses}}) {
    std::ranges::sort(values);
    fmt::print("{}: median {:.2f}, 95% {:.2f}, worst {:.2f}\n", name, values[values.size() / 2],
               values[values.size() * 19 / 20], values.back());
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 4) throw std::runtime_error("usage: bench_capture SOURCE FOLDER COUNT [LOWEST_VIEW_DEG]");
  const auto source = open_btf_source(argv[1]);
  const Path folder = argv[2];
  const int count = std::stoi(argv[3]);
  const double lowest = std::cos(radians(argc > 4 ? std::stod(argv[4]) + 1 : 90));
  const BtfShape& shape = source->shape();
  const int views = static_cast<int>(std::ranges::count_if(shape.views, [&](Vec3f view) { return view.z > lowest; }));
  const Photographer photographer;
  std::vector<Photographer::Take> takes;
  std::vector<std::pair<int, int>> pairs;
  std::vector<Path> files;
  for (int i = 0; i < count; ++i) {
    const auto [view, light] = pairs.emplace_back(i * views / count, static_cast<int>(81 * std::fmod(i * 0.618034, 1)));
    takes.push_back({shape.views[view], shape.lights[light], i});
    files.push_back(folder / fmt::format("{:04}.jpg", i));
  }
  parallel_for(count, 1, [&](int i) {
    if (!std::filesystem::exists(files[i]))
      write_image(files[i], photographer.photograph(takes[i], image_at(*source, pairs[i].first, pairs[i].second)));
  });
  const Stopwatch clock;
  const Capture capture = capture_btf(folder, {.texels = shape.width});
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  fmt::print("{} shots in {:.0f} s and {} MB\n", capture.shots.size(), clock.seconds(), usage.ru_maxrss / 1024);
  for (const std::string& finding : capture.findings) fmt::print("{}\n", finding);
  write_image(folder / "capture.sheet.png", capture_sheet(capture));
  const ClothPlane own = own_plane(*source, pairs);
  fmt::print("the source's own plane is {:.3f} mm over that of its slices\n", own.height);
  print_errors(*source, own, capture.btf, views, {pairs.begin(), pairs.end()});
  print_registration(files, photographer, takes, own);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
