#include "core/sewing_plan.hpp"

#include "core/io/files.hpp"
#include "core/io/json.hpp"

namespace toile {

constexpr int kPlanVersion = 2;

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Vec3d, x, y, z)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Cord, ends, rest_length, stiffness)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Crease, ends, angle)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(StitchedSeam, name, stitches, round)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Hold, vertex, point, normal, purpose)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Girth, place, centre, normal, length, give)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Padding, vertex, height)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(SewingPlan, seams, elastics, buttons, creases, holds, girths)

void write_sewing_plan(const Path& file, const SewingPlan& plan) {
  nlohmann::json json = plan;
  json.update({{"rolls", plan.rolls}, {"padding", plan.padding}, {"arms", plan.arms}, {"sleeves", plan.sleeves}});
  json["version"] = kPlanVersion;
  write_bytes(file, json_text(json) + "\n");
}

SewingPlan read_sewing_plan(const Path& file) {
  try {
    const nlohmann::json json = json_from(read_bytes(file));
    if (json.at("version") > kPlanVersion)
      throw InputError(file, "version", "a later toile wrote this", "run `toile dress` again");
    SewingPlan plan = json;
    // Version 1 has none of these.
    plan.rolls = json.value("rolls", plan.rolls);
    plan.padding = json.value("padding", plan.padding);
    plan.arms = json.value("arms", plan.arms);
    plan.sleeves = json.value("sleeves", plan.sleeves);
    return plan;
  } catch (const nlohmann::json::exception& error) {
    throw InputError(file, "", error.what(), "run `toile dress` again");
  }
}

}  // namespace toile
