// The script that applies the overlays. Only its table comes from the plan, and that holds nothing
// but labels and numbers. What runs, and what scales it, is asked of each cluster.
#pragma once

#include <string>
#include <vector>

#include "gwplace/output/detail/export_text.hpp"

namespace gwplace::detail::output {

inline constexpr const char* rollout_file = "rollout.sh";

inline constexpr const char* rollout_arguments = R"sh(
usage() {
  cat <<'END'
usage: sh rollout.sh grow|shrink [OPTION...]

  grow    Before DNS is switched: adds pods, removes none, and waits until they are ready
  shrink  Once cached answers have expired: applies the overlays as they are

  --context ID=NAME  The kubectl context of a cluster; default: its id. May be repeated
  --skip ID          Leave out a cluster, such as one that is gone. May be repeated
  --timeout SECONDS  How long to wait for the pods; default 600
  --server-side      Use server-side apply, and take over the fields that conflict
  --dry-run          Read the clusters, and only print the changes
END
}

fail() {
  printf 'rollout: %s\n' "$1" >&2
  exit "${2:-1}"
}

require_cluster() {
  for row in $workloads; do
    [ "${row%%:*}" != "$1" ] || return 0
  done
  fail "there is no cluster '$1' in this export" 2
}

newline='
'
phase='' contexts='' skipped=' ' timeout=600 server_side=false dry_run=false
while [ $# -gt 0 ]; do
  case $1 in
  --context | --skip | --timeout) [ $# -gt 1 ] || fail "$1 needs a value" 2 ;;
  esac
  case $1 in
  grow | shrink)
    [ -z "$phase" ] || fail "give grow or shrink, and switch DNS between the two" 2
    phase=$1
    ;;
  --context)
    shift
    require_cluster "${1%%=*}"
    case $1 in
    *=?*) contexts=$newline$1$contexts ;;
    *) fail "--context takes ID=NAME" 2 ;;
    esac
    ;;
  --skip)
    shift
    require_cluster "$1"
    skipped="$skipped$1 "
    ;;
  --timeout)
    shift
    case $1 in
    '' | 0* | *[!0-9]* | ????????*) fail "--timeout takes from 1 to 9999999 seconds" 2 ;;
    esac
    timeout=$1
    ;;
  --server-side) server_side=true ;;
  --dry-run) dry_run=true ;;
  -h | --help)
    usage
    exit 0
    ;;
  *) fail "'$1' is no argument of this script; see --help" 2 ;;
  esac
  shift
done
[ -n "$phase" ] || fail "give grow or shrink; see --help" 2

here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'exit 1' HUP INT TERM
)sh";

inline constexpr const char* rollout_reading = R"sh(
ask() {
  kubectl "$@" --context "$context" --request-timeout 30s ||
    fail "$cluster: 'kubectl $1' failed in the context '$context'"
}

change() {
  if $dry_run; then
    printf '%s: would run kubectl %s\n' "$cluster" "$*"
  else
    printf '%s: kubectl %s\n' "$cluster" "$*"
    ask "$@"
  fi
}

# Calls a function for each cluster of this phase. One that needs no pod has nothing to grow.
each_cluster() {
  seen=$skipped
  for cluster_row in $workloads; do
    IFS=: read -r cluster _ grown _ <<END
$cluster_row
END
    case $seen in *" $cluster "*) continue ;; esac
    [ "$phase" = shrink ] || [ "$grown" -gt 0 ] || continue
    seen="$seen$cluster " dir=$work/$cluster context=$cluster
    case $contexts in
    *"$newline$cluster="*)
      context=${contexts#*"$newline$cluster="}
      context=${context%%"$newline"*}
      ;;
    esac
    "$1"
  done
}

# Calls a function for each workload of the cluster. `count` is empty where an autoscaler sets it.
each_workload() {
  for row in $workloads; do
    IFS=: read -r row_cluster name grown least replaced <<END
$row
END
    [ "$row_cluster" = "$cluster" ] || continue
    [ "$(grep -c "^$kind:$name:" "$dir/planned")" = 1 ] ||
      fail "$cluster: the overlay has no single $kind '$name'; export with its final --name"
    IFS=: read -r _ _ space _ count _ <<END
$(grep "^$kind:$name:" "$dir/planned")
END
    "$1"
  done
}

# Changes nothing, so that a fault in one cluster is found before any other is touched.
inspect_cluster() {
  mkdir "$dir"
  ask api-versions >"$dir/apis"
  ask kustomize "$here/$cluster" >"$dir/planned.yaml"
  envoy=.spec.provider.kubernetes
  fields='{.kind}:{.metadata.name}:{.metadata.namespace}:{.spec.scaleTargetRef.name}'
  fields="$fields:{.spec.replicas}{$envoy.envoyDeployment.replicas}"
  fields="$fields:{.spec.maxReplicas}{.spec.maxReplicaCount}{$envoy.envoyHpa.maxReplicas}"
  ask create --dry-run=client --validate=false -f - -o "jsonpath=$fields{'\\n'}" \
    <"$dir/planned.yaml" >"$dir/planned"
  : >"$dir/stale"
  [ "$kind" = EnvoyProxy ] || each_workload find_stale_scalers
}

# An apply deletes nothing, and an autoscaler that is left would undo the overlay.
find_stale_scalers() {
  [ -n "$count" ] || grep -q ":$space:$name:" "$dir/planned" ||
    fail "$cluster: no autoscaler for '$name' is in '$space'; export with that --namespace"
  kinds=horizontalpodautoscalers
  if grep -q '^keda\.sh/' "$dir/apis"; then
    kinds=scaledobjects.keda.sh,$kinds
  fi
  fields='{.kind}:{.metadata.name}:{.spec.scaleTargetRef.name}'
  fields="$fields:{.metadata.annotations.gwplace/written}"
  ask get "$kinds" -n "$space" -o "jsonpath={range .items[*]}$fields{'\\n'}{end}" >"$dir/scalers"
  while IFS=: read -r scaler_kind scaler target written; do
    # KEDA scales through an autoscaler of its own, which goes with the ScaledObject.
    owner=$scaler_kind:$scaler
    [ "$scaler" != "keda-hpa-$name" ] || owner=ScaledObject:$name
    if [ "$target" != "$name" ] || grep -q "^$owner:$space:" "$dir/planned"; then
      continue
    fi
    case $written:$scaler:,$replaced, in
    true:* | *":keda-hpa-$name:"* | *":$name:"*",$scaler_kind,"*) ;;
    *) fail "$cluster: the $scaler_kind '$scaler' would undo the overlay, and is not gwplace's" ;;
    esac
    echo "$scaler_kind/$scaler $space" >>"$dir/stale"
  done <"$dir/scalers"
}

# Lists the workload's Deployments. Envoy Gateway makes one for each Gateway that uses a proxy.
find_deployments() {
  : >"$dir/gateways"
  if [ "$kind" = Deployment ]; then
    set -- -n "$space" --field-selector "metadata.name=$name"
  else
    set -- --all-namespaces -l app.kubernetes.io/component=proxy
    fields='{.metadata.namespace}/{.metadata.name}:/{.spec.gatewayClassName}'
    fields="$fields:{.spec.parametersRef.namespace}/{.spec.parametersRef.name}"
    fields="$fields:{.metadata.namespace}/{.spec.infrastructure.parametersRef.name}"
    if grep -q '^gateway\.networking\.k8s\.io/' "$dir/apis"; then
      ask get gatewayclasses.gateway.networking.k8s.io,gateways.gateway.networking.k8s.io \
        --all-namespaces -o "jsonpath={range .items[*]}$fields{'\\n'}{end}" >"$dir/gateways"
    fi
  fi
  owning='.metadata.labels.gateway\.envoyproxy\.io/owning-gateway'
  fields="{$owning-namespace}/{$owning-name}{${owning}class}:{.metadata.namespace}:{.metadata.name}"
  fields="$fields:{.spec.replicas}:{.status.readyReplicas}:{.status.replicas}"
  fields="$fields:{.status.updatedReplicas}:{.metadata.generation}:{.status.observedGeneration}"
  ask get deployments "$@" -o "jsonpath={range .items[*]}$fields{'\\n'}{end}" >"$dir/found"
  # Ready pods count only once the status is up to date, and no old pod is left to be replaced.
  awk -F: -v space="$space" -v name="$name" '
    FILENAME == ARGV[1] { proxy[$1] = $2 == "/" ? $3 : $4 ~ /\/$/ ? proxy[$2] : $4; next }
    $1 == "/" && $2 != space && $2 != "envoy-gateway-system" { next }
    ($1 in proxy) && proxy[$1] != space "/" name { next }
    { print $2, $3, $4, ($6 == $7 && $8 == $9 ? $5 + 0 : 0) }
  ' "$dir/gateways" "$dir/found" >"$dir/deployments"
}
)sh";

inline constexpr const char* rollout_changing = R"sh(
# An apply that drops `replicas` resets it to 1. The client side does not if its record of the last
# apply lacks the field, and the server side does not if the field has a further owner.
hand_over_replicas() {
  ask get deployment "$deployment" -n "$place" >"$dir/applied.json" \
    -o 'jsonpath={.metadata.annotations.kubectl\.kubernetes\.io/last-applied-configuration}'
  if ! $server_side && grep -q '"replicas":' "$dir/applied.json"; then
    ask apply view-last-applied deployment "$deployment" -n "$place" >"$dir/applied.yaml"
    grep -v '^  replicas:' "$dir/applied.yaml" >"$dir/kept.yaml"
    change apply set-last-applied -n "$place" -f - <"$dir/kept.yaml"
  fi
  entry='"manager": "gwplace-rollout", "operation": "Update", "apiVersion": "apps/v1"'
  entry="$entry"', "fieldsType": "FieldsV1", "fieldsV1": {"f:spec": {"f:replicas": {}}}'
  change patch deployment "$deployment" -n "$place" --type json \
    -p '[{"op": "add", "path": "/metadata/managedFields/-", "value": {'"$entry"'}}]'
}

# patch_for_grow KIND NAME SPEC
patch_for_grow() {
  printf '%s\n' "- target: {kind: $1, name: '$2'}" \
    "  patch: '{\"kind\": \"$1\", \"metadata\": {\"name\": \"$2\"}, \"spec\": $3}'" \
    >>"$dir/kustomization.yaml"
}

# Raises the count, and the floor of any autoscaler, to what runs now or is needed.
hold() {
  echo "$cluster: holding '$name' at $held or more"
  while IFS=: read -r held_kind held_name _ target fixed most; do
    [ "${most:-0}" -ge "$held" ] || most=$held
    bounds="{\"minReplicas\": $held, \"maxReplicas\": $most}"
    case $held_kind:${target:-$held_name}:$fixed in
    "Deployment:$name:"?*) spec="{\"replicas\": $held}" ;;
    "EnvoyProxy:$name:"?*) spec=$(in_envoy "\"envoyDeployment\": {\"replicas\": $held}") ;;
    "EnvoyProxy:$name:") spec=$(in_envoy "\"envoyHpa\": $bounds") ;;
    "HorizontalPodAutoscaler:$name:") spec=$bounds ;;
    "ScaledObject:$name:")
      spec="{\"minReplicaCount\": $held, \"maxReplicaCount\": $most,"
      spec="$spec \"fallback\": {\"failureThreshold\": 3, \"replicas\": $held}}"
      ;;
    *) continue ;;
    esac
    patch_for_grow "$held_kind" "$held_name" "$spec"
  done <"$dir/planned"
}

in_envoy() { echo "{\"provider\": {\"kubernetes\": {$1}}}"; }

prepare_workload() {
  find_deployments
  held=$grown
  while read -r place deployment asked _ <&3; do
    [ "$asked" -le "$held" ] || held=$asked
    [ -n "$count" ] || hand_over_replicas
  done 3<"$dir/deployments"
  [ "$phase" = shrink ] || hold
}

# An apply leaves the fields that another tool has set, and these two would fight each other.
clear_rival_field() {
  rival='"envoyHpa": null'
  [ -n "$count" ] || rival='"envoyDeployment": {"replicas": null}'
  change patch envoyproxy "$name" -n "$space" --type merge -p "{\"spec\": $(in_envoy "$rival")}"
}

apply_cluster() {
  while read -r scaler place <&3; do
    change delete "$scaler" -n "$place" --ignore-not-found --timeout "${timeout}s"
  done 3<"$dir/stale"
  printf '%s\n' 'resources: [planned.yaml]' 'patches:' >"$dir/kustomization.yaml"
  each_workload prepare_workload
  if $server_side; then
    change apply --server-side --force-conflicts -k "$dir"
  else
    change apply -k "$dir"
  fi
  [ "$kind" = Deployment ] || each_workload clear_rival_field
}

# Notes in a file what lacks pods. An autoscaler acts late, and never on a Deployment at 0.
count_pods() {
  needed=$grown
  [ "$phase" = grow ] || needed=$least
  [ "$needed" -gt 0 ] || return 0
  find_deployments
  [ -s "$dir/deployments" ] || echo "$cluster: there is no Deployment for '$name'" >>"$work/lacking"
  while read -r place deployment asked ready <&3; do
    [ "$asked" -lt "$needed" ] || [ "$ready" -lt "$needed" ] || continue
    echo "$cluster: '$deployment' has $ready of $needed pods ready" >>"$work/lacking"
    if [ "$phase:$count" = grow: ] && [ "$asked" -lt "$needed" ] &&
      { [ "$kind" = Deployment ] || [ "$asked" = 0 ]; }; then
      # This fails if the autoscaler was first, and the next round looks again.
      kubectl scale deployment "$deployment" -n "$place" --current-replicas "$asked" \
        --replicas "$needed" --context "$context" --request-timeout 30s || :
    fi
  done 3<"$dir/deployments"
}

count_cluster() { each_workload count_pods; }

# Leaves the file empty only if one round finds every cluster ready.
count_all() {
  : >"$work/lacking"
  each_cluster count_cluster
}

each_cluster inspect_cluster
if [ "$phase" = shrink ]; then
  count_all
  [ ! -s "$work/lacking" ] ||
    fail "nothing was changed; run grow first$newline$(cat "$work/lacking")"
fi
each_cluster apply_cluster
if $dry_run; then
  echo "This was a dry run; nothing was changed."
  exit 0
elif [ "$phase" = shrink ]; then
  echo "The overlays are applied."
  exit 0
fi

deadline=$(($(date +%s) + timeout)) told=''
count_all
while [ -s "$work/lacking" ]; do
  lacking=$(cat "$work/lacking")
  [ "$(date +%s)" -lt "$deadline" ] ||
    fail "not ready after $timeout s, so do not switch DNS$newline$lacking"
  [ "$lacking" = "$told" ] || echo "$lacking"
  told=$lacking
  sleep 1
  count_all
done
echo "The pods are ready. Switch DNS, wait twice the TTL, and then run shrink."
)sh";

GWPLACE_LAZY class RolloutScript {
public:
  /// `replaced` has the kinds of the autoscalers of this name that the script may delete.
  void add(const std::string& cluster, const std::string& name, int grown, int least,
           const std::vector<std::string>& replaced) {
    rows_ += cluster + ":" + name + ":" + std::to_string(grown) + ":" + std::to_string(least) + ":";
    for (const std::string& kind : replaced) {
      rows_.append(rows_.ends_with(':') ? "" : ",").append(kind);
    }
    rows_ += "\n";
  }

  [[nodiscard]] OutputFile file(const char* kind) const {
    return {rollout_file,
            "#!/bin/sh\n" + export_heading("#") + "set -euf\n\nkind=" + kind +
                "\n# Cluster : name : pods after grow : fewest after shrink : autoscalers that are "
                "replaced\nworkloads='\n" +
                rows_ + "'\n" + rollout_arguments + rollout_reading + rollout_changing};
  }

private:
  std::string rows_;
};

} // namespace gwplace::detail::output
