// The parts that the report's sections are made of: headings, tables, gauges and charts.
#pragma once

#include <algorithm>
#include <cstddef>
#include <initializer_list>
#include <string>
#include <utility>

#include "gwplace/io/detail/text/cells.hpp"
#include "gwplace/model/result.hpp"
#include "gwplace/model/view.hpp"
#include "gwplace/output/chart.hpp"
#include "gwplace/output/detail/charts/markup.hpp"
#include "gwplace/output/detail/charts/palette.hpp"
#include "gwplace/output/detail/report/names.hpp"

namespace gwplace::detail::output {

using words::latency;
using words::percent;
using words::sentence;

GWPLACE_LAZY std::string gap_text(double cost, double bound) {
  return words::gap_percent((cost - bound) / cost);
}

/// `tone` is a class of the style sheet: good, warn, bad or plain.
struct Verdict {
  std::string text;
  const char* tone;
};

GWPLACE_LAZY Verdict valid_verdict(bool proved, double cost, double bound) {
  if (proved) {
    return {"Proved optimal", "good"};
  }
  return {bound > 0 ? "Gap at most " + gap_text(cost, bound) : "Valid, gap unknown", "plain"};
}

GWPLACE_LAZY Verdict verdict(const Result<>& result) {
  switch (result.status) {
  case Status::optimal:
  case Status::feasible:
    return valid_verdict(result.status == Status::optimal, result.plan ? result.plan->cost() : 0,
                         result.lower_bound);
  case Status::infeasible: return {"No plan exists", "bad"};
  case Status::violates: return {"Breaks constraints", "bad"};
  case Status::no_plan: break;
  }
  return {result.stop_reason == StopReason::completed ? "No plan found" : "Not finished", "warn"};
}

/// `css_class` is `n` for numbers, `gauge` for bars, and `more` for what a phone shows on a second
/// line, after the title. A bar that is `more` is left out there.
struct Column {
  std::string title;
  std::string css_class = {};
};

GWPLACE_LAZY class Page {
public:
  explicit Page(std::string currency) : currency_(std::move(currency)) {}

  [[nodiscard]] const std::string& currency() const { return currency_; }
  [[nodiscard]] std::string money(double value) const { return words::money(value, currency_); }
  [[nodiscard]] std::string bound(double value) const {
    return words::money_down(value, currency_);
  }

  /// Stays open until `html.close()`.
  void section(const char* id, const std::string& title, const std::string& lead) {
    html.raw("\n").open("section", {{"id", id}}).leaf("h2", title).leaf("p", lead, "lead");
  }

  void pill(const Verdict& verdict) {
    html.leaf("span", verdict.text, std::string("pill ") + verdict.tone);
  }

  void dot(const char* colour) {
    html.leaf("i", "", {{"class", "dot"}, {"style", std::string("background:") + colour}});
  }

  /// A cluster's name, and after it the id that the files have.
  void cluster(const std::string& id) {
    const std::string name = names.cluster(id);
    html.text(name);
    if (!same_but_for_case(name, id)) {
      html.text(" ").leaf("small", id, "tag");
    }
  }

  /// One figure of a list that was opened as `dl` of class `tiles`.
  void tile(const std::string& name, const std::string& value, const std::string& detail,
            const char* tone = "") {
    html.open("div", tone).leaf("dt", name).open("dd").leaf("strong", value);
    aside(detail);
    html.close(2);
  }

  /// One entry of a legend that was opened as `p` of class `key`. `shape` is `dot`, `area` or
  /// `line`.
  void key(const char* shape, const char* colour, const std::string& name) {
    html.open("span");
    html.leaf("i", "", {{"class", shape}, {"style", std::string("background:") + colour}});
    html.text(name).close();
  }

  /// Draws once for a desk and once for a phone, so that text is readable on both.
  template <class Draw> void responsive(Draw draw) {
    html.open("div", "wide").raw(draw(920)).close().open("div", "narrow").raw(draw(340)).close();
  }

  template <class Chart> void chart(const Chart& data, int height) {
    responsive([&](int width) { return to_svg(data, ChartSize{width, height}); });
  }

  /// `row(k)` adds a cell for each column. Rows from `shown` on are folded away.
  template <class Row>
  void table(List<Column> columns, std::size_t rows, Row row, std::size_t shown = none,
             const char* noun = "") {
    columns_ = std::move(columns);
    shown = shown < rows && rows - shown > 3 ? shown : rows;
    if (shown > 0) {
      part(0, shown, row);
    }
    if (shown < rows) {
      html.open("details").leaf("summary", counted(rows - shown, noun));
      part(shown, rows, row);
      html.close();
    }
  }

  /// Opens the next cell of the row, and closes the one before.
  Markup<>& cell() {
    html.close(column_ > 0 ? 1 : 0);
    return html.open("td", columns_[column_++].css_class);
  }
  void cell(const std::string& text, const std::string& small = "") {
    cell().text(text);
    aside(small);
  }
  void aside(const std::string& small) {
    if (!small.empty()) {
      html.leaf("small", small);
    }
  }

  /// A cell with a bar that is `share` full, and a tick at `mark` unless that is 0.
  void gauge(double share, const char* colour, double mark = 0) {
    const auto at = [](double value) {
      return pixels(100 * (value > 0 ? std::min(value, 1.0) : 0));
    };
    cell()
        .open("div", "bar")
        .leaf("i", "", {{"style", "width:" + at(share) + "%;background:" + colour}});
    if (mark > 0) {
      html.leaf("b", "", {{"style", "left:" + at(mark) + "%"}});
    }
    html.close();
  }

  /// Makes this row of the next table bold.
  void stress_row(std::size_t row) { stressed_ = row; }

  /// The `message` of each item, as a list that is cut short after `most`.
  template <class Items> void messages(const Items& items, std::size_t most) {
    html.open("ul");
    for (std::size_t k = 0; k < items.size() && k < most; ++k) {
      html.leaf("li", sentence(items[k].message));
    }
    if (items.size() > most) {
      html.leaf("li", "And " + grouped(static_cast<double>(items.size() - most)) + " more.");
    }
    html.close();
  }

  Markup<> html;
  Names<> names;

private:
  template <class Row> void part(std::size_t from, std::size_t to, Row& row) {
    // The style sheet takes the titles from here, so that no cell need repeat its own.
    std::string titles;
    for (std::size_t k = 0; k < columns_.size(); ++k) {
      if (columns_[k].css_class.find("more") != std::string::npos) {
        titles.append("--t").append(std::to_string(k + 1)).append(":'");
        titles.append(columns_[k].title).append("';");
      }
    }
    html.open("table", {{"class", titles.empty() ? "" : "cards"}, {"style", titles}});
    html.open("thead").open("tr");
    for (const Column& column : columns_) {
      html.leaf("th", column.title, column.css_class);
    }
    html.close(2).open("tbody");
    for (std::size_t k = from; k < to; ++k) {
      html.raw("\n").open("tr", k == stressed_ ? "total" : "");
      stressed_ = k == stressed_ ? none : stressed_;
      column_ = 0;
      row(k);
      while (column_ < columns_.size()) {
        cell();
      }
      html.close(2);
    }
    html.close(2);
  }

  std::string currency_;
  List<Column> columns_;
  std::size_t column_ = 0;
  std::size_t stressed_ = none;
};

} // namespace gwplace::detail::output
