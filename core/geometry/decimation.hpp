// Levels of detail by half-edge collapses, so that every level uses the first one's vertices. Each removed vertex is
// kept as a sample of a face, and bounds the error, as in Klein, Liebich and Straßer 1996, "Mesh Reduction with Error
// Control". Unlike a quadric, that can be told how much room a layer of cloth has before it meets the next.
#pragma once

#include <span>
#include <unordered_map>

#include "core/geometry/mesh.hpp"

namespace toile {

/// How far a surface may move at a vertex.
struct Leeway {
  float front = 1e9F, back = 1e9F;  ///< along its normal and against it
  float slack = 1;                  ///< a factor on the tolerance, where nobody sees it
};

/// Outlines, and seams at which vertices are doubled or the part changes, stay lines of the mesh.
class Decimation {
 public:
  struct Face {
    Triangle corners;
    int part;
  };

  /// The spans must outlive it. `flat` may be empty.
  Decimation(std::span<const Vec3f> points, std::span<const Vec3f> normals, std::span<const Vec2f> flat,
             std::vector<Face> faces, std::vector<Leeway> leeways);

  /// Goes on from the last level. No first vertex ends further than `tolerance` from the surface, nor one of an outline
  /// or a seam from that line, nor the pattern's place there further than twice that from its own.
  void coarsen(float tolerance, float longest_edge);
  std::vector<Face> faces() const;

 private:
  struct Neighbour {
    int site, face, faces = 0;
    bool is_line = false;
  };

  int corner_at(int face, int site) const;
  void find_neighbours(int site, std::vector<Neighbour>& found) const;
  bool collapse(int from, const Neighbour& to, int other_end);
  bool move_faces(int from, int to);
  bool seat_samples(int from);
  float& line_error(int a, int b) { return line_errors_[std::int64_t{lesser(a, b)} << 32 | greater(a, b)]; }

  std::span<const Vec3f> points_, normals_;
  std::span<const Vec2f> flat_;
  std::vector<Face> faces_;  ///< a part of -1 marks one that is gone
  std::vector<Leeway> leeways_;
  std::vector<int> site_of_;  ///< the first vertex at the same place
  std::vector<std::vector<int>> faces_at_, samples_of_;
  std::unordered_map<std::int64_t, float> line_errors_;
  float tolerance_ = 0, longest_edge_ = 0;

  // Of the collapse in hand.
  std::vector<Neighbour> round_from_, round_to_;
  std::vector<std::pair<int, Triangle>> moved_;
  std::vector<std::pair<int, int>> seats_;
};

}  // namespace toile
