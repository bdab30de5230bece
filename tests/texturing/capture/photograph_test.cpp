#include "texturing/capture/photograph.hpp"

#include <catch2/catch.hpp>
#include <map>

#include "core/io/bytes.hpp"
#include "core/io/tagged_image.hpp"
#include "tests/support/support.hpp"
#include "texturing/capture/chart.hpp"
#include "texturing/capture/lp_file.hpp"
#include "texturing/capture/markers.hpp"

using namespace toile;
using namespace toile::testing;
using Catch::Contains;

namespace {

/// An uncompressed TIFF of 64 by 48 pixels in 16 bits, whose top left quarter is brighter than the rest.
class TaggedTiff {
 public:
  enum Type : std::uint16_t { kByte = 1, kText = 2, kShort = 3, kLong = 4, kRatio = 5, kBytes = 7, kSignedRatio = 10 };

  TaggedTiff(int channels, std::uint16_t bright, std::uint16_t dark) {
    for (int i = 0; i < 64 * 48 * channels; ++i)
      pixels_.put(i / channels % 64 < 32 && i / channels / 64 < 24 ? bright : dark);
    for (const auto& [tag, value] : {std::pair{256, 64}, {257, 48}, {273, 8}, {278, 48}, {279, 2 * 64 * 48 * channels}})
      set<int>(tag, kLong, {value});
    for (const auto& [tag, value] : {std::pair{259, 1}, {262, 2}, {277, channels}}) set_short(tag, value);
    set(258, kShort, std::vector<std::uint16_t>(channels, 16));
  }

  template <class T>
  void set(int tag, Type type, const std::vector<T>& values) {
    ByteWriter bytes;
    for (const T& value : values) bytes.put(value);
    fields_[tag] = {type, static_cast<int>(values.size()), bytes.bytes()};
  }
  void set_short(int tag, int value) { set<std::uint16_t>(tag, kShort, {static_cast<std::uint16_t>(value)}); }
  void set_text(int tag, Type type, const std::string& text) { set(tag, type, std::vector(text.begin(), text.end())); }

  std::string bytes() const {
    std::string body = pixels_.bytes();
    ByteWriter head, directory;
    directory.put(static_cast<std::uint16_t>(fields_.size()));
    for (const auto& [tag, field] : fields_) {
      std::array<char, 4> within{};
      field.bytes.copy(within.data(), within.size());
      if (field.bytes.size() > within.size()) {
        within = std::bit_cast<std::array<char, 4>>(static_cast<int>(8 + body.size()));
        body += field.bytes + std::string(field.bytes.size() % 2, '\0');
      }
      directory.put(static_cast<std::uint16_t>(tag), field.type, field.count, within);
    }
    directory.put(0);
    head.put('I', 'I', std::uint16_t{42}, static_cast<int>(8 + body.size()));
    return head.bytes() + body + directory.bytes();
  }

 private:
  struct Field {
    Type type;
    int count;
    std::string bytes;
  };

  ByteWriter pixels_;
  std::map<int, Field> fields_;
};

float green_in_quarter(const Image& image, int column, int row) {
  return image.rgb((1 + 2 * column) * image.width / 4, (1 + 2 * row) * image.height / 4).y;
}

}  // namespace

TEST_CASE("a photograph is turned upright by each of EXIF's orientations") {
  const auto [orientation, column, row] = GENERATE(
      table<int, int, int>({{1, 0, 0}, {2, 1, 0}, {3, 1, 1}, {4, 0, 1}, {5, 0, 0}, {6, 1, 0}, {7, 1, 1}, {8, 0, 1}}));
  TaggedTiff tiff(3, 32768, 0);
  tiff.set_short(274, orientation);
  const Scratch files;
  const Image image = read_photograph(files.write("a.tif", tiff.bytes())).image;
  CHECK(image.width == (orientation > 4 ? 48 : 64));
  CHECK(green_in_quarter(image, column, row) == Approx(0.214).margin(0.002));
}

TEST_CASE("a scan's ICC profile gives its colours, and its resolution its width") {
  TaggedTiff tiff(3, 32768, 0);
  tiff.set_text(34675, TaggedTiff::kBytes, read_tagged_image(source_file("tests/texturing/linear.png")).profile);
  for (const int tag : {282, 283}) tiff.set<Vec2<int>>(tag, TaggedTiff::kRatio, {{1200, 1}});
  tiff.set_short(296, 2);
  const Scratch files;
  const Photograph scan = read_photograph(files.write("a.tif", tiff.bytes()));
  CHECK(green_in_quarter(scan.image, 0, 0) == Approx(0.5).margin(0.002));
  CHECK(scan.scanned_width_mm.value_or(0) == Approx(25.4 * 64 / 1200));
}

TEST_CASE("camera raw is developed to linear light, with no exposure of its own") {
  TaggedTiff dng(1, 24000, 6000);
  dng.set_short(262, 32803);
  dng.set_short(274, 6);
  for (const int tag : {271, 272, 50708}) dng.set_text(tag, TaggedTiff::kText, std::string("toile\0", 6));
  dng.set<std::uint16_t>(33421, TaggedTiff::kShort, {2, 2});
  dng.set<char>(33422, TaggedTiff::kByte, {0, 1, 1, 2});
  dng.set<char>(50706, TaggedTiff::kByte, {1, 4, 0, 0});
  dng.set<int>(50717, TaggedTiff::kLong, {60000});
  std::vector<Vec2<int>> from_xyz;
  for (const int value : {3241, -1537, -499, -969, 1876, 42, 56, -204, 1057}) from_xyz.push_back({value, 1000});
  dng.set(50721, TaggedTiff::kSignedRatio, from_xyz);
  dng.set(50728, TaggedTiff::kRatio, std::vector(3, Vec2<int>{1, 1}));
  const Scratch files;
  const Image image = read_photograph(files.write("a.DNG", dng.bytes())).image;
  CHECK(image.width < image.height);
  CHECK(green_in_quarter(image, 1, 0) == Approx(0.4).margin(0.01));
  CHECK(green_in_quarter(image, 0, 1) == Approx(0.1).margin(0.003));
  CHECK(green_in_quarter(read_photograph(files / "a.DNG", Turning::kAsSensed).image, 0, 0) == Approx(0.4).margin(0.01));
}

TEST_CASE("the markers of a real photograph are found", "[real-data]") {
  CHECK(find_markers(read_photograph(shared_file("data/photos/aruco.jpg"))).size() == 9);
}

TEST_CASE("a list of lights is read as domes write it, and a bad line is named") {
  const std::vector<Shot> shots = parse_lp("2\nC:\\dome\\shot one.jpg 0 0,6 0,8\n\n\"b.jpg\"\t2 0 0\n", "a.lp");
  REQUIRE(shots.size() == 2);
  CHECK(shots[0].name == "shot one.jpg");
  CHECK(shots[0].light.y == Approx(0.6));
  CHECK(shots[1].name == "b.jpg");
  CHECK(shots[1].light.x == Approx(1));
  CHECK_THAT(input_error_of([] { parse_lp("2\na.jpg 0 0 1\nb.jpg 0 1\n", "a.lp"); }), Contains("line 3"));
  CHECK_THAT(input_error_of([] { parse_lp("3\na.jpg 0 0 1\n", "a.lp"); }), Contains("counts 3"));
}

TEST_CASE("a measured chart is read with either decimal mark, and must be whole") {
  std::string text = "patch;L;a;b\npaper;94,0;0;0\n";
  CHECK_THAT(input_error_of([&] { parse_chart(text, "chart.csv"); }), Contains("holds 1 colours"));
  for (int patch = 1; patch <= 24; ++patch) text += std::to_string(patch) + ";50;0;0\n";
  const ChartColours chart = parse_chart(text, "chart.csv");
  CHECK(chart.paper.y == Approx(0.853).margin(0.002));
  CHECK(chart.patches.back().y == Approx(0.184).margin(0.002));
}

TEST_CASE("a measured chart's columns are found by their headings, below any titles") {
  const auto paper_of = [](const std::string& head, const std::string& row) {
    std::string text = head;
    for (int patch = 0; patch <= 24; ++patch) text += row;
    return parse_chart(text, "chart.csv").paper;
  };
  const Vec3f plain = paper_of("", "60,20,-30\n");
  CHECK(plain.z > 1.5 * plain.y);
  CHECK(paper_of("sep=;\nMy printer\nb*;a*;L*;dE\n", "-30;20;60;1,5\n") == plain);
  CHECK(paper_of("R,G,B,LAB_L,LAB_A,LAB_B\n", "1,2,3,60,20,-30\n") == plain);
  CHECK(paper_of("CIE L*,CIE a*,CIE b*,R,G,B\n", "60,20,-30,1,2,3\n") == plain);
}
