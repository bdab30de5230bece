// Checked reading of the pattern formats that are JSON.
#pragma once

#include <fmt/core.h>

#include "core/error.hpp"
#include "core/geometry/vec.hpp"
#include "core/io/json.hpp"

namespace toile {

/// A value that knows where in the file it is.
struct JsonNode {
  const nlohmann::json& value;
  const Path& file;
  std::string place;
  const char* model = "a GarmentCode specification";  ///< what shows the keys that it should have

  [[noreturn]] void fail(const std::string& cause, const std::string& remedy) const {
    throw InputError(file, place, cause, remedy);
  }
  bool has(const std::string& key) const { return value.is_object() && value.contains(key) && !value[key].is_null(); }
  JsonNode at(const std::string& key) const {
    if (!has(key)) fail(fmt::format("there is no \"{}\"", key), fmt::format("add it, as {} has it", model));
    return {value[key], file, place.empty() ? key : place + "." + key, model};
  }
  JsonNode item(std::size_t i) const { return {value[i], file, fmt::format("{}[{}]", place, i), model}; }
  /// The list's length.
  std::size_t list(std::size_t least, std::size_t most) const {
    if (!value.is_array() || value.size() < least || value.size() > most) {
      fail(least == most ? fmt::format("this is not a list of {}", least)
                         : fmt::format("this is not a list of {} to {} entries", least, most),
           "write it as one, in square brackets");
    }
    return value.size();
  }
  double number() const {
    if (value.is_boolean()) return value.get<bool>();
    if (!value.is_number() || !(std::abs(value.get<double>()) < 1e12)) {
      fail("this is not a finite number", "write a number, without quotes");
    }
    return value.get<double>();
  }
  int index(std::size_t count, const std::string& what) const {
    const double i = number();
    if (i < 0 || i >= count || i != std::floor(i)) {
      fail(fmt::format("there is no {} {}", what, i), fmt::format("give a number from 0 to {}", count - 1));
    }
    return static_cast<int>(i);
  }
  std::string text() const {
    if (!value.is_string()) fail("this is not text", "write it in double quotes");
    return value.get<std::string>();
  }
  std::string label() const { return has("label") ? at("label").text() : ""; }
  Vec2d pair() const {
    list(2, 2);
    return {item(0).number(), item(1).number()};
  }
  Vec3d triple() const {
    list(3, 3);
    return {item(0).number(), item(1).number(), item(2).number()};
  }
};

/// Throws InputError for bad syntax, deep nesting and a name that is given twice.
nlohmann::json parse_pattern_json(std::string_view text, const Path& file);

}  // namespace toile
