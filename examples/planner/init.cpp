// gwplace init: a first instance, from traffic by country and the catalogue. See docs/init.md.
#include "init.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <filesystem>
#include <memory>
#include <set>

#include "console.hpp"
#include "gwplace/detail/util/wording.hpp"
#include "gwplace/io/detail/text/cells.hpp"
#include "gwplace/io/detail/text/sheets.hpp"
#include "subcommands.hpp"

namespace planner {
namespace init {
namespace {

namespace fs = std::filesystem;
namespace words = gwplace::detail::words;

void vet(const Flags& flags) {
  const auto require = [](const std::string& flag, std::optional<double> value, bool zero_too) {
    if (value && !(std::isfinite(*value) && (*value > 0 || (zero_too && *value == 0)))) {
      throw UsageError(flag + (zero_too ? " must be 0 or more" : " must be above 0"));
    }
  };
  if (const TableFlags& t = flags.tables;
      !flags.traffic &&
      (!t.columns.empty() || t.demand_column || t.counts_per || t.allow_partial)) {
    throw UsageError("--column, --demand-column, --counts-per and --allow-partial need --traffic");
  }
  require("--sla-ms", flags.sla_ms, false);
  require("--replica-rps", flags.replica_rps, false);
  require("--max-replicas", flags.max_replicas, false);
  require("--max-periods", static_cast<double>(flags.max_periods), false);
  require("--replica-cost", flags.replica_cost, true);
  require("--fixed-cost", flags.fixed_cost, true);
  require("--egress-per-gb", flags.egress_per_gb, true);
  require("--response-kb", flags.response_kb, true);
  if (flags.output.empty()) {
    throw UsageError("--output is empty");
  }
}

/// The files in the folder that would be read as part of an instance.
std::vector<fs::path> sheets_in(const fs::path& folder) {
  std::vector<fs::path> found;
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(folder, absent)) {
    const std::string name = entry.path().filename().string();
    for (const std::string_view sheet : gwplace::detail::sheet_names) {
      if (gwplace::detail::same_but_for_case(name, std::string(sheet) + ".csv")) {
        found.push_back(entry.path());
      }
    }
  }
  std::sort(found.begin(), found.end());
  return found;
}

/// A folder may hold other files, such as the traffic export, but its sheets may have been edited.
void protect_folder(const Flags& flags, const std::vector<gwplace::OutputFile>& files) {
  std::vector<std::string> inputs = flags.prices;
  inputs.push_back(flags.traffic.value_or(""));
  for (const fs::path& sheet : sheets_in(flags.output)) {
    for (const std::string& input : inputs) {
      if (std::error_code absent; fs::equivalent(sheet, input, absent)) {
        throw UsageError(input + " would become part of the instance; rename it, or choose "
                                 "another --output");
      }
    }
    if (!flags.force) {
      throw UsageError(sheet.string() + " exists; choose another --output, or give --force to "
                                        "replace the instance there");
    }
    if (std::any_of(files.begin(), files.end(),
                    [&](const auto& file) { return file.path == sheet.filename(); })) {
      continue;
    }
    if (sheet.filename() == "demand.csv") {
      throw UsageError(sheet.string() + " would override the new traffic; remove it first");
    }
    warn(sheet.string() + " is kept, and is read with the new files");
  }
}

void warn_of_far_countries(const Flags& flags, const Draft& draft, bool only_for_backup) {
  std::vector<std::string> items;
  for (const FarCountry& far : draft.far_countries) {
    if (far.only_for_backup == only_for_backup) {
      items.push_back(far.name + " " + words::amount_text(far.sla_ms) + " ms");
    }
  }
  if (!items.empty()) {
    warn(std::string(only_for_backup ? "no backup" : "no cluster") + " is within " +
         words::amount_text(flags.sla_ms) + " ms of " + std::to_string(items.size()) +
         (items.size() == 1 ? " country, which has" : " countries, which have") +
         " a longer sla_ms in regions.csv: " + words::and_list(items, items.size()));
  }
}

void warn_of_placeholders(const Flags& flags, const Instance& instance) {
  std::set<std::string> columns;
  for (const auto& cluster : instance.clusters()) {
    for (const std::string& column : cluster.placeholder.value_or(std::vector<std::string>{})) {
      columns.insert(column);
    }
  }
  std::vector<std::string> items;
  for (const auto& [column, flag] : {std::pair{"replica_cost", "--prices or --replica-cost"},
                                     {"fixed_cost", "--fixed-cost"},
                                     {"replica_rps", "--replica-rps"},
                                     {"rps", "--traffic"}}) {
    if (columns.contains(column)) {
      items.push_back(std::string(column) + " (" + flag + ")");
    }
  }
  if (!items.empty()) {
    warn("placeholders stand for " + words::and_list(items) +
         ", so a plan's cost means little until you replace them");
  }
  note("before you deploy, put in each open cluster's endpoint; for a Route 53 batch its "
       "health_check_id too, and for gdnsd each country's cidrs");
  note("latency is estimated from distance by the " + flags.latency_model +
       " model; solve says which pairs to measure first");
}

std::string shell_word(const std::string& text) {
  if (std::all_of(text.begin(), text.end(), [](char c) {
        return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '/' || c == '.' ||
               c == '-' || c == '_';
      })) {
    return text;
  }
  std::string word = "'";
  for (const char c : text) {
    word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  }
  return word += '\'';
}

std::string summary(const Flags& flags, const Traffic& traffic, const Instance& instance) {
  const std::string folder =
      shell_word(flags.output.starts_with('-') ? "./" + flags.output : flags.output);
  const std::size_t countries = traffic.countries.size();
  return "Wrote " + printable(flags.output) + ": " +
         words::counted(instance.clusters().size(), "candidate cluster") + ", " +
         std::to_string(countries) + (countries == 1 ? " country, " : " countries, ") +
         words::counted(traffic.periods.size(), "period") + ", " +
         words::quantity(traffic.peak_rps()) + " requests a second at the peak.\n\nNext:\n" +
         "  gwplace solve " + folder +
         " --gap 0.02 --time-limit 30 --format json --output plan.json\n" + "  gwplace report " +
         folder + " --plan plan.json --output report.html\n" + "  gwplace export route53 " +
         folder + " plan.json --output route53.json\n";
}

Exit run(const Flags& flags) {
  vet(flags);
  const Traffic traffic = traffic_of(flags);
  const Draft draft = draft_of(flags, traffic, prices_of(flags));
  const std::vector<gwplace::OutputFile> files = files_of(flags, draft);
  protect_folder(flags, files);
  gwplace::write_folder(flags.output, files);
  warn_of_far_countries(flags, draft, false);
  warn_of_far_countries(flags, draft, true);
  warn_of_placeholders(flags, draft.instance);
  emit(summary(flags, traffic, draft.instance));
  return Exit::ok;
}

void add_traffic_flags(Command group, Flags& f) {
  const Option file =
      group.option("--traffic", "FILE", f.traffic,
                   "By country: CSV, or a Prometheus response; default: an example");
  group.option("--label", "NAME", f.label, "Prometheus label with the country; default country")
      .needs(file);
  group.flag("--skip-non-finite", f.skip_non_finite, "Drop NaN and infinite points").needs(file);
  f.tables.add_to(group);
  group.option("--alias", "LABEL=COUNTRY,...", f.aliases, "Place labels that are no countries")
      .needs(file);
  group
      .choice("--unplaced", {"spread", "drop"}, f.unplaced,
              "Traffic without a country; default: spread")
      .needs(file);
  group.option("--max-periods", "N", f.max_periods, "Merge periods down to this many; default 336")
      .needs(file);
}

void add_cluster_flags(Command group, Flags& f) {
  const Option providers =
      group.option("--providers", "NAME,...", f.providers,
                   "Of aws, azure and gcp; default: all, or those in --prices");
  group
      .option("--clusters", "ID,...", f.clusters, "Just these cloud regions, such as aws-us-east-1")
      .excludes(providers);
  group.option("--replica-rps", "N", f.replica_rps, "What one replica carries; else a placeholder");
  group.option("--max-replicas", "N", f.max_replicas, "In each cluster; default: ample");
}

void add_price_flags(Command group, Flags& f) {
  const Option tables =
      group.option("--prices", "FILE,...", f.prices,
                   "Of one replica's machine: region and price, or SkyPilot's vms.csv");
  group.option("--instance-type", "TYPE,...", f.instance_types, "One for each provider")
      .needs(tables);
  group.option("--price-column", "NAME", f.price_column, "Where a table has several").needs(tables);
  group.choice("--price-per", {"hour", "month"}, f.price_per, "Where its header does not say")
      .needs(tables);
  group.option("--replica-cost", "C", f.replica_cost, "A month, where no table has a price");
  group.option("--fixed-cost", "C", f.fixed_cost, "A month, for an open cluster");
  Option egress = group.option("--egress-per-gb", "C", f.egress_per_gb, "Default: free");
  egress.needs(group.option("--response-kb", "KB", f.response_kb, "The mean size of a response")
                   .needs(egress));
}

} // namespace
} // namespace init

void add_init(Command app) {
  const auto flags = std::make_shared<init::Flags>();
  Command command = app.subcommand("init", "Write a first instance from traffic by country");
  command.option("--output,-o", "FOLDER", flags->output, "The folder to write").required();
  command.flag("--force", flags->force, "Replace an instance that is there");
  command.option("--sla-ms", "MS", flags->sla_ms, "The longest round trip; default 120");
  command.choice("--survive", {"cluster", "provider", "none"}, flags->survive,
                 "Serve all demand after the loss of any one; default: cluster");
  command.choice("--latency-model", choices_of<gwplace::LatencyModel>(), flags->latency_model,
                 "Default: fitted");
  init::add_traffic_flags(command.group("Traffic"), *flags);
  init::add_cluster_flags(command.group("Clusters"), *flags);
  init::add_price_flags(command.group("Prices (a placeholder stands for each that is missing)"),
                        *flags);
  command.example(
      "gwplace init --providers aws,gcp --traffic traffic.csv --sla-ms 120 --output edge");
  command.on_run([flags] { return init::run(*flags); });
}

} // namespace planner
