#include "stages/catalog/local_run.hpp"

#include <algorithm>
#include <condition_variable>
#include <set>
#include <thread>

#include "core/progress.hpp"

namespace toile::catalog {
namespace {

/// Which tasks may start. One whose input has failed starts too, and ends at once.
class Agenda {
 public:
  Agenda(const Plan& plan, const std::vector<int>& tasks) : awaited_(plan.tasks.size()), waiting_(plan.tasks.size()) {
    for (const int task : tasks) {
      for (const int input : plan.inputs[task]) {
        if (!std::ranges::binary_search(tasks, input)) continue;
        ++awaited_[task];
        waiting_[input].push_back(task);
      }
      if (awaited_[task] == 0) ready_.insert(task);
    }
  }

  bool has_ready() const { return !ready_.empty(); }
  bool is_over() const { return ready_.empty() && running_ == 0; }
  int breadth() const { return running_ + static_cast<int>(ready_.size()); }

  int start() {
    ++running_;
    return ready_.extract(ready_.begin()).value();
  }

  void finish(int task) {
    --running_;
    for (const int later : waiting_[task]) {
      if (--awaited_[later] == 0) ready_.insert(later);
    }
  }

 private:
  std::vector<int> awaited_;
  std::vector<std::vector<int>> waiting_;
  std::set<int> ready_;
  int running_ = 0;
};

}  // namespace

void run_locally(const Plan& plan, const Store& store, const std::vector<int>& tasks, Workforce workforce,
                 std::vector<Standing>& standings, const std::function<void(int)>& finished) {
  double total = 0;
  for (const int task : tasks) total += usual_share(plan.tasks[task].id.stage);
  Progress progress("catalog", total);
  Agenda agenda(plan, tasks);
  std::mutex mutex;
  std::condition_variable changed;

  const auto work = [&] {
    std::unique_lock lock(mutex);
    while (true) {
      changed.wait(lock, [&] { return agenda.has_ready() || agenda.is_over(); });
      if (agenda.is_over()) return;
      const int task = agenda.start();
      const int threads = std::max(1, workforce.cores / std::min(workforce.jobs, agenda.breadth()));
      lock.unlock();
      const Standing standing = store.run(plan.tasks[task], plan.job, plan.device, threads);
      lock.lock();
      standings[task] = standing;
      if (standing.state != Standing::State::pending) finished(task);
      progress.advance(usual_share(plan.tasks[task].id.stage));
      agenda.finish(task);
      changed.notify_all();
    }
  };
  std::vector<std::jthread> workers(std::min<std::size_t>(workforce.jobs, tasks.size()));
  for (std::jthread& worker : workers) worker = std::jthread(work);
}

}  // namespace toile::catalog
