// Writes Route 53 change batches: build the new records, switch to them, then delete the old.
//
// A batch is applied whole or not at all. All changes to one name that clients ask for share a
// batch, so that the name is never half switched. The last deletions have batches of their own:
// nothing leads to those records any more, so it does no harm if they fail or are left out.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/output/detail/dns/route53_records.hpp"
#include "gwplace/output/detail/dns/route53_zone.hpp"

namespace gwplace::detail::output {

GWPLACE_LAZY class BatchWriter {
public:
  BatchWriter(const Deployment& deployment, const Route53Options& options)
      : dns_(deployment, options.dns, options.drain), options_(options),
        records_(dns_, options.zone_id, health_checks()), zone_(options.previous) {}

  Export run() && {
    find_stale_records();
    for (const Route53Record& record : records_.inner) {
      add({upsert(record)});
    }
    switch_entries();
    finish_batch();
    const std::size_t switching = dns_.result.files.size();
    for (const auto& entry : stale_inner_) {
      add({entry.second});
    }
    finish_batch();
    add_steps(switching);
    records_.warn_of_quota(zone_.records.size() + records_.inner.size() + records_.entries.size());
    return std::move(dns_.result);
  }

private:
  // Of one request. An UPSERT counts twice.
  static constexpr std::size_t most_values = 1'000;
  static constexpr std::size_t most_characters = 32'000;

  struct Change {
    std::string json;
    std::size_t values;
    std::size_t characters;
  };

  std::vector<std::string> health_checks() {
    std::vector<std::string> checks(dns_.view.clusters.size());
    std::vector<std::string> lacking;
    for (const std::size_t j : dns_.routing.running) {
      const Cluster<>& cluster = dns_.view.clusters[j];
      checks[j] = cluster.health_check_id.value_or("");
      if (checks[j].empty()) {
        lacking.push_back(cluster.id);
      } else if (!is_label(lower_cased(checks[j]), 64)) {
        dns_.faults.add(named("cluster", cluster.id), "health_check_id", checks[j],
                        named("health_check_id", checks[j]) +
                            " is not 1 to 64 letters, digits and inner hyphens");
      }
    }
    dns_.fail_for_placeholders("health_check_id");
    if (!lacking.empty()) {
      const bool expected =
          !dns_.view.domains.empty() || lacking.size() < dns_.routing.running.size();
      Note note =
          warning_note("health_check_missing",
                       "the batch cannot fail over from " + some_of(lacking) +
                           ", for want of a health_check_id; fill that column, or use 'export "
                           "terraform', which creates the checks");
      note.severity = expected ? note.severity : Severity::info;
      add_note(dns_.result, std::move(note));
    }
    return checks;
  }

  static Change change(const char* action, const std::string& record, std::size_t values,
                       std::size_t characters) {
    return {"    {\"Action\": " + in_quotes(action) + ", \"ResourceRecordSet\": " + record + "}",
            values, characters};
  }

  [[nodiscard]] Change upsert(const Route53Record& record) const {
    return change("UPSERT", records_.json(record), 2, 2 * record.value.size());
  }

  /// The labels of a name before `NAME.DOMAIN`, if it lies under that.
  [[nodiscard]] std::vector<std::string_view> labels_of(std::string_view name) const {
    return name.ends_with("." + dns_.host)
               ? split_at(name.substr(0, name.size() - dns_.host.size() - 1), '.')
               : std::vector<std::string_view>();
  }

  /// Whether an export made the record. A listing also has the zone's other records, and some may
  /// lie under the same name. `entry_names` are those of regions, now or earlier.
  [[nodiscard]] bool is_exported(const RecordKey& key, const HeldRecord& record,
                                 const std::set<std::string>& entry_names) const {
    const auto& [name, type, id] = key;
    const auto labels = labels_of(name);
    if (type != "A" && type != "AAAA" && type != "CNAME") {
      return false;
    }
    if (name == dns_.host) {
      return record.located && !labels_of(record.target).empty();
    }
    if (labels.size() == 1) {
      return record.weighted && (record.exported || id == entry_id || entry_names.contains(name));
    }
    return !labels.empty() && is_digest(labels.back());
  }

  /// The longest chain of aliases that starts at a name.
  int hops_from(const std::string& name) {
    const auto [known, fresh] = hops_.emplace(name, 0);
    for (auto at = zone_.records.lower_bound({name, "", ""});
         fresh && at != zone_.records.end() && std::get<0>(at->first) == name; ++at) {
      if (!at->second.target.empty()) {
        known->second = std::max(known->second, 1 + hops_from(at->second.target));
      }
    }
    return known->second;
  }

  void find_stale_records() {
    std::set<std::string> entry_names;
    for (const auto& [key, record] : zone_.records) {
      if (std::get<0>(key) != dns_.host || labels_of(record.target).empty()) {
        continue;
      }
      entry_names.insert(record.target);
      if (record.zone_id != options_.zone_id) {
        add_note(dns_.result,
                 warning_note("other_zone",
                              named("the earlier records are of the zone", record.zone_id) +
                                  ", so none is deleted"));
        zone_.records.clear();
        return;
      }
    }
    for (const auto* list : {&records_.inner, &records_.entries}) {
      for (const Route53Record& record : *list) {
        zone_.records.erase({record.name, record.type, record.id});
      }
    }
    std::set<std::string> asked;
    for (const Route53Record& record : records_.entries) {
      asked.insert(record.name);
      entry_names.insert(record.name);
    }
    const std::string& our_type = records_.entries.front().type;
    std::set<std::string> blocked;
    for (const auto& [key, record] : zone_.records) {
      const auto& [name, type, id] = key;
      if (is_exported(key, record, entry_names)) {
        Change deletion = change("DELETE", record.json, std::max<std::size_t>(record.values, 1),
                                 record.characters);
        if (labels_of(name).size() > 1) {
          stale_inner_.emplace(-hops_from(name), std::move(deletion));
        } else {
          stale_entries_[name].push_back(std::move(deletion));
        }
        ++stale_;
      } else if (asked.contains(name) &&
                 (type == our_type || type == "CNAME" || our_type == "CNAME")) {
        blocked.insert(name);
      }
    }
    tell_of(
        dns_.result,
        warning_note(
            "records_in_the_way",
            "the zone has records of your own where the export needs the name, and Route 53 will "
            "reject the batch or mix them in"),
        {blocked.begin(), blocked.end()});
  }

  /// The locations come first, so that no client is led to a name that is about to go.
  void switch_entries() {
    const List<Route53Record>& entries = records_.entries;
    for (std::size_t k = 0; k < entries.size();) {
      const std::string& name = entries[k].name;
      List<Change> changes = std::exchange(stale_entries_[name], {});
      for (; k < entries.size() && entries[k].name == name; ++k) {
        changes.push_back(upsert(entries[k]));
      }
      add(changes);
    }
    for (const auto& entry : stale_entries_) {
      add(entry.second);
    }
  }

  /// Puts the changes into one batch.
  void add(const List<Change>& changes) {
    std::size_t values = 0;
    std::size_t characters = 0;
    for (const Change& next : changes) {
      values += next.values;
      characters += next.characters;
    }
    if (values_ + values > most_values || characters_ + characters > most_characters) {
      finish_batch();
    }
    values_ += values;
    characters_ += characters;
    for (const Change& next : changes) {
      batch_.append(batch_.empty() ? "" : ",\n").append(next.json);
    }
  }

  void finish_batch() {
    if (batch_.empty()) {
      return;
    }
    auto& files = dns_.result.files;
    files.push_back({route53_batch_name(options_.file, files.size()),
                     "{\n  \"Comment\": " + in_quotes(export_mark) + ",\n  \"Changes\": [\n" +
                         batch_ + "\n  ]\n}\n"});
    batch_.clear();
    values_ = characters_ = 0;
  }

  /// Applies the batches from `first` up to `last`, and stops at one that fails.
  [[nodiscard]] std::vector<std::string> commands(std::size_t first, std::size_t last) const {
    std::vector<std::string> lines;
    for (std::size_t k = first; k < last; ++k) {
      lines.push_back("id=$(aws route53 change-resource-record-sets --hosted-zone-id " +
                      options_.zone_id + " --change-batch " +
                      shell_word("file://" + dns_.result.files[k].path.string()) +
                      " --query ChangeInfo.Id --output text) &&");
    }
    lines.emplace_back("aws route53 wait resource-record-sets-changed --id \"$id\"");
    return lines;
  }

  void add_steps(std::size_t switching) {
    Export& result = dns_.result;
    dns_.add_steps({"switch DNS", commands(0, switching)});
    if (result.files.size() > switching) {
      result.steps.push_back({"if the switch succeeded, delete the records that it left behind",
                              commands(switching, result.files.size())});
    }
    if (result.files.size() > 1) {
      add_note(result, info_note("several_batches", "the changes need " +
                                                        std::to_string(result.files.size()) +
                                                        " batches; apply them in order"));
    }
    if (stale_ > 0) {
      add_note(result, info_note("records_deleted", "deleting " + words::counted(stale_, "record") +
                                                        " of an earlier export"));
    } else if (options_.previous.empty()) {
      add_note(
          result,
          info_note(
              "earlier_export_unknown",
              "if the zone has an earlier export, these records replace its answers, except for a "
              "region or a geo code that you have since removed; to delete what it left, give "
              "--previous the output of 'aws route53 list-resource-record-sets'"));
    }
  }

  DnsExport<> dns_;
  const Route53Options& options_;
  Route53Records<> records_;
  HostedZone<> zone_;
  std::map<std::string, List<Change>> stale_entries_; ///< By name.
  std::multimap<int, Change> stale_inner_;            ///< An alias comes before its target.
  std::map<std::string, int> hops_;
  std::size_t stale_ = 0;
  std::string batch_;
  std::size_t values_ = 0;
  std::size_t characters_ = 0;
};

} // namespace gwplace::detail::output
