// Apart from archive.cpp, so that reading a zip does not link OpenImageIO.
#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>

#include "core/io/files.hpp"
#include "texturing/archive.hpp"

namespace toile {
namespace {

constexpr std::size_t kMostValues = std::size_t{1} << 29;

/// The decoder fills the missing part of a JPEG with grey, and says nothing.
bool is_cut_off_jpeg(std::string_view bytes) {
  if (!bytes.starts_with("\xFF\xD8")) return false;
  const std::size_t scan = bytes.rfind("\xFF\xDA");
  return scan == std::string_view::npos || bytes.find("\xFF\xD9", scan) == std::string_view::npos;
}

}  // namespace

ArchivedImage read_archived_image(const Archive& archive, const std::string& name, bool header_only) {
  std::string bytes = archive.read(name);
  const auto damaged = [&](const std::string& detail) {
    return InputError(archive.path(), name, "the image is cut off or damaged: " + detail, "copy or export it again");
  };
  if (bytes.empty() || is_cut_off_jpeg(bytes)) throw damaged("it ends early");

  OIIO::Filesystem::IOMemReader memory(bytes.data(), bytes.size());
  OIIO::ImageSpec hints;
  hints.attribute("oiio:UnassociatedAlpha", 1);
  const auto input = OIIO::ImageInput::create(extension_of(name).erase(0, 1));
  if (!input || !input->set_ioproxy(&memory)) {
    throw InputError(archive.path(), name, "this image format cannot be read: " + OIIO::geterror(),
                     "use PNG, JPEG or EXR");
  }
  input->threads(1);
  OIIO::ImageSpec spec;
  if (!input->open(name, spec, hints)) throw damaged(input->geterror());
  const std::size_t count = spec.image_pixels() * spec.nchannels;
  if (count == 0 || count > kMostValues || spec.depth != 1) {
    throw InputError(archive.path(), name, "the image is empty or too large", "scale it to 8,192 pixels or less");
  }
  ArchivedImage image{spec.width, spec.height, spec.nchannels, spec.format.is_floating_point()};
  if (const OIIO::ParamValue* profile = spec.find_attribute("ICCProfile"))
    image.profile.assign(static_cast<const char*>(profile->data()), profile->datasize());
  if (header_only) return image;

  const bool eight_bit = spec.format == OIIO::TypeDesc::UINT8;
  image.bytes.resize(eight_bit ? count : 0);
  image.values.resize(eight_bit ? 0 : count);
  void* pixels = eight_bit ? static_cast<void*>(image.bytes.data()) : image.values.data();
  if (!input->read_image(0, 0, 0, spec.nchannels, eight_bit ? OIIO::TypeDesc::UINT8 : OIIO::TypeDesc::FLOAT, pixels)) {
    throw damaged(input->geterror());
  }
  return image;
}

}  // namespace toile
