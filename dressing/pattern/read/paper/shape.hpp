// Closed lines, and how two of them lie: one in the other, across it, or along it as a sewing line does.
#pragma once

#include "dressing/pattern/read/paper/paper.hpp"

namespace toile::paper {

double area_of(const Box& box);
Box common(const Box& a, const Box& b);
Box grown(Box box, double margin);
bool meet(const Box& a, const Box& b);
bool holds(const Box& box, Vec2d point);

/// Every step is level or upright.
bool is_rectilinear(const Polyline& line);
/// Closed, and level and upright.
bool is_rectangle(const Polyline& line);
bool is_straight(const Polyline& line);
/// Without the points at which it does not turn.
Polyline turning_points(const Polyline& line);
/// Evenly by length, and clear of the ends.
Polyline samples_of(const Polyline& line, int count);

struct Shape : Stroke {
  Shape(Stroke closed_stroke, const Paper& on);

  bool has(Vec2d point) const;
  Nearest nearest(Vec2d point) const;
  /// The distance to its line, positive inside.
  double depth(Vec2d point) const;
  /// The share of the points that are inside it or on its line.
  double share_of(const Polyline& others) const;

  Box box;
  double area = 0, length = 0;
  Polyline samples;
  const Paper* paper;
};

bool lies_in(const Shape& inner, const Shape& outer);
bool coincide(const Shape& a, const Shape& b);
/// Alike in area and mostly on one another, as two sizes of a piece are.
bool are_stacked(const Shape& a, const Shape& b);
/// Some of the line is well inside the shape, and some well outside.
bool crosses(const Polyline& samples, const Shape& shape);
/// The share of `outer` along which `inner` keeps a steady distance, as a sewing line does; 0 if it strays outside.
double parallel_share(const Shape& outer, const Shape& inner);

}  // namespace toile::paper
