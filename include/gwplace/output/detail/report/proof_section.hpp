// The report's section on how good a plan is: its gap, and what it saves against other fleets.
#pragma once

#include <optional>
#include <string>

#include "gwplace/output/detail/report/answer_tiles.hpp"

namespace gwplace::detail::output {

/// How long the solve took, and why it ended. A plan that was only checked has no time.
GWPLACE_LAZY std::string how_it_stopped(const Result<>& result) {
  const std::string time = words::duration(result.solve_seconds);
  const bool timed = result.solve_seconds > 0;
  const std::string end = timed ? ", after " + time + "." : ".";
  switch (result.stop_reason) {
  case StopReason::time_limit: return " The solver stopped at its time limit" + end;
  case StopReason::gap_limit: return " The solver stopped at the gap that was asked for" + end;
  case StopReason::cancelled: return " The solver was interrupted" + end;
  default: return timed ? " Found in " + time + "." : "";
  }
}

/// Says which method did better; empty if none did.
GWPLACE_LAZY std::string better_plan(const Page<>& page, const Result<>& result,
                                     const ReportFindings<>& findings) {
  if (!findings.comparison || !findings.comparison->best) {
    return "";
  }
  const auto& best = findings.comparison->rows[*findings.comparison->best];
  if (!best.result.plan ||
      (result.plan && best.result.plan->cost() >= result.plan->cost() * (1 - 1e-9))) {
    return "";
  }
  return named("Method", best.name) + " found a plan for " + page.money(best.result.plan->cost());
}

GWPLACE_LAZY void write_gap_tile(Page<>& page, const Result<>& result, double cost,
                                 const std::string& better) {
  const double bound = result.lower_bound;
  if (result.status == Status::optimal) {
    page.tile("Proof", "No gap", "No valid plan costs less");
  } else if (!better.empty()) {
    page.tile("Proof", "Not the least", better, "warn");
  } else if (bound > 0) {
    page.tile("Proof", gap_text(cost, bound) + " gap",
              "No valid plan is under " + page.bound(bound));
  } else {
    page.tile("Proof", "None", "A cheaper plan may exist", "warn");
  }
}

/// Against the best fleet of another kind. The one that was found may be poor, so only what the
/// bounds prove is claimed, and without a proved saving there is no tile.
GWPLACE_LAZY void write_saving_tile(Page<>& page, const char* name,
                                    const std::optional<BestKnown<>>& other,
                                    const Result<>& result) {
  const auto saved = saving(other, best_known(result));
  if (!saved || !other || (!saved->proved && saved->least == 0)) {
    return;
  }
  const std::string amount = "Saves " + wording::money_bounds(*saved, page.currency());
  if (saved->least == 0) {
    page.tile(name, "The same", "Both cost " + page.money(other->cost));
  } else if (saved->proved) {
    page.tile(name, percent(saved->amount / other->cost) + " less",
              amount + " on " + page.money(other->cost), "good");
  } else {
    page.tile(name, "At least " + percent_down(saved->least / other->lower_bound) + " less", amount,
              "good");
  }
}

GWPLACE_LAZY void write_steadiness_tile(Page<>& page, const Result<>& result) {
  const auto extra = steadiness_cost(result);
  const std::string share = percent_over(best_known(result), result.free_routing, true, 1);
  if (extra && !share.empty()) {
    page.tile("Against free routing",
              extra->most > 0 ? words::capitalised(share) + " more" : "The same",
              "Steadiness costs " + wording::money_bounds(*extra, page.currency()));
  }
}

GWPLACE_LAZY void write_proof(Page<>& page, const Digest<>& digest, const Result<>& result,
                              const ReportFindings<>& findings) {
  if (!result.ok() || !result.plan) {
    return;
  }
  const double cost = result.plan->cost();
  page.section("proof", "How good the plan is",
               (digest.view.settings.latency_price > 0
                    ? "The solver lowers the bill plus the price of latency, a cost of "
                    : "The solver lowers the bill, a cost of ") +
                   page.money(cost) + " here." + how_it_stopped(result));
  page.html.open("dl", "tiles lead-tiles");
  write_gap_tile(page, result, cost, better_plan(page, result, findings));
  if (findings.comparison) {
    for (const auto& row : findings.comparison->rows) {
      if (row.name == "full-replication") {
        write_bill_tile(page, "Against full replication", digest, row.result);
      }
    }
  }
  if (findings.period_saving) {
    write_saving_tile(page, "Against all peaks at once",
                      best_known(findings.period_saving->peak_sized), result);
  }
  write_saving_tile(page, "Against no autoscaling", result.without_autoscaling, result);
  write_steadiness_tile(page, result);
  page.html.close(2);
}

} // namespace gwplace::detail::output
