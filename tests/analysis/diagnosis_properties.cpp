// Each conflict is cut out into an instance of its own, which enumeration then judges.
#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/common.hpp"
#include "gwplace/analysis/fixes.hpp"
#include "support/cases.hpp"

namespace analysis_tests {
namespace {

bool among(const Names& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// Zeroes all demand but that of `regions`, and but that of `period` if one is given.
Instance<> only_demand(const Instance<>& instance, const Names& regions,
                       const std::optional<std::string>& period) {
  std::vector<Region<>> records = instance.regions();
  for (Region<>& region : records) {
    region.rps = among(regions, region.id) ? region.rps : 0;
  }
  std::vector<Period<>> periods = instance.periods();
  for (Period<>& one : periods) {
    for (Demand<>& entry : one.demand) {
      entry.rps =
          among(regions, entry.region) && period.value_or(one.name) == one.name ? entry.rps : 0;
    }
  }
  return instance.with_regions(records).with_periods(periods);
}

/// The conflict's scenario as normal operation, with no rule but closed pins.
Instance<> only_scenario(const Instance<>& instance, const Conflict<>& conflict) {
  const Settings<>& rules = instance.settings();
  Settings<> plain{.headroom = rules.headroom,
                   .sla_scale = rules.sla_scale,
                   .single_source =
                       conflict.kind == ConflictKind::single_source && rules.single_source};
  plain.client_round_trips = rules.client_round_trips;
  plain.demand_scale = rules.demand_scale;
  const double in_failure = rules.failover_headroom.value_or(rules.headroom);
  if (conflict.failure) {
    plain.headroom = in_failure;
    plain.sla_scale *= rules.failover_sla_scale;
  } else if (rules.zones > 1) {
    plain.headroom = std::min(rules.headroom, in_failure * (rules.zones - 1) / rules.zones);
  }
  std::vector<ReplicaType<>> types = instance.replica_types();
  for (ReplicaType<>& type : types) {
    type.max_replicas -= type.max_replicas % rules.zones;
  }
  std::vector<Cluster<>> clusters = instance.clusters();
  for (Cluster<>& cluster : clusters) {
    bool down = conflict.failure &&
                (cluster.id == conflict.failure || cluster.provider == conflict.failure);
    for (const FailureDomain<>& domain : instance.failure_domains()) {
      down = down || (domain.name == conflict.failure && among(domain.clusters, cluster.id));
    }
    cluster.pin = down || cluster.pin == Pin::closed ? Pin::closed : Pin::none;
    cluster.min_replicas = 0;
    cluster.max_replicas -= cluster.max_replicas % rules.zones;
  }
  return instance.with_rules({})
      .with_quotas({})
      .with_settings(plain)
      .with_clusters(clusters)
      .with_replica_types(types)
      .with_failure_domains({});
}

/// Whether the conflict's scenario can be served for these regions. A region out of reach needs
/// only some cluster, so it is given the least of demands.
bool servable(const Instance<>& instance, const Conflict<>& conflict, const Names& regions) {
  const Instance<> cut = only_demand(only_scenario(instance, conflict), regions, conflict.period);
  if (conflict.kind != ConflictKind::no_eligible_cluster || regions.empty()) {
    return has_plan(cut);
  }
  Region<> region = cut.region(regions[0]);
  region.rps = 1;
  return has_plan(only_demand(cut.with_periods({}).with_region(region), regions, {}));
}

/// Lifts every rule that no fix of the conflict eases. Each of its rules has a fix.
Instance<> only_rules(const Instance<>& instance, const Conflict<>& conflict) {
  const auto eased = [&](FixKind kind, const std::optional<std::string>& item = {}) {
    return std::any_of(conflict.fixes.begin(), conflict.fixes.end(), [&](const Fix<>& fix) {
      return fix.kind == kind && (fix.cluster ? fix.cluster
                                  : fix.rule  ? fix.rule
                                              : fix.provider) == item;
    });
  };
  const auto keep = [](bool kept, auto& rule) {
    rule = kept ? rule : std::remove_reference_t<decltype(rule)>{};
  };
  Settings<> rules = instance.settings();
  keep(eased(FixKind::allow_splitting), rules.single_source);
  keep(eased(FixKind::allow_free_routing), rules.routing);
  if (conflict.kind != ConflictKind::target) {
    rules.target_ms = rules.target_share = std::nullopt;
  }
  keep(eased(FixKind::lower_min_clusters), rules.min_clusters);
  keep(eased(FixKind::raise_max_clusters), rules.max_clusters);
  keep(eased(FixKind::raise_max_changes), rules.max_changes);
  std::vector<Quota> quotas = instance.quotas();
  for (Quota& quota : quotas) {
    keep(eased(FixKind::raise_quota_replicas, quota.provider), quota.max_replicas);
    keep(eased(FixKind::raise_quota_clusters, quota.provider), quota.max_clusters);
    keep(eased(FixKind::lower_quota_replicas, quota.provider), quota.min_replicas);
    keep(eased(FixKind::lower_quota_clusters, quota.provider), quota.min_clusters);
  }
  std::vector<Rule<>> own = instance.rules();
  for (Rule<>& rule : own) {
    keep(eased(FixKind::lower_rule_min, rule.name), rule.min);
    keep(eased(FixKind::raise_rule_max, rule.name), rule.max);
  }
  std::erase_if(own, [](const Rule<>& rule) { return !rule.min && !rule.max; });
  std::vector<Cluster<>> clusters = instance.clusters();
  for (Cluster<>& cluster : clusters) {
    keep(eased(FixKind::unpin, cluster.id), cluster.pin);
    keep(eased(FixKind::lower_min_replicas, cluster.id), cluster.min_replicas);
  }
  return instance.with_rules(own).with_settings(rules).with_quotas(quotas).with_clusters(clusters);
}

/// The instance with a little less than the fix; empty for a fix that has no size, or where less
/// would be bad input.
std::optional<Instance<>> with_less_than(const Instance<>& instance, Fix<> fix) {
  switch (fix.kind) {
  case FixKind::unpin:
  case FixKind::allow_cluster:
  case FixKind::allow_backend:
  case FixKind::allow_free_routing:
  case FixKind::lower_zones:
  case FixKind::allow_splitting: return std::nullopt;
  case FixKind::lower_demand_scale: fix.value *= 1 + 2e-5; break;
  case FixKind::lower_target_share: fix.value = std::min(1.0, fix.value + 1e-4); break;
  case FixKind::raise_target_ms:
  case FixKind::raise_sla: fix.value *= 1 - 2e-5; break;
  case FixKind::raise_rule_max: fix.value -= 1e-6 * std::max(1.0, std::abs(fix.value)); break;
  case FixKind::lower_rule_min: fix.value += 1e-6 * std::max(1.0, std::abs(fix.value)); break;
  case FixKind::lower_quota_replicas:
  case FixKind::lower_quota_clusters:
  case FixKind::lower_min_replicas:
  case FixKind::lower_min_clusters: fix.value += 1; break;
  default: fix.value -= 1;
  }
  try {
    return apply(instance, fix);
  } catch (const InputError&) {
    REQUIRE((fix.kind == FixKind::raise_max_replicas || fix.rule));
    return std::nullopt;
  }
}

Names without(Names names, std::size_t k) {
  names.erase(names.begin() + static_cast<std::ptrdiff_t>(k));
  return names;
}

void verify_shortage(const Instance<>& instance, const Conflict<>& conflict) {
  REQUIRE_FALSE(servable(instance, conflict, conflict.regions));
  for (std::size_t k = 0; k < conflict.regions.size(); ++k) {
    REQUIRE(servable(instance, conflict, without(conflict.regions, k)));
  }
  for (const Fix<>& fix : conflict.fixes) {
    CAPTURE(fix.message);
    // More replicas are sized for the region's demand, even where it had no cluster at all.
    Conflict<> judged = conflict;
    if (fix.kind == FixKind::raise_max_replicas && judged.kind != ConflictKind::single_source) {
      judged.kind = ConflictKind::capacity;
    }
    const auto mended = fix.kind == FixKind::allow_splitting ? ConflictKind::capacity : judged.kind;
    const auto less = with_less_than(instance, fix);
    // A fixed route must meet the failover limit too, which this one scenario leaves out.
    const bool tighter = fix.kind == FixKind::raise_sla &&
                         instance.settings().routing != Routing::free &&
                         instance.settings().failover_sla_scale < 1;
    // It leaves out the floor too, which a cap must reach with a multiple of zones.
    const bool floored = fix.kind == FixKind::raise_max_replicas && instance.settings().zones > 1 &&
                         instance.cluster(*fix.cluster).min_replicas > 1;
    REQUIRE_FALSE((less && !tighter && !floored && servable(*less, judged, conflict.regions)));
    judged.kind = mended;
    REQUIRE(servable(apply(instance, fix), judged, conflict.regions));
  }
}

void verify_rules(const Instance<>& instance, const Conflict<>& conflict) {
  const Instance<> cut = only_rules(instance, conflict);
  REQUIRE_FALSE(conflict.fixes.empty());
  const bool targeted = conflict.kind == ConflictKind::target;
  REQUIRE_FALSE(has_plan(targeted ? cut : only_demand(cut, conflict.regions, conflict.period)));
  for (std::size_t k = 0;
       !targeted && cut.periods().empty() && !conflict.failure && k < conflict.regions.size();
       ++k) {
    const Instance<> rest = only_demand(cut, without(conflict.regions, k), {});
    REQUIRE((conflict.message.find("loss") != std::string::npos ||
             has_plan(rest.with_survival(Survive::none).with_failure_domains({}))));
  }
  for (const Fix<>& fix : conflict.fixes) {
    CAPTURE(fix.message);
    REQUIRE(has_plan(only_rules(apply(instance, fix), conflict)));
    const auto less = with_less_than(instance, fix);
    REQUIRE_FALSE((less && has_plan(*less)));
  }
}

/// Both fixes are there, and the period that is named allows no more than the best share.
void verify_target(const Instance<>& instance, const Conflict<>& conflict) {
  const auto share =
      std::find_if(conflict.fixes.begin(), conflict.fixes.end(),
                   [](const auto& fix) { return fix.kind == FixKind::lower_target_share; });
  REQUIRE(share != conflict.fixes.end());
  REQUIRE(std::next(share)->kind == FixKind::raise_target_ms);
  CHECK_THAT(conflict.message, contains(" is " + detail::number_text(share->value)));
  Names all;
  for (const Region<>& region : instance.regions()) {
    all.push_back(region.id);
  }
  REQUIRE_FALSE(
      has_plan(only_demand(with_less_than(instance, *share).value(), all, conflict.period)));
  if (has_plan(instance.with_target(0, 0))) {
    REQUIRE(has_plan(apply(instance, *share)));
    REQUIRE(has_plan(apply(instance, *std::next(share))));
  }
}

/// The kinds that a run of seeded instances has met.
struct Seen {
  std::map<ConflictKind, int> conflicts;
  std::map<FixKind, int> fixes;
};

Seen verify_diagnoses(std::uint64_t cases, const testing::Features& features,
                      bool (*wanted)(const Instance<>&)) {
  Seen seen;
  for (std::uint64_t seed = support::first_seed(), done = 0; done < support::cases(cases); ++seed) {
    CAPTURE(seed);
    const auto instance = testing::random_instance(seed, {.max_clusters = 4,
                                                          .max_replicas = 4,
                                                          .features = features,
                                                          .feature_chance = 0.3,
                                                          .near_ties = seed % 7 == 0});
    done += wanted(instance) ? 1U : 0U;
    if (!wanted(instance) || has_plan(instance)) {
      continue;
    }
    const Diagnosis<> diagnosis = support::solve_exact(instance).diagnosis.value();
    REQUIRE_FALSE(diagnosis.conflicts.empty());
    for (const Conflict<>& conflict : diagnosis.conflicts) {
      CAPTURE(conflict.message);
      const bool targeted = conflict.kind == ConflictKind::target;
      if (conflict.kind == ConflictKind::nearest && !conflict.clusters.empty()) {
        continue; // It cannot be cut out, since other regions fill its clusters. See tests/nearest.
      }
      conflict.shortfall_rps > 0 && !targeted ? verify_shortage(instance, conflict)
                                              : verify_rules(instance, conflict);
      if (targeted) {
        verify_target(instance, conflict);
      }
      ++seen.conflicts[conflict.kind];
      for (const Fix<>& fix : conflict.fixes) {
        ++seen.fixes[fix.kind];
      }
    }
  }
  return seen;
}

TEST_CASE("conflicts are real and minimal, and each fix is the least that removes its conflict") {
  const Seen seen =
      verify_diagnoses(1500, testing::Features::all(), [](const Instance<>&) { return true; });
  if (support::cases(1500) >= 1500) { // A shortened run need not meet the rare kinds.
    CHECK(seen.conflicts.size() == 4);
    CHECK(seen.fixes.size() == 11);
  }
}

TEST_CASE("so they are with rules and floors, beside every other feature") {
  const Seen seen =
      verify_diagnoses(600, testing::Features::latest(),
                       [](const Instance<>& instance) { return !instance.rules().empty(); });
  for (const FixKind kind : {FixKind::raise_rule_max, FixKind::lower_rule_min,
                             FixKind::lower_quota_replicas, FixKind::lower_quota_clusters}) {
    CHECK((seen.fixes.count(kind) == 1 || support::cases(600) < 600));
  }
}

TEST_CASE("so they are with backends, a target, autoscaling and growth") {
  const Seen seen =
      verify_diagnoses(300, testing::Features::latest(), [](const Instance<>& instance) {
        return instance.settings().target_ms || instance.settings().autoscale ||
               instance.settings().demand_scale > 1 || !instance.backends().empty();
      });
  for (const FixKind kind : {FixKind::lower_target_share, FixKind::raise_target_ms,
                             FixKind::allow_backend, FixKind::lower_demand_scale}) {
    CHECK((seen.fixes.count(kind) == 1 || support::cases(300) < 300));
  }
}

} // namespace
} // namespace analysis_tests
