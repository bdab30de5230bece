// A knit's cell as a BTF, for where its stitches are too small to be worth tracing.
#pragma once

#include "texturing/btf/source.hpp"
#include "texturing/knit/knit_faces.hpp"

namespace toile {

std::unique_ptr<BtfSource> photograph(const KnitFace& knit, bool back);

}  // namespace toile
