#include "render/film/open_image_denoise.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <memory>
#include <stdexcept>

#include "core/parallel.hpp"

namespace toile {
namespace {

constexpr int kOidnCpu = 1, kOidnFloat3 = 3, kOidnMostMegabytes = 1000;

/// A function of the C interface, version 2. The library stays loaded.
template <class Signature>
Signature* oidn(const char* name) {
  const char* file = std::getenv("TOILE_OIDN");
  void* library = dlopen(file != nullptr ? file : "libOpenImageDenoise.so.2", RTLD_LAZY);
  void* function = library != nullptr ? dlsym(library, name) : nullptr;
  if (function == nullptr) throw std::runtime_error(dlerror());
  return reinterpret_cast<Signature*>(function);
}

}  // namespace

std::string why_no_open_image_denoise() try {
  oidn<void()>("oidnSetFilterBool");
  return "";
} catch (const std::runtime_error& error) {
  return error.what();
}

void open_image_denoise(DenoiserBuffers& estimate, float white) {
  using Owned = std::unique_ptr<void, void (*)(void*)>;
  const Owned device(oidn<void*(int)>("oidnNewDevice")(kOidnCpu), oidn<void(void*)>("oidnReleaseDevice"));
  const auto require_success = [&] {
    const char* message = nullptr;
    if (oidn<int(void*, const char**)>("oidnGetDeviceError")(device.get(), &message) != 0)
      throw std::runtime_error(std::string("Open Image Denoise failed: ") + (message != nullptr ? message : ""));
  };
  require_success();
  oidn<void(void*, const char*, int)>("oidnSetDeviceInt")(device.get(), "numThreads", thread_count());
  oidn<void(void*)>("oidnCommitDevice")(device.get());
  const Owned filter(oidn<void*(void*, const char*)>("oidnNewFilter")(device.get(), "RT"),
                     oidn<void(void*)>("oidnReleaseFilter"));
  require_success();
  const auto set_image = [&](const char* name, Vec3f* first, std::size_t stride) {
    using Size = std::size_t;
    oidn<void(void*, const char*, void*, int, Size, Size, Size, Size, Size)>("oidnSetSharedFilterImage")(
        filter.get(), name, first, kOidnFloat3, estimate.width, estimate.height, 0, stride, 0);
  };
  std::vector<Vec3f> clean(estimate.subject.size());
  set_image("color", &estimate.subject[0].value, sizeof(NoisyPixel));
  set_image("albedo", &estimate.guides[0].albedo, sizeof(GuideFeatures));
  set_image("normal", &estimate.guides[0].normal, sizeof(GuideFeatures));
  set_image("output", clean.data(), sizeof(Vec3f));
  // Told that the guides are clean, it keeps the weave that they show.
  for (const char* flag : {"hdr", "cleanAux"})
    oidn<void(void*, const char*, bool)>("oidnSetFilterBool")(filter.get(), flag, true);
  // Its own metering would flicker from frame to frame.
  oidn<void(void*, const char*, float)>("oidnSetFilterFloat")(filter.get(), "inputScale", 1 / white);
  oidn<void(void*, const char*, int)>("oidnSetFilterInt")(filter.get(), "maxMemoryMB", kOidnMostMegabytes);
  oidn<void(void*)>("oidnCommitFilter")(filter.get());
  oidn<void(void*)>("oidnExecuteFilter")(filter.get());
  require_success();
  for (std::size_t i = 0; i < clean.size(); ++i) {
    if (estimate.guides[i].cover > 0) estimate.subject[i].value = clean[i];
  }
}

}  // namespace toile
