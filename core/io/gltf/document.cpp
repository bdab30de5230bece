#include "core/io/gltf/document.hpp"

#include <fmt/core.h>
#include <meshoptimizer.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>

#include "core/io/files.hpp"
#include "core/io/json.hpp"
#include "core/io/text.hpp"

namespace toile::gltf {
namespace {

constexpr double kFreeNumbers = 16e6, kNumbersPerByte = 8, kMostNumbers = 250e6;
constexpr int kDeepestJson = 64;
constexpr std::size_t kMostJsonValues = 4'000'000;

template <class T>
double stored_at(const char* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

struct ComponentType {
  std::size_t bytes;
  double (*read)(const char*);
  double one;  ///< what stands for 1 where it is normalized
};

const std::map<std::size_t, ComponentType>& component_types() {
  static const std::map<std::size_t, ComponentType> types{
      {5120, {1, stored_at<std::int8_t>, 127}},          {5121, {1, stored_at<std::uint8_t>, 255}},
      {5122, {2, stored_at<std::int16_t>, 32767}},       {5123, {2, stored_at<std::uint16_t>, 65535}},
      {5125, {4, stored_at<std::uint32_t>, 4294967295}}, {5126, {4, stored_at<float>, 1}}};
  return types;
}

std::string from_base64(std::string_view text) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  unsigned bits = 0, count = 0;
  for (const char letter : text) {
    const std::size_t digit = kDigits.find(letter);
    if (digit == std::string_view::npos) continue;
    bits = bits << 6 | digit;
    if ((count += 6) >= 8) bytes += static_cast<char>(bits >> (count -= 8));
  }
  return bytes;
}

std::string without_percent_escapes(std::string_view uri) {
  std::string name;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    unsigned code = 0;
    const char* digits = uri.data() + i + 1;
    const bool escape =
        uri[i] == '%' && i + 2 < uri.size() && std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2;
    name += escape ? static_cast<char>(code) : uri[i];
    if (escape) i += 2;
  }
  return name;
}

}  // namespace

Document::Document(std::string_view bytes, Path file)
    : file_(std::move(file)), allowed_(kFreeNumbers + kNumbersPerByte * static_cast<double>(bytes.size())) {
  const std::string_view text = bytes.starts_with("glTF") ? split_container(bytes) : bytes;
  if (version_1_) return;
  std::size_t values = 0;
  const auto within_limits = [&](int depth, json::parse_event_t /*event*/, json& /*parsed*/) {
    if (depth > kDeepestJson || ++values > kMostJsonValues)
      fail(fmt::format("its JSON is nested over {} deep, or has over {} values", kDeepestJson, kMostJsonValues));
    return true;
  };
  try {
    root_ = json_from(decode_text(text, file_), within_limits);
    const json& version = root_.at("asset").at("version");
    version_1_ = version == 1 || (version.is_string() && version.get<std::string>().starts_with('1'));
  } catch (const json::exception& error) {
    fail(fmt::format("it is cut off, or is not glTF: {:.200}", error.what()));
  }
}

std::string_view Document::split_container(std::string_view bytes) {
  constexpr std::size_t kHeader = 12, kChunkHeader = 8;
  const auto word = [&](std::size_t at) { return static_cast<std::size_t>(stored_at<std::uint32_t>(&bytes[at])); };
  const auto require_length = [&](std::size_t length) {
    if (length <= bytes.size()) return;
    place = fmt::format("byte {}", bytes.size());
    fail("the file ends before all that its header lists");
  };
  require_length(kHeader + kChunkHeader);
  version_1_ = word(4) == 1;
  require_length(word(8));
  const std::size_t second = kHeader + kChunkHeader + word(kHeader);
  require_length(second);
  if (second + kChunkHeader <= bytes.size()) binary_chunk_ = bytes.substr(second + kChunkHeader, word(second));
  const std::string_view text = bytes.substr(kHeader + kChunkHeader, word(kHeader));
  return text.substr(0, text.find('\0'));
}

void Document::fail(const std::string& cause, const std::string& remedy) const {
  throw InputError(file_, place, cause, remedy.empty() ? "check that the file is whole, or export it again" : remedy);
}

void Document::spend(double numbers) {
  const double most = std::min(allowed_, kMostNumbers);
  if ((spent_ += numbers) > most) {
    fail(fmt::format("it unpacks into more than {:.0f} million numbers", most / 1e6),
         "export a coarser mesh, or one that is not compressed");
  }
}

const json& Document::list(const json& parent, const char* key) const {
  static const json none = json::array();
  const auto found = parent.find(key);
  if (found == parent.end()) return none;
  if (!found->is_array()) fail(fmt::format("`{}` is not a list", key));
  return *found;
}

std::size_t Document::whole(const json& value) const {
  const double number = value.get<double>();
  if (number < 0 || number > 4e9 || number != std::floor(number))
    fail(fmt::format("{:g} is no index, count or length", number));
  return static_cast<std::size_t>(number);
}

std::size_t Document::whole_or(const json& parent, const char* key, std::size_t fallback) const {
  return parent.contains(key) ? whole(parent.at(key)) : fallback;
}

const json& Document::item(const char* key, const json& index) {
  const std::size_t at = whole(index);
  if (at >= list(root_, key).size()) fail(fmt::format("it refers to {}[{}], which is not there", key, at));
  place = fmt::format("{}[{}]", key, at);
  return list(root_, key)[at];
}

std::string_view Document::buffer(const json& index) {
  const json& source = list(root_, "buffers").at(whole(index));
  if (!source.contains("uri")) return whole(index) == 0 ? binary_chunk_ : "";
  const auto [kept, is_new] = buffers_.try_emplace(whole(index));
  if (!is_new) return kept->second;
  const auto& uri = source.at("uri").get_ref<const std::string&>();
  if (uri.starts_with("data:")) return kept->second = from_base64(std::string_view(uri).substr(uri.find(',') + 1));
  const Path name = without_percent_escapes(uri);
  if (name.is_absolute() || uri.find("://") != std::string::npos)
    fail("its buffer is not named relative to the file", "export it as one .glb");
  kept->second = read_bytes(file_.parent_path() / name);
  spend(static_cast<double>(kept->second.size()) / sizeof(double));
  allowed_ += kNumbersPerByte * static_cast<double>(kept->second.size());
  return kept->second;
}

std::string_view Document::range_of(const json& view) {
  const std::string_view bytes = buffer(view.at("buffer"));
  const std::size_t offset = whole_or(view, "byteOffset", 0), length = whole(view.at("byteLength"));
  if (offset + length > bytes.size()) fail("it reaches past the end of its buffer");
  return bytes.substr(offset, length);
}

std::string Document::decompressed(const json& packed) {
  const std::string_view source = range_of(packed);
  const std::size_t count = whole(packed.at("count")), stride = whole(packed.at("byteStride"));
  const std::string mode = packed.at("mode"), filter = packed.value("filter", "NONE");
  // The library only asserts these.
  const bool is_attribute = mode == "ATTRIBUTES" && stride % 4 == 0 && stride > 0 && stride <= 256;
  const bool is_index = (mode == "INDICES" || (mode == "TRIANGLES" && count % 3 == 0)) && (stride == 2 || stride == 4);
  const bool filter_suits =
      filter == "NONE" || (is_attribute && (filter == "EXPONENTIAL" || (filter == "OCTAHEDRAL" && stride <= 8) ||
                                            (filter == "QUATERNION" && stride == 8)));
  const std::string remedy = "export it without compression, or with EXT_meshopt_compression (gltfpack -c)";
  if (!(is_attribute || is_index) || !filter_suits)
    fail("its meshopt mode, filter and stride do not go together", remedy);
  spend(static_cast<double>(count * stride) / sizeof(float));
  std::string bytes(count * stride, '\0');
  const auto* stream = reinterpret_cast<const unsigned char*>(source.data());
  const int status = is_attribute ? meshopt_decodeVertexBuffer(bytes.data(), count, stride, stream, source.size())
                     : mode == "INDICES"
                         ? meshopt_decodeIndexSequence(bytes.data(), count, stride, stream, source.size())
                         : meshopt_decodeIndexBuffer(bytes.data(), count, stride, stream, source.size());
  if (status != 0) fail("its meshopt stream is damaged, or of a later version", remedy);
  if (filter == "OCTAHEDRAL") meshopt_decodeFilterOct(bytes.data(), count, stride);
  if (filter == "QUATERNION") meshopt_decodeFilterQuat(bytes.data(), count, stride);
  if (filter == "EXPONENTIAL") meshopt_decodeFilterExp(bytes.data(), count, stride);
  return bytes;
}

std::string_view Document::view(const json& index) {
  const json& source = item("bufferViews", index);
  for (const char* name : {"EXT_meshopt_compression", "KHR_meshopt_compression"}) {
    if (!source.contains("extensions") || !source.at("extensions").contains(name)) continue;
    const auto [kept, is_new] = views_.try_emplace(whole(index));
    if (is_new) kept->second = decompressed(source.at("extensions").at(name));
    return kept->second;
  }
  return range_of(source);
}

Numbers Document::elements(const json& source, std::size_t type, std::size_t count, std::size_t width) {
  if (!component_types().contains(type)) fail(fmt::format("there is no component type {}", type));
  const ComponentType& component = component_types().at(type);
  spend(static_cast<double>(count * width));
  Numbers values(count * width);
  if (!source.contains("bufferView") || count == 0) return values;
  const std::string own_place = place;
  const std::string_view bytes = view(source.at("bufferView"));
  const std::size_t size = width * component.bytes, offset = whole_or(source, "byteOffset", 0),
                    stride = std::max(size, whole_or(item("bufferViews", source.at("bufferView")), "byteStride", 0));
  place = own_place;
  if (offset + (count - 1) * stride + size > bytes.size()) fail("it reaches past the end of its buffer view");
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] = component.read(&bytes[offset + i / width * stride + i % width * component.bytes]);
  return values;
}

Numbers Document::accessor(const json& index, std::size_t width, std::optional<Numbers> decoded) {
  const json& source = item("accessors", index);
  const std::string wanted = width == 1 ? "SCALAR" : width == 16 ? "MAT4" : fmt::format("VEC{}", width);
  if (source.at("type") != wanted) fail("its type is not " + wanted);
  const std::size_t type = whole(source.at("componentType"));
  Numbers values = decoded ? std::move(*decoded) : elements(source, type, whole(source.at("count")), width);
  if (source.contains("sparse")) {
    const json& sparse = source.at("sparse");
    const std::size_t count = whole(sparse.at("count"));
    const Numbers changed = elements(sparse.at("values"), type, count, width),
                  where = elements(sparse.at("indices"), whole(sparse.at("indices").at("componentType")), count, 1);
    for (std::size_t i = 0; i < count; ++i) {
      if (!(where[i] >= 0 && (where[i] + 1) * width <= values.size())) fail("a sparse index is out of range");
      std::copy_n(&changed[i * width], width, &values[static_cast<std::size_t>(where[i]) * width]);
    }
  }
  if (source.value("normalized", false) && component_types().contains(type)) {
    const double one = component_types().at(type).one;
    for (double& value : values) value = std::max(value / one, one > 1 ? -1 : value);
  }
  return values;
}

}  // namespace toile::gltf
