#include <fmt/core.h>

#include "core/io/files.hpp"
#include "core/io/obj.hpp"
#include "core/io/text.hpp"
#include "dressing/body/measurement_sheet.hpp"
#include "dressing/body/motion/motion.hpp"
#include "stages/dress/body_settings.hpp"
#include "stages/work/command_line.hpp"

using namespace toile;

namespace {

struct Options {
  std::string file, out;
  std::vector<std::string> overrides;
  bool json = false;
  double seconds = -1;
};

/// Reads FILE as a job's [body] table would.
std::pair<BodySource, MotionSource> read_sources(const Options& options) {
  const bool is_job = extension_of(options.file) == ".toml";
  std::vector<std::string> overrides;
  for (const std::string& entry : options.overrides)
    overrides.push_back(entry.starts_with("body.") ? entry : "body." + entry);
  const Table job = Table::load(is_job ? options.file : "", overrides);
  const bool is_sheet = has_measurements_extension(options.file);
  BodySource source = read_body_source(job, is_job || is_sheet ? "" : options.file);
  if (is_sheet) source.measurements = options.file;
  const MotionSource motion = read_motion_source(job);
  // A job's other tables are not this command's to judge.
  if (!is_job) job.reject_unknown_keys();
  return {source, motion};
}

void print_measurements(const Body& body, bool json) {
  const Measurements found = measure_body(body);
  std::vector<std::string> lines;
  for (const MeasureFacts& facts : kMeasures) {
    const double centimetres = 100 * found[facts.measure];
    lines.push_back(json ? fmt::format("  \"{}\": {:.1f}", facts.key, centimetres)
                         : fmt::format("{}: {:.1f}", facts.key, centimetres));
  }
  fmt::print("{}{}{}\n", json ? "{\n" : "", joined(lines, json ? ",\n" : "\n"), json ? "\n}" : "");
}

void build(const Options& options) {
  if (extension_of(options.out) != ".obj")
    throw InputError(options.out, "", "the body is written as OBJ", "end the name in .obj");
  const auto [source, motion] = read_sources(options);
  const Body body = make_body(source);
  const BodyMotion moving = make_motion(body, source, motion);
  write_obj(options.out,
            {moving.points_at(options.seconds < 0 ? moving.lead_in_seconds : options.seconds), body.mesh.faces});
  print_measurements(body, options.json);
}

}  // namespace

int main(int argc, char** argv) {
  Options options;
  CommandLine command("toile body", "Measure a body, or build a mannequin.");
  CommandLine measure = command.subcommand("measure", "Print a body's tape measurements, as a measurements file", [&] {
    print_measurements(make_body(read_sources(options).first), options.json);
  });
  CommandLine make = command.subcommand("build", "Write the body that a job would dress, and print its measurements",
                                        [&] { build(options); });
  measure.required("file", options.file, "A mesh, a measurements file or a job");
  make.option("file", options.file, "A measurements file, a mesh or a job; none for the standard mannequin");
  make.required("-o,--out", options.out, "The OBJ file to write");
  make.option("--at", options.seconds, "The time in the motion, in seconds; by default the end of the lead-in", 0.0,
              1e6);
  for (CommandLine* each : {&measure, &make}) {
    each->repeated("--set", options.overrides, "A key of [body], as KEY=VALUE");
    each->flag("--json", options.json, "Print JSON, not YAML");
  }
  return command.run(argc, argv);
}
