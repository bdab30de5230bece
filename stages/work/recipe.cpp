#include "stages/work/recipe.hpp"

#include "stages/work/hash.hpp"
#include "stages/work/work_folder.hpp"

namespace toile {

RecipeHasher::RecipeHasher() {
  for (const Stage stage : kStages) executables_[static_cast<int>(stage)] = sibling_executable(name_of(stage));
}

std::string RecipeHasher::recipe(const Job& job, Stage stage, const std::string& device) {
  return hash_of(job.reads(stage).values + input_files(job, stage) + content_of(executables_[static_cast<int>(stage)]) +
                 (stage == Stage::sim ? device : ""));
}

std::string RecipeHasher::input_files(const Job& job, Stage stage) {
  std::string hashes;
  for (const Path& file : job.reads(stage).files) hashes += content_of(file);
  return hashes;
}

std::string RecipeHasher::content_of(const Path& file) {
  const std::scoped_lock lock(mutex_);
  std::string& hash = hash_of_file_[file.string()];
  if (hash.empty()) hash = hash_of_path(file);
  return hash;
}

}  // namespace toile
