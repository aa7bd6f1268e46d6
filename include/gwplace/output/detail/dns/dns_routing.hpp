// What a plan asks of DNS: for each region one split, and where it goes after each loss.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/output/detail/dns/dns_choice.hpp"
#include "gwplace/output/detail/rollout.hpp"
#include "gwplace/output/dns_options.hpp"

namespace gwplace::detail::output {

struct RegionRouting {
  Split normal{}; ///< Empty for a region that no cluster may serve.
  /// By failure domain, for the losses that hit `normal`.
  std::map<std::size_t, Split> after{};
  /// By cluster of `normal`: where its part goes while it is down.
  std::map<std::size_t, Split> backups{};

  [[nodiscard]] bool is_served() const { return !normal.empty(); }

  /// Every cluster that the plan ever sends the region to, by how much it takes.
  GWPLACE_LAZY [[nodiscard]] Split planned() const {
    Split all = normal;
    for (const auto& loss : after) {
      for (const Portion& portion : loss.second) {
        add_share(all, portion.cluster, portion.share);
      }
    }
    return normalised(std::move(all));
  }
};

/// No split here holds a cluster that is drained, or that its region does not allow.
GWPLACE_LAZY class DnsRouting {
public:
  /// Throws `InputError` for an option that names nothing, and for a failover that is unusable.
  DnsRouting(const Deployment& deployment, const Rollout<>& rollout, const DnsOptions& options,
             Export& result)
      : view(deployment.view), capacity(rollout.capacity), regions(view.regions.size()),
        deployment_(deployment), result_(result) {
    read_options(options);
    for (const Counts& counts : deployment.solution.by_period) {
      capacity_by_period_.push_back(raw_capacity(view, counts));
    }
    for (const ScenarioRouting& routing : deployment.solution.routings) {
      routings_[{routing.scenario.failure, routing.scenario.period}] = &routing.shares;
    }
    List<Split> normal = blend(failure);
    for (std::size_t i = 0; i < regions.size(); ++i) {
      regions[i].normal = std::move(normal[i]);
    }
    if (failure == none) {
      read_losses();
      is_steady() ? read_backups() : derive_backups();
    }
    vet();
    tell_of_periods();
    serve_idle_regions();
  }

  [[nodiscard]] bool is_steady() const { return deployment_.solution.steady.has_value(); }
  [[nodiscard]] bool is_mean() const {
    return !is_steady() && period == none && view.periods.size() > 1;
  }
  [[nodiscard]] bool has_implied_losses() const { return deployment_.has_implied_losses; }

  /// By cluster, before headroom: what runs in one period.
  [[nodiscard]] const std::vector<double>& capacity_in(std::size_t p) const {
    return capacity_by_period_.empty() ? capacity : capacity_by_period_[p];
  }

  /// The running clusters that pass `test`, by capacity.
  template <class Test> [[nodiscard]] Split spread(const Test& test) const {
    Split split;
    for (const std::size_t j : running) {
      if (test(j)) {
        split.push_back({j, capacity[j]});
      }
    }
    return normalised(std::move(split));
  }

  /// For when all of a region's planned clusters are dead: the others that it allows within the
  /// failover limit, or else the nearest.
  Split reserve(std::size_t region) {
    const Split planned = regions[region].planned();
    const auto other = [&](std::size_t j) { return share_in(planned, j) == 0; };
    Split split = spread([&](std::size_t j) { return other(j) && view.eligible(region, j, true); });
    if (split.empty()) {
      split = nearest(region, other);
      (split.empty() ? alone_ : distant_).push_back(view.regions[region].id);
    }
    return split;
  }

  /// A plan that provides for losses has used the near clusters already, so this is no surprise.
  void tell_of_reserves() const {
    const auto tell = [&](Note note, const std::vector<std::string>& ids) {
      note.severity = view.domains.empty() ? note.severity : Severity::info;
      tell_of(result_, std::move(note), ids);
    };
    tell(warning_note("fallback_over_limit", "falling back, if all the planned clusters fail, to "
                                             "one that is over the latency limit"),
         distant_);
    tell(warning_note(
             "no_fallback",
             "if all the planned clusters fail, without any allowed cluster to fall back to"),
         alone_);
  }

  /// The running clusters that every region allows, by capacity.
  [[nodiscard]] Split allowed_by_all() const {
    std::vector<std::size_t> all(regions.size());
    std::iota(all.begin(), all.end(), std::size_t{0});
    return allowed_by(all);
  }

  /// For clients that match no region. Any region's client may be one, through a resolver that
  /// hides it, and all of those in `untold` are; so residency is kept for all, or else for those.
  [[nodiscard]] Split unmatched(const std::vector<std::size_t>& untold) const {
    Split split = allowed_by_all();
    if (!split.empty()) {
      if (split.size() < running.size()) {
        add_note(result_,
                 info_note("unmatched_clients",
                           "clients that match no region go to the " +
                               words::counted(split.size(), "cluster") +
                               " that every region allows; --default-region changes that"));
      }
      return split;
    }
    add_note(result_,
             warning_note("unmatched_residency",
                          "no running cluster is allowed by every region, so a client that "
                          "DNS cannot place may get one that its region forbids"));
    split = allowed_by(untold);
    return split.empty() ? allowed_by({}) : split;
  }

  /// Whether `choice` can ever answer with a cluster that the region does not allow.
  [[nodiscard]] bool breaks_residency(std::size_t region, const Choice& choice) const {
    bool breaks = false;
    Choice::each(choice, [&](const Choice& part) {
      breaks = breaks || (part.is_cluster() && !view.allowed(region, part.cluster));
    });
    return breaks;
  }

  const View& view;
  const std::vector<double>& capacity; ///< By cluster, at its peak and before headroom.
  List<RegionRouting> regions;
  std::vector<std::size_t> running; ///< Without those that `failure` takes down.
  std::size_t period = none;
  std::size_t failure = none;
  std::size_t default_region = none;

private:
  template <class List, class Name>
  std::size_t find(const char* kind, const std::optional<std::string>& wanted, const List& list,
                   const Name& name) {
    for (std::size_t k = 0; wanted && k < list.size(); ++k) {
      if (name(list[k]) == *wanted) {
        return k;
      }
    }
    if (wanted) {
      faults_.add(named(kind, *wanted), kind, *wanted, "the instance has none of this name");
    }
    return none;
  }

  void read_options(const DnsOptions& options) {
    period = find("period", options.period, view.periods, [](const auto& p) { return p; });
    failure = find("failure domain", options.failure, view.domains,
                   [](const Domain& d) { return d.name; });
    default_region = find("region", options.default_region, view.regions,
                          [](const Region<>& r) { return r.id; });
    const std::vector<bool> down = view.down({0, failure});
    for (std::size_t j = 0; j < down.size(); ++j) {
      if (capacity[j] > 0 && !down[j]) {
        running.push_back(j);
      }
    }
    if (running.empty()) {
      faults_.add("the plan", "", "", "it runs no replica, so DNS has nothing to answer with");
    }
    faults_.throw_if_any();
    if (is_steady() && std::exchange(period, none) != none) {
      add_note(result_,
               info_note("period_ignored", "a steady plan has the same weights in every period"));
    }
  }

  /// Each region's split under one failure, or none. A free plan's periods are weighted by demand,
  /// and a region that is silent in the chosen period takes the mean of the others.
  [[nodiscard]] List<Split> blend(std::size_t lost) const {
    List<Split> splits(regions.size());
    const auto add = [&](const Share& share, double rps) {
      if (share.fraction * rps > 0) {
        add_share(splits[share.region], share.cluster, share.fraction * rps);
      }
    };
    if (const auto& steady = deployment_.solution.steady) {
      for (const Share& share : steady_shares(*steady, view.down({0, lost}))) {
        add(share, view.mean_demand(share.region) > 0 ? 1 : 0);
      }
    }
    for (std::size_t p = 0; p < view.demand.size() && !is_steady(); ++p) {
      // A failure without a routing of its own keeps the normal one.
      const auto own = routings_.find({lost, p});
      for (const Share& share : own != routings_.end() ? *own->second : *routings_.at({none, p})) {
        if (period == none || period == p || view.demand[period][share.region] == 0) {
          add(share, view.demand[p][share.region]);
        }
      }
    }
    for (Split& split : splits) {
      split = normalised(std::move(split));
    }
    return splits;
  }

  static bool is_hit(const Split& split, const std::vector<bool>& down) {
    return any_of(split, [&](const Portion& portion) { return down[portion.cluster]; });
  }

  void read_losses() {
    for (std::size_t d = 0; d < view.domains.size(); ++d) {
      const std::vector<bool> down = view.down({0, d});
      List<Split> after = blend(d);
      for (std::size_t i = 0; i < regions.size(); ++i) {
        if (is_hit(regions[i].normal, down) && !after[i].empty() && !is_hit(after[i], down)) {
          regions[i].after[d] = std::move(after[i]);
        }
      }
    }
  }

  void read_backups() {
    const List<SteadyRoute> none_given;
    const auto& steady = deployment_.solution.steady;
    for (const SteadyRoute& route : steady ? *steady : none_given) {
      RegionRouting& region = regions[route.region];
      if (route.backups.empty() || !(route.fraction > 0) || !region.is_served()) {
        continue;
      }
      double total = 0;
      for (const Term& backup : route.backups) {
        total += std::abs(backup.value);
        if (backup.value > 0) {
          add_share(region.backups[route.cluster], backup.column, route.fraction * backup.value);
        }
      }
      if (!(std::abs(total - 1) < 1e-6)) {
        refuse(route.region, route.cluster, "with backups that add up to " + number_text(total));
      }
    }
    for (RegionRouting& region : regions) {
      for (auto& backup : region.backups) {
        backup.second = normalised(std::move(backup.second));
      }
    }
  }

  /// A free plan has no backups. The nearest thing is the clusters that gain when this one is lost.
  void derive_backups() {
    for (RegionRouting& region : regions) {
      for (const Portion& route : region.normal) {
        Split gains;
        std::vector<std::size_t> lost_with;
        for (const auto& [d, split] : region.after) {
          const std::vector<std::size_t>& lost = view.domains[d].clusters;
          if (!contains(lost, route.cluster)) {
            continue;
          }
          append(lost_with, lost);
          for (const Portion& portion : split) {
            const double gain = portion.share - share_in(region.normal, portion.cluster);
            if (gain > 1e-9 * route.share) {
              add_share(gains, portion.cluster, gain);
            }
          }
        }
        Split apart = gains;
        erase_where(apart, [&](const Portion& gain) { return contains(lost_with, gain.cluster); });
        if (!gains.empty()) {
          region.backups[route.cluster] = normalised(std::move(apart.empty() ? gains : apart));
        }
      }
    }
  }

  void refuse(std::size_t region, std::size_t cluster, const std::string& why) {
    faults_.add("the plan fails its check", "", "",
                named("region", view.regions[region].id) +
                    named(" goes to cluster", view.clusters[cluster].id) + ", " + why);
  }

  /// `check` has not seen the failovers for losses that the instance does not name.
  void vet() {
    std::vector<std::string> late;
    for (std::size_t i = 0; i < regions.size(); ++i) {
      Split used = regions[i].planned();
      for (const auto& backup : regions[i].backups) {
        for (const Portion& portion : backup.second) {
          add_share(used, portion.cluster, portion.share);
        }
      }
      bool is_late = false;
      for (const Portion& portion : used) {
        const std::size_t j = portion.cluster;
        if (!view.allowed(i, j)) {
          refuse(i, j, "which it does not allow, after a loss");
        } else if (!std::binary_search(running.begin(), running.end(), j)) {
          refuse(i, j, "which does not run, after a loss");
        }
        is_late = is_late || !(view.eligible(i, j, false) || view.eligible(i, j, true));
      }
      if (is_late) {
        late.push_back(view.regions[i].id);
      }
    }
    faults_.throw_if_any();
    tell_of(result_,
            warning_note("failover_over_limit",
                         "over the latency limit after a loss (if the plan was solved with "
                         "--failover-sla-scale, give that and --survive)"),
            late);
  }

  void tell_of_periods() const {
    if (!is_mean()) {
      return;
    }
    add_note(result_, info_note("weights_averaged", "the weights are the mean of " +
                                                        std::to_string(view.periods.size()) +
                                                        " periods, weighted by demand"));
    std::vector<std::string> split;
    for (std::size_t i = 0; i < regions.size() && view.settings.single_source; ++i) {
      if (regions[i].normal.size() > 1) {
        split.push_back(view.regions[i].id);
      }
    }
    if (!split.empty()) {
      add_note(result_, warning_note("single_source_split",
                                     "the mean of the periods splits " + some_of(split) +
                                         ", against single_source; solve with --routing steady"));
    }
  }

  /// The running clusters that all these regions allow. One that allows none has no say.
  [[nodiscard]] Split allowed_by(std::vector<std::size_t> voters) const {
    erase_where(voters, [&](std::size_t i) {
      return !any_of(running, [&](std::size_t j) { return view.allowed(i, j); });
    });
    return spread([&](std::size_t j) {
      return all_of(voters, [&](std::size_t i) { return view.allowed(i, j); });
    });
  }

  /// The nearest running cluster that the region allows and that passes `test`, or nothing.
  template <class Test> [[nodiscard]] Split nearest(std::size_t region, const Test& test) const {
    Split split;
    double least = infinity;
    for (const std::size_t j : running) {
      if (test(j) && view.allowed(region, j) && view.latency_ms(region, j) < least) {
        least = view.latency_ms(region, j);
        split.assign(1, {j, 1});
      }
    }
    return split;
  }

  // The plan gives no route to a region without demand, but a client there may still ask.
  void serve_idle_regions() {
    std::vector<std::string> idle;
    std::vector<std::string> late;
    std::vector<std::string> left_out;
    for (std::size_t i = 0; i < regions.size(); ++i) {
      if (Split& split = regions[i].normal; split.empty()) {
        split = nearest(i, [](std::size_t) { return true; });
        (split.empty()                                         ? left_out
         : view.eligible(i, split[0].cluster, failure != none) ? idle
                                                               : late)
            .push_back(view.regions[i].id);
      }
    }
    tell_of(result_, info_note("idle_region", "without demand, and sent to the nearest cluster"),
            idle);
    tell_of(result_,
            warning_note(
                "idle_region_over_limit",
                "without demand, and sent to the nearest cluster, which is over the latency limit"),
            late);
    tell_of(result_,
            warning_note("idle_region_left_out",
                         "without demand or any usable, allowed cluster, and left out"),
            left_out);
  }

  const Deployment& deployment_;
  Export& result_;
  Faults<> faults_;
  std::vector<std::vector<double>> capacity_by_period_; ///< Empty if all periods run the same.
  /// By failure and period.
  std::map<std::pair<std::size_t, std::size_t>, const List<Share>*> routings_;
  std::vector<std::string> distant_;
  std::vector<std::string> alone_;
};

} // namespace gwplace::detail::output
