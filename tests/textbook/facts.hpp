// The demand, latency and price of a route, from an instance's records as the manual defines them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/instance.hpp"

namespace textbook {

class Facts {
protected:
  using Cluster = gwplace::Cluster<>;
  using Region = gwplace::Region<>;
  using Group = std::set<std::string>;

  /// What a request meets on its way through one cluster.
  struct Journey {
    double ms;
    double transfer_per_gb;
  };

  explicit Facts(const gwplace::Instance<>& instance)
      : instance_(instance), settings_(instance.settings()) {}

  template <class Site> static bool belongs(const Site& c, const std::vector<std::string>& places) {
    const Group eu{"AT", "BE", "BG", "CY", "CZ", "DE", "DK", "EE", "ES",
                   "FI", "FR", "GR", "HR", "HU", "IE", "IT", "LT", "LU",
                   "LV", "MT", "NL", "PL", "PT", "RO", "SE", "SI", "SK"};
    return std::any_of(places.begin(), places.end(), [&](const std::string& place) {
      return place == c.provider || place == c.country ||
             (place == "EU" && eu.contains(c.country.value_or("")));
    });
  }

  [[nodiscard]] std::size_t periods() const {
    return std::max<std::size_t>(1, instance_.periods().size());
  }

  [[nodiscard]] double rps(std::size_t period, const Region& i) const {
    if (instance_.periods().empty()) {
      return settings_.demand_scale * i.rps;
    }
    const auto& demand = instance_.periods()[period].demand;
    return settings_.demand_scale * std::find_if(demand.begin(), demand.end(), [&](auto& d) {
                                      return d.region == i.id;
                                    })->rps;
  }

  [[nodiscard]] double mean_rps(const Region& i) const {
    double mean = 0;
    for (std::size_t p = 0; p < periods(); ++p) {
      mean += rps(p, i) / static_cast<double>(periods());
    }
    return mean;
  }

  /// The round trips, and the leg to the nearest backend that the region permits; of several, the
  /// cheapest.
  [[nodiscard]] std::optional<Journey> journey(const Region& i, const Cluster& j) const {
    std::set<std::pair<double, double>> legs;
    for (const auto& backend : instance_.backends()) {
      for (const auto& leg : instance_.backend_latency()) {
        if (leg.cluster == j.id && leg.backend == backend.id &&
            (!i.allowed || belongs(backend, *i.allowed))) {
          legs.emplace(leg.latency_ms, leg.transfer_per_gb.value_or(0));
        }
      }
    }
    if (instance_.backends().empty()) {
      legs.emplace(0, 0);
    }
    const auto ms = instance_.latency_ms(i.id, j.id);
    if (!ms || legs.empty()) {
      return std::nullopt;
    }
    return Journey{settings_.client_round_trips * *ms + legs.begin()->first, legs.begin()->second};
  }

  [[nodiscard]] bool within(const Region& i, const Cluster& j, double limit_ms) const {
    const auto way = journey(i, j);
    return way && way->ms <= limit_ms * (1 + 1e-14);
  }

  [[nodiscard]] bool reaches(const Region& i, const Cluster& j, bool failure) const {
    const double scale = settings_.sla_scale * (failure ? settings_.failover_sla_scale : 1);
    return within(i, j, i.sla_ms * scale) && (!i.allowed || belongs(j, *i.allowed));
  }

  /// Of one request a second, all month.
  [[nodiscard]] double price(const Region& i, const Cluster& j) const {
    const gwplace::PairTable* table = instance_.route_costs();
    const Journey way = journey(i, j).value();
    const double gb_a_month = i.response_kb.value_or(0) * 1e3 * 730 * 3600 / 1e9;
    double all_rps = 0;
    for (const Region& region : instance_.regions()) {
      all_rps += mean_rps(region);
    }
    return gb_a_month * (j.egress_per_gb.value_or(0) + way.transfer_per_gb) +
           settings_.latency_price * way.ms / all_rps +
           (table != nullptr
                ? table->get(instance_.region_index(i.id), instance_.cluster_index(j.id)).value()
                : 0);
  }

  const gwplace::Instance<>& instance_;
  const gwplace::Settings<>& settings_;
};

} // namespace textbook
