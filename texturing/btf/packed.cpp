#include "texturing/btf/packed.hpp"

#include <algorithm>
#include <fstream>

#include "core/colour.hpp"
#include "core/io/bytes.hpp"
#include "core/io/files.hpp"
#include "texturing/btf/directions.hpp"

namespace toile {
namespace {

constexpr std::string_view kSignature = "toile BTF";
constexpr std::uint32_t kVersion = 1;

bool are_directions(const std::vector<Vec3f>& list) {
  return !list.empty() && list.size() <= kMostDirections &&
         std::ranges::all_of(list, [](Vec3f d) { return std::abs(norm(d) - 1) < 1e-3F && d.z > 0.01F; });
}

bool is_sound(const PackedBtf& btf) {
  const BtfShape& shape = btf.shape;
  const std::size_t components = btf.strengths.size();
  const auto is_fraction = [](float x) { return x >= 0 && x <= 1; };
  const auto is_gain = [](const WeightRows::Gain& gain) { return is_finite(gain.mean) && is_finite(gain.scale); };
  const auto divides = [](int repeats, int size) {
    return repeats > 0 && repeats <= size && std::has_single_bit(1U * size);
  };
  return lesser(shape.width, shape.height) > 0 && 1.0 * shape.width * shape.height <= kMostTexels &&
         shape.texel_m.x > 1e-9F && shape.texel_m.y > 1e-9F && is_finite(shape.texel_m) &&
         (shape.repeats == Vec2<int>{} ||
          (divides(shape.repeats.x, shape.width) && divides(shape.repeats.y, shape.height))) &&
         btf.azimuth_signs.x * btf.azimuth_signs.x == 1 && btf.azimuth_signs.y * btf.azimuth_signs.y == 1 &&
         are_directions(shape.views) && are_directions(shape.lights) && components > 0 &&
         components % kComponentsPerBlock == 0 && components <= kMostComponents &&
         btf.maps.size() == components * shape.texels() && std::ssize(btf.images.gains) == shape.pairs() &&
         btf.images.weights.size() == 3 * components * shape.pairs() &&
         std::ranges::all_of(btf.strengths, is_fraction) && std::ranges::all_of(btf.images.gains, is_gain);
}

}  // namespace

void WeightRows::add(Vec3f mean, std::span<const float> exact) {
  const int row = static_cast<int>(gains.size());
  Gain& gain = gains.emplace_back(Gain{mean, {}});
  weights.resize(weights.size() + exact.size());
  for (int c = 0; c < 3; ++c) {
    const auto channel = exact.subspan(c * components, components);
    for (const float weight : channel) gain.scale[c] = greater(gain.scale[c], std::abs(weight) / 127);
    for (int k = 0; k < components && gain.scale[c] > 1e-30F; ++k) {
      weights[at(row, c, k)] = static_cast<std::int8_t>(std::rint(channel[k] / gain.scale[c]));
    }
  }
}

void write_packed_btf(const Path& file, const PackedBtf& btf) {
  ByteWriter out(kSignature, kVersion);
  out.put(btf.shape.width, btf.shape.height, btf.shape.texel_m, btf.shape.repeats, btf.azimuth_signs, btf.rmse);
  out.put_list(btf.shape.views);
  out.put_list(btf.shape.lights);
  out.put_list(btf.strengths);
  out.put_list(btf.maps);
  out.put_list(btf.images.gains);
  out.put_list(btf.images.weights);
  write_bytes(file, out.bytes());
}

PackedBtf read_packed_btf(const Path& file) {
  const std::string bytes = read_bytes(file);
  ByteReader in(bytes, file, "make it again with `toile btf pack`");
  in.require_header(kSignature, kVersion);
  PackedBtf btf;
  in.fill(btf.shape.width, btf.shape.height, btf.shape.texel_m, btf.shape.repeats, btf.azimuth_signs, btf.rmse);
  in.fill_list(btf.shape.views);
  in.fill_list(btf.shape.lights);
  in.fill_list(btf.strengths);
  in.fill_list(btf.maps);
  in.fill_list(btf.images.gains);
  in.fill_list(btf.images.weights);
  btf.images.components = static_cast<int>(btf.strengths.size());
  in.require(is_sound(btf), "the file is damaged");
  return btf;
}

bool is_packed_btf(const Path& file) {
  std::error_code error;
  std::string start(kSignature.size(), '\0');
  return std::filesystem::is_regular_file(file, error) &&
         std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start)) && start == kSignature;
}

Vec3f add_image(const PackedBtf& btf, int pair, float weight, std::span<float> sum) {
  const WeightRows::Gain& gain = btf.images.gains[pair];
  for (int c = 0; c < 3; ++c) {
    for (int k = 0; k < btf.components(); ++k) {
      sum[c * btf.components() + k] += weight * gain.scale[c] * btf.images.weights[btf.images.at(pair, c, k)];
    }
  }
  return gain.mean * weight;
}

Image sum_of_images(const PackedBtf& btf, std::span<const std::pair<int, float>> pairs_and_weights) {
  const int components = btf.components();
  std::vector<float> sum(std::size_t{3} * components);
  Vec3f mean;
  for (const auto& [pair, weight] : pairs_and_weights) mean += add_image(btf, pair, weight, sum);
  for (int i = 0; i < 3 * components; ++i) sum[i] *= btf.strengths[i % components];

  Image image(btf.shape.width, btf.shape.height, 3);
  for (std::size_t t = 0; t < image.values.size() / 3; ++t) {
    const std::int8_t* map = &btf.maps[t * components];
    for (int c = 0; c < 3; ++c) {
      std::array<float, kComponentsPerBlock> lanes{};  // separate sums, which the compiler may put in one register
      for (int k = 0; k < components; k += kComponentsPerBlock) {
        for (int i = 0; i < kComponentsPerBlock; ++i) lanes[i] += sum[c * components + k + i] * map[k + i];
      }
      for (int i = 0; i < kComponentsPerBlock / 2; ++i) lanes[i] += lanes[i + kComponentsPerBlock / 2];
      float value = mean[c];
      for (int i = 0; i < kComponentsPerBlock / 2; ++i) value += lanes[i];
      image.values[3 * t + c] = value;
    }
  }
  return image;
}

Image slice(const PackedBtf& btf, Vec3f view, Vec3f light) {
  const DirectionBlend views = DirectionMesh(btf.shape.views).blend(view);
  const DirectionBlend lights = DirectionMesh(btf.shape.lights).blend(light);
  std::vector<std::pair<int, float>> terms;
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      terms.emplace_back(btf.pair(views.index[i], lights.index[j]),
                         views.weight[i] * lights.weight[j] * light.z / btf.shape.lights[lights.index[j]].z);
    }
  }
  Image image = sum_of_images(btf, terms);
  for (float& value : image.values) value = greater(value, 0.0F);
  return image;
}

Image albedo_and_slopes(const PackedBtf& btf) {
  const int above = nearest_direction(btf.shape.views, {0, 0, 1});
  const std::vector<float> shares = albedo_weights(btf.shape.lights);
  Image relief(btf.shape.width, btf.shape.height, 3);
  for (int c = 0; c < 3; ++c) {
    std::vector<std::pair<int, float>> terms;
    terms.reserve(shares.size());
    for (int light = 0; light < std::ssize(shares); ++light) {
      terms.emplace_back(btf.pair(above, light), shares[light] * (c == 0 ? 1 : btf.shape.lights[light][c - 1]));
    }
    const Image sum = sum_of_images(btf, terms);
    for (int y = 0; y < sum.height; ++y) {
      for (int x = 0; x < sum.width; ++x) relief.pixel(x, y)[c] = luminance(sum.rgb(x, y));
    }
  }
  return relief;
}

}  // namespace toile
