// The figures under the bill: the saving, latency, what survives, and the room for growth.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/output/detail/report/cost_section.hpp"
#include "gwplace/output/detail/report/latency_section.hpp"
#include "gwplace/output/findings.hpp"
#include "gwplace/output/wording.hpp"

namespace gwplace::detail::output {

/// The bills of two valid plans are facts, however good either plan is. Nothing is claimed against
/// one that breaks constraints.
GWPLACE_LAZY void write_bill_tile(Page<>& page, const char* name, const Digest<>& digest,
                                  const Result<>& other, const std::string& remark = "") {
  if (!other.ok() || !other.plan) {
    return;
  }
  const double theirs = monthly_bill(*other.plan);
  const double ours = bill_of(price(digest.view, digest.solution));
  const double saving = std::abs(theirs - ours) > 1e-7 * ours ? theirs - ours : 0;
  if (saving == 0) {
    page.tile(name, "The same", "Both bills are " + page.money(theirs) + remark);
    return;
  }
  const std::string amount = page.money(std::abs(saving));
  page.tile(name,
            (theirs > 0 ? percent(std::abs(saving) / theirs) : amount) +
                (saving > 0 ? " less" : " more"),
            (saving > 0 ? "Saves " : "Adds ") + amount + " on " + page.money(theirs) + remark,
            saving > 0 ? "good" : "");
}

/// For a valid plan.
GWPLACE_LAZY class AnswerTiles {
public:
  AnswerTiles(Page<>& page, const Instance<>& instance, const Digest<>& digest,
              const PlanSummary<>& figures)
      : page_(page), instance_(instance), digest_(digest), view_(digest.view), figures_(figures) {}

  void write(const Result<>& result, const ReportFindings<>& findings) {
    page_.html.open("dl", "tiles lead-tiles");
    if (findings.migration) {
      today_tile(findings.migration->current);
    }
    latency_tile(result);
    write_target_tile(page_, view_.settings, figures_);
    if (!digest_.open.empty()) {
      survival_tile(findings.failures.value_or(std::vector<FailureImpact<>>{}));
    }
    if (findings.growth) {
      const Growth<>& growth = *findings.growth;
      growth_tile(view_.is_steady() ? growth.same_weights.value_or(growth.rerouted)
                                    : growth.rerouted);
    }
    page_.html.close();
  }

private:
  /// What is paid today is a fact even where it buys too little, but no saving is claimed then.
  void today_tile(const Result<>& today) {
    const auto is_unserved = [](const Violation<>& v) { return v.kind == ViolationKind::unserved; };
    if (!today.plan || any_of(today.violations, is_unserved)) {
      return;
    }
    if (today.ok()) {
      const double before = summarize(instance_, *today.plan).mean_latency_ms;
      write_bill_tile(page_, "Against today", digest_, today,
                      std::abs(before - figures_.mean_latency_ms) >= 1
                          ? ". Today's mean latency is " + latency(before)
                          : "");
      return;
    }
    const double theirs = monthly_bill(*today.plan);
    const double extra = minus(theirs, bill_of(price(view_, digest_.solution)));
    page_.tile(
        "Today's bill", page_.money(theirs),
        (extra == 0 ? "The same" : page_.money(std::abs(extra)) + (extra > 0 ? " more" : " less")) +
            ", for a fleet that breaks constraints");
  }

  void latency_tile(const Result<>& result) {
    std::size_t slowest = none;
    for (std::size_t i = 0; i < digest_.regions.size(); ++i) {
      const RegionDigest& region = digest_.regions[i];
      if (!region.links.empty() &&
          (slowest == none || region.mean_ms > digest_.regions[slowest].mean_ms)) {
        slowest = i;
      }
    }
    if (slowest == none) {
      return;
    }
    page_.tile("Latency that users see", latency(figures_.mean_latency_ms),
               std::string(result.estimates ? "An estimated mean" : "The mean") +
                   ". 95% are within " + latency(figures_.p95_latency_ms) + "; the slowest is " +
                   digest_.region_name(slowest) + ", at " +
                   latency(digest_.regions[slowest].mean_ms));
  }

  /// The user's own failure domains that hold an open cluster.
  [[nodiscard]] std::vector<std::string> own_domains() const {
    std::vector<std::string> names;
    for (const FailureDomain<>& domain : instance_.failure_domains()) {
      if (any_of(domain.clusters, [&](const std::string& id) {
            return digest_.solution.open[instance_.cluster_index(id)];
          })) {
        names.push_back(domain.name);
      }
    }
    return names;
  }

  /// What the instance asks for is checked. Of other clusters, `impacts` tell what they can.
  void survival_tile(const std::vector<FailureImpact<>>& impacts) {
    std::size_t survived = 0;
    for (const FailureImpact<>& impact : impacts) {
      survived += impact.survives ? 1U : 0U;
    }
    const std::size_t open = digest_.open.size();
    const Survive asked = view_.settings.survive;
    const bool zones = view_.settings.zones > 1;
    const bool clusters = asked != Survive::none || survived == open;
    const std::string whole = asked == Survive::provider ? "provider" : "cluster";
    const std::string some = std::to_string(survived) + " of " + counted(open, "cluster");
    std::string detail = "One at a time, with all traffic served within its limits";
    if (!clusters) {
      detail = (zones && !impacts.empty() ? "And " + some + ". " : "") + worst_loss(impacts);
    }
    const std::vector<std::string> own = own_domains();
    if (!own.empty()) {
      detail += ". Also survives the loss of " + words::and_list(own, 3);
    }
    page_.tile("Survives the loss of",
               clusters          ? (zones ? "Any zone or " : "Any ") + whole
               : zones           ? "Any zone"
               : impacts.empty() ? (own.empty() ? "None planned" : "Named groups")
                                 : some,
               detail, clusters ? "good" : "warn");
  }

  [[nodiscard]] std::string worst_loss(const std::vector<FailureImpact<>>& impacts) const {
    if (impacts.empty()) {
      return "It is not planned to survive the loss of any cluster";
    }
    const auto lost = [](const FailureImpact<>& impact) {
      return impact.lost_rps > 0 ? impact.lost_rps / impact.demand_rps : 0;
    };
    const FailureImpact<>* worst = impacts.data();
    bool settled = impacts.size() == digest_.open.size();
    for (const FailureImpact<>& impact : impacts) {
      settled = settled && impact.proved;
      worst = lost(impact) > lost(*worst) ? &impact : worst;
    }
    return lost(*worst) > 0 ? "Without " + digest_.names.cluster(worst->cluster) + ", " +
                                  percent(lost(*worst)) + " of traffic is lost"
           : settled ? "After another's, traffic is served, but not as planned"
                     : "The others are not all settled";
  }

  /// A cheap plan is at its headroom already, so the figure is what lies between that and full.
  void growth_tile(const GrowthLimit<>& limit) {
    if (!(limit.scale < infinity)) {
      return;
    }
    const double scale = std::max(1.0, limit.scale);
    const std::string room = (limit.proved ? "" : "at least ") + percent_down(scale - 1);
    const bool losses = !view_.domains.empty() || view_.settings.zones > 1;
    const double fullest = std::max(view_.headroom(false), losses ? view_.headroom(true) : 0);
    if (limit.kind != ViolationKind::capacity || fullest == 1) {
      page_.tile("Room for growth", words::capitalised(room), "Before it breaks a constraint");
      return;
    }
    const std::string first =
        limit.clusters.size() == 1 ? digest_.names.cluster(limit.clusters[0]) : "A cluster";
    page_.tile("Room for growth", percent_down(scale / fullest - 1, 0) + " until full",
               (losses ? "Even after a loss. " : "") + first +
                   (scale < 1.001 && limit.proved ? " is at its headroom now"
                                                  : " reaches its headroom after " + room));
  }

  Page<>& page_;
  const Instance<>& instance_;
  const Digest<>& digest_;
  const View& view_;
  const PlanSummary<>& figures_;
};

} // namespace gwplace::detail::output
