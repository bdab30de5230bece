// Cem Yuksel's binary curve collection: Catmull-Rom curves with no radius and no unit.
#pragma once

#include "core/error.hpp"
#include "core/yarn/yarnwork.hpp"

namespace toile {

inline constexpr std::size_t kMostBccPoints = 30'000'000;

struct BccCurves {
  Yarnwork work;   ///< turned so that Y is up
  bool in_metres;  ///< known only of toile's own files
};

BccCurves parse_bcc(std::string_view bytes, const Path& file);
BccCurves read_bcc(const Path& file);
void write_bcc(const Path& file, const Yarnwork& work);

}  // namespace toile
