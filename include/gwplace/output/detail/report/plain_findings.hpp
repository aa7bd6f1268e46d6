// A host's results with text ids and doubles, so that the report is compiled once for all types.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gwplace/detail/util/text.hpp"
#include "gwplace/output/findings.hpp"

namespace gwplace::detail::output {

/// Copies what the report shows, and no more. In a class, each overload sees all the others. The
/// parameters only keep these types from being instantiated in a host that never needs them.
template <class Double = double, class Text = std::string> struct Plain {
  template <class T> static auto of(const std::optional<T>& value) {
    return value ? std::optional(of(*value)) : std::nullopt;
  }

  template <class T> static auto of(const std::vector<T>& values) {
    std::vector<decltype(of(values[0]))> list;
    list.reserve(values.size());
    for (const T& value : values) {
      list.push_back(of(value));
    }
    return list;
  }

  template <class Id> static std::vector<std::string> labels(const std::vector<Id>& ids) {
    std::vector<std::string> list;
    list.reserve(ids.size());
    for (const Id& id : ids) {
      list.push_back(label(id));
    }
    return list;
  }

  template <class R, class Id> static OpenCluster<Double, Text> of(const OpenCluster<R, Id>& open) {
    return {label(open.id), open.replicas,           widen(open.load_rps),
            open.types,     open.replicas_by_period, open.reserved};
  }

  template <class R, class Id> static Backup<Double, Text> of(const Backup<R, Id>& backup) {
    return {label(backup.cluster), widen(backup.fraction)};
  }

  template <class R, class Id> static Route<Double, Text> of(const Route<R, Id>& r) {
    return {label(r.region), label(r.cluster), widen(r.fraction), widen(r.latency_ms),
            r.period,        r.estimated,      of(r.backups),     r.backend};
  }

  template <class R, class Id> static Failover<Double, Text> of(const Failover<R, Id>& failover) {
    return {failover.failure, of(failover.routes)};
  }

  template <class R, class Id> static Plan<Double, Text> of(const Plan<R, Id>& plan) {
    return {of(plan.clusters()), of(plan.routes()), of(plan.failovers()), of(plan.cost_breakdown()),
            widen(plan.cost())};
  }

  template <class R> static CostBreakdown<Double> of(const CostBreakdown<R>& c) {
    return {widen(c.fixed), widen(c.replica), widen(c.traffic), widen(c.change), widen(c.latency)};
  }

  template <class R, class Id> static Violation<Double, Text> of(const Violation<R, Id>& v) {
    const auto text = [](const std::optional<Id>& id) {
      return id ? std::optional(label(*id)) : std::nullopt;
    };
    return {v.kind,     v.message, widen(v.actual), widen(v.limit), text(v.region), text(v.cluster),
            v.provider, v.type,    v.period,        v.failure,      v.rule};
  }

  template <class R, class Id> static Fix<Double, Text> of(const Fix<R, Id>& fix) {
    return {fix.kind, fix.message};
  }

  template <class R, class Id> static Conflict<Double, Text> of(const Conflict<R, Id>& c) {
    return {c.kind, c.message, labels(c.regions), labels(c.clusters), of(c.fixes)};
  }

  template <class R, class Id>
  static Diagnosis<Double, Text> of(const Diagnosis<R, Id>& diagnosis) {
    return {of(diagnosis.conflicts)};
  }

  template <class R> static BestKnown<Double> of(const BestKnown<R>& routing) {
    return {widen(routing.cost), widen(routing.lower_bound)};
  }

  template <class R, class Id>
  static PairToMeasure<Double, Text> of(const PairToMeasure<R, Id>& pair) {
    return {label(pair.region), label(pair.cluster), widen(pair.rps),
            widen(pair.chance_over_limit)};
  }

  template <class R, class Id>
  static EstimateRisk<Double, Text> of(const EstimateRisk<R, Id>& risk) {
    return {widen(risk.share_over_limit), of(risk.to_measure)};
  }

  template <class R, class Id> static Result<Double, Text> of(const Result<R, Id>& r) {
    return {r.status,         r.stop_reason,
            of(r.plan),       widen(r.lower_bound),
            of(r.violations), of(r.diagnosis),
            r.notes,          r.statistics,
            r.solve_seconds,  of(r.free_routing),
            of(r.estimates),  of(r.without_autoscaling),
            r.coded_notes,    std::optional<Double>(r.moved_share)};
  }

  template <class R> static PlanSummary<Double> of(const PlanSummary<R>& s) {
    return summary_as<Double>(s);
  }

  template <class R> static CostDifference<Double> of(const CostDifference<R>& d) {
    return {widen(d.amount), widen(d.least), widen(d.most), d.proved};
  }

  template <class R, class Id>
  static ComparisonRow<Double, Text> of(const ComparisonRow<R, Id>& row) {
    return {row.name, of(row.result), row.refusal, of(row.summary), {}, {}, row.plain_refusal};
  }

  template <class R, class Id>
  static Comparison<Double, Text> of(const Comparison<R, Id>& comparison) {
    return {of(comparison.rows), comparison.best, comparison.proved};
  }

  template <class R, class Id>
  static FrontierStep<Double, Text> of(const FrontierStep<R, Id>& step) {
    return {step.scale, of(step.plan), of(step.summary), widen(step.lower_bound), step.proved};
  }

  template <class R, class Id> static Frontier<Double, Text> of(const Frontier<R, Id>& frontier) {
    return {of(frontier.steps), frontier.max_scale, frontier.end, frontier.exact};
  }

  template <class R, class Id> static SweepPoint<Double, Text> of(const SweepPoint<R, Id>& point) {
    return {point.scale, of(point.result), point.refusal, of(point.summary)};
  }

  template <class R, class Id>
  static FailureImpact<Double, Text> of(const FailureImpact<R, Id>& impact) {
    return {.cluster = label(impact.cluster),
            .survives = impact.survives,
            .proved = impact.proved,
            .displaced_rps = widen(impact.displaced_rps),
            .shortfall_rps = widen(impact.shortfall_rps),
            .lost_rps = widen(impact.lost_rps),
            .demand_rps = widen(impact.demand_rps),
            .stranded_regions = labels(impact.stranded_regions),
            .period = impact.period};
  }

  template <class Id> static Change<Text> of(const Change<Id>& change) {
    return {change.kind,        label(change.cluster), change.from_replicas,
            change.to_replicas, change.from_fewest,    change.to_fewest};
  }

  template <class R, class Id>
  static Migration<Double, Text> of(const Migration<R, Id>& migration) {
    return {of(migration.changes), of(migration.current), widen(migration.saving)};
  }

  template <class R, class Id>
  static PeriodSaving<Double, Text> of(const PeriodSaving<R, Id>& peaks) {
    return {widen(peaks.busiest_period_rps), widen(peaks.sum_of_peaks_rps), of(peaks.peak_sized),
            of(peaks.saving)};
  }

  template <class R, class Id> static RoutingPrice<Double, Text> of(const RoutingPrice<R, Id>& p) {
    return {p.routing, of(p.result), p.refusal, of(p.extra_cost)};
  }

  template <class R, class Id>
  static GrowthLimit<Double, Text> of(const GrowthLimit<R, Id>& limit) {
    return {widen(limit.scale), widen(limit.most), limit.proved, limit.kind,
            labels(limit.clusters)};
  }

  template <class R, class Id> static Growth<Double, Text> of(const Growth<R, Id>& growth) {
    return {of(growth.same_weights), of(growth.rerouted)};
  }

  template <class R, class Id>
  static ReportFindings<Double, Text> of(const ReportFindings<R, Id>& f) {
    return {of(f.comparison),
            of(f.frontier),
            of(f.sweep),
            of(f.failures),
            of(f.migration),
            of(f.period_saving),
            of(f.routings),
            of(f.growth),
            backtest_as<Double, Text>(f.backtest, label<Id>),
            backtest_as<Double, Text>(f.walk_forward, label<Id>)};
  }
};

} // namespace gwplace::detail::output
