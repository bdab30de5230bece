// Rays are traced as cameras all round would trace them, and each is credited to the corners of the page's face that it
// meets. The field is then compressed, and rid of noise, as a product: unshadowed matte shading, a colour for each
// vertex, and a factor for each direction that is smooth over the surface.
#include "stages/review/light_field.hpp"

#include "core/parallel.hpp"
#include "core/progress.hpp"

namespace toile::review {
namespace {

constexpr int kFieldCameras = 128, kFieldTile = 8;
constexpr float kUsualElevation = 0.15F;

/// The light that was traced, and what matte shading of the page's colour would give.
struct Tally {
  float traced = 0, matte = 0;

  void add(const Tally& other, float weight) { traced += other.traced * weight, matte += other.matte * weight; }
};

struct VertexTally {
  std::array<Tally, kFieldAzimuths> azimuths;
  Vec3f traced, matte;
  Vec3f rise;  ///< the sums of traced and matte light times the elevation, and of matte light times its square

  void add(const VertexTally& other, float weight) {
    for (int k = 0; k < kFieldAzimuths; ++k) azimuths[k].add(other.azimuths[k], weight);
    traced += other.traced * weight, matte += other.matte * weight, rise += other.rise * weight;
  }
};

struct FieldSample {
  Hit hit;
  bool on_front;
  Vec3f traced, colour;
};

/// Unshadowed irradiance for any normal and any turn of the light. It need only be roughly right.
class MatteShading {
 public:
  MatteShading(const Lights& lights, Vec3f centre) {
    for (int i = 0; i < kRows * kColumns; ++i) {
      const Vec3f normal = direction_of({float(i % kColumns) / kColumns, float(i / kColumns % kRows) / (kRows - 1)});
      sky_[i] = luminance(lights.environment.irradiance(normal));
      mean_ += sky_[i] / (kRows * kColumns);
    }
    for (const Lamp& lamp : lights.lamps)
      mean_ += luminance(lamps_.emplace_back(lamp.sample(centre, {0.5F, 0.5F})).value) / 4;
  }

  float operator()(Vec3f normal, YawRotation turn) const {
    const Vec2f at = lat_long_of(turn.undo(normal));
    const float x = at.x * kColumns, y = clamped(at.y * (kRows - 1), 0.F, kRows - 1.001F);
    const int left = static_cast<int>(x), top = static_cast<int>(y);
    const auto row = [&](int r) {
      return mix(sky_[r * kColumns + left % kColumns], sky_[r * kColumns + (left + 1) % kColumns], x - float(left));
    };
    float sum = mix(row(top), row(top + 1), y - float(top));
    for (const LightSample& lamp : lamps_) sum += luminance(lamp.value) * greater(dot(lamp.direction, normal), 0.F);
    return sum / (mean_ + 1e-20F) + 0.3F;
  }

 private:
  static constexpr int kRows = 13, kColumns = 24;
  std::array<float, std::size_t{kRows} * kColumns> sky_{};
  std::vector<LightSample> lamps_;
  float mean_ = 0;
};

class FieldBaker {
 public:
  FieldBaker(const FieldScene& scene, const std::vector<RenderSurface>& shown, const PageColour& colour)
      : scene_(scene),
        colour_(colour),
        shading_(scene.lights, scene.figure.centre()),
        surfaces_(shown),
        page_(triangles(shown)) {
    for (const RenderSurface& surface : shown) {
      tallies_.emplace_back(surface.points.size());
      sides_.emplace_back(surface.points.size());
      for (std::size_t i = 0; i < surface.points.size(); i += 16) outline_.push_back(surface.points[i].as<double>());
    }
  }

  /// Finds which side of each vertex is seen the more, and gives the share of a picture that the figure fills.
  double look_round() {
    constexpr int kSide = 192;
    double hits = 0;
    for (int index = 0; index < kFieldCameras; index += 2) {
      for (const FieldSample& sample : samples_from(index, kSide, false)) {
        ++hits;
        for (const int vertex : surfaces_[sample.hit.surface].faces[sample.hit.face])
          sides_[sample.hit.surface][vertex] += sample.on_front ? 1 : -1;
      }
    }
    for (std::size_t i = 0; i < sides_.size(); ++i) {
      for (int round = 0; round < 2; ++round) {
        const std::vector<float> before = sides_[i];
        for (const auto& [a, b, c] : surfaces_[i].faces) {
          for (const int vertex : {a, b, c}) sides_[i][vertex] += 0.02F * (before[a] + before[b] + before[c]);
        }
      }
    }
    return 2 * hits / (kFieldCameras * kSide * kSide);
  }

  void expose(int index, int side) {
    const Vec2f angles = angles_of(index);
    const YawRotation turn = scene_.lights.turn_for(compass_direction(360 * angles.x, 0));
    const float knot = angles.x * kFieldAzimuths, next = knot - std::floor(knot), rise = angles.y - kUsualElevation;
    for (const FieldSample& sample : samples_from(index, side, true)) {
      const Hit& hit = sample.hit;
      const Vec3f weights{1 - hit.u - hit.v, hit.u, hit.v};
      for (int k = 0; k < 3; ++k) {
        const int vertex = surfaces_[hit.surface].faces[hit.face][k];
        if (sample.on_front != (sides_[hit.surface][vertex] >= 0)) continue;
        // Squared, since the page's own interpolation blurs once more.
        const Vec3f traced = sample.traced * square(weights[k]);
        const Vec3f matte = sample.colour * (square(weights[k]) * shading_at(hit.surface, vertex, turn));
        const Tally grey{luminance(traced), luminance(matte)};
        VertexTally& tally = tallies_[hit.surface][vertex];
        tally.azimuths[static_cast<int>(knot) % kFieldAzimuths].add(grey, 1 - next);
        tally.azimuths[(static_cast<int>(knot) + 1) % kFieldAzimuths].add(grey, next);
        tally.traced += traced, tally.matte += matte;
        tally.rise += Vec3f{grey.traced, grey.matte, grey.matte * rise} * rise;
      }
    }
  }

  std::vector<FieldVertex> field_on(int surface) const;

 private:
  static std::vector<Triangles> triangles(const std::vector<RenderSurface>& shown) {
    std::vector<Triangles> all;
    all.reserve(shown.size());
    for (const RenderSurface& surface : shown) all.push_back({surface.points, surface.faces});
    return all;
  }

  float shading_at(int surface, int vertex, YawRotation turn) const {
    return shading_(surfaces_[surface].normals[vertex] * (sides_[surface][vertex] >= 0 ? 1.F : -1.F), turn);
  }

  /// In turns, and in radians. Most are near the level, as most looks are.
  static Vec2f angles_of(int index) {
    const auto height = static_cast<float>(2 * std::fmod(index * 0.618034 + 0.5, 1) - 1);
    return {(float(index) + 0.5F) / kFieldCameras,
            kUsualElevation + height * (0.2F + (height > 0 ? 0.7F : 0.25F) * square(height))};
  }

  std::vector<FieldSample> samples_from(int index, int side, bool lit) const;

  const FieldScene& scene_;
  const PageColour& colour_;
  MatteShading shading_;
  const std::vector<RenderSurface>& surfaces_;
  Tracer page_;
  std::vector<Vec3d> outline_;
  std::vector<std::vector<VertexTally>> tallies_;
  std::vector<std::vector<float>> sides_;
  SampleTable table_{kFieldTile * kFieldTile, 0};
};

std::vector<FieldSample> FieldBaker::samples_from(int index, int side, bool lit) const {
  const Vec2f angles = angles_of(index);
  const Vec3d towards_eye = compass_direction(360 * angles.x, degrees(angles.y)).as<double>();
  const Camera camera(framed(outline_, towards_eye, 16, 1, 0.97), {}, side, side);
  const Integrator integrator(scene_.traced, scene_.lights, camera, {}, Vec3f{1, 1, 1} / luminance(scene_.gain),
                              scene_.bounces, lit ? scene_.photons / (kFieldCameras / 4) : 0);
  const int tiles = side / kFieldTile;
  std::vector<std::vector<FieldSample>> rows(tiles);
  parallel_for(tiles, 1, [&](int row) {
    for (int first = 0; first < tiles * kFieldTile * kFieldTile; first += kPacketSize) {
      const int tile = first / (kFieldTile * kFieldTile);
      // A tile's rays are one stratified set, so that neighbouring vertices' errors cancel.
      const auto sampler_of = [&](int lane) {
        return Sampler(table_, (index * tiles + row) * tiles + tile, (first + lane) % (kFieldTile * kFieldTile));
      };
      std::array<Ray, kPacketSize> rays;
      for (int lane = 0; lane < kPacketSize; ++lane)
        rays[lane] =
            camera.ray((Vec2<int>{tile, row}.as<float>() + sampler_of(lane)(kPixelPair)) * float(kFieldTile), {});
      const std::array<Hit, kPacketSize> hits = page_.first_hits(rays);
      for (int lane = 0; lane < kPacketSize; ++lane) {
        const Hit& hit = hits[lane];
        if (!hit) continue;
        const RenderSurface& surface = surfaces_[hit.surface];
        const auto [a, b, c] = surface.faces[hit.face];
        FieldSample sample{hit, dot(cross(surface.points[b] - surface.points[a], surface.points[c] - surface.points[a]),
                                    rays[lane].direction) < 0};
        if (lit) {
          Sampler sampler = sampler_of(lane);
          sampler.splits = true;
          const PathResult path = integrator.trace(rays[lane], scene_.traced.tracer.first_hit(rays[lane]), sampler);
          if (path.surface == nullptr || !is_finite(path.radiance)) continue;
          sample.traced = lesser(path.radiance * scene_.gain, {3, 3, 3});
          sample.colour = colour_(hit);
        }
        rows[row].push_back(sample);
      }
    }
  });
  std::vector<FieldSample> samples;
  for (const auto& row : rows) samples.insert(samples.end(), row.begin(), row.end());
  return samples;
}

/// Each vertex's tally with its neighbours', as means.
std::vector<VertexTally> spread(const std::vector<VertexTally>& tallies, const std::vector<Triangle>& faces) {
  std::vector<VertexTally> wider(tallies.size());
  for (const Triangle& face : faces) {
    VertexTally sum;
    for (const int vertex : face) sum.add(tallies[vertex], 1.F / 18);
    for (const int vertex : face) wider[vertex].add(sum, 1);
  }
  return wider;
}

std::uint8_t byte_of_brightness(float value) {
  return static_cast<std::uint8_t>(std::lround(clamped(192 + 16 * std::log2(greater(value, 1e-6F)), 0.F, 255.F)));
}

std::vector<FieldVertex> FieldBaker::field_on(int surface) const {
  const std::vector<Triangle>& faces = surfaces_[surface].faces;
  const std::vector<VertexTally>& own = tallies_[surface];
  const std::vector<VertexTally> near = spread(own, faces), far = spread(spread(spread(near, faces), faces), faces);
  std::vector<FieldVertex> field(own.size());
  parallel_for(static_cast<int>(own.size()), 512, [&](int vertex) {
    VertexTally broad = near[vertex];
    broad.add(far[vertex], 0.3F);
    const float matte = luminance(broad.matte), mean = luminance(broad.traced) / matte;
    if (!(matte > 0) || !(mean > 0)) return;
    std::array<float, kFieldAzimuths> factors{};
    float expected = 0;
    for (int k = 0; k < kFieldAzimuths; ++k) {
      Tally tally = broad.azimuths[k];
      for (const int step : {1, kFieldAzimuths - 1}) tally.add(broad.azimuths[(k + step) % kFieldAzimuths], 0.03F);
      tally.add({mean * matte, matte}, 0.002F);
      factors[k] = tally.traced / tally.matte;
      expected += factors[k] * own[vertex].azimuths[k].matte;
    }
    const float doubt = 0.1F * luminance(broad.traced);
    const float level = (luminance(own[vertex].traced) + doubt) / (expected + doubt);
    Vec3f hue;
    for (int c = 0; c < 3; ++c)
      hue[c] = (broad.traced[c] + 1e-4F * mean * matte) / (broad.matte[c] + 1e-4F * matte) / mean;
    const VertexTally& wide = far[vertex];
    const float height = wide.rise.y / luminance(wide.matte),
                variance = wide.rise.z / luminance(wide.matte) - square(height);
    const float slope = clamped((wide.rise.x / luminance(wide.traced) - height) / (variance + 0.04F), -1.F, 1.F);
    FieldVertex& stored = field[vertex];
    for (int k = 0; k < kFieldAzimuths; ++k) {
      const YawRotation turn = scene_.lights.turn_for(compass_direction(360.0 * k / kFieldAzimuths, 0));
      stored.green[k] = byte_of_brightness(factors[k] * level * hue.y * shading_at(surface, vertex, turn) *
                                           std::exp(-slope * (height + kUsualElevation)));
    }
    stored.red = byte_of_brightness(hue.x / hue.y), stored.blue = byte_of_brightness(hue.z / hue.y);
    stored.rise = byte_of_brightness(std::exp(slope));
    stored.side = sides_[surface][vertex] >= 0 ? 255 : 128;
  });
  return field;
}

}  // namespace

std::vector<std::vector<FieldVertex>> bake_light_field(const FieldScene& scene, const std::vector<RenderSurface>& shown,
                                                       const PageColour& colour, int paths) {
  FieldBaker baker(scene, shown, colour);
  const double filled = greater(baker.look_round(), 0.02);
  const int side = kFieldTile * static_cast<int>(std::ceil(std::sqrt(paths / (kFieldCameras * filled)) / kFieldTile));
  Progress progress("tracing the light field", kFieldCameras);
  for (int index = 0; index < kFieldCameras; ++index) {
    baker.expose(index, side);
    progress.advance();
  }
  std::vector<std::vector<FieldVertex>> fields(shown.size());
  for (int surface = 0; surface < std::ssize(shown); ++surface) fields[surface] = baker.field_on(surface);
  return fields;
}

}  // namespace toile::review
