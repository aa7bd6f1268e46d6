#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/output/detail/kubernetes/fleet_export.hpp"
#include "gwplace/output/helm.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY class HelmWriter {
public:
  HelmWriter(const Deployment& deployment, const HelmOptions& options, const EarlierPlan* earlier)
      : fleet_(deployment, earlier, options.drain, options.scaling,
               "a chart's values cannot hold one; export to Kustomize for that"),
        options_(options) {
    for (const OutputFile& file : options.previous) {
      if (file.path.parent_path().filename() != "grow") {
        fleet_.site(file.path.stem().string()).earlier = workloads_in_overlay(file.text);
      }
    }
    Faults<> faults;
    refuse_types(deployment, faults);
    if (earlier != nullptr) {
      refuse_types(earlier->deployment, faults);
    }
    validate_keys(faults);
    fleet_.require_labels(faults);
    faults.throw_if_any();
  }

  Export run() && {
    std::vector<std::string> newly_scaled;
    for (const Site& site : fleet_.sites) {
      const Scaler scaler = fleet_.scaler_at(site, "");
      const EarlierWorkload earlier = site.earlier_of("gateway");
      const bool was_scaled = earlier.scaler == autoscaler_kind;
      const int running = std::max(
          static_cast<int>(std::min(earlier.replicas, 1e9)),
          site.cluster == none ? 0
                               : fleet_.view.clusters[site.cluster].current_replicas.value_or(0));
      add_file(site.id + ".yaml", scaler, is_scaled(scaler));
      if (is_scaled(scaler) && !was_scaled && running > 0) {
        const bool known_off = earlier.replicas > 0;
        newly_scaled.push_back(site.id);
        fleet_.result.holds = fleet_.result.holds && !known_off;
      }
      // Values cannot ask what runs, so they keep all that is known to.
      const int held = std::max(fleet_.grown_at(site, "", earlier), scaler.peak > 0 ? running : 0);
      if (held > 0) {
        add_file("grow/" + site.id + ".yaml",
                 {held, held, std::max(held, scaler.most), {}, scaler.cpu_percent},
                 is_scaled(scaler) || (was_scaled && !options_.autoscaling_key.empty()));
      }
    }
    tell_of(fleet_.result,
            warning_note("replicas_reset",
                         "if the chart's autoscaler is off today, turning it on drops the "
                         "Deployment's replicas, and Kubernetes then runs 1 pod until the "
                         "autoscaler acts; do that first, with the cluster out of DNS"),
            newly_scaled);
    if (spreads()) {
      add_note(fleet_.result,
               info_note("chart_must_spread",
                         "the chart must pass " + options_.spread_key + " and " +
                             options_.pod_labels_key +
                             " on to its pods, and one from 'helm create' lacks the first; see "
                             "--spread-key and --pod-labels-key"));
    }
    fleet_.weigh_replicas();
    const std::string upgrade = "helm upgrade RELEASE CHART --kube-context CLUSTER --reuse-values "
                                "--wait --values ";
    fleet_.add_steps({"grow each cluster that has a file in grow/, and go on only when all have "
                      "that many pods ready",
                      {upgrade + "grow/CLUSTER.yaml"}},
                     {"shrink each cluster", {upgrade + "CLUSTER.yaml"}});
    return std::move(fleet_.result);
  }

private:
  static constexpr const char* autoscaler_kind = "HorizontalPodAutoscaler";

  [[nodiscard]] bool is_scaled(const Scaler& scaler) const {
    return scaler.follows_load() || (options_.autoscaler && scaler.peak > 0);
  }

  [[nodiscard]] bool spreads() const { return fleet_.view.settings.zones > 1; }

  void refuse_types(const Deployment& plan, Faults<>& faults) const {
    const View& view = fleet_.view;
    for (std::size_t t = view.clusters.size(); t < view.sizes.size(); ++t) {
      if (plan.solution.counts[t] > 0) {
        faults.add(view.size_name(view.sizes[t]), "type", view.sizes[t].type,
                   "a values file has one count, so Helm cannot run replica types; export to "
                   "Kustomize");
      }
    }
  }

  void validate_keys(Faults<>& faults) const {
    const bool scaled = options_.autoscaler || fleet_.any_scaler(&Scaler::follows_load);
    if (scaled && options_.autoscaling_key.empty()) {
      faults.add("the chart", "autoscaling_key", "",
                 "without an autoscaling key it has no autoscaler; give one, or --scaling peak");
    }
    using Keys = std::vector<std::pair<const char*, std::string>>;
    Keys keys{{"replicas_key", options_.replicas_key}};
    if (!options_.autoscaling_key.empty()) {
      append(keys, Keys{{"autoscaling_key", options_.autoscaling_key},
                        {"min_key", options_.min_key},
                        {"max_key", options_.max_key},
                        {"cpu_key", options_.cpu_key}});
    }
    if (spreads()) {
      append(keys, Keys{{"spread_key", options_.spread_key},
                        {"pod_labels_key", options_.pod_labels_key}});
    }
    std::vector<std::string> seen;
    for (const auto& [column, key] : keys) {
      const auto clash = find_where(seen, [&key = key](const std::string& other) {
        return (key + ".").starts_with(other + ".") || other.starts_with(key + ".");
      });
      if (!all_of(split_at(lower_cased(key), '.'), is_key_part)) {
        faults.add(named("the key", key), column, key,
                   "it must be names of letters, digits, - and _, with dots between them");
      } else if (clash != seen.end()) {
        faults.add(named("the key", key), column, key, named("it overlaps the key", *clash));
      }
      seen.push_back(key);
    }
  }

  static bool is_key_part(std::string_view part) {
    return !part.empty() && part.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-_") ==
                                std::string_view::npos;
  }

  void add_file(const std::string& path, const Scaler& scaler, bool scaled) {
    std::map<std::string, std::string> values{{options_.replicas_key, std::to_string(scaler.peak)}};
    if (!options_.autoscaling_key.empty()) {
      values[options_.autoscaling_key] = scaled ? "true" : "false";
    }
    if (scaled) {
      values[options_.min_key] = std::to_string(scaler.least);
      values[options_.max_key] = std::to_string(scaler.most);
    }
    if (scaler.follows_load()) {
      values[options_.cpu_key] = std::to_string(scaler.cpu_percent);
    }
    if (spreads()) {
      values[options_.spread_key] = spread_constraints("gateway");
      values[options_.pod_labels_key] = spread_labels("gateway");
    }
    fleet_.result.files.push_back(
        {path, export_heading("#") +
                   peak_remark(scaled ? autoscaler_kind : "Deployment", "gateway", scaler.peak) +
                   nested(values)});
  }

  /// As YAML. In a sorted list, the keys under one name stand together.
  static std::string nested(const std::map<std::string, std::string>& values) {
    std::string text;
    std::vector<std::string_view> open;
    for (const auto& [key, value] : values) {
      const std::vector<std::string_view> parts = split_at(key, '.');
      std::size_t depth = 0;
      while (depth < open.size() && open[depth] == parts[depth]) {
        ++depth;
      }
      for (; depth < parts.size(); ++depth) {
        text.append(2 * depth, ' ').append(plain_or_quoted(parts[depth]));
        text += depth + 1 < parts.size() ? ":\n" : ": " + value + "\n";
      }
      open = parts;
    }
    return text;
  }

  /// YAML would take a short word such as `on` for a truth value, and `1` for a number.
  static std::string plain_or_quoted(std::string_view name) {
    const char first = lower(name[0]);
    return name.size() > 5 && first >= 'a' && first <= 'z' ? std::string(name) : in_quotes(name);
  }

  FleetExport<> fleet_;
  const HelmOptions& options_;
};

GWPLACE_INLINE Export write_helm(const Deployment& deployment, const HelmOptions& options,
                                 const EarlierPlan* earlier) {
  return HelmWriter<>(deployment, options, earlier).run();
}

} // namespace gwplace::detail::output
