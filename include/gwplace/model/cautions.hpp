// What every result says of its instance: values that are valid, but probably not meant.
#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "gwplace/model/note.hpp"
#include "gwplace/model/view.hpp"

namespace gwplace::detail {

/// Each once.
GWPLACE_LAZY std::vector<std::string> placeholder_columns(const View& view) {
  std::vector<std::string> columns;
  for (const Cluster<>& cluster : view.clusters) {
    for (const std::string& column : cluster.placeholder.value_or(std::vector<std::string>{})) {
      if (!contains(columns, column)) {
        columns.push_back(column);
      }
    }
  }
  return columns;
}

/// Whether egress is free only because placeholders stand for what prices it.
GWPLACE_LAZY bool lacks_egress(const View& view, const std::vector<std::string>& placeholders) {
  return !view.has_egress() &&
         (contains(placeholders, "egress_per_gb") || contains(placeholders, "response_kb"));
}

/// Names the columns that hold placeholders, if any does.
GWPLACE_LAZY void note_placeholders(const View& view, std::vector<Note>& notes) {
  const std::vector<std::string> columns = placeholder_columns(view);
  if (columns.empty()) {
    return;
  }
  std::size_t clusters = 0;
  for (const Cluster<>& cluster : view.clusters) {
    clusters += cluster.placeholder && !cluster.placeholder->empty() ? 1U : 0U;
  }
  std::string names;
  for (const std::string& column : columns) {
    names.append(names.empty() ? "" : ", ").append(column);
  }
  notes.push_back(info_note(
      "placeholders", "placeholders stand for " + names + " in " + std::to_string(clusters) +
                          " of " + std::to_string(view.clusters.size()) + " clusters" +
                          (lacks_egress(view, columns) ? ", and egress is not in the bill" : "") +
                          "; put in your own values, and clear the placeholder column"));
}

/// A field that a designated initialiser leaves out is 0, and no compiler has to say so.
GWPLACE_LAZY void add_zero_warnings(const View& view, std::vector<Note>& notes) {
  const auto warn = [&](const auto& items, const char* field, const char* effect, auto is_zero,
                        auto name) {
    const auto first = find_where(items, is_zero);
    if (first != items.end()) {
      const auto more = std::count_if(first + 1, items.end(), is_zero);
      notes.push_back(warning_note("zero_value",
                                   std::string(field) + " is 0 for " + name(*first) +
                                       (more > 0 ? " and " + std::to_string(more) + " more" : "") +
                                       ", so " + effect));
    }
  };
  const auto size_name = [&](const Size& size) { return view.size_name(size); };
  warn(
      view.regions, "rps", "nothing is planned for its traffic",
      [&](const Region<>& region) { return view.periods.empty() && region.rps == 0; },
      [](const Region<>& region) { return named("region", region.id); });
  warn(
      view.sizes, "replica_cost", "its replicas count as free",
      [](const Size& size) { return size.cost == 0 && size.max_replicas > 0; }, size_name);
  warn(
      view.sizes, "max_replicas", "it can run no replica",
      [&](const Size& size) { // With replica types, 0 is how a host turns one size off.
        const auto runs = [&](const Size& other) {
          return other.cluster == size.cluster && other.max_replicas > 0;
        };
        return size.max_replicas == 0 && size.type.empty() &&
               view.clusters[size.cluster].pin != Pin::closed && !any_of(view.sizes, runs);
      },
      size_name);
}

/// Caps and floors that would allow replicas, but no multiple of `zones`.
GWPLACE_LAZY void add_zone_warnings(const View& view, std::vector<Note>& notes) {
  std::vector<std::string> found;
  std::vector<double> room(view.clusters.size());
  for (const Size& size : view.sizes) {
    room[size.cluster] += view.most_replicas(size);
    if (size.max_replicas > 0 && view.most_replicas(size) == 0 &&
        view.clusters[size.cluster].pin != Pin::closed) {
      found.push_back(view.size_name(size) + " can run no replica: its max_replicas is " +
                      std::to_string(size.max_replicas));
    }
  }
  for (std::size_t j = 0; j < room.size(); ++j) {
    const Cluster<>& cluster = view.clusters[j];
    if (room[j] > 0 && cluster.min_replicas > room[j] && cluster.pin != Pin::closed) {
      found.push_back(named("cluster", cluster.id) + " can run no replica: its min_replicas is " +
                      std::to_string(cluster.min_replicas) + " and its max_replicas allows " +
                      number_text(room[j]));
    }
  }
  if (!found.empty()) {
    notes.push_back(warning_note(
        "zones_do_not_fit",
        "with " + std::to_string(view.settings.zones) + " zones, " + found.front() +
            (found.size() > 1 ? "; nor can " + std::to_string(found.size() - 1) + " more" : "")));
  }
}

GWPLACE_LAZY std::vector<Note> cautions(const View& view) {
  std::vector<Note> notes;
  add_zero_warnings(view, notes);
  add_zone_warnings(view, notes);
  note_placeholders(view, notes);
  return notes;
}

} // namespace gwplace::detail
