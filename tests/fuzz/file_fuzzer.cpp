// The parsers that open a file themselves. What they read is also used once, since a bad index shows only then.
#include <sys/mman.h>
#include <unistd.h>

#include "core/io/obj.hpp"
#include "core/io/text.hpp"
#include "core/makeup.hpp"
#include "dressing/body/measurement_sheet.hpp"
#include "dressing/body/motion/clip.hpp"
#include "lighting/ies.hpp"
#include "stages/fitting/clients.hpp"
#include "tests/fuzz/entry.hpp"
#include "texturing/btf/bonn_file.hpp"
#include "texturing/btf/packed.hpp"
#include "texturing/capture/chart.hpp"
#include "texturing/capture/lp_file.hpp"

using namespace toile;

namespace {

Path file_of(std::string_view bytes) {
  static const int file = memfd_create("input", 0);
  if (ftruncate(file, 0) != 0 || pwrite(file, bytes.data(), bytes.size(), 0) != std::ssize(bytes)) std::abort();
  return "/proc/self/fd/" + std::to_string(file);
}

void sweep_curves(std::string_view bytes) {
  for (const Curves& curves : read_curves(file_of(bytes))) {
    if (branch_of(curves) < 0) tubes_round(curves, 0.002);
  }
}

void pose_bvh(std::string_view bytes) {
  const Clip clip = read_bvh(file_of(bytes));
  clip.pose(clip.frames - 1);
}

void shine_ies(std::string_view bytes) {
  const Photometry lamp = read_ies(file_of(bytes));
  for (const Vec3f way : {Vec3f{0, 0, -1}, Vec3f{0.6F, -0.8F, 0}, Vec3f{-0.6F, 0, 0.8F}}) {
    if (!std::isfinite(lamp.candela(way))) std::abort();
  }
}

void expand_bonn(std::string_view bytes) {
  const auto source = open_bonn_file(file_of(bytes), {});
  const BtfShape& shape = source->shape();
  std::vector<float> planes(std::size_t{3} * shape.texels());
  source->read(static_cast<int>(shape.views.size()) - 1, static_cast<int>(shape.lights.size()) - 1, planes);
}

}  // namespace

fuzzing::Parsers fuzzing::parsers() {
  return {{"obj", [](std::string_view bytes) { read_garments(file_of(bytes)); }},
          {"curves", sweep_curves},
          {"makeup",
           [](std::string_view bytes) {
             for (const Makeup& makeup : read_makeup(file_of(bytes))) makeup.fits(2);
           }},
          {"measurements", [](std::string_view bytes) { read_measurements(file_of(bytes)); }},
          {"table", [](std::string_view bytes) { read_measurement_table(decode_text(bytes, "fuzz"), "fuzz"); }},
          {"clients",
           [](std::string_view bytes) {
             read_measurement_table(fitting::parse_clients(decode_text(bytes, "fuzz"), "fuzz").back().table, "fuzz");
           }},
          {"bvh", pose_bvh},
          {"ies", shine_ies},
          {"lp", [](std::string_view bytes) { parse_lp(decode_text(bytes, "fuzz"), "fuzz"); }},
          {"colours", [](std::string_view bytes) { parse_chart(decode_text(bytes, "fuzz"), "fuzz"); }},
          {"bonn", expand_bonn},
          {"packed", [](std::string_view bytes) {
             slice(read_packed_btf(file_of(bytes)), {0, 0, 1}, {0.6F, 0, 0.8F});
           }}};
}
