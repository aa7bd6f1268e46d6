// The user's price tables: SkyPilot's vms.csv, or just a region and a price.
#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/draft/detail/drafting.hpp"
#include "gwplace/draft/detail/price_rows.hpp"
#include "gwplace/io/detail/csv/csv_columns.hpp"
#include "gwplace/io/detail/meaning/labels.hpp"
#include "gwplace/synth/cloud_regions.hpp"

namespace gwplace::detail::draft {

/// In `cloud_regions()`.
GWPLACE_LAZY std::size_t position_of(const CloudRegion& site) {
  return static_cast<std::size_t>(&site - cloud_regions().data());
}

/// What all the files have shown.
struct PriceList {
  std::vector<double> monthly;      ///< Of a machine, by cloud region; 0 where there is none.
  std::vector<std::string> sources; ///< The file and line of each price.
  Labels<> types{};
  Habits habits{};
  Labels<> chosen{}; ///< The columns of `price_where` that some file has.
};

GWPLACE_LAZY class PriceFile {
public:
  PriceFile(std::istream& in, const std::string& name, Drafting& drafting, PriceList& list)
      : drafting_(drafting), options_(drafting.options),
        list_(list), reading_{.decimal_mark = options_.decimal_mark, .where = options_.price_where},
        file_(in, name, reading_, log_, list.habits) {}

  void read() {
    find_columns();
    file_.read([&] {
      offers_.assign(list_.monthly.size(), {});
      strangers_ = {};
      first_ = {};
      while (file_.next()) {
        read_row();
      }
      return true;
    });
    log_.throw_if_any();
    review_catalogue();
    if (Header names = strangers_.names(); !names.empty()) {
      std::sort(names.begin(), names.end());
      log_.warn("prices_left_out", file_.name,
                "these name no one region of the catalogue, and are left out: " + listed(names));
    }
    std::vector<double> bare;
    for (const Offer& offer : offers_) {
      if (offer.price > 0 && !offer.is_monthly) {
        bare.push_back(offer.price);
      }
    }
    const double hours = !bare.empty() && is_hourly(bare) ? seconds_a_month / 3600 : 1;
    for (std::size_t k = 0; k < offers_.size(); ++k) {
      if (const Offer& offer = offers_[k]; offer.price > 0 && list_.monthly[k] > 0) {
        refuse_input(file_.name, offer.line,
                     shown(cloud_regions()[k].id()) + " already has a price, from " +
                         list_.sources[k],
                     "prices");
      } else if (offer.price > 0) {
        list_.sources[k] = file_.name + ":" + std::to_string(offer.line);
        list_.monthly[k] = offer.price * (offer.is_monthly ? 1 : hours);
      }
    }
    for (const Note& note : log_.notes()) {
      drafting_.notes.push_back(note);
    }
  }

private:
  using Header = std::vector<std::string>;

  struct Offer {
    double price = 0;
    bool is_monthly = false; ///< The cell gave its own period, as in `$0.20/h`, and was converted.
    std::string type{};
    std::size_t line = 0;
    Cells cells{};
  };

  static constexpr Field price_field{"price", Need::required, "", &price_range, Unit::money};

  /// The column that has the earliest of the space-separated `names`, or `none`.
  static std::size_t column_named(const Header& header, std::string_view names) {
    while (!names.empty()) {
      const std::string_view name = next_word(names);
      for (std::size_t k = 0; k < header.size(); ++k) {
        if (squeezed(header[k]) == name) {
          return k;
        }
      }
    }
    return none;
  }

  static std::size_t region_column(const Header& header) {
    return column_named(
        header,
        "regioncode armregionname regionid region regionname cloudregion location cluster id name");
  }

  static bool mentions(const std::string& header, std::string_view parts) {
    const std::string text = squeezed(header);
    bool found = false;
    while (!found && !parts.empty()) {
      found = text.find(next_word(parts)) != std::string::npos;
    }
    return found;
  }

  [[nodiscard]] std::vector<std::size_t> price_columns(const Header& header) const {
    std::vector<std::size_t> found;
    for (std::size_t k = 0; k < header.size(); ++k) {
      if (options_.price_column
              ? squeezed(header[k]) == squeezed(*options_.price_column)
              : mentions(header[k], "price cost usd hourly monthly ondemand") &&
                    !mentions(header[k], "spot fixed egress") && !names_a_unit(header[k]) &&
                    !is_one_of(squeezed(header[k]), "pricetype pricedescription")) {
        found.push_back(k);
      }
    }
    return found;
  }

  [[noreturn]] void refuse_header(const char* member, const std::string& message) const {
    refuse_input(file_.name, file_.header_line, message, member);
  }

  void find_columns() {
    file_.find_header([&](const Header& cells) {
      const int found =
          (region_column(cells) != none ? 1 : 0) + (price_columns(cells).empty() ? 0 : 1);
      return found == 2 && cells.size() > 1 ? CsvFile<>::surely : cells.size() > 1 ? found : 0;
    });
    const Header& header = file_.header;
    const std::vector<std::size_t> prices = price_columns(header);
    region_ = region_column(header);
    if (region_ == none || prices.empty()) {
      refuse_header("prices", "it needs the columns 'region' and " +
                                  shown(options_.price_column.value_or("price")) + ", and has " +
                                  listed(header, 12));
    }
    if (prices.size() > 1) {
      refuse_header("price_column", shown(header[prices[0]]) + " and " + shown(header[prices[1]]) +
                                        " could both be the price; choose with " +
                                        drafting_.name("price_column"));
    }
    price_ = prices[0];
    provider_ = column_named(header, "provider cloud cloudprovider vendor");
    type_ = column_named(header, "instancetype machinetype vmsize armskuname type");
    zone_ = column_named(header, "availabilityzone zone");
    scale_ = header_scale(file_, header[price_], price_field);
    // The header's own time is for `is_hourly`, which also heeds the option.
    const bool timed =
        scale_.stated || mentions(header[price_], "hour hr month") || options_.price_per;
    scale_ = under_titles(file_, price_field, scale_, header[price_]);
    if (timed) {
      scale_.stated = false;
      scale_.times = scale_.over = 1;
    }
    adopt_unit_columns(file_, {price_field}, {region_, price_, provider_, type_});
    for (const auto& choice : options_.price_where) {
      if (log_.has_used("where " + choice.first)) {
        list_.chosen.add(choice.first);
      }
    }
    for (std::size_t k = 0; k < header.size(); ++k) {
      if (k != price_ && mentions(header[k], "fixed egress")) {
        log_.warn("price_column_ignored", file_.name,
                  "the column " + shown(header[k]) + " is not read; see " +
                      drafting_.name("fixed_cost") + " and " + drafting_.name("egress_per_gb") +
                      ", or put it into clusters.csv");
      }
    }
  }

  [[nodiscard]] std::string cell(std::size_t column) const {
    return column == none ? "" : std::string(trimmed(file_.rows[column].text()));
  }

  void read_row() {
    const std::string type = cell(type_);
    if (!type.empty()) {
      list_.types.add(type);
    }
    bool wanted = type_ == none || options_.instance_types.empty();
    for (const std::string& name : options_.instance_types) {
      wanted = wanted || same_but_for_case(name, type);
    }
    const std::string text = cell(price_);
    if (!wanted || says_nothing(text)) {
      return;
    }
    double price = 0;
    Scale scale = scale_;
    std::string fault = row_unit(file_, price_field, scale);
    fault = fault.empty() ? file_.number(text, price_, price_field, price, scale) : fault;
    if (!fault.empty()) {
      file_.bad_value(named("region", cell(region_)), price_, file_.header[price_], fault);
      return;
    }
    const std::string provider = cell(provider_);
    const std::string_view cloud = cloud_named(squeezed(provider));
    const CloudRegion* const site =
        find_cloud_region(cell(region_), cloud.empty() ? provider : cloud);
    if (site == nullptr) {
      strangers_.add(cell(region_));
    } else if (price > 0) { // Catalogues write 0 for a machine that is not on offer.
      add(*site, {price, scale.stated, type, file_.rows.line(), file_.header_cells()});
    }
  }

  void add(const CloudRegion& site, const Offer& offer) {
    Offer& kept = offers_[position_of(site)];
    if (kept.price == 0) {
      kept = offer;
    }
    if (!same_but_for_case(kept.type, offer.type)) {
      refuse_input(file_.name, offer.line,
                   shown(site.id()) + " has prices for " + shown(kept.type) + " and " +
                       shown(offer.type) + "; name one type for each provider with " +
                       drafting_.name("instance_types"),
                   "instance_types");
    }
    first_ = first_.price == 0 ? offer : first_;
    require_one_kind(kept, offer, true);
    require_one_kind(first_, offer, false);
    if (kept.price != offer.price && zone_ == none) {
      file_.problem(shown(site.id()) + " has another price on line " + std::to_string(kept.line));
    }
    kept.price = std::max(kept.price, offer.price); // A cluster may span all the zones.
  }

  /// A further dimension of prices is a choice, and only the user can make it.
  void require_one_kind(const Offer& one, const Offer& other, bool same_region) const {
    const std::size_t k = one.price != other.price
                              ? kind_between(file_.header, one.cells, other.cells, same_region)
                              : none;
    if (k != none && k != price_) {
      refuse_input(file_.name, other.line,
                   "it has prices for " + shown(one.cells[k]) + " and for " +
                       shown(other.cells[k]) + " under " + shown(file_.header[k]) +
                       "; choose the rows, as with " + drafting_.name("price_where") + " " +
                       shown(file_.header[k] + "=" + one.cells[k]),
                   "price_where");
    }
  }

  /// Other clouds have a `us-east-1` and a Frankfurt too, so a bare name does not prove the
  /// provider.
  void review_catalogue() {
    const std::filesystem::path path(file_.name);
    std::string names = (path.parent_path().filename() / path.filename()).string();
    for (const std::string& title : file_.titles) {
      names.append(" ").append(title);
    }
    std::string sign(
        other_cloud_in(names + " " + file_.header[price_] + " " + file_.header[region_]));
    std::size_t strange = 0;
    for (const std::string& name : strangers_.names()) {
      strange += name.find("gov") == std::string::npos && !name.starts_with("cn-north") ? 1U : 0U;
      sign = sign.empty() && name.starts_with("cn-") && !name.starts_with("cn-north") ? name : sign;
    }
    std::vector<std::string> bare;
    std::size_t cities = 0;
    const CloudRegion* taken = nullptr;
    for (std::size_t k = 0; k < offers_.size() && provider_ == none; ++k) {
      const CloudRegion& site = cloud_regions()[k];
      if (const Offer& offer = offers_[k];
          offer.price > 0 && !squeezed(offer.cells[region_]).starts_with(site.provider)) {
        bare.push_back(offer.cells[region_]);
        taken = taken != nullptr ? taken : &site;
        sign = sign.empty() && is_foreign_type(offer.type, site) ? offer.type : sign;
        cities +=
            site.provider == "gcp" && same_but_for_case(bare.back(), site.display_name) ? 1U : 0U;
      }
    }
    if (taken == nullptr) {
      return;
    }
    const std::string advice =
        "; add a column 'provider' that names the cloud, and put the clusters "
        "of any but aws, azure and gcp into clusters.csv afterwards";
    sign = sign.empty() && strange > 1 && strange >= bare.size() ? strangers_[0] : sign;
    if (!sign.empty()) {
      refuse_header("prices", shown(sign) + " suggests the catalogue of another cloud, though " +
                                  shown(bare[0]) + " is also a region of " +
                                  std::string(taken->provider) + advice);
    }
    if (4 * strange > bare.size() ||
        (cities == bare.size() && !contains(options_.providers, "gcp"))) {
      log_.warn("provider_assumed", file_.name,
                "took " + shown(bare[0]) + " for " + shown(taken->id()) + " by its name alone" +
                    advice);
    }
  }

  /// By the option, the header, or else the size of the prices.
  bool is_hourly(const std::vector<double>& prices) {
    const std::string& header = file_.header[price_];
    if (mentions(header, "second minute day daily week year annual")) {
      refuse_header("prices", shown(header) + " must be for an hour or for a month");
    }
    const std::string name = squeezed(header);
    const std::string option = drafting_.name("price_per");
    const bool hourly = mentions(header, "hour hr") || header.ends_with("/h");
    const bool monthly = mentions(header, "month") || name.ends_with("mo") || name == "replicacost";
    if (options_.price_per) {
      const bool per_hour = options_.price_per == PricePer::hour;
      if (per_hour ? monthly : hourly) {
        refuse_header("price_per",
                      shown(header) + " contradicts " + option + (per_hour ? " hour" : " month"));
      }
      return per_hour;
    }
    if (hourly != monthly) {
      return hourly;
    }
    if (column_named(file_.header, "spotprice") != none && type_ != none) { // SkyPilot's
      return true;
    }
    // Few gateways run on a machine that costs this much an hour, or this little a month.
    constexpr double dividing_price = 5;
    const bool small = *std::min_element(prices.begin(), prices.end()) < dividing_price;
    if (small && *std::max_element(prices.begin(), prices.end()) >= dividing_price) {
      refuse_header("price_per",
                    shown(header) + " may be for an hour or for a month; say which with " + option);
    }
    log_.warn("price_period_assumed", file_.name,
              shown(header) + " is taken to be for " + (small ? "an hour" : "a month") +
                  ", by its size; " + option + " settles it");
    return small;
  }

  Drafting& drafting_;
  const DraftOptions& options_;
  PriceList& list_;
  ReadOptions reading_;
  ReadLog<> log_;
  CsvFile<> file_;
  std::size_t region_ = none;
  std::size_t price_ = none;
  std::size_t provider_ = none;
  std::size_t type_ = none;
  std::size_t zone_ = none;
  Scale scale_; ///< From the header and the titles.
  Offer first_;
  List<Offer> offers_; ///< By cloud region.
  Labels<> strangers_;
};

/// A month, by cloud region; 0 where there is none.
GWPLACE_LAZY std::vector<double> prices_of(Drafting& drafting) {
  const DraftOptions& options = drafting.options;
  const std::size_t count = cloud_regions().size();
  PriceList list{std::vector<double>(count), std::vector<std::string>(count)};
  for (const std::filesystem::path& path : options.prices) {
    std::ifstream in = open_input(path, ReadLimits{});
    PriceFile<>(in, path.string(), drafting, list).read();
  }
  for (const auto& choice : options.price_where) {
    if (list.chosen.find(choice.first) == none) {
      Drafting::refuse("price_where",
                       drafting.name("price_where") + " names the column " + shown(choice.first) +
                           ", which no price table has",
                       choice.first);
    }
  }
  const std::vector<std::string>& types = list.types.names();
  for (const std::string& wanted : options.instance_types) {
    if (!any_of(types, [&](const std::string& type) { return same_but_for_case(type, wanted); })) {
      const auto near = misspelt(wanted, types);
      Drafting::refuse("instance_types",
                       drafting.name("instance_types") + " " + shown(wanted) +
                           " is in no price table" +
                           (near ? "; the nearest is " + shown(types[*near]) : ""),
                       wanted);
    }
  }
  if (!options.prices.empty() && *std::max_element(list.monthly.begin(), list.monthly.end()) == 0) {
    Drafting::refuse("prices",
                     drafting.name("prices") + " has no price for any region of AWS, Azure or GCP");
  }
  return list.monthly;
}

} // namespace gwplace::detail::draft
