#include "core/image.hpp"

#include <OpenImageIO/imageio.h>

#include "core/files.hpp"

namespace toile {

Image read_image(const Path& file) {
  constexpr std::size_t kMostValues = std::size_t{1} << 29;
  OIIO::ImageSpec hints;
  hints.attribute("oiio:UnassociatedAlpha", 1);
  const auto input = OIIO::ImageInput::open(file.string(), &hints);
  if (!input)
    throw InputError(file, "", "cannot be read as an image: " + OIIO::geterror(), "check the path and the format");
  const OIIO::ImageSpec& spec = input->spec();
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
