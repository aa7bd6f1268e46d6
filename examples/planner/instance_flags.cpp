#include "instance_flags.hpp"

#include <algorithm>

#include "console.hpp"
#include "files.hpp"
#include "gwplace/synth/latency_fit.hpp"
#include "wording.hpp"

namespace planner {
namespace {

using gwplace::Survive;

void add_rules(Command rules, InstanceFlags& f) {
  rules.option("--headroom", "H", f.headroom, "Usable share of a replica; default 0.8");
  rules.option("--sla-scale", "M", f.sla_scale, "Multiply every latency limit");
  rules.choice("--survive", {"cluster", "provider", "none"}, f.survive,
               "Serve all demand after the loss of any one");
  rules.option("--failover-sla-scale", "M", f.failover_sla_scale,
               "Multiply the limits during a failure; default 1");
  rules.option("--failover-headroom", "H", f.failover_headroom,
               "Headroom during a failure; default: the normal one");
  const Option whole =
      rules.flag("--single-source", f.single_source, "Send each region whole to one cluster");
  rules.flag("--no-single-source", f.split, "Let regions be split, whatever the file says")
      .excludes(whole);
  rules.option("--min-clusters", "N", f.min_clusters, "Open at least this many clusters");
  rules.option("--max-clusters", "N", f.max_clusters, "Open at most this many clusters");
  rules.option("--change-cost", "C", f.change_cost, "Monthly cost of opening or closing a cluster");
  rules.option("--max-changes", "N", f.max_changes, "Open or close at most this many clusters");
}

void add_reading(Command reading, InstanceFlags& f) {
  reading.choice("--decimal-mark", {"point", "comma"}, f.decimal_mark,
                 "Settle numbers such as 1,200 in CSV files");
  const Option model = reading.choice("--latency-model", {"paper", "fitted"}, f.latency_model,
                                      "Estimate latency from distance");
  const Option fill = reading
                          .flag("--fill-latency", f.fill_latency,
                                "Estimate missing latencies from the measured ones")
                          .excludes(model);
  reading.option("--fill-quantile", "Q", f.fill_quantile, "How cautiously; default 0.8")
      .needs(fill);
}

void add_prometheus(Command demand, InstanceFlags& f) {
  const Option file =
      demand.option("--prometheus", "FILE", f.prometheus, "Take demand from a saved response");
  demand.option("--label", "NAME", f.prometheus_label, "Label with the region; default region")
      .needs(file);
  const Option periods =
      demand.flag("--periods", f.periods, "Make each timestamp a period").needs(file);
  demand.option("--percentile", "P", f.percentile, "Of each series; default 100, the peak")
      .needs(file)
      .excludes(periods);
  demand.flag("--allow-partial", f.allow_partial, "Accept a partial response").needs(file);
  demand.flag("--skip-non-finite", f.skip_non_finite, "Drop NaN and infinite points").needs(file);
  demand.flag("--keep-missing", f.keep_missing, "Keep the rps of a region without a series")
      .needs(file);
}

gwplace::Settings<> overridden(gwplace::Settings<> s, const InstanceFlags& f) {
  s.headroom = f.headroom.value_or(s.headroom);
  s.sla_scale = f.sla_scale.value_or(s.sla_scale);
  if (f.survive) {
    s.survive = f.survive == "cluster"    ? Survive::cluster
                : f.survive == "provider" ? Survive::provider
                                          : Survive::none;
  }
  s.failover_sla_scale = f.failover_sla_scale.value_or(s.failover_sla_scale);
  s.failover_headroom = f.failover_headroom ? f.failover_headroom : s.failover_headroom;
  s.single_source = (s.single_source || f.single_source) && !f.split;
  s.min_clusters = f.min_clusters.value_or(s.min_clusters);
  s.max_clusters = f.max_clusters ? f.max_clusters : s.max_clusters;
  s.change_cost = f.change_cost.value_or(s.change_cost);
  s.max_changes = f.max_changes ? f.max_changes : s.max_changes;
  return s;
}

void vet_rules(const Instance& instance, const InstanceFlags& f) {
  const bool failures =
      instance.settings().survive != Survive::none || !instance.failure_domains().empty();
  if (!failures && (f.failover_sla_scale || f.failover_headroom)) {
    throw UsageError(
        std::string(f.failover_headroom ? "--failover-headroom" : "--failover-sla-scale") +
        " applies during a failure, and none is planned for; add --survive");
  }
  if ((f.change_cost || f.max_changes) && !has_current_fleet(instance)) {
    warn("no cluster has current_replicas, so " +
         std::string(f.change_cost ? "--change-cost" : "--max-changes") +
         " counts every open cluster as a change");
  }
}

std::size_t gaps_in(const gwplace::PairTable& table) {
  std::size_t gaps = 0;
  for (std::size_t i = 0; i < table.region_count(); ++i) {
    for (std::size_t j = 0; j < table.cluster_count(); ++j) {
      gaps += table.get(i, j) && !table.estimated(i, j) ? 0U : 1U;
    }
  }
  return gaps;
}

Instance filled(const Instance& instance, double quantile) {
  const std::size_t gaps = gaps_in(instance.latency());
  if (gaps == 0) {
    warn("--fill-latency does nothing: every pair is measured");
    return instance;
  }
  const gwplace::LatencyLine line = gwplace::fit_latency(instance, quantile);
  Instance complete = gwplace::fill_latency(instance, line);
  note("estimated " + counted(gaps, "unmeasured pair") + " as " + quantity(line.base_ms) +
       " ms + km / " + quantity(line.km_per_ms) + ", a line that " + percent(quantile) +
       " of the measured pairs do not exceed");
  return complete;
}

} // namespace

void InstanceFlags::add_to(Command command) {
  command.option("INSTANCE", "PATH", path, "A folder of CSV files, or a JSON file").required();
  add_rules(command.group("Rules (each overrides the instance's own setting)"), *this);
  add_reading(command.group("Reading"), *this);
  add_prometheus(command.group("Demand from Prometheus"), *this);
}

Instance InstanceFlags::load() const {
  Instance instance = read_instance(*this);
  if (const auto settings = overridden(instance.settings(), *this);
      settings != instance.settings()) {
    instance = instance.with_settings(settings);
  }
  vet_rules(instance, *this);
  return fill_latency ? filled(instance, fill_quantile.value_or(gwplace::fitted_quantile))
                      : instance;
}

bool has_current_fleet(const Instance& instance) {
  return std::any_of(instance.clusters().begin(), instance.clusters().end(),
                     [](const auto& cluster) { return cluster.current_replicas.has_value(); });
}

} // namespace planner
