// The table of fields covers every member of every record, in order.
#include <algorithm>
#include <cstddef>
#include <functional>
#include <vector>

#include "gwplace/instance.hpp"
#include "support/catch.hpp"

namespace fields {

using namespace gwplace;

/// Converts to any member, so that a record takes as many of these as it has members.
struct Anything {
  template <class T> operator T&() const;
};

template <class Record, class... Given> constexpr std::size_t count_members() {
  if constexpr (requires { Record{Given{}..., Anything{}}; }) {
    return count_members<Record, Given..., Anything>();
  } else {
    return sizeof...(Given);
  }
}

TEMPLATE_TEST_CASE("A record's table lists each of its members, in the order of declaration", "",
                   Cluster<>, Region<>, ReplicaType<>, PerReplica<>, Demand<>, Period<>,
                   FailureDomain<>, Quota, RuleTerm<>, Rule<>, Settings<>, detail::PlainRecords) {
  const TestType record{};
  std::vector<const void*> members;
  detail::for_each_field(
      record, [&](const detail::Field&, const auto& member) { members.push_back(&member); });
  CHECK(members.size() == count_members<TestType>());
  CHECK(std::adjacent_find(members.begin(), members.end(), std::greater_equal<>()) ==
        members.end());
}

TEST_CASE("A host's own types reach the view field by field") {
  const Instance<float, int> instance =
      Instance<float, int>{{{.id = 7,
                             .fixed_cost = 1,
                             .replica_cost = 1,
                             .replica_rps = 1,
                             .max_replicas = 1,
                             .health_check_id = "h",
                             .per_replica = {{{"carbon", 0.7F}}}}},
                           {},
                           std::vector<Latency<float, int>>{},
                           {.routing = Routing::steady}}
          .with_rule({.name = "r", .max = 0.1F, .terms = {{{.cluster = 7, .replicas = 0.3F}}}});
  const detail::View& view = detail::view_of(instance);
  CHECK(view.is_steady());
  CHECK(view.clusters[0].health_check_id == "h");
  CHECK(view.clusters[0].per_replica == std::vector<PerReplica<>>{{"carbon", 0.7}});
  CHECK(view.rules[0].bound == 0.1);
  CHECK(view.rules[0].terms == detail::List<detail::Term>{{1, 0.3}});
}

} // namespace fields
