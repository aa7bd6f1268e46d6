"""gdnsd, started on loopback with the export, answers client subnets with the planned split."""
import ipaddress
import math
import socket
import struct
import subprocess
import time
from collections import Counter
from typing import Optional

import common

GDNSD = common.find_tool("gdnsd")
HOST = "gw.edge.example"


def question(name: str, subnet: str, record_type: int) -> bytes:
    """A DNS query with the EDNS client-subnet option of RFC 7871."""
    net = ipaddress.ip_network(subnet)
    option = struct.pack("!HBB", 1 if net.version == 4 else 2, net.prefixlen, 0)
    option += net.network_address.packed[:(net.prefixlen + 7) // 8]
    labels = b"".join(bytes([len(label)]) + label.encode() for label in name.split(".") + [""])
    return (struct.pack("!6H", 1, 0, 1, 0, 0, 1) + labels + struct.pack("!HH", record_type, 1) +
            struct.pack("!BHHIHHH", 0, 41, 1232, 0, len(option) + 4, 8, len(option)) + option)


def first_answer(reply: bytes) -> str:
    """An address, or the first label of an alias."""
    assert reply[3] & 15 == 0 and reply[7] > 0, f"no answer: {reply!r}"
    at = reply.index(0, 12) + 5
    record_type, length = struct.unpack("!2xH6xH", reply[at:at + 12])
    data = reply[at + 12:at + 12 + length]
    return data[1:1 + data[0]].decode() if record_type == 5 else str(ipaddress.ip_address(data))


class Answers(common.Case):
    def serve(self, *arguments: str) -> None:
        self.gwplace("export", "gdnsd", *arguments, "--output", "dns", "--domain", "edge.example",
                     "--name-servers", "a.invalid,b.invalid")
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        (self.dir / "dns/config").rename(self.dir / "dns/plan")
        self.write("dns/config", f'options => {{ listen => 127.0.0.1:{port}, udp_threads => 1, '
                   f'tcp_threads => 1, run_dir => "{self.dir}/run", '
                   f'state_dir => "{self.dir}/state" }}\n$include{{plan}}\n')
        command = [GDNSD, "-c", str(self.dir / "dns")]
        checked = subprocess.run([*command, "checkconf"], capture_output=True, text=True)
        self.assertEqual(checked.returncode, 0, checked.stderr)
        self.assertNotRegex(checked.stderr, "warning|error")
        with open(self.dir / "log", "w") as log:
            server = subprocess.Popen([*command, "start"], stdout=log, stderr=log)
        self.addCleanup(server.wait)
        self.addCleanup(server.kill)
        deadline = time.monotonic() + 60
        while "DNS listeners started" not in (log_text := (self.dir / "log").read_text()):
            self.assertTrue(server.poll() is None and time.monotonic() < deadline, log_text)
            time.sleep(0.05)
        self.client = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self.addCleanup(self.client.close)
        self.client.settimeout(30)
        self.client.connect(("127.0.0.1", port))

    def expect(self, subnet: str, shares: dict[str, float], name: str = HOST, record_type: int = 1,
               queries: Optional[int] = None) -> None:
        """Five standard errors: a right export fails about one run in 100,000."""
        queries = queries or (4000 if len(shares) > 1 else 20)
        seen: Counter[str] = Counter()
        for _ in range(queries):
            self.client.send(question(name, subnet, record_type))
            seen[first_answer(self.client.recv(4096))] += 1
        if len(shares) > 1:
            print(subnet, {a: f"{seen[a] / queries:.3f} for {s:.3f}" for a, s in shares.items()})
        self.assertLessEqual(set(seen), set(shares))
        for answer, share in shares.items():
            error = math.sqrt(max(0, share * (1 - share)) / queries)
            self.assertAlmostEqual(seen[answer] / queries, share, delta=5 * error + 2 / queries)

    def test_each_subnet_gets_its_split_and_strangers_get_capacity(self) -> None:
        self.write_shop()
        self.serve("shop", "plan.json")
        self.expect("10.3.9.0/24", {"192.0.2.1": 0.7, "192.0.2.2": 0.3})
        self.expect("10.1.2.0/24", {"192.0.2.3": 1})
        self.expect("2001:db8:5::/48", {"192.0.2.3": 1})
        self.expect("10.200.0.0/24", {"192.0.2.1": 0.6, "192.0.2.2": 0.2, "192.0.2.3": 0.2})
        self.expect("10.200.0.0/24", {"192.0.2.3": 1}, name="47." + HOST)

    def test_every_region_of_the_solved_example_gets_its_split(self) -> None:
        plan = self.solve(common.STOREFRONT)
        self.serve(common.STOREFRONT, "plan.json")
        clusters = common.storefront("clusters")
        for name, region in common.storefront("regions").items():
            self.expect(region["cidrs"].split("|")[0],
                        {clusters[route["cluster"]]["endpoint"]: route["fraction"]
                         for route in plan["routes"] if route["region"] == name})

    def test_host_names_are_served_as_aliases(self) -> None:
        self.write_shop("lb{}.example.net")
        self.serve("shop", "plan.json", "--default-region", "47")
        self.expect("10.3.9.0/24", {"lb1": 0.7, "lb2": 0.3}, queries=1000)
        self.expect("10.200.0.0/24", {"lb3": 1})

    def test_ipv6_endpoints_are_served(self) -> None:
        self.write_shop("2001:db8:f::{}")
        self.serve("shop", "plan.json")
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
        self.serve("big", "plan.json")
        self.expect("10.252.0.0/24", {"192.0.2.7": 1})

    def serve_with_one_down(self, down: int) -> None:
        """The three gateways are our own sockets; one does not listen."""
        self.write_shop("127.0.0.1{}")
        port = 0
        for k in (1, 2, 3):
            gateway = socket.socket()
            self.addCleanup(gateway.close)
            gateway.bind((f"127.0.0.1{k}", port))
            port = gateway.getsockname()[1]
            if k != down:
                gateway.listen(128)
        self.serve("shop", "plan.json", "--health-port", str(port))

    def test_a_dead_cluster_with_most_of_the_weight_loses_its_answers(self) -> None:
        self.serve_with_one_down(1)
        self.expect("10.3.9.0/24", {"127.0.0.12": 1})

    def test_a_region_whose_only_cluster_is_dead_falls_back(self) -> None:
        self.serve_with_one_down(3)
        self.expect("10.1.2.0/24", {"127.0.0.11": 1})


common.main()
