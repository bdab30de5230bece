#include "dressing/knit/read/read.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <charconv>

#include "core/colour.hpp"
#include "core/io/files.hpp"
#include "core/io/text.hpp"

namespace toile::knit {
namespace {

std::string gunzipped(std::string_view bytes, const Path& file) {
  z_stream stream{.next_in = reinterpret_cast<const Bytef*>(bytes.data()), .avail_in = static_cast<uInt>(bytes.size())};
  if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  std::string text;
  std::array<char, 1 << 16> part{};
  int status = Z_OK;
  while (status == Z_OK && text.size() <= kLargestKnitFile) {
    stream.next_out = reinterpret_cast<Bytef*>(part.data());
    stream.avail_out = part.size();
    status = inflate(&stream, Z_NO_FLUSH);
    text.append(part.data(), part.size() - stream.avail_out);
  }
  inflateEnd(&stream);
  if (status == Z_OK) throw InputError(file, "", "it unpacks to over 64 MB", "give a swatch, not a whole garment");
  if (status != Z_STREAM_END) throw InputError(file, "", "its gzip packing is damaged or cut off", "copy it again");
  return text;
}

}  // namespace

Knitting read_knitting(const Path& file) { return parse_knitting(read_bytes(file, kLargestKnitFile), file); }

Knitting parse_knitting(std::string_view bytes, const Path& file) {
  const std::string text = decode_text(bytes.starts_with("\x1f\x8b") ? gunzipped(bytes, file) : std::string(bytes), file);
  const std::string_view start = trimmed(text);
  if (start.starts_with(';')) return parse_knitout(text, file);
  if (start.starts_with('{')) return parse_knitscape(text, file);
  for (const std::string_view line : split(text, '\n')) {
    const std::string word = lower_case(trimmed(line).substr(0, 3));
    if (word == "row" || word == "rou" || word == "rnd") return parse_knitspeak(text, file);
  }
  return parse_chart(text, file);
}

std::optional<Vec3f> parse_web_colour(std::string_view text) {
  Vec3f colour;
  if (text.size() == 7 && text[0] == '#') {
    unsigned code = 0;
    if (std::from_chars(text.data() + 1, text.data() + 7, code, 16).ptr != text.data() + 7) return {};
    colour = {1.0F * (code >> 16), 1.0F * (code >> 8 & 255), 1.0F * (code & 255)};
  } else {
    const std::size_t open = text.find('(');
    if (!text.starts_with("rgb") || open == std::string_view::npos || !text.ends_with(')')) return {};
    const std::vector<std::string_view> parts = split(text.substr(open + 1, text.size() - open - 2), ',');
    for (int c = 0; c < 3; ++c) {
      const std::optional<double> value = parts.size() >= 3 ? parse_number(trimmed(parts[c])) : std::nullopt;
      if (!value || *value < 0 || *value > 255) return {};
      colour[c] = static_cast<float>(*value);
    }
  }
  return srgb_to_linear(colour / 255);
}

}  // namespace toile::knit
