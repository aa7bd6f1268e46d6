// The LP of nearest routing: each region spreads over its paths, and rows come as they are broken.
//
//   sum of the paths that use j          <=  x[j]          for each region and cluster
//   sum of the paths that pass over j    <=  1 - x[j]      the closest assignment constraint
//
// `LoadSeparator` has the rows for the replicas. It need not be exact at whole points, since the
// tree prices each set by itself.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/fleet/rule_rows.hpp"
#include "gwplace/detail/methods/nearest/load_cuts.hpp"
#include "gwplace/detail/methods/nearest/open_set.hpp"
#include "gwplace/detail/mip/cut_lp.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class NearestLp : public CutLp<> {
public:
  /// `known_cost` is that of a plan, or infinite.
  NearestLp(const NearestProblem<>& problem, std::size_t most_paths, double known_cost,
            WorkBudget<>& budget)
      : CutLp(budget, 0), problem_(problem), m_(problem.sites.size()), at_{m_},
        paths_(problem, most_paths), loads_(problem, paths_, budget), support_(paths_.rankings()) {
    add_columns(known_cost);
    build({.fixable_columns = integer_columns(),
           .probe_pivots = 20,
           .pool = {.parallel_cosine = 1, .patience = 1, .most_waiting = 1000, .grace = 20}});
    add_lasting_rows();
  }

  [[nodiscard]] std::size_t integer_columns() const { return problem_.blocks == 1 ? 2 * m_ : m_; }
  [[nodiscard]] bool has_paths() const { return paths_.rankings() > 0; }

  /// A slice of pivots, so that a long solve can be interrupted.
  LpStatus solve(double cutoff) override {
    constexpr std::size_t pivots = 50;
    const LpStatus status = lp_.solve((cutoff - offset_) / unit_, pivots);
    if (status == LpStatus::optimal) {
      pool_.age(lp_);
    }
    count_work();
    return status;
  }

  /// For a cluster that is open in this node, and needs at least these counts.
  bool require(std::size_t j, const SiteNeed& need) {
    const std::vector<int>& counts = need.counts;
    if (problem_.blocks == 1) {
      return confine(Limit{at_.replicas(j), counts.front(), upper(at_.replicas(j))});
    }
    const auto raise = [&](std::size_t c, double least) {
      lp_.set_bounds(c, std::min(least, lp_.upper(c)), lp_.upper(c));
    };
    double sum = 0;
    for (const int count : counts) {
      sum += count;
    }
    raise(at_.replicas(j), sum / static_cast<double>(counts.size()));
    if (const double price = problem_.month_price(j); price > 0) {
      raise(at_.paid(j), need.bill / price);
    }
    return true;
  }

  /// Takes away the paths that the clusters which are decided rule out.
  void close_paths() {
    std::vector<std::size_t> open;
    for (std::size_t r = 0; r < paths_.rankings(); ++r) {
      const List<Rank>& ranks = problem_.rankings[r].ranks;
      const std::size_t depth = paths_.depth(r);
      open.clear();
      for (std::size_t k = 0; k < depth; ++k) {
        if (lower(ranks[k].cluster) == 1) {
          open.push_back(k);
        }
      }
      const auto is_closed = [&](std::size_t k) {
        return k < depth && upper(ranks[k].cluster) == 0;
      };
      for (std::size_t k = paths_.start(r); k < paths_.start(r + 1); ++k) {
        const NearestPath& path = paths_[k];
        if (is_closed(path.first) || is_closed(path.backup) ||
            any_of(open, [&](std::size_t at) { return paths_.excludes(path, at); })) {
          lp_.set_bounds(at_.path(k), 0, 0);
        }
      }
    }
    budget().add(10 * paths_.size());
  }

  /// Adds rows that the point breaks. False if it finds none.
  bool tighten() {
    List<Row> cuts;
    for (std::size_t r = 0; r < paths_.rankings(); ++r) {
      support_[r].clear();
      for (std::size_t k = paths_.start(r); k < paths_.start(r + 1); ++k) {
        if (point()[at_.path(k)] > support_tolerance) {
          support_[r].push_back(k);
        }
      }
      separate_links(r, cuts);
    }
    budget().add(paths_.size());
    for (std::size_t j = 0; j < m_ && has_paths() && !budget().deadline().passed(); ++j) {
      if (point()[j] > support_tolerance) {
        loads_.separate(j, point(), support_, cuts);
      }
    }
    separate_target(cuts);
    for (Row& cut : cuts) {
      pool_.add(std::move(cut));
    }
    return enforce_cuts(200, least_pooled_violation);
  }

private:
  void add_columns(double known_cost) {
    const View& view = problem_.view;
    unit_ = least_positive;
    for (std::size_t j = 0; j < m_; ++j) {
      unit_ = std::max({unit_, problem_.sites[j].if_open, problem_.month_price(j)});
      offset_ += problem_.sites[j].if_closed;
    }
    std::vector<double> cheapest;
    for (const Ranking& ranking : problem_.rankings) {
      double& least = cheapest.emplace_back(infinity);
      for (const Rank& rank : ranking.ranks) {
        least = rank.serves ? std::min(least, rank.cost) : least;
        unit_ = std::max(unit_, rank.serves ? rank.cost / 16 : 0);
      }
      offset_ += least;
    }
    // A forbidding price would drown the others. To lower one keeps the bound valid.
    const double dearest = known_cost > 0 ? 1e3 * known_cost : infinity;
    unit_ = known_cost > 0 ? std::min(unit_, known_cost) : unit_;
    const auto add = [&](double cost, double least, double most) {
      add_column(std::min(cost, dearest) / unit_, least, most);
    };
    for (const NearestSite& site : problem_.sites) {
      add(site.if_open - site.if_closed, site.must_open ? 1 : 0, site.may_open ? 1 : 0);
    }
    double peak = 0;
    for (std::size_t p = 0; p < view.demand.size(); ++p) {
      peak = std::max(peak, view.total_demand(p));
    }
    std::vector<double> most(m_);
    for (std::size_t j = 0; j < m_; ++j) {
      const double rps = std::min(problem_.usable_rps(j, false), problem_.usable_rps(j, true));
      most[j] =
          problem_.useful_replicas(j, std::max<double>(problem_.sites[j].floor, peak / rps + 2));
      add(problem_.is_prepaid(j) ? 0 : problem_.month_price(j), 0,
          problem_.sites[j].may_open ? most[j] : 0);
    }
    for (std::size_t j = 0; j < m_; ++j) {
      add(problem_.month_price(j), 0, problem_.is_prepaid(j) ? most[j] : 0);
    }
    for (std::size_t k = 0; k < paths_.size(); ++k) {
      add(paths_[k].cost - cheapest[paths_[k].ranking], 0, 1);
    }
  }

  void add_lasting_rows() {
    for (std::size_t j = 0; j < m_; ++j) {
      const double floor = problem_.sites[j].floor;
      const double committed = problem_.view.committed(j);
      pool_.pin({{{at_.replicas(j), 1}, {j, -floor}}, 0}, lp_);
      if (problem_.is_prepaid(j)) {
        pool_.pin({{{at_.paid(j), 1}, {at_.replicas(j), -1}, {j, committed}}, 0}, lp_);
      }
      pool_.add({{{j, upper_[at_.replicas(j)]}, {at_.replicas(j), -1}}, 0}, true);
    }
    for (const Row& rule : problem_.rules) {
      pool_.pin(with_slack(rule, [&](std::size_t c) { return upper_[c]; }), lp_);
    }
    for (std::size_t r = 0; r < paths_.rankings(); ++r) {
      for (const double sign : {1, -1}) {
        pool_.pin({paths_where(r, sign, [](const NearestPath&) { return true; }), sign}, lp_);
      }
    }
  }

  template <class Test> List<Term> paths_where(std::size_t r, double value, Test test) {
    List<Term> terms;
    for (std::size_t k = paths_.start(r); k < paths_.start(r + 1); ++k) {
      if (test(paths_[k])) {
        terms.push_back({at_.path(k), value});
      }
    }
    budget().add(4 * (paths_.start(r + 1) - paths_.start(r)));
    return terms;
  }

  /// The most broken row of each kind.
  void separate_links(std::size_t r, List<Row>& cuts) {
    const List<Rank>& ranks = problem_.rankings[r].ranks;
    Term overused{none, least_pooled_violation};
    Term passed{none, least_pooled_violation};
    for (std::size_t at = 0; at < paths_.depth(r); ++at) {
      double using_it = -point()[ranks[at].cluster];
      double passing = point()[ranks[at].cluster] - 1;
      for (const std::size_t k : support_[r]) {
        using_it += paths_.uses(paths_[k], at) ? point()[at_.path(k)] : 0;
        passing += paths_.excludes(paths_[k], at) ? point()[at_.path(k)] : 0;
      }
      overused = using_it > overused.value ? Term{at, using_it} : overused;
      passed = passing > passed.value ? Term{at, passing} : passed;
    }
    budget().add(5 * paths_.depth(r) * support_[r].size());
    if (const std::size_t at = overused.column; at != none) {
      cuts.push_back(
          {paths_where(r, -1, [&](const NearestPath& p) { return paths_.uses(p, at); }), 0});
      cuts.back().terms.push_back({ranks[at].cluster, 1});
    }
    if (const std::size_t at = passed.column; at != none) {
      // A region's paths add up to 1, so the row has two forms. The shorter one is taken.
      Row over{paths_where(r, -1, [&](const NearestPath& p) { return paths_.excludes(p, at); }),
               -1};
      Row rest{paths_where(r, 1, [&](const NearestPath& p) { return !paths_.excludes(p, at); }), 0};
      cuts.push_back(std::move(over.terms.size() < rest.terms.size() ? over : rest));
      cuts.back().terms.push_back({ranks[at].cluster, -1});
    }
  }

  /// The row of the period that misses the target most.
  void separate_target(List<Row>& cuts) {
    const View& view = problem_.view;
    const auto is_slow = [&](const NearestPath& path) {
      return path.first < paths_.depth(path.ranking) && paths_.ranks(path)[path.first].is_slow;
    };
    Term worst{none, 1 - view.settings.target_share.value_or(0) + least_pooled_violation};
    for (std::size_t p = 0; view.has_target() && p < view.demand.size(); ++p) {
      double slow = 0;
      for (std::size_t r = 0; r < paths_.rankings(); ++r) {
        for (const std::size_t k : support_[r]) {
          slow += is_slow(paths_[k]) ? point()[at_.path(k)] * problem_.rankings[r].demand[p] : 0;
        }
      }
      if (const double total = view.total_demand(p); slow > worst.value * total) {
        worst = {p, slow / total};
      }
      budget().add(20 * paths_.rankings());
    }
    if (const std::size_t p = worst.column; p != none) {
      Row& row = cuts.emplace_back();
      row.least = -view.slow_allowance(p) - check_tolerance * view.total_demand(p);
      for (std::size_t r = 0; r < paths_.rankings(); ++r) {
        append(row.terms, paths_where(r, -problem_.rankings[r].demand[p], is_slow));
      }
    }
  }

  bool propagate(const Limit& narrowed) override {
    if (narrowed.column < m_) {
      return narrowed.most > 0 || confine(Limit{at_.replicas(narrowed.column), 0, 0});
    }
    const std::size_t j = narrowed.column - m_;
    return confine(
        Limit{j, narrowed.least > 0 ? 1 : 0, narrowed.most >= problem_.sites[j].floor ? 1 : 0});
  }

  const NearestProblem<>& problem_;
  std::size_t m_;
  NearestColumns at_;
  NearestPaths<> paths_;
  LoadSeparator<> loads_;
  std::vector<std::vector<std::size_t>> support_; ///< By ranking: the paths that the point uses.
};

} // namespace gwplace::detail
