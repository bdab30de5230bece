#include "dressing/pattern/infer/doubts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/text.hpp"

namespace toile::infer {
namespace {

constexpr double kLargeShare = 0.06, kLeastConfidence = 0.56, kWorstMismatch = 1.2;

int curves_shared(const Piece& one, const Piece& other) {
  const auto chord = [](const PieceEdge& each) { return norm(each.points.back() - each.points.front()); };
  int shared = 0;
  for (const PieceEdge& edge : one.edges) {
    const auto is_same = [&](const PieceEdge& own) {
      return chord(own) < 0.99 * toile::length_of(own.points) && std::abs(chord(own) - chord(edge)) < 0.001 &&
             std::abs(toile::length_of(own.points) - toile::length_of(edge.points)) < 0.001;
    };
    shared += std::ranges::any_of(other.edges, is_same) ? 1 : 0;
  }
  return shared;
}

/// A used piece of the same kind, or one that shares a long curved edge with it.
std::optional<int> rival_of(const Cutting& cutting, const Draft& draft, int piece) {
  const Words& words = cutting.blanks[piece].words;
  for (const auto& [cut, worn] : draft.worn) {
    const Words& other = cutting.words(cut);
    const auto share = [&](Word word) { return words.has(word) && other.has(word); };
    const bool faces_alike =
        words.has(Word::front) == other.has(Word::front) && words.has(Word::back) == other.has(Word::back);
    const bool is_neckwear = words.has_any({Word::collar, Word::hood, Word::stand}) &&
                             (worn.role == Role::collar || worn.role == Role::hood);
    if (is_neckwear || share(Word::sleeve) || share(Word::cuff) ||
        ((share(Word::leg) || share(Word::waistband) || share(Word::front) || share(Word::back)) && faces_alike &&
         words.has(Word::yoke) == other.has(Word::yoke) &&
         std::abs(std::log(
             std::abs(signed_area(cutting.design.pieces[piece].outer) / signed_area(cutting.piece(cut).outer)))) < 0.3))
      return cutting.cuts[cut].blank;
    if (curves_shared(cutting.design.pieces[piece], cutting.piece(cut)) >= (worn.role == Role::sleeve ? 1 : 2))
      return cutting.cuts[cut].blank;
  }
  return std::nullopt;
}

/// It holds a hand, and all but its mouth and top is one edge, rounder than a semicircle.
bool is_pocket_bag(const Piece& piece) {
  const Polyline outline = outline_of(piece.edges);
  const double perimeter = toile::length_of(outline), area = signed_area(outline);
  const auto is_belly = [&](const PieceEdge& edge) {
    const double length = toile::length_of(edge.points);
    return length > 0.5 * perimeter && length > kPi / 2 * norm(edge.points.back() - edge.points.front());
  };
  return area > 0.015 && area < 0.07 && area > 0.05 * square(perimeter) && piece.edges.size() > 1 &&
         std::ranges::any_of(piece.edges, is_belly);
}

void refuse(Proposal& proposal, std::string cause) {
  proposal.doubts.push_back(std::move(cause));
  proposal.is_usable = false;
}

void account_for_pieces(const Cutting& cutting, const Draft& draft, Proposal& proposal) {
  double used = 0;
  for (const auto& [cut, worn] : draft.worn) used += cutting.cuts[cut].area;
  for (int piece = 0; piece < std::ssize(cutting.blanks); ++piece) {
    if (draft.uses(cutting, piece) || cutting.given.uses.contains(piece)) continue;
    const Blank& blank = cutting.blanks[piece];
    const std::string& name = cutting.design.pieces[piece].name;
    const std::optional<int> rival = cutting.whole_edges ? std::nullopt : rival_of(cutting, draft, piece);
    if (cutting.set_aside.contains(piece)) {
      proposal.left_out.emplace_back(name, cutting.set_aside.at(piece));
      // A garment with no shoulders and no waistband may well hang by them.
      const auto holds_up = [](const auto& entry) {
        return entry.second.role == Role::bodice || entry.second.role == Role::waistband;
      };
      if (blank.words.has(Word::strap) && !draft.worn.empty() && cutting.given.seams.empty() &&
          (std::ranges::none_of(draft.worn, holds_up) || !draft.waist.empty()))
        refuse(proposal, fmt::format("it may be held up by \"{}\", for which no place was found", name));
    } else if (rival || blank.is_spare) {
      proposal.left_out.emplace_back(
          name, rival ? fmt::format("it is an alternative to \"{}\"", cutting.design.pieces[*rival].name)
                      : "its quantity is 0");
    } else if (!cutting.whole_edges && !blank.words.has_any({Word::sleeve, Word::hood}) &&
               is_pocket_bag(cutting.design.pieces[piece])) {
      proposal.left_out.emplace_back(name, "it is shaped like a pocket bag, which does not show");
    } else {
      proposal.left_out.emplace_back(name, "no place was found for it");
      double area = 0;
      for (const Cut& cut : cutting.cuts) area += cut.blank == piece ? cut.area : 0;
      const std::string cause = fmt::format("no place was found for \"{}\"", name);
      if (draft.worn.empty()) continue;
      if (cutting.whole_edges || area > kLargeShare * used ||
          blank.words.has_any({Word::waistband, Word::gusset, Word::yoke, Word::sleeve, Word::hood})) {
        refuse(proposal, cause);
      } else {
        proposal.doubts.push_back(cause);
      }
    }
  }
}

}  // namespace

std::vector<int> variants_in(const Design& design) {
  std::vector<int> variants;
  for (int later = 0; later < std::ssize(design.pieces); ++later) {
    const Piece& piece = design.pieces[later];
    const auto is_original = [&](const Piece& other) {
      return piece.quantity == 2 && other.quantity == 2 && curves_shared(piece, other) >= 2;
    };
    if (std::any_of(design.pieces.begin(), design.pieces.begin() + later, is_original)) variants.push_back(later);
  }
  return variants;
}

void add_doubts(const Cutting& cutting, const Draft& draft, Proposal& proposal) {
  account_for_pieces(cutting, draft, proposal);
  if (!proposal.left_out.empty()) proposal.text += "\n# Left out\n";
  for (const auto& [name, why] : proposal.left_out) {
    std::string line = fmt::format("{}: {}", name, why);
    std::ranges::replace_if(
        line, [](unsigned char c) { return c < ' ' || c == 0x7f; }, ' ');
    proposal.text += "# " + line.substr(0, 400) + "\n";
  }
  if (draft.worn.empty()) return refuse(proposal, "no pieces can be sewn into a tube that suits a body");
  for (const Join& join : draft.joins) {
    const double a = length_of(join.sides[0]), b = length_of(join.sides[1]);
    if (join.kind != Join::gathered && !cutting.whole_edges && greater(a, b) > kWorstMismatch * lesser(a, b) + 0.02)
      refuse(proposal, fmt::format(R"({:.0f} mm of "{}" would be sewn to {:.0f} mm of "{}")", 1000 * a,
                                   cutting.piece(join.sides[0][0].place.cut).name, 1000 * b,
                                   cutting.piece(join.sides[1][0].place.cut).name));
  }
  if (draft.fit < kWorstFit) refuse(proposal, "what it makes is too unlike any garment's size and shape");
  const auto is_a_toss_up = [](double confidence) { return confidence < kLeastConfidence; };
  proposal.needs_trial = proposal.is_usable && std::ranges::any_of(proposal.confidences, is_a_toss_up);
  if (proposal.needs_trial) proposal.is_usable = false;
}

}  // namespace toile::infer
