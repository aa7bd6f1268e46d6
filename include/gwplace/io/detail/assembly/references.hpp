// Points each label in a draft's records at the id, provider, country or rule that it means.
#pragma once

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/io/detail/assembly/instance_draft.hpp"
#include "gwplace/io/detail/review/plausibility.hpp"
#include "gwplace/model/places.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class References {
public:
  explicit References(InstanceDraft<>& draft) : draft_(draft), records_(draft.records) {}

  void resolve() {
    unify_places(records_.clusters);
    for (ReplicaType<>& type : records_.replica_types) {
      resolve_key(type, type.cluster, draft_.clusters, "cluster");
    }
    for (Quota& quota : records_.quotas) {
      resolve_key(quota, quota.provider, providers_, "provider");
    }
    for (FailureDomain<>& domain : records_.failure_domains) {
      resolve_domain(domain);
    }
    for (Rule<>& rule : records_.rules) {
      resolve_rule(rule);
    }
    unify_places(records_.backends); // Quotas and rules speak of clusters alone.
    for (Region<>& region : records_.regions) {
      resolve_residency(region);
    }
    for (CurrentRoute<>& route : records_.current_routes) {
      resolve_key(route, route.region, draft_.regions, "region");
      resolve_key(route, route.cluster, draft_.clusters, "cluster");
      draft_.first_routes.try_emplace(named("region", route.region), draft_.origin(item_of(route)));
    }
    join_terms();
    if (names_a_union_) {
      write_members_as_codes();
    }
    if (loose_.count() > 0) {
      draft_.log.note("label_matched", "", "took " + loose_.text());
    }
  }

private:
  using List = std::vector<std::string>;

  /// What an entry of a list means.
  struct Meaning {
    std::string name = {}; ///< Empty if it is unknown.
    bool ambiguous = false;
    bool vacant = false; ///< A country in which no cluster is.
  };

  void note_loose(std::string_view label, const std::string& name) {
    if (const std::size_t before = noted_.size(); label != name && noted_.add(label) == before) {
      loose_.add([&] { return shown(label) + " for " + shown(name); });
    }
  }

  template <class Site> void unify_places(std::vector<Site>& sites) {
    unify(sites, &Site::provider, providers_, "provider");
    unify(sites, &Site::country, countries_, "country");
  }

  /// `AWS` beside `aws` would be a second provider, with a quota and a failure of its own.
  template <class Site>
  void unify(std::vector<Site>& sites, std::optional<std::string> Site::*member, Labels<>& known,
             const char* kind) {
    Examples<> twins;
    for (Site& site : sites) {
      if (std::optional<std::string>& name = site.*member) {
        const std::size_t at = known.match(*name, Fit::meaning).at;
        if (at == none) {
          known.add(*name);
        } else if (known[at] != *name) {
          twins.add(
              [&] { return shown(*name) + " of " + item_of(site) + " is " + shown(known[at]); });
          name = known[at];
        }
      }
    }
    if (twins.count() > 0) {
      draft_.log.note("names_merged", "",
                      "counted as one " + std::string(kind) + ": " + twins.text());
    }
  }

  void refuse(const std::string& item, const std::string& message, const char* column,
              const std::string& value) {
    draft_.add_located({item + ": " + message, item, column, value});
  }

  /// For a reference that is part of its record's name.
  template <class Record>
  void resolve_key(Record& record, std::string& label, const Labels<>& known, const char* kind) {
    const std::string item = item_of(record);
    const std::size_t at = known.match(label, &known == &providers_ ? Fit::meaning : Fit::part).at;
    if (at == none && !draft_.log.full(draft_.origin(item).file)) {
      refuse(item, known.unknown(kind, label), kind, label);
    } else if (at != none && known[at] != label) {
      note_loose(label, known[at]);
      label = known[at];
      draft_.locate(item_of(record), draft_.origin(item));
    }
  }

  static std::string_view union_named(std::string_view text) {
    const std::string name = squeezed(text);
    return is_one_of(name, "eu eu27 europeanunion")      ? "EU"
           : is_one_of(name, "eea europeaneconomicarea") ? "EEA"
                                                         : "";
  }

  /// Parts of a label are not tried, or `EU (except DE)` would allow Germany.
  [[nodiscard]] Meaning meaning_of(std::string_view entry, bool ids, bool places) const {
    Meaning best;
    Fit closest = Fit::nothing;
    offer(ids ? &draft_.clusters : nullptr, entry, best, closest);
    if (!places) {
      return best;
    }
    offer(&providers_, entry, best, closest);
    offer(&countries_, entry, best, closest);
    const std::string_view group = ids && entry == "*" ? entry : union_named(entry);
    if (!group.empty() && (closest != Fit::exact || entry == group)) {
      // A cluster that is called `eu` is as good a candidate as the union.
      return closest == Fit::nothing || entry == group || !ids ? Meaning{std::string(group)}
                                                               : Meaning{"", true};
    }
    if (closest == Fit::nothing && find_country(entry) != nullptr) {
      return {std::string(entry), false, true};
    }
    return best;
  }

  static void offer(const Labels<>* known, std::string_view entry, Meaning& best, Fit& closest) {
    const Match match = known != nullptr ? known->match(entry, Fit::meaning) : Match{};
    const std::string name = match.at != none ? (*known)[match.at] : "";
    if (match.fit < closest) {
      closest = match.fit;
      best = {name, match.ambiguous()};
    } else if (match.fit == closest && closest != Fit::nothing && name != best.name) {
      best = {"", true};
    }
  }

  /// People write `de, fr` for `de|fr`. An entry is split only if it means nothing whole.
  [[nodiscard]] List split_entries(const List& list, bool ids, bool places) const {
    const auto known = [&](const std::string& entry) {
      return !meaning_of(entry, ids, places).name.empty();
    };
    List entries;
    for (const std::string& entry : list) {
      List parts{entry};
      for (const std::string_view marks : {",;\n", ",;\n/+& "}) {
        if (parts.size() > 1 || known(parts[0])) {
          break;
        }
        List pieces;
        for (std::string_view rest = entry; !rest.empty();) {
          const std::string_view piece = rest.substr(0, rest.find_first_of(marks));
          rest.remove_prefix(std::min(piece.size() + 1, rest.size()));
          if (!trimmed(piece).empty()) {
            pieces.emplace_back(trimmed(piece));
          }
        }
        if (!pieces.empty() && all_of(pieces, known)) {
          parts = std::move(pieces);
        }
      }
      append(entries, parts);
    }
    return entries;
  }

  void adopt(std::string& entry, const Meaning& meaning) {
    note_loose(entry, meaning.name);
    entry = meaning.name;
    names_a_union_ = names_a_union_ || !members_of(entry).empty();
  }

  [[nodiscard]] std::string hint_for(const std::string& entry, bool ids) const {
    List names = ids ? draft_.clusters.names() : List();
    append(names, providers_.names());
    append(names, countries_.names());
    return nearest_hint(entry, names, "one");
  }

  void resolve_domain(FailureDomain<>& domain) {
    const std::string item = item_of(domain);
    domain.clusters = split_entries(domain.clusters, true, false);
    for (std::string& id : domain.clusters) {
      if (const std::size_t j = draft_.clusters.match(id).at; j != none) {
        note_loose(id, draft_.clusters[j]);
        id = draft_.clusters[j];
      } else if (!draft_.log.full(draft_.origin(item).file)) {
        refuse(item, draft_.clusters.unknown("cluster", id), "clusters", id);
      }
    }
  }

  void resolve_residency(Region<>& region) {
    if (!region.allowed) {
      return;
    }
    region.allowed = split_entries(*region.allowed, false, true);
    for (std::string& entry : *region.allowed) {
      const Meaning meaning = meaning_of(entry, false, true);
      if (!meaning.name.empty()) {
        adopt(entry, meaning);
      } else if (const std::size_t before = unmatched_.size();
                 before < 5 && unmatched_.add(entry) == before) {
        const std::string owner =
            records_.backends.empty() ? "cluster's" : "cluster's or backend's";
        draft_.warn_at(
            "unknown_residency", item_of(region),
            item_of(region) + " allows " + shown(entry) +
                (meaning.ambiguous
                     ? ", which fits both a country and a provider, and so allows neither"
                     : ", which is no country, and no " + owner + " provider" +
                           hint_for(entry, false)));
      }
    }
  }

  void resolve_rule(Rule<>& rule) {
    const std::string item = item_of(rule);
    if (rule.measure) {
      resolve_measure(*rule.measure);
    }
    if (!rule.clusters) {
      return;
    }
    List kept;
    List vacant;
    for (std::string& entry : split_entries(*rule.clusters, true, true)) {
      const Meaning meaning = meaning_of(entry, true, true);
      if (!meaning.name.empty()) {
        adopt(entry, meaning);
        (meaning.vacant ? vacant : kept).push_back(entry);
      } else if (!draft_.log.full(draft_.origin(item).file)) {
        refuse(item,
               meaning.ambiguous
                   ? shown(entry) +
                         " fits several ids, providers or countries; write the one that is meant"
                   : "no cluster has the id, provider or country " + shown(entry) +
                         hint_for(entry, true),
               "clusters", entry);
      }
    }
    if (!kept.empty() && !vacant.empty()) {
      draft_.log.note("rule_names_no_cluster", "",
                      item + " names " + listed(vacant) + ", where no cluster is");
    }
    rule.clusters = kept.empty() ? vacant : kept; // The instance refuses a rule on no cluster.
  }

  void resolve_measure(std::string& measure) {
    if (measures_.size() == 0) {
      for (const std::string_view name : built_in_measures) {
        measures_.add(name);
      }
      for (const Cluster<>& cluster : records_.clusters) {
        for (std::size_t k = 0; cluster.per_replica && k < cluster.per_replica->size(); ++k) {
          measures_.add((*cluster.per_replica)[k].name);
        }
      }
    }
    std::size_t at = measures_.match(measure, Fit::words).at;
    if (at == none && measure.starts_with(measure_prefix)) {
      at = measures_.match(measure.substr(measure_prefix.size()), Fit::words).at;
      at = at < built_in_measures.size() ? none : at;
    }
    measure = at != none ? measures_[at] : measure;
  }

  void join_terms() {
    Labels<> names;
    for (const Rule<>& rule : records_.rules) {
      names.add(rule.name);
    }
    for (std::size_t k = 0; k < draft_.terms.size(); ++k) {
      RuleTermRow& row = draft_.terms[k];
      const Origin& at = draft_.term_origins[k];
      const std::size_t r = names.match(row.rule, Fit::words).at;
      const std::size_t j = draft_.clusters.match(row.term.cluster).at;
      if (r != none && j != none) {
        auto& list = records_.rules[r].terms;
        note_loose(row.term.cluster, draft_.clusters[j]);
        row.term.cluster = draft_.clusters[j];
        (list ? *list : list.emplace()).push_back(row.term);
      } else if (!draft_.log.full(at.file)) {
        const char* const column = r == none ? "rule" : "cluster";
        const std::string& label = r == none ? row.rule : row.term.cluster;
        draft_.log.add(
            {item_of(row) + ": " + (r == none ? names : draft_.clusters).unknown(column, label),
             item_of(row), column, label, at.file, at.line});
      }
    }
  }

  /// The model knows a union's members by their codes alone.
  void write_members_as_codes() {
    for (const std::string& name : countries_.names()) {
      const Country* const country = find_country(name);
      if (country == nullptr || country->code == name ||
          members_of("EEA").find(country->code) == std::string_view::npos) {
        continue;
      }
      const std::string code(country->code);
      note_loose(name, code);
      // The old name may also be a cluster's id or a provider, which the list still means.
      const auto rename = [&](std::optional<List>& list, bool ids) {
        if (list && std::count(list->begin(), list->end(), name) > 0) {
          if (providers_.find(name) != none || (ids && draft_.clusters.find(name) != none)) {
            list->push_back(code);
          } else {
            std::replace(list->begin(), list->end(), name, code);
          }
        }
      };
      for (Cluster<>& cluster : records_.clusters) {
        cluster.country = cluster.country == name ? code : cluster.country;
      }
      for (BackendSite<>& backend : records_.backends) {
        backend.country = backend.country == name ? code : backend.country;
      }
      for (Region<>& region : records_.regions) {
        rename(region.allowed, false);
      }
      for (Rule<>& rule : records_.rules) {
        rename(rule.clusters, true);
      }
    }
  }

  InstanceDraft<>& draft_;
  PlainRecords& records_;
  Labels<> providers_{true};
  Labels<> countries_{true};
  Labels<> measures_;
  Labels<> unmatched_;
  Labels<> noted_;
  Examples<> loose_;
  bool names_a_union_ = false;
};

} // namespace gwplace::detail
