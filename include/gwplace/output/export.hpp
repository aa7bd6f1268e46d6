// What every export returns, and the checks that they share. See docs/export.md.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/io/file.hpp"
#include "gwplace/model/check.hpp"

namespace gwplace {

/// Nothing is written yet: `write_folder(folder, files)` does that.
struct Export {
  std::vector<OutputFile> files;
  std::vector<std::string> warnings; ///< Where the files depart from the plan, or need more.
  std::vector<std::string> notes;
  /// The most by which a DNS weight's share of its region differs from the share that was meant.
  double rounding_error = 0;
};

namespace detail::output {

/// Stands near the start of every exported file.
inline constexpr std::string_view export_mark = "Written by gwplace export";

inline std::string export_heading(std::string_view comment) {
  return std::string(comment).append(" ").append(export_mark).append("; edits will be lost.\n");
}

/// Lower-case letters, digits and inner hyphens.
inline bool is_label(std::string_view name, std::size_t most) {
  return !name.empty() && name.size() <= most && name.front() != '-' && name.back() != '-' &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-") == std::string_view::npos;
}

inline void require_label(Faults& faults, const char* kind, const std::string& name,
                          std::size_t most = 48) {
  if (!is_label(name, most)) {
    faults.add(named(kind, name), "id", name,
               "to be exported, a name must be 1 to " + std::to_string(most) +
                   " lower-case letters, digits and inner hyphens");
  }
}

/// In double quotes, for YAML and JSON. `text` has no control character.
inline std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    result.append(c == '"' || c == '\\' ? 1 : 0, '\\').append(1, c);
  }
  return result + '"';
}

/// `'a', 'b', 'c' and 7 more`
inline std::string some_of(const std::vector<std::string>& names, std::size_t most = 5) {
  std::string text;
  for (std::size_t k = 0; k < names.size() && k < most; ++k) {
    text += (k == 0 ? "'" : k + 1 == names.size() ? " and '" : ", '") + names[k] + "'";
  }
  return names.size() > most ? text + " and " + std::to_string(names.size() - most) + " more"
                             : text;
}

/// A plan that passed `check`, and the clusters that its export must speak of.
template <class Deferred = void> struct Deployment {
  template <class Real, class Id>
  Deployment(const Instance<Real, Id>& instance, const Plan<Real, Id>& plan,
             const std::vector<std::string>& drain)
      : view(view_of(instance)), solution(to_solution(instance, plan)),
        capacity(raw_capacity(view, solution.counts)) {
    Faults faults;
    for (const Violation<Real, Id>& violation : check(instance, plan).violations) {
      faults.add("the plan fails its check", "", "", violation.message);
    }
    std::vector<bool> listed(view.clusters.size());
    for (const std::string& id : drain) {
      std::size_t j = 0;
      while (j < listed.size() && view.clusters[j].id != id) {
        ++j;
      }
      if (j == listed.size()) {
        faults.add(named("cluster", id), "drain", id, "it is to be drained, but is unknown");
      } else if (runs(j)) {
        faults.add(named("cluster", id), "drain", id, "it is to be drained, but the plan uses it");
      } else {
        listed[j] = true;
      }
    }
    faults.throw_if_any();
    for (std::size_t j = 0; j < listed.size(); ++j) {
      if (solution.open[j] || view.runs_now(j) || listed[j]) {
        clusters.push_back(j);
      }
    }
  }

  [[nodiscard]] bool runs(std::size_t cluster) const { return capacity[cluster] > 0; }

  [[nodiscard]] std::vector<std::string> drained() const {
    std::vector<std::string> ids;
    for (const std::size_t j : clusters) {
      if (!runs(j)) {
        ids.push_back(view.clusters[j].id);
      }
    }
    return ids;
  }

  const View& view;
  Solution solution;
  std::vector<double> capacity;      ///< By cluster, before headroom.
  std::vector<std::size_t> clusters; ///< Those that the plan opens, and those that it drops.
};

} // namespace detail::output
} // namespace gwplace
