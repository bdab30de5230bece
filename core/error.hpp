#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace toile {

using Path = std::filesystem::path;

/// Something the user gave is wrong and the user can mend it: exit status 2. Any other exception is status 1.
class InputError : public std::runtime_error {
 public:
  /// `place` is a line, key, panel or byte offset; empty where the whole file is meant.
  InputError(const Path& file, const std::string& place, const std::string& cause, const std::string& remedy)
      : std::runtime_error((file.empty() ? "" : file.string() + ": ") + (place.empty() ? "" : place + ": ") + cause +
                           "\n  remedy: " + remedy) {}
};

}  // namespace toile
