// gwplace init: a first instance, from traffic by country and the catalogue. See
// docs/how-to/init.md.
#include <algorithm>
#include <cctype>
#include <filesystem>
#include <memory>

#include "console.hpp"
#include "gwplace/draft/draft.hpp"
#include "gwplace/io/csv.hpp"
#include "gwplace/io/prometheus.hpp"
#include "output_flags.hpp"
#include "subcommands.hpp"
#include "wording.hpp"

namespace planner {
namespace init {
namespace {

namespace fs = std::filesystem;

struct Flags {
  std::string output;
  bool force = false;
  gwplace::DraftOptions draft; ///< Those that need no translation.
  TableFlags tables;
  std::optional<std::string> traffic;
  std::optional<std::string> label;
  bool skip_non_finite = false;
  std::vector<std::string> aliases;
  std::string unplaced = "spread";
  std::vector<std::string> prices;
  std::optional<std::string> price_per;
  std::vector<std::string> price_where;
  std::string survive = "cluster";
  std::string latency_model = "fitted";
  std::optional<Ratio> headroom;
  std::optional<Ratio> failover_headroom;
  std::optional<Ratio> min_share;
  std::optional<Ratio> gap;
};

std::string flag_for(std::string_view member) {
  std::string name(member == "aliases"          ? "alias"
                   : member == "instance_types" ? "instance_type"
                                                : member);
  std::replace(name.begin(), name.end(), '_', '-');
  return "--" + name;
}

void vet(const Flags& flags) {
  if (const TableFlags& t = flags.tables;
      !flags.traffic &&
      (!t.columns.empty() || t.demand_column || t.counts_per || t.allow_partial)) {
    throw UsageError("--column, --demand-column, --counts-per and --allow-partial need --traffic");
  }
  if (const TableFlags& t = flags.tables;
      !flags.traffic && (!t.where.empty() || t.times_in || t.date_order)) {
    throw UsageError("--where, --times-in and --date-order need --traffic; --price-where chooses "
                     "rows of prices");
  }
  if (flags.output.empty()) {
    throw UsageError("--output is empty");
  }
}

gwplace::DraftOptions options_of(const Flags& flags) {
  gwplace::DraftOptions options = flags.draft;
  gwplace::ReadOptions table = flags.tables.options();
  if (flags.traffic) {
    table.counts_above_rps = 500'000; // More would be one of the largest services in the world.
    options.traffic = gwplace::read_traffic(
        *flags.traffic, table,
        {.label = flags.label.value_or("country"), .skip_non_finite = flags.skip_non_finite});
    options.traffic_name = *flags.traffic;
  }
  for (const std::string& alias : flags.aliases) {
    const std::size_t at = alias.rfind('=');
    if (at == std::string::npos) {
      relay(options.traffic ? options.traffic->coded_notes : std::vector<gwplace::Note>{});
      throw UsageError("--alias '" + alias + "' must be a label, '=' and a country: Other=US");
    }
    options.aliases.push_back({alias.substr(0, at), alias.substr(at + 1)});
  }
  options.spread_unplaced = flags.unplaced == "spread";
  options.prices.assign(flags.prices.begin(), flags.prices.end());
  if (flags.price_per) {
    options.price_per =
        flags.price_per == "hour" ? gwplace::PricePer::hour : gwplace::PricePer::month;
  }
  options.price_where = assignments(flags.price_where, "--price-where", row_choice);
  options.decimal_mark = table.decimal_mark;
  options.survive = chosen<gwplace::Survive>(flags.survive);
  options.latency_model = chosen<gwplace::LatencyModel>(flags.latency_model);
  const auto share = [](const std::optional<Ratio>& given) {
    return given ? std::optional(given->value) : std::nullopt;
  };
  options.headroom = share(flags.headroom);
  options.failover_headroom = share(flags.failover_headroom);
  options.min_share = share(flags.min_share);
  options.gap = share(flags.gap);
  options.option_name = flag_for;
  return options;
}

gwplace::Draft draft_of(const Flags& flags) {
  try {
    return gwplace::draft_instance(options_of(flags));
  } catch (const gwplace::DraftError& error) {
    relay(error.coded_notes());
    throw;
  }
}

/// The CSV files in the folder that would be read as part of an instance.
std::vector<fs::path> sheets_in(const fs::path& folder) {
  std::vector<fs::path> found;
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(folder, absent)) {
    if (gwplace::is_instance_file(entry.path()) && extension_of(entry.path().string()) == "csv") {
      found.push_back(entry.path());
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

/// Whether a note speaks of the written files, and not of the input.
bool is_about_folder(const gwplace::Note& note) {
  return note.code == "limits_lengthened" || note.code == "placeholder_costs" ||
         note.code == "placeholder_addresses";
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

std::string summary(const Flags& flags, const gwplace::Draft& draft) {
  const Instance& instance = draft.instance;
  const std::string folder =
      shell_word(flags.output.starts_with('-') ? "./" + flags.output : flags.output);
  const std::size_t countries = instance.regions().size();
  return "Wrote " + printable(flags.output) + ": " +
         counted(instance.clusters().size(), "candidate cluster") + ", " +
         std::to_string(countries) + (countries == 1 ? " country, " : " countries, ") +
         counted(std::max<std::size_t>(instance.periods().size(), 1), "period") + ", " +
         words::quantity(draft.peak_rps) + " requests a second at the peak.\n\nNext:\n" +
         "  gwplace solve " + folder + " --output plan.json\n" + "  gwplace backtest " + folder +
         " plan.json --trace LATER_TRAFFIC.csv\n" + "  gwplace report " + folder +
         " --plan plan.json --output report.html\n" + "  gwplace export route53 " + folder +
         " plan.json --output route53.json\n";
}

Exit run(const Flags& flags) {
  vet(flags);
  const gwplace::Draft draft = draft_of(flags);
  const std::vector<gwplace::Note>& notes = draft.coded_notes;
  const auto later = std::find_if(notes.begin(), notes.end(), is_about_folder);
  relay({notes.begin(), later});
  protect_folder(flags, draft.files);
  gwplace::write_folder(flags.output, draft.files);
  relay({later, notes.end()});
  emit(summary(flags, draft));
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
  group
      .option("--max-periods", "N", f.draft.max_periods,
              "Merge periods down to this many; default 336")
      .needs(file);
}

void add_cluster_flags(Command group, Flags& f) {
  const Option providers =
      group.option("--providers", "NAME,...", f.draft.providers,
                   "Of aws, azure and gcp; default: all, or those in --prices");
  group
      .option("--clusters", "ID,...", f.draft.clusters,
              "Just these cloud regions, such as aws-us-east-1")
      .excludes(providers);
  group.option("--replica-rps", "N", f.draft.replica_rps,
               "What one replica carries; else a placeholder");
  group.option("--max-replicas", "N", f.draft.max_replicas, "In each cluster; default: ample");
}

void add_price_flags(Command group, Flags& f) {
  const Option tables =
      group.option("--prices", "FILE,...", f.prices,
                   "Region with price, egress_per_gb or both; or SkyPilot's vms.csv");
  group.option("--instance-type", "TYPE,...", f.draft.instance_types, "One for each provider")
      .needs(tables);
  group.option("--price-column", "NAME", f.draft.price_column, "Where a table has several")
      .needs(tables);
  group
      .option("--price-where", "COLUMN=VALUE,...", f.price_where,
              "Read only such rows, as in OS=Linux")
      .needs(tables);
  group.choice("--price-per", {"hour", "month"}, f.price_per, "Where its header does not say")
      .needs(tables);
  group.option("--replica-cost", "C", f.draft.replica_cost, "A month, where no table has a price");
  group.option("--fixed-cost", "C", f.draft.fixed_cost, "A month, for an open cluster");
  Option egress =
      group.option("--egress-per-gb", "C", f.draft.egress_per_gb, "Where no table has a price");
  egress.needs(group.option("--response-kb", "KB", f.draft.response_kb,
                            "The mean size of a response; egress needs it"));
}

void add_setting_flags(Command group, Flags& f) {
  group.option("--headroom", "H", f.headroom, "Usable share of a replica; default 0.6");
  group.option("--failover-headroom", "H", f.failover_headroom, "After a loss; default 0.8");
  group.option("--zones", "N", f.draft.zones,
               "Of each cluster, which survives losing one; default 3");
  group.option("--min-share", "SHARE", f.min_share,
               "Least weight of a route or backup; default 5%");
  group.option("--latency-price", "C", f.draft.latency_price,
               "Monthly worth of 1 ms; default: 1.4% of the bill");
  group.option("--time-limit", "SECONDS", f.draft.time_limit, "For each later solve; default 10");
  group.option("--gap", "SHARE", f.gap, "At which a later solve ends; default 1%");
}

} // namespace
} // namespace init

void add_init(Command app) {
  const auto flags = std::make_shared<init::Flags>();
  Command command = app.subcommand("init", "Write a first instance from traffic by country");
  command.option("--output,-o", "FOLDER", flags->output, "The folder to write").required();
  command.flag("--force", flags->force, "Replace an instance that is there");
  command.option("--sla-ms", "MS", flags->draft.sla_ms, "The longest round trip; default 120");
  command.choice("--survive", {"cluster", "provider", "none"}, flags->survive,
                 "Serve all demand after the loss of any one; default: cluster");
  command.flag("--city-domains", flags->draft.city_domains,
               "Also survive the loss of all the clusters in one city");
  command.choice("--latency-model", choices_of<gwplace::LatencyModel>(), flags->latency_model,
                 "Default: fitted");
  init::add_traffic_flags(command.group("Traffic"), *flags);
  init::add_cluster_flags(command.group("Clusters"), *flags);
  init::add_price_flags(command.group("Prices (a placeholder stands for each that is missing)"),
                        *flags);
  init::add_setting_flags(command.group("Settings (written into settings.csv)"), *flags);
  command.example(
      "gwplace init --providers aws,gcp --traffic traffic.csv --sla-ms 120 --output edge");
  command.on_run([flags] { return init::run(*flags); });
}

} // namespace planner
