"""gdnsd, started on loopback with the export of a nearest plan, keeps every cluster within its
headroom while each is killed in turn."""
import common
from gdnsd_server import GATEWAY, Server, settle

SERVERS = 8  # They share the losses, since each takes seconds to be noticed.


class Nearest(common.Case):
    def test_the_example_survives_each_cluster(self) -> None:
        addresses = {name: GATEWAY.format(k + 1)
                     for k, name in enumerate(common.storefront("clusters"))}
        names = {address: name for name, address in addresses.items()}
        self.copy_storefront("clusters", lambda rows: [
            row.update(endpoint=addresses[row["id"]]) for row in rows])
        instance = ["shop", "--routing", "nearest", "--survive", "cluster"]
        plan = self.solve(*instance, "--solver", "search")
        servers = [Server(self, *instance, "plan.json", "--strict", gateways=len(addresses),
                          folder=f"dns{k}") for k in range(SERVERS)]
        losses = common.losses(plan, "id")
        top = 0.0
        for first in range(0, len(losses), SERVERS):
            turn = list(zip(servers, losses[first:]))
            for server, down in turn:
                server.kill(addresses[cluster] for cluster in down)
            settle(*servers)
            for server, down in turn:
                seen = {name: {names[address]: share for address, share in
                               server.sample(region["cidrs"], 20).items()}
                        for name, region in common.storefront("regions").items()}
                self.assertEqual(seen, common.planned_splits(plan, down))
                top = max(top, *common.utilisations(plan, seen).values())
        print(f"{len(losses) - 1} losses of a cluster: top {top:.2%}")
        self.assertLessEqual(top, common.HEADROOM + 1e-9)


common.main()
