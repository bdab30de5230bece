#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/io/csv.hpp"
#include "core/io/files.hpp"
#include "core/io/json.hpp"
#include "core/io/text.hpp"
#include "core/progress.hpp"
#include "stages/fitting/clients.hpp"
#include "stages/fitting/commands.hpp"
#include "stages/fitting/sizes.hpp"

namespace toile::fitting {
namespace {

/// One garment's sizes on one client.
struct Choice {
  std::vector<Verdict> verdicts;
  int best = 0;

  void choose() { best = static_cast<int>(std::ranges::min_element(verdicts, {}, &Verdict::cost) - verdicts.begin()); }
};

std::string size_name(const Verdict& verdict) { return verdict.size.empty() ? "its only size" : verdict.size; }

class Shop {
 public:
  explicit Shop(const SizeOptions& options)
      : options_(options),
        job_(options.run.job, options.run.overrides),
        copy_(options.run),
        styles_(read_styles(job_)),
        room_(options.run, Path(options.run.folder) / "fittings") {
    for (const Style& style : styles_) fix_seams(copy_, style, room_.folder());
    intents_ = find_intents(copy_, styles_, room_);
    for (std::size_t i = 0; i < styles_.size(); ++i) {
      ranges_.emplace_back(styles_[i], intents_[i]);
      fmt::print("{} is meant to hang as it does on {}\n", name_of(i), intents_[i].model);
    }
  }

  void serve_own_client() {
    serve("", copy_, make_body(read_dress_settings(job_.table()).body.value_or(BodySource{})), "");
  }

  /// False if the row is no body's.
  bool serve(const Client& client, std::size_t number) {
    const std::string folder = fmt::format("{}-{}", number, safe_file_name(client.name.substr(0, 60)));
    const Path file = room_.folder() / (folder + ".csv");
    write_bytes(file, client.table);
    JobCopy job = copy_;
    job.set_body(file);
    try {
      serve(client.name, job, make_body({.measurements = file}), folder);
      return true;
    } catch (const InputError& error) {
      warn(fmt::format("{}: line {}: {}", options_.clients, client.line, error.what()));
      table_ += csv_line({client.name, "", "", "no", error.what()});
      report_["clients"].push_back({{"name", client.name}, {"error", error.what()}});
      return false;
    }
  }

  void close() const {
    write_bytes(output_folder("", folder()) / "sizes.csv", table_);
    write_bytes(folder() / "sizes.json", json_text(report_, 1) + "\n");
    fmt::print("Wrote sizes.csv and sizes.json in {}\n", folder().string());
  }

 private:
  Path folder() const { return Path(options_.run.folder) / "fit"; }
  std::string name_of(std::size_t index) const { return styles_[index].source.pattern.stem().string(); }

  void serve(const std::string& name, const JobCopy& job, const Body& body, const std::string& own_folder) {
    const alter::Tubes client = alter::tubes_of(body, false);
    std::vector<Choice> choices;
    for (const SizeRange& range : ranges_) choices.emplace_back(Choice{range.verdicts(client)}).choose();
    const std::vector<review::Variant> variants =
        options_.no_drape ? std::vector<review::Variant>{} : drape(job, client, choices, own_folder);
    nlohmann::json& entry = report_["clients"].emplace_back(nlohmann::json{{"name", name}});
    for (std::size_t i = 0; i < choices.size(); ++i) entry["garments"].push_back(advise(name, i, choices[i]));
    if (variants.empty()) return;
    const Path pages = output_folder("", folder() / own_folder / "review");
    review::write_review(variants, name.empty() ? Path(options_.run.job).stem().string() : name, false, pages);
    fmt::print("Open {}\n", (pages / "index.html").string());
  }

  /// Tries on the likeliest sizes and their neighbours. A drape gives the reasons, and rules out what cannot be worn.
  std::vector<review::Variant> drape(JobCopy job, const alter::Tubes& client, std::vector<Choice>& choices,
                                     const std::string& own_folder) const {
    std::vector<int> everything(job_.table().tables("garment").size());
    std::iota(everything.begin(), everything.end(), 0);
    std::vector<review::Variant> variants;
    for (const int step : {-1, 0, 1}) {
      std::vector<Verdict*> tried;
      std::vector<std::string> sizes, remarks;
      bool is_new = step == 0;
      for (std::size_t i = 0; i < choices.size(); ++i) {
        const int size = clamped(choices[i].best + step, 0, static_cast<int>(choices[i].verdicts.size()) - 1);
        is_new = is_new || size != choices[i].best;
        const Verdict& verdict = *tried.emplace_back(&choices[i].verdicts[size]);
        if (!verdict.size.empty()) job.garment(styles_[i].garment).insert_or_assign("size", verdict.size);
        sizes.push_back(size_name(verdict));
      }
      if (!is_new) continue;
      const Fitting fitting =
          room_.try_on(job.for_fitting(everything),
                       (Path(own_folder) / std::array{"smaller", "likeliest", "larger"}[step + 1]).string());
      for (std::size_t i = 0; i < choices.size(); ++i) {
        Verdict& verdict = *tried[i];
        if (!fitting.refusal.empty()) {
          verdict = {verdict.size, verdict.misses, verdict.cost + 1, false,
                     verdict.words + "; it cannot be worn: " + fitting.refusal};
          continue;
        }
        std::vector<double> misses = verdict.misses;
        for (std::size_t a = 0; a < misses.size(); ++a)
          misses[a] = intents_[i]
                          .miss_at(intents_[i].aims[a], fitting.fit.garments[styles_[i].garment], client)
                          .value_or(misses[a]);
        // Folds move a drape's girths by a centimetre or so, so the flat pattern's cost still ranks the sizes.
        const double cost = verdict.cost;
        verdict = ranges_[i].verdict_on(verdict.size, misses);
        verdict.cost = cost;
        remarks.push_back(
            fmt::format("{}{}: {}.", choices.size() > 1 ? name_of(i) + " " : "", size_name(verdict), verdict.words));
      }
      if (fitting.refusal.empty()) variants.push_back(fitting.variant(joined(sizes), joined(remarks, " ")));
    }
    for (Choice& choice : choices) choice.choose();
    return variants;
  }

  nlohmann::json advise(const std::string& client, std::size_t index, const Choice& choice) {
    const Verdict& best = choice.verdicts[choice.best];
    fmt::print("{}{}: {} {}{}\n", client.empty() ? "" : client + ", ", name_of(index),
               best.fits ? "take" : "no size fits; the nearest is", size_name(best),
               best.fits ? "" : ", and `toile alter` can make it fit");
    nlohmann::json entry{
        {"name", name_of(index)}, {"size", best.size}, {"fits", best.fits}, {"drafted_for", intents_[index].model}};
    for (int size = 0; size < std::ssize(choice.verdicts); ++size) {
      const Verdict& verdict = choice.verdicts[size];
      if (std::abs(size - choice.best) <= 1) fmt::print("  {}: {}\n", size_name(verdict), verdict.words);
      nlohmann::json& row = entry["sizes"].emplace_back(
          nlohmann::json{{"size", verdict.size}, {"fits", verdict.fits}, {"reasons", verdict.words}});
      for (std::size_t a = 0; a < verdict.misses.size(); ++a)
        row["misses_m"][intents_[index].aims[a].name] = verdict.misses[a];
    }
    table_ += csv_line({client, name_of(index), best.size, best.fits ? "yes" : "no", best.words});
    return entry;
  }

  const SizeOptions& options_;
  Job job_;
  JobCopy copy_;
  std::vector<Style> styles_;
  Room room_;
  std::vector<Intent> intents_;
  std::vector<SizeRange> ranges_;
  std::string table_ = csv_line({"client", "garment", "size", "fits", "reasons"});
  nlohmann::json report_{{"version", 1}};
};

}  // namespace

void run_fit(const SizeOptions& options) {
  const Job checked(options.run.job, options.run.overrides);
  const std::vector<Client> clients =
      options.clients.empty() ? std::vector<Client>{} : parse_clients(read_text(options.clients), options.clients);
  const WorkLock lock(options.run.folder);
  Shop shop(options);
  if (clients.empty()) shop.serve_own_client();
  int unread = 0;
  for (std::size_t i = 0; i < clients.size(); ++i) unread += shop.serve(clients[i], i + 1) ? 0 : 1;
  shop.close();
  if (unread > 0)
    throw InputError(options.clients, "",
                     fmt::format("{} of its {} clients could not be measured", unread, clients.size()),
                     "mend the rows that are named above; the others are in sizes.csv");
}

}  // namespace toile::fitting
