#include "stages/shoot/shoot.hpp"

using namespace toile;

namespace {

void check(const Table& job) { check_tonemap_inputs(read_tonemap_settings(job)); }

void run(const StageContext& stage) {
  print_frames(read_tonemap_settings(stage.job.table()), stage.work.results(Stage::render), stage.out);
}

}  // namespace

int main(int argc, char** argv) { return stage_main(Stage::tonemap, argc, argv, check, run); }
