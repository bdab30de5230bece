#include "dressing/pattern/read/paper/paper.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace toile::paper {

bool same_dashes(const Pen& a, const Pen& b) {
  if (a.dashes.size() != b.dashes.size()) return false;
  const double least = 0.01 * std::accumulate(a.dashes.begin(), a.dashes.end(), 0.0);
  return std::ranges::equal(a.dashes, b.dashes,
                            [&](double x, double y) { return std::abs(x - y) <= 0.1 * greater(x, y) + least; });
}

bool same_width(const Pen& a, const Pen& b) { return std::abs(a.width - b.width) <= 0.05 * greater(a.width, b.width); }

std::string colour_name(std::uint32_t colour) {
  constexpr std::pair<std::uint32_t, const char*> kColours[] = {
      {0x000000, "black"},  {0x999999, "grey"},   {0xffffff, "white"}, {0xee1111, "red"},     {0x22aa22, "green"},
      {0x1133ee, "blue"},   {0xffee00, "yellow"}, {0x11ddee, "cyan"},  {0xff11ee, "magenta"}, {0xff9900, "orange"},
      {0x882299, "purple"}, {0x884411, "brown"},  {0xff99bb, "pink"}};
  return std::ranges::min_element(kColours, {},
                                  [&](const auto& named) {
                                    int sum = 0;
                                    for (const int shift : {0, 8, 16})
                                      sum += square(int(colour >> shift & 255) - int(named.first >> shift & 255));
                                    return sum;
                                  })
      ->second;
}

std::string describe(const Pen& pen) {
  if (pen.only_fills) return colour_name(pen.colour) + ", filled";
  return fmt::format("{}, {:.2f} mm{}", colour_name(pen.colour), pen.width / kMm, pen.dashes.empty() ? "" : ", dashed");
}

void Ink::move(Vec2d offset) {
  for (Stroke& stroke : strokes) {
    for (Vec2d& point : stroke.points) point += offset;
  }
  for (Label& label : labels) {
    label.start += offset;
    label.end += offset;
  }
}

void Ink::scale(double factor) {
  for (Stroke& stroke : strokes) {
    for (Vec2d& point : stroke.points) point *= factor;
  }
  for (Label& label : labels) {
    label.start *= factor;
    label.end *= factor;
    label.height *= factor;
  }
}

void Ink::add(Ink more) {
  std::ranges::move(more.strokes, std::back_inserter(strokes));
  std::ranges::move(more.labels, std::back_inserter(labels));
}

int Paper::pen_like(Pen pen) {
  constexpr std::size_t kMostPens = 1000, kMostDashes = 16;
  if (pen.only_fills) pen = {pen.colour == kWhite ? kWhite : 0, 0, {}, true};
  if (pen.dashes.size() > kMostDashes) pen.dashes.resize(kMostDashes);
  // An odd list is run through twice, with on and off swapped.
  for (std::size_t i = 0, odd = pen.dashes.size() % 2 * pen.dashes.size(); i < odd; ++i)
    pen.dashes.push_back(pen.dashes[i]);
  double off = 0;
  for (std::size_t i = 1; i < pen.dashes.size(); i += 2) off += pen.dashes[i];
  if (!(off > 0)) pen.dashes.clear();
  const auto known = std::ranges::find_if(pens, [&](const Pen& other) {
    return other.colour == pen.colour && other.only_fills == pen.only_fills && same_width(other, pen) &&
           same_dashes(other, pen);
  });
  if (known != pens.end()) return static_cast<int>(known - pens.begin());
  if (pens.size() == kMostPens) {
    throw InputError(file, "", fmt::format("it has more than {} kinds of line", kMostPens),
                     "export the pattern without its artwork");
  }
  pens.push_back(std::move(pen));
  return static_cast<int>(pens.size()) - 1;
}

int Paper::layer_of(int group) const {
  while (group >= 0 && !groups[group].is_layer) group = groups[group].parent;
  return group;
}

void Paper::spend(double steps) const {
  constexpr double kMostSteps = 1e9;
  if (!((spent_ += steps) < kMostSteps)) {
    throw InputError(file, "", "it has too many lines on one another to be sorted into pieces",
                     "export it without hatching and artwork, or choose with `pages` or `pen`");
  }
}

void Paper::scale_all(double factor) {
  scale(factor);
  for (Ink& page : instructions) page.scale(factor);
  for (Leaf& leaf : leaves) leaf.box = {leaf.box.low * factor, leaf.box.high * factor, false};
  for (Pen& pen : pens) {
    pen.width *= factor;
    for (double& dash : pen.dashes) dash *= factor;
  }
}

std::string Paper::place_of(Vec2d point) const {
  const auto nearest = std::ranges::min_element(leaves, {}, [&](const Leaf& leaf) {
    return std::pair(norm(point - lesser(greater(point, leaf.box.low), leaf.box.high)),
                     norm(point - leaf.box.centre()));
  });
  const Leaf leaf = nearest == leaves.end() ? Leaf{} : *nearest;
  return fmt::format("{}{:.0f} mm from the left and {:.0f} mm from the top",
                     leaf.number > 0 ? fmt::format("page {}, ", leaf.number) : "", (point.x - leaf.box.low.x) / kMm,
                     (leaf.box.high.y - point.y) / kMm);
}

void add_glyphs(std::vector<Label>& labels, Label glyphs) {
  constexpr std::size_t kLongestLabel = 400;
  // Fonts often give the no-break space and the soft hyphen for the plain ones, whose glyphs they share.
  for (const auto& [odd, plain] : {std::pair("\u00a0", " "), {"\u00ad", "-"}, {"\t", " "}, {"\r", " "}}) {
    for (std::size_t at = 0; (at = glyphs.text.find(odd, at)) != std::string::npos;)
      glyphs.text.replace(at, std::string_view(odd).size(), plain);
  }
  if (!labels.empty() && labels.back().text.size() < kLongestLabel) {
    Label& last = labels.back();
    const Vec2d along = normalized(last.end - last.start), step = (glyphs.start - last.end) / last.height;
    if (last.group == glyphs.group && std::abs(glyphs.height - last.height) < 0.2 * last.height &&
        std::abs(cross(along, step)) < 0.2 && dot(along, step) > -0.5 && dot(along, step) < 1) {
      if (dot(along, step) > 0.17 && !last.text.ends_with(' ') && !glyphs.text.starts_with(' ')) last.text += ' ';
      last.text += glyphs.text;
      last.end = glyphs.end;
      return;
    }
  }
  if (glyphs.text.find_first_not_of(' ') != std::string::npos) labels.push_back(std::move(glyphs));
}

}  // namespace toile::paper
