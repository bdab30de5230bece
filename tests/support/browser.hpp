#pragma once

#include "tests/support/support.hpp"

namespace toile::testing {

/// Headless Chromium with no network. `action` is one of its options, such as --dump-dom.
inline Outcome open_in_browser(const Scratch& files, const std::string& page, const std::string& action,
                               const std::string& window = "800,700") {
  return run_program({"chromium", "--headless", "--no-sandbox", "--user-data-dir=" + (files / "profile").string(),
                      "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
                      "--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-dev-shm-usage",
                      "--virtual-time-budget=20000", "--window-size=" + window, action,
                      "file://" + (files / page).string()});
}

}  // namespace toile::testing
