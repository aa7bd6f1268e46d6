// What every export returns, and the plain form of a plan on which it runs. See
// docs/how-to/export.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/io/file.hpp"
#include "gwplace/model/check.hpp"

namespace gwplace {

/// One step of putting an export into effect.
struct ApplyStep {
  std::string what;                    ///< For people.
  std::vector<std::string> commands{}; ///< For a shell, in the folder that the files went to.
};

/// What every export returns. Nothing is written yet: `write_folder(folder, files)` does that.
struct Export {
  std::vector<OutputFile> files;     ///< Each has `export_mark` near its start.
  std::vector<std::string> warnings; ///< Where the files depart from the plan, or need more.
  std::vector<std::string> notes;    ///< What was assumed.
  /// The most by which a DNS weight's share of its set differs from the share that was meant.
  double rounding_error = 0;
  std::vector<ApplyStep> steps{}; ///< In order.
  /// The highest load over capacity that these files bring about, in any period and failure.
  double top_utilisation = 0;
  /// False if the files are not safe to apply: they overload a cluster, say, or send traffic to one
  /// that is down or forbidden. `warnings` then says why; docs/how-to/export.md lists the causes.
  bool holds = true;
  std::vector<Note>
      coded_notes{}; ///< `warnings` and `notes` as data, in the order that they arose.
};

/// Stands in the first 100 bytes of every exported file, which tells it from a user's own.
inline constexpr std::string_view export_mark = "Written by gwplace export";

namespace detail::output {

/// What is left of a full cluster's load in the last digits, also of a plan in `float`.
inline constexpr double load_noise = 1e-6;

/// A plan that passed `check`. The view also has the losses that the plan provides for and the
/// instance does not name, since a plan is often exported without the `survive` it was solved with.
struct Deployment {
  View view;
  Solution solution;
  bool has_implied_losses = false;

  /// `none` if there is none of this name.
  GWPLACE_LAZY [[nodiscard]] std::size_t find_domain(const std::string& name) const {
    for (std::size_t d = 0; d < view.domains.size(); ++d) {
      if (view.domains[d].name == name) {
        return d;
      }
    }
    return none;
  }

  /// The last routings are those after the loss of `name`: a provider, or else a cluster.
  GWPLACE_LAZY void imply_loss(const std::string& name) {
    Domain provider{name, {}};
    Domain cluster{name, {}};
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      if (view.clusters[j].provider == name) {
        provider.clusters.push_back(j);
      }
      if (view.clusters[j].id == name) {
        cluster.clusters.push_back(j);
      }
    }
    bool spared = provider.clusters.empty();
    for (const Share& share : solution.routings.back().shares) {
      spared = spared || view.clusters[share.cluster].provider == name;
    }
    if (spared && cluster.clusters.empty()) {
      solution.routings.resize(solution.routings.size() - view.demand.size());
      return;
    }
    view.domains.push_back(spared ? std::move(cluster) : std::move(provider));
    has_implied_losses = true;
  }

  /// A cluster whose routes have backups can be lost, at least by itself.
  GWPLACE_LAZY void imply_losses_from_backups() {
    std::vector<bool> can_fail(view.clusters.size());
    for (const Domain& domain : view.domains) {
      for (const std::size_t j : domain.clusters) {
        can_fail[j] = true;
      }
    }
    for (std::size_t k = 0; solution.steady && k < solution.steady->size(); ++k) {
      const SteadyRoute& route = (*solution.steady)[k];
      if (!route.backups.empty() && !can_fail[route.cluster]) {
        can_fail[route.cluster] = true;
        view.domains.push_back({view.clusters[route.cluster].id, {route.cluster}});
        has_implied_losses = true;
      }
    }
  }
};

template <class Real, class Id>
Deployment deployment_of(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan) {
  Faults<> faults;
  for (const Violation<Real, Id>& violation : check(instance, plan).violations) {
    faults.add("the plan fails its check", "", "", violation.message);
  }
  faults.throw_if_any();
  Deployment made{view_of(instance), to_solution(instance, plan)};
  for (const Failover<Real, Id>& failover : plan.failovers()) {
    if (made.find_domain(failover.failure) == none) {
      add_routings(instance, failover.routes, made.view.domains.size(), made.solution);
      made.imply_loss(failover.failure);
    }
  }
  made.imply_losses_from_backups();
  return made;
}

} // namespace detail::output
} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
