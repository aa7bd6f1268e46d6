// What the fuzzers run. A reader may refuse any input with `InputError`; anything else that is
// thrown is a fault, and so is an instance that changes when it is written and read again.
#pragma once

#include <map>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

#include "gwplace/io/json.hpp"
#include "gwplace/io/prometheus.hpp"

namespace fuzz {

using gwplace::detail::Sheet;

/// Stands in for a folder on disk.
struct MemoryFolder {
  std::map<Sheet, std::string> sheets;

  [[nodiscard]] bool has(Sheet sheet) const { return sheets.contains(sheet); }
  static std::string name(Sheet sheet) { return gwplace::detail::file_name(sheet); }
  static std::string lookalike(Sheet /*sheet*/) { return ""; }
  [[nodiscard]] std::istringstream open(Sheet sheet, const gwplace::ReadLimits& /*limits*/) const {
    return std::istringstream(sheets.at(sheet));
  }
};

/// A line `@@clusters` starts each sheet.
inline MemoryFolder unpack(std::string_view text) {
  MemoryFolder folder;
  for (std::size_t k = 0; k < gwplace::detail::sheet_names.size(); ++k) {
    const std::string mark = "@@" + std::string(gwplace::detail::sheet_names[k]) + "\n";
    if (const std::size_t at = text.find(mark); at != std::string_view::npos) {
      const std::string_view rest = text.substr(at + mark.size());
      folder.sheets[static_cast<Sheet>(k)] = rest.substr(0, rest.find("@@"));
    }
  }
  return folder;
}

inline std::string json_text(const gwplace::Instance<>& instance) {
  std::ostringstream out;
  gwplace::write_json_instance(out, instance);
  return out.str();
}

inline void require_lossless(const gwplace::Instance<>& instance) {
  MemoryFolder folder;
  gwplace::detail::emit_sheets(
      instance, [&](Sheet sheet, bool needed, const gwplace::detail::SheetWriter& write) {
        if (std::ostringstream out; needed) {
          write(out);
          folder.sheets[sheet] = out.str();
        }
      });
  const std::string text = json_text(instance);
  if (json_text(gwplace::detail::read_sheets(folder, {}).instance) != text ||
      json_text(gwplace::read_json_instance(std::istringstream(text)).instance) != text) {
    throw std::logic_error("conversion changed this instance: " + text);
  }
}

template <class Read> bool accepted(Read read) {
  try {
    read();
    return true;
  } catch (const gwplace::InputError&) {
    return false;
  }
}

/// Returns whether the input is an instance.
template <class Read> bool converts(Read read) {
  std::optional<gwplace::Instance<>> instance;
  if (accepted([&] { instance = read().instance; })) {
    require_lossless(instance.value());
  }
  return instance.has_value();
}

inline bool read_csv(std::string_view input) {
  MemoryFolder folder = unpack(input);
  const bool is_instance = converts([&] { return gwplace::detail::read_sheets(folder, {}); });
  std::istringstream table(folder.sheets.empty() ? std::string(input)
                                                 : folder.sheets[Sheet::latency]);
  const bool is_table =
      accepted([&] { gwplace::detail::read_latency_stream<std::istream>(table, "table", {}); });
  return is_instance || (is_table && !folder.has(Sheet::clusters));
}

inline bool read_json(std::string_view input) {
  const auto stream = [&] { return std::istringstream(std::string(input)); };
  return converts([&] { return gwplace::read_json_instance(stream()); }) ||
         accepted([&] { return gwplace::read_json_plan(stream()); }) ||
         accepted([&] { return gwplace::read_prometheus(stream(), {.allow_partial = true}); });
}

} // namespace fuzz
