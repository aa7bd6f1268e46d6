// The report's section on what was asked. It walks the table of fields and `View::rules`, so a new
// setting, column or kind of rule appears in it unaided.
#pragma once

#include <cstddef>
#include <string>
#include <type_traits>
#include <vector>

#include "gwplace/model/plain_records.hpp"
#include "gwplace/output/detail/report/page.hpp"
#include "gwplace/output/rule_use.hpp"

namespace gwplace::detail::output {

/// Empty for a setting that is absent or 0, and so asks for nothing.
template <class T>
std::string setting_text(const Page<>& page, const Field& field, const T& value) {
  if constexpr (is_optional<T>) {
    const std::string text = value ? setting_text(page, field, *value) : "";
    return value && text.empty() ? "0" : text;
  } else if constexpr (std::is_same_v<T, bool>) {
    return value ? "yes" : "no";
  } else if constexpr (std::is_enum_v<T>) {
    return std::string(words_of(value)[static_cast<std::size_t>(value)]);
  } else {
    const auto number = static_cast<double>(value);
    if (number == 0 || field.unit == Unit::money) {
      return number == 0 ? "" : page.money(number);
    }
    if (field.unit == Unit::ratio) {
      const bool is_share = field.range != nullptr && field.range->most == 1;
      return is_share ? number_text(100 * number) + "%" : number_text(number) + "×";
    }
    return number_text(number) + (field.unit == Unit::ms ? " ms" : "");
  }
}

/// `Of 30 clusters, these give further columns: provider (30) and pin (2).`
template <class Record>
void write_columns_in_use(Page<>& page, const std::vector<Record>& records) {
  const Record blank{};
  std::vector<std::string> names;
  std::vector<double> counts;
  for_each_field(blank, [&](const Field& field, const auto&) { names.emplace_back(field.name); });
  counts.resize(names.size());
  for (const Record& record : records) {
    std::size_t k = 0;
    Fields<Record>::each(
        [&](const Field& field, const auto& value, const auto& absent) {
          counts[k++] += field.need == Need::optional && value != absent ? 1 : 0;
        },
        record, blank);
  }
  std::vector<std::string> used;
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (counts[k] > 0) {
      used.push_back(names[k] + " (" + grouped(counts[k]) + ")");
    }
  }
  if (!used.empty()) {
    page.html.leaf("p",
                   "Optional columns given for the " +
                       counted(records.size(), Fields<Record>::kind) + ": " +
                       words::and_list(used, none) + ".",
                   "aside");
  }
}

/// Without a fleet, the rules are listed with their bounds alone.
GWPLACE_LAZY void write_rules(Page<>& page, const View& view, const Solution& fleet,
                              bool has_fleet) {
  std::vector<RuleUse> sums = rule_sums(view, fleet);
  if (has_fleet) {
    sort_stably(sums, [](const RuleUse& a, const RuleUse& b) { return a.state > b.state; });
  }
  page.table(
      {{"Rule"},
       {"Bound"},
       {!has_fleet                ? ""
        : fleet.by_period.empty() ? "This plan has"
                                  : "At worst, this plan has"},
       {""}},
      sums.size(),
      [&](std::size_t k) {
        const RuleState state = sums[k].state;
        page.cell(words::capitalised(sums[k].name));
        page.cell(sums[k].bound);
        if (has_fleet) {
          page.cell(sums[k].sum);
          page.cell();
          page.pill(state == RuleState::broken  ? Verdict{"Broken", "bad"}
                    : state == RuleState::tight ? Verdict{"At its bound", "plain"}
                                                : Verdict{"Met", "good"});
        }
      },
      12, "more rule");
}

GWPLACE_LAZY void write_basis(Page<>& page, const PlainRecords& records, const View& view,
                              const Solution& fleet, const Result<>& result) {
  page.section("basis", "What was asked",
               "The settings and rules that the answer holds for, under their names in the files.");
  page.html.open("dl", "basis");
  const auto item = [&](const Field& field, const std::string& value) {
    if (!value.empty()) {
      page.html.open("div").leaf("dt", field.name).leaf("dd", value).close();
    }
  };
  for_each_field(records.settings, [&](const Field& field, const auto& value) {
    item(field, setting_text(page, field, value));
  });
  for_each_field(records, [&]<class T>(const Field& field, const T& part) {
    if constexpr (is_nested<T>) {
      const bool listed = field.need == Need::optional && !part.empty();
      item(field, listed ? grouped(static_cast<double>(part.size())) : "");
    }
  });
  page.html.close();
  write_rules(page, view, fleet, result.plan.has_value());
  write_columns_in_use(page, records.clusters);
  write_columns_in_use(page, records.regions);
  for (const std::string& note : result.notes) {
    page.html.leaf("p", sentence(note), "aside");
  }
  page.html.close();
}

} // namespace gwplace::detail::output
