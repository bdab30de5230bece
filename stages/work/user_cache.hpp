// What takes seconds to make is kept in $XDG_CACHE_HOME/toile, or ~/.cache/toile, which may be deleted at any time.
#pragma once

#include <functional>

#include "core/error.hpp"
#include "core/progress.hpp"

namespace toile {

/// Empty where there is no home. `key` should include the hash of the code that makes the file.
Path cache_file(const std::string& key, const std::string& extension);

/// Has `write` write it, and drops the oldest files beyond a gigabyte. A failure is only a warning.
void keep_in_cache(const Path& file, const std::function<void()>& write);

/// A cache that cannot be read or written only costs time.
template <class Value, class Make>
Value cached(const Path& file, Value (*read)(const Path&), void (*write)(const Path&, const Value&), const Make& make) {
  try {
    if (std::error_code error; std::filesystem::is_regular_file(file, error)) return read(file);
  } catch (const InputError&) {
    warn("making " + file.string() + " again: it is damaged");
  }
  Value value = make();
  if (!file.empty()) keep_in_cache(file, [&] { write(file, value); });
  return value;
}

}  // namespace toile
