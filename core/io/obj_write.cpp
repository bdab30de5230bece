#include <algorithm>
#include <charconv>
#include <cstring>

#include "core/io/files.hpp"
#include "core/io/obj.hpp"

namespace toile {
namespace {

class ObjWriter {
 public:
  /// A control character or a closing backslash in a name would start or swallow a line.
  void name(char keyword, std::string words) {
    std::ranges::replace_if(
        words, [](char c) { return static_cast<unsigned char>(c) < 32 || c == '\\'; }, '_');
    text.append(1, keyword).append(" ").append(words).append("\n");
  }

  void mesh(const Mesh& mesh, const Garment* garment) {
    text.reserve(text.size() + 64 * (mesh.points.size() + mesh.faces.size()));
    for (const Vec3d& point : mesh.points) numbers("v", {point.x, point.y, point.z});
    const std::vector<Triangle> flat_index = flat_points(mesh);
    for (const auto& corners : mesh.normals) {
      for (const Vec3f& normal : corners) numbers("vn", {normal.x, normal.y, normal.z});
    }
    for (std::size_t face = 0; face < mesh.faces.size(); ++face) {
      if (garment != nullptr && (face == 0 || garment->panel_of_face[face] != garment->panel_of_face[face - 1])) {
        name('g', garment->panel_names[garment->panel_of_face[face]]);
      }
      std::array<char, 128> line;
      char* end = line.begin();
      for (int corner = 0; corner < 3; ++corner) {
        end = index(end, corner == 0 ? "f " : " ", points_ + mesh.faces[face][corner]);
        if (!mesh.flat.empty()) end = index(end, "/", flat_index[face][corner]);
        if (!mesh.normals.empty()) end = index(end, mesh.flat.empty() ? "//" : "/", normals_++);
      }
      *end++ = '\n';
      text.append(line.begin(), end);
    }
    points_ += static_cast<int>(mesh.points.size());
  }

  void curves(const Curves& curves) {
    for (const Vec3d& point : curves.points) numbers("v", {point.x, point.y, point.z});
    for (const std::vector<int>& line : curves.lines) {
      text += 'l';
      for (const int point : line) text.append(" ").append(std::to_string(points_ + point + 1));
      text += '\n';
    }
    points_ += static_cast<int>(curves.points.size());
  }

  std::string text;

 private:
  /// Writes one `vt` for each distinct flat position of a vertex.
  std::vector<Triangle> flat_points(const Mesh& mesh) {
    std::vector<Triangle> indices(mesh.flat.size());
    struct Written {
      Vec2d flat;
      int earlier;  ///< of the same vertex, or -1
    };
    std::vector<Written> written;
    std::vector<int> latest(mesh.points.size(), -1);
    for (std::size_t side = 0; side < 3 * mesh.flat.size(); ++side) {
      const Vec2d flat = mesh.flat[side / 3][side % 3];
      int& last = latest[mesh.faces[side / 3][side % 3]];
      int found = last;
      while (found >= 0 && written[found].flat != flat) found = written[found].earlier;
      if (found < 0) {
        written.push_back({flat, last});
        found = last = static_cast<int>(written.size()) - 1;
        numbers("vt", {flat.x, flat.y});
      }
      indices[side / 3][side % 3] = flats_ + found;
    }
    flats_ += static_cast<int>(written.size());
    return indices;
  }

  /// To 10 nm, far below the solver's smallest gap, so that rounding cannot make a crossing.
  void numbers(const char* keyword, std::initializer_list<double> values) {
    std::array<char, 1024> line;
    char* end = std::copy_n(keyword, std::strlen(keyword), line.begin());
    for (const double value : values) {
      *end++ = ' ';
      end = with_eight_decimals(end, line.end(), value);
    }
    *end++ = '\n';
    text.append(line.begin(), end);
  }

  /// By way of an integer, which is several times as fast, wherever one can hold the value.
  static char* with_eight_decimals(char* to, char* end, double value) {
    constexpr long kOne = 100'000'000;
    if (!(std::abs(value) < 1e7)) return std::to_chars(to, end, value, std::chars_format::fixed, 8).ptr;
    if (std::signbit(value)) *to++ = '-';
    const long units = std::lrint(std::abs(value) * kOne);
    char* point = std::to_chars(to, end, units / kOne).ptr;
    to = std::to_chars(point, end, kOne + units % kOne).ptr;
    *point = '.';
    return to;
  }

  static char* index(char* to, std::string_view before, int from_zero) {
    to = std::copy(before.begin(), before.end(), to);
    return std::to_chars(to, to + kIndexDigits, from_zero + 1).ptr;
  }

  static constexpr int kIndexDigits = 11;
  int points_ = 0, flats_ = 0, normals_ = 0;
};

}  // namespace

void write_curves(const Path& file, std::span<const Curves> objects) {
  ObjWriter writer;
  for (const Curves& curves : objects) {
    writer.name('o', curves.name);
    writer.curves(curves);
  }
  write_bytes(file, writer.text);
}

void write_obj(const Path& file, const Mesh& mesh) {
  ObjWriter writer;
  writer.mesh(mesh, nullptr);
  write_bytes(file, writer.text);
}

void write_garments(const Path& file, std::span<const Garment> garments) {
  ObjWriter writer;
  for (const Garment& garment : garments) {
    writer.name('o', garment.name);
    writer.mesh(garment.mesh, &garment);
  }
  write_bytes(file, writer.text);
}

}  // namespace toile
