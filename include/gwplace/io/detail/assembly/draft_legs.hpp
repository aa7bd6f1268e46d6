// Legs from clusters to backends: from a file's entries, through estimates, to the records.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "gwplace/io/detail/assembly/instance_draft.hpp"
#include "gwplace/io/detail/assembly/pair_store.hpp"
#include "gwplace/io/detail/review/plausibility.hpp"
#include "gwplace/model/backend_legs.hpp"

namespace gwplace::detail {

/// Keeps the legs in the file's order, each with its price and its line.
GWPLACE_LAZY class LegStore {
public:
  LegStore() = default;
  LegStore(const InstanceDraft<>& draft, const std::string& file)
      : store_(draft.empty_table(draft.clusters, draft.backends, file),
               draft.options.repeats_percentile) {}

  /// Returns false if the leg has another latency or another price, and may not.
  bool add(const MatrixEntry& entry, std::size_t line) {
    const auto [at, added] = positions_.try_emplace({entry.row, entry.column}, listed_.size());
    if (added) {
      listed_.push_back({entry.row, entry.column, entry.price, line});
    }
    std::optional<double>& price = listed_[at->second].transfer_per_gb;
    price = price ? price : entry.price;
    return store_.add(entry) && (!entry.price || price == entry.price);
  }

  DraftLegs finish(const std::string& file, ReadLog<>& log) {
    return {store_.finish(file, log), std::move(listed_)};
  }

private:
  PairStore<> store_;
  List<ListedLeg> listed_;
  std::map<std::pair<std::size_t, std::size_t>, std::size_t> positions_;
};

/// A leg without a price is not estimated where others have one, since it would pass for free.
GWPLACE_LAZY void estimate_legs(InstanceDraft<>& draft, DraftLegs& legs, LatencyModel model) {
  const std::size_t backends = draft.backends.size();
  List<const ListedLeg*> entries(draft.clusters.size() * backends);
  bool priced = false;
  for (const ListedLeg& leg : legs.listed) {
    entries[leg.cluster * backends + leg.backend] = &leg;
    priced = priced || leg.transfer_per_gb.value_or(0) > 0;
  }
  List<ListedLeg> added;
  std::size_t filled = 0;
  std::size_t unplaced = 0;
  std::size_t unpriced = 0;
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const std::size_t j = k / backends;
    const std::size_t b = k % backends;
    if (legs.ms.get(j, b)) {
      continue;
    }
    const Cluster<>& from = draft.records.clusters[j];
    const BackendSite<>& to = draft.records.backends[b];
    if (!from.lat || !from.lon || !to.lat || !to.lon) {
      ++unplaced;
    } else if (priced && (entries[k] == nullptr || !entries[k]->transfer_per_gb)) {
      ++unpriced;
    } else {
      legs.ms.set(j, b, estimate_leg_ms(model, *from.lat, *from.lon, *to.lat, *to.lon), true);
      ++filled;
      if (entries[k] == nullptr) {
        added.push_back({j, b, std::nullopt, 0});
      }
    }
  }
  append(legs.listed, added);
  const std::string source = "the " + std::string(to_string(model)) + " latency model";
  if (filled > 0) {
    draft.log.note("latency_estimated", "",
                   source + " estimated " + how_many(filled, "leg") + " to backends");
  }
  if (unplaced > 0) {
    draft.log.warn("coordinates_missing", "",
                   source + " left " + how_many(unplaced, "leg") +
                       " to backends unusable, for want of lat and lon");
  }
  if (unpriced > 0) {
    draft.log.warn("leg_price_missing", draft.leg_file,
                   source + " left " + how_many(unpriced, "leg") +
                       " unusable, for want of transfer_per_gb; list each with "
                       "its price and no latency_ms");
  }
}

/// Gives the draft's records their legs.
GWPLACE_LAZY void take_legs(InstanceDraft<>& draft) {
  PlainRecords& records = draft.records;
  const auto model = draft.latency_model();
  if (!draft.legs && model) {
    require_coordinates(draft, records.backends);
    draft.legs = {draft.empty_table(draft.clusters, draft.backends, draft.leg_file), {}};
  }
  if (!draft.legs) {
    return;
  }
  DraftLegs& legs = *draft.legs;
  // A backend may stand in its cluster, so 0 ms is no surprise.
  review_distances(records.clusters, records.backends, legs.ms, false, draft.leg_file, draft.log);
  if (model) {
    estimate_legs(draft, legs, *model);
  } else {
    count_gaps(legs.ms, draft.leg_file, draft.log, "leg");
  }
  for (const ListedLeg& leg : legs.listed) {
    if (const auto ms = legs.ms.get(leg.cluster, leg.backend)) {
      records.backend_latency.push_back({draft.clusters[leg.cluster], draft.backends[leg.backend],
                                         *ms, leg.transfer_per_gb,
                                         legs.ms.estimated(leg.cluster, leg.backend)});
      draft.locate(leg_name(records.backend_latency.back()), {draft.leg_file, leg.line});
    }
  }
}

} // namespace gwplace::detail
