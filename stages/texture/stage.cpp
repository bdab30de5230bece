#include "stages/texture/stage.hpp"

#include <algorithm>

#include "core/io/obj.hpp"
#include "core/makeup.hpp"
#include "stages/texture/covering.hpp"
#include "stages/texture/materials.hpp"

namespace toile {
namespace {

/// A grey satin, where the job gives none.
ClothSettings usual_lining() {
  constexpr Vec3f kCharcoal{0.09F, 0.09F, 0.1F};
  return {Weave{.construction = Construction::satin,
                .per_cm = {60, 40},
                .warp_colour = kCharcoal,
                .weft_colour = kCharcoal,
                .sheen = 0.4F,
                .fuzz = 0}};
}

/// Cuts each pocket, welt or placket so that its stripes carry on those of the cloth under its anchor.
void match_plies(const Garment& garment, const Makeup& makeup, Covering& covering) {
  if (!covering.flat.empty() || !makeup.fits(garment.panel_names.size())) return;
  for (const Ply& ply : makeup.plies) {
    const auto own = std::ranges::find(covering.panels, ply.name, &PanelLayout::name);
    if (own == covering.panels.end() || ply.inside) continue;
    const Vec2d on_ply{cross(ply.anchor, ply.warp), dot(ply.anchor, ply.warp)};
    own->print_origin = covering.panels[ply.panel].print_origin + covering.on_cloth(on_ply - ply.anchor).as<float>();
  }
}

/// A covering for each look of a piece's own, with only the panels that it is for. A piece's name counts before its
/// pair's.
std::vector<Covering> cover_pieces(const Garment& garment, const Makeup& makeup,
                                   std::map<std::string, ClothSettings> looks, MaterialShelf& shelf) {
  if (std::ranges::any_of(makeup.backings, &Backing::lined)) looks.try_emplace(std::string(kLining), usual_lining());
  const auto piece_of = [&](const std::string& panel) {
    const auto ply = std::ranges::find(makeup.plies, panel, &Ply::name);
    return ply != makeup.plies.end() && ply->part_of_panel ? garment.panel_names.at(ply->panel) : panel;
  };
  std::vector<Covering> coverings;
  for (const auto& [name, cloth] : looks) {
    Covering covering = cover(garment, cloth, shelf.add(cloth));
    covering.flat.clear();
    std::erase_if(covering.panels,
                  [&, &key = name](const PanelLayout& panel) { return !names_piece(key, piece_of(panel.name)); });
    if (name == kLining) covering.panels.push_back({name});
    coverings.insert(coverings.begin(), std::move(covering));
  }
  return coverings;
}

/// Yarn is laid only where it would look as the cloth does: not under a print, and not turned.
std::vector<int> knits_of_panels(const Garment& garment, const ClothSettings& usual,
                                 const std::map<std::string, ClothSettings>& pieces, std::vector<KnitFace>& faces) {
  std::map<const ClothSettings*, int> known;
  std::vector<int> of_panel;
  for (const std::string& panel : garment.panel_names) {
    const ClothSettings* cloth = &usual;
    for (const auto& [key, own] : pieces) cloth = names_piece(key, panel) ? &own : cloth;
    const auto* knitted = std::get_if<KnittedCloth>(&cloth->material);
    const bool is_plain =
        !cloth->print && cloth->artwork.empty() && cloth->warp_stripes.empty() && cloth->weft_stripes.empty();
    const bool is_laid = knitted != nullptr && is_plain && cloth->rotation_deg == 0;
    if (is_laid && known.try_emplace(cloth, static_cast<int>(faces.size())).second) faces.push_back(face_of(*knitted));
    of_panel.push_back(is_laid ? known[cloth] : -1);
  }
  return of_panel;
}

}  // namespace

void check_texture_stage(const Table& job) {
  TextureSettings settings = read_texture_settings(job);
  for (const auto& prop : settings.props) {
    if (prop) settings.garments.push_back(*prop);
  }
  for (const auto& pieces : settings.pieces) {
    for (const auto& [name, cloth] : pieces) settings.garments.push_back(cloth);
  }
  for (const ClothSettings& cloth : settings.garments) {
    check_material(cloth);
    check_pictures(cloth);
  }
}

void run_texture_stage(const StageContext& stage) {
  const TextureSettings settings = read_texture_settings(stage.job.table());
  const Path draped = stage.work.results(Stage::sim) / "cloth.obj";
  const std::vector<Garment> garments = settings.garments.empty() ? std::vector<Garment>{} : read_garments(draped);
  if (garments.size() != settings.garments.size()) {
    throw InputError(draped, "", "holds another number of garments than the job",
                     "run `toile sim` again, or `toile run`");
  }
  const std::vector<Makeup> makeup = read_makeup(draped.parent_path() / "makeup.json");
  MaterialShelf shelf(stage.out, stage.report);
  TextureLayout layout;
  KnitFaces knits;
  for (std::size_t i = 0; i < garments.size(); ++i) {
    Covering covering = cover(garments[i], settings.garments[i], shelf.add(settings.garments[i]));
    if (i < makeup.size() && settings.garments[i].match) match_plies(garments[i], makeup[i], covering);
    covering.others = cover_pieces(garments[i], i < makeup.size() ? makeup[i] : Makeup{}, settings.pieces[i], shelf);
    layout.garments.emplace_back(std::move(covering));
    knits.of_panel.push_back(knits_of_panels(garments[i], settings.garments[i], settings.pieces[i], knits.faces));
  }
  for (const auto& prop : settings.props) {
    layout.props.push_back(prop ? std::optional(cover(prop_as_garment(*prop), *prop, shelf.add(*prop))) : std::nullopt);
  }
  layout.materials = shelf.files();
  write_layout(stage.out, layout);
  if (!knits.faces.empty()) write_knit_faces(stage.out / "knits.bin", knits);
}

}  // namespace toile
