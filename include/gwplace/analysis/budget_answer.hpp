// What `within_budget` returns, and how it is worded.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "gwplace/detail/util/text.hpp"
#include "gwplace/detail/util/wording.hpp"
#include "gwplace/model/records.hpp"
#include "gwplace/model/result.hpp"

namespace gwplace {

/// Which latency a budget is spent on.
enum class Tighten {
  automatic, ///< The target if the instance has one, and else the limits.
  limits,    ///< Every region's limit, by one scale.
  target,    ///< `target_ms`, at the same `target_share`.
};

/// The enumerator's name.
constexpr std::string_view to_string(Tighten what) {
  return what == Tighten::limits ? "limits" : what == Tighten::target ? "target" : "automatic";
}

/// A latency, and what is known of the least bill for it.
template <class Real = double> struct BudgetPoint {
  double scale = 1;                ///< Multiplies the instance's limits, its `sla_scale` included.
  std::optional<Real> target_ms{}; ///< Where the instance has a target.
  Status status = Status::no_plan; ///< Of the solve at this latency.
  std::optional<Real> bill{};      ///< Of the plan that was found.
  Real lower_bound = 0;            ///< No plan has a lower bill at this latency.
};

/// What `within_budget` gives.
template <class Real = double, class Id = std::string> struct Budget {
  Tighten tightened = Tighten::limits; ///< Never `automatic`.
  /// A plan within the sum, for the instance under `settings`. It is `optimal` only if `proved`
  /// too. With `infeasible`, it is proved that the sum does not buy the instance's own latency.
  Result<Real, Id> result;
  Settings<Real> settings{}; ///< The instance's, with the latency that was bought.
  bool proved = false;       ///< The sum buys nothing tighter than `bought`, or than `looser`.
  std::optional<BudgetPoint<Real>> bought{};  ///< With a plan.
  std::optional<BudgetPoint<Real>> tighter{}; ///< The next step, which the sum did not buy.
  std::optional<BudgetPoint<Real>> stated{};  ///< Without a plan: the instance's own latency.
  std::optional<BudgetPoint<Real>> looser{};  ///< Without a plan: what the sum would buy instead.
  std::optional<BudgetPoint<Real>> loosest{}; ///< Without `looser`: the loosest step, and its bill.
  std::size_t solves = 0;                     ///< Calls of the placer.
  std::string message = {};                   ///< The answer, in plain sentences.
};

namespace detail {

template <class Real, class Id> class BudgetWording {
public:
  BudgetWording(const Budget<Real, Id>& found, Real sum)
      : found_(found), sum_("a budget of " + words::money(widen(sum))) {}

  [[nodiscard]] std::string text() const {
    if (found_.bought) {
      return words::capitalised(sum_) + " buys " + latency(*found_.bought) + ", for a bill of " +
             words::money(widen(found_.bought->bill.value_or(0))) + " a month. " + proof();
    }
    std::string text = words::sentence(shortfall());
    if (found_.looser) {
      text += " The sum would buy " + latency(*found_.looser) + ", which is looser" +
              (found_.proved ? "." : ", and perhaps something tighter.");
    } else if (found_.loosest && found_.loosest->bill) {
      text += " Even with " + latency(*found_.loosest) + ", the least bill is " +
              price(*found_.loosest) + ".";
    }
    return text;
  }

  /// Why there is no plan, as a clause.
  [[nodiscard]] std::string shortfall() const {
    const BudgetPoint<Real> stated = found_.stated.value_or(BudgetPoint<Real>{});
    if (stated.status == Status::infeasible) {
      return "no sum buys a plan for the instance as it is stated";
    }
    const bool known = stated.bill || stated.lower_bound > 0;
    return (found_.result.status == Status::infeasible ? sum_ + " is too small"
                                                       : "no plan was found within " + sum_) +
           (known ? ": at the instance's own latency, the least bill is " + price(stated) : "");
  }

private:
  [[nodiscard]] std::string latency(const BudgetPoint<Real>& point) const {
    if (found_.tightened == Tighten::limits) {
      return "limits x " + words::scale_up(point.scale);
    }
    return words::amount_text(100 * widen(found_.settings.target_share.value_or(0))) +
           "% of requests within " + words::milliseconds_up(widen(point.target_ms.value_or(0))) +
           " ms";
  }

  static std::string price(const BudgetPoint<Real>& point) {
    const std::string bound = words::money_down(widen(point.lower_bound));
    if (!point.bill) {
      return "at least " + bound + " a month";
    }
    const std::string bill = words::money_up(widen(*point.bill)) + " a month";
    return point.status == Status::optimal ? bill
           : point.lower_bound > 0         ? "from " + bound + " to " + bill
                                           : "at most " + bill;
  }

  [[nodiscard]] std::string proof() const {
    if (!found_.proved) {
      return "It is not proved that the sum buys nothing tighter.";
    }
    return !found_.tighter || found_.tighter->status == Status::infeasible
               ? "Proved: no sum buys anything tighter."
               : "Proved tightest: the least bill for the next step is " + price(*found_.tighter) +
                     ".";
  }

  const Budget<Real, Id>& found_;
  std::string sum_;
};

} // namespace detail
} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
