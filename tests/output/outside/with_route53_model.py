"""The change batches and the Terraform file, applied to a model of a hosted zone, answer as the
plan says: in normal operation, after each loss, and after earlier plans."""
import copy
import json
import re
import shutil
from typing import Any

import common
from route53_model import Rejected, Split, Zone

HOST = "gw.example.com."
TARGET = ("--domain", "example.com", "--zone-id", "Z1")
ALLOWANCE = 0.0005
CLUSTERS = common.storefront("clusters")
REGIONS = common.storefront("regions")
ADDRESSES = {name: row["endpoint"] for name, row in CLUSTERS.items()}
NAMES = {address: name for name, address in ADDRESSES.items()}
CHECKS = {row["health_check_id"]: row["endpoint"] for row in CLUSTERS.values()}


def place_of(code: str) -> dict[str, str]:
    country, _, state = code.removeprefix("country:").partition("-")
    return {"country": country, "state": state}


def splits_in(zone: Zone, down: set[str], regions: Any = REGIONS) -> dict[str, Split]:
    dead = {ADDRESSES[cluster] for cluster in down}
    return {name: {NAMES[address]: share for address, share in
                   zone.resolve(HOST, place_of(REGIONS[name]["geo_codes"]), dead).items()}
            for name in regions}


class Zones(common.Case):
    def batches(self, *arguments: str, status: int = 0) -> list[Any]:
        self.messages = self.gwplace("export", "route53", *arguments, "plan.json", *TARGET,
                                     "--output", "out/batch.json", status=status)
        paths = sorted(self.dir.glob("out/*"), key=lambda path: (len(path.name), path.name))
        if status == 0:
            self.assertEqual(re.findall(r"file://(\S+)", self.messages), [p.name for p in paths])
        return [json.loads(path.read_text()) for path in paths]

    def by_batch(self, zone: Zone, *arguments: str) -> Zone:
        for batch in self.batches(*arguments):
            zone.apply_batch(batch)
        return zone

    def by_terraform(self, zone: Zone, *arguments: str) -> Zone:
        self.messages = self.gwplace("export", "terraform", *arguments, "plan.json", *TARGET,
                                     "--output", "dns.tf.json")
        zone.apply_terraform(json.loads((self.dir / "dns.tf.json").read_text()))
        return zone

    def expect_plan(self, zone: Zone, plan: Any, by: str, regions: Any = REGIONS) -> float:
        """Returns the top utilisation."""
        top = 0.0
        for down in common.losses(plan, by):
            splits, planned = splits_in(zone, down, regions), common.planned_splits(plan, down)
            for name, split in splits.items():
                self.assertLessEqual(set(split), set(planned[name]), (name, down))
                for cluster, share in planned[name].items():
                    self.assertAlmostEqual(split.get(cluster, 0), share, delta=0.01)
            top = max(top, *common.utilisations(plan, splits).values())
        self.assertLessEqual(top, common.HEADROOM + ALLOWANCE)
        # With every planned cluster dead, or every allowed one, or all: still no other is named.
        everything = {cluster["id"] for cluster in plan["clusters"]}
        for name in regions:
            allowed = common.allowed_clusters(plan, name)
            used = {taker["cluster"] for route in plan["routes"] if route["region"] == name
                    for taker in [route, *route["backups"]]}
            for down in (used, allowed, everything):
                self.assertLessEqual(set(splits_in(zone, down, [name])[name]), allowed)
            if used < allowed:
                self.assertFalse(used & set(splits_in(zone, used, [name])[name]))
        strangers = {NAMES[address] for address in zone.resolve(HOST, {}, set())}
        self.assertEqual(strangers, common.allowed_clusters(plan, "paris"))
        return top

    def test_the_steady_example_holds_after_each_loss_and_the_export_reports_its_top(self) -> None:
        for survive, by in (("cluster", "id"), ("provider", "provider")):
            plan = common.steady_plan(survive)
            self.write("plan.json", json.dumps(plan))
            for apply in (self.by_batch, self.by_terraform):
                shutil.rmtree(self.dir / "out", ignore_errors=True)
                zone = apply(Zone("Z1", CHECKS), "--strict", common.STOREFRONT)
                top = self.expect_plan(zone, plan, by)
                print(f"{apply.__name__}, any {survive}: {top:.4%}, {len(zone.records)} records")
                self.assertIn(f"the top utilisation is {top:.2%}", self.messages)
                self.assertNotRegex(self.messages, "warning: (?!.*for documentation)")

    def test_the_flags_of_the_solve_need_not_be_repeated(self) -> None:
        self.write("plan.json", json.dumps(common.steady_plan("provider")))
        for target in ("route53", "terraform", "gdnsd"):
            texts = []
            for k, flags in enumerate(("", "--routing steady", "--survive provider",
                                       "--routing steady --survive provider")):
                self.gwplace("export", target, common.STOREFRONT, "plan.json", *flags.split(),
                             "--strict", "--output", f"{target}{k}/")
                texts.append([path.read_text() for path in
                              sorted((self.dir / f"{target}{k}").rglob("*")) if path.is_file()])
            self.assertEqual(texts, texts[:1] * 4)

    def three_plans(self) -> Any:
        """The last is for an instance that has lost a region. Yields what to expect of each."""
        self.copy_storefront("regions", lambda rows: None)
        for survive, by in (("cluster", "id"), ("provider", "provider")):
            plan = common.steady_plan(survive)
            self.write("plan.json", json.dumps(plan))
            yield plan, by, REGIONS
        self.copy_storefront("regions", lambda rows: rows.remove(REGIONS["tokyo"]))
        yield (self.solve("shop", "--routing", "steady", "--survive", "cluster", "--gap", "0.05"),
               "id", REGIONS.keys() - {"tokyo"})

    def test_three_plans_in_turn_leave_nothing_of_the_earlier_ones(self) -> None:
        own = [{"Name": "_acme-challenge." + HOST, "Type": "CNAME", "TTL": 5,
                "ResourceRecords": [{"Value": "example.net"}]},
               {"Name": "canary." + HOST, "Type": "A", "SetIdentifier": "a", "Weight": 1, "TTL": 5,
                "ResourceRecords": [{"Value": "192.0.2.200"}]},
               {"Name": HOST, "Type": "TXT", "TTL": 5, "ResourceRecords": [{"Value": '"x"'}]}]
        start = Zone("Z1", CHECKS)
        start.apply_batch({"Changes": [{"Action": "UPSERT", "ResourceRecordSet": r} for r in own]})
        in_place, listed, blind, terraformed = (copy.deepcopy(start) for _ in range(4))
        (self.dir / "kept").mkdir()
        for plan, by, regions in self.three_plans():
            (self.dir / "kept").rename(self.dir / "out")
            self.by_batch(in_place, "shop")
            (self.dir / "out").rename(self.dir / "kept")
            self.write("zone.json", listed.listing())
            self.by_batch(listed, "--previous", "zone.json", "shop")
            shutil.rmtree(self.dir / "out")
            fresh = copy.deepcopy(start)
            for batch in self.batches("shop"):
                fresh.apply_batch(batch)
                blind.apply_batch(batch)
            shutil.rmtree(self.dir / "out")
            self.by_terraform(terraformed, "shop")
            self.assertEqual(in_place.records, fresh.records)
            self.assertEqual(listed.records, fresh.records)
            self.assertEqual(len(terraformed.records), len(fresh.records))
            for zone in (in_place, blind, terraformed):
                print(f"in turn: {self.expect_plan(zone, plan, by, regions):.4%}")
        self.assertGreater(len(blind.records), len(fresh.records))
        self.assertEqual(in_place.resolve(HOST, {"country": "JP"}, set()),
                         in_place.resolve(HOST, {}, set()))

    def test_the_zone_of_release_1_0_is_taken_over(self) -> None:
        old = [{"Name": f"{region}.{HOST}", "Type": "A", "SetIdentifier": "old", "Weight": 255,
                "TTL": 60, "ResourceRecords": [{"Value": "192.0.2.4"}]}
               for region in ("boston", "gone")]
        old += [{"Name": HOST, "Type": "A", "SetIdentifier": key, "GeoLocation": place,
                 "AliasTarget": {"HostedZoneId": "Z1", "DNSName": f"{region}.{HOST}",
                                 "EvaluateTargetHealth": False}} for region, key, place in (
                     ("boston", "US-MA", {"CountryCode": "US", "SubdivisionCode": "MA"}),
                     ("gone", "country-JP", {"CountryCode": "JP"}))]
        for endpoint in ("192.0.2.{}", "lb{}.example.net"):  # The second changes the type.
            self.write_shop(endpoint)
            zone = Zone("Z1")
            zone.apply_batch({"Changes": [{"Action": "UPSERT", "ResourceRecordSet": r}
                                          for r in old]})
            self.write("zone.json", zone.listing())
            self.by_batch(zone, "--previous", "zone.json", "shop")
            self.assertNotIn("192.0.2.4", zone.listing())
            self.assertEqual(zone.resolve(HOST, place_of("US-MA"), set()),
                             {endpoint.format(1): 0.7, endpoint.format(2): 0.3})

    def test_a_free_plan_is_warned_of_with_the_figure_that_the_model_gives(self) -> None:
        plan = self.solve(common.STOREFRONT, "--survive", "cluster")
        self.assertEqual(self.batches("--strict", common.STOREFRONT, status=5), [])
        zone = self.by_batch(Zone("Z1", CHECKS), common.STOREFRONT)
        top, cluster = max((utilisation, cluster) for down in common.losses(plan, "id")
                           for cluster, utilisation in
                           common.utilisations(plan, splits_in(zone, down)).items())
        self.assertRegex(self.messages, f"warning: .*'{cluster}'.* {top:.1%} .*--routing steady")

    def test_a_batch_without_health_checks_says_that_it_cannot_fail_over(self) -> None:
        self.copy_storefront("clusters", lambda rows: [row.pop("health_check_id") for row in rows])
        self.write("plan.json", json.dumps(common.steady_plan("cluster")))
        self.batches("--strict", "shop", status=5)
        self.assertRegex(self.messages, "warning: .*cannot fail over.*health_check_id")
        self.by_terraform(Zone("Z1"), "--strict", "shop")

    def test_more_than_100_locations_each_reach_their_region(self) -> None:
        header = (common.DATA / "../../include/gwplace/output/detail/dns/geo_codes.hpp").read_text()
        countries, states = (re.findall(r"\b[A-Z]{2}\b", header.split(name)[1].split(";")[0])
                             for name in (" country_codes =", "us_state_codes ="))
        self.write_csv("many/clusters.csv",
                       "id,fixed_cost,replica_cost,replica_rps,max_replicas,endpoint",
                       [[k, 1, 1, 10, 1, f"192.0.2.{k}"] for k in range(3)])
        self.write_csv("many/regions.csv", "id,rps,sla_ms,geo_codes",
                       [[0, 1, 9, "|".join("US-" + state for state in states[1:])],
                        [1, 1, 9, "|".join("country:" + c for c in countries if c != "ZW")],
                        [2, 1, 9, "continent:AF|continent:NA"]])
        self.write_csv("many/latency.csv", "region,cluster,latency_ms",
                       [[k, k, 1] for k in range(3)])
        self.solve("many")
        for apply in (self.by_batch, self.by_terraform):
            zone = apply(Zone("Z1"), "many")
            self.assertRegex(self.messages, "warning: no location in Route 53.*'BV', 'CX', 'EH'")
            for country in countries:
                expected = 2 if country in ("BV", "CX", "EH", "HM", "ZW") else 1
                self.assertEqual(zone.resolve(HOST, {"country": country, "continent": "AF"}, set()),
                                 {f"192.0.2.{expected}": 1})
            for k, state in enumerate(states):
                self.assertEqual(zone.resolve(HOST, place_of("US-" + state), set()),
                                 {"192.0.2.0" if k else "192.0.2.1": 1})
            self.assertEqual(len(zone.resolve(HOST, {}, set())), 3)

    def test_capital_ids_and_mixed_endpoints_are_exported(self) -> None:
        for case, names in (("export-country-ids", ("fr", "no")),
                            ("export-mixed-endpoints", ("lyon", "oslo"))):
            folder = str(common.CASES / case)
            plan = self.solve(folder)
            endpoints = {"a": "lb.example.net" if "mixed" in case else "192.0.2.1",
                         "b": "192.0.2.2"}
            for apply in (self.by_batch, self.by_terraform):
                shutil.rmtree(self.dir / "out", ignore_errors=True)
                zone = apply(Zone("Z1"), "--strict", folder)
                for route in plan["routes"]:
                    self.assertIn(name := route["region"].lower(), names)
                    split = zone.resolve(f"{name}.{HOST}", {}, set())
                    self.assertAlmostEqual(split[endpoints[route["cluster"]]], route["fraction"])

    def test_long_endpoints_are_spread_over_batches_and_spare_ones_are_removed(self) -> None:
        self.write_shop(("x" * 60 + ".") * 3 + "lb{}.example.net")
        self.write_csv("shop/regions.csv", "id,rps,sla_ms", [[k, 10, 80] for k in range(90)])
        self.write_csv("shop/latency.csv", "region,cluster,latency_ms",
                       [[k, "east", 9] for k in range(90)])
        self.solve("shop")
        zone = self.by_batch(Zone("Z1"), "shop")
        self.assertIn("2 batches", self.messages)
        self.assertEqual(len(zone.resolve("89." + HOST, {}, set())), 1)
        self.write_shop()
        self.assertEqual(len(self.by_batch(zone, "shop").records), 13)
        self.assertEqual(len(self.batches("shop")), 1)

    def test_the_model_rejects_a_deletion_that_does_not_match(self) -> None:
        self.write_shop()
        zone = self.by_batch(Zone("Z1"), "shop")
        record = zone.groups["boston." + HOST][0] | {"Weight": 1}
        with self.assertRaises(Rejected):
            zone.apply_batch({"Changes": [{"Action": "DELETE", "ResourceRecordSet": record}]})


common.main()
