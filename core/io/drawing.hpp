// A flat picture made of lines, fills and text, drawn by Cairo or written as SVG.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/io/image.hpp"

namespace toile {

/// sRGB, as it is to be shown, with its opacity.
struct Ink {
  float red = 0, green = 0, blue = 0, opacity = 1;
};

/// Strong colours, of which neighbours in the sequence are easy to tell apart.
Ink distinct_ink(int index);

enum class Align { kLeft, kCentre, kRight };

/// Positions are pixels from the top left corner. Later marks cover earlier ones.
class Drawing {
 public:
  Drawing(int width, int height, Ink background = {1, 1, 1});

  /// `dash` is the length of a dash and of a gap; 0 for a solid line.
  void line(const std::vector<Vec2d>& points, Ink ink, double width = 1, double dash = 0);
  void polygon(const std::vector<Vec2d>& points, Ink ink);
  void disc(Vec2d centre, double radius, Ink ink);
  /// One line of UTF-8, `size` pixels high, with `at` halfway up it.
  void text(Vec2d at, const std::string& words, double size, Ink ink = {}, Align align = Align::kLeft);

  /// Three channels, sRGB-encoded.
  Image image() const;
  std::string svg() const;
  /// As PNG or SVG, by the extension.
  void write(const Path& file) const;
  /// A page for each, on which a pixel is this many millimetres.
  static void write_pdf(const Path& file, std::span<const Drawing> pages, double pixel_mm);

 private:
  struct Mark {
    enum Kind { kLine, kPolygon, kText } kind;
    std::vector<Vec2d> points;
    Ink ink;
    double size = 0, dash = 0;
    std::string words;
    Align align = Align::kLeft;
  };
  class Canvas;

  int width_, height_;
  std::vector<Mark> marks_;
};

}  // namespace toile
