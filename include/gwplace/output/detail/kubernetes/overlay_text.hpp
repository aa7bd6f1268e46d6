// The YAML of one cluster's overlay, and what an earlier one ran.
//
// Patches have no `target:`, so that Kustomize fails on a name that the base lacks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>

#include "gwplace/output/detail/dns/addresses.hpp"
#include "gwplace/output/detail/kubernetes/scalers.hpp"
#include "gwplace/output/detail/kubernetes/zone_spread.hpp"

namespace gwplace::detail::output {

struct EarlierWorkload {
  double replicas = 0;  ///< At its peak.
  std::string scaler{}; ///< The kind of resource that made it follow the periods, if any did.
};

/// A comment that the next export reads.
GWPLACE_LAZY std::string peak_remark(const std::string& kind, const std::string& name, int peak) {
  return "# " + kind + " " + name + " peaks at " + std::to_string(peak) + "\n";
}

/// By the name of the resource.
GWPLACE_LAZY std::map<std::string, EarlierWorkload> workloads_in_overlay(std::string overlay) {
  std::replace(overlay.begin(), overlay.end(), '\r', '\n'); // YAML ends a line at either.
  std::map<std::string, EarlierWorkload> found;
  std::string name;
  const auto at_least = [&](std::string_view count) {
    found[name].replicas = std::max(found[name].replicas, parse_double(count, 0));
  };
  for (std::string_view line : split_at(overlay, '\n')) {
    line.remove_prefix(std::min(line.find_first_not_of(" -"), line.size()));
    const std::size_t colon = std::min(line.find(": "), line.size());
    const std::string_view key = line.substr(0, colon);
    const std::string_view value = line.substr(std::min(colon + 2, line.size()));
    if (const auto words = split_at(line, ' ');
        words.size() == 6 && words[0] == "#" && words[3] == "peaks") {
      name = words[2];
      found[name].scaler = words[1];
      at_least(words[5]);
    } else if (key == "name" && value.starts_with('"')) {
      name = value.substr(1, value.rfind('"') - 1);
    } else if (key == "count" || key == "replicas" || key == "minReplicas") {
      at_least(value);
    }
  }
  return found;
}

/// The kind of resource that makes a workload follow the periods; empty if none does.
GWPLACE_LAZY std::string scaler_kind(const Scaler& scaler, Workload workload) {
  return !scaler.varies()        ? ""
         : is_envoy(workload)    ? "EnvoyProxy"
         : scaler.is_scheduled() ? "ScaledObject"
                                 : "HorizontalPodAutoscaler";
}

GWPLACE_LAZY class OverlayText {
public:
  /// `spreads` says whether pods are to be spread over zones.
  OverlayText(const KustomizeOptions& options, bool spreads)
      : options_(options), spreads_(spreads) {}

  void add(const std::string& name, const Scaler& scaler) {
    if (scaler.varies()) {
      remarks_ += peak_remark(scaler_kind(scaler, options_.workload), name, scaler.peak);
    }
    if (is_envoy(options_.workload)) {
      add_envoy_proxy(name, scaler);
      return;
    }
    if (spreads_) {
      patch(head("apps/v1", "Deployment", name) +
            "spec:\n  template:\n    metadata:\n      labels: " + spread_labels(name) +
            "\n    spec:\n      topologySpreadConstraints: " + spread_constraints(name) + "\n");
    }
    // Kubernetes rejects a `minReplicas` of 0, and KEDA a Deployment that has an autoscaler.
    const bool in_base = options_.workload == Workload::autoscaler;
    const bool keeps_base = in_base && scaler.least > 0 && !scaler.is_scheduled();
    if (in_base) {
      patch(autoscaler(name) +
            (keeps_base ? "spec:\n" + indented(bounds(scaler), 2) : "$patch: \"delete\"\n"));
    }
    if (scaler.is_scheduled()) {
      add_scaled_object(name, scaler);
    } else if (scaler.follows_load() && !in_base) {
      add_resource(autoscaler(name) + written + "spec:\n" +
                   indented(target(name) + bounds(scaler), 2));
    }
    if (keeps_base || scaler.varies()) { // Each apply would reset the count to `replicas`.
      patch(head("apps/v1", "Deployment", name) + "spec:\n  replicas: null\n");
    } else {
      replicas_ +=
          "  - name: " + in_quotes(name) + "\n    count: " + std::to_string(scaler.peak) + "\n";
    }
  }

  [[nodiscard]] std::string kustomization(const std::string& base, bool drains) const {
    return export_heading("#") + (drains ? "# The plan runs nothing here; this drains it.\n" : "") +
           remarks_ + "apiVersion: \"kustomize.config.k8s.io/v1beta1\"\nkind: \"Kustomization\"\n" +
           "resources:\n  - " + in_quotes(base) + "\n" +
           (resources_.empty() ? "" : "  - " + in_quotes(autoscaling_file) + "\n") +
           (replicas_.empty() ? "" : "replicas:\n" + replicas_) +
           (patches_.empty() ? "" : "patches:\n" + patches_);
  }

  /// The autoscalers that the base lacks; empty if there are none.
  [[nodiscard]] const std::string& resources() const { return resources_; }

private:
  /// By this, the rollout script knows an autoscaler that it may delete.
  static constexpr const char* written = "  annotations:\n    gwplace/written: \"true\"\n";

  static std::string indented(std::string_view text, std::size_t spaces) {
    std::string result;
    for (const std::string_view line : split_at(text, '\n')) {
      if (!line.empty()) {
        result.append(spaces, ' ').append(line).append("\n");
      }
    }
    return result;
  }

  static std::string entry(const char* key, int count) {
    return key + (": " + std::to_string(count)) + "\n";
  }

  [[nodiscard]] std::string head(const char* version, const char* kind,
                                 const std::string& name) const {
    const std::string& space = options_.name_space;
    return "apiVersion: " + in_quotes(version) + "\nkind: " + in_quotes(kind) +
           "\nmetadata:\n  name: " + in_quotes(name) + "\n" +
           (space.empty() ? "" : "  namespace: " + in_quotes(space) + "\n");
  }

  [[nodiscard]] std::string autoscaler(const std::string& name) const {
    return head("autoscaling/v2", "HorizontalPodAutoscaler", name);
  }

  static std::string target(const std::string& name) {
    return "scaleTargetRef:\n  apiVersion: \"apps/v1\"\n  kind: \"Deployment\"\n  name: " +
           in_quotes(name) + "\n";
  }

  static std::string bounds(const Scaler& scaler) {
    std::string text = entry("minReplicas", scaler.least) + entry("maxReplicas", scaler.most);
    if (scaler.follows_load()) {
      text += "metrics:\n  - type: \"Resource\"\n    resource:\n      name: \"cpu\"\n"
              "      target:\n        type: \"Utilization\"\n        " +
              entry("averageUtilization", scaler.cpu_percent);
    }
    return text;
  }

  void patch(const std::string& text) { patches_ += "  - patch: |-\n" + indented(text, 6); }

  void add_resource(const std::string& text) {
    resources_ += (resources_.empty() ? export_heading("#") : "---\n") + text;
  }

  // By default an autoscaler at most doubles its replicas in 15 s, which would eat the lead time.
  void add_scaled_object(const std::string& name, const Scaler& scaler) {
    std::string spec =
        target(name) + entry("minReplicaCount", scaler.least) +
        entry("maxReplicaCount", scaler.most) + "fallback:\n  failureThreshold: 3\n  " +
        entry("replicas", scaler.peak) +
        "advanced:\n  horizontalPodAutoscalerConfig:\n    behavior:\n      scaleUp:\n"
        "        policies:\n          - type: \"Pods\"\n            periodSeconds: 15\n           "
        " " +
        entry("value", scaler.peak) + "triggers:\n";
    for (const CronWindow& window : scaler.windows) {
      spec +=
          "  - type: \"cron\"\n    metricType: \"AverageValue\"\n    metadata:\n      timezone: " +
          in_quotes(options_.scaling.time_zone) + "\n      start: " + in_quotes(window.start) +
          "\n      end: " + in_quotes(window.end) +
          "\n      desiredReplicas: " + in_quotes(std::to_string(window.replicas)) + "\n";
    }
    if (scaler.cpu_percent > 0) {
      spec += "  - type: \"cpu\"\n    metricType: \"Utilization\"\n    metadata:\n      value: " +
              in_quotes(std::to_string(scaler.cpu_percent)) + "\n";
    }
    add_resource("# Assumes that a replica is ready within " +
                 words::counted(static_cast<std::size_t>(options_.scaling.lead_minutes), "minute") +
                 " of the start of its window.\n" + head("keda.sh/v1alpha1", "ScaledObject", name) +
                 written + "spec:\n" + indented(spec, 2));
  }

  // Envoy Gateway ignores `replicas`, 0 included, while there is an `envoyHpa`. Server-side apply
  // rejects an `envoyDeployment` that it has emptied, so that keeps a `pod` which sets nothing.
  void add_envoy_proxy(const std::string& name, const Scaler& scaler) {
    const bool scaled = scaler.follows_load() ||
                        (options_.workload == Workload::envoy_autoscaler && scaler.peak > 0);
    const std::string pod =
        spreads_ ? "  pod:\n    labels: " + spread_labels(name) +
                       "\n    topologySpreadConstraints: " + spread_constraints(name) + "\n"
        : scaled ? "  pod: {}\n"
                 : "";
    const std::string counts =
        scaled ? "  replicas: null\n" + pod + "envoyHpa:\n" + indented(bounds(scaler), 2)
               : "  " + entry("replicas", scaler.peak) + pod + "envoyHpa: null\n";
    patch(head("gateway.envoyproxy.io/v1alpha1", "EnvoyProxy", name) +
          "spec:\n  provider:\n    type: \"Kubernetes\"\n    kubernetes:\n" +
          indented("envoyDeployment:\n" + counts, 6));
  }

  const KustomizeOptions& options_;
  bool spreads_;
  std::string remarks_;
  std::string replicas_;
  std::string patches_;
  std::string resources_;
};

} // namespace gwplace::detail::output
