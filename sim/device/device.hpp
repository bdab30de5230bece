// What the solver is written on. Each back end gives:
//   Buffer<T>                         device memory; only a kernel may use its data()
//   for_each(n, f)                    f(i) for each i, in any order
//   reduce(n, identity, join, f)      the join of all f(i); on the CPU, in an order that does not depend on the threads
//   reduce_then(n, identity, join, f, finish)   the same in one launch with no wait: finish(result) runs on the device
//   expand(n, out, f)                 f(i, emit) emits any number of items, which land in `out` in the order of i
//   group_by(keys, count, groups)     a stable sort of the indices by key; negative keys are left out
// A kernel writes only what belongs to its own i, so there are no atomics and the results repeat exactly.
#pragma once

#include "sim/device/backend.hpp"

#if defined(__CUDACC__)
#include "sim/device/cuda.hpp"
#elif defined(TOILE_CHECKED)
#include "sim/device/checked.hpp"
#else
#include "sim/device/cpu.hpp"
#endif
