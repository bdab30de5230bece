#include "texturing/maps/map_files.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "core/io/files.hpp"
#include "texturing/archive.hpp"
#include "texturing/colour/profile.hpp"
#include "texturing/maps/u3m_document.hpp"

namespace toile {
namespace {

using nlohmann::json;
using TexelTransform = std::function<Vec3f(Vec3f)>;

/// Without alpha: holes have a map of their own.
Image changed(const Image& image, const TexelTransform& change) {
  Image result(image.width, image.height, 3);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) result.set_rgb(x, y, change(image.rgb(x, y)));
  }
  return result;
}

Vec3f grey(float value) { return {value, value, value}; }
float average(Vec3f value) { return (value.x + value.y + value.z) / 3; }

float blended(const std::string& mode, float image, float factor) {
  if (mode == "add") return image + factor;
  if (mode == "subtract") return image - factor;
  if (mode == "divide") return image / greater(factor, 1e-6F);
  if (mode == "max") return greater(image, factor);
  if (mode == "min") return lesser(image, factor);
  if (mode == "overlay") return image < 0.5F ? 2 * image * factor : 1 - 2 * (1 - image) * (1 - factor);
  return image * factor;
}

class U3mReader {
 public:
  explicit U3mReader(const Path& file) : file_(file) {
    if (extension_of(file) != ".u3ma") {
      root_ = parse_u3m(read_bytes(file, std::uintmax_t{64} << 20), file);
    } else {
      archive_.emplace(file);
      const auto name = std::ranges::find(archive_->names(), ".u3m", [](const auto& n) { return extension_of(n); });
      if (name == archive_->names().end()) fail("", "the zip holds no .u3m file");
      root_ = parse_u3m(archive_->read(*name), file);
      folder_ = Path(*name).parent_path();
    }
    const std::string schema = text("/schema");
    if (schema != "1.0" && schema != "1.1") fail("/schema", "the schema is not \"1.0\" or \"1.1\"");
    is_first_schema_ = schema == "1.0";
  }

  U3mMaterial material() const {
    if (!has("/material/front")) {
      if (!has("/material/back")) fail("/material/front", "the material has no appearance");
      return {side("/material/back")};
    }
    U3mMaterial result{side("/material/front")};
    if (has("/material/back")) result.back = side("/material/back");
    return result;
  }

 private:
  [[noreturn]] void fail(const std::string& place, const std::string& cause) const {
    throw InputError(file_, place, cause, "export the material again, with its textures");
  }
  const json& at(const std::string& place) const {
    static const json absent;
    const json::json_pointer pointer(place);
    return root_.contains(pointer) ? root_.at(pointer) : absent;
  }
  bool has(const std::string& place) const { return !at(place).is_null(); }
  std::string text(const std::string& place) const { return at(place).is_string() ? at(place).get<std::string>() : ""; }
  float number(const std::string& place, float fallback) const {
    if (!has(place)) return fallback;
    if (!at(place).is_number() || std::abs(at(place).get<double>()) > 1e6) fail(place, "this is not a number in range");
    return at(place).get<float>();
  }
  /// Linear; the file and `fallback` are sRGB.
  Vec3f colour(const std::string& place, float fallback) const {
    return srgb_to_linear(
        Vec3f{number(place + "/r", fallback), number(place + "/g", fallback), number(place + "/b", fallback)});
  }

  TaggedImage pixels(const std::string& place) const {
    std::string name = text(place);
    if (name.empty()) fail(place, "the image has no path");
    std::ranges::replace(name, '\\', '/');
    if (!archive_) return read_tagged_image(file_.parent_path() / name);
    ArchivedImage stored = read_archived_image(*archive_, (folder_ / name).lexically_normal().generic_string());
    Image image(stored.width, stored.height, stored.channels);
    if (stored.bytes.empty()) image.values = std::move(stored.values);
    std::ranges::transform(stored.bytes, image.values.begin(), [](unsigned char byte) { return byte / 255.0F; });
    return {std::move(image), stored.profile, stored.floating};
  }

  ImageTexture picture(const std::string& input, Vec3f constant, const TexelTransform& change,
                       bool is_colour = false) const {
    const std::string place = input + "/texture/image";
    if (!has(place)) return ImageTexture(constant);
    const float unit = is_first_schema_ ? 1e-2F : 1e-3F;
    const std::string mode = text(place + "/repeat/mode");
    const auto edge = [&](const char* own) {
      return mode == own || mode == "mirror_xy" ? ImageTexture::Edge::mirror : ImageTexture::Edge::repeat;
    };
    const ImageTexture::Placing placing{
        Vec2f{number(place + "/width", 0), number(place + "/height", 0)} * unit,
        rotated(Vec2f{1, 0}, static_cast<float>(radians(number(place + "/repeat/rotation", 0)))), edge("mirror_x"),
        edge("mirror_y")};
    if (lesser(placing.size_m.x, placing.size_m.y) < 1e-5F) fail(place, "the image has no width or no height");
    TaggedImage stored = pixels(place + "/path");
    return {changed(is_colour ? linear_colours(std::move(stored), file_) : std::move(stored.image), change), placing};
  }

  ImageTexture scalar(const std::string& input, float fallback) const {
    const float factor = number(input + "/texture/factor", 1), offset = number(input + "/texture/offset", 0);
    return picture(input, grey(number(input + "/constant", fallback)),
                   [&](Vec3f value) { return grey(offset + factor * average(value)); });
  }

  ClothMaps side(const std::string& place) const {
    const std::string base = place + "/basecolor", normal = place + "/normal";
    // Exporters of the first schema write "add" beside a factor of white, which taken at its word would blank the
    // image.
    const std::string mode = is_first_schema_ ? "multiply" : text(base + "/texture/mode");
    const Vec3f factor = colour(base + "/texture/factor", 1);
    const auto to_colour = [&](Vec3f value) {
      for (int c = 0; c < 3; ++c) value[c] = blended(mode, value[c], factor[c]);
      return value;
    };
    const float scale = number(normal + "/texture/scale", 1);
    const auto to_normal = [&](Vec3f value) {
      return (normalized((value * 2 - grey(1)) * Vec3f{scale, scale, 1}) + grey(1)) / 2;
    };
    return {picture(base, colour(base + "/constant", 0.735F), to_colour, true),
            picture(normal, {0.5F, 0.5F, 1}, to_normal),
            scalar(place + "/roughness", 0.7F),
            scalar(place + "/metalness", 0),
            0.08F * scalar(place + "/specular_value", 0.5F).mean().rgb.x,
            scalar(place + "/sheen_value", 0.3F).mean().rgb.x,
            scalar(place + "/alpha", 1)};
  }

  Path file_, folder_;
  std::optional<Archive> archive_;
  json root_;
  bool is_first_schema_ = false;
};

}  // namespace

ClothMaps read_map_files(const MapFiles& files) {
  const Image colour = read_colour_image(files.colour);
  const ImageTexture::Placing placing{{files.width_m, files.width_m * colour.height / colour.width}};
  const auto same = [](Vec3f value) { return value; };
  ClothMaps maps{{changed(colour, same), placing}};
  if (!files.normal.empty()) maps.normal = {changed(read_image(files.normal), same), placing};
  if (!files.roughness.empty()) {
    maps.roughness = {changed(read_image(files.roughness), [](Vec3f value) { return grey(average(value)); }), placing};
  }
  return maps;
}

U3mMaterial read_u3m(const Path& file) { return U3mReader(file).material(); }

}  // namespace toile
