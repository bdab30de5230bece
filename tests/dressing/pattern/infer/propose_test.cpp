#include <algorithm>
#include <catch2/catch.hpp>
#include <numeric>
#include <set>

#include "dressing/pattern/infer/propose.hpp"
#include "dressing/pattern/infer/words.hpp"
#include "dressing/pattern/meshing/meshing.hpp"
#include "tests/support/support.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

/// The openings of the sewn garment, or -1 unless it is one surface with no twist or handle.
int openings_of(const Pattern& pattern) {
  std::vector<int> first{0};
  for (const Panel& panel : pattern.panels) first.push_back(first.back() + static_cast<int>(panel.edges.size()));
  std::vector<int> parent(first.back());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](int corner) {
    while (parent[corner] != corner) corner = parent[corner];
    return corner;
  };
  const auto corner = [&](EdgeRef side, int end) {
    return root(first[side.panel] + (side.edge + end) % (first[side.panel + 1] - first[side.panel]));
  };
  std::set<std::pair<int, int>> taken;
  for (const auto& [a, b, right_wrong] : pattern.seams) {
    for (const int end : {0, 1}) parent[corner(a, end)] = corner(b, right_wrong ? end : 1 - end);
    taken.insert({{a.panel, a.edge}, {b.panel, b.edge}});
  }
  int euler = static_cast<int>(pattern.panels.size() + pattern.seams.size()) - first.back(), openings = 0;
  for (int i = 0; i < first.back(); ++i) euler += root(i) == i;
  for (int p = 0; p < static_cast<int>(pattern.panels.size()); ++p) {
    for (int e = 0; e < first[p + 1] - first[p]; ++e) {
      if (taken.contains({p, e})) continue;
      openings += corner({p, e}, 0) == corner({p, e}, 1);
      parent[corner({p, e}, 0)] = corner({p, e}, 1);
    }
  }
  return euler + openings == 2 ? openings : -1;
}

struct Score {
  std::size_t real = 0, proposed = 0, right = 0;
};

/// A proposed seam is right if it joins the same two whole edges, the same way round, as a stitch of the file.
void score_proposal(const Path& file, Score& score) {
  const Pattern truth = read_pattern(file);
  Design design = read_design(file);
  design.seams.clear();
  for (Piece& piece : design.pieces) {
    piece.placement.reset();
    piece.label.clear();
    for (PieceEdge& edge : piece.edges) edge.label.clear();
  }
  std::vector<std::string> warnings;
  const Pattern guess = assemble(design, parse_seam_file(propose_seams(design).text, "s.toml", design), warnings);
  const auto described = [](const Pattern& pattern) {
    std::set<std::pair<std::set<std::tuple<std::string, int, long>>, bool>> seams;
    for (const Seam& seam : pattern.seams) {
      const auto side = [&](EdgeRef ref) {
        const Panel& panel = pattern.panels[ref.panel];
        return std::tuple(panel.name, panel.edges[ref.edge].number,
                          std::lround(1e4 * length_of(panel.edges[ref.edge].points) + 0.123));
      };
      seams.insert({{side(seam.a), side(seam.b)}, seam.right_wrong});
    }
    return seams;
  };
  const auto real = described(truth);
  score.real += truth.seams.size();
  score.proposed += guess.seams.size();
  score.right += std::ranges::count_if(described(guess), [&](const auto& seam) { return real.contains(seam); });
}

/// For each pair of the pattern's pieces, how many centimetres of the first are sewn to the second.
std::map<std::pair<std::string, std::string>, long> joints_of(const Design& design, const Proposal& proposal) {
  const SeamPlan plan = parse_seam_file(proposal.text, "s.toml", design);
  std::vector<std::string> cut_from;
  for (const PieceUse& use : plan.uses)
    cut_from.insert(cut_from.end(), use.is_ply ? 0 : use.pair ? 2 : 1, design.pieces[use.piece].name);
  std::vector<std::string> warnings;
  const Pattern pattern = assemble(design, plan, warnings);
  std::map<std::pair<std::string, std::string>, double> lengths;
  for (const Seam& seam : pattern.seams) {
    for (const auto& [own, other] : {std::pair(seam.a, seam.b), std::pair(seam.b, seam.a)})
      lengths[{cut_from[own.panel], cut_from[other.panel]}] +=
          length_of(pattern.panels[own.panel].edges[own.edge].points);
  }
  std::map<std::pair<std::string, std::string>, long> joints;
  for (const auto& [pieces, length] : lengths) joints[pieces] = std::lround(100 * length);
  return joints;
}

/// In the opposite order, and each turned and moved by its own amount.
Design scattered(Design design) {
  std::ranges::reverse(design.pieces);
  double angle = 0;
  for (Piece& piece : design.pieces) {
    angle += 1.3;
    const auto move = [&](Polyline& line) {
      for (Vec2d& point : line) point = rotated(point, angle) + Vec2d{angle, -2 * angle};
    };
    for (PieceEdge& edge : piece.edges) move(edge.points);
    for (std::vector<Polyline>* lines : {&piece.holes, &piece.internal_lines, &piece.guides})
      std::ranges::for_each(*lines, move);
    move(piece.outer);
    move(piece.drill_marks);
    if (piece.grain) piece.grain = rotated(*piece.grain, angle);
  }
  return design;
}

Design wild(const std::string& name) { return read_design(shared_file("data/wild/" + name + ".svg")); }

}  // namespace

TEST_CASE("Words are read in several languages, and a facing is no front") {
  using infer::Word;
  const auto words_of = [](const std::string& name, const std::string& description = "") {
    return infer::Words(Piece{.name = name, .description = description});
  };
  for (const char* name : {"Ärmel", "MANCHE", "topSleeve", "Рукав", "袖片", "SS CL C SLV"})
    CHECK(words_of(name).has(Word::sleeve));
  CHECK(words_of("Vorderteil").has(Word::front));
  CHECK_FALSE(words_of("manchette").has(Word::sleeve));
  CHECK_FALSE(words_of("panel1b").has(Word::back));
  CHECK(words_of("front facing").why_no_shell() == "a facing");
  CHECK_FALSE(words_of("PCKT BAG", "TRIM").why_no_shell().empty());
  CHECK(words_of("collar", "Cut 2 from fabric; Cut 1 from interfacing").why_no_shell().empty());
  CHECK(infer::cut_count(Piece{.description = "AX2 710281385C", .quantity = 1}) == 2);
}

TEST_CASE("A pattern with no names gives the same seams however its pieces lie on the sheet") {
  Design design = read_design(source_file("configs/patterns/tshirt.dxf"));
  for (Piece& piece : design.pieces) {
    piece.name = "p" + std::to_string(std::lround(1e4 * std::abs(signed_area(piece.outer))));
    piece.description.clear();
  }
  const Proposal proposal = propose_seams(design);
  REQUIRE(proposal.is_usable);
  CHECK(proposal.left_out.empty());
  const Design other = scattered(design);
  CHECK(joints_of(other, propose_seams(other)) == joints_of(design, proposal));
}

TEST_CASE("A partial seam file is kept, and the rest is worked out round it") {
  const Scratch scratch;
  const Path file = source_file("configs/patterns/tshirt.dxf");
  const Path seams = scratch.write("s.toml",
                                   "version = 2\ninfer = true\nunused = ['NECK RIB']\n[pieces]\nmine = { from = "
                                   "'SLEEVE', is = 'sleeve', pair = true, up_deg = 90, fused = true }\n");
  const Pattern pattern = read_pattern(file, {.seams = seams});
  CHECK(pattern.panels.size() == 4);
  CHECK(openings_of(pattern) == 4);
  const auto mine = std::ranges::find(pattern.panels, "mine_left", &Panel::name);
  REQUIRE(mine != pattern.panels.end());
  CHECK(pattern.makeup.backings[mine - pattern.panels.begin()].fused);
}

TEST_CASE("Downloaded patterns are sewn piece to piece as their instructions say", "[real-data]") {
  using Pairs = std::vector<std::pair<std::string, std::string>>;
  const std::vector<std::tuple<std::string, int, Pairs>> garments{
      {"noble", 4, {{"frontInside", "frontOutside"}, {"backInside", "backOutside"}, {"frontOutside", "backOutside"}}},
      {"jaeger", 3, {{"front", "side"}, {"side", "back"}, {"topSleeve", "underSleeve"}, {"collar", "collarStand"}}},
      {"bruce", 3, {{"inset", "front"}, {"inset", "side"}, {"inset", "back"}, {"side", "back"}}},
      {"onyx", 5, {{"crotchGusset", "front"}, {"crotchGusset", "back"}, {"raglanSleeve", "neckband"}}},
      {"cathrin", 2, {{"panel1a", "panel1b"}, {"panel1b", "panel2"}, {"panel3", "panel4"}, {"panel5", "panel6"}}},
      {"uma", 3, {{"gusset", "front"}, {"gusset", "back"}}},
      {"tiberius", 4, {{"tunica", "tunica"}}}};
  for (const auto& [name, openings, pairs] : garments) {
    INFO(name);
    const Design design = wild(name), other = scattered(design);
    const Proposal proposal = propose_seams(design);
    REQUIRE(proposal.is_usable);
    const auto joints = joints_of(design, proposal);
    for (const auto& pair : pairs) CHECK(joints.contains(pair));
    CHECK(joints_of(other, propose_seams(other)) == joints);
    std::vector<std::string> warnings;
    CHECK(openings_of(assemble(design, parse_seam_file(proposal.text, "s.toml", design), warnings)) == openings);
  }
}

TEST_CASE("A given seam is not sewn twice, and what is not understood is refused", "[real-data]") {
  const Design design = wild("noble");
  const std::string kept =
      "version = 2\ninfer = true\nseams = [['a 3', 'b 5']]\n[pieces]\n"
      "a = { from = 'backInside', is = 'body back', pair = true, side = 'right' }\n"
      "b = { from = 'backOutside', is = 'body back', pair = true, side = 'right' }\n";
  const Proposal rest = propose_in_turn(design, kept, "s.toml", 1)[0];
  CHECK(rest.is_usable);
  CHECK_THAT(rest.text, Contains(R"(["a 3", "b 5"])"));
  CHECK(joints_of(design, rest) == joints_of(design, propose_seams(design)));
  for (const char* name : {"albert", "bee", "tamiko", "waralee"}) CHECK_FALSE(propose_seams(wild(name)).is_usable);
}

TEST_CASE("A factory file's trims are left out, and its quantities are believed", "[real-data]") {
  const Design trims = read_design(shared_file("data/faults/dxf-trim-pieces/tee.dxf"));
  CHECK(read_pattern(trims.file).panels.size() == 4);
  CHECK_FALSE(propose_seams(trims).left_out.empty());
  const Pattern pattern = read_pattern(shared_file("data/faults/dxf-asymmetric-front/tee.dxf"));
  CHECK(pattern.panels.size() == 5);
  CHECK(openings_of(pattern) == 4);
}

TEST_CASE("Trousers with no names have their longer crotch seam at the back", "[real-data]") {
  const Design design = read_design(shared_file("data/real/Donnanno_Basic_Trousers_M44D_FullSize.svg"));
  const auto area = [](const Piece& piece) { return signed_area(outline_of(piece.edges)); };
  const std::string back = std::ranges::max(design.pieces, {}, area).name;
  CHECK_THAT(propose_seams(design).text, Catch::Contains("from = \"" + back + "\", is = \"leg back\""));
}

TEST_CASE("Of three lengths of one leg the first is sewn, and the others are named", "[real-data]") {
  const Path file = shared_file("data/dxf/GLX4802S19_AAMA.DXF");
  CHECK(propose_seams(read_design(file)).left_out.size() == 2);
  const Pattern pattern = read_pattern(file);
  CHECK(pattern.panels.size() == 2);
  CHECK(openings_of(pattern) == 3);
}

TEST_CASE("The sample patterns are sewn without a twist, and their seams can be worked out") {
  for (const auto& [name, openings] : std::map<std::string, int>{
           {"tshirt", 4}, {"collared-shirt", 4}, {"dress", 4}, {"flared-skirt", 2}, {"trousers", 3}}) {
    INFO(name);
    const Path file = source_file(
        (name == "collared-shirt" ? "tests/dressing/pattern/infer/files/" : "configs/patterns/") + name + ".json");
    CHECK(openings_of(read_pattern(file)) == openings);
    Design design = read_design(file);
    design.seams.clear();
    const Proposal proposal = propose_seams(design);
    std::vector<std::string> warnings;
    CHECK(proposal.is_usable);
    CHECK(openings_of(assemble(design, parse_seam_file(proposal.text, "s.toml", design), warnings)) == openings);
  }
  for (const char* size : {"S", "M", "L"})
    CHECK(openings_of(read_pattern(source_file("configs/patterns/tshirt.dxf"), {.size = size})) == 4);
}

TEST_CASE("Pieces that make no known garment stop the job and point at the seam file") {
  const Scratch scratch;
  const Path file = scratch.write(
      "a.svg",
      R"(<svg width="1000mm" viewBox="0 0 1000 1000"><circle cx="200" cy="200" r="150"/><path d="M500 0h400v300z"/></svg>)");
  CHECK_THAT(input_error_of([&] { read_pattern(file); }), Contains("too unsure") && Contains("a.seams.toml"));
  scratch.write("a.seams.toml", "\n");
  CHECK_THAT(input_error_of([&] { read_pattern(file); }), Contains("a.seams.toml") && Contains("is empty"));
}

TEST_CASE("Real exports are sewn into garments with the right openings", "[real-data]") {
  const Path seam_files = source_file("tests/dressing/pattern/seams/files");
  const std::vector<std::tuple<std::string, PatternOptions, int, std::size_t>> garments{
      {"dxf/WM SLIM TANK.DXF", {}, 4, 2},
      {"dxf/DEEP ARMHOLE RACER.DXF", {.size = "44"}, 4, 2},
      {"dxf/MEN CLASSIC TEE.DXF", {}, 4, 5},
      {"dxf/ORILEGWB_AAMA.DXF", {}, 3, 3},
      {"dxf/GMH1406F15-4.DXF", {}, 4, 5},
      {"dxf/GMH2446F17_INCLALLOWANCE_AAMA.DXF", {}, 4, 9},
      {"dxf/GMH2446F17_INCLALLOWANCE_ASTM.DXF", {.size = "56", .seams = seam_files / "hoodie.toml"}, 4, 9},
      {"svg/aaron_cisMaleAdult40_sa10.svg", {}, 4, 3},
      {"svg/teagan_cisMaleAdult40_sa10.svg", {}, 4, 4},
      {"svg/titan_cisMaleAdult40_sa10.svg", {}, 3, 4},
      {"svg/penelope_cisFemaleAdult36_sa10.svg", {}, 2, 4},
      {"svg/simon_cisMaleAdult40_sa10.svg", {.seams = seam_files / "simon.toml"}, 4, 10}};
  for (const auto& [file, options, openings, panels] : garments) {
    INFO(file);
    const Pattern pattern = read_pattern(shared_file("data/" + file), options);
    CHECK(openings_of(pattern) == openings);
    CHECK(mesh_panels(pattern, 0.02).size() == panels);
  }
}

TEST_CASE("The proposal finds the corpus's seams without its stitches, placement or labels", "[real-data]") {
  Score score;
  for (const auto& entry : std::filesystem::directory_iterator(shared_file("data/garmentcode/corpus")))
    score_proposal(entry.path(), score);
  CHECK(score.right >= 0.95 * score.real);
  CHECK(score.right >= 0.95 * score.proposed);
}
