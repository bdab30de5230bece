// CLI11 behind a small interface, so that each executable does not compile it again.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace CLI {
class App;
}

namespace toile {

class CommandLine {
 public:
  CommandLine(const std::string& name, const std::string& description);

  /// A name without dashes is a positional argument.
  CommandLine& required(const std::string& name, std::string& value, const std::string& help);
  CommandLine& option(const std::string& name, std::string& value, const std::string& help,
                      const std::vector<std::string>& choices = {});
  CommandLine& option(const std::string& name, int& value, const std::string& help, int low, int high);
  CommandLine& option(const std::string& name, double& value, const std::string& help, double low, double high);
  CommandLine& repeated(const std::string& name, std::vector<std::string>& values, const std::string& help);
  CommandLine& flag(const std::string& name, bool& value, const std::string& help);
  /// `action` runs once the whole command line has been read.
  CommandLine subcommand(const std::string& name, const std::string& description, const std::function<void()>& action);

  /// Parses, runs the subcommand's action and then `action`, prints any error, and gives the exit status.
  int run(int argc, char** argv, const std::function<void()>& action = {});

 private:
  explicit CommandLine(std::shared_ptr<CLI::App> app) : app_(std::move(app)) {}

  std::shared_ptr<CLI::App> app_;
};

/// Ends the command with this status and no message: a child process has already said what went wrong.
struct ExitStatus {
  int status;
};

}  // namespace toile
