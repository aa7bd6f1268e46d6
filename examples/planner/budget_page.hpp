// What `solve --budget` adds to a result.
#pragma once

#include "gwplace/analysis/budget_answer.hpp"
#include "page.hpp"

namespace planner {

/// The answer, and the flag that states the latency in it.
std::string budget_text(const gwplace::Budget<>& budget);

Json budget_json(const gwplace::Budget<>& budget, double sum);

} // namespace planner
