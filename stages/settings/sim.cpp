#include "stages/settings/sim.hpp"

namespace toile {

SimSettings read_sim_settings(const Table& /*job*/) { return {}; }

}  // namespace toile
