// The INSTANCE argument, and the flags that complete or change the instance.
#pragma once

#include <algorithm>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "command.hpp"
#include "gwplace/io/loaded.hpp"
#include "gwplace/io/read_options.hpp"
#include "gwplace/model/result.hpp"

namespace planner {

using Instance = gwplace::Instance<>;
using Plan = gwplace::Plan<>;
using Result = gwplace::Result<>;

// The words for each enum's values, in their order, for `Command::choice`.
inline std::vector<std::string> words_for(gwplace::Survive /*value*/) {
  return {"none", "cluster", "provider"};
}
inline std::vector<std::string> words_for(gwplace::Routing /*value*/) {
  return {"free", "steady", "nearest"};
}
inline std::vector<std::string> words_for(gwplace::LatencyModel /*value*/) {
  return {"paper", "fitted", "cautious"};
}

template <class Enum> std::vector<std::string> choices_of() { return words_for(Enum{}); }

/// The value of one of those words.
template <class Enum> Enum chosen(const std::string& word) {
  const std::vector<std::string> words = choices_of<Enum>();
  return static_cast<Enum>(std::find(words.begin(), words.end(), word) - words.begin());
}

/// A share or a factor, which may be written as a percentage.
struct Ratio {
  double value = 0;
};

void parse(const std::string& text, Ratio& ratio);

/// What was given for one setting. Its type decides which member is used.
struct SettingFlag {
  std::optional<double> number;
  std::optional<Ratio> ratio;
  std::optional<int> count;
  std::optional<std::string> word;
  bool on = false;
  bool off = false;
};

/// The entries `NAME=VALUE` of a flag. `form` completes the message about any other.
std::map<std::string, std::string> assignments(const std::vector<std::string>& entries,
                                               const std::string& flag, const char* form);

inline constexpr const char* row_choice = "a header, '=' and a value, as in OS=Linux";

/// How to read a table of demand, or any other CSV file.
struct TableFlags {
  std::optional<std::string> decimal_mark;
  std::vector<std::string> columns; ///< `FIELD=NAME`
  std::optional<std::string> demand_column;
  std::optional<std::string> counts_per;
  bool allow_partial = false;
  std::optional<std::string> times_in;
  std::optional<std::string> date_order;
  std::vector<std::string> where; ///< `COLUMN=VALUE`

  void add_to(Command command);
  [[nodiscard]] gwplace::ReadOptions options() const;
};

/// An instance, and what came with it.
struct Input {
  Instance instance;
  gwplace::SolveDefaults defaults{};
  std::optional<Plan> running{}; ///< That of `--current`.
};

/// A flag that is not given leaves the file's own setting alone.
struct InstanceFlags {
  std::string path;
  std::optional<std::string> current;
  TableFlags tables;

  std::map<std::string_view, SettingFlag> settings; ///< By the name of the field.

  std::optional<std::string> latency_column;
  std::optional<std::string> repeats;
  std::optional<double> diagonal_ms;
  std::optional<std::string> latency_model;
  bool fill_latency = false;
  std::optional<double> fill_quantile;

  std::optional<std::string> prometheus;
  std::optional<std::string> prometheus_label;
  std::optional<double> percentile;
  bool periods = false;
  bool skip_non_finite = false;
  bool keep_missing = false;

  /// Declares INSTANCE as the next positional argument, and the flags. Where the command
  /// `takes_trace`, that may be the response which `--label` and `--skip-non-finite` are for.
  void add_to(Command command, bool takes_trace = false);

  /// Reads the instance and applies the flags. The readers' notes go to stderr.
  [[nodiscard]] Input load() const;
};

/// Whether any cluster has `current_replicas`.
bool has_current_fleet(const Instance& instance);

/// The losses that a plan must survive.
std::size_t count_failures(const Instance& instance);

} // namespace planner
