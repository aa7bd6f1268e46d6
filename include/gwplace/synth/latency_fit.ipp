// The fit is a quantile regression (Koenker and Bassett, 1978). For a given slope the best base is
// a quantile of the residuals, and the loss that remains is convex in the slope.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/synth/latency_fit.hpp"

namespace gwplace {

namespace detail {

/// The best line of a given slope, and its loss.
GWPLACE_LAZY class QuantileLoss {
public:
  /// Looks at every `stride`th sample.
  QuantileLoss(const std::vector<LatencySample>& samples, double quantile, std::size_t stride)
      : samples_(samples), quantile_(quantile), stride_(stride) {}

  double base_ms(double ms_per_km) {
    residuals_.clear();
    for (std::size_t k = 0; k < samples_.size(); k += stride_) {
      residuals_.push_back(samples_[k].latency_ms - ms_per_km * samples_[k].km);
    }
    const double rank = std::ceil(quantile_ * static_cast<double>(residuals_.size()));
    const auto at = residuals_.begin() + static_cast<std::ptrdiff_t>(rank) - 1;
    std::nth_element(residuals_.begin(), at, residuals_.end());
    return std::max(*at, 0.0);
  }

  double operator()(double ms_per_km) {
    const double base = base_ms(ms_per_km);
    double loss = 0;
    for (const double residual : residuals_) {
      loss += (residual > base ? quantile_ : quantile_ - 1) * (residual - base);
    }
    return loss;
  }

private:
  const std::vector<LatencySample>& samples_;
  double quantile_;
  std::size_t stride_;
  std::vector<double> residuals_;
};

GWPLACE_LAZY void validate_samples(const std::vector<LatencySample>& samples, double quantile) {
  if (!(quantile > 0 && quantile < 1)) {
    throw InputError("latency fit: quantile is " + exact_text(quantile) +
                     "; it must be between 0 and 1");
  }
  Faults<> faults;
  bool spread = false;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    if (!latency_range.holds(samples[k].km) || !latency_range.holds(samples[k].latency_ms)) {
      const std::string item = "latency sample " + std::to_string(k);
      faults.require(item, "", "km", samples[k].km, latency_range);
      faults.require(item, "", "latency_ms", samples[k].latency_ms, latency_range);
    }
    spread = spread || std::abs(samples[k].km - samples[0].km) >= 1;
  }
  faults.throw_if_any();
  // With fewer, no sample could lie above the line, and the quantile would mean nothing.
  const double needed = std::ceil(1 / (1 - quantile) - 1e-9);
  if (static_cast<double>(samples.size()) < needed) {
    throw InputError("latency fit: a quantile of " + exact_text(quantile) + " needs " +
                     exact_text(needed) + " measured pairs with coordinates; there are " +
                     std::to_string(samples.size()));
  }
  if (!spread) {
    throw InputError("latency fit: every measured pair is at the same distance");
  }
}

GWPLACE_LAZY LatencyLine fit_line(const std::vector<LatencySample>& samples, double quantile) {
  validate_samples(samples, quantile);
  double low = 1 / LatencyLine{}.km_per_ms;
  double high = low;
  for (const LatencySample& sample : samples) {
    high = std::max(high, sample.latency_ms / std::max(sample.km, 1e-3));
  }
  // A hundred thousand samples settle the slope; all of them set the base.
  QuantileLoss<> loss(samples, quantile, samples.size() / 100'000 + 1);
  while (high - low > 1e-10 * high) {
    const double third = (high - low) / 3;
    if (loss(low + third) < loss(high - third)) {
      high -= third;
    } else {
      low += third;
    }
  }
  return {QuantileLoss<>(samples, quantile, 1).base_ms(low), 1 / low};
}

} // namespace detail

GWPLACE_BEGIN_API(latency_fit)

GWPLACE_DEFINE LatencyLine fit_latency(const std::vector<LatencySample>& samples, double quantile) {
  return detail::fit_line(samples, quantile);
}

GWPLACE_END_API(latency_fit);

} // namespace gwplace
