// A grade rule table: for each rule, how far its points move from the sample size in each of the others.
#include <fmt/core.h>

#include <algorithm>

#include "core/io/text.hpp"
#include "dressing/pattern/read/tracing.hpp"

namespace toile {
namespace {

constexpr std::size_t kMostRuleSizes = 200;

struct Anchor {
  Vec2d at, shift;
};

const Anchor* anchor_at(const std::vector<Anchor>& anchors, Vec2d point, double tolerance) {
  const auto found =
      std::ranges::find_if(anchors, [&](const Anchor& anchor) { return norm(anchor.at - point) <= tolerance; });
  return found == anchors.end() ? nullptr : &*found;
}

/// By inverse distance, for a point that lies between no two anchors on a line.
Vec2d shift_among(const std::vector<Anchor>& anchors, Vec2d point) {
  Vec2d sum;
  double total = 0;
  for (const Anchor& anchor : anchors) {
    const double weight = 1 / (norm2(anchor.at - point) + 1e-18);
    sum += anchor.shift * weight;
    total += weight;
  }
  return total > 0 ? sum / total : sum;
}

/// Points without a rule move in proportion to their way along the line between two that have one.
void grade_line(Polyline& line, const std::vector<Anchor>& anchors, double tolerance) {
  const Polyline drawn = line;
  std::size_t last = 0;
  for (std::size_t i = 0; i < drawn.size(); ++i) {
    const Anchor* anchor = anchor_at(anchors, drawn[i], tolerance);
    if (anchor == nullptr && i > 0 && i + 1 < drawn.size()) continue;
    line[i] += anchor != nullptr ? anchor->shift : shift_among(anchors, drawn[i]);
    const double span = length_of(Polyline(drawn.begin() + last, drawn.begin() + i + 1));
    double along = 0;
    for (std::size_t j = last + 1; j < i && span > 0; ++j) {
      along += norm(drawn[j] - drawn[j - 1]);
      line[j] += mix(line[last] - drawn[last], line[i] - drawn[i], along / span);
    }
    last = i;
  }
}

}  // namespace

GradeRules::GradeRules(std::string_view text, Path file) : file_(std::move(file)) {
  int line_number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++line_number;
    auto [key, value] = key_and_value(std::string(line));
    if (key == "units") unit_ = unit_of_system(value);
    if (key == "sample size") sample_size = value;
    if (key == "size list") {
      for (const std::string_view size : split_words(value)) sizes_.emplace_back(size);
    }
    if (key != "rule" && (!key.empty() || rules_.empty())) continue;
    std::ranges::replace(value, ',', ' ');
    bool needs_number = key == "rule";
    for (const std::string_view word : split_words(value)) {
      if (lower_case(word) == "delta" || lower_case(word) == "end") continue;
      const std::optional<double> number = parse_number(word);
      if (!number || std::abs(*number) > 1e9) {
        throw InputError(file_, fmt::format("line {}", line_number), fmt::format("\"{:.40}\" is not a number", word),
                         "write each rule as RULE: DELTA n, then dx, dy for each size");
      }
      if (needs_number) {
        rules_.push_back({*number, {}});
      } else {
        rules_.back().second.push_back(*number);
      }
      needs_number = false;
    }
  }
  if (sizes_.size() > kMostRuleSizes || std::ranges::count(sizes_, sample_size) != 1) {
    throw InputError(
        file_, "",
        fmt::format("it needs a SIZE LIST of up to {} sizes with its SAMPLE SIZE among them", kMostRuleSizes),
        "export the table again");
  }
  for (const auto& [number, shifts] : rules_) {
    if (shifts.size() == 2 * sizes_.size()) continue;
    throw InputError(file_, fmt::format("rule {}", number),
                     fmt::format("it has {} numbers for {} sizes", shifts.size(), sizes_.size()),
                     "give dx, dy for each size, with a point as the decimal mark");
  }
}

std::vector<TracedPiece> GradeRules::graded(const TracedPiece& sample, const std::vector<DrawingEntity>& numbers,
                                            double unit, const Affine& axes) const {
  std::vector<TracedPiece> pieces(sizes_.size(), sample);
  for (std::size_t s = 0; s < sizes_.size(); ++s) {
    std::vector<Anchor> anchors;
    for (const DrawingEntity& mark : numbers) {
      const auto number =
          mark.text.starts_with('#') ? parse_number(trimmed(split(mark.text, ',')[0].substr(1))) : std::nullopt;
      if (!number) continue;
      const auto rule = std::ranges::find_if(rules_, [&](const auto& entry) { return entry.first == *number; });
      if (rule == rules_.end()) {
        throw InputError(file_, "", fmt::format("it has no rule {}, which \"{}\" uses", *number, sample.name),
                         "put the pattern's own table beside it");
      }
      anchors.push_back({mark.points[0], (axes.x * rule->second[2 * s] + axes.y * rule->second[2 * s + 1]) *
                                             (unit_.value_or(unit) / unit)});
    }
    TracedPiece& piece = pieces[s];
    piece.size = sizes_[s];
    if (piece.size == sample_size) continue;
    // They are carried from the sample size along their edges.
    piece.notches = piece.back_notches = {};
    piece.for_each_line([&](Polyline& line) { grade_line(line, anchors, 1e-4 / unit); });
    piece.grain = sample.grain;
  }
  return pieces;
}

}  // namespace toile
