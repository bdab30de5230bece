#include "dressing/pattern/read/paper/sizes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <map>
#include <set>

#include "core/io/text.hpp"
#include "dressing/pattern/read/paper/wording.hpp"

namespace toile::paper {
namespace {

constexpr std::size_t kMostSizes = 200;
/// A sewing line keeps its distance nearly all round, and another size does so only along straight edges.
constexpr double kAllowanceShare = 0.9;

int number_of(const std::string& name, Sizes& sizes, const Paper& paper) {
  const auto known = std::ranges::find(sizes.names, lower_case(name), lower_case);
  if (known != sizes.names.end()) return static_cast<int>(known - sizes.names.begin());
  if (sizes.names.size() == kMostSizes)
    throw InputError(paper.file, "", fmt::format("it has more than {} sizes", kMostSizes), "export fewer");
  sizes.names.push_back(name);
  return static_cast<int>(sizes.names.size()) - 1;
}

bool is_long(const Stroke& stroke) { return norm(bounds_of(stroke.points).size()) > 80 * kMm; }

/// A bare number or letter names a piece as often as a size, so those layers must also lie on one another.
bool overlap(const std::map<int, Box>& boxes) {
  const Box& first = boxes.begin()->second;
  return std::ranges::all_of(boxes, [&](const auto& each) {
    return area_of(common(first, each.second)) > 0.3 * greater(area_of(first), area_of(each.second));
  });
}

Sizes sizes_of_groups(Paper& paper) {
  std::vector<std::string> titles(paper.groups.size());
  std::ranges::transform(paper.groups, titles.begin(), &Group::name);
  for (const Label& label : paper.labels) {
    const int layer = paper.layer_of(label.group);
    if (layer >= 0 && key_and_value(label.text).first == "size" && !size_in(titles[layer])) titles[layer] = label.text;
  }
  std::vector<int> named(titles.size(), -1);  // each group's own or nearest outer one that has a size's name
  for (int g = 0; g < std::ssize(titles); ++g) {
    const int outer = paper.groups[g].parent < 0 ? -1 : named[paper.groups[g].parent];
    named[g] = size_in(titles[g]) && (outer < 0 || has_size_word(titles[g])) ? g : outer;
  }
  Sizes sizes;
  std::map<int, int> size_of;
  std::map<int, Box> boxes;
  std::set<int> shown;
  bool is_said = true;
  for (const Stroke& stroke : paper.strokes) {
    const int g = stroke.group < 0 ? -1 : named[stroke.group];
    if (g < 0 || !is_long(stroke)) continue;
    const std::string name = size_in(titles[g]).value_or("");
    if (!has_size_word(titles[g]) && name.find_first_not_of("0123456789") == std::string::npos &&
        boxes.size() > kMostSizes / 2)
      return {};
    const int size = size_of[g] = number_of(name, sizes, paper);
    for (const Vec2d point : stroke.points) boxes[size].add(point);
    if (!paper.groups[g].is_hidden) shown.insert(size);
    is_said = is_said && has_size_word(titles[g]);
  }
  const auto is_there = [&](const char* name) { return std::ranges::count(sizes.names, name, lower_case) > 0; };
  if (sizes.names.size() < (is_said && !shown.empty() ? 1 : 2) ||
      !(is_said || overlap(boxes) || (is_there("m") && (is_there("s") || is_there("l")))))
    return {};
  const auto size_for = [&](int group) {
    if (group < 0 || named[group] < 0) return -1;
    const auto known =
        std::ranges::find(sizes.names, lower_case(size_in(titles[named[group]]).value_or("")), lower_case);
    return known == sizes.names.end() ? -1 : static_cast<int>(known - sizes.names.begin());
  };
  std::vector<int> of_group(titles.size());
  for (int g = 0; g < std::ssize(titles); ++g) of_group[g] = size_for(g);
  for (Stroke& stroke : paper.strokes) stroke.size = stroke.group < 0 ? -1 : of_group[stroke.group];

  if (shown.size() == 1) sizes.shown = sizes.names[*shown.begin()];
  return sizes;
}

struct LegendEntry {
  std::string size;
  std::size_t stroke;
  int pen;
  Box box;
};

/// Size names that each have a short line of a pen of their own before them, or after them, or under them.
std::vector<LegendEntry> legend_in(const Ink& ink, const Paper& paper) {
  std::vector<std::size_t> samples;
  for (std::size_t i = 0; i < ink.strokes.size(); ++i) {
    const double length = length_of(ink.strokes[i].points);
    if (length > 6 * kMm && length < 150 * kMm && is_straight(ink.strokes[i].points)) samples.push_back(i);
  }
  std::array<std::vector<LegendEntry>, 3> sides;
  for (const Label& label : ink.labels) {
    const std::optional<std::string> size = size_in(label.text);
    const Vec2d along = normalized(label.end - label.start);
    if (!size) continue;
    std::array<std::pair<double, std::size_t>, 3> best{{{1e9, 0}, {1e9, 0}, {1e9, 0}}};
    paper.spend(10.0 * samples.size());
    for (const std::size_t i : samples) {
      const Vec2d a = ink.strokes[i].points.front() - label.middle(), b = ink.strokes[i].points.back() - label.middle();
      const double half = norm(label.end - label.start) / 2, up = cross(along, a) / label.height;
      const double from = lesser(dot(along, a), dot(along, b)), to = greater(dot(along, a), dot(along, b));
      const int side = to < 0 ? 0 : from > 0 ? 1 : 2;
      const double gap = side == 2 ? 0 : greater(-to, from) - half;
      if (std::abs(cross(along, normalized(b - a))) < 0.05 && gap < 6 * label.height + 10 * kMm &&
          (side == 2 ? up < 0 && up > -1.5 : std::abs(up) < 0.9))
        best[side] = std::min(best[side], {std::abs(up) + 0.1 * gap / label.height, i});
    }
    for (int side = 0; side < 3; ++side) {
      const std::size_t i = best[side].second;
      if (best[side].first < 1e9 && sides[side].size() < 2 * kMostSizes)
        sides[side].push_back(
            {*size, i, ink.strokes[i].pen, bounds_of(Polyline{ink.strokes[i].points[0], label.middle()})});
    }
  }
  for (std::vector<LegendEntry>& entries : sides) {
    // A pen that stands by several sizes rules a table or a scale.
    const std::vector<LegendEntry> all = entries;
    std::erase_if(entries, [&](const LegendEntry& entry) {
      const auto is_beside = [&](const LegendEntry& other) { return meet(grown(entry.box, 60 * kMm), other.box); };
      return std::ranges::any_of(all,
                                 [&](const LegendEntry& other) {
                                   return other.pen == entry.pen && other.size != entry.size && is_beside(other);
                                 }) ||
             std::ranges::count_if(all, is_beside) < 2;
    });
  }
  return *std::ranges::max_element(sides, {}, &std::vector<LegendEntry>::size);
}

/// Takes off its sample lines, and the box that is drawn round it.
void take_legend(const std::vector<LegendEntry>& legend, Paper& paper) {
  Box all;
  for (const LegendEntry& entry : legend) {
    paper.strokes[entry.stroke].points.clear();
    all.add(entry.box.low);
    all.add(entry.box.high);
  }
  std::erase_if(paper.strokes, [&](const Stroke& stroke) {
    if (stroke.points.empty()) return true;
    const Box box = bounds_of(stroke.points);
    return is_rectangle(stroke.points) && holds(box, all.low) && holds(box, all.high) &&
           norm(box.size()) < 2 * norm(all.size()) + 50 * kMm;
  });
}

Sizes sizes_of_legend(const std::vector<LegendEntry>& legend, Paper& paper) {
  std::set<int> in_use;
  for (const Stroke& stroke : paper.strokes) {
    if (is_long(stroke)) in_use.insert(stroke.pen);
  }
  Sizes sizes;
  std::vector<int> size_of(paper.pens.size(), -1);
  for (const LegendEntry& entry : legend) {
    const Pen& sample = paper.pens[entry.pen];
    const auto shares_colour = [&](const LegendEntry& other) {
      return other.size != entry.size && paper.pens[other.pen].colour == sample.colour;
    };
    // Black also draws the marks that all sizes share.
    const bool by_colour = std::ranges::none_of(legend, shares_colour) && colour_name(sample.colour) != "black";
    for (const int pen : in_use) {
      const Pen& own = paper.pens[pen];
      const bool is_like = pen == entry.pen || (same_dashes(own, sample) && !in_use.contains(entry.pen));
      if (!own.only_fills && own.colour == sample.colour && (by_colour || is_like))
        size_of[pen] = number_of(entry.size, sizes, paper);
    }
    if (const auto known = std::ranges::find(sizes.names, entry.size); known != sizes.names.end())
      size_of[entry.pen] = static_cast<int>(known - sizes.names.begin());
  }
  if (sizes.names.size() < 2) return {};
  for (const LegendEntry& entry : legend) {
    if (std::ranges::count(sizes.names, lower_case(entry.size), lower_case) == 0)
      paper.remarks.push_back(
          fmt::format("its legend has a size {}, but no outline is drawn in that line", entry.size));
  }
  for (Stroke& stroke : paper.strokes) stroke.size = size_of[stroke.pen];
  return sizes;
}

using Nest = std::vector<Shape*>;

/// Each largest first, without loops that only repeat one.
std::vector<Nest> nests_of(std::vector<Shape>& loops, const Paper& paper) {
  std::vector<Nest> nests;
  for (Shape& loop : loops) {
    if (paper.pens[loop.pen].only_fills && !paper.pens[loops[0].pen].only_fills) continue;
    const auto nest = std::ranges::find_if(nests, [&](const Nest& each) { return are_stacked(*each.back(), loop); });
    if (nest != nests.end()) {
      if (!coincide(*nest->back(), loop)) nest->push_back(&loop);
    } else if (std::ranges::none_of(nests, [&](const Nest& each) { return lies_in(loop, *each[0]); })) {
      nests.push_back({&loop});
    }
  }
  return nests;
}

/// Two loops are likelier a cut and a sewing line, unless they cross, or differ both in course and in ink.
bool is_graded(const Nest& nest, const Paper& paper) {
  if (nest.size() != 2) return nest.size() > 2;
  const Shape &outer = *nest[0], &inner = *nest[1];
  const double share = parallel_share(outer, inner);
  return share == 0 || (share < kAllowanceShare && (paper.pens[outer.pen].colour != paper.pens[inner.pen].colour ||
                                                    paper.layer_of(outer.group) != paper.layer_of(inner.group)));
}

using Trait = std::function<std::string(const Stroke&)>;

/// Each value of the trait has one outline of the nest, or one and its sewing line.
bool tells_apart(const Trait& trait, const Nest& nest) {
  std::map<std::string, Nest> kinds;
  for (Shape* loop : nest) kinds[trait(*loop)].push_back(loop);
  return kinds.size() > 1 && std::ranges::all_of(kinds, [](const auto& kind) {
           const Nest& own = kind.second;
           return own.size() == 1 || (own.size() == 2 && parallel_share(*own[0], *own[1]) > kAllowanceShare);
         });
}

/// From the smallest.
Sizes sizes_by_rank(const std::vector<Nest>& nests, const Nest& deepest, Paper& paper) {
  for (const Nest& nest : nests) {
    if (nest.size() != deepest.size() && is_graded(nest, paper)) {
      throw InputError(paper.file, paper.place_of(nest[0]->box.centre()),
                       fmt::format("{} outlines lie on one another here and {} elsewhere, and no layer, colour or dash "
                                   "tells their sizes apart",
                                   nest.size(), deepest.size()),
                       "export one size, or give each size a layer or a pen; `pen` then picks one");
    }
    for (std::size_t i = 0; i < nest.size() && nest.size() == deepest.size(); ++i)
      nest[i]->size = static_cast<int>(nest.size() - 1 - i);
  }
  Sizes sizes;
  for (std::size_t i = 0; i < deepest.size(); ++i) number_of(std::to_string(i + 1), sizes, paper);
  return sizes;
}

/// Names the sizes by labels along their lines or in their colours, if each has its own. Whether they had.
bool name_by_labels(Sizes& sizes, const std::vector<Shape>& loops, const Paper& paper) {
  std::vector<std::string> names(sizes.names.size());
  for (const Label& label : paper.labels) {
    const std::optional<std::string> name = size_in(label.text);
    std::pair<double, int> best{1.5 * label.height, -1};
    for (std::size_t i = 0; i < loops.size() && name; ++i) {
      const bool is_like = label.colour != 0 && label.colour == paper.pens[loops[i].pen].colour;
      if (loops[i].size >= 0)
        best = std::min(best, {is_like ? 0 : loops[i].nearest(label.middle()).distance, loops[i].size});
    }
    if (!name || best.second < 0) continue;
    if (!names[best.second].empty() && names[best.second] != *name) return false;
    names[best.second] = *name;
  }
  const std::set<std::string> distinct(names.begin(), names.end());
  if (distinct.size() < names.size() || distinct.contains("")) return false;
  sizes.names = names;
  return true;
}

/// Sizes that lie apart, as on a marker, where each piece has its own written in it.
Sizes sizes_written_in(std::vector<Shape>& loops, const std::vector<Nest>& nests, const Paper& paper) {
  std::vector<std::set<std::string>> written(nests.size());
  for (const Label& label : paper.labels) {
    const std::optional<std::string> name = size_in(label.text);
    for (std::size_t i = 0; i < nests.size() && name && has_size_word(label.text); ++i) {
      if (nests[i][0]->has(label.middle())) written[i].insert(*name);
    }
  }
  Sizes sizes;
  for (std::size_t i = 0; i < nests.size(); ++i) {
    if (written[i].size() != 1) continue;
    const int size = number_of(*written[i].begin(), sizes, paper);
    for (Shape& loop : loops) loop.size = lies_in(loop, *nests[i][0]) ? size : loop.size;
  }
  return sizes;
}

}  // namespace

Sizes find_named_sizes(Paper& paper) {
  Sizes sizes = sizes_of_groups(paper);
  std::vector<bool> is_hidden;
  for (const Group& group : paper.groups)
    is_hidden.push_back(group.is_hidden || (group.parent >= 0 && is_hidden[group.parent]));
  const auto is_unseen = [&](const auto& mark) { return mark.group >= 0 && is_hidden[mark.group]; };
  std::erase_if(paper.strokes, [&](const Stroke& stroke) { return stroke.size < 0 && is_unseen(stroke); });
  if (sizes.names.empty()) std::erase_if(paper.labels, is_unseen);

  std::vector<LegendEntry> legend = legend_in(paper, paper);
  if (!legend.empty()) take_legend(legend, paper);
  for (const Ink& page : paper.instructions) {
    if (legend.empty()) legend = legend_in(page, paper);
  }
  return sizes.names.empty() ? sizes_of_legend(legend, paper) : sizes;
}

Sizes find_nested_sizes(std::vector<Shape>& loops, Paper& paper) {
  const std::vector<Nest> nests = nests_of(loops, paper);
  const Nest* deepest = nullptr;
  for (const Nest& nest : nests) {
    const bool counts = nest[0]->area > 0.2 * loops[0].area && (deepest == nullptr || nest.size() > deepest->size());
    if (counts && is_graded(nest, paper)) deepest = &nest;
  }
  if (deepest == nullptr) return sizes_written_in(loops, nests, paper);
  const Trait layer = [&](const Stroke& line) {
    return paper.layer_of(line.group) < 0 ? "" : paper.groups[paper.layer_of(line.group)].name;
  };
  const Trait colour = [&](const Stroke& line) { return std::to_string(paper.pens[line.pen].colour); };
  const Trait pen = [](const Stroke& line) { return std::to_string(line.pen); };
  Sizes sizes;
  std::vector<std::string> keys;
  for (const Trait* trait : {&layer, &colour, &pen}) {
    if (!sizes.names.empty() || !tells_apart(*trait, *deepest)) continue;
    std::map<std::string, int> size_of;
    for (auto loop = deepest->rbegin(); loop != deepest->rend(); ++loop) {
      const std::string value = (*trait)(**loop), rank = std::to_string(size_of.size() + 1);
      if (size_of.contains(value)) continue;
      size_of[value] = number_of(trait == &layer && !value.empty() ? value : rank, sizes, paper);
      if (trait != &layer) keys.push_back(fmt::format("{} is {}", rank, describe(paper.pens[(*loop)->pen])));
    }
    const auto set_size = [&](Stroke& line) {
      const auto known = size_of.find((*trait)(line));
      line.size = known == size_of.end() ? -1 : known->second;
    };
    std::ranges::for_each(loops, set_size);
    std::ranges::for_each(paper.strokes, set_size);
    if (trait == &layer) {
      paper.remarks.emplace_back("its layers lie on one another, so they are read as sizes; choose one with `size`");
      return sizes;
    }
  }
  if (sizes.names.empty()) sizes = sizes_by_rank(nests, *deepest, paper);
  if (!name_by_labels(sizes, loops, paper)) {
    paper.remarks.push_back(
        fmt::format("outlines lie on one another with no legend, so they are read as sizes 1 to {}, from the "
                    "smallest{}; choose one "
                    "with `size`",
                    sizes.names.size(), keys.empty() ? "" : " (" + joined(keys, "; ") + ")"));
  }
  return sizes;
}

}  // namespace toile::paper
