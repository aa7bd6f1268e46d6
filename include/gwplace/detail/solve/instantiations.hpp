// In compiled mode, the templates that every solve uses are compiled once for `Instance<>`.
#pragma once

#include <string>
#include <vector>

#include "gwplace/detail/solve/fleet_placer.hpp"
#include "gwplace/detail/util/linkage.hpp"
#include "gwplace/model/check.hpp"

#if defined(GWPLACE_IMPLEMENTATION) || defined(GWPLACE_INSTANTIATE)
#define GWPLACE_TEMPLATE template
#elif defined(GWPLACE_COMPILED)
#define GWPLACE_TEMPLATE extern template
#endif

#ifdef GWPLACE_TEMPLATE
namespace gwplace {

GWPLACE_TEMPLATE class Instance<>;
GWPLACE_TEMPLATE class Plan<>;
GWPLACE_TEMPLATE CheckReport<> check(const Instance<>&, const Plan<>&);

namespace detail {

GWPLACE_TEMPLATE Result<> finish(const Instance<>&, Outcome, const Deadline&);
GWPLACE_TEMPLATE Result<> finish_search(const Instance<>&, Outcome, const Deadline&);
GWPLACE_TEMPLATE Starts starts_of(const Instance<>&, const Plan<>*);
GWPLACE_TEMPLATE Solution to_solution(const Instance<>&, const Fleet<>&);
GWPLACE_TEMPLATE Solution to_solution(const Instance<>&, const Plan<>&);
GWPLACE_TEMPLATE Plan<> to_plan(const Instance<>&, const Solution&);
GWPLACE_TEMPLATE PairTable table_from_list(const PlainRecords&, const std::vector<Latency<>>&,
                                           const std::string&);

} // namespace detail
} // namespace gwplace
#undef GWPLACE_TEMPLATE
#endif
