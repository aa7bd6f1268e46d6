#pragma once

#include <filesystem>
#include <ostream>
#include <string>
#include <system_error>
#include <utility>

#include "gwplace/io/detail/json/json_instance.hpp"
#include "gwplace/io/detail/json/json_plan.hpp"
#include "gwplace/io/detail/json/json_records.hpp"
#include "gwplace/io/json.hpp"

namespace gwplace::detail {

GWPLACE_JSON_INLINE Loaded parse_instance(const Input& input, const ReadOptions& options) {
  return with_input(input, options.limits, [&](std::istream& in, const std::string& name) {
    return JsonInstanceReader<>(name, options).read(in);
  });
}

GWPLACE_JSON_INLINE Loaded read_any_instance(const std::filesystem::path& path,
                                             const ReadOptions& options) {
  std::error_code error;
  const bool sheet = is_one_of(path.extension().string(), ".csv .tsv");
  return sheet || std::filesystem::is_directory(path, error)
             ? read_folder(path, options)
             : parse_instance(input_of(path), options);
}

GWPLACE_JSON_INLINE LoadedPlan parse_plan(const Input& input, const ReadLimits& limits) {
  const ReadOptions options{.limits = limits};
  return with_input(input, limits, [&](std::istream& in, const std::string& name) {
    return JsonPlanReader<>(name, options).read(in);
  });
}

GWPLACE_JSON_INLINE OrderedJson instance_json(const PlainRecords& records, const View& view) {
  OrderedJson object;
  OrderedJson* list = nullptr;
  emit_instance(
      records, view, {},
      [&](const char* key, OrderedJson value) { list = &(object[key] = std::move(value)); },
      [&](const OrderedJson& value) { list->push_back(value); });
  return object;
}

GWPLACE_JSON_INLINE void stream_instance(std::ostream& out, const PlainRecords& records,
                                         const View& view, const SolveDefaults& defaults) {
  const auto text = [](const OrderedJson& value) {
    try {
      return value.dump();
    } catch (const OrderedJson::type_error&) {
      throw InputError("JSON needs UTF-8 text, which this is not: " +
                       value.dump(-1, ' ', false, OrderedJson::error_handler_t::replace));
    }
  };
  const char* before_member = "{\n  \"";
  const char* before_element = "";
  const char* closing = "";
  emit_instance(
      records, view, defaults,
      [&](const char* key, const OrderedJson& value) {
        out << closing << std::exchange(before_member, ",\n  \"") << key
            << "\": " << (value.is_array() ? "[" : text(value));
        closing = value.is_array() ? "\n  ]" : "";
        before_element = "\n    ";
      },
      [&](const OrderedJson& value) {
        out << std::exchange(before_element, ",\n    ") << text(value);
      });
  out << closing << "\n}\n";
}

} // namespace gwplace::detail
