// The words of a content stream or a character map. qpdf's own tokenizer allocates for each one, which is too slow for
// tiles that each repeat the whole drawing.
#pragma once

#include <string>
#include <string_view>

namespace toile::pdf {

struct Token {
  enum class Kind { end, number, name, string, word, open, close } kind = Kind::end;
  double number = 0;
  std::string_view text;  ///< a name has its slash, and a string its opening bracket
};

class Tokens {
 public:
  explicit Tokens(std::string_view bytes) : rest_(bytes) {}

  Token next();
  /// Passes the data that follows the word ID.
  void skip_inline_image();

  /// Passes so many bytes, and gives them.
  std::string_view take(std::size_t count);
  std::size_t bytes_left() const { return rest_.size(); }

 private:
  std::string_view rest_;
};

/// What a name or a string stands for, with its escapes undone.
std::string bytes_of(const Token& token);

}  // namespace toile::pdf
