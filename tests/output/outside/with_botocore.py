"""Route 53 batches pass botocore's validator, and the limits that it does not test. No client is
made, so nothing is sent and no credentials are read."""
import json
import os
import sys
from collections import defaultdict
from typing import Any

import common

try:
    from botocore import loaders, model, validate
except ImportError:
    # Debian's package serves the system's Python, which need not be the first on PATH.
    if sys.executable != "/usr/bin/python3" and os.path.exists("/usr/bin/python3"):
        os.execv("/usr/bin/python3", ["/usr/bin/python3", "-B", *sys.argv])
    common.missing("botocore")

SERVICE = model.ServiceModel(loaders.Loader().load_service_model("route53", "service-2"))
REQUEST = SERVICE.operation_model("ChangeResourceRecordSets").input_shape


def faults(batch: Any) -> str:
    report = validate.ParamValidator().validate({"HostedZoneId": "Z1", "ChangeBatch": batch},
                                                REQUEST)
    return str(report.generate_report())


class Batches(common.Case):
    def export(self, *arguments: str) -> str:
        self.zone: dict[str, dict[str, Any]] = getattr(self, "zone", defaultdict(dict))
        messages = self.gwplace("export", "route53", *arguments, "--output", "out/batch.json",
                                "--domain", "example.com", "--zone-id", "Z1")
        for path in sorted((self.dir / "out").iterdir(), key=lambda p: (len(p.name), p.name)):
            self.apply(json.loads(path.read_text()))
        return messages

    def apply(self, batch: Any) -> None:
        """Upserts into a model of a hosted zone, under the documented rules."""
        self.assertEqual(faults(batch), "")
        records = [change["ResourceRecordSet"] for change in batch["Changes"]]
        self.assertEqual({change["Action"] for change in batch["Changes"]}, {"UPSERT"})
        self.assertLessEqual(len(records), 500)
        self.assertEqual(len({(r["Name"], r["SetIdentifier"]) for r in records}), len(records))
        self.assertLessEqual(
            sum(len(v["Value"]) for r in records for v in r.get("ResourceRecords", [])), 16000)
        for record in records:
            self.assertIn(record["Type"], SERVICE.shape_for("RRType").enum)
            self.assertLessEqual(len(record["SetIdentifier"]), 128)
            if "AliasTarget" in record:
                targets = self.zone[record["AliasTarget"]["DNSName"]].values()
                self.assertEqual({target["Type"] for target in targets}, {record["Type"]})
                self.assertNotIn("TTL", record)
            else:
                self.assertIn(record["Weight"], range(256))
                self.assertEqual(len(record["ResourceRecords"]), 1)
            self.zone[record["Name"]][record["SetIdentifier"]] = record
        for name, sets in self.zone.items():
            if name == "gw.example.com.":
                places = [json.dumps(record["GeoLocation"]) for record in sets.values()]
                self.assertEqual(len(set(places)), len(places))
            else:
                self.assertLessEqual(len(sets), 100)
                self.assertEqual(sum(record["Weight"] for record in sets.values()), 255)

    def split(self, name: str) -> dict[str, float]:
        return {cluster: record["Weight"] / 255 for cluster, record in self.zone[name].items()
                if record["Weight"] > 0}

    def located(self, **place: str) -> dict[str, float]:
        alias, = (r for r in self.zone["gw.example.com."].values() if r["GeoLocation"] == place)
        return self.split(alias["AliasTarget"]["DNSName"])

    def test_the_validator_can_fail(self) -> None:
        self.assertIn("Missing required parameter", faults({"Changes": [{"Action": "UPSERT"}]}))

    def test_locations_lead_to_their_splits_and_a_second_plan_replaces_the_first(self) -> None:
        self.write_shop("lb{}.example.net")
        self.assertIn("0.196 percentage points", self.export("shop", "plan.json"))
        self.assertEqual(self.located(CountryCode="US", SubdivisionCode="MA"),
                         {"east": 179 / 255, "west": 76 / 255})
        self.assertEqual(self.located(ContinentCode="EU"), {"no": 1})
        self.assertEqual(self.located(CountryCode="*"), {"east": 0.6, "west": 0.2, "no": 0.2})
        self.write("plan.json", '{"format": 1, "clusters": [{"id": "east", "replicas": 2}]}')
        self.export("shop", "plan.json", "--drain", "west,no")
        self.assertEqual(self.located(CountryCode="NO"), {"east": 1})

    def test_the_solved_example_is_within_one_unit_of_its_plan(self) -> None:
        plan = self.solve(common.STOREFRONT)
        self.export(common.STOREFRONT, "plan.json")
        self.assertTrue(self.located(CountryCode="*"))
        for route in plan["routes"]:
            share = self.split(route["region"] + ".gw.example.com.").get(route["cluster"], 0)
            self.assertAlmostEqual(share, route["fraction"], delta=1 / 255)

    def test_long_endpoints_are_spread_over_several_batches(self) -> None:
        self.write_shop(("x" * 60 + ".") * 3 + "lb{}.example.net")
        self.write_csv("shop/regions.csv", "id,rps,sla_ms", [[k, 10, 80] for k in range(60)])
        self.write_csv("shop/latency.csv", "region,cluster,latency_ms",
                       [[k, "east", 9] for k in range(60)])
        self.solve("shop")
        self.assertIn("2 batches", self.export("shop", "plan.json"))
        self.assertEqual(self.split("59.gw.example.com."), {"east": 1})


common.main()
