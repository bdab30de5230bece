#include "stages/job/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "stages/job/document.hpp"
#include "stages/job/presets.hpp"

namespace toile {
namespace {

struct Session {
  std::map<Path, toml::table> documents;
  std::map<const toml::table*, std::set<std::string>> asked;
  Reads reads;
  std::exception_ptr first_missing_key;
};

std::string place_of(const toml::node* node, const std::string& key) {
  const bool from_file = node != nullptr && node->source().path != nullptr;
  return from_file ? fmt::format("line {}, key {}", node->source().begin.line, key) : "key " + key;
}

void reject_unasked(const Session& session, const Path& file, const toml::table& table, const std::string& prefix) {
  const auto asked = session.asked.find(&table);
  if (asked == session.asked.end()) return;
  for (const auto& [key, node] : table) {
    const std::string name(key.str());
    if (!asked->second.contains(name)) {
      const std::vector<std::string> known(asked->second.begin(), asked->second.end());
      throw InputError(
          file, place_of(&node, prefix + name), "unknown key",
          fmt::format("did you mean \"{}\"? The keys here are {}", nearest_word(name, known), joined(known)));
    }
    if (node.is_table()) reject_unasked(session, file, *node.as_table(), prefix + name + ".");
    for (std::size_t i = 0; node.is_array_of_tables() && i < node.as_array()->size(); ++i) {
      reject_unasked(session, file, *node.as_array()->get(i)->as_table(), fmt::format("{}{}.{}.", prefix, name, i));
    }
  }
}

}  // namespace

struct Table::Position {
  std::shared_ptr<Session> session;
  Path file;
  std::string prefix;
  const toml::table* table;  ///< null where the file has no such table

  const toml::node* find(std::string_view key) const {
    if (table == nullptr) return nullptr;
    session->asked[table].emplace(key);
    return table->get(key);
  }

  const toml::node* read(std::string_view key) const {
    const toml::node* node = find(key);
    if (node != nullptr) session->reads.values += fmt::format("{}{}={}\n", prefix, key, as_toml(*node));
    return node;
  }

  std::shared_ptr<const Position> inside(const std::string& key, const toml::table* child) const {
    return std::make_shared<Position>(Position{session, file, prefix + key + ".", child});
  }
};

Table Table::load(const Path& file, const std::vector<std::string>& overrides) {
  const auto session = std::make_shared<Session>();
  toml::table& root = session->documents[file] = parse_toml(file.empty() ? "" : read_text(file), file);
  for (const std::string& assignment : overrides) apply_override(root, assignment);
  return Table(std::make_shared<Position>(Position{session, file, "", &root}));
}

bool Table::has(std::string_view key) const {
  const bool present = at_->find(key) != nullptr;
  if (present) at_->session->reads.values += fmt::format("{}{}\n", at_->prefix, key);
  return present;
}

bool Table::is_text(std::string_view key) const { return has(key) && at_->find(key)->is_string(); }
bool Table::is_list(std::string_view key) const { return has(key) && at_->find(key)->is_array(); }

std::optional<bool> Table::flag(std::string_view key) const {
  const toml::node* node = at_->read(key);
  if (node == nullptr) return {};
  if (!node->is_boolean()) fail(key, "this is not true or false", "write true or false, without quotes");
  return node->value<bool>();
}

namespace {

double checked_number(const Table& table, std::string_view key, const toml::node& node, Range range) {
  const std::optional<double> value = node.is_number() ? node.value<double>() : std::nullopt;
  if (!value || !std::isfinite(*value))
    table.fail(key, "this is not a finite number", "write a number, without quotes or unit");
  if (*value < range.low || *value > range.high) {
    table.fail(key, fmt::format("{} is out of range", *value),
               fmt::format("give a value from {} to {}", range.low, range.high));
  }
  return *value;
}

}  // namespace

std::optional<double> Table::number(std::string_view key, Range range) const {
  const toml::node* node = at_->read(key);
  if (node == nullptr) return {};
  return checked_number(*this, key, *node, range);
}

std::optional<int> Table::integer(std::string_view key, Range range) const {
  const auto value = number(key, {std::max(range.low, -2147483647.0), std::min(range.high, 2147483647.0)});
  if (!value) return {};
  if (*value != std::floor(*value)) fail(key, fmt::format("{} is not a whole number", *value), "round it");
  return static_cast<int>(*value);
}

std::optional<std::string> Table::text(std::string_view key) const {
  const toml::node* node = at_->read(key);
  if (node == nullptr) return {};
  if (!node->is_string()) fail(key, "this is not text", "put it in quotes");
  return node->value<std::string>();
}

std::optional<std::string> Table::choice(std::string_view key, const std::vector<std::string>& choices) const {
  const auto value = text(key);
  if (!value) return {};
  const auto found = std::ranges::find(choices, as_preset_name(*value), as_preset_name);
  if (found == choices.end()) {
    fail(key, fmt::format("\"{}\" is not one of {}", *value, joined(choices)),
         fmt::format("did you mean \"{}\"?", nearest_word(*value, choices)));
  }
  return *found;
}

std::optional<std::vector<std::string>> Table::texts(std::string_view key) const {
  const toml::node* node = at_->read(key);
  if (node == nullptr) return {};
  if (!node->is_array()) fail(key, "this is not a list", R"(write it as ["a", "b"])");
  std::vector<std::string> values;
  for (const toml::node& item : *node->as_array()) {
    if (!item.is_string()) fail(key, "an item of this list is not text", "put each item in quotes");
    values.push_back(item.as_string()->get());
  }
  return values;
}

std::optional<std::vector<double>> Table::numbers(std::string_view key, int count, Range range) const {
  const toml::node* node = at_->read(key);
  if (node == nullptr) return {};
  if (!node->is_array() || (count > 0 && std::ssize(*node->as_array()) != count)) {
    fail(key, count > 0 ? fmt::format("this is not a list of {} numbers", count) : "this is not a list of numbers",
         "write the numbers in square brackets, with commas between them and a point as the decimal mark");
  }
  std::vector<double> values;
  for (const toml::node& item : *node->as_array()) values.push_back(checked_number(*this, key, item, range));
  return values;
}

std::optional<Vec3d> Table::vector(std::string_view key, Range range) const {
  const auto values = numbers(key, 3, range);
  if (!values) return {};
  return Vec3d{(*values)[0], (*values)[1], (*values)[2]};
}

std::optional<Path> Table::path(std::string_view key) const {
  std::string& values = at_->session->reads.values;
  const std::size_t read_so_far = values.size();
  const auto name = text(key);
  if (!name) return {};
  // The file's name may reach the results, as a garment's name. Its folder does not.
  values.resize(read_so_far);
  values += fmt::format("{}{}={}\n", at_->prefix, key, Path(*name).filename().string());
  Path named = at_->file.parent_path() / *name;
  std::error_code error;
  if (name->empty() || !std::filesystem::exists(named, error)) {
    fail(key, fmt::format("there is no file \"{}\"", named.string()),
         "check the name; paths are relative to this file");
  }
  depends_on(named);
  return named;
}

void Table::depends_on(const Path& file) const { at_->session->reads.files.push_back(file); }

Table Table::table(std::string_view key) const {
  const toml::node* node = at_->find(key);
  if (node != nullptr && !node->is_table())
    fail(key, "this is not a table", fmt::format("write it once, as [{}{}]", at_->prefix, key));
  return Table(at_->inside(std::string(key), node == nullptr ? nullptr : node->as_table()));
}

std::vector<Table> Table::tables(std::string_view key) const {
  const toml::node* node = at_->find(key);
  std::vector<Table> items;
  if (node == nullptr || (node->is_array() && node->as_array()->empty())) return items;
  if (!node->is_array_of_tables())
    fail(key, "this is not a list of tables", fmt::format("write it as [[{}]], in double brackets", key));
  for (const toml::node& item : *node->as_array()) {
    items.push_back(Table(at_->inside(fmt::format("{}.{}", key, items.size()), item.as_table())));
  }
  at_->session->reads.values += fmt::format("{}{}#{}\n", at_->prefix, key, items.size());
  return items;
}

std::vector<std::string> Table::keys() const {
  std::vector<std::string> names;
  if (at_->table == nullptr) return names;
  for (const auto& entry : *at_->table) names.emplace_back(entry.first.str());
  return names;
}

Table Table::fabric(std::string_view key, const std::string& fallback) const {
  return named_file(key, fallback, fabric_presets());
}

Table Table::yarn(std::string_view key) const { return named_file(key, "wool-aran", yarn_presets()); }

Table Table::named_file(std::string_view key, const std::string& fallback,
                        const std::map<std::string, std::string_view>& presets) const {
  // The name is left out of the fingerprint: a fabric that differs only in colour must not be simulated again.
  Session& session = *at_->session;
  const std::size_t read_so_far = session.reads.values.size();
  const std::string name = text(key).value_or(fallback);
  session.reads.values.resize(read_so_far);

  std::error_code error;
  const bool is_file = std::filesystem::is_regular_file(at_->file.parent_path() / name, error);
  const auto preset = presets.find(is_file ? name : as_preset_name(name));
  const bool is_preset = preset != presets.end();
  const Path source = is_preset ? Path("preset " + preset->first) : at_->file.parent_path() / name;
  if (!is_preset && !is_file) {
    std::vector<std::string> names;
    names.reserve(presets.size());
    for (const auto& entry : presets) names.push_back(entry.first);
    fail(key, fmt::format("\"{}\" is neither a preset nor a file", name),
         fmt::format("did you mean \"{}\"? The presets are {}", nearest_word(name, names), joined(names)));
  }
  if (!session.documents.contains(source)) {
    session.documents[source] = parse_toml(is_preset ? std::string(preset->second) : read_text(source), source);
  }
  return Table(std::make_shared<Position>(Position{at_->session, source, "", &session.documents[source]}));
}

std::string as_preset_name(std::string_view name) {
  std::string plain = lower_case(trimmed(name));
  std::ranges::replace(plain, ' ', '-');
  std::ranges::replace(plain, '_', '-');
  return plain;
}

const Path& Table::file() const { return at_->file; }

void Table::fail(std::string_view key, const std::string& cause, const std::string& remedy) const {
  const toml::node* node = at_->find(key);
  throw InputError(at_->file, place_of(node != nullptr ? node : at_->table, at_->prefix + std::string(key)), cause,
                   remedy);
}

void Table::fail_later(std::string_view key, const std::string& cause, const std::string& remedy) const {
  try {
    if (!at_->session->first_missing_key) fail(key, cause, remedy);
  } catch (const InputError&) {
    at_->session->first_missing_key = std::current_exception();
  }
}

Reads Table::take_reads() const { return std::exchange(at_->session->reads, {}); }

void Table::reject_unknown_keys() const {
  for (const auto& [source, root] : at_->session->documents) reject_unasked(*at_->session, source, root, "");
  if (at_->session->first_missing_key) std::rethrow_exception(at_->session->first_missing_key);
}

}  // namespace toile
