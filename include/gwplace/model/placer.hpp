// The one interface of every placer, a host's own included.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <concepts>
#include <functional>
#include <type_traits>
#include <utility>

#include "gwplace/model/instance.hpp"
#include "gwplace/model/print.hpp"
#include "gwplace/model/result.hpp"

namespace gwplace {

/// Any type with a `const` member `solve(instance)` that returns a `Result`. It then works with the
/// analyses, `run_experiment` and `testing::check_conformance`.
///
/// The library's own placers keep no state, so threads may share one. They pass every plan through
/// `check` before they return it.
template <class P, class I = Instance<>>
concept Placer = requires(const P& placer, const I& instance) {
  { placer.solve(instance) } -> std::same_as<ResultFor<I>>;
};

/// A placer that can also start from an earlier plan, which need not fit the instance.
template <class P, class I = Instance<>>
concept WarmPlacer = Placer<P, I> &&
    requires(const P& placer, const I& instance, const PlanFor<I>& start) {
  { placer.solve(instance, start) } -> std::same_as<ResultFor<I>>;
};

/// A placer that can also route a given fleet, as `MilpSolver` can. Under steady routing, the
/// analyses use that member.
template <class P, class I = Instance<>>
concept RoutingPlacer = requires(const P& placer, const I& instance,
                                 const Fleet<typename I::id_type>& fleet) {
  { placer.route(instance, fleet) } -> std::same_as<ResultFor<I>>;
};

namespace detail {

/// A lambda or a function that does what a placer's `solve` does.
template <class F, class I>
concept SolveFunction = !Placer<F, I> && requires(const F& solve, const I& instance) {
  { solve(instance) } -> std::same_as<ResultFor<I>>;
};

template <class I, class P> ResultFor<I> solve_with(const P& placer, const I& instance) {
  if constexpr (Placer<P, I>) {
    return placer.solve(instance);
  } else {
    return placer(instance);
  }
}

template <class P, class I> struct NotAPlacer : std::false_type {
  static_assert(Placer<P, I>,
                "gwplace: this type is no Placer for this instance type. Give it a member "
                "`gwplace::ResultFor<I> solve(const I&) const`, with the const; wrap a lambda in "
                "gwplace::AnyPlacer<I>; or give a built-in placer your type, as in MilpSolver<I>");
};

/// As `Placer`, with a first error that says what to do. Options are passed over, since an overload
/// without a placer may take them in its place.
template <class P, class I>
concept CheckedPlacer = Placer<P, I> ||
    (!requires(const P& options) { options.stop_token; } && NotAPlacer<P, I>::value);

/// A compiler shows this name in its first error.
struct NoPlacerGiveItAConstSolveThatTakesThisInstanceTypeAndReturnsAResult {};

/// A wrapper such as `AnyPlacer` knows only at run time.
template <class I, class P> bool can_route([[maybe_unused]] const P& placer) {
  if constexpr (requires { placer.can_route(); }) {
    return placer.can_route();
  } else {
    return RoutingPlacer<P, I>;
  }
}

} // namespace detail

/// Holds any placer, for lists of placers and for choices made at run time.
template <class I = Instance<>> class AnyPlacer {
public:
  /// From a lambda or a function that takes an instance, and returns its result.
  template <detail::SolveFunction<I> F>
  AnyPlacer(F solve)
      : solve_([held = std::move(solve)](const I& instance, const PlanFor<I>* /*start*/) {
          return held(instance);
        }) {}

  /// Refuses any other type.
  template <class P>
  requires(std::is_class_v<P> && !Placer<P, I> && !detail::SolveFunction<P, I>)
      AnyPlacer(P other,
                detail::NoPlacerGiveItAConstSolveThatTakesThisInstanceTypeAndReturnsAResult = {})
  = delete;

  /// From any placer, of which it keeps a copy.
  template <class P>
  requires(!std::is_same_v<P, AnyPlacer> && Placer<P, I>) AnyPlacer(P placer) {
    if constexpr (RoutingPlacer<P, I>) {
      if (detail::can_route<I>(placer)) {
        route_ = [placer](const I& instance, const Fleet<typename I::id_type>& fleet) {
          return placer.route(instance, fleet);
        };
      }
    }
    solve_ = [held = std::move(placer)](const I& instance, const PlanFor<I>* start) {
      if constexpr (WarmPlacer<P, I>) {
        if (start != nullptr) {
          return held.solve(instance, *start);
        }
      }
      return held.solve(instance);
    };
  }

  /// Calls the placer that it holds.
  [[nodiscard]] ResultFor<I> solve(const I& instance) const { return solve_(instance, nullptr); }

  /// A placer that takes no start solves from scratch.
  [[nodiscard]] ResultFor<I> solve(const I& instance, const PlanFor<I>& start) const {
    return solve_(instance, &start);
  }

  /// Whether the placer that it holds is a `RoutingPlacer`.
  [[nodiscard]] bool can_route() const { return route_ != nullptr; }

  /// Throws `UnsupportedError` unless `can_route()`.
  [[nodiscard]] ResultFor<I> route(const I& instance,
                                   const Fleet<typename I::id_type>& fleet) const {
    if (!route_) {
      throw UnsupportedError("this placer does not route a given fleet; gwplace::route does");
    }
    return route_(instance, fleet);
  }

private:
  std::function<ResultFor<I>(const I&, const Fleet<typename I::id_type>&)> route_;
  std::function<ResultFor<I>(const I&, const PlanFor<I>*)> solve_;
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
