// How a garment is made up beyond its one simulated sheet, the shell. Whatever is fused or stitched flat moves with the
// shell, adds its weight and stiffness to it, and becomes geometry again afterwards. Points are in a panel's flat
// coordinates.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"
#include "core/geometry/vec.hpp"

namespace toile {

/// A piece that lies flat on the shell: a pocket, welt, loop or facing, or the overlap of a fastened placket.
struct Ply {
  std::string name;
  int panel = 0;
  std::vector<Vec2d> outline;  ///< counter-clockwise; past a seam it carries on over the next panel
  Vec2d anchor;                ///< inside both the outline and the panel
  Vec2d warp{0, 1};
  bool inside = false;  ///< on the shell's wrong side
  bool fused = false;
  bool part_of_panel = false;  ///< cut in one with its panel, and so of the same cloth
};

/// What backs the whole of one panel.
struct Backing {
  int plies = 1;  ///< with two or more, as in a collar, the face side shows on both sides
  bool fused = false, lined = false;
};

/// Only drawn.
struct Trim {
  enum Kind : int { button, zip, stitches, lace, bar_tack };
  Kind kind = button;
  int panel = 0;
  std::vector<Vec2d> points;  ///< one for a button; otherwise a line
  double size = 0;            ///< a button's diameter, or the width of a lace or of one side of a zip
};

/// Cloth that is stretched or shrunk for good along a line, as with steam and an iron. The change fades beside it.
struct Ironing {
  int panel = 0;
  std::vector<Vec2d> line;
  double factor = 1;  ///< the length along the line, as a share of what was cut
};

/// One end of a drawstring, which hangs from an eyelet as a rod. Within its casing it is only a tape.
struct Drawstring {
  int panel = 0;
  Vec2d eyelet;
  double length = 0, radius = 0;
};

/// Where wearing the garment has folded its cloth. It stands for the area round it.
struct WornFold {
  int panel = 0;
  Vec2d at, along;
  double curvature = 0, area = 0;
};

/// What decides the shape of wrinkles that are finer than the mesh. SI units.
struct Handle {
  double density = 0.15, bend = 5e-6, stretch = 261;
  double creasing = 0.5;  ///< the share of a fold that stays
};

struct Makeup {
  std::vector<Ply> plies;         ///< each lies over the earlier ones on its side
  std::vector<Backing> backings;  ///< for each panel, or empty
  std::vector<Trim> trims;
  std::vector<Ironing> ironings;
  std::vector<Drawstring> drawstrings;
  /// These two are the sim stage's. There is a handle for each panel, or none.
  std::vector<WornFold> folds;
  std::vector<Handle> handles;

  Backing backing_of(int panel) const { return panel < std::ssize(backings) ? backings[panel] : Backing{}; }
  /// Whether it names only panels of a shell that has this many.
  bool fits(std::size_t panels) const;
};

/// The name under which a job gives the cloth of the linings.
inline constexpr std::string_view kLining = "lining";

/// A job's name stands for the piece of that name, and for both of a pair.
bool names_piece(std::string_view key, std::string_view piece);

/// Its object in sim/strands.obj.
std::string drawstring_name(std::size_t garment, std::size_t end);

/// One for each garment. Reading a file that is not there gives none.
void write_makeup(const Path& file, const std::vector<Makeup>& garments);
std::vector<Makeup> read_makeup(const Path& file);

}  // namespace toile
