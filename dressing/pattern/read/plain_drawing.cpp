#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/io/text.hpp"
#include "dressing/pattern/read/tracing.hpp"

namespace toile {
namespace {

/// The ends of lines, sorted along a slant so that those near a point can be found.
class Ends {
 public:
  Ends(const std::vector<Polyline>& lines, double tolerance) : lines_(lines), tolerance_(tolerance) {
    for (std::size_t end = 0; end < 2 * lines.size(); ++end) sorted_.emplace(key(at(end)), end);
  }

  /// Line n has the ends 2n and 2n + 1.
  Vec2d at(std::size_t end) const { return end % 2 == 0 ? lines_[end / 2].front() : lines_[end / 2].back(); }

  /// The nearest end within the tolerance that `accept` allows.
  template <class Accept>
  std::optional<std::size_t> near(Vec2d point, const Accept& accept) const {
    constexpr int kMostLooks = 1000;
    std::optional<std::size_t> best;
    auto entry = sorted_.lower_bound(key(point) - tolerance_);
    for (int looks = 0; looks < kMostLooks && entry != sorted_.end() && entry->first <= key(point) + tolerance_;
         ++entry, ++looks) {
      const double distance = norm(at(entry->second) - point);
      if (distance <= tolerance_ && accept(entry->second) && (!best || distance < norm(at(*best) - point)))
        best = entry->second;
    }
    return best;
  }

 private:
  static double key(Vec2d point) { return 0.8 * point.x + 0.6 * point.y; }

  const std::vector<Polyline>& lines_;
  double tolerance_;
  std::multimap<double, std::size_t> sorted_;
};

double size_of(const Polyline& loop) { return std::abs(signed_area(loop)); }

/// Most of it, since a sewing line may run along the cut line or stray over it.
bool lies_in(const Polyline& loop, const Polyline& line) {
  constexpr int kSamples = 9;
  const double length = length_of(line);
  int inside = 0;
  for (int i = 0; i < kSamples; ++i) inside += encloses(loop, point_at(line, length * (i + 0.5) / kSamples));
  return 2 * inside > kSamples;
}

void add_texts(const std::vector<DrawingEntity>& entities, std::vector<TracedPiece>& pieces) {
  for (const DrawingEntity& entity : entities) {
    if (entity.points.size() != 1 || pieces.empty()) continue;
    const Vec2d at = entity.points[0];
    const auto distance = [&](const TracedPiece& piece) {
      return encloses(piece.cut[0], at) ? 0 : nearest_on(piece.cut[0], at).distance;
    };
    TracedPiece& piece = *std::ranges::min_element(pieces, {}, distance);
    const double gap = nearest_on(piece.cut[0], at).distance, extent = norm(bounds_of(piece.cut[0]).size());
    if (entity.text.empty()) {
      if (gap < 0.02 * extent) piece.notches.push_back(at);
    } else if (distance(piece) < 0.25 * extent) {
      read_piece_text(entity.text, piece);
    }
  }
}

std::vector<TracedPiece> pieces_in(const std::vector<DrawingEntity>& entities, const Path& file) {
  constexpr double kSmallestPiece = 2e-3;
  constexpr std::size_t kMostMarks = 20'000;
  Bounds<Vec2d> bounds;
  std::vector<JoinedLine> lines;
  for (auto& entry : chain_by_layer(entities)) {
    for (const Vec2d point : lines.emplace_back(std::move(entry.second)).points) bounds.add(point);
  }
  if (lines.size() + std::ranges::count(entities, 1, [](const DrawingEntity& s) { return s.points.size(); }) >
      kMostMarks) {
    throw InputError(file, "", fmt::format("it has more than {} separate lines and texts", kMostMarks),
                     "export only the pattern's pieces");
  }
  std::vector<std::pair<double, std::size_t>> largest_first;
  for (std::size_t i = 0; i < lines.size(); ++i)
    largest_first.emplace_back(lines[i].is_closed() ? -size_of(lines[i].points) : 0, i);
  std::ranges::sort(largest_first);

  std::map<std::size_t, TracedPiece> in_file_order;
  for (const auto& [minus_area, index] : largest_first) {
    const Polyline& line = lines[index].points;
    const auto owner =
        std::ranges::find_if(in_file_order, [&](const auto& entry) { return lies_in(entry.second.cut[0], line); });
    if (owner != in_file_order.end()) {
      owner->second.internal_lines.push_back(line);
    } else if (minus_area < kSmallestPiece * largest_first[0].first && in_file_order.size() <= kMostPieces) {
      in_file_order[index].cut = {line};
    }
  }
  std::vector<TracedPiece> pieces;
  for (auto& [index, piece] : in_file_order) {
    find_sewing_line(piece);
    const auto is_straight = [](const Polyline& line) { return line.size() == 2; };
    if (std::ranges::count_if(piece.internal_lines, is_straight) == 1) {
      piece.grain = *std::ranges::find_if(piece.internal_lines, is_straight);
      std::erase_if(piece.internal_lines, is_straight);
    }
    pieces.push_back(std::move(piece));
  }
  add_texts(entities, pieces);
  return pieces;
}

/// Layers with a size's name each, or three or more whose largest loops lie on one another and differ in area.
std::map<std::string, std::string> sizes_of_layers(const std::vector<DrawingEntity>& entities) {
  std::map<std::string, std::string> named, stacked;
  std::map<std::string, const Polyline*> largest;
  std::set<std::string> names;
  for (const DrawingEntity& entity : entities) {
    if (const auto [key, value] = key_and_value(entity.text); key == "size") {
      named[entity.layer] = value;
      names.insert(value);
    }
    if (entity.points.size() < 4 || entity.points.front() != entity.points.back()) continue;
    const Polyline*& best = largest.try_emplace(entity.layer, &entity.points).first->second;
    if (size_of(entity.points) > size_of(*best)) best = &entity.points;
  }
  if (named.size() > 1 && names.size() == named.size()) return named;
  std::set<long> areas;
  for (const auto& [layer, loop] : largest) {
    const Polyline& first = *largest.begin()->second;
    const double ratio = size_of(*loop) / size_of(first);
    if (!(ratio > 0.4 && ratio < 2.5) || !encloses(first, centroid_of(*loop))) continue;
    if (areas.insert(std::lround(200 * ratio)).second) stacked[layer] = layer;
  }
  return stacked.size() >= 3 ? stacked : std::map<std::string, std::string>{};
}

}  // namespace

std::vector<JoinedLine> chain_lines(const std::vector<Polyline>& lines, double tolerance) {
  const Ends ends(lines, tolerance);
  const auto is_loop = [&](std::size_t i) {
    return norm(lines[i].front() - lines[i].back()) <= tolerance && length_of(lines[i]) > 4 * tolerance;
  };
  // A line with a free end is no part of a loop, so it is followed only where there is no other way on.
  std::vector<bool> used(lines.size()), dangling(lines.size()), loop(lines.size());
  for (std::size_t end = 0; end < 2 * lines.size(); ++end) {
    loop[end / 2] = is_loop(end / 2);
    if (!ends.near(ends.at(end), [&](std::size_t other) { return other != end; })) dangling[end / 2] = true;
  }
  const auto meets_itself = [&](const Polyline& points) {
    return points.size() > 3 && norm(points.front() - points.back()) <= tolerance &&
           norm(bounds_of(points).size()) > 4 * tolerance;
  };
  const auto extend = [&](JoinedLine& chain) {
    while (!meets_itself(chain.points)) {
      const auto is_free = [&](std::size_t end) { return !used[end / 2] && !loop[end / 2]; };
      auto next = ends.near(chain.points.back(), [&](std::size_t end) { return is_free(end) && !dangling[end / 2]; });
      if (!next) next = ends.near(chain.points.back(), is_free);
      if (!next) return;
      used[*next / 2] = true;
      const Polyline more = *next % 2 == 0 ? lines[*next / 2] : reversed(lines[*next / 2]);
      chain.joints.push_back(chain.points.back());
      chain.points.insert(chain.points.end(), more.begin() + 1, more.end());
    }
  };
  std::vector<JoinedLine> chains;
  for (const bool free_ended : {false, true}) {
    for (std::size_t i = 0; i < lines.size(); ++i) {
      if (used[i] || dangling[i] != free_ended) continue;
      used[i] = true;
      JoinedLine chain{lines[i]};
      for (int way = 0; way < 2; ++way) {
        extend(chain);
        std::ranges::reverse(chain.points);
      }
      if (meets_itself(chain.points)) chain.points.back() = chain.points.front();
      chain.joints.push_back(chain.points.front());
      if (!chain.is_closed()) chain.joints.push_back(chain.points.back());
      chains.push_back(std::move(chain));
    }
  }
  return chains;
}

void find_sewing_line(TracedPiece& piece) {
  if (!piece.sewing.empty() || piece.cut.size() != 1) return;
  const Polyline& cut = piece.cut[0];
  const auto found = std::ranges::find_if(piece.internal_lines, [&](const Polyline& line) {
    const double share = size_of(line) / size_of(cut);
    return line.front() == line.back() && share > 0.25 && share < 1.001 && length_of(line) > 0.7 * length_of(cut);
  });
  if (found == piece.internal_lines.end()) return;
  piece.sewing = {*found};
  piece.internal_lines.erase(found);
}

std::pair<std::string, std::string> key_and_value(const std::string& text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos) return {"", std::string(trimmed(text))};
  return {lower_case(trimmed(text.substr(0, colon))), std::string(trimmed(text.substr(colon + 1)))};
}

void read_piece_text(const std::string& text, TracedPiece& piece) {
  constexpr std::size_t kLongestDescription = 400;
  const auto [key, value] = key_and_value(text);
  const auto count = [](std::string_view word) {
    return static_cast<int>(clamped(parse_number(trimmed(word)).value_or(0), 0.0, 99.0));
  };
  if (key == "piece name") {
    piece.name = value;
  } else if (key == "size" || key == "size name") {
    piece.size = value;
  } else if (key == "quantity") {
    int total = 0;
    for (const std::string_view hand : split(value, ',')) total = lesser(total + count(hand), 99);
    piece.quantity = total;
  } else if (key.empty() || key == "category" || key == "annotation" || key == "material") {
    if (value.empty() || value[0] == '#' || piece.description.size() > kLongestDescription) return;
    piece.description += (piece.description.empty() ? "" : "; ") + value;
    const std::size_t cut = lower_case(value).find("cut ");
    if (cut != std::string::npos && !piece.quantity && count(value.substr(cut + 4, 1)) > 0)
      piece.quantity = count(value.substr(cut + 4, 1));
  }
}

Tracing trace_loose(const std::vector<DrawingEntity>& entities, const Path& file) {
  constexpr std::size_t kMostSizes = 200;
  const std::map<std::string, std::string> sizes = sizes_of_layers(entities);
  if (sizes.empty()) return {pieces_in(entities, file)};
  if (sizes.size() > kMostSizes)
    throw InputError(file, "", fmt::format("it has more than {} sizes", kMostSizes), "export fewer");
  Tracing tracing{.remarks = {"its layers are read as sizes, not as AAMA's kinds of line; choose one with `size`"}};
  for (const auto& [layer, size] : sizes) {
    std::vector<DrawingEntity> own;
    for (const DrawingEntity& entity : entities) {
      if (entity.layer != layer) continue;
      own.push_back(entity);
      if (lower_case(trimmed(entity.text)) == "sample size") {
        tracing.sample_size = size;
        own.pop_back();
      }
    }
    std::vector<TracedPiece> pieces = pieces_in(own, file);
    for (TracedPiece& piece : pieces) {
      piece.size = size;
      tracing.pieces.push_back(std::move(piece));
    }
  }
  return tracing;
}

std::vector<std::pair<std::string, JoinedLine>> chain_by_layer(const std::vector<DrawingEntity>& entities) {
  constexpr double kJoining = 2e-4;
  Bounds<Vec2d> bounds;
  std::map<std::string, std::vector<Polyline>> layers;
  for (const DrawingEntity& entity : entities) {
    if (entity.points.size() < 2) continue;
    for (const Vec2d point : entity.points) bounds.add(point);
    layers[entity.layer].push_back(entity.points);
  }
  std::vector<std::pair<std::string, JoinedLine>> lines;
  for (const auto& [layer, parts] : layers) {
    for (JoinedLine& line : chain_lines(parts, kJoining * norm(bounds.size())))
      lines.emplace_back(layer, std::move(line));
  }
  return lines;
}

}  // namespace toile
