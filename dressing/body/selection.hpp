// Which of a mesh's connected pieces are the body. Shape decides, and names only break ties or rule a piece out, so
// hair that is one surface with the head stays.
#pragma once

#include "dressing/body/source.hpp"

namespace toile {

/// What a file calls its parts, and the user's own choice among them.
struct PieceNames {
  std::vector<std::string> names;
  std::vector<int> name_of_vertex;  ///< empty if there are no names
  std::vector<std::string> keep;
};

struct BodySelection {
  std::vector<std::string> set_aside;
  std::vector<std::string> joined;   ///< to the main piece
  std::vector<std::string> clothes;  ///< kept, because there is no skin under them
};

/// Removes the faces of all else. The mesh is welded, and may be in any unit and stand along any axis.
BodySelection select_body(Mesh& mesh, const PieceNames& names);

/// Whether any of `words` occurs in the name, in any letter case.
bool is_named_by(const std::string& name, const std::vector<std::string>& words);

}  // namespace toile
