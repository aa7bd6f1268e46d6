// A result as one HTML page that needs no network and runs no script. See docs/how-to/report.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <string>
#include <type_traits>

#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/check.hpp"
#include "gwplace/output/chart.hpp"
#include "gwplace/output/detail/report/plain_findings.hpp"
#include "gwplace/output/findings.hpp"

namespace gwplace {

/// For `to_html`.
struct ReportOptions {
  std::string title = "Gateway placement"; ///< Of the page.
  std::string currency{};                  ///< Put before each amount of money, such as `$`.
};

namespace detail::output {

/// A plan that `result` calls valid must be so.
GWPLACE_INLINE std::string report_page(const Instance<>& instance, const Result<>& result,
                                       const ReportFindings<>& findings,
                                       const ReportOptions& options);

} // namespace detail::output

/// A result as one HTML page. It solves nothing; `investigate` makes the findings. Throws
/// `InputError` if `result` claims a valid plan that `check` refuses on this instance.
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
  if constexpr (std::is_same_v<Instance<Real, Id>, Instance<>>) {
    return out::report_page(instance, result, findings, options);
  } else {
    using Double = decltype(detail::widen(Real{}));
    return out::report_page(detail::instance_of(detail::to_plain(detail::records_of(instance))),
                            out::Plain<Double>::of(result), out::Plain<Double>::of(findings),
                            options);
  }
}

} // namespace gwplace

#ifndef GWPLACE_COMPILED
#include "gwplace/output/report.ipp"
#endif

#include "gwplace/detail/util/restore_macros.inc"
