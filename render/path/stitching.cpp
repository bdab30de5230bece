#include "render/path/stitching.hpp"

#include "lighting/directions.hpp"

namespace toile {
namespace {

constexpr float kMillimetre = 1e-3F;
constexpr float kTwinGauge = 6.4F * kMillimetre;
constexpr float kSeamAllowance = 8 * kMillimetre, kSeamWidth = 10 * kMillimetre;

/// 1 at 0, falling smoothly to 0 at 1.
float bell(float t) { return square(greater(1 - t * t, 0.F)); }
float bell_slope(float t) { return -4 * t * greater(1 - t * t, 0.F); }

/// One stitch of thread, `across` from its axis, at a `phase` from -1 to 1 between its needle holes.
void add_thread(float across, float phase, float radius, Vec2f& slope, StitchRelief& relief) {
  const float bared = radius * (1 - square(square(square(phase)))), off_axis = across - 0.25F * radius * phase;
  if (std::abs(off_axis) < bared) {
    relief.on_thread = true;
    slope = {-0.9F * off_axis / bared, -0.6F * phase * phase * phase};
  } else {
    relief.shade *= 1 - (0.3F + 0.35F * square(square(phase))) * bell(across / (3 * radius));
  }
}

float phase_of(float stitches) { return 2 * (stitches - std::floor(stitches)) - 1; }

/// A furrow, which is deepest where the thread dives into a needle hole.
void add_row(float across, float along, const Needlework& needlework, Vec2f& slope, StitchRelief& relief) {
  const float furrow = 1.2F * kMillimetre + 1.5F * needlework.thread_width;
  if (std::abs(across) > furrow) return;
  // The feed wanders a little.
  across += 0.12F * kMillimetre * (on_circle(along / 0.0131F).y + on_circle(along / 0.0317F).y);
  const float phase = phase_of(along / needlework.stitch_length);
  slope.x -= (0.2F + 0.14F * square(phase)) * bell_slope(across / furrow);
  slope.y -= 0.5F * phase * (1 - square(square(phase))) * bell(across / furrow);
  add_thread(across, phase, needlework.thread_width / 2, slope, relief);
}

/// `place` is from the edge or seam, and `inset` is the first row's.
void add_stitches(Needlework::Stitch stitch, Vec2f place, float inset, const Needlework& needlework, Vec2f& slope,
                  StitchRelief& relief) {
  add_row(place.x - inset, place.y, needlework, slope, relief);
  if (stitch == Needlework::Stitch::twin) add_row(place.x - inset - kTwinGauge, place.y, needlework, slope, relief);
  if (stitch != Needlework::Stitch::overlock || place.x > inset || relief.on_thread) return;
  // Each loop leaves a needle hole and opens towards the edge.
  const float open = std::sqrt(1 - place.x / inset), phase = phase_of(place.y / needlework.stitch_length + 0.5F);
  Vec2f turned;
  add_thread((std::abs(phase) - 0.8F * open) * needlework.stitch_length / 2, 0, needlework.thread_width / 2, turned,
             relief);
  if (relief.on_thread) slope = {0, phase < 0 ? -turned.x : turned.x};
}

}  // namespace

StitchRelief relief_at(const SeamCoordinates& margins, const Needlework& needlework) {
  StitchRelief relief;
  const Vec2f seam = margins.seam, hem = margins.hem;
  if (seam.x < kSeamWidth) {
    // Each side rolls down into the seam, where little light gets.
    relief.seam_slope.x = 0.75F * square(greater(1 - seam.x / (3 * kMillimetre), 0.F));
    // The allowance's edge shows through.
    relief.seam_slope.x -= 0.07F * bell((seam.x - kSeamAllowance) / (2 * kMillimetre));
    relief.shade *= 1 - 0.6F * bell(seam.x / (0.7F * kMillimetre));
    if (seam.x < kSeamAllowance) relief.layers = 2;
  }
  if (needlework.topstitch > 0 && seam.y >= 0)
    add_stitches(needlework.on_seams, seam, needlework.topstitch, needlework, relief.seam_slope, relief);
  if (needlework.hem > 0) {
    if (hem.x < needlework.hem) {
      relief.layers = 2;
      relief.hem_slope.x = 0.12F * (1 - 2 * hem.x / needlework.hem);
    }
    add_stitches(needlework.on_hems, hem, needlework.hem, needlework, relief.hem_slope, relief);
  }
  return relief;
}

}  // namespace toile
