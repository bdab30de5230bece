#pragma once

#include "tests/support/support.hpp"

namespace toile::testing {

/// Headless Chromium with no network. `action` is one of its options, such as --dump-dom.
inline Outcome open_in_browser(const Scratch& files, const std::string& page, const std::string& action,
                               const std::string& window = "800,700",
                               const std::string& second_action = "--no-first-run") {
  return run_program({"chromium", "--headless", "--no-sandbox", "--user-data-dir=" + (files / "profile").string(),
                      "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
                      "--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-dev-shm-usage",
                      "--virtual-time-budget=20000", "--window-size=" + window, action, second_action,
                      "file://" + (files / page).string()});
}

/// Gives the document, and writes its picture. Chromium's virtual clock does not wait for pictures to be decoded, so on
/// a busy machine it may stop before the 3D view has loaded; then the page is opened again.
inline std::string open_loaded_view(const Scratch& files, const std::string& page, const Path& picture) {
  std::string document;
  for (int tries = 0; tries < 5 && document.find(" data-view=\"") == std::string::npos; ++tries)
    document = open_in_browser(files, page, "--dump-dom", "800,700", "--screenshot=" + picture.string()).out;
  return document;
}

}  // namespace toile::testing
