// A table of traffic, under its own labels, as demand by country.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/util/wording.hpp"
#include "gwplace/draft/detail/drafting.hpp"
#include "gwplace/synth/countries.hpp"
#include "gwplace/synth/detail/name_key.hpp"

namespace gwplace::detail::draft {

GWPLACE_LAZY double sum_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

GWPLACE_LAZY double peak_of(const std::vector<double>& values) {
  return *std::max_element(values.begin(), values.end());
}

GWPLACE_LAZY void add_to(std::vector<double>& sum, const std::vector<double>& values) {
  sum.resize(values.size());
  for (std::size_t p = 0; p < sum.size(); ++p) {
    sum[p] += values[p];
  }
}

/// Positions in `rows`. The one with the most traffic comes first, and in a tie the earlier one.
GWPLACE_LAZY void sort_busiest_first(std::vector<std::size_t>& positions,
                                     const std::vector<std::vector<double>>& rows) {
  std::sort(positions.begin(), positions.end(), [&](std::size_t a, std::size_t b) {
    return std::pair(sum_of(rows[b]), a) < std::pair(sum_of(rows[a]), b);
  });
}

struct CountryTraffic {
  std::vector<const Country*> countries;
  std::vector<std::vector<double>> rps; ///< By country, then period.
  std::vector<std::string> periods;     ///< At least one.

  /// Of all countries, by period.
  GWPLACE_LAZY [[nodiscard]] std::vector<double> total() const {
    std::vector<double> sum(periods.size());
    for (const std::vector<double>& row : rps) {
      add_to(sum, row);
    }
    return sum;
  }
};

/// Sorts the rows of a table by what their labels stand for.
GWPLACE_LAZY class LabelSorter {
public:
  LabelSorter(Drafting& drafting, const DemandTable& table)
      : drafting_(drafting), file_(drafting.options.traffic_name + ": "), table_(table),
        aliased_(table.regions.size()), traffic_{{}, {}, table.periods} {}

  /// The busiest country comes first.
  CountryTraffic run() && {
    read_aliases();
    refuse_continents();
    std::vector<std::size_t> sums;
    for (std::size_t row = 0; row < table_.regions.size(); ++row) {
      const std::string& label = table_.regions[row];
      if (const Country* country = aliased_[row] != nullptr ? aliased_[row] : find_country(label)) {
        place(row, country);
      } else {
        (is_sum_of_others(label) ? sums : unplaced_).push_back(row);
      }
    }
    const std::vector<double> placed = traffic_.total();
    std::vector<double> unplaced(placed.size());
    for (const std::size_t row : unplaced_) {
      add_to(unplaced, table_.rps[row]);
    }
    total_ = sum_of(placed) + sum_of(unplaced);
    sort_busiest_first(unplaced_, table_.rps);
    refuse_other_places(sum_of(placed));
    for (const std::size_t row : sums) {
      tell_of_sum(row);
    }
    settle_unplaced(unplaced, placed);
    std::vector<std::size_t> order(traffic_.countries.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    sort_busiest_first(order, traffic_.rps);
    CountryTraffic sorted{{}, {}, table_.periods};
    for (const std::size_t k : order) {
      sorted.countries.push_back(traffic_.countries[k]);
      sorted.rps.push_back(std::move(traffic_.rps[k]));
    }
    return sorted;
  }

private:
  static bool is_sum_of_others(const std::string& label) {
    return is_one_of(name_key(label),
                     "total totals grandtotal sum all allcountries world worldwide");
  }

  /// What CDNs and GeoIP databases call clients whose country they do not know. T1 is Tor.
  static bool is_no_place(const std::string& label) {
    const std::string key = name_key(label);
    return key.empty() ||
           is_one_of(key, "other others othercountries rest restofworld unknown "
                          "unknownregion notset empty na none null xx zz t1 tor a1 a2 o1 eu ap");
  }

  void read_aliases() {
    for (const auto& [label, name] : drafting_.options.aliases) {
      const std::string item =
          drafting_.name("aliases") + " " + shown(std::string(label).append("=").append(name));
      const Country* const country = find_country(name);
      if (country == nullptr) {
        Drafting::refuse("aliases", item + " must be a label, '=' and a country: Other=US", label);
      }
      bool used = false;
      for (std::size_t row = 0; row < aliased_.size(); ++row) {
        if (name_key(table_.regions[row]) == name_key(label)) {
          aliased_[row] = country;
          used = true;
        }
      }
      if (!used) {
        Drafting::refuse("aliases", item + " names no label of the traffic", label);
      }
    }
  }

  void place(std::size_t row, const Country* country) {
    std::vector<const Country*>& known = traffic_.countries;
    const auto k =
        static_cast<std::size_t>(std::find(known.begin(), known.end(), country) - known.begin());
    if (k == known.size()) {
      known.push_back(country);
      traffic_.rps.emplace_back();
    } else {
      drafting_.note("labels_added_up",
                     file_ + shown(table_.regions[row]) + " is added to the traffic that " +
                         std::string(country->name) + " has under another label");
    }
    add_to(traffic_.rps[k], table_.rps[row]);
  }

  /// Four of the seven continents' codes are countries' too.
  void refuse_continents() const {
    std::size_t continents = 0;
    for (const std::string& label : table_.regions) {
      if (is_one_of(label, "AF AN AS EU NA OC SA")) {
        ++continents;
      } else if (find_country(label) != nullptr) {
        return;
      }
    }
    if (continents > 1 && drafting_.options.aliases.empty()) {
      Drafting::refuse(
          "traffic",
          file_ +
              "its labels look like continents, and as countries NA is Namibia and AS American "
              "Samoa. Export the traffic by country, or place each label with " +
              drafting_.name("aliases") + ", as in NA=US,EU=DE");
    }
  }

  /// Half of the US states' codes are countries' too, so many strange labels spoil the rest.
  void refuse_other_places(double placed) const {
    if (total_ == 0) {
      Drafting::refuse("traffic", file_ + "it has no traffic by country");
    }
    std::size_t strange = 0;
    for (const std::size_t row : unplaced_) {
      strange += is_no_place(table_.regions[row]) ? 0U : 1U;
    }
    if (placed < total_ / 2 || (strange >= 3 && 2 * strange > traffic_.countries.size())) {
      Drafting::refuse("traffic",
                       file_ + "it does not look like traffic by country, since these are none: " +
                           unplaced_list() +
                           ". Use ISO codes or English names, or place each label with " +
                           drafting_.name("aliases") + " LABEL=COUNTRY");
    }
  }

  void tell_of_sum(std::size_t row) {
    const double ratio = sum_of(table_.rps[row]) / total_;
    const std::string text = file_ + shown(table_.regions[row]) + " is left out as a sum";
    if (ratio > 0.99 && ratio < 1.01) {
      drafting_.note("sum_left_out", text + " of the other labels");
    } else {
      drafting_.warn("doubtful_sum", text + ", though it is " + words::fixed(ratio, 2) +
                                         " times the other labels together");
    }
  }

  [[nodiscard]] std::string unplaced_list() const {
    std::vector<std::string> items;
    items.reserve(unplaced_.size());
    for (const std::size_t row : unplaced_) {
      items.push_back(shown(table_.regions[row]) + " (" +
                      words::percent(sum_of(table_.rps[row]) / total_) + ")");
    }
    return words::and_list(items, 12);
  }

  void settle_unplaced(const std::vector<double>& unplaced, const std::vector<double>& placed) {
    const bool spread = drafting_.options.spread_unplaced;
    if (sum_of(unplaced) > 0) {
      drafting_.warn("traffic_unplaced",
                     file_ + words::percent(sum_of(unplaced) / total_) +
                         " of the traffic has no country: " + unplaced_list() +
                         (spread ? ". It is spread over the countries, in proportion to their own; "
                                 : ". It is left out, so the plan has no capacity for it; ") +
                         drafting_.name("aliases") + " LABEL=COUNTRY places a label");
    } else if (!unplaced_.empty()) {
      drafting_.note("labels_ignored",
                     file_ + "left out, with no country and no traffic: " + unplaced_list());
    }
    // Keeps each period's total. A period without placed traffic takes the shares of all periods.
    for (std::size_t k = 0; spread && k < traffic_.rps.size(); ++k) {
      std::vector<double>& rps = traffic_.rps[k];
      const double overall = sum_of(rps) / sum_of(placed);
      for (std::size_t p = 0; p < placed.size(); ++p) {
        rps[p] += unplaced[p] * (placed[p] > 0 ? rps[p] / placed[p] : overall);
      }
    }
  }

  Drafting& drafting_;
  std::string file_; ///< Starts each message.
  const DemandTable& table_;
  std::vector<const Country*> aliased_; ///< By row.
  CountryTraffic traffic_;
  std::vector<std::size_t> unplaced_;
  double total_ = 0;
};

/// Each country keeps its peak within a run of periods, so a fleet for these carries the originals.
GWPLACE_LAZY void merge_periods(Drafting& drafting, CountryTraffic& traffic) {
  const std::size_t count = traffic.periods.size();
  if (count <= drafting.options.max_periods) {
    return;
  }
  const std::size_t run = (count - 1) / drafting.options.max_periods + 1;
  std::vector<std::string> names;
  for (std::size_t p = 0; p < count; p += run) {
    names.push_back(traffic.periods[p]);
  }
  for (std::vector<double>& rps : traffic.rps) {
    std::vector<double> peaks(names.size());
    for (std::size_t p = 0; p < count; ++p) {
      peaks[p / run] = std::max(peaks[p / run], rps[p]);
    }
    rps = std::move(peaks);
  }
  drafting.note("periods_merged", words::counted(count, "period") + " are merged into " +
                                      std::to_string(names.size()) +
                                      ", each with every country's peak of " + std::to_string(run) +
                                      " in a row; " + drafting.name("max_periods") + " keeps more");
  traffic.periods = std::move(names);
}

/// From the options' table, or else three countries with invented rates.
GWPLACE_LAZY CountryTraffic traffic_of(Drafting& drafting) {
  const std::optional<DemandTable>& table = drafting.options.traffic;
  if (!table) {
    return {{find_country("US"), find_country("DE"), find_country("JP")},
            {{3000}, {2000}, {1000}},
            {"peak"}};
  }
  // A host may have filled the table itself.
  if (table->periods.empty() || table->rps.size() != table->regions.size()) {
    Drafting::refuse("traffic", "the traffic needs a period, and a row for each label");
  }
  for (std::size_t row = 0; row < table->rps.size(); ++row) {
    const std::vector<double>& rps = table->rps[row];
    if (rps.size() != table->periods.size() ||
        !all_of(rps, [](double rate) { return is_finite(rate) && rate >= 0; })) {
      Drafting::refuse("traffic",
                       "the traffic of " + shown(table->regions[row]) +
                           " needs a rate of 0 or more in each period",
                       table->regions[row]);
    }
  }
  drafting.notes = notes_of(*table);
  CountryTraffic traffic = LabelSorter<>(drafting, *table).run();
  merge_periods(drafting, traffic);
  return traffic;
}

} // namespace gwplace::detail::draft
