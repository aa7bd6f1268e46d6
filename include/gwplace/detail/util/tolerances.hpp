// The engine's shared tolerances. docs/internals/method.md, "Tolerances", explains how they fit
// together.
#pragma once

namespace gwplace::detail {

// These define what a valid plan and a proof are.

/// The relative slack that `check` gives loads, fractions and rules. Latency has none.
inline constexpr double check_tolerance = 1e-9;

/// Placers let a load pass capacity by this share, so that rounding never turns a demand of
/// exactly two replicas into three. It is a tenth of what `check` allows.
inline constexpr double capacity_slack = 1e-10;

/// Placers let a rule be missed by this share of its terms and its bound, in absolute values.
inline constexpr double rule_slack = 1e-10;

/// Costs closer than this share count as equal: `optimal` means proved to within it.
inline constexpr double cost_tolerance = 1e-10;

/// A flow is a sliver if `capacity_slack` could take at least this share of it.
inline constexpr double sliver_share = 1e-3;

/// Routes stay within exact capacities unless absorbing a sliver saves this share of their cost.
inline constexpr double routing_tolerance = 1e-9;

/// A flow below this share of its region's demand was left by rounding, and is no route.
inline constexpr double dust_share = 1e-11;

// These keep rounding errors out of a proof. Each errs towards a weaker cut or bound.

/// The relative error of a few operations, or of one sum, on doubles.
inline constexpr double double_rounding = 1e-14;

/// Where no sliver can exist, traffic is priced with this slack alone, which covers rounding.
inline constexpr double rounding_slack = 1e-13;

/// A quotient this close to an integer is taken to be it, where the dividend was itself computed.
inline constexpr double quotient_tolerance = 1e-9;

/// Added to a count of steps before it is rounded down, where too few steps would lose a fleet.
inline constexpr double grid_tolerance = 1e-6;

/// The share by which a computed upper bound on a continuous variable is raised.
inline constexpr double ceiling_margin = 1e-9;

/// A Farkas certificate must miss by this share of its right sides.
inline constexpr double certificate_margin = 1e-10;

/// Stands for "just under one step", such as the common step of the prices, or one replica.
inline constexpr double step_share = 0.999;

/// A Benders cut is ill-scaled if its right side is this many times what traffic may cost.
inline constexpr double widest_cut = 1e3;

/// The LP's unit of money is at least this share of what traffic may cost.
inline constexpr double least_cost_unit = 1e-4;

/// The LP is scaled anew when the best cost falls to this share of the cost it was scaled for.
inline constexpr double rescale_share = 1e-2;

// The dual simplex, on rows and costs that are scaled to about 1. No proof rests on these.

inline constexpr double primal_tolerance = 1e-9;    ///< A row or a bound may be missed by this.
inline constexpr double dual_tolerance = 1e-11;     ///< A reduced cost may have the wrong sign.
inline constexpr double dual_drift = 1e-12;         ///< Beyond it, the duals are refined.
inline constexpr double objective_tolerance = 1e-9; ///< Between the objective and the safe bound.
inline constexpr double least_pivot = 1e-9;         ///< In the ratio test.
inline constexpr double least_inversion_pivot = 1e-11; ///< Below it, a basis is singular.
inline constexpr double pivot_agreement = 1e-6;    ///< Between the tableau's row and its column.
inline constexpr double negligible_entry = 1e-13;  ///< Of the inverse, or of a residual.
inline constexpr double negligible_overlap = 1e-9; ///< In the update of steepest-edge weights.
inline constexpr double least_edge_weight = 1e-6;

// Branch and cut. These change the speed alone, since every fleet is tested exactly.

/// An LP value this close to an integer is not branched on.
inline constexpr double integrality_tolerance = 1e-6;

/// An LP value below this counts as 0 when a cut or a flow is built.
inline constexpr double support_tolerance = 1e-9;

/// An LP value this close to an integer is rounding noise.
inline constexpr double noise_tolerance = 1e-12;

/// A site that is open by less than this at the core point has left it.
inline constexpr double core_tolerance = 1e-4;

/// The root and the best fleet disagree on a site if they differ by more than this.
inline constexpr double dispute_tolerance = 1e-3;

// By how much a point must violate a cut, once it is scaled, for the cut to be used.
inline constexpr double least_candidate_violation = 1e-6; ///< To be built at all.
inline constexpr double least_integer_violation = 1e-7;   ///< A Hall cut, at an integer point.
inline constexpr double least_fresh_violation = 1e-5;     ///< At a fractional point.
inline constexpr double least_pooled_violation = 1e-4;    ///< To come back from the pool.

/// In a branching score, each gain counts as at least this share of the bound.
inline constexpr double least_gain = 1e-6;

/// Added to a score or a norm that must stay positive.
inline constexpr double least_positive = 1e-30;

// CBC, whose tolerances are absolute. Its fleets are tested exactly, as the own tree's are.

inline constexpr double cbc_primal_tolerance = 1e-9;
inline constexpr double cbc_integrality_tolerance = 1e-9;
inline constexpr double cbc_bound_margin = 1e-6; ///< Taken off its bounds, at a scale of 2^17.
inline constexpr double cbc_step_share = 0.99;   ///< As `step_share`.
inline constexpr double cbc_gap_share = 0.999;   ///< Of the allowed gap, so that it is kept.

/// Past this ratio between a row's coefficients, Clp must not scale, and gets this dual tolerance.
inline constexpr double cbc_widest_row = 1e5;
inline constexpr double cbc_dual_tolerance = 1e-9;

/// A bound below this share of the cost at which the model was scaled is too coarse to be used.
inline constexpr double cbc_least_bound = 1e-3;

// Steady routing.

/// Under steady routing or autoscale, `optimal` means proved to within this share of the cost.
inline constexpr double steady_cost_tolerance = 1e-9;

/// A path pays if its reduced cost is below minus this, where a plan costs about 1,000.
inline constexpr double steady_dual_tolerance = 1e-9;

/// A path's weight below this is rounding error.
inline constexpr double least_path_weight = 1e-12;

/// No route or backup carries less of its region, unless the plan is valid only so.
inline constexpr double least_route_share = 1e-6;

/// A steady plan's loads may pass capacity by this share: the LP's own tolerance, a few times.
inline constexpr double steady_load_slack = 5e-10;

// The diagnosis.

/// The least relaxation of a rule is found to within this share of its bound.
inline constexpr double fix_resolution = 1e-7;

/// Amounts within this share of each other look the same in a message.
inline constexpr double printed_precision = 1e-6;

/// The relative difference that the self-check build allows between two ways to one number.
inline constexpr double self_check_tolerance = 1e-9;

} // namespace gwplace::detail
