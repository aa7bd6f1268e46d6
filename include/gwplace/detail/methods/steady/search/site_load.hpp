// What one open site costs, as a smooth function of its loads.
//
// A site needs replicas for the highest of its loads, over periods and failures. In place of that
// maximum stands their q-norm, which is a little higher. Its gradient gives each load a price.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "gwplace/detail/methods/steady/search/lanes.hpp"
#include "gwplace/detail/methods/steady/search/site_terms.hpp"

namespace gwplace::detail {

/// The q of a norm: a power of two, so that it takes only a few multiplications.
GWPLACE_LAZY struct Sharpness {
  explicit Sharpness(int times) : squarings(times), q(std::ldexp(1.0F, times)) {}

  template <class Number> [[nodiscard]] Number power(Number share) const {
    for (int k = 0; k < squarings; ++k) {
      share = share * share;
    }
    return share;
  }

  int squarings;
  float q;
  float least_share = std::exp(-24 / q); ///< A smaller one's power may be subnormal, which is slow.
};

/// Money is in units of `FleetTerms::typical_price`. Row 0 is normal operation, and each further
/// row is a failure.
GWPLACE_LAZY class SiteLoad {
public:
  /// A load of 1 needs `scale` replicas. With `month`, each lane is sized apart, and has that
  /// share of the month.
  SiteLoad(const SiteTerms& terms, double money, double scale, const Lanes<>* month)
      : terms_(&terms), month_(month), money_(money), scale_(static_cast<float>(scale)) {}

  void clear(std::size_t rows) {
    own_ = {};
    extra_.assign(rows, {});
    prices_.resize(rows);
  }

  void add_own(const Lanes<>& load) { own_ = own_ + load; }
  void add_extra(std::size_t row, const Lanes<>& load) { extra_[row] = extra_[row] + load; }

  /// Of a unit of load in every row, and in one.
  [[nodiscard]] const Lanes<>& own_prices() const { return own_prices_; }
  [[nodiscard]] const Lanes<>& prices(std::size_t row) const { return prices_[row]; }
  [[nodiscard]] std::size_t rows() const { return extra_.size(); }

  [[nodiscard]] double value() const { return value_; }
  /// By lane, the most replicas that a row needs.
  [[nodiscard]] const Lanes<>& peaks() const { return peaks_; }
  /// The change in one load that changes its price by a factor of e.
  [[nodiscard]] double softness() const { return softness_ / scale_; }
  /// How fast the price of the whole site rises with its load.
  [[nodiscard]] double stiffness() const { return pressure_ > 0 ? scale_ / softness() : 0; }
  /// What a replica more than the limit would save.
  [[nodiscard]] double pressure() const { return pressure_; }
  [[nodiscard]] double limit() const { return is_held() ? held_ : terms_->most; }
  [[nodiscard]] bool is_held() const { return held_ > 0; }

  /// From now on it pays for what it needs.
  void release() {
    held_ = pressure_ = 0;
    aim_ = infinity;
  }

  /// From now on it pays for exactly so many replicas.
  void hold(double replicas) {
    pressure_ = is_held() ? pressure_ : terms_->price(replicas) / money_;
    held_ = replicas;
  }

  /// A step of the method of multipliers, towards a true `need` just under the limit. The
  /// multiplier is cut to `most_pressure`.
  void steer(double need, double most_pressure = FleetTerms<>::penalty) {
    aim_ = norm_ - need + limit() - (margin + std::min(pressure_, most_pressure)) * softness_;
  }

  /// Without a multiplier, so that values can be compared.
  void aim_at_limit() { aim_ = norm_ - peaks_.top() + limit(); }

  /// Brings prices and value up to date with the loads.
  void refresh(const Sharpness<>& sharpness) {
    Lanes<> highest;
    for (const Lanes<>& extra : extra_) {
      highest = highest.max(extra);
    }
    const Lanes<> normal = own_ * static_cast<float>(terms_->in_normal);
    peaks_ = (own_ + highest).max(normal) * scale_;
    const auto least = static_cast<float>(terms_->least);
    const float top = std::max(peaks_.top(), least);
    softness_ = top / sharpness.q;
    const Lanes<> tops =
        month_ != nullptr ? peaks_.max(Lanes<>::all(least / 4)) : Lanes<>::all(top);
    const Lanes<> to_share = Lanes<>::all(scale_) / tops;
    const Lanes<> least_share = Lanes<>::all(sharpness.least_share);
    Lanes<> sums;
    for (std::size_t row = 0; row < rows(); ++row) {
      const Lanes<> share = ((row == 0 ? normal : own_ + extra_[row]) * to_share).max(least_share);
      const Lanes<> power = sharpness.power(share);
      sums = sums + power;
      prices_[row] = power / share;
    }
    const Lanes<> factor = (month_ != nullptr ? price_lanes(tops, sums, sharpness)
                                              : price_whole(top, sums, sharpness)) *
                           scale_;
    own_prices_ = prices_[0] * factor * static_cast<float>(terms_->in_normal - 1);
    for (Lanes<>& prices : prices_) {
      prices = prices * factor;
      own_prices_ = own_prices_ + prices;
    }
  }

private:
  static constexpr double margin = 0.3; ///< Under the limit, in softness.

  /// Returns what multiplies the powers to give prices. The floor counts as one more load.
  Lanes<> price_whole(float top, const Lanes<>& sums, const Sharpness<>& sharpness) {
    const float floor = std::max(sharpness.least_share, static_cast<float>(terms_->least) / top);
    const float sum = sums.sum() + sharpness.power(floor);
    const float root = std::exp(std::log(sum) / sharpness.q);
    norm_ = top * root;
    pressure_ = std::max(0.0, norm_ - aim_) / softness_;
    value_ = (terms_->fixed + terms_->cost(is_held() ? held_ : norm_)) / money_ +
             pressure_ * pressure_ * softness_ / 2;
    const double slope = (is_held() ? 0 : terms_->price(norm_) / money_) + pressure_;
    return Lanes<>::all(static_cast<float>(slope) * root / sum);
  }

  /// Replicas up to a level run all month, and the rest are paid by the lane. The step at that
  /// level is spread over the `width` by which the periods of a lane differ.
  Lanes<> price_lanes(const Lanes<>& tops, const Lanes<>& sums, const Sharpness<>& sharpness) {
    const Lanes<> one = Lanes<>::all(1);
    const Lanes<> safe = sums.max(one);
    const Lanes<> roots =
        one + Lanes<>::of([&](std::size_t lane) { return std::log(safe[lane]) / sharpness.q; });
    const Lanes<> norms = tops * roots;
    norm_ = norms.top();
    const Lanes<> amounts = norms + Lanes<>::all(0.5); // What rounding up wastes, on average.
    const auto width = static_cast<float>(0.5 + 0.05 * norm_);
    Lanes<> ramp;   // From 0 well under the level, to 1 well over it.
    Lanes<> beyond; // Its integral.
    const auto is_too_low = [&](double level) {
      const Lanes<> over =
          (amounts + Lanes<>::all(width / 2 - static_cast<float>(level))).max({}) * (1 / width);
      const Lanes<> clear = (over - one).max({});
      ramp = over - clear;
      beyond = (ramp * ramp * 0.5F + clear) * width;
      return (ramp * *month_).sum() * terms_->on_demand > terms_->all_month;
    };
    double level = std::max(terms_->least, terms_->committed);
    double high = std::max(level, norm_ + 1 + width);
    for (int halving = 0; terms_->all_month < terms_->on_demand && halving < 10; ++halving) {
      const double middle = (level + high) / 2;
      (is_too_low(middle) ? level : high) = middle;
    }
    is_too_low(level);
    const auto aim = static_cast<float>(std::min(aim_, norm_));
    const Lanes<> pressures = (norms - Lanes<>::all(aim)).max({}) * (1 / softness_);
    pressure_ = pressures.top();
    const double cost = terms_->fixed + terms_->all_month * (level - terms_->committed) +
                        terms_->on_demand * (beyond * *month_).sum();
    value_ = cost / money_ + (pressures * pressures).sum() * softness_ / 2;
    const Lanes<> slopes = ramp * *month_ * static_cast<float>(terms_->on_demand / money_);
    return (slopes + pressures) * roots / safe;
  }

  const SiteTerms* terms_;
  const Lanes<>* month_;
  double money_;
  float scale_;
  Lanes<> own_;
  List<Lanes<>> extra_; ///< By row, the load of its backups.
  List<Lanes<>> prices_;
  Lanes<> own_prices_;
  Lanes<> peaks_;
  float softness_ = 1; ///< In replicas.
  double norm_ = 0;
  double value_ = 0;
  double held_ = 0;
  double aim_ = infinity; ///< Past this norm, a penalty rises with the square.
  double pressure_ = 0;
};

} // namespace gwplace::detail
