// The fleet as the searches see it: a site has any amount of one size of replica.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "gwplace/detail/fleet/staged_fleet.hpp"
#include "gwplace/detail/methods/steady/paths.hpp"

namespace gwplace::detail {

struct SizeTier {
  std::size_t variable;
  double price;
  double end = 0; ///< The amount at which the next tier starts.
};

/// Amounts are in replicas of the site's first size.
struct SiteTerms {
  double fixed = 0;
  double rps = 1;       ///< Of a replica, before headroom.
  double per_rps = 1;   ///< The replicas that one request a second needs in a failure.
  double in_normal = 1; ///< Multiplies that while nothing is down.
  double least = 1;
  double most = 1;
  bool pinned = false;    ///< By the host, or by more traffic than may move.
  List<SizeTier> tiers{}; ///< Its sizes, cheapest first.
  // Under autoscale, only the first size is priced.
  double committed = 0;
  double on_demand = 0;
  double all_month = 0; ///< The price of a replica that always runs.

  /// Of one more replica in a fleet of fixed size. Past `most`, the last tier goes on.
  GWPLACE_LAZY [[nodiscard]] double price(double amount) const {
    const SizeTier* tier = tiers.begin();
    while (tier + 1 != tiers.end() && amount > tier->end) {
      ++tier;
    }
    return tier->price;
  }

  GWPLACE_LAZY [[nodiscard]] double cost(double amount) const {
    double total = 0;
    double start = 0;
    const SizeTier* tier = tiers.begin();
    for (; tier + 1 != tiers.end() && amount > tier->end; start = (tier++)->end) {
      total += tier->price * (tier->end - start);
    }
    return total + tier->price * (amount - start);
  }
};

GWPLACE_LAZY class FleetTerms {
public:
  /// What a replica over a limit costs, or one that a rule misses, in typical prices.
  static constexpr double penalty = 20;

  FleetTerms(const View& view, const StagedFleet<>& fleet, const PathNetwork<>& network)
      : fleet_(fleet), stage_(fleet.stage(0)),
        unit_rps_(*std::max_element(network.total_demand.begin(), network.total_demand.end())) {
    std::vector<double> prices;
    for (std::size_t j = 0; j < network.sites(); ++j) {
      const SiteTerms& site = sites_.emplace_back(terms_of(view, network, j));
      const double price = site.tiers.back().price;
      prices.push_back(price > 0 ? price : std::abs(site.fixed));
    }
    const double median = prices[largest_first(prices)[prices.size() / 2]];
    typical_price_ = median > 0 ? median : network.least_cost > 0 ? network.least_cost / 100 : 1;
    SiteTerms allowance;
    allowance.most = std::max(1.0, network.slow_share * unit_rps_ * sites_[0].per_rps);
    allowance.least = allowance.most / 2;
    allowance.tiers.push_back({none, 0});
    sites_.push_back(std::move(allowance));
  }

  /// One past the last site stands the latency target's allowance, as a site that costs nothing.
  [[nodiscard]] const SiteTerms& operator[](std::size_t j) const { return sites_[j]; }
  /// Of a replica, and positive. Penalties and temperatures are multiples of it.
  [[nodiscard]] double typical_price() const { return typical_price_; }
  /// The requests a second that are a load of 1, so that loads fit a float.
  [[nodiscard]] double unit_rps() const { return unit_rps_; }
  [[nodiscard]] bool has_rules() const { return !stage_.policy.empty(); }

  /// The whole fleet's point with these sites open, and no replicas yet.
  template <class Sites> [[nodiscard]] std::vector<double> opening(const Sites& open) const {
    std::vector<double> point(fleet_.whole().variables.size());
    for (const std::size_t j : open) {
      point[j] = 1;
    }
    return point;
  }

  /// For missing the rules with these amounts, by site. A closed site has none.
  [[nodiscard]] double fine(const std::vector<double>& amounts) const {
    std::vector<double> point(stage_.variables.size());
    for (std::size_t j = 0; j < stage_.sites.size(); ++j) {
      point[j] = amounts[j] > 0 ? 1 : 0;
      double start = 0;
      for (const auto& [v, price, end] : sites_[j].tiers) {
        point[v] =
            (std::clamp(amounts[j], start, end) - start) * sites_[j].rps / stage_.variables[v].rps;
        start = end;
      }
    }
    double missed = 0;
    for (const Row& rule : stage_.policy) {
      double largest = least_positive;
      for (const Term& term : rule.terms) {
        largest = std::max(largest, std::abs(term.value));
      }
      missed += std::max(0.0, rule.least - rule.activity(point)) / largest;
    }
    return penalty * typical_price_ * missed;
  }

private:
  [[nodiscard]] SiteTerms terms_of(const View& view, const PathNetwork<>& network,
                                   std::size_t j) const {
    const Site& site = stage_.sites[j];
    const Variable& first = stage_.variables[site.first];
    const double headroom =
        network.failure_elsewhere(j) != none ? network.failover_headroom : network.headroom;
    SiteTerms terms{stage_.variables[j].cost, first.rps, 1 / (first.rps * headroom),
                    std::max(1.0, headroom / network.headroom)};
    for (std::size_t v = site.first; v < site.last; ++v) {
      terms.tiers.push_back({v, stage_.variables[v].cost * first.rps / stage_.variables[v].rps});
    }
    sort_stably(terms.tiers, [](const auto& a, const auto& b) { return a.price < b.price; });
    terms.most = 0;
    for (SizeTier& tier : terms.tiers) {
      int upper = 0;
      for (std::size_t s = 0; s < fleet_.stages(); ++s) {
        upper = std::max(upper, fleet_.stage(s).variables[tier.variable].upper);
      }
      tier.end = terms.most += upper * stage_.variables[tier.variable].rps / first.rps;
    }
    terms.least = std::min<double>(site.least, terms.most);
    double current = 0;
    for (const PathNetwork<>::Source& source : network.sources) {
      current += source.current.empty() ? 0 : source.share * source.current[j];
    }
    terms.pinned = stage_.variables[j].lower > 0 || current > network.most_moved + check_tolerance;
    terms.committed = view.committed(site.cluster);
    terms.on_demand = first.cost;
    terms.all_month = std::min(first.cost, view.reserved_price(site.cluster));
    return terms;
  }

  const StagedFleet<>& fleet_;
  const Problem& stage_; ///< The first.
  double unit_rps_;
  List<SiteTerms> sites_;
  double typical_price_;
};

} // namespace gwplace::detail
