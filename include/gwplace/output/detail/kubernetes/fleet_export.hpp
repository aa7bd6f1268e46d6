// What the Kustomize and Helm exports share: the clusters, and each workload's replicas during the
// rollout and after it.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/output/detail/kubernetes/overlay_text.hpp"
#include "gwplace/output/detail/kubernetes/transition.hpp"
#include "gwplace/output/detail/rollout.hpp"

namespace gwplace::detail::output {

/// A cluster that the plan opens or drops.
struct Site {
  std::string id;
  std::size_t cluster; ///< `none` if only an earlier export or plan knows it.
  std::map<std::string, EarlierWorkload> earlier{}; ///< By resource.

  GWPLACE_LAZY [[nodiscard]] EarlierWorkload earlier_of(const std::string& resource) const {
    const auto found = earlier.find(resource);
    return found != earlier.end() ? found->second : EarlierWorkload{};
  }
};

GWPLACE_LAZY class FleetExport {
public:
  /// `no_schedule` says why the target can have none, if so. `earlier` may be null.
  FleetExport(const Deployment& deployment, const EarlierPlan* earlier,
              const std::vector<std::string>& drain, const ScalingOptions& scaling,
              const std::string& no_schedule)
      : view(deployment.view), rollout(deployment, drain), solution_(deployment.solution),
        clusters_(view.clusters), has_earlier_plan_(earlier != nullptr) {
    scalers_ = ScalerChoice<>(deployment, scaling, no_schedule, result).run();
    if (view.settings.zones > 1) {
      add_note(result, spread_note(view.settings.zones));
    }
    for (const std::size_t j : rollout.clusters) {
      site(view.clusters[j].id);
    }
    if (earlier == nullptr) {
      if (any_scaler(&Scaler::varies)) { // All are held at their peaks at once.
        tell_of_grown_rules(view, solution_.counts, result);
      }
      return;
    }
    grown_ = Transition<>(deployment, *earlier, result).run();
    for (std::size_t j = 0; j < view.clusters.size(); ++j) {
      if (earlier->deployment.solution.open[j]) {
        site(view.clusters[j].id);
      }
    }
    for (const std::string& id : earlier->lost_clusters) {
      site(id);
    }
  }

  /// Adds it if it is new.
  Site& site(const std::string& id) {
    const auto known = find_where(sites, [&](const Site& other) { return other.id == id; });
    return known != sites.end() ? *known : *sites.insert(known, {id, clusters_.find(id)});
  }

  [[nodiscard]] bool runs(const Site& site) const {
    return site.cluster != none && rollout.runs(site.cluster);
  }

  [[nodiscard]] bool any_scaler(bool (Scaler::*test)() const) const {
    return any_of(scalers_, [&](const Scaler& scaler) { return (scaler.*test)(); });
  }

  [[nodiscard]] Scaler scaler_at(const Site& site, const std::string& type) const {
    const std::size_t size = size_at(site, type);
    return size == none ? Scaler{} : scalers_[size];
  }

  /// The replicas until DNS has switched. Any period of the new plan may come meanwhile, and so may
  /// any that an earlier autoscaler would have followed.
  [[nodiscard]] int grown_at(const Site& site, const std::string& type,
                             const EarlierWorkload& earlier) const {
    const std::size_t size = size_at(site, type);
    if (size == none || has_earlier_plan_) {
      return size == none ? 0 : grown_[size];
    }
    const Scaler& scaler = scalers_[size];
    const double before = runs(site) && !earlier.scaler.empty() ? earlier.replicas : 0;
    return std::max(scaler.peak, static_cast<int>(std::min<double>(before, scaler.most)));
  }

  /// Checks the ids, which name files and stand in commands.
  void require_labels(Faults<>& faults) const {
    IdLabels<> labels("cluster");
    for (const Site& site : sites) {
      labels.add(site.id, faults);
    }
  }

  /// Puts the switch of DNS between growing and shrinking, and says what is drained.
  void add_steps(ApplyStep grow, ApplyStep shrink) {
    std::vector<std::string> drained;
    for (const Site& site : sites) {
      if (!runs(site)) {
        drained.push_back(site.id);
      }
    }
    if (!drained.empty()) {
      add_note(result, info_note("clusters_drained", "draining " + some_of(drained)));
    }
    if (!has_earlier_plan_ && any_of(sites, [&](const Site& site) {
          return !site.earlier.empty() || (site.cluster != none && view.runs_now(site.cluster));
        })) {
      add_note(result, info_note("mix_unknown",
                                 "while DNS switches, a mix of the earlier routes and the new ones "
                                 "can pass the headroom; give --previous-plan to grow for that"));
    }
    result.steps = {std::move(grow),
                    {"switch DNS, with the commands that its export gives"},
                    {"wait twice the TTL, which is 120 s by default, so that cached answers have "
                     "expired"},
                    std::move(shrink)};
  }

  /// Sets `top_utilisation`. Returns it by cluster where that passes the headroom, and else 0. A
  /// Service spreads requests evenly over its pods, so the smallest replicas fill first.
  std::vector<double> weigh_replicas() {
    std::vector<double> smallest(view.clusters.size(), infinity);
    for (std::size_t t = 0; t < view.sizes.size(); ++t) {
      if (const Size& size = view.sizes[t]; solution_.counts[t] > 0) {
        smallest[size.cluster] = std::min(smallest[size.cluster], size.rps);
      }
    }
    std::vector<double> overload(view.clusters.size());
    for (const ScenarioRouting& routing : solution_.routings) {
      const std::vector<double> load = loads(view, routing);
      const std::vector<long long> totals =
          cluster_totals(view, solution_.counts_in(routing.scenario.period));
      for (std::size_t j = 0; j < load.size(); ++j) {
        const double utilisation =
            totals[j] > 0 ? load[j] / (smallest[j] * static_cast<double>(totals[j])) : 0;
        result.top_utilisation = std::max(result.top_utilisation, utilisation);
        if (utilisation > view.headroom(routing.scenario.is_failure()) * (1 + load_noise)) {
          overload[j] = std::max(overload[j], utilisation);
        }
      }
    }
    return overload;
  }

  Export result;
  const View& view;
  Rollout<> rollout;
  List<Site> sites;

private:
  [[nodiscard]] std::size_t size_at(const Site& site, const std::string& type) const {
    return site.cluster == none ? none : find_size(view, site.cluster, type);
  }

  const Solution& solution_;
  Index<> clusters_;
  bool has_earlier_plan_;
  List<Scaler> scalers_; ///< By size.
  Counts grown_;         ///< By size. Empty without an earlier plan.
};

} // namespace gwplace::detail::output
