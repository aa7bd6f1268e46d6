// Each function declares one subcommand, and stands in the file of that name.
#pragma once

#include "command.hpp"
#include "gwplace/model/result.hpp"

namespace planner {

void add_init(Command app);
void add_solve(Command app);
void add_check(Command app);
void add_diff(Command app);
void add_compare(Command app);
void add_sweep(Command app);
void add_why(Command app);
void add_alternatives(Command app);
void add_growth(Command app);
void add_backtest(Command app);
void add_report(Command app);
void add_export(Command app);
void add_generate(Command app);
void add_convert(Command app);

constexpr Exit exit_for(gwplace::Status status) {
  switch (status) {
  case gwplace::Status::optimal:
  case gwplace::Status::feasible: return Exit::ok;
  case gwplace::Status::infeasible: return Exit::infeasible;
  case gwplace::Status::no_plan: return Exit::no_plan;
  case gwplace::Status::violates: return Exit::violates;
  }
  return Exit::failed;
}

} // namespace planner
