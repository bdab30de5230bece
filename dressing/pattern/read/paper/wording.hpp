// What the words on a pattern say, in the languages that patterns are commonly sold in.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace toile::paper {

/// "M" for "Size M", "Größe_M" or "M", and "38" for "38".
std::optional<std::string> size_in(const std::string& text);
bool has_size_word(const std::string& text);

/// In metres: two for "10 x 10 cm", and one for "2 in".
std::vector<double> lengths_in(const std::string& text);
/// Such as "test" or "scale".
bool has_scale_word(const std::string& text);
/// Nothing but lengths, or lengths and such a word.
bool states_scale(const std::string& text);

/// It has a word for a part of a garment.
bool names_part(const std::string& text);
bool says_fold(const std::string& text);
/// "On the fold", and not just a line to fold along.
bool says_on_fold(const std::string& text);
bool says_grain(const std::string& text);
/// The 2 of "Front, cut 2", and where those words start.
std::optional<std::pair<int, std::size_t>> count_in(const std::string& text);
/// "Front" for "Front - cut 2".
std::string before_count(const std::string& text);

/// It could be a piece's name: it is no number, address, sentence or marking.
bool could_name(const std::string& text);
/// "g12", "Layer_1" and the like, which drawing programs make up.
bool is_made_up(const std::string& id);

}  // namespace toile::paper
