#include "core/obj.hpp"
#include "stages/texture/covering.hpp"
#include "stages/texture/materials.hpp"
#include "stages/work/stage.hpp"

using namespace toile;

namespace {

void check(const Table& job) {
  TextureSettings settings = read_texture_settings(job);
  for (const auto& prop : settings.props) {
    if (prop) settings.garments.push_back(*prop);
  }
  for (const ClothSettings& cloth : settings.garments) {
    check_material(cloth);
    check_pictures(cloth);
  }
}

void run(const StageContext& context) {
  const TextureSettings settings = read_texture_settings(context.job.table());
  const Path draped = context.work.results(Stage::sim) / "cloth.obj";
  const std::vector<Garment> garments = settings.garments.empty() ? std::vector<Garment>{} : read_garments(draped);
  if (garments.size() != settings.garments.size()) {
    throw InputError(draped, "", "holds another number of garments than the job",
                     "run `toile sim` again, or `toile run`");
  }
  MaterialShelf shelf(context.out, context.report);
  Layout layout;
  for (std::size_t i = 0; i < garments.size(); ++i) {
    layout.garments.emplace_back(cover(garments[i], settings.garments[i], shelf.add(settings.garments[i])));
  }
  for (const auto& prop : settings.props) {
    layout.props.push_back(prop ? std::optional(cover(prop_as_garment(*prop), *prop, shelf.add(*prop))) : std::nullopt);
  }
  layout.materials = shelf.files();
  write_layout(context.out, layout);
}

}  // namespace

int main(int argc, char** argv) { return stage_main(Stage::texture, argc, argv, check, run); }
