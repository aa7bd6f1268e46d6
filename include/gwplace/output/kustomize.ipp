#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/output/detail/kubernetes/fleet_export.hpp"
#include "gwplace/output/detail/kubernetes/rollout_script.hpp"
#include "gwplace/output/kustomize.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY class OverlayWriter {
public:
  OverlayWriter(const Deployment& deployment, const KustomizeOptions& options,
                const EarlierPlan* earlier)
      : fleet_(deployment, earlier, options.drain, options.scaling,
               is_envoy(options.workload)
                   ? "Envoy Gateway makes and names the Deployment that KEDA would have to scale"
                   : ""),
        view_(deployment.view), solution_(deployment.solution), options_(options),
        base_(std::filesystem::path(options.base).lexically_normal()),
        scheduled_(fleet_.any_scaler(&Scaler::is_scheduled)), result_(fleet_.result) {
    for (const Size& size : view_.sizes) {
      add_type(size.type);
    }
    read_previous();
  }

  Export run() && {
    validate();
    for (const Site& site : fleet_.sites) {
      add_overlay(site);
    }
    add_script();
    fleet_.add_steps({"grow; each cluster's id is its kubectl context, unless you add --context "
                      "ID=NAME",
                      {"sh rollout.sh grow"}},
                     {"shrink", {"sh rollout.sh shrink"}});
    tell_of_base_autoscalers();
    warn_of_mixed_sizes();
    return std::move(result_);
  }

private:
  void tell_of_base_autoscalers() {
    const Workload workload = options_.workload;
    if (scheduled_ && workload == Workload::autoscaler) {
      add_note(result_,
               info_note("base_autoscaler_replaced",
                         "a schedule replaces the base's autoscaler, so replicas no longer "
                         "follow load; --scaling load keeps an autoscaler"));
    } else if (fleet_.any_scaler(&Scaler::follows_load) && workload != Workload::deployment) {
      add_note(result_, info_note("base_autoscaler_replaced",
                                  "the CPU target replaces the metrics of the base's autoscaler"));
    } else if (workload == Workload::envoy_gateway) {
      add_note(result_, info_note("base_autoscaler_replaced",
                                  "the overlays remove any envoyHpa, which would override the "
                                  "replicas; --workload envoy-autoscaler sets it instead"));
    }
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
    std::vector<std::string> retired;
    for (const OutputFile& file : options_.previous) {
      if (file.path.filename() == autoscaling_file || file.path.filename() == rollout_file) {
        continue;
      }
      Site& site = fleet_.site(file.path.parent_path().filename().string());
      site.earlier = workloads_in_overlay(file.text);
      for (const auto& entry : site.earlier) {
        if (site.earlier.contains(options_.name) && entry.first.starts_with(options_.name + "-") &&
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
    fleet_.require_labels(faults);
    for (const Site& site : fleet_.sites) {
      if (!base_.empty() && *base_.begin() == site.id) {
        refuse_base(named("it is where the overlay of cluster", site.id) + " goes");
      }
    }
    faults.throw_if_any();
  }

  // The base is shared, so each overlay sets every type, also those that its cluster lacks.
  void add_overlay(const Site& site) {
    OverlayText<> text(options_, view_.settings.zones > 1);
    for (const std::string& type : types_) {
      text.add(resource(type), fleet_.scaler_at(site, type));
    }
    result_.files.push_back(
        {site.id + "/kustomization.yaml",
         text.kustomization("../" + base_.generic_string(), !fleet_.runs(site))});
    if (!text.resources().empty()) {
      result_.files.push_back({site.id + "/" + autoscaling_file, text.resources()});
    }
  }

  void add_script() {
    RolloutScript<> script;
    for (const Site& site : fleet_.sites) {
      for (const std::string& type : types_) {
        const EarlierWorkload earlier = site.earlier_of(resource(type));
        // Release 1.1 did not mark its autoscalers. No text of an earlier file enters the script.
        std::vector<std::string> replaced;
        if (earlier.scaler == "HorizontalPodAutoscaler" ||
            options_.workload == Workload::autoscaler) {
          replaced.emplace_back("HorizontalPodAutoscaler");
        }
        if (earlier.scaler == "ScaledObject") {
          replaced.emplace_back("ScaledObject");
        }
        script.add(site.id, resource(type), fleet_.grown_at(site, type, earlier),
                   fleet_.scaler_at(site, type).least, replaced);
      }
    }
    result_.files.push_back(script.file(is_envoy(options_.workload) ? "EnvoyProxy" : "Deployment"));
  }

  void warn_of_mixed_sizes() {
    const bool envoy = is_envoy(options_.workload);
    const std::vector<double> overload = fleet_.weigh_replicas();
    std::vector<std::vector<std::string>> weights(view_.clusters.size());
    for (std::size_t t = 0; t < view_.sizes.size(); ++t) {
      if (const Size& size = view_.sizes[t]; solution_.counts[t] > 0) {
        weights[size.cluster].push_back(
            words::percent(solution_.counts[t] * size.rps / fleet_.rollout.capacity[size.cluster]) +
            named(" to", resource(size.type)));
      }
    }
    for (const std::size_t j : fleet_.rollout.clusters) {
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

  FleetExport<> fleet_;
  const View& view_;
  const Solution& solution_;
  const KustomizeOptions& options_;
  std::filesystem::path base_;
  std::vector<std::string> types_;
  bool scheduled_;
  Export& result_;
};

GWPLACE_INLINE Export write_kustomize(const Deployment& deployment, const KustomizeOptions& options,
                                      const EarlierPlan* earlier) {
  return OverlayWriter<>(deployment, options, earlier).run();
}

} // namespace gwplace::detail::output
