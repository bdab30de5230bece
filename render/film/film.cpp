#include "render/film/film.hpp"

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include <algorithm>
#include <numeric>

#include "core/colour.hpp"
#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "render/film/denoise.hpp"
#include "render/film/open_image_denoise.hpp"

namespace toile {
namespace {

constexpr int kPixelBlockSide = 8;
constexpr int kFirstSamples = 8;
constexpr float kBrightestFloor = 2, kBrightestBounce = 2;  // as multiples of the unshadowed floor and of white
constexpr int kTile = 16;                   // the side of a square of pixels whose floor is sampled as one
constexpr float kShadowNoiseWeight = 0.2F;  // the denoiser can smooth a shadow much further than cloth

/// Subnormal weights at the ends of paths are many times slower than zeros.
class FlushToZero {
#ifdef __SSE__
 public:
  FlushToZero() { _mm_setcsr(saved_ | 0x8040); }
  ~FlushToZero() { _mm_setcsr(saved_); }

 private:
  unsigned saved_ = _mm_getcsr();
#endif
};

/// Turns a uniform number into an offset from the pixel's centre, by the inverse of the filter's integral: a box, or
/// the four-term Blackman-Harris window (Harris 1978).
class FilterSampler {
 public:
  explicit FilterSampler(PixelFilter filter) {
    constexpr double kWidth = 2.6;
    const auto integral = [](double t) {
      const auto term = [t](int k) { return std::sin(2 * kPi * k * t) / (2 * kPi * k); };
      return t + (-0.48829 * term(1) + 0.14128 * term(2) - 0.01168 * term(3)) / 0.35875;
    };
    double t = 0;
    for (int i = 0; i <= kSteps; ++i) {
      const double share = clamped(1.0 * i / kSteps, 1e-4, 1 - 1e-4);
      while (integral(t) < share) t += 2e-4;
      offsets_[i] = static_cast<float>(filter == PixelFilter::box ? 1.0 * i / kSteps - 0.5 : (t - 0.5) * kWidth);
    }
  }

  float operator()(float random) const {
    const int step = static_cast<int>(random * kSteps);
    return mix(offsets_[step], offsets_[step + 1], random * kSteps - step);
  }

 private:
  static constexpr int kSteps = 256;
  std::array<float, kSteps + 1> offsets_{};
};

struct PixelSums {
  Vec3f subject, albedo, normal, background, lit, unshadowed, caustic;
  float hits = 0, depth = 0;
  float subject_variance = 0, shadow_variance = 0;

  void add(const PathResult& path) {
    if (!is_finite(path.radiance + path.floor_lit)) return;
    (path.surface != nullptr ? subject : background) += path.radiance;
    if (path.surface == nullptr) {
      lit += path.floor_lit;
      unshadowed += path.floor_unshadowed;
      caustic += path.floor_caustic;
      return;
    }
    hits += 1;
    albedo += path.albedo;
    normal += path.normal;
    depth += path.depth;
  }

  /// The share of the floor's light that the subject leaves it.
  Vec3f floor_light() const { return over_unshadowed(lit + Vec3f{1, 1, 1} * slight()); }
  Vec3f over_unshadowed(Vec3f light) const {
    const auto ratio = [&](int c) { return light[c] / (unshadowed[c] + slight()); };
    return {ratio(0), ratio(1), ratio(2)};
  }
  float slight() const { return 1e-3F * luminance(unshadowed) + 1e-20F; }
};

struct PixelBlock {
  int left, top, samples = 0;
  float noise = 0;
  bool shows_subject = false;
};

/// Along a Z curve through its tile, so that any run of places is a compact group of pixels.
int place_in_tile(int x, int y) {
  const auto spread = [](int bits) { return (bits & 1) | (bits & 2) << 1 | (bits & 4) << 2 | (bits & 8) << 3; };
  return spread(x) | spread(y) << 1;
}

class Film {
 public:
  Film(const Integrator& integrator, const Sampling& sampling)
      : in_(integrator),
        width_(integrator.camera.width()),
        height_(integrator.camera.height()),
        table_(sampling.samples, sampling.seed),
        tile_table_(sampling.denoise ? kTile * kTile * kPacketSize : 0, sampling.seed),
        filter_(sampling.filter),
        denoised_(sampling.denoise),
        by_oidn_(sampling.by_oidn),
        sums_(std::size_t{1} * width_ * height_),
        masks_(integrator.scene.garments, std::vector<float>(sums_.size())) {
    for (int top = 0; top < height_; top += kPixelBlockSide) {
      for (int left = 0; left < width_; left += kPixelBlockSide) blocks.push_back({left, top});
    }
  }

  std::vector<PixelBlock> blocks;

  /// The change that the new samples make to the mean is the estimate of its noise.
  void sample_up_to(PixelBlock& block, int samples, int strata) {
    [[maybe_unused]] const FlushToZero flush;
    const float odds = static_cast<float>(block.samples) / (samples - block.samples), white = luminance(in_.white);
    float squares = 0;
    int pixels = 0;
    each_pixel(block, [&](int x, int y) {
      PixelSums& sums = sums_[y * width_ + x];
      const PixelSums before = sums;
      for (int first = block.samples; first < samples; first += kPacketSize) {
        sample_packet(x, y, first, lesser(kPacketSize, samples - first), strata);
      }
      const float subject = luminance(sums.subject) / samples, cover = sums.hits / samples;
      sums.subject_variance = odds * square(subject - luminance(before.subject) / greater(block.samples, 1));
      const float shaded = clamped(1 - luminance(sums.floor_light()), 0.F, 1.F);
      // With nothing earlier to compare, each ray is taken to be either blocked or free.
      sums.shadow_variance = block.samples == 0 ? shaded * (1 - shaded) / samples
                                                : odds * square(luminance(sums.floor_light() - before.floor_light()));
      block.shows_subject = block.shows_subject || cover > 0;
      // A square root stands for the display's curve, and the ceiling for its clipping of highlights.
      const float level = subject / white + (1 - cover) * 0.6F;
      const float shadow = sums.shadow_variance * square((denoised_ ? kShadowNoiseWeight : 1) * (1 - cover) * 0.7F);
      squares += (sums.subject_variance / square(white) + shadow) / (4 * (level + 0.01F) * square(greater(level, 1.F)));
      ++pixels;
    });
    block.samples = samples;
    block.noise = std::sqrt(squares / pixels);
  }

  Layers develop() {
    DenoiserBuffers estimate(width_, height_);
    std::vector<Vec3f> background(sums_.size()), caustics;
    for (const PixelBlock& block : blocks) {
      each_pixel(block, [&](int x, int y) {
        const int i = y * width_ + x;
        const PixelSums& sums = sums_[i];
        const auto count = static_cast<float>(block.samples);
        estimate.subject[i] = {sums.subject / count, sums.subject_variance};
        estimate.floor_light[i] = {sums.floor_light(), sums.shadow_variance};
        estimate.guides[i] = {sums.albedo / count, normalized(sums.normal), sums.depth / greater(sums.hits, 1.F),
                              sums.hits / count};
        background[i] = sums.background / count;
        if (luminance(sums.caustic) > 0 && luminance(sums.unshadowed) > 0) {
          caustics.resize(sums_.size());
          caustics[i] = sums.over_unshadowed(sums.caustic);
        }
        for (std::vector<float>& mask : masks_) mask[i] /= count;
      });
    }
    sums_ = std::vector<PixelSums>();
    if (denoised_ && by_oidn_) {
      open_image_denoise(estimate, luminance(in_.white));
      denoise_floor(estimate);
    } else if (denoised_) {
      denoise_a_trous(estimate, in_.camera.pixel_angle());
    }
    return layers_of(estimate, background, caustics);
  }

 private:
  template <class Visit>
  void each_pixel(const PixelBlock& block, const Visit& visit) const {
    for (int y = block.top; y < lesser(block.top + kPixelBlockSide, height_); ++y) {
      for (int x = block.left; x < lesser(block.left + kPixelBlockSide, width_); ++x) visit(x, y);
    }
  }

  /// The denoiser averages the floor over many pixels, so their numbers are spread well together, not each alone.
  Sampler floor_sampler(int x, int y, int sample) const {
    const int tile = (y / kTile) * width_ + x / kTile;
    const auto key = static_cast<int>(mixed_bits(std::uint64_t{1} * tile << 20 | sample / kPacketSize) >> 33);
    return {tile_table_, key, place_in_tile(x, y) * kPacketSize + sample % kPacketSize};
  }

  /// A rare, very bright path would keep its block sampling to the end, and still show. This loses a little light.
  void clamp_fireflies(PathResult& path) const {
    const auto cap = [](Vec3f& light, float most) { light *= most / greater(luminance(light), most); };
    cap(path.floor_lit, kBrightestFloor * luminance(path.floor_unshadowed) + 1e-20F);
    if (path.surface != nullptr) cap(path.radiance, path.direct + kBrightestBounce * luminance(in_.white));
  }

  void sample_packet(int x, int y, int first, int count, int strata) {
    const int pixel = y * width_ + x;
    std::array<Ray, kPacketSize> rays;
    for (int i = 0; i < kPacketSize; ++i) {
      const Sampler sampler(table_, pixel, first + lesser(i, count - 1));
      const Vec2f random = sampler(kPixelPair);
      rays[i] = in_.camera.ray({x + 0.5F + filter_(random.x), y + 0.5F + filter_(random.y)}, sampler(kLensPair));
    }
    const std::array<Hit, kPacketSize> hits = in_.scene.tracer.first_hits(rays);
    for (int i = 0; i < count; ++i) {
      Sampler sampler = denoised_ && !hits[i] ? floor_sampler(x, y, first + i) : Sampler(table_, pixel, first + i);
      sampler.strata = static_cast<float>(strata);
      // A frame for the denoiser stops at a few samples, which the weave needs in any case.
      sampler.splits = !denoised_;
      PathResult path = in_.trace(rays[i], hits[i], sampler);
      if (denoised_) clamp_fireflies(path);
      sums_[pixel].add(path);
      if (path.surface != nullptr && path.surface->garment >= 0) masks_[path.surface->garment][pixel] += 1;
    }
  }

  Layers layers_of(const DenoiserBuffers& estimate, const std::vector<Vec3f>& background,
                   const std::vector<Vec3f>& caustics) {
    const Background::Kind kind = in_.background.kind;
    const bool in_scene = kind == Background::Kind::backdrop || kind == Background::Kind::environment;
    Layers layers{width_, height_};
    const auto fill = [&](const std::string& name, const auto& value) {
      float* plane = layers.plane(name);
      for (std::size_t i = 0; i < background.size(); ++i) plane[i] = value(i);
    };
    const auto caustic = [&](std::size_t i) { return caustics.empty() ? Vec3f{} : caustics[i]; };
    const auto grey_light = [&](std::size_t i) {
      return lesser(luminance(estimate.floor_light[i].value + caustic(i)), 1.F);
    };
    const auto shadow = [&](std::size_t i) { return (1 - estimate.guides[i].cover) * (1 - grey_light(i)); };
    for (int c = 0; c < 3; ++c) {
      fill({"RGB"[c]}, [&](std::size_t i) {
        const float light = in_scene ? lesser(estimate.floor_light[i].value[c], 1.25F) + caustic(i)[c] : grey_light(i);
        return estimate.subject[i].value[c] + background[i][c] * light;
      });
      fill(std::string("albedo.") + "RGB"[c], [&](std::size_t i) { return estimate.guides[i].albedo[c]; });
      fill(std::string("normal.") + "XYZ"[c], [&](std::size_t i) { return estimate.guides[i].normal[c]; });
    }
    fill("A", [&](std::size_t i) {
      return kind == Background::Kind::transparent ? estimate.guides[i].cover + shadow(i) : 1;
    });
    fill("Z", [&](std::size_t i) { return estimate.guides[i].depth; });
    fill("matte.subject", [&](std::size_t i) { return estimate.guides[i].cover; });
    fill("matte.shadow", shadow);
    for (std::size_t i = 0; i < masks_.size(); ++i) {
      layers.planes["mask.garment" + std::to_string(i)] = std::move(masks_[i]);
    }
    return layers;
  }

  const Integrator& in_;
  int width_, height_;
  SampleTable table_, tile_table_;
  FilterSampler filter_;
  bool denoised_, by_oidn_;
  std::vector<PixelSums> sums_;
  std::vector<std::vector<float>> masks_;
};

bool may_stop(const Sampling& sampling) { return sampling.noise > 0 || sampling.seconds; }

/// Half the samples and then the rest, or doubling passes where the work may stop early.
std::vector<int> passes_of(const Sampling& sampling) {
  std::vector<int> totals;
  for (int total = sampling.seconds ? 1 : kFirstSamples; may_stop(sampling) && total < sampling.samples; total *= 2) {
    totals.push_back(total);
  }
  if (totals.empty() && sampling.samples > 1) totals.push_back(sampling.samples / 2);
  totals.push_back(sampling.samples);
  return totals;
}

}  // namespace

RenderedFrame render_frame(const Integrator& integrator, const Sampling& sampling, const std::string& title) {
  const Stopwatch clock;
  Film film(integrator, sampling);
  std::vector<PixelBlock*> active;
  active.reserve(film.blocks.size());
  for (PixelBlock& block : film.blocks) active.push_back(&block);
  const std::vector<int> passes = passes_of(sampling);
  Progress progress(title, static_cast<double>(passes.size()));
  for (const int total : passes) {
    parallel_for(static_cast<int>(active.size()), 4, [&](int i) {
      if (active[i]->samples > 0 && sampling.seconds && clock.seconds() > *sampling.seconds) return;
      film.sample_up_to(*active[i], total, may_stop(sampling) ? greater(total, 2 * kFirstSamples) : sampling.samples);
      progress.advance(1 / static_cast<double>(active.size()));
    });
    // The subject's noise is known only from its second pass on.
    std::erase_if(active, [&](const PixelBlock* block) {
      return total >= (block->shows_subject ? 2 : 1) * kFirstSamples && block->noise < sampling.noise;
    });
  }
  RenderedFrame exposed{film.develop()};
  const auto count = static_cast<double>(film.blocks.size());
  for (const PixelBlock& block : film.blocks) {
    exposed.mean_samples += block.samples / count;
    exposed.noise += square(block.noise) / count;
  }
  exposed.noise = std::sqrt(exposed.noise);
  return exposed;
}

}  // namespace toile
