#include "texturing/capture/photograph.hpp"

#include <OpenImageIO/imageio.h>

#include <atomic>

#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "texturing/capture/opencv.hpp"
#include "texturing/colour/profile.hpp"

namespace toile {
namespace {

constexpr double kMostPixels = 120e6;
constexpr float kClipped = 0.98F;

bool has_extension_among(const Path& file, std::string_view extensions) {
  return std::ranges::count(split_words(extensions), extension_of(file)) > 0;
}

/// What each channel adds at each level. Most profiles are curves and a matrix, and Little CMS is slow in floats.
class ChannelCurves {
 public:
  ChannelCurves(const std::string& profile, const Path& file) {
    TaggedImage ramps{Image(kLevels, 4, 3), profile};
    for (int level = 0; level < kLevels; ++level) {
      for (int c = 0; c < 3; ++c) ramps.image.pixel(level, c)[c] = ramps.image.pixel(level, 3)[c] = level / kTop;
    }
    table_ = linear_colours(std::move(ramps), file);
  }

  Vec3f operator()(Vec3f stored) const {
    Vec3f sum = table_.rgb(0, 0) * -2.0F;
    for (int c = 0; c < 3; ++c) sum += table_.rgb(static_cast<int>(std::lrint(stored[c] * kTop)), c);
    return sum;
  }

  bool add_up() const {
    return std::ranges::all_of(std::array{kLevels / 4, kLevels / 2, kLevels - 1}, [&](int level) {
      return norm((*this)(Vec3f{1, 1, 1} * (level / kTop)) - table_.rgb(level, 3)) < 2e-3F;
    });
  }

 private:
  static constexpr int kLevels = 255 * 16 + 1;
  static constexpr float kTop = kLevels - 1;
  Image table_;
};

void make_linear(Image& image, const OIIO::ImageSpec& spec, const Path& file) {
  std::string profile;
  if (const OIIO::ParamValue* found = spec.find_attribute("ICCProfile"))
    profile.assign(static_cast<const char*>(found->data()), found->datasize());
  const bool floating = spec.format.is_floating_point();
  for (std::size_t i = 0; i < image.values.size(); i += 4) {
    float* pixel = &image.values[i];
    if (spec.nchannels < 3) pixel[1] = pixel[2] = pixel[0];
    if (floating && !std::isfinite(pixel[0] + pixel[1] + pixel[2])) std::fill_n(pixel, 3, 0.0F);
    pixel[3] = !floating && greater(pixel[0], greater(pixel[1], pixel[2])) >= kClipped ? 1 : 0;
  }
  if (is_camera_raw(file)) return;
  if (!floating && !spec.format.is_signed()) {
    if (const ChannelCurves curves(profile, file); curves.add_up()) {
      for (int y = 0; y < image.height; ++y) {
        for (int x = 0; x < image.width; ++x) image.set_rgb(x, y, curves(image.rgb(x, y)));
      }
      return;
    }
  }
  image = linear_colours({std::move(image), profile, floating}, file);
}

/// By EXIF's numbers, 1 to 8.
void orient(Image& image, int orientation, Turning turning) {
  const bool mirrored = orientation == 2 || orientation == 4 || orientation == 5 || orientation == 7;
  if (turning == Turning::kAsSensed) orientation = mirrored ? 2 : 1;
  if (orientation < 2 || orientation > 8) return;
  cv::Mat turned = matrix_of(image);
  if (orientation > 4) turned = cv::Mat(turned.t());
  constexpr std::array kFlips{0, 1, -1, 0};
  if (orientation != 5) cv::flip(turned, turned, kFlips[(orientation - 1) % 4]);
  image = image_of(turned);
}

/// Cameras write a resolution too, which means nothing.
std::optional<double> scanned_width(const OIIO::ImageSpec& spec, int width) {
  const std::string unit = spec.get_string_attribute("ResolutionUnit");
  const double per_mm = spec.get_float_attribute("XResolution") / (unit == "cm" ? 10 : unit == "m" ? 1000 : 25.4);
  const bool by_camera =
      spec.find_attribute("Exif:FocalLength") != nullptr || spec.find_attribute("FNumber") != nullptr;
  if (by_camera || unit == "none" || !(per_mm > 149 / 25.4 && per_mm < 1000)) return {};
  return width / per_mm;
}

}  // namespace

Vec3f Photograph::colour(Vec2d pixel) const {
  const double x = clamped(pixel.x, 0.0, image.width - 1.001), y = clamped(pixel.y, 0.0, image.height - 1.001);
  const int left = static_cast<int>(x), top = static_cast<int>(y);
  const auto row = [&](int at) { return mix(image.rgb(left, at), image.rgb(left + 1, at), float(x - left)); };
  return mix(row(top), row(top + 1), float(y - top));
}

bool Photograph::holds(Vec2d pixel) const {
  return pixel.x >= 0 && pixel.y >= 0 && pixel.x <= image.width - 1 && pixel.y <= image.height - 1;
}

bool Photograph::is_clipped(Vec2d pixel) const {
  return holds(pixel) && image.pixel(int(std::lrint(pixel.x)), int(std::lrint(pixel.y)))[3] > 0;
}

bool is_camera_raw(const Path& file) {
  return has_extension_among(file, ".3fr .arw .cr2 .cr3 .crw .dcr .dng .iiq .nef .nrw .orf .pef .raf .rw2 .srw");
}

bool is_photograph(const Path& file) {
  return is_camera_raw(file) || has_extension_among(file, ".jpg .jpeg .png .tif .tiff .exr");
}

Photograph read_photograph(const Path& file, Turning turning) {
  OIIO::ImageSpec hints;
  hints.attribute("oiio:UnassociatedAlpha", 1);
  hints.attribute("raw:ColorSpace", "sRGB-linear");
  if (turning == Turning::kAsSensed) hints.attribute("raw:user_flip", 0);
  const auto input = OIIO::ImageInput::open(file.string(), &hints);
  if (!input)
    throw InputError(file, "", "cannot be read as a photograph: " + OIIO::geterror(), "check the path and the format");
  const OIIO::ImageSpec spec = input->spec();
  if (1.0 * spec.width * spec.height > kMostPixels || lesser(spec.width, spec.height) < 16 || spec.depth != 1)
    throw InputError(file, "header", "it is too small or too large", "give from 16 by 16 pixels to 120 megapixels");
  Photograph photograph{Image(spec.width, spec.height, 4), spec.get_float_attribute("Exif:FocalLength")};
  Image& image = photograph.image;
  input->threads(1);
  if (!input->read_image(0, 0, 0, lesser(spec.nchannels, 3), OIIO::TypeDesc::FLOAT, image.values.data(),
                         4 * sizeof(float)) ||
      input->has_error()) {
    throw InputError(file, "pixel data", "it is cut off or damaged: " + input->geterror(), "copy it again");
  }
  make_linear(image, spec, file);
  if (!is_camera_raw(file)) orient(image, spec.get_int_attribute("Orientation", 1), turning);  // LibRaw turns its own
  photograph.scanned_width_mm = scanned_width(spec, image.width);
  return photograph;
}

double clipped_share(const Image& photograph) { return cv::mean(matrix_of(photograph))[3]; }

double sharpness(const Image& photograph) {
  cv::Mat grey;
  cv::sqrt(cv::max(luminance_of(matrix_of(photograph)), 0), grey);
  const cv::Mat fine = blurred(grey, 0.7), middle = blurred(grey, 1.5);
  return cv::norm(fine, middle, cv::NORM_L1) / greater(cv::norm(middle, blurred(grey, 4), cv::NORM_L1), 1e-9);
}

void for_each_photograph(const std::string& task, int count, const std::function<void(int)>& use) {
  constexpr int kAtOnce = 4;
  Progress progress(task, count);
  std::atomic<int> next = 0;
  parallel_chunks(lesser(kAtOnce, thread_count()), [&](int) {
    for (int i = next++; i < count; i = next++) {
      use(i);
      progress.advance();
    }
  });
}

}  // namespace toile
