#include "lighting/environment.hpp"

#include <algorithm>
#include <list>
#include <numeric>
#include <queue>

#include "core/colour.hpp"

namespace toile {
namespace {

constexpr int kMostCells = 1024, kGuides = 2048;
constexpr float kNormalSpread = 0.3F;  // radians: no normal is further than this from its table's
constexpr float kFloorCosineShare = 0.25F;

/// The tables are the texels of an octahedral map of the normals.
Vec3f normal_of_table(int table) {
  constexpr int kAcross = Environment::kNormalsAcross;
  const int column = table % kAcross, row = table / kAcross;
  const float a = (column + 0.5F) * 2 / kAcross - 1, b = (row + 0.5F) * 2 / kAcross - 1;
  const float y = 1 - std::abs(a) - std::abs(b), fold = greater(-y, 0.F);
  return normalized(Vec3f{a - std::copysign(fold, a), y, b - std::copysign(fold, b)});
}

/// max(cosine, 0), averaged over directions within `spread`: positive wherever any of them sees the cell.
float blurred_cosine(float cosine, float spread) {
  return cosine > spread ? cosine : square(greater(cosine + spread, 0.F)) / (4 * spread);
}

Vec3f direction_at(float u, float y) {
  const Vec2f around = on_circle(u - 0.5F) * std::sqrt(greater(1 - y * y, 0.F));
  return {around.x, y, around.y};
}

/// The place along Hilbert's curve through a square of 2¹⁶ by 2¹⁶.
std::uint32_t hilbert_index(std::uint32_t x, std::uint32_t y) {
  std::uint32_t index = 0;
  for (std::uint32_t half = 1U << 15; half > 0; half >>= 1) {
    const std::uint32_t right = (x & half) != 0 ? 1 : 0, up = (y & half) != 0 ? 1 : 0;
    index += half * half * ((3 * right) ^ up);
    if (up == 1) continue;
    std::tie(x, y) = right == 1 ? std::pair(~y, ~x) : std::pair(y, x);
  }
  return index;
}

/// Through the map's two square halves in turn.
std::uint64_t place_on_curve(const Environment::Cell& cell) {
  const Vec2f at = lat_long_of(cell.centre);
  const auto digits = [](float share) { return static_cast<std::uint32_t>(clamped(share, 0.F, 0.99999F) * 65536); };
  const int half = at.x < 0.5F ? 0 : 1;
  return std::uint64_t{1} * half << 32 | hilbert_index(digits(2 * at.x - half), digits(at.y));
}

}  // namespace

Environment::Environment(const Image& lat_long, bool has_floor)
    : width_(lat_long.width), height_(lat_long.height), has_floor_(has_floor) {
  texels_.reserve(std::size_t{1} * (width_ + 1) * (height_ + 2));
  for (int y = -1; y <= height_; ++y) {
    for (int x = 0; x <= width_; ++x) texels_.push_back(lat_long.rgb(x == width_ ? 0 : x, clamped(y, 0, height_ - 1)));
  }
  split_into_cells();

  std::vector<float> weights(cells_.size());
  const float floor_radiance = luminance(irradiance({0, 1, 0})) / kPiF;
  for (int table = 0; table <= kFloorTable; ++table) {
    const Vec3f normal = normal_of_table(table);
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      const Cell& cell = cells_[i];
      const float power = has_floor && cell.y <= 0 ? 0 : luminance(cell.power);
      black_ = black_ && power == 0;
      if (table < kFloorTable) {
        weights[i] = power * blurred_cosine(dot(normal, cell.centre), kNormalSpread + cell.radius);
      } else {
        const float even = (floor_radiance > 0 ? kFloorCosineShare * floor_radiance : 1) * cell.solid_angle;
        weights[i] = (power + even) * (greater(cell.y, 0.F) + greater(cell.y + cell.y_span, 0.F));
      }
    }
    add_table(weights);
  }
}

Environment::Cell Environment::measure(int left, int top, int right, int bottom) const {
  const auto latitude = [&](int row) { return clamped((row - 0.5) / height_, 0.0, 1.0); };
  const auto height_at = [&](int row) { return std::cos(kPi * latitude(row)); };
  Vec3d power;
  double squares = 0;
  for (int y = top; y < bottom; ++y) {
    const Vec3f *upper = &texels_[y * (width_ + 1)], *lower = upper + width_ + 1;
    Vec3f sum;
    float sum_of_squares = 0;
    for (int x = left; x < right; ++x) {
      const Vec3f mean = (upper[x] + upper[x + 1] + lower[x] + lower[x + 1]) / 4;
      sum += mean;
      sum_of_squares += square(luminance(mean));
    }
    const double patch_angle = (height_at(y) - height_at(y + 1)) * 2 * kPi / width_;
    power += sum.as<double>() * patch_angle;
    squares += sum_of_squares * patch_angle;
  }
  Cell cell{left, top, right, bottom};
  cell.u = (left + 0.5F) / width_;
  cell.u_span = static_cast<float>(right - left) / width_;
  cell.y = static_cast<float>(height_at(top));
  cell.y_span = static_cast<float>(height_at(bottom) - height_at(top));
  cell.solid_angle = -cell.y_span * cell.u_span * 2 * kPiF;
  cell.power = power.as<float>();
  const auto north = static_cast<float>(latitude(top)), south = static_cast<float>(latitude(bottom));
  cell.centre = direction_of({cell.u + cell.u_span / 2, (north + south) / 2});
  cell.radius = std::hypot(2 * cell.u_span * std::sin(kPiF * clamped(0.5F, north, south)), south - north) * kPiF / 2;
  cell.unevenness = static_cast<float>(std::sqrt(squares * cell.solid_angle)) - luminance(cell.power);
  return cell;
}

/// Halves the cell that adds most variance, again and again. The list then follows a curve with no jumps, so that
/// well-spread random numbers give well-spread directions.
void Environment::split_into_cells() {
  constexpr int kFirstColumns = 4;
  std::list<Cell> cells;
  const int columns = std::min(kFirstColumns, width_), equator = height_ / 2 + 1;
  for (int i = 0; i < 2 * columns; ++i) {
    const int column = i < columns ? i : 2 * columns - 1 - i;
    cells.push_back(measure(column * width_ / columns, i < columns ? 0 : equator, (column + 1) * width_ / columns,
                            i < columns ? equator : height_ + 1));
  }
  float mean = 1e-20F;
  for (const Cell& cell : cells) mean += luminance(cell.power) / (4 * kPiF);

  using Entry = std::pair<float, std::list<Cell>::iterator>;
  const auto less_urgent = [](const Entry& a, const Entry& b) { return a.first < b.first; };
  std::priority_queue<Entry, std::vector<Entry>, decltype(less_urgent)> queue(less_urgent);
  const auto offer = [&](std::list<Cell>::iterator cell) {
    if (cell->right - cell->left == 1 && cell->bottom - cell->top == 1) return;
    queue.emplace(cell->unevenness + (luminance(cell->power) + mean * cell->solid_angle / 4) * cell->radius / 4, cell);
  };
  for (auto cell = cells.begin(); cell != cells.end(); ++cell) offer(cell);
  while (!queue.empty() && cells.size() < kMostCells) {
    const auto second = queue.top().second;
    queue.pop();
    const Cell whole = *second;
    const int wide = whole.right - whole.left, tall = whole.bottom - whole.top;
    const float level = std::sqrt(greater(1 - square(whole.centre.y), 0.F));
    const bool across = tall == 1 || (wide > 1 && 2 * whole.u_span * level * height_ > tall);
    const int x = whole.left + wide / 2, y = whole.top + tall / 2;
    offer(cells.insert(second, measure(whole.left, whole.top, across ? x : whole.right, across ? whole.bottom : y)));
    *second = measure(across ? x : whole.left, across ? whole.top : y, whole.right, whole.bottom);
    offer(second);
  }
  cells_.assign(cells.begin(), cells.end());
  std::ranges::stable_sort(cells_, {}, place_on_curve);
  for (const Cell& cell : cells_)
    sources_.push_back({cell.u, cell.u_span, cell.y, cell.y_span, cell.power / cell.solid_angle, 1 / cell.solid_angle});
  cell_of_patch_.resize(texels_.size());
  for (int i = 0; i < std::ssize(cells_); ++i) {
    for (int y = cells_[i].top; y < cells_[i].bottom; ++y) {
      for (int x = cells_[i].left; x < cells_[i].right; ++x) cell_of_patch_[y * (width_ + 1) + x] = i;
    }
  }
}

void Environment::add_table(const std::vector<float>& weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  const std::size_t first = cumulative_.size();
  double sum = 0;
  cumulative_.push_back(0);
  for (const float weight : weights) {
    sum += weight;
    cumulative_.push_back(total > 0 ? static_cast<float>(sum / total) : 1);
  }
  std::uint16_t cell = 0;
  for (int guide = 0; guide < kGuides; ++guide) {
    while (cumulative_[first + cell + 1] <= static_cast<float>(guide) / kGuides) ++cell;
    guides_.push_back(cell);
  }
}

int Environment::table_for(Vec3f n) {
  const float scale = 1 / (std::abs(n.x) + std::abs(n.y) + std::abs(n.z)), fold = greater(-n.y, 0.F);
  const auto bin = [&](float along) {
    const float place = (along + std::copysign(fold, along)) * scale;
    return clamped(static_cast<int>((place + 1) * (kNormalsAcross / 2.F)), 0, kNormalsAcross - 1);
  };
  return bin(n.z) * kNormalsAcross + bin(n.x);
}

Environment::PatchPoint Environment::locate(Vec2f lat_long) const {
  const float x = lat_long.x * width_ - 0.5F, y = lat_long.y * height_ + 0.5F, left = std::floor(x);
  int column = static_cast<int>(left);
  column += column < 0 ? width_ : column >= width_ ? -width_ : 0;
  const int row = clamped(static_cast<int>(y), 0, height_);
  return {row * (width_ + 1) + clamped(column, 0, width_ - 1), {x - left, y - row}};
}

Vec3f Environment::radiance(Vec3f direction) const {
  const PatchPoint place = locate(lat_long_of(direction));
  const Vec3f *upper = &texels_[place.patch], *lower = upper + width_ + 1;
  return mix(mix(upper[0], upper[1], place.fraction.x), mix(lower[0], lower[1], place.fraction.x), place.fraction.y);
}

inline int Environment::cell_drawn(int table, float random) const {
  const float* cumulative = &cumulative_[table * (cells_.size() + 1)];
  int index = guides_[table * kGuides + static_cast<int>(random * kGuides)];
  // Most searches end within one step, which is taken with no branch.
  index += cumulative[index + 1] <= random ? 1 : 0;
  while (cumulative[index + 1] <= random) ++index;
  return index;
}

EnvironmentSample Environment::sample(int table, Vec2f random) const {
  const int index = cell_drawn(table, random.x);
  const float* cumulative = &cumulative_[table * (cells_.size() + 1) + index];
  const Source& cell = sources_[index];
  const float chance = cumulative[1] - cumulative[0];
  return {direction_at(cell.u + cell.u_span * (random.x - cumulative[0]) / chance, cell.y + cell.y_span * random.y),
          cell.radiance, chance * cell.per_steradian};
}

[[gnu::flatten]] EnvironmentBundle Environment::sample_bundle(int table, Vec2f random, float strata) const {
  constexpr int kSize = EnvironmentBundle::kSize;
  constexpr float kGolden = 0.618034F, kUnderOne = 1 - 0x1p-24F;
  const float stratum = std::floor(random.x * strata), step = 1 / (strata * kSize);
  const float first = stratum / strata + (random.x * strata - stratum) * step;
  EnvironmentBundle bundle;
  EnvironmentBundle::Lanes u, into, chance;
  for (int i = 0; i < kSize; ++i) {
    const float along = lesser(first + step * i, kUnderOne), across = random.y + kGolden * i;
    const int index = cell_drawn(table, along);
    const float* cumulative = &cumulative_[table * (cells_.size() + 1) + index];
    const Source& cell = sources_[index];
    u[i] = cell.u;
    into[i] = cell.u_span * (along - cumulative[0]);
    chance[i] = cumulative[1] - cumulative[0];
    bundle.y[i] = cell.y + cell.y_span * (across - std::floor(across));
    bundle.pdf[i] = chance[i] * cell.per_steradian;
    bundle.radiance[i] = &cell.radiance;
  }
  for (int i = 0; i < kSize; ++i) {
    const Vec3f direction = direction_at(u[i] + into[i] / chance[i], bundle.y[i]);
    bundle.x[i] = direction.x;
    bundle.z[i] = direction.z;
  }
  return bundle;
}

EnvironmentSample Environment::look(int table, Vec3f direction) const {
  const int index = cell_of_patch_[locate(lat_long_of(direction)).patch];
  const float* cumulative = &cumulative_[table * (cells_.size() + 1) + index];
  return {direction, sources_[index].radiance, (cumulative[1] - cumulative[0]) * sources_[index].per_steradian};
}

Vec3f Environment::irradiance(Vec3f normal) const {
  Vec3f sum;
  for (const Cell& cell : cells_) {
    if (!has_floor_ || cell.centre.y > 0) sum += cell.power * greater(dot(normal, cell.centre), 0.F);
  }
  return sum;
}

}  // namespace toile
