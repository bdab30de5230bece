#include <fmt/core.h>
#include <toml++/toml.h>

#include <algorithm>

#include "core/io/text.hpp"
#include "dressing/pattern/seams/values.hpp"

namespace toile {
namespace {

constexpr std::size_t kLongestLine = 10'000, kMostSpans = 100'000, kMostUses = 2000;

class SeamFileReader : SeamFileValues {
 public:
  SeamFileReader(const Path& file, const Design& design) : SeamFileValues(file, design) {}

  SeamPlan read(const toml::table& root, const std::vector<std::string_view>& lines) {
    allow_keys(root, {"version", "pieces", "seams", "closures", "buttons", "button_mm", "shoulder_pad_mm", "belt",
                      "drawstrings", "infer", "unused"});
    // As a double, since toml++ casts a huge number to an integer unchecked.
    if (const toml::node* version = root.get("version")) {
      if (version->value<double>() != 1.0 && version->value<double>() != 2.0)
        fail(*version, "this toile reads seam files of version 1 and 2",
             "update toile, or write the file again with `toile pattern sew`");
      plan_.version = version->value<double>() == 2.0 ? 2 : 1;
    }
    if (const toml::node* size = root.get("button_mm")) plan_.button_diameter = number(*size, 3, 60) / 1000;
    if (const toml::node* pad = root.get("shoulder_pad_mm")) plan_.shoulder_pad = number(*pad, 0, 30) / 1000;
    plan_.is_belted = flag(root, "belt");
    plan_.is_partial = flag(root, "infer");
    if (const toml::node* unused = root.get("unused")) {
      for (const toml::node& name : list(*unused, 0, kMostUses))
        plan_.unused.push_back(index_of(name, design_.pieces, text(name), "the pattern"));
    }
    // A file that brings its own stitches needs all its panels, so there the seam file only adds details.
    const bool keeps_stitches = !design_.seams.empty() && !root.contains("seams");
    for (std::size_t p = 0;
         p < design_.pieces.size() &&
         (keeps_stitches || (!root.contains("pieces") && (!plan_.is_partial || design_.has_whole_edges)));
         ++p) {
      plan_.uses.push_back({.name = design_.pieces[p].name,
                            .label = design_.pieces[p].label,
                            .piece = static_cast<int>(p),
                            .fold = design_.pieces[p].fold});
    }
    if (const toml::node* pieces = root.get("pieces")) {
      for (const auto& [name, node] : table(*pieces)) read_use(std::string(name.str()), node, keeps_stitches);
      read_plies(table(*pieces));
    }
    if (!plan_.is_partial && std::ranges::all_of(plan_.uses, &PieceUse::is_ply))
      fail(root, "it uses no piece", "list the pieces under [pieces]");
    if (keeps_stitches) {
      for (const auto& [a, b, right_wrong] : design_.seams) {
        const int number = static_cast<int>(plan_.seams.size()) + 1;
        plan_.seams.push_back({{{{{{a.panel}, a.edge}}, {{{b.panel}, b.edge}}}}, right_wrong, true, number});
      }
    }
    if (const toml::node* seams = root.get("seams")) {
      for (const toml::node& seam : list(*seams, 0, kMostSpans)) read_seam(seam);
    }
    if (const toml::node* closures = root.get("closures")) {
      for (const toml::node& closure : list(*closures, 0, 1000)) read_closure(closure);
    }
    if (const toml::node* buttons = root.get("buttons")) {
      for (const toml::node& button : list(*buttons, 0, 1000)) read_button(button);
    }
    if (const toml::node* drawstrings = root.get("drawstrings")) {
      for (const toml::node& drawstring : list(*drawstrings, 0, 100)) read_drawstring(drawstring);
    }
    locate_places(root, lines);
    return plan_;
  }

 private:
  PlannedFold read_fold(const toml::node& node, const PieceUse& use) const {
    const toml::array& fold = list(node, 3, 3);
    return {own_point(fold[0], use), own_point(fold[1], use), radians(number(fold[2], -180, 180))};
  }

  PlannedPleat read_pleat(const toml::node& node, const PieceUse& use) const {
    const toml::array& words = list(node, 2, 3);
    const EdgePoint fold = own_point(words[0], use), onto = own_point(words[1], use);
    if (fold.drawn || onto.drawn || fold.inward + onto.inward > 0 || fold.edge != onto.edge ||
        std::abs(fold.share - onto.share) < 1e-3)
      fail(node, "a pleat is two places on one edge",
           R"(give its fold and where that is laid, as in ["4@n1", "4@n2"])");
    for (const PlannedPleat& other : use.pleats) {
      const double from = greater(lesser(fold.share, onto.share), lesser(other.fold, other.onto));
      const double to = lesser(greater(fold.share, onto.share), greater(other.fold, other.onto));
      if (other.edge == fold.edge && to - from > 1e-6)
        fail(node, "this pleat takes up cloth that another has taken", "move one of them");
    }
    return {fold.edge, fold.share, onto.share,
            words.size() == 3 ? std::optional(number(words[2], 10, 3000) / 1000) : std::nullopt};
  }

  PlannedIroning read_ironing(std::string_view span, const toml::node& value, const PieceUse& use) const {
    const std::size_t at = span.find('@'), dots = span.find("..");
    PlannedIroning ironing{.edge = edge_index(value, use, span.substr(0, at)), .factor = number(value, 0.7, 1.5)};
    if (at == std::string_view::npos) return ironing;
    if (dots == std::string_view::npos)
      fail(value, "this is not a part of one edge", "write EDGE@FROM..TO, as in 3@0..n1");
    ironing.from = share(value, use, ironing.edge, span.substr(at + 1, dots - at - 1));
    ironing.to = share(value, use, ironing.edge, span.substr(dots + 2));
    return ironing;
  }

  Polyline closed_dart(const toml::node& node, const PieceUse& use) const {
    constexpr double kGap = 0.002, kLeastArea = 2e-5;
    Polyline loop = is_numbered(text(node), 'l') ? internal_line(node, use, text(node)) : Polyline{};
    const Polyline outline = outline_of(design_.pieces[use.piece].edges);
    if (loop.size() < 4 || norm(loop.front() - loop.back()) > kGap || std::abs(signed_area(loop)) < kLeastArea ||
        !std::ranges::all_of(loop, [&](Vec2d point) { return encloses(outline, point); }))
      fail(node, "a closed dart is an internal line that is a loop, wholly within its piece",
           "name one, as in \"l1\"; an open dart is a seam between its two edges");
    loop.pop_back();
    return loop;
  }

  void read_use(const std::string& name, const toml::node& node, bool details_only) {
    const toml::table& in = table(node);
    std::vector<std::string> keys{
        "is",    "up_deg",  "take_off_mm",  "fused", "elastic", "tape",       "folds", "roll",     "pleats",   "plies",
        "lined", "buttons", "topstitching", "iron",  "hem_mm",  "turn_under", "darts", "round_mm", "bar_tacks"};
    if (!details_only) keys.insert(keys.end(), {"from", "pair", "side", "fold", "flip", "doubled", "on"});
    if (!details_only && in.contains("on"))
      keys = {"on",   "at",      "turn_deg", "inside",      "over",  "from",      "fold",
              "flip", "doubled", "up_deg",   "take_off_mm", "fused", "turn_under"};
    allow_keys(in, keys);
    if (plan_.uses.size() > kMostUses)
      fail(node, fmt::format("it uses more than {} pieces", kMostUses), "make one garment in a file");
    const std::string& from = in.contains("from") ? text(*in.get("from")) : name;
    const auto whole_part = std::ranges::find(design_.pieces, from, &Piece::part);
    const int index = whole_part != design_.pieces.end() && !from.empty()
                          ? static_cast<int>(whole_part - design_.pieces.begin())
                          : index_of(node, design_.pieces, from, "the pattern");
    const Piece& piece = design_.pieces[index];
    PieceUse& use = details_only ? plan_.uses[index] : plan_.uses.emplace_back();
    use = {name,
           in.contains("is") ? text(*in.get("is")) : piece.label,
           index,
           flag(in, "pair"),
           flag(in, "flip"),
           flag(in, "doubled")};
    use.fold = piece.fold;
    if (const toml::node* fold = in.get("fold")) {
      use.fold =
          fold->is_boolean() && !flag(in, "fold")
              ? std::nullopt
              : std::optional(
                    piece
                        .edges[edge_index(*fold, use,
                                          fold->is_string() ? text(*fold) : fmt::format("{}", number(*fold, 0, 1e6)))]
                        .number);
    }
    use.side = in.contains("side") ? text(*in.get("side")) : use.pair ? "left" : "";
    if (in.contains("side") && ((use.side != "left" && use.side != "right") || (!use.pair && !use.fold))) {
      fail(node, "`side` is \"left\" or \"right\", and is for a pair or a piece on the fold",
           "for a single piece, put its side in `is`");
    }
    if (const toml::node* up = in.get("up_deg")) use.up = radians(number(*up, -360, 360));
    if (const toml::node* edges = in.get("elastic")) {
      for (const auto& [edge, value] : table(*edges))
        use.elastic[edge_index(value, use, edge.str())] = number(value, 0.2, 1);
    }
    if (const toml::node* edges = in.get("take_off_mm")) {
      for (const auto& [edge, value] : table(*edges))
        use.take_off[edge_index(value, use, edge.str())] = number(value, 0, 2000) / 1000;
    }
    if (const toml::node* folds = in.get("folds")) {
      for (const toml::node& fold : list(*folds, 0, 1000)) use.folds.push_back(read_fold(fold, use));
    }
    read_makeup_of(in, use);
  }

  void read_makeup_of(const toml::table& in, PieceUse& use) const {
    use.is_ply = in.contains("on");
    use.backing = {in.contains("plies") ? static_cast<int>(number(*in.get("plies"), 1, 4)) : 1, flag(in, "fused"),
                   flag(in, "lined")};
    if (const toml::node* edges = in.get("tape")) {
      for (const auto& [edge, value] : table(*edges))
        use.tape[edge_index(value, use, edge.str())] = number(value, 0.8, 1);
    }
    if (const toml::node* edges = in.get("iron")) {
      for (const auto& [span, value] : table(*edges)) use.ironings.push_back(read_ironing(span.str(), value, use));
    }
    if (const toml::node* edges = in.get("hem_mm")) {
      for (const auto& [edge, value] : table(*edges))
        use.hems[edge_index(value, use, edge.str())] = number(value, 3, 200) / 1000;
    }
    if (const toml::node* lines = in.get("turn_under")) {
      for (const toml::node& line : list(*lines, 0, 100)) {
        const std::vector<EdgePoint> points = own_line(line, use);
        use.turned_under.push_back({points.front(), points.back()});
      }
    }
    if (const toml::node* darts = in.get("darts")) {
      for (const toml::node& dart : list(*darts, 0, 100)) use.darts.push_back(closed_dart(dart, use));
    }
    if (const toml::node* width = in.get("round_mm")) use.roundness = number(*width, 0, 100) / 1000;
    if (const toml::node* roll = in.get("roll")) {
      const std::vector<EdgePoint> line = own_line(*roll, use);
      for (std::size_t i = 1; i < line.size(); ++i) use.rolls.push_back({line[i - 1], line[i], kRollAngle});
    }
    if (const toml::node* pleats = in.get("pleats")) {
      for (const toml::node& pleat : list(*pleats, 0, 1000)) use.pleats.push_back(read_pleat(pleat, use));
    }
    if (const toml::node* buttons = in.get("buttons")) {
      for (const toml::node& button : list(*buttons, 0, 1000)) use.buttons.push_back(own_point(button, use));
    }
    if (const toml::node* lines = in.get("topstitching")) {
      for (const toml::node& line : list(*lines, 0, 100)) use.topstitching.push_back(own_line(line, use));
    }
    if (const toml::node* lines = in.get("bar_tacks")) {
      for (const toml::node& line : list(*lines, 0, 100)) use.bar_tacks.push_back(own_line(line, use));
    }
  }

  /// In the order of the file's lines, but for what `over` says.
  void read_plies(const toml::table& pieces) {
    std::vector<int> waiting;
    for (int use = 0; use < std::ssize(plan_.uses); ++use) {
      if (plan_.uses[use].is_ply) waiting.push_back(use);
    }
    const auto entry = [&](int use) -> const toml::table& { return table(*pieces.get(plan_.uses[use].name)); };
    const auto is_ready = [&](int use) {
      const toml::node* over = entry(use).get("over");
      return over == nullptr || std::ranges::count(waiting, index_of(*over, plan_.uses, text(*over), "[pieces]")) == 0;
    };
    std::ranges::stable_sort(waiting, {}, [&](int use) { return entry(use).source().begin.line; });
    while (!waiting.empty()) {
      const auto next = std::ranges::find_if(waiting, is_ready);
      if (next == waiting.end()) {
        std::vector<std::string> names(waiting.size());
        std::ranges::transform(waiting, names.begin(), [&](int use) { return plan_.uses[use].name; });
        fail(entry(waiting[0]),
             fmt::format("each of {} lies over another of them, so none can be lowest", joined(names)),
             "remove one `over`");
      }
      read_ply(entry(*next), *next);
      waiting.erase(next);
    }
  }

  void read_ply(const toml::table& in, int index) {
    const PieceUse& use = plan_.uses[index];
    const toml::node& on = *in.get("on");
    const Reference host = reference(on, text(on));
    for (const std::string& side : open_sides(on, {host})) {
      PlannedPly& ply = plan_.plies.emplace_back(
          PlannedPly{index, side.empty() ? use.name : use.name + "_" + side, place_of(on), copy_of(host, side),
                     point(on, plan_.uses[host.use], host.edges, host.position)});
      if (const toml::node* at = in.get("at")) ply.at = own_point(*at, use);
      if (const toml::node* turn = in.get("turn_deg")) ply.turn = radians(number(*turn, -360, 360));
      ply.inside = flag(in, "inside");
    }
  }

  PlannedSpan line_span(const toml::node& node, const Reference& found, const std::string& open_side) const {
    const PieceUse& use = plan_.uses[found.use];
    const std::size_t line =
        numbered(node, use, found.edges, design_.pieces[use.piece].internal_lines.size(), "internal lines");
    PlannedSpan span{.copy = copy_of(found, open_side), .line = static_cast<int>(line)};
    if (found.position.empty()) return span;
    const std::size_t dots = lesser(found.position.find(".."), found.position.size());
    span.from = parse_number(found.position.substr(0, dots)).value_or(-1);
    span.to = parse_number(found.position.substr(lesser(dots + 2, found.position.size()))).value_or(-1);
    if (!(lesser(span.from, span.to) >= 0 && greater(span.from, span.to) <= 1) || span.from == span.to)
      fail(node, "this is not a part of an internal line", "give two shares of its length, as in l2@0.2..1");
    return span;
  }

  void add_spans(const toml::node& node, const Reference& found, const std::string& open_side,
                 std::vector<PlannedSpan>& spans) {
    const PieceUse& use = plan_.uses[found.use];
    const std::size_t dash = found.edges.find('-'), dots = found.position.find("..");
    if (++span_count_ > kMostSpans)
      fail(node, fmt::format("it sews more than {} spans", kMostSpans), "make one garment in a file");
    if (is_numbered(found.edges, 'l')) return spans.push_back(line_span(node, found, open_side));
    const int first = edge_index(node, use, found.edges.substr(0, dash));
    const int last = dash == std::string_view::npos ? first : edge_index(node, use, found.edges.substr(dash + 1));
    PlannedSpan span{copy_of(found, open_side), first, last < first ? 1. : 0., last < first ? 0. : 1.};
    if (!found.position.empty()) {
      if (dots == std::string_view::npos || first != last)
        fail(node, "this is not a part of one edge", "write EDGE@FROM..TO, as in 3@0..n1");
      span.from = share(node, use, first, found.position.substr(0, dots));
      span.to = share(node, use, first, found.position.substr(dots + 2));
      if (std::abs(span.from - span.to) < 1e-4) fail(node, "a span ends where it starts", "give two different places");
    }
    for (;; span.edge += last < first ? -1 : 1) {
      if (design_.pieces[use.piece].edges[span.edge].number == use.fold)
        fail(node, fmt::format("that edge of \"{}\" is its fold", use.name), "a fold is not sewn: leave it out");
      spans.push_back(span);
      if (span.edge == last) return;
      ++span_count_;
    }
  }

  /// The seam between two texts, and its mirror image if they name no side of the wearer.
  std::vector<PlannedSeam> between(const toml::node& node, const toml::node& first, const toml::node& second,
                                   PlannedSeam seam) {
    seam.number = ++seam_count_;
    seam.place = place_of(node);
    std::vector<Reference> references;
    std::size_t on_first_side = 0;
    for (const toml::node* side : {&first, &second}) {
      on_first_side = references.size();
      for (const std::string_view span : split(text(*side), ',')) references.push_back(reference(node, span));
    }
    if (on_first_side == 0 || on_first_side == references.size())
      fail(node, "a side of the seam is empty", "name a piece and an edge");
    std::vector<PlannedSeam> seams;
    for (const std::string& side : open_sides(node, references)) {
      seam.sides = {};
      for (std::size_t i = 0; i < references.size(); ++i)
        add_spans(node, references[i], side, seam.sides[i >= on_first_side]);
      for (const std::vector<PlannedSpan>& spans : seam.sides)
        seam.on_top = seam.on_top || std::ranges::any_of(spans, [](const PlannedSpan& span) { return span.line >= 0; });
      seams.push_back(seam);
    }
    return seams;
  }

  void read_seam(const toml::node& node) {
    const toml::array& words = list(node, 2, 4);
    PlannedSeam seam;
    const std::map<std::string, bool*> flags{{"gathered", &seam.gathered}, {"eased", &seam.eased},
                                             {"rolled", &seam.rolled},     {"on_top", &seam.on_top},
                                             {"crotch", &seam.crotch},     {"right_wrong", &seam.right_wrong}};
    for (std::size_t i = 2; i < words.size(); ++i) {
      const auto found = flags.find(text(words[i]));
      if (found == flags.end())
        fail(node,
             R"(a seam has two sides, then only "gathered", "eased", "rolled", "on_top", "crotch" or "right_wrong")",
             "put the edges of one side in one text, with commas");
      *found->second = true;
    }
    if (seam.rolled && seam.right_wrong)
      fail(node, "a rolled seam is sewn flat, and turned afterwards", R"(remove "right_wrong")");
    std::ranges::copy(between(node, words[0], words[1], seam), std::back_inserter(plan_.seams));
  }

  void read_closure(const toml::node& node) {
    const toml::table& in = table(node);
    allow_keys(in, {"top", "under", "overlap_mm", "buttons", "button_mm", "zip", "laced", "gap_mm", "fly_mm", "front"});
    if (!in.contains("top") || !in.contains("under"))
      fail(node, "a closure needs `top` and `under`", "give the edges of its two sides");
    PlannedClosure closure{.zip = flag(in, "zip"), .at_front = flag(in, "front"), .laced = flag(in, "laced")};
    if (const toml::node* overlap = in.get("overlap_mm")) {
      for (const int side : {0, 1})
        closure.overlaps[side] = number(overlap->is_array() ? list(*overlap, 2, 2)[side] : *overlap, 0, 200) / 1000;
    }
    // The gap is filled, as by a corset's modesty panel.
    if (const toml::node* gap = in.get("gap_mm")) closure.overlaps.fill(-number(*gap, 0, 200) / 2000);
    if (const toml::node* buttons = in.get("buttons")) {
      for (const toml::node& share : list(*buttons, 0, 100)) closure.buttons.push_back(number(share, 0, 1));
    }
    if (!closure.buttons.empty() && closure.overlaps[0] + closure.overlaps[1] == 0)
      fail(node, "its buttons have no overlap to go through",
           "give `overlap_mm`: how far each edge lies past the centre line");
    if (const toml::node* size = in.get("button_mm")) closure.button_diameter = number(*size, 3, 60) / 1000;
    if (const toml::node* width = in.get("fly_mm")) closure.fly_width = number(*width, 5, 100) / 1000;
    for (const PlannedSeam& seam : between(node, *in.get("top"), *in.get("under"), {})) {
      if (seam.on_top)
        fail(node, "a closure joins edges, and this is an internal line", "name edges, or use `buttons`");
      for (const int side : {0, 1}) {
        const auto is_whole = [](const PlannedSpan& span) { return std::abs(span.to - span.from) == 1; };
        if (closure.overlaps[side] != 0 && !std::ranges::all_of(seam.sides[side], is_whole))
          fail(node, "an overlap is taken off whole edges, and this is part of one", "leave out the @, or the overlap");
      }
      closure.seam = seam;
      plan_.closures.push_back(closure);
    }
  }

  void read_button(const toml::node& node) {
    const toml::array& words = list(node, 2, 3);
    const bool tied = words.size() == 3;
    if (tied && text(words[2]) != "tied") fail(node, R"(a button has two points, then only "tied")", "remove the rest");
    const std::vector<Reference> ends{reference(node, text(words[0])), reference(node, text(words[1]))};
    for (const std::string& side : open_sides(node, ends)) {
      PlannedButton& button = plan_.buttons.emplace_back(PlannedButton{.tied = tied});
      for (int i = 0; i < 2; ++i) {
        button.copies[i] = copy_of(ends[i], side);
        button.points[i] = point(node, plan_.uses[ends[i].use], ends[i].edges, ends[i].position);
        const EdgePoint& at = button.points[i];
        if (plan_.version > 1 && !tied && !at.drawn && at.inward == 0)
          fail(node, "a button on the very edge has no overlap to go through",
               "move it in to the centre line, as in 5@0.3+15");
      }
    }
  }

  void read_drawstring(const toml::node& node) {
    const toml::table& in = table(node);
    allow_keys(in, {"eyelets", "hang_mm", "width_mm", "casing", "drawn"});
    const auto number_or = [&](const char* key, double low, double high, double usual) {
      return in.contains(key) ? number(*in.get(key), low, high) : usual;
    };
    if (!in.contains("eyelets"))
      fail(node, "a drawstring needs its `eyelets`", R"(give the points, as in eyelets = ["hood 3@0.1+15"])");
    if (in.contains("drawn") && !in.contains("casing"))
      fail(node, "`drawn` needs a `casing`", R"(give the edges that it runs along, as in casing = "hood 3")");
    const double hang = number_or("hang_mm", 20, 1500, 200) / 1000, radius = number_or("width_mm", 1, 15, 5) / 2000;
    for (const toml::node& eyelet : list(*in.get("eyelets"), 1, 8)) {
      const Reference at = reference(eyelet, text(eyelet));
      for (const std::string& side : open_sides(eyelet, {at}))
        plan_.eyelets.push_back(
            {copy_of(at, side), point(eyelet, plan_.uses[at.use], at.edges, at.position), hang, radius});
    }
    const toml::node* casing = in.get("casing");
    if (casing == nullptr) return;
    for (const std::string_view words : split(text(*casing), ',')) {
      const Reference along = reference(*casing, words);
      if (!along.position.empty() || !along.side.empty() || along.primed || is_numbered(along.edges, 'l'))
        fail(*casing, "a casing is whole edges, alike on the left and right",
             R"(write them as in "front 3, back 2-4")");
      std::vector<PlannedSpan> spans;
      add_spans(*casing, along, "", spans);
      for (const PlannedSpan& span : spans) plan_.uses[along.use].tape[span.edge] = number_or("drawn", 0.3, 1, 1);
    }
  }

  std::size_t span_count_ = 0;
  int seam_count_ = 0;
};

}  // namespace

SeamPlan parse_seam_file(std::string_view text, const Path& file, const Design& design) {
  // The TOML parser limits the nesting of values, but not that of a dotted key.
  const std::vector<std::string_view> lines = split(text, '\n');
  const auto longest = std::ranges::find_if(lines, [](std::string_view line) { return line.size() > kLongestLine; });
  if (longest != lines.end()) {
    throw InputError(file, fmt::format("line {}", longest - lines.begin() + 1),
                     fmt::format("it is longer than {} characters", kLongestLine), "write one seam to a line");
  }
  try {
    return SeamFileReader(file, design).read(toml::parse(text), lines);
  } catch (const toml::parse_error& error) {
    throw InputError(file, fmt::format("line {}", error.source().begin.line), std::string(error.description()),
                     "mend that line: the file is TOML");
  }
}

}  // namespace toile
