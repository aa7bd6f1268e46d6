// What a draft is made from. See docs/how-to/init.md.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <cstddef>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/loaded.hpp"
#include "gwplace/synth/latency_model.hpp"

namespace gwplace {

/// Gives the traffic under a label that is no country, such as `Other`, to one.
struct CountryAlias {
  std::string label;   ///< As in the traffic.
  std::string country; ///< Its code or name.
};

/// The time that a price in a table pays for.
enum class PricePer {
  hour, ///< A month has 730.
  month ///< As an instance has it.
};

/// What a draft is made from. Each price or capacity that is left out gets a placeholder, which
/// every result then names.
struct DraftOptions {
  /// By country, from `read_demand_table` or `read_traffic`. Default: three invented countries.
  std::optional<DemandTable> traffic{};
  std::string traffic_name = "traffic"; ///< Its file, for messages.
  std::vector<CountryAlias> aliases{};  ///< For labels of `traffic` that are no countries.
  bool spread_unplaced = true;   ///< Spreads traffic without a country over the rest, or drops it.
  std::size_t max_periods = 336; ///< More are merged, with each country at its peak.
  double sla_ms = 120;           ///< A country that is out of reach gets more.

  std::vector<std::string> providers{}; ///< Default: all three, or those that have prices.
  std::vector<std::string> clusters{};  ///< Just these cloud regions, whatever `providers` says.
  std::optional<double> replica_rps{};  ///< What one replica carries, before headroom.
  std::optional<int> max_replicas{};    ///< In each cluster. Default: ample.

  /// CSV files with the price of one replica's machine: a region and a price, or SkyPilot's.
  std::vector<std::filesystem::path> prices{};
  std::vector<std::string> instance_types{}; ///< One for each provider, where a table has several.
  /// The header of the price, where `prices` have several.
  std::optional<std::string> price_column{};
  std::optional<PricePer> price_per{};   ///< Where the header does not say.
  std::optional<char> decimal_mark{};    ///< Of `prices`, as in `ReadOptions`.
  std::optional<double> replica_cost{};  ///< A month, where no table has a price.
  std::optional<double> fixed_cost{};    ///< A month, for each open cluster.
  std::optional<double> egress_per_gb{}; ///< Where no table has a price for it.
  std::optional<double> response_kb{};   ///< Without it, egress is not in the bill.

  Survive survive = Survive::cluster;                ///< The loss that the fleet must survive.
  LatencyModel latency_model = LatencyModel::fitted; ///< Estimates every latency.

  /// How messages call a member of these options, for users who know it as a flag or a form's
  /// field. Default: by its name here.
  std::string (*option_name)(std::string_view member) = nullptr;
  /// Of `prices` with such a column, only the rows with this value are read: `{{"OS", "Linux"}}`.
  std::map<std::string, std::string> price_where{};

  // These go into settings.csv. Their defaults are in docs/how-to/init.md, and are not those of
  // `Settings`.
  std::optional<double> headroom{};          ///< Default: 0.6.
  std::optional<double> failover_headroom{}; ///< Default: 0.8, or `headroom` if that is more.
  std::optional<int> zones{};                ///< Default: 3, or 1 if `max_replicas` is under 3.
  std::optional<double> min_share{};         ///< Default: 0.05.
  std::optional<double> latency_price{};     ///< Default: 1.4% of an estimate of the bill.
  std::optional<double> time_limit{};        ///< The command's, in seconds. Default: 10.
  std::optional<double> gap{};               ///< The command's. Default: 0.01.
  /// Also survive the loss of all the clusters in one city.
  bool city_domains = false;
};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
