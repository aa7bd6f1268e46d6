// The rows behind `cloud_regions()`, and the search among them.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <string_view>

#include "gwplace/synth/cloud_regions.hpp"
#include "gwplace/synth/detail/name_key.hpp"

namespace gwplace {

namespace detail {

inline constexpr std::array<CloudRegion, 136> cloud_region_table{{
    {"aws", "us-east-1", "US East (N. Virginia)", "US", 39.0, -77.5},
    {"aws", "us-east-2", "US East (Ohio)", "US", 40.1, -83.0},
    {"aws", "us-west-1", "US West (N. California)", "US", 37.4, -121.9},
    {"aws", "us-west-2", "US West (Oregon)", "US", 45.8, -119.7},
    {"aws", "ca-central-1", "Canada (Central)", "CA", 45.5, -73.6},
    {"aws", "ca-west-1", "Canada West (Calgary)", "CA", 51.0, -114.1},
    {"aws", "mx-central-1", "Mexico (Central)", "MX", 20.6, -100.4},
    {"aws", "sa-east-1", "South America (Sao Paulo)", "BR", -23.5, -46.6},
    {"aws", "eu-central-1", "Europe (Frankfurt)", "DE", 50.1, 8.7},
    {"aws", "eu-central-2", "Europe (Zurich)", "CH", 47.4, 8.5},
    {"aws", "eu-north-1", "Europe (Stockholm)", "SE", 59.5, 16.6},
    {"aws", "eu-south-1", "Europe (Milan)", "IT", 45.5, 9.2},
    {"aws", "eu-south-2", "Europe (Spain)", "ES", 41.7, -0.9},
    {"aws", "eu-west-1", "Europe (Ireland)", "IE", 53.3, -6.3},
    {"aws", "eu-west-2", "Europe (London)", "GB", 51.5, -0.1},
    {"aws", "eu-west-3", "Europe (Paris)", "FR", 48.9, 2.4},
    {"aws", "il-central-1", "Israel (Tel Aviv)", "IL", 32.1, 34.8},
    {"aws", "me-central-1", "Middle East (UAE)", "AE", 25.0, 55.2},
    {"aws", "me-south-1", "Middle East (Bahrain)", "BH", 26.1, 50.5},
    {"aws", "af-south-1", "Africa (Cape Town)", "ZA", -33.9, 18.4},
    {"aws", "ap-east-1", "Asia Pacific (Hong Kong)", "HK", 22.3, 114.2},
    {"aws", "ap-east-2", "Asia Pacific (Taipei)", "TW", 25.0, 121.5},
    {"aws", "ap-northeast-1", "Asia Pacific (Tokyo)", "JP", 35.7, 139.7},
    {"aws", "ap-northeast-2", "Asia Pacific (Seoul)", "KR", 37.6, 127.0},
    {"aws", "ap-northeast-3", "Asia Pacific (Osaka)", "JP", 34.7, 135.5},
    {"aws", "ap-south-1", "Asia Pacific (Mumbai)", "IN", 19.1, 72.9},
    {"aws", "ap-south-2", "Asia Pacific (Hyderabad)", "IN", 17.4, 78.5},
    {"aws", "ap-southeast-1", "Asia Pacific (Singapore)", "SG", 1.3, 103.8},
    {"aws", "ap-southeast-2", "Asia Pacific (Sydney)", "AU", -33.9, 151.2},
    {"aws", "ap-southeast-3", "Asia Pacific (Jakarta)", "ID", -6.2, 106.8},
    {"aws", "ap-southeast-4", "Asia Pacific (Melbourne)", "AU", -37.8, 145.0},
    {"aws", "ap-southeast-5", "Asia Pacific (Malaysia)", "MY", 3.1, 101.7},
    {"aws", "ap-southeast-6", "Asia Pacific (New Zealand)", "NZ", -36.8, 174.8},
    {"aws", "ap-southeast-7", "Asia Pacific (Thailand)", "TH", 13.8, 100.5},
    {"azure", "eastus", "East US", "US", 38.9, -77.5},
    {"azure", "eastus2", "East US 2", "US", 36.7, -78.4},
    {"azure", "centralus", "Central US", "US", 41.6, -93.6},
    {"azure", "northcentralus", "North Central US", "US", 41.9, -87.7},
    {"azure", "southcentralus", "South Central US", "US", 29.4, -98.5},
    {"azure", "westcentralus", "West Central US", "US", 41.1, -104.8},
    {"azure", "westus", "West US", "US", 37.4, -122.0},
    {"azure", "westus2", "West US 2", "US", 47.2, -119.9},
    {"azure", "westus3", "West US 3", "US", 33.4, -112.3},
    {"azure", "canadacentral", "Canada Central", "CA", 43.7, -79.4},
    {"azure", "canadaeast", "Canada East", "CA", 46.8, -71.2},
    {"azure", "mexicocentral", "Mexico Central", "MX", 20.6, -100.4},
    {"azure", "brazilsouth", "Brazil South", "BR", -22.9, -47.1},
    {"azure", "brazilsoutheast", "Brazil Southeast", "BR", -22.9, -43.2, true},
    {"azure", "chilecentral", "Chile Central", "CL", -33.4, -70.7},
    {"azure", "austriaeast", "Austria East", "AT", 48.2, 16.4},
    {"azure", "belgiumcentral", "Belgium Central", "BE", 50.8, 4.4},
    {"azure", "denmarkeast", "Denmark East", "DK", 55.7, 12.6},
    {"azure", "francecentral", "France Central", "FR", 48.9, 2.4},
    {"azure", "francesouth", "France South", "FR", 43.3, 5.4, true},
    {"azure", "germanynorth", "Germany North", "DE", 52.5, 13.4, true},
    {"azure", "germanywestcentral", "Germany West Central", "DE", 50.1, 8.7},
    {"azure", "italynorth", "Italy North", "IT", 45.5, 9.2},
    {"azure", "northeurope", "North Europe", "IE", 53.3, -6.3},
    {"azure", "norwayeast", "Norway East", "NO", 59.9, 10.8},
    {"azure", "norwaywest", "Norway West", "NO", 59.0, 5.7, true},
    {"azure", "polandcentral", "Poland Central", "PL", 52.2, 21.0},
    {"azure", "spaincentral", "Spain Central", "ES", 40.4, -3.7},
    {"azure", "swedencentral", "Sweden Central", "SE", 60.7, 17.1},
    {"azure", "swedensouth", "Sweden South", "SE", 55.6, 13.2, true},
    {"azure", "switzerlandnorth", "Switzerland North", "CH", 47.4, 8.5},
    {"azure", "switzerlandwest", "Switzerland West", "CH", 46.2, 6.1, true},
    {"azure", "uksouth", "UK South", "GB", 51.5, -0.1},
    {"azure", "ukwest", "UK West", "GB", 51.5, -3.2},
    {"azure", "westeurope", "West Europe", "NL", 52.4, 4.9},
    {"azure", "israelcentral", "Israel Central", "IL", 32.1, 34.8},
    {"azure", "qatarcentral", "Qatar Central", "QA", 25.3, 51.5},
    {"azure", "uaecentral", "UAE Central", "AE", 24.5, 54.4, true},
    {"azure", "uaenorth", "UAE North", "AE", 25.2, 55.3},
    {"azure", "southafricanorth", "South Africa North", "ZA", -26.2, 28.0},
    {"azure", "southafricawest", "South Africa West", "ZA", -33.9, 18.4, true},
    {"azure", "centralindia", "Central India", "IN", 18.5, 73.9},
    {"azure", "jioindiacentral", "Jio India Central", "IN", 21.1, 79.1, true},
    {"azure", "jioindiawest", "Jio India West", "IN", 22.5, 70.1, true},
    {"azure", "southindia", "South India", "IN", 13.1, 80.3},
    {"azure", "westindia", "West India", "IN", 19.1, 72.9, true},
    {"azure", "eastasia", "East Asia", "HK", 22.3, 114.2},
    {"azure", "southeastasia", "Southeast Asia", "SG", 1.3, 103.8},
    {"azure", "indonesiacentral", "Indonesia Central", "ID", -6.2, 106.8},
    {"azure", "malaysiawest", "Malaysia West", "MY", 3.1, 101.7},
    {"azure", "japaneast", "Japan East", "JP", 35.7, 139.7},
    {"azure", "japanwest", "Japan West", "JP", 34.7, 135.5},
    {"azure", "koreacentral", "Korea Central", "KR", 37.6, 127.0},
    {"azure", "koreasouth", "Korea South", "KR", 35.2, 129.1},
    {"azure", "australiacentral", "Australia Central", "AU", -35.3, 149.1},
    {"azure", "australiacentral2", "Australia Central 2", "AU", -35.3, 149.1, true},
    {"azure", "australiaeast", "Australia East", "AU", -33.9, 151.2},
    {"azure", "australiasoutheast", "Australia Southeast", "AU", -37.8, 145.0},
    {"azure", "newzealandnorth", "New Zealand North", "NZ", -36.8, 174.8},
    {"gcp", "us-central1", "Iowa", "US", 41.2, -95.9},
    {"gcp", "us-east1", "South Carolina", "US", 33.1, -80.0},
    {"gcp", "us-east4", "Northern Virginia", "US", 39.0, -77.5},
    {"gcp", "us-east5", "Columbus", "US", 40.0, -83.0},
    {"gcp", "us-south1", "Dallas", "US", 32.8, -96.8},
    {"gcp", "us-west1", "Oregon", "US", 45.6, -121.2},
    {"gcp", "us-west2", "Los Angeles", "US", 34.1, -118.2},
    {"gcp", "us-west3", "Salt Lake City", "US", 40.8, -111.9},
    {"gcp", "us-west4", "Las Vegas", "US", 36.1, -115.1},
    {"gcp", "northamerica-northeast1", "Montreal", "CA", 45.5, -73.6},
    {"gcp", "northamerica-northeast2", "Toronto", "CA", 43.7, -79.4},
    {"gcp", "northamerica-south1", "Mexico", "MX", 20.6, -100.4},
    {"gcp", "southamerica-east1", "Sao Paulo", "BR", -23.5, -46.8},
    {"gcp", "southamerica-west1", "Santiago", "CL", -33.4, -70.7},
    {"gcp", "europe-central2", "Warsaw", "PL", 52.2, 21.0},
    {"gcp", "europe-north1", "Finland", "FI", 60.6, 27.2},
    {"gcp", "europe-north2", "Stockholm", "SE", 59.3, 18.1},
    {"gcp", "europe-southwest1", "Madrid", "ES", 40.4, -3.7},
    {"gcp", "europe-west1", "Belgium", "BE", 50.5, 3.8},
    {"gcp", "europe-west2", "London", "GB", 51.5, -0.1},
    {"gcp", "europe-west3", "Frankfurt", "DE", 50.1, 8.7},
    {"gcp", "europe-west4", "Netherlands", "NL", 53.4, 6.8},
    {"gcp", "europe-west6", "Zurich", "CH", 47.4, 8.5},
    {"gcp", "europe-west8", "Milan", "IT", 45.5, 9.2},
    {"gcp", "europe-west9", "Paris", "FR", 48.9, 2.4},
    {"gcp", "europe-west10", "Berlin", "DE", 52.5, 13.4},
    {"gcp", "europe-west12", "Turin", "IT", 45.1, 7.7},
    {"gcp", "me-central1", "Doha", "QA", 25.3, 51.5},
    {"gcp", "me-central2", "Dammam", "SA", 26.4, 50.1, true},
    {"gcp", "me-west1", "Tel Aviv", "IL", 32.1, 34.8},
    {"gcp", "africa-south1", "Johannesburg", "ZA", -26.2, 28.0},
    {"gcp", "asia-east1", "Taiwan", "TW", 24.1, 120.5},
    {"gcp", "asia-east2", "Hong Kong", "HK", 22.3, 114.2},
    {"gcp", "asia-northeast1", "Tokyo", "JP", 35.7, 139.7},
    {"gcp", "asia-northeast2", "Osaka", "JP", 34.7, 135.5},
    {"gcp", "asia-northeast3", "Seoul", "KR", 37.6, 127.0},
    {"gcp", "asia-south1", "Mumbai", "IN", 19.1, 72.9},
    {"gcp", "asia-south2", "Delhi", "IN", 28.6, 77.2},
    {"gcp", "asia-southeast1", "Singapore", "SG", 1.3, 103.7},
    {"gcp", "asia-southeast2", "Jakarta", "ID", -6.2, 106.8},
    {"gcp", "asia-southeast3", "Bangkok", "TH", 13.8, 100.5},
    {"gcp", "australia-southeast1", "Sydney", "AU", -33.9, 151.2},
    {"gcp", "australia-southeast2", "Melbourne", "AU", -37.8, 145.0},
}};

/// The one region of `provider` that `matches`; null for none or several.
template <class Matches>
const CloudRegion* only_cloud_region(std::string_view provider, const Matches& matches) {
  const CloudRegion* found = nullptr;
  for (const CloudRegion& region : cloud_region_table) {
    if ((provider.empty() || region.provider == provider) && matches(region)) {
      if (found != nullptr) {
        return nullptr;
      }
      found = &region;
    }
  }
  return found;
}

GWPLACE_LAZY const CloudRegion* cloud_region_named(std::string_view text,
                                                   std::string_view provider) {
  const std::string owner = name_key(provider);
  // Only a hyphen tells AWS's us-east-1 from GCP's us-east1, so punctuation counts at first.
  const auto spelt_alike = [&](const CloudRegion& region) {
    return std::equal(
        text.begin(), text.end(), region.name.begin(), region.name.end(),
        [](char a, char b) { return (a >= 'A' && a <= 'Z' ? a - 'A' + 'a' : a) == b; });
  };
  if (const CloudRegion* const region = only_cloud_region(owner, spelt_alike)) {
    return region;
  }
  std::string key = name_key(text);
  if (text.starts_with("EU (")) { // as AWS's price lists still have it
    key.replace(0, 2, "europe");
  }
  return only_cloud_region(owner, [&](const CloudRegion& region) {
    const std::string_view rest =
        std::string_view(key).substr(key.starts_with(region.provider) ? region.provider.size() : 0);
    return rest == name_key(region.name) || rest == name_key(region.display_name);
  });
}

} // namespace detail

GWPLACE_BEGIN_API(cloud_regions)

GWPLACE_DEFINE std::span<const CloudRegion> cloud_regions() { return detail::cloud_region_table; }

GWPLACE_DEFINE const CloudRegion* find_cloud_region(std::string_view text,
                                                    std::string_view provider) {
  return detail::cloud_region_named(text, provider);
}

GWPLACE_END_API(cloud_regions);

} // namespace gwplace
