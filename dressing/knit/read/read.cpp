#include "dressing/knit/read/read.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <array>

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
  std::string text = decode_text(bytes.starts_with("\x1f\x8b") ? gunzipped(bytes, file) : std::string(bytes), file);
  // Patterns are pasted from web pages, with their no-break spaces.
  for (std::size_t at = 0; (at = text.find("\u00a0", at)) != std::string::npos;) text.replace(at, 2, "  ");
  const std::string_view start = trimmed(text);
  if (start.starts_with(';')) return parse_knitout(text, file);
  if (start.starts_with('{') || start.starts_with("//")) return parse_knitscape(text, file);
  for (const std::string_view line : split(text, '\n')) {
    const std::string word = lower_case(trimmed(line).substr(0, 3));
    if (word == "row" || word == "rou" || word == "rnd") return parse_knitspeak(text, file);
  }
  return parse_chart(text, file);
}

}  // namespace toile::knit
