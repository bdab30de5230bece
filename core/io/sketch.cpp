#include "core/io/sketch.hpp"

#include <png.h>

#include <algorithm>

#include "core/io/files.hpp"
#include "core/io/image.hpp"
#include "core/parallel.hpp"

namespace toile {
namespace {

constexpr int kHeight = 900, kMargin = 12, kMarkRadius = 4;

Vec3f panel_colour(int index) {
  const double hue = 2 * kPi * 0.618034 * index + 3.6;
  const auto channel = [&](int k) { return static_cast<float>(0.68 + 0.27 * std::cos(hue - 2 * kPi * k / 3)); };
  return {channel(0), channel(1), channel(2)};
}

/// Through libpng, because loading OpenImageIO would take a stage longer than drawing the sketch does.
void write_png(const Path& file, const Image& image) {
  std::vector<png_byte> bytes(image.values.size());
  std::ranges::transform(image.values, bytes.begin(), [](float value) { return static_cast<png_byte>(255 * value); });
  write_atomically(file, [&](const Path& temporary) {
    png_image header{nullptr,
                     PNG_IMAGE_VERSION,
                     static_cast<png_uint_32>(image.width),
                     static_cast<png_uint_32>(image.height),
                     PNG_FORMAT_RGB,
                     PNG_IMAGE_FLAG_FAST};
    if (png_image_write_to_file(&header, temporary.c_str(), 0, bytes.data(), 0, nullptr) == 0) {
      throw std::runtime_error("cannot write " + file.string() + ": " + header.message);
    }
  });
}

/// One view, in its own columns of the picture.
class SketchView {
 public:
  SketchView(const Bounds<Vec3d>& scene, double scale, Vec3d towards, Image& image, int first_column)
      : scene_(scene),
        scale_(scale),
        towards_(towards),
        right_(cross(Vec3d{0, 1, 0}, towards)),
        first_column_(first_column),
        width_(width_of(scene, scale, towards)),
        image_(image),
        depth_(static_cast<std::size_t>(width_) * kHeight, -1e30F) {}

  static int width_of(const Bounds<Vec3d>& scene, double scale, Vec3d towards) {
    return static_cast<int>(scale * std::abs(dot(cross(Vec3d{0, 1, 0}, towards), scene.size()))) + 2 * kMargin;
  }

  template <class ColourOf>
  void draw(const Mesh& mesh, const ColourOf& colour_of) {
    const Vec3d light = normalized(towards_ + Vec3d{0, 0.5, 0} - right_ * 0.5);
    for (int face = 0; face < std::ssize(mesh.faces); ++face) {
      const Vec3d normal = normalized(area_vector(mesh, face));
      const double shade = (0.35 + 0.65 * std::abs(dot(normal, light))) * (dot(normal, towards_) > 0 ? 1 : 0.45);
      const auto [a, b, c] = mesh.faces[face];
      fill({project(mesh.points[a]), project(mesh.points[b]), project(mesh.points[c])},
           colour_of(face) * static_cast<float>(shade));
    }
  }

  void mark(const Vec3d& point) {
    const Vec3d at = project(point) + Vec3d{0, 0, 1e3};
    fill({at + Vec3d{-kMarkRadius, kMarkRadius, 0}, at + Vec3d{kMarkRadius, kMarkRadius, 0},
          at - Vec3d{0, kMarkRadius, 0}},
         {1, 0, 0});
  }

 private:
  Vec3d project(const Vec3d& point) const {
    const Vec3d offset = point - scene_.centre();
    return {width_ / 2.0 + scale_ * dot(offset, right_), kHeight / 2.0 - scale_ * offset.y, dot(offset, towards_)};
  }

  void fill(std::array<Vec3d, 3> corners, Vec3f colour) {
    std::ranges::sort(corners, {}, &Vec3d::y);
    const auto& [top, middle, bottom] = corners;
    const auto first_centre = [](double from, int end) {
      return static_cast<int>(clamped(std::ceil(from - 0.5), 0.0, static_cast<double>(end)));
    };
    for (int y = first_centre(top.y, kHeight), end = first_centre(bottom.y, kHeight); y < end; ++y) {
      const auto on = [&](const Vec3d& a, const Vec3d& b) { return mix(a, b, (y + 0.5 - a.y) / (b.y - a.y)); };
      Vec3d left = on(top, bottom), right = y + 0.5 < middle.y ? on(top, middle) : on(middle, bottom);
      if (right.x < left.x) std::swap(left, right);
      const double slope = (right.z - left.z) / (right.x - left.x);
      for (int x = first_centre(left.x, width_), last = first_centre(right.x, width_); x < last; ++x) {
        const auto depth = static_cast<float>(left.z + slope * (x + 0.5 - left.x));
        float& nearest = depth_[y * width_ + x];
        if (depth < nearest) continue;
        nearest = depth;
        image_.set_rgb(first_column_ + x, y, colour);
      }
    }
  }

  Bounds<Vec3d> scene_;
  double scale_;
  Vec3d towards_, right_;
  int first_column_, width_;
  Image& image_;
  std::vector<float> depth_;
};

}  // namespace

void write_sketch(const Path& png, std::span<const Garment> garments, const Mesh& body,
                  const std::vector<Vec3d>& marks) {
  Bounds<Vec3d> scene = bounds_of(body.points);
  for (const Garment& garment : garments) {
    for (const Vec3d& point : garment.mesh.points) scene.add(point);
  }
  const Vec3d size = scene.size();
  const double scale = (kHeight - 2 * kMargin) / std::max({size.x, size.y, size.z, 1e-3});
  const std::array<Vec3d, 3> views{{{0, 0, 1}, {1, 0, 0}, {0, 0, -1}}};
  std::array<int, 4> first_column{};
  for (int i = 0; i < 3; ++i) first_column[i + 1] = first_column[i] + SketchView::width_of(scene, scale, views[i]);
  Image image(first_column[3], kHeight, 3);
  std::ranges::fill(image.values, 1.F);
  parallel_chunks(3, [&](int i) {
    SketchView canvas(scene, scale, views[i], image, first_column[i]);
    canvas.draw(body, [](int /*face*/) { return Vec3f{0.82F, 0.82F, 0.82F}; });
    int first_panel = 0;
    for (const Garment& garment : garments) {
      canvas.draw(garment.mesh, [&](int face) { return panel_colour(first_panel + garment.panel_of_face[face]); });
      first_panel += static_cast<int>(garment.panel_names.size());
    }
    for (const Vec3d& point : marks) canvas.mark(point);
  });
  write_png(png, image);
}

}  // namespace toile
