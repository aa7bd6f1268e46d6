// The report's first screen: the answer, how sure it is, and what stands in its way.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/output/detail/report/cost_section.hpp"
#include "gwplace/output/detail/report/digest.hpp"
#include "gwplace/output/detail/report/fault_sections.hpp"
#include "gwplace/output/detail/report/latency_section.hpp"
#include "gwplace/output/detail/report/page.hpp"
#include "gwplace/output/findings.hpp"
#include "gwplace/output/review.hpp"
#include "gwplace/output/wording.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY class AnswerWriter {
public:
  AnswerWriter(Page<>& page, const Instance<>& instance, const Result<>& result,
               const ReportFindings<>& findings, const PlanSummary<>& figures)
      : page_(page), instance_(instance), result_(result), findings_(findings), figures_(figures),
        cost_(result.plan ? result.plan->cost() : 0) {}

  void write(const std::string& title, const Digest<>& digest) {
    const View& view = digest.view;
    Markup<>& html = page_.html;
    html.open("header").open("div", "top").leaf("h1", title);
    html.leaf("p", counted(view.clusters.size(), "candidate cluster") + " · " +
                       counted(view.regions.size(), "region") + " · " + quantity(digest.peak_rps) +
                       " requests a second" + (view.periods.size() > 1 ? " at peak" : ""));
    html.close().open("p", "answer");
    if (result_.plan) {
      html.leaf("strong", page_.money(cost_)).text(" ").leaf("span", "a month", "muted").text(" ");
      page_.pill(verdict(result_));
    } else {
      html.leaf("strong",
                result_.status == Status::infeasible ? "No plan exists" : "No plan found");
    }
    html.close();
    if (const CostBreakdown<> cost = price(view, digest.solution); cost.latency > 0) {
      html.open("p", "summary").leaf("b", page_.money(bill_of(cost)) + " is the bill.");
      html.text(" The other " + page_.money(cost.latency) +
                " is the price put on latency, which counts in every comparison.");
      html.close();
    }
    html.leaf("p", summary(), "summary").close();
    if (result_.ok() && result_.plan) {
      write_tiles(*result_.plan, digest);
    }
    write_cautions();
    if (result_.diagnosis) {
      write_diagnosis(page_, *result_.diagnosis);
    }
    if (!result_.violations.empty()) {
      write_violations(page_, result_);
    }
  }

  /// A flag for each region that a violation or a conflict names.
  [[nodiscard]] std::vector<bool> troubled() const {
    std::vector<bool> flags(instance_.regions().size());
    for (const Violation<>& violation : result_.violations) {
      if (violation.region) {
        flags[instance_.region_index(*violation.region)] = true;
      }
    }
    if (result_.diagnosis) {
      for (const Conflict<>& conflict : result_.diagnosis->conflicts) {
        for (const std::string& region : conflict.regions) {
          flags[instance_.region_index(region)] = true;
        }
      }
    }
    return flags;
  }

private:
  /// How long the solve took, and why it ended. A plan that was only checked has no time.
  [[nodiscard]] std::string stopped() const {
    const std::string time = words::duration(result_.solve_seconds);
    const bool timed = result_.solve_seconds > 0;
    const std::string end = timed ? ", after " + time + "." : ".";
    switch (result_.stop_reason) {
    case StopReason::time_limit: return " The solver stopped at its time limit" + end;
    case StopReason::gap_limit: return " The solver stopped at the gap that was asked for" + end;
    case StopReason::cancelled: return " The solver was interrupted" + end;
    default: return timed ? " Found in " + time + "." : "";
    }
  }

  /// Says which method did better; empty if none did.
  [[nodiscard]] std::string better_plan() const {
    if (!findings_.comparison || !findings_.comparison->best) {
      return "";
    }
    const auto& best = findings_.comparison->rows[*findings_.comparison->best];
    if (!best.result.plan || (result_.plan && best.result.plan->cost() >= cost_ * (1 - 1e-9))) {
      return "";
    }
    return named("Method", best.name) + " found a plan for " +
           page_.money(best.result.plan->cost());
  }

  [[nodiscard]] std::string summary() const {
    if (!result_.plan) {
      if (result_.status == Status::infeasible) {
        return "It is proved that no fleet meets every constraint.";
      }
      const std::string other = better_plan();
      return (other.empty() ? "That proves nothing: a plan may exist" : other) + "." + stopped();
    }
    const std::string fleet =
        replica_range(figures_.fewest_replicas, figures_.most_replicas, "replica") + " in " +
        counted(result_.plan->clusters().size(), "cluster");
    if (!result_.ok()) {
      return fleet + ". Do not deploy this plan as it is.";
    }
    return fleet +
           (view_of(instance_).is_nearest() ? ", under nearest routing"
            : result_.plan->is_steady()     ? ", on steady weights"
                                            : "") +
           ", with every region within its latency limit" +
           (result_.estimates ? ", as estimated." : ".") + stopped();
  }

  void saving_tile(const char* name, const Result<>& other, const char* remark = "") {
    if (!other.plan) {
      return;
    }
    const double theirs = other.plan->cost();
    if (!other.ok()) {
      page_.tile(name, "Not comparable",
                 "It costs " + page_.money(theirs) + ", but breaks constraints", "void");
      return;
    }
    const double saving = std::abs(theirs - cost_) > 1e-9 * cost_ ? theirs - cost_ : 0;
    const std::string size =
        theirs > 0 ? percent(std::abs(saving) / theirs) : page_.money(std::abs(saving));
    page_.tile(name, saving == 0 ? "The same" : size + (saving > 0 ? " less" : " more"),
               (saving == 0
                    ? "Both cost "
                    : (saving > 0 ? "Saves " : "Adds ") + page_.money(std::abs(saving)) + " on ") +
                   page_.money(theirs) + remark,
               saving > 0 ? "good" : "");
  }

  void proof_tile() {
    const double bound = result_.lower_bound;
    if (result_.status == Status::optimal) {
      page_.tile("Proof", "No gap", "No valid plan costs less");
    } else if (const std::string other = better_plan(); !other.empty()) {
      page_.tile("Proof", "Not the least", other, "warn");
    } else if (bound > 0) {
      page_.tile("Proof", gap_text(cost_, bound) + " gap",
                 "No valid plan is under " + page_.bound(bound));
    } else {
      page_.tile("Proof", "None", "A cheaper plan may exist", "warn");
    }
  }

  void steadiness_tile(const CostDifference<>& extra) {
    const double free_cost = cost_ - extra.amount;
    const std::string size =
        free_cost > 0 ? percent(extra.amount / free_cost) : page_.money(extra.amount);
    page_.tile("Against free routing",
               extra.amount > 0 ? size + " more"
               : extra.proved   ? "The same"
                                : "Not settled",
               extra.proved
                   ? "Steadiness costs " + page_.money(extra.amount)
                   : "Unproved: steadiness costs " + wording::money_range(extra, page_.currency()));
  }

  /// Against the best fleet of fixed size, where the solver found one.
  void autoscaling_tile(const CostDifference<>& saving, double fixed_size_cost) {
    page_.tile(
        "Against no autoscaling",
        saving.amount > 0 ? percent(saving.amount / fixed_size_cost) + " less"
        : saving.proved   ? "The same"
                          : "Not settled",
        "Saves " + page_.money(saving.amount) + " on " + page_.money(fixed_size_cost) +
            (saving.proved ? "" : "; unproved: " + wording::money_range(saving, page_.currency())),
        saving.amount > 0 ? "good" : "");
  }

  /// What a reader must know before acting on the answer.
  void write_cautions() {
    for (const std::vector<Note>& notes : {review(instance_), review(instance_, result_)}) {
      for (const Note& note : notes) {
        if (note.code == "placeholders" || note.code == "weights_change") {
          page_.html.leaf("p", sentence(note.text), "callout warn caution");
        }
      }
    }
  }

  void failure_tile(const std::vector<FailureImpact<>>& impacts, std::size_t open) {
    bool settled = impacts.size() == open;
    std::size_t survived = 0;
    double worst = 0;
    for (const FailureImpact<>& impact : impacts) {
      settled = settled && impact.proved;
      survived += impact.survives ? 1U : 0U;
      worst = std::max(worst, impact.lost_rps > 0 ? impact.lost_rps / impact.demand_rps : 0);
    }
    page_.tile("Cluster failures survived",
               std::to_string(survived) + " of " + std::to_string(open),
               !settled    ? "At least; some are not settled"
               : worst > 0 ? "The worst loses " + percent(worst) + " of demand"
                           : "Within limits and headroom",
               survived == open ? "good" : "warn");
  }

  void write_tiles(const Plan<>& plan, const Digest<>& digest) {
    page_.html.open("dl", "tiles");
    proof_tile();
    if (findings_.comparison) {
      for (const auto& row : findings_.comparison->rows) {
        if (row.name == "full-replication") {
          saving_tile("Against full replication", row.result);
        }
      }
    }
    if (findings_.migration) {
      saving_tile("Against the current fleet", findings_.migration->current);
    }
    if (findings_.period_saving && findings_.period_saving->saving) {
      const Result<>& sized = findings_.period_saving->peak_sized;
      saving_tile("Against all peaks at once", sized,
                  sized.status == Status::optimal ? "" : ", the best such fleet found");
    }
    if (const auto saving = autoscaling_saving(result_); saving && result_.without_autoscaling) {
      autoscaling_tile(*saving, result_.without_autoscaling->cost);
    }
    if (const auto steadiness = steadiness_cost(result_)) {
      steadiness_tile(*steadiness);
    }
    if (figures_.reserved_replicas > 0) {
      const double saving = reservation_saving(digest);
      page_.tile("To reserve", counted(figures_.reserved_replicas, "replica"),
                 (saving < 0 ? "Adds " : "Saves ") + page_.money(std::abs(saving)) +
                     " against on demand");
    }
    if (!plan.routes().empty()) {
      const auto& risk = result_.estimates;
      page_.tile("p95 latency", latency(figures_.p95_latency_ms),
                 risk ? "Estimated; expect " + percent(risk->share_over_limit) + " over the limit"
                      : "p50 " + words::milliseconds(figures_.p50_latency_ms) + ", p99 " +
                            latency(figures_.p99_latency_ms));
      write_target_tile(page_, instance_.settings(), figures_);
    }
    if (findings_.failures && !findings_.failures->empty()) {
      failure_tile(*findings_.failures, plan.clusters().size());
    }
    page_.html.close();
  }

  Page<>& page_;
  const Instance<>& instance_;
  const Result<>& result_;
  const ReportFindings<>& findings_;
  const PlanSummary<>& figures_;
  double cost_;
};

} // namespace gwplace::detail::output
