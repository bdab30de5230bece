#include "lighting/ies.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "lighting/directions.hpp"

namespace toile {
namespace {

constexpr int kMostAngles = 3601;

/// The standard lets commas part numbers, but then a file has points, or commas that are not alone inside a word.
bool has_decimal_commas(std::string_view numbers) {
  const auto is_one_number = [](std::string_view word) {
    return word.find(',') == word.rfind(',') && !word.starts_with(',') && !word.ends_with(',');
  };
  return numbers.find('.') == std::string_view::npos && std::ranges::all_of(split_words(numbers), is_one_number);
}

/// The numbers after the TILT line, which may be parted by blanks, commas or line ends.
class IesNumbers {
 public:
  explicit IesNumbers(const Path& file) : file_(file), text_(read_text(file)) {
    std::ranges::replace(text_, '\x1a', ' ');  // DOS's end-of-file mark
    lines_ = split(text_, '\n');
    while (line_ < lines_.size() && tilt.empty()) {
      const std::string line = lower_case(trimmed(lines_[line_++]));
      const std::size_t equals = line.find('=');
      if (equals != std::string::npos && trimmed(line.substr(0, equals)) == "tilt") {
        tilt = trimmed(line.substr(equals + 1));
      }
      if (line_ == 1) has_lamp_factor = line.find("lm-63-20") == std::string::npos;
    }
    if (tilt.empty()) throw InputError(file, "", "there is no TILT= line", "give a photometric file in IES LM-63");
    const auto numbers = text_.begin() + (line_ < lines_.size() ? lines_[line_].data() - text_.data() : text_.size());
    std::replace(numbers, text_.end(), ',', has_decimal_commas({numbers, text_.end()}) ? '.' : ' ');
  }

  std::string tilt;
  bool has_lamp_factor = true;  ///< from 2002 on, that field means something else

  double next(const std::string& what, double low = -1e9, double high = 1e9) {
    while (word_ == words_.size()) {
      if (line_ == lines_.size()) fail("the file ends before " + what);
      words_ = split_words(lines_[line_++]);
      word_ = 0;
    }
    const std::string_view word = words_[word_++];
    const auto value = parse_number(word);
    if (!value || *value < low || *value > high) {
      fail(fmt::format("{} is \"{}\", not a number from {} to {}", what, word.substr(0, 40), low, high));
    }
    return *value;
  }

  int whole(const std::string& what, int low, int high) {
    const double value = next(what, low, high);
    if (value != std::floor(value)) fail(what + " is not a whole number");
    return static_cast<int>(value);
  }

  std::vector<float> angles(int count, const std::string& what) {
    std::vector<float> values;
    for (int i = 0; i < count; ++i) {
      values.push_back(static_cast<float>(next(what, -180, 360)));
      if (i > 0 && values[i] <= values[i - 1]) fail(what + " is not larger than the one before it");
    }
    return values;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(file_, fmt::format("line {}", line_), cause,
                     "get the whole file from the luminaire's maker again");
  }

  Path file_;
  std::string text_;
  std::vector<std::string_view> lines_, words_;
  std::size_t line_ = 0, word_ = 0;
};

struct AngleInterval {
  std::size_t low, high;
  float fraction;
};

AngleInterval bracket(const std::vector<float>& angles, float angle) {
  if (angles.size() == 1) return {0, 0, 0};
  const std::size_t high = std::upper_bound(angles.begin() + 1, angles.end() - 1, angle) - angles.begin();
  return {high - 1, high, clamped((angle - angles[high - 1]) / (angles[high] - angles[high - 1]), 0.F, 1.F)};
}

bool covers(const std::vector<float>& angles, float angle) {
  return angle > angles.front() - 0.01F && angle < angles.back() + 0.01F;
}

float angle_deg(float y, float x) { return fast_atan2(y, x) * (180 / kPiF); }

/// A file holds only the planes that its symmetry does not repeat.
AngleInterval plane_of(const std::vector<float>& planes, Vec3f d) {
  if (planes.front() == 0 && planes.back() <= 90) return bracket(planes, angle_deg(std::abs(d.y), std::abs(d.x)));
  if (planes.front() == 0 && planes.back() <= 180) return bracket(planes, angle_deg(std::abs(d.y), d.x));
  const bool mirrored_in_x = planes.front() == 90 && planes.back() == 270;
  float angle = angle_deg(d.y, mirrored_in_x ? -std::abs(d.x) : d.x);
  if (angle < planes.front() - 0.01F) angle += 360;
  if (angle <= planes.back()) return bracket(planes, angle);
  return {planes.size() - 1, 0, (angle - planes.back()) / greater(planes.front() + 360 - planes.back(), 0.01F)};
}

}  // namespace

float Photometry::candela(Vec3f d) const {
  float vertical = 0;
  AngleInterval plane{};
  if (type == Type::c) {
    vertical = angle_deg(std::hypot(d.x, d.y), -d.z);
    plane = plane_of(horizontal_deg, d);
  } else {
    // LM-63-2002, section 3: type A's planes are vertical and counted clockwise, with (0°, 0°) level in the 0° plane.
    const float across = type == Type::a ? -d.y : d.x, up = type == Type::a ? d.z : d.y;
    const float horizontal = angle_deg(horizontal_deg.front() == 0 ? std::abs(across) : across,
                                       type == Type::a ? d.x : std::hypot(d.y, d.z));
    vertical = angle_deg(vertical_deg.front() == 0 ? std::abs(up) : up, type == Type::a ? std::hypot(d.x, d.y) : -d.z);
    if (!covers(horizontal_deg, horizontal)) return 0;
    plane = bracket(horizontal_deg, horizontal);
  }
  if (!covers(vertical_deg, vertical)) return 0;
  const AngleInterval ring = bracket(vertical_deg, vertical);
  const auto in_plane = [&](std::size_t index) {
    const float* values = &candelas[index * vertical_deg.size()];
    return mix(values[ring.low], values[ring.high], ring.fraction);
  };
  return mix(in_plane(plane.low), in_plane(plane.high), plane.fraction);
}

Photometry read_ies(const Path& file) {
  IesNumbers numbers(file);
  if (numbers.tilt == "include") {
    numbers.next("the lamp's geometry");
    for (int left = 2 * numbers.whole("the count of tilt angles", 0, kMostAngles); left > 0; --left) {
      numbers.next("the tilt table");
    }
  }
  if (numbers.tilt != "none") warn(file.string() + ": its tilt factors are not applied; it shines as measured");
  numbers.next("the count of lamps");
  numbers.next("the lumens per lamp");
  double scale = numbers.next("the candela multiplier", 0);
  const int verticals = numbers.whole("the count of vertical angles", 2, kMostAngles);
  const int horizontals = numbers.whole("the count of horizontal angles", 1, kMostAngles);
  Photometry photometry;
  photometry.type = static_cast<Photometry::Type>(numbers.whole("the photometric type", 1, 3));
  const double unit = numbers.whole("the unit of length", 1, 2) == 1 ? 0.3048 : 1;
  const double width = numbers.next("the width", -1e3, 1e3), length = numbers.next("the length", -1e3, 1e3);
  const Vec2d opening{std::abs(width < 0 && length == 0 ? width : length), std::abs(width)};
  photometry.opening_m = (opening * (width < 0 ? unit * std::sqrt(kPi) / 2 : unit)).as<float>();
  numbers.next("the height");
  const double ballast = numbers.next("the ballast factor", 0, 100), lamp = numbers.next("the lamp factor", 0, 100);
  scale *= (ballast > 0 ? ballast : 1) * (numbers.has_lamp_factor && lamp > 0 ? lamp : 1);
  numbers.next("the input watts");
  photometry.vertical_deg = numbers.angles(verticals, "a vertical angle");
  photometry.horizontal_deg = numbers.angles(horizontals, "a horizontal angle");
  const std::string what = "a candela value";
  for (int i = 0; i < verticals * horizontals; ++i) {
    photometry.candelas.push_back(static_cast<float>(clamped(numbers.next(what) * scale, 0.0, 1e12)));
  }
  return photometry;
}

}  // namespace toile
