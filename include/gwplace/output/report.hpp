// A result as one HTML page that needs no network and runs no script. See docs/report.md.
#pragma once

#include <string>
#include <type_traits>

#include "gwplace/model/check.hpp"
#include "gwplace/output/detail/answer.hpp"
#include "gwplace/output/detail/finding_sections.hpp"
#include "gwplace/output/detail/plan_sections.hpp"
#include "gwplace/output/detail/style.hpp"
#include "gwplace/output/findings.hpp"

namespace gwplace {

struct ReportOptions {
  std::string title = "Gateway placement";
  std::string currency{}; ///< Put before each amount of money, such as `$`.
};

/// Solves nothing; `investigate` makes the findings. Throws `InputError` if `result` claims a valid
/// plan that `check` refuses on this instance.
template <class Real, class Id>
[[nodiscard]] std::string
to_html(const Instance<Real, Id>& instance, const Result<Real, Id>& result,
        const std::type_identity_t<ReportFindings<Real, Id>>& findings = {},
        const ReportOptions& options = {}) {
  namespace out = detail::output;
  if (result.ok()) {
    if (!result.plan) {
      throw InputError("the result claims a valid plan, but holds none");
    }
    if (const auto checked = check(instance, *result.plan); !checked.ok()) {
      throw InputError("the result's plan is not valid for this instance: " +
                       checked.violations[0].message);
    }
  }
  const detail::View& view = detail::view_of(instance);
  const out::Digest<Real> digest(view, result.plan ? detail::to_solution(instance, *result.plan)
                                                   : detail::to_solution(instance, Fleet<Id>{}));
  out::Page<Real> page(options.currency);
  page.html.raw("<!doctype html>\n").open("html", {{"lang", "en"}}).open("head");
  page.html.raw(R"(<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
)");
  page.html.leaf("title", options.title).open("style").raw(out::report_style).close(2);
  page.html.open("body").open("main");

  const Result<Real, Id> shown = out::with_proofs(result, findings);
  out::AnswerWriter<Real, Id> answer(page, instance, shown, findings);
  answer.write(options.title, digest);
  const bool mapped = out::write_picture(page, digest, answer.troubled());
  if (!digest.open.empty()) {
    out::write_fleet(page, digest);
  }
  if (findings.migration) {
    out::write_migration(page, *findings.migration);
  }
  out::write_latency(page, digest);
  if (result.plan) {
    out::write_cost(page, digest);
  }
  if (findings.comparison) {
    out::write_comparison(page, instance, shown, *findings.comparison);
  }
  out::write_curve(page, shown, findings);
  if (findings.failures && !digest.open.empty()) {
    out::write_failures(page, *findings.failures, digest.open.size());
  }
  out::write_basis(page, view, result.notes);
  page.html.leaf(
      "footer",
      std::string("Made by gwplace. A month is 730 hours.") +
          (mapped ? " Coastlines: Natural Earth (public domain), through world-atlas." : ""));
  return page.html.finish() + "\n";
}

} // namespace gwplace
