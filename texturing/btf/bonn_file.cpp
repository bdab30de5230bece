#include "texturing/btf/bonn_file.hpp"

#include <Imath/half.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/colour.hpp"
#include "core/io/bytes.hpp"
#include "core/io/files.hpp"
#include "texturing/btf/directions.hpp"
#include "texturing/colour/lab.hpp"

namespace toile {
namespace {

constexpr float kLogOffset = 1e-5F;

enum ColourModel {
  kRgb = 0,
  kYuv = 1,
  kLab = 2,
  kMatrix = 3,
  kYCoCg = 4,
  kSpectral = 5,
  kLogY = 9,
  kLogYuv = 10,
  kLogYRatios = 11,
  kLogRgb = 12
};

Vec3f yuv_to_rgb(float y, float u, float v) {
  return {y + 1.13983F * v, y - 0.39465F * u - 0.5806F * v, y + 2.03211F * u};
}

float signed_exp(float x) { return x == 0 ? 0 : std::copysign(kLogOffset * std::exp(std::abs(x)), x); }

struct ColourCoding {
  int model = kRgb;
  Vec3f mean;
  std::array<Vec3f, 3> matrix;

  Vec3f to_rgb(Vec3f stored) const {
    const auto [a, b, c] = stored;
    switch (model) {
      case kYuv:
        return yuv_to_rgb(a, b, c);
      case kLab:
        return lab_to_linear(stored);
      case kMatrix:
        return matrix[0] * a + matrix[1] * b + matrix[2] * c + mean;
      case kYCoCg:
        return {a + b - c, a + c, a - b - c};
      case kSpectral:
        return {a * (1 - b - c), a * b, a * c};
      case kLogY:
        return yuv_to_rgb(std::exp(a) - kLogOffset, b, c);
      case kLogYuv:
        return yuv_to_rgb(std::exp(a) - kLogOffset, signed_exp(b), signed_exp(c));
      case kLogYRatios:
        return yuv_to_rgb(std::exp(a) - kLogOffset, b * std::exp(a), c * std::exp(a));
      case kLogRgb:
        return {std::exp(a) - kLogOffset, std::exp(b) - kLogOffset, std::exp(c) - kLogOffset};
      default:
        return stored;
    }
  }
};

/// A factorized matrix, held so that one image is a sum of whole planes.
struct Factors {
  std::size_t rank = 0, channels = 1;
  bool channels_by_texel = false;
  std::vector<float> by_pair;   ///< [pair][channel, unless by texel][rank]
  std::vector<float> by_texel;  ///< [channel, if by texel][rank][texel]

  void expand(int pair, int channel, std::span<float> plane) const {
    constexpr std::size_t kStrip = 2048;  // the sum stays in the first-level cache
    const float* weights = &by_pair[(channels_by_texel ? pair : pair * channels + channel) * rank];
    const float* maps = &by_texel[(channels_by_texel ? channel : 0) * rank * plane.size()];
    std::ranges::fill(plane, 0);
    for (std::size_t first = 0; first < plane.size(); first += kStrip) {
      const std::size_t end = lesser(first + kStrip, plane.size());
      for (std::size_t k = 0; k < rank; ++k) {
        const float weight = weights[k];
        for (std::size_t t = first; t < end; ++t) plane[t] += weight * maps[k * plane.size() + t];
      }
    }
  }
};

std::vector<float> read_numbers(ByteReader& in, std::uint64_t count, int bytes_each) {
  const char* bytes = in.take(count, bytes_each).data();
  std::vector<float> numbers(count);
  const auto convert = [&](auto stored) {
    for (std::size_t i = 0; i < count; ++i) {
      std::memcpy(static_cast<void*>(&stored), bytes + i * sizeof stored, sizeof stored);
      numbers[i] = static_cast<float>(stored);
    }
  };
  if (bytes_each == 2) convert(Imath::half());
  if (bytes_each == 4) convert(0.0F);
  if (bytes_each == 8) convert(0.0);
  in.require(std::ranges::all_of(numbers, [](float x) { return std::isfinite(x); }), "a factor is NaN or infinite");
  return numbers;
}

Factors read_factors(ByteReader& in, const BtfShape& shape, std::size_t channels) {
  const int bytes_each = in.get<std::uint8_t>();
  const std::uint64_t rank = in.get<std::uint32_t>(), rows = in.get<std::uint32_t>(), columns = in.get<std::uint32_t>();
  const std::uint64_t pairs = shape.pairs(), texels = shape.texels();
  in.require(bytes_each == 2 || bytes_each == 4 || bytes_each == 8, "numbers are not 2, 4 or 8 bytes long");
  in.require(rank > 0 && rank <= 4096, "the number of components is not between 1 and 4096");
  const bool transposed = rows != channels * pairs || columns != texels;
  in.require(
      !transposed || (rows == channels * texels && columns == pairs),
      fmt::format("a {} x {} matrix does not fit {} direction pairs and {} texels", rows, columns, pairs, texels));
  in.take(rank, bytes_each);  // the singular values are already inside the second factor
  Factors factors{rank, channels, transposed, read_numbers(in, rows * rank, bytes_each)};
  std::vector<float> spatial = read_numbers(in, columns * rank, bytes_each);
  if (transposed) std::swap(spatial, factors.by_pair);
  const std::size_t planes = transposed ? channels * rank : rank;
  factors.by_texel.resize(spatial.size());
  for (std::size_t i = 0; i < spatial.size(); ++i) factors.by_texel[i % planes * texels + i / planes] = spatial[i];
  return factors;
}

class BonnFile final : public BtfSource {
 public:
  BonnFile(const Path& file, const SourceOptions& options) : file_(file), gamma_(options.gamma.value_or(1)) {
    const std::string bytes = read_bytes(file);
    ByteReader in(bytes, file, "download it again; toile reads the DFMF and FMF forms, with three colour channels");
    const bool per_channel = in.skip_if("!DFMF08FC"), extended = !per_channel && in.skip_if("!FMF12FCE");
    in.require(per_channel || extended || in.skip_if("!FMF06FC"), "the signature is not that of a DFMF or FMF file");
    const bool has_rotations = in.skip_if("R");
    const bool says_cosine = read_metadata(in);
    read_directions_and_size(in);
    if (has_rotations) in.take(in.get<std::uint32_t>(), 9 * sizeof(float));
    if (extended) read_extension(in);
    in.get<std::uint32_t>();  // the nominal number of components
    if (per_channel) {
      in.fill(colours_.model, colours_.mean, colours_.matrix);
      const int model = colours_.model;
      in.require((model >= kRgb && model <= kSpectral) || (model >= kLogY && model <= kLogRgb),
                 fmt::format("colour model {} is not supported", model));
    }
    for (int c = 0; c < (per_channel ? 3 : 1); ++c) factors_.push_back(read_factors(in, shape_, per_channel ? 1 : 3));
    if (options.width_mm) shape_.texel_m = Vec2f{1e-3F, 1e-3F} * static_cast<float>(*options.width_mm / shape_.width);
    cosine_included_ = options.cosine_included.value_or(says_cosine || falls_off_with_cosine());
  }

  void read(int view, int light, std::span<float> planes) const override {
    const int pair = view * static_cast<int>(shape_.lights.size()) + light, texels = shape_.texels();
    const bool per_channel = factors_.size() == 3;
    for (int c = 0; c < 3; ++c) {
      factors_[per_channel ? c : 0].expand(pair, per_channel ? 0 : c, planes.subspan(c * texels, texels));
    }
    const float cosine = cosine_included_ ? 1 : shape_.lights[light].z;
    for (int t = 0; t < texels; ++t) {
      const Vec3f rgb = colours_.to_rgb({planes[t], planes[texels + t], planes[2 * texels + t]});
      if (!(norm2(rgb) < 1e18F)) {
        throw InputError(file_, fmt::format("view {}, light {}, texel {}", view, light, t),
                         "the value decodes to NaN or infinity", "download the file again");
      }
      for (int c = 0; c < 3; ++c) {
        const float value = greater(rgb[c], 0.0F);
        planes[c * texels + t] = cosine * (gamma_ == 1 ? value : std::pow(value, gamma_));
      }
    }
  }

 private:
  /// Gives whether the file says that it holds the cosine.
  bool read_metadata(ByteReader& in) {
    const std::size_t start = in.offset();
    const auto length = in.get<std::uint32_t>(), version = in.get<std::uint32_t>();
    in.take(3, 80);  // rig, sensor and lamp
    if (const auto per_mm = in.get<float>(); per_mm > 1e-3F && per_mm < 1e4F)
      shape_.texel_m = Vec2f{1, 1} * (1e-3F / per_mm);
    in.get<Vec3f>();  // a scale that Bonn's own reader does not apply
    const bool says_cosine = version >= 2 && in.get<std::uint32_t>() != 0;
    if (version >= 3) in.take(in.get<std::uint32_t>());
    if (version >= 4) {
      in.require(in.get<std::uint32_t>() == 3, "the file does not have three colour channels");
      for (int c = 0; c < 3; ++c) in.take(in.get<std::uint32_t>());
    }
    in.require(in.offset() - start <= length, "the metadata are longer than their stated length");
    in.take(length - (in.offset() - start));
    return says_cosine;
  }

  void read_directions_and_size(ByteReader& in) {
    const auto count = [&] {
      const auto n = in.get<std::uint32_t>();
      in.require(n > 0 && n <= kMostDirections, "the number of directions is not between 1 and 2000");
      return n;
    };
    const auto direction = [&] {
      const auto [theta, phi] = in.get<Vec2f>();
      in.require(theta >= 0 && theta < radians(89.01) && std::isfinite(phi), "a direction is not above the sample");
      return direction_at(degrees(theta), degrees(phi));
    };
    shape_.views.resize(count());
    for (Vec3f& view : shape_.views) {
      view = direction();
      std::vector<Vec3f> lights(count());
      std::ranges::generate(lights, direction);
      if (shape_.lights.empty()) shape_.lights = lights;
      in.require(lights.size() == shape_.lights.size(), "the views have different numbers of lights");
    }
    in.fill(shape_.width, shape_.height);
    in.require(lesser(shape_.width, shape_.height) > 0 && 1.0 * shape_.width * shape_.height <= kMostTexels,
               "the sample is empty, or larger than 2048 x 2048");
  }

  void read_extension(ByteReader& in) {
    const int version = in.get<std::uint8_t>();
    in.require(version < 3, fmt::format("extension version {} is not supported", version));
    if (version >= 1 && in.get<std::uint32_t>() != 0) colours_.model = kLogRgb;
    if (version >= 2) {
      const std::uint64_t columns = in.get<std::uint32_t>(), rows = in.get<std::uint32_t>();
      in.take(columns * rows, 2);  // a height map of unknown unit
    }
  }

  /// The published files seem to hold the cosine without saying so, so the data decide.
  bool falls_off_with_cosine() const {
    std::vector<float> planes(3 * static_cast<std::size_t>(shape_.texels()));
    const auto seen_from_above = [&](int light) {
      read(nearest_direction(shape_.views, {0, 0, 1}), light, planes);
      double sum = 0;
      for (const float value : planes) sum += value;
      return sum;
    };
    const int high = nearest_direction(shape_.lights, {0, 0, 1});
    const int low = nearest_direction(shape_.lights, direction_at(75, 0));
    const float fall = shape_.lights[low].z / shape_.lights[high].z;
    return fall > 0.9F || seen_from_above(low) < std::sqrt(fall) * seen_from_above(high);
  }

  Path file_;
  float gamma_;
  bool cosine_included_ = true;
  ColourCoding colours_;
  std::vector<Factors> factors_;
};

}  // namespace

std::unique_ptr<BtfSource> open_bonn_file(const Path& file, const SourceOptions& options) {
  return std::make_unique<BonnFile>(file, options);
}

}  // namespace toile
