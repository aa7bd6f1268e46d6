"""Terraform and its AWS provider apply the export to moto, a mock of AWS on loopback."""
import json
import os
import socket
import subprocess
import time
import urllib.request
from xml.etree import ElementTree

import common

TERRAFORM = common.find_tool("terraform")
MOTO = common.find_tool("moto_server")
PLUGINS = os.path.join(common.TOOLS, "plugins")
if not (common.TOOLS and os.path.isdir(PLUGINS)):
    common.missing("terraform-provider-aws, in GWPLACE_TOOLS,")
HOST = "gw.example.com."


class Applies(common.Case):
    def setUp(self):
        super().setUp()
        port, = common.free_ports(1)
        self.url = f"http://127.0.0.1:{port}"
        moto = common.start_server(self.addCleanup, self.dir,
                                   [MOTO, "-H", "127.0.0.1", "-p", str(port)], {})
        deadline = time.monotonic() + 120
        while True:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            self.assertTrue(moto.poll() is None and time.monotonic() < deadline)
            time.sleep(0.2)
        self.zone = self.route53("hostedzone", (
            '<CreateHostedZoneRequest xmlns="https://route53.amazonaws.com/doc/2013-04-01/">'
            "<Name>example.com</Name><CallerReference>test</CallerReference>"
            "</CreateHostedZoneRequest>")).findtext(".//{*}Id").split("/")[-1]
        # The provider comes from a folder, and has nothing to ask of any other service.
        self.write("terraformrc", "disable_checkpoint = true\nprovider_installation {\n"
                   f"  filesystem_mirror {{ path = {json.dumps(PLUGINS)} }}\n}}\n")
        self.write("tf/provider.tf.json", json.dumps({"provider": {"aws": {
            "region": "us-east-1", "access_key": "made-up", "secret_key": "made-up",
            "skip_credentials_validation": True, "skip_requesting_account_id": True,
            "skip_metadata_api_check": True,
            "endpoints": {service: self.url for service in ("route53", "sts", "iam")}}}}))

    def route53(self, path, body=None):
        request = urllib.request.Request(f"{self.url}/2013-04-01/{path}", body and body.encode(), {
            "Authorization": "AWS4-HMAC-SHA256 Credential=none/1/us-east-1/route53/aws4_request",
            "Content-Type": "text/xml"})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
            return ElementTree.parse(reply)

    def terraform(self, *arguments):
        env = {"HOME": str(self.dir), "PATH": os.defpath, "CHECKPOINT_DISABLE": "1",
               "AWS_EC2_METADATA_DISABLED": "true",
               "TF_CLI_CONFIG_FILE": str(self.dir / "terraformrc")}
        done = subprocess.run([TERRAFORM, *arguments, "-input=false", "-no-color"], env=env,
                              cwd=self.dir / "tf", capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)

    def deploy(self, clusters, routes, *flags):
        self.write("plan.json", json.dumps({
            "clusters": [{"id": cluster, "replicas": 2} for cluster in clusters],
            "routes": [{"region": "boston", **route} for route in routes]}))
        self.gwplace("export", "terraform", "shop", "plan.json", "--strict", "--domain",
                     "example.com", "--zone-id", self.zone, "--output", "tf", *flags)
        self.terraform("apply", "-auto-approve", "-parallelism=50")
        self.terraform("plan", "-detailed-exitcode")

    def answers(self, country):
        """What the mock's records lead to: a weight and an endpoint, and that of any backup."""
        records = self.route53(f"hostedzone/{self.zone}/rrset").findall(".//{*}ResourceRecordSet")

        def leads_to(record):
            target = record.findtext(".//{*}DNSName")
            if not target:
                return record.findtext(".//{*}Value")
            return {other.findtext("{*}Failover") or int(other.findtext("{*}Weight")):
                    leads_to(other) for other in records
                    if other.findtext("{*}Name").rstrip(".") == target.rstrip(".")}
        entry, = (record for record in records if record.findtext("{*}Name") == HOST and
                  record.findtext(".//{*}CountryCode") == country)
        return leads_to(entry)

    def checks(self):
        keys = ("IPAddress", "Type", "Port", "ResourcePath", "FullyQualifiedDomainName")
        return sorted(tuple(check.findtext("{*}" + key) for key in keys)
                      for check in self.route53("healthcheck").findall(".//{*}HealthCheckConfig"))

    def test_an_export_applies_leaves_an_empty_plan_and_gives_way_to_the_next(self):
        self.write_shop()
        self.write_csv("shop/regions.csv", "id,rps,sla_ms,geo_codes", [["boston", 900, 80, "US|*"]])
        self.write_csv("shop/latency.csv", "region,east,west,no,old,spare", [["boston"] + [9] * 5])
        self.terraform("init")
        self.deploy(("no", "west"),
                    [{"cluster": "no", "fraction": 0.3}, {"cluster": "west", "fraction": 0.7}],
                    "--health-path", "/ready", "--health-protocol", "http")
        self.assertEqual(self.answers("US"), {3: "192.0.2.3", 7: "192.0.2.2"})
        self.assertEqual(self.checks(),
                         [(f"192.0.2.{k}", "HTTP", "80", "/ready", None) for k in (2, 3)])

        # moto deletes by set identifier alone, so the second plan has none of the first one's.
        backups = [{"cluster": "west", "fraction": 1}]
        self.deploy(("east", "west"), [{"cluster": "east", "fraction": 1, "backups": backups}],
                    "--health-path", "/ready?full=1", "--health-host", "shop.example.com")
        self.assertEqual(self.answers("US"),
                         {1: {"PRIMARY": "192.0.2.1", "SECONDARY": "192.0.2.2"}})
        self.assertEqual(self.checks(), [
            (f"192.0.2.{k}", "HTTPS", "443", "/ready?full=1", "shop.example.com") for k in (1, 2)])
        self.assertEqual(self.route53(f"hostedzone/{self.zone}/rrset").findall(
            ".//{*}ResourceRecordSet[{*}SetIdentifier='no']"), [])


common.main()
