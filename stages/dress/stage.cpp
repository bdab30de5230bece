#include "stages/dress/stage.hpp"

#include <nlohmann/json.hpp>

#include "core/io/obj.hpp"
#include "core/io/sketch.hpp"
#include "core/io/text.hpp"
#include "dressing/body/store.hpp"
#include "dressing/placement/dressing.hpp"
#include "stages/dress/ready_made.hpp"
#include "stages/dress/settings.hpp"
#include "stages/dress/trial.hpp"

namespace toile {
namespace {

CutGarment cut_garment(DressSettings::GarmentSource source, const Path& evidence,
                       const std::function<const Body&()>& body) {
  source.options.unsure_folder = evidence;
  source.options.trial = [&](const Pattern& pattern) { return passes_trial(body(), pattern); };
  return CutGarment{read_pattern(source.pattern, source.options), source.edge_length, source.choices};
}

}  // namespace

void run_dress_stage(const StageContext& stage) {
  const DressSettings settings = read_dress_settings(stage.job.table());
  std::vector<std::variant<CutGarment, Garment>> garments;
  // A fault in a pattern is reported without waiting for the body.
  std::optional<Body> made;
  const auto wearer = [&]() -> const Body& {
    return made ? *made : made.emplace(settings.body ? make_body(*settings.body) : Body());
  };
  std::map<std::size_t, GarmentFile> meshes;
  for (const DressSettings::GarmentSource& source : settings.garments) {
    if (source.pattern.empty()) {
      const GarmentFile& file = meshes[garments.size()] = read_with_body(source.mesh, settings.body, wearer());
      garments.emplace_back(file.garment);
    } else {
      garments.emplace_back(cut_garment(source, stage.work.evidence(Stage::dress), wearer));
    }
  }
  const Body& body = wearer();
  Dressed dressed = dress(body, garments);
  for (const auto& [index, file] : meshes) {
    if (file.plies.empty()) continue;
    dressed.plan.makeup.resize(garments.size());
    dressed.plan.makeup[index].plies = file.plies;
  }
  const Mesh& inside = dressed.thin_body.points.empty() ? body.mesh : dressed.thin_body;
  for (const std::string& remark : dressed.remarks) warn(remark);
  if (!dressed.faults.empty()) {
    const Path evidence = stage.work.evidence(Stage::dress) / "arrangement.png";
    write_sketch(evidence, dressed.garments, inside, dressed.fault_marks);
    throw InputError("", "", joined(dressed.faults, "\n"),
                     "mend the garment at the places marked in " + evidence.string());
  }
  write_sketch(stage.out / "arrangement.png", dressed.garments, inside);
  write_sewing_plan(stage.out / "sewing.json", dressed.plan);
  if (!dressed.plan.makeup.empty()) write_makeup(stage.out / "makeup.json", dressed.plan.makeup);
  if (!garments.empty()) write_garments(stage.out / "cloth.obj", dressed.garments);
  if (settings.body) write_body(stage.out, body);
  if (!dressed.thin_body.points.empty()) write_obj(stage.out / "thin_body.obj", dressed.thin_body);
  for (const Garment& garment : dressed.garments) {
    stage.report["garments"].push_back(
        {{"name", garment.name}, {"panels", garment.panel_names.size()}, {"vertices", garment.mesh.points.size()}});
  }
  for (std::size_t i = 0, cut = 0; i < garments.size(); ++i) {
    if (!meshes.contains(i)) stage.report["garments"][i]["panel_turns_rad"] = dressed.panel_turns[cut++];
  }
  for (const auto& [index, file] : meshes)
    report_mending(file, dressed.garments[index], body, stage.report["garments"][index]);
  if (dressed.crossings_undone > 0) stage.report["crossings_undone"] = dressed.crossings_undone;
}

}  // namespace toile
