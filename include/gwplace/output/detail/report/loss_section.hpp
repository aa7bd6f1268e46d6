// The report's section on the losses that a plan is made to survive.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/output/detail/report/page.hpp"
#include "gwplace/output/route_use.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY void write_takers(Page<>& page, Loss<> loss) {
  constexpr std::size_t unfolded_takers = 3;
  constexpr std::size_t unfolded_regions = 6;
  for (Move<>& move : loss.moves) {
    move.region = page.names.region(move.region);
    move.from = page.names.cluster(move.from);
    move.to = page.names.cluster(move.to);
  }
  const std::vector<Taker> takers = takers_of(loss);
  const auto list = [&](std::size_t most_takers, std::size_t most_regions) {
    for (std::size_t k = 0; k < takers.size() && k < most_takers; ++k) {
      page.html.open("p").leaf("b", takers[k].cluster).text(" takes " + quantity(takers[k].rps));
      page.html.leaf("span", ": " + words::and_list(takers[k].regions, most_regions), "muted");
      page.html.close();
    }
  };
  list(unfolded_takers, unfolded_regions);
  const auto is_cut = [&](const Taker& taker) {
    return taker.regions.size() > unfolded_regions + 1;
  };
  if (takers.size() > unfolded_takers || any_of(takers, is_cut)) {
    page.html.open("details").leaf("summary",
                                   "Every move, to " + counted(takers.size(), "cluster"));
    list(none, none);
    page.html.close();
  }
  if (loss.unserved_rps > 0) {
    page.pill({quantity(loss.unserved_rps) + " requests a second go nowhere", "bad"});
  } else if (takers.empty()) {
    page.html.leaf("span", "Nothing moves", "muted");
  }
}

GWPLACE_LAZY void write_losses(Page<>& page, const View& view, std::vector<Loss<>> losses,
                               bool steady) {
  sort_stably(losses,
              [](const Loss<>& a, const Loss<>& b) { return a.displaced_rps > b.displaced_rps; });
  const double headroom = view.headroom(true);
  page.section("losses", "Whose traffic goes where after a loss",
               std::string(steady ? "Only the lost routes move, each to its backups."
                                  : "Traffic is routed anew; a region marked “from” leaves a "
                                    "working cluster to make room.") +
                   " Amounts are requests a second" +
                   (view.periods.size() > 1 ? ", in the lost clusters' busiest period." : "."));
  page.table(
      {{"Loss of"},
       {"Its load", "n more"},
       {"Where it goes", "id moves more"},
       {"Top utilisation", "gauge"},
       {"", "n"}},
      losses.size(),
      [&](std::size_t k) {
        const Loss<>& loss = losses[k];
        page.cell(page.names.cluster(loss.failure),
                  loss.clusters.size() > 1 ? counted(loss.clusters.size(), "cluster") : "");
        page.cell(quantity(loss.displaced_rps));
        page.cell();
        write_takers(page, loss);
        if (!loss.survivors.empty()) {
          const double used = loss.survivors[0].utilisation;
          page.gauge(used, used > headroom * (1 + 1e-6) ? red : colour(0), headroom);
          page.cell(used < infinity ? percent(used, 0) : "no replica");
        }
      },
      8, "more failure");
  page.html.close();
}

} // namespace gwplace::detail::output
