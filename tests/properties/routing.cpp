// `route` and `check` against enumeration.
#include "gwplace/placers/routing.hpp"
#include "properties/property.hpp"

using namespace property;

namespace {

/// The instance on which `fleet` is the only one; its floors are raised, never lowered.
std::optional<Instance<>> only(const Instance<>& instance, const Fleet<>& fleet) {
  auto clusters = instance.clusters();
  const auto plan = make_plan(instance, fleet, {});
  for (auto& cluster : clusters) {
    const int count = plan.replicas(cluster.id);
    if (cluster.pin == (count > 0 ? Pin::closed : Pin::open) ||
        (count > 0 && count < cluster.min_replicas)) {
      return std::nullopt;
    }
    cluster.min_replicas = cluster.max_replicas = count;
    cluster.pin = count > 0 ? Pin::open : Pin::closed;
  }
  return instance.with_clusters(clusters).with_replica_types({});
}

} // namespace

TEST_CASE("Routing any fleet passes check exactly when enumeration does, at the same cost") {
  holds(1000, support::mixed_features, [](const Instance<>& instance, std::uint64_t seed) {
    const Fleet<> fleet = arbitrary_fleet(instance, seed);
    const auto fixed = only(instance, fleet);
    return same(cost_of(route(instance, fleet)),
                cost_of(fixed ? Oracle{}.solve(*fixed) : Result<>{}), "route against enumeration");
  });
}

TEST_CASE("check refuses an optimal plan once a paid replica is taken away") {
  holds(1000, support::mixed_features,
        [](const Instance<>& instance, std::uint64_t) -> std::string {
          const auto best = Oracle{}.solve(instance).plan;
          for (std::size_t k = 0; best && k < best->fleet().size(); ++k) {
            Fleet<> fleet = best->fleet();
            fleet[k].count -= fleet[k].count > 0 ? 1 : 0;
            std::erase_if(fleet, [](const auto& entry) { return entry.count == 0; });
            const auto less = make_plan(instance, fleet, best->routes(), best->failovers());
            if (less.cost() < best->cost() - 1e-6 && check(instance, less).ok()) {
              return "a plan below the optimum passes";
            }
          }
          return "";
        });
}
