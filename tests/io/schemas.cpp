// The published schema of an instance says what the table of fields says.
#include <climits>
#include <set>

#include "gwplace/io/detail/meaning/fields.hpp"
#include "io/folders.hpp"

namespace io_test {
namespace {

using Json = nlohmann::json;
using Keys = std::set<std::string>;

/// Behind `$ref`, and behind a choice between a definition and null.
const Json& definition(const Json& schema, const Json& node) {
  if (node.contains("anyOf")) {
    return definition(schema, node["anyOf"][0]);
  }
  return node.contains("$ref")
             ? schema.at(Json::json_pointer(node["$ref"].get<std::string>().substr(1)))
             : node;
}

template <class Value>
void check_property(const Json& property, const detail::Field& field, const Value& value) {
  const std::string type = property.value("type", Json()).dump();
  if constexpr (detail::is_optional<Value>) {
    check_property(property, field, typename Value::value_type{});
  } else if constexpr (std::is_enum_v<Value>) {
    Keys words;
    for (const Json& word : property.at("enum")) {
      words.insert(word.is_null() ? "" : word.get<std::string>());
    }
    words.erase("");
    const auto ours = detail::words_of(value);
    CHECK(words == Keys(ours.begin(), ours.end()));
  } else if constexpr (std::is_same_v<Value, bool>) {
    CHECK_THAT(type, contains("boolean"));
  } else if constexpr (std::is_arithmetic_v<Value>) {
    constexpr bool whole = std::is_integral_v<Value>;
    CHECK_THAT(type, contains(whole ? "integer" : "number"));
    REQUIRE(field.range != nullptr);
    CHECK(property.at("minimum").get<double>() == (field.range->zero_too ? 0 : field.range->least));
    CHECK(property.at("maximum").get<double>() ==
          (whole ? std::min<double>(field.range->most, INT_MAX) : field.range->most));
  } else {
    CHECK_THAT(type, contains(std::is_same_v<Value, std::string> ? "string" : "array"));
  }
}

template <class Record> void check_record(const Json& schema, const std::string& key) {
  const Json& node = schema.at("properties").at(key);
  const Json& object = node.contains("items") ? node["items"] : node;
  Keys keys{"comment"};
  Keys required;
  const auto visit = [&](const detail::Field& field, const auto& value) {
    const std::string name(field.name);
    INFO(key << '.' << name);
    keys.insert(name);
    if (field.need == detail::Need::required && name != "rps") { // Periods may replace it.
      required.insert(name);
    }
    check_property(definition(schema, object.at("properties").at(name)), field, value);
  };
  const Record blank{};
  detail::for_each_column(blank, visit);
  if (key == "settings") {
    visit({"latency_model"}, LatencyModel{});
    const SolveDefaults defaults;
    detail::for_each_column(defaults, visit);
  }
  INFO(key);
  Keys published;
  for (const auto& property : object.at("properties").items()) {
    published.insert(property.key());
  }
  CHECK(published == keys);
  CHECK(object.value("required", Keys{}) == required);
}

TEST_CASE("The instance's schema has each field's name, need, type, range and words") {
  const Json schema =
      Json::parse(text_of(support::source_dir() / "docs/schema/instance.schema.json"));
  check_record<Cluster<>>(schema, "clusters");
  check_record<Region<>>(schema, "regions");
  check_record<Settings<>>(schema, "settings");
  check_record<ReplicaType<>>(schema, "replica_types");
  check_record<Quota>(schema, "quotas");
  check_record<FailureDomain<>>(schema, "failure_domains");
  check_record<Rule<>>(schema, "rules");
  check_record<detail::RuleTermRow>(schema, "rule_terms");
  check_record<BackendSite<>>(schema, "backends");
  check_record<BackendLatency<>>(schema, "backend_latency");
  const Json& measures = schema["properties"]["clusters"]["items"]["patternProperties"];
  check_property(definition(schema, measures.at("^per_replica_.")), detail::measure_field, 0.0);
  for (const std::string_view sheet : detail::sheet_names) {
    CHECK(schema["properties"].contains(std::string(sheet)));
  }
}

} // namespace
} // namespace io_test
