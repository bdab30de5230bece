#include "stages/work/user_cache.hpp"

#include <algorithm>

#include "stages/work/hash.hpp"

namespace toile {
namespace {

constexpr std::uintmax_t kCacheBytes = std::uintmax_t{1} << 30;
constexpr std::array kCachedKinds{".tbtf", ".tknit", ".tdrape", ".tmodel"};

void drop_oldest(const Path& cache) {
  std::vector<std::pair<std::filesystem::file_time_type, Path>> files;
  for (const auto& entry : std::filesystem::directory_iterator(cache)) {
    if (std::ranges::count(kCachedKinds, entry.path().extension()) > 0)
      files.emplace_back(entry.last_write_time(), entry.path());
  }
  std::ranges::sort(files, std::greater());
  std::uintmax_t kept = 0;
  for (const auto& [time, file] : files) {
    kept += std::filesystem::file_size(file);
    if (kept > kCacheBytes) std::filesystem::remove(file);
  }
}

}  // namespace

Path cache_file(const std::string& key, const std::string& extension) {
  const char *cache = std::getenv("XDG_CACHE_HOME"), *home = std::getenv("HOME");
  const Path root = cache != nullptr && *cache == '/' ? Path(cache)
                    : home != nullptr && *home == '/' ? Path(home) / ".cache"
                                                      : Path();
  return root.empty() ? root : root / "toile" / (hash_of(key) + extension);
}

void keep_in_cache(const Path& file, const std::function<void()>& write) try {
  write();
  drop_oldest(file.parent_path());
} catch (const std::exception& error) {
  warn(std::string("this work is not cached: ") + error.what());
}

}  // namespace toile
