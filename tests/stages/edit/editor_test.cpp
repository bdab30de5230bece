#include <fmt/core.h>

#include <algorithm>
#include <catch2/catch.hpp>

#include "core/io/files.hpp"
#include "core/io/json.hpp"
#include "dressing/pattern/read/read.hpp"
#include "tests/support/browser.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

/// A pattern and its seam file, in a folder of their own.
struct Editing {
  Editing(const std::string& name, const std::string& pattern_text, const std::string& seams)
      : pattern(files.write(name, pattern_text)) {
    if (!seams.empty()) write_bytes(seam_file_beside(pattern), seams);
  }

  /// Writes the page, runs `actions` in it with the functions of user.js, and gives what they noted.
  nlohmann::json work(const std::string& actions) const {
    const Outcome outcome = run_toile({"pattern", "edit", pattern});
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
    files.write("worked.html", fmt::format("{}<script>{}</script><script>{}</script><script>leaveNotes()</script>",
                                           read_bytes(seam_file_beside(pattern).replace_extension(".html")),
                                           read_bytes(source_file("tests/stages/edit/user.js")), actions));
    const std::string page = open_in_browser(files, "worked.html", "--dump-dom", "1400,1000").out;
    constexpr std::string_view kNotes = "data-noted=\"";
    REQUIRE(page.find(kNotes) != std::string::npos);
    std::string notes;
    for (std::size_t at = page.find(kNotes) + kNotes.size(); page.at(at) != '"'; at += 2)
      notes += static_cast<char>(std::stoi(page.substr(at, 2), nullptr, 16));
    nlohmann::json noted = json_from(notes);
    REQUIRE(noted.value("error", "") == "");
    return noted;
  }

  Outcome show(const std::string& seams) const {
    return run_toile({"pattern", "show", pattern, "--allowance-mm=0", "--seams", files.write("saved.toml", seams)});
  }

  Scratch files;
  Path pattern;
};

std::string sample_pattern(const std::string& name) { return read_bytes(source_file("configs/patterns/" + name)); }

/// Each seam as the two panels and the points that it joins, in an order of its own.
std::vector<std::string> sewn_ends(const Path& file, const Path& seams) {
  const Pattern pattern = read_pattern(file, {.seams = seams});
  std::vector<std::string> ends;
  for (const Seam& seam : pattern.seams) {
    std::string& text = ends.emplace_back();
    for (const EdgeRef side : {seam.a, seam.b}) {
      const Vec2d start = pattern.panels[side.panel].edges[side.edge].points.front();
      text += fmt::format("{} {:.5f} {:.5f} {}; ", pattern.panels[side.panel].name, start.x, start.y, seam.right_wrong);
    }
  }
  std::ranges::sort(ends);
  return ends;
}

constexpr const char* kTeeBody = R"(seams = [
  ["front 4", "back 4"],
  ["front 2", "back 1"],  # UNSURE: side
]
[pieces]
front = { from = "FRONT", is = "body front", fold = 6, side = "left" }
back = { from = "BACK", is = "body back", fold = 6, side = "right" }
)";

}  // namespace

TEST_CASE("a T-shirt with a wrong seam and no sleeves is mended by clicks, though a piece's name is markup") {
  std::string dxf = sample_pattern("tshirt.dxf");
  for (std::size_t at = 0; (at = dxf.find("SLEEVE", at)) != std::string::npos;) dxf.replace(at, 6, "</script><b>&\"");
  const Editing editing("tee.dxf", dxf, kTeeBody);
  const nlohmann::json noted = editing.work(R"js(
    const sleeve = '<\/script><b>&"', picture = () => byId("view").toDataURL(), before = picture();
    noted.first = byId("lines").firstChild.textContent;
    clickPlace("front.left 2@0.5"); clickPlace("back.left 2@0.5");
    press("Sew edges");
    noted.redrawn = picture() !== before;
    clickPiece(sleeve); setControl("Cut", "pair"); setControl("Is", "sleeve");
    clickPlace(`${sleeve}.left 2@0.5`); clickPlace(`${sleeve}.left 4@0.5`);
    clickPlace(`${sleeve}.right 3@0.5`); clickPlace("back.right 3@0.5");
    noted.short = rowWith("back 3").textContent;
    clickPlace("front.right 3@0.5", true);
    noted.mended = shownText();
    noted.count = byId("count").textContent;
    noted.markup = document.querySelectorAll("b").length;
    press("Reverse", rowWith("front 4")); noted.reversed = shownText();
    press("Remove", rowWith("front 4")); noted.removed = shownText();
    press("Undo"); press("Undo"); noted.undone = shownText();
    clickPiece("back"); setControl("Cut", "unused"); noted.backless = shownText();)js");
  CHECK_THAT(noted["first"], Contains("back 1") && Contains("doubtful") && Contains("differ by 117 mm"));
  CHECK(noted["redrawn"] == true);
  CHECK_THAT(noted["short"], Contains("differ by"));
  CHECK(noted["count"] == "Seams: 4");
  CHECK(noted["markup"] == 0);
  CHECK_THAT(noted["mended"], Contains(R"(["front 2", "back 2"])") && Contains(R"(&\" 3", "back 3, front 3"])") &&
                                  !Contains("back 1") && !Contains("version"));
  CHECK_THAT(noted["reversed"], Contains(R"(["front 4", "back 4", "right_wrong"])"));
  CHECK_THAT(noted["removed"], !Contains("front 4"));
  CHECK(noted["undone"] == noted["mended"]);
  CHECK_THAT(noted["backless"], !Contains("back"));
  for (const char* state : {"mended", "backless"}) {
    const Outcome shown = editing.show(noted[state]);
    CHECK(shown.status == 0);
    CHECK(shown.err.empty());
  }
}

TEST_CASE("the editor sews between notches, buttons, sets folds, and saves only the user's part for inference") {
  std::string dxf;
  for (const char* name : {"a", "b", "c"}) {
    dxf += fmt::format(
        "0\nBLOCK\n2\n{}\n0\nLWPOLYLINE\n8\n1\n70\n1\n10\n0\n20\n0\n10\n300\n20\n0\n10\n300\n20\n400\n10\n0\n20\n400\n"
        "0\nPOINT\n8\n4\n10\n300\n20\n100\n0\nPOINT\n8\n13\n10\n50\n20\n300\n0\nENDBLK\n",
        name);
  }
  const Editing editing(
      "squares.dxf", dxf + "0\nEOF\n",
      "version = 2\nseams = [\n['c 1', 'c 3'], # UNSURE\n]\n[pieces]\na = {}\nb = {}\nc = {} # UNSURE\n");
  const nlohmann::json noted = editing.work(R"js(
    press("Between notches"); clickPlace("a 2@0.7"); clickPlace("b 2@0.1");
    press("top"); noted.shortened = shownText(); press("Undo");
    setControl("gathered", true);
    press("Button"); clickPlace("a m1"); clickPlace("b 1@0.5+40"); setControl("tied", true);
    press("Sew edges"); clickPiece("a"); setControl("Fold", "4"); press("Turn");
    noted.whole = shownText();
    byId("infer").click(); noted.partial = shownText();
    press("Keep", rowWith("c 1")); noted.kept = shownText();)js");
  CHECK_THAT(noted["whole"], Contains(R"(["a.left 2@n1..1", "b 2@0..n1", "gathered"])") &&
                                 Contains(R"(["a.left m1", "b 1@0.500+40", "tied"])") &&
                                 Contains(R"(a = { fold = 4, side = "left", up_deg = 180 })") && !Contains("infer"));
  CHECK_THAT(noted["shortened"], Contains(R"(["a 2@n1..0.5000", "b 2@0..n1"])"));
  CHECK(editing.show(noted["whole"]).status == 0);
  CHECK_THAT(noted["partial"], Contains("infer = true") && Contains("b = {}") && !Contains("c 1") && !Contains("c = "));
  CHECK_THAT(noted["kept"], Contains("[\"c 1\", \"c 3\"],\n") && Contains("c = {}"));
}

TEST_CASE("the editor shows a proposal's confidences, and what was inferred round a partial file") {
  const Editing editing("tee.dxf", sample_pattern("tshirt.dxf"), kTeeBody);
  // The seam file stands for the proposal, so that this does not depend on what is inferred.
  const nlohmann::json noted = editing.work(R"js(
    Object.assign(data, { proposed: data.own, own: null, confidences: [0.4] });
    data.left_out = [{ piece: "SLEEVE", why: "too long" }];
    show(startingFile());
    noted.first = byId("lines").firstChild.textContent; noted.flat = byId("drawing").textContent;
    noted.text = shownText();
    const seams = { list: [{ list: [{ value: "back 4" }, { value: "front 4" }] }] };
    data.own = { text: "", root: { table: [["infer", { value: true }], ["seams", seams]] } };
    show(startingFile());
    noted.count = byId("count").textContent; noted.partial = shownText();)js");
  CHECK_THAT(noted["first"], Contains("front 4") && Contains("40% sure"));
  CHECK_THAT(noted["flat"], Contains("too long"));
  CHECK_THAT(noted["text"], Contains("# UNSURE\n"));
  CHECK_THAT(noted["count"], Contains("Seams: 2") && Contains("1 kept"));
  CHECK_THAT(noted["partial"], Contains(R"(["back 4", "front 4"])") && Contains("FRONT") && !Contains("front 2"));
}

TEST_CASE("saving an unedited seam file, a proposal or a pattern's own stitches keeps what is sewn") {
  const std::string name = GENERATE("jacket.json", "tshirt.json", "tshirt.dxf");
  const Editing editing(name, sample_pattern(name), name == "jacket.json" ? sample_pattern("jacket.seams.toml") : "");
  const nlohmann::json noted = editing.work(R"js(
    noted.text = shownText(); noted.note = byId("view-note").textContent;
    const stitches = editor.joins.flatMap((each) => each.threads.stitches);
    noted.longest = Math.max(...stitches.map(([a, b]) => distance(a, b)));)js");
  CHECK(sewn_ends(editing.pattern, editing.files.write("saved.toml", noted["text"])) == sewn_ends(editing.pattern, ""));
  CHECK(noted["note"] == "");
  CHECK(noted["longest"].get<double>() == Approx(270).margin(250));
}

TEST_CASE("the editor loses nothing of a seam file that toile refuses") {
  const std::string kept = R"(# Mine.
later = { "a.b" = [1, 2.0, 0.8, 9007199254740993], on = 2024-05-06, text = "# \"no\" comment" }  # beside

seams = [
  # above
  ["front 99", "back 4", "new_flag"],
  7,
]

closures = [
  { top = "front.left 2", under = "back.left 2", later = true },
]

[pieces]
front = { from = "FRONT", side = "left", take_off_mm = { 1 = 20 } }
back = { from = "BACK", side = "right", __proto__ = 1 }
ghost = {}
# The end.
)";
  const std::string actions = R"js(noted.text = shownText(); noted.page = document.body.innerText;)js";
  const nlohmann::json unknown = Editing("tee.dxf", sample_pattern("tshirt.dxf"), kept).work(actions);
  CHECK(unknown["text"] == kept);
  CHECK_THAT(unknown["page"], Contains("unknown key `later`") && Contains("has no edge 99") && Contains("no 3D view"));

  const Editing broken("tee.dxf", sample_pattern("tshirt.dxf"), "seams = [\n  [\"front 2\" \"back 2\"]\x01\n");
  const nlohmann::json unread = broken.work(actions);
  CHECK_THAT(unread["page"], Contains("tee.seams.toml: line 2"));
  CHECK_THAT(unread["text"], Contains("# seams = [\n#   [\"front 2\" \"back 2\"]"));
  CHECK(broken.show(unread["text"]).status == 0);
  CHECK(run_toile({"pattern", "edit", broken.pattern, "-o", seam_file_beside(broken.pattern)}).status == 2);
}

TEST_CASE("patterns that are refused are mended in the editor, and then worn", "[real-data]") {
  // Each statement is one action: a click, or a value that is chosen or typed.
  const auto [name, body, actions] = GENERATE(table<std::string, std::string, std::string>({
      {"albert", "male", R"js(
        clickPiece("front"); setControl("Cut", "one"); setControl("Is", "body front");
        clickPiece("strap"); setControl("Cut", "pair"); setControl("Is", "strap");
        clickPlace("strap.left 4@0.5"); clickPlace("front.left 3@0.5"); typeSide(2, "front 3@0..63mm");
        clickPlace("strap.left 2@0.5"); clickPlace("front.right 2@0.5"); typeSide(2, "front.right 2@0..63mm");
        clickPlace("strap.right 2@0.5"); clickPlace("front.left 2@0.5"); typeSide(2, "front.left 2@0..63mm");)js"},
      {"bee", "female", R"js(
        clickPiece("cup"); setControl("Cut", "pair"); setControl("Is", "body front");
        clickPiece("neckTie"); setControl("Cut", "pair"); setControl("Is", "strap"); setControl("Fold", "");
        clickPiece("bandTie"); setControl("Cut", "one"); setControl("Is", "waistband"); setControl("Up", "0");
        setControl("Drawn side", "right");
        clickPlace("cup.left 2@0.5"); clickPlace("neckTie.left 2@0.5");
        clickPlace("neckTie.left 4@0.5"); clickPlace("neckTie.right 4@0.5");
        clickPlace("cup.left 3@0.5"); clickPlace("cup.right 3@0.5");
        typeSide(1, "cup.left 3@n2..1"); typeSide(2, "cup.right 3@n2..1");
        clickPlace("cup.left 4@0.5"); clickPlace("bandTie.left 1@0.5"); typeSide(2, "bandTie 1@0..200mm");
        setControl("gathered", true);
        clickPlace("bandTie.left 2@0.5"); clickPlace("bandTie.right 2@0.5"); setControl("Overlap", "130");)js"},
      {"tamiko", "female", R"js(
        clickPiece("leg"); setControl("Cut", "unused");
        clickPiece("top"); setControl("Cut", "one"); setControl("Fold", ""); setControl("Is", "body front");
        setControl("Up", "180"); press("Cut again"); setControl("Is", "body back");
        clickPlace("top 2@0.5"); clickPlace("top2 2@0.5"); clickPlace("top 4@0.5"); clickPlace("top2 4@0.5");
        press("Between notches");
        clickPlace("top 1@0.8"); clickPlace("top2 1@0.8"); clickPlace("top 6@0.1"); clickPlace("top2 6@0.1");
        clickPlace("top 1@0.2"); clickPlace("top2 1@0.2"); typeSide(1, "top 1@0..60mm"); typeSide(2, "top2 1@0..60mm");)js"},
      {"waralee", "female", R"js(
        press("Remove"); press("Remove"); press("Remove"); clickPiece("leg · left"); setControl("Drawn side", "right");
        clickPlace("leg.left 7@0.5"); clickPlace("leg.right 7@0.5");
        clickPlace("leg.left 6@0.5"); clickPlace("leg.right 6@0.5");
        clickPlace("leg.left 2@0.5"); clickPlace("leg.left 4@0.5"); setControl("Overlap", "145");)js"},
      {"waralee_waistband", "male", R"js(
        press("Remove"); press("Remove"); press("Remove"); press("Remove"); press("Remove"); press("Remove");
        clickPiece("leg · left"); setControl("Drawn side", "right");
        clickPiece("waistband_back"); setControl("Up", "180");
        clickPlace("leg.left 6@0.5"); clickPlace("leg.right 6@0.5");
        clickPlace("leg.left 1@0.5"); clickPlace("leg.right 1@0.5", true); clickPlace("waistband_front 1@0.5");
        clickPlace("leg.left 5@0.5"); clickPlace("leg.right 5@0.5", true); clickPlace("waistband_back 1@0.5");
        clickPlace("leg.left 2@0.5"); clickPlace("leg.left 4@0.5"); setControl("Overlap", "145");
        clickPlace("waistband_front 2@0.5"); clickPlace("waistband_back 4@0.5"); setControl("Overlap", "145");
        clickPlace("waistband_front 4@0.5"); clickPlace("waistband_back 2@0.5"); setControl("Overlap", "145");)js"},
  }));
  CAPTURE(name);
  const Editing editing(name + ".svg", read_bytes(shared_file("data/wild/" + name + ".svg")), "");
  const std::string seams = editing.work(actions + "noted.saved = shownText();")["saved"];
  CAPTURE(seams);
  write_bytes(seam_file_beside(editing.pattern), seams);
  const Path job = editing.files.write(
      "job.toml", fmt::format("[body]\nmesh = {}\n[[garment]]\npattern = '{}.svg'\nfabric = '{}'\nedge_mm = 25\n",
                              nlohmann::json(shared_file("data/bodies/mean_" + body + ".obj").string()).dump(), name,
                              name == "bee" ? "jersey" : "cotton-poplin"));
  const Outcome worn = run_toile({"run", job, "-o", editing.files / "out", "--until", "sim"});
  INFO(worn.err);
  CHECK(worn.status == 0);
}
