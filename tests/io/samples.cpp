// Documents for validate_schemas.py.
#include "gwplace/model/check.hpp"
#include "io/documents.hpp"
#include "support/features.hpp"

namespace io_test {
namespace {

/// Results with every word that an enum has, so that a schema cannot fall behind one.
template <class Enum, class Use> void for_each_value(Use use) {
  for (int k = 0; to_string(static_cast<Enum>(k)) != "unknown"; ++k) {
    use(static_cast<Enum>(k));
  }
}

TEST_CASE("Samples are written for the schema validator", "[.samples]") {
  const char* const folder = std::getenv("GWPLACE_SAMPLE_DIR");
  REQUIRE(folder != nullptr);
  std::vector<OutputFile> files;
  const auto add = [&](const std::string& kind, const std::string& text) {
    files.push_back({kind + "/" + std::to_string(files.size()) + ".json", text});
  };
  add("instance/good", small_json);
  add("instance/good", to_json(read_instance(full_example()).instance).dump());
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    add("instance/good", to_json(testing::random_instance(seed, support::mixed_features)).dump());
  }
  for (const BadDocument& bad : bad_instances()) {
    add("instance/bad", bad.text);
  }
  Result<> result = crowded_result();
  const Instance<> operated = load(operated_files()).instance;
  add("instance/good", to_json(operated).dump());
  add("instance/good", replaced(to_json(operated).dump(), ":0.8,", R"(:"80%",)"));
  add("result/good", to_json(operated, evaluate(operated, Plan<>{})).dump());
  add("result/good", to_json(autoscaled_result()).dump());
  add("plan/good", to_json(autoscaled_result()).dump());
  add("plan/good", bare_plan);
  add("plan/good", to_json(steady_result()).dump());
  add("result/good", to_json(steady_result()).dump());
  add("instance/good", to_json(load(ruled_files()).instance).dump());
  add("plan/good", to_json(result.plan.value()).dump());
  add("plan/good", to_json(result).dump());
  for (const BadDocument& bad : bad_plans()) {
    add("plan/bad", bad.text);
  }
  const auto vary = [&]<class Enum>(Enum& member) {
    for_each_value<Enum>([&](Enum value) {
      member = value;
      add("result/good", to_json(result).dump());
    });
  };
  vary(result.status);
  vary(result.stop_reason);
  vary(result.violations[0].kind);
  vary(result.diagnosis.value().conflicts[0].kind);
  vary(result.diagnosis.value().conflicts[0].fixes[0].kind);
  add("result/good", to_json(Result<>{}).dump());
  add("result/bad", bare_plan);
  add("result/bad", replaced(to_json(Result<>{}).dump(), "no_plan", "maybe"));
  write_folder(folder, files);
}

} // namespace
} // namespace io_test
