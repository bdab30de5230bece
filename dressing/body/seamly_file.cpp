// SeamlyMe's .smis and Valentina's .vit, and the base size of their .smms and .vst.
#include <fmt/core.h>

#include <algorithm>
#include <pugixml.hpp>

#include "core/io/decimal.hpp"
#include "core/progress.hpp"
#include "dressing/body/measurement_sheet.hpp"

namespace toile {
namespace {

struct SeamlyName {
  std::string_view name;
  Measure measure;
  double factor = 1;
};

/// Of two for one measure, the first is the nearer to ours.
constexpr std::array<SeamlyName, 18> kSeamlyNames{{{"height", Measure::height},
                                                   {"bust_circ", Measure::bust},
                                                   {"lowbust_circ", Measure::underbust},
                                                   {"waist_circ", Measure::waist},
                                                   {"hip_circ", Measure::hips},
                                                   {"neck_circ", Measure::neck_base},
                                                   {"neck_mid_circ", Measure::neck_base, 1.1},
                                                   {"shoulder_tip_to_shoulder_tip_b", Measure::shoulder_width},
                                                   {"neck_back_to_waist_b", Measure::nape_to_waist},
                                                   {"height_waist_side", Measure::waist_height},
                                                   {"leg_waist_side_to_floor", Measure::waist_height, 0.99},
                                                   {"leg_crotch_to_floor", Measure::crotch_height},
                                                   {"arm_shoulder_tip_to_wrist", Measure::arm_length},
                                                   {"arm_shoulder_tip_to_wrist_bent", Measure::arm_length, 0.96},
                                                   {"arm_upper_circ", Measure::upper_arm},
                                                   {"arm_wrist_circ", Measure::wrist},
                                                   {"leg_thigh_upper_circ", Measure::thigh},
                                                   {"hip_with_abdomen_circ", Measure::hips}}};

/// A value may be arithmetic on numbers and other measurements.
class SeamlyValues {
 public:
  SeamlyValues(const pugi::xml_node& list, const std::string& text, const MeasurementSheet& sheet)
      : text_(text), sheet_(sheet) {
    for (const pugi::xml_node& entry : list.children("m")) entries_.emplace(entry.attribute("name").value(), entry);
  }

  std::string place(std::string_view name) const {
    const auto offset = std::clamp<std::ptrdiff_t>(entries_.at(name).offset_debug(), 0, std::ssize(text_));
    return fmt::format("line {}, {}", std::count(text_.begin(), text_.begin() + offset, '\n') + 1, name);
  }

  /// 0 where it is absent or was not taken.
  double of(std::string_view name, int depth = 0) {
    if (!entries_.contains(name)) return 0;
    if (known_.contains(name)) return known_.at(name);
    const pugi::xml_node& entry = entries_.at(name);
    Formula formula{name, trimmed(entry.attribute(entry.attribute("base").empty() ? "value" : "base").value())};
    const double value = formula.rest.empty() ? 0 : sum(formula, depth);
    if (!formula.rest.empty()) fail(formula, "is not plain arithmetic");
    return known_[name] = value;
  }

 private:
  static constexpr int kDeepest = 64;

  struct Formula {
    std::string_view name, rest;

    bool take(char sign) {
      if (!rest.starts_with(sign)) return false;
      rest = trimmed(rest.substr(1));
      return true;
    }
  };

  [[noreturn]] void fail(const Formula& formula, const std::string& cause) const {
    sheet_.fail(place(formula.name), "its formula " + cause, "write it as a number");
  }

  double sum(Formula& formula, int depth) {
    for (double value = product(formula, depth);;) {
      const double sign = formula.take('+') ? 1 : formula.take('-') ? -1 : 0;
      if (sign == 0) return value;
      value += sign * product(formula, depth);
    }
  }

  double product(Formula& formula, int depth) {
    for (double value = factor(formula, depth);;) {
      const bool divides = formula.take('/');
      if (!divides && !formula.take('*')) return value;
      const double by = factor(formula, depth);
      if (divides && by == 0) fail(formula, "divides by zero");
      value = divides ? value / by : value * by;
    }
  }

  double factor(Formula& formula, int depth) {
    if (depth > kDeepest) fail(formula, fmt::format("refers to itself, or is nested over {} deep", kDeepest));
    if (formula.take('-')) return -factor(formula, depth + 1);
    if (formula.take('(')) {
      const double value = sum(formula, depth + 1);
      if (!formula.take(')')) fail(formula, "lacks a closing bracket");
      return value;
    }
    const std::string_view word = formula.rest.substr(0, formula.rest.find_first_of("+-*/() \t\n"));
    formula.rest = trimmed(formula.rest.substr(word.size()));
    if (const auto number = parse_decimal(word)) return *number;
    if (!entries_.contains(word))
      fail(formula, fmt::format("has \"{:.40}\", which is no number and no measurement of the file", word));
    return of(word, depth + 1);
  }

  const std::string& text_;
  const MeasurementSheet& sheet_;
  std::map<std::string_view, pugi::xml_node> entries_;
  std::map<std::string_view, double> known_;
};

}  // namespace

std::optional<std::pair<Measure, double>> seamly_measure(std::string_view name) {
  const auto found = std::ranges::find(kSeamlyNames, name, &SeamlyName::name);
  return found == kSeamlyNames.end() ? std::nullopt : std::optional(std::pair(found->measure, found->factor));
}

MeasurementSheet read_seamly_sheet(const std::string& text, const Path& file) {
  MeasurementSheet sheet(file);
  pugi::xml_document document;
  const pugi::xml_parse_result parsed =
      document.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed)
    sheet.fail(fmt::format("byte {}", parsed.offset), fmt::format("the XML is broken: {}", parsed.description()),
               "save it again from SeamlyMe");
  const pugi::xml_node root = document.document_element(), list = root.child("body-measurements");
  if (list.empty()) sheet.fail("", "this XML has no <body-measurements>", "give SeamlyMe's .smis or Valentina's .vit");
  const std::map<std::string, double> centimetres{{"cm", 1}, {"mm", 0.1}, {"inch", 2.54}};
  const std::string unit = lower_case(trimmed(root.child_value("unit")));
  if (!centimetres.contains(unit))
    sheet.fail("<unit>", fmt::format("there is no unit \"{:.20}\"", unit), "write cm, mm or inch");
  sheet.unit_remedy = "check the number; the file's unit is " + unit;

  SeamlyValues values(list, text, sheet);
  for (const auto& [name, measure, factor] : kSeamlyNames) {
    const std::string key(kMeasures[static_cast<int>(measure)].key);
    if (sheet.has(key) || values.of(name) == 0) continue;
    sheet.add(key, fmt::format("{}", values.of(name) * factor * centimetres.at(unit)), values.place(name));
  }
  const std::string gender = lower_case(trimmed(root.child("personal").child_value("gender")));
  if (gender == "female" || gender == "male") sheet.add("figure", gender, "<gender>");
  if (!list.child("m").attribute("base").empty()) note(file.string() + " is a table of sizes; its base size is taken");
  return sheet;
}

}  // namespace toile
