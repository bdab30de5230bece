#include <fmt/core.h>

#include "core/io/bcc.hpp"
#include "stages/export/formats.hpp"

namespace toile::exports {

std::vector<Path> write_yarn_bcc(const ExportModel& model, const Path& folder) {
  std::vector<Path> files;
  for (const YarnObject& object : model.yarns)
    write_bcc(files.emplace_back(folder / fmt::format("{}.{}.bcc", model.id, object.id)), object.yarn.work);
  return files;
}

}  // namespace toile::exports
