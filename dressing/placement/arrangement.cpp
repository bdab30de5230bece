#include "dressing/placement/arrangement.hpp"

#include <algorithm>

#include "core/geometry/rigid_fit.hpp"
#include "dressing/placement/straps.hpp"
#include "dressing/placement/wearing.hpp"

namespace toile::placement {
namespace {

constexpr double kClearance = 0.003, kLayerGap = 0.007, kThinThigh = 0.03, kCloakRadius = 5, kCloakBehind = 0.12;
constexpr double kSlideStep = 0.02, kGirthStep = 0.06;
constexpr int kMostSteps = 45, kMostLayers = 12, kMostSlides = 8;
constexpr double kTrunkAspect = 1.3, kLegAspect = 0.85, kNeckGirth = 0.5, kHeadGirth = 0.68;

/// Layers out from a host and slides round it, the least first.
std::vector<std::pair<int, Vec2d>> tries_over_host(int most_slides) {
  std::vector<std::pair<int, Vec2d>> tries;
  for (int layer = 1; layer <= kMostLayers; ++layer) {
    for (int slides = -most_slides; slides <= most_slides; ++slides) tries.push_back({layer, {slides * kSlideStep, 0}});
  }
  std::ranges::stable_sort(tries, {}, [](const auto& each) { return each.first * kLayerGap + norm(each.second); });
  return tries;
}

class Arranger {
 public:
  Arranger(const MeshedPanels& pieces, const ThinBody& body, Obstacles& obstacles)
      : pieces_(pieces),
        body_(body),
        obstacles_(obstacles),
        bands_(find_bands(pieces)),
        done_(bands_.size()),
        on_proxies_(pieces.count()) {
    result.pieces.resize(pieces.count());
    while (place_next_band() || lay_over_next() || place_top_band()) {
    }
    for (int piece = 0; piece < pieces.count(); ++piece) {
      if (!pieces.all[piece].is_strap) continue;
      result.pieces[piece] = {hang_strap(pieces, piece, result, body, obstacles), Mount::trunk,
                              static_cast<int>(bands_.size()) + 1 + piece};
      obstacles.add(result.pieces[piece].mesh);
    }
  }

  Arrangement result;

 private:
  /// Where a placed piece lies, for what is laid over it.
  struct OnProxy {
    Proxy proxy;
    Chart chart;
    std::vector<Vec2d> points;
    bool tried = false;

    /// An empty place further out, on which `centre` stays over the same spot.
    OnProxy raised(double distance, Vec2d centre) const {
      OnProxy laid{proxy.widened(distance), chart, {}};
      laid.chart.round += proxy.round_on(laid.proxy, chart(centre).round) - chart(centre).round;
      return laid;
    }
  };

  bool is_placed(int piece) const { return !result.pieces[piece].mesh.points.empty(); }

  bool place_top_band() {
    const int top = top_band(pieces_, bands_, done_);
    if (top < 0) return false;
    result.top = wearing_height(pieces_, bands_, top, body_.landmarks);
    result.on_shoulders = rests_on_shoulders(pieces_, bands_[top]);
    for (const int band : {top, bands_[top].other_leg}) {
      if (band < 0) continue;
      place(band);
      for (const int piece : bands_[band].ring) result.pieces[piece].is_top = true;
    }
    return true;
  }

  /// A band waits for a yoke or gusset that it is sewn to, unless nothing else can be placed.
  bool place_next_band() {
    for (const Region region : {Region::trunk, Region::arm, Region::neck, Region::head}) {
      if (region == Region::arm && lay_over_next()) return true;
      for (int band = 0; band < std::ssize(bands_); ++band) {
        if (done_[band] || bands_[band].region != region || parent_joins(band).empty() || waits_for_stand(band))
          continue;
        place(band);
        return true;
      }
    }
    return false;
  }

  /// A collar whose ends are sewn to the lapels still goes above its stand.
  bool waits_for_stand(int band) const {
    if (bands_[band].region != Region::neck) return false;
    for (int lower = 0; lower < std::ssize(bands_); ++lower) {
      if (done_[lower] || bands_[lower].region != Region::neck || parent_joins(lower).empty()) continue;
      if (stacking(pieces_, bands_[lower].ring[0], bands_[band].ring[0]) > 0) return true;
    }
    return false;
  }

  std::vector<JoinView> parent_joins(int band) const {
    std::vector<JoinView> joins;
    const std::vector<const JoinSide*> crotch = crotch_of(pieces_, bands_, band);
    for (const int piece : bands_[band].ring) {
      for (const JoinView& join : pieces_.joins_of(piece)) {
        if (is_placed(join.other.piece) && !join.right_wrong && std::ranges::count(crotch, &join.own) == 0)
          joins.push_back(join);
      }
    }
    return joins;
  }

  int member_of(int band, int piece) const {
    return static_cast<int>(std::ranges::find(bands_[band].ring, piece) - bands_[band].ring.begin());
  }

  Mount mount_of(int index) const {
    const Band& band = bands_[index];
    const std::optional<int> side = pieces_.all[band.ring[0]].role.side;
    const std::vector<JoinView> parents = parent_joins(index);
    if (band.region == Region::neck || band.region == Region::head) return Mount::neck;
    if (band.region == Region::arm) {
      double x = 0;
      for (const JoinView& join : parents) {
        for (const int vertex : join.other.vertices)
          x += result.pieces[join.other.piece].mesh.points[vertex].x - body_.trunk.origin.x;
      }
      return side.value_or(x > 0 ? 0 : 1) == 0 ? Mount::left_arm : Mount::right_arm;
    }
    if (band.other_leg < 0) {
      const Mount first = parents.empty() ? Mount::trunk : result.pieces[parents[0].other.piece].mount;
      const auto alike = [&](const JoinView& join) { return result.pieces[join.other.piece].mount == first; };
      return is_leg(first) && std::ranges::all_of(parents, alike) ? first : Mount::trunk;
    }
    if (done_[band.other_leg])
      return result.pieces[bands_[band.other_leg].ring[0]].mount == Mount::left_leg ? Mount::right_leg
                                                                                    : Mount::left_leg;
    const auto misfit = [&](Mount mount) {
      const BandFit fit(pieces_, band, site_of(index, mount));
      return fit.misfit(fit.wrapped(0));
    };
    return side.value_or(misfit(Mount::left_leg) <= misfit(Mount::right_leg) ? 0 : 1) == 0 ? Mount::left_leg
                                                                                           : Mount::right_leg;
  }

  Site site_of(int index, Mount mount) const {
    const Band& band = bands_[index];
    Site site{axis_of(body_, mount)};
    double upward = 0;
    for (const JoinView& join : parent_joins(index)) {
      upward += pieces_.outward(join.own).y;
      for (std::size_t k = 0; k < join.own.vertices.size(); ++k) {
        site.seams.push_back({member_of(index, join.own.piece), join.own.vertices[k],
                              result.pieces[join.other.piece].mesh.points[join.other.vertices[k]]});
      }
    }
    site.beyond = mount == Mount::neck || (mount == Mount::trunk && upward < 0) ? 1 : -1;
    site.on_limb = mount != Mount::trunk && mount != Mount::neck;
    if (site.seams.empty()) site.axis.origin.y = result.top;
    if (mount == Mount::neck) site.least_perimeter = band.region == Region::head ? kHeadGirth : kNeckGirth;
    if (mount == Mount::trunk) {
      site.aspect = kTrunkAspect;
      site.may_flare = band.closed && site.beyond < 0 && !rests_on_shoulders(pieces_, band);
      site.least_perimeter = band.closed ? 0 : 0.9;
      // A cloak is held out nearly flat behind the back, and drawn round the neck from there.
      if (pieces_.all[band.ring[0]].is_cloak) {
        site.aspect = 1;
        site.least_perimeter = 2 * kPi * kCloakRadius;
        site.axis.origin += site.axis.front * (kCloakRadius - kCloakBehind);
      }
    }
    if (is_leg(mount)) {
      site.aspect = kLegAspect;
      site.keep_beside = mount == Mount::left_leg ? 1 : -1;
      site.divide_x = (body_.legs[0].origin.x + body_.legs[1].origin.x) / 2;
      for (const JoinSide* side : crotch_of(pieces_, bands_, index)) {
        const Vec3d inward = site.axis.origin - site.axis.left() * site.keep_beside;
        for (const int vertex : side->vertices)
          site.bearings.push_back({member_of(index, side->piece), vertex, inward});
      }
    }
    if (site.seams.empty()) add_facings(index, site);
    return site;
  }

  /// A waistband of one strip has no front of its own, so what hangs from it turns it.
  void add_bearings_from_below(int piece, Site& site) const {
    for (const JoinView& join : pieces_.joins_of(piece)) {
      const PanelChoice& below = pieces_.all[join.other.piece].role;
      Vec3d way;
      if (below.facing != Facing::unknown) way += site.axis.front * (below.facing == Facing::front ? 1 : -1);
      if (below.side) way += site.axis.left() * (*below.side == 0 ? 1 : -1);
      if (norm(way) == 0) continue;
      for (const int vertex : join.own.vertices) site.bearings.push_back({0, vertex, site.axis.origin + way});
    }
  }

  void add_facings(int index, Site& site) const {
    if (const std::vector<int>& ring = bands_[index].ring;
        ring.size() == 1 && pieces_.all[ring[0]].role.facing == Facing::unknown) {
      if (!site.on_limb) add_bearings_from_below(ring[0], site);
      if (!site.bearings.empty()) return;
    }
    const std::vector<Facing> facings = facings_of(pieces_, bands_, index);
    for (int member = 0; member < std::ssize(facings); ++member) {
      if (facings[member] == Facing::unknown) continue;
      const MeshedPanel& piece = pieces_.all[bands_[index].ring[member]];
      const Vec3d target = site.axis.origin + site.axis.front * (facings[member] == Facing::front ? 1 : -1);
      // A trouser leg is turned by its crotch; its facing only says which leg it is.
      const double weight = (site.keep_beside != 0 ? 1 : 50) / static_cast<double>(piece.outline.size());
      const Bounds<Vec2d> box = piece.bounds();
      for (const int vertex : piece.outline) {
        // The sides of a piece that goes all the way round face the other way.
        const bool is_aside = std::abs(piece.mesh.points[vertex].x - box.centre().x) > box.size().x / 4;
        if (facings.size() > 1 || site.on_limb || !is_aside) site.bearings.push_back({member, vertex, target, weight});
      }
    }
  }

  OnProxy on_proxy(const Band& band, const WrappedBand& wrapped, std::size_t member) const {
    const MeshedPanel& piece = pieces_.all[band.ring[member]];
    OnProxy laid{wrapped.proxy, wrapped.charts[member], {}};

    if (piece.laps_over) laid = laid.raised(3 * kLayerGap, piece.bounds().centre());
    laid.points = piece.mesh.points;
    return laid;
  }

  Mesh mesh_of(int piece, const OnProxy& laid) const {
    Mesh mesh{{}, pieces_.all[piece].mesh.faces};
    for (const Vec2d& point : laid.points) mesh.points.push_back(laid.proxy.wrap(laid.chart(point)));
    return mesh;
  }

  void settle(int piece, OnProxy laid, Mount mount, int tier) {
    result.pieces[piece].tier = tier;
    result.pieces[piece].mesh = mesh_of(piece, laid);
    result.pieces[piece].mount = mount;
    obstacles_.add(result.pieces[piece].mesh);
    on_proxies_[piece] = std::move(laid);
  }

  /// What the wide side seams of the trunk will sweep as they close. They would bite the corner of a sleeve there.
  Mesh side_seam_gaps() const {
    constexpr double kWideGap = 0.05, kBelowShoulder = 0.08;
    Mesh gaps;
    for (const auto& join : pieces_.joins) {
      const auto& [a, b] = join.sides;
      const Arrangement::Placed &one = result.pieces[a.piece], &other = result.pieces[b.piece];
      if (!is_placed(a.piece) || !is_placed(b.piece) || one.mount != Mount::trunk || one.tier != other.tier) continue;
      for (std::size_t k = 1; k < a.vertices.size(); ++k) {
        const Vec3d from = one.mesh.points[a.vertices[k]], to = other.mesh.points[b.vertices[k]];
        if (norm(to - from) < kWideGap || from.y > body_.arms[0].origin.y - kBelowShoulder) continue;
        append(gaps, {{from, to, other.mesh.points[b.vertices[k - 1]], one.mesh.points[a.vertices[k - 1]]},
                      {{0, 1, 2}, {0, 2, 3}}});
      }
    }
    return gaps;
  }

  /// Tries ever wider proxies, slid ever further from the band's seams, cheapest first.
  void place(int index) {
    const Band& band = bands_[index];
    const Mount mount = mount_of(index);
    done_[index] = true;
    const Site site = site_of(index, mount);
    const BandFit fit(pieces_, band, site);
    const bool may_slide = !site.seams.empty() || !result.on_shoulders;
    const Mesh gaps = band.region == Region::arm ? side_seam_gaps() : Mesh();
    const TriangleTree in_the_way(gaps);
    std::vector<std::pair<WrappedBand, Mesh>> by_girth;
    for (int steps = 0; steps < kMostSteps; ++steps) {
      by_girth.emplace_back(fit.wrapped(steps * kGirthStep), Mesh());
      for (std::size_t member = 0; member < band.ring.size(); ++member) {
        append(by_girth.back().second, mesh_of(band.ring[member], on_proxy(band, by_girth.back().first, member)));
      }
      for (int girth = may_slide ? 0 : steps; girth <= steps; ++girth) {
        auto [wrapped, mesh] = by_girth[girth];
        const Vec3d slide = site.axis.up * (site.beyond * (steps - girth) * kSlideStep);
        wrapped.proxy.axis.origin += slide;
        for (Vec3d& point : mesh.points) point += slide;
        if (obstacles_.touches(mesh) || !in_the_way.crossings(mesh, 1).empty()) continue;
        for (std::size_t member = 0; member < band.ring.size(); ++member) {
          settle(band.ring[member], on_proxy(band, wrapped, member), mount,
                 band.other_leg < 0 ? index : std::min(index, band.other_leg));
        }
        return;
      }
    }
  }

  /// The placed piece that `piece` has the longest seams with, a shoulder seam counting for little; -1 if none.
  int host_of(int piece) const {
    if (const MeshedPanel& own = pieces_.all[piece]; own.stitched_on) return is_placed(own.host) ? own.host : -1;
    std::map<int, double> lengths;
    for (const JoinView& join : pieces_.joins_of(piece)) {
      const bool on_trunk = pieces_.all[join.other.piece].role.region == Region::trunk;
      if (is_placed(join.other.piece))
        lengths[join.other.piece] +=
            (pieces_.is_top_seam(join) || !on_trunk ? 0.1 : 1) * norm(pieces_.outward(join.own));
    }
    return lengths.empty() ? -1 : std::ranges::max_element(lengths, {}, &std::pair<const int, double>::second)->first;
  }

  /// From a godet's slit to the nearest other one in its piece.
  double pitch_of(int godet) const {
    const auto slit = [&](int piece) {
      Bounds<Vec2d> box;
      for (const JoinView& join : pieces_.joins_of(piece)) box.add(pieces_.middle(join.other));
      return box.centre();
    };
    double pitch = 1e9;
    for (int other = 0; other < pieces_.count(); ++other) {
      if (other != godet && is_godet(pieces_, other) && host_of(other) == host_of(godet))
        pitch = std::min(pitch, norm(slit(other) - slit(godet)));
    }
    return pitch;
  }

  /// Stands a wide godet up in an arch over its slit. Lying flat, it would be caught in its neighbours' seams.
  OnProxy arched(int piece, const OnProxy& flat, const OnProxy& under) const {
    constexpr double kWidestArch = 1.4 * kPi, kShareOfPitch = 0.85;
    Vec2d to_hem;
    for (const JoinView& join : pieces_.joins_of(piece)) to_hem -= pieces_.outward(join.own);
    OnProxy laid{flat.proxy, {}, pieces_.all[piece].mesh.points};
    for (Vec2d& point : laid.points) point = rotated(point, std::atan2(-to_hem.x, -to_hem.y));
    const Bounds<Vec2d> bounds = bounds_of(laid.points);
    const double radius = std::max(least_radius(pieces_.all[piece].mesh), bounds.size().x / kWidestArch);
    const double half_width = std::min(radius, kShareOfPitch * pitch_of(piece) / 2);
    if (bounds.size().x < 2 * half_width) return flat;

    const RigidMotion2d to_host =
        rigid_fit({{laid.points.front(), flat.points.front()}, {laid.points.back(), flat.points.back()}});
    const Vec2d hem{bounds.centre().x, bounds.low.y};
    const Vec3d foot = flat.proxy.wrap(flat.chart(to_host(hem)));
    const Vec3d up = normalized(flat.proxy.wrap(flat.chart(to_host({hem.x, bounds.high.y}))) - foot);
    const Vec3d raised = foot - under.proxy.wrap(under.chart(to_host(hem)));
    const Vec3d out = normalized(raised - up * dot(raised, up));
    laid.chart.origin = hem;
    // Where its neighbours leave it less room, the arch is taller.
    const double perimeter = std::max(2 * kPi * half_width, bounds.size().x * 2 * kPi / kWidestArch);
    double aspect = 1;
    do {
      laid.proxy = Proxy::cylinder({foot, up, out}, perimeter, aspect);
      aspect *= 0.95;
    } while (laid.proxy.half_width() > 1.001 * half_width && aspect > 0.1);
    laid.proxy.axis.origin -= out * dot(laid.proxy.wrap({bounds.size().x / 2, 0}) - foot, out);
    return laid;
  }

  bool lay_over_next() {
    for (int piece = 0; piece < pieces_.count(); ++piece) {
      const auto has_piece = [&](const Band& band) { return std::ranges::count(band.ring, piece) > 0; };
      if (is_placed(piece) || pieces_.all[piece].is_strap || on_proxies_[piece].tried ||
          std::ranges::any_of(bands_, has_piece) || host_of(piece) < 0)
        continue;
      on_proxies_[piece].tried = true;
      if (pieces_.all[piece].is_gusset) {
        arch_under_crotch(piece, host_of(piece));
      } else {
        lay_over(piece, host_of(piece));
      }
      return true;
    }
    return false;
  }

  /// A gusset goes between the legs, face side down, and hangs down their insides if it is wide.
  void arch_under_crotch(int piece, int host) {
    const double room = std::abs(body_.legs[0].origin.x - body_.legs[1].origin.x) / 2 - kThinThigh;
    const Bounds<Vec2d> box = pieces_.all[piece].bounds();
    const double perimeter = std::max(2 * kPi * room, 1.7 * box.size().x),
                 half_depth = std::max(room, perimeter / 4 - room / 2);
    for (int step = 1; step < kMostSteps; ++step) {
      const Vec3d crown{body_.trunk.origin.x, body_.landmarks.crotch.y + kThinThigh - step * kSlideStep,
                        body_.legs[0].origin.z};
      std::array<OnProxy, 2> ways;
      std::array<double, 2> gaps{};
      for (const int way : {0, 1}) {
        OnProxy& laid = ways[way] = {
            Proxy::cylinder({crown, {0, 0, way == 0 ? 1.0 : -1.0}, {0, 1, 0}}, perimeter, room / half_depth)};
        laid.proxy.axis.origin += crown - laid.proxy.wrap({0, 0});
        for (const Vec2d& point : pieces_.all[piece].mesh.points)
          laid.points.push_back({box.centre().x - point.x, point.y - box.centre().y});
        const Mesh mesh = mesh_of(piece, laid);
        for (const JoinView& join : pieces_.joins_of(piece)) {
          for (std::size_t k = 0; is_placed(join.other.piece) && k < join.own.vertices.size(); ++k)
            gaps[way] += norm(mesh.points[join.own.vertices[k]] -
                              result.pieces[join.other.piece].mesh.points[join.other.vertices[k]]);
        }
      }
      OnProxy& best = ways[gaps[1] < gaps[0]];
      // A tier of its own, so that it is sewn in once the side seams are closed.
      if (!obstacles_.touches(mesh_of(piece, best)))
        return settle(piece, std::move(best), result.pieces[host].mount, static_cast<int>(bands_.size()));
    }
  }

  void lay_over(int piece, int host) {
    const OnProxy& under = on_proxies_[host];
    std::vector<std::array<Vec2d, 2>> pairs;
    for (const JoinView& join : pieces_.joins_of(piece)) {
      for (std::size_t k = 0; join.other.piece == host && k < join.own.vertices.size(); ++k) {
        pairs.push_back({pieces_.all[piece].mesh.points[join.own.vertices[k]], under.points[join.other.vertices[k]]});
      }
    }
    for (const auto& [own, other] : pieces_.all[piece].tacks) {
      if (pieces_.all[piece].host == host) pairs.push_back({pieces_.all[piece].mesh.points[own], under.points[other]});
    }
    const RigidMotion2d fit = rigid_fit(pairs);
    for (const auto& [layer, slide] : tries_over_host(is_godet(pieces_, piece) ? 0 : kMostSlides)) {
      OnProxy laid = under.raised(layer * kLayerGap, fit.to);
      for (const Vec2d& point : pieces_.all[piece].mesh.points) laid.points.push_back(fit(point) + slide);
      if (is_godet(pieces_, piece)) laid = arched(piece, laid, under);
      if (obstacles_.touches(mesh_of(piece, laid))) continue;
      settle(piece, std::move(laid), result.pieces[host].mount, result.pieces[host].tier);
      return;
    }
  }

  const MeshedPanels& pieces_;
  const ThinBody& body_;
  Obstacles& obstacles_;
  std::vector<Band> bands_;
  std::vector<bool> done_;
  std::vector<OnProxy> on_proxies_;
};

}  // namespace

Axis axis_of(const ThinBody& body, Mount mount) {
  return std::array{
      body.trunk, body.neck, body.arms[0], body.arms[1], body.legs[0], body.legs[1]}[static_cast<int>(mount)];
}

void Obstacles::add(Mesh mesh) { trees_.emplace_back(meshes_.emplace_back(std::move(mesh))); }

bool Obstacles::touches(const Mesh& mesh) const {
  return std::ranges::any_of(trees_, [&](const TriangleTree& tree) { return tree.touches(mesh, kClearance); });
}

Arrangement arrange(const MeshedPanels& pieces, const ThinBody& body, Obstacles& obstacles) {
  return std::move(Arranger(pieces, body, obstacles).result);
}

}  // namespace toile::placement
