// The fields of model/fields.hpp as columns, and how cells fill them.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "gwplace/detail/util/sequences.hpp"
#include "gwplace/io/detail/meaning/numerals.hpp"
#include "gwplace/io/detail/text/names.hpp"
#include "gwplace/io/loaded.hpp"
#include "gwplace/model/faults.hpp"
#include "gwplace/model/fields.hpp"
#include "gwplace/synth/latency_model.hpp"

namespace gwplace::detail {

/// Calls `visit(field, member)` for each field that is one cell of a table.
template <class Record, class Visit> void for_each_column(Record& record, Visit visit) {
  for_each_field(record, [&]<class Value>(const Field& field, Value& value) {
    if constexpr (!is_nested<std::remove_const_t<Value>>) {
      visit(field, value);
    }
  });
}

inline constexpr Range seconds_range{0, 1e9, false, "from 0 to 1e9 seconds"};
inline constexpr Range gap_range{0, 0.99, false, "a share from 0 to 0.99; 0.01 is 1%"};

template <> struct Fields<SolveDefaults> {
  static constexpr std::string_view kind = "settings";

  static void each(auto visit, auto&... d) {
    visit(Field{"time_limit", Need::optional, "timelimits timelimitseconds", &seconds_range},
          d.time_limit...);
    visit(Field{"gap", Need::optional, "", &gap_range, Unit::ratio}, d.gap...);
  }
};

/// A row of `rule_terms`.
struct RuleTermRow {
  std::string rule;
  RuleTerm<> term{};
};

template <> struct Fields<RuleTermRow> {
  static constexpr std::string_view kind = "term";

  static void each(auto visit, auto&... row) {
    visit(Field{"rule", Need::required, "rulename name"}, row.rule...);
    Fields<RuleTerm<>>::each(visit, row.term...);
  }
};

GWPLACE_LAZY std::vector<RuleTermRow> term_rows(const std::vector<Rule<>>& rules) {
  std::vector<RuleTermRow> rows;
  for (const Rule<>& rule : rules) {
    for (std::size_t k = 0; rule.terms && k < rule.terms->size(); ++k) {
      rows.push_back({rule.name, (*rule.terms)[k]});
    }
  }
  return rows;
}

/// Each of a cluster's own measures is a column, or a key, with this before its name.
inline constexpr std::string_view measure_prefix = "per_replica_";
inline constexpr std::array<std::string_view, 5> built_in_measures{
    "clusters", "replicas", "capacity", "cost", "replica_share"};
inline constexpr Field measure_field{"per_replica", Need::optional, "", &signed_range};

/// Keeps measures in the order of their names, since columns cannot keep each cluster's own order.
GWPLACE_LAZY void add_measure(Cluster<>& cluster, std::string_view name, double amount) {
  auto& list = cluster.per_replica ? *cluster.per_replica : cluster.per_replica.emplace();
  const auto after =
      find_where(list, [&](const PerReplica<>& other) { return other.name.compare(name) > 0; });
  list.insert(after, {std::string(name), amount});
}

/// Whether `text` is the field's word for empty text, after any backslashes.
constexpr bool is_empty_word(std::string_view text, const Field& field) {
  const std::size_t start = text.find_first_not_of('\\');
  return start != std::string_view::npos && text.substr(start) == field.empty_word;
}

template <class Record> List<Field> fields_of() {
  List<Field> fields;
  const Record blank{};
  for_each_column(blank, [&](const Field& field, const auto&) { fields.push_back(field); });
  return fields;
}

/// Sets `value`, or returns what is wrong with `text`.
template <class Enum> std::string assign_word(std::string_view text, Enum& value) {
  const auto words = words_of(value);
  for (std::size_t k = 0; k < words.size(); ++k) {
    if (same_but_for_case(text, words[k])) {
      value = static_cast<Enum>(k);
      return "";
    }
  }
  return "it must be one of " + listed(words);
}

/// Sets `value`, or returns what is wrong with `number`.
template <class Number>
std::string assign_number(double number, const Field& field, Number& value) {
  if (field.range != nullptr && !field.range->holds(number)) {
    return std::string("it must be ") + field.range->wording;
  }
  if (std::is_integral_v<Number> &&
      (number != std::floor(number) || std::abs(number) > std::numeric_limits<int>::max())) {
    return "it must be a whole number, at most 2147483647";
  }
  value = static_cast<Number>(number);
  return "";
}

} // namespace gwplace::detail
