#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/output/detail/kubernetes/overlay_steps.hpp"
#include "gwplace/output/detail/rollout.hpp"
#include "gwplace/output/kustomize.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY class OverlayWriter {
public:
  OverlayWriter(const Deployment& deployment, const KustomizeOptions& options)
      : deployment_(deployment), view_(deployment.view), solution_(deployment.solution),
        rollout_(deployment, options.drain), options_(options),
        base_(std::filesystem::path(options.base).lexically_normal()) {
    for (const Size& size : view_.sizes) {
      add_type(size.type);
    }
    for (const std::size_t j : rollout_.clusters) {
      sites_.push_back({view_.clusters[j].id, j});
    }
    read_previous();
  }

  Export run() && {
    scalers_ = ScalerChoice<>(deployment_, options_, result_).run();
    scheduled_ = any_scaler(&Scaler::is_scheduled);
    validate();
    OverlaySteps<> steps(options_);
    std::vector<std::string> drained;
    for (const Site& site : sites_) {
      add_overlay(site);
      add_steps(site, steps);
      if (!runs(site)) {
        drained.push_back(site.id);
      }
    }
    if (!drained.empty()) {
      add_note(result_, info_note("clusters_drained", "draining " + some_of(drained)));
    }
    tell_of_base_autoscalers();
    weigh_replicas();
    std::vector<std::string> resources;
    resources.reserve(types_.size());
    for (const std::string& type : types_) {
      resources.push_back(resource(type));
    }
    result_.steps = steps.steps(resources);
    return std::move(result_);
  }

private:
  struct Site {
    std::string id;
    std::size_t cluster; ///< `none` if only an earlier export knows it.
    std::map<std::string, EarlierWorkload> earlier{}; ///< By resource.
  };

  [[nodiscard]] bool any_scaler(bool (Scaler::*test)() const) const {
    return any_of(scalers_, std::mem_fn(test));
  }

  void tell_of_base_autoscalers() {
    const Workload workload = options_.workload;
    if (scheduled_ && workload == Workload::autoscaler) {
      add_note(result_,
               info_note("base_autoscaler_replaced",
                         "a schedule replaces the base's autoscaler, so replicas no longer "
                         "follow load; --scaling load keeps an autoscaler"));
    } else if (any_scaler(&Scaler::follows_load) && workload != Workload::deployment) {
      add_note(result_, info_note("base_autoscaler_replaced",
                                  "the CPU target replaces the metrics of the base's autoscaler"));
    } else if (workload == Workload::envoy_gateway) {
      add_note(result_, info_note("base_autoscaler_replaced",
                                  "the overlays remove any envoyHpa, which would override the "
                                  "replicas; --workload envoy-autoscaler sets it instead"));
    }
  }

  [[nodiscard]] bool runs(const Site& site) const {
    return site.cluster != none && rollout_.runs(site.cluster);
  }

  [[nodiscard]] std::size_t size_at(const Site& site, const std::string& type) const {
    return site.cluster == none ? none : find_size(view_, site.cluster, type);
  }

  [[nodiscard]] Scaler scaler_at(const Site& site, const std::string& type) const {
    const std::size_t size = size_at(site, type);
    return size == none ? Scaler{} : scalers_[size];
  }

  [[nodiscard]] std::string resource(const std::string& type) const {
    return type.empty() ? options_.name : options_.name + "-" + type;
  }

  bool add_type(const std::string& type) {
    const bool fresh = !contains(types_, type);
    if (fresh) {
      types_.push_back(type);
    }
    return fresh;
  }

  // A type that an overlay no longer set would go back to the count in the base.
  void read_previous() {
    const Index<> clusters(view_.clusters);
    std::vector<std::string> retired;
    for (const OutputFile& file : options_.previous) {
      if (file.path.filename() == autoscaling_file) {
        continue;
      }
      const std::string id = file.path.parent_path().filename().string();
      auto site = find_where(sites_, [&](const Site& known) { return known.id == id; });
      if (site == sites_.end()) {
        site = sites_.insert(site, {id, clusters.find(id)});
      }
      site->earlier = workloads_in_overlay(file.text);
      for (const auto& entry : site->earlier) {
        if (site->earlier.contains(options_.name) && entry.first.starts_with(options_.name + "-") &&
            add_type(entry.first.substr(options_.name.size() + 1))) {
          retired.push_back(entry.first);
        }
      }
    }
    tell_of(
        result_,
        info_note(
            "type_retired",
            "no longer a replica type, and kept at 0 until you take it out of the base and export "
            "to an empty folder"),
        retired);
  }

  void validate() const {
    Faults<> faults;
    require_label(faults, "the workload", options_.name);
    if (!options_.name_space.empty()) {
      require_label(faults, "the namespace", options_.name_space);
    }
    for (const std::string& type : types_) {
      if (!type.empty() && is_label(options_.name, 63)) {
        require_label(faults, "the replica type's workload", resource(type));
      }
      if (scheduled_ && resource(type).size() > 54) {
        faults.add(named("the workload", resource(type)), "id", resource(type),
                   "KEDA puts 'keda-hpa-' before the name, so it can have at most 54 characters");
      }
    }
    const auto refuse_base = [&](const std::string& why) {
      faults.add(named("the base", options_.base), "base", options_.base, why);
    };
    if (base_.has_root_path()) {
      refuse_base("Kustomize takes only a relative path");
    } else if (base_.generic_string().find_first_not_of("./") == std::string::npos) {
      refuse_base("it holds the overlays, which Kustomize rejects as a cycle");
    } else if (any_of(options_.base, [](char c) { return c >= 0 && c < ' '; })) {
      refuse_base("it has a control character");
    }
    IdLabels<> labels("cluster");
    for (const Site& site : sites_) {
      labels.add(site.id, faults);
      if (!base_.empty() && *base_.begin() == site.id) {
        refuse_base(named("it is where the overlay of cluster", site.id) + " goes");
      }
    }
    faults.throw_if_any();
  }

  // The base is shared, so each overlay sets every type, also those that its cluster lacks.
  void add_overlay(const Site& site) {
    OverlayText<> text(options_);
    for (const std::string& type : types_) {
      text.add(resource(type), scaler_at(site, type));
    }
    result_.files.push_back({site.id + "/kustomization.yaml",
                             text.kustomization("../" + base_.generic_string(), !runs(site))});
    if (!text.resources().empty()) {
      result_.files.push_back({site.id + "/" + autoscaling_file, text.resources()});
    }
  }

  void add_steps(const Site& site, OverlaySteps<>& steps) const {
    steps.add_cluster(site.id, shrinks(site), any_of(types_, [&](const std::string& type) {
                        return scaler_at(site, type).varies();
                      }));
    for (const std::string& type : types_) {
      const std::string name = resource(type);
      const Scaler scaler = scaler_at(site, type);
      const std::string kind = scaler_kind(scaler, options_.workload);
      const auto found = site.earlier.find(name);
      const EarlierWorkload earlier =
          found != site.earlier.end() ? found->second : EarlierWorkload{};
      // The export that dropped a scaler may have been replaced before it was applied.
      if (!scaler.is_scheduled() &&
          (earlier.scaler == "ScaledObject" || (scheduled_ && !runs(site)))) {
        steps.remove(site.id, "ScaledObject", name);
      }
      if (options_.workload == Workload::autoscaler
              ? scaler.is_scheduled()
              : earlier.scaler == "HorizontalPodAutoscaler" && earlier.scaler != kind) {
        steps.remove(site.id, "HorizontalPodAutoscaler", name);
      }
      if (scaler.varies()) {
        const double now =
            type.empty() ? view_.clusters[site.cluster].current_replicas.value_or(0) : 0;
        const double before = std::min<double>(std::max(earlier.replicas, now), scaler.most);
        steps.hold(site.id, kind, name, std::max(scaler.peak, static_cast<int>(before)));
      }
    }
  }

  /// Against the earlier overlay. If that is no different, it may never have been applied, and
  /// `current_replicas` decides.
  [[nodiscard]] bool shrinks(const Site& site) const {
    if (!runs(site)) {
      return true;
    }
    double before = 0;
    for (const std::string& type : types_) {
      const std::size_t size = size_at(site, type);
      if (const auto count = site.earlier.find(resource(type)); count != site.earlier.end()) {
        before += count->second.replicas * view_.sizes[size == none ? site.cluster : size].rps;
      }
    }
    const double after = rollout_.capacity[site.cluster];
    const bool differs = !site.earlier.empty() && std::abs(after - before) > 1e-9 * after;
    return after < (differs ? before : rollout_.capacity_now(site.cluster));
  }

  /// A Service spreads requests evenly over its pods, so the smallest replicas fill first.
  void weigh_replicas() {
    const bool envoy = is_envoy(options_.workload);
    std::vector<double> smallest(view_.clusters.size(), infinity);
    std::vector<std::vector<std::string>> weights(view_.clusters.size());
    for (std::size_t t = 0; t < view_.sizes.size(); ++t) {
      if (const Size& size = view_.sizes[t]; solution_.counts[t] > 0) {
        smallest[size.cluster] = std::min(smallest[size.cluster], size.rps);
        weights[size.cluster].push_back(
            words::percent(solution_.counts[t] * size.rps / rollout_.capacity[size.cluster]) +
            named(" to", resource(size.type)));
      }
    }
    std::vector<double> overload(view_.clusters.size());
    for (const ScenarioRouting& routing : solution_.routings) {
      const std::vector<double> load = loads(view_, routing);
      const std::vector<long long> totals =
          cluster_totals(view_, solution_.counts_in(routing.scenario.period));
      for (std::size_t j = 0; j < load.size(); ++j) {
        const double utilisation =
            totals[j] > 0 ? load[j] / (smallest[j] * static_cast<double>(totals[j])) : 0;
        result_.top_utilisation = std::max(result_.top_utilisation, utilisation);
        if (utilisation > view_.headroom(routing.scenario.is_failure()) * (1 + 1e-6)) {
          overload[j] = std::max(overload[j], utilisation);
        }
      }
    }
    for (const std::size_t j : rollout_.clusters) {
      if (weights[j].size() < 2 || (overload[j] == 0 && !envoy)) {
        continue;
      }
      result_.holds = false;
      add_note(result_,
               warning_note("mixed_sizes",
                            named("cluster", view_.clusters[j].id) +
                                " runs several replica sizes, and " +
                                (envoy ? "each EnvoyProxy needs a Gateway of its own"
                                       : "one Service would take the smallest to " +
                                             words::percent(overload[j]) + " of their capacity") +
                                "; have its balancer send " + words::and_list(weights[j])));
    }
  }

  const Deployment& deployment_;
  const View& view_;
  const Solution& solution_;
  Rollout<> rollout_;
  const KustomizeOptions& options_;
  std::filesystem::path base_;
  std::vector<std::string> types_;
  List<Site> sites_;
  List<Scaler> scalers_; ///< By size.
  bool scheduled_ = false;
  Export result_;
};

GWPLACE_INLINE Export write_kustomize(const Deployment& deployment,
                                      const KustomizeOptions& options) {
  return OverlayWriter<>(deployment, options).run();
}

} // namespace gwplace::detail::output
