#include "stages/fitting/commands.hpp"

using namespace toile;

int main(int argc, char** argv) {
  fitting::AlterOptions options;
  CommandLine command("toile alter",
                      "Changes the job's patterns until they hang on its body as they were drafted to.\n"
                      "Example: toile alter job.toml -o out --set garment.0.alter.hem_cm=-3 --paper a4");
  options.run.add_to(command);
  options.cutting.add_to(command);
  command.option("--fittings", options.fittings, "The most drapes on the client; 8 by default, and 0 for none", 0, 20)
      .flag("--no-review", options.no_review, "Leave out the page that shows it before and after");
  return command.run(argc, argv, [&] { fitting::run_alter(options); });
}
