#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "core/io/decimal.hpp"
#include "core/io/mesh_parts.hpp"
#include "core/io/obj.hpp"
#include "core/io/text.hpp"

namespace toile {
namespace {

using Words = std::vector<std::string_view>;

struct ObjectStart {
  std::string name;
  int first_face;
  std::size_t first_line = 0;
};

class ObjParser {
 public:
  /// A panel is a group, or `in_parts` a run of one object, group and material.
  enum Wanted { in_groups, in_parts, curves };

  explicit ObjParser(const Path& file, Wanted wanted = in_groups)
      : file_(file), wanted_(wanted), group_(wanted == in_parts ? "" : "panel") {
    const std::string text = read_text(file);
    std::string continued;
    for (std::string_view line : split(text, '\n')) {
      ++line_;
      line = trimmed(line);
      if (line.ends_with('\\') && !line.starts_with('#')) {
        continued.append(line.substr(0, line.size() - 1)).push_back(' ');
        continue;
      }
      parse_line(continued.empty() ? line : continued.append(line));
      continued.clear();
    }
    if (wanted == curves && lines.empty())
      fail("the file ends without any `l` line", "export the curves as polylines, or as a mesh of edges alone");
    if (wanted != curves && all.mesh.faces.empty())
      fail("the file ends without any face", "check that it is a whole OBJ mesh, or export it again");
  }

  /// Drops an attribute that any of the faces from `first` to `last` lacks.
  void drop_partial_attributes(Mesh& mesh, int first, int last) const {
    const auto lacking = [&](const std::vector<int>& faces) {
      const auto found = std::ranges::lower_bound(faces, first);
      return found != faces.end() && *found < last;
    };
    if (lacking(without_flat_)) mesh.flat = {};
    if (lacking(without_normals_)) mesh.normals = {};
  }

  Garment all;
  std::vector<std::vector<int>> lines;
  std::vector<ObjectStart> objects;

 private:
  struct Corner {
    int point = -1, flat = -1, normal = -1;
  };

  [[noreturn]] void fail(const std::string& cause, const std::string& remedy) const {
    throw InputError(file_, fmt::format("line {}", line_), cause, remedy);
  }

  void parse_line(std::string_view line) {
    const Words words = split_words(line.substr(0, line.find('#')));
    if (words.empty()) return;
    if (words[0] == "v") {
      all.mesh.points.push_back(numbers(words, 3));
    } else if (words[0] == "vt") {
      const Vec3d flat = numbers(words, 2);
      flat_.push_back({flat.x, flat.y});
    } else if (words[0] == "vn") {
      normals_.push_back(numbers(words, 3).as<float>());
    } else if (words[0] == "f") {
      add_polygon(words);
    } else if (words[0] == "l" && wanted_ == curves) {
      add_line(words);
    } else if (words[0] == "g") {
      group_ = trimmed(line.substr(1));
      panel_ = -1;
    } else if (words[0] == "o") {
      objects.push_back({std::string(trimmed(line.substr(1))), static_cast<int>(all.mesh.faces.size()), lines.size()});
      if (wanted_ == in_parts) group_.clear();
      panel_ = -1;
    } else if (words[0] == "usemtl") {
      material_ = trimmed(line.substr(words[0].size()));
      panel_ = -1;
    }
  }

  Vec3d numbers(const Words& words, int count) const {
    if (std::ssize(words) <= count) {
      fail(fmt::format("`{}` needs {} numbers; the file may be cut off", words[0], count), "export the mesh again");
    }
    Vec3d values;
    for (int i = 0; i < count; ++i) {
      const auto value = parse_decimal(words[i + 1]);
      if (!value || std::abs(*value) > 1e9) {
        fail(fmt::format("\"{:.40}\" is not a usable number", words[i + 1]),
             "export the mesh again, with finite coordinates and blanks between them");
      }
      values[i] = *value;
    }
    return values;
  }

  int index(std::string_view word, std::size_t count, const char* kind) const {
    long value = 0;
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    const long size = static_cast<long>(count);
    if (error != std::errc() || end != word.data() + word.size() || value == 0 || value > size || value < -size) {
      fail(fmt::format("a {} names {} \"{}\", but {} are defined above it", wanted_ == curves ? "line" : "face", kind,
                       word, count),
           "export the mesh again");
    }
    return static_cast<int>(value > 0 ? value - 1 : size + value);
  }

  Corner corner(std::string_view word) const {
    std::array<std::string_view, 3> parts;
    for (std::string_view& part : parts) {
      part = word.substr(0, word.find('/'));
      word.remove_prefix(std::min(word.size(), part.size() + 1));
    }
    return {index(parts[0], all.mesh.points.size(), "vertex"),
            parts[1].empty() ? -1 : index(parts[1], flat_.size(), "texture coordinate"),
            parts[2].empty() ? -1 : index(parts[2], normals_.size(), "normal")};
  }

  void add_line(const Words& words) {
    std::vector<int>& line = lines.emplace_back();
    for (const std::string_view word : std::span(words).subspan(1)) {
      const int point = index(word.substr(0, word.find('/')), all.mesh.points.size(), "vertex");
      if (line.empty() || point != line.back()) line.push_back(point);
    }
    if (line.size() < 2) fail("a line needs 2 points; the file may be cut off", "export the curves again");
  }

  void add_polygon(const Words& words) {
    if (words.size() < 4) fail("a face needs 3 corners; the file may be cut off", "export the mesh again");
    if (panel_ < 0) {
      const std::string name =
          wanted_ == in_parts ? part_name({objects.empty() ? "" : objects.back().name, group_, material_}) : group_;
      panel_ = panel_of_group_.try_emplace(name, static_cast<int>(all.panel_names.size())).first->second;
      if (panel_ == std::ssize(all.panel_names)) all.panel_names.push_back(name);
    }
    const Corner a = corner(words[1]);
    Corner b = corner(words[2]);
    for (std::size_t i = 3; i < words.size(); ++i) {
      const Corner c = corner(words[i]);
      all.mesh.faces.push_back({a.point, b.point, c.point});
      all.panel_of_face.push_back(panel_);
      const int face = static_cast<int>(all.mesh.faces.size()) - 1;
      const auto attribute = [&](const auto& values, Triangle at, auto& to, std::vector<int>& without) {
        to.emplace_back();
        if (std::ranges::min(at) < 0) {
          without.push_back(face);
        } else {
          to.back() = {values[at[0]], values[at[1]], values[at[2]]};
        }
      };
      attribute(flat_, {a.flat, b.flat, c.flat}, all.mesh.flat, without_flat_);
      attribute(normals_, {a.normal, b.normal, c.normal}, all.mesh.normals, without_normals_);
      b = c;
    }
  }

  Path file_;
  Wanted wanted_;
  int line_ = 0;
  std::vector<Vec2d> flat_;
  std::vector<Vec3f> normals_;
  std::vector<int> without_flat_, without_normals_;
  std::string group_, material_;
  std::map<std::string, int> panel_of_group_;
  int panel_ = -1;
};

Garment faces_between(const Garment& all, int first, int last) {
  std::vector<int> new_vertex(all.mesh.points.size(), -1);
  for (int face = first; face < last; ++face) {
    for (const int vertex : all.mesh.faces[face]) new_vertex[vertex] = 0;
  }
  Garment part;
  for (std::size_t vertex = 0; vertex < new_vertex.size(); ++vertex) {
    if (new_vertex[vertex] < 0) continue;
    new_vertex[vertex] = static_cast<int>(part.mesh.points.size());
    part.mesh.points.push_back(all.mesh.points[vertex]);
  }
  std::vector<int> new_panel(all.panel_names.size(), -1);
  for (int face = first; face < last; ++face) {
    const auto [a, b, c] = all.mesh.faces[face];
    part.mesh.faces.push_back({new_vertex[a], new_vertex[b], new_vertex[c]});
    part.mesh.flat.push_back(all.mesh.flat[face]);
    part.mesh.normals.push_back(all.mesh.normals[face]);
    int& panel = new_panel[all.panel_of_face[face]];
    if (panel < 0) {
      panel = static_cast<int>(part.panel_names.size());
      part.panel_names.push_back(all.panel_names[all.panel_of_face[face]]);
    }
    part.panel_of_face.push_back(panel);
  }
  return part;
}

Garment whole_of(const Path& file, bool in_parts) {
  ObjParser parser(file, in_parts ? ObjParser::in_parts : ObjParser::in_groups);
  Garment garment = std::move(parser.all);
  parser.drop_partial_attributes(garment.mesh, 0, static_cast<int>(garment.mesh.faces.size()));
  garment.name = file.stem().string();
  return garment;
}

}  // namespace

Garment read_obj_as_garment(const Path& file) { return whole_of(file, false); }
Garment read_obj_in_parts(const Path& file) { return whole_of(file, true); }

std::string part_name(const std::vector<std::string>& names) {
  constexpr std::size_t kLongest = 100;
  std::vector<std::string> kept;
  for (const std::string& name : names) {
    const std::string lower = lower_case(name);
    if (name.empty() || name[0] == '#' || lower.starts_with("default") || lower == "none" || lower == "(null)")
      continue;
    if (std::ranges::count(kept, name) == 0) kept.push_back(name.substr(0, kLongest));
  }
  return joined(kept, "/");
}

std::vector<Curves> read_curves(const Path& file, bool as_one) {
  const ObjParser parser(file, ObjParser::curves);
  std::vector<ObjectStart> objects{{file.stem().string(), 0}};
  if (!as_one) std::ranges::copy(parser.objects, std::back_inserter(objects));
  objects.push_back({"", 0, parser.lines.size()});
  std::vector<Curves> all;
  for (std::size_t i = 0; i + 1 < objects.size(); ++i) {
    const std::span lines(parser.lines.data() + objects[i].first_line, parser.lines.data() + objects[i + 1].first_line);
    if (lines.empty()) continue;
    Curves& curves = all.emplace_back(Curves{objects[i].name, {}, {lines.begin(), lines.end()}});
    std::map<int, int> used;
    for (const std::vector<int>& line : lines) {
      for (const int point : line) used.emplace(point, 0);
    }
    for (auto& [point, number] : used) {
      number = static_cast<int>(curves.points.size());
      curves.points.push_back(parser.all.mesh.points[point]);
    }
    for (std::vector<int>& line : curves.lines) {
      for (int& point : line) point = used[point];
    }
  }
  return all;
}

std::vector<Garment> read_garments(const Path& file) {
  ObjParser parser(file);
  auto& objects = parser.objects;
  objects.insert(objects.begin(), {file.stem().string(), 0});
  objects.push_back({"", static_cast<int>(parser.all.mesh.faces.size())});
  std::vector<Garment> garments;
  for (std::size_t i = 0; i + 1 < objects.size(); ++i) {
    if (objects[i].first_face == objects[i + 1].first_face) continue;
    garments.push_back(faces_between(parser.all, objects[i].first_face, objects[i + 1].first_face));
    parser.drop_partial_attributes(garments.back().mesh, objects[i].first_face, objects[i + 1].first_face);
    garments.back().name = objects[i].name;
  }
  return garments;
}

}  // namespace toile
