// Cuts that make a cluster's replicas cover the regions that draw on it. docs/internals/nearest.md
// derives them.
//
// The textbook has a row for each cluster and failure. An LP escapes those by opening many clusters
// a little, so that each failure moves little. But of two paths to one backup, one often needs the
// other's first cluster closed. A set of paths in which every two either clash or fail together
// loads the backup in a single failure, whichever that is, so its sum is a load too.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "gwplace/detail/methods/nearest/paths.hpp"
#include "gwplace/detail/mip/work_budget.hpp"
#include "gwplace/detail/util/random.hpp"

namespace gwplace::detail {

/// The relaxation's columns: each site's open flag, then its replicas (their mean, under
/// autoscale), then the replicas that it pays for, and then the paths.
struct NearestColumns {
  std::size_t sites;

  [[nodiscard]] std::size_t replicas(std::size_t j) const { return sites + j; }
  [[nodiscard]] std::size_t paid(std::size_t j) const { return 2 * sites + j; }
  [[nodiscard]] std::size_t path(std::size_t k) const { return 3 * sites + k; }
};

GWPLACE_LAZY class LoadSeparator {
public:
  LoadSeparator(const NearestProblem<>& problem, const NearestPaths<>& paths, WorkBudget<>& budget)
      : problem_(problem), paths_(paths), budget_(budget), columns_{problem.sites.size()} {}

  /// Adds the cuts of one cluster that `point` violates. `support` has each ranking's paths in use.
  void separate(std::size_t j, const std::vector<double>& point,
                const std::vector<std::vector<std::size_t>>& support, List<Row>& cuts) {
    j_ = j;
    point_ = &point;
    gather(support);
    const View& view = problem_.view;
    const bool outlives = problem_.sites[j].outlives_a_failure;
    for (const bool failure : {false, true}) {
      if (failure ? !outlives : outlives && view.headroom(true) <= view.headroom(false)) {
        continue;
      }
      separate_for({failure, false}, cuts);
      if (problem_.blocks > 1 && problem_.is_prepaid(j) && problem_.month_price(j) > 0) {
        separate_for({failure, true}, cuts);
      }
    }
  }

private:
  enum class Role : std::uint8_t { apart, shuts_out, normal, standby };

  struct Kind {
    bool failure;
    bool on_bill; ///< It bounds the replicas that are paid for.
  };

  /// A region that may draw on the cluster. It does if it takes a path that uses the cluster; or if
  /// the cluster is open, and the region takes no path that leaves it apart.
  struct Drawer {
    Place place;
    double using_it = 0;
    double unless_apart = 0;

    [[nodiscard]] double share() const { return std::max(using_it, unless_apart); }
  };

  struct Standby {
    std::size_t path;
    std::size_t drawer;
  };

  struct Cut {
    List<Standby> clique;
    List<Drawer> drawers;
    std::vector<double> weights; ///< By drawer: the replicas that it takes.
    double if_open = 0;
    double violation = -infinity;
  };

  [[nodiscard]] double value(std::size_t path) const { return (*point_)[columns_.path(path)]; }
  [[nodiscard]] std::size_t domain_of(const Standby& one) const {
    return paths_.ranks(paths_[one.path])[paths_[one.path].first].domain;
  }

  [[nodiscard]] Role role(std::size_t k, std::size_t position) const {
    const NearestPath& path = paths_[k];
    if (paths_.excludes(path, position)) {
      return Role::shuts_out;
    }
    const List<Rank>& ranks = paths_.ranks(path);
    if (position < ranks[path.first].window) {
      return Role::normal;
    }
    return path.backup != none && ranks[position].domain != ranks[path.first].domain &&
                   position < ranks[path.backup].window
               ? Role::standby
               : Role::apart;
  }

  void gather(const std::vector<std::vector<std::size_t>>& support) {
    drawers_.clear();
    standby_.clear();
    for (const Place& place : problem_.sites[j_].places) {
      if (place.position >= paths_.depth(place.ranking)) {
        continue;
      }
      Drawer drawer{place, 0, (*point_)[j_]};
      for (const std::size_t k : support[place.ranking]) {
        const Role its = role(k, place.position);
        drawer.using_it += paths_[k].first == place.position ? value(k) : 0;
        drawer.unless_apart -= its == Role::apart || its == Role::standby ? value(k) : 0;
        if (its == Role::standby) {
          standby_.push_back({k, drawers_.size()});
        }
      }
      budget_.add(10 + 10 * support[place.ranking].size());
      drawers_.push_back(drawer);
    }
  }

  void join_if_it_fits(const Standby& one, List<Standby>& clique) {
    budget_.add(5 + 5 * clique.size());
    if (all_of(clique, [&](const Standby& other) {
          return domain_of(other) == domain_of(one) ||
                 paths_.clash(paths_[one.path], paths_[other.path]);
        })) {
      clique.push_back(one);
    }
  }

  /// Heaviest first, after those of the domain `lead`. Without one, the weights are shaken.
  List<Standby> greedy_clique(std::size_t lead, const std::vector<double>& weights) {
    std::vector<double> merits;
    for (const Standby& one : standby_) {
      const double merit = value(one.path) * weights[one.drawer];
      merits.push_back(lead == none             ? merit * random_.unit()
                       : domain_of(one) == lead ? infinity
                                                : merit);
    }
    List<Standby> clique;
    for (const std::size_t k : largest_first(merits)) {
      join_if_it_fits(standby_[k], clique);
    }
    return clique;
  }

  /// How much each period counts. A fleet of fixed size must carry the busiest. The bill is at
  /// least that of the busiest few on demand, for as many as cost no more than one reservation.
  List<Term> period_weights(const List<Drawer>& drawers, const Kind& kind) {
    const std::size_t periods = problem_.view.demand.size();
    std::vector<double> load(periods);
    for (const Drawer& drawer : drawers) {
      for (std::size_t p = 0; drawer.share() > support_tolerance && p < periods; ++p) {
        load[p] += drawer.share() * problem_.rankings[drawer.place.ranking].demand[p];
      }
    }
    budget_.add(100 + periods * (10 + drawers.size() / 4));
    if (problem_.blocks == 1) {
      return {
          {static_cast<std::size_t>(std::max_element(load.begin(), load.end()) - load.begin()), 1}};
    }
    const View& view = problem_.view;
    const double each = (kind.on_bill ? view.sizes[j_].cost / problem_.month_price(j_) : 1) /
                        static_cast<double>(periods);
    const double prepaid =
        view.committed(j_) * (*point_)[j_] * problem_.usable_rps(j_, kind.failure);
    List<Term> weights;
    double left = 1;
    for (const std::size_t p : largest_first(load)) {
      if (left > 0 && (!kind.on_bill || load[p] > prepaid)) {
        weights.push_back({p, std::min(left, each)});
        left -= each;
      }
    }
    return weights;
  }

  Cut cut_from(List<Standby> clique, const Kind& kind) {
    Cut cut{std::move(clique), drawers_, std::vector<double>(drawers_.size())};
    for (const Standby& one : cut.clique) {
      Drawer& drawer = cut.drawers[one.drawer];
      drawer.using_it += paths_[one.path].backup == drawer.place.position ? value(one.path) : 0;
      drawer.unless_apart += value(one.path);
    }
    for (const auto& [p, weight] : period_weights(cut.drawers, kind)) {
      cut.if_open -= kind.on_bill ? weight * problem_.view.committed(j_) : 0;
      for (std::size_t k = 0; k < drawers_.size(); ++k) {
        cut.weights[k] += weight * problem_.rankings[drawers_[k].place.ranking].demand[p] /
                          problem_.usable_rps(j_, kind.failure);
      }
      budget_.add(4 * drawers_.size());
    }
    measure(cut, kind);
    return cut;
  }

  void measure(Cut& cut, const Kind& kind) const {
    cut.violation = cut.if_open * (*point_)[j_] -
                    (*point_)[kind.on_bill ? columns_.paid(j_) : columns_.replicas(j_)];
    for (std::size_t k = 0; k < cut.drawers.size(); ++k) {
      cut.violation += cut.weights[k] * cut.drawers[k].share();
    }
  }

  /// Mixed-integer rounding, about the regions that draw at least `part` of the time that the
  /// cluster is open. Replicas come whole, so their load is rounded up.
  [[nodiscard]] Cut rounded(Cut cut, double part, const Kind& kind) const {
    const auto is_usual = [&](std::size_t k) {
      return cut.drawers[k].share() > part * (*point_)[j_];
    };
    double usual = 0;
    for (std::size_t k = 0; k < cut.drawers.size(); ++k) {
      usual += is_usual(k) ? cut.weights[k] : 0;
    }
    const double fraction = usual - std::floor(usual);
    if (fraction < 0.01 || usual > 1e4) { // Rounding errors would grow too much.
      return cut;
    }
    cut.if_open = std::ceil(usual) * (1 - quotient_tolerance);
    for (std::size_t k = 0; k < cut.drawers.size(); ++k) {
      const double whole = std::floor(cut.weights[k]);
      const double rest = cut.weights[k] - whole;
      cut.weights[k] = whole + (is_usual(k) ? std::min(1.0, rest / fraction)
                                            : std::max(0.0, rest - 1 + fraction) / fraction);
      cut.if_open -= is_usual(k) ? cut.weights[k] : 0;
    }
    measure(cut, kind);
    return cut;
  }

  void separate_for(const Kind& kind, List<Row>& cuts) {
    Cut best = cut_from({}, kind);
    std::vector<std::size_t> leads;
    for (std::size_t k = 0; kind.failure && k < standby_.size(); ++k) {
      if (!contains(leads, domain_of(standby_[k]))) {
        leads.push_back(domain_of(standby_[k]));
      }
    }
    leads.resize(leads.size() > 1 ? leads.size() + 4 : leads.size(), none);
    for (const std::size_t lead : leads) {
      if (Cut cut = cut_from(greedy_clique(lead, best.weights), kind);
          cut.violation > best.violation) {
        best = std::move(cut);
      }
    }
    Cut sharper;
    for (const double part : {0.3, 0.5, 0.7, 0.95}) {
      if (Cut cut = problem_.blocks == 1 ? rounded(best, part, kind) : Cut();
          cut.violation > std::max(sharper.violation, best.violation)) {
        sharper = std::move(cut);
      }
    }
    if (std::max(best.violation, sharper.violation) > least_violation) {
      const std::vector<char> members = lifted(best.clique, kind);
      for (const Cut* cut : {&best, &sharper}) {
        if (cut->violation > least_violation) {
          cuts.push_back(row_of(*cut, members, kind));
        }
      }
    }
  }

  /// A flag a path. Those that the LP does not use yet join too, or it would just move to them.
  std::vector<char> lifted(List<Standby> clique, const Kind& kind) {
    List<Standby> unused;
    std::vector<double> merits;
    for (std::size_t d = 0; kind.failure && d < drawers_.size(); ++d) {
      const auto [r, position] = drawers_[d].place;
      for (std::size_t k = paths_.start(r); k < paths_.start(r + 1) && paths_[k].first < position;
           ++k) {
        if (value(k) <= support_tolerance && role(k, position) == Role::standby) {
          const std::size_t first = paths_.ranks(paths_[k])[paths_[k].first].cluster;
          unused.push_back({k, d});
          merits.push_back(((*point_)[first] + 0.01) / static_cast<double>(1 + position));
        }
      }
      budget_.add(4 * (paths_.start(r + 1) - paths_.start(r)));
    }
    for (const std::size_t k : largest_first(merits)) {
      join_if_it_fits(unused[k], clique);
    }
    std::vector<char> members(paths_.size());
    for (const Standby& one : clique) {
      members[one.path] = 1;
    }
    return members;
  }

  Row row_of(const Cut& cut, const std::vector<char>& members, const Kind& kind) {
    Row row{{{kind.on_bill ? columns_.paid(j_) : columns_.replicas(j_), 1}, {j_, -cut.if_open}}, 0};
    for (std::size_t d = 0; d < cut.drawers.size(); ++d) {
      const Drawer& drawer = cut.drawers[d];
      const auto [r, position] = drawer.place;
      const bool by_margin = drawer.unless_apart > drawer.using_it + least_violation / 100;
      row.terms[1].value -= by_margin ? cut.weights[d] : 0;
      for (std::size_t k = paths_.start(r); cut.weights[d] > 0 && k < paths_.start(r + 1); ++k) {
        if (!by_margin) {
          if (paths_[k].first == position || (paths_[k].backup == position && members[k] != 0)) {
            row.terms.push_back({columns_.path(k), -cut.weights[d]});
          }
        } else if (const Role its = role(k, position);
                   its == Role::apart || (its == Role::standby && members[k] == 0)) {
          row.terms.push_back({columns_.path(k), cut.weights[d]});
        }
      }
      budget_.add(2 * (paths_.start(r + 1) - paths_.start(r)));
    }
    return row;
  }

  static constexpr double least_violation = 1e-3; ///< In replicas.

  const NearestProblem<>& problem_;
  const NearestPaths<>& paths_;
  WorkBudget<>& budget_;
  NearestColumns columns_;
  Random random_{0};
  // Of the cluster in hand.
  std::size_t j_ = 0;
  const std::vector<double>* point_ = nullptr;
  List<Drawer> drawers_;  ///< With nothing down.
  List<Standby> standby_; ///< The paths in use on which it is drawn after a loss.
};

} // namespace gwplace::detail
