#include "core/io/text.hpp"
#include "dressing/pattern/infer/propose.hpp"
#include "dressing/pattern/read/clo.hpp"
#include "dressing/pattern/read/garmentcode.hpp"
#include "dressing/pattern/read/tracing.hpp"
#include "tests/fuzz/entry.hpp"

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

}  // namespace

fuzzing::Parsers fuzzing::parsers() {
  return {{"json", [](std::string_view bytes) { parse_garmentcode(decode_text(bytes, "fuzz"), "fuzz"); }},
          {"clo", [](std::string_view bytes) { sew(parse_clo(decode_text(bytes, "fuzz"), "fuzz", {}), ""); }},
          {"dxf", [](std::string_view bytes) { propose_and_sew(trace_dxf(bytes, "fuzz")); }},
          {"svg", [](std::string_view bytes) { propose_and_sew(trace_svg(decode_text(bytes, "fuzz"), "fuzz")); }},
          {"drawing", [](std::string_view bytes) { design_from(trace_svg(bytes, "fuzz"), "fuzz", {}); }},
          {"pdf", [](std::string_view bytes) { design_from(trace_pdf(bytes, "fuzz"), "fuzz", {}); }},
          {"hpgl", [](std::string_view bytes) { design_from(trace_hpgl(bytes, "fuzz"), "fuzz", {}); }},
          {"rul",
           [](std::string_view bytes) {
             design_from(trace_dxf(kSquareDxf, "fuzz", decode_text(bytes, "fuzz")), "fuzz", {.size = "L"});
           }},
          {"seams", [](std::string_view bytes) {
             static const Design square = design_from(trace_dxf(kSquareDxf, "fuzz"), "fuzz", {});
             sew(square, decode_text(bytes, "fuzz"));
           }}};
}
