#include "tests/fuzz/entry.hpp"

#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "core/error.hpp"

namespace {

void (*chosen_parser)(std::string_view) = nullptr;

}  // namespace

extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  std::string choices;
  for (const auto& [name, parser] : toile::fuzzing::parsers()) {
    choices += " --parser=" + name;
    for (int i = 1; i < *argc; ++i) {
      if ((*argv)[i] == "--parser=" + name) chosen_parser = parser;
    }
  }
  if (chosen_parser != nullptr) return 0;
  std::fprintf(stderr, "give one of%s\n", choices.c_str());
  std::exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    chosen_parser({reinterpret_cast<const char*>(data), size});
  } catch (const toile::InputError&) {
    return 0;
  }
  return 0;
}
