// An instance small enough to solve on paper.
#pragma once

#include <string>

#include "run.hpp"

namespace cli {

/// A replica carries 800. Boston needs 2 and reaches east and central; Seattle needs 1 and reaches
/// west and central. Central alone costs 50 + 3 x 120 = 410; east and west cost 250 + 150 = 400.
struct TwoCoasts : Scratch {
  TwoCoasts() {
    clusters("", "", "", "");
    write("regions.csv", "id,rps,sla_ms\nboston,1600,40\nseattle,800,40\n");
    write("latency.csv", "region,east,central,west\nboston,10,30,70\nseattle,70,36,10\n");
  }

  /// Each argument ends one line, and starts with a comma.
  void clusters(const std::string& columns, const std::string& east, const std::string& central,
                const std::string& west) const {
    write("clusters.csv", "id,fixed_cost,replica_cost,replica_rps,max_replicas" + columns +
                              "\neast,50,100,1000,4" + east + "\ncentral,50,120,1000,4" + central +
                              "\nwest,50,100,1000,4" + west + "\n");
  }

  [[nodiscard]] double cost(Arguments flags = {}) const {
    flags.insert(flags.begin(), {"solve", root()});
    return run_json(flags)["cost"];
  }
};

inline Approx cents(double cost) { return Approx(cost).epsilon(0).margin(0.005); }

} // namespace cli
