// The top of the report, for whoever pays: the bill, what it buys, and what stands in its way.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/output/detail/report/answer_tiles.hpp"
#include "gwplace/output/detail/report/fault_sections.hpp"
#include "gwplace/output/detail/report/place_names.hpp"
#include "gwplace/output/detail/report/proof_section.hpp"
#include "gwplace/output/review.hpp"

namespace gwplace::detail::output {

/// In plain words, those of the columns that the bill rests on.
GWPLACE_LAZY std::vector<std::string> billed_among(const std::vector<std::string>& columns,
                                                   bool with_egress) {
  std::vector<std::string> items;
  const auto add = [&](const char* column, const char* meaning) {
    if (contains(columns, column)) {
      items.emplace_back(meaning);
    }
  };
  add("rps", "the traffic");
  add("fixed_cost", "a cluster's price");
  add("replica_cost", "a replica's price");
  add("replica_rps", "what a replica carries");
  if (with_egress) {
    add("egress_per_gb", "the price of egress");
    add("response_kb", "the size of a response");
  }
  return items;
}

GWPLACE_LAZY class AnswerWriter {
public:
  AnswerWriter(Page<>& page, const Instance<>& instance, const Digest<>& digest,
               const Result<>& result, const ReportFindings<>& findings,
               const PlanSummary<>& figures)
      : page_(page), instance_(instance), digest_(digest), result_(result), findings_(findings),
        figures_(figures), placeholders_(placeholder_columns(digest.view)),
        no_egress_(lacks_egress(digest.view, placeholders_)),
        guessed_(billed_among(placeholders_, !no_egress_)) {}

  void write(const std::string& title) {
    write_header(title);
    write_placeholders();
    if (result_.ok() && result_.plan) {
      AnswerTiles<>(page_, instance_, digest_, figures_).write(result_, findings_);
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
  void write_header(const std::string& title) {
    const View& view = digest_.view;
    Markup<>& html = page_.html;
    html.open("header").open("div", "top").leaf("h1", title);
    html.leaf("p", counted(view.regions.size(), "region") + " · " + quantity(digest_.peak_rps) +
                       " requests a second" + (view.periods.size() > 1 ? " at peak" : ""));
    html.close().open("p", "answer");
    if (result_.plan) {
      html.leaf("strong", page_.money(bill_of(price(view, digest_.solution))));
      html.text(" ").leaf("span", "a month", "muted").text(" ");
      page_.pill(standing());
    } else {
      html.leaf("strong",
                result_.status == Status::infeasible ? "No plan exists" : "No plan found");
    }
    html.close().leaf("p", result_.plan ? about_plan() : about_no_plan(), "summary").close();
  }

  [[nodiscard]] Verdict standing() const {
    return !result_.ok()                       ? verdict(result_)
           : !guessed_.empty()                 ? Verdict{"With placeholders", "warn"}
           : no_egress_                        ? Verdict{"Without egress", "warn"}
           : result_.status == Status::optimal ? verdict(result_)
                                               : Verdict{"Meets every constraint", "good"};
  }

  [[nodiscard]] std::string about_no_plan() const {
    if (result_.status == Status::infeasible) {
      return "It is proved that no fleet meets every constraint.";
    }
    const std::string other = better_plan(page_, result_, findings_);
    return (other.empty() ? "That proves nothing: a plan may exist" : other) + "." +
           how_it_stopped(result_);
  }

  /// Adds the cluster's town, or else its id, unless that is there.
  void add_place(std::size_t j, std::vector<std::string>& places) const {
    const Cluster<>& cluster = digest_.view.clusters[j];
    const std::string town = town_of(cluster);
    if (const std::string& place = town.empty() ? cluster.id : town; !contains(places, place)) {
      places.push_back(place);
    }
  }

  [[nodiscard]] std::string about_plan() const {
    constexpr std::size_t most = 6;
    std::vector<std::string> places;
    for (const std::size_t j : digest_.open) {
      add_place(j, places);
    }
    return replica_range(figures_.fewest_replicas, figures_.most_replicas, "replica") + " in " +
           counted(digest_.open.size(), "cluster") +
           (places.empty() ? "" : ": " + words::and_list(places, most)) +
           (places.size() > most + 1 ? " places" : "") +
           (result_.ok() ? "." : ". Do not deploy this plan as it is.");
  }

  /// Before the figures that they put in doubt.
  void write_placeholders() {
    if (guessed_.empty() && !no_egress_) {
      return;
    }
    page_.html.open("p", "callout warn caution");
    page_.html.leaf("b",
                    result_.plan ? "This is not your bill yet." : "The data is not all yours yet.");
    if (!guessed_.empty()) {
      page_.html.text(" Placeholders stand for " + words::and_list(guessed_, none) + ".");
    }
    page_.html.text(no_egress_ ? " Egress is not in the bill, and can be most of it." : "").close();
  }

  /// What a reader must know before acting on the answer.
  void write_cautions() {
    std::vector<std::string> cautions;
    for (const Note& note : review(instance_, result_)) {
      if (note.code == "weights_change") {
        cautions.push_back(sentence(note.text));
      }
    }
    if (const std::string cities = shared_cities(); !cities.empty()) {
      cautions.push_back("In " + cities +
                         ", a cluster's backup is in the same city, so one outage there may take "
                         "both. To plan for that, make each city a failure domain.");
    }
    for (const std::string& caution : cautions) {
      page_.html.leaf("p", caution, "callout warn caution");
    }
    for (const Note& note : review(instance_)) {
      if (note.code == "placeholders") { // Small, where it has been said in plain words.
        page_.html.leaf("p", sentence(note.text),
                        guessed_.empty() && !no_egress_ ? "callout warn caution" : "aside caution");
      }
    }
  }

  [[nodiscard]] std::string shared_cities() const {
    std::vector<std::string> cities;
    for (const BackupPair& pair : backups_in_same_city(digest_.view, digest_.solution)) {
      add_place(pair.cluster, cities);
    }
    return words::and_list(cities, 4);
  }

  Page<>& page_;
  const Instance<>& instance_;
  const Digest<>& digest_;
  const Result<>& result_;
  const ReportFindings<>& findings_;
  const PlanSummary<>& figures_;
  std::vector<std::string> placeholders_;
  bool no_egress_;
  std::vector<std::string> guessed_; ///< What the bill rests on, and a placeholder stands for.
};

} // namespace gwplace::detail::output
