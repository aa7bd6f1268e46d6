// A routing on a set of open sites, with its smooth cost and the price of each path.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "gwplace/detail/methods/steady/search/moved_price.hpp"
#include "gwplace/detail/methods/steady/search/open_sites.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class PricedPaths {
public:
  PricedPaths(const View& view, const PathNetwork<>& network, const FleetTerms<>& terms,
              WorkBudget<>& budget)
      : network_(network), terms_(terms), budget_(budget), sites_(view, network, terms, budget),
        moved_(network, terms), sources_(network.sources.size()), sends_to_(network.sites()),
        costs_(path_costs(network, terms)) {}

  /// A sharper norm is nearer to the maximum, and takes smaller steps. It adds the loads up afresh.
  void sharpen(int squarings) {
    sites_.clear(squarings);
    moved_.clear(sites_.sharpness().q);
    path_cost_ = 0;
    for (const Source& source : sources_) {
      moved_.count(source.paths, 1);
      for (const Path& path : source.paths) {
        carry(path, path.weight);
      }
      budget_.add(30 * source.paths.size());
    }
    for (const std::size_t j : sites_.priced()) {
      sites_.refresh(j);
    }
  }

  /// As `OpenSites::needs`.
  std::vector<double> needs() {
    std::vector<double> needs = sites_.needs(weights());
    sharpen(sites_.sharpness().squarings);
    return needs;
  }

  /// The smooth cost in money, without what every plan pays.
  [[nodiscard]] double value() const {
    double total = path_cost_ + moved_.value();
    for (const std::size_t j : sites_.priced()) {
      total += sites_[j].value();
    }
    return total * terms_.typical_price();
  }

  /// By source, but in no further order.
  [[nodiscard]] Weights weights() const {
    Weights all;
    for (const Source& source : sources_) {
      append(all, source.paths);
    }
    return all;
  }

  [[nodiscard]] const std::vector<std::size_t>& open() const { return open_; }
  [[nodiscard]] OpenSites<>& sites() { return sites_; }

protected:
  struct Source {
    std::vector<std::size_t> primaries; ///< Of the open sites.
    std::vector<std::size_t> backups;
    Weights paths;
    Weights earlier; ///< Before the last sweep.
  };

  [[nodiscard]] bool is_valid(const Path& path, const Bitset& open) const {
    const auto [s, k, j, weight] = path;
    return open.test(k) && may_serve(s, k) && network_.can_fail(k) == (j != none) &&
           (j == none ||
            (open.test(j) && network_.sources[s].backs.test(j) && !network_.fails_with[k].test(j)));
  }

  bool list_options() {
    for (const std::size_t k : open_) {
      sends_to_[k] = Bitset(network_.sites());
    }
    for (std::size_t s = 0; s < sources_.size(); ++s) {
      auto& [primaries, backups, paths, earlier] = sources_[s];
      primaries.clear();
      backups.clear();
      paths.clear();
      for (const std::size_t j : open_) {
        if (network_.sources[s].backs.test(j)) {
          backups.push_back(j);
        }
      }
      for (const std::size_t k : open_) {
        const auto outlives = [&](std::size_t j) { return !network_.fails_with[k].test(j); };
        if (may_serve(s, k) && (!network_.can_fail(k) || any_of(backups, outlives))) {
          primaries.push_back(k);
          sends_to_[k] |= network_.sources[s].backs;
        }
      }
      budget_.add(6 * open_.size());
      if (primaries.empty()) {
        return false;
      }
    }
    return true;
  }

  void carry(const Path& path, double weight) {
    path_cost_ += weight * network_.cost(path, costs_);
    sites_.carry(path, weight);
  }

  void add_weight(const Path& path, double weight) {
    Weights& paths = sources_[path.source].paths;
    moved_.count(paths, -1);
    Path* known = find_where(paths, [&](const Path& other) {
      return other.primary == path.primary && other.backup == path.backup;
    });
    if (known == paths.end()) {
      known = &paths.emplace_back(Path{path.source, path.primary, path.backup});
    }
    carry(path, weight);
    if ((known->weight += weight) <= 0) {
      *known = paths.back();
      paths.pop_back();
    }
    moved_.count(paths, 1);
  }

  [[nodiscard]] double price(const Path& path) const {
    return as_primary(path.source, path.primary) +
           as_backup(path.source, path.primary, path.backup);
  }

  /// With its price as its weight. It keeps to `primary`, unless that is `none`.
  Path cheapest(std::size_t s, std::size_t primary) {
    const Source& source = sources_[s];
    const double moves = moved_.price();
    Path best{s, none, none};
    const auto beats = [&](double price) { return price < best.weight || best.primary == none; };
    for (const std::size_t k : source.primaries) {
      if (primary != none && k != primary) {
        continue;
      }
      const double own =
          as_primary(s, k) + (moves > 0 ? moves * moved_.slope(s, source.paths, k, 1).rate : 0);
      if (!beats(own)) {
        continue;
      }
      if (!network_.can_fail(k)) {
        best = {s, k, none, own};
        continue;
      }
      for (const std::size_t j : source.backups) {
        if (!network_.fails_with[k].test(j)) {
          const double total = own + as_backup(s, k, j);
          best = beats(total) ? Path{s, k, j, total} : best;
        }
      }
      budget_.add(8 * source.backups.size());
    }
    budget_.add(10 * (source.primaries.size() + 2 * source.paths.size()));
    return best;
  }

  [[nodiscard]] double curvature(const Path& from, const Path& to) const {
    const bool moves = from.primary != to.primary;
    return std::max(least_positive, sites_.curvature(from, moves) + sites_.curvature(to, moves));
  }

  const PathNetwork<>& network_;
  const FleetTerms<>& terms_;
  WorkBudget<>& budget_;
  OpenSites<> sites_;
  MovedPrice<> moved_;
  List<Source> sources_;
  std::vector<std::size_t> open_;
  List<Bitset> sends_to_; ///< By open site, those that may back it up.

private:
  /// Where routes cost nothing, latency gets a small price. That costs next to no replicas, and
  /// leaves fewer paths and faster ones.
  static PathCosts path_costs(const PathNetwork<>& network, const FleetTerms<>& terms) {
    if (network.has_costs()) {
      return {1 / terms.typical_price()};
    }
    double slowest = least_positive; // Of every region, by its demand.
    for (const PathNetwork<>::Source& source : network.sources) {
      double ms = 0;
      for (const std::size_t k : source.primaries) {
        ms = std::max(ms, source.ms[k]);
      }
      slowest += source.mean * ms;
    }
    const double per_ms = 0.03 * terms.unit_rps() * terms[0].per_rps / slowest;
    return {0, per_ms, 0.5 * per_ms};
  }

  [[nodiscard]] bool may_serve(std::size_t s, std::size_t k) const {
    return network_.sources[s].serves.test(k) &&
           (network_.slow_share > 0 || !network_.is_slow({s, k, none}));
  }

  [[nodiscard]] double as_primary(std::size_t s, std::size_t k) const {
    return network_.sources[s].as_primary(k, costs_) + sites_.as_primary(s, k);
  }

  [[nodiscard]] double as_backup(std::size_t s, std::size_t k, std::size_t j) const {
    return network_.sources[s].as_backup(j, costs_) + sites_.as_backup(s, k, j);
  }

  PathCosts costs_;
  double path_cost_ = 0;
};

} // namespace gwplace::detail
