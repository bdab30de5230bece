#include "dressing/placement/roles.hpp"

#include <algorithm>

#include "core/io/text.hpp"

namespace toile::placement {
namespace {

class Words {
 public:
  explicit Words(const std::string& name) : text_(lower_case(name)) {
    std::ranges::replace_if(
        text_, [](char c) { return c < 'a' || c > 'z'; }, ' ');
    text_ = " " + text_ + " ";
  }

  /// A space in a fragment stands for the edge of a word.
  bool has(std::initializer_list<const char*> fragments) const {
    return std::ranges::any_of(fragments,
                               [&](const char* fragment) { return text_.find(fragment) != std::string::npos; });
  }

 private:
  std::string text_;
};

void read_words(const Words& words, MeshedPanel& piece) {
  PanelChoice& role = piece.role;
  const bool lower = words.has({"skirt", "pant", "trouser", " leg", " wb ", "waist", "belt"});
  const bool upper = words.has({"torso", "bodice", " top ", "shirt", "bust", "corset"});
  if (role.region == Region::unknown) {
    role.region = words.has({"sleeve ", "sleeves ", " sl ", " arm "})       ? Region::arm
                  : words.has({"hood "})                                    ? Region::head
                  : words.has({"collar", "neckband", "neck band", "lapel"}) ? Region::neck
                  : words.has({"cuff"})                                     ? Region::unknown
                  : lower || upper || words.has({" body "})                 ? Region::trunk
                                                                            : Region::unknown;
  }
  if (role.facing == Facing::unknown) {
    const bool front = words.has({"front", " f ", " ft ", " frt ", "ftorso"});
    const bool back = words.has({"back", " b ", " bk ", "btorso"});
    role.facing = front == back ? Facing::unknown : front ? Facing::front : Facing::back;
  }
  piece.is_cloak = piece.is_cloak || words.has({" cloak ", " cape "});
  piece.is_corset = piece.is_corset || words.has({" corset "});
  piece.is_strap = piece.is_strap || words.has({" strap "});
  piece.is_gusset = piece.is_gusset || words.has({" gusset "});
  if (!piece.named_above_waist && !piece.named_below_waist) {
    piece.named_below_waist = lower;
    piece.named_above_waist = upper && !lower;
  }
}

void turn_up(MeshedPanel& piece, Vec2d up) { piece.turn(std::atan2(up.x, up.y)); }

/// A file's placement is believed only for what any body shares: which way is up, and which way is forward.
void read_placement(const FilePlacement& placement, MeshedPanel& piece) {
  const double forward = cross(placement.x_axis, placement.y_axis).z;
  if (piece.role.facing == Facing::unknown && std::abs(forward) > 0.5)
    piece.role.facing = forward > 0 ? Facing::front : Facing::back;
  const Vec2d up{placement.x_axis.y, placement.y_axis.y};
  if (piece.role.region == Region::trunk && !piece.role.up && norm(up) > 0.5) piece.role.up = std::atan2(-up.x, up.y);
}

bool has_top_seam(const MeshedPanels& pieces, int piece) {
  return std::ranges::any_of(pieces.joins_of(piece), [&](const JoinView& join) { return pieces.is_top_seam(join); });
}

/// How many seams lie between each piece and the nearest of `sources`.
std::vector<int> depths_from(const MeshedPanels& pieces, const std::vector<int>& sources) {
  std::vector<int> depth(pieces.count(), -1);
  std::vector<int> queue = sources;
  for (const int source : sources) depth[source] = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    const int piece = queue[next];
    for (const JoinView& join : pieces.joins_of(piece)) {
      if (depth[join.other.piece] >= 0) continue;
      depth[join.other.piece] = depth[piece] + 1;
      queue.push_back(join.other.piece);
    }
  }
  return depth;
}

/// What a piece must be, given where it is sewn to a bodice. From the shoulder seam, the outline runs on one side down
/// the armhole to the side seam, and on the other round the neckline.
Region region_on_bodice(const MeshedPanels& pieces, const JoinSide& on_bodice) {
  const Vec2d at = pieces.middle(on_bodice);
  const Vec2d outward = normalized(pieces.outward(on_bodice));
  const std::vector<JoinView> joins = pieces.joins_of(on_bodice.piece);
  const JoinView* shoulder = nullptr;
  for (const JoinView& join : joins) {
    if (!pieces.is_top_seam(join) || &join.own == &on_bodice) continue;
    if (shoulder == nullptr || norm(pieces.middle(join.own) - at) < norm(pieces.middle(shoulder->own) - at))
      shoulder = &join;
  }
  if (shoulder == nullptr || outward.y < -0.7) return Region::trunk;
  const Vec2d top = pieces.middle(shoulder->own);
  for (const JoinView& side_seam : joins) {
    const Vec2d side = pieces.middle(side_seam.own);
    const bool outside_shoulder =
        (side.x - top.x) * pieces.outward(shoulder->own).x > 0 && (side.x - top.x) * outward.x > 0;
    if (side_seam.other.piece == shoulder->other.piece && !pieces.is_top_seam(side_seam) && outside_shoulder &&
        at.y > side.y)
      return Region::arm;
  }
  return outward.y > 0.3 ? Region::neck : Region::trunk;
}

/// Spreads out from the trunk: a piece with no telling name is what the place it is sewn to makes it.
void infer_regions(MeshedPanels& pieces) {
  std::vector<int> trunk;
  for (int i = 0; i < pieces.count(); ++i) {
    if (pieces.all[i].role.region == Region::trunk) trunk.push_back(i);
  }
  if (trunk.empty()) {
    const auto rank = [&](const MeshedPanel& piece) {
      const int index = static_cast<int>(&piece - pieces.all.data());
      return std::pair(piece.role.region == Region::unknown, piece.area * (has_top_seam(pieces, index) ? 10 : 1));
    };
    trunk.push_back(static_cast<int>(std::ranges::max_element(pieces.all, {}, rank) - pieces.all.begin()));
    pieces.all[trunk[0]].role.region = Region::trunk;
  }
  const std::vector<int> depth = depths_from(pieces, trunk);
  for (int level = 1; level < pieces.count(); ++level) {
    for (int i = 0; i < pieces.count(); ++i) {
      if (depth[i] != level || pieces.all[i].role.region != Region::unknown) continue;
      std::map<Region, double> votes;
      for (const JoinView& join : pieces.joins_of(i)) {
        if (depth[join.other.piece] != level - 1) continue;
        Region region = pieces.all[join.other.piece].role.region;
        if (region == Region::trunk && !pieces.is_top_seam(join)) region = region_on_bodice(pieces, join.other);
        votes[region] += norm(pieces.outward(join.other));
      }
      pieces.all[i].role.region = std::ranges::max_element(votes, {}, &std::pair<const Region, double>::second)->first;
    }
  }
  for (MeshedPanel& piece : pieces.all) {
    if (piece.role.region == Region::unknown) piece.role.region = Region::trunk;
  }
}

/// A sleeve, cuff, collar or hood points at what it is sewn to, along whichever axis of its drawing does that best.
void turn_appendages_upright(MeshedPanels& pieces) {
  std::vector<int> trunk;
  for (int i = 0; i < pieces.count(); ++i) {
    if (pieces.all[i].role.region == Region::trunk) trunk.push_back(i);
  }
  const std::vector<int> depth = depths_from(pieces, trunk);
  for (int i = 0; i < pieces.count(); ++i) {
    MeshedPanel& piece = pieces.all[i];
    if (depth[i] <= 0 || piece.role.up) continue;
    Vec2d to_parent;
    Vec2d lengthwise;
    for (const JoinView& join : pieces.joins_of(i)) {
      const Vec2d outward = pieces.outward(join.own);
      if (depth[join.other.piece] < depth[i]) to_parent += outward;
      if (depth[join.other.piece] == depth[i]) lengthwise += Vec2d{std::abs(outward.y), std::abs(outward.x)};
    }
    if (piece.role.region == Region::head) {
      // A deep neckline runs mostly up the side of a hood, but still lies below the middle of it.
      to_parent = {};
      for (const JoinView& join : pieces.joins_of(i)) {
        if (depth[join.other.piece] < depth[i])
          to_parent += (pieces.middle(join.own) - piece.bounds().centre()) * pieces.length(join.own);
      }
    }
    const bool arm = piece.role.region == Region::arm;
    const Vec2d towards = normalized(arm ? to_parent : -to_parent);
    const Vec2d along = arm ? normalized(lengthwise) : Vec2d{};
    const bool sideways = std::abs(towards.x) + along.x > std::abs(towards.y) + along.y;
    turn_up(piece, sideways ? Vec2d{towards.x, 0} : Vec2d{0, towards.y});
  }
}

}  // namespace

void decide_roles(MeshedPanels& pieces, const Pattern& pattern, const PanelChoices& choices) {
  for (int i = 0; i < pieces.count(); ++i) {
    MeshedPanel& piece = pieces.all[i];
    for (const auto& [key, choice] : choices) {
      if (names_piece(key, piece.name)) piece.role = choice;
    }
    read_words(Words(piece.name), piece);
    const Words label(pattern.panels[i].label);
    read_words(label, piece);
    // A name's left may be the viewer's; a label's, from a seam file, is the wearer's.
    if (!piece.role.side && label.has({" left "}) != label.has({" right "}))
      piece.role.side = label.has({" left "}) ? 0 : 1;
  }
  // One that is sewn along its length, or at only one end, is placed like any other piece.
  for (int i = 0; i < pieces.count(); ++i) {
    MeshedPanel& piece = pieces.all[i];
    Bounds<Vec2d> seams;
    double sewn = 0;
    for (const JoinView& join : pieces.joins_of(i)) {
      seams.add(pieces.middle(join.own));
      sewn += pieces.length(join.own);
    }
    piece.is_strap =
        piece.is_strap && sewn > 0 && norm(seams.size()) > greater(sewn, 0.7 * norm(piece.bounds().size()));
    if (piece.is_strap) piece.role.region = Region::trunk;
  }
  infer_regions(pieces);
  for (int i = 0; i < pieces.count(); ++i) {
    MeshedPanel& piece = pieces.all[i];
    if (pattern.panels[i].placement) read_placement(*pattern.panels[i].placement, piece);
    if (piece.role.up) piece.turn(-*piece.role.up);
  }
  turn_appendages_upright(pieces);
}

}  // namespace toile::placement
