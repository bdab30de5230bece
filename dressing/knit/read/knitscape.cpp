// KnitScape's JSON: bitmaps of knit, purl, slip and tuck that are tiled over a chart, bottom row first, and a yarn for
// each row.
#include <numeric>

#include "core/io/web_colour.hpp"
#include "dressing/knit/read/read.hpp"
#include "dressing/knit/stitches.hpp"
#include "dressing/pattern/read/json_node.hpp"

namespace toile::knit {
namespace {

constexpr int kLargestBitmap = 1000;

struct Bitmap {
  Bitmap(const JsonNode& node, std::size_t values, const std::string& what)
      : width(node.at("width").index(kLargestBitmap + 1, "width")),
        height(node.at("height").index(kLargestBitmap + 1, "height")) {
    if (width * height == 0) node.fail("it is empty", "give it a width and a height");
    const JsonNode list = node.at("pixels");
    pixels.resize(list.list(width * height, width * height));
    for (std::size_t i = 0; i < pixels.size(); ++i) pixels[i] = list.item(i).index(values, what);
  }

  int at(int x, int y) const { return pixels[wrapped(y, height) * width + wrapped(x, width)]; }

  int width, height;
  std::vector<int> pixels;
};

struct Tiling {
  Bitmap bitmap;
  Vec2d corner, size;

  bool covers(int x, int y) const {
    return x >= corner.x && y >= corner.y && x < corner.x + size.x && y < corner.y + size.y;
  }
};

}  // namespace

Knitting parse_knitscape(std::string_view text, const Path& file) {
  const nlohmann::json json = parse_pattern_json(text, file);
  const JsonNode root{json, file, "", "a KnitScape file"};
  const std::array stitches{stitch_named("k"), stitch_named("p"), stitch_named("sl"), stitch_named("tuck")};
  const JsonNode palette = root.at("yarnPalette"), repeats = root.at("repeats");
  std::vector<std::optional<Vec3f>> colours(palette.list(1, kMostColours));
  for (std::size_t i = 0; i < colours.size(); ++i) {
    colours[i] = parse_web_colour(palette.item(i).text());
    if (!colours[i]) palette.item(i).fail("this is not a colour", "write it as rgba(8,37,106,1) or #08256a");
  }
  const Bitmap yarns(root.at("yarnSequence"), colours.size(), "yarn");
  Vec2<int> size{root.at("width").index(kLargestBitmap + 1, "width"),
                 root.at("height").index(kLargestBitmap + 1, "height")};
  std::vector<Tiling> tilings;
  for (std::size_t i = 0; i < repeats.list(1, 64); ++i) {
    const JsonNode repeat = repeats.item(i);
    const auto within = [&](const char* key) {
      constexpr Vec2d kFar{1e6, 1e6};
      return clamped(repeat.at(key).pair(), -kFar, kFar);
    };
    tilings.push_back({Bitmap(repeat.at("bitmap"), stitches.size(), "stitch"), within("pos"), within("area")});
  }
  const Tiling& top = tilings.back();
  const int whole_height = std::lcm(top.bitmap.height, yarns.height);
  const bool repeats_all_over =
      top.covers(0, 0) && top.covers(size.x - 1, size.y - 1) && whole_height <= kLargestBitmap;
  if (repeats_all_over) size = {top.bitmap.width, whole_height};

  std::vector<Row> rows;
  for (int y = 0; y < size.y; ++y) {
    Row& row = rows.emplace_back(Row{.number = y + 1});
    for (int x = 0; x < size.x; ++x) {
      int kind = 0;
      for (const Tiling& tiling : tilings) {
        if (repeats_all_over || tiling.covers(x, y))
          kind = tiling.bitmap.at(x - static_cast<int>(tiling.corner.x), y - static_cast<int>(tiling.corner.y));
      }
      row.stitches.emplace_back(stitches[kind].value()).yarn = yarns.at(0, y);
    }
  }
  Knitting knitting = knitting_of(rows, file);
  knitting.repeats = repeats_all_over;
  knitting.colours = colours;
  return knitting;
}

}  // namespace toile::knit
