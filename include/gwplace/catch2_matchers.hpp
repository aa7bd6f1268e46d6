// Catch2 matchers, for version 2 or 3. Each takes a `Result` or a `Plan`, and a failure names the
// region or the cluster. Join them with `&&`, `||` and `!`. They are tested with Catch2 2.13.
//
// A count for a cluster that the plan's instance lacks fails, as does an unknown failure, so
// `runs("wset", 0)` does not pass. Only a plan that was read from a file cannot know this.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#if __has_include(<catch2/matchers/catch_matchers.hpp>)
#include <catch2/catch_tostring.hpp>
#include <catch2/matchers/catch_matchers.hpp>
#else
#include <catch2/catch.hpp>
#endif

#include <cmath>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/model/print.hpp"
#include "gwplace/testing/faults.hpp"

namespace gwplace::detail {

#if __has_include(<catch2/matchers/catch_matchers.hpp>)
using Catch::Matchers::MatcherBase;
#else
using Catch::MatcherBase;
#endif

/// What a matcher sees. A plan alone converts to one.
template <class I> struct MatchSubject {
  MatchSubject(ResultFor<I> given) : result(std::move(given)) {}
  MatchSubject(PlanFor<I> plan) {
    result.status = Status::feasible;
    result.plan = std::move(plan);
  }

  ResultFor<I> result;
};

/// `Judge` gives a sentence for each fault, and the matcher's description ends with them.
template <class I> class ResultMatcher : public MatcherBase<MatchSubject<I>> {
public:
  using Judge = std::function<std::vector<std::string>(const ResultFor<I>&)>;

  ResultMatcher(std::string claim, Judge judge)
      : claim_(std::move(claim)), judge_(std::move(judge)) {}

  bool match(const MatchSubject<I>& subject) const override {
    faults_ = judge_(subject.result);
    return faults_.empty();
  }

  [[nodiscard]] std::string describe() const override {
    std::string text = claim_;
    for (const std::string& fault : faults_) {
      text += "\n  - " + fault;
    }
    return text;
  }

  // Catch2's own operators would put one matcher's faults in the middle of the joined claim.
  friend ResultMatcher operator&&(const ResultMatcher& a, const ResultMatcher& b) {
    return joined(a, " and ", b, true);
  }
  friend ResultMatcher operator||(const ResultMatcher& a, const ResultMatcher& b) {
    return joined(a, " or ", b, false);
  }
  friend ResultMatcher operator!(const ResultMatcher& a) {
    return {"not " + a.as_part(), [a](const ResultFor<I>& result) {
              return a.judge_(result).empty() ? Sentences{"it " + a.claim_} : Sentences{};
            }};
  }

private:
  using Sentences = std::vector<std::string>;

  [[nodiscard]] std::string as_part(const std::string& word = "") const {
    return joined_by_.empty() || joined_by_ == word ? claim_ : "(" + claim_ + ")";
  }

  static ResultMatcher joined(const ResultMatcher& a, const std::string& word,
                              const ResultMatcher& b, bool needs_both) {
    ResultMatcher both(a.as_part(word) + word + b.as_part(word),
                       [a, b, needs_both](const ResultFor<I>& result) {
                         Sentences faults = a.judge_(result);
                         if (faults.empty() && !needs_both) {
                           return faults;
                         }
                         const Sentences more = b.judge_(result);
                         for (const std::string& fault : more) {
                           if (!contains(faults, fault)) {
                             faults.push_back(fault);
                           }
                         }
                         return more.empty() && !needs_both ? more : faults;
                       });
    both.joined_by_ = word;
    return both;
  }

  std::string joined_by_;
  std::string claim_;
  Judge judge_;
  mutable std::vector<std::string> faults_;
};

/// For a claim that needs a plan. Without one, it fails with what the result knows of why.
template <class I, class Judge> ResultMatcher<I> plan_matcher(std::string claim, Judge judge) {
  return {std::move(claim), [judge](const ResultFor<I>& result) {
            std::vector<std::string> faults;
            if (result.plan) {
              judge(*result.plan, faults);
              return faults;
            }
            faults.emplace_back("there is no plan");
            for (const auto& violation : result.violations) {
              faults.push_back(violation.message);
            }
            if (result.diagnosis) {
              for (const auto& conflict : result.diagnosis->conflicts) {
                faults.push_back(conflict.message);
              }
            }
            return faults;
          }};
}

template <class Real, class Id>
void require_cluster(const Plan<Real, Id>& plan, const Id& cluster,
                     std::vector<std::string>& faults) {
  if (KnownNames<>::of(plan).lacks_cluster(label(cluster))) {
    faults.push_back(named("the instance has no cluster", label(cluster)));
  }
}

/// `count(plan)` gives the numbers of replicas that the cluster `runs` or `reserves`.
template <class I, class Count>
ResultMatcher<I> count_matcher(const std::string& verb, const typename I::id_type& cluster,
                               const std::vector<int>& wanted, Count count) {
  const std::string name = named("cluster", label(cluster));
  return plan_matcher<I>(verb + " " + counts_text(wanted) + " replicas in " + name,
                         [verb, wanted, count, name, cluster](const auto& plan, auto& faults) {
                           require_cluster(plan, cluster, faults);
                           if (const std::vector<int> actual = count(plan);
                               faults.empty() && actual != wanted) {
                             faults.push_back(name + " " + verb + " " + counts_text(actual));
                           }
                         });
}

/// Those of `routes` that carry some of the region's traffic. It is a fault if there is none.
template <class Real, class Id>
std::vector<Route<Real, Id>> routes_of(const Id& region, std::vector<Route<Real, Id>> routes,
                                       std::vector<std::string>& faults) {
  erase_where(routes, [&](const auto& one) { return !(one.region == region && one.fraction > 0); });
  if (routes.empty()) {
    faults.push_back(named("region", label(region)) + " has no route");
  }
  return routes;
}

template <class I>
ResultMatcher<I> destination_matcher(const typename I::id_type& region,
                                     const std::vector<typename I::id_type>& from,
                                     const std::optional<std::string>& failure) {
  const std::string name = named("region", label(region));
  std::string claim = "serves " + name + " from";
  for (const auto& cluster : from) {
    claim += named(&cluster == from.data() ? "" : " or", label(cluster));
  }
  claim += failure ? named(" after the loss of", *failure) : "";
  return plan_matcher<I>(claim, [region, from, failure, name](const auto& plan, auto& faults) {
    if (failure && KnownNames<>::of(plan).lacks_failure(*failure)) {
      faults.push_back(named("the instance has no failure", *failure) + " to survive");
    }
    const auto* routes = &plan.routes();
    for (const auto& failover : plan.failovers()) {
      routes = failover.failure == failure ? &failover.routes : routes;
    }
    for (const auto& route : routes_of(region, *routes, faults)) {
      if (!contains(from, route.cluster)) {
        faults.push_back(name + " sends " + number_text(widen(route.fraction), 6) +
                         " of its traffic to " + named("cluster", label(route.cluster)));
      }
    }
  });
}

template <class I, class Wanted>
ResultMatcher<I> violation_matcher(const I& instance, const std::string& what, Wanted wanted) {
  return plan_matcher<I>("breaks " + what, [instance, wanted](const auto& plan, auto& faults) {
    for (const auto& violation : check(instance, plan).violations) {
      if (wanted(violation)) {
        faults.clear();
        return;
      }
      faults.push_back("instead, " + violation.message);
    }
    if (faults.empty()) {
      faults.emplace_back("the plan is valid");
    }
  });
}

} // namespace gwplace::detail

namespace gwplace::testing {

/// The plan passes `check`.
template <class I> [[nodiscard]] auto is_valid_for(const I& instance) {
  return detail::plan_matcher<I>("is valid", [instance](const auto& plan, auto& faults) {
    for (const auto& violation : check(instance, plan).violations) {
      faults.push_back(violation.message);
    }
  });
}

/// The plan is valid and costs what the `Oracle`'s does, whatever its status says.
template <class I> [[nodiscard]] auto is_optimal_for(const I& instance) {
  return detail::plan_matcher<I>("is optimal", [instance](const auto& plan, auto& faults) {
    for (const auto& violation : check(instance, plan).violations) {
      faults.push_back(violation.message);
    }
    const auto best = Oracle<I>{}.solve(instance).plan;
    if (!faults.empty() || !best) {
      return;
    }
    const auto optimum = static_cast<double>(best->cost());
    if (static_cast<double>(plan.cost()) > optimum + detail::cost_noise(instance, optimum)) {
      faults.push_back("the optimum has " + detail::cost_and_fleet(*best));
    }
  });
}

/// `find_faults` finds no fault in the result.
template <class I>
[[nodiscard]] auto conforms_on(const I& instance, Promise promise = Promise::honest) {
  return detail::ResultMatcher<I>("conforms", [instance, promise](const ResultFor<I>& result) {
    return find_faults(instance, result, promise);
  });
}

/// The plan's cost is within `margin`, by default half a cent.
template <class I = Instance<>> [[nodiscard]] auto costs(double cost, double margin = 0.005) {
  return detail::plan_matcher<I>(
      "costs " + detail::number_text(cost), [cost, margin](const auto& plan, auto& faults) {
        const double excess = detail::widen(plan.cost()) - cost;
        if (!(std::abs(excess) <= margin)) {
          faults.push_back("it costs " + detail::number_text(std::abs(excess), 6) +
                           (excess > 0 ? " more" : " less"));
        }
      });
}

/// The cluster runs this many replicas, of all sizes, at its peak.
template <class I = Instance<>>
[[nodiscard]] auto runs(const typename I::id_type& cluster, int replicas) {
  return detail::count_matcher<I>("runs", cluster, {replicas}, [cluster](const auto& plan) {
    return std::vector<int>{plan.replicas(cluster)};
  });
}

/// The cluster runs this many replicas in each period, in the order of the instance's periods.
template <class I = Instance<>>
[[nodiscard]] auto runs_by_period(const typename I::id_type& cluster,
                                  const std::vector<int>& replicas) {
  return detail::count_matcher<I>("runs", cluster, replicas, [cluster, replicas](const auto& plan) {
    std::vector<int> actual(replicas.size(), plan.replicas(cluster));
    for (const auto& open : plan.clusters()) {
      actual = open.id == cluster ? open.replicas_by_period.value_or(actual) : actual;
    }
    return actual;
  });
}

/// The cluster reserves this many replicas, beyond those that are committed.
template <class I = Instance<>>
[[nodiscard]] auto reserves(const typename I::id_type& cluster, int replicas) {
  return detail::count_matcher<I>("reserves", cluster, {replicas}, [cluster](const auto& plan) {
    return std::vector<int>{plan.reserved(cluster)};
  });
}

/// In normal operation, all of the region's traffic ends at this backend.
template <class I = Instance<>>
[[nodiscard]] auto forwards(const typename I::id_type& region, const std::string& backend) {
  const std::string name = detail::named("region", detail::label(region));
  return detail::plan_matcher<I>(
      "forwards " + name + detail::named(" to backend", backend),
      [region, backend, name](const auto& plan, auto& faults) {
        for (const auto& route : detail::routes_of(region, plan.routes(), faults)) {
          if (route.backend != backend) {
            faults.push_back(
                name + detail::named(" goes through cluster", detail::label(route.cluster)) +
                (route.backend ? detail::named(" to backend", *route.backend) : " to no backend"));
          }
        }
      });
}

/// In each period of normal operation, at least `share` of all requests take routes of at most
/// `ms`, whatever target the instance has itself.
template <class I>
[[nodiscard]] auto meets_target(const I& instance, typename I::real_type ms,
                                typename I::real_type share) {
  return detail::plan_matcher<I>(
      "serves " + detail::number_text(detail::widen(share)) + " of requests within " +
          detail::number_text(detail::widen(ms)) + " ms",
      [targeted = instance.with_target(ms, share)](const auto& plan, auto& faults) {
        for (const auto& violation : check(targeted, plan).violations) {
          if (!violation.failure && (violation.kind == ViolationKind::target ||
                                     violation.kind == ViolationKind::unserved)) {
            faults.push_back(violation.message);
          }
        }
      });
}

/// In normal operation, all of the region's traffic goes to these clusters.
template <class I = Instance<>>
[[nodiscard]] auto serves(const typename I::id_type& region,
                          const std::vector<typename I::id_type>& from) {
  return detail::destination_matcher<I>(region, from, std::nullopt);
}

/// After the loss of this cluster, provider or domain, all of the region's traffic goes to these
/// clusters, as the plan's `failovers()` say.
template <class I = Instance<>>
[[nodiscard]] auto serves_without(const std::string& failure, const typename I::id_type& region,
                                  const std::vector<typename I::id_type>& from) {
  return detail::destination_matcher<I>(region, from, failure);
}

/// The plan has one set of weights for all periods, and its routes name their backups.
template <class I = Instance<>> [[nodiscard]] auto is_steady() {
  return detail::plan_matcher<I>("is steady", [](const auto& plan, auto& faults) {
    if (!plan.is_steady() && !plan.routes().empty()) {
      faults.emplace_back("it is routed freely");
    }
  });
}

/// `check` finds a violation of this kind in the plan.
template <class I> [[nodiscard]] auto breaks(const I& instance, ViolationKind kind) {
  return detail::violation_matcher(instance, std::string(to_string(kind)),
                                   [kind](const auto& found) { return found.kind == kind; });
}

/// `check` finds that the plan breaks the rule of this name.
template <class I> [[nodiscard]] auto breaks_rule(const I& instance, const std::string& rule) {
  return detail::violation_matcher(instance, detail::named("rule", rule),
                                   [rule](const auto& found) { return found.rule == rule; });
}

} // namespace gwplace::testing

#include "gwplace/detail/util/restore_macros.inc"
