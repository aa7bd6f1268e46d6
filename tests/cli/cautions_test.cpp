// What a reader must not miss, and what they should never see.
#include <algorithm>
#include <cctype>

#include "gwplace/model/fields.hpp"
#include "two_coasts.hpp"

using cli::run;
using cli::run_json;
using support::contains;

namespace {

/// The words of `text` that look like C++: `SearchPlacer`, `a::b`, `with_pin`, or an option's
/// member.
std::vector<std::string> cpp_names_in(const std::string& text) {
  const std::vector<std::string> members{
      "time_limit",  "stop_token",    "on_progress",     "min_scale",    "max_scale",
      "max_solves",  "allow_partial", "skip_non_finite", "keep_missing", "max_file_bytes",
      "max_records", "max_pairs",     "max_samples",     "options:"};
  const auto is_hump = [](unsigned char a, unsigned char b) {
    return std::islower(a) != 0 && std::isupper(b) != 0;
  };
  std::vector<std::string> found;
  std::istringstream stream(text);
  for (std::string word; stream >> word;) {
    const auto has = [&](const std::string& part) { return word.find(part) != std::string::npos; };
    const bool is_type = std::isupper(static_cast<unsigned char>(word[0])) != 0 &&
                         std::adjacent_find(word.begin(), word.end(), is_hump) != word.end();
    if ((is_type && !has("SkyPilot") && !has("NaN")) || has("::") || word.starts_with("with_") ||
        std::any_of(members.begin(), members.end(), has)) {
      found.push_back(word);
    }
  }
  return found;
}

} // namespace

TEST_CASE("No C++ name appears in a refusal, an error or the help") {
  REQUIRE(cpp_names_in("by SearchPlacer, whose time_limit is 3").size() == 2);
  const cli::TwoCoasts folder;
  const std::string& root = folder.root();
  std::vector<cli::Arguments> commands{
      {"solve", root, "--solver", "greedy", "--survive", "cluster"},
      {"solve", root, "--solver", "search", "--single-source"},
      {"solve", root, "--solver", "search", "--routing", "steady", "--survive", "cluster"},
      {"solve", root, "--formulation", "paper", "--survive", "cluster"},
      {"solve", root, "--threads", "5000"},
      {"solve", root, "--time-limit", "-1"},
      {"solve", root, "--time-limit", "0"},
      {"solve", root, "--gap", "2"},
      {"solve", root, "--solver", "search", "--effort", "-1"},
      {"solve", root, "--sla-scale", "0.1"},
      {"compare", root, "--single-source"},
      {"compare", root, "--single-source", "--format", "csv"},
      {"why", root, "east", "--solver", "greedy", "--survive", "cluster"},
      {"sweep", root, "--solver", "greedy", "--survive", "cluster"},
      {"sweep", root, "--frontier", "--min-scale", "3", "--max-scale", "2"},
      {"sweep", root, "--frontier", "--max-solves", "1"},
      {"--help"}};
  for (const char* name : {"solve", "check", "compare", "sweep", "why", "alternatives", "growth",
                           "report", "export", "generate", "convert", "init"}) {
    commands.push_back({name, "--help"});
  }
  for (const cli::Arguments& command : commands) {
    const cli::Run done = run(command);
    CAPTURE(command, done.out, done.err);
    CHECK(done.out.size() + done.err.size() > 20);
    const auto names = cpp_names_in(done.out + done.err);
    CAPTURE(names);
    CHECK(names.empty());
  }
  CHECK_THAT(run(commands[0]).err, contains("the greedy solver does not support"));
  CHECK_THAT(run({"report", root, "--routing", "steady", "--output", "-"}).out,
             !contains("Placer"));
}

TEST_CASE("An id that looks like a C++ name is left as it is") {
  const cli::TwoCoasts folder;
  CHECK_THAT(run({"why", folder.root(), "SearchPlacer"}).err, contains("'SearchPlacer'"));
}

TEST_CASE("Every answer on placeholder prices says so, in every format") {
  const cli::TwoCoasts folder;
  folder.clusters(",current_replicas,placeholder", ",2,replica_cost", ",0,", ",1,");
  const std::string& root = folder.root();
  const std::string says = "laceholders stand for replica_cost in 1 of 3 clusters";
  for (cli::Arguments command : std::vector<cli::Arguments>{{"solve", root},
                                                            {"check", root},
                                                            {"compare", root},
                                                            {"sweep", root},
                                                            {"sweep", root, "--frontier"},
                                                            {"sweep", root, "--limit-costs"},
                                                            {"why", root, "east"}}) {
    CAPTURE(command);
    const std::string table = run(command).out;
    CHECK(table.substr(table.find('\n') + 1).starts_with("Warning: P" + says));
    const auto json = run_json(command);
    const auto& notes = json.at("notes");
    REQUIRE(json.at("coded_notes").size() == 1);
    CHECK(json["coded_notes"][0]["code"] == "placeholders");
    REQUIRE(notes.size() == 1);
    CHECK_THAT(notes[0].get<std::string>(), contains(says));
    command.insert(command.end(), {"--format", "csv"});
    const std::string err = run(command).err;
    CHECK(err.starts_with("warning: p" + says));
    CHECK(err.find(says) == err.rfind(says));
  }
  const std::string html = run({"report", root, "--output", "-"}).out;
  CHECK_THAT(html.substr(0, html.find("<section")), contains(says));
}

TEST_CASE("A plan on estimates gives its risk, and the pairs to measure as a file") {
  const cli::Scratch folder;
  const std::string shop = cli::example("storefront");
  const std::string file = folder.path("pairs.csv");
  const cli::Arguments solve{"solve", shop, "--gap", "0.05", "--to-measure", file};
  const auto estimates = run_json(solve)["estimates"];
  CHECK(estimates["share_over_limit"] > 0);
  const std::string region = estimates["to_measure"][0]["region"];
  const std::string cluster = estimates["to_measure"][0]["cluster"];
  CHECK_THAT(folder.read("pairs.csv"), contains("\"" + region + "\",\"" + cluster + "\",,"));
  CHECK_THAT(run(solve).out, contains("of the traffic to be over its limit"));

  const std::string filled = "region,cluster,latency_ms\n" + region + "," + cluster + ",31\n";
  folder.write("pairs.csv", filled);
  CHECK(run(solve).exit == 2);
  CHECK(folder.read("pairs.csv") == filled);

  const cli::TwoCoasts measured;
  CHECK_THAT(run({"solve", measured.root()}).out, !contains("measure"));
  CHECK_THAT(run({"solve", measured.root(), "--to-measure", folder.path("none.csv")}).err,
             contains("no estimate to measure"));
}

TEST_CASE("A free plan with failures or periods says that DNS cannot carry it out") {
  const cli::TwoCoasts folder;
  const auto caution = contains(
      "DNS cannot carry out this plan as it is, since its weights change; use --routing steady");
  CHECK_THAT(run({"solve", folder.root()}).out, !contains("DNS"));
  CHECK_THAT(run({"solve", folder.root(), "--survive", "cluster"}).out, caution);
  folder.write("demand.csv", "region,day,night\nboston,1600,0\nseattle,0,1600\n");
  CHECK_THAT(run({"solve", folder.root(), "--format", "json"}).err, caution);
  CHECK_THAT(run({"report", folder.root(), "--output", "-"}).out, caution);
}

TEST_CASE("The command and the report give a cluster the same cost, its traffic included") {
  const cli::TwoCoasts folder;
  folder.write("route_cost.csv", "region,east,central,west\nboston,0.01,1,1\nseattle,1,1,0\n");
  // East: 50 + 2 x 100 + 1,600 x 0.01.
  CHECK_THAT(run({"solve", folder.root()}).out,
             contains("Cost a month  Of it traffic") && contains("266.00          16.00"));
  CHECK_THAT(run({"report", folder.root(), "--output", "-"}).out,
             contains("Of it traffic") && contains(">266.00<") && contains(">16.00<"));
}

TEST_CASE("The table gives each rule's sum beside its bound") {
  const cli::TwoCoasts folder;
  folder.write("rules.csv", "name,clusters,measure,min,max\nmiddle,central,replicas,1,4\n");
  const std::string table = run({"solve", folder.root()}).out;
  CHECK_THAT(table, contains("The min of rule 'middle'  at least 1  3 replicas     Met"));
  CHECK_THAT(run({"solve", folder.root(), "--max-clusters", "1"}).out, contains("At its bound"));
}

TEST_CASE("Every setting is a flag, which offers each of its words") {
  const std::string help = run({"solve", "--help"}).out;
  const gwplace::Settings<> settings;
  gwplace::detail::for_each_field(
      settings, [&]<class Value>(const auto& field, const Value& value) {
        std::string flag = std::string("--").append(field.name).append(" ");
        std::replace(flag.begin(), flag.end(), '_', '-');
        const std::size_t at = help.find("  " + flag);
        REQUIRE(at != std::string::npos);
        if constexpr (std::is_enum_v<Value>) {
          for (const std::string_view word : gwplace::detail::words_of(value)) {
            CHECK_THAT(help.substr(at, help.find('\n', at) - at), contains(std::string(word)));
          }
        }
      });
}
