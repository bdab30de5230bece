#include "core/io/gltf/draco.hpp"

#include <draco/compression/mesh/mesh_edgebreaker_decoder.h>
#include <draco/compression/mesh/mesh_sequential_decoder.h>
#include <draco/core/varint_decoding.h>

namespace toile::gltf {
namespace {

/// Draco makes room for whatever a stream says that it holds, so the counts are paid for before it acts on them.
template <class Decoder>
class BoundedDecoder : public Decoder {
 public:
  explicit BoundedDecoder(Document& document) : document_(document) {}

 private:
  bool DecodeGeometryData() override {
    constexpr double kNumbersForEach = 6;
    // Either method begins with its counts of faces and of vertices.
    draco::DecoderBuffer ahead = *this->buffer();
    for (int i = 0; i < 2; ++i) {
      std::uint32_t count = 0;
      if (!draco::DecodeVarint(&count, &ahead)) return false;
      document_.spend(kNumbersForEach * count);
    }
    return Decoder::DecodeGeometryData();
  }

  bool DecodeAllAttributes() override {
    const draco::PointCloud& cloud = *this->point_cloud();
    for (int i = 0; i < cloud.num_attributes(); ++i)
      document_.spend(1.0 * cloud.num_points() * cloud.attribute(i)->num_components());
    return Decoder::DecodeAllAttributes();
  }

  Document& document_;
};

}  // namespace

DracoMesh decode_draco(std::string_view bytes, Document& document) {
  const auto require = [&](bool holds, const std::string& cause) {
    if (!holds) document.fail("its Draco stream " + cause, "export it again, or without compression");
  };
  draco::DecoderBuffer buffer;
  buffer.Init(bytes.data(), bytes.size());
  draco::DecoderBuffer ahead = buffer;
  draco::DracoHeader header{};
  require(draco::PointCloudDecoder::DecodeHeader(&ahead, &header).ok() && header.version_major == 2 &&
              header.version_minor == 2 && header.encoder_type == draco::TRIANGULAR_MESH,
          "is not a mesh of version 2.2");
  draco::Mesh mesh;
  const draco::DecoderOptions options;
  const draco::Status status =
      header.encoder_method == draco::MESH_EDGEBREAKER_ENCODING
          ? BoundedDecoder<draco::MeshEdgebreakerDecoder>(document).Decode(options, &buffer, &mesh)
          : BoundedDecoder<draco::MeshSequentialDecoder>(document).Decode(options, &buffer, &mesh);
  require(status.ok(), "is damaged: " + status.error_msg_string());

  DracoMesh decoded;
  for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face) {
    for (const draco::PointIndex& corner : mesh.face(face)) decoded.indices.push_back(corner.value());
  }
  for (int i = 0; i < mesh.num_attributes(); ++i) {
    draco::PointAttribute& attribute = *mesh.attribute(i);
    attribute.set_normalized(false);
    const std::size_t width = attribute.num_components();
    Numbers& values = decoded.attributes[attribute.unique_id()] = Numbers(width * mesh.num_points());
    require(attribute.is_mapping_identity() || attribute.indices_map_size() >= mesh.num_points(), "is damaged");
    for (draco::PointIndex point(0); point < mesh.num_points(); ++point) {
      const draco::AttributeValueIndex index = attribute.mapped_index(point);
      require(index.value() < attribute.size() && attribute.ConvertValue(index, values.data() + width * point.value()),
              "lacks some of an attribute's values");
    }
  }
  return decoded;
}

}  // namespace toile::gltf
