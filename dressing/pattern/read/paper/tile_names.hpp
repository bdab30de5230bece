// Tiles that say where they go, as "row 2, column C" does.
#pragma once

#include "dressing/pattern/read/paper/tile_links.hpp"

namespace toile::paper {

/// The links that the tiles' rows and columns imply. How far apart these lie, and which way they count, is what most
/// of the `seen` links between neighbours say. None if two tiles claim one place, as those of two sheets do.
std::vector<Link> links_by_names(const std::vector<Tile>& tiles, const std::vector<Link>& seen, const Paper& paper);

}  // namespace toile::paper
