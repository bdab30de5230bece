#include "stages/work/command_line.hpp"

#include <unistd.h>

#include <CLI/CLI.hpp>

#include "core/error.hpp"
#include "core/progress.hpp"
#include "stages/work/examples.hpp"

namespace toile {
namespace {

/// An option without help is one that toile passes to itself.
CLI::Option* hidden_if_unexplained(CLI::Option* option) {
  return option->get_description().empty() ? option->group("") : option;
}

#if defined(__AVX2__) && defined(__x86_64__)
/// Runs before any other code of the program, which an older processor would stop with "Illegal instruction".
[[gnu::constructor(101), gnu::target("arch=x86-64")]] void require_avx2() {
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2")) return;
  constexpr char kMessage[] = "error: this toile needs a processor with AVX2\n  remedy: build it on this machine\n";
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, kMessage, sizeof kMessage - 1);
  _exit(1);
}
#endif

}  // namespace

CommandLine::CommandLine(const std::string& name, const std::string& description)
    : app_(std::make_shared<CLI::App>(description, name)) {
  app_->set_version_flag("--version", "toile " TOILE_VERSION);
  app_->footer(examples_of(name));
}

CommandLine& CommandLine::required(const std::string& name, std::string& value, const std::string& help) {
  app_->add_option(name, value, help)->required();
  return *this;
}

CommandLine& CommandLine::option(const std::string& name, std::string& value, const std::string& help,
                                 const std::vector<std::string>& choices) {
  CLI::Option* added = hidden_if_unexplained(app_->add_option(name, value, help));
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
  hidden_if_unexplained(app_->add_flag(name, value, help));
  return *this;
}

CommandLine CommandLine::subcommand(const std::string& name, const std::string& description,
                                    const std::function<void()>& action) {
  app_->require_subcommand(1);
  CLI::App* added = app_->add_subcommand(name, description)->callback(action);
  added->footer(examples_of(app_->get_name() + " " + name));
  return CommandLine(std::shared_ptr<CLI::App>(app_, added));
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
