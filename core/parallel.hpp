// oneTBB behind one function, so that its headers stay out of most of the build.
#pragma once

#include <functional>

namespace toile {

/// Calls `run(chunk)` for each chunk in [0, chunks), on any thread, in any order.
void parallel_chunks(int chunks, const std::function<void(int)>& run);

/// Calls `body(i)` for each i in [0, count), `grain` of them to a task.
template <class Body>
void parallel_for(int count, int grain, const Body& body) {
  parallel_chunks((count + grain - 1) / grain, [&](int chunk) {
    const int end = count - chunk * grain < grain ? count : (chunk + 1) * grain;
    for (int i = chunk * grain; i < end; ++i) body(i);
  });
}

/// For the rest of the process; 0 means all cores.
void set_thread_count(int threads);
int thread_count();

}  // namespace toile
