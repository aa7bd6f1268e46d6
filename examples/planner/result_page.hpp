// A result in sentences and tables.
#pragma once

#include "instance_flags.hpp"
#include "page.hpp"

namespace planner {

Tone tone_of(const Result& result);

/// What is proved, what steadiness costs, and what autoscaling saves.
void add_standing(Page& page, const Result& result, const std::string& scope = "");

/// For a valid plan whose weights change from period to period, or after a failure.
void add_dns_caution(Page& page, const Instance& instance, const Result& result);

/// By cause, or with `--all` one by one.
void add_violations(Page& page, const std::string& heading,
                    const std::vector<gwplace::Violation<>>& violations);
Json violation_groups_json(const std::vector<gwplace::Violation<>>& violations);

/// `result_json`, with the bill, the replicas, the commitments and the causes of violations.
Json answer_json(const Instance& instance, const Result& result);

/// What the plan breaks, or what a heuristic left over, or why there can be no plan.
void add_faults(Page& page, const Result& result);

/// The clusters, commitments, the cost breakdown, latency, and how much rests on estimates.
void add_fleet(Page& page, const Instance& instance, const Plan& plan);

/// Less than this is rounding.
inline constexpr double least_moved_share = 1e-9;

/// `12.50% of all traffic`, or `no traffic`.
std::string moved_text(double share);

/// How much leaves the current routes, where there are any.
void add_moved_share(Page& page, const Instance& instance, const Result& result);

/// Each rule with its sum and its bound.
void add_rules(Page& page, const Instance& instance, const Plan& plan);

/// Normal operation, and the backups of a steady plan.
void add_routing(Page& page, const Instance& instance, const Plan& plan);

/// The headline and the faults on stderr, for when stdout does not show them.
void tell_outcome(const Result& result, const std::string& scope = "");

/// What to know before deploying the plan, on stderr.
void tell_cautions(const Instance& instance, const Result& result);

} // namespace planner
