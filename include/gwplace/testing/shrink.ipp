#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "gwplace/model/stop_token.hpp"
#include "gwplace/testing/shrink.hpp"

namespace gwplace::detail {

/// Walks the table of fields, so it names no column. Every edit moves towards a fixed plainest
/// value, so the rounds come to an end.
GWPLACE_LAZY class Shrinker {
public:
  using Accepts = std::function<bool(const PlainRecords&)>;

  Shrinker(PlainRecords records, const Accepts& accepts, const StopToken& stop_token)
      : records_(std::move(records)), accepts_(accepts), stop_token_(stop_token) {}

  void run() {
    while (std::exchange(changed_, false)) {
      for (std::size_t i = records_.regions.size(); i-- > 0;) {
        attempt(records_, without(i, none));
      }
      // A region's current routes add up to 1, so they can only go together.
      for (std::size_t i = records_.regions.size(); i-- > 0;) {
        auto routes = records_.current_routes;
        if (std::erase_if(routes, [&](const auto& route) {
              return route.region == records_.regions[i].id;
            }) > 0) {
          attempt(records_.current_routes, std::move(routes));
        }
      }
      for (std::size_t j = records_.clusters.size(); j-- > 0;) {
        attempt(records_, without(none, j));
      }
      for (std::size_t b = records_.backends.size(); b-- > 0;) {
        PlainRecords next = records_;
        next.backends = erased(next.backends, b);
        forget(next, "backend", records_.backends[b].id);
        attempt(records_, std::move(next));
      }
      for_each_field(records_,
                     [this](const Field& field, auto& part) { this->reduce(field, part); });
    }
  }

private:
  using Table = std::shared_ptr<const PairTable>;

  /// Puts `value` in a part of `records_`, and takes it back unless the instance still fails.
  template <class T> bool attempt(T& part, T value) {
    if (stop_token_.stop_requested()) {
      return false;
    }
    std::swap(part, value);
    if (!accepts_(records_)) {
      std::swap(part, value);
      return false;
    }
    changed_ = true;
    return true;
  }

  template <class List> static List erased(List list, std::size_t k) {
    list.erase(list.begin() + static_cast<std::ptrdiff_t>(k));
    return list;
  }

  /// Without a region or a cluster, its row or column, and every mention of it.
  [[nodiscard]] PlainRecords without(std::size_t region, std::size_t cluster) const {
    PlainRecords next = records_;
    if (region != none) {
      next.regions = erased(next.regions, region);
      forget(next, "region", records_.regions[region].id);
    } else {
      next.clusters = erased(next.clusters, cluster);
      forget(next, "cluster", records_.clusters[cluster].id);
    }
    for_each_field(next, [&]<class T>(const Field&, T& part) {
      if constexpr (std::is_same_v<T, Table>) {
        part = part ? without(*part, region, cluster) : nullptr;
      }
    });
    return next;
  }

  static Table without(const PairTable& table, std::size_t region, std::size_t cluster) {
    auto next = std::make_shared<PairTable>(table.region_count() - (region != none ? 1 : 0),
                                            table.cluster_count() - (cluster != none ? 1 : 0));
    for (std::size_t i = 0; i < next->region_count(); ++i) {
      for (std::size_t j = 0; j < next->cluster_count(); ++j) {
        const std::size_t row = i < region ? i : i + 1;
        const std::size_t column = j < cluster ? j : j + 1;
        if (const auto value = table.get(row, column)) {
          next->set(i, j, *value, table.estimated(row, column));
        }
      }
    }
    return next;
  }

  /// Erases `id` from lists named `kind` in the plural, and the records whose field `kind` is `id`.
  /// Returns whether `record` is such a one.
  template <class Record>
  static bool forget(Record& record, const std::string& kind, const std::string& id) {
    bool names_it = false;
    for_each_field(record, [&](const Field& field, auto& value) {
      names_it = forget_in(field, value, kind, id) || names_it;
    });
    return names_it;
  }

  template <class T>
  static bool forget_in(const Field& field, T& value, const std::string& kind,
                        const std::string& id) {
    if constexpr (is_optional<T>) {
      return value && forget_in(field, *value, kind, id);
    } else if constexpr (std::is_same_v<T, std::string>) {
      return field.name == kind && value == id;
    } else {
      if constexpr (is_nested<T>) {
        for (std::size_t k = value.size(); k-- > 0;) {
          if (forget(value[k], kind, id)) {
            value = erased(std::move(value), k);
          }
        }
      } else if constexpr (std::is_same_v<T, std::vector<std::string>>) {
        if (field.name == kind + "s") {
          std::erase(value, id);
        }
      }
      return false;
    }
  }

  template <class Record> static Record plainest() {
    Record record{};
    if constexpr (std::is_same_v<Record, Settings<>>) {
      record.headroom = 1;
    }
    return record;
  }

  /// With `count` fields from the `first` at their plainest, as far as they are optional.
  template <class Record> static Record reset(Record record, std::size_t first, std::size_t count) {
    const auto plain = plainest<Record>();
    std::size_t at = 0;
    Fields<Record>::each(
        [&](const Field& field, auto& value, const auto& usual) {
          if (at >= first && at < first + count && field.need == Need::optional) {
            value = usual;
          }
          ++at;
        },
        record, plain);
    return record;
  }

  template <class Record>
  static std::vector<Record> reset(std::vector<Record> list, std::size_t first, std::size_t count) {
    for (Record& record : list) {
      record = reset(std::move(record), first, count);
    }
    return list;
  }

  /// Each field alone, and with the next one, as some must come together. `Part` is a `Record` or a
  /// list of them, as some fields must be in all or in none.
  template <class Record, class Part> void reset_fields(Part& part) {
    std::size_t fields = 0;
    Fields<Record>::each([&](const Field&) { ++fields; });
    for (std::size_t first = 0; first < fields; ++first) {
      const Part one = reset(part, first, 1);
      if (one != part && !attempt(part, one)) {
        if (Part two = reset(part, first, 2); two != one) {
          attempt(part, std::move(two));
        }
      }
    }
  }

  template <class T> void reduce(const Field& field, T& value) {
    if constexpr (is_optional<T>) {
      if (value) {
        reduce(field, *value);
      }
    } else if constexpr (HasFields<T>) {
      reset_fields<T>(value);
      const T plain = plainest<T>();
      Fields<T>::each(
          [this](const Field& inner, auto& member, const auto& usual) {
            if (member != usual) {
              this->reduce(inner, member);
            }
          },
          value, plain);
    } else if constexpr (std::is_same_v<T, double>) {
      // A limit of 0 ms is no plainer than any other.
      round_off(value, field.unit == Unit::ms ? 1 : 0,
                [&](double plain) { return attempt(value, plain); });
    } else if constexpr (std::is_same_v<T, int>) {
      if (value != 0 && !attempt(value, value / 2) && value > 2 && value <= 20) {
        attempt(value, value - 1);
      }
    }
  }

  template <class T> void reduce(const Field& field, std::vector<T>& list) {
    for (std::size_t k = list.size(); k-- > 0;) {
      attempt(list, erased(list, k));
    }
    if constexpr (HasFields<T>) {
      reset_fields<T>(list);
      for (T& record : list) {
        reduce(field, record);
      }
    }
  }

  void reduce(const Field& field, Table& table) {
    if (!table || (field.need == Need::optional && attempt(table, Table()))) {
      return;
    }
    for (std::size_t i = 0; i < table->region_count(); ++i) {
      for (std::size_t j = 0; j < table->cluster_count(); ++j) {
        const auto attempt_cell = [&](std::optional<double> value) {
          auto next = std::make_shared<PairTable>(*table);
          value ? next->set(i, j, *value, table->estimated(i, j)) : next->erase(i, j);
          return attempt<Table>(table, next);
        };
        if (const auto value = table->get(i, j); value && !attempt_cell(std::nullopt)) {
          round_off(*value, 0, attempt_cell);
        }
      }
    }
  }

  /// To the fewest digits that still fail, from `digits` up. No digits make 0.
  static void round_off(double value, int digits, const std::function<bool(double)>& attempt) {
    for (; digits < 7; ++digits) {
      const double plain = digits == 0 ? 0 : parse_double(number_text(value, digits), value);
      if (plain == value || attempt(plain)) {
        return;
      }
    }
  }

  PlainRecords records_;
  const Accepts& accepts_;
  const StopToken& stop_token_;
  bool changed_ = true;
};

GWPLACE_INLINE void shrink_records(PlainRecords records, const Shrinker<>::Accepts& accepts,
                                   const StopToken& stop_token) {
  Shrinker<>(std::move(records), accepts, stop_token).run();
}

} // namespace gwplace::detail
