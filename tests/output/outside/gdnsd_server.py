"""A gdnsd on loopback, and the gateways that it tests: our own sockets, on 127.0.1.0/24."""
import ipaddress
import json
import re
import socket
import ssl
import struct
import subprocess
import threading
import time
from collections import Counter
from typing import Iterable, Optional

import common

GDNSD = common.find_tool("gdnsd")
GDNSDCTL = common.find_tool("gdnsdctl")
HOST = "gw.edge.example"
GATEWAY = "127.0.1.{}"


def question(name: str, subnet: str, record_type: int) -> bytes:
    """A DNS query with the EDNS client-subnet option of RFC 7871."""
    net = ipaddress.ip_network(subnet)
    option = struct.pack("!HBB", 1 if net.version == 4 else 2, net.prefixlen, 0)
    option += net.network_address.packed[:(net.prefixlen + 7) // 8]
    labels = b"".join(bytes([len(label)]) + label.encode() for label in name.split(".") + [""])
    return (struct.pack("!6H", 1, 0, 1, 0, 0, 1) + labels + struct.pack("!HH", record_type, 1) +
            struct.pack("!BHHIHHH", 0, 41, 1232, 0, len(option) + 4, 8, len(option)) + option)


def first_answer(reply: bytes) -> str:
    """An address, the first label of an alias, or nothing."""
    assert reply[3] & 15 == 0, f"an error: {reply!r}"
    if reply[7] == 0:
        return ""
    at = reply.index(0, 12) + 5
    record_type, length = struct.unpack("!2xH6xH", reply[at:at + 12])
    data = reply[at + 12:at + 12 + length]
    return data[1:1 + data[0]].decode() if record_type == 5 else str(ipaddress.ip_address(data))


class Server:
    """With `gateways`, the export's health checks go to that many sockets, and nowhere else."""

    def __init__(self, case: common.Case, *arguments: str, gateways: int = 0,
                 folder: str = "dns", tls: Optional[ssl.SSLContext] = None) -> None:
        self.case, self.dir = case, case.dir / folder
        self.gateways: dict[str, socket.socket] = {}
        self.down: set[str] = set()
        self.requests: set[str] = set()
        self.flags = ["--output", folder, "--domain", "edge.example",
                      "--name-servers", "a.invalid,b.invalid"]
        if gateways:
            self.flags += ["--health-port", str(self.open_gateways(gateways)), "--detect", "3"]
        if "--health-path" in arguments:
            self.flags[-1] = "5"  # Starting curl takes a while on a busy machine.
            for address in self.gateways:
                threading.Thread(target=self.serve, args=[address, tls], daemon=True).start()
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.export(*arguments)
        with open(self.dir / "log", "w") as log:
            process = subprocess.Popen([GDNSD, "-c", self.dir, "start"], stdout=log, stderr=log)
        case.addCleanup(process.wait)
        case.addCleanup(process.kill)
        deadline = time.monotonic() + 60
        while "DNS listeners started" not in (log_text := (self.dir / "log").read_text()):
            case.assertTrue(process.poll() is None and time.monotonic() < deadline, log_text)
            time.sleep(0.05)
        self.client = self.own_socket(socket.SOCK_DGRAM)
        self.client.settimeout(30)
        self.client.connect(("127.0.0.1", self.port))

    def own_socket(self, kind: int = socket.SOCK_STREAM) -> socket.socket:
        made = socket.socket(socket.AF_INET, kind)
        self.case.addCleanup(made.close)
        return made

    def open_gateways(self, count: int) -> int:
        holder = self.own_socket()
        holder.bind((GATEWAY.format(254), 0))
        for k in range(count):
            gateway = self.gateways[GATEWAY.format(k + 1)] = self.own_socket()
            gateway.bind((GATEWAY.format(k + 1), holder.getsockname()[1]))
            gateway.listen(256)
        return holder.getsockname()[1]

    def serve(self, address: str, tls: Optional[ssl.SSLContext]) -> None:
        """Answers with 503 while the address is in `down`. Like Envoy, it rejects HTTP/1.0."""
        gateway = self.gateways[address]
        while gateway.fileno() >= 0:
            try:
                client = gateway.accept()[0]
                with tls.wrap_socket(client, server_side=True) if tls else client as client:
                    lines = client.recv(4096).decode().split("\r\n")[:2]
                    self.requests.add(", ".join(lines))
                    status = 426 if "HTTP/1.0" in lines[0] else 503 if address in self.down else 200
                    client.sendall(b"HTTP/1.1 %d X\r\nContent-Length: 0\r\n\r\n" % status)
            except OSError:
                pass  # gdnsd gave up on this test, or the case is over.

    def export(self, *arguments: str) -> None:
        (self.dir / "config").unlink(missing_ok=True)
        self.messages = self.case.gwplace("export", "gdnsd", *arguments, *self.flags)
        # A host name lbN.example.net stands for gateway N, so that no resolver is asked.
        text = (self.dir / "config").read_text().replace("/$0/", "/127.0.1.${0:2:1}/")
        text = re.sub(r'(gateway_by_name => \{\s+plugin => extmon, cmd => \[) "/usr/bin/curl",',
                      r"""\1 "/bin/bash", "-c", "curl \\"${@/#::lb*:/::127.0.1.${0:2:1}:}\\"","""
                      ' "%%ITEM%%",', text)
        self.case.assertNotRegex(text, r"gateway_by_name => \{[^}]*/usr/bin/curl")
        if "service_types" in text:
            tested = re.findall(r"=> \[ (\S+), \d+ \]", text)
            self.case.assertLessEqual({re.sub(r"lb(\d).*", r"127.0.1.\1", e) for e in tested},
                                      set(self.gateways))
        (self.dir / "plan").write_text(text)
        (self.dir / "config").write_text(
            f'options => {{ listen => 127.0.0.1:{self.port}, udp_threads => 1, tcp_threads => 1, '
            f'run_dir => "{self.dir}/run", state_dir => "{self.dir}/state" }}\n$include{{plan}}\n')
        checked = subprocess.run([GDNSD, "-c", self.dir, "checkconf"], capture_output=True,
                                 text=True)
        self.case.assertEqual(checked.returncode, 0, checked.stderr)
        if "deprecated" not in self.messages:
            self.case.assertNotRegex(checked.stderr, "warning|error")

    def control(self, action: str) -> str:
        return subprocess.run([GDNSDCTL, "-c", self.dir, action], capture_output=True, text=True,
                              check=True).stdout

    def kill(self, addresses: Iterable[str]) -> None:
        """These gateways stop listening, and the others listen again. Each keeps its port."""
        down = set(addresses)
        for address in down - self.down:
            self.gateways[address].shutdown(socket.SHUT_RD)
        for address in self.down - down:
            self.gateways[address].listen(256)
        self.down = down

    def has_noticed(self) -> bool:
        services = json.loads(self.control("states"))
        states = {re.sub(r"lb(\d).*", r"127.0.1.\1", name.split("/")[0]): service["state"]
                  for name, service in services.items()}
        return all((state == "DOWN") == (address in self.down)
                   for address, state in states.items() if address in self.gateways)

    def sample(self, subnet: str, queries: int, name: str = HOST,
               record_type: int = 1) -> dict[str, float]:
        replies: Counter[bytes] = Counter()
        query = question(name, subnet, record_type)
        for sent in range(0, queries, 50):
            burst = range(min(50, queries - sent))
            for _ in burst:
                self.client.send(query)
            replies.update(self.client.recv(4096) for _ in burst)
        seen: Counter[str] = Counter()
        for reply, count in replies.items():
            seen[first_answer(reply)] += count
        return {answer: count / queries for answer, count in seen.items()}


def settle(*servers: Server) -> None:
    """Waits until each answers by its gateways' states, which it passes on after a second."""
    deadline = time.monotonic() + 60
    for server in servers:
        while not server.has_noticed():
            server.case.assertLess(time.monotonic(), deadline)
            time.sleep(0.2)
    time.sleep(1.2)
    for server in servers:
        server.has_noticed()  # The thread that replies has by then run its timer.
