// One price table: SkyPilot's vms.csv, or a region with the price of a machine, of egress or of
// both.
#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <istream>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gwplace/draft/detail/drafting.hpp"
#include "gwplace/draft/detail/price_columns.hpp"
#include "gwplace/io/detail/meaning/labels.hpp"
#include "gwplace/synth/cloud_regions.hpp"

namespace gwplace::detail::draft {

/// In `cloud_regions()`.
GWPLACE_LAZY std::size_t position_of(const CloudRegion& site) {
  return static_cast<std::size_t>(&site - cloud_regions().data());
}

/// By cloud region.
struct Prices {
  std::vector<double> monthly; ///< Of a machine; 0 where there is none.
  List<std::optional<double>> egress_per_gb;
};

/// What all the files have shown.
struct PriceList {
  Prices prices;
  std::vector<std::string> sources; ///< The file and line of each machine's price.
  std::vector<std::string> egress_sources;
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
      offers_.assign(cloud_regions().size(), {});
      egress_offers_ = offers_;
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
      if (const Offer& offer = offers_[k]; offer.price > 0) {
        claim(list_.sources[k], k, offer, "a price");
        list_.prices.monthly[k] = offer.price * (offer.is_monthly ? 1 : hours);
      }
      if (const Offer& offer = egress_offers_[k]; offer.line > 0) {
        claim(list_.egress_sources[k], k, offer, "a price of egress");
        list_.prices.egress_per_gb[k] = offer.price;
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
  static constexpr Field egress_field{"egress_per_gb", Need::optional, "", &price_range,
                                      Unit::money};

  /// Only one file may give each price.
  void claim(std::string& source, std::size_t site, const Offer& offer, const char* what) const {
    if (!source.empty()) {
      refuse_input(file_.name, offer.line,
                   shown(cloud_regions()[site].id()) + " already has " + what + ", from " + source,
                   "prices");
    }
    source = file_.name + ":" + std::to_string(offer.line);
  }

  [[noreturn]] void refuse_header(const char* member, const std::string& message) const {
    refuse_input(file_.name, file_.header_line, message, member);
  }

  void find_columns() {
    file_.find_header([&](const Header& cells) {
      const bool priced =
          !price_columns(cells, options_.price_column).empty() || !egress_columns(cells).empty();
      const int found = (region_column(cells) != none ? 1 : 0) + (priced ? 1 : 0);
      return found == 2 && cells.size() > 1 ? CsvFile<>::surely : cells.size() > 1 ? found : 0;
    });
    const Header& header = file_.header;
    const std::vector<std::size_t> prices = price_columns(header, options_.price_column);
    const std::vector<std::size_t> egress = egress_columns(header);
    region_ = region_column(header);
    // A table may hold egress alone, but a machine's price under another name is no such table.
    if (region_ == none ||
        (prices.empty() && (egress.empty() || !price_columns(header, {}).empty()))) {
      refuse_header("prices", "it needs the columns 'region' and " +
                                  shown(options_.price_column.value_or("price")) + ", and has " +
                                  listed(header, 12));
    }
    price_ = only_one(prices, "price_column",
                      "the price; choose with " + drafting_.name("price_column"));
    egress_ = only_one(egress, "prices", "the price of egress; remove one");
    provider_ = column_named(header, "provider cloud cloudprovider vendor");
    type_ = column_named(header, "instancetype machinetype vmsize armskuname type");
    zone_ = column_named(header, "availabilityzone zone");
    find_units();
    for (const auto& choice : options_.price_where) {
      if (log_.has_used("where " + choice.first)) {
        list_.chosen.add(choice.first);
      }
    }
    for (std::size_t k = 0; k < header.size(); ++k) {
      if (k != price_ && k != egress_ &&
          (mentions(header[k], "fixed") || speaks_of_egress(header[k]))) {
        log_.warn(
            "price_column_ignored", file_.name,
            "the column " + shown(header[k]) + " is not read; " +
                (speaks_of_egress(header[k])
                     ? "call it egress_per_gb if it is the price of a GB to the internet"
                     : "see " + drafting_.name("fixed_cost") + ", or put it into clusters.csv"));
      }
    }
  }

  [[nodiscard]] std::size_t only_one(const std::vector<std::size_t>& columns, const char* member,
                                     const std::string& role) const {
    if (columns.size() > 1) {
      refuse_header(member, shown(file_.header[columns[0]]) + " and " +
                                shown(file_.header[columns[1]]) + " could both be " + role);
    }
    return columns.empty() ? none : columns[0];
  }

  void find_units() {
    if (price_ != none) {
      const std::string& name = file_.header[price_];
      scale_ = header_scale(file_, name, price_field);
      // The header's own time is for `is_hourly`, which also heeds the option.
      const bool timed = scale_.stated || mentions(name, "hour hr month") || options_.price_per;
      scale_ = under_titles(file_, price_field, scale_, name);
      if (timed) {
        scale_.stated = false;
        scale_.times = scale_.over = 1;
      }
    }
    if (egress_ != none) {
      const std::string& name = file_.header[egress_];
      egress_scale_ =
          under_titles(file_, egress_field,
                       fitted_to(egress_field, header_scale(file_, name, egress_field)), name);
      egress_gb_ = egress_unit_gb(name).value_or(1);
    }
    adopt_unit_columns(file_, {price_ != none ? price_field : egress_field},
                       {region_, price_, egress_, provider_, type_});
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
    if (!wanted || (says_nothing(cell(price_)) && says_nothing(cell(egress_)))) {
      return;
    }
    Scale scale = scale_;
    const double price = amount(price_, cell(price_), price_field, scale).value_or(0);
    const std::optional<double> egress = egress_per_gb();
    const std::string provider = cell(provider_);
    const std::string_view cloud = cloud_named(squeezed(provider));
    const CloudRegion* const site =
        find_cloud_region(cell(region_), cloud.empty() ? provider : cloud);
    if (site == nullptr) {
      strangers_.add(cell(region_));
      return;
    }
    const Offer offer{price, scale.stated, type, file_.rows.line(), file_.header_cells()};
    if (price > 0) { // Catalogues write 0 for a machine that is not on offer.
      add(*site, offer);
    }
    if (egress) {
      add_egress(*site, {*egress, false, type, offer.line, offer.cells});
    }
  }

  /// Empty for an empty cell, and for a bad one, which is logged.
  std::optional<double> amount(std::size_t column, std::string_view text, const Field& field,
                               Scale& scale) {
    if (says_nothing(text)) {
      return std::nullopt;
    }
    double value = 0;
    std::string fault = row_unit(file_, field, scale);
    fault = fault.empty() ? file_.number(text, column, field, value, scale) : fault;
    if (fault.empty() && column == egress_ && scale.stated) {
      fault = "it is a price for a time, and egress has a price for a GB";
    }
    if (!fault.empty()) {
      file_.bad_value(named("region", cell(region_)), column, file_.header[column], fault);
      return std::nullopt;
    }
    return value;
  }

  std::optional<double> egress_per_gb() {
    const std::string text = cell(egress_);
    const std::string_view number = without_per_gb(text);
    Scale scale = egress_scale_;
    const std::optional<double> price = amount(egress_, number, egress_field, scale);
    // What a cell says wins over its header.
    return price && number.size() == text.size() ? std::optional(*price / egress_gb_) : price;
  }

  void add_egress(const CloudRegion& site, const Offer& offer) {
    Offer& kept = egress_offers_[position_of(site)];
    if (kept.line == 0) {
      kept = offer;
    }
    if (kept.price != offer.price && zone_ == none) {
      file_.problem(shown(site.id()) + " has another price of egress on line " +
                    std::to_string(kept.line));
    }
    kept.price = std::max(kept.price, offer.price);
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
    if (k != none && k != price_ && k != egress_) {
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
    names += " " + file_.header[price_ != none ? price_ : egress_] + " " + file_.header[region_];
    std::string sign(other_cloud_in(names));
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
      if (const Offer& offer = offers_[k].line > 0 ? offers_[k] : egress_offers_[k];
          offer.line > 0 && !squeezed(offer.cells[region_]).starts_with(site.provider)) {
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
  std::size_t egress_ = none;
  std::size_t provider_ = none;
  std::size_t type_ = none;
  std::size_t zone_ = none;
  Scale scale_; ///< From the header and the titles.
  Scale egress_scale_;
  double egress_gb_ = 1; ///< What the header's price is for.
  Offer first_;
  List<Offer> offers_;        ///< By cloud region.
  List<Offer> egress_offers_; ///< Likewise, with the price of a GB. One without a line is none.
  Labels<> strangers_;
};

} // namespace gwplace::detail::draft
