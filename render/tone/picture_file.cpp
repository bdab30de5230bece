#include "render/tone/picture_file.hpp"

#include <OpenImageIO/imageio.h>
#include <fmt/core.h>
#include <lcms2.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <webp/encode.h>
#include <webp/mux.h>

#include <algorithm>

#include "core/io/files.hpp"
#include "render/path/sampler.hpp"

namespace toile {
namespace {

/// Dither hides the steps in a smooth backdrop. It is under one level, so that an exact level stays exact.
std::vector<std::uint8_t> eight_bits(const Image& picture, int channels) {
  std::vector<std::uint8_t> bytes;
  for (int i = 0; i < picture.width * picture.height; ++i) {
    const float* pixel = &picture.values[std::size_t{1} * i * picture.channels];
    const float dither = 0.05F + 0.9F * static_cast<float>(mixed_bits(i) >> 40) * 0x1p-24F;
    for (int c = 0; c < channels; ++c) {
      const float value = channels < picture.channels ? mix(1.F, pixel[c], pixel[3]) : pixel[c];
      bytes.push_back(static_cast<std::uint8_t>(clamped(value, 0.F, 1.F) * 255 + dither));
    }
  }
  return bytes;
}

/// OpenImageIO's WebP writer leaves the profile out.
void write_webp(const Path& file, const Image& picture, const std::string& profile, int quality) {
  const auto encode = picture.channels == 4 ? WebPEncodeRGBA : WebPEncodeRGB;
  std::uint8_t* encoded = nullptr;
  const std::size_t size = encode(eight_bits(picture, picture.channels).data(), picture.width, picture.height,
                                  picture.width * picture.channels, static_cast<float>(quality), &encoded);
  const std::unique_ptr<void, void (*)(void*)> encoded_owner(encoded, WebPFree);
  const std::unique_ptr<WebPMux, void (*)(WebPMux*)> mux(WebPMuxNew(), WebPMuxDelete);
  const WebPData image{encoded, size}, tag{reinterpret_cast<const std::uint8_t*>(profile.data()), profile.size()};
  WebPData whole{};
  if (size == 0 || WebPMuxSetImage(mux.get(), &image, 0) != WEBP_MUX_OK ||
      (!profile.empty() && WebPMuxSetChunk(mux.get(), "ICCP", &tag, 0) != WEBP_MUX_OK) ||
      WebPMuxAssemble(mux.get(), &whole) != WEBP_MUX_OK) {
    throw std::runtime_error("cannot encode " + file.string());
  }
  const std::string bytes(reinterpret_cast<const char*>(whole.bytes), whole.size);
  WebPDataClear(&whole);
  write_bytes(file, bytes);
}

}  // namespace

std::string srgb_profile() {
  constexpr std::size_t kDateOffset = 24;
  const std::unique_ptr<void, cmsBool (*)(cmsHPROFILE)> profile(cmsCreate_sRGBProfile(), cmsCloseProfile);
  cmsUInt32Number size = 0;
  cmsSaveProfileToMem(profile.get(), nullptr, &size);
  std::string bytes(size, '\0');
  cmsSaveProfileToMem(profile.get(), bytes.data(), &size);
  constexpr std::string_view kFirstOf2000{"\x07\xd0\0\1\0\1\0\0\0\0\0\0", 12};
  return bytes.replace(kDateOffset, kFirstOf2000.size(), kFirstOf2000);
}

void write_picture(const Path& file, const Image& picture, const std::string& profile, int quality) {
  const std::string extension = extension_of(file);
  if (extension == ".webp") return write_webp(file, picture, profile, quality);
  const bool deep = extension == ".tif", jpeg = extension == ".jpg";
  OIIO::ImageSpec spec(picture.width, picture.height, jpeg ? 3 : picture.channels,
                       deep ? OIIO::TypeDesc::UINT16 : OIIO::TypeDesc::UINT8);
  spec.attribute("oiio:UnassociatedAlpha", 1);
  spec.attribute("DateTime", "2000:01:01 00:00:00");
  spec.attribute("png:compressionLevel", 3);
  if (jpeg) spec.attribute("compression", fmt::format("jpeg:{}", quality));
  if (jpeg) spec.attribute("jpeg:subsampling", "4:4:4");
  // PNG has a chunk of its own for sRGB, which must not stand beside a profile.
  if (extension == ".png" && profile == srgb_profile()) {
    spec.attribute("oiio:ColorSpace", "sRGB");
  } else if (!profile.empty()) {
    spec.attribute("ICCProfile", OIIO::TypeDesc(OIIO::TypeDesc::UINT8, static_cast<int>(profile.size())),
                   profile.data());
  }
  write_atomically(file, [&](const Path& temporary) {
    const auto output = OIIO::ImageOutput::create(temporary.string());
    const bool written = output && output->open(temporary.string(), spec) &&
                         (deep ? output->write_image(OIIO::TypeDesc::FLOAT, picture.values.data())
                               : output->write_image(spec.format, eight_bits(picture, spec.nchannels).data())) &&
                         output->close();
    if (!written) throw std::runtime_error("cannot write " + file.string() + ": " + (output ? output->geterror() : ""));
  });
}

bool write_movie(const Path& file, const Path& stem, const std::string& extension, int first_frame, double fps) {
  std::string pattern = "file:";
  for (const char letter : stem.string()) pattern.append(letter == '%' ? 2 : 1, letter);
  struct NotInstalled : std::exception {};
  try {
    write_atomically(file, [&](const Path& temporary) {
      std::vector<std::string> words{"ffmpeg", "-nostdin", "-loglevel", "error", "-y"};
      const auto option = [&](const std::string& name, const std::string& value) {
        words.insert(words.end(), {name, value});
      };
      option("-framerate", fmt::format("{}", fps));
      option("-start_number", std::to_string(first_frame));
      option("-i", pattern + ".%04d" + extension);
      // A movie has no alpha, so it goes on white, as a JPEG does.
      option("-vf",
             "format=rgba,split[picture][paper];[paper]lutrgb=r=255:g=255:b=255:a=255[white];"
             "[white][picture]overlay=format=rgb,format=rgb24,"
             "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white,scale=out_color_matrix=bt709,format=yuv420p");
      option("-colorspace", "bt709");
      option("-color_primaries", "bt709");
      option("-color_trc", "iec61966-2-1");
      option("-crf", "17");
      option("-threads", "1");  // the bytes depend on their number
      option("-movflags", "+faststart");
      words.push_back("file:" + temporary.string());
      std::vector<char*> arguments(words.size() + 1);
      std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
      pid_t child = 0;
      int status = 0;
      const int error = posix_spawnp(&child, arguments[0], nullptr, nullptr, arguments.data(), environ);
      if (error == ENOENT) throw NotInstalled();
      if (error != 0 || waitpid(child, &status, 0) < 0 || status != 0) {
        throw std::runtime_error("ffmpeg could not write " + file.string());
      }
    });
  } catch (const NotInstalled&) {
    return false;
  }
  return true;
}

}  // namespace toile
