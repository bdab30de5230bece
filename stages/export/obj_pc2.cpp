// OBJ with its materials and textures, and the point caches that move it.
#include <fmt/core.h>

#include "core/io/files.hpp"
#include "stages/export/formats.hpp"

namespace toile::exports {
namespace {

/// Ns and Ks are as Blender reads them; Pr, Pm and norm are the usual extension for physical materials.
std::string mtl_of(const Look& look) {
  // Readers multiply the map by Kd.
  const Vec3f kd = look.textures ? Vec3f{1, 1, 1} : look.colour;
  std::string text = fmt::format("newmtl {}\nKd {:.4g} {:.4g} {:.4g}\n", look.id, kd.x, kd.y, kd.z);
  text += fmt::format("Ks {0:.3f} {0:.3f} {0:.3f}\nNs {1:.1f}\n", look.specular / 2, 1000 * square(1 - look.roughness));
  text += fmt::format("Ni {:.3f}\nd {}\nillum 2\n", look.ior, look.is_glass ? 0.2 : 1.0);
  text += fmt::format("Pr {:.3f}\nPm {}\n", look.roughness, look.is_metal ? 1 : 0);
  if (const auto& maps = look.textures) {
    text += fmt::format("map_Kd {0}\nmap_Pr {1}\nmap_Bump {2}\nnorm {2}\n", maps->colour.file, maps->roughness.file,
                        maps->normal.file);
  }
  return text + "\n";
}

}  // namespace

std::vector<Path> write_obj_and_mtl(const ExportModel& model, const Path& folder) {
  std::string obj = fmt::format("# toile " TOILE_VERSION ": metres, Y up\nmtllib {}.mtl\n", model.id), mtl;
  std::size_t first_point = 1, first_uv = 1;
  for (const Object& object : model.objects) {
    obj += fmt::format("o {}\n", object.id);
    for (const Vec3f& p : object.shape.points) obj += fmt::format("v {:.6f} {:.6f} {:.6f}\n", p.x, p.y, p.z);
    for (const Vec2f& uv : object.uv) obj += fmt::format("vt {:.6f} {:.6f}\n", uv.x, 1 - uv.y);
    for (const Vec3f& n : object.shape.normals) obj += fmt::format("vn {:.4f} {:.4f} {:.4f}\n", n.x, n.y, n.z);
    for (const auto& [look, faces] : object.parts) {
      mtl += mtl_of(look);
      obj += fmt::format("usemtl {}\ns 1\n", look.id);
      for (const Triangle& face : faces) {
        obj += 'f';
        for (const int vertex : face) {
          obj += fmt::format(" {0}/{1}/{0}", first_point + vertex,
                             object.uv.empty() ? "" : std::to_string(first_uv + vertex));
        }
        obj += '\n';
      }
    }
    first_point += object.shape.points.size();
    first_uv += object.uv.size();
  }
  std::vector files{folder / (model.id + ".obj"), folder / (model.id + ".mtl")};
  write_bytes(files[1], mtl);
  write_bytes(files[0], obj);
  return files;
}

std::vector<Path> write_textures(const ExportModel& model, const Path& folder) {
  std::vector<Path> files;
  for (const Object& object : model.objects) {
    for (const Object::Part& part : object.parts) {
      const auto& maps = part.look.textures;
      if (!maps) continue;
      for (const Texture* texture : {&maps->colour, &maps->normal, &maps->roughness})
        write_bytes(files.emplace_back(folder / texture->file), texture->jpeg);
    }
  }
  return files;
}

std::vector<Path> write_pc2(const ExportModel& model, const Path& folder) {
  struct Header {
    std::array<char, 12> signature{"POINTCACHE2"};
    std::int32_t version = 1, points = 0;
    float first_frame = 1, frames_per_sample = 1;
    std::int32_t samples = 0;
  };
  std::vector<Path> files;
  for (const Object& object : model.objects) {
    if (object.frames.empty()) continue;
    const Header header{.points = static_cast<std::int32_t>(object.shape.points.size()), .samples = model.frames};
    std::string bytes(raw_bytes(std::vector{header}));
    for (const Shape& frame : object.frames) bytes += raw_bytes(frame.points);
    write_bytes(files.emplace_back(folder / fmt::format("{}.{}.pc2", model.id, object.id)), bytes);
  }
  return files;
}

}  // namespace toile::exports
