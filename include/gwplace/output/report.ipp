#pragma once

#include <string>
#include <utility>

#include "gwplace/output/detail/report/answer.hpp"
#include "gwplace/output/detail/report/backtest_section.hpp"
#include "gwplace/output/detail/report/basis_section.hpp"
#include "gwplace/output/detail/report/cost_section.hpp"
#include "gwplace/output/detail/report/finding_sections.hpp"
#include "gwplace/output/detail/report/latency_section.hpp"
#include "gwplace/output/detail/report/loss_section.hpp"
#include "gwplace/output/detail/report/plan_sections.hpp"
#include "gwplace/output/detail/report/style.hpp"
#include "gwplace/output/detail/report/time_section.hpp"
#include "gwplace/output/report.hpp"
#include "gwplace/synth/estimate_risk.hpp"

namespace gwplace::detail::output {

GWPLACE_INLINE std::string report_page(const Instance<>& instance, const Result<>& result,
                                       const ReportFindings<>& findings,
                                       const ReportOptions& options) {
  const View& view = view_of(instance);
  Solution solution =
      result.plan ? normal_operation(instance, *result.plan) : to_solution(instance, Fleet<>{});
  Page<> page(options.currency);
  page.names = place_names(view, solution.open);
  const Digest<> digest(view, std::move(solution), page.names);
  page.html.raw("<!doctype html>\n").open("html", {{"lang", "en"}}).open("head");
  page.html.raw(R"(<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
)");
  page.html.leaf("title", options.title).open("style").raw(style_sheet()).close(2);
  page.html.open("body").open("main");

  Result<> shown = with_proofs(result, findings);
  if (shown.plan && !shown.estimates) {
    shown.estimates = estimate_risk(instance, *shown.plan);
  }
  const PlanSummary<> summary = result.plan ? summarize(instance, *result.plan) : PlanSummary<>{};
  AnswerWriter<> answer(page, instance, digest, shown, findings, summary);
  answer.write(options.title);
  const bool mapped = write_picture(page, digest, answer.troubled());
  const bool steady = digest.solution.steady.has_value();
  if (result.plan && !digest.open.empty()) {
    write_fleet(page, digest, idle_clusters(instance, *result.plan));
  }
  write_time(page, digest);
  if (findings.backtest) {
    write_replay(page, view, *findings.backtest);
  }
  if (findings.walk_forward) {
    write_margins(page, *findings.walk_forward);
  }
  if (result.plan && !digest.open.empty()) {
    write_commitments(page, digest, summary);
    if (auto planned = losses(instance, *result.plan); !planned.empty()) {
      write_losses(page, view, std::move(planned), steady);
    }
  }
  if (findings.migration) {
    write_migration(page, *findings.migration, view.scales());
  }
  write_latency(page, digest, summary);
  if (shown.estimates) {
    write_risk(page, instance, *shown.estimates);
  }
  if (result.plan) {
    write_cost(page, digest, summary);
  }
  write_proof(page, digest, shown, findings);
  if (findings.comparison) {
    write_comparison(page, instance, shown, *findings.comparison);
  }
  if (findings.routings) {
    write_routings(page, *findings.routings, view.settings);
  }
  write_curve(page, shown, findings, view.settings);
  if (findings.failures && !digest.open.empty()) {
    write_failures(page, *findings.failures, digest.open.size(), steady, view.is_nearest());
  }
  write_basis(page, records_of(instance), view, digest.solution, result);
  page.html.leaf(
      "footer",
      std::string("Made by gwplace. A month is 730 hours.") +
          (mapped ? " Coastlines: Natural Earth (public domain), through world-atlas." : ""));
  return page.html.finish() + "\n";
}

} // namespace gwplace::detail::output
