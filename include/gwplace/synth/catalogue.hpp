// The places and prices of the paper's synthetic instances. See docs/reference/generator.md.
//
// The paper gives no coordinates. These are fitted to the ten latencies that it publishes.
#pragma once

#include "gwplace/detail/util/hide_macros.inc"

#include <array>
#include <string_view>

namespace gwplace {

/// A candidate cluster of the generator.
struct CloudSite {
  std::string_view id;       ///< Such as `aws-us-east-1`.
  std::string_view provider; ///< `aws`, `azure` or `gcp`.
  double lat;                ///< In degrees north.
  double lon;                ///< In degrees east.
  int price_percent;         ///< Of 72 a month for the cluster, and of 248 for a replica.
};

/// A source of traffic of the generator.
struct DemandCentre {
  std::string_view id; ///< Such as `europe-west`.
  double lat;          ///< In degrees north.
  double lon;          ///< In degrees east.
};

/// The generator's first twelve clusters. The paper names the first ten. The last two are this
/// library's choice.
inline constexpr std::array<CloudSite, 12> cloud_sites{{
    {"aws-us-east-1", "aws", 38.9, -77.4, 100},
    {"aws-us-west-2", "aws", 45.8, -119.7, 105},
    {"aws-eu-west-1", "aws", 53.3, -6.3, 112},
    {"aws-ap-south-1", "aws", 19.1, 72.9, 85},
    {"aws-ap-southeast-1", "aws", 1.35, 103.8, 95},
    {"gcp-us-central1", "gcp", 41.3, -95.9, 98},
    {"gcp-europe-west1", "gcp", 50.4, 3.8, 110},
    {"gcp-asia-east1", "gcp", 24.05, 120.5, 90},
    {"azure-eastus", "azure", 37.4, -79.8, 102},
    {"azure-westeurope", "azure", 52.4, 4.9, 115},
    {"azure-southeastasia", "azure", 1.3, 103.8, 97},
    {"aws-sa-east-1", "aws", -23.5, -46.6, 120},
}};

/// The paper's ten regions. Further places are drawn around these, in turn.
inline constexpr std::array<DemandCentre, 10> demand_centres{{
    {"north-america-east", 40.0, -75.4},
    {"north-america-west", 37.8, -122.4},
    {"europe-west", 51.5, -0.1},
    {"europe-central", 50.1, 9.8},
    {"asia-south", 20.0, 77.0},
    {"asia-east", 30.0, 121.5},
    {"asia-southeast", 4.0, 101.5},
    {"south-america", -15.0, -48.5},
    {"oceania", -33.9, 150.0},
    {"middle-east", 25.0, 55.0},
}};

} // namespace gwplace

#include "gwplace/detail/util/restore_macros.inc"
