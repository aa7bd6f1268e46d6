// The order in which overlays are applied, with the commands.
#pragma once

#include <string>
#include <vector>

#include "gwplace/output/detail/kubernetes/overlay_text.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY class OverlaySteps {
public:
  explicit OverlaySteps(const KustomizeOptions& options)
      : options_(options), space_(options.name_space.empty() ? "" : " -n " + options.name_space) {}

  /// A cluster that follows the periods may need more at this hour and less at another. So it is
  /// applied first, held until DNS has switched, and released by a second apply.
  void add_cluster(const std::string& id, bool shrinks, bool varies) {
    if (varies || !shrinks) {
      growing_.push_back(id);
    }
    if (varies || shrinks) {
      shrinking_.push_back(id);
    }
  }

  /// `apply` deletes nothing, and a scaler that is left would undo the overlay.
  void remove(const std::string& id, const std::string& kind, const std::string& name) {
    const bool grows = !growing_.empty() && growing_.back() == id;
    (grows ? early_removals_ : late_removals_)
        .push_back(command(id, "delete", kind, name) + " --ignore-not-found");
  }

  void hold(const std::string& id, const std::string& kind, const std::string& name, int replicas) {
    const std::string count = std::to_string(replicas);
    const std::string spec =
        kind == "ScaledObject" ? R"("minReplicaCount":)" + count
        : kind == "EnvoyProxy"
            ? R"("provider":{"kubernetes":{"envoyHpa":{"minReplicas":)" + count + "}}}"
            : R"("minReplicas":)" + count;
    holds_.push_back(command(id, "patch", kind, name) + R"( --type merge -p '{"spec":{)" + spec +
                     "}}'");
  }

  [[nodiscard]] std::vector<ApplyStep> steps(const std::vector<std::string>& resources) const {
    std::vector<ApplyStep> list;
    if (!growing_.empty()) {
      ApplyStep grow{holds_.empty() ? "grow" : "grow, and hold each autoscaler at its peak",
                     early_removals_};
      grow.what += "; this takes each cluster's id for its kubectl context";
      grow.commands.push_back(for_each(growing_, "apply -k $c"));
      append(grow.commands, holds_);
      if (!holds_.empty()) {
        grow.commands.emplace_back("sleep 60  # until the autoscalers have acted");
      }
      grow.commands.push_back(for_each(growing_, readiness(resources)));
      list.push_back(grow);
    }
    list.push_back({"switch DNS, with the commands that 'gwplace export gdnsd', 'route53' or "
                    "'terraform' gives"});
    if (!shrinking_.empty()) {
      list.push_back({"wait twice the TTL, so that cached answers have expired",
                      {"sleep 120  # at the default TTL"}});
      list.push_back(
          {holds_.empty() ? "shrink" : "shrink, and release the autoscalers", late_removals_});
      list.back().commands.push_back(for_each(shrinking_, "apply -k $c"));
    }
    return list;
  }

private:
  static std::string for_each(const std::vector<std::string>& ids, const std::string& arguments) {
    std::string text = "for c in";
    for (const std::string& id : ids) {
      text.append(" ").append(id);
    }
    return text + "; do kubectl --context $c " + arguments + "; done";
  }

  [[nodiscard]] std::string command(const std::string& id, const char* verb,
                                    const std::string& kind, const std::string& name) const {
    return "kubectl --context " + id + " " + verb + " " + lower_cased(kind) + "/" + name + space_;
  }

  [[nodiscard]] std::string readiness(const std::vector<std::string>& resources) const {
    std::string ready = "rollout status";
    if (is_envoy(options_.workload)) {
      return ready + " deployment -n envoy-gateway-system -l app.kubernetes.io/component=proxy";
    }
    for (const std::string& name : resources) {
      ready += " deployment/" + name;
    }
    return ready + space_;
  }

  const KustomizeOptions& options_;
  std::string space_;
  std::vector<std::string> growing_;
  std::vector<std::string> shrinking_;
  std::vector<std::string> early_removals_;
  std::vector<std::string> late_removals_;
  std::vector<std::string> holds_;
};

} // namespace gwplace::detail::output
