#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <numeric>

#include "core/io/files.hpp"
#include "core/io/text.hpp"
#include "stages/export/formats.hpp"

namespace toile::exports {
namespace {

std::string quoted(const std::string& name) {
  std::string text = "\"";
  for (const char letter : decode_text(name, {})) {
    const auto code = static_cast<unsigned char>(letter);
    text += code < 32 || letter == '"' || letter == '\\' ? fmt::format("\\{:03o}", code) : std::string(1, letter);
  }
  return text + '"';
}

std::string text_of(int value) { return std::to_string(value); }
std::string text_of(Vec3f v) { return fmt::format("({:.6g}, {:.6g}, {:.6g})", v.x, v.y, v.z); }
std::string text_of(Vec2f uv) { return fmt::format("({:.6g}, {:.6g})", uv.x, 1 - uv.y); }

template <class T>
std::string text_of(const std::vector<T>& values) {
  std::string text;
  for (const T& value : values) text.append(text.empty() ? "" : ", ").append(text_of(value));
  return "[" + text + "]";
}

std::string texture_shader(const std::string& path, const char* role, const Texture& texture, const char* more) {
  return fmt::format(R"(            def Shader "{1}"
            {{
                uniform token info:id = "UsdUVTexture"
                asset inputs:file = @./{2}@
                float2 inputs:st.connect = <{0}/st.outputs:result>
                {3}
                float outputs:r
                float3 outputs:rgb
            }}
)",
                     path, role, texture.file, more);
}

void write_look(std::ostream& out, const std::string& looks, const Look& look) {
  const std::string path = looks + "/" + look.id;
  // The preview surface has no strength for its highlight, but the index of refraction sets it.
  const float root = (look.ior - 1) / (look.ior + 1) * std::sqrt(look.specular);
  out << fmt::format(R"(        def Material "{1}"
        {{
            token outputs:surface.connect = <{0}/surface.outputs:surface>
            def Shader "surface"
            {{
                uniform token info:id = "UsdPreviewSurface"
                token outputs:surface
                float inputs:ior = {2:.4g}
                float inputs:metallic = {3}
                float inputs:opacity = {4}
                color3f inputs:diffuseColor = {5}
                float inputs:roughness = {6:.4g}
)",
                     path, look.id, (1 + root) / (1 - root), look.is_metal ? 1 : 0, look.is_glass ? 0.1 : 1.0,
                     text_of(look.colour), look.roughness);
  if (const auto& maps = look.textures) {
    out << fmt::format(R"(                color3f inputs:diffuseColor.connect = <{0}/colour.outputs:rgb>
                float inputs:roughness.connect = <{0}/roughness.outputs:r>
                normal3f inputs:normal.connect = <{0}/normal.outputs:rgb>
            }}
            def Shader "st"
            {{
                uniform token info:id = "UsdPrimvarReader_float2"
                string inputs:varname = "st"
                float2 outputs:result
            }}
)",
                       path)
        << texture_shader(path, "colour", maps->colour, R"(token inputs:sourceColorSpace = "sRGB")")
        << texture_shader(path, "roughness", maps->roughness, R"(token inputs:sourceColorSpace = "raw")")
        << texture_shader(path, "normal", maps->normal, R"(token inputs:sourceColorSpace = "raw"
                float4 inputs:scale = (2, 2, 2, 1)
                float4 inputs:bias = (-1, -1, -1, 0))");
  } else {
    out << "            }\n";
  }
  out << "        }\n";
}

/// With the last state as its default value, and a sample for each frame.
template <class Values>
void write_moving(std::ostream& out, const char* attribute, const Object& object, const Values& values) {
  out << "        " << attribute << " = " << text_of(values(object.shape)) << "\n";
  if (object.frames.empty()) return;
  out << "        " << attribute << ".timeSamples = {\n";
  for (std::size_t frame = 0; frame < object.frames.size(); ++frame)
    out << "            " << frame + 1 << ": " << text_of(values(object.frames[frame])) << ",\n";
  out << "        }\n";
}

void write_object(std::ostream& out, const std::string& looks, const Object& object) {
  std::vector<int> corners;
  for (const Object::Part& part : object.parts) {
    for (const Triangle& face : part.faces) corners.insert(corners.end(), face.begin(), face.end());
  }
  out << fmt::format(R"(    def Mesh "{}" (
        displayName = {}
        prepend apiSchemas = ["MaterialBindingAPI"]
    )
    {{
        uniform token subdivisionScheme = "none"
        uniform bool doubleSided = 1
        rel material:binding = <{}/{}>
        color3f[] primvars:displayColor = [{}]
        int[] faceVertexCounts = {}
        int[] faceVertexIndices = {}
)",
                     object.id, quoted(object.name), looks, object.parts[0].look.id,
                     text_of(object.parts[0].look.colour), text_of(std::vector<int>(corners.size() / 3, 3)),
                     text_of(corners));
  write_moving(out, "float3[] extent", object, [](const Shape& shape) {
    const Bounds<Vec3f> box = bounds_of(shape.points);
    return std::vector{box.low, box.high};
  });
  write_moving(out, "point3f[] points", object, [](const Shape& shape) { return shape.points; });
  write_moving(out, "normal3f[] normals", object, [](const Shape& shape) { return shape.normals; });
  if (!object.uv.empty())
    out << "        texCoord2f[] primvars:st = " << text_of(object.uv) << " (interpolation = \"vertex\")\n";
  if (object.parts.size() > 1) {
    out << "        uniform token subsetFamily:materialBind:familyType = \"partition\"\n";
    int first = 0;
    for (const auto& [look, faces] : object.parts) {
      std::vector<int> indices(faces.size());
      std::iota(indices.begin(), indices.end(), first);
      first += static_cast<int>(faces.size());
      out << fmt::format(R"(        def GeomSubset "{1}" (prepend apiSchemas = ["MaterialBindingAPI"])
        {{
            uniform token elementType = "face"
            uniform token familyName = "materialBind"
            int[] indices = {2}
            rel material:binding = <{0}/{1}>
        }}
)",
                         looks, look.id, text_of(indices));
    }
  }
  out << "    }\n";
}

/// A Catmull-Rom curve does not reach its first and last points, so each gains what it needs to.
Shape control_points(const Yarnwork& work) {
  Shape shape;
  for (const Thread& thread : work.threads) {
    for (int i = -1; i <= thread.segments() + 1; ++i) shape.points.push_back(work.point(thread, i).as<float>());
  }
  return shape;
}

void write_yarn(std::ostream& out, const YarnObject& object) {
  std::vector<int> counts;
  std::vector<Vec3f> colours;
  for (const Thread& thread : object.yarn.work.threads) {
    counts.push_back(thread.segments() + 3);
    colours.push_back(object.yarn.colours[thread.colour]);
  }
  Object moving{.shape = control_points(object.yarn.work)};
  std::ranges::transform(object.frames, std::back_inserter(moving.frames), control_points);
  out << fmt::format(R"(    def BasisCurves "{}" (displayName = {})
    {{
        uniform token type = "cubic"
        uniform token basis = "catmullRom"
        float[] widths = [{:.6g}] (interpolation = "constant")
        color3f[] primvars:displayColor = {} (interpolation = "uniform")
        int[] curveVertexCounts = {}
)",
                     object.id, quoted(object.yarn.name), object.yarn.look.diameter, text_of(colours), text_of(counts));
  write_moving(out, "float3[] extent", moving,
               [margin = Vec3f{1, 1, 1} * object.yarn.look.diameter](const Shape& shape) {
                 const Bounds<Vec3f> box = bounds_of(shape.points);
                 return std::vector{box.low - margin, box.high + margin};
               });
  write_moving(out, "point3f[] points", moving, [](const Shape& shape) { return shape.points; });
  out << "    }\n";
}

}  // namespace

std::vector<Path> write_usda(const ExportModel& model, const Path& folder) {
  const Path file = folder / (model.id + ".usda");
  const std::string looks = "/" + model.id + "/Looks";
  write_atomically(file, [&](const Path& temporary) {
    std::ofstream out(temporary, std::ios::binary);
    out << fmt::format("#usda 1.0\n(\n    defaultPrim = \"{}\"\n    metersPerUnit = 1\n    upAxis = \"Y\"\n", model.id);
    if (model.frames > 0) {
      out << fmt::format(
          "    startTimeCode = 1\n    endTimeCode = {0}\n    timeCodesPerSecond = {1}\n    framesPerSecond = {1}\n",
          model.frames, model.fps);
    }
    out << fmt::format(")\n\ndef Xform \"{}\" (kind = \"component\")\n{{\n    def Scope \"Looks\"\n    {{\n", model.id);
    for (const Object& object : model.objects) {
      for (const Object::Part& part : object.parts) write_look(out, looks, part.look);
    }
    out << "    }\n";
    for (const Object& object : model.objects) write_object(out, looks, object);
    for (const YarnObject& object : model.yarns) write_yarn(out, object);
    out << "}\n";
    out.close();
    if (!out) throw std::system_error(errno, std::generic_category(), "cannot write " + file.string());
  });
  return {file};
}

}  // namespace toile::exports
