// Runs plans over the samples of a trace, and counts how full their clusters get.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/backtest/detail/load_model.hpp"
#include "gwplace/backtest/detail/rota.hpp"
#include "gwplace/backtest/results.hpp"

namespace gwplace::detail {

/// A utilisation, and where it was seen.
struct Reading {
  double utilisation = 0;
  std::size_t sample = none;
  std::size_t cluster = none;
  std::size_t loss = none;

  void raise_to(const Reading& other) {
    if (other.utilisation > utilisation) {
      *this = other;
    }
  }
};

struct StrainCount {
  std::size_t over_headroom = 0;
  std::size_t over_capacity = 0;
  Reading peak{};
  double unserved_rps = 0;
};

GWPLACE_LAZY class Replay {
public:
  /// A load may pass a limit by the share `tolerance`, as in `check`.
  Replay(const View& view, const Trace<>& trace, double tolerance)
      : view_(view), trace_(trace), full_(1 + tolerance), headroom_(view.settings.headroom * full_),
        failover_headroom_(view.headroom(true) * full_), rps_(view.regions.size()),
        clusters_(view.clusters.size()), unrouted_(view.regions.size()) {}

  /// Runs the samples from `first` to before `last`. Every plan must have the same losses.
  void add(const FixedPlan& plan, const Rota& rota, std::size_t first, std::size_t last) {
    losses_ = plan.losses;
    const LoadModel<> model(view_, plan);
    const std::vector<double> fixed = raw_capacity(view_, plan.solution.counts);
    std::vector<std::vector<double>> capacity(rota.periods_at.size()); // By slot, once it is used.
    for (std::size_t k = first; k < last; ++k) {
      if (rota.slots.empty()) {
        add_sample(model, fixed, k);
        continue;
      }
      const std::size_t slot = rota.slots[k];
      if (capacity[slot].empty()) {
        capacity[slot] = capacity_in(plan.solution, rota.periods_at[slot]);
      }
      add_sample(model, capacity[slot], k);
    }
  }

  /// After at least one sample.
  Backtest<double, std::size_t> finish() && {
    const auto if_any_loss = [&](const StrainCount& count) {
      return losses_.empty() ? std::nullopt : std::optional(strain(count));
    };
    found_.normal = strain(fleet_.normal);
    found_.after_loss = if_any_loss(fleet_.after_loss);
    if (view_.settings.zones > 1) {
      found_.after_zone_loss = strain(after_zone_loss_);
    }
    for (std::size_t j = 0; j < clusters_.size(); ++j) {
      if (const Counted& one = clusters_[j]; one.runs) {
        found_.clusters.push_back({j, strain(one.normal), if_any_loss(one.after_loss)});
      }
    }
    warn_of_unserved();
    return std::move(found_);
  }

private:
  struct Counted {
    StrainCount normal;
    StrainCount after_loss;
    bool runs = false;
  };

  [[nodiscard]] std::vector<double> capacity_in(const Solution& fleet,
                                                const std::vector<std::size_t>& periods) const {
    Counts counts(fleet.counts.size());
    for (const std::size_t p : periods) {
      for (std::size_t t = 0; t < counts.size(); ++t) {
        counts[t] = std::max(counts[t], fleet.counts_in(p)[t]);
      }
    }
    return raw_capacity(view_, counts);
  }

  void count(StrainCount& into, const Reading& now, double headroom) const {
    into.over_headroom += now.utilisation > headroom ? 1U : 0U;
    into.over_capacity += now.utilisation > full_ ? 1U : 0U;
    into.peak.raise_to(now);
  }

  void add_sample(const LoadModel<>& model, const std::vector<double>& capacity, std::size_t k) {
    for (std::size_t i = 0; i < rps_.size(); ++i) {
      total_rps_ += rps_[i] = trace_.rps(i, k);
    }
    Reading busiest;
    Reading busiest_after_loss;
    for (const ClusterLoad& cluster : model.clusters) {
      const std::size_t j = cluster.cluster;
      const double load = weighted(cluster.weights, rps_);
      const Reading normal{load / capacity[j], k, j};
      Reading worst;
      for (const auto& [loss, weights] : cluster.takeovers) {
        const double added = weighted(weights, rps_);
        worst.raise_to({(load + added) / capacity[j], k, j, added > 0 ? loss : none});
      }
      clusters_[j].runs = true;
      count(clusters_[j].normal, normal, headroom_);
      count(clusters_[j].after_loss, worst, failover_headroom_);
      busiest.raise_to(normal);
      busiest_after_loss.raise_to(worst);
    }
    count(fleet_.normal, busiest, headroom_);
    found_.times.push_back(trace_.time(k));
    found_.utilisation.push_back(busiest.utilisation);
    if (!losses_.empty()) {
      count(fleet_.after_loss, busiest_after_loss, failover_headroom_);
      found_.utilisation_after_loss.push_back(busiest_after_loss.utilisation);
    }
    if (const double zones = view_.settings.zones; zones > 1) {
      busiest.utilisation *= zones / (zones - 1);
      count(after_zone_loss_, busiest, failover_headroom_);
    }
    add_unserved(model);
  }

  void add_unserved(const LoadModel<>& model) {
    for (const Term& term : model.unserved) {
      unrouted_[term.column] = unrouted_[term.column] || rps_[term.column] > 0;
    }
    double stranded = 0;
    for (const auto& [loss, weights] : model.stranded) {
      stranded = std::max(stranded, weighted(weights, rps_));
      stranding_loss_ = stranding_loss_ == none && stranded > 0 ? loss : stranding_loss_;
    }
    const double unserved = weighted(model.unserved, rps_);
    fleet_.normal.unserved_rps += unserved;
    fleet_.after_loss.unserved_rps += unserved + stranded;
    after_zone_loss_.unserved_rps += unserved;
  }

  [[nodiscard]] Strain<double, std::size_t> strain(const StrainCount& count) const {
    const auto share = [&](std::size_t samples) {
      return static_cast<double>(samples) / static_cast<double>(found_.samples());
    };
    Strain<double, std::size_t> found{share(count.over_headroom), share(count.over_capacity),
                                      count.peak.utilisation};
    if (count.peak.sample != none) {
      found.peak_time = trace_.time(count.peak.sample);
      found.peak_cluster = count.peak.cluster;
    }
    if (count.peak.loss != none) {
      found.peak_failure = losses_[count.peak.loss].name;
    }
    found.unserved_share = total_rps_ > 0 ? count.unserved_rps / total_rps_ : 0;
    return found;
  }

  void warn_of_unserved() {
    std::vector<std::string> regions;
    for (std::size_t i = 0; i < unrouted_.size(); ++i) {
      if (unrouted_[i]) {
        regions.push_back(view_.regions[i].id);
      }
    }
    if (!regions.empty()) {
      add_note(found_, warning_note("trace_unrouted", "traffic of " + listed(regions) +
                                                          " has no route in the plan, so it is "
                                                          "unserved and loads no cluster"));
    }
    if (stranding_loss_ != none) {
      add_note(found_,
               warning_note("trace_stranded",
                            named("after a loss such as that of", losses_[stranding_loss_].name) +
                                ", some traffic has no backup that is up, so it is "
                                "unserved and loads no cluster"));
    }
  }

  const View& view_;
  const Trace<>& trace_;
  double full_;
  double headroom_;
  double failover_headroom_;
  std::vector<double> rps_; ///< By region, in the sample at hand.
  List<Domain> losses_;
  Counted fleet_;
  List<Counted> clusters_;
  StrainCount after_zone_loss_;
  double total_rps_ = 0;
  std::vector<bool> unrouted_; ///< By region.
  std::size_t stranding_loss_ = none;
  Backtest<double, std::size_t> found_;
};

} // namespace gwplace::detail
