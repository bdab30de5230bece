#include "texturing/capture/capture.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/files.hpp"
#include "core/progress.hpp"
#include "texturing/capture/photograph.hpp"

namespace toile {
namespace {

std::vector<Path> visible_files(const Path& folder) {
  std::error_code error;
  if (std::filesystem::is_regular_file(folder, error)) return {folder};
  std::vector<Path> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename().string();
    if (entry.is_regular_file(error) && !name.starts_with('.') && !name.ends_with(".sheet.png"))
      files.push_back(entry.path());
  }
  if (files.empty() && error) throw InputError(folder, "", "cannot be opened: " + error.message(), "check the path");
  std::ranges::sort(files);
  return files;
}

/// A camera that saves both writes each picture twice under one name.
void prefer_raw(std::vector<Path>& photographs) {
  const std::vector<Path> all = photographs;
  std::erase_if(photographs, [&](const Path& file) {
    return !is_camera_raw(file) &&
           std::ranges::any_of(all, [&](const Path& raw) { return is_camera_raw(raw) && raw.stem() == file.stem(); });
  });
}

}  // namespace

Capture capture_btf(const Path& folder, const CaptureOptions& options) {
  std::vector<Path> photographs, lists;
  for (const Path& file : visible_files(folder)) {
    if (extension_of(file) == ".lp") lists.push_back(file);
    if (is_photograph(file)) photographs.push_back(file);
  }
  if (lists.size() > 1) {
    throw InputError(folder, "", fmt::format("holds {} .lp files", lists.size()),
                     "name one of them in place of the folder");
  }
  if (!lists.empty()) {
    note("found one view under many lights: " + lists[0].filename().string());
    return capture_one_view(lists[0], options);
  }
  prefer_raw(photographs);
  if (photographs.empty())
    throw InputError(folder, "", "holds no photographs", "give JPEG, PNG, TIFF or camera raw files");
  if (photographs.size() == 1) {
    note("found one photograph: its relief and gloss will be an estimate");
    return capture_single(photographs[0], options);
  }
  if (photographs.size() > kMostDirections) {
    throw InputError(folder, "", fmt::format("holds {} photographs", photographs.size()),
                     fmt::format("give at most {}", kMostDirections));
  }
  note(fmt::format("found {} photographs of many views and lights", photographs.size()));
  return capture_many_views(photographs, options);
}

void leave_out(Capture& capture, const std::string& name, const std::string& reason) {
  capture.left_out.push_back(name + ": " + reason);
  warn(name + " is left out: " + reason);
}

float texel_metres(std::optional<double> width_mm, int texels) {
  if (width_mm) return static_cast<float>(1e-3 * *width_mm / texels);
  warn(fmt::format("nothing gives the scale, so the picture is taken as {:.0f} mm wide; give its width with --width-mm",
                   1e3 * kDefaultTexelMetres * texels));
  return kDefaultTexelMetres;
}

}  // namespace toile
