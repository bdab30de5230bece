// Which page goes on from which. Some programs put each whole path on every tile that it touches, and hide the rest;
// others cut the paths at the tile's edge, and then only the places and headings of the cut ends can be matched.
#pragma once

#include "dressing/pattern/read/paper/tiles.hpp"

namespace toile::paper {

/// A page in metres, and what is known of each of its strokes.
struct Tile : Page {
  std::vector<bool> is_furniture;  ///< printed alike on many pages: a frame, a ruler, a logo
  std::vector<bool> is_shared;     ///< whole on another page too
};

struct Link {
  int from = 0, to = 0;
  Vec2d offset;  ///< of the second page's corner from the first's
  double weight = 0;
  bool is_only = true;  ///< neither page would fit another on that side
};

bool is_same_paper(const Page& a, const Page& b);

/// The parts of a line that are in the box.
std::vector<Polyline> clipped(const Polyline& line, const Box& box);

void mark_furniture(std::vector<Tile>& tiles, const Paper& paper);

/// Likeliest first. Marks the strokes that show it.
std::vector<Link> links_by_whole_paths(std::vector<Tile>& tiles, const Paper& paper);

/// Along one axis.
struct CutEdges {
  double low = 0, high = 0;  ///< where tiles are cut, on the page
  double overlap = 0;
  bool overlap_is_known = false;  ///< only a slanting line tells it
  std::vector<Link> links;        ///< to the right, or upwards
};

CutEdges links_by_cut_ends(const std::vector<Tile>& tiles, int axis, std::optional<double> overlap, const Paper& paper);

/// Whether a slanting or bent line of the pattern ends on the line `at` across this axis.
bool has_cut_end(const Tile& tile, int axis, double at, const Paper& paper);

}  // namespace toile::paper
