#include "stages/review/embed.hpp"

#include <zlib.h>

#include "stages/export/bake.hpp"

namespace toile::review {

std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t start = 0; start < bytes.size(); start += 3) {
    const std::string_view three = bytes.substr(start, 3);
    unsigned bits = 0;
    for (std::size_t i = 0; i < three.size(); ++i) bits |= static_cast<unsigned char>(three[i]) << (16 - 8 * i);
    for (std::size_t i = 0; i < 4; ++i) text += i <= three.size() ? kDigits[bits >> (18 - 6 * i) & 63] : '=';
  }
  return text;
}

std::string packed_numbers(const std::vector<int>& numbers) {
  std::vector<Bytef> bytes;
  for (const int number : numbers) {
    unsigned rest = number < 0 ? 2 * static_cast<unsigned>(-number) - 1 : 2 * static_cast<unsigned>(number);
    for (; rest >= 128; rest >>= 7) bytes.push_back(static_cast<Bytef>(rest | 128));
    bytes.push_back(static_cast<Bytef>(rest));
  }
  uLongf size = compressBound(bytes.size());
  std::string deflated(size, 0);
  if (compress2(reinterpret_cast<Bytef*>(deflated.data()), &size, bytes.data(), bytes.size(), 3) != Z_OK)
    throw std::bad_alloc();
  deflated.resize(size);
  return base64(deflated);
}

std::string packed_rows(const std::vector<int>& numbers, int columns) {
  std::vector<int> steps;
  for (int column = 0; column < columns; ++column) {
    for (int i = column; i < std::ssize(numbers); i += columns)
      steps.push_back(numbers[i] - (i < columns ? 0 : numbers[i - columns]));
  }
  return packed_numbers(steps);
}

std::string data_url(const Image& picture, int quality) {
  // JPEG is quick to write, but has no alpha.
  const bool clear = picture.channels == 4;
  return (clear ? "data:image/webp;base64," : "data:image/jpeg;base64,") +
         base64(encoded_picture(picture, clear ? ".webp" : ".jpg", quality));
}

std::string page_with(std::string_view page, const nlohmann::json& data) {
  std::string text;
  for (const char letter : json_text(data)) {
    if (letter == '<') {
      text += "\\u003c";
    } else {
      text += letter;
    }
  }
  constexpr std::string_view kPlace = "@DATA@";
  return std::string(page).replace(page.find(kPlace), kPlace.size(), text);
}

}  // namespace toile::review
