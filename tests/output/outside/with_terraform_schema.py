"""The Terraform files keep to their providers' schemas, as the makers' npm packages have them.

GWPLACE_AWS_PROVIDER and GWPLACE_CLOUDFLARE_PROVIDER name @cdktf/provider-aws and -cloudflare, as
`npm pack` saves them. Only their type declarations are read; none of their code runs."""
import json
import os
import re
import tarfile
from typing import Any

import common


def read_declarations(provider: str, *resources: str) -> str:
    variable = f"GWPLACE_{provider.upper()}_PROVIDER"
    if not os.path.isfile(package := os.environ.get(variable, "")):
        common.skip(f"{variable} does not name the package @cdktf/provider-{provider}")
    wanted = {f"package/lib/{name}/index.d.ts" for name in resources}
    parts = []
    with tarfile.open(package, "r|gz") as archive:
        for member in archive:
            if member.name in wanted and (file := archive.extractfile(member)):
                parts.append(file.read())
    return b"".join(parts).decode()


DECLARATIONS = re.sub(r"\{\s+\[key: string\]: (\S+);\s+\}", r"\1{}", (
    read_declarations("aws", "route53-record", "route53-health-check") +
    read_declarations("cloudflare", *("load-balancer" + end for end in ("", "-pool", "-monitor")))))
# By block, then by attribute: whether it is optional, and its type. `T{}` is a map.
BLOCKS = {block: {re.sub("(?=[A-Z])", "_", name).lower(): (mark, kind)
                  for name, mark, kind in re.findall(r"readonly (\w+)(\??): ([\w\[\]{}]+)", body)}
          for block, body in re.findall(r"^export interface (\w+)(.*?)^}", DECLARATIONS,
                                        re.M | re.S)}
RESOURCES = {kind: name + "Config" for name, kind in re.findall(
    r'class (\w+) extends cdktf.TerraformResource {\s+static readonly tfResourceType = "(\w+)"',
    DECLARATIONS)}
TYPES = {"string": str, "number": int, "boolean": bool, "[]": list, "{}": dict}


def faults(value: Any, kind: str) -> list[str]:
    if type(value) is not TYPES.get(kind, TYPES.get(kind[-2:], dict)):
        return [f"{value!r} is no {kind}"]
    if kind in TYPES:
        return []
    if kind[-2:] in TYPES:
        items = value if type(value) is list else value.values()
        return [fault for item in items for fault in faults(item, kind[:-2])]
    block = BLOCKS[kind]
    found = [f"{name} is unknown" for name in value if name not in block]
    found += [f"{name} is missing" for name in block if not block[name][0] and name not in value]
    return found + [fault for name in value if name in block
                    for fault in faults(value[name], block[name][1])]


class Schema(common.Case):
    def test_the_check_can_fail(self) -> None:
        record = {"name": "a", "type": "A", "weight": 1, "weighted_routing_policy": {"weight": "1"}}
        self.assertEqual(faults(record, RESOURCES["aws_route53_record"]),
                         ["weight is unknown", "zone_id is missing", "'1' is no number"])
        self.assertIn("'a' is no string[]", faults({"country_pools": {"US": "a"}},
                                                   RESOURCES["cloudflare_load_balancer"]))

    def check(self, target: str, *instance: str) -> set[str]:
        """Returns the attributes that were used."""
        self.gwplace("export", target, *instance, "plan.json", "--output", "dns.tf.json")
        document = json.loads((self.dir / "dns.tf.json").read_text())
        self.assertEqual(set(document), {"//", "resource"})
        used = set()
        for kind, resources in document["resource"].items():
            for name, resource in resources.items():
                self.assertRegex(name, r"^[A-Za-z_][\w-]*$")
                for meta_argument in ("depends_on", "lifecycle"):
                    resource.pop(meta_argument, None)
                self.assertEqual(faults(resource, RESOURCES[kind]), [])
                used |= set(resource)
        return used

    def test_every_resource_keeps_to_it(self) -> None:
        self.write("plan.json", json.dumps(common.steady_plan("provider")))
        used = self.check("terraform", common.STOREFRONT)
        self.write_shop("lb{}.example.net")
        self.assertLessEqual({"fqdn", "ip_address", "alias", "failover_routing_policy",
                              "resource_path", "enable_sni"},
                             used | self.check("terraform", "shop", "--health-path", "/ready"))

    def test_so_does_every_resource_of_cloudflare(self) -> None:
        self.write_shop()
        self.solve("shop", "--routing", "steady", "--single-source", "--survive", "cluster")
        used = self.check("cloudflare", "shop") | self.check(
            "cloudflare", "shop", "--health-path", "/ready", "--health-host", "shop.example.com")
        self.assertLessEqual({"country_pools", "region_pools", "origins", "header", "path"}, used)


common.main()
