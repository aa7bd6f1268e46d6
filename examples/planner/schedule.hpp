// Shares one time limit among all the solves of a command.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <utility>

namespace planner {

/// The seconds for a solve that starts now. Empty without a limit.
using Allotment = std::function<std::optional<double>()>;

class Schedule {
public:
  /// `clock` gives the seconds since the command began. `finishing` is what writing a plan is
  /// expected to take; that much is kept back.
  Schedule(std::optional<double> limit, double finishing, std::function<double()> clock)
      : clock_(std::move(clock)) {
    if (limit) {
      end_ = *limit - std::min(*limit / 2, *limit / 100 + finishing);
    }
  }

  /// When the last search must end, on the clock.
  [[nodiscard]] std::optional<double> end() const { return end_; }

  [[nodiscard]] bool is_over() const { return end_ && clock_() >= *end_; }

  /// A share of what is left when the solve starts, but at least `least` seconds.
  [[nodiscard]] Allotment share(double part, double least = 0) const {
    return allot([part, least](double left) { return std::max(least, left * part); });
  }

  /// What is left but for what follows: `seconds` of known work, and a brief search. Together they
  /// get at most half.
  [[nodiscard]] Allotment leaving(double seconds) const {
    return allot([seconds](double left) {
      return std::max(left / 2, left - seconds - std::min(left / 25, 4.0));
    });
  }

  /// Equal parts for a known number of solves, of which `threads` run at once. What one leaves
  /// unused goes to the rest.
  [[nodiscard]] Allotment evenly(std::size_t solves, int threads) const {
    const auto started = std::make_shared<std::atomic<std::size_t>>(0);
    return allot([started, solves, threads](double left) {
      const std::size_t waiting = solves - std::min(solves, (*started)++);
      return left / std::max(1.0, std::ceil(static_cast<double>(waiting) / threads));
    });
  }

  /// For an unknown number of solves. The floor keeps late ones from being too brief to be of use.
  [[nodiscard]] Allotment open_ended() const {
    const double least = end_.value_or(0) / 16;
    return allot([least](double left) { return std::min(left, std::max(least, left / 4)); });
  }

private:
  template <class Rule> [[nodiscard]] Allotment allot(Rule rule) const {
    return [end = end_, clock = clock_, rule]() -> std::optional<double> {
      return end ? std::optional<double>(rule(std::max(0.0, *end - clock()))) : std::nullopt;
    };
  }

  std::optional<double> end_;
  std::function<double()> clock_;
};

} // namespace planner
