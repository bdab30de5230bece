#include <fmt/core.h>

#include "dressing/pattern/write/formats.hpp"
#include "dressing/pattern/write/marks.hpp"

namespace toile {
namespace {

/// R12 has no Unicode but by \U+ escapes, which stop at 16 bits. Its own control codes are escaped too.
std::string dxf_text(const std::string& words) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    unsigned code = static_cast<unsigned char>(words[i]);
    const int more = code >= 0xf0 ? 0 : code >= 0xe0 ? 2 : code >= 0xc0 ? 1 : 0;
    if (more > 0) code &= 0x3fU >> more;
    for (int k = 0; k < more && i + 1 < words.size(); ++k) code = code << 6 | (words[++i] & 0x3fU);
    if (more > 0 || code == '\\' || code == '%' || code == '^') {
      text += fmt::format("\\U+{:04X}", code);
    } else {
      text += code < ' ' ? ' ' : words[i];
    }
  }
  return text;
}

class DxfWriter {
 public:
  void tag(int code, const std::string& value) { text += fmt::format("{:3}\n{}\n", code, value); }
  void number(int code, double value) { tag(code, fmt::format("{:.4f}", value)); }
  void point(Vec2d at, int code = 10) {
    number(code, 1000 * at.x);
    number(code + 10, 1000 * at.y);
  }
  void begin(const char* type, const std::string& layer) {
    tag(0, type);
    tag(8, layer);
  }
  void section(const char* name) {
    tag(0, "SECTION");
    tag(2, name);
  }

  void add(const DrawingEntity& entity) {
    const Polyline& points = entity.points;
    const auto is_on = [&](AamaLayer layer) { return entity.layer == std::to_string(layer); };
    if (!entity.text.empty()) {
      begin("TEXT", entity.layer);
      point(points[0]);
      number(40, is_on(kNoteLayer) ? 3 : 5);
      tag(1, dxf_text(entity.text));
    } else if (points.size() == 1 || is_on(kNotchLayer)) {
      begin("POINT", entity.layer);
      point(points[0]);
      if (points.size() == 1) return;
      number(30, 1000 * norm(points[1] - points[0]));
      number(50, degrees(turn_between({1, 0}, points[1] - points[0])));
    } else if (is_on(kGrainLayer) || is_on(kMirrorLayer)) {
      begin("LINE", entity.layer);
      point(points[0]);
      point(points[1], 11);
    } else {
      add_polyline(points, entity.layer);
    }
  }

  std::string text;

 private:
  void add_polyline(const Polyline& points, const std::string& layer) {
    const bool is_closed = points.size() > 3 && points.front() == points.back();
    begin("POLYLINE", layer);
    tag(66, "1");
    point({});
    tag(70, is_closed ? "1" : "0");
    for (std::size_t i = 0; i + is_closed < points.size(); ++i) {
      begin("VERTEX", layer);
      point(points[i]);
    }
    begin("SEQEND", layer);
  }
};

}  // namespace

std::string as_dxf(std::span<const Design> sizes) {
  DxfWriter dxf;
  dxf.section("HEADER");
  dxf.tag(9, "$ACADVER");
  dxf.tag(1, "AC1009");
  dxf.tag(0, "ENDSEC");
  dxf.section("BLOCKS");
  std::vector<std::string> blocks;
  for (std::size_t size = 0; size < sizes.size(); ++size) {
    for (int piece = 0; piece < std::ssize(sizes[size].pieces); ++piece) {
      dxf.begin("BLOCK", "1");
      dxf.tag(2, blocks.emplace_back(fmt::format("PIECE{}_{}", piece + 1, size + 1)));
      dxf.tag(70, "0");
      dxf.point({});
      for (const DrawingEntity& entity : aama_entities(sizes[size], piece)) dxf.add(entity);
      dxf.begin("ENDBLK", "1");
    }
  }
  dxf.tag(0, "ENDSEC");
  dxf.section("ENTITIES");
  for (const std::string& block : blocks) {
    dxf.begin("INSERT", "1");
    dxf.tag(2, block);
    dxf.point({});
  }
  const std::string& sample = sizes.size() > 1 ? sizes[0].sample_size : sizes[0].size;
  dxf.add({{{0, -0.02}}, "1", "Style Name: " + sizes[0].file.stem().string()});
  dxf.add({{{0, -0.03}}, "1", "Units: METRIC"});
  if (!sample.empty()) dxf.add({{{0, -0.04}}, "1", "Sample Size: " + sample});
  dxf.tag(0, "ENDSEC");
  dxf.tag(0, "EOF");
  return dxf.text;
}

}  // namespace toile
