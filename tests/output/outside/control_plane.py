"""A Kubernetes control plane on loopback, with stand-ins for the kubelet, KEDA and Envoy Gateway.

Each namespace plays a cluster, and has a context of its name. No container ever runs."""
import json
import os
import queue
import ssl
import subprocess
import threading
import time
import urllib.error
import urllib.request
from collections import Counter, defaultdict
from contextlib import ExitStack
from pathlib import Path

import common

ETCD, API_SERVER, CONTROLLERS, KUBECTL, OPENSSL = map(
    common.find_tool, ("etcd", "kube-apiserver", "kube-controller-manager", "kubectl", "openssl"))
TOKEN = "made-up"
THRIFTY = {"GOMAXPROCS": "1", "GOGC": "800"}  # Go programs then use less of a small machine.
VERSIONS = {"Deployment": "apps/v1", "HorizontalPodAutoscaler": "autoscaling/v2",
            "ScaledObject": "keda.sh/v1alpha1", "EnvoyProxy": "gateway.envoyproxy.io/v1alpha1",
            "Gateway": "gateway.networking.k8s.io/v1", "Namespace": "v1", "Pod": "v1",
            "GatewayClass": "gateway.networking.k8s.io/v1",
            "CustomResourceDefinition": "apiextensions.k8s.io/v1"}
ANYTHING = {"type": "object", "x-kubernetes-preserve-unknown-fields": True}
NUMBER = {"type": "integer"}


def record(**properties):
    return {"type": "object", "properties": properties}


# Envoy Gateway's types matter: server-side apply rejects a null where an object belongs.
SPECS = {"ScaledObject": ANYTHING, "Gateway": ANYTHING, "GatewayClass": ANYTHING,
         "EnvoyProxy": record(provider=record(type={"type": "string"}, kubernetes=record(
             envoyDeployment=record(replicas=NUMBER, pod=record(labels=ANYTHING)),
             envoyHpa=record(minReplicas=NUMBER, maxReplicas=NUMBER,
                             metrics={"type": "array", "items": ANYTHING}))))}


def plural(kind):
    return {"EnvoyProxy": "envoyproxies", "GatewayClass": "gatewayclasses"}.get(
        kind, kind.lower() + "s")


def path_of(kind, space="", name=""):
    root = "/api/v1" if VERSIONS[kind] == "v1" else "/apis/" + VERSIONS[kind]
    return "/".join([root] + ["namespaces", space] * bool(space) + [plural(kind)] +
                    [name] * bool(name))


def resource(kind, name, spec, **metadata):
    return {"apiVersion": VERSIONS[kind], "kind": kind, "metadata": {"name": name, **metadata},
            "spec": spec}


def deployment(name, replicas=None, **metadata):
    container = {"name": "gateway", "image": "none", "resources": {"requests": {"cpu": "1"}}}
    return resource("Deployment", name, {
        "selector": {"matchLabels": {"app": name}},
        "template": {"metadata": {"labels": {"app": name}}, "spec": {"containers": [container]}},
        **({} if replicas is None else {"replicas": replicas})}, **metadata)


def autoscaler(name, target, **spec):
    return resource("HorizontalPodAutoscaler", name, {
        "scaleTargetRef": {"apiVersion": "apps/v1", "kind": "Deployment", "name": target}, **spec})


def wait_until(test, what):
    deadline = time.monotonic() + 180
    while not test():
        assert time.monotonic() < deadline, f"timed out waiting until {what}"
        time.sleep(0.2)


class ControlPlane:
    def __init__(self, folder: Path, cleanup: ExitStack) -> None:
        self.dir, self.cleanup = folder, cleanup
        self.ready = defaultdict(set)  # By namespace: the names of its ready pods.
        self.fewest = Counter()  # By namespace: the fewest of those since `observe`.
        self.paused = set()  # The namespaces whose pods do not become ready.
        self.reconciled = {}  # By kind, namespace and name: the generation that a stand-in saw.
        self.lock = threading.Lock()
        self.starting = queue.Queue()
        self.start_servers()
        self.define_kinds()
        self.watch("Pod", self.count_pod)
        self.watch("ScaledObject", self.play_keda)
        self.watch("EnvoyProxy", self.play_envoy_gateway)
        threading.Thread(target=self.play_kubelet, daemon=True).start()

    def start_servers(self):
        client, peer, port = common.free_ports(3)
        self.url = f"https://127.0.0.1:{port}"
        key, tokens = self.dir / "accounts.key", self.dir / "tokens.csv"
        subprocess.run([OPENSSL, "genrsa", "-out", key], check=True, capture_output=True)
        tokens.write_text(f"{TOKEN},tester,1,system:masters\n")
        etcd, peers = f"http://127.0.0.1:{client}", f"http://127.0.0.1:{peer}"
        self.start(ETCD, f"--data-dir={self.dir}/etcd", "--unsafe-no-fsync",
                   f"--listen-client-urls={etcd}", f"--advertise-client-urls={etcd}",
                   f"--listen-peer-urls={peers}", f"--initial-advertise-peer-urls={peers}",
                   f"--initial-cluster=default={peers}")
        server = self.start(
            API_SERVER, f"--etcd-servers={etcd}", f"--secure-port={port}",
            "--bind-address=127.0.0.1", "--advertise-address=127.0.0.1",
            "--endpoint-reconciler-type=none", f"--cert-dir={self.dir}/certificates",
            f"--token-auth-file={tokens}", f"--service-account-key-file={key}",
            f"--service-account-signing-key-file={key}", f"--service-account-issuer={self.url}",
            "--disable-admission-plugins=ServiceAccount")
        self.certificate = self.dir / "certificates/apiserver.crt"

        def is_up():
            assert server.poll() is None, (self.dir / "kube-apiserver.log").read_text()[-2000:]
            try:
                self.opener = urllib.request.build_opener(
                    urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(
                        context=ssl.create_default_context(cafile=self.certificate)))
                return self.open("GET", "/readyz").read() == b"ok"
            except OSError:
                return False
        wait_until(is_up, "the API server is up")
        self.start(CONTROLLERS, f"--kubeconfig={self.kubeconfig(self.dir, ['default'])}",
                   "--leader-elect=false", "--secure-port=0", "--kube-api-qps=500",
                   "--controllers=deployment,replicaset,horizontalpodautoscaling",
                   "--horizontal-pod-autoscaler-sync-period=3s")

    def start(self, *command):
        return common.start_server(self.cleanup.callback, self.dir, command, THRIFTY)

    def kubeconfig(self, folder, spaces, **elsewhere):
        """`elsewhere` gives further contexts, each with a port of its own."""
        servers = {"here": self.url} | {name: f"https://127.0.0.1:{port}"
                                        for name, port in elsewhere.items()}
        contexts = {space: ("here", space) for space in spaces} | {
            name: (name, "default") for name in elsewhere}
        (folder / "kubeconfig").write_text(json.dumps({
            "apiVersion": "v1", "kind": "Config", "current-context": spaces[0],
            "users": [{"name": "tester", "user": {"token": TOKEN}}],
            "clusters": [{"name": name, "cluster": {
                "server": url, "certificate-authority": str(self.certificate)}}
                for name, url in servers.items()],
            "contexts": [{"name": name, "context": {
                "cluster": cluster, "user": "tester", "namespace": space}}
                for name, (cluster, space) in contexts.items()]}))
        return folder / "kubeconfig"

    def environment(self, kubeconfig):
        return {"PATH": os.path.dirname(KUBECTL) + os.pathsep + os.defpath, "HOME": str(self.dir),
                "KUBECONFIG": str(kubeconfig), **THRIFTY}

    def open(self, method, path, body=None, kind="merge-patch+json"):
        return self.opener.open(urllib.request.Request(
            self.url + path, body and json.dumps(body).encode(), method=method,
            headers={"Authorization": "Bearer " + TOKEN, "Content-Type": "application/" + kind}))

    def call(self, *request):
        """None for an object that does not exist."""
        try:
            with self.open(*request) as reply:
                return json.load(reply)
        except urllib.error.HTTPError as error:
            assert error.code == 404, error.read()
            return None

    def get(self, kind, space, name=""):
        return self.call("GET", path_of(kind, space, name))

    def put(self, space, item, manager="tester"):
        """By server-side apply, as a controller does."""
        path = path_of(item["kind"], space, item["metadata"]["name"])
        return self.call("PATCH", f"{path}?fieldManager={manager}&force=true", item,
                         "apply-patch+yaml")

    def define_kinds(self):
        for kind, spec in SPECS.items():
            group, version = VERSIONS[kind].split("/")
            self.put("", resource("CustomResourceDefinition", f"{plural(kind)}.{group}", {
                "group": group, "names": {"kind": kind, "plural": plural(kind)},
                "scope": "Cluster" if kind == "GatewayClass" else "Namespaced",
                "versions": [{"name": version, "served": True, "storage": True,
                              "schema": {"openAPIV3Schema": record(spec=spec)}}]},
                annotations={"api-approved.kubernetes.io": "unapproved, for a test"}))
        for kind in SPECS:
            wait_until(lambda: self.get(kind, ""), f"{kind} is served")

    def changes(self, kind, space=""):
        return self.open("GET", path_of(kind, space) + "?watch=true&resourceVersion=0")

    def watch(self, kind, handle):
        """Every change is seen, however short."""
        def follow(stream):
            try:
                for line in stream:
                    event = json.loads(line)
                    item, gone = event["object"], event["type"] == "DELETED"
                    space, name = item["metadata"]["namespace"], item["metadata"]["name"]
                    handle(space, name, None if gone else item)
                    self.reconciled[kind, space, name] = item["metadata"].get("generation")
            except OSError:
                pass  # The server has stopped.
        threading.Thread(target=follow, args=[self.changes(kind)], daemon=True).start()

    def observe(self, space):
        """Starts a new count of the fewest ready pods, and returns those that are ready now."""
        with self.lock:
            self.fewest[space] = len(self.ready[space])
            return set(self.ready[space])

    def count_pod(self, space, name, pod):
        with self.lock:
            if not pod or "deletionTimestamp" in pod["metadata"]:
                self.ready[space].discard(name)
            elif pod["status"].get("conditions"):
                self.ready[space].add(name)
            else:
                self.starting.put((space, name))
            self.fewest[space] = min(self.fewest[space], len(self.ready[space]))

    def play_kubelet(self):
        running = {"status": {"phase": "Running",
                              "conditions": [{"type": "Ready", "status": "True"}]}}
        while True:
            space, name = self.starting.get()
            if space in self.paused:
                self.starting.put((space, name))
                time.sleep(0.01)
            else:
                self.call("PATCH", path_of("Pod", space, name) + "/status", running)

    def play_keda(self, space, name, item):
        """Only the bounds: no metric is served, so an autoscaler keeps any count within them."""
        if item:
            self.put(space, autoscaler(
                "keda-hpa-" + name, name, minReplicas=max(1, item["spec"]["minReplicaCount"]),
                maxReplicas=item["spec"]["maxReplicaCount"]), "keda")

    def play_envoy_gateway(self, space, name, item):
        """As the real one, it applies a Deployment that has `replicas` only if the proxy has."""
        settings = item["spec"]["provider"]["kubernetes"]
        owner = "gateway.envoyproxy.io/owning-gateway-"
        self.put(space, deployment(
            "envoy-" + name, settings.get("envoyDeployment", {}).get("replicas"), labels={
                "app.kubernetes.io/component": "proxy", owner + "namespace": space,
                owner + "name": "for-" + name}), "envoy-gateway")
        if "envoyHpa" in settings:
            self.put(space, autoscaler("envoy-" + name, "envoy-" + name, **settings["envoyHpa"]),
                     "envoy-gateway")
        else:
            self.call("DELETE", path_of("HorizontalPodAutoscaler", space, "envoy-" + name))

    def settle(self, space):
        """Waits until the controllers and the stand-ins have nothing left to do."""
        def is_settled():
            for kind in ("ScaledObject", "EnvoyProxy"):
                for item in self.get(kind, space)["items"]:
                    seen = self.reconciled.get((kind, space, item["metadata"]["name"]))
                    if seen != item["metadata"]["generation"]:
                        return False
            items = self.get("Deployment", space)["items"]
            counts = {item["metadata"]["name"]: item["spec"]["replicas"] for item in items}
            for item in self.get("HorizontalPodAutoscaler", space)["items"]:
                spec = item["spec"]
                count = counts.get(spec["scaleTargetRef"]["name"], 0)
                if count and not spec["minReplicas"] <= count <= spec["maxReplicas"]:
                    return False
            return len(self.ready[space]) == sum(counts.values()) and all(
                item["status"].get("observedGeneration") == item["metadata"]["generation"] and
                item["status"].get("readyReplicas", 0) == item["spec"]["replicas"]
                for item in items)
        wait_until(is_settled, f"{space} has settled")
