// The smallest single changes that give a group of regions enough capacity.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/diagnosis/phrases.hpp"
#include "gwplace/detail/diagnosis/route_parts.hpp"
#include "gwplace/detail/flow/network.hpp"
#include "gwplace/detail/util/bitset.hpp"
#include "gwplace/model/translate.hpp"

namespace gwplace::detail {

using IndexConflict = Conflict<double, std::size_t>;
using IndexFix = Fix<double, std::size_t>;

GWPLACE_LAZY IndexFix splitting_fix() {
  return {FixKind::allow_splitting, "turn single_source off, so that regions may be split"};
}

GWPLACE_LAZY IndexFix unpin_fix(const View& view, std::size_t j) {
  return {FixKind::unpin, named("unpin cluster", view.clusters[j].id), 0, std::nullopt, j};
}

/// What a group of regions needs of its clusters.
enum class GroupNeed {
  any,    ///< One that can run a replica.
  sum,    ///< Room for the demand, all together.
  single, ///< One with room for the demand.
};

/// Regions whose clusters, with every replica that they may run, do not meet their need.
struct Shortage {
  GroupNeed need;
  Scenario scenario;
  std::vector<std::size_t> regions;
  Bitset eligible; ///< For any of the regions, whether or not they can run.
  double demand_rps = 0;
  double capacity_rps = 0; ///< For `GroupNeed::sum`.
  Bitset full{}; ///< For `GroupNeed::sum`: clusters that are known to have nothing to spare.
};

/// By cluster, requests a second before headroom with every size at its cap. Pins are not asked.
GWPLACE_LAZY std::vector<double> most_capacity(const View& view) {
  Counts counts;
  for (const Size& size : view.sizes) {
    counts.push_back(view.most_replicas(size));
  }
  return raw_capacity(view, counts);
}

/// The least `max_replicas` of a size that adds `more` replicas and keeps the cluster valid.
GWPLACE_LAZY double raised_cap(const View& view, const Size& size, double more) {
  const int floor = view.clusters[size.cluster].min_replicas;
  double room = 0;
  for (std::size_t t = 0; floor > 1 && t < view.sizes.size(); ++t) {
    room += view.sizes[t].cluster == size.cluster ? view.most_replicas(view.sizes[t]) : 0;
  }
  const double zones = view.settings.zones;
  return view.most_replicas(size) + std::ceil(std::max({1.0, more, floor - room}) / zones) * zones;
}

GWPLACE_LAZY IndexFix replicas_fix(const View& view, const Size& size, double cap) {
  IndexFix fix{FixKind::raise_max_replicas,
               change_text("max_replicas of " + view.size_name(size), size.max_replicas, cap), cap,
               std::nullopt, size.cluster};
  if (!size.type.empty()) {
    fix.type = size.type;
  }
  return fix;
}

/// Whether a route of this scenario must be within the failover limit. A fixed route stays in use
/// while other clusters are down, so the tighter of the two limits binds it.
GWPLACE_LAZY bool needs_failover_limit(const View& view, const Scenario& scenario) {
  return scenario.is_failure() ||
         (view.has_fixed_routes() && !view.domains.empty() && view.settings.failover_sla_scale < 1);
}

GWPLACE_LAZY class ShortageFixes {
public:
  /// `most` is `most_capacity(view)`.
  ShortageFixes(const View& view, const std::vector<double>& most, const Shortage& shortage)
      : view_(view), most_(most), shortage_(shortage), failure_(shortage.scenario.is_failure()),
        failover_limit_(needs_failover_limit(view, shortage.scenario)),
        down_(view.down(shortage.scenario)) {}

  /// A few of each kind, the smallest first. Residency is often the law, so it comes last.
  std::vector<IndexFix> run() && {
    if (shortage_.need == GroupNeed::sum) {
      add_replicas();
      add_limits();
    } else {
      add_limits();
      add_replicas();
    }
    add_unpins();
    if (shortage_.need == GroupNeed::single) {
      fixes_.push_back(splitting_fix());
    }
    add_demand_scale();
    add_residency();
    return std::move(fixes_);
  }

private:
  static constexpr std::size_t most_of_a_kind = 3;

  struct Candidate {
    double size;
    double tie_break;
    std::size_t item; ///< The replica size or the region to change.
    std::size_t cluster;
  };

  [[nodiscard]] double usable(std::size_t j) const {
    return down_[j] ? 0 : most_[j] * view_.headroom(failure_);
  }
  [[nodiscard]] bool closed(std::size_t j) const { return view_.clusters[j].pin == Pin::closed; }
  [[nodiscard]] bool is_new(std::size_t j) const {
    return !shortage_.eligible.test(j) && !closed(j) && usable(j) > 0;
  }

  [[nodiscard]] bool in_reach(std::size_t j) const {
    return any_of(shortage_.regions,
                  [&](std::size_t i) { return view_.eligible(i, j, failover_limit_); });
  }

  /// Counts cluster `j` into `gained`, and says whether the need is now met.
  bool gain(std::size_t j, double& gained) const {
    gained = shortage_.need == GroupNeed::single ? usable(j) : gained + usable(j);
    return shortage_.need == GroupNeed::any
               ? gained > 0
               : (shortage_.capacity_rps + gained) * (1 + capacity_slack) >= shortage_.demand_rps;
  }

  static void keep_smallest(List<Candidate>& list, const Candidate& fresh) {
    const auto is_larger = [&](const Candidate& old) {
      return old.size != fresh.size             ? old.size > fresh.size
             : old.tie_break != fresh.tie_break ? old.tie_break > fresh.tie_break
                                                : old.item > fresh.item;
    };
    list.insert(find_where(list, is_larger), fresh);
    if (list.size() > most_of_a_kind) {
      list.pop_back();
    }
  }

  void add_replicas() {
    List<Candidate> best;
    for (std::size_t t = 0; t < view_.sizes.size(); ++t) {
      const Size& size = view_.sizes[t];
      const std::size_t j = size.cluster;
      if (!shortage_.eligible.test(j) || down_[j] || closed(j) || !in_reach(j)) {
        continue;
      }
      const double has = shortage_.need == GroupNeed::single ? usable(j) : shortage_.capacity_rps;
      const double lacks = shortage_.demand_rps / (1 + capacity_slack) - has;
      const double cap =
          raised_cap(view_, size, std::ceil(lacks / (size.rps * view_.headroom(failure_))));
      if (cap <= most_useful_replicas) {
        keep_smallest(best, {cap - size.max_replicas, size.cost, t, j});
      }
    }
    for (const Candidate& found : best) {
      const Size& size = view_.sizes[found.item];
      fixes_.push_back(replicas_fix(view_, size, size.max_replicas + found.size));
    }
  }

  /// The furthest cluster that region `i` must reach to meet the need, or `none`.
  [[nodiscard]] std::size_t cluster_to_reach(std::size_t i) const {
    std::vector<double> ms(most_.size(), infinity);
    for (std::size_t j = 0; j < ms.size(); ++j) {
      double alone = 0;
      if (is_new(j) && (shortage_.need != GroupNeed::single || gain(j, alone)) &&
          view_.allowed(i, j)) {
        ms[j] = view_.latency_ms(i, j);
      }
    }
    for (double gained = 0;;) {
      const auto nearest = std::min_element(ms.begin(), ms.end());
      if (nearest == ms.end() || std::exchange(*nearest, infinity) == infinity) {
        return none;
      }
      if (const auto j = static_cast<std::size_t>(nearest - ms.begin()); gain(j, gained)) {
        return j;
      }
    }
  }

  // A cluster that other regions already fill would only move the shortage, so it comes last.
  void add_limits() {
    List<Candidate> best;
    for (const std::size_t i : shortage_.regions) {
      const std::size_t j = cluster_to_reach(i);
      if (j == none) {
        continue;
      }
      const double sla = sla_to_admit(view_, view_.latency_ms(i, j), failover_limit_);
      if (sla <= latency_range.most && is_priced_up_to(view_, i, sla)) {
        const bool full = shortage_.need == GroupNeed::sum && shortage_.full.test(j);
        keep_smallest(best, {full ? 1.0 : 0.0, sla - view_.regions[i].sla_ms, i, j});
      }
    }
    for (const auto& [full, rise, i, j] : best) {
      const double sla = sla_to_admit(view_, view_.latency_ms(i, j), failover_limit_);
      fixes_.push_back({FixKind::raise_sla,
                        change_text(named("sla_ms of region", view_.regions[i].id),
                                    view_.regions[i].sla_ms, sla) +
                            named(", which admits cluster", view_.clusters[j].id) +
                            (full > 0 ? ", though other regions fill it" : ""),
                        sla, i, j});
    }
  }

  void add_unpins() {
    const std::size_t full = fixes_.size() + most_of_a_kind;
    for (const std::size_t j : shortage_.eligible) {
      if (double gained = 0; fixes_.size() < full && closed(j) && in_reach(j) && gain(j, gained)) {
        fixes_.push_back(unpin_fix(view_, j));
      }
    }
  }

  /// Only where growth is the cause: the demand as it is stated would fit.
  void add_demand_scale() {
    double carried = shortage_.capacity_rps;
    for (const std::size_t j : shortage_.eligible) {
      if (shortage_.need == GroupNeed::single && !closed(j)) {
        carried = std::max(carried, usable(j));
      }
    }
    const double scale = view_.settings.demand_scale;
    const double lower = carried > 0 ? six_digits_down(scale * carried / shortage_.demand_rps) : 0;
    if (lower >= 1) {
      fixes_.push_back(
          {FixKind::lower_demand_scale, change_text("demand_scale", scale, lower), lower});
    }
  }

  /// Whether region `i` meets the need with the record `wider`, on priced pairs alone.
  [[nodiscard]] bool enough_with(std::size_t i, const Region<>& wider) const {
    bool met = false;
    double gained = 0;
    for (std::size_t j = 0; j < most_.size(); ++j) {
      const double ms = allowed_route_ms(view_, wider, i, j);
      if (view_.route_costs && ms <= view_.limit_ms[i] && !view_.route_costs->get(i, j)) {
        return false;
      }
      met = met || (is_new(j) && ms <= view_.limit(i, failover_limit_) && gain(j, gained));
    }
    return met;
  }

  /// Adds `place` to the `allowed` of region `i`, if that admits cluster `j` and is enough.
  void try_place(FixKind kind, std::size_t i, std::size_t j, const std::string& place,
                 const std::string& admitted, std::vector<std::string>& tried) {
    if (contains(tried, place)) {
      return;
    }
    Region<> wider = view_.regions[i];
    if (wider.allowed) {
      wider.allowed->push_back(place);
    }
    if (allowed_route_ms(view_, wider, i, j) > view_.limit(i, failover_limit_)) {
      return;
    }
    tried.push_back(place);
    if (enough_with(i, wider)) {
      fixes_.push_back({kind,
                        named("add", place) + named(" to the allowed list of region", wider.id) +
                            ", which admits " + admitted,
                        0, i, j});
    }
  }

  void add_residency() {
    const std::size_t full = fixes_.size() + most_of_a_kind;
    for (const std::size_t i : shortage_.regions) {
      std::vector<std::string> tried;
      for (std::size_t j = 0; view_.regions[i].allowed && j < most_.size(); ++j) {
        if (fixes_.size() == full || !is_new(j)) {
          continue;
        }
        const std::string name = named("cluster", view_.clusters[j].id);
        if (const auto& place = place_of(view_.clusters[j]); place && !view_.allowed(i, j)) {
          try_place(FixKind::allow_cluster, i, j, *place, name, tried);
        }
        if (const auto* backend = nameable_backend(view_, j);
            backend != nullptr && fixes_.size() < full) {
          try_place(FixKind::allow_backend, i, j, place_of(*backend).value_or(""),
                    named("backend", backend->id) + " behind " + name, tried);
        }
      }
    }
  }

  const View& view_;
  const std::vector<double>& most_;
  const Shortage& shortage_;
  bool failure_;
  bool failover_limit_;
  std::vector<bool> down_;
  std::vector<IndexFix> fixes_;
};

} // namespace gwplace::detail
