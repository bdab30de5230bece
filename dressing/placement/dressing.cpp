#include "dressing/placement/dressing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "core/io/text.hpp"
#include "dressing/body/section.hpp"
#include "dressing/body/smoothstep.hpp"
#include "dressing/placement/arrangement.hpp"
#include "dressing/placement/belt.hpp"
#include "dressing/placement/holds.hpp"
#include "dressing/placement/roles.hpp"
#include "dressing/placement/twist.hpp"
#include "dressing/placement/unstrain.hpp"
#include "dressing/placement/wearing.hpp"
#include "dressing/ready_made/as_given.hpp"

namespace toile {
namespace {

using namespace placement;

void require_known_panels(const CutGarment& cut) {
  std::vector<std::string> names;
  for (const Panel& panel : cut.pattern.panels) names.push_back(panel.name);
  for (const Ply& ply : cut.pattern.makeup.plies) names.push_back(ply.name);
  if (std::ranges::any_of(cut.pattern.makeup.backings, &Backing::lined)) names.emplace_back(kLining);
  for (const auto& entry : cut.choices) {
    const std::string& name = entry.first;
    if (std::ranges::any_of(names, [&](const std::string& piece) { return names_piece(name, piece); })) continue;
    throw InputError(cut.pattern.file, "panel " + name,
                     "the job names this panel, but the pattern has none by that name",
                     fmt::format("did you mean \"{}\"? The panels are {}", nearest_word(name, names), joined(names)));
  }
}

/// From the upright panel to its flat coordinates. With no grain line, the warp runs along the body or limb.
double turn_to_grain(const MeshedPanel& piece) {
  const Vec2d grain = piece.grain.y < 0 ? -piece.grain : piece.grain;
  return norm(grain) > 0 ? std::atan2(grain.x, grain.y) : 0;
}

/// In the garment's flat coordinates, and with a trim for each button.
Makeup makeup_of(const Pattern& pattern, const MeshedPanels& pieces) {
  Makeup makeup = pattern.makeup;
  for (const Button& button : std::span(pattern.buttons).first(pattern.buttons.size() - pattern.tacks))
    makeup.trims.push_back({Trim::button, button.a.panel, {button.a.at}, pattern.button_diameter});
  const auto turn = [&](int panel, Vec2d& point) {
    point = rotated(point, pieces.all[panel].turned + turn_to_grain(pieces.all[panel]));
  };
  for (Ply& ply : makeup.plies) {
    for (Vec2d& point : ply.outline) turn(ply.panel, point);
    turn(ply.panel, ply.anchor);
    turn(ply.panel, ply.warp);
    if (ply.part_of_panel) ply.warp = {0, 1};
  }
  for (Trim& trim : makeup.trims) {
    for (Vec2d& point : trim.points) turn(trim.panel, point);
  }
  for (Ironing& ironing : makeup.ironings) {
    for (Vec2d& point : ironing.line) turn(ironing.panel, point);
  }
  for (Drawstring& end : makeup.drawstrings) turn(end.panel, end.eyelet);
  return makeup;
}

Garment as_garment(const MeshedPanels& pieces, const Arrangement& arrangement) {
  Garment garment;
  for (int i = 0; i < pieces.count(); ++i) {
    const MeshedPanel& piece = pieces.all[i];
    const double turn = turn_to_grain(piece);
    Mesh mesh = arrangement.pieces[i].mesh;
    for (const Triangle& face : mesh.faces) {
      auto& flat = mesh.flat.emplace_back();
      for (int k = 0; k < 3; ++k) flat[k] = rotated(piece.mesh.points[face[k]], turn);
    }
    unstrain(mesh);
    append(garment.mesh, mesh);
    garment.panel_names.push_back(piece.name);
    garment.panel_of_face.resize(garment.mesh.faces.size(), i);
  }
  return garment;
}

void plan_seams(const Pattern& pattern, const MeshedPanels& pieces, const Arrangement& arrangement,
                const std::vector<int>& first_vertex, SewingPlan& plan) {
  int first_round = 0;
  for (const StitchedSeam& inner : plan.seams) first_round = std::max(first_round, inner.round + 1);
  // A trouser leg of one piece closes first, before its crotch seam can drag it off the leg.
  const auto closes_leg = [&](const auto& join) {
    const auto& [a, b] = join.sides;
    return is_leg(arrangement.pieces[a.piece].mount) && pieces.closes_tube(a, b);
  };
  const int second_round = first_round + std::ranges::any_of(pieces.joins, closes_leg);
  for (std::size_t i = 0; i < pieces.joins.size(); ++i) {
    const auto& [a, b] = pieces.joins[i].sides;
    const bool joins_tiers = arrangement.pieces[a.piece].tier != arrangement.pieces[b.piece].tier || a.at_crotch;
    StitchedSeam seam{
        name_of(pattern, pattern.seams[i]), {}, closes_leg(pieces.joins[i]) ? first_round : second_round + joins_tiers};
    for (std::size_t k = 0; k < a.vertices.size(); ++k) {
      seam.stitches.push_back({first_vertex[a.piece] + a.vertices[k], first_vertex[b.piece] + b.vertices[k]});
    }
    const auto roll = pattern.rolled_seams.find(static_cast<int>(i));
    for (std::size_t k = 1; roll != pattern.rolled_seams.end() && k < seam.stitches.size(); ++k)
      plan.rolls.push_back({{seam.stitches[k - 1][0], seam.stitches[k][0]}, roll->second});
    plan.seams.push_back(std::move(seam));
  }
  for (int i = 0; i < pieces.count(); ++i) {
    for (const std::vector<Edge>& dart : pieces.all[i].mesh.dart_stitches) {
      StitchedSeam& seam = plan.seams.emplace_back(StitchedSeam{"a dart of " + pieces.all[i].name, {}, second_round});
      for (const auto& [a, b] : dart) seam.stitches.push_back({first_vertex[i] + a, first_vertex[i] + b});
    }
  }
}

void plan_details(const Pattern& pattern, const MeshedPanels& pieces, const std::vector<int>& first_vertex,
                  SewingPlan& plan) {
  constexpr double kElasticForce = 4;  // N at double its length, as a braided waist elastic
  constexpr double kTapeForce = 60;
  constexpr double kShankLength = 0.003, kShankStiffness = 80;
  std::vector<Edge> buttons(pattern.buttons.size());
  for (int i = 0; i < pieces.count(); ++i) {
    const PanelMesh& mesh = pieces.all[i].mesh;
    const auto for_segments = [&](const std::vector<int>& line, const auto& visit) {
      for (std::size_t k = 1; k < line.size(); ++k) {
        visit(Edge{first_vertex[i] + line[k - 1], first_vertex[i] + line[k]},
              norm(mesh.points[line[k]] - mesh.points[line[k - 1]]));
      }
    };
    for (std::size_t edge = 0; edge < mesh.edge_vertices.size(); ++edge) {
      const double share = pattern.panels[i].edges[edge].elastic;
      const bool taped = pattern.panels[i].edges[edge].taped;
      if (share >= 1 && !taped) continue;
      for_segments(mesh.edge_vertices[edge], [&](Edge ends, double length) {
        plan.elastics.push_back({ends, share * length, (taped ? kTapeForce : kElasticForce) / (share * length)});
      });
    }
    for (std::size_t fold = 0; fold < mesh.fold_vertices.size(); ++fold) {
      for_segments(mesh.fold_vertices[fold], [&](Edge ends, double /*length*/) {
        const Panel& panel = pattern.panels[i];
        (fold + panel.rolls >= panel.folds.size() ? plan.rolls : plan.creases)
            .push_back({ends, panel.folds[fold].angle});
      });
    }
    for (std::size_t end = 0; end < 2 * mesh.button_vertices.size(); ++end) {
      if (const int vertex = mesh.button_vertices[end / 2][end % 2]; vertex >= 0)
        buttons[end / 2][end % 2] = first_vertex[i] + vertex;
    }
  }
  // All the weight of a cloak hangs on its pin.
  const double stiffness = kShankStiffness * (std::ranges::any_of(pieces.all, &MeshedPanel::is_cloak) ? 12 : 1);
  for (const Edge& ends : buttons) plan.buttons.push_back({ends, kShankLength, stiffness});
}

std::vector<Girth> girths_of(const Body& body) {
  const Landmarks& marks = body.landmarks;
  std::vector<Girth> girths;
  const auto measure = [&](const std::string& place, const Plane& plane, PartSet parts) {
    const Tape tape = tape_round(body, plane, parts);
    // A band round a limb presses three or four times as hard as one of the same tension round the trunk.
    const double give = parts.has(BodyPart::trunk) || parts.has(BodyPart::neck) ? 0.01 : 0.15;
    if (tape.girth > 0) girths.push_back({place, tape.centre, plane.normal, tape.girth, give});
  };
  measure("bust", level_plane(marks.bust.y), kAllButArms);
  measure("waist", level_plane(marks.waist.y), kAllButArms);
  measure("hip", level_plane(marks.hips.y), kAllButArms);
  measure("neck", level_plane((marks.neck_base.y + marks.chin.y) / 2), {BodyPart::neck});
  measure("thigh", level_plane(marks.crotch.y - 0.05), {BodyPart::left_leg});
  measure("knee", level_plane(marks.legs[0].middle.y), {BodyPart::left_leg});
  measure("calf", level_plane(mix(marks.legs[0].middle.y, marks.legs[0].end.y, 0.3)), {BodyPart::left_leg});
  const Limb& arm = marks.arms[0];
  measure("upper arm", {mix(arm.root, arm.middle, 0.6), normalized(arm.root - arm.middle)}, {BodyPart::left_arm});
  measure("forearm", {mix(arm.middle, arm.end, 0.25), normalized(arm.middle - arm.end)}, {BodyPart::left_arm});
  measure("wrist", {mix(arm.middle, arm.end, 0.9), normalized(arm.middle - arm.end)}, {BodyPart::left_arm});
  return girths;
}

/// A pad is thickest at the end of the shoulder, and thins towards the neck, the chest and the arm.
std::vector<Padding> shoulder_pads(const Body& body, double thickness) {
  constexpr double kReach = 0.11, kLevel = 0.8;
  std::vector<Padding> padding;
  const std::vector<Vec3d> normals = vertex_normals(body.mesh);
  for (int vertex = 0; vertex < std::ssize(normals) && thickness > 0; ++vertex) {
    const int side = body.mesh.points[vertex].x > body.landmarks.neck_base.x ? 0 : 1;
    const Vec3d offset = body.mesh.points[vertex] - body.landmarks.shoulder_point[side];
    const double down_the_arm = greater(0.0, offset.x * outward_sign(side));
    const double share =
        smoothstep(1 - (norm(offset) + down_the_arm) / kReach) * smoothstep(normals[vertex].y / kLevel);
    if (share > 0) padding.push_back({vertex, thickness * share});
  }
  return padding;
}

/// From a hand's breadth below the shoulder, over which a bodice may rightly reach.
std::vector<int> arms_of(const Body& body) {
  constexpr double kShoulderCap = 0.08;
  std::vector<int> arms;
  for (int vertex = 0; vertex < std::ssize(body.mesh.points); ++vertex) {
    for (const int side : {0, 1}) {
      if (body.part_of_vertex[vertex] == arm_part(side) &&
          norm(body.mesh.points[vertex] - body.landmarks.shoulder_point[side]) > kShoulderCap)
        arms.push_back(vertex);
    }
  }
  return arms;
}

void note_faults(const Pattern& pattern, const MeshedPanels& pieces, const Arrangement& arrangement, Dressed& dressed) {
  std::vector<std::string> twisted;
  for (const int seam : twisted_seams(pattern)) {
    twisted.push_back(name_of(pattern, pattern.seams[seam]));
    for (const JoinSide& side : pieces.joins[seam].sides) {
      const std::vector<Vec3d>& points = arrangement.pieces[side.piece].mesh.points;
      for (std::size_t k = 0; !points.empty() && k < side.vertices.size(); ++k)
        dressed.fault_marks.push_back(points[side.vertices[k]]);
    }
  }
  const std::string file = pattern.file.string();
  if (!twisted.empty())
    dressed.faults.push_back(
        fmt::format("{}: these stitches run the wrong way and twist the garment: {}", file, joined(twisted, "; ")));
  std::vector<std::string> left_out;
  for (int i = 0; i < pieces.count(); ++i) {
    if (arrangement.pieces[i].mesh.points.empty()) left_out.push_back(pieces.all[i].name);
  }
  if (!left_out.empty()) {
    dressed.faults.push_back(fmt::format(
        "{}: no place was found for {}: they are not sewn to the trunk, or there is no room", file, joined(left_out)));
  }
}

void add_belt(const Pattern& pattern, const std::vector<Cord>& belt, Dressed& dressed) {
  if (belt.empty()) return;
  dressed.plan.elastics.insert(dressed.plan.elastics.end(), belt.begin(), belt.end());
  dressed.remarks.push_back(pattern.file.string() +
                            ": its waist is too wide to stay up, and is drawn in as by a belt or elastic (`belt`)");
}

}  // namespace

Dressed dress(const Body& body, const std::vector<std::variant<CutGarment, Garment>>& garments) {
  if (std::ranges::all_of(garments, [](const auto& garment) { return std::holds_alternative<Garment>(garment); })) {
    std::vector<Garment> meshes;
    meshes.reserve(garments.size());
    for (const auto& garment : garments) meshes.push_back(std::get<Garment>(garment));
    return as_given(body, std::move(meshes));
  }
  std::deque<MeshedPanels> cut_pieces;
  std::deque<Pattern> patterns;
  DressingStance stance;
  double shoulder_pad = 0;
  for (const auto& garment : garments) {
    const auto* cut = std::get_if<CutGarment>(&garment);
    if (cut == nullptr) continue;
    require_known_panels(*cut);
    const Pattern& pattern = patterns.emplace_back(with_folds_spread(cut->pattern, cut->edge_length));
    decide_roles(cut_pieces.emplace_back(pattern, mesh_panels(pattern, cut->edge_length)), pattern, cut->choices);
    shoulder_pad += pattern.shoulder_pad;
    make_room(cut_pieces.back(), stance);
  }
  const ThinBody thin = thinned(body, stance);
  Dressed dressed{{}, {}, thin.mesh};
  dressed.plan.girths = girths_of(body);
  dressed.plan.padding = shoulder_pads(body, shoulder_pad);
  dressed.plan.arms = arms_of(body);
  HoldPlanner holds(thin, dressed.plan.girths);
  int vertices = 0;
  for (const auto& garment : garments) {
    if (const auto* cut = std::get_if<CutGarment>(&garment)) {
      const MeshedPanels pieces = std::move(cut_pieces.front());
      cut_pieces.pop_front();
      Obstacles obstacles;
      obstacles.add(thin.mesh);
      const Arrangement arrangement = arrange(pieces, thin, obstacles);
      std::vector<int> first_vertex{vertices};
      for (const auto& piece : arrangement.pieces)
        first_vertex.push_back(first_vertex.back() + static_cast<int>(piece.mesh.points.size()));
      std::vector<double>& turns = dressed.panel_turns.emplace_back();
      for (const MeshedPanel& piece : pieces.all) turns.push_back(piece.turned + turn_to_grain(piece));
      note_faults(cut->pattern, pieces, arrangement, dressed);
      plan_seams(cut->pattern, pieces, arrangement, first_vertex, dressed.plan);
      plan_details(patterns.front(), pieces, first_vertex, dressed.plan);
      patterns.pop_front();
      if (cut->pattern.is_belted) add_belt(cut->pattern, belt_of(body, pieces, arrangement, first_vertex), dressed);
      holds.add_garment(pieces, arrangement, first_vertex);
      for (int i = 0; i < pieces.count(); ++i) {
        const Mount mount = arrangement.pieces[i].mount;
        for (int v = first_vertex[i];
             v < first_vertex[i + 1] && (mount == Mount::left_arm || mount == Mount::right_arm); ++v)
          dressed.plan.sleeves.push_back(v);
      }
      dressed.garments.push_back(as_garment(pieces, arrangement));
      dressed.plan.makeup.push_back(makeup_of(cut->pattern, pieces));
      dressed.garments.back().name = cut->pattern.file.stem().string();
    } else {
      Dressed alone = as_given({}, {std::get<Garment>(garment)});
      dressed.garments.push_back(std::move(alone.garments[0]));
      dressed.crossings_undone += alone.crossings_undone;
      std::ranges::copy(alone.faults, std::back_inserter(dressed.faults));
      dressed.plan.makeup.emplace_back();
    }
    vertices += static_cast<int>(dressed.garments.back().mesh.points.size());
  }
  dressed.plan.holds = holds.holds();
  return dressed;
}

}  // namespace toile
