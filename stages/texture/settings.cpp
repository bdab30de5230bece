#include "stages/texture/settings.hpp"

#include <algorithm>

#include "core/io/web_colour.hpp"
#include "stages/sim/fabric_settings.hpp"
#include "texturing/colour/lab.hpp"
#include "texturing/maps/u3m_document.hpp"

namespace toile {
namespace {

constexpr Range kMillimetres{0.01, 1e5}, kDegrees{-360, 360}, kShare{0, 1};

/// KEY is sRGB in hexadecimal; KEY_lab is CIELAB.
std::optional<Vec3f> read_colour(const Table& table, const std::string& key) {
  const auto text = table.text(key);
  if (const auto lab = table.vector(key + "_lab", {-200, 200})) {
    if (text) table.fail(key, "the colour is given twice", "keep either " + key + " or " + key + "_lab");
    if (lab->x < 0 || lab->x > 100)
      table.fail(key + "_lab", "L is out of range", "write [L, a, b], with L from 0 to 100");
    return lesser(greater(lab_to_linear(lab->as<float>()), Vec3f{}), Vec3f{1, 1, 1});
  }
  if (!text) return {};
  const std::optional<Vec3f> colour = parse_web_colour(*text);
  if (!colour) {
    table.fail(key, "\"" + *text + "\" is not a colour",
               R"(write sRGB as "#1f3a5f", or give )" + key + "_lab = [L, a, b]");
  }
  return colour;
}

void read_into(const Table& table, std::string_view key, Range range, float& value) {
  value = static_cast<float>(table.number(key, range).value_or(value));
}

void read_into(const Table& table, std::string_view key, Range range, Vec2f& value) {
  if (const auto pair = table.numbers(key, 2, range)) value = Vec2d{(*pair)[0], (*pair)[1]}.as<float>();
}

void read_weave(const Table& table, Weave& weave, Unevenness& unevenness) {
  const std::vector<std::string> names(kConstructionNames.begin(), kConstructionNames.end());
  if (const auto name = table.choice("weave", names)) {
    weave.construction = static_cast<Construction>(std::ranges::find(names, *name) - names.begin());
  }
  read_into(table, "threads_per_cm", {0.5, 200}, weave.per_cm);
  if (greater(weave.per_cm.x, weave.per_cm.y) > 4 * lesser(weave.per_cm.x, weave.per_cm.y)) {
    table.fail("threads_per_cm", "one count is over four times the other",
               "give the warp's and the weft's, both per centimetre");
  }
  Vec2f twill = weave.twill.as<float>();
  read_into(table, "twill", {1, 6}, twill);
  weave.twill = twill.as<int>();
  if (weave.twill.as<float>() != twill)
    table.fail("twill", "these are not whole numbers", "write [over, under], such as [3, 1]");
  weave.warp_colour = read_colour(table, "warp_colour").value_or(weave.warp_colour);
  weave.weft_colour = read_colour(table, "weft_colour").value_or(weave.warp_colour);
  read_into(table, "twist_deg", {-45, 45}, weave.twist_deg);
  read_into(table, "sheen", {0, 0.9}, weave.sheen);
  read_into(table, "sheen_width", {0.15, 2}, weave.sheen_width);
  read_into(table, "fuzz", {0, 0.5}, weave.fuzz);
  unevenness = {{0.05F, 0.05F}, {0.01F / weave.per_cm.x, 0.01F / weave.per_cm.y}, 0.02F};
  read_into(table, "slubs", kShare, unevenness.slubs);
  read_into(table, "mottle", kShare, unevenness.mottle);
}

/// A table's settings for a kind of material are refused without that material, because they would do nothing.
void require_with(const Table& table, bool present, const std::string& key, std::initializer_list<const char*> others) {
  for (const char* other : others) {
    if (table.has(other) && !present)
      table.fail(other, "this has no effect without " + key, "add " + key + ", or remove this key");
  }
}

void read_material(const Table& table, ClothSettings& cloth) {
  const auto btf = table.path("btf"), u3m = table.path("u3m"), colour_map = table.path("colour_map");
  if (btf.has_value() + u3m.has_value() + colour_map.has_value() > 1) {
    table.fail(btf ? "btf" : "u3m", "more than one appearance is given", "keep one of btf, u3m and colour_map");
  }
  require_with(table, btf.has_value(), "btf",
               {"back_btf", "btf_width_mm", "btf_gamma", "btf_cosine", "btf_colours", "btf_components", "btf_repeat"});
  require_with(table, colour_map.has_value(), "colour_map", {"normal_map", "roughness_map", "map_width_mm"});
  if (btf) {
    MeasuredCloth measured{*btf,
                           table.path("back_btf").value_or(""),
                           {table.number("btf_gamma", {0.2, 5}), table.number("btf_width_mm", {0.1, 1e4})}};
    if (const auto cosine = table.choice("btf_cosine", {"included", "absent"}))
      measured.options.cosine_included = cosine == "included";
    if (const auto colours = table.choice("btf_colours", {"rgb", "xyz"})) measured.options.xyz = colours == "xyz";
    measured.components =
        table.integer("btf_components", {kComponentsPerBlock, kMostComponents}).value_or(kDefaultComponents);
    measured.tiled = table.choice("btf_repeat", {"synthesize", "tile"}) == "tile";
    cloth.material = measured;
  } else if (u3m) {
    for (const Path& image : images_of_u3m(*u3m)) table.depends_on(image);
    cloth.material = U3mFile{*u3m};
  } else if (colour_map) {
    cloth.material =
        MapFiles{*colour_map, table.path("normal_map").value_or(""), table.path("roughness_map").value_or(""),
                 static_cast<float>(1e-3 * table.number("map_width_mm", kMillimetres).value_or(100))};
  } else {
    return;
  }
  // The colours and slubs were those of the appearance that this one replaces.
  cloth = {cloth.material, {}, cloth.translucency};
}

void read_stripes(const Table& table, std::string_view key, std::vector<Stripe>& stripes) {
  if (table.has(key)) stripes.clear();
  for (const Table& stripe : table.tables(key)) {
    const auto colour = read_colour(stripe, "colour");
    const auto width = stripe.number("width_mm", kMillimetres);
    if (!colour || !width) {
      stripe.fail_later(colour ? "width_mm" : "colour", "this is missing",
                        R"(write each stripe as {colour = "#1f3a5f", width_mm = 12})");
    }
    stripes.push_back({colour.value_or(Vec3f{}), static_cast<float>(1e-3 * width.value_or(0))});
  }
}

/// The keys that a fabric's [appearance] and a garment or prop share. The second call overrules the first.
void read_look(const Table& table, ClothSettings& cloth) {
  read_material(table, cloth);
  cloth.translucency = table.number("translucency", kShare).value_or(cloth.translucency);
  if (const auto colour = read_colour(table, "colour")) {
    cloth.colour = colour;
    if (auto* knit = std::get_if<KnittedCloth>(&cloth.material)) {
      knit->look.colours.resize(greater<std::size_t>(knit->look.colours.size(), 1));
      knit->look.colours[0] = *colour;
      cloth.colour.reset();
    }
    cloth.warp_stripes = cloth.weft_stripes = {};
  }
  read_stripes(table, "warp_stripes", cloth.warp_stripes);
  read_stripes(table, "weft_stripes", cloth.weft_stripes);
  const auto print = table.path("print");
  require_with(table, print.has_value(), "print", {"print_width_mm", "print_rotation_deg"});
  if (print) {
    cloth.print = {*print, 1e-3 * table.number("print_width_mm", kMillimetres).value_or(100),
                   table.number("print_rotation_deg", kDegrees).value_or(0)};
  }
}

ArtworkSettings read_artwork(const Table& table) {
  const auto image = table.path("image");
  if (!image) table.fail_later("image", "this is missing", R"(name the artwork, as in image = "logo.png")");
  Vec2f offset_mm;
  read_into(table, "offset_mm", {-1e5, 1e5}, offset_mm);
  return {table,
          {image.value_or(""), 1e-3 * table.number("width_mm", kMillimetres).value_or(100),
           table.number("rotation_deg", kDegrees).value_or(0)},
          table.text("panel").value_or(""),
          offset_mm.as<double>() * 1e-3};
}

ClothSettings cloth_of_fabric(const Table& table) {
  const Table fabric = table.fabric("fabric"), appearance = fabric.table("appearance");
  ClothSettings cloth;
  if (fabric.has("knit")) {
    cloth.material = KnittedCloth{read_knit_source(fabric.table("knit")), read_knit_look(fabric.table("knit"))};
  } else {
    read_weave(appearance, std::get<Weave>(cloth.material), cloth.unevenness);
  }
  read_look(appearance, cloth);
  return cloth;
}

ClothSettings read_cloth(const Table& table) {
  ClothSettings cloth = cloth_of_fabric(table);
  read_look(table, cloth);
  cloth.rotation_deg = table.number("weave_rotation_deg", kDegrees).value_or(0);
  cloth.match = table.flag("match").value_or(true);
  for (const Table& artwork : table.tables("artwork")) cloth.artwork.push_back(read_artwork(artwork));
  cloth.flatten = table.flag("flatten");
  cloth.flattening.area_weight = table.number("area_weight", {0, 10}).value_or(cloth.flattening.area_weight);
  cloth.flattening.grain = table.vector("grain_direction").value_or(cloth.flattening.grain);
  if (norm(cloth.flattening.grain) == 0)
    table.fail("grain_direction", "this has no length", "write [0, 1, 0] for upwards");
  return cloth;
}

/// A piece starts from its own fabric if it names one, and otherwise from the garment's cloth.
std::map<std::string, ClothSettings> read_pieces(const Table& garment, const ClothSettings& usual) {
  std::map<std::string, ClothSettings> pieces;
  const Table panels = garment.table("panels");
  for (const std::string& name : panels.keys()) {
    const Table panel = panels.table(name);
    ClothSettings cloth = panel.has("fabric") ? cloth_of_fabric(panel) : usual;
    read_look(panel, cloth);
    cloth.rotation_deg = panel.number("weave_rotation_deg", kDegrees).value_or(usual.rotation_deg);
    cloth.artwork = usual.artwork;
    const std::array keys{
        "fabric",       "btf",   "u3m",          "colour_map",        "colour", "colour_lab", "warp_stripes",
        "weft_stripes", "print", "translucency", "weave_rotation_deg"};
    if (std::ranges::any_of(keys, [&](const char* key) { return panel.has(key); })) pieces[name] = std::move(cloth);
  }
  return pieces;
}

}  // namespace

bool TextureSettings::has_work() const {
  return !garments.empty() || std::ranges::any_of(props, [](const auto& prop) { return prop.has_value(); });
}

TextureSettings read_texture_settings(const Table& job) {
  TextureSettings settings;
  for (const Table& garment : job.tables("garment"))
    settings.pieces.push_back(read_pieces(garment, settings.garments.emplace_back(read_cloth(garment))));
  for (const Table& prop : job.tables("prop")) {
    settings.props.emplace_back();
    if (!prop.has("fabric") && !prop.has("btf") && !prop.has("u3m") && !prop.has("colour_map")) continue;
    read_fabric(prop.fabric("fabric"));  // a prop does not drape, but its fabric's other keys are not unknown ones
    ClothSettings cloth = read_cloth(prop);
    cloth.mesh = prop.path("mesh").value_or("");

    settings.props.back() = std::move(cloth);
  }
  return settings;
}

}  // namespace toile
