// libFuzzer's entry for the pattern parsers; --parser=NAME chooses one. Any outcome but an InputError is a fault.
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <map>

#include "core/text.hpp"
#include "dressing/pattern/cad/tracing.hpp"
#include "dressing/pattern/garmentcode.hpp"
#include "dressing/pattern/seams/propose.hpp"

using namespace toile;

namespace {

void sew(const Design& design, std::string_view seam_file) {
  std::vector<std::string> warnings;
  assemble(design, parse_seam_file(seam_file, "fuzz.toml", design), warnings);
}

void propose_and_sew(const Tracing& tracing) {
  const Design design = design_from(tracing, "fuzz", {.allowance = 0.005});
  sew(design, propose_seams(design).text);
}

constexpr std::string_view kSquareDxf =
    "0\nBLOCK\n2\na\n0\nLWPOLYLINE\n8\n1\n70\n1\n10\n0\n20\n0\n10\n300\n20\n0\n10\n300\n20\n300\n10\n0\n20\n300\n"
    "0\nPOINT\n8\n4\n10\n100\n20\n0\n0\nTEXT\n8\n2\n10\n0\n20\n0\n1\n# 1\n0\nENDBLK\n0\nEOF\n";

const std::map<std::string, void (*)(std::string_view)> kParsers{
    {"--parser=json", [](std::string_view bytes) { parse_garmentcode(decode_text(bytes, "fuzz"), "fuzz"); }},
    {"--parser=dxf", [](std::string_view bytes) { propose_and_sew(trace_dxf(bytes, "fuzz")); }},
    {"--parser=svg", [](std::string_view bytes) { propose_and_sew(trace_svg(decode_text(bytes, "fuzz"), "fuzz")); }},
    {"--parser=rul",
     [](std::string_view bytes) {
       design_from(trace_dxf(kSquareDxf, "fuzz", decode_text(bytes, "fuzz")), "fuzz", {.size = "L"});
     }},
    {"--parser=seams", [](std::string_view bytes) {
       static const Design square = design_from(trace_dxf(kSquareDxf, "fuzz"), "fuzz", {});
       sew(square, decode_text(bytes, "fuzz"));
     }}};

void (*chosen_parser)(std::string_view) = nullptr;

}  // namespace

extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  for (int i = 1; i < *argc; ++i) {
    if (kParsers.contains((*argv)[i])) chosen_parser = kParsers.at((*argv)[i]);
  }
  if (chosen_parser != nullptr) return 0;
  std::fputs("give --parser=json, dxf, svg, rul or seams\n", stderr);
  std::exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    chosen_parser({reinterpret_cast<const char*>(data), size});
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
