#include "stages/work/process.hpp"

#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstring>
#include <system_error>

namespace toile {
namespace {

/// Unlike a pipe it never fills, and unlike a file it still takes the message when the disk is full.
class MemoryFile {
 public:
  MemoryFile() : descriptor_(memfd_create("output", MFD_CLOEXEC)) {
    if (descriptor_ < 0) throw std::system_error(errno, std::generic_category(), "cannot capture a program's output");
  }
  MemoryFile(const MemoryFile&) = delete;
  MemoryFile& operator=(const MemoryFile&) = delete;
  ~MemoryFile() { close(descriptor_); }

  void replace(int stream) const { dup2(descriptor_, stream); }

  std::string text() const {
    std::string bytes(std::max<off_t>(lseek(descriptor_, 0, SEEK_END), 0), '\0');
    bytes.resize(std::max<ssize_t>(pread(descriptor_, bytes.data(), bytes.size(), 0), 0));
    return bytes;
  }

 private:
  int descriptor_;
};

}  // namespace

ProcessEnd run_process(std::vector<std::string> words, Streams streams) {
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  const MemoryFile out, err;
  const pid_t parent = getpid(), child = fork();
  if (child == 0) {
    // The caller's locks die with it, so a child that lived on would write unguarded.
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (streams == Streams::captured) {
      out.replace(STDOUT_FILENO);
      err.replace(STDERR_FILENO);
    }
    if (getppid() == parent) execvp(arguments[0], arguments.data());
    _exit(kCannotStart);
  }
  int status = 0;
  if (child < 0 || TEMP_FAILURE_RETRY(waitpid(child, &status, 0)) < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot run " + words[0]);
  }
  if (WIFSIGNALED(status)) return {1, strsignal(WTERMSIG(status)), out.text(), err.text()};
  return {WEXITSTATUS(status), "", out.text(), err.text()};
}

}  // namespace toile
