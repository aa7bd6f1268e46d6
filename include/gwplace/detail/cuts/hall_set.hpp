// A group of demand classes, and the only sites that may serve it.
//
// By Hall's theorem a flow exists exactly when the sites of every such group have the capacity for
// its demand. These cuts replace the paper's flow variables: see docs/internals/method.md, "Hall
// cuts". Building one set reads every class once, and its members once a period.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"

namespace gwplace::detail {

struct HallSet {
  Bitset sites;
  bool failure = false;      ///< Its demand must be met after the loss of any domain.
  double need = 0;           ///< Raw capacity, in the period that needs most.
  std::vector<double> reach; ///< For each of `sites` in order, the part of `need` it may serve.
};

/// The pairs that a set is about. On the fast ones, the allowance of slow traffic may go elsewhere.
enum class Pairs : std::uint8_t { normal, failover, fast };

GWPLACE_LAZY const Network& network_of(const Problem& problem, Pairs pairs) {
  return pairs == Pairs::fast ? problem.target.fast
                              : problem.networks[pairs == Pairs::failover ? 1 : 0];
}

/// The set of all classes that have no eligible site outside `within`.
GWPLACE_LAZY HallSet hall_set(const Problem& problem, const Bitset& within, Pairs pairs) {
  const Network& network = network_of(problem, pairs);
  HallSet set{Bitset(problem.sites.size()), pairs == Pairs::failover, 0, {}};
  std::vector<std::size_t> members;
  members.reserve(network.eligible.size());
  for (std::size_t c = 0; c < network.eligible.size(); ++c) {
    if (network.eligible[c].within(within)) {
      members.push_back(c);
      set.sites |= network.eligible[c];
    }
  }
  const std::vector<double>* busiest = network.demand.data();
  for (std::size_t p = 0; p < network.demand.size(); ++p) {
    const std::vector<double>& demand = network.demand[p];
    double total = pairs == Pairs::fast ? -problem.target.allowance[p] : 0;
    for (const std::size_t c : members) {
      total += demand[c];
    }
    if (total > set.need) {
      set.need = total;
      busiest = &demand;
    }
  }
  const double usable = network.usable_share();
  set.need /= usable;
  std::vector<double> reach(problem.sites.size());
  for (const std::size_t c : members) {
    for (const std::size_t j : network.eligible[c]) {
      reach[j] += (*busiest)[c];
    }
  }
  set.reach.reserve(set.sites.count());
  for (const std::size_t j : set.sites) {
    set.reach.push_back(reach[j] / usable);
  }
  return set;
}

} // namespace gwplace::detail
