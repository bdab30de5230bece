#include "stages/review/embed.hpp"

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
