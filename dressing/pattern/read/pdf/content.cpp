#include "dressing/pattern/read/pdf/content.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dressing/pattern/read/paper/shape.hpp"
#include "dressing/pattern/read/paper/wording.hpp"
#include "dressing/pattern/read/pdf/tokens.hpp"

namespace toile::pdf {
namespace {

using paper::Box;

/// Work is counted in bytes of content, or what takes as long.
constexpr std::size_t kMostWork = 500'000'000, kLookUp = 100;
constexpr std::size_t kMostOperands = 10'000, kMostSaved = 1000;
constexpr int kUnseen = -2;  // in place of a group

/// Up to three letters as a number, to switch on.
constexpr int op(std::string_view word) {
  int code = 0;
  for (const char letter : word.substr(0, 3)) code = code << 8 | static_cast<unsigned char>(letter);
  return word.size() > 3 ? 0 : code;
}

struct Paint {
  std::uint32_t colour = 0;
  std::optional<std::uint32_t> spot;  ///< stands for a named ink, whose look is not worked out
  bool is_clear = false;
};

struct State {
  Affine place;
  Box clip;
  Paint stroke, fill;
  double width = 1;
  std::vector<double> dashes;
  const Font* font = nullptr;
  double font_size = 0, leading = 0, letter_space = 0, word_space = 0, stretch = 1;
};

/// A path's point: where it starts, the end of a line, or one of a curve's three.
struct Knot {
  Vec2d at;
  enum { start, line, curve } kind;
};

Affine matrix_of(const std::vector<double>& v) {
  return v.size() == 6 ? Affine{{v[0], v[1]}, {v[2], v[3]}, {v[4], v[5]}} : Affine{};
}

std::vector<double> numbers_in(const Object& array) {
  std::vector<double> numbers;
  for (const Object& item : items_of(array)) numbers.push_back(number_in(item));
  return numbers;
}

Box placed(const Box& box, const Affine& place) {
  Box all;
  for (const Vec2d corner : {box.low, box.high, {box.low.x, box.high.y}, {box.high.x, box.low.y}})
    all.add(place(corner));
  return all;
}

Box box_in(const Object& array, const Affine& place = {}) {
  const std::vector<double> v = numbers_in(array);
  return v.size() == 4 ? placed({{v[0], v[1]}, {v[2], v[3]}, false}, place) : Box{};
}

bool is_one_of(int code, std::initializer_list<int> codes) { return std::ranges::count(codes, code) > 0; }

bool is_painting(int code) {
  return is_one_of(code, {op("S"), op("s"), op("f"), op("F"), op("f*"), op("B"), op("B*"), op("b"), op("b*"), op("n")});
}

std::uint32_t colour_of(std::vector<double> v) {
  if (v.size() == 4) v = {(1 - v[0]) * (1 - v[3]), (1 - v[1]) * (1 - v[3]), (1 - v[2]) * (1 - v[3])};
  v.resize(3, v.empty() ? 0 : v[0]);
  std::uint32_t colour = 0;
  for (const double part : v) colour = colour << 8 | std::lround(255 * clamped(part, 0.0, 1.0));
  return colour;
}

/// To within a hundredth of a millimetre.
void append_cubic(Polyline& line, Vec2d b, Vec2d c, Vec2d d) {
  constexpr double kFlatness = 0.03;
  const Vec2d a = line.back();
  const bool is_straight = greater(norm(nearest_on_segment(a, d, b) - b), norm(nearest_on_segment(a, d, c) - c)) < 0.01;
  const double bend = greater(norm(a - b * 2 + c), norm(b - c * 2 + d));
  const int steps = is_straight ? 1 : static_cast<int>(lesser(2 + std::sqrt(0.75 * bend / kFlatness), 64.0));
  for (int step = 1; step < steps; ++step) {
    const double t = double(step) / steps, s = 1 - t;
    line.push_back(a * (s * s * s) + b * (3 * s * s * t) + c * (3 * s * t * t) + d * (t * t * t));
  }
  line.push_back(d);
}

class Interpreter {
 public:
  Interpreter(Document& document, paper::Page& page, const Affine& upright)
      : document_(document), page_(page), place_(fmt::format("page {}", page.number)), state_{upright, page.box} {}

  /// Operands and a path may run on from one stream of a page into the next.
  void run(const Object& stream, const Object& resources, int depth) {
    if (depth > kDeepestNesting)
      refuse(fmt::format("a form draws itself, or nests more than {} deep", kDeepestNesting));
    const std::shared_ptr<const std::string> bytes = document_.streams.read(stream, place_);
    // Tiles often each run one stream that draws the whole sheet.
    const auto known = document_.spans.find(stream.getObjGen());
    const bool is_new = known == document_.spans.end();
    std::vector<PathSpan> spans;
    PathSpan span{bytes->size()};
    Tokens tokens(*bytes);
    for (std::size_t next = 0;;) {
      if (!is_new) pass_unseen(tokens, known->second, next);
      const std::size_t before = tokens.bytes_left();
      const std::optional<int> code = read_operation(tokens);
      spend(before - tokens.bytes_left() + 4);
      if (!code) break;
      if (is_new && !goes_on(span, *code)) {
        span.left_after = tokens.bytes_left();
        if (is_painting(*code) && !clips_ && !span.box.empty && span.left_before > span.left_after + 100)
          spans.push_back(span);
        span = {tokens.bytes_left()};
      }
      if (code == op("ID")) tokens.skip_inline_image();
      if (code == op("Do")) draw_object(resource(resources, "/XObject"), resources, depth);
      if (!builds_path(*code) && !paints(*code) && !sets_state(*code, resources)) sets_text(*code, resources);
      numbers_.clear();
      others_.clear();
    }
    spend(kLookUp);
    document_.spans.try_emplace(stream.getObjGen(), std::move(spans));
  }

  /// A label is kept whole if any of it shows, since a tile's edge may run through it.
  void finish_label() {
    if (words_.empty()) return;
    if (std::exchange(shows_words_, false)) {
      count(document_.labels, 1, paper::kMostLabels, "texts");
      page_.labels.push_back(std::move(words_.front()));
    }
    words_.erase(words_.begin());
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError(document_.paper.file, place_, cause, "export only the pattern, or name its pages with `pages`");
  }

  void spend(std::size_t work) {
    if ((document_.work += work) > kMostWork)
      refuse(fmt::format("by here the file has more than {} MB of drawing instructions", kMostWork / 1'000'000));
  }

  void count(std::size_t& counter, std::size_t more, std::size_t most, const char* what) const {
    if ((counter += more) > most) refuse(fmt::format("by here the file has more than {} {}", most, what));
  }

  /// Gathers the operands, and gives the operator.
  std::optional<int> read_operation(Tokens& tokens) {
    for (Token token = tokens.next(); token.kind != Token::Kind::end; token = tokens.next()) {
      if (token.kind == Token::Kind::word) return op(token.text);
      if (numbers_.size() + others_.size() > kMostOperands) continue;
      if (token.kind == Token::Kind::number) numbers_.push_back(token.number);
      if (token.kind == Token::Kind::name || token.kind == Token::Kind::string)
        others_.emplace_back(bytes_of(token), numbers_.size());
    }
    return std::nullopt;
  }

  /// Whether the operator only adds lines or curves, whose points then go into the span.
  bool goes_on(PathSpan& span, int code) const {
    if (code != op("m") && code != op("l") && code != op("c") && code != op("v") && code != op("y") && code != op("h"))
      return false;
    for (std::size_t i = 0; i + 1 < numbers_.size(); i += 2) span.box.add({numbers_[i], numbers_[i + 1]});
    return true;
  }

  void pass_unseen(Tokens& tokens, const std::vector<PathSpan>& spans, std::size_t& next) {
    for (; next < spans.size() && spans[next].left_before >= tokens.bytes_left(); ++next) {
      const PathSpan& span = spans[next];
      spend(8);
      if (span.left_before == tokens.bytes_left() && path_.empty() &&
          !paper::meet(placed(span.box, state_.place), state_.clip))
        tokens.take(span.left_before - span.left_after);
    }
  }

  double number(std::size_t i) const { return i < numbers_.size() ? numbers_[i] : 0; }
  Vec2d point(std::size_t i) const { return state_.place({number(i), number(i + 1)}); }
  int group() const { return layers_.empty() ? -1 : layers_.back(); }

  Object resource(const Object& resources, const char* kind) {
    spend(kLookUp);
    return entry(entry(resources, kind), others_.empty() ? "/" : others_.back().first);
  }

  void add(Vec2d at, decltype(Knot::kind) kind) {
    if (!(norm2(at) < 1e18)) refuse("a coordinate is beyond a billion points");
    if (path_.size() > kMostPoints / 4) refuse(fmt::format("a path has more than {} points", kMostPoints / 4));
    if (kind == Knot::start || path_.empty()) start_ = at;
    if (kind != Knot::start && path_.empty()) path_.push_back({at, Knot::start});
    path_.push_back({at, kind});
  }

  void close_path() {
    if (!path_.empty()) add(start_, Knot::line);
  }

  bool builds_path(int code) {
    switch (code) {
      case op("m"):
        add(point(0), Knot::start);
        break;
      case op("l"):
        add(point(0), Knot::line);
        break;
      case op("h"):
        close_path();
        break;
      case op("c"):
        for (const int i : {0, 2, 4}) add(point(i), Knot::curve);
        break;
      case op("v"):
        for (const Vec2d at : {path_.empty() ? point(0) : path_.back().at, point(0), point(2)}) add(at, Knot::curve);
        break;
      case op("y"):
        for (const int i : {0, 2, 2}) add(point(i), Knot::curve);
        break;
      case op("re"):
        add(point(0), Knot::start);
        for (const Vec2d step : {Vec2d{number(2), 0}, {number(2), number(3)}, {0, number(3)}, {}})
          add(state_.place(Vec2d{number(0), number(1)} + step), Knot::line);
        break;
      case op("W"):
      case op("W*"):
        clips_ = true;
        break;
      default:
        return false;
    }
    return true;
  }

  bool paints(int code) {
    if (!is_painting(code)) return false;
    const bool strokes = !is_one_of(code, {op("f"), op("F"), op("f*"), op("n")});
    const bool fills = !is_one_of(code, {op("S"), op("s"), op("n")});
    if (is_one_of(code, {op("s"), op("b"), op("b*")})) close_path();
    const bool has_line = strokes && !state_.stroke.is_clear;
    Box whole;
    for (std::size_t first = 0, last = 0; first < path_.size(); first = last) {
      Box box;
      do {
        box.add(path_[last].at);
        whole.add(path_[last++].at);
      } while (last < path_.size() && path_[last].kind != Knot::start);
      if ((has_line || (fills && !state_.fill.is_clear)) && group() != kUnseen && paper::meet(box, state_.clip))
        keep(first, last, !has_line);
    }
    if (clips_) state_.clip = paper::common(state_.clip, whole);
    clips_ = false;
    path_.clear();
    return true;
  }

  void keep(std::size_t first, std::size_t last, bool only_fills) {
    Polyline line{path_[first].at};
    for (std::size_t i = first + 1; i < last; ++i) {
      const std::size_t before = line.size();
      if (path_[i].kind == Knot::curve) {
        append_cubic(line, path_[i].at, path_[i + 1].at, path_[i + 2].at);
        i += 2;
      } else if (path_[i].at != line.back()) {
        line.push_back(path_[i].at);
      }
      count(document_.points, line.size() - before, kMostPoints, "points");
    }
    if (only_fills && line.back() != line.front()) line.push_back(line.front());
    if (line.size() < 2) return;
    count(document_.strokes, 1, paper::kMostStrokes, "lines");
    const double scale = std::sqrt(std::abs(cross(state_.place.x, state_.place.y)));
    paper::Pen pen{(only_fills ? state_.fill : state_.stroke).colour, state_.width * scale, state_.dashes, only_fills};
    for (double& dash : pen.dashes) dash *= scale;
    page_.strokes.push_back({std::move(line), document_.paper.pen_like(std::move(pen)), group()});
    page_.clips.push_back(state_.clip);
  }

  bool sets_state(int code, const Object& resources) {
    Paint& paint = (code & ' ') != 0 ? state_.fill : state_.stroke;
    switch (code) {
      case op("q"):
        if (saved_.size() == kMostSaved) refuse(fmt::format("its states nest more than {} deep", kMostSaved));
        saved_.push_back(state_);
        break;
      case op("Q"):
        if (!saved_.empty()) state_ = std::move(saved_.back());
        if (!saved_.empty()) saved_.pop_back();
        break;
      case op("cm"):
        state_.place = state_.place * matrix_of(numbers_);
        break;
      case op("w"):
        state_.width = std::abs(number(0));
        break;
      case op("d"):
        set_dashes({numbers_.begin(), numbers_.end() - (numbers_.empty() ? 0 : 1)});
        break;
      case op("gs"):
        set_parameters(resource(resources, "/ExtGState"));
        break;
      case op("CS"):
      case op("cs"):
        paint = {0, spot_of(resource(resources, "/ColorSpace")), paint.is_clear};
        break;
      case op("G"):
      case op("g"):
      case op("RG"):
      case op("rg"):
      case op("K"):
      case op("k"):
        paint = {colour_of(numbers_), {}, paint.is_clear};
        break;
      case op("SC"):
      case op("sc"):
      case op("SCN"):
      case op("scn"):
        paint.colour = paint.spot.value_or(colour_of(numbers_));
        break;
      case op("BMC"):
      case op("BDC"):
        if (layers_.size() == kMostSaved) refuse(fmt::format("its layers nest more than {} deep", kMostSaved));
        layers_.push_back(
            others_.size() == 2 && others_[0].first == "/OC" ? layer_of(resource(resources, "/Properties")) : group());
        break;
      case op("EMC"):
        if (!layers_.empty()) layers_.pop_back();
        break;
      case op("ID"):
        add_picture();
        break;
      default:
        return false;
    }
    return true;
  }

  void set_dashes(std::vector<double> dashes) {
    dashes.resize(lesser<std::size_t>(dashes.size(), 16));
    state_.dashes = std::move(dashes);
  }

  void set_parameters(const Object& parameters) {
    state_.width = std::abs(number_in(entry(parameters, "/LW"), state_.width));
    if (Object dashes = entry(parameters, "/D"); dashes.isArray() && dashes.getArrayNItems() > 0) {
      const std::vector<double> lengths = numbers_in(dashes.getArrayItem(0));
      spend(kLookUp * lengths.size());
      set_dashes(lengths);
    }
    state_.stroke.is_clear = number_in(entry(parameters, "/CA"), state_.stroke.is_clear ? 0 : 1) == 0;
    state_.fill.is_clear = number_in(entry(parameters, "/ca"), state_.fill.is_clear ? 0 : 1) == 0;
  }

  static std::optional<std::uint32_t> spot_of(Object space) {
    if (!space.isArray() || space.getArrayNItems() < 2 || name_in(space.getArrayItem(0)) != "/Separation") return {};
    const std::string ink = name_in(space.getArrayItem(1));
    std::uint32_t colour = 0;
    for (const char letter : ink.substr(0, 100)) colour = (colour * 131 + letter) & 0xfefefe;
    return ink == "/All" || ink == "/Black" ? 0 : colour;
  }

  /// The group for what is drawn in this layer, within the present one.
  int layer_of(Object layer) {
    if (Object members = entry(layer, "/OCGs"); !members.isNull())
      layer = members.isArray() && members.getArrayNItems() > 0 ? members.getArrayItem(0) : members;
    Object title = entry(layer, "/Name");
    if (!title.isString() || group() == kUnseen) return group();
    const std::string name = title.getUTF8Value().substr(0, 100);
    const bool is_hidden = document_.hidden_layers.contains(layer.getObjGen());
    if (is_hidden && !paper::size_in(name)) return kUnseen;
    // Files that were put together from pages have a layer of each name for each page.
    std::vector<paper::Group>& groups = document_.paper.groups;
    const auto [known, is_new] = document_.groups.try_emplace(fmt::format("{} {}", group(), name), groups.size());
    if (is_new) groups.push_back({name, group(), true, is_hidden});
    if (groups.size() > paper::kMostLabels) refuse(fmt::format("it has more than {} layers", paper::kMostLabels));
    return known->second;
  }

  void add_picture() {
    page_.picture_area += paper::area_of(paper::common(placed({{}, {1, 1}, false}, state_.place), state_.clip));
  }

  void draw_object(const Object& object, const Object& resources, int depth) {
    const std::string kind = name_in(entry(object, "/Subtype"));
    if (kind == "/Image") add_picture();
    if (kind != "/Form") return;
    spend(10 * kLookUp);
    const State outer = state_;
    const std::size_t layers = layers_.size();
    std::vector<State> saved = std::exchange(saved_, {});
    layers_.push_back(layer_of(entry(object, "/OC")));
    state_.place = state_.place * matrix_of(numbers_in(entry(object, "/Matrix")));
    if (const Box box = box_in(entry(object, "/BBox"), state_.place); !box.empty)
      state_.clip = paper::common(state_.clip, box);
    numbers_.clear();
    others_.clear();
    Object own = entry(object, "/Resources");
    if (!state_.clip.empty) run(object, own.isNull() ? resources : own, depth + 1);
    state_ = outer;
    saved_ = std::move(saved);
    layers_.resize(lesser(layers, layers_.size()));
  }

  void sets_text(int code, const Object& resources) {
    const auto move = [&](Vec2d step) { text_ = line_ = line_ * Affine::shifting(step); };
    switch (code) {
      case op("BT"):
        text_ = line_ = {};
        break;
      case op("Tm"):
        text_ = line_ = matrix_of(numbers_);
        break;
      case op("TD"):
        state_.leading = -number(1);
        [[fallthrough]];
      case op("Td"):
        move({number(0), number(1)});
        break;
      case op("T*"):
        move({0, -state_.leading});
        break;
      case op("TL"):
        state_.leading = number(0);
        break;
      case op("Tc"):
        state_.letter_space = number(0);
        break;
      case op("Tw"):
        state_.word_space = number(0);
        break;
      case op("Tz"):
        state_.stretch = number(0) / 100;
        break;
      case op("Tf"):
        set_font(resource(resources, "/Font"));
        break;
      case op("\""):
      case op("'"):
        numbers_.clear();
        move({0, -state_.leading});
        [[fallthrough]];
      case op("Tj"):
      case op("TJ"):
        show_text();
        break;
      default:
        break;
    }
  }

  void set_font(Object font) {
    state_.font_size = number(0);
    // A font that is written out in place has no number to be known by.
    const std::string key = font.unparse();
    spend(4 * key.size());
    const auto [known, is_new] = document_.fonts.try_emplace(key, font, document_.streams, place_);
    if (is_new) spend(2 * kLookUp * known->second.size());
    state_.font = &known->second;
  }

  void show_text() {
    std::size_t shifted = 0;
    for (const auto& [bytes, numbers_before] : others_) {
      for (; shifted < lesser(numbers_before, numbers_.size()); ++shifted)
        advance(-numbers_[shifted] / 1000 * state_.font_size);
      if (state_.font == nullptr) return;
      spend(16 * bytes.size());
      for (Font::Glyph& glyph : state_.font->glyphs_of(bytes.substr(0, kMostOperands))) {
        const Affine place = state_.place * text_;
        advance(glyph.width * state_.font_size + state_.letter_space + (glyph.is_space ? state_.word_space : 0));
        const Vec2d end = state_.place(text_.origin);
        const double height = norm(place.y) * std::abs(state_.font_size);
        if (group() == kUnseen || !(height > 0 && height < 1e9 && norm(end) + norm(place.origin) < 1e9)) continue;
        paper::add_glyphs(words_, {std::move(glyph.text), place.origin, end, height, group(), state_.fill.colour});
        if (words_.size() > 1) finish_label();
        shows_words_ = shows_words_ || (!words_.empty() && paper::holds(state_.clip, mix(place.origin, end, 0.5)));
      }
    }
  }

  void advance(double distance) { text_ = text_ * Affine::shifting({distance * state_.stretch, 0}); }

  Document& document_;
  paper::Page& page_;
  std::string place_;
  State state_;
  std::vector<State> saved_;
  std::vector<int> layers_;
  std::vector<double> numbers_;
  std::vector<std::pair<std::string, std::size_t>> others_;  ///< names and strings, each with the numbers before it
  std::vector<Knot> path_;
  Vec2d start_;
  bool clips_ = false;
  Affine text_, line_;
  std::vector<paper::Label> words_;  ///< the label that is being written
  bool shows_words_ = false;
};

}  // namespace

paper::Page read_page(const PageObject& page, int number, Document& document) {
  Box box = box_in(page.media_box);
  if (box.empty) box = {{}, {612, 792}, false};
  if (const Box crop = paper::common(box, box_in(page.crop_box)); !crop.empty) box = crop;
  const double unit = clamped(number_in(page.user_unit, 1), 1e-3, 1e5);
  Affine upright = Affine::scaling({unit, unit});
  for (long turn = 0; turn < (std::lround(number_in(page.rotation) / 90) & 3); ++turn)
    upright = Affine{{0, -1}, {1, 0}, {}} * upright;
  const Box turned = placed(box, upright);

  paper::Page result;
  result.number = number;
  result.box = {{}, turned.size(), false};
  Interpreter interpreter(document, result, Affine::shifting(-turned.low) * upright);
  for (const Object& stream : items_of(page.contents)) interpreter.run(stream, page.resources, 0);
  interpreter.finish_label();
  return result;
}

}  // namespace toile::pdf
