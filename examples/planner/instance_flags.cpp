#include "instance_flags.hpp"

#include <algorithm>
#include <type_traits>
#include <vector>

#include "console.hpp"
#include "files.hpp"
#include "gwplace/analysis/current.hpp"
#include "gwplace/output/review.hpp"
#include "gwplace/synth/latency_fit.hpp"
#include "wording.hpp"

namespace planner {
namespace {

using gwplace::Survive;

struct SettingHelp {
  std::string_view field;
  const char* value_name;
  const char* help;
  bool is_ratio = false; ///< It may be written as a percentage.
  const char* negated = "Turn that off, whatever the file says";
};

/// Each setting is a flag of the same name. A test finds one that is missing here.
template <class Visit> void for_each_setting(gwplace::Settings<>& s, Visit visit) {
  visit(SettingHelp{"headroom", "H", "Usable share of a replica; default 0.8", true}, s.headroom);
  visit(SettingHelp{"sla_scale", "M", "Multiply every latency limit", true}, s.sla_scale);
  visit(SettingHelp{"survive", "", "Serve all demand after the loss of any one"}, s.survive);
  visit(SettingHelp{"failover_sla_scale", "M", "Multiply the limits during a failure; default 1",
                    true},
        s.failover_sla_scale);
  visit(SettingHelp{"failover_headroom", "H", "Headroom during a failure; default: the normal one",
                    true},
        s.failover_headroom);
  visit(SettingHelp{"single_source", "", "Send each region whole to one cluster", false,
                    "Let regions be split, whatever the file says"},
        s.single_source);
  visit(SettingHelp{"min_clusters", "N", "Open at least this many clusters"}, s.min_clusters);
  visit(SettingHelp{"max_clusters", "N", "Open at most this many clusters"}, s.max_clusters);
  visit(SettingHelp{"change_cost", "C", "Monthly cost of opening or closing a cluster"},
        s.change_cost);
  visit(SettingHelp{"max_changes", "N", "Open or close at most this many clusters"}, s.max_changes);
  visit(SettingHelp{"routing", "",
                    "free (default): weights may change; steady: fixed; nearest: none"},
        s.routing);
  visit(SettingHelp{"client_round_trips", "N",
                    "Round trips a request takes; new TLS is 3; default 1"},
        s.client_round_trips);
  visit(SettingHelp{"target_ms", "MS", "A latency that --target-share of requests must meet"},
        s.target_ms);
  visit(SettingHelp{"target_share", "SHARE", "Of each period's requests, as in 0.95 or 95%", true},
        s.target_share);
  visit(SettingHelp{"latency_price", "C", "Monthly worth of 1 ms of the mean latency"},
        s.latency_price);
  visit(SettingHelp{"autoscale", "", "Give each period its own replicas", false,
                    "Keep the same replicas in every period"},
        s.autoscale);
  visit(SettingHelp{"demand_scale", "M", "Multiply all demand, as in 1.5 or 150%", true},
        s.demand_scale);
  visit(SettingHelp{"nearest_margin_ms", "MS",
                    "Each cluster this close to a region's nearest must be able to take it"},
        s.nearest_margin_ms);
  visit(SettingHelp{"zones", "N", "Each cluster survives the loss of one of this many zones"},
        s.zones);
  visit(SettingHelp{"min_share", "SHARE", "Least weight of a steady route or backup", true},
        s.min_share);
  visit(SettingHelp{"max_moved", "SHARE", "Most traffic that may leave its current steady routes",
                    true},
        s.max_moved);
}

template <class Value>
constexpr bool is_count = std::is_same_v<Value, int> || std::is_same_v<Value, std::optional<int>>;

void add_rules(Command rules, InstanceFlags& f) {
  gwplace::Settings<> blank;
  for_each_setting(blank, [&]<class Value>(const SettingHelp& text, const Value&) {
    std::string name(text.field);
    std::replace(name.begin(), name.end(), '_', '-');
    SettingFlag& flag = f.settings[text.field];
    if constexpr (std::is_same_v<Value, bool>) {
      const Option on = rules.flag("--" + name, flag.on, text.help);
      rules.flag("--no-" + name, flag.off, text.negated).excludes(on);
    } else if constexpr (std::is_enum_v<Value>) {
      std::vector<std::string> words = choices_of<Value>();
      std::rotate(words.begin(), words.begin() + (words[0] == "none" ? 1 : 0), words.end());
      rules.choice("--" + name, words, flag.word, text.help);
    } else if constexpr (is_count<Value>) {
      rules.option("--" + name, text.value_name, flag.count, text.help);
    } else if (text.is_ratio) {
      rules.option("--" + name, text.value_name, flag.ratio, text.help);
    } else {
      rules.option("--" + name, text.value_name, flag.number, text.help);
    }
  });
}

void add_reading(Command reading, InstanceFlags& f) {
  f.tables.add_to(reading);
  reading.option("--latency-column", "NAME", f.latency_column,
                 "The column to take where several fit, such as p95");
  reading.option("--repeats", "worst|median|pNN", f.repeats,
                 "Combine the repeated latencies of a pair");
  reading.option("--diagonal-ms", "MS", f.diagonal_ms,
                 "Latency from a place to itself, where it is blank");
  const Option model = reading.choice("--latency-model", choices_of<gwplace::LatencyModel>(),
                                      f.latency_model, "Estimate latency from distance");
  const Option fill = reading
                          .flag("--fill-latency", f.fill_latency,
                                "Estimate missing latencies from the measured ones")
                          .excludes(model);
  reading
      .option("--fill-quantile", "Q", f.fill_quantile,
              "The share of measured pairs within their estimate; default 0.8")
      .needs(fill);
}

void add_prometheus(Command demand, InstanceFlags& f, bool takes_trace) {
  const Option file =
      demand.option("--prometheus", "FILE", f.prometheus, "Take demand from a saved response");
  Option label =
      demand.option("--label", "NAME", f.prometheus_label, "Label with the region; default region");
  const Option periods =
      demand.flag("--periods", f.periods, "Make each timestamp a period").needs(file);
  demand
      .option("--percentile", "P", f.percentile,
              "Of each series, or of demand.csv; default 100, the peak")
      .excludes(periods);
  Option skip = demand.flag("--skip-non-finite", f.skip_non_finite, "Drop NaN and infinite points");
  if (!takes_trace) {
    label.needs(file);
    skip.needs(file);
  }
  demand.flag("--keep-missing", f.keep_missing, "Keep the rps of a region without a series")
      .needs(file);
}

SettingFlag given(const InstanceFlags& f, std::string_view setting) {
  const auto found = f.settings.find(setting);
  return found != f.settings.end() ? found->second : SettingFlag{};
}

gwplace::Settings<> overridden(gwplace::Settings<> s, const InstanceFlags& f) {
  for_each_setting(s, [&]<class Value>(const SettingHelp& text, Value& value) {
    const SettingFlag flag = given(f, text.field);
    if constexpr (std::is_same_v<Value, bool>) {
      value = (value || flag.on) && !flag.off;
    } else if constexpr (std::is_enum_v<Value>) {
      value = flag.word ? chosen<Value>(*flag.word) : value;
    } else if constexpr (is_count<Value>) {
      value = flag.count ? Value(*flag.count) : value;
    } else {
      value = flag.ratio ? Value(flag.ratio->value) : flag.number ? Value(*flag.number) : value;
    }
  });
  // `init` writes a min_share, and its folder must still solve under free routing.
  if (given(f, "routing").word == "free" && s.min_share > 0 && !given(f, "min_share").ratio) {
    warn("min_share is for steady routing, so --routing free leaves out the instance's " +
         percent(s.min_share));
    s.min_share = 0;
  }
  if (s.target_ms.has_value() != s.target_share.has_value()) {
    throw UsageError(s.target_ms ? "--target-ms needs --target-share, as in --target-share 95%"
                                 : "--target-share needs --target-ms, as in --target-ms 120");
  }
  if (s.target_share > 1) {
    throw UsageError("--target-share must be from 0 to 1, or a percentage such as 95%");
  }
  return s;
}

void vet_rules(const Instance& instance, const InstanceFlags& f) {
  const bool failures =
      instance.settings().survive != Survive::none || !instance.failure_domains().empty();
  // The loss of a zone is held to the failover headroom too.
  const bool headroom = given(f, "failover_headroom").ratio && instance.settings().zones == 1;
  const bool change_cost = given(f, "change_cost").number.has_value();
  if (!failures && (headroom || given(f, "failover_sla_scale").ratio)) {
    throw UsageError(std::string(headroom ? "--failover-headroom" : "--failover-sla-scale") +
                     " applies during a failure, and none is planned for; add --survive");
  }
  if ((change_cost || given(f, "max_changes").count) && !has_current_fleet(instance)) {
    warn("no cluster has current_replicas, so " +
         std::string(change_cost ? "--change-cost" : "--max-changes") +
         " counts every open cluster as a change");
  }
  for (const gwplace::Note& one : gwplace::review(instance)) {
    if (one.code == "idle_setting") {
      warn(one.text);
    }
  }
}

std::size_t gaps_in(const gwplace::PairTable& table) {
  std::size_t gaps = 0;
  for (std::size_t i = 0; i < table.region_count(); ++i) {
    for (std::size_t j = 0; j < table.cluster_count(); ++j) {
      gaps += table.get(i, j) && !table.estimated(i, j) ? 0U : 1U;
    }
  }
  return gaps;
}

Instance filled(const Instance& instance, double quantile) {
  const std::size_t gaps = gaps_in(instance.latency());
  if (gaps == 0) {
    warn("--fill-latency does nothing: every pair is measured");
    return instance;
  }
  const gwplace::LatencyLine line = gwplace::fit_latency(instance, quantile);
  Instance complete = gwplace::fill_latency(instance, line);
  note("estimated " + counted(gaps, "unmeasured pair") + " as " + quantity(line.base_ms) +
       " ms + km / " + quantity(line.km_per_ms) + ", a line that " + percent(quantile) +
       " of the measured pairs do not exceed");
  return complete;
}

} // namespace

void parse(const std::string& text, Ratio& ratio) {
  const bool is_percentage = text.size() > 1 && text.ends_with('%');
  parse(text.substr(0, text.size() - (is_percentage ? 1 : 0)), ratio.value);
  if (is_percentage) { // By its digits, since a division may round differently.
    const std::string digits = number_text(ratio.value);
    const std::size_t e = std::min(digits.find('e'), digits.size());
    const int exponent = e < digits.size() ? std::stoi(digits.substr(e + 1)) : 0;
    parse(digits.substr(0, e) + "e" + std::to_string(exponent - 2), ratio.value);
  }
}

std::map<std::string, std::string> assignments(const std::vector<std::string>& entries,
                                               const std::string& flag, const char* form) {
  std::map<std::string, std::string> given;
  for (const std::string& entry : entries) {
    const std::size_t equals = entry.find('=');
    if (equals == 0 || equals == std::string::npos || equals + 1 == entry.size()) {
      throw UsageError(
          std::string(flag).append(": '").append(entry).append("' must be ").append(form));
    }
    const auto [at, added] = given.try_emplace(entry.substr(0, equals), entry.substr(equals + 1));
    if (!added && flag != "--column") {
      throw UsageError(flag + " takes one value for '" + at->first + "'");
    }
    at->second = entry.substr(equals + 1);
  }
  return given;
}

void TableFlags::add_to(Command command) {
  command.choice("--decimal-mark", {"point", "comma"}, decimal_mark,
                 "Settle numbers such as 1,200 in CSV files");
  command.option("--column", "FIELD=NAME,...", columns,
                 "Name the column of a field, as in region=city");
  command.option("--demand-column", "NAME", demand_column,
                 "The column of traffic, where several fit");
  command.option("--counts-per", "TIME", counts_per,
                 "Demand counts requests per period, hour, 5min...");
  command.option("--where", "COLUMN=VALUE,...", where, "Read only such rows, as in statistic=max");
  command.option("--times-in", "ZONE", times_in,
                 "Of times without a known zone, as in +05:30 or Asia/Kolkata");
  command.choice("--date-order", {"dmy", "mdy"}, date_order, "Settle dates such as 01/02/2026");
  command.flag("--allow-partial", allow_partial,
               "Accept a partial response; a gap in demand takes the region's peak");
}

gwplace::ReadOptions TableFlags::options() const {
  gwplace::ReadOptions given;
  if (decimal_mark) {
    given.decimal_mark = decimal_mark == "comma" ? ',' : '.';
  }
  given.columns = assignments(columns, "--column", "a field, '=' and a header, as in region=city");
  given.where = assignments(where, "--where", row_choice);
  given.time_zone = times_in;
  if (date_order) {
    given.day_first = date_order == "dmy";
  }
  if (demand_column) {
    given.columns["rps"] = *demand_column;
  }
  given.counts_per = counts_per;
  given.allow_partial = allow_partial;
  return given;
}

void InstanceFlags::add_to(Command command, bool takes_trace) {
  command.option("INSTANCE", "PATH", path, "A folder of CSV files, or a JSON file").required();
  command.option("--current", "PLAN.json", current,
                 "The plan that runs today: it gives current_replicas and the current routes");
  add_rules(command.group("Rules (each overrides the instance's own setting)"), *this);
  add_reading(command.group("Reading"), *this);
  add_prometheus(command.group("Demand from Prometheus"), *this, takes_trace);
}

Input InstanceFlags::load() const {
  Input input = read_instance(*this);
  Instance& instance = input.instance;
  if (const auto wanted = overridden(instance.settings(), *this); wanted != instance.settings()) {
    instance = instance.with_settings(wanted);
  }
  if (current) {
    input.running = read_earlier_plan(instance, *current);
    const gwplace::WithCurrent<> taken = gwplace::with_current_plan(instance, *input.running);
    relay(taken.notes);
    instance = taken.instance;
  }
  vet_rules(instance, *this);
  if (fill_latency) {
    instance = filled(instance, fill_quantile.value_or(gwplace::fitted_quantile));
  }
  return input;
}

std::size_t count_failures(const Instance& instance) {
  const Survive survive = instance.settings().survive;
  std::vector<std::string> providers;
  for (const auto& cluster : instance.clusters()) {
    const std::string name = cluster.provider.value_or("");
    if (survive == Survive::provider && std::count(providers.begin(), providers.end(), name) == 0) {
      providers.push_back(name);
    }
  }
  return (survive == Survive::cluster ? instance.clusters().size() : providers.size()) +
         instance.failure_domains().size();
}

bool has_current_fleet(const Instance& instance) {
  return std::any_of(instance.clusters().begin(), instance.clusters().end(),
                     [](const auto& cluster) { return cluster.current_replicas.has_value(); });
}

} // namespace planner
