// What the fuzzers run. A reader may refuse any input with `InputError`; anything else that is
// thrown is a fault, and so is an instance that changes when it is written and read again.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

#include "gwplace/io/json.hpp"
#include "gwplace/io/prometheus.hpp"

namespace fuzz {

using gwplace::detail::Sheet;
using Sheets = std::map<Sheet, std::string>;

/// Stands in for a folder on disk.
inline gwplace::Loaded read_sheets(const Sheets& sheets, const gwplace::ReadOptions& options) {
  gwplace::detail::Folder<> folder;
  for (const auto& entry : sheets) {
    folder.sheets[static_cast<std::size_t>(entry.first)].open =
        [&entry](const gwplace::ReadLimits&) -> std::unique_ptr<std::istream> {
      return std::make_unique<std::istringstream>(entry.second);
    };
  }
  return gwplace::detail::read_sheets(folder, options);
}

/// A line `@@clusters` starts each sheet.
inline Sheets unpack(std::string_view text) {
  Sheets sheets;
  for (std::size_t at = 0; (at = text.find("@@")) != std::string_view::npos;) {
    text.remove_prefix(at + 2);
    const std::string_view part = text.substr(0, text.find("@@"));
    for (std::size_t k = 0; k < gwplace::detail::sheet_names.size(); ++k) {
      if (const std::string_view name = gwplace::detail::sheet_names[k];
          part.starts_with(name) && part.substr(name.size()).starts_with('\n')) {
        sheets[static_cast<Sheet>(k)] = part.substr(name.size() + 1);
      }
    }
  }
  return sheets;
}

/// A first line such as `#!rc` turns options on, a letter each.
inline gwplace::ReadOptions options_in(std::string_view text) {
  gwplace::ReadOptions options;
  for (const char letter : text.starts_with("#!") ? text.substr(0, text.find('\n')) : "") {
    switch (letter) {
    case 'c': options.counts_per = "period"; break;
    case 'd': options.diagonal_ms = 2; break;
    case 'l': options.columns["latency_ms"] = "avg"; break;
    case 'p': options.allow_partial = true; break;
    case 'r': options.repeats_percentile = 95; break;
    case 'v': options.columns["rps"] = "b"; break;
    default: break;
    }
  }
  return options;
}

inline void require_same(const gwplace::Instance<>& a, const gwplace::Instance<>& b) {
  using namespace gwplace::detail;
  Fields<PlainRecords>::each(
      [](const Field& field, const auto& mine, const auto& yours) {
        bool same = mine == yours;
        if constexpr (requires { *mine; }) {
          same = same || (mine && yours && *mine == *yours);
        }
        if (!same) {
          throw std::logic_error("conversion changed the " + std::string(field.name));
        }
      },
      records_of(a), records_of(b));
}

inline void require_lossless_csv(const gwplace::Instance<>& instance) {
  if (instance.regions().empty() && !instance.periods().empty()) {
    return; // A table without rows cannot hold every name of a period.
  }
  Sheets sheets;
  std::ostringstream out;
  gwplace::detail::emit_sheets(
      gwplace::detail::records_of(instance), gwplace::detail::view_of(instance),
      [&](Sheet sheet, bool needed, const gwplace::detail::SheetWriter& write) {
        if (needed) {
          write(out);
          sheets[sheet] = std::move(out).str();
          out.str(""); // NOLINT(bugprone-use-after-move): this gives it a value again
        }
      });
  require_same(read_sheets(sheets, {}).instance, instance);
}

/// Nothing if the input is refused.
template <class Read> auto attempt(Read read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const gwplace::InputError&) {
    return std::nullopt;
  }
}

/// A folder, or without `clusters` a table alone. Returns whether it is read.
inline bool read_csv(std::string_view input) {
  const gwplace::ReadOptions options = options_in(input);
  Sheets sheets = unpack(input);
  if (sheets.contains(Sheet::clusters)) {
    const auto loaded = attempt([&] { return read_sheets(sheets, options); });
    if (loaded) {
      require_lossless_csv(loaded->instance);
    }
    return loaded.has_value();
  }
  if (sheets.contains(Sheet::demand)) {
    std::istringstream in(sheets[Sheet::demand]);
    return attempt([&] { return gwplace::detail::read_demand_stream(in, "table", options); })
        .has_value();
  }
  std::istringstream in(sheets.empty() ? std::string(input) : sheets[Sheet::latency]);
  return attempt([&] { return gwplace::detail::read_latency_stream(in, "table", options); })
      .has_value();
}

/// An instance, a Prometheus response or a plan, by a key that only one has.
inline bool read_json(std::string_view input) {
  std::istringstream in{std::string(input)};
  if (input.find("\"regions\"") != std::string_view::npos) {
    const auto loaded = attempt([&] { return gwplace::read_json_instance(in); });
    if (loaded) {
      require_lossless_csv(loaded->instance);
      std::stringstream text;
      gwplace::write_json_instance(text, loaded->instance);
      require_same(gwplace::read_json_instance(text).instance, loaded->instance);
    }
    return loaded.has_value();
  }
  if (input.find("\"metric\"") != std::string_view::npos) {
    static const gwplace::Instance<> instance{
        {}, {{"a", 1, 1}, {"DE", 1, 1}}, gwplace::PairTable(2, 0)};
    return attempt([&] {
             const auto series = gwplace::read_prometheus(in, {.allow_partial = true});
             return gwplace::with_period_demand(instance, series, {.keep_missing = true});
           })
        .has_value();
  }
  return attempt([&] { return gwplace::read_json_plan(in); }).has_value();
}

} // namespace fuzz
