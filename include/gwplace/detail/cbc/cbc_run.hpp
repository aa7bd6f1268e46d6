// The one file that talks to CBC, with the precautions that keep it from harming a host.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <optional>
#include <vector>

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CglGomory.hpp>
#include <CglKnapsackCover.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <ClpEventHandler.hpp>
#include <ClpSolve.hpp>
#include <CoinError.hpp>
#include <OsiClpSolverInterface.hpp>

#include "gwplace/detail/lp/linear_model.hpp"
#include "gwplace/detail/util/tolerances.hpp"
#include "gwplace/model/deadline.hpp"
#include "gwplace/model/errors.hpp"

namespace gwplace::detail {

struct CbcRequest {
  double cutoff = infinity; ///< Only solutions that cost less are wanted.
  double margin = 0;        ///< Each solution must beat the last by this much.
  double magnitude = 1;     ///< About what the optimum costs; positive.
  std::uint64_t seed = 0;
  std::function<void(double bound)> on_bound = {};
};

struct CbcAnswer {
  std::optional<std::vector<double>> values;
  /// Nothing is cheaper than both the cutoff and, by the margin, `values`.
  bool finished = false;
  double bound = -infinity;
  std::size_t nodes = 0;
};

GWPLACE_LAZY class CbcRun {
public:
  CbcRun(const LinearModel& model, const CbcRequest& request, const Deadline& deadline)
      : model_(model), request_(request), deadline_(deadline),
        // CBC's tolerances on cost are absolute. A power of two scales exactly.
        scale_(std::ldexp(1.0, 17 - std::ilogb(request.magnitude))) {}

  CbcAnswer solve() && {
    for (const LinearModel::Column& column : model_.columns) {
      if (column.cost * scale_ < -vast_cost) { // Clamping it would hide solutions.
        return answer_;
      }
    }
    try {
      OsiClpSolverInterface lp;
      load(lp);
      if (solve_root(lp)) {
        branch(lp);
      }
    } catch (const CoinError& error) {
      throw SolverError("CBC failed in " + error.methodName() + ": " + error.message());
    }
    if (host_error_) {
      std::rethrow_exception(host_error_);
    }
    return answer_;
  }

private:
  static constexpr double vast_cost = 1e14; ///< CBC asserts on costs far above this.

  /// Stops the root LP, which ignores CBC's own limit.
  class RootWatch : public ClpEventHandler {
  public:
    explicit RootWatch(CbcRun& run) : run_(&run) {}
    [[nodiscard]] ClpEventHandler* clone() const override { return new RootWatch(*this); }
    int event(Event which) override { return which == endOfIteration && run_->stop() ? 0 : -1; }

  private:
    CbcRun* run_;
  };

  /// Stops the tree between LPs: an LP that is interrupted would count as infeasible.
  class TreeWatch : public CbcEventHandler {
  public:
    explicit TreeWatch(CbcRun& run) : run_(&run) {}
    [[nodiscard]] CbcEventHandler* clone() const override { return new TreeWatch(*this); }
    using CbcEventHandler::event;
    CbcAction event(CbcEvent which) override {
      if (which == treeStatus) {
        run_->report(*model_);
      }
      if (which == endSearch || !run_->stop()) {
        return noAction;
      }
      model_->setMaximumSeconds(0);
      return which == node || which == treeStatus ? CbcEventHandler::stop : noAction;
    }

  private:
    CbcRun* run_;
  };

  bool stop() { return stopped_ = stopped_ || host_error_ || deadline_.passed(); }

  /// The tree's bound counts only while it is below the best cost: else CBC may have none.
  void read_bound(const CbcModel& tree) {
    const double bound = tree.getBestPossibleObjValue();
    if (tree.getNodeCount() > 0 && bound < tree.getCutoff() && std::abs(bound) < 1e30) {
      answer_.bound = std::max(answer_.bound, (bound - cbc_bound_margin) / scale_);
    }
  }

  void report(const CbcModel& tree) {
    if (!stop()) {
      read_bound(tree);
    }
    try {
      if (request_.on_bound && !host_error_) {
        request_.on_bound(answer_.bound);
      }
    } catch (...) {
      host_error_ = std::current_exception(); // It must not unwind through CBC.
    }
  }

  /// Relaxes an inequality by the terms that stay within CBC's tolerance over their whole range.
  [[nodiscard]] Row without_negligible_terms(const LinearModel::Constraint& constraint) const {
    Row row = constraint.row;
    erase_where(row.terms, [&](const Term& term) {
      const LinearModel::Column& column = model_.columns[term.column];
      const double low = term.value * column.lower;
      const double high = term.value * column.upper;
      const bool negligible = column.lower < column.upper &&
                              std::abs(high - low) < cbc_primal_tolerance * constraint.unit;
      row.least -= negligible ? std::max(low, high) : 0;
      return negligible;
    });
    return row;
  }

  static bool is_wide(const Row& row) {
    double smallest = infinity;
    double largest = 0;
    for (const Term& term : row.terms) {
      smallest = term.value == 0 ? smallest : std::min(smallest, std::abs(term.value));
      largest = std::max(largest, std::abs(term.value));
    }
    return largest > cbc_widest_row * smallest;
  }

  void load(OsiClpSolverInterface& lp) const {
    std::vector<double> lower;
    std::vector<double> upper;
    std::vector<double> cost;
    for (const LinearModel::Column& column : model_.columns) {
      lower.push_back(column.lower);
      upper.push_back(column.upper);
      cost.push_back(std::min(column.cost * scale_, vast_cost));
    }
    std::vector<double> least;
    std::vector<double> most;
    std::vector<double> values;
    std::vector<int> columns;
    std::vector<CoinBigIndex> starts{0};
    bool wide = false;
    const auto add = [&](const LinearModel::Constraint& constraint) {
      const Row row = constraint.equality ? constraint.row : without_negligible_terms(constraint);
      wide = wide || is_wide(row);
      for (const Term& term : row.terms) {
        if (term.value != 0) {
          columns.push_back(static_cast<int>(term.column));
          values.push_back(term.value / constraint.unit);
        }
      }
      starts.push_back(static_cast<CoinBigIndex>(values.size()));
      least.push_back(row.least / constraint.unit);
      most.push_back(constraint.equality ? least.back() : COIN_DBL_MAX);
    };
    std::for_each(model_.constraints.begin(), model_.constraints.end(), add);
    while (least.size() < 3) { // CBC asserts on some valid models with fewer rows.
      add({{{{0, 1}}, model_.columns[0].lower - 1}});
    }
    const CoinPackedMatrix matrix(false, static_cast<int>(cost.size()),
                                  static_cast<int>(least.size()), starts.back(), values.data(),
                                  columns.data(), starts.data(), nullptr);
    lp.messageHandler()->setLogLevel(0);
    lp.getModelPtr()->setLogLevel(0);
    lp.loadProblem(matrix, lower.data(), upper.data(), cost.data(), least.data(), most.data());
    for (std::size_t k = 0; k < cost.size(); ++k) {
      if (model_.columns[k].integer) {
        lp.setInteger(static_cast<int>(k));
      }
    }
    lp.setDblParam(OsiPrimalTolerance, cbc_primal_tolerance);
    if (wide) {
      // Clp applies its dual tolerance after scaling. On such a matrix it scales some columns so
      // far that an LP passes for optimal when it is not, and its value for a bound.
      lp.getModelPtr()->scaling(0);
      lp.setHintParam(OsiDoScale, false, OsiHintDo);
      lp.setDblParam(OsiDualTolerance, cbc_dual_tolerance);
    }
    ClpSolve options;
    options.setSolveType(ClpSolve::useDual);
    options.setPresolveType(ClpSolve::presolveOff);
    options.setSpecialOption(2, 1); // No SIGINT handler.
    lp.setSolveOptions(options);
  }

  /// Returns whether there is a tree to search.
  bool solve_root(OsiClpSolverInterface& lp) {
    const RootWatch watch(*this);
    lp.getModelPtr()->passInEventHandler(&watch);
    if (!stop()) {
      lp.initialSolve();
    }
    const ClpEventHandler nobody;
    lp.getModelPtr()->passInEventHandler(&nobody);
    if (stopped_) {
      return false;
    }
    answer_.finished = lp.isProvenPrimalInfeasible();
    if (lp.isProvenOptimal()) {
      answer_.bound = (lp.getObjValue() - cbc_bound_margin) / scale_;
    }
    return lp.isProvenOptimal() && !stop();
  }

  void branch(const OsiClpSolverInterface& lp) {
    CbcModel tree(lp);
    tree.setLogLevel(0);
    tree.solver()->setHintParam(OsiDoReducePrint, true, OsiHintTry);
    tree.setUseElapsedTime(true);
    tree.setMaximumSeconds(
        std::min(1e9, deadline_.remaining() + 0.01)); // Our deadline comes first.
    tree.setIntegerTolerance(cbc_integrality_tolerance);
    tree.setAllowableGap(0);
    tree.setAllowableFractionGap(0);
    tree.setCutoffIncrement(request_.margin * scale_);
    if (request_.cutoff < infinity) {
      tree.setCutoff(request_.cutoff * scale_);
    }
    tree.setRandomSeed(static_cast<int>(1 + request_.seed % 1'000'000'007U));
    tree.setPrintFrequency(50); // How often the bound is brought up to date.
    std::vector<int> priorities;
    for (const LinearModel::Column& column : model_.columns) {
      if (column.integer) {
        priorities.push_back(column.priority + 2);
      }
    }
    tree.passInPriorities(priorities.data(), false);
    // Small models do best with no cuts and no strong branching.
    // On vast ones, a single round of either would overrun a time limit by seconds.
    const bool large = priorities.size() > 80 && model_.columns.size() < 20'000;
    tree.setNumberStrong(large ? 5 : 0);
    tree.setNumberBeforeTrust(large ? 5 : 0);
    CglGomory gomory;
    CglMixedIntegerRounding2 rounding;
    CglKnapsackCover covers;
    if (large) {
      tree.addCutGenerator(&gomory, -99);
      tree.addCutGenerator(&rounding, -1);
      tree.addCutGenerator(&covers, -1);
    }
    const TreeWatch watch(*this);
    tree.passInEventHandler(&watch);
    tree.branchAndBound();
    answer_.nodes = static_cast<std::size_t>(tree.getNodeCount());
    answer_.finished = !stop() && tree.status() == 0 && !tree.isSecondsLimitReached();
    if (const double* best = tree.bestSolution()) {
      answer_.values.emplace(best, best + model_.columns.size());
    }
  }

  const LinearModel& model_;
  const CbcRequest& request_;
  const Deadline& deadline_;
  double scale_;
  bool stopped_ = false;
  std::exception_ptr host_error_;
  CbcAnswer answer_;
};

} // namespace gwplace::detail
