// The report's style sheet. Elements of class `wide` give way to those of `narrow` on a phone.
#pragma once

#include <string>
#include <string_view>

#include "gwplace/output/detail/charts/palette.hpp"

namespace gwplace::detail::output {

inline constexpr std::string_view report_style = R"css(
:root { --ink: #16202c; --muted: #5b6675; --line: #e6e9ee; --blue: #2563c9; --pad: 40px;
  --page: #f2f4f7; --paper: #fff; --rule: #c9cfd8; --track: #edf0f4; --sea: #f3f7fb;
  --land: #dde3ea; --coast: #cdd5df; color-scheme: light; }
* { box-sizing: border-box; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
body { margin: 0; background: var(--page); color: var(--ink);
  font: 15px/1.5 Inter, system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
main { max-width: 1080px; margin: 32px auto; background: var(--paper); border-radius: 14px;
  overflow: hidden; box-shadow: 0 1px 2px #16202c14, 0 8px 32px #16202c12; }
h1, h2, h3, p, ul, dl, dd, figure { margin: 0; }
h1, p, li, dd, td:first-child, .id { overflow-wrap: anywhere; }
svg { display: block; width: 100%; height: auto; }
.narrow { display: none; }
.muted, small { color: var(--muted); }
.good { --tone: #0b6e4f; --tint: #dcf3e8; }
.warn { --tone: #8a5200; --tint: #fdf0d3; }
.bad { --tone: #b3261e; --tint: #fde5e2; }
.plain { --tone: #465161; --tint: #edf0f4; }
.pill { display: inline-block; padding: 1px 9px; border-radius: 11px; font-size: 12px;
  font-weight: 600; color: var(--tone); background: var(--tint); }

header { padding: 32px var(--pad) 28px; color: #fff;
  background: #17376b linear-gradient(120deg, #0e1c33, #17376b); --muted: #b4c3db; }
.top { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 2px 24px;
  align-items: baseline; }
h1 { font-size: 19px; font-weight: 600; }
.top p { font-size: 13px; color: var(--muted); }
.answer { display: flex; flex-wrap: wrap; align-items: baseline; gap: 8px 12px; margin-top: 22px; }
.answer strong { font-size: 56px; line-height: 1.1; letter-spacing: -.025em; font-weight: 650; }
.answer .muted { font-size: 19px; }
.answer .pill { font-size: 14px; padding: 3px 13px; border-radius: 15px; align-self: center; }
.summary { margin-top: 8px; font-size: 17px; color: var(--muted); }
.tiles { display: grid; grid-template-columns: repeat(var(--across, 5), minmax(0, 1fr));
  gap: 20px 28px; padding: 22px var(--pad); }
.lead-tiles { --across: 3; }
.lead-tiles:has(> :nth-child(4):last-child) { --across: 4; }
.lead-tiles:has(> :nth-child(5)) { --across: 5; }
section .tiles { padding: 0 0 18px; }
dt, th { font-size: 12px; font-weight: 500; color: var(--muted); }
.tiles strong { display: block; font-size: 25px; line-height: 1.35; font-weight: 620;
  letter-spacing: -.015em; color: var(--tone, var(--ink)); }
small { display: block; font-size: 12.5px; line-height: 1.4; font-weight: 400; }
.tag { display: inline-block; font-size: 12px; }

section { padding: 30px var(--pad) 34px; border-top: 1px solid var(--line); }
h2 { font-size: 20px; font-weight: 620; letter-spacing: -.01em; }
h3 { font-size: 15px; font-weight: 600; }
.part { margin-top: 26px; }
.part + .lead { margin-bottom: 6px; font-size: 13px; }
.lead { margin: 2px 0 18px; color: var(--muted); }
.columns { display: grid; grid-template-columns: 1fr 1fr; gap: 16px 48px; align-items: start; }
.callout { margin-top: 14px; padding: 12px 16px; border-left: 3px solid var(--tone);
  border-radius: 0 8px 8px 0; background: color-mix(in srgb, var(--tint) 55%, var(--paper)); }
.caution { margin: 16px var(--pad); color: var(--tone); font-weight: 550; }
.aside.caution { padding: 0; color: var(--muted); font-weight: 400; }
.caution b { font-weight: 700; }
.tiles + .caution { margin-top: 0; }
.caution:has(+ .tiles) { margin-bottom: 0; }
.callout small { margin-top: 8px; }
ul { padding-left: 20px; }
figcaption, .aside { margin-top: 10px; font-size: 12.5px; color: var(--muted); }
figure + table, figure + figure, figure + .columns { margin-top: 16px; }
.basis { display: grid; grid-template-columns: repeat(auto-fill, minmax(150px, 1fr)); gap: 12px 24px; }
.basis dt { overflow-wrap: anywhere; }
.basis + table { margin-top: 20px; }
.changes { display: grid; grid-template-columns: repeat(auto-fill, minmax(280px, 1fr));
  gap: 0 40px; padding: 0; font-size: 14px; }
.changes li { display: grid; grid-template-columns: 54px 1fr auto; gap: 10px; align-items: center;
  padding: 7px 0; border-top: 1px solid var(--line); }
.changes .pill { padding: 1px 0; text-align: center; }
footer { padding: 16px var(--pad); background: var(--sea); font-size: 12px; color: var(--muted); }

table { width: 100%; border-collapse: collapse; font-size: 14px; }
th, td { padding: 7px 0 7px 18px; text-align: left; border-bottom: 1px solid var(--line); }
th { border-color: var(--rule); vertical-align: bottom; }
th:first-child, td:first-child { padding-left: 0; }
td:first-child { min-width: 11em; }
tr:last-child td { border-bottom: 0; }
.n { text-align: right; font-variant-numeric: tabular-nums; }
td.n { white-space: nowrap; }
td.n small { white-space: normal; }
#losses th.gauge { width: 12%; }
#losses td { vertical-align: baseline; }
td b { font-weight: 600; }
.moves details, .moves summary { margin: 0; padding: 0; }
.moves:has(details[open]) > p { display: none; }
#fleet > table ~ table { margin-top: 24px; }
#fleet td:first-child { min-width: 14em; }
.total td { font-weight: 620; }
th.gauge { width: 24%; }
.bar { position: relative; height: 9px; min-width: 44px; border-radius: 5px; background: var(--track); }
.bar i { display: block; height: 100%; border-radius: 5px; }
.bar b { position: absolute; top: -3px; bottom: -3px; border-left: 1.5px solid var(--ink); }
.stack { display: flex; gap: 2px; height: 22px; margin-bottom: 14px; border-radius: 6px;
  overflow: hidden; }
.dot { display: inline-block; width: 9px; height: 9px; margin-right: 8px; border-radius: 50%; }
details { margin-top: 6px; }
summary { padding: 6px 0; font-size: 13px; color: var(--blue); cursor: pointer; }

.map { border-radius: 10px; background: var(--sea); }
.aside + .map { margin-top: 4px; }
.land { fill: var(--land); fill-rule: evenodd; stroke: var(--coast); stroke-width: .6;
  stroke-linejoin: round; }
.unused { fill: var(--paper); stroke: var(--muted); stroke-width: .8; }
.routes { fill: none; stroke-linecap: round; }
.leg { fill: none; stroke: var(--ink); stroke-width: 1.2; stroke-dasharray: 3 3; opacity: .6; }
.backend { fill: var(--ink); stroke: var(--paper); stroke-width: 1.5; }
.regions circle { stroke: var(--paper); stroke-width: .8; }
.map .troubled { fill: #ee3b2d; stroke: #ee3b2d50; stroke-width: 9; }
.marker circle { stroke: var(--paper); stroke-width: 1.8; }
.marker text { fill: var(--paper); font-weight: 650; text-anchor: middle;
  dominant-baseline: central; }
.inked text { fill: #16202c; }
.name { font-size: 12px; font-weight: 620; fill: var(--tone, var(--ink)); stroke: var(--sea);
  stroke-width: 3; stroke-linejoin: round; paint-order: stroke; }
.site { font-weight: 450; font-style: italic; }
.minor { font-size: 11px; font-weight: 400; fill: var(--muted); }
.leader { stroke: var(--ink); stroke-width: .8; }
.key { margin-top: 4px; font-size: 12.5px; color: var(--muted); }
.key span { display: inline-block; margin-right: 16px; }
.area, .line { display: inline-block; width: 12px; height: 12px; margin-right: 6px;
  border-radius: 2px; vertical-align: -1px; }
.line { height: 2px; vertical-align: 4px; }
.trace { fill: none; stroke: var(--ink); stroke-width: 1.5; stroke-linejoin: round;
  vector-effect: non-scaling-stroke; }
.sparks { display: grid; grid-template-columns: repeat(auto-fill, minmax(220px, 1fr));
  gap: 16px 24px; margin-top: 12px; font-size: 13px; align-items: end; }
.spark { height: 64px; margin-top: 3px; border-bottom: 1px solid var(--rule); }
.spark .trace { stroke-width: 1; }
.flow { font-size: 12px; }
.flow text { fill: var(--ink); }
.flow path { fill-opacity: .38; }
.flow path:hover { fill-opacity: .7; }

@media screen and (max-width: 1100px) { main { margin: 0; border-radius: 0; max-width: none; } }
@media screen and (max-width: 760px) {
  :root { --pad: 18px; }
  .wide { display: none; }
  .narrow { display: block; }
  .narrow svg { max-width: 480px; }
  .answer strong { font-size: 38px; }
  .summary { font-size: 15px; }
  .columns { grid-template-columns: 1fr; }
  table { font-size: 13px; }
  th, td { padding-left: 10px; }
  td:first-child, #fleet td:first-child { min-width: 0; }
  .tiles { grid-template-columns: 1fr 1fr; gap: 16px 18px; }
  .tiles strong { font-size: 20px; line-height: 1.2; margin: 2px 0; }
  .caution { padding: 8px 12px; font-size: 13px; }
  header { padding: 20px var(--pad); }
  .answer { margin-top: 12px; }
  #latency .tiles { grid-template-columns: repeat(4, auto); gap: 12px 10px; }
  section .tiles strong { font-size: 16px; }
  #latency .tiles div:nth-child(5) { grid-column: 1 / -1; }
  .sparks { grid-template-columns: 1fr 1fr; gap: 14px; font-size: 12px; }
  .spark { height: 48px; }
  .basis { grid-template-columns: 1fr 1fr; }
  .changes { grid-template-columns: 1fr; }
  /* A row has its name and its verdict on one line, and the rest below, each with its title. */
  .cards, .cards thead, .cards tbody { display: block; }
  .cards tr { display: flex; flex-wrap: wrap; align-items: center; gap: 1px 10px; padding: 8px 0;
    border-bottom: 1px solid var(--line); }
  .cards thead tr { border-color: var(--rule); }
  .cards tbody tr:last-child { border-bottom: 0; }
  .cards tr::after { content: ""; order: 1; flex-basis: 100%; }
  .cards th, .cards td { padding: 0; border: 0; max-width: 45%; text-align: right; }
  .cards tr > :first-child { flex: 1 1 0; max-width: none; text-align: left; }
  .cards td:first-child { font-weight: 600; }
  .cards th.gauge, #losses th.gauge { width: auto; }
  .cards td.gauge { width: 64px; }
  .cards td.n:not(.more) { min-width: 2.6em; }
  .cards td.more { order: 2; max-width: 100%; font-size: 12.5px; text-align: left; }
  .cards td.more::before { content: var(--title) " "; color: var(--muted); }
  .cards td.more.id { flex-basis: 100%; }
  .cards td.more small { display: inline; margin-left: 4px; }
  .cards th.more, .cards .gauge.more, .cards :is(th, td):empty, .cards .moves::before {
    display: none; }
  td:nth-child(2) { --title: var(--t2); } td:nth-child(3) { --title: var(--t3); }
  td:nth-child(4) { --title: var(--t4); } td:nth-child(5) { --title: var(--t5); }
  td:nth-child(6) { --title: var(--t6); } td:nth-child(7) { --title: var(--t7); }
  td:nth-child(8) { --title: var(--t8); }
}
@page { margin: 14mm; }
@media print {
  :root { --pad: 0px; }
  body { background: none; font-size: 12px; }
  main { margin: 0; max-width: none; border-radius: 0; box-shadow: none; overflow: visible; }
  header { padding: 0; background: none; color: var(--ink); --muted: #5b6675; }
  .answer strong { font-size: 42px; }
  .tiles { gap: 12px 18px; }
  .sparks { grid-template-columns: repeat(4, 1fr); font-size: 10px; }
  .tiles strong, h2 { font-size: 17px; }
  table, .changes { font-size: 11px; }
  dt, th, small, .pill, summary, .aside { font-size: 10px; }
  .tiles dt { white-space: nowrap; }
  th, td { padding-top: 4px; padding-bottom: 4px; }
  section { padding: 16px 0; }
  section:not(:has(tr:nth-child(14))), tr, figure, .callout { break-inside: avoid; }
  h2, h3, .lead { break-after: avoid; }
  details:not([open]) { break-before: avoid; }
  summary { color: var(--muted); }
  details:not([open]) summary::after { content: " (in the HTML file)"; }
  footer { background: none; }
}
)css";

inline constexpr std::string_view dark_style = R"css(
:root { --ink: #e6ebf2; --muted: #a3b0c1; --line: #283241; --blue: #6ea3f7; --page: #0b1017;
  --paper: #151c26; --rule: #435064; --track: #2a3545; --sea: #0f161f; --land: #273242;
  --coast: #344256; color-scheme: dark; }
.good { --tone: #62d9a8; --tint: #12372b; }
.warn { --tone: #f2bd62; --tint: #3d2f12; }
.bad { --tone: #ff968c; --tint: #47201e; }
.plain { --tone: #c5cfdc; --tint: #2a3545; }
)css";

/// The dark colours are for screens only, so that print stays light.
GWPLACE_LAZY std::string style_sheet() {
  std::string css(report_style);
  css.append("@media screen and (prefers-color-scheme: dark) {").append(dark_style);
  const auto swap_colours = [&](const auto& shades) {
    for (const Shade& shade : shades) {
      for (const char* paint : {"fill", "stroke"}) {
        css.append("[").append(paint).append("='").append(shade.light).append("'] { ");
        css.append(paint).append(": ").append(shade.dark).append("; } ");
      }
      css.append("[style$='").append(shade.light).append("'] { background: ");
      css.append(shade.dark).append(" !important; }\n");
    }
  };
  swap_colours(series_shades);
  swap_colours(fixed_shades);
  return css + "}\n";
}

} // namespace gwplace::detail::output
