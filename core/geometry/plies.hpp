// Plies as geometry: each is its footprint, raised off the shell by the thickness of those under it. The solver keeps
// no room for them, so where something presses on the shell they are pressed thinner.
#pragma once

#include <set>
#include <span>

#include "core/geometry/mesh.hpp"
#include "core/makeup.hpp"

namespace toile {

struct Shell {
  const Garment& garment;
  const std::vector<Ply>& plies;
  double thickness;  ///< of its cloth
};

/// What becomes of a face that has no room at any height, as in a crushed fold.
enum class Crushed { left_out, kept };

/// For each shell, a garment that has a panel for each ply. Unless crushed faces are kept, they cross nothing: no
/// shell, no other ply, and not `solids`; and they lie closer over a fold, so as to stretch little more than the shell.
std::vector<Garment> lay_plies(std::span<const Shell> shells, const Mesh& solids, Crushed crushed);

/// It must have flat coordinates. The vertices that are left are numbered anew.
Garment without_faces(const Garment& garment, const std::set<int>& dropped);

/// The plies become the garment's last panels, with its last faces and vertices.
void append_plies(Garment& shell, const Garment& plies);
/// Undoes that. False if its last panels are not these plies.
[[nodiscard]] bool remove_plies(Garment& garment, const std::vector<Ply>& plies);

}  // namespace toile
