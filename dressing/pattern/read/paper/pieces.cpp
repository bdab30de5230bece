#include "dressing/pattern/read/paper/pieces.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "dressing/pattern/read/paper/clutter.hpp"
#include "dressing/pattern/read/paper/marks.hpp"
#include "dressing/pattern/read/paper/wording.hpp"

namespace toile::paper {
namespace {

/// One piece, by size.
using Graded = std::map<int, Figure>;

const Shape& largest_of(const Graded& piece) {
  return *std::ranges::max_element(piece, {}, [](const auto& each) { return each.second.cut->area; })->second.cut;
}

void add_inner(Figure& figure, const Shape& loop, Paper& paper) {
  const Shape& cut = *figure.cut;
  if (coincide(cut, loop) || (paper.pens[loop.pen].only_fills && !paper.pens[cut.pen].only_fills)) return;
  const bool is_near = loop.area > 0.25 * cut.area && loop.length > 0.6 * cut.length && figure.sewing == nullptr;
  const double share = is_near ? parallel_share(cut, loop) : 0;
  if (share < 0.3) return figure.inner.push_back(&loop);
  figure.sewing = &loop;
  if (share > 0.7) return;
  paper.remarks.push_back(
      fmt::format("{}: a line inside the outline is taken for its sewing line, though its distance varies. If it is "
                  "another size, export the sizes on layers or in pens of their own",
                  paper.place_of(loop.points[0])));
}

/// The outermost loops of each size. A loop that serves all sizes is a piece only where no size's is.
std::vector<Figure> figures_of(const std::vector<Shape>& loops, Paper& paper) {
  constexpr double kSmallestDrawn = 0.002, kSmallestFilled = 0.02;
  std::vector<Figure> figures;
  const bool has_lines = std::ranges::any_of(
      loops, [&](const Shape& loop) { return !paper.pens[loop.pen].only_fills && loop.area > 0.25 * loops[0].area; });
  for (const bool fills : {false, true}) {
    for (const Shape& loop : loops) {
      if ((has_lines && paper.pens[loop.pen].only_fills) != fills) continue;
      bool is_owned = false;
      for (Figure& figure : figures) {
        const Shape& cut = *figure.cut;
        if (cut.size >= 0 && loop.size >= 0 && cut.size != loop.size) continue;
        if (cut.size < 0 && loop.size >= 0 && are_stacked(cut, loop)) continue;
        if (!lies_in(loop, cut) && !(fills && (lies_in(cut, loop) || are_stacked(cut, loop)))) continue;
        is_owned = true;
        if (cut.size >= 0 || loop.size < 0) add_inner(figure, loop, paper);
      }
      const double least = paper.pens[loop.pen].only_fills && has_lines ? kSmallestFilled : kSmallestDrawn;
      if (!is_owned && loop.area > least * loops[0].area) figures.push_back({&loop});
    }
  }
  std::ranges::stable_sort(figures, {}, [](const Figure& figure) { return figure.cut->order; });
  return figures;
}

/// Small for two sizes of one piece. They lie on one another, or else apart with much the same proportions.
double unlikeness(const Shape& a, const Shape& b) {
  const double shared = area_of(common(a.box, b.box)) / greater(area_of(a.box), area_of(b.box));
  const double form = std::abs(std::log(square(a.length) / a.area * b.area / square(b.length)));
  const double size = std::abs(std::log(a.area / b.area));
  if (shared > 0.3 && size < 1) return 1 - shared;
  return size < 0.8 && form < 0.15 ? 1 + 3 * form + size / 3 : 1e9;
}

std::vector<Graded> graded_pieces(const std::vector<Figure>& figures, const std::vector<int>& sizes,
                                  const Paper& paper) {
  std::vector<Graded> pieces;
  for (const int size : sizes) {
    std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
    std::set<std::size_t> left;
    for (std::size_t f = 0; f < figures.size(); ++f) {
      if (figures[f].cut->size != size) continue;
      left.insert(f);
      paper.spend(100.0 * pieces.size());
      for (std::size_t p = 0; p < pieces.size() && size >= 0; ++p) {
        const double cost = unlikeness(*figures[f].cut, largest_of(pieces[p]));
        // Sizes that lie apart are drawn in the same order, which tells a front from a back that is much like it.
        const double out_of_turn = cost < 1 || p + 1 == left.size() ? 0 : 0.2;
        if (cost < 1e9) pairs.emplace_back(cost + out_of_turn, f, p);
      }
    }
    std::ranges::sort(pairs);
    for (const auto& [cost, f, p] : pairs) {
      if (left.contains(f) && pieces[p].try_emplace(size, figures[f]).second) left.erase(f);
    }
    for (const std::size_t f : left) pieces.push_back({{size, figures[f]}});
  }
  std::ranges::stable_sort(pieces, {}, [](const Graded& piece) { return piece.begin()->second.cut->order; });
  return pieces;
}

/// A label is the piece's that it lies deepest in, or that it is near if that has none of its own.
std::vector<std::vector<const Label*>> labels_of(const std::vector<Graded>& pieces, const Paper& paper) {
  std::vector<std::vector<const Label*>> inside(pieces.size()), beside(pieces.size());
  for (const Label& label : paper.labels) {
    std::pair<double, std::size_t> best{-1e9, 0};
    for (std::size_t p = 0; p < pieces.size(); ++p) {
      paper.spend(3.0 * pieces[p].size());
      for (const auto& [size, figure] : pieces[p]) {
        const double reach = lesser(0.25 * norm(figure.cut->box.size()), 3 * label.height + 20 * kMm);
        if (!holds(grown(figure.cut->box, reach), label.middle())) continue;
        if (const double depth = figure.cut->depth(label.middle()); depth > -reach) best = std::max(best, {depth, p});
      }
    }
    if (best.first > -1e9) (best.first > 0 ? inside : beside)[best.second].push_back(&label);
  }
  // Words that stand in several pieces are the maker's or the garment's name.
  std::map<std::string, std::set<std::size_t>> owners;
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    for (const Label* label : inside[p]) owners[label->text].insert(p);
  }
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    paper.spend(20'000.0 * lesser<std::size_t>(inside[p].size() + beside[p].size(), 200));
    std::erase_if(inside[p], [&](const Label* label) {
      const std::size_t count = owners[label->text].size();
      return count > 1 && !count_in(label->text) && key_and_value(label->text).first.empty() &&
             ((count > 2 && 2 * count > pieces.size()) || !could_name(label->text) || !names_part(label->text));
    });
    std::erase_if(beside[p], [](const Label* label) {
      return key_and_value(label->text).first.empty() && !count_in(label->text) &&
             !(could_name(label->text) && names_part(label->text));
    });
    if (std::ranges::none_of(inside[p],
                             [](const Label* label) { return could_name(label->text) || count_in(label->text); }))
      inside[p].insert(inside[p].end(), beside[p].begin(), beside[p].end());
  }
  return inside;
}

/// For each piece, the name of a group that holds its outline and no other's.
std::vector<std::string> group_names(const std::vector<Graded>& pieces, const Paper& paper) {
  std::map<int, std::set<std::size_t>> members;
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    for (const auto& [size, figure] : pieces[p]) {
      for (int g = figure.cut->group; g >= 0; g = paper.groups[g].parent) members[g].insert(p);
    }
  }
  std::vector<std::string> names(pieces.size());
  for (const auto& [group, own] : members) {
    const std::string& name = paper.groups[group].name;
    std::string& best = names[*own.begin()];
    if (own.size() == 1 && !is_made_up(name) && !size_in(name) &&
        (best.empty() || (names_part(name) && !names_part(best))))
      best = name;
  }
  // Where groups are not made for pieces, one may hold a single piece by chance.
  const bool is_custom = 2 * std::ranges::count(names, "") < std::ssize(names);
  for (std::string& name : names) {
    if (!is_custom && !names_part(name)) name.clear();
  }
  return names;
}

/// From the smallest, and then -1.
std::vector<int> sizes_in_order(const std::vector<Figure>& figures, const std::vector<std::string>& names,
                                Paper& paper) {
  std::vector<double> largest(names.size());
  for (const Figure& figure : figures) {
    if (figure.cut->size >= 0) largest[figure.cut->size] = greater(largest[figure.cut->size], figure.cut->area);
  }
  std::vector<int> order;
  for (int size = 0; size < std::ssize(names); ++size) {
    if (largest[size] > 0) order.push_back(size);
    if (largest[size] == 0) paper.remarks.push_back(fmt::format("size {} has no closed outline", names[size]));
  }
  std::ranges::stable_sort(order, {}, [&](int size) { return largest[size]; });
  order.push_back(-1);
  return order;
}

}  // namespace

std::vector<TracedPiece> pieces_of(const std::vector<Shape>& loops, const std::vector<std::string>& sizes,
                                   Paper& paper) {
  const std::vector<Figure> figures = figures_of(loops, paper);
  const std::vector<int> order = sizes_in_order(figures, sizes, paper);
  const std::vector<Graded> pieces = graded_pieces(figures, order, paper);
  if (pieces.size() > kMostPieces)
    throw InputError(paper.file, "", fmt::format("it has more than {} pieces", kMostPieces),
                     "export one garment to a file");
  const std::vector<std::vector<const Label*>> labels = labels_of(pieces, paper);
  const std::vector<std::string> groups = group_names(pieces, paper);

  std::map<int, std::vector<TracedPiece>> by_size;
  std::map<std::string, int> seen;
  int kept = 0;
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    TracedPiece title;
    read_title(labels[p], groups[p], title);
    std::string name;
    for (const auto& [size, figure] : pieces[p]) {
      TracedPiece piece = read_marks(figure, paper);
      const bool is_bare =
          pieces[p].size() == 1 && piece.sewing.empty() && piece.grain.empty() && !names_part(groups[p]);
      if (const std::string why = is_bare ? why_no_piece(*figure.cut, loops, paper) : ""; !why.empty()) {
        paper.remarks.push_back(fmt::format("{}: {} is set aside", paper.place_of(figure.cut->box.centre()), why));
        break;
      }
      if (name.empty()) {
        // Each size must give the piece the same name, whichever others it has.
        const int count = ++seen[title.name];
        name = count == 1 ? title.name : fmt::format("{} {}", title.name, count);
        ++kept;
        if (title.name.empty()) name = fmt::format("piece {}", kept);
      }
      piece.name = name;
      piece.quantity = title.quantity;
      piece.description = title.description;
      // A piece that is the same in every size is drawn once, in any size's pen.
      const bool is_common = size < 0 || (pieces[p].size() == 1 && order.size() > 2);
      if (!is_common) piece.size = sizes[size];
      if (is_common && size >= 0)
        paper.remarks.push_back(fmt::format("\"{}\" is drawn only in size {}, and serves for all", name, sizes[size]));
      by_size[is_common ? -1 : size].push_back(std::move(piece));
    }
  }
  std::vector<TracedPiece> all;
  for (const int size : order) std::ranges::move(by_size[size], std::back_inserter(all));
  return all;
}

}  // namespace toile::paper
