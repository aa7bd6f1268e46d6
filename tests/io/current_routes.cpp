// The routes that run today, as a file.
#include "io/folders.hpp"

namespace io_test {
namespace {

using Routes = std::vector<CurrentRoute<>>;

Files routed(const std::string& text) { return clean_files({{"current_routes.csv", text}}); }

TEST_CASE("Current routes are read with loose labels, other headers and percentages") {
  const Routes routes{{"boston", "east", 0.75}, {"boston", "zürich", 0.25}, {"paris", "zürich", 1}};
  for (const char* text :
       {"region,cluster,fraction\nboston,east,0.75\nboston,zürich,0.25\nparis,zürich,1\n",
        "To;From;Weight\nEAST;Boston;0,75\nZurich;Boston;25%\nzurich;paris;100 %\n"}) {
    CHECK((load(routed(text)).instance.current_routes() == routes));
  }
  CHECK(load(routed("# None yet.\n")).instance.current_routes().empty());
}

TEST_CASE("A fault in the current routes is refused at its line") {
  const auto check_refused = [](const std::string& rows, int line, const char* text) {
    CHECK_THAT(refusal(routed("region,cluster,fraction\nparis,zürich,1\n" + rows)),
               contains("current_routes.csv:" + std::to_string(line) + ": ") && contains(text));
  };
  check_refused("boston,west,1\n", 3, "cluster 'west'");
  check_refused("bostn,east,1\n", 3, "'boston'");
  check_refused("boston,east,70\n", 3, "a share from 0 to 1");
  check_refused("boston,east,\n", 3, "a number is required");
  check_refused("boston,east,0.5\nBoston,East,0.5\n", 4, "first on line 3");
  check_refused("Boston,east,0.5\nboston,zürich,0.4\n", 3, "add up to 0.9");
}

TEST_CASE("JSON has the current routes as a list") {
  auto json = to_json(load(routed("region,cluster,fraction\nlima,east,1\n")).instance);
  CHECK(json["current_routes"].dump() == R"([{"region":"lima","cluster":"east","fraction":1.0}])");
  const auto read = [&](const char* fraction) {
    json["current_routes"][0] = {{"region", "Lima"}, {"cluster", "east"}, {"fraction", fraction}};
    std::istringstream text(json.dump(1));
    return read_json_instance(text).instance.current_routes();
  };
  CHECK((read("100%") == Routes{{"lima", "east", 1}}));
  CHECK_THAT(support::message_of<InputError>([&] { return read("50%"); }),
             Catch::Matches(".*:[0-9]+: region 'lima'.*add up to 0.5.*"));
}

TEST_CASE("max_moved without current routes gets a warning") {
  Files files = clean_files({{"settings.csv", "setting,value\nrouting,steady\nmax_moved,2%\n"}});
  CHECK_THAT(warnings_on(files), contains("max_moved changes nothing"));
  files["current_routes.csv"] = "region,cluster,fraction\nlima,east,1\n";
  CHECK(warnings_on(files).empty());
}

TEST_CASE("A result has its moved share only with current routes, and a saved one keeps it") {
  const Instance<> plain = clean_instance();
  const Plan<> plan =
      make_plan(plain, {{"east", 3}, {"zürich", 1}},
                {{"boston", "east", 1}, {"paris", "zürich", 1}, {"lima", "east", 1}});
  CHECK_FALSE(to_json(plain, evaluate(plain, plan)).contains("moved_share"));
  const auto instance =
      plain.with_current_routes({{"paris", "east", 0.5}, {"paris", "zürich", 0.5}});
  std::stringstream file;
  write_json_result(file, instance, evaluate(instance, plan));
  const LoadedPlan saved = read_json_plan(file);
  CHECK(saved.outcome.value().moved_share.value() == Approx(400.0 / 3310));
  CHECK(restore_outcome(instance, saved, evaluate(instance, saved.plan)).moved_share ==
        saved.outcome.value().moved_share);
}

TEST_CASE("A host reads a file's time_limit and gap beside the instance") {
  const Loaded loaded =
      load(clean_files({{"settings.csv", "setting,value\ntime_limit,10\ngap,2%"}}));
  CHECK((loaded.solve_defaults == SolveDefaults{10, 0.02}));
  require_same(loaded.instance, clean_instance());
  CHECK((load(clean_files()).solve_defaults == SolveDefaults{}));
}

} // namespace
} // namespace io_test
