// What the CSV reader says of bad input.
#include "io/folders.hpp"

namespace io_test {
namespace {

std::vector<InputProblem> problems_in(const Files& files) {
  try {
    load(files);
  } catch (const InputError& error) {
    return error.problems();
  }
  return {};
}

std::string full_example_with(const std::string& file, const std::string& from,
                              const std::string& to) {
  Files files = files_in(full_example());
  files[file] = replaced(files.at(file), from, to);
  return refusal(files);
}

TEST_CASE("Problems of several files come at once, each with file, line, column and value") {
  Files files = edited("clusters.csv", "210.25", "cheap");
  files["regions.csv"] = "Title\r\n\r\n" + replaced(files["regions.csv"], "800", "-800");
  files["latency.csv"] = replaced(files["latency.csv"], "110", "-2");
  std::vector<std::string> found;
  for (const InputProblem& p : problems_in(files)) {
    found.push_back(fs::path(p.file).filename().string() + ":" + std::to_string(p.line) + " " +
                    p.column + "=" + p.value + " " + p.item);
  }
  CHECK(found ==
        std::vector<std::string>{"clusters.csv:3 replica_cost=cheap cluster 'zürich'",
                                 "regions.csv:5 rps=-800 region 'paris'",
                                 "latency.csv:4 latency_ms=-2 region 'lima' to cluster 'east'"});
}

TEST_CASE("A missing price is never zero") {
  for (const char* price : {"", "N/A", "-", "$", "$ -", "nan", "inf", "1e999", "#REF!", "(5)"}) {
    CHECK_THAT(refusal(edited("clusters.csv", "1072.5", price)),
               contains(":2: cluster 'east': fixed_cost (column 2)"));
  }
  CHECK_THAT(full_example_with("clusters.csv", "0.085", ""),
             contains("clusters.csv:3: cluster 'west': egress_per_gb is missing"));
  CHECK_THAT(full_example_with("route_cost.csv", "0.01", ""),
             contains("route_cost.csv:2: region 'boston' to cluster 'east': the pair is eligible "
                      "but has no route cost"));
}

TEST_CASE("Faults that the instance itself finds get their file and line") {
  CHECK_THAT(full_example_with("clusters.csv", ",2,open", ",99,open"),
             contains("clusters.csv:2: cluster 'east': min_replicas is 99"));
  CHECK_THAT(full_example_with("regions.csv", "-46.6", ""),
             contains("regions.csv:3: region 'São Paulo': lat and lon"));
  CHECK_THAT(full_example_with("settings.csv", "max_changes", "min_clusters,3\nmax_clusters"),
             contains("settings.csv:5: settings: min_clusters is 3"));
}

TEST_CASE("An unknown reference names the nearest known one") {
  CHECK_THAT(full_example_with("replica_types.csv", "west", "wets"),
             contains("replica_types.csv:3: cluster 'wets' type 'small': cluster 'wets' is "
                      "unknown; the nearest known id is 'west'"));
  CHECK_THAT(full_example_with("quotas.csv", "gcp", "gpc"),
             contains("the nearest known id is 'gcp'"));
  CHECK_THAT(full_example_with("failure_domains.csv", "west", "est"),
             contains("failure_domains.csv:2:"));
  CHECK_THAT(full_example_with("settings.csv", "headroom", "hedroom"),
             contains("the nearest one is 'headroom'"));
  CHECK_THAT(full_example_with("clusters.csv", "open", "yes"),
             contains("one of 'none', 'open', 'closed'"));
}

TEST_CASE("Repeated ids, columns and settings are refused") {
  CHECK_THAT(refusal(edited("regions.csv", "lima", "paris,1,1\nlima")),
             contains(":4: region 'paris' is repeated; it is first on line 3"));
  CHECK_THAT(
      refusal(edited("regions.csv", "id,rps", "id,demand,traffic")),
      contains("several columns could be rps: 'demand' (column 2) and 'traffic' (column 3)"));
  CHECK_THAT(full_example_with("settings.csv", "change_cost", "sla_scale,1\nsla_scale"),
             contains("sla_scale is repeated"));
}

TEST_CASE("A misspelt column is refused if it is required, and else warned of") {
  CHECK_THAT(refusal(edited("clusters.csv", "fixed_cost", "fixed_cots")),
             contains("is 'fixed_cots' meant as 'fixed_cost'?"));
  const std::string notes =
      notes_on(edited("clusters.csv", "replicas\n", "replicas,min_replics,egress,team\n"));
  CHECK(notes.starts_with("warning: "));
  CHECK_THAT(notes, contains("'min_replics' is ignored; did you mean 'min_replicas'?"));
  CHECK_THAT(notes, contains("'egress' is ignored; did you mean 'egress_per_gb'?"));
  CHECK_THAT(notes, contains("ignored 1 column: 'team'"));
}

TEST_CASE("Rows and numbers that cannot be trusted are refused with the cause") {
  CHECK_THAT(refusal(edited("clusters.csv", "1200", "1,200")),
             contains("a value with a comma in it needs quotes"));
  CHECK_THAT(refusal(edited("clusters.csv", ",20\n", ",2.5\n")),
             contains("it must be a whole number"));
  CHECK_THAT(refusal(edited("clusters.csv", ",20\n", ",3e9\n")), contains("at most 2147483647"));
  CHECK_THAT(refusal(edited("clusters.csv", "1072.5,248", "$1,€2")), contains("use one currency"));
  CHECK_THAT(refusal(edited("regions.csv", "150\n", "150\nTotal,3310,275.5\n")),
             contains("looks like a sum"));
  CHECK_THAT(refusal(edited("regions.csv", "paris", "\"paris")),
             contains(":3: a quote opens here"));
  CHECK_THAT(refusal(edited("regions.csv", "paris", "\"pa\"ris")),
             contains(":3: in column 1, text follows"));
  CHECK_THAT(notes_on(edited("regions.csv", "75.5", "75.5,")),
             contains(":3: this row has more cells"));
}

TEST_CASE("A file that is not CSV text is refused with what it is") {
  const auto regions = [](const std::string& text) {
    return refusal(clean_files({{"regions.csv", text}}));
  };
  CHECK_THAT(regions(""), contains("it is empty"));
  CHECK_THAT(regions("PK\x03\x04..."), contains("workbook"));
  CHECK_THAT(regions("\x1F\x8B..."), contains("compressed"));
  CHECK_THAT(regions({"id\nx\0y", 6}), contains(":2: it has a zero byte"));
  CHECK_THAT(regions("id\nü\n\xFC\n"), contains(":3: it mixes UTF-8"));
  CHECK_THAT(regions("id\n\xCC\xEE\xF1\xEA\xE2\xE0\n"),
             contains("none of UTF-8, UTF-16 and Windows-1252"));
  CHECK_THAT(regions({"\xFF\xFEi\0d", 5}), contains("cut short"));
  const Scratch folder(clean_files());
  CHECK_THROWS_WITH(read_instance(folder.path / "regions.csv"), contains("the folder that holds"));
  CHECK_THROWS_WITH(read_instance(folder.path / "absent"), contains("absent: it cannot be read"));
  CHECK_THAT(refusal({{"cluster.csv", ""}}),
             contains("clusters.csv: it is missing, though there is 'cluster.csv'"));
}

TEST_CASE("A file full of problems gives a short list") {
  std::string text = "id,rps,sla_ms\n";
  for (int k = 0; k < 1000; ++k) {
    text += std::to_string(k) + ",x,1\n";
  }
  const auto problems = problems_in(clean_files({{"regions.csv", text}}));
  CHECK(problems.size() == 21);
  CHECK(problems.back().message == "further problems are not listed");
}

TEST_CASE("Each limit is enforced by name, and the defaults are far above 1,000 by 50,000") {
  const Files files = files_in(full_example());
  CHECK_THAT(refusal(files, {.limits = {.max_file_bytes = 100}}), contains("max_file_bytes"));
  CHECK_THAT(refusal(files, {.limits = {.max_row_bytes = 50}}), contains("max_row_bytes"));
  CHECK_THAT(refusal(files, {.limits = {.max_records = 5}}), contains("over 5 columns"));
  CHECK_THAT(refusal(files, {.limits = {.max_pairs = 8}}), contains("max_pairs"));
  CHECK_THAT(refusal(files, {.limits = {.max_samples = 5}}), contains("max_samples"));
  CHECK(refusal(files, {.limits = {.max_pairs = 9, .max_samples = 6}}).empty());
  CHECK_THAT(
      refusal(edited("regions.csv", "lima", "a,1,1\nb,1,1\nlima"), {.limits = {.max_records = 4}}),
      contains("over 4 records"));
  CHECK(ReadLimits{}.max_pairs >= std::size_t{10} * 1'000 * 50'000);
}

TEST_CASE("A stop request ends the reading") {
  std::stop_source stop;
  stop.request_stop();
  CHECK_THROWS_WITH(load(clean_files(), {.stop_token = stop.get_token()}), contains("cancelled"));
}

} // namespace
} // namespace io_test
