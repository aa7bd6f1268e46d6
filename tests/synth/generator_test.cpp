#include <cstdint>
#include <stop_token>
#include <utility>
#include <vector>

#include "gwplace/io/csv.hpp"
#include "gwplace/model/check.hpp"
#include "gwplace/placers/routing.hpp"
#include "gwplace/synth/generator.hpp"
#include "support/catch.hpp"

namespace {

using gwplace::generate;

bool has_plan(const gwplace::Instance<>& instance) {
  gwplace::Fleet<> everything;
  for (const auto& cluster : instance.clusters()) {
    everything.push_back({cluster.id, cluster.max_replicas});
  }
  return gwplace::route(instance, everything).ok();
}

std::string size_error(std::size_t clusters, std::size_t regions) {
  return support::message_of<gwplace::InputError>([&] { (void)generate({clusters, regions}); });
}

} // namespace

TEST_CASE("The draws are those of CPython, for seeds of one word and of two") {
  // From CPython 3.11: random(), 3 x randint(200, 4000), uniform(0.9, 1.15), 5 x choice(range(4)),
  // then the 2,001st further random().
  struct Expected {
    std::uint64_t seed;
    double first;
    std::vector<int> integers;
    double uniform;
    std::vector<std::uint32_t> choices;
    double late;
  };
  const std::vector<Expected> cases{{0,
                                     0.8444218515250481,
                                     {3304, 3846, 1922},
                                     0.9101210945451944,
                                     {3, 3, 2, 3, 2},
                                     0.9405763142596821},
                                    {779,
                                     0.5631328340297731,
                                     {3498, 3777, 914},
                                     1.0006505188762957,
                                     {1, 1, 2, 2, 1},
                                     0.3626160976007855},
                                    {4294967301,
                                     0.15727238718789782,
                                     {1357, 3845, 2675},
                                     1.1088313158872043,
                                     {2, 1, 3, 2, 1},
                                     0.9732740459058612},
                                    {UINT64_MAX,
                                     0.021825695401270107,
                                     {1584, 2734, 1068},
                                     1.0140159715248755,
                                     {0, 2, 0, 1, 3},
                                     0.48762119553338135}};
  for (const Expected& expected : cases) {
    CAPTURE(expected.seed);
    gwplace::detail::PythonRandom<> random(expected.seed);
    CHECK(random.random() == expected.first);
    for (const int integer : expected.integers) {
      CHECK(random.randint(200, 4000) == integer);
    }
    CHECK(random.uniform(0.9, 1.15) == expected.uniform);
    for (const std::uint32_t choice : expected.choices) {
      CHECK(random.below(4) == choice);
    }
    for (int k = 0; k < 2000; ++k) {
      random.random();
    }
    CHECK(random.random() == expected.late);
  }
}

TEST_CASE("Seed 777 gives the canonical instance, to the last digit, after 3 attempts") {
  const auto made = generate({.clusters = 10, .regions = 10, .seed = 777});
  const auto canonical =
      gwplace::read_csv_instance(support::source_dir() / "examples/data/paper-canonical").instance;
  CHECK(made.attempts == 3);
  CHECK(made.seed == 779);
  CHECK_FALSE(made.adjusted);
  CHECK(made.instance.clusters() == canonical.clusters());
  CHECK(made.instance.regions() == canonical.regions());
  CHECK(made.instance.latency() == canonical.latency());
  CHECK(made.instance.settings() == canonical.settings());
}

TEST_CASE("A draw is discarded exactly when routing on the largest fleet fails") {
  int usable = 0;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    gwplace::detail::InstanceDraw<> draw(4 + seed % 4, 10, seed, {});
    draw.draw_paper_limits();
    const bool kept = draw.has_plan();
    const auto instance = std::move(draw).instance();
    CHECK(kept == has_plan(instance));
    usable += kept ? 1 : 0;
  }
  CHECK(usable > 30);
  CHECK(usable < 270);
}

TEST_CASE("Every shape has a plan, however few the clusters or many the regions") {
  const std::vector<std::pair<std::size_t, std::size_t>> sizes{
      {1, 1}, {1, 10}, {3, 4}, {3, 10}, {12, 10}, {80, 10}, {1, 11}, {2, 300}, {60, 200}};
  for (const auto& [clusters, regions] : sizes) {
    CAPTURE(clusters, regions);
    const auto made = generate({clusters, regions, 5});
    CHECK(made.instance.clusters().size() == clusters);
    CHECK(made.instance.regions().size() == regions);
    CHECK(made.adjusted == (regions > 10 || (clusters == 1 && regions == 10)));
    CHECK(has_plan(made.instance));
  }
}

TEST_CASE("An instance beyond the catalogue stays the same from release to release") {
  // From a Python program that follows docs/reference/generator.md with CPython's own generator.
  const auto instance = generate({.clusters = 14, .regions = 12, .seed = 3}).instance;
  CHECK(instance.cluster("site-14").replica_cost == 220.72);
  CHECK(instance.cluster("site-14").lon == -114.99);
  CHECK(instance.region("north-america-west-2").rps == 3726);
  CHECK(instance.latency_ms("north-america-west-2", "site-14") == 14.67);
}

TEST_CASE("Sizes that cannot be made are refused at once, and a stop is obeyed") {
  CHECK_THAT(size_error(0, 10), support::contains("clusters is 0"));
  CHECK_THAT(size_error(10, SIZE_MAX), support::contains("from 1 to 200,000"));
  CHECK_THAT(size_error(100'000, 100'000), support::contains("at most 100,000,000"));
  std::stop_source stop;
  stop.request_stop();
  CHECK_THROWS_AS(generate({.stop_token = stop.get_token()}), gwplace::Error);
}
