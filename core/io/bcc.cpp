#include "core/io/bcc.hpp"

#include <cstring>

#include "core/io/files.hpp"

namespace toile {
namespace {

constexpr std::string_view kOwnBccNote = "toile: metres";

struct BccHeader {
  char signature[4] = {'B', 'C', 'C', 0x44};  // the last says that integers and floats have four bytes
  char kind[2] = {'C', '0'};
  std::uint8_t dimensions = 3, up = 1;
  std::uint64_t curves = 0, points = 0;
  char note[40] = {};
};
static_assert(sizeof(BccHeader) == 64);

}  // namespace

BccCurves parse_bcc(std::string_view bytes, const Path& file) {
  std::size_t at = 0;
  const auto require = [&](bool holds, const char* cause) {
    if (!holds)
      throw InputError(file, "byte " + std::to_string(at), cause,
                       "export the curves again, as Catmull-Rom curves in 3D");
  };
  const auto take = [&]<class T>(T value) {
    require(sizeof value <= bytes.size() - at, "the file is cut off");
    std::memcpy(static_cast<void*>(&value), &bytes[at], sizeof value);
    at += sizeof value;
    return value;
  };
  require(bytes.starts_with("BCC\x44"), "this is not a BCC file of 4-byte numbers");
  const BccHeader header = take(BccHeader());
  require(header.kind[0] == 'C' && header.kind[1] == '0', "toile lacks curves of this kind");
  require(header.dimensions == 3 && header.up < 3, "the curves are not in 3D");
  require(header.curves > 0 && header.points <= kMostBccPoints, "it has no curves, or over 30 million points");

  BccCurves read{{}, std::string_view(header.note, sizeof header.note).starts_with(kOwnBccNote)};
  Yarnwork& work = read.work;
  for (std::uint64_t curve = 0; curve < header.curves; ++curve) {
    const std::int64_t count = take(std::int32_t()), size = std::abs(count);
    require(size >= 2 && work.points.size() + size <= header.points,
            "a curve has under two points, or more than the header gives");
    const Thread& thread =
        work.threads.emplace_back(Thread{static_cast<int>(work.points.size()), static_cast<int>(size),
                                         count < 0 ? Thread::Ends::ring : Thread::Ends::open});
    for (int i = 0; i < size; ++i) {
      const Vec3d p = take(Vec3f()).as<double>();
      require(norm(p) < 1e9, "a point is not a finite number");
      work.points.push_back(header.up == 1 ? p : header.up == 2 ? Vec3d{p.x, p.z, -p.y} : Vec3d{-p.y, p.x, p.z});
    }
    for (int i = 0; i < size; ++i) work.lengths.push_back(norm(work.point(thread, i + 1) - work.point(thread, i)));
  }
  return read;
}

BccCurves read_bcc(const Path& file) { return parse_bcc(read_bytes(file, 16 * kMostBccPoints), file); }

void write_bcc(const Path& file, const Yarnwork& work) {
  BccHeader header{.curves = work.threads.size(), .points = work.points.size()};
  kOwnBccNote.copy(header.note, kOwnBccNote.size());
  std::string bytes;
  const auto put = [&](const auto& value) { bytes.append(reinterpret_cast<const char*>(&value), sizeof value); };
  put(header);
  for (const Thread& thread : work.threads) {
    put(std::int32_t{thread.ends == Thread::Ends::ring ? -thread.count : thread.count});
    for (int i = 0; i < thread.count; ++i) put(work.points[thread.first + i].as<float>());
  }
  write_bytes(file, bytes);
}

}  // namespace toile
