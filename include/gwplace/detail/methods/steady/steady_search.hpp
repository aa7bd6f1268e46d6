// Finds the cheapest steady plan, or the best that the limits allow. Four parts take turns:
//
//   SiteSearch    finds plans, without any LP
//   FleetSizing   makes the best of them exact
//   RouteBound    raises the bound of a large instance
//   SteadyProof   proves the optimum of a small one
//
// Turns are measured in counted work, and nothing here knows the time limit. So a longer run goes
// through the very plans of a shorter one, and cannot end on a dearer one.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/steady/fleet_sizing.hpp"
#include "gwplace/detail/methods/steady/route_bound.hpp"
#include "gwplace/detail/methods/steady/search/site_search.hpp"
#include "gwplace/detail/methods/steady/site_order.hpp"
#include "gwplace/detail/methods/steady/steady_proof.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class SteadySearch {
public:
  struct Setup {
    LpSetup lp;
    std::uint64_t seed;
    std::vector<Point> starts{};
    std::optional<Point> free_fleet{}; ///< Tried only if the search finds nothing.
  };

  SteadySearch(const View& view, const StagedFleet<>& fleet, const PathNetwork<>& network,
               SteadyIncumbent<>& incumbent, Setup setup, WorkBudget<>& budget)
      : view_(view), fleet_(fleet), network_(network), incumbent_(incumbent),
        setup_(std::move(setup)), budget_(budget), better_(better_sites(view, fleet, network)),
        terms_(view, fleet, network),
        search_(view, network, terms_, better_, incumbent, setup_.starts, setup_.seed, budget) {}

  [[nodiscard]] double bound() const { return bound_; }
  /// Whether there is nothing left to try. The bound says whether that is a proof.
  [[nodiscard]] bool exhausted() const { return lps_ && lps_->proof.finished(); }
  /// Until then, a plan may yet give way to a start that costs the same.
  [[nodiscard]] bool has_starts_left() const {
    return lps_ ? lps_->sizing.has_starts_left() : !setup_.starts.empty();
  }

  [[nodiscard]] Statistics statistics() const {
    return !lps_                     ? Statistics{}
           : lps_->proof.has_begun() ? lps_->proof.statistics()
                                     : lps_->routes.statistics();
  }

  /// With `starts_only`, it does nothing but try the starts.
  void step(bool starts_only) {
    // The LPs are scaled for the first plan, and start again if costs turn out quite otherwise.
    if (spent_[searching] > 0 && (!lps_ || !suits(setup_.lp.magnitude, incumbent_.cost()))) {
      const bool has_cost = incumbent_.best() && incumbent_.cost() > 0;
      setup_.lp.magnitude = has_cost ? incumbent_.cost() : setup_.lp.magnitude;
      lps_.emplace(*this);
    }
    const Part part = !lps_ ? searching : starts_only ? sizing : next_part();
    const double cost = incumbent_.cost();
    const Work before = budget_.work();
    if (part == searching) {
      search_.step();
      improved_at_ = incumbent_.cost() < cost ? budget_.work() : improved_at_;
    } else if (lps_) {
      part == sizing   ? lps_->sizing.step()
      : part == routes ? lps_->routes.step()
                       : lps_->proof.step();
      bound_ = std::max({bound_, lps_->routes.bound(), lps_->proof.bound()});
      search_.follow(lps_->routes.point());
    }
    budget_.add(1000);
    spent_[part] += static_cast<double>(budget_.work() - before) / shares_[part];
  }

private:
  enum Part : std::uint8_t { searching, sizing, routes, proving };

  struct Lps {
    explicit Lps(SteadySearch& of)
        : sizing(of.fleet_, of.network_, of.incumbent_, of.setup_.lp, of.setup_.starts, of.budget_),
          routes(of.view_, of.fleet_, of.network_, of.better_, of.incumbent_, of.setup_.lp,
                 of.budget_),
          proof(of.fleet_, of.network_, of.incumbent_, of.setup_.lp, of.budget_) {
      if (of.setup_.free_fleet) {
        sizing.suggest(*of.setup_.free_fleet);
      }
    }

    FleetSizing<> sizing;
    RouteBound<> routes;
    SteadyProof<> proof;
  };

  /// The one that is furthest behind its share. A part whose single steps are long waits until the
  /// others have done about as much. The figures were measured on the benchmark's families.
  Part next_part() {
    constexpr double small_work = 2e7;
    const auto work = static_cast<double>(budget_.work());
    const double fresh = (static_cast<double>(improved_at_) + small_work) / (work + small_work);
    // Of a few large domains, the LP cannot make light by opening many sites a little.
    const bool few_failures = network_.domains > 0 && 4 * network_.domains <= network_.sites();
    const bool proof_leads = few_failures || lps_->proof.bound() > lps_->routes.bound();
    const double routes_share = lps_->routes.is_rising() ? 1 : 0.15;
    shares_ = lps_->proof.is_small() ? std::array{std::max(0.05, fresh / 2), 0.05, 0.02, 1.0}
              : proof_leads          ? std::array{std::max(0.3, fresh), 0.2, 0.05, 1.0}
                                     : std::array{1.0, 0.2, routes_share, 0.1};
    const double plan =
        static_cast<double>(network_.stages * (incumbent_.best() ? incumbent_.best()->weights.size()
                                                                 : network_.sources.size()));
    const double paths = network_.path_count() * static_cast<double>(network_.stages);
    const double slowness = setup_.lp.is_dense() ? 100 : 1;
    const double longest_wait = incumbent_.best() && !few_failures ? 2e10 : 3e8;
    const std::array ready{
        search_.can_go_on(), lps_->sizing.has_work() && work >= 300 * slowness * plan * plan,
        lps_->routes.can_go_on() && work >= small_work && !setup_.lp.is_dense(),
        lps_->proof.is_small() || work >= std::min(5 * paths * paths, longest_wait) * slowness};
    Part next = ready[searching] ? searching : proving;
    for (const Part part : {sizing, routes, proving}) {
      // Waiting earns no credit.
      spent_[part] = ready[part] ? spent_[part] : std::max(spent_[part], spent_[next]);
      next = ready[part] && spent_[part] <= spent_[next] ? part : next;
    }
    return next;
  }

  const View& view_;
  const StagedFleet<>& fleet_;
  const PathNetwork<>& network_;
  SteadyIncumbent<>& incumbent_;
  Setup setup_;
  WorkBudget<>& budget_;
  List<Bitset> better_;
  FleetTerms<> terms_;
  SiteSearch<> search_;
  std::optional<Lps> lps_;
  std::array<double, 4> shares_{1, 1, 1, 1};
  std::array<double, 4> spent_{}; ///< Work over share.
  Work improved_at_ = 0;          ///< By the search.
  double bound_ = 0;
};

} // namespace gwplace::detail
