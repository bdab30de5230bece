#pragma once

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "core/io/files.hpp"
#include "tests/support/support.hpp"

namespace toile::testing {

class Workroom {
 public:
  Outcome run(const std::string& job, std::vector<std::string> more = {}) const {
    more.insert(more.begin(), {"run", files.write("job.toml", job), "-o", files / "out"});
    return run_toile(more);
  }

  void succeed(const std::string& job, const std::vector<std::string>& more = {}) const {
    const Outcome outcome = run(job, more);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
  }

  nlohmann::json stage(const std::string& name) const {
    return nlohmann::json::parse(read_bytes(files / "out/report.json"))["stages"][name];
  }

  Scratch files;
};

}  // namespace toile::testing
