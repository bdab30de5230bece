#include "dressing/body/selection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <map>

#include "core/geometry/distance.hpp"
#include "core/geometry/triangle_tree.hpp"
#include "core/io/text.hpp"
#include "dressing/body/connectivity.hpp"
#include "dressing/body/standing.hpp"

namespace toile {
namespace {

constexpr std::size_t kMostBodyPieces = 60;
constexpr double kLeastPieceShare = 0.015;  ///< of the main piece's area

enum class PieceKind { unknown, clothing, accessory };

/// By whole words, which capitals and digits also part: "Wolf3D_Hair", "EyeLeft".
PieceKind kind_named(const std::string& name) {
  std::string spaced;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const auto letter = static_cast<unsigned char>(name[i]);
    if (i > 0 && std::isupper(letter) != 0 && std::islower(static_cast<unsigned char>(name[i - 1])) != 0) spaced += ' ';
    spaced += std::isalpha(letter) != 0 ? static_cast<char>(std::tolower(letter)) : ' ';
  }
  const auto has = [&](std::string_view list) {
    const std::vector<std::string_view> known = split_words(list);
    return std::ranges::any_of(split_words(spaced), [&](std::string_view word) {
      return std::ranges::count(known, word) > 0 ||
             (word.ends_with('s') && std::ranges::count(known, word.substr(0, word.size() - 1)) > 0);
    });
  };
  if (has("body skin head face")) return PieceKind::unknown;
  if (has("hair wig ponytail braid beard eye eyeball eyebrow eyelashes teeth tongue hat headwear glasses helper"))
    return PieceKind::accessory;
  return has("cloth clothes clothing outfit top bottom shirt pant trouser jean skirt dress coat jacket suit tight")
             ? PieceKind::clothing
             : PieceKind::unknown;
}

/// Spread evenly by area.
std::vector<Vec3d> points_over(const Mesh& mesh, int count) {
  const double step = area_of(mesh) / count;
  std::vector<Vec3d> points;
  double passed = step / 2;
  for (int face = 0; face < std::ssize(mesh.faces) && step > 0; ++face) {
    const auto [a, b, c] = mesh.faces[face];
    for (passed += norm(area_vector(mesh, face)); passed >= step; passed -= step)
      points.push_back((mesh.points[a] + mesh.points[b] + mesh.points[c]) / 3);
  }
  return points;
}

template <class Test>
double share_of_surface(const Mesh& mesh, int samples, const Test& test) {
  return static_cast<double>(std::ranges::count_if(points_over(mesh, samples), test)) / samples;
}

/// How much of `inner` has `outer` on at least four of its six sides. Neither need be closed, nor wound any one way.
double share_enclosed(const Mesh& inner, const Mesh& outer) {
  const TriangleTree tree(outer);
  const double reach = norm(bounds_of(outer.points).size());
  return share_of_surface(inner, 400, [&](Vec3d point) {
    int hits = 0;
    for (int way = 0; way < 6; ++way) {
      Vec3d end = point;
      end[way / 2] += way % 2 == 0 ? reach : -reach;
      hits += static_cast<int>(!tree.crossings({{point, end}, {{0, 1, 1}}}, 1).empty());
    }
    return hits >= 4;
  });
}

struct BodyPiece {
  MeshComponent part;
  std::string name;
  PieceKind kind = PieceKind::unknown;
  bool is_kept = false;
  Mesh own;  ///< only of the larger pieces

  double extent() const { return norm(part.box.size()); }
  /// A scanned floor or wall can be larger than the body, but it is flat.
  double bulk() const {
    const Vec3d size = part.box.size();
    return std::min({size.x, size.y, size.z}) < 0.03 * extent() ? part.area * 1e-4 : part.area;
  }
};

std::vector<bool> rim_vertices(const Mesh& mesh) {
  std::vector<bool> on_rim(mesh.points.size());
  for (const EdgeFaces& edge : edges_of(mesh.faces)) {
    if (edge.faces[1] < 0) on_rim[edge.ends[0]] = on_rim[edge.ends[1]] = true;
  }
  return on_rim;
}

/// The pieces taken so far, and the tests of whether another belongs with them.
class BodySoFar {
 public:
  BodySoFar(const Mesh& whole, const std::vector<BodyPiece>& pieces)
      : whole_(whole),
        mesh_(united(pieces)),
        tree_(mesh_),
        box_(bounds_of(mesh_.points)),
        on_rim_(rim_vertices(mesh_)),
        up_(up_of_figure(mesh_)) {
    for (const BodyPiece& piece : pieces) {
      if (piece.is_kept) vertices_.insert(vertices_.end(), piece.part.vertices.begin(), piece.part.vertices.end());
    }
  }

  /// It carries on from an opening, as a head does from a neck, or a shoe from a leg whose foot was deleted.
  bool is_continued_by(const BodyPiece& piece) const {
    const double size = norm(box_with(piece).size());
    if (std::ranges::count(on_rim_, true) == 0 || is_loose_sheet(piece) ||
        links_between(whole_, vertices_, piece.part.vertices, 0.04 * size).empty())
      return false;
    return share_of_surface(piece.own, 100,
                            [&](Vec3d point) { return is_on_rim(tree_.nearest(point, 2 * size), 1e-5 * size); }) > 0.3;
  }

  /// It touches the body without covering it, and the body still lacks something there.
  bool is_extended_by(const BodyPiece& piece) const {
    if ((up_ && !reaches_past_limbs(piece, *up_)) || is_loose_sheet(piece)) return false;
    if (links_between(whole_, vertices_, piece.part.vertices, touching_distance(box_with(piece))).empty()) return false;
    return share_enclosed(mesh_, piece.own) * area_of(mesh_) < 0.25 * piece.part.area;
  }

 private:
  static Mesh united(const std::vector<BodyPiece>& pieces) {
    Mesh all;
    for (const BodyPiece& piece : pieces) {
      if (piece.is_kept) append(all, piece.own);
    }
    return all;
  }

  /// A limb's faces look every way, and those of a strip of hair one way. A patch of skin is sewn in along its rim.
  bool is_loose_sheet(const BodyPiece& piece) const {
    Vec3d facing;
    for (int face = 0; face < std::ssize(piece.own.faces); ++face) facing += area_vector(piece.own, face);
    if (norm(facing) < 0.35 * piece.part.area) return false;
    const double near = 0.001 * norm(box_with(piece).size());
    const std::vector<bool> own_rim = rim_vertices(piece.own);
    std::ptrdiff_t sewn = 0;
    for (std::size_t vertex = 0; vertex < own_rim.size(); ++vertex) {
      if (own_rim[vertex] && is_on_rim(tree_.nearest(piece.own.points[vertex], near), near)) ++sewn;
    }
    return 5 * sewn < std::ranges::count(own_rim, true);
  }

  Bounds<Vec3d> box_with(const BodyPiece& piece) const {
    Bounds<Vec3d> both = box_;
    both.add(piece.part.box.low);
    both.add(piece.part.box.high);
    return both;
  }

  bool is_on_rim(const TriangleTree::Nearest& nearest, double tolerance) const {
    for (int i = 0; i < 6 && nearest.face >= 0; ++i) {
      // Each corner, and each side.
      const int a = mesh_.faces[nearest.face][i / 2], b = mesh_.faces[nearest.face][(i + 1) / 2 % 3];
      const Vec3d from = nearest.point - mesh_.points[a], side = mesh_.points[b] - mesh_.points[a];
      if (on_rim_[a] && on_rim_[b] && norm(a == b ? from : from - side * foot_on_segment(from, side)) < tolerance)
        return true;
    }
    return false;
  }

  /// A figure with a head and legs can only lack hands, which lie farther out, or feet, which lie lower and are no
  /// podium.
  bool reaches_past_limbs(const BodyPiece& piece, Vec3d up) const {
    const auto along = [](Vec3d size, Vec3d axis) { return std::abs(dot(size, axis)); };
    const Vec3d u{up.z, up.x, up.y}, v = cross(up, u), across = along(box_.size(), u) > along(box_.size(), v) ? u : v;
    const Bounds<Vec3d> both = box_with(piece);
    const Vec3d growth = both.size() - box_.size(), own = piece.part.box.size();
    const double least = 0.03 * along(box_.size(), up);
    const bool is_lower = dot(both.centre() - box_.centre(), up) < -least / 2;
    if (is_lower) return along(own, across) < 2.5 * along(own, up);
    return along(growth, across) > least && along(growth, up) < least;
  }

  const Mesh& whole_;
  Mesh mesh_;
  TriangleTree tree_;
  Bounds<Vec3d> box_;
  std::vector<bool> on_rim_;
  std::optional<Vec3d> up_;
  std::vector<int> vertices_;
};

/// Largest first, each under the name that most of its vertices have.
std::vector<BodyPiece> named_pieces(const Mesh& mesh, const PieceNames& given) {
  std::vector<BodyPiece> pieces;
  for (MeshComponent& part : measured_components(mesh)) {
    BodyPiece& piece = pieces.emplace_back(BodyPiece{std::move(part)});
    if (given.name_of_vertex.empty()) continue;
    std::map<int, int> votes;
    for (const int vertex : piece.part.vertices) ++votes[given.name_of_vertex[vertex]];
    piece.name = given.names[std::ranges::max_element(votes, {}, &std::pair<const int, int>::second)->first];
    piece.kind = kind_named(piece.name);
    piece.is_kept = is_named_by(piece.name, given.keep);
  }
  std::ranges::stable_sort(pieces, std::greater<>(), &BodyPiece::bulk);
  return pieces;
}

Mesh mesh_of_piece(const Mesh& mesh, const MeshComponent& part, std::vector<int>& renumbered) {
  Mesh own;
  for (const int vertex : part.vertices) {
    renumbered[vertex] = static_cast<int>(own.points.size());
    own.points.push_back(mesh.points[vertex]);
  }
  for (const int face : part.faces) {
    const auto [a, b, c] = mesh.faces[face];
    own.faces.push_back({renumbered[a], renumbered[b], renumbered[c]});
  }
  return own;
}

/// A gown has more surface than its wearer, but has no head or legs, and lies outside.
BodyPiece& main_piece(std::vector<BodyPiece>& pieces) {
  const auto likelihood = [&](const BodyPiece& piece) {
    if (piece.own.faces.empty()) return 0.0;
    const bool is_figure = piece.bulk() > 0.02 * pieces[0].bulk() && up_of_figure(piece.own);
    return piece.bulk() * (is_figure                           ? 100
                           : piece.kind == PieceKind::unknown  ? 1
                           : piece.kind == PieceKind::clothing ? 0.2
                                                               : 0.01);
  };
  std::vector<double> likelihoods(pieces.size());
  std::ranges::transform(pieces, likelihoods.begin(), likelihood);
  BodyPiece* main = &pieces[std::ranges::max_element(likelihoods) - likelihoods.begin()];
  for (BodyPiece& piece : pieces) {
    if (&piece == main || piece.own.faces.empty() || piece.kind != PieceKind::unknown ||
        piece.extent() < 0.8 * main->extent() || piece.bulk() < 0.2 * main->bulk())
      continue;
    if (share_enclosed(piece.own, main->own) > 0.2 + share_enclosed(main->own, piece.own)) main = &piece;
  }
  return *main;
}

void grow_from_main(const Mesh& mesh, std::vector<BodyPiece>& pieces) {
  BodyPiece& main = main_piece(pieces);
  main.is_kept = true;
  std::vector<BodyPiece*> others;
  for (BodyPiece& piece : pieces) {
    if (!piece.is_kept && !piece.own.faces.empty() && piece.kind != PieceKind::accessory &&
        piece.bulk() > kLeastPieceShare * main.bulk())
      others.push_back(&piece);
  }
  while (!others.empty()) {
    const BodySoFar body(mesh, pieces);
    const auto take = [&](bool (BodySoFar::*belongs)(const BodyPiece&) const, PieceKind kind) {
      return std::erase_if(others, [&](BodyPiece* piece) {
               return piece->is_kept = piece->kind == kind && (body.*belongs)(*piece);
             }) > 0;
    };
    // Skin before clothes, and the surer test first.
    if (!take(&BodySoFar::is_continued_by, PieceKind::unknown) &&
        !take(&BodySoFar::is_continued_by, PieceKind::clothing) &&
        !take(&BodySoFar::is_extended_by, PieceKind::unknown) && !take(&BodySoFar::is_extended_by, PieceKind::clothing))
      return;
  }
}

/// Each name once, with its number of pieces.
template <class Chosen>
std::vector<std::string> listed_pieces(const std::vector<BodyPiece>& pieces, const Chosen& is_chosen) {
  std::vector<std::string> names;
  std::map<std::string, std::size_t> chosen, all;
  for (const BodyPiece& piece : pieces) {
    ++all[piece.name];
    if (is_chosen(piece) && chosen[piece.name]++ == 0) names.push_back(piece.name);
  }
  for (std::string& name : names) {
    const std::string count = fmt::format("{} piece{}", chosen[name], chosen[name] > 1 ? "s" : "");
    name = name.empty()               ? fmt::format("{} with no name", count)
           : chosen[name] < all[name] ? fmt::format("{} of \"{}\"", count, name)
                                      : fmt::format("\"{}\"", name);
  }
  return names;
}

}  // namespace

bool is_named_by(const std::string& name, const std::vector<std::string>& words) {
  return std::ranges::any_of(
      words, [&](const std::string& word) { return lower_case(name).find(lower_case(word)) != std::string::npos; });
}

BodySelection select_body(Mesh& mesh, const PieceNames& names) {
  std::vector<BodyPiece> pieces = named_pieces(mesh, names);
  if (pieces.size() < 2) return {};
  std::vector<int> renumbered(mesh.points.size());
  std::size_t candidates = 0, accessories = 0;
  for (BodyPiece& piece : pieces) {
    // Hair may come as hundreds of strips, which must not crowd the hands out.
    const bool has_room = piece.kind == PieceKind::accessory ? accessories++ == 0 : candidates++ < kMostBodyPieces;
    if (has_room || piece.is_kept) piece.own = mesh_of_piece(mesh, piece.part, renumbered);
  }
  grow_from_main(mesh, pieces);

  std::vector<bool> stays(mesh.points.size());
  for (const BodyPiece& piece : pieces) {
    for (const int vertex : piece.part.vertices) stays[vertex] = piece.is_kept;
  }
  std::erase_if(mesh.faces, [&](const Triangle& face) { return !stays[face[0]]; });
  const BodyPiece* largest = &*std::ranges::find(pieces, true, &BodyPiece::is_kept);
  return {
      listed_pieces(pieces, [](const BodyPiece& piece) { return !piece.is_kept; }),
      listed_pieces(pieces, [&](const BodyPiece& piece) { return piece.is_kept && &piece != largest; }),
      listed_pieces(pieces, [](const BodyPiece& piece) { return piece.is_kept && piece.kind == PieceKind::clothing; })};
}

}  // namespace toile
