#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/analysis/why_region.hpp"
#include "gwplace/detail/diagnosis/phrases.hpp"
#include "gwplace/detail/util/wording.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class RegionTracer {
public:
  RegionTracer(const View& view, const Solution& solution, std::size_t region, double tolerance)
      : view_(view), solution_(solution), i_(region), tolerance_(tolerance),
        capacity_(capacity_by_period(view, solution)),
        shares_(view.demand.size()), found_{region, view.limit_ms[region]} {
    loads_.reserve(solution.routings.size());
    for (const ScenarioRouting& routing : solution.routings) {
      loads_.push_back(loads(view, routing));
      for (const Share& share : routing.shares) {
        if (share.region == i_ && !routing.scenario.is_failure() &&
            share.fraction * view.demand[routing.scenario.period][i_] > 0) {
          shares_[routing.scenario.period].push_back(share);
        }
      }
    }
  }

  RegionExplanation<double, std::size_t> run() && {
    std::vector<Way> ways;
    ways.reserve(view_.clusters.size());
    for (std::size_t j = 0; j < view_.clusters.size(); ++j) {
      ways.push_back(way_through(j));
      if (ways.back().share > 0) {
        found_.routes.push_back(ways.back());
      }
    }
    if (found_.routes.empty()) {
      found_.message = named("Region", view_.regions[i_].id) + " has no demand.";
      return std::move(found_);
    }
    const auto faster = [](const Way& a, const Way& b) {
      return std::pair(a.latency_ms, a.client_ms) < std::pair(b.latency_ms, b.client_ms);
    };
    slowest_ = *std::max_element(found_.routes.begin(), found_.routes.end(), faster);
    sort_stably(found_.routes, [](const Way& a, const Way& b) { return a.share > b.share; });
    sort_stably(ways, faster);
    for (const Way& way : ways) {
      if (way.latency_ms < slowest_.latency_ms || way.client_ms < slowest_.client_ms) {
        found_.nearer.push_back(explain(way));
      }
    }
    found_.message = summary();
    return std::move(found_);
  }

private:
  using Way = RegionRoute<double, std::size_t>;
  using Nearer = NearerCluster<double, std::size_t>;

  [[nodiscard]] Way way_through(std::size_t j) const {
    double rps = 0;
    double all = 0;
    for (std::size_t p = 0; p < shares_.size(); ++p) {
      all += view_.demand[p][i_];
      for (const Share& share : shares_[p]) {
        rps += share.cluster == j ? share.fraction * view_.demand[p][i_] : 0;
      }
    }
    const Leg* const leg = view_.leg(i_, j);
    return {j,
            all > 0 ? rps / all : 0,
            view_.client_latency->get(i_, j).value_or(infinity),
            leg != nullptr ? std::optional(view_.backends[leg->backend].id) : std::nullopt,
            leg != nullptr ? leg->ms : 0,
            view_.latency_ms(i_, j),
            view_.mean_demand(i_) * view_.traffic_cost(i_, j)};
  }

  static void add(Nearer& nearer, Obstacle obstacle, const std::string& clause) {
    nearer.obstacles.push_back(obstacle);
    nearer.reason.append(nearer.reason.empty() ? "" : "; ").append(clause);
  }

  [[nodiscard]] Nearer explain(const Way& way) const {
    const std::size_t j = way.cluster;
    Nearer nearer{way, solution_.open[j]};
    if (!view_.allowed(i_, j)) {
      add(nearer, Obstacle::not_allowed, "the region does not allow it");
    } else if (way.latency_ms == infinity) {
      add(nearer, Obstacle::no_backend, "it reaches no backend that the region allows");
    } else if (way.latency_ms > found_.limit_ms) {
      add(nearer, Obstacle::over_limit, "with the backend leg it is over the limit");
    } else if (view_.clusters[j].pin == Pin::closed) {
      add(nearer, Obstacle::pinned_closed, "it is pinned closed");
    } else if (!any_of(view_.sizes, [&](const Size& size) {
                 return size.cluster == j && view_.most_replicas(size) > 0;
               })) {
      add(nearer, Obstacle::pinned_closed, "its max_replicas is " + no_room_text(view_));
    }
    nearer.forbidden = !nearer.obstacles.empty();
    if (nearer.forbidden) {
      return nearer;
    }
    if (way.latency_ms >= slowest_.latency_ms) {
      add(nearer, Obstacle::backend_leg, "with the backend leg it is no faster");
    }
    if (!nearer.open) {
      add(nearer, Obstacle::closed, "it is closed");
    }
    if (view_.is_nearest() && way.client_ms >= slowest_.client_ms) {
      add(nearer, Obstacle::not_nearest,
          "it is no nearer to the client, which is all that nearest routing asks");
      return nearer;
    }
    add_price(nearer);
    if (nearer.open && way.latency_ms < slowest_.latency_ms) {
      add_room(nearer);
    }
    if (nearer.obstacles.empty()) {
      nearer.reason = "it has room, and its traffic costs no more";
    }
    return nearer;
  }

  /// Against the cheapest of the routes whose traffic it would take.
  void add_price(Nearer& nearer) const {
    const Way& way = nearer.route;
    const auto price = [&](const Way& one) { return view_.route_cost(i_, one.cluster); };
    const Way* rival = &slowest_;
    for (const Way& used : found_.routes) {
      rival = used.latency_ms > way.latency_ms && price(used) < price(*rival) ? &used : rival;
    }
    if (minus(price(way), price(*rival)) > 0 && minus(way.traffic_bill, rival->traffic_bill) > 0) {
      add(nearer, Obstacle::dearer_traffic,
          "the region's traffic would cost " + words::money(way.traffic_bill) +
              " a month there, against " + words::money(rival->traffic_bill) +
              named(" at", view_.clusters[rival->cluster].id));
    }
  }

  /// In the scenario of one of the solution's routings.
  [[nodiscard]] double room(std::size_t routing, std::size_t j) const {
    const Scenario& scenario = solution_.routings[routing].scenario;
    const double usable = capacity_[scenario.period][j] * view_.headroom(scenario.is_failure());
    const double left = usable - loads_[routing][j];
    return left > std::max(1e-7, 4 * tolerance_) * usable ? left : 0;
  }

  void add_room(Nearer& nearer) const {
    const std::size_t j = nearer.route.cluster;
    std::size_t wanted = 0;
    std::size_t full = 0;
    std::size_t cramped = 0;
    for (std::size_t p = 0; p < shares_.size(); ++p) {
      if (any_of(shares_[p], [&](const Share& share) {
            return view_.latency_ms(i_, share.cluster) > nearer.route.latency_ms;
          })) {
        ++wanted;
        full += room(p, j) == 0 ? 1U : 0U;
        cramped += room(p, j) > 0 && room(p, j) < view_.demand[p][i_] * (1 - tolerance_) ? 1U : 0U;
      }
    }
    const auto often = [&](std::size_t count) {
      return count == shares_.size() ? "" : " in " + words::counted(count, "period");
    };
    if (full > 0 && (full == wanted || !view_.is_steady())) {
      add(nearer, Obstacle::full, "it is full" + often(full));
    }
    if (view_.settings.single_source && cramped > 0) {
      add(nearer, Obstacle::single_source, "it has no room for the whole region" + often(cramped));
    }
    if (view_.is_steady() && full < wanted) {
      add_steadiness(nearer);
    }
  }

  void add_steadiness(Nearer& nearer) const {
    const std::size_t j = nearer.route.cluster;
    for (std::size_t k = 0; k < solution_.routings.size(); ++k) {
      const Scenario& scenario = solution_.routings[k].scenario;
      if (view_.demand[scenario.period][i_] > 0 && room(k, j) == 0) {
        add(nearer, Obstacle::steady_weights,
            "it is full" + view_.when(scenario) + ", and steady weights must fit then too");
        return;
      }
    }
    if (nearer.obstacles.empty() && !view_.domains.empty()) {
      add(nearer, Obstacle::steady_weights,
          "it has room, but steady weights must also fit its backups after a failure");
    }
  }

  /// `117.0 ms (3 x 31.0 ms + 24.0 ms to backend 'db')`
  [[nodiscard]] std::string sum_text(const Way& way) const {
    const double trips = view_.settings.client_round_trips;
    if (trips == 1 && !way.backend) {
      return words::latency(way.latency_ms);
    }
    return words::latency(way.latency_ms) + " (" + (trips == 1 ? "" : number_text(trips) + " x ") +
           words::latency(way.client_ms) +
           (way.backend
                ? " + " + words::latency(way.backend_ms) + named(" to backend", *way.backend)
                : "") +
           ")";
  }

  [[nodiscard]] std::string summary() const {
    const auto name = [&](const Way& way) { return "'" + view_.clusters[way.cluster].id + "'"; };
    std::vector<std::string> parts;
    parts.reserve(found_.routes.size());
    for (const Way& way : found_.routes) {
      parts.push_back((found_.routes.size() > 1 ? words::percent(way.share) + " to " : "to ") +
                      name(way) + " at " + sum_text(way));
    }
    std::string text = named("Region", view_.regions[i_].id) + " goes " +
                       words::and_list(parts, 3) + "; its limit is " +
                       words::latency(found_.limit_ms) + ".";
    // The fastest that is open is the one that a reader would ask about.
    const Nearer* asked = nullptr;
    for (const Nearer& nearer : found_.nearer) {
      if (nearer.route.latency_ms < slowest_.latency_ms &&
          (asked == nullptr || (nearer.open && !asked->open))) {
        asked = &nearer;
      }
    }
    if (asked == nullptr) {
      return text + " No cluster is faster.";
    }
    return text + " Cluster " + name(asked->route) +
           (asked->open ? " is open at " : " would take ") + sum_text(asked->route) +
           (asked->obstacles.empty() ? ", and " : ", but ") + asked->reason + ".";
  }

  const View& view_;
  const Solution& solution_;
  std::size_t i_;
  double tolerance_;
  std::vector<std::vector<double>> capacity_;
  std::vector<std::vector<double>> loads_; ///< By routing of the solution; normal periods first.
  List<List<Share>> shares_;               ///< The region's, by period.
  Way slowest_{none};
  RegionExplanation<double, std::size_t> found_;
};

GWPLACE_INLINE RegionExplanation<double, std::size_t>
trace_region(const View& view, const Solution& solution, std::size_t region, double tolerance) {
  return RegionTracer<>(view, solution, region, tolerance).run();
}

} // namespace gwplace::detail
