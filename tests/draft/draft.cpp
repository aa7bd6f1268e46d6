// Drafting as a host calls it. tests/init has the many forms of traffic and prices.
#include "gwplace/draft/draft.hpp"

#include <algorithm>
#include <filesystem>
#include <limits>
#include <random>

#include "gwplace/io/csv.hpp"
#include "gwplace/output/review.hpp"
#include "gwplace/search_placer.hpp"
#include "support/catch.hpp"

namespace draft_tests {
namespace {

using namespace gwplace;
using support::contains;
using Texts = std::vector<std::string>;

struct Folder {
  std::filesystem::path path = std::filesystem::temp_directory_path() /
                               ("gwplace-draft-" + std::to_string(std::random_device{}()));
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  [[nodiscard]] std::filesystem::path file(const std::string& name, const std::string& text) const {
    write_folder(path, {{name, text}});
    return path / name;
  }
};

Texts codes(const std::vector<Note>& notes) {
  Texts list;
  for (const Note& note : notes) {
    list.push_back(note.code);
  }
  return list;
}

DraftOptions two_countries() {
  return {.traffic = DemandTable{{"DE", "United States", "Other"},
                                 {"day", "night"},
                                 {{100, 300}, {700, 100}, {200, 0}}},
          .clusters = {"aws-us-east-1", "aws-us-east-2", "aws-eu-central-1", "gcp-europe-west1"}};
}

DraftError refusal(const DraftOptions& options) {
  try {
    (void)draft_instance(options);
  } catch (const DraftError& error) {
    return error;
  }
  FAIL("it was not refused");
  return {InputError(""), {}};
}

TEST_CASE("A draft's instance is what its files read back as") {
  for (const DraftOptions& options : {DraftOptions{}, two_countries()}) {
    const Draft draft = draft_instance(options);
    const Folder folder;
    write_folder(folder.path, draft.files);
    const Instance<> read = read_csv_instance(folder.path).instance;
    CHECK(read.clusters() == draft.instance.clusters());
    CHECK(read.regions() == draft.instance.regions());
    CHECK(read.periods() == draft.instance.periods());
    CHECK(read.settings() == draft.instance.settings());
    CHECK(read.latency() == draft.instance.latency());
    CHECK(read_csv_instance(folder.path).solve_defaults == draft.solve_defaults);
    CHECK(draft.files.size() == (options.traffic ? 4 : 3));
    for (const OutputFile& file : draft.files) {
      CHECK(is_instance_file(file.path));
    }
    CHECK(SearchPlacer<>{{.effort = 0.01}}.solve(draft.instance).ok());
    CHECK(codes(review(draft.instance)) == Texts{"placeholders"});
  }
  CHECK_FALSE(is_instance_file("traffic.csv"));
  CHECK_FALSE(is_instance_file("clusters.txt"));
}

TEST_CASE("Traffic without a country is spread, dropped or placed") {
  DraftOptions options = two_countries();
  const Draft spread = draft_instance(options);
  CHECK(spread.peak_rps == 1000);
  CHECK(spread.instance.regions().at(0).id == "united-states");
  CHECK(spread.instance.region("united-states").rps == 875);
  CHECK(codes(spread.coded_notes) == Texts{"traffic_unplaced", "placeholder_costs",
                                           "placeholder_addresses", "latency_estimated"});
  CHECK(spread.notes.at(0) == "warning: " + spread.coded_notes[0].text);

  options.spread_unplaced = false;
  CHECK(draft_instance(options).peak_rps == 800);
  options.aliases = {{"other", "Japan"}};
  const Draft placed = draft_instance(options);
  CHECK(placed.instance.region("japan").rps == 200);
  CHECK(placed.instance.region("japan").sla_ms > 120);
  CHECK(placed.coded_notes.at(0).code == "limits_lengthened");
}

TEST_CASE("Merged periods keep each country's peak") {
  DraftOptions options = two_countries();
  options.max_periods = 1;
  const Draft draft = draft_instance(options);
  CHECK(draft.instance.periods().empty());
  CHECK(draft.peak_rps == 875 + 300);
}

TEST_CASE("Prices choose the clusters, and what is given is no placeholder") {
  const Folder folder;
  DraftOptions options = two_countries();
  options.clusters.clear();
  options.prices = {folder.file("p.csv", "region;price\nus-east-1;0,192\neu-central-1;0,25\n")};
  options.price_per = PricePer::hour;
  options.fixed_cost = 75;
  options.replica_rps = 1500;
  options.egress_per_gb = 0.09;
  options.response_kb = 2;
  const Instance<> instance = draft_instance(options).instance;
  CHECK(instance.clusters().size() == 2);
  CHECK(instance.cluster("aws-us-east-1").replica_cost == 140.16);
  CHECK(instance.cluster("aws-us-east-1").placeholder == Texts{"endpoint", "cidrs"});
}

TEST_CASE("A refusal names the option and the item, and keeps the notes so far") {
  const InputProblem site = refusal({.clusters = {"moon-1"}}).problems().at(0);
  CHECK(site.column == "clusters");
  CHECK(site.value == "moon-1");
  CHECK(site.item == "clusters 'moon-1'");
  CHECK(refusal({.providers = {"oracle"}}).problems().at(0).value == "oracle");
  CHECK(refusal({.max_periods = 0}).problems().at(0).column == "max_periods");
  CHECK(refusal({.providers = {"aws"}, .survive = Survive::provider}).problems().at(0).column ==
        "survive");

  const Folder folder;
  const DraftError unpriced = refusal({.prices = {folder.file("p.csv", "region,price\nmoon,9\n")}});
  CHECK(unpriced.problems().at(0).column == "prices");
  CHECK(codes(unpriced.coded_notes()) == Texts{"prices_left_out"});
  const auto bad = folder.file("q.csv", "region,price\nus-east-1,dear\n");
  CHECK(refusal({.prices = {bad}}).problems().at(0).line == 2);
}

TEST_CASE("A host's own table must be whole") {
  const double nan = std::numeric_limits<double>::quiet_NaN();
  for (const DemandTable& table :
       {DemandTable{{"DE"}, {}, {{}}}, DemandTable{{"DE", "FR"}, {"a"}, {{1}}},
        DemandTable{{"DE"}, {"a", "b"}, {{1}}}, DemandTable{{"DE"}, {"a"}, {{-1}}},
        DemandTable{{"DE"}, {"a"}, {{nan}}}, DemandTable{{}, {"a"}, {}}}) {
    CHECK(refusal({.traffic = table}).problems().at(0).column == "traffic");
  }
}

TEST_CASE("Messages call an option as the host does, and never by a flag") {
  for (const std::string& note : draft_instance(two_countries()).notes) {
    CHECK_THAT(note, !contains("--"));
  }
  DraftOptions options{.sla_ms = -1};
  CHECK(std::string(refusal(options).what()) == "sla_ms must be above 0");
  options.option_name = [](std::string_view member) { return std::string("form.").append(member); };
  CHECK(std::string(refusal(options).what()) == "form.sla_ms must be above 0");
}

TEST_CASE("Whole numbers are counts where they would be too much as rates") {
  const Folder folder;
  const auto file =
      folder.file("t.csv", "country,2026-03-02 09:00,2026-03-02 10:00\nDE,7200,3600\n");
  const DemandTable rates = read_demand_table(file, {.counts_above_rps = 7200});
  CHECK(rates.rps.at(0).at(0) == 7200);
  CHECK(codes(rates.coded_notes) == Texts{"unit_missing"});
  const DemandTable counts = read_demand_table(file, {.counts_above_rps = 7199});
  CHECK(counts.rps.at(0).at(0) == 2);
  CHECK(codes(counts.coded_notes) == Texts{"counts_assumed", "counts_converted"});
}

} // namespace
} // namespace draft_tests
