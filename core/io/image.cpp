#include "core/io/image.hpp"

#include <OpenImageIO/imageio.h>

#include <optional>

#include "core/colour.hpp"
#include "core/colour_space.hpp"
#include "core/io/files.hpp"
#include "core/io/tagged_image.hpp"

namespace toile {
namespace {

constexpr std::size_t kMostValues = std::size_t{1} << 29;

Image read_stored(const Path& file, OIIO::ImageSpec& spec) {
  OIIO::ImageSpec hints;
  hints.attribute("oiio:UnassociatedAlpha", 1);
  const auto input = OIIO::ImageInput::open(file.string(), &hints);
  if (!input)
    throw InputError(file, "", "cannot be read as an image: " + OIIO::geterror(), "check the path and the format");
  spec = input->spec();
  if (spec.image_pixels() * spec.nchannels > kMostValues || spec.depth != 1) {
    throw InputError(file, "header", "the image is too large, or is a volume",
                     "scale it down to 16,384 by 8,192 or less");
  }
  Image image(spec.width, spec.height, spec.nchannels);
  if (!input->read_image(0, 0, 0, spec.nchannels, OIIO::TypeDesc::FLOAT, image.values.data())) {
    throw InputError(file, "pixel data", "the image is cut off or damaged: " + input->geterror(),
                     "copy or export it again");
  }
  return image;
}

std::optional<ColourMatrix> conversion_of(const OIIO::ImageSpec& spec, const Path& file) {
  std::array<float, 8> xy{};
  if (!spec.getattribute("chromaticities", OIIO::TypeDesc(OIIO::TypeDesc::FLOAT, 8), xy.data())) return {};
  const ColourMatrix matrix = to_rec709({{{xy[0], xy[1]}, {xy[2], xy[3]}, {xy[4], xy[5]}, {xy[6], xy[7]}}});
  if (!is_finite(matrix(Vec3d{1, 1, 1}))) {
    throw InputError(file, "header", "its chromaticities span no colour space", "export it again as Rec. 709");
  }
  return matrix;
}

}  // namespace

Image read_image(const Path& file) {
  OIIO::ImageSpec spec;
  return read_stored(file, spec);
}

TaggedImage read_tagged_image(const Path& file) {
  OIIO::ImageSpec spec;
  TaggedImage tagged{read_stored(file, spec)};
  tagged.floating = spec.format.is_floating_point();
  if (const OIIO::ParamValue* profile = spec.find_attribute("ICCProfile"))
    tagged.profile.assign(static_cast<const char*>(profile->data()), profile->datasize());
  return tagged;
}

Image read_linear_rgb(const Path& file) {
  OIIO::ImageSpec spec;
  const Image stored = read_stored(file, spec);
  if (spec.full_width < 1 || spec.full_height < 1 || 3.0 * spec.full_width * spec.full_height > kMostValues) {
    throw InputError(file, "header", "the display window is empty or too large", "export the image again");
  }
  const std::optional<ColourMatrix> conversion = conversion_of(spec, file);
  const bool encoded = !spec.format.is_floating_point();
  Image image(spec.full_width, spec.full_height, 3);
  for (int y = 0; y < stored.height; ++y) {
    for (int x = 0; x < stored.width; ++x) {
      const long column = long{x} + spec.x - spec.full_x, row = long{y} + spec.y - spec.full_y;
      if (column < 0 || row < 0 || column >= image.width || row >= image.height) continue;
      const Vec3f colour = encoded ? srgb_to_linear(stored.rgb(x, y)) : stored.rgb(x, y);
      image.set_rgb(static_cast<int>(column), static_cast<int>(row), conversion ? (*conversion)(colour) : colour);
    }
  }
  return image;
}

void write_image(const Path& file, const Image& image) {
  write_atomically(file, [&](const Path& temporary) {
    const auto output = OIIO::ImageOutput::create(temporary.string());
    if (!output) throw InputError(file, "", "no image format has this extension", "use .exr, .png, .jpg or .tif");
    const bool floating = extension_of(file) == ".exr" || extension_of(file) == ".hdr";
    OIIO::ImageSpec spec(image.width, image.height, image.channels,
                         floating ? OIIO::TypeDesc::FLOAT : OIIO::TypeDesc::UINT8);
    spec.attribute("oiio:UnassociatedAlpha", 1);
    spec.attribute("DateTime", "2000:01:01 00:00:00");  // the present time would change the bytes of each run
    if (!output->open(temporary.string(), spec) || !output->write_image(OIIO::TypeDesc::FLOAT, image.values.data()) ||
        !output->close()) {
      throw std::runtime_error("cannot write " + file.string() + ": " + output->geterror());
    }
  });
}

}  // namespace toile
