#include "gwplace/output/chart.hpp"

#include <limits>

#include "fixtures.hpp"
#include "gwplace/output/detail/charts/box_summary.hpp"
#include "gwplace/output/detail/charts/chart_frame.hpp"
#include "gwplace/output/detail/charts/world.hpp"

namespace out = gwplace::detail::output;
using support::contains;

TEST_CASE("Markup keeps any bytes as well-formed text") {
  const auto escaped = [](const std::string& text) { return out::Markup<>().text(text).finish(); };
  CHECK(escaped("<a href=\"x\">&") == "&lt;a href=&quot;x&quot;&gt;&amp;");
  CHECK(escaped("São Paulo 東京 🙂") == "São Paulo 東京 🙂");
  CHECK(escaped(std::string("a\0b\x1b", 4)) == "a�b�");
  CHECK(escaped("\xC3<") == "�&lt;");
  CHECK(escaped("\xE0\x80\xBC") == "���"); // An overlong `<`.
  CHECK(escaped("\xED\xA0\x80") == "���"); // Half of a surrogate pair.
  CHECK(out::clipped("ééééééé", 34) == "ééé…");
}

TEST_CASE("An axis encloses its values with round ticks, at every magnitude") {
  using Ticks = std::vector<double>;
  CHECK(out::Scale<>({}, {0.11, 0.48}, 5).ticks() == Ticks{0.1, 0.2, 0.3, 0.4, 0.5});
  CHECK(out::Scale<>({.from_zero = true}, {7501}, 5).ticks() == Ticks{0, 2000, 4000, 6000, 8000});
  CHECK(out::Scale<>({.log = true}, {0.002, 3}, 5).ticks() == Ticks{0.001, 0.01, 0.1, 1, 10});
  CHECK(out::Scale<>({.log = true}, {3, 18}, 5).ticks() == Ticks{2, 5, 10, 20});
  CHECK(out::Scale<>({.log = true}, {1, 100}, 5).share(10) == Approx(0.5));
  for (const bool log : {false, true}) {
    for (const double low : {1e-90, 3e-7, 1.0, 5684.8, 1e15}) {
      for (const double ratio : {1.0, 1 + 1e-12, 1 + 1e-8, 1.5, 1e9}) {
        CAPTURE(log, low, ratio);
        const out::Scale<> scale({.log = log}, {low, low * ratio}, 6);
        CHECK(scale.share(low) >= 0);
        CHECK(scale.share(low * ratio) <= 1);
        CHECK(scale.ticks().size() <= 10);
      }
    }
  }
}

TEST_CASE("A box has the quartiles, whiskers and outliers of Tukey's definition") {
  const auto box = out::summarise_box(std::vector<double>{20, 0, 4, 1, 3, 0, 2});
  CHECK(box.lower_quartile == 0.5);
  CHECK(box.median == 2);
  CHECK(box.upper_quartile == 3.5);
  CHECK(box.low_whisker == 0);
  CHECK(box.high_whisker == 4);
  CHECK(box.mean == Approx(30.0 / 7));
  CHECK(box.outliers == std::vector<double>{20});
}

TEST_CASE("Bars are as tall as their values, from zero") {
  const std::string svg = to_svg(gwplace::BarChart{.bars = {{"a", 100}, {"b", 50}}}, {400, 284});
  CHECK_THAT(svg, contains(R"(y="44" width="84" height="200")"));
  CHECK_THAT(svg, contains(R"(y="144" width="84" height="100")"));
}

TEST_CASE("A step holds its value until the next point") {
  const gwplace::LineChart chart{
      .x = {.ticks = {0, 10}},
      .y = {.ticks = {0, 2}},
      .series = {{.points = {{0, 2}, {10, 1}}, .style = gwplace::SeriesStyle::steps}}};
  CHECK_THAT(to_svg(chart, {400, 272}), contains(R"(d="M36 44H368V144")"));
}

TEST_CASE("Charts draw nothing false: empty ones are blank and impossible values are refused") {
  for (const std::string& svg :
       {to_svg(gwplace::LineChart{}), to_svg(gwplace::BarChart{.bars = {{"<b>", 0}}}),
        to_svg(gwplace::BoxPlot{.samples = {{"none", {}}, {"one", {5}}}})}) {
    CHECK(svg.starts_with(R"(<svg xmlns="http://www.w3.org/2000/svg")"));
    CHECK_THAT(svg, !contains("nan") && !contains("inf") && !contains("<b>"));
  }
  CHECK_THAT(fixtures::refusal([] {
               (void)to_svg(gwplace::BarChart{.y = {"Time", true}, .bars = {{"a", 0}}});
             }),
             contains("'Time' cannot show 0 on a log scale"));
  CHECK_THROWS_AS(
      to_svg(gwplace::BoxPlot{.samples = {{"a", {1, std::numeric_limits<double>::quiet_NaN()}}}}),
      gwplace::InputError);
  CHECK_THROWS_AS(to_svg(gwplace::LineChart{}, {10, 10}), gwplace::InputError);
}

TEST_CASE("The coastlines decode to land where there is land, and sea where there is sea") {
  const auto rings = out::world_rings();
  const auto on_land = [&](double lat, double lon) {
    bool inside = false;
    for (const auto& ring : rings) {
      for (std::size_t k = 0; k < ring.size(); ++k) {
        const auto a = ring[k];
        const auto b = ring[(k + 1) % ring.size()];
        inside ^= (a.lat > lat) != (b.lat > lat) &&
                  lon < a.lon + (lat - a.lat) / (b.lat - a.lat) * (b.lon - a.lon);
      }
    }
    return inside;
  };
  CHECK(on_land(48.9, 2.4));    // Paris
  CHECK(on_land(39.7, -105.0)); // Denver
  CHECK(on_land(-23.7, 133.9)); // Alice Springs
  CHECK(on_land(-18.9, 47.5));  // Antananarivo
  CHECK(!on_land(35.1, 18.0));  // The Mediterranean
  CHECK(!on_land(42.1, 50.5));  // The Caspian
  CHECK(!on_land(30.1, -40.0)); // The Atlantic
}
