#include "dressing/pattern/read/paper/tiles.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/io/text.hpp"
#include "dressing/pattern/read/paper/cells.hpp"
#include "dressing/pattern/read/paper/shape.hpp"
#include "dressing/pattern/read/paper/tile_links.hpp"
#include "dressing/pattern/read/paper/tile_names.hpp"

namespace toile::paper {
namespace {

constexpr const char* kGridRemedy =
    "set `pages` (--pages) to the tiles in reading order, and `tile_columns` (--tile-columns) to how many make a row";

/// Pages that are taped together, each with the place of its corner.
using Mosaic = std::map<int, Vec2d>;

/// A label's line and height on its page, and roughly its start, which moves with the width of a page's number.
std::array<long, 3> spot_of(const Label& label) {
  return {std::lround(label.start.x / (10 * kMm)), std::lround(10 * label.start.y / kMm),
          std::lround(10 * label.height / kMm)};
}

std::string ranges_of(const std::vector<int>& numbers) {
  std::vector<std::string> ranges;
  for (std::size_t first = 0, last = 0; first < numbers.size(); first = ++last) {
    while (last + 1 < numbers.size() && numbers[last + 1] == numbers[last] + 1) ++last;
    ranges.push_back(first == last ? std::to_string(numbers[first])
                                   : fmt::format("{}-{}", numbers[first], numbers[last]));
  }
  return joined(ranges, ",");
}

class Taper {
 public:
  Taper(std::vector<Tile> tiles, const PaperOptions& options, Paper& paper)
      : tiles_(std::move(tiles)), options_(options), paper_(paper) {
    for (int p = 0; p < std::ssize(tiles_); ++p) {
      mosaics_.push_back({{p, {}}});
      mosaic_of_.push_back(p);
      for (const Label& label : tiles_[p].labels) pages_with_[spot_of(label)].insert(p);
    }
    mark_furniture(tiles_, paper);
    whole_links_ = links_by_whole_paths(tiles_, paper);
    for (const int axis : {0, 1}) edges_[axis] = links_by_cut_ends(tiles_, axis, options.overlap, paper);
  }

  void tape() {
    for (const CutEdges& edges : edges_) {
      if (edges.links.empty() || edges.overlap_is_known || !whole_links_.empty()) continue;
      throw InputError(paper_.file, page_name(edges.links[0].from),
                       "only level and upright lines run on to the next tile, so how far the tiles overlap is unknown",
                       "set `overlap_mm` (--overlap-mm), to 0 if they only meet");
    }
    if (options_.tile_columns > 0) return lay_in_rows();
    join_named();
    for (const Link& link : whole_links_) join(link);
    join_cut_ends();
    fill_grid();
    check_cut_ends();
  }

  void lay_out() {
    std::vector<int> unused;
    double left = 0;
    for (const Mosaic& mosaic : mosaics_) {
      if (mosaic.size() == 1 && !holds_pieces(mosaic.begin()->first)) {
        unused.push_back(tiles_[mosaic.begin()->first].number);
        paper_.instructions.push_back(tiles_[mosaic.begin()->first]);
      } else if (!mosaic.empty()) {
        Ink ink = ink_of(mosaic);
        Box all;
        for (const auto& [p, corner] : mosaic) all.add(corner), all.add(corner + tiles_[p].box.high);
        for (const Stroke& stroke : ink.strokes) {
          for (const Vec2d point : stroke.points) all.add(point);
        }
        const Vec2d shift = Vec2d{left, 0} - all.low;
        for (const auto& [p, corner] : mosaic)
          paper_.leaves.push_back({tiles_[p].number, {corner + shift, corner + shift + tiles_[p].box.high, false}});
        ink.move(shift);
        paper_.add(std::move(ink));
        left += all.size().x + 200 * kMm;
      }
    }
    if (unused.empty()) return;
    std::ranges::sort(unused);
    paper_.remarks.push_back(fmt::format(
        "no piece is looked for on page{} {}; if that is wrong, name the pattern's pages with `pages` (--pages)",
        unused.size() > 1 ? "s" : "", ranges_of(unused)));
  }

 private:
  std::string page_name(int p) const { return fmt::format("page {}", tiles_[p].number); }
  Vec2d corner_of(int p) const { return mosaics_[mosaic_of_[p]].at(p); }
  bool is_taped(int p) const { return mosaics_[mosaic_of_[p]].size() > 1; }

  std::optional<int> page_at(const Mosaic& mosaic, Vec2d corner) const {
    paper_.spend(3.0 * mosaic.size());
    for (const auto& [p, other] : mosaic) {
      const Vec2d apart = other - corner, size = tiles_[p].box.size();
      if (std::abs(apart.x) < 0.4 * size.x && std::abs(apart.y) < 0.4 * size.y) return p;
    }
    return std::nullopt;
  }

  /// Whether it would join two mosaics, with no page on another.
  bool fits(const Link& link) const {
    const Vec2d shift = corner_of(link.from) + link.offset - corner_of(link.to);
    return mosaic_of_[link.from] != mosaic_of_[link.to] &&
           std::ranges::none_of(mosaics_[mosaic_of_[link.to]], [&](const auto& page) {
             return page_at(mosaics_[mosaic_of_[link.from]], page.second + shift).has_value();
           });
  }

  bool join(const Link& link) {
    if (!fits(link)) return false;
    const Vec2d shift = corner_of(link.from) + link.offset - corner_of(link.to);
    for (const auto& [p, corner] : std::exchange(mosaics_[mosaic_of_[link.to]], {})) {
      mosaic_of_[p] = mosaic_of_[link.from];
      mosaics_[mosaic_of_[p]][p] = corner + shift;
    }
    return true;
  }

  /// Equal pieces can link the wrong pages, so what the pages say of themselves comes first.
  void join_named() {
    std::vector<Link> seen = whole_links_;
    if (seen.empty()) {
      for (const CutEdges& edges : edges_) seen.insert(seen.end(), edges.links.begin(), edges.links.end());
    }
    for (const Link& link : links_by_names(tiles_, seen, paper_)) join(link);
  }

  /// The sure links first. Where several pages would fit, the order in which most are printed decides.
  void join_cut_ends() {
    std::vector<Link> sure, in_order, rest;
    for (const CutEdges& edges : edges_) {
      std::map<int, int> strides;
      for (const Link& link : edges.links) strides[link.to - link.from] += link.is_only ? 1000 : 1;
      const auto usual = std::ranges::max_element(strides, {}, [](auto stride) { return stride.second; });
      const auto rivals = std::ranges::count_if(strides, [&](auto stride) { return stride.second == usual->second; });
      for (const Link& link : edges.links) {
        const bool is_usual = link.to - link.from == usual->first && rivals == 1;
        (link.is_only && (is_usual || link.weight > 1) ? sure : is_usual ? in_order : rest).push_back(link);
      }
    }
    std::ranges::stable_sort(sure, std::greater(), &Link::weight);
    for (const std::vector<Link>* links : {&sure, &in_order}) {
      for (const Link& link : *links) join(link);
    }
    for (bool has_joined = true; has_joined;) {
      std::erase_if(rest, [&](const Link& link) { return !fits(link); });
      paper_.spend(square(double(rest.size())));
      const auto only = std::ranges::find_if(rest, [&](const Link& link) {
        return std::ranges::count_if(rest, [&](const Link& other) {
                 return other.offset == link.offset && (other.from == link.from || other.to == link.to);
               }) == 1;
      });
      has_joined = only != rest.end() && join(*only);
    }
    if (!rest.empty())
      throw InputError(paper_.file, page_name(rest[0].from), "its lines could go on on more than one page",
                       kGridRemedy);
  }

  /// A tile that no line leaves, as in the middle of a piece, lies where the pages before and after it say.
  void fill_grid() {
    const Mosaic& largest = *std::ranges::max_element(mosaics_, {}, &Mosaic::size);
    if (largest.size() < 3) return;
    const int first = largest.begin()->first, last = largest.rbegin()->first;
    for (int stride = 2; stride <= last - first; ++stride) {
      Box steps, extent;
      int count = 0;
      paper_.spend(20.0 * largest.size());
      for (const auto& [p, corner] : largest) {
        extent.add(corner);
        if (const auto next = largest.find(p + stride); next != largest.end())
          ++count, steps.add(next->second - corner);
      }
      const Vec2d step = steps.centre(), size = tiles_[first].box.size();
      if (count < 2 || norm(steps.size()) > kMm || std::abs(step.x) > 1.1 * size.x || std::abs(step.y) > 1.1 * size.y)
        continue;
      const auto place = [&](int p, int way) {
        const int from = p - way * stride;
        if (largest.contains(from) && is_same_paper(tiles_[p], tiles_[from]) &&
            holds(grown(extent, kMm), corner_of(from) + step * way))
          join({from, p, step * way});
      };
      for (int p = 0; p < std::ssize(tiles_); ++p) place(p, 1);
      for (int p = static_cast<int>(tiles_.size()) - 1; p >= 0; --p) place(p, -1);
      return;
    }
  }

  void check_cut_ends() const {
    for (int p = 0; p < std::ssize(tiles_); ++p) {
      for (int side = 0; side < 4; ++side) {
        const CutEdges& edges = edges_[side / 2];
        if (edges.links.empty() || !whole_links_.empty() || !is_same_paper(tiles_[p], tiles_[edges.links[0].from]))
          continue;
        const Vec2d step = edges.links[0].offset * (side % 2 == 0 ? -1 : 1);
        if (page_at(mosaics_[mosaic_of_[p]], corner_of(p) + step) ||
            !has_cut_end(tiles_[p], side / 2, side % 2 == 0 ? edges.low : edges.high, paper_))
          continue;
        constexpr const char* kSides[] = {"left", "right", "bottom", "top"};
        throw InputError(paper_.file, page_name(p),
                         fmt::format("a line runs off its {} edge, and goes on on no page", kSides[side]),
                         fmt::format("check that no tile is missing, and {}", kGridRemedy));
      }
    }
  }

  void lay_in_rows() {
    std::vector<int> order;
    for (int p = 0; p < std::ssize(tiles_); ++p) {
      if (!options_.pages.empty() || !is_prose(tiles_[p])) order.push_back(p);
    }
    if (order.empty()) return;
    Vec2d step = tiles_[order[0]].box.size();
    for (const int axis : {0, 1}) {
      const CutEdges& edges = edges_[axis];
      const auto whole = std::ranges::find_if(
          whole_links_, [&](const Link& link) { return std::abs(link.offset[axis]) > 0.4 * step[axis]; });
      step[axis] = whole != whole_links_.end() ? std::abs(whole->offset[axis])
                   : edges.high > edges.low    ? edges.high - edges.low - edges.overlap
                                               : step[axis] - options_.overlap.value_or(0);
    }
    for (int i = 1; i < std::ssize(order); ++i) {
      const int row = i / options_.tile_columns, column = i % options_.tile_columns;
      join({order[0], order[i], {step.x * column, -step.y * row}});
    }
  }

  static bool is_prose(const Tile& tile) {
    std::size_t words = 0;
    for (const Label& label : tile.labels) words += split_words(label.text).size();
    const double area = area_of(tile.box);
    return area < 0.13 && (words > 100 || tile.picture_area > 0.15 * area);
  }

  /// Of a page that is taped to none. It must be like the tiles, or else among the largest pages.
  bool holds_pieces(int p) {
    const Tile& tile = tiles_[p];
    if (tiles_.size() == 1 || !options_.pages.empty()) return true;
    if (!tile_pens_) {
      tile_pens_.emplace();
      for (int q = 0; q < std::ssize(tiles_); ++q) {
        if (is_taped(q)) tile_pens_->merge(long_pens(tiles_[q]));
      }
    }
    const std::set<int> pens = long_pens(tile);
    const auto is_framed = [](const Tile& page) { return std::ranges::count(page.is_furniture, true) > 0; };
    const auto is_like = [&](const Tile& other) {
      return is_taped(static_cast<int>(&other - tiles_.data())) && is_same_paper(tile, other) &&
             (is_framed(tile) || !is_framed(other));
    };
    const auto dwarfs = [&](const Tile& other) {
      return area_of(other.box) > 3.5 * area_of(tile.box) && !other.strokes.empty();
    };
    if (is_prose(tile) || tile.strokes.empty()) return false;
    if (tile_pens_->empty()) return std::ranges::none_of(tiles_, dwarfs);
    return std::ranges::any_of(tiles_, is_like) &&
           std::ranges::any_of(pens, [&](int pen) { return tile_pens_->contains(pen); });
  }

  std::set<int> long_pens(const Tile& tile) const {
    std::set<int> pens;
    for (std::size_t i = 0; i < tile.strokes.size(); ++i) {
      const Stroke& stroke = tile.strokes[i];
      if (!tile.is_furniture[i] && paper_.pens[stroke.pen].colour != kWhite && length_of(stroke.points) > 80 * kMm)
        pens.insert(stroke.pen);
    }
    return pens;
  }

  /// The part of the page that is its own, up to the middle of each overlap.
  Box cell_of(int p, const Mosaic& mosaic) const {
    Box cell = grown(tiles_[p].box, 1e3);
    const Vec2d size = tiles_[p].box.size();
    paper_.spend(10.0 * mosaic.size());
    for (const auto& [q, corner] : mosaic) {
      const Vec2d step = corner - mosaic.at(p);
      const int axis = std::abs(step.x) / size.x > std::abs(step.y) / size.y ? 0 : 1;
      if (q == p || std::abs(step[axis]) > 1.1 * size[axis] || std::abs(step[1 - axis]) > 0.3 * size[1 - axis])
        continue;
      const CutEdges& edges = edges_[axis];
      const bool is_cut = !edges.links.empty() || (whole_links_.empty() && edges.high > edges.low);
      const double middle = is_cut ? (edges.low + edges.high) / 2 : shown_[axis];
      // A little off the middle, where a drawing is likelier to have a line of its own.
      (step[axis] > 0 ? cell.high : cell.low)[axis] = middle + step[axis] / 2 + (is_cut ? 0.07 * edges.overlap : 0);
    }
    return cell;
  }

  /// Each whole path once, and of the others what lies in each tile's own cell.
  Ink ink_of(const Mosaic& mosaic) {
    // On pages that are no tiles, what repeats may be a piece that all sizes share.
    const std::size_t most = std::ranges::max_element(mosaics_, {}, &Mosaic::size)->size();
    shown_ = middle_of(mosaic);
    Ink ink;
    const auto same = [&](const Stroke& a, const Stroke& b, Vec2d shift) {
      const auto is_near = [&](Vec2d p, Vec2d q) { return norm(p + shift - q) < 0.3 * kMm; };
      return a.pen == b.pen && a.group == b.group && std::ranges::equal(a.points, b.points, is_near);
    };
    struct Entry {
      int page;
      std::size_t stroke;
      int copies = 1;
    };
    std::vector<Entry> entries;
    Cells starts(kMm, paper_);
    for (const auto& page : mosaic) {
      const Tile& tile = tiles_[page.first];
      for (std::size_t i = 0; i < tile.strokes.size(); ++i) {
        const Stroke& stroke = tile.strokes[i];
        if (tile.is_furniture[i] && (most > 1 || area_of(bounds_of(stroke.points)) > 0.7 * area_of(tile.box))) continue;
        bool is_new = true;
        starts.near(stroke.points[0] + page.second, [&](int e) {
          Entry& other = entries[e];
          if (!is_new || other.page == page.first ||
              !same(stroke, tiles_[other.page].strokes[other.stroke], page.second - mosaic.at(other.page)))
            return;
          is_new = false;
          ++other.copies;
        });
        if (!is_new) continue;
        starts.add(stroke.points[0] + page.second, static_cast<int>(entries.size()));
        entries.push_back({page.first, i});
      }
    }
    std::map<int, Box> cells;
    for (const auto& page : mosaic) cells[page.first] = cell_of(page.first, mosaic);
    for (const auto& [p, i, copies] : entries) {
      const Stroke& stroke = tiles_[p].strokes[i];
      const bool is_whole = copies > 1 || mosaic.size() == 1 ||
                            (edges_[0].links.empty() && edges_[1].links.empty() && !whole_links_.empty());
      for (Polyline& part : is_whole ? std::vector<Polyline>{stroke.points} : own_parts(stroke, cells[p])) {
        for (Vec2d& point : part) point += mosaic.at(p);
        ink.strokes.push_back({std::move(part), stroke.pen, stroke.group});
      }
    }
    add_labels(mosaic, most, ink);
    return ink;
  }

  /// An outline that was cut as an area is closed along the tile's edge, and that stretch is no part of it.
  std::vector<Polyline> own_parts(const Stroke& stroke, Box cell) const {
    return clipped(stroke.points, stroke.is_closed() ? grown(cell, -0.02 * kMm) : cell);
  }

  Vec2d middle_of(const Mosaic& mosaic) const {
    const Tile& tile = tiles_[mosaic.begin()->first];
    const auto shared = std::ranges::find(tile.is_shared, true);
    return (shared == tile.is_shared.end() ? tile.box : tile.clips[shared - tile.is_shared.begin()]).centre();
  }

  /// Each once, and not the headings and numbers that stand in the same place on many pages.
  void add_labels(const Mosaic& mosaic, std::size_t most, Ink& ink) const {
    Cells starts(kMm, paper_);
    for (const auto& page : mosaic) {
      for (Label label : tiles_[page.first].labels) {
        const std::size_t pages = pages_with_.at(spot_of(label)).size();
        bool is_new = most == 1 || pages < 2 || 2 * pages < most;
        label.start += page.second;
        label.end += page.second;
        starts.near(label.start, [&](int other) { is_new = is_new && ink.labels[other].text != label.text; });
        if (!is_new) continue;
        starts.add(label.start, static_cast<int>(ink.labels.size()));
        ink.labels.push_back(std::move(label));
      }
    }
  }

  std::vector<Tile> tiles_;
  const PaperOptions& options_;
  Paper& paper_;
  std::vector<Mosaic> mosaics_;
  std::vector<int> mosaic_of_;
  std::map<std::array<long, 3>, std::set<int>> pages_with_;  ///< a label in this spot
  std::vector<Link> whole_links_;
  std::array<CutEdges, 2> edges_;
  std::optional<std::set<int>> tile_pens_;
  Vec2d shown_;  ///< the middle of what a tile shows
};

}  // namespace

void join_pages(std::vector<Page> pages, const PaperOptions& options, Paper& paper) {
  const double unit = paper.unit;
  const auto scaled = [&](const Box& box) { return Box{box.low * unit, box.high * unit, box.empty}; };
  std::vector<Tile> tiles;
  for (Page& page : pages) {
    page.scale(unit);
    page.box = scaled(page.box);
    page.picture_area *= square(unit);
    std::ranges::transform(page.clips, page.clips.begin(), scaled);
    tiles.push_back({std::move(page)});
  }
  paper.scale_all(unit);
  Taper taper(std::move(tiles), options, paper);
  taper.tape();
  taper.lay_out();
  paper.scale_all(1 / unit);
}

}  // namespace toile::paper
