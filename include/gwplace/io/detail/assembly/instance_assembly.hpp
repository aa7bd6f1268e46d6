// Completes a draft's latency and demand, looks them over, and builds the instance.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>

#include "gwplace/io/detail/assembly/draft_legs.hpp"
#include "gwplace/io/detail/assembly/instance_draft.hpp"
#include "gwplace/io/detail/review/idle_settings.hpp"
#include "gwplace/io/detail/review/operating_review.hpp"
#include "gwplace/io/detail/review/plausibility.hpp"

namespace gwplace::detail {

GWPLACE_LAZY void take_measured(InstanceDraft<>& draft) {
  std::size_t count = 0;
  for (std::size_t i = 0; draft.measured && draft.latency && i < draft.regions.size(); ++i) {
    for (std::size_t j = 0; j < draft.clusters.size(); ++j) {
      if (const auto ms = draft.measured->get(i, j)) {
        draft.latency->set(i, j, *ms);
        ++count;
      }
    }
  }
  draft.measured.reset();
  if (count > 0) {
    draft.log.note("latency_measured", "",
                   "took the latency of " + how_many(count, "pair") + " from the measured list");
  }
}

GWPLACE_LAZY void take_rps_from_periods(InstanceDraft<>& draft) {
  for (std::size_t i = 0; i < draft.records.regions.size(); ++i) {
    if (auto& rps = draft.records.regions[i].rps; rps == rps_from_periods) {
      rps = 0;
      for (const auto& period : draft.records.periods) {
        rps = std::max(rps, period.demand[i].rps);
      }
    }
  }
}

GWPLACE_LAZY void estimate_gaps(InstanceDraft<>& draft, LatencyModel model) {
  const bool given = draft.latency.has_value();
  if (!given) {
    require_coordinates(draft, draft.records.clusters);
    require_coordinates(draft, draft.records.regions);
    draft.latency = draft.empty_table(draft.latency_file);
  }
  std::size_t filled = 0;
  std::size_t left = 0;
  for (std::size_t i = 0; i < draft.regions.size(); ++i) {
    if (draft.options.stop_token.stop_requested()) {
      throw Error("estimating latency was cancelled");
    }
    const auto& from = draft.records.regions[i];
    for (std::size_t j = 0; j < draft.clusters.size(); ++j) {
      const auto& to = draft.records.clusters[j];
      if (draft.latency->get(i, j)) {
        continue;
      }
      if (!from.lat || !from.lon || !to.lat || !to.lon) {
        ++left;
        continue;
      }
      draft.latency->set(i, j, estimate_latency_ms(model, *from.lat, *from.lon, *to.lat, *to.lon),
                         true);
      ++filled;
    }
  }
  const std::string source = "the " + std::string(to_string(model)) + " latency model";
  draft.log.note("latency_estimated", "",
                 !given       ? "every latency is estimated from distance by " + source
                 : filled > 0 ? source + " filled " + how_many(filled, "gap") +
                                    " with estimates; the given latencies are kept"
                              : source + " found no gap that it could fill");
  if (given && left > 0) {
    draft.log.warn("coordinates_missing", "",
                   source + " left " + how_many(left, "pair") +
                       " unusable, for want of lat and lon");
  }
}

GWPLACE_LAZY Instance<> build_instance(InstanceDraft<>& draft) {
  draft.records.latency =
      std::make_shared<PairTable>(std::move(draft.latency).value_or(PairTable{}));
  if (draft.route_costs) {
    draft.records.route_costs = std::make_shared<PairTable>(std::move(*draft.route_costs));
  }
  return instance_of(std::move(draft.records));
}

/// Throws `InputError` with every problem, each at its file and line.
GWPLACE_LAZY Loaded assemble(InstanceDraft<>& draft) {
  ReadLog<>& log = draft.log;
  review_options(draft.options, log);
  log.throw_if_any();
  take_rps_from_periods(draft);
  review_peaks(draft.records, log);
  const auto model = draft.latency_model();
  erase_where(draft.failed_probes, [&](const FailedProbe& pair) {
    return draft.measured && draft.measured->get(pair.row, pair.column);
  });
  if (draft.measured) {
    review_distances(draft.records.regions, draft.records.clusters, *draft.measured, true,
                     "the measured list", log);
  }
  if (draft.latency) {
    review_latency(draft.records, *draft.latency, draft.latency_file, log);
    take_measured(draft);
    if (draft.options.diagonal_ms || !model) {
      review_diagonal(*draft.latency, draft.regions, draft.clusters, draft.options.diagonal_ms,
                      draft.latency_file, log);
    }
  }
  if (model) {
    estimate_gaps(draft, *model);
  } else if (draft.latency) {
    count_gaps(*draft.latency, draft.latency_file, log);
  }
  take_measured(draft);
  for (const FailedProbe& pair : draft.failed_probes) {
    if (draft.latency) {
      draft.latency->erase(pair.row, pair.column);
    }
  }
  take_legs(draft);
  try {
    if (log.ok()) {
      const Instance<> instance = build_instance(draft);
      const View& view = view_of(instance);
      review_commitments(view, draft);
      review_backends(view, draft);
      for (Note& note : idle_settings(view, draft.options.demand_follows)) {
        log.add_note(std::move(note));
      }
      return with_notes(Loaded{.instance = instance, .solve_defaults = draft.solve_defaults},
                        log.notes());
    }
  } catch (const InputError& error) {
    for (const InputProblem& problem : error.problems()) {
      draft.add_located(problem);
    }
  }
  log.throw_if_any();
  throw Error("an instance was refused without a reason");
}

} // namespace gwplace::detail
