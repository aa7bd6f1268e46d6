"""gdnsd, started on loopback with the export, answers client subnets with the planned split, also
while clusters are dead."""
import json
import math
import ssl
import subprocess
from typing import Any

import common
from gdnsd_server import GATEWAY, HOST, Server, settle

QUERIES = 4000
ERRORS = 6  # Standard errors: a right export fails about one run in 100,000.


def variance(share: float, queries: int) -> float:
    return max(0, share * (1 - share)) / queries


class Answers(common.Case):
    server: Server

    def compare(self, seen: dict[str, float], shares: dict[str, float], queries: int) -> None:
        self.assertLessEqual(set(seen), set(shares))
        for answer, share in shares.items():
            self.assertAlmostEqual(seen.get(answer, 0), share, msg=(seen, shares), delta=(
                ERRORS * math.sqrt(variance(share, queries)) + 4 / queries))

    def expect(self, subnet: str, shares: dict[str, float], **question: Any) -> None:
        queries = QUERIES if len(shares) > 1 else 20
        self.compare(self.server.sample(subnet, queries, **question), shares, queries)

    def kill(self, *gateways: int) -> None:
        self.server.kill(GATEWAY.format(k) for k in gateways)
        settle(self.server)

    def kill_in_turn(self, survive: str, by: str, at_once: int) -> None:
        """Several servers share the losses, since each takes seconds to be noticed."""
        plan = common.steady_plan(survive)
        self.write("plan.json", json.dumps(plan))
        addresses = {name: GATEWAY.format(k + 1)
                     for k, name in enumerate(common.storefront("clusters"))}
        self.copy_storefront("clusters", lambda rows: [
            row.update(endpoint=addresses[row["id"]]) for row in rows])
        servers = [Server(self, "shop", "plan.json", "--strict", gateways=len(addresses),
                          folder=f"dns{k}") for k in range(at_once)]
        losses = common.losses(plan, by)
        self.samples: dict[Any, dict[str, float]] = {}
        top = (0.0, 0.0, "")
        for first in range(0, len(losses), at_once):
            turn = list(zip(servers, losses[first:]))
            for server, down in turn:
                server.kill(addresses[cluster] for cluster in down)
            settle(*servers)
            top = max(top, *(self.measure(server, plan, down, addresses) for server, down in turn))
        print(f"{len(losses) - 1} losses of a {survive}: top {top[0]:.2%}, with a standard error "
              f"of {top[1]:.2%}, on {top[2]}")

        # Everything that the EU regions allow is dead; they and unplaced clients still stay there.
        allowed = {addresses[cluster] for cluster in common.allowed_clusters(plan, "paris")}
        servers[0].kill(allowed)
        settle(servers[0])
        for subnet in (common.storefront("regions")["paris"]["cidrs"], "10.200.0.0/24",
                       "2001:db8::/48"):
            self.assertLessEqual(set(servers[0].sample(subnet, 200)), allowed)

    def measure(self, server: Server, plan: Any, down: set[str],
                addresses: dict[str, str]) -> tuple[float, float, str]:
        """Returns the top utilisation, its standard error, and the cluster."""
        planned, regions = common.planned_splits(plan, down), common.storefront("regions")
        names = {address: name for name, address in addresses.items()}
        measured, variances = {}, dict.fromkeys(addresses, 0.0)
        for name, region in regions.items():
            # A split that this loss should leave alone gets a quick look, and its first sample.
            known = self.samples.get(key := (name, *planned[name].items()))
            queries = QUERIES if len(planned[name]) > 1 and not known else 50
            seen = {names[address]: share for address, share in
                    server.sample(region["cidrs"], queries).items()}
            self.compare(seen, planned[name], queries)
            measured[name] = self.samples.setdefault(key, seen)
            for cluster, share in planned[name].items():
                error = common.utilisations(plan, {name: {cluster: 1}})[cluster]
                variances[cluster] += error ** 2 * variance(share, QUERIES)
        loads = [(utilisation, math.sqrt(variances[cluster]), cluster)
                 for cluster, utilisation in common.utilisations(plan, measured).items()]
        for utilisation, error, cluster in loads:
            self.assertLessEqual(utilisation, common.HEADROOM + ERRORS * error + 1e-6,
                                 (cluster, down))
        return max(loads)

    def test_the_steady_example_survives_each_cluster(self) -> None:
        self.kill_in_turn("cluster", "id", 8)

    def test_the_steady_example_survives_each_provider(self) -> None:
        self.kill_in_turn("provider", "provider", 4)

    def test_overlapping_domains_each_get_their_own_backups(self) -> None:
        self.write_csv("own/clusters.csv",
                       "id,fixed_cost,replica_cost,replica_rps,max_replicas,endpoint",
                       [[k, 1, 1, 1000, 1, GATEWAY.format(k)] for k in range(1, 7)])
        self.write_csv("own/regions.csv", "id,rps,sla_ms,cidrs", [["r", 100, 9, "10.0.0.0/8"]])
        self.write_csv("own/latency.csv", "region,1,2,3,4,5,6", [["r"] + [1] * 6])
        domains = {"All Three": [1, 2, 3], "left": [1, 2], "right": [2, 3], "one": [1]}
        self.write_csv("own/failure_domains.csv", "name,clusters",
                       [[name, "|".join(map(str, members))] for name, members in domains.items()])
        plan = {"format": 1, "clusters": [{"id": str(k), "replicas": 1} for k in range(1, 7)],
                "routes": [{"region": "r", "cluster": str(k), "fraction": share,
                            "backups": [{"cluster": str(k + 3), "fraction": 1}]}
                           for k, share in ((1, 0.5), (2, 0.3), (3, 0.2))]}
        self.write("plan.json", json.dumps(plan))
        servers = [Server(self, "own", "plan.json", "--strict", gateways=6, folder=f"dns{k}")
                   for k in range(len(domains))]
        for server, members in zip(servers, domains.values()):
            server.kill(GATEWAY.format(k) for k in members)
        settle(*servers)
        for self.server, members in zip(servers, domains.values()):
            split = common.planned_splits(plan, {str(k) for k in members})["r"]
            self.expect("10.1.0.0/24", {GATEWAY.format(k): share for k, share in split.items()})

    def test_a_free_plans_failover_is_followed_or_warned_of(self) -> None:
        self.write("case/clusters.csv", (common.CASES / "gdnsd-failover-overload/clusters.csv")
                   .read_text().replace("127.0.0.1", "127.0.1."))
        for table in ("regions.csv", "latency.csv"):
            self.write("case/" + table,
                       (common.CASES / "gdnsd-failover-overload" / table).read_text())
        plan = self.solve("case", "--survive", "cluster")
        servers = [Server(self, "case", "plan.json", gateways=3, folder=f"dns{k}")
                   for k in range(3)]
        for k, server in enumerate(servers):
            server.kill([GATEWAY.format(k + 1)])
        settle(*servers)
        top = 0.0
        for server in servers:
            lyon, oslo = (server.sample(net, 2 * QUERIES) for net in ("10.1.0.0/16", "10.2.0.0/16"))
            self.assertFalse(server.down & {*lyon, *oslo})
            for cluster in plan["clusters"]:
                address = GATEWAY.format("abc".index(cluster["id"]) + 1)
                top = max(top, (3 * lyon.get(address, 0) + 2 * oslo.get(address, 0)) /
                          cluster["replicas"])
        told = float(server.messages.split("the top utilisation is ")[1].split("%")[0]) / 100
        print(f"a free plan: {top:.2%} measured, {told:.2%} replayed")
        self.assertAlmostEqual(top, told, delta=0.05)
        self.assertEqual("--routing steady" in server.messages, told > common.HEADROOM)

    def test_each_subnet_gets_its_split_and_strangers_get_capacity(self) -> None:
        self.write_shop()
        self.server = Server(self, "shop", "plan.json")
        self.expect("10.3.9.0/24", {"192.0.2.1": 0.7, "192.0.2.2": 0.3})
        self.expect("10.1.2.0/24", {"192.0.2.3": 1})
        self.expect("2001:db8:5::/48", {"192.0.2.3": 1})
        self.expect("10.200.0.0/24", {"192.0.2.1": 0.6, "192.0.2.2": 0.2, "192.0.2.3": 0.2})
        self.expect("10.200.0.0/24", {"192.0.2.3": 1}, name="47." + HOST)

    def test_host_names_are_served_as_aliases(self) -> None:
        self.write_shop("lb{}.example.net")
        self.server = Server(self, "shop", "plan.json", "--default-region", "47")
        self.expect("10.3.9.0/24", {"lb1": 0.7, "lb2": 0.3})
        self.expect("10.200.0.0/24", {"lb3": 1})

    def test_ipv6_endpoints_are_served(self) -> None:
        self.write_shop("2001:db8:f::{}")
        self.server = Server(self, "shop", "plan.json")
        self.expect("10.1.2.0/24", {"2001:db8:f::3": 1}, record_type=28)

    def test_the_largest_export_that_is_allowed_is_served(self) -> None:
        self.write_csv("big/clusters.csv",
                       "id,fixed_cost,replica_cost,replica_rps,max_replicas,endpoint",
                       [[f"c{k}", 1, 1, 10, 1, f"192.0.2.{k}"] for k in range(64)])
        self.write_csv("big/regions.csv", "id,rps,sla_ms,cidrs",
                       [[f"r{k}", 0 if k else 512, 9, f"10.{k}.0.0/16"] for k in range(253)])
        self.write_csv("big/latency.csv", "region,cluster,latency_ms",
                       [["r0", f"c{k}", 1] for k in range(64)] +
                       [[f"r{k}", "c7", 1] for k in range(1, 253)])
        self.assertEqual(len(self.solve("big")["routes"]), 64)
        self.server = Server(self, "big", "plan.json")
        self.expect("10.252.0.0/24", {"192.0.2.7": 1})

    def test_without_backups_a_dead_cluster_yields_to_the_others_and_then_the_nearest(self) -> None:
        for endpoint, answer in ((GATEWAY, GATEWAY), ("lb{}.example.net", "lb{}")):
            self.write_shop(endpoint)
            self.server = Server(self, "shop", "plan.json", gateways=3, folder=answer[:2])
            self.kill(1, 3)
            self.expect("10.3.9.0/24", {answer.format(2): 1})
            self.expect("10.200.0.0/24", {answer.format(2): 1})

    def test_a_gateway_whose_port_is_open_and_whose_path_answers_503_is_dropped(self) -> None:
        common.find_tool("curl")
        subprocess.run([common.find_tool("openssl"), "req", "-x509", "-newkey", "rsa:2048",
                        "-nodes", "-subj", "/CN=other", "-keyout", "key", "-out", "certificate"],
                       cwd=self.dir, check=True, capture_output=True)
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        tls.load_cert_chain(self.dir / "certificate", self.dir / "key")
        path = ("shop", "plan.json", "--health-path", "/ready?a=1&b=%20")
        self.write_shop(GATEWAY)
        plain = Server(self, *path, gateways=3, folder="http")
        secure = Server(self, *path, "--health-protocol", "https", "--health-host", "shop.example",
                        gateways=3, folder="https", tls=tls)
        self.write_shop("lb{}.example.net")
        named = Server(self, *path, gateways=3, folder="named")
        for down, shares in (({GATEWAY.format(1)}, {2: 1}), (set(), {1: 0.7, 2: 0.3})):
            plain.down = secure.down = named.down = down
            settle(plain, secure, named)
            for self.server, answer in ((plain, GATEWAY), (secure, GATEWAY), (named, "lb{}")):
                self.expect("10.3.9.0/24", {answer.format(k): part for k, part in shares.items()})
        request = "GET /ready?a=1&b=%20 HTTP/1.1, Host: "
        self.assertEqual(secure.requests - {""}, {request + "shop.example"})
        self.assertIn(request + GATEWAY.format(1), plain.requests)

    def test_regions_may_differ_in_their_kind_of_endpoint(self) -> None:
        self.write_shop()
        clusters = self.dir / "shop/clusters.csv"
        clusters.write_text(clusters.read_text().replace("192.0.2.3", "lb3.example.net"))
        self.server = Server(self, "shop", "plan.json")
        self.expect("10.3.9.0/24", {"192.0.2.1": 0.7, "192.0.2.2": 0.3})
        self.expect("10.1.2.0/24", {"lb3": 1})

    def test_a_region_that_allows_no_running_cluster_gets_no_answer(self) -> None:
        self.write_shop()
        self.write_csv("shop/regions.csv", "id,rps,sla_ms,cidrs,allowed",
                       [["boston", 1000, 80, "10.1.0.0/16", ""], ["47", 0, 9, "10.2.0.0/16", "DE"]])
        self.solve("shop")
        self.server = Server(self, "shop", "plan.json")
        self.expect("10.2.0.0/24", {"": 1})

    def test_the_command_that_the_export_gives_brings_in_a_second_plan(self) -> None:
        self.write_shop()
        self.gwplace("export", "gdnsd", "shop", "plan.json", "--output", "dns")
        self.server = Server(self, "shop", "plan.json")
        self.assertIn("removed dns/zones/gwplace.example", self.server.messages)
        self.write("plan.json", '{"format": 1, "clusters": [{"id": "east", "replicas": 2}]}')
        self.server.export("shop", "plan.json")
        self.assertIn("gdnsdctl replace", self.server.messages)
        self.addCleanup(self.server.control, "stop")
        self.server.control("replace")
        self.expect("10.1.2.0/24", {"192.0.2.1": 1})


common.main()
