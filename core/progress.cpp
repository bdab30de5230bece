#include "core/progress.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace toile {
namespace {

constexpr double kBarSeconds = 0.2, kLogSeconds = 5;
constexpr int kBarWidth = 30;
constexpr const char* kClearLine = "\r\x1b[K";

bool on_terminal() { return isatty(STDERR_FILENO) != 0; }

}  // namespace

Progress::Progress(std::string task, double total) : task_(std::move(task)), total_(total), terminal_(on_terminal()) {}

Progress::~Progress() {
  if (terminal_ && shown_at_ > 0) std::fputs(kClearLine, stderr);
}

void Progress::advance(double amount) {
  const std::scoped_lock lock(mutex_);
  done_ += amount;
  show();
}

void Progress::reach(double done) {
  const std::scoped_lock lock(mutex_);
  done_ = std::max(done_, done);
  show();
}

void Progress::show() {
  const double now = clock_.seconds();
  if (now - shown_at_ < (terminal_ ? kBarSeconds : kLogSeconds)) return;
  shown_at_ = now;
  const double share = total_ > 0 ? std::clamp(done_ / total_, 0.0, 1.0) : 1;
  const std::string left = share > 0.02 ? fmt::format(", about {:.0f} s left", now * (1 - share) / share) : "";
  if (terminal_) {
    const std::string bar(static_cast<std::size_t>(share * kBarWidth), '#');
    fmt::print(stderr, "{}{} [{:<{}}] {:3.0f}%{}", kClearLine, task_, bar, kBarWidth, 100 * share, left);
  } else {
    fmt::print(stderr, "{}: {:.0f}%{}\n", task_, 100 * share, left);
  }
}

void note(const std::string& message) { fmt::print(stderr, "{}{}\n", on_terminal() ? kClearLine : "", message); }

void warn(const std::string& message) { note("warning: " + message); }

}  // namespace toile
