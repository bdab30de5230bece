#include "tests/support/cluster.hpp"

#include <fmt/core.h>
#include <netinet/in.h>
#include <pwd.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <thread>

#include "core/io/files.hpp"
#include "core/io/text.hpp"

namespace toile::testing {
namespace {

std::array<int, 3> free_ports() {
  std::array<int, 3> ports{}, sockets{};
  for (std::size_t i = 0; i < ports.size(); ++i) {
    sockets[i] = socket(AF_INET, SOCK_STREAM, 0);
    sockaddr_in address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    if (bind(sockets[i], generic, size) != 0 || getsockname(sockets[i], generic, &size) != 0)
      throw std::runtime_error("there is no free port");
    ports[i] = ntohs(address.sin_port);
  }
  for (const int held : sockets) close(held);
  return ports;
}

std::string configuration(const Path& folder) {
  const std::array<int, 3> ports = free_ports();
  return fmt::format(R"(ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={controller}
AuthType=auth/munge
AuthInfo=socket={folder}/munge.sock
SlurmUser={user}
SlurmdUser={user}
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool/%n
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/%n.pid
JobCompType=jobcomp/filetxt
JobCompLoc={folder}/finished.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
MaxArraySize={longest}
NodeName=n1 NodeHostname={host} NodeAddr=127.0.0.1 Port={first} CPUs=1
NodeName=n2 NodeHostname={host} NodeAddr=127.0.0.1 Port={second} CPUs=1
PartitionName=p Nodes=ALL Default=YES State=UP MaxTime=1-01:30:00
)",
                     fmt::arg("host", trimmed(run_program({"hostname", "-s"}).out)),
                     fmt::arg("folder", folder.string()), fmt::arg("user", getpwuid(getuid())->pw_name),
                     fmt::arg("longest", Cluster::kLongestArray), fmt::arg("controller", ports[0]),
                     fmt::arg("first", ports[1]), fmt::arg("second", ports[2]));
}

bool comes_true(const std::function<bool()>& condition) {
  for (int tries = 0; tries < 300; ++tries) {
    if (condition()) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
  }
  return false;
}

}  // namespace

Cluster::Cluster() {
  const Path root = folder_.write("slurm.conf", configuration((folder_ / "slurm.conf").parent_path())).parent_path();
  setenv("SLURM_CONF", (root / "slurm.conf").c_str(), 1);
  for (const char* name : {"state", "spool"}) std::filesystem::create_directory(root / name);
  run_program({"/usr/sbin/mungekey", "-c", "-k", root / "munge.key"});
  start({"/usr/sbin/munged", "-F", "-f", "--key-file", root / "munge.key", "--socket", root / "munge.sock",
         "--pid-file", root / "munge.pid", "--seed-file", root / "seed"});
  const auto both_idle = [] { return trimmed(run_program({"sinfo", "-h", "-t", "idle", "-o", "%D"}).out) == "2"; };
  if (comes_true([&] { return std::filesystem::exists(root / "munge.sock"); })) {
    start({"/usr/sbin/slurmctld", "-D"});
    for (const char* node : {"n1", "n2"}) start({"/usr/sbin/slurmd", "-D", "-N", node});
    if (comes_true(both_idle)) return;
  }
  stop();
  throw std::runtime_error("Slurm did not start:\n" + read_bytes(root / "daemons.log"));
}

Cluster::~Cluster() { stop(); }

std::string Cluster::finished_jobs() const { return read_bytes(folder_ / "finished.txt"); }

void Cluster::start(const std::vector<std::string>& words) {
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(),
                         [](const std::string& word) { return const_cast<char*>(word.c_str()); });
  const Path log = folder_ / "daemons.log";
  const int child = fork();
  if (child < 0) throw std::runtime_error("cannot run " + words[0]);
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (std::freopen(log.c_str(), "a", stderr) != nullptr) execv(arguments[0], arguments.data());
    _exit(127);
  }
  daemons_.push_back(child);
}

void Cluster::stop() noexcept {
  for (; !daemons_.empty(); daemons_.pop_back()) {
    kill(daemons_.back(), SIGTERM);
    waitpid(daemons_.back(), nullptr, 0);
  }
  unsetenv("SLURM_CONF");
}

}  // namespace toile::testing
