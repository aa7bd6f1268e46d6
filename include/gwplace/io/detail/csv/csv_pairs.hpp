// Latency, route costs and legs from their matrices, and what a matrix leaves uncovered.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/detail/assembly/draft_legs.hpp"
#include "gwplace/io/detail/assembly/instance_draft.hpp"
#include "gwplace/io/detail/csv/csv_matrix.hpp"
#include "gwplace/io/detail/text/sheets.hpp"

namespace gwplace::detail {

/// Compares the labels on one side of a file with the instance's ids.
GWPLACE_LAZY class Coverage {
public:
  Coverage(const MatrixSide& side, std::string_view kind, const std::string& file, ReadLog<>& log)
      : side_(side), kind_(kind), file_(file), log_(log) {
    std::vector<bool> covered(side.ids->size());
    for (std::size_t k = 0; k < side.uses.size(); ++k) {
      if (const std::size_t id = side.uses[k].id; id == none) {
        strangers_.push_back(side.labels[k]);
      } else {
        covered[id] = true;
      }
    }
    for (std::size_t id = 0; id < covered.size(); ++id) {
      if (!covered[id]) {
        absent_.push_back(side.name(id));
      }
    }
    note_loose_matches(side.labels.names(), side.positions(), *side.ids, kind, file, log);
  }

  /// For a table that may cover more places than the instance, or fewer.
  void review(bool estimating) {
    refuse_slips(estimating);
    if (!strangers_.empty()) {
      log_.note("labels_ignored", file_,
                "ignored " + how_many(strangers_.size(), kind_) +
                    " that the instance lacks: " + listed(strangers_));
    }
  }

  /// An unknown label that resembles an id that the table lacks is refused, unless `estimating`
  /// makes gaps expected.
  void refuse_slips(bool estimating) {
    // With no more labels than ids, the table is of these places, under other names.
    const bool renamed = strangers_.size() <= absent_.size() || absent_.size() == side_.ids->size();
    for (std::size_t k = 0; k < absent_.size() && k < most_compared && !estimating && !renamed;
         ++k) {
      if (const auto near = misspelt(absent_[k], strangers_)) {
        refuse_in_place_of(strangers_[*near], absent_[k]);
      }
    }
    for (std::size_t k = 0;
         k < strangers_.size() && renamed && !estimating && !absent_.empty() && !log_.full(file_);
         ++k) {
      if (const auto near = misspelt(strangers_[k], absent_)) {
        refuse_in_place_of(strangers_[k], absent_[*near]);
      } else {
        const bool fits = side_.ids->match(strangers_[k]).fit != Fit::nothing;
        refuse(strangers_[k], (fits ? side_.ids->unknown(kind_, strangers_[k])
                                    : kind_ + " " + shown(strangers_[k]) + " is unknown") +
                                  ", and the table has no entry for " + listed(absent_) +
                                  "; correct the label, or if it is another place, add an empty "
                                  "entry for each of those");
      }
    }
  }

  void warn_of_absent(std::string_view consequence) {
    if (!absent_.empty()) {
      log_.warn("labels_absent", file_,
                "it has no entry for " + how_many(absent_.size(), kind_) + ", " + listed(absent_) +
                    std::string(consequence) +
                    nearest_hint(absent_[0], strangers_, "label in the file"));
    }
  }

  /// A slip in one row of a long file: a label that stands once, and resembles an id that lacks
  /// just that pair. `r17` beside `r1` is more likely another place, so it is only a warning.
  template <class Lacks> void review_single_rows(Lacks lacks) {
    std::size_t compared = 0;
    for (std::size_t k = 0; k < side_.uses.size() && compared < most_compared; ++k) {
      const auto& use = side_.uses[k];
      if (use.id != none || use.count != 1 || use.partner == none) {
        continue;
      }
      ++compared;
      std::vector<std::string_view> wanting;
      for (std::size_t id = 0; id < side_.ids->size(); ++id) {
        if (lacks(id, use.partner)) {
          wanting.push_back(side_.name(id));
        }
      }
      const std::string& label = side_.labels[k];
      const auto near = misspelt(label, wanting);
      if (!near || contains(absent_, wanting[*near])) {
        continue;
      }
      if (letters(label) != letters(wanting[*near])) {
        refuse_slip(label, wanting[*near], ", which lacks this pair; correct or remove the row");
      } else {
        log_.warn("label_misspelt", file_ + ":" + std::to_string(use.line),
                  kind_ + " " + shown(label) + " is ignored; did you mean " +
                      shown(wanting[*near]) + "?");
      }
    }
  }

  /// For a list that was made for this instance.
  void warn_of_strangers() {
    if (!strangers_.empty()) {
      log_.warn("labels_ignored", file_,
                "ignored " + how_many(strangers_.size(), kind_) + " that the instance lacks: " +
                    listed(strangers_) + nearest_hint(strangers_[0], side_.ids->names()));
    }
  }

private:
  static constexpr std::size_t most_compared = 100;

  static std::string letters(std::string_view text) {
    std::string kept(text);
    erase_where(kept, is_digit);
    return kept;
  }

  void refuse_in_place_of(const std::string& label, const std::string& id) {
    refuse_slip(label, id,
                ", which has no entry; correct the label, or if it is another place, add an empty "
                "entry for " +
                    shown(id));
  }

  void refuse_slip(const std::string& label, std::string_view near, const std::string& advice) {
    refuse(label, kind_ + " " + shown(label) + " is unknown; the nearest known id is " +
                      shown(near) + advice);
  }

  void refuse(const std::string& label, const std::string& message) {
    log_.add({message, named(kind_, label), kind_, label, file_,
              side_.uses[side_.labels.find(label)].line});
  }

  const MatrixSide& side_;
  std::string kind_;
  const std::string& file_;
  ReadLog<>& log_;
  std::vector<std::string> strangers_; ///< Labels that are no id.
  std::vector<std::string> absent_;    ///< Ids that have no label.
};

/// `lines` gets the line on which each region first stands.
GWPLACE_LAZY PairTable read_pairs(CsvFile<>& file, InstanceDraft<>& draft, Sheet sheet,
                                  std::vector<std::size_t>& lines) {
  const bool costs = sheet == Sheet::route_cost;
  PairStore<> store;
  MatrixReader<> reader(file, costs ? route_cost_matrix : latency_matrix, &draft.regions,
                        &draft.clusters);
  reader.read(
      [&] {
        store = {}; // Never two at once.
        store = {draft.empty_table(file.name),
                 costs ? std::nullopt : draft.options.repeats_percentile};
      },
      [&](const MatrixEntry& entry) { return store.add(entry); });
  PairTable table = store.finish(file.name, draft.log);
  append(draft.failed_probes, store.failed);
  if (draft.log.full(file.name)) {
    return table;
  }
  const bool estimating = !costs && draft.latency_model();
  Coverage<> regions(reader.rows, "region", file.name, draft.log);
  Coverage<> clusters(reader.columns, "cluster", file.name, draft.log);
  for (Coverage<>* side : {&regions, &clusters}) {
    if (sheet == Sheet::measured) {
      side->warn_of_strangers();
    } else {
      side->review(estimating);
    }
    if (sheet == Sheet::latency) { // The instance itself refuses a route cost that it misses.
      side->warn_of_absent(estimating ? "" : "; those pairs are unusable");
    }
  }
  if (reader.long_form() && sheet != Sheet::measured) {
    regions.review_single_rows([&](std::size_t i, std::size_t j) { return !table.get(i, j); });
    clusters.review_single_rows([&](std::size_t j, std::size_t i) { return !table.get(i, j); });
  }
  lines.assign(draft.regions.size(), 0);
  for (const auto& use : reader.rows.uses) {
    if (use.id != none) {
      lines[use.id] = use.line;
    }
  }
  return table;
}

GWPLACE_LAZY DraftLegs read_legs(CsvFile<>& file, InstanceDraft<>& draft) {
  LegStore<> store;
  MatrixReader<> reader(file, leg_matrix, &draft.clusters, &draft.backends);
  reader.read([&] { store = LegStore<>(draft, file.name); },
              [&](const MatrixEntry& entry) { return store.add(entry, file.rows.line()); });
  DraftLegs legs = store.finish(file.name, draft.log);
  if (draft.log.full(file.name)) {
    return legs;
  }
  const bool estimating = draft.latency_model().has_value();
  Coverage<> clusters(reader.rows, "cluster", file.name, draft.log);
  Coverage<> backends(reader.columns, "backend", file.name, draft.log);
  // A cluster need not reach every backend, so a lost row would leave no other trace.
  for (Coverage<>* side : {&clusters, &backends}) {
    side->refuse_slips(estimating);
    side->warn_of_strangers();
  }
  if (reader.long_form()) {
    clusters.review_single_rows([&](std::size_t j, std::size_t b) { return !legs.ms.get(j, b); });
    backends.review_single_rows([&](std::size_t b, std::size_t j) { return !legs.ms.get(j, b); });
  }
  return legs;
}

} // namespace gwplace::detail
