// What the renderer needs to lay yarn on a job's garments, and the files that hold it.
#pragma once

#include "core/error.hpp"
#include "core/yarn/knit_cell.hpp"
#include "core/yarn/yarn.hpp"

namespace toile {

struct KnitFace {
  KnitCell cell;
  YarnLook look;
  std::vector<Vec3f> colours;  ///< for each of the cell's yarns
};

struct KnitFaces {
  std::vector<KnitFace> faces;
  std::vector<std::vector<int>> of_panel;  ///< by garment and panel; -1 where there is no yarn to lay
};

void write_knit_cell(const Path& file, const KnitCell& cell);
KnitCell read_knit_cell(const Path& file);

void write_knit_faces(const Path& file, const KnitFaces& knits);
/// None if there is no such file.
KnitFaces read_knit_faces(const Path& file);

}  // namespace toile
