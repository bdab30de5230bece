#include "texturing/archive.hpp"

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <zip.h>

#include <algorithm>

#include "core/files.hpp"

namespace toile {
namespace {

constexpr std::size_t kMostEntries = 1'000'000, kLargestEntryBytes = std::size_t{1} << 30;
constexpr std::size_t kMostValues = std::size_t{1} << 29;

bool is_hidden(const std::string& name) { return Path(name).filename().string().starts_with('.'); }

/// The decoder fills the missing part of a JPEG with grey, and says nothing.
bool is_cut_off_jpeg(std::string_view bytes) {
  if (!bytes.starts_with("\xFF\xD8")) return false;
  const std::size_t scan = bytes.rfind("\xFF\xDA");
  return scan == std::string_view::npos || bytes.find("\xFF\xD9", scan) == std::string_view::npos;
}

}  // namespace

Archive::Archive(Path path) : path_(std::move(path)) {
  const auto add = [&](const std::string& name) {
    if (!name.ends_with('/') && !is_hidden(name)) names_.push_back(name);
    if (names_.size() > kMostEntries) {
      throw InputError(path_, "", "holds more than a million files", "name the folder or zip of one fabric");
    }
  };
  std::error_code error;
  if (std::filesystem::is_directory(path_, error)) {
    using std::filesystem::directory_options;
    for (const auto& entry :
         std::filesystem::recursive_directory_iterator(path_, directory_options::skip_permission_denied, error)) {
      if (entry.is_regular_file(error)) add(entry.path().lexically_relative(path_).generic_string());
    }
  } else {
    if (!std::filesystem::is_regular_file(path_, error)) {
      throw InputError(path_, "", "there is no such file or folder", "check the path");
    }
    int code = 0;
    zip* opened = zip_open(path_.c_str(), ZIP_RDONLY, &code);
    if (opened == nullptr) {
      throw InputError(path_, "zip directory",
                       code == ZIP_ER_OPEN ? "cannot be opened" : "the file is cut off, damaged or not a zip",
                       "copy or download it again, and check its permissions");
    }
    zip_.reset(opened, zip_discard);
    for (zip_int64_t i = 0; i < zip_get_num_entries(opened, 0); ++i) {
      if (const char* name = zip_get_name(opened, i, 0)) add(name);
    }
  }
  std::ranges::sort(names_);
}

std::string Archive::read(const std::string& name) const {
  if (!zip_) return read_bytes(path_ / name, kLargestEntryBytes);
  const std::lock_guard lock(mutex_);
  zip_stat_t entry;
  if (zip_stat(zip_.get(), name.c_str(), 0, &entry) != 0) {
    throw InputError(path_, name, "the zip holds no such file", "export it again, with all its files");
  }
  if (entry.size > kLargestEntryBytes) throw InputError(path_, name, "unpacks to over 1 GB", "use smaller images");
  // One byte more than there is, because libzip compares the checksum only when a read meets the end.
  std::string bytes(entry.size + 1, '\0');
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(zip_.get(), entry.index, 0), zip_fclose);
  if (!file || zip_fread(file.get(), bytes.data(), bytes.size()) != static_cast<zip_int64_t>(entry.size) ||
      zip_fread(file.get(), &bytes.back(), 1) != 0) {
    throw InputError(path_, name, "this entry is damaged or encrypted", "copy or download the zip again");
  }
  bytes.pop_back();
  return bytes;
}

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
