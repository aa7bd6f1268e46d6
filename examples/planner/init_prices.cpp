// The user's price tables: SkyPilot's vms.csv, or just a region and a price.
#include <algorithm>
#include <fstream>
#include <set>
#include <string_view>
#include <utility>

#include "command.hpp"
#include "console.hpp"
#include "gwplace/io/detail/csv/csv_file.hpp"
#include "init.hpp"

namespace planner::init {
namespace {

using namespace gwplace::detail;
using Header = std::vector<std::string>;

constexpr double hours_a_month = 730;

/// The column that has the earliest of `names`, or `none`.
std::size_t column_named(const Header& header, std::initializer_list<std::string_view> names) {
  for (const std::string_view name : names) {
    for (std::size_t k = 0; k < header.size(); ++k) {
      if (squeezed(header[k]) == name) {
        return k;
      }
    }
  }
  return none;
}

std::size_t region_column(const Header& header) {
  return column_named(header, {"regioncode", "armregionname", "regionid", "region", "regionname",
                               "cloudregion", "location", "cluster", "id", "name"});
}

bool mentions(const std::string& header, std::initializer_list<std::string_view> parts) {
  const std::string text = squeezed(header);
  return std::any_of(parts.begin(), parts.end(),
                     [&](std::string_view part) { return text.find(part) != std::string::npos; });
}

std::vector<std::size_t> price_columns(const Header& header, const Flags& flags) {
  std::vector<std::size_t> found;
  for (std::size_t k = 0; k < header.size(); ++k) {
    if (flags.price_column
            ? squeezed(header[k]) == squeezed(*flags.price_column)
            : mentions(header[k], {"price", "cost", "usd", "hourly", "monthly", "ondemand"}) &&
                  !mentions(header[k], {"spot", "fixed", "egress"})) {
      found.push_back(k);
    }
  }
  return found;
}

/// What all the files have shown.
struct Findings {
  Prices monthly;
  std::map<const gwplace::CloudRegion*, std::string> sources; ///< A file and line for each price.
  std::set<std::string> types;
  Habits habits;
};

class PriceFile {
public:
  PriceFile(std::istream& in, const std::string& name, const Flags& flags, Findings& findings)
      : flags_(flags),
        findings_(findings), options_{.decimal_mark = flags.tables.options().decimal_mark},
        file_(in, name, options_, log_, findings.habits) {}

  void read() {
    find_columns();
    file_.read([&] {
      offers_.clear();
      strangers_.clear();
      while (file_.next()) {
        read_row();
      }
      return true;
    });
    log_.throw_if_any();
    if (!strangers_.empty()) {
      log_.warn(file_.name, "these name no one region of the catalogue, and are left out: " +
                                listed(Header(strangers_.begin(), strangers_.end())));
    }
    std::vector<double> bare;
    for (const auto& [region, offer] : offers_) {
      if (!offer.is_monthly) {
        bare.push_back(offer.price);
      }
    }
    const bool hourly = !bare.empty() && is_hourly(bare);
    for (const auto& [region, offer] : offers_) {
      const auto [earlier, is_new] =
          findings_.sources.try_emplace(region, file_.name + ":" + std::to_string(offer.line));
      if (!is_new) {
        refuse_input(file_.name, offer.line,
                     shown(region->id()) + " already has a price, from " + earlier->second);
      }
      findings_.monthly[region] = offer.price * (hourly && !offer.is_monthly ? hours_a_month : 1);
    }
    relay(log_.notes());
  }

private:
  struct Offer {
    double price;
    bool is_monthly; ///< The cell gave its own period, as in `$0.20/h`, and was converted.
    std::string type;
    std::size_t line;
  };

  [[noreturn]] void refuse_header(const std::string& message) const {
    refuse_input(file_.name, file_.header_line, message);
  }

  void find_columns() {
    file_.find_header([&](const Header& cells) {
      const int found =
          (region_column(cells) != none ? 1 : 0) + (price_columns(cells, flags_).empty() ? 0 : 1);
      return found == 2 && cells.size() > 1 ? CsvFile::surely : cells.size() > 1 ? found : 0;
    });
    const Header& header = file_.header;
    const std::vector<std::size_t> prices = price_columns(header, flags_);
    region_ = region_column(header);
    if (region_ == none || prices.empty()) {
      refuse_header("it needs the columns 'region' and " +
                    shown(flags_.price_column.value_or("price")) + ", and has " +
                    listed(header, 12));
    }
    if (prices.size() > 1) {
      refuse_header(shown(header[prices[0]]) + " and " + shown(header[prices[1]]) +
                    " could both be the price; choose with --price-column");
    }
    price_ = prices[0];
    provider_ = column_named(header, {"provider", "cloud", "cloudprovider", "vendor"});
    type_ = column_named(header, {"instancetype", "machinetype", "vmsize", "armskuname", "type"});
    has_zones_ = column_named(header, {"availabilityzone", "zone"}) != none;
    for (std::size_t k = 0; k < header.size(); ++k) {
      if (k != price_ && mentions(header[k], {"fixed", "egress"})) {
        log_.warn(file_.name, "the column " + shown(header[k]) +
                                  " is not read; see --fixed-cost "
                                  "and --egress-per-gb, or put it into clusters.csv");
      }
    }
  }

  [[nodiscard]] std::string cell(std::size_t column) const {
    return column == none ? "" : std::string(trimmed(file_.rows[column].text()));
  }

  [[nodiscard]] bool is_wanted(const std::string& type) const {
    const auto& wanted = flags_.instance_types;
    return type_ == none || wanted.empty() ||
           std::any_of(wanted.begin(), wanted.end(),
                       [&](const std::string& name) { return same_but_for_case(name, type); });
  }

  void read_row() {
    const std::string type = cell(type_);
    if (!type.empty()) {
      findings_.types.insert(type);
    }
    const std::string text = cell(price_);
    if (!is_wanted(type) || says_nothing(text)) {
      return;
    }
    double price = 0;
    Scale scale;
    constexpr Field field{"price", Need::required, "", &price_range, Unit::money};
    if (const std::string fault = file_.number(text, price_, field, price, scale); !fault.empty()) {
      file_.bad_value(named("region", cell(region_)), price_, file_.header[price_], fault);
      return;
    }
    const auto* const region = gwplace::find_cloud_region(cell(region_), cell(provider_));
    if (region == nullptr) {
      strangers_.insert(cell(region_));
    } else if (price > 0) { // Catalogues write 0 for a machine that is not on offer.
      add(*region, {price, scale.stated, type, file_.rows.line()});
    }
  }

  void add(const gwplace::CloudRegion& region, const Offer& offer) {
    Offer& kept = offers_.try_emplace(&region, offer).first->second;
    if (!same_but_for_case(kept.type, offer.type)) {
      refuse_input(file_.name, offer.line,
                   shown(region.id()) + " has prices for " + shown(kept.type) + " and " +
                       shown(offer.type) +
                       "; name one type for each provider with --instance-type");
    }
    if (kept.price != offer.price && !has_zones_) {
      file_.problem(shown(region.id()) + " has another price on line " + std::to_string(kept.line));
    }
    kept.price = std::max(kept.price, offer.price); // A cluster may span all the zones.
  }

  /// By the flag, the header, or else the size of the prices.
  bool is_hourly(const std::vector<double>& prices) {
    const std::string& header = file_.header[price_];
    if (mentions(header, {"second", "minute", "day", "daily", "week", "year", "annual"})) {
      refuse_header(shown(header) + " must be for an hour or for a month");
    }
    const std::string name = squeezed(header);
    const bool hourly = mentions(header, {"hour", "hr"}) || header.ends_with("/h");
    const bool monthly =
        mentions(header, {"month"}) || name.ends_with("mo") || name == "replicacost";
    if (flags_.price_per) {
      if (flags_.price_per == "hour" ? monthly : hourly) {
        refuse_header(shown(header) + " contradicts --price-per " + *flags_.price_per);
      }
      return flags_.price_per == "hour";
    }
    if (hourly != monthly) {
      return hourly;
    }
    if (column_named(file_.header, {"spotprice"}) != none && type_ != none) { // SkyPilot's
      return true;
    }
    // Few gateways run on a machine that costs this much an hour, or this little a month.
    constexpr double dividing_price = 5;
    const bool small = *std::min_element(prices.begin(), prices.end()) < dividing_price;
    if (small && *std::max_element(prices.begin(), prices.end()) >= dividing_price) {
      refuse_header(shown(header) +
                    " may be for an hour or for a month; say which with --price-per");
    }
    log_.warn(file_.name, shown(header) + " is taken to be for " + (small ? "an hour" : "a month") +
                              ", by its size; --price-per settles it");
    return small;
  }

  const Flags& flags_;
  Findings& findings_;
  gwplace::ReadOptions options_;
  ReadLog log_;
  CsvFile file_;
  std::size_t region_ = none;
  std::size_t price_ = none;
  std::size_t provider_ = none;
  std::size_t type_ = none;
  bool has_zones_ = false;
  std::map<const gwplace::CloudRegion*, Offer> offers_;
  std::set<std::string> strangers_;
};

} // namespace

Prices prices_of(const Flags& flags) {
  Findings findings;
  for (const std::string& path : flags.prices) {
    std::ifstream in = open_input(path, gwplace::ReadLimits{});
    PriceFile(in, path, flags, findings).read();
  }
  const Header types(findings.types.begin(), findings.types.end());
  for (const std::string& wanted : flags.instance_types) {
    if (std::none_of(types.begin(), types.end(),
                     [&](const std::string& type) { return same_but_for_case(type, wanted); })) {
      const auto near = misspelt(wanted, types);
      throw UsageError("--instance-type " + shown(wanted) + " is in no price table" +
                       (near ? "; the nearest is " + shown(types[*near]) : ""));
    }
  }
  if (!flags.prices.empty() && findings.monthly.empty()) {
    throw UsageError("--prices has no price for any region of AWS, Azure or GCP");
  }
  return findings.monthly;
}

} // namespace planner::init
