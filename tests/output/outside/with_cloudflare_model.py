"""The Cloudflare file, read by a model of its documented geo steering, answers as the plan says."""
import json
import re

import common

CLUSTERS = common.storefront("clusters")
REGIONS = common.storefront("regions")
NAMES = {row["endpoint"]: name for name, row in CLUSTERS.items()}


def answer(resources, country, area, dead):
    """The address for a client of this country, whose query reaches this region of Cloudflare."""
    def pool(reference):
        kind, name = re.fullmatch(r"\$\{(\w+)\.([\w-]+)\.id\}", reference).groups()
        return resources[kind][name]

    def address(reference):
        origin, = pool(reference)["origins"]
        return origin["address"]

    balancer, = resources["cloudflare_load_balancer"].values()
    assert balancer["steering_policy"] == "geo" and not balancer["proxied"]
    pools = (balancer["country_pools"].get(country) or balancer["region_pools"].get(area) or
             balancer["default_pools"])
    return address(next((p for p in pools if not (pool(pool(p)["monitor"]) and address(p) in dead)),
                        balancer["fallback_pool"]))


class Steering(common.Case):
    def export(self, *flags, status=0):
        self.messages = self.gwplace("export", "cloudflare", "shop", "plan.json", "--output", "tf",
                                     *flags, status=status)
        if status == 0:
            return json.loads((self.dir / "tf/cloudflare.tf.json").read_text())["resource"]

    def test_the_example_with_a_country_for_each_region_holds_after_every_loss(self):
        countries = dict(zip(REGIONS, (a + b for a in "BGM" for b in "ADEFGHLMNRSTWY")))
        self.assertEqual(len(countries), len(REGIONS))
        self.copy_storefront("regions", lambda rows: [
            row.update(geo_codes=countries[row["id"]]) for row in rows])
        for survive, by in (("cluster", "id"), ("provider", "provider")):
            plan = self.solve("shop", "--routing", "steady", "--single-source", "--survive",
                              survive, "--gap", "0.2")
            resources, top = self.export("--strict"), 0
            losses = common.losses(plan, by)
            for down in losses:
                dead = {CLUSTERS[cluster]["endpoint"] for cluster in down}
                splits = {name: {NAMES[answer(resources, country, "WEU", dead)]: 1}
                          for name, country in countries.items()}
                self.assertEqual(splits, common.planned_splits(plan, down))
                top = max(top, *common.utilisations(plan, splits).values())
            print(f"{len(losses) - 1} losses of a {survive}: top {top:.2%}")
            self.assertLessEqual(top, common.HEADROOM + 1e-9)
            self.assertIn(f"the top utilisation is {top:.2%}", self.messages)
            for name, country in countries.items():
                self.assertIn(NAMES[answer(resources, country, "WEU", NAMES)],
                              common.allowed_clusters(plan, name))

    def write_plan(self, **routes):
        self.write("plan.json", json.dumps({
            "clusters": [{"id": name, "replicas": 2} for name in ("east", "west", "no")],
            "routes": [{"region": region, "cluster": cluster, "fraction": 1,
                        "backups": [{"cluster": backup, "fraction": 1}]}
                       for region, (cluster, backup) in routes.items()]}))

    def write_regions(self, a, b, allowed=("", "")):
        self.write_shop("{}")
        self.write_csv("shop/clusters.csv",
                       "id,fixed_cost,replica_cost,replica_rps,max_replicas,country,endpoint",
                       [[name, 1, 1, 1000, 9, country, name + ".example.net"]
                        for name, country in (("east", "US"), ("west", "US"), ("no", "NO"))])
        self.write_csv("shop/regions.csv", "id,rps,sla_ms,geo_codes,allowed",
                       [["a", 700, 9, a, allowed[0]], ["b", 500, 9, b, allowed[1]]])
        self.write_csv("shop/latency.csv", "region,east,west,no", [["a", 1, 1, 1], ["b", 1, 1, 1]])

    def test_a_country_goes_before_its_continent_and_the_rest_to_the_default(self):
        self.write_regions("DE|*", "EU")
        self.write_plan(a=("east", "west"), b=("no", "west"))
        resources = self.export("--strict")
        self.assertEqual([answer(resources, *place, set()).split(".")[0] for place in
                          (("DE", "WEU"), ("FR", "WEU"), ("PL", "EEU"), ("JP", "NEAS"))],
                         ["east", "no", "no", "east"])

    def test_states_are_one_place_which_is_safe_only_if_their_routes_agree(self):
        self.write_regions("US-NY", "US-CA")
        self.write_plan(a=("east", "west"), b=("east", "west"))
        self.assertEqual(answer(self.export("--strict"), "US", "WNAM", set()), "east.example.net")
        self.write_plan(a=("east", "west"), b=("west", "east"))
        self.export("--strict", status=5)
        self.assertRegex(self.messages, "warning: .*US states.*: 'b'\n")
        self.assertIn("the top utilisation is 60.00%", self.messages)

    def test_a_fallback_pool_that_a_region_forbids_is_not_safe(self):
        self.write_regions("US", "NO", ("US", "NO"))
        self.write("plan.json", json.dumps({"clusters": [{"id": "east", "replicas": 2},
                                                         {"id": "no", "replicas": 1}]}))
        self.export("--strict", status=5)
        self.assertRegex(self.messages, "warning: .*fallback pool: 'b'\n")


common.main()
