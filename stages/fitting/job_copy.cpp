#include "stages/fitting/job_copy.hpp"

#include <algorithm>

#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "dressing/body/measurement_sheet.hpp"
#include "stages/job/document.hpp"

namespace toile::fitting {
namespace {

/// Stands before an absolute path, until the job is written. No path has this byte.
constexpr char kPathMark = '\0';

template <class Visit>
void for_each_text(toml::node& node, const std::string& key, const Visit& visit) {
  if (auto* text = node.as_string()) visit(key, text->get());
  if (toml::array* array = node.as_array()) {
    for (toml::node& each : *array) for_each_text(each, key, visit);
  } else if (toml::table* table = node.as_table()) {
    for (auto&& [name, each] : *table) for_each_text(each, std::string(name.str()), visit);
  }
}

std::string marked_path(const Path& file) { return kPathMark + std::filesystem::absolute(file).string(); }

std::string key_text(std::string_view key) {
  const auto is_bare = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_' || letter == '-'; };
  return !key.empty() && std::ranges::all_of(key, is_bare) ? std::string(key)
                                                           : as_toml(toml::value<std::string>(std::string(key)));
}

std::string section_text(const std::string& heading, const toml::table& table) {
  std::string text = heading + "\n";
  for (const auto& [key, value] : table) text += key_text(key.str()) + " = " + as_toml(value) + "\n";
  return text + "\n";
}

}  // namespace

JobCopy::JobCopy(const RunOptions& options) : root_(parse_toml(read_text(options.job), options.job)) {
  for (const std::string& assignment : options.overrides) apply_override(root_, assignment);
  const Job job(options.job, options.overrides);
  std::vector<Path> files;
  for (const Stage stage : kStages)
    files.insert(files.end(), job.reads(stage).files.begin(), job.reads(stage).files.end());
  for_each_text(root_, "", [&](const std::string& key, std::string& text) {
    const Path file = Path(options.job).parent_path() / text;
    std::error_code error;
    // A fabric or a yarn is a file only where there is one, and otherwise a preset.
    const bool may_be_file = key == "fabric" || key == "yarn" || key == "drafted_for";
    if (std::ranges::count(files, file) > 0 || (may_be_file && std::filesystem::is_regular_file(file, error)))
      text = marked_path(file);
  });
}

JobCopy JobCopy::for_fitting(const std::vector<int>& garments) const {
  JobCopy copy = *this;
  toml::table body = root_.contains("body") ? *root_["body"].as_table() : toml::table{};
  for (const char* key :
       {"pose", "motion", "motion_clip", "motion_start_s", "motion_fps", "in_place", "loop", "lead_in_s"})
    body.erase(key);
  toml::array worn;
  for (const int index : garments) {
    toml::table garment = copy.garment(index);
    for (const char* key : {"edge_mm", "final_edge_mm", "drafted_for", "alter"}) garment.erase(key);
    worn.push_back(std::move(garment));
  }
  copy.root_ = toml::table{{"body", body}, {"garment", worn}, {"sim", toml::table{{"quality", "draft"}}}};
  return copy;
}

toml::table& JobCopy::garment(std::size_t index) {
  toml::node& garments = *root_.get("garment");
  return *(garments.is_array() ? garments.as_array()->at(index) : garments).as_table();
}

void JobCopy::set_body(const Path& file) {
  set_body(toml::table{{has_measurements_extension(file) ? "measurements" : "mesh", marked_path(file)}});
}

void JobCopy::set_file(toml::table& table, const std::string& key, const Path& file) {
  table.insert_or_assign(key, marked_path(file));
}

void JobCopy::set_pattern(std::size_t index, const Path& pattern, const Path& seams) {
  toml::table& table = garment(index);
  for (const char* key : {"size", "seams", "unit", "encoding", "allowance_mm", "pages", "tile_columns", "overlap_mm",
                          "gap_mm", "pen", "drafted_for", "alter"})
    table.erase(key);
  set_file(table, "pattern", pattern);
  if (!seams.empty()) set_file(table, "seams", seams);
}

void JobCopy::write(const Path& file) const {
  toml::table root = root_;
  const Path folder = std::filesystem::absolute(file).parent_path();
  std::filesystem::create_directories(folder);
  for_each_text(root, "", [&](const std::string&, std::string& text) {
    if (!text.starts_with(kPathMark)) return;
    // Only the folder is resolved, since a link's own name finds the files beside it.
    const Path named = text.substr(1);
    text = (std::filesystem::proximate(named.parent_path(), folder) / named.filename()).lexically_normal().string();
  });
  std::string loose, sections;
  for (const auto& [key, value] : root) {
    const std::string name = key_text(key.str());
    if (value.is_table()) {
      sections += section_text("[" + name + "]", *value.as_table());
    } else if (value.is_array_of_tables()) {
      for (const toml::node& each : *value.as_array()) sections += section_text("[[" + name + "]]", *each.as_table());
    } else {
      loose += name + " = " + as_toml(value) + "\n";
    }
  }
  write_bytes(file, loose + sections);
}

}  // namespace toile::fitting
