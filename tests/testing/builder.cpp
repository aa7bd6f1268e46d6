#include "gwplace/testing.hpp"
#include "support/catch.hpp"

using gwplace::testing::Builder;

TEST_CASE("The builder joins each form of region to the clusters before it") {
  const auto instance = Builder{}
                            .cluster("east", 72, 248, 1200, 20)
                            .cluster("west", 60, 210)
                            .region("listed", 2500, 50, {9, {}})
                            .region("named", 10, {"west"})
                            .region("anywhere", 20)
                            .build({.headroom = 0.5});
  CHECK(instance.cluster("east") == gwplace::Cluster<>{"east", 72, 248, 1200, 20});
  CHECK(instance.cluster("west") == gwplace::Cluster<>{"west", 60, 210, 1000, 10});
  CHECK(instance.latency_ms("listed", "east") == 9);
  CHECK_FALSE(instance.latency_ms("listed", "west"));
  CHECK(instance.eligible("named", "west"));
  CHECK_FALSE(instance.eligible("named", "east"));
  CHECK(instance.eligible("anywhere", "east"));
  CHECK(instance.eligible("anywhere", "west"));
  CHECK(instance.settings().headroom == 0.5);
}

TEST_CASE("The builder names a short row of latencies and an unknown cluster") {
  CHECK_THROWS_WITH(Builder{}.cluster("a", 1, 1).region("r", 1, 50, {1, 2}),
                    "region 'r' has 2 latencies for 1 clusters");
  CHECK_THROWS_WITH(Builder{}.cluster("a", 1, 1).region("r", 1, {"b"}).build(),
                    "latency: cluster 'b' is unknown");
}

TEST_CASE("The builder joins a backend to the clusters, and a period to the regions") {
  auto builder = Builder{}.cluster("a", 1, 1).cluster("b", 1, 1).region("r", 0).region("s", 0);
  CHECK_THROWS_WITH(builder.backend("db", {1}), "backend 'db' has 1 latencies for 2 clusters");
  CHECK_THROWS_WITH(builder.period("day", {1}), "period 'day' has 1 demands for 2 regions");
  const auto instance = builder.backend("db", {{}, 5}).period("day", {7, 8}).build();
  CHECK_FALSE(instance.route_ms("r", "a"));
  CHECK(instance.route_ms("r", "b") == 15);
  CHECK(instance.periods() == std::vector<gwplace::Period<>>{{"day", {{"r", 7}, {"s", 8}}}});
}
