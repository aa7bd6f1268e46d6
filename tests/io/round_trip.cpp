// Conversion loses nothing.
#include <locale>

#include "io/folders.hpp"
#include "support/features.hpp"

namespace io_test {
namespace {

/// Through CSV, then JSON, each compared with the original.
void require_round_trip(const Instance<>& instance) {
  const Scratch folder;
  write_csv_instance(folder.path / "csv", instance);
  const Instance<> from_csv = read_instance(folder.path / "csv").instance;
  require_same(from_csv, instance);
  write_json_instance(folder.path / "instance.json", from_csv);
  require_same(read_instance(folder.path / "instance.json").instance, instance);
  REQUIRE(
      (nlohmann::ordered_json::parse(text_of(folder.path / "instance.json")) == to_json(instance)));
}

TEST_CASE("Random instances with every feature survive CSV and JSON") {
  require_round_trip(read_instance(full_example()).instance);
  require_round_trip(load(operated_files()).instance);
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    auto options = support::mixed_features;
    options.price_scale = seed % 2 == 0 ? 1 : 1e-7 / 3;
    options.traffic_scale = seed % 3 == 0 ? 1 : 1.001;
    require_round_trip(testing::random_instance(seed, options));
  }
}

TEST_CASE("Random instances with backends, targets and commitments survive too") {
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    CAPTURE(seed);
    require_round_trip(testing::random_instance(seed, support::latest_features));
  }
}

TEST_CASE("Instances without regions or clusters survive") {
  require_round_trip({{}, {}, PairTable()});
  require_round_trip({clean_instance().clusters(), {}, PairTable(0, 2)});
  require_round_trip({{}, clean_instance().regions(), PairTable(3, 0)});
}

TEST_CASE("Awkward text survives in every place that holds text") {
  using List = std::vector<std::string>;
  for (const std::string& text :
       Texts{"=1+1", "+1",     "-",     "@x",    "'=1",  "'",          "007",    "1e5",     "1,200",
             "N/A",  "NA",     "a,b;c", "a|b\\", "\"",   "say \"hi\"", "=\"x\"", " a ",     " ",
             "a\tb", "a\r\nb", "#1",    "# x",   "~5",   "Total",      "region", "cluster", "value",
             "rps",  "hour",   "notes", "sep=;", "東京", "\u00A0x"}) {
    INFO(text);
    const Instance<> instance{
        {{.id = text,
          .fixed_cost = 1,
          .replica_cost = 1,
          .replica_rps = 1,
          .max_replicas = 1,
          .provider = text,
          .country = text,
          .endpoint = text},
         {"other", 1, 1, 1, 1}},
        {{.id = text, .rps = 1, .sla_ms = 1, .allowed = List{text}, .cidrs = List{text, text}}},
        {{text, text, 0.1 + 0.2, true}}};
    require_round_trip(
        instance.with_replica_types({{text, text, 1, 1, 1}})
            .with_periods({{text, {{text, 1.234}}}, {"other", {{text, 2}}}})
            .with_failure_domains({{text, {text, "other"}}})
            .with_quotas({{text}})
            .with_current_routes({{text, text, 0.125}, {text, "other", 0.875}})
            .with_backends(
                {{text, text, text}, {"latency_ms"}, {"backend"}},
                {{"other", "backend", 1}, {text, text, 1.234, 0, true}, {text, "latency_ms", 2}})
            .with_route_costs({{text, text, 1}}));
  }
}

TEST_CASE("A host's own ids and floats are written as their labels and digits") {
  const Instance<float, int> instance{{{7, 0.7F, 1, 1, 1}}, {{8, 1, 1}}, {{8, 7, 0.1F}}};
  const Scratch folder;
  write_csv_instance(folder.path, instance);
  CHECK(text_of(folder.path / "latency.csv") == "region,7\n8,0.1\n");
  CHECK(to_json(instance)["clusters"][0]["fixed_cost"].dump() == "0.7");
}

TEST_CASE("The host's locale changes no number") {
  struct German : std::numpunct<char> {
    [[nodiscard]] char do_decimal_point() const override { return ','; }
    [[nodiscard]] char do_thousands_sep() const override { return '.'; }
    [[nodiscard]] std::string do_grouping() const override { return "\3"; }
  };
  const std::locale before = std::locale::global(std::locale(std::locale(), new German));
  CHECK_NOTHROW(require_round_trip(clean_instance()));
  std::locale::global(before);
}

TEST_CASE("A plan in CSV has every open cluster, and no cell that would run as a formula") {
  const Plan<> plan({{"=1+1", 3, 10.5, std::vector<TypeCount>{{"big", 1}}}, {"spare", 1}},
                    {{"a, b", "=1+1", 1, 9, "noon", true}}, {{"=1+1", {{"a, b", "spare", 1, 20}}}},
                    {});
  std::ostringstream out;
  write_csv_plan(out, plan);
  CHECK(out.str() ==
        "region,cluster,fraction,latency_ms,replicas,load_rps,types,estimated,period,failure\n"
        "\"a, b\",'=1+1,1,9,3,10.5,big=1,true,noon,\n"
        ",spare,,,1,0,,,,\n"
        "\"a, b\",spare,1,20,1,0,,false,,'=1+1\n");
}

} // namespace
} // namespace io_test
