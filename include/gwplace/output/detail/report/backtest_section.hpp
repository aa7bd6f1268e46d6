// The report's sections on a plan's replay, and on the margin that a walk forward finds.
#pragma once

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/backtest/walk_forward.hpp"
#include "gwplace/output/detail/charts/utilisation_chart.hpp"
#include "gwplace/output/detail/report/page.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY void write_backtest_notes(Page<>& page, const std::vector<Note>& notes) {
  for (const Note& note : notes) {
    if (note.severity == Severity::warning || note.code == "trace_seen" ||
        note.code == "windows_left_out") {
      page.html.leaf("p", "Note: " + note.text + ".", "aside");
    }
  }
}

GWPLACE_LAZY void write_peak(Page<>& page, const Strain<>& strain) {
  page.cell();
  page.pill({percent(strain.peak_utilisation), strain.over_capacity > 0   ? "bad"
                                               : strain.over_headroom > 0 ? "warn"
                                                                          : "good"});
}

GWPLACE_LAZY void write_utilisation(Page<>& page, const View& view, const Backtest<>& replay) {
  const double headroom = view.settings.headroom;
  const double failover = view.headroom(true);
  List<TimeLayer> areas;
  List<ChartLimit> limits{{headroom, ink}};
  if (replay.after_loss) {
    areas.push_back({on_demand_colour, peak_steps(replay.utilisation_after_loss)});
  }
  areas.push_back({committed_colour, peak_steps(replay.utilisation)});
  const bool two_headrooms = replay.after_loss && failover != headroom;
  if (two_headrooms) {
    limits.push_back({failover, colour(2)});
  }
  limits.push_back({1, red});
  page.html.open("figure");
  page.responsive([&](int width) {
    return draw_utilisation(areas, limits, replay.times, {width, 300});
  });
  page.html.open("p", "key");
  page.key("area", committed_colour, "Nothing down");
  if (replay.after_loss) {
    page.key("area", on_demand_colour, "After the worst loss");
  }
  page.key("line", ink, "Headroom, " + percent(headroom, 0));
  if (two_headrooms) {
    page.key("line", colour(2), "Failover headroom, " + percent(failover, 0));
  }
  page.key("line", red, "Full");
  page.html.close(2);
}

GWPLACE_LAZY void write_strains(Page<>& page, const Backtest<>& replay) {
  struct Row {
    const char* name;
    const Strain<>* strain;
  };
  List<Row> rows{{"Nothing down", &replay.normal}};
  if (replay.after_loss) {
    rows.push_back({"After the worst loss", &*replay.after_loss});
  }
  if (replay.after_zone_loss) {
    rows.push_back({"After the loss of a zone", &*replay.after_zone_loss});
  }
  page.table({{"Situation"},
              {"Over headroom", "n more"},
              {"Over 100%", "n more"},
              {"Peak at", "id more"},
              {"Peak", "n"}},
             rows.size(), [&](std::size_t k) {
               const Strain<>& strain = *rows[k].strain;
               page.cell(rows[k].name, strain.unserved_share > 0 ? percent(strain.unserved_share) +
                                                                       " of requests unserved"
                                                                 : "");
               page.cell(percent(strain.over_headroom));
               page.cell(percent(strain.over_capacity));
               page.cell(strain.peak_cluster.value_or(""),
                         strain.peak_time.value_or("") +
                             (strain.peak_failure ? ", without " + *strain.peak_failure : ""));
               write_peak(page, strain);
             });
}

GWPLACE_LAZY void write_replay(Page<>& page, const View& view, const Backtest<>& replay) {
  const std::size_t samples = replay.samples();
  if (samples == 0 || replay.utilisation.size() != samples ||
      (replay.after_loss && replay.utilisation_after_loss.size() != samples)) {
    throw InputError("the backtest needs a sample, and a utilisation for each one");
  }
  std::string lead = "The plan's own weights and replicas, replayed on " +
                     counted(samples, "sample") + " from " + replay.times.front() + " to " +
                     replay.times.back() + ". Shares are of those samples.";
  if (const std::size_t stride = periods_a_step(samples); stride > 1) {
    lead += " Each step is the highest of " + counted(stride, "sample") + ".";
  }
  page.section("backtest", "How it would have fared", lead);
  write_utilisation(page, view, replay);
  write_strains(page, replay);
  write_backtest_notes(page, replay.coded_notes);
  page.html.close();
}

GWPLACE_LAZY void write_margins(Page<>& page, const WalkForward<>& walk) {
  page.section("margins", "The margin that a plan needs",
               "Plans were made for a multiple of the traffic in each of " +
                   counted(walk.windows, "window") + ", and replayed on the next. " +
                   (walk.recommended ? "" : "No margin that was tried will do. ") +
                   advice_on(walk, page.currency()));
  const bool losses = any_of(
      walk.margins, [](const Margin<>& one) { return one.replay && one.replay->after_loss; });
  List<Column> columns{{"Planned for"}, {"Over headroom", "n more"}, {"Bill a month", "n more"}};
  if (losses) {
    columns.push_back({"Peak after a loss", "n more"});
  }
  columns.push_back({"Peak", "n"});
  page.stress_row(walk.recommended.value_or(none));
  page.table(std::move(columns), walk.margins.size(), [&](std::size_t k) {
    const Margin<>& margin = walk.margins[k];
    page.cell(number_text(margin.demand_scale) + " × the traffic",
              k == walk.recommended ? "Recommended"
              : margin.windows_without_plan > 0
                  ? "No plan in " + counted(margin.windows_without_plan, "window") + ": " +
                        margin.why_no_plan
                  : "");
    if (margin.replay) {
      page.cell(percent(margin.replay->normal.over_headroom));
      page.cell(page.money(margin.bill));
      if (losses) {
        page.cell(percent(margin.replay->after_loss.value_or(Strain<>()).peak_utilisation));
      }
      write_peak(page, margin.replay->normal);
    }
  });
  write_backtest_notes(page, walk.coded_notes);
  page.html.close();
}

} // namespace gwplace::detail::output
