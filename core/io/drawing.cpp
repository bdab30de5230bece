#include "core/io/drawing.hpp"

#include <cairo-pdf.h>
#include <cairo.h>
#include <fmt/core.h>

#include <memory>

#include "core/io/files.hpp"

namespace toile {
namespace {

constexpr const char* kFont = "DejaVu Sans";
constexpr double kBaselineDrop = 0.35;

std::string as_xml(const std::string& words) {
  std::string xml;
  for (const char c : words) {
    if (c == '<' || c == '>' || c == '&') {
      xml += fmt::format("&#{};", static_cast<int>(c));
    } else {
      xml += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
    }
  }
  return xml;
}

std::string as_paint(const char* property, Ink ink) {
  const auto byte = [](float value) { return std::lround(255 * clamped(value, 0.F, 1.F)); };
  return fmt::format(R"({}="#{:02x}{:02x}{:02x}" opacity="{:.2g}")", property, byte(ink.red), byte(ink.green),
                     byte(ink.blue), ink.opacity);
}

cairo_status_t append_bytes(void* bytes, const unsigned char* data, unsigned length) {
  static_cast<std::string*>(bytes)->append(data, data + length);
  return CAIRO_STATUS_SUCCESS;
}

}  // namespace

class Drawing::Canvas {
 public:
  explicit Canvas(const Drawing& drawing)
      : surface_(cairo_image_surface_create(CAIRO_FORMAT_RGB24, drawing.width_, drawing.height_),
                 cairo_surface_destroy) {
    draw_all(drawing, surface(), 1);
    cairo_surface_flush(surface());
    if (cairo_surface_status(surface()) != CAIRO_STATUS_SUCCESS) throw std::runtime_error("the picture is too large");
  }

  cairo_surface_t* surface() const { return surface_.get(); }

  static void draw_all(const Drawing& drawing, cairo_surface_t* surface, double scale) {
    // A context for each mark, since one that has met bad text draws nothing more.
    for (const Mark& mark : drawing.marks_) {
      const std::unique_ptr<cairo_t, void (*)(cairo_t*)> context(cairo_create(surface), cairo_destroy);
      cairo_scale(context.get(), scale, scale);
      draw(context.get(), mark);
    }
  }

 private:
  static void draw(cairo_t* pen, const Mark& mark) {
    cairo_set_source_rgba(pen, mark.ink.red, mark.ink.green, mark.ink.blue, mark.ink.opacity);
    if (mark.kind == Mark::kText) {
      cairo_select_font_face(pen, kFont, CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
      cairo_set_font_size(pen, mark.size);
      cairo_text_extents_t extents{};
      cairo_text_extents(pen, mark.words.c_str(), &extents);
      cairo_move_to(pen, mark.points[0].x - extents.x_advance * static_cast<int>(mark.align) / 2,
                    mark.points[0].y + kBaselineDrop * mark.size);
      cairo_show_text(pen, mark.words.c_str());
      return;
    }
    for (const Vec2d point : mark.points) cairo_line_to(pen, point.x, point.y);
    if (mark.kind == Mark::kPolygon) {
      cairo_fill(pen);
      return;
    }
    cairo_set_line_width(pen, mark.size);
    cairo_set_line_join(pen, CAIRO_LINE_JOIN_ROUND);
    if (mark.dash > 0) cairo_set_dash(pen, &mark.dash, 1, 0);
    cairo_stroke(pen);
  }

  std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)> surface_;
};

Ink distinct_ink(int index) {
  const double hue = std::fmod(index * 0.381966, 1.0), value = index % 2 == 0 ? 0.88 : 0.66;
  const auto channel = [&](double offset) {
    const double ramp = std::abs(6 * std::fmod(hue + offset, 1.0) - 3) - 1;
    return static_cast<float>(value * mix(0.08, 1.0, clamped(ramp, 0.0, 1.0)));
  };
  return {channel(0), 0.85F * channel(2.0 / 3), channel(1.0 / 3)};
}

Drawing::Drawing(int width, int height, Ink background) : width_(width), height_(height) {
  const Vec2d corner{double(width), double(height)};
  polygon({{0, 0}, {corner.x, 0}, corner, {0, corner.y}}, background);
}

void Drawing::line(const std::vector<Vec2d>& points, Ink ink, double width, double dash) {
  marks_.push_back({Mark::kLine, points, ink, width, dash});
}

void Drawing::polygon(const std::vector<Vec2d>& points, Ink ink) { marks_.push_back({Mark::kPolygon, points, ink}); }

void Drawing::disc(Vec2d centre, double radius, Ink ink) {
  std::vector<Vec2d> rim(24);
  for (std::size_t i = 0; i < rim.size(); ++i) rim[i] = centre + rotated(Vec2d{radius, 0}, 2 * kPi * i / rim.size());
  polygon(rim, ink);
}

void Drawing::text(Vec2d at, const std::string& words, double size, Ink ink, Align align) {
  marks_.push_back({Mark::kText, {at}, ink, size, 0, words, align});
}

Image Drawing::image() const {
  const Canvas canvas(*this);
  const auto* pixels = reinterpret_cast<const std::uint32_t*>(cairo_image_surface_get_data(canvas.surface()));
  const int stride = cairo_image_surface_get_stride(canvas.surface()) / 4;
  Image image(width_, height_, 3);
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      for (int c = 0; c < 3; ++c) image.pixel(x, y)[c] = (pixels[y * stride + x] >> (16 - 8 * c) & 255) / 255.F;
    }
  }
  return image;
}

std::string Drawing::svg() const {
  std::string svg = fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {0} {1}" width="{0}" )"
                                R"(height="{1}" font-family="{2}, sans-serif" stroke-linejoin="round">)",
                                width_, height_, kFont);
  for (const Mark& mark : marks_) {
    std::string points;
    for (const Vec2d point : mark.points) points += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
    if (mark.kind == Mark::kText) {
      constexpr const char* kAnchors[] = {"start", "middle", "end"};
      svg += fmt::format(
          "\n"
          R"(<text x="{:.1f}" y="{:.1f}" font-size="{:g}" text-anchor="{}" {}>{}</text>)",
          mark.points[0].x, mark.points[0].y + kBaselineDrop * mark.size, mark.size,
          kAnchors[static_cast<int>(mark.align)], as_paint("fill", mark.ink), as_xml(mark.words));
    } else if (mark.kind == Mark::kPolygon) {
      svg += fmt::format(
          "\n"
          R"(<polygon points="{}" {}/>)",
          points, as_paint("fill", mark.ink));
    } else {
      svg += fmt::format(
          "\n"
          R"(<polyline points="{}" fill="none" stroke-width="{:g}" stroke-dasharray="{:g}" {}/>)",
          points, mark.size, mark.dash, as_paint("stroke", mark.ink));
    }
  }
  return svg + "\n</svg>\n";
}

void Drawing::write(const Path& file) const {
  if (extension_of(file) == ".svg") return write_bytes(file, svg());
  if (extension_of(file) != ".png")
    throw InputError(file, "", "a drawing is PNG or SVG", "end the name in .png or .svg");
  std::string png;
  cairo_surface_write_to_png_stream(Canvas(*this).surface(), append_bytes, &png);
  write_bytes(file, png);
}

void Drawing::write_pdf(const Path& file, std::span<const Drawing> pages, double pixel_mm) {
  const double points = pixel_mm * 72 / 25.4;
  std::string pdf;
  const std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)> surface(
      cairo_pdf_surface_create_for_stream(append_bytes, &pdf, 1, 1), cairo_surface_destroy);
  // The present time would change the bytes of each run.
  cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_CREATE_DATE, "2000-01-01T00:00:00Z");
  for (const Drawing& page : pages) {
    cairo_pdf_surface_set_size(surface.get(), page.width_ * points, page.height_ * points);
    Canvas::draw_all(page, surface.get(), points);
    cairo_surface_show_page(surface.get());
  }
  cairo_surface_finish(surface.get());
  if (cairo_surface_status(surface.get()) != CAIRO_STATUS_SUCCESS)
    throw std::runtime_error("cannot make " + file.string());
  write_bytes(file, pdf);
}

}  // namespace toile
