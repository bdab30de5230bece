// The energy of yarn at rest: rods that stretch a little and bend (Bergou et al. 2008, "Discrete Elastic Rods", with no
// twist), and that press on each other through a double integral along both, as in Kaldor, James and Marschner 2008.
// A cell is periodic after Leaf et al. 2018, and can be bent round a cylinder after Sperl, Narain and Wojtan 2020.
// Lengths are in diameters, and the bending stiffness is 1.
#pragma once

#include "core/yarn/yarnwork.hpp"
#include "sim/yarn/packs.hpp"

namespace toile::sim::yarn {

/// What acts on a cell, or on the first and last rows of a piece.
struct YarnLoad {
  Vec2d pull;                     ///< along the courses and the wales, on the whole of a cell
  Vec2d set_size, set_stiffness;  ///< springs across and along the whole cell or piece
  double shear = 0;               ///< held: x gains this much of y
  Vec2d curvature;                ///< held, along x or along y; the face is outside where it is positive
  bool on_needles = false;        ///< keeps those rows in the plane z = 0
};

struct YarnTouch {
  double firmness = 1;  ///< against being squeezed
  double grip = 0.3;    ///< the force with which a clasp resists sliding
  double stretch = 400;
};

/// The unknowns are the points, and then one more whose x and y are the cell's stretches.
using YarnState = std::vector<Vec3d>;

/// Symmetric: xx, yy, zz, xy, yz, zx.
struct Stiffness3 {
  Vec3d diagonal, beside;

  void add(Vec3d direction, double along, double all_ways = 0) {
    diagonal += direction * direction * along + Vec3d{all_ways, all_ways, all_ways};
    beside += direction * Vec3d{direction.y, direction.z, direction.x} * along;
  }
};

/// The part of the Hessian that lies along each thread.
struct ThreadStiffness {
  std::vector<Stiffness3> points, segments;  ///< contact's at each point; each segment's own
  std::vector<double> bends;
  Vec2d stretches;
};

class YarnEnergy {
 public:
  /// Keeps `work`, for its threads and rest lengths.
  YarnEnergy(const Yarnwork& work, YarnTouch touch);

  YarnLoad load;
  double stretch_stiffness = 1000;
  double fullness = 1;  ///< of the diameter, while loose yarn is swelling

  /// Fills the gradient, and the stiffness if there is one.
  double evaluate(const YarnState& state, YarnState& gradient, ThreadStiffness* stiffness = nullptr);
  /// The share of `step` from the state last evaluated in which no yarn can reach another.
  double safe_share(const YarnState& state, const YarnState& step) const;
  /// `step`, with each point's move cut to its own room, so that one pinch does not hold up the rest.
  YarnState within_room(YarnState step) const;
  /// The energy's derivative by the load's curvature, at the state last evaluated.
  double moment(const YarnState& state) const;

 private:
  static constexpr float kPairSkin = 0.7F;

  /// A point, or its image in another cell. A segment joins a node to the next.
  struct Node {
    int point;
    Vec2<int> cell;
  };
  struct Segment {
    int node, thread;
    float length;
    double arc;
  };
  struct Pair {
    int a, b;
    float reach, weight;
  };
  struct RowEnds {
    int left, right;
    double share;  ///< of the width
  };
  struct PairForces {
    Float8 distance, stiffness;
    float energy;
    Pack3 normal;
    Float4 on[4][8];
  };

  void find_edges();
  Vec3d place_of(const Node& node, const YarnState& state, Vec2d curvature) const;
  void place_nodes(const YarnState& state);
  void find_pairs(const YarnState& state);
  std::array<std::vector<Pair>, 2> sifted(const std::vector<Edge>& near, const std::vector<Segment>& segments) const;
  void add_images(const YarnState& state, std::vector<Segment>& segments, float reach);
  float reach_between(const Segment& a, const Segment& b) const;
  double add_rods(ThreadStiffness* stiffness);
  double add_clasps(ThreadStiffness* stiffness);
  void press(int pack);
  double add_contacts(ThreadStiffness* stiffness);
  double add_holds(const YarnState& state, YarnState& gradient) const;
  void pull_back(const YarnState& state, YarnState& gradient) const;

  const Yarnwork& work_;
  YarnTouch touch_;
  std::vector<RowEnds> row_ends_;
  std::array<std::vector<int>, 2> edges_;  ///< the heads of the first and the last loops
  std::vector<Node> nodes_;
  int own_nodes_ = 0;
  std::vector<int> first_node_;
  std::vector<double> thread_length_;
  std::vector<Segment> segments_;
  std::vector<Pair> pairs_;  ///< in whole packs
  std::vector<PairForces> forces_;
  std::vector<Vec3d> places_, searched_at_, slopes_;
  std::vector<Float4> singles_, contact_slopes_;
  std::vector<float> room_;  ///< each node's distance from other yarn, at least
};

}  // namespace toile::sim::yarn
