#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <numeric>

#include "core/io/csv.hpp"
#include "core/io/files.hpp"
#include "core/io/json.hpp"
#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "dressing/pattern/alter/relief.hpp"
#include "dressing/pattern/write/formats.hpp"
#include "stages/fitting/commands.hpp"
#include "stages/fitting/cutter.hpp"
#include "stages/fitting/overlay.hpp"

namespace toile::fitting {
namespace {

constexpr double kAimedAt = 0.012, kAccepted = 0.015;
constexpr int kMostRefusals = 3, kPatientRounds = 3;
/// Cloth drags at this share of its strain limit; a little always does, at darts and corners.
constexpr double kDragging = 0.8, kAimedDrag = 0.006, kAcceptedDrag = 0.01;

/// The patterns as they were cut once, and how they hung.
struct Toile {
  std::vector<alter::Redrawn> patterns;
  std::vector<std::vector<Alteration>> alterations;
  std::vector<std::vector<double>> misses;
  std::vector<double> drags;  ///< shares of the area
  std::optional<Fitting> fitting;
  bool is_good = true;
  double badness = 0;
};

class Workroom {
 public:
  explicit Workroom(const AlterOptions& options)
      : options_(options),
        job_(options.run.job, options.run.overrides),
        copy_(options.run),
        styles_(read_styles(job_)),
        room_(options.run, Path(options.run.folder) / "fittings"),
        folder_(Path(options.run.folder) / "alter") {
    refuse_to_overwrite();
    const Body client = make_body(read_dress_settings(job_.table()).body.value_or(BodySource{}));
    for (const Style& style : styles_) fix_seams(copy_, style, room_.folder());
    intents_ = find_intents(copy_, styles_, room_);
    for (std::size_t i = 0; i < styles_.size(); ++i) cutters_.emplace_back(styles_[i], intents_[i], client);
    everything_.resize(job_.table().tables("garment").size());
    std::iota(everything_.begin(), everything_.end(), 0);
  }

  Toile best_toile() {
    if (options_.fittings == 0) {
      Toile toile = cut();
      std::vector<std::string> warnings;
      // A drape would have found an outline that crosses itself, or a button off its piece.
      for (const alter::Redrawn& pattern : toile.patterns)
        assemble(pattern.design, parse_seam_file(pattern.seams, "the altered seams", pattern.design), warnings);
      return toile;
    }
    std::optional<Toile> best;
    std::string refusal;
    int refusals = 0;
    for (int round = 1; round <= options_.fittings && (!best || !best->is_good); ++round) {
      Toile toile = cut();
      const std::string name = fmt::format("altered-{}", round);
      const Fitting fitting = room_.try_on(write_patterns(toile, room_.folder() / name).for_fitting(everything_), name);
      if (!fitting.refusal.empty()) {
        refusal = fitting.refusal;
        for (Cutter& cutter : cutters_) cutter.try_again(refusal);
        if (++refusals > kMostRefusals) break;
        continue;
      }
      judge_and_correct(toile, fitting, round < kPatientRounds ? kAimedAt : kAccepted);
      if (!best || toile.badness < best->badness) best = std::move(toile);
    }
    if (!best)
      throw InputError(options_.run.job, "", "the altered pattern still cannot be worn: " + refusal,
                       "look at the drapes in " + room_.folder().string() + ", and ask for a change under `alter`");
    return *best;
  }

  void hand_back(const Toile& toile) const {
    const JobCopy job = write_patterns(toile, folder_);
    nlohmann::json report{{"version", 1}};
    std::string table = csv_line({"garment", "piece", "measure", "before_cm", "after_cm", "change_cm"});
    std::vector<std::string> remarks;
    for (std::size_t i = 0; i < styles_.size(); ++i) {
      const std::string name = name_of(i);
      Design design = toile.patterns[i].design;
      draw_overlay(cutters_[i].given(), design).write(folder_ / (name + ".overlay.png"));
      complete_for_cutting(design, styles_[i].plan, intents_[i].panel_turns);
      const std::vector<std::string> heading = prepare_for_cutting(design, options_.cutting);
      write_for_cutting(folder_ / (name + ".pdf"), design, heading, options_.cutting);
      fmt::print("{}, as it hangs on {}\n", name, intents_[i].model);
      report["garments"].push_back(tabulate(toile, i, table));
      const std::string left = toile.fitting ? faults_of(toile, i, kAccepted, kAcceptedDrag) : "";
      const char* verdict = toile.fitting ? "hangs as intended" : "was not tried on";
      remarks.push_back(left.empty() ? fmt::format("{} {}.", name, verdict)
                                     : fmt::format("{}: what is left: {}.", name, left));
      report["garments"].back()["left"] = left;
      fmt::print("  {}\n", joined({heading.begin() + 1, heading.end()}, " "));
      left.empty() ? fmt::print("  {}\n", remarks.back()) : warn(remarks.back());
      if (!toile.patterns[i].unaltered.empty())
        warn(fmt::format("{}: not altered, since they are not worn: {}", name, joined(toile.patterns[i].unaltered)));
    }
    write_bytes(folder_ / "alterations.csv", table);
    write_bytes(folder_ / "alter.json", json_text(report, 1) + "\n");
    job.write(folder_ / "job.toml");
    if (toile.fitting && !options_.no_review) write_review(*toile.fitting, joined(remarks, " "));
    fmt::print("Wrote the patterns, alterations.csv and job.toml in {}\n", folder_.string());
  }

 private:
  void refuse_to_overwrite() const {
    std::vector<Path> inputs = job_.reads(Stage::dress).files;
    inputs.emplace_back(options_.run.job);
    for (const Path& input : inputs) {
      std::error_code error;
      if (std::filesystem::equivalent(std::filesystem::absolute(input).parent_path(), folder_, error))
        throw InputError(input, "", "it lies where the results go, and would be lost", "give -o another folder");
    }
  }

  std::string name_of(std::size_t index) const {
    const auto stem = [](const Style& style) { return safe_file_name(style.source.pattern.stem().string()); };
    const std::string name = stem(styles_[index]);
    return std::ranges::count(styles_, name, stem) > 1 ? fmt::format("{}-{}", name, index + 1) : name;
  }

  Toile cut() {
    Toile toile;
    for (Cutter& cutter : cutters_) {
      toile.patterns.push_back(cutter.cut());
      toile.alterations.push_back(cutter.alterations());
    }
    return toile;
  }

  void judge_and_correct(Toile& toile, const Fitting& fitting, double most_miss) {
    toile.fitting = fitting;
    const std::vector<Style> written = read_styles(Job(fitting.run.job, {}));
    for (std::size_t i = 0; i < styles_.size(); ++i) {
      review::GarmentFit fit = fitting.fit.garments[styles_[i].garment];
      const review::Wearer wearer(intents_[i].seated_alike(fitting.wearer->standing), fitting.fit.body.points);
      fit.ease = review::ease_rows(fit.garment.mesh, {}, wearer);
      const alter::Worn tried(written[i].sample, written[i].plan, fit.garment, fitting.panel_turns[styles_[i].garment],
                              fitting.wearer->standing, false);
      const double drag = toile.drags.emplace_back(strained_share(tried, kDragging * styles_[i].strain_limit));
      for (const double miss : toile.misses.emplace_back(cutters_[i].misses(fit)))
        toile.badness += square(miss / kAccepted) + (std::abs(miss) > kAccepted ? 5 : 0);
      // A garment that drags is worse than one that is a few centimetres loose.
      toile.badness += drag / kAcceptedDrag + 100 * greater(drag / kAcceptedDrag - 0.7, 0.0);
      const std::string faults = faults_of(toile, i, most_miss, kAimedDrag);
      if (!faults.empty()) note(fmt::format("  {}: {}", name_of(i), faults));
      toile.is_good = toile.is_good && faults.empty();
      cutters_[i].correct(fit);
      if (drag > kAimedDrag) cutters_[i].relieve(tried, written[i].sample);
    }
  }

  std::string faults_of(const Toile& toile, std::size_t index, double most_miss, double most_drag) const {
    std::string words = in_words(intents_[index].aims, toile.misses[index], most_miss);
    if (toile.drags[index] <= most_drag) return words;
    return fmt::format("{}{}{:.1f}% of the cloth drags", words, words.empty() ? "" : "; ", 100 * toile.drags[index]);
  }

  /// Gives the job that runs them.
  JobCopy write_patterns(const Toile& toile, const Path& folder) const {
    JobCopy job = copy_;
    std::filesystem::create_directories(folder);
    for (std::size_t i = 0; i < styles_.size(); ++i) {
      const alter::Redrawn& pattern = toile.patterns[i];
      const Path file = folder / (name_of(i) + (extension_of(pattern.design.file) == ".svg" ? ".svg" : ".dxf"));
      const Path seams = seam_file_beside(file);
      Design design = pattern.design;
      complete_for_cutting(design, styles_[i].plan, intents_[i].panel_turns);
      write_for_cutting(file, design, prepare_for_cutting(design, options_.cutting), options_.cutting);
      pattern.seams.empty() ? static_cast<void>(std::filesystem::remove(seams)) : write_bytes(seams, pattern.seams);
      job.set_pattern(styles_[i].garment, file, pattern.seams.empty() ? Path() : seams);
      if (!std::ranges::all_of(design.pieces, &Piece::has_sewing_line))
        job.garment(styles_[i].garment).insert("allowance_mm", 0);
    }
    return job;
  }

  /// Prints the garment's measures, adds them and its edges to the table, and gives its part of the report.
  nlohmann::json tabulate(const Toile& toile, std::size_t index, std::string& table) const {
    const auto add_row = [&](const std::string& piece, const std::string& measure, double before, double after) {
      // The numbers are the table's own, so a minus sign needs no guard.
      table += trimmed(csv_line({name_of(index), piece, measure}));
      table += fmt::format(",{:.1f},{:.1f},{:.1f}\r\n", 100 * before, 100 * after, 100 * (after - before));
    };
    nlohmann::json entry{
        {"name", name_of(index)}, {"drafted_for", intents_[index].model}, {"measures", nlohmann::json::array()}};
    for (std::size_t a = 0; a < intents_[index].aims.size(); ++a) {
      const Aim& aim = intents_[index].aims[a];
      const auto [before, after] = toile.alterations[index][a];
      const std::string measure = aim.name + (aim.is_hem ? " length" : " girth");
      fmt::print("  {:<20} {:6.1f} cm, now {:6.1f} ({:+.1f})\n", measure, 100 * before, 100 * after,
                 100 * (after - before));
      add_row("", measure, before, after);
      nlohmann::json& row =
          entry["measures"].emplace_back(nlohmann::json{{"name", measure}, {"before_m", before}, {"after_m", after}});
      if (toile.fitting) row["miss_m"] = toile.misses[index][a];
      if (!aim.is_hem) row["intended_ease_m"] = aim.ease;
    }
    const std::vector<Piece>&given = cutters_[index].given().pieces, &altered = toile.patterns[index].design.pieces;
    for (std::size_t p = 0; p < given.size(); ++p) {
      for (std::size_t e = 0; e < given[p].edges.size(); ++e) {
        const PieceEdge& edge = given[p].edges[e];
        add_row(given[p].name, std::string(trimmed(fmt::format("edge {} {}", edge.number, edge.label))),
                length_of(edge.points), length_of(altered[p].edges[e].points));
      }
    }
    return entry;
  }

  void write_review(const Fitting& after, const std::string& remark) const {
    const Fitting before = room_.try_on(copy_.for_fitting(everything_), "as-given");
    const review::Variant first =
        before.refusal.empty()
            ? before.variant("Before", "")
            : intents_[0].fitting.variant("Before, on the fit model", "The client cannot wear it: " + before.refusal);
    const Path folder = output_folder("", folder_ / "review");
    review::write_review({first, after.variant("After", remark)}, Path(options_.run.job).stem().string(), false,
                         folder);
    fmt::print("Open {}\n", (folder / "index.html").string());
  }

  const AlterOptions& options_;
  Job job_;
  JobCopy copy_;
  std::vector<Style> styles_;
  Room room_;
  Path folder_;
  std::vector<Intent> intents_;
  std::deque<Cutter> cutters_;
  std::vector<int> everything_;
};

}  // namespace

void run_alter(const AlterOptions& options) {
  const Job checked(options.run.job, options.run.overrides);
  const WorkLock lock(options.run.folder);
  Workroom workroom(options);
  workroom.hand_back(workroom.best_toile());
}

}  // namespace toile::fitting
