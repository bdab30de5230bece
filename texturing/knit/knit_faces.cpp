#include "texturing/knit/knit_faces.hpp"

#include <algorithm>

#include "core/io/bytes.hpp"
#include "core/io/files.hpp"

namespace toile {
namespace {

constexpr std::string_view kCellSignature = "TKNT", kFacesSignature = "TKNF";
constexpr const char* kKnitRemedy = "delete it, and it will be made again";

void put_cell(ByteWriter& out, const KnitCell& cell) {
  out.put(cell.rest.period, cell.stitches, int{cell.is_at_rest}, cell.density, cell.thickness, cell.back, cell.shear,
          cell.bend, cell.curl);
  out.put_list(cell.rest.points);
  out.put_list(cell.rest.lengths);
  out.put_list(cell.rest.threads);
  for (const auto& states : cell.stretched) {
    out.put(static_cast<std::uint32_t>(states.size()));
    for (const KnitCell::Stretched& state : states) {
      out.put(state.stress, state.strain, state.narrowing);
      out.put_list(state.moves);
    }
  }
}

KnitCell get_cell(ByteReader& in) {
  KnitCell cell;
  Yarnwork& rest = cell.rest;
  in.fill(rest.period, cell.stitches);
  cell.is_at_rest = in.get<int>() != 0;
  in.fill(cell.density, cell.thickness, cell.back, cell.shear, cell.bend, cell.curl);
  in.fill_list(rest.points);
  in.fill_list(rest.lengths);
  in.fill_list(rest.threads);
  const auto is_whole = [&](const Thread& thread) {
    return thread.first >= 0 && thread.count > 0 && thread.count <= std::ssize(rest.points) - thread.first &&
           thread.colour >= 0;
  };
  in.require(rest.period.x > 1e-5 && rest.period.y > 1e-5 && cell.stitches.x > 0 && cell.stitches.y > 0 &&
                 !rest.threads.empty() && rest.lengths.size() == rest.points.size() &&
                 std::ranges::all_of(rest.threads, is_whole) &&
                 std::ranges::all_of(rest.points, [](Vec3d point) { return norm(point) < 100; }),
             "the knit's yarn is damaged");
  for (auto& states : cell.stretched) {
    for (auto count = in.get<std::uint32_t>(); count > 0; --count) {
      KnitCell::Stretched& state = states.emplace_back();
      in.fill(state.stress, state.strain, state.narrowing);
      in.fill_list(state.moves);
      in.require(state.moves.size() == rest.points.size(), "the knit's stretched yarn is damaged");
    }
  }
  return cell;
}

}  // namespace

void write_knit_cell(const Path& file, const KnitCell& cell) {
  ByteWriter out(kCellSignature, 1);
  put_cell(out, cell);
  write_bytes(file, out.bytes());
}

KnitCell read_knit_cell(const Path& file) {
  const std::string bytes = read_bytes(file);
  ByteReader in(bytes, file, kKnitRemedy);
  in.require_header(kCellSignature, 1);
  return get_cell(in);
}

void write_knit_faces(const Path& file, const KnitFaces& knits) {
  ByteWriter out(kFacesSignature, 1);
  out.put(static_cast<std::uint32_t>(knits.faces.size()), static_cast<std::uint32_t>(knits.of_panel.size()));
  for (const KnitFace& face : knits.faces) {
    put_cell(out, face.cell);
    out.put(face.look);
    out.put_list(face.colours);
  }
  for (const std::vector<int>& panels : knits.of_panel) out.put_list(panels);
  write_bytes(file, out.bytes());
}

KnitFaces read_knit_faces(const Path& file) {
  if (!std::filesystem::exists(file)) return {};
  const std::string bytes = read_bytes(file);
  ByteReader in(bytes, file, kKnitRemedy);
  in.require_header(kFacesSignature, 1);
  const auto [faces, garments] = in.get<std::array<std::uint32_t, 2>>();
  KnitFaces knits;
  while (knits.faces.size() < faces) {
    KnitFace& face = knits.faces.emplace_back(KnitFace{get_cell(in), in.get<YarnLook>()});
    in.fill_list(face.colours);
    const int colours = std::ranges::max(face.cell.rest.threads, {}, &Thread::colour).colour;
    in.require(
        colours < std::ssize(face.colours) && face.look.diameter > 1e-6F && face.look.plies > 0 && face.look.plies < 13,
        "the yarn's look is damaged");
  }
  while (knits.of_panel.size() < garments) {
    in.fill_list(knits.of_panel.emplace_back());
    in.require(std::ranges::all_of(knits.of_panel.back(), [&](int face) { return face < std::ssize(knits.faces); }),
               "a panel has no knit");
  }
  return knits;
}

}  // namespace toile
