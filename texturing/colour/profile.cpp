#include "texturing/colour/profile.hpp"

#include <lcms2.h>

#include <algorithm>
#include <array>
#include <memory>

#include "core/colour.hpp"
#include "core/progress.hpp"

namespace toile {
namespace {

using IccProfile = std::unique_ptr<void, cmsBool (*)(cmsHPROFILE)>;
using IccTransform = std::unique_ptr<void, void (*)(cmsHTRANSFORM)>;

IccProfile linear_rec709_profile() {
  const cmsCIExyY white{0.3127, 0.3290, 1};
  const cmsCIExyYTRIPLE primaries{{0.64, 0.33, 1}, {0.30, 0.60, 1}, {0.15, 0.06, 1}};
  const std::unique_ptr<cmsToneCurve, void (*)(cmsToneCurve*)> line(cmsBuildGamma(nullptr, 1), cmsFreeToneCurve);
  const std::array curves{line.get(), line.get(), line.get()};
  return {cmsCreateRGBProfile(&white, &primaries, curves.data()), cmsCloseProfile};
}

/// False, with the image as it was, unless the profile is a sound one for grey or RGB.
bool apply_profile(const std::string& bytes, Image& image) {
  const IccProfile from(cmsOpenProfileFromMem(bytes.data(), bytes.size()), cmsCloseProfile);
  if (!from) return false;
  const int inputs = cmsGetColorSpace(from.get()) == cmsSigGrayData ? 1 : 3;
  const IccTransform transform(
      cmsCreateTransform(from.get(), inputs == 1 ? TYPE_GRAY_FLT : TYPE_RGB_FLT, linear_rec709_profile().get(),
                         TYPE_RGB_FLT, INTENT_RELATIVE_COLORIMETRIC, 0),
      cmsDeleteTransform);
  if (!transform) return false;
  std::vector<float> stored(std::size_t{1} * inputs * image.width), linear(std::size_t{3} * image.width);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      for (int c = 0; c < inputs; ++c) stored[inputs * x + c] = image.rgb(x, y)[c];
    }
    cmsDoTransform(transform.get(), stored.data(), linear.data(), image.width);
    for (int x = 0; x < image.width; ++x)
      std::copy_n(&linear[std::size_t{3} * x], image.channels < 3 ? 1 : 3, image.pixel(x, y));
  }
  return true;
}

}  // namespace

Image linear_colours(TaggedImage tagged, const Path& file) {
  Image image = std::move(tagged.image);
  if (!tagged.profile.empty()) {
    if (apply_profile(tagged.profile, image)) return image;
    warn(file.string() + ": its ICC profile is damaged, or is not for RGB or grey, so it is not applied");
  }
  const int colours = image.channels < 3 ? 1 : 3;
  for (std::size_t i = 0; !tagged.floating && i < image.values.size(); i += image.channels) {
    for (int c = 0; c < colours; ++c) image.values[i + c] = srgb_to_linear(image.values[i + c]);
  }
  return image;
}

}  // namespace toile
