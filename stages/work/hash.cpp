#include "stages/work/hash.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <fstream>
#include <set>

namespace toile {

std::string hash_of(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

std::string hash_of_path(const Path& path) {
  std::string parts;
  if (std::filesystem::is_directory(path)) {
    std::set<Path> files;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(path)) {
      if (entry.is_regular_file()) files.insert(entry.path());
    }
    for (const Path& file : files) parts += file.lexically_relative(path).string() + hash_of_path(file);
    return hash_of(parts);
  }
  std::ifstream stream(path, std::ios::binary);
  if (!stream) throw InputError(path, "", "cannot be read", "check the path and its permissions");
  std::string block(1 << 18, '\0');
  while (stream.read(block.data(), std::ssize(block)).gcount() > 0) {
    parts += hash_of({block.data(), static_cast<std::size_t>(stream.gcount())});
  }
  return hash_of(parts);
}

}  // namespace toile
