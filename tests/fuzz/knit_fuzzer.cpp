// What is read is also threaded, since a bad index shows only then.
#include "core/io/bcc.hpp"
#include "dressing/knit/read/read.hpp"
#include "dressing/knit/threading.hpp"
#include "tests/fuzz/entry.hpp"

using namespace toile;

namespace {

void thread_knitting(const knit::Knitting& knitting) {
  if (knitting.width * knitting.courses.size() > 2000) return;
  const auto use = [](const Yarnwork& work) {
    for (const Yarnwork::Clasp& clasp : work.clasps) {
      if (!is_finite(work.points[clasp.leg] - work.points[clasp.head])) std::abort();
    }
    for (const Yarnwork::Loop& loop : work.loops) {
      if (!(work.lengths[loop.head] >= 0)) std::abort();
    }
  };
  use(knit::threaded(knit::piece_of(knitting, {9, 8}), {.in_rings = knitting.repeats}, "fuzz"));
  if (const auto repeat = knit::repeat_of(knitting)) use(knit::threaded(*repeat, {}, "fuzz"));
}

}  // namespace

fuzzing::Parsers fuzzing::parsers() {
  return {{"chart", [](std::string_view bytes) { thread_knitting(knit::parse_knitting(bytes, "fuzz")); }},
          {"knitscape", [](std::string_view bytes) { thread_knitting(knit::parse_knitscape(bytes, "fuzz")); }},
          {"knitspeak", [](std::string_view bytes) { thread_knitting(knit::parse_knitspeak(bytes, "fuzz")); }},
          {"knitout", [](std::string_view bytes) { thread_knitting(knit::parse_knitout(bytes, "fuzz")); }},
          {"bcc", [](std::string_view bytes) { curves_of(parse_bcc(bytes, "fuzz").work); }}};
}
