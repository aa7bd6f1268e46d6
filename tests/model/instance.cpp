#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "gwplace/instance.hpp"
#include "gwplace/testing/builder.hpp"
#include "support/catch.hpp"

using namespace gwplace;
using support::contains;

namespace {

Instance<> coasts() {
  return testing::Builder<>{}
      .cluster("east", 72, 248, 1200, 20)
      .cluster("west", 60, 210, 1200, 20)
      .region("boston", 2500, 50, {9, 70})
      .build();
}

template <class Call> std::string refusal(Call call) {
  return support::message_of<InputError>([&] { (void)call(); });
}

} // namespace

TEST_CASE("NaN, infinity and negatives are refused with the item, the field and the value") {
  using Limits = std::numeric_limits<double>;
  for (const auto& bad : std::vector<std::pair<double, std::string>>{
           {Limits::quiet_NaN(), "nan"}, {Limits::infinity(), "inf"}, {-2.5, "-2.5"}}) {
    const double value = bad.first;
    const auto cluster = [&](double Cluster<>::*field) {
      Cluster<> changed = coasts().cluster("west");
      changed.*field = value;
      return refusal([&] { return coasts().with_cluster(changed); });
    };
    const auto region = [&](double Region<>::*field) {
      Region<> changed = coasts().region("boston");
      changed.*field = value;
      return refusal([&] { return coasts().with_region(changed); });
    };
    const std::string is = " is " + bad.second + ";";
    CHECK_THAT(cluster(&Cluster<>::fixed_cost), contains("cluster 'west': fixed_cost" + is));
    CHECK_THAT(cluster(&Cluster<>::replica_cost), contains("cluster 'west': replica_cost" + is));
    CHECK_THAT(cluster(&Cluster<>::replica_rps), contains("cluster 'west': replica_rps" + is));
    CHECK_THAT(region(&Region<>::rps), contains("region 'boston': rps" + is));
    CHECK_THAT(region(&Region<>::sla_ms), contains("region 'boston': sla_ms" + is));
    CHECK_THAT(refusal([&] {
                 return coasts().with_latency({{"boston", "east", value}});
               }),
               contains("region 'boston' to cluster 'east': latency_ms" + is));
    CHECK_THAT(refusal([&] {
                 return coasts().with_route_costs({{"boston", "east", value}});
               }),
               contains("region 'boston' to cluster 'east': cost" + is));
    CHECK_THAT(refusal([&] {
                 return coasts().with_periods({{"noon", {{"boston", value}}}});
               }),
               contains("region 'boston' in period 'noon': rps" + is));
    CHECK_THAT(refusal([&] { return coasts().with_headroom(value); }), contains("headroom" + is));
  }
}

TEST_CASE("Headroom lies in (0, 1]") {
  CHECK_THAT(refusal([] { return coasts().with_headroom(0); }), contains("headroom is 0;"));
  CHECK_THAT(refusal([] { return coasts().with_headroom(1.01); }), contains("headroom is 1.01;"));
  CHECK(coasts().with_headroom(1).settings().headroom == 1);
}

TEST_CASE("Repeated, empty and unknown ids are refused by name") {
  const auto twice = testing::Builder<>{}.cluster("a", 1, 1).cluster("a", 1, 1).cluster("", 1, 1);
  CHECK_THAT(refusal([&] { return twice.build(); }),
             contains("cluster 'a': it is repeated") && contains("the id is empty"));
  CHECK_THAT(refusal([] {
               return coasts().with_latency({{"bostn", "east", 1.0}});
             }),
             contains("region 'bostn' is unknown"));
  CHECK_THAT(refusal([] {
               return coasts().with_latency({{"boston", "east", 1.0}, {"boston", "east", 2.0}});
             }),
             contains("region 'boston' to cluster 'east': its latency is repeated"));
  CHECK_THAT(refusal([] {
               return coasts().with_replica_types({{"north", "big", 1, 1, 1}});
             }),
             contains("cluster 'north' is unknown"));
  CHECK_THAT(refusal([] {
               return coasts().with_failure_domains({{"zone", {"north"}}});
             }),
             contains("failure domain 'zone': cluster 'north' is unknown"));
  CHECK_THAT(refusal([] {
               return coasts().with_quotas({{"awz", 3}});
             }),
             contains("quota 'awz': no cluster has this provider"));
  CHECK_THAT(refusal([] { return coasts().cluster("north"); }), contains("'north' is unknown"));
}

TEST_CASE("What is missing is never read as zero") {
  CHECK_THAT(refusal([] {
               return coasts().with_periods({{"noon", {}}});
             }),
             contains("period 'noon': region 'boston' has no demand"));
  CHECK_THAT(refusal([] {
               return coasts().with_route_costs({{"boston", "west", 1.0}});
             }),
             contains("to cluster 'east': the pair is eligible but has no route cost"));
  CHECK_THAT(refusal([] { return coasts().with_survival(Survive::provider); }),
             contains("cluster 'east': provider is missing"));
  Cluster<> east = coasts().cluster("east");
  east.egress_per_gb = 0.09;
  Region<> boston = coasts().region("boston");
  boston.response_kb = 4;
  CHECK_THAT(refusal([&] { return coasts().with_cluster(east).with_region(boston); }),
             contains("cluster 'west': egress_per_gb is missing"));
}

TEST_CASE("One error lists several faults, as data too") {
  try {
    (void)testing::Builder<>{}.cluster("a", -1, 1).cluster("b", 1, 1, 1, -3).build();
    FAIL("it was accepted");
  } catch (const InputError& error) {
    REQUIRE(error.problems().size() == 2);
    CHECK(error.problems()[1].item == "cluster 'b'");
    CHECK(error.problems()[1].column == "max_replicas");
    CHECK(error.problems()[1].value == "-3");
  }
}

TEST_CASE("A list, rows, a table and callables give the same latencies") {
  const Instance<> listed = coasts().with_latency({{"boston", "east", 9.0}});
  PairTable table(1, 2);
  table.set(0, 0, 9);
  const auto by_id = [](const std::string&, const std::string& cluster) {
    return cluster == "east" ? std::optional(9.0) : std::nullopt;
  };
  const auto by_record = [&](const Region<>& r, const Cluster<>& c) { return by_id(r.id, c.id); };
  const std::vector<std::vector<std::optional<double>>> rows{{9.0, std::nullopt}};
  CHECK(listed.latency() == table);
  CHECK(Instance<>(listed.clusters(), listed.regions(), by_id).latency() == table);
  CHECK(Instance<>(listed.clusters(), listed.regions(), by_record).latency() == table);
  CHECK(Instance<>(listed.clusters(), listed.regions(), rows).latency() == table);
  CHECK_FALSE(listed.latency_ms("boston", "west"));
  CHECK_THAT(refusal([&] { return listed.with_latency(std::vector<std::vector<double>>{{1}}); }),
             contains("region 'boston': its latency row has 1 values for 2 clusters"));
  CHECK_THAT(refusal([&] { return listed.with_latency(PairTable(2, 2)); }), contains("2 by 2"));
}

TEST_CASE("A pair exactly at its limit is eligible, scaled or not, and one just past it is not") {
  const auto base =
      testing::Builder<>{}.cluster("a", 1, 1).cluster("b", 1, 1).region("r", 1, 100, {57, 100});
  CHECK(base.build().eligible("r", "b"));
  CHECK(base.build({.sla_scale = 0.57}).eligible("r", "a"));
  CHECK_FALSE(base.build({.sla_scale = 0.569999999999}).eligible("r", "a"));
}

TEST_CASE("A changed copy leaves the original as it was") {
  const Instance<> original = coasts();
  const Instance<> loose = original.with_sla_scale(2);
  CHECK(loose.limit_ms("boston") == 100);
  CHECK(loose.eligible("boston", "west"));
  CHECK_FALSE(original.eligible("boston", "west"));
}
