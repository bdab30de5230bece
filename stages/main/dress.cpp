#include <nlohmann/json.hpp>

#include "core/obj.hpp"
#include "core/sketch.hpp"
#include "core/text.hpp"
#include "dressing/body/store.hpp"
#include "dressing/placement/dressing.hpp"
#include "dressing/placement/ready_made.hpp"
#include "stages/settings/dress.hpp"
#include "stages/work/stage.hpp"

using namespace toile;

namespace {

std::variant<CutGarment, Garment> load(DressSettings::GarmentSource source, const Path& evidence) {
  if (source.pattern.empty()) return read_ready_made(source.mesh);
  source.options.unsure_folder = evidence;
  return CutGarment{read_pattern(source.pattern, source.options), source.edge_length, source.choices};
}

void run(const StageContext& stage) {
  const DressSettings settings = read_dress_settings(stage.job.table());
  std::vector<std::variant<CutGarment, Garment>> garments;
  std::ranges::transform(settings.garments, std::back_inserter(garments),
                         [&](const auto& source) { return load(source, stage.work.evidence(Stage::dress)); });
  const Body body = settings.body ? make_body(*settings.body) : Body();
  const Dressed dressed = dress(body, garments);
  const Mesh& inside = dressed.thin_body.points.empty() ? body.mesh : dressed.thin_body;
  if (!dressed.faults.empty()) {
    const Path evidence = stage.work.evidence(Stage::dress) / "arrangement.png";
    write_sketch(evidence, dressed.garments, inside, dressed.fault_marks);
    throw InputError("", "", joined(dressed.faults, "\n"),
                     "mend the garment at the places marked in " + evidence.string());
  }
  write_sketch(stage.out / "arrangement.png", dressed.garments, inside);
  write_sewing_plan(stage.out / "sewing.json", dressed.plan);
  if (!garments.empty()) write_garments(stage.out / "cloth.obj", dressed.garments);
  if (settings.body) write_body(stage.out, body);
  if (!dressed.thin_body.points.empty()) write_obj(stage.out / "thin_body.obj", dressed.thin_body);
  for (const Garment& garment : dressed.garments) {
    stage.report["garments"].push_back(
        {{"name", garment.name}, {"panels", garment.panel_names.size()}, {"vertices", garment.mesh.points.size()}});
  }
}

}  // namespace

int main(int argc, char** argv) { return stage_main(Stage::dress, argc, argv, nullptr, run); }
