#include "core/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>

#include <memory>

namespace toile {

void parallel_chunks(int chunks, const std::function<void(int)>& run) {
  if (chunks == 1) {
    run(0);
  } else {
    tbb::parallel_for(0, chunks, run);
  }
}

void set_thread_count(int threads) {
  static std::unique_ptr<tbb::global_control> limit;
  limit.reset();
  if (threads > 0) limit = std::make_unique<tbb::global_control>(tbb::global_control::max_allowed_parallelism, threads);
}

int thread_count() {
  return static_cast<int>(tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
}

}  // namespace toile
