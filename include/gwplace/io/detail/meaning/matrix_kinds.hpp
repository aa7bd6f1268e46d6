// The tables that hold a number for each pair of labels, and the names of their columns.
#pragma once

#include "gwplace/io/detail/meaning/headings.hpp"

namespace gwplace::detail {

/// The columns of the long form. The two sides also name the corner of the wide form.
struct MatrixKind {
  Role rows;
  Role columns;
  Role value;
  Role price = {}; ///< An optional further column, if it has a name.
};

inline constexpr Role region_side{
    {"region", Need::required,
     "regionid regionname client clientregion demandregion city from src source origin "
     "sourceregion "
     "srcregion fromregion sendingregion"},
    "from src source origin sending sender client probe user viewer country",
    "region name id code city location loc zone dc datacenter site place"};
inline constexpr Role cluster_side{
    {"cluster", Need::required,
     "clusterid clustername site gateway server to dst dest destination target destinationregion "
     "dstregion toregion receivingregion"},
    "to dst dest destination target receiving receiver server gateway edge pop remote cluster",
    "region name id code city location loc zone dc datacenter site place country"};

inline constexpr MatrixKind latency_matrix{
    region_side,
    cluster_side,
    {{"latency_ms", Need::required,
      "latency rtt ms milliseconds ping roundtrip roundtriptime delay avgrtt avglatency value",
      &latency_range, Unit::ms},
     "latency latencies rtt ping delay roundtrip trip response mean avg average median med min "
     "minimum max maximum worst p pct percentile value owd",
     "round time th tcp icmp http measured network one way oneway half"}};

inline constexpr MatrixKind route_cost_matrix{
    region_side,
    cluster_side,
    {{"cost", Need::required, "routecost price costperrps value", &price_range, Unit::money}}};

inline constexpr MatrixKind leg_matrix{
    {{"cluster", Need::required, "clusterid clustername site gateway from src source origin"},
     "from src source origin sending sender gateway edge pop cluster",
     cluster_side.fillers},
    {{"backend", Need::required, "backendid backendname to dst dest destination"},
     "to dst dest destination target receiving receiver backend database db upstream service",
     cluster_side.fillers},
    latency_matrix.value,
    {{"transfer_per_gb", Need::optional,
      "transfergb transfercostpergb transferpricepergb transferusdgb transfercostgb egresspergb "
      "egressgb costpergb pricepergb",
      &price_range, Unit::money}}};

inline constexpr MatrixKind demand_matrix{
    {{"region", Need::required, "regionid regionname id name client city"},
     "region country geo location city market metric series",
     "client user viewer visitor source src origin name id code iso alpha /"},
    {{"period", Need::required, "hour time timestamp slot"},
     "time timestamp datetime date ts epoch period hour day minute week month interval bucket "
     "window start since end until",
     "utc gmt local unix of the s ms sec seconds event edge /"},
    {{"rps", Need::required, "demand traffic qps value", &demand_range, Unit::rps},
     "demand traffic value rate load volume throughput",
     "total sum all number num no n of request requests req http https edge api mean avg average "
     "max peak event a b c d"}};

} // namespace gwplace::detail
