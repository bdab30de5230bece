// HP-GL and HP-GL/2 plots. Commands that only steer the plotter are passed over; one that draws and is not known is
// refused, since its lines would be missing.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "core/io/text.hpp"
#include "dressing/pattern/read/paper/paper.hpp"

namespace toile {
namespace {

constexpr double kPlotterUnit = 0.000025, kPlotterCentimetre = 400;

class Plotter {
 public:
  Plotter(std::string_view text, paper::Paper& paper) : text_(text), paper_(paper) {}

  /// False if no command draws.
  bool run() {
    const auto is_letter = [&](std::size_t i) {
      return i < text_.size() && std::isalpha(static_cast<unsigned char>(text_[i])) != 0;
    };
    while (at_ < text_.size()) {
      if (text_[at_] == '\x1b') {
        skip_escape();
      } else if (is_letter(at_) && is_letter(at_ + 1)) {
        start_ = std::exchange(at_, at_ + 2);
        obey(lower_case(text_.substr(start_, 2)));
      } else {
        ++at_;
      }
    }
    lift();
    return !paper_.strokes.empty();
  }

 private:
  struct Settings {
    bool is_relative = false;
    char terminator = '\x03';
    Vec2d letter{0.19 * kPlotterCentimetre, 0.27 * kPlotterCentimetre}, direction{1, 0};
    std::vector<double> scale, dashes;
  };

  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError(paper_.file, fmt::format("byte {}, {}", start_, text_.substr(start_, 2)), cause,
                     "export the plot again as plain HP-GL, or the pattern as DXF");
  }

  std::string_view until(char end) {
    const std::string_view taken = text_.substr(at_, text_.find(end, at_) - at_);
    at_ = lesser(at_ + taken.size() + 1, text_.size());
    return taken;
  }

  /// A device control such as ESC.I81;;17: or a PCL sequence, which ends in a capital, with any job lines after it.
  void skip_escape() {
    const bool is_device = text_.substr(++at_).starts_with('.');
    at_ = is_device ? at_ + 2 : text_.find_first_of("@ABCDEFGHIJKLMNOPQRSTUVWXYZ", at_);
    at_ = lesser(at_, text_.size() - 1) + (is_device ? 0 : 1);
    while (text_.substr(at_).starts_with("@PJL")) until('\n');
    if (is_device && at_ + 1 == text_.size()) ++at_;
  }

  std::vector<double> numbers() {
    std::vector<double> values;
    while ((at_ = lesser(text_.find_first_not_of(" ,\t\r\n+", at_), text_.size())) < text_.size()) {
      if (text_[at_] == '"') {
        ++at_;
        until('"');
        continue;
      }
      if (std::string_view("0123456789-.").find(text_[at_]) == std::string_view::npos) break;
      double value = 0;
      const auto [end, error] =
          std::from_chars(text_.data() + at_, text_.data() + text_.size(), value, std::chars_format::fixed);
      if (error != std::errc() || !(std::abs(value) < 2e9)) fail("a number cannot be read, or is beyond two billion");
      if (values.size() > 2 * kMostPoints) fail(fmt::format("the plot has more than {} points", kMostPoints));
      values.push_back(value);
      at_ = end - text_.data();
    }
    return values;
  }

  /// From the units that SC sets to the plotter's.
  Affine scaling() const {
    const std::vector<double>& s = now_.scale;
    if (s.size() < 4) return {};
    const double kind = s.size() > 4 ? s[4] : 0;
    if (kind != 2 && !has_corners_) fail("SC scales it to the plotter's paper, and no IP says how large that is");
    Vec2d factors = kind == 2 ? Vec2d{s[1], s[3]} : Vec2d{span_.x / (s[1] - s[0]), span_.y / (s[3] - s[2])};
    if (kind == 1) {
      const double least = lesser(std::abs(factors.x), std::abs(factors.y));
      factors = {std::copysign(least, factors.x), std::copysign(least, factors.y)};
    }
    return Affine::shifting(corner_) * Affine::scaling(factors) * Affine::shifting({-s[0], -s[2]});
  }

  Vec2d target(Vec2d point, bool is_relative) const {
    const Affine place = scaling();
    return is_relative ? pen_ + place(point) - place.origin : place(point);
  }

  void go(Vec2d to) {
    if (!(norm(to) < 1e10)) fail("a coordinate is beyond ten billion units");
    if (is_down_ && line_.empty()) line_.push_back(pen_);
    if (is_down_ && to != pen_) line_.push_back(to);
    if (++points_ > kMostPoints) fail(fmt::format("the plot has more than {} points", kMostPoints));
    pen_ = to;
    // A plotter may go straight on from a whole outline to a mark on it.
    if (line_.size() > 3 && line_.front() == line_.back()) lift();
  }

  /// Ends the line that is being drawn.
  void lift() {
    if (line_.size() > 1 && number_ != 0) {
      if (paper_.strokes.size() == paper::kMostStrokes)
        fail(fmt::format("the plot has more than {} lines", paper::kMostStrokes));
      constexpr std::uint32_t kUsual[] = {0, 0xff0000, 0x00aa00, 0xffee00, 0x0000ff, 0xff00ff, 0x00ddee, 0xff9900};
      const int turn = std::abs(number_) - 1;
      const double width = widths_.contains(number_) ? widths_[number_] : width_;
      for (Vec2d& point : line_) point.x += shift_;
      for (const Vec2d point : line_) right_ = greater(right_, point.x);
      const int pen = paper_.pen_like({kUsual[turn % 8] ^ turn / 8, width * kPlotterCentimetre / 10, now_.dashes});
      paper_.strokes.push_back({line_, pen});
    }
    line_.clear();
  }

  /// Draws a figure whether or not the pen is down, and comes back.
  void draw_apart(const Polyline& figure) {
    const Vec2d was = pen_;
    lift();
    const bool was_down = std::exchange(is_down_, true);
    pen_ = figure.front();
    for (const Vec2d point : figure) go(point);
    lift();
    pen_ = was;
    is_down_ = was_down;
  }

  void write(std::string_view bytes) {
    const Vec2d margin = pen_, along = now_.direction;
    const std::string text = decode_text(" " + std::string(bytes.substr(0, 1000)), paper_.file).substr(1);
    int row = 0;
    for (const std::string_view words : split(text, '\n')) {
      const Vec2d start = margin - left_of(along) * (2 * now_.letter.y * row++), shift{shift_, 0};
      pen_ = start + along * (1.5 * now_.letter.x * words.size());
      if (paper_.labels.size() == paper::kMostLabels)
        fail(fmt::format("the plot has more than {} texts", paper::kMostLabels));
      paper::add_glyphs(paper_.labels, {std::string(words), start + shift, pen_ + shift, 1.4 * now_.letter.y});
    }
  }

  /// PE: flags, and numbers in base 64 or 32 with the sign in the lowest bit.
  void draw_encoded(std::string_view code) {
    int base = 64;
    double value = 0, weight = 1, fraction = 1;
    std::string flags;
    std::vector<double> held;
    for (const char byte : code) {
      const int c = static_cast<unsigned char>(byte) & (base == 32 ? 127 : 255), last = base == 32 ? 95 : 191;
      if (c == '7') base = 32;
      if (c == ':' || c == '<' || c == '>' || c == '=') flags += static_cast<char>(c);
      if (c < 63 || (c >= 63 + base && c < last) || c >= last + base) continue;
      value += weight * (c >= last ? c - last : c - 63);
      if ((weight *= base) > 1e15) fail("an encoded number is too long");
      if (c < last) continue;
      held.push_back(std::floor(value / 2) * (std::fmod(value, 2) == 0 ? 1 : -1));
      value = 0;
      weight = 1;
      if (flags.ends_with(':')) select(held.back());
      if (flags.ends_with('>')) fraction = std::exp2(-clamped(held.back(), -26.0, 26.0));
      if (flags.ends_with(':') || flags.ends_with('>')) {
        flags.pop_back();
        held.pop_back();
      } else if (held.size() == 2) {
        is_down_ = flags.find('<') == std::string::npos;
        if (!is_down_) lift();
        go(target(Vec2d{held[0], held[1]} * fraction, flags.find('=') == std::string::npos));
        flags.clear();
        held.clear();
      }
    }
  }

  void select(double number) {
    lift();
    // Pen 0 is put away at the end, but a plot that never takes another still means its lines to show.
    number_ = number < 1 ? (has_pen_ ? 0 : 1) : static_cast<int>(lesser(number, 256.0));
    has_pen_ = has_pen_ || number >= 1;
  }

  void obey(const std::string& command) {
    if (command == "lb") return lift(), write(until(now_.terminator));
    if (command == "pe") return draw_encoded(until(';'));
    if (command == "dt" || command == "sm") {
      const char sign = at_ < text_.size() ? text_[at_++] : ';';
      if (command == "dt") now_.terminator = sign == ';' ? '\x03' : sign;
    }
    const std::vector<double> values = numbers();
    if (!draws(command, values)) set(command, values);
  }

  bool draws(const std::string& command, const std::vector<double>& v) {
    const auto point = [&](std::size_t i, bool is_relative) { return target({v[i], v[i + 1]}, is_relative); };
    const bool is_relative = command[1] == 'r';
    if (command == "pu" || command == "pd" || command == "pa" || command == "pr") {
      if (command == "pu") lift();
      if (command == "pu" || command == "pd") is_down_ = command == "pd";
      if (command == "pa" || command == "pr") now_.is_relative = is_relative;
      if (v.size() % 2 != 0) fail("it has an x with no y, so it is cut off or damaged");
      for (std::size_t i = 0; i < v.size(); i += 2) go(point(i, now_.is_relative));
    } else if ((command == "aa" || command == "ar") && v.size() > 2) {
      Polyline arc{pen_};
      append_arc(arc, point(0, is_relative), radians(clamped(v[2], -360.0, 360.0)));
      for (const Vec2d at : arc) go(at);
    } else if (command == "bz" || command == "br") {
      for (std::size_t i = 0; i + 5 < v.size(); i += 6) {
        Polyline curve;
        append_bezier(curve, {pen_, point(i, is_relative), point(i + 2, is_relative), point(i + 4, is_relative)});
        for (const Vec2d at : curve) go(at);
      }
    } else if (command == "ci" && !v.empty()) {
      Polyline rim{target({v[0], 0}, true)};
      append_arc(rim, pen_, 2 * kPi);
      rim.back() = rim.front();
      draw_apart(rim);
    } else if ((command == "ea" || command == "er" || command == "ra" || command == "rr") && v.size() > 1) {
      const Vec2d far = point(0, is_relative);
      draw_apart({pen_, {far.x, pen_.y}, far, {pen_.x, far.y}, pen_});
    } else if (command == "pm" && !v.empty() && v[0] > 0) {
      if (!line_.empty()) go(line_.front());
    } else if (command == "at" || command == "rt" || command == "ew" || command == "wg") {
      fail("toile does not read three-point arcs and wedges");
    } else {
      return false;
    }
    return true;
  }

  void set(const std::string& command, const std::vector<double>& v) {
    if (command == "sp") return select(v.empty() ? 0 : v[0]);
    if (command == "in" || command == "df" || command == "lt" || command == "pw" || command == "pg") lift();
    if (command == "in" || command == "df") now_ = {};
    if (command == "in") {
      is_down_ = has_corners_ = has_pen_ = false;
      pen_ = corner_ = {};
      number_ = 1;
    }
    if (command == "pg" && !paper_.strokes.empty()) shift_ = right_ + 10 * kPlotterCentimetre;
    if (command == "sc") now_.scale.assign(v.begin(), v.begin() + lesser<std::size_t>(v.size(), 5));
    if (command == "lt")
      now_.dashes = v.empty() ? v : std::vector{kPlotterCentimetre, 40 * std::pow(1.3, clamped(v[0], -8.0, 8.0))};
    if (command == "pw" && !v.empty()) (v.size() > 1 ? widths_[static_cast<int>(v[1])] : width_) = std::abs(v[0]);
    if (v.size() < 2) return;
    if (command == "si" && v[0] > 0 && v[1] > 0) now_.letter = Vec2d{v[0], v[1]} * kPlotterCentimetre;
    if (command == "di" && norm(Vec2d{v[0], v[1]}) > 0) now_.direction = normalized(Vec2d{v[0], v[1]});
    if (command == "ip") corner_ = {v[0], v[1]};
    if (command == "ip" && v.size() > 3) {
      span_ = Vec2d{v[2], v[3]} - corner_;
      has_corners_ = true;
    }
  }

  std::string_view text_;
  paper::Paper& paper_;
  std::size_t at_ = 0, start_ = 0, points_ = 0;
  Settings now_;
  Vec2d pen_, corner_, span_;
  bool is_down_ = false, has_corners_ = false, has_pen_ = false;
  int number_ = 1;
  double width_ = 0.35, shift_ = 0, right_ = 0;  // each page is laid to the right of the last
  std::map<int, double> widths_;
  Polyline line_;
};

}  // namespace

Tracing trace_hpgl(std::string_view bytes, const Path& file, const PatternOptions& options) {
  paper::Paper sheet;
  sheet.file = file;
  sheet.unit = kPlotterUnit;
  // Encoded lines use all eight bits, so a plot is decoded only if an editor has saved it as wide characters.
  const bool is_wide = bytes.substr(0, 8).find('\0') != std::string_view::npos;
  const std::string narrow = is_wide ? decode_text(bytes, file) : "";
  if (!Plotter(is_wide ? narrow : bytes, sheet).run())
    throw InputError(file, "", "it has no HP-GL command that draws a line", "export the plot again as HP-GL");
  return paper::trace(std::move(sheet), options);
}

}  // namespace toile
