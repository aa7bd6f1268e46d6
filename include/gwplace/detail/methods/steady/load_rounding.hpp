// One capacity row, and its mixed-integer rounding cut.
//
// The row is y >= sum of a_i u_i, where u_i in [0, 1] is the share of region i on the site. The
// regions S that are mostly there are complemented, which puts their demand A on the right side.
// Rounding A up gives the residual capacity inequality (Magnanti, Mirchandani and Vachani, 1993),
// and a stronger one if regions are whole.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>
#include <vector>

#include "gwplace/detail/util/row.hpp"
#include "gwplace/detail/util/tolerances.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class LoadRow {
public:
  /// `sizes` are the replica variables, each with its capacity before headroom.
  LoadRow(List<Term> sizes, double headroom, std::size_t sources)
      : sizes_(std::move(sizes)), needs_(sources) {
    for (const Term& size : sizes_) {
      replica_ = std::min(replica_, size.value);
    }
    for (Term& size : sizes_) {
      size.value /= replica_;
    }
    replica_ *= headroom;
  }

  /// The columns of one source must add up to 1 at most.
  void add(std::size_t source, double demand, std::size_t column) {
    needs_[source] = demand / replica_;
    columns_.push_back({source, column});
  }

  [[nodiscard]] Row row() const {
    Row row{sizes_};
    for (const auto& [source, column] : columns_) {
      row.terms.push_back({column, -needs_[source]});
    }
    return row;
  }

  /// The cut that the point breaks most, or an empty row.
  [[nodiscard]] Row rounded(const std::vector<double>& point, bool whole) const {
    std::vector<double> shares(needs_.size());
    for (const auto& [source, column] : columns_) {
      shares[source] += point[column];
    }
    std::vector<bool> in(needs_.size());
    std::vector<bool> best;
    double deepest = least_breach;
    for (const std::size_t next : largest_first(shares)) {
      if (shares[next] <= support_tolerance) {
        break;
      }
      in[next] = true;
      const Rounding rounding = rounding_of(in, whole);
      double breach = rounding.least;
      for (const Term& size : sizes_) {
        breach -= rounding.of_integer(size.value) * point[size.column];
      }
      for (std::size_t s = 0; s < shares.size(); ++s) {
        breach -= rounding.of_share(needs_[s], in[s]) * shares[s];
      }
      if (rounding.fraction > least_fraction && breach * rounding.fraction > deepest) {
        deepest = breach * rounding.fraction;
        best = in;
      }
    }
    return best.empty() ? Row{} : cut(best, whole);
  }

private:
  static constexpr double least_breach = 0.005;  ///< In replicas.
  static constexpr double least_fraction = 0.01; ///< Dividing by less gives a badly scaled row.

  struct Rounding {
    bool whole;
    double fraction; ///< Of A.
    double least;

    [[nodiscard]] double of_integer(double value) const {
      return std::floor(value) + std::min(1.0, (value - std::floor(value)) / fraction);
    }
    /// The coefficient of u.
    [[nodiscard]] double of_share(double need, bool complemented) const {
      return complemented ? -(whole ? of_integer(need) : need / fraction)
                          : (whole ? of_integer(-need) : 0);
    }
  };

  [[nodiscard]] Rounding rounding_of(const std::vector<bool>& in, bool whole) const {
    double demand = 0;
    for (std::size_t s = 0; s < in.size(); ++s) {
      demand += in[s] ? needs_[s] : 0;
    }
    Rounding rounding{whole, std::max(least_fraction, demand - std::floor(demand)),
                      std::floor(demand) + 1};
    for (std::size_t s = 0; s < in.size(); ++s) {
      rounding.least += in[s] ? rounding.of_share(needs_[s], true) : 0;
    }
    return rounding;
  }

  [[nodiscard]] Row cut(const std::vector<bool>& in, bool whole) const {
    const Rounding rounding = rounding_of(in, whole);
    Row row{sizes_, rounding.least};
    for (Term& size : row.terms) {
      size.value = rounding.of_integer(size.value);
    }
    for (const auto& [source, column] : columns_) {
      row.terms.push_back({column, rounding.of_share(needs_[source], in[source])});
    }
    return row;
  }

  struct Column {
    std::size_t source;
    std::size_t column;
  };

  List<Term> sizes_;          ///< In replicas of the smallest.
  double replica_ = infinity; ///< What that carries.
  std::vector<double> needs_; ///< By source, in such replicas.
  List<Column> columns_;
};

} // namespace gwplace::detail
