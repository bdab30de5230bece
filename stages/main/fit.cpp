#include "stages/fitting/commands.hpp"

using namespace toile;

int main(int argc, char** argv) {
  fitting::SizeOptions options;
  CommandLine command("toile fit", "Chooses the size of each of the job's patterns that suits its body best.");
  options.run.add_to(command);
  command
      .option("--clients", options.clients,
              "A CSV file with a row of measurements for each, in place of the job's body")
      .flag("--no-drape", options.no_drape, "Go by the measurements alone, and write no review");
  return command.run(argc, argv, [&] { fitting::run_fit(options); });
}
