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
      : std::runtime_error(printable((file.empty() ? "" : file.string() + ": ") + (place.empty() ? "" : place + ": ") +
                                     cause + "\n  remedy: " + remedy)) {}

 private:
  /// Messages quote the user's text, in which a NUL would end them early and an escape would steer the terminal.
  static std::string printable(const std::string& message) {
    std::string shown;
    for (const char byte : message) {
      const bool is_control = static_cast<unsigned char>(byte) < ' ' && byte != '\n' && byte != '\t';
      shown += is_control ? std::string{'^', static_cast<char>(byte + '@')} : std::string{byte};
    }
    return shown;
  }
};

}  // namespace toile
