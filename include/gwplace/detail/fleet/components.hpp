// Splits a feasible `Problem` into components that share no demand, rule or target, and so can be
// solved apart. Union-find labels the sites; copying a component is linear in the whole problem.
#pragma once

#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/problem.hpp"

namespace gwplace::detail {

/// Copies the sites of one component, with all that refers to them.
GWPLACE_LAZY class ComponentBuilder {
public:
  ComponentBuilder(const Problem& whole, const std::vector<std::size_t>& sites)
      : whole_(whole), renamed_(whole.variables.size(), none) {
    for (const std::size_t j : sites) {
      renamed_[j] = component_.sites.size();
      component_.sites.push_back(whole.sites[j]);
      component_.variables.push_back(whole.variables[j]);
    }
    for (Site& site : component_.sites) {
      const std::size_t first = std::exchange(site.first, component_.variables.size());
      for (std::size_t v = first; v < site.last; ++v) {
        renamed_[v] = component_.variables.size();
        component_.variables.push_back(whole.variables[v]);
      }
      site.last = component_.variables.size();
    }
    for (Variable& variable : component_.variables) {
      variable.site = renamed_[variable.site];
    }
  }

  Problem build() && {
    for (const Network& network : whole_.networks) {
      component_.networks.push_back(renamed(network));
    }
    copy_domains();
    component_.traffic = renamed(whole_.traffic);
    if (Traffic routes = renamed(whole_.target.routes); !routes.options.empty()) {
      component_.target = {std::move(routes), renamed(whole_.target.fast), whole_.target.allowance};
    }
    for (const Row& row : whole_.policy) {
      // A rule without terms is one that no fleet meets.
      if (Row copy{renamed(row.terms), row.least}; !copy.terms.empty() || row.terms.empty()) {
        component_.policy.push_back(std::move(copy));
      }
    }
    for (const auto& [a, b] : whole_.dominance) {
      if (renamed_[a] != none && renamed_[b] != none) {
        component_.dominance.emplace_back(renamed_[a], renamed_[b]);
      }
    }
    component_.dominance_fills = whole_.dominance_fills;
    component_.tighter_in_failure = whole_.tighter_in_failure;
    return std::move(component_);
  }

private:
  [[nodiscard]] List<Term> renamed(const List<Term>& terms) const {
    List<Term> kept;
    for (const Term& term : terms) {
      if (renamed_[term.column] != none) {
        kept.push_back({renamed_[term.column], term.value});
      }
    }
    return kept;
  }

  [[nodiscard]] Bitset renamed(const Bitset& sites) const {
    Bitset kept(component_.sites.size());
    for (const std::size_t j : sites) {
      if (renamed_[j] != none) {
        kept.set(renamed_[j]);
      }
    }
    return kept;
  }

  [[nodiscard]] Network renamed(const Network& network) const {
    NetworkBuilder<> builder(network.demand.size(), network.headroom);
    for (std::size_t c = 0; c < network.eligible.size(); ++c) {
      if (const Bitset eligible = renamed(network.eligible[c]); eligible.any()) {
        builder.add(eligible, network.demand, c);
      }
    }
    return std::move(builder).finish();
  }

  // A failure in another component imposes the failover limits here too. Any failure here asks at
  // least as much; without one, an empty domain stands for it.
  void copy_domains() {
    for (const Bitset& domain : whole_.domains) {
      if (Bitset kept = renamed(domain); kept.any()) {
        component_.domains.push_back(std::move(kept));
      }
    }
    if (component_.domains.empty() && !whole_.domains.empty()) {
      component_.domains.emplace_back(component_.sites.size());
    }
  }

  /// Empty if no source here has a dearer route.
  [[nodiscard]] Traffic renamed(const Traffic& whole) const {
    Traffic traffic{{}, std::vector<std::vector<double>>(whole.demand.size()), whole.slack};
    bool varies = false;
    for (std::size_t s = 0; s < whole.options.size(); ++s) {
      if (List<Term> options = renamed(whole.options[s]); !options.empty()) {
        varies = varies || options.back().value > 0;
        traffic.options.push_back(std::move(options));
        if (!whole.slow.empty()) {
          traffic.slow.push_back(renamed(whole.slow[s]));
        }
        for (std::size_t p = 0; p < traffic.demand.size(); ++p) {
          traffic.demand[p].push_back(whole.demand[p][s]);
        }
      }
    }
    return varies ? std::move(traffic) : Traffic{};
  }

  const Problem& whole_;
  std::vector<std::size_t> renamed_;
  Problem component_;
};

/// All the sites that can open, as one component.
GWPLACE_LAZY Problem usable_part(const Problem& whole) {
  std::vector<std::size_t> sites;
  for (std::size_t j = 0; j < whole.sites.size(); ++j) {
    if (whole.variables[j].upper > 0) {
      sites.push_back(j);
    }
  }
  return ComponentBuilder<>(whole, sites).build();
}

/// Sites that cannot open are in no component.
GWPLACE_LAZY List<Problem> split(const Problem& problem) {
  const std::size_t m = problem.sites.size();
  std::vector<std::size_t> parent(m);
  std::iota(parent.begin(), parent.end(), std::size_t{0});
  const auto root = [&](std::size_t j) {
    while (parent[j] != j) {
      j = parent[j] = parent[parent[j]];
    }
    return j;
  };
  const auto join = [&](std::size_t& first, std::size_t j) {
    if (problem.variables[j].upper > 0) {
      first = first == none ? j : first;
      parent[root(j)] = root(first);
    }
  };
  for (const Network& network : problem.networks) {
    for (const Bitset& eligible : network.eligible) {
      std::size_t first = none;
      for (const std::size_t j : eligible) {
        join(first, j);
      }
    }
  }
  for (const Row& row : problem.policy) {
    std::size_t first = none;
    for (const Term& term : row.terms) {
      join(first, problem.variables[term.column].site);
    }
  }
  std::size_t first_slow = none; // All slow routes draw on one allowance.
  for (const List<Term>& options : problem.target.routes.options) {
    for (const Term& option : options) {
      if (option.value > 0) {
        join(first_slow, option.column);
      }
    }
  }
  std::vector<std::vector<std::size_t>> members(m);
  for (std::size_t j = 0; j < m; ++j) {
    if (problem.variables[j].upper > 0) {
      members[root(j)].push_back(j);
    }
  }
  List<Problem> components;
  for (const std::vector<std::size_t>& sites : members) {
    if (!sites.empty()) {
      components.push_back(ComponentBuilder<>(problem, sites).build());
    }
  }
  return components;
}

} // namespace gwplace::detail
