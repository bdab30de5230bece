// Written from the documented layout and tried only on files made from it: no published .btf was at hand.
#pragma once

#include "texturing/btf/source.hpp"

namespace toile {

/// Bonn's UBO2014 format, in its DFMF and FMF forms.
std::unique_ptr<BtfSource> open_bonn_file(const Path& file, const SourceOptions& options);

}  // namespace toile
