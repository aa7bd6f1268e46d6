// A plan's replicas as Kustomize overlays, one a cluster. See docs/export.md.
//
// Patches have no `target:`, so that Kustomize fails on a name that the base lacks.
#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "gwplace/output/export.hpp"

namespace gwplace {

/// What sets the number of gateway replicas.
enum class Workload {
  deployment,    ///< A Deployment's `replicas`.
  autoscaler,    ///< A HorizontalPodAutoscaler that has the name of its Deployment.
  envoy_gateway, ///< An EnvoyProxy's `envoyDeployment.replicas`.
};

struct KustomizeOptions {
  Workload workload = Workload::deployment;
  std::string name = "gateway"; ///< Of the resource in the base; `NAME-TYPE` for a replica type.
  std::string name_space{};     ///< Of that resource, if the base gives it one.
  std::string base = "../base"; ///< Relative to the folder that the overlays are written to.
  /// Further clusters to drain, beside those that have `current_replicas`.
  std::vector<std::string> drain{};
};

namespace detail::output {

template <class Deferred = void> class OverlayWriter {
public:
  OverlayWriter(const Deployment<Deferred>& deployment, const KustomizeOptions& options)
      : deployment_(deployment), view_(deployment.view), options_(options),
        base_(std::filesystem::path(options.base).lexically_normal()) {
    for (const Size& size : view_.sizes) {
      if (std::find(types_.begin(), types_.end(), size.type) == types_.end()) {
        types_.push_back(size.type);
      }
    }
  }

  Export run() const {
    validate();
    Export result;
    for (const std::size_t j : deployment_.clusters) {
      result.files.push_back({view_.clusters[j].id + "/kustomization.yaml", overlay(j)});
    }
    if (const auto drained = deployment_.drained(); !drained.empty()) {
      result.notes.push_back("draining " + some_of(drained) +
                             ": apply those overlays last, once traffic has moved");
    }
    return result;
  }

private:
  void validate() const {
    Faults faults;
    require_label(faults, "the workload", options_.name, 63);
    if (!options_.name_space.empty()) {
      require_label(faults, "the namespace", options_.name_space, 63);
    }
    for (const std::string& type : types_) {
      if (!type.empty() && is_label(options_.name, 63)) {
        require_label(faults, "the replica type's workload", resource(type), 63);
      }
    }
    const auto refuse_base = [&](const std::string& why) {
      faults.add(named("the base", options_.base), "base", options_.base, why);
    };
    if (base_.has_root_path()) {
      refuse_base("Kustomize takes only a relative path");
    } else if (base_.generic_string().find_first_not_of("./") == std::string::npos) {
      refuse_base("it holds the overlays, which Kustomize rejects as a cycle");
    } else if (std::any_of(options_.base.begin(), options_.base.end(),
                           [](char c) { return c >= 0 && c < ' '; })) {
      refuse_base("it has a control character");
    }
    for (const std::size_t j : deployment_.clusters) {
      require_label(faults, "cluster", view_.clusters[j].id);
      if (!base_.empty() && *base_.begin() == view_.clusters[j].id) {
        refuse_base(named("it is where the overlay of cluster", view_.clusters[j].id) + " goes");
      }
    }
    faults.throw_if_any();
  }

  [[nodiscard]] std::string resource(const std::string& type) const {
    return type.empty() ? options_.name : options_.name + "-" + type;
  }

  /// `body` is indented by six spaces.
  [[nodiscard]] std::string patch(const char* version, const char* kind, const std::string& name,
                                  const std::string& body) const {
    const std::string& space = options_.name_space;
    return "  - patch: |-\n      apiVersion: " + in_quotes(version) +
           "\n      kind: " + in_quotes(kind) +
           "\n      metadata:\n        name: " + in_quotes(name) + "\n" +
           (space.empty() ? "" : "        namespace: " + in_quotes(space) + "\n") + body;
  }

  [[nodiscard]] std::string autoscaler(const std::string& name, int least, int most) const {
    // Kubernetes rejects a `minReplicas` of 0, so an idle workload loses its autoscaler.
    return patch("autoscaling/v2", "HorizontalPodAutoscaler", name,
                 least == 0 ? "      $patch: \"delete\"\n"
                            : "      spec:\n        minReplicas: " + std::to_string(least) +
                                  "\n        maxReplicas: " + std::to_string(most) + "\n");
  }

  [[nodiscard]] std::string envoy_proxy(const std::string& name, int count) const {
    return patch("gateway.envoyproxy.io/v1alpha1", "EnvoyProxy", name,
                 "      spec:\n        provider:\n          type: \"Kubernetes\"\n"
                 "          kubernetes:\n            envoyDeployment:\n              replicas: " +
                     std::to_string(count) + "\n");
  }

  // The base is shared, so each overlay sets every type, also those that its cluster lacks.
  [[nodiscard]] std::string overlay(std::size_t cluster) const {
    std::string replicas;
    std::string patches;
    for (const std::string& type : types_) {
      const std::size_t size = find_size(view_, cluster, type);
      const int count = size == none ? 0 : deployment_.solution.counts[size];
      if (options_.workload == Workload::envoy_gateway) {
        patches += envoy_proxy(resource(type), count);
        continue;
      }
      if (options_.workload == Workload::autoscaler) {
        patches +=
            autoscaler(resource(type), count, count > 0 ? view_.sizes[size].max_replicas : 0);
      }
      if (options_.workload == Workload::deployment || count == 0) {
        replicas += "  - name: " + in_quotes(resource(type)) +
                    "\n    count: " + std::to_string(count) + "\n";
      }
    }
    return export_heading("#") +
           (deployment_.runs(cluster) ? "" : "# The plan runs nothing here; this drains it.\n") +
           "apiVersion: \"kustomize.config.k8s.io/v1beta1\"\nkind: \"Kustomization\"\n" +
           "resources:\n  - " + in_quotes("../" + base_.generic_string()) + "\n" +
           (replicas.empty() ? "" : "replicas:\n" + replicas) +
           (patches.empty() ? "" : "patches:\n" + patches);
  }

  const Deployment<Deferred>& deployment_;
  const View& view_;
  const KustomizeOptions& options_;
  std::filesystem::path base_;
  std::vector<std::string> types_;
};

} // namespace detail::output

/// `CLUSTER/kustomization.yaml` for each cluster that the plan opens or drops. Throws `InputError`
/// for a plan that fails `check`, and for a name or path that Kubernetes would reject.
template <class Real, class Id>
[[nodiscard]] Export export_kustomize(const Instance<Real, Id>& instance,
                                      const Plan<Real, Id>& plan,
                                      const KustomizeOptions& options = {}) {
  const detail::output::Deployment<Real> deployment(instance, plan, options.drain);
  return detail::output::OverlayWriter<Real>(deployment, options).run();
}

} // namespace gwplace
