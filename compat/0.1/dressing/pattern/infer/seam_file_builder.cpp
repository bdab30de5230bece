#include "dressing/pattern/infer/seam_file_builder.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace toile::inline proposing {
namespace {

std::string one_line(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char c) { return c < ' ' || c == 127; }, ' ');
  return text;
}

std::string in_quotes(const std::string& text) {
  std::string toml = "\"";
  for (const unsigned char c : text) {
    toml += c < ' ' || c == 127 ? fmt::format("\\u{:04x}", c)
                                : std::string(c == '"' || c == '\\' ? "\\" : "") + static_cast<char>(c);
  }
  return toml + "\"";
}

bool is_bare_key(const std::string& name) {
  return !name.empty() &&
         std::ranges::all_of(name, [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; });
}

std::string by_edge(const std::string& key, const std::map<int, double>& values) {
  std::string text;
  for (const auto& [edge, value] : values) text += fmt::format("{}{} = {:.3g}", text.empty() ? "" : ", ", edge, value);
  return text.empty() ? "" : fmt::format(", {} = {{ {} }}", key, text);
}

}  // namespace

SeamFileBuilder::SeamFileBuilder(const Design& design) : design_(design) {
  for (const Piece& piece : design.pieces) edges_.push_back(unfolded(piece.edges, piece.fold));
}

void SeamFileBuilder::use(int piece, Use use) {
  if (uses(piece)) return;
  const std::string stem = is_bare_key(use.name) ? use.name : "piece";
  const auto is_taken = [&](const auto& other) { return other.second.name == use.name; };
  use.name = stem;
  for (int number = 2; std::ranges::any_of(uses_, is_taken); ++number) use.name = fmt::format("{}{}", stem, number);
  if (!use.doubt.empty()) doubt(fmt::format("\"{}\": {}", design_.pieces[piece].name, use.doubt));
  uses_[piece] = use;
}

void SeamFileBuilder::doubt(const std::string& what) {
  if (std::ranges::count(doubts_, what) == 0) doubts_.push_back(what);
}

void SeamFileBuilder::take_off(const EdgeRange& link, double distance) {
  uses_.at(link.piece).take_off_mm[edges_[link.piece][link.edge].number] = std::round(1000 * distance);
}

void SeamFileBuilder::tighten(const Chain& chain, double share) {
  for (const EdgeRange& link : chain) uses_.at(link.piece).elastic[edges_[link.piece][link.edge].number] = share;
}

void SeamFileBuilder::sew(const Chain& a, const Chain& b, const std::string& what, bool may_gather) {
  const double longer = greater(length_of(a), length_of(b)), shorter = lesser(length_of(a), length_of(b));
  if (!(shorter > 0)) return;
  const bool differs = longer > 1.1 * shorter + 0.008;
  const bool is_gather = may_gather && longer < 3 * shorter;
  std::string comment = what;
  if (differs && !is_gather) {
    comment = fmt::format("UNSURE: {}, {:.0f} mm to {:.0f} mm", what, 1000 * longer, 1000 * shorter);
    doubt(fmt::format("the {} joins {:.0f} mm to {:.0f} mm", what, 1000 * longer, 1000 * shorter));
    worst_mismatch_ = greater(worst_mismatch_, longer / shorter);
  }
  for (const auto& [first, second] : matched(a, b))
    lines_.push_back({first, second, differs && is_gather ? "gathered" : "", comment});
}

void SeamFileBuilder::sew_as_given(const Chain& a, const Chain& b, bool right_wrong) {
  const bool differs = greater(length_of(a), length_of(b)) > 1.1 * lesser(length_of(a), length_of(b));
  lines_.push_back({a, b, right_wrong ? "right_wrong" : differs ? "gathered" : ""});
}

std::optional<Side> SeamFileBuilder::side_of(const EdgeRange& link) const {
  const Use& use = uses_.at(link.piece);
  if (!use.side) return std::nullopt;
  const bool other = use.pair ? link.second : edges_[link.piece][link.edge].other_half;
  return (*use.side == kLeft) != other ? kLeft : kRight;
}

bool SeamFileBuilder::runs_as_drawn(const EdgeRange& link) const {
  return (link.from < link.to) != edges_[link.piece][link.edge].other_half;
}

std::string SeamFileBuilder::span_text(const EdgeRange& link, bool leads, bool with_side) const {
  const Use& use = uses_.at(link.piece);
  const PieceEdge& edge = edges_[link.piece][link.edge];
  const std::optional<Side> side = side_of(link);
  std::string text = fmt::format("{}{} {}{}", use.name, side && with_side ? "." + word_for(*side) : "", edge.number,
                                 edge.other_half && (use.pair || !side) ? "'" : "");
  double from = edge.other_half ? 1 - link.from : link.from, to = edge.other_half ? 1 - link.to : link.to;
  if (!leads && to < from) std::swap(from, to);
  return from == 0 && to == 1 ? text : text + fmt::format("@{:.4g}..{:.4g}", from, to);
}

std::string SeamFileBuilder::line_text(Line line, bool with_sides) const {
  // One spelling for a seam and its mirror image: the side with fewer spans leads, in its drawn direction.
  const auto rank = [&](const Chain& chain) {
    const auto key = [&](const EdgeRange& link) { return std::pair(link.piece, edges_[link.piece][link.edge].number); };
    return std::pair(chain.size(), lesser(key(chain.front()), key(chain.back())));
  };
  if (rank(line.b) < rank(line.a)) std::swap(line.a, line.b);
  if (!runs_as_drawn(line.a.front()) && !runs_as_drawn(line.a.back()))
    line = {reversed(line.a), reversed(line.b), line.flag};
  std::string text = "[";
  for (const Chain* chain : {&line.a, &line.b}) {
    std::string spans;
    for (const EdgeRange& link : *chain)
      spans += (spans.empty() ? "" : ", ") + span_text(link, &link == line.a.data(), with_sides);
    text += (chain == &line.a ? "" : ", ") + in_quotes(spans);
  }
  return text + (line.flag.empty() ? "" : ", " + in_quotes(line.flag)) + "],";
}

std::string SeamFileBuilder::use_text(int piece, const Use& use) const {
  std::string text = fmt::format("{} = {{ from = {}", use.name, in_quotes(design_.pieces[piece].name));
  if (!use.label.empty()) text += ", is = " + in_quotes(use.label);
  if (use.pair) text += ", pair = true";
  if (const std::optional<int> fold = design_.pieces[piece].fold) text += fmt::format(", fold = {}", *fold);
  if (use.side) text += ", side = " + in_quotes(word_for(*use.side));
  if (use.doubled) text += ", doubled = true";
  if (use.up && use.up->y < 1 - 1e-7)
    text += fmt::format(", up_deg = {:g}", std::round(10 * degrees(std::atan2(use.up->y, use.up->x))) / 10 + 0.0);
  text += by_edge("take_off_mm", use.take_off_mm) + by_edge("elastic", use.elastic);
  return text + " }" + (use.doubt.empty() ? "" : "  # UNSURE: " + use.doubt) + "\n";
}

std::string SeamFileBuilder::text() const {
  std::string text = fmt::format(
      "# Seams of {}. `toile pattern show` draws its pieces and the numbers of their edges.\n"
      "# A seam that names no side is sewn on both.\nversion = 1\n\nseams = [\n",
      one_line(design_.file.filename().string()));
  // Empty unless the whole seam is on one side of the wearer.
  const auto either_side = [&](const Line& line) {
    const auto is_alike = [&](const EdgeRange& link) { return side_of(link) && side_of(link) == side_of(line.a[0]); };
    return std::ranges::all_of(line.a, is_alike) && std::ranges::all_of(line.b, is_alike) ? line_text(line, false) : "";
  };
  std::map<std::string, int> copies;
  for (const Line& line : lines_) ++copies[either_side(line)];
  std::set<std::string> written;
  for (const Line& line : lines_) {
    const std::string shared = either_side(line);
    const bool on_both = !shared.empty() && copies[shared] == 2;
    if (on_both && !written.insert(shared).second) continue;
    const std::string seam = on_both ? shared : line_text(line, true);
    text += line.comment.empty() ? "  " + seam + "\n" : fmt::format("  {:<46}  # {}\n", seam, line.comment);
  }
  text += "]\n\n[pieces]\n";
  for (const auto& [piece, use] : uses_) text += use_text(piece, use);
  for (const auto& [piece, why] : left_out_)
    text += fmt::format("# Left out: {} ({})\n", in_quotes(design_.pieces[piece].name), why);
  return text;
}

}  // namespace toile::inline proposing
