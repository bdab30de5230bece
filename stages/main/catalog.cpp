#include "stages/catalog/command.hpp"
#include "stages/work/command_line.hpp"

using namespace toile;

int main(int argc, char** argv) {
  catalog::CatalogOptions options;
  CommandLine command("toile catalog",
                      "Renders every item of a catalog. The same command carries on where it stopped.");
  command.required("catalog", options.file, "The catalog file (TOML)")
      .required("-o,--output", options.folder, "The folder for the pictures, the manifest and the work")
      .repeated("--set", options.overrides, "KEY=VALUE for every item's job; may be repeated")
      .option("--device", options.device, "Where the solver runs", {"auto", "cpu", "cuda"})
      .option("--threads", options.threads, "How many threads in all; all cores by default", 1, 4096)
      .option("--jobs", options.jobs, "How many tasks at once; one for each thread by default, up to 8", 1, 4096)
      .flag("--dry-run", options.dry_run, "List the pictures and the work to be done, and write nothing")
      .flag("--status", options.status, "Say what is done, what failed and what is in Slurm's queue")
      .flag("--prune", options.prune, "First remove the stored work that this catalog no longer needs")
      .flag("--slurm", options.slurm, "Submit the work to Slurm, and wait for it")
      .flag("--detach", options.detach, "With --slurm: do not wait")
      .flag("--cancel", options.cancel, "Cancel this folder's Slurm jobs")
      .option("--tasks", options.tasks, "")
      .flag("--gather", options.gather, "");
  return command.run(argc, argv, [&] { throw ExitStatus{catalog::run_catalog(options)}; });
}
