// What a hosted zone holds, read from a listing or from the batches that were applied to it.
//
// A DELETE must repeat its record exactly, so each is kept as the text that it came as. The core
// has no JSON library, and this needs no more than the outline of a document.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "gwplace/output/detail/export_text.hpp"

namespace gwplace::detail::output {

/// A JSON value and those within it, as parts of the document's text.
struct JsonOutline {
  std::string_view key{};
  std::string_view text{}; ///< Empty for a member that is absent.
  List<JsonOutline> parts{};

  [[nodiscard]] const JsonOutline& operator[](std::string_view name) const {
    static const JsonOutline absent;
    const auto at = find_where(parts, [&](const JsonOutline& part) { return part.key == name; });
    return at == parts.end() ? absent : *at;
  }

  [[nodiscard]] bool exists() const { return !text.empty(); }

  /// With its escapes as they stand; empty unless this is a string.
  GWPLACE_LAZY [[nodiscard]] std::string_view string() const {
    return text.starts_with('"') ? text.substr(1, text.size() - 2) : std::string_view();
  }

  /// Takes one value off the front of `rest`. False if there is none.
  GWPLACE_LAZY bool read(std::string_view& rest, int depth = 0) {
    constexpr int most_depth = 16;
    skip_space(rest);
    const std::string_view start = rest;
    const bool found = take(rest, '{')   ? depth < most_depth && read_parts(rest, '}', depth)
                       : take(rest, '[') ? depth < most_depth && read_parts(rest, ']', depth)
                       : take(rest, '"') ? read_string(rest)
                                         : read_word(rest);
    text = start.substr(0, start.size() - rest.size());
    return found;
  }

  GWPLACE_LAZY static void skip_space(std::string_view& rest) {
    rest.remove_prefix(std::min(rest.find_first_not_of(" \t\r\n"), rest.size()));
  }

private:
  GWPLACE_LAZY static bool take(std::string_view& rest, char mark) {
    skip_space(rest);
    const bool found = rest.starts_with(mark);
    rest.remove_prefix(found ? 1 : 0);
    return found;
  }

  GWPLACE_LAZY static bool read_string(std::string_view& rest) {
    for (std::size_t k = 0; k < rest.size() && rest[k] != '\n'; k += rest[k] == '\\' ? 2U : 1U) {
      if (rest[k] == '"') {
        rest.remove_prefix(k + 1);
        return true;
      }
    }
    return false;
  }

  GWPLACE_LAZY static bool read_word(std::string_view& rest) {
    const std::string_view word = rest.substr(0, rest.find_first_of(" \t\r\n,]}"));
    rest.remove_prefix(word.size());
    return word == "true" || word == "false" || word == "null" ||
           (!word.empty() && word.find_first_not_of("0123456789+-.eE") == std::string_view::npos);
  }

  GWPLACE_LAZY bool read_parts(std::string_view& rest, char end, int depth) {
    while (!take(rest, end)) {
      JsonOutline name;
      if ((!parts.empty() && !take(rest, ',')) ||
          (end == '}' && !(name.read(rest, depth + 1) && name.text[0] == '"' && take(rest, ':')))) {
        return false;
      }
      parts.push_back({name.string()});
      if (!parts.back().read(rest, depth + 1)) {
        return false;
      }
    }
    return true;
  }
};

/// Name, type and set identifier.
using RecordKey = std::tuple<std::string, std::string, std::string>;

struct HeldRecord {
  std::string json;   ///< On one line.
  std::string target; ///< Of an alias.
  std::string zone_id;
  bool weighted;
  bool located;
  bool exported; ///< It comes from a batch of gwplace's.
  std::size_t values;
  std::size_t characters; ///< Of the values.
};

GWPLACE_LAZY class HostedZone {
public:
  /// Throws `InputError` for a file that is neither a whole listing nor a change batch.
  explicit HostedZone(const std::vector<OutputFile>& files) {
    for (const OutputFile& file : files) {
      if (const std::string fault = read(file.text); !fault.empty()) {
        throw InputError(std::vector<InputProblem>{{fault, "", "", "", file.path.string()}});
      }
    }
  }

  std::map<RecordKey, HeldRecord> records;

private:
  /// In lower case and without the final dot.
  static std::string name_in(const JsonOutline& value) {
    const std::string_view name = value.string();
    return lower_cased(std::string(name.substr(0, name.size() - (name.ends_with('.') ? 1 : 0))));
  }

  static std::string on_one_line(std::string_view text) {
    std::string line;
    while (!text.empty()) {
      const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
      line.append(line.ends_with(',') ? " " : "").append(text.substr(0, end));
      text.remove_prefix(end);
      JsonOutline::skip_space(text);
    }
    return line;
  }

  std::string read(std::string_view text) {
    text.remove_prefix(text.starts_with("\xEF\xBB\xBF") ? 3 : 0);
    const std::string_view whole = text;
    JsonOutline root;
    const bool valid = root.read(text);
    JsonOutline::skip_space(text);
    if (!valid || !text.empty()) {
      const std::string_view before = whole.substr(0, whole.size() - text.size());
      return "it is not valid JSON in UTF-8, at line " +
             std::to_string(1 + std::count(before.begin(), before.end(), '\n'));
    }
    if (root["NextToken"].exists() || root["IsTruncated"].text == "true") {
      return "it lists only a part of the zone; list it without --max-items";
    }
    bool complete = root["ResourceRecordSets"].exists() || root["Changes"].exists();
    for (const JsonOutline& record : root["ResourceRecordSets"].parts) {
      complete = complete && apply(record, false, false);
    }
    for (const JsonOutline& change : root["Changes"].parts) {
      complete =
          complete && apply(change["ResourceRecordSet"], change["Action"].string() == "DELETE",
                            root["Comment"].string() == export_mark);
    }
    return complete ? ""
                    : "it is neither a change batch nor the output of 'aws route53 "
                      "list-resource-record-sets'";
  }

  bool apply(const JsonOutline& record, bool deleted, bool exported) {
    const RecordKey key{name_in(record["Name"]), record["Type"].string(),
                        record["SetIdentifier"].string()};
    records.erase(key);
    std::size_t characters = 0;
    for (const JsonOutline& value : record["ResourceRecords"].parts) {
      characters += value["Value"].string().size();
    }
    if (!deleted) {
      records.emplace(
          key, HeldRecord{on_one_line(record.text), name_in(record["AliasTarget"]["DNSName"]),
                          std::string(record["AliasTarget"]["HostedZoneId"].string()),
                          record["Weight"].exists(), record["GeoLocation"].exists(), exported,
                          record["ResourceRecords"].parts.size(), characters});
    }
    return !std::get<0>(key).empty() && !std::get<1>(key).empty();
  }
};

} // namespace gwplace::detail::output
