// From the keys of each kind of file to toile's own measures.
#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>

#include "core/io/decimal.hpp"
#include "core/io/files.hpp"
#include "core/progress.hpp"
#include "dressing/body/measurement_sheet.hpp"

namespace toile {
namespace {

constexpr std::size_t kLargestText = 1 << 20;

void collect_yaml(const YAML::Node& node, int depth, MeasurementSheet& sheet) {
  if (!node.IsMap()) return;
  for (const char* wrapper : {"body", "measies", "measurements", "settings", "set", "data"}) {
    if (depth < 3 && node[wrapper] && node[wrapper].IsMap()) return collect_yaml(node[wrapper], depth + 1, sheet);
  }
  for (const auto& entry : node) {
    const std::string key(trimmed(entry.first.Scalar())), line = fmt::format("line {}", entry.first.Mark().line + 1);
    // In braces a comma ends the entry, and the decimals after it would be dropped as a key without a value.
    if (entry.second.IsNull() && parse_number(key))
      sheet.fail(line, "a number between braces has a decimal comma", "write it with a point");
    const std::string value = entry.second.IsScalar() ? std::string(trimmed(entry.second.Scalar())) : "a list or table";
    if (!entry.second.IsNull() && !value.empty()) sheet.add(key, value, fmt::format("{}, {}", line, key));
  }
}

/// JSON is YAML too.
MeasurementSheet read_yaml_sheet(std::string text, const Path& file) {
  MeasurementSheet sheet(file);
  // JSON may be indented with tabs, which YAML forbids.
  std::ranges::replace(text, '\t', ' ');
  // Numbers pasted from a mail or a page bring no-break spaces with them.
  for (auto at = text.find("\u00A0"); at != std::string::npos; at = text.find("\u00A0", at)) text.replace(at, 2, "  ");
  try {
    collect_yaml(YAML::Load(text), 0, sheet);
  } catch (const YAML::Exception& error) {
    sheet.fail(fmt::format("line {}", error.mark.line + 1), error.msg,
               "mend the syntax there, or export the file again");
  }
  return sheet;
}

MeasurementSheet read_any_sheet(const Path& file) {
  const std::string bytes = read_bytes(file, kLargestText), extension = extension_of(file);
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0"))
    throw InputError(file, "", "this is a workbook, not CSV", "save the sheet as CSV");
  const std::string text = decode_text(bytes, file);
  if (trimmed(text).starts_with('<')) return read_seamly_sheet(text, file);
  if (extension == ".csv" || extension == ".tsv" || extension == ".txt") {
    MeasurementSheet table = read_measurement_table(text, file);
    if (extension != ".txt" || !table.keys().empty()) return table;
  }
  return read_yaml_sheet(text, file);
}

/// Fills in measures from a sheet, and refuses those that no body has.
struct SheetConverter {
  const MeasurementSheet& sheet;
  double unit;
  const char* unit_name;
  Measurements all;
  std::vector<std::pair<std::string, std::string>> odd;  ///< place and cause

  void set(Measure measure, const std::string& key, double value) {
    const MeasureFacts& facts = kMeasures[static_cast<int>(measure)];
    const double centimetres = 100 * value * unit;
    if (centimetres >= facts.low_cm && centimetres <= facts.high_cm) {
      all[measure] = value * unit;
    } else {
      odd.emplace_back(sheet.place(key), fmt::format("this makes {} {:.4g}, outside {} to {}", facts.key, centimetres,
                                                     facts.low_cm, facts.high_cm));
    }
  }
  /// One odd value among sound ones is a slip. More of them mean that the unit is wrong.
  Measurements result() const {
    if (odd.empty()) return all;
    const auto& [where, cause] = odd.front();
    if (odd.size() > 1 || std::ranges::count_if(all.values, [](double value) { return value > 0; }) < 2) {
      sheet.fail(where, cause,
                 sheet.unit_remedy.empty()
                     ? fmt::format("check the number; lengths in this kind of file are in {}", unit_name)
                     : sheet.unit_remedy);
    }
    warn(fmt::format("{}: {}: {}, so it is estimated from the others", sheet.file.string(), where, cause));
    return all;
  }
  void copy(Measure measure, const std::string& key, double factor = 1) {
    if (sheet.number(key) > 0) set(measure, key, sheet.number(key) * factor);
  }
};

Measurements from_own_keys(const MeasurementSheet& sheet) {
  SheetConverter converter{sheet, 0.01, "centimetres"};
  std::vector<std::string> known{"figure"};
  for (const MeasureFacts& facts : kMeasures) {
    known.emplace_back(facts.key);
    if (sheet.has(known.back())) converter.set(facts.measure, known.back(), sheet.number(known.back()));
  }
  for (const std::string& key : sheet.keys()) {
    if (std::ranges::find(known, key) != known.end()) continue;
    sheet.fail(sheet.place(key), "unknown key", fmt::format("did you mean `{}`?", nearest_word(key, known)));
  }
  return converter.result();
}

// The factors turn another tool's definition into ours; docs/bodies.md says where they come from.
Measurements from_garmentcode(const MeasurementSheet& sheet) {
  using enum Measure;
  SheetConverter converter{sheet, 0.01, "centimetres"};
  for (const auto& [measure, key] : {std::pair{height, "height"},
                                     {bust, "bust"},
                                     {underbust, "underbust"},
                                     {waist, "waist"},
                                     {hips, "hips"},
                                     {wrist, "wrist"},
                                     {thigh, "leg_circ"}}) {
    converter.copy(measure, key);
  }
  converter.copy(arm_length, "arm_length");
  converter.copy(shoulder_width, "shoulder_w", 1.1);
  converter.copy(nape_to_waist, "waist_line", 1.1);
  if (converter.all[height] == 0 || !sheet.has("head_l") || !sheet.has("waist_line")) return converter.result();
  const double waist_level = sheet.number("height") - sheet.number("head_l") - sheet.number("waist_line");
  converter.set(waist_height, "waist_line", waist_level);
  if (sheet.has("hips_line") && sheet.has("crotch_hip_diff")) {
    converter.set(crotch_height, "hips_line",
                  waist_level - sheet.number("hips_line") - sheet.number("crotch_hip_diff"));
  }
  return converter.result();
}

Measurements from_freesewing(const MeasurementSheet& sheet) {
  using enum Measure;
  SheetConverter converter{sheet, 0.001, "millimetres"};
  // FreeSewing's own `hips` lies on the hip bones; its `seat` is the tailor's hip line.
  for (const auto& [measure, key] : {std::pair{bust, "chest"},
                                     {underbust, "underbust"},
                                     {waist, "waist"},
                                     {hips, "seat"},
                                     {shoulder_width, "shoulderToShoulder"},
                                     {waist_height, "waistToFloor"},
                                     {crotch_height, "inseam"},
                                     {arm_length, "shoulderToWrist"},
                                     {upper_arm, "biceps"},
                                     {wrist, "wrist"},
                                     {thigh, "upperLeg"},
                                     {height, "height"}}) {
    converter.copy(measure, key);
  }
  converter.copy(neck_base, "neck", 1.1);
  converter.copy(nape_to_waist, "hpsToWaistBack", 0.97);
  return converter.result();
}

}  // namespace

Measurements read_measurements(const Path& file) {
  const MeasurementSheet sheet = read_any_sheet(file);
  const auto has_any = [&](std::initializer_list<const char*> keys) {
    return std::ranges::any_of(keys, [&](const char* key) { return sheet.has(key); });
  };
  const bool own = std::ranges::any_of(sheet.keys(), [](const std::string& key) { return key.ends_with("_cm"); });
  const bool freesewing = has_any({"chest", "seat", "biceps", "hpsToWaistBack", "waistToFloor", "shoulderToShoulder"});
  Measurements found = own ? from_own_keys(sheet) : freesewing ? from_freesewing(sheet) : from_garmentcode(sheet);
  if (std::ranges::all_of(found.values, [](double value) { return value == 0; })) {
    sheet.fail("", "the file holds no measurement that toile knows",
               "give GarmentCode's YAML, FreeSewing's JSON, SeamlyMe's .smis, or keys or headings such as height_cm "
               "and bust_cm");
  }
  if (sheet.has("figure")) {
    const std::string figure = lower_case(sheet.text("figure"));
    if (figure != "female" && figure != "male") {
      sheet.fail(sheet.place("figure"), fmt::format("there is no figure \"{}\"", figure), "write female or male");
    }
    found.figure = figure == "male" ? Figure::male : Figure::female;
  }
  return found;
}

}  // namespace toile
