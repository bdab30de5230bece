// Every text input passes through read_text, so encodings and line ends are handled in this one place.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"

namespace toile {

/// UTF-8 with \n line ends, from UTF-8, UTF-16 or UTF-32 with or without a byte-order mark.
/// Bytes that are not valid UTF-8 are read in the iconv code page `legacy`.
std::string decode_text(std::string_view bytes, const Path& file, const std::string& legacy = "CP1252");

/// As UTF-8, from the iconv encoding of that name; nothing if there is none, or if the bytes are not text in it.
std::optional<std::string> converted_from(const std::string& encoding, std::string_view bytes);

std::string read_text(const Path& file);

/// The whole word as a finite number, whatever the locale.
std::optional<double> parse_number(std::string_view word);

std::string_view trimmed(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::vector<std::string_view> split_words(std::string_view line);
std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");

/// ASCII letters only.
std::string lower_case(std::string_view text);

/// The choice with the least edit distance to `word`, for "did you mean"; empty if there are none.
std::string nearest_word(std::string_view word, const std::vector<std::string>& choices);

/// A user's name as one harmless path component: no separators, control characters or leading dot or dash.
std::string safe_file_name(std::string_view name);

}  // namespace toile
