#include "stages/work/command_line.hpp"

#include <CLI/CLI.hpp>

#include "core/error.hpp"
#include "core/progress.hpp"

namespace toile {

CommandLine::CommandLine(const std::string& name, const std::string& description)
    : app_(std::make_shared<CLI::App>(description, name)) {
  app_->set_version_flag("--version", "toile " TOILE_VERSION);
}

CommandLine& CommandLine::required(const std::string& name, std::string& value, const std::string& help) {
  app_->add_option(name, value, help)->required();
  return *this;
}

CommandLine& CommandLine::option(const std::string& name, std::string& value, const std::string& help,
                                 const std::vector<std::string>& choices) {
  CLI::Option* added = app_->add_option(name, value, help);
  if (!choices.empty()) added->check(CLI::IsMember(choices));
  return *this;
}

CommandLine& CommandLine::option(const std::string& name, int& value, const std::string& help, int low, int high) {
  app_->add_option(name, value, help)->check(CLI::Range(low, high));
  return *this;
}

CommandLine& CommandLine::option(const std::string& name, double& value, const std::string& help, double low,
                                 double high) {
  // CLI::Range lets NaN through.
  const auto refuse_nan = [](const std::string& word) {
    return std::isnan(std::strtod(word.c_str(), nullptr)) ? "not a number" : "";
  };
  app_->add_option(name, value, help)->check(CLI::Range(low, high))->check(refuse_nan);
  return *this;
}

CommandLine& CommandLine::repeated(const std::string& name, std::vector<std::string>& values, const std::string& help) {
  app_->add_option(name, values, help)->allow_extra_args(false);
  return *this;
}

CommandLine& CommandLine::flag(const std::string& name, bool& value, const std::string& help) {
  app_->add_flag(name, value, help);
  return *this;
}

CommandLine CommandLine::subcommand(const std::string& name, const std::string& description,
                                    const std::function<void()>& action) {
  app_->require_subcommand(1);
  return CommandLine(std::shared_ptr<CLI::App>(app_, app_->add_subcommand(name, description)->callback(action)));
}

int CommandLine::run(int argc, char** argv, const std::function<void()>& action) {
  try {
    app_->parse(argc, argv);
    if (action) action();
    return 0;
  } catch (const CLI::ParseError& error) {
    return app_->exit(error) == 0 ? 0 : 2;
  } catch (const ExitStatus& exit) {
    return exit.status;
  } catch (const InputError& error) {
    note(std::string("error: ") + error.what());
    return 2;
  } catch (const std::exception& error) {
    note(std::string("error: ") + error.what());
    return 1;
  }
}

}  // namespace toile
