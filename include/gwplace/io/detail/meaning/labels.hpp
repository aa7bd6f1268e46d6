// The one rule by which a label in any file stands for an id, a provider or a country.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "gwplace/detail/util/constants.hpp"
#include "gwplace/io/detail/text/names.hpp"
#include "gwplace/io/detail/text/read_log.hpp"
#include "gwplace/synth/countries.hpp"

namespace gwplace::detail {

/// How a label fits a name, closest first. The closest fit that any name has decides, and if two
/// names have it, the label stands for neither.
enum class Fit {
  exact,
  spelling, ///< But for case, accents and the kind of separator: `US_East_1` for `us-east-1`.
  words,    ///< But for punctuation, or run together: `East US` for `eastus`.
  meaning,  ///< The same country or provider: `Germany` for `DE`.
  part,     ///< `EU (Ireland) eu-west-1`, `{region="lyon"}`, or `eastus` for `azure-eastus`.
  nothing
};

struct Match {
  std::size_t at = none;
  Fit fit = Fit::nothing;

  [[nodiscard]] bool ambiguous() const { return at == none && fit != Fit::nothing; }
};

/// The keys and values of `metric{region="lyon", job="api"}`, `region=lyon` or `region:lyon`.
GWPLACE_LAZY std::vector<std::pair<std::string_view, std::string_view>>
series_labels(std::string_view text) {
  std::vector<std::pair<std::string_view, std::string_view>> labels;
  text.remove_prefix(text.find('{') + 1);
  char mark = '=';
  for (std::string_view keys = "region: country: geo: location: city: Region: Country:";
       text.find(':') != std::string_view::npos && text.find('=') == std::string_view::npos &&
       !keys.empty();) {
    mark = text.find(next_word(keys)) != std::string_view::npos ? ':' : mark;
  }
  for (std::size_t equals = 0; (equals = text.find(mark)) != std::string_view::npos;) {
    const std::size_t start = text.substr(0, equals).find_last_of(",; (") + 1;
    const std::string_view key = text.substr(start, equals - start);
    text = trimmed(text.substr(equals + 1));
    const bool quoted = text.starts_with('"');
    text.remove_prefix(quoted ? 1 : 0);
    const std::string_view value = text.substr(0, text.find_first_of(quoted ? "\"" : ",;}"));
    text.remove_prefix(value.size());
    if (!key.empty() && !value.empty()) {
      labels.emplace_back(key, value);
    }
  }
  return labels;
}

/// The short name of a large cloud, from any of its names run together; empty for other text.
constexpr std::string_view cloud_named(std::string_view text) {
  return is_one_of(text, "aws amazon amazonaws amazonwebservices")           ? "aws"
         : is_one_of(text, "gcp google googlecloud googlecloudplatform gce") ? "gcp"
         : is_one_of(text, "azure microsoft microsoftazure msazure")         ? "azure"
                                                                             : "";
}

GWPLACE_LAZY class Labels {
public:
  Labels() = default;
  /// For providers and countries. Ids fit by meaning only where most of them are countries, since
  /// `FRA` may be Frankfurt.
  explicit Labels(bool by_meaning) : by_meaning_(by_meaning) {}

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }
  [[nodiscard]] std::size_t size() const { return names_.size(); }
  [[nodiscard]] const std::string& operator[](std::size_t k) const { return names_[k]; }

  /// The position of `label`, which is added if it is new.
  std::size_t add(std::string_view label) {
    const auto [entry, added] = exact_.try_emplace(std::string(label), size());
    if (added) {
      names_.emplace_back(label);
    }
    return entry->second;
  }

  /// `none` unless a name is exactly `label`.
  [[nodiscard]] std::size_t find(std::string_view label) const {
    const auto found = exact_.find(std::string(label));
    return found == exact_.end() ? none : found->second;
  }

  [[nodiscard]] Match match(std::string_view label, Fit loosest = Fit::part) const {
    if (const std::size_t at = find(label); at != none) {
      return {at, Fit::exact};
    }
    if (names_.empty() || is_timestamp(label)) {
      return {};
    }
    const Match whole = match_whole(label, loosest);
    return whole.fit == Fit::nothing && loosest == Fit::part ? match_parts(label) : whole;
  }

  /// The name of each of one file's labels, or `none`. A label that fits by more than its spelling
  /// yields to one that fits closer, and two that fit alike both go without.
  [[nodiscard]] std::vector<std::size_t> match_all(const std::vector<std::string>& labels) const {
    List<Match> matches;
    matches.reserve(labels.size());
    List<Match> holders(size());
    for (const std::string& label : labels) {
      const Match& found = matches.emplace_back(match(label));
      if (found.at != none && found.fit <= holders[found.at].fit) {
        Match& holder = holders[found.at];
        holder = {found.fit < holder.fit ? matches.size() - 1 : none, found.fit};
      }
    }
    std::vector<std::size_t> positions(labels.size(), none);
    for (std::size_t k = 0; k < labels.size(); ++k) {
      if (const Match& found = matches[k];
          found.at != none && (found.fit <= Fit::spelling || holders[found.at].at == k)) {
        positions[k] = found.at;
      }
    }
    return positions;
  }

  /// `cluster 'eats' is unknown; the nearest known id is 'east'`
  [[nodiscard]] std::string unknown(std::string_view kind, std::string_view label) const {
    const std::string item = std::string(kind) + " " + shown(label);
    const Match found = match(label, by_meaning_ ? Fit::meaning : Fit::part);
    if (found.ambiguous()) {
      return item + " fits several ids; write the one that is meant";
    }
    if (found.at != none) {
      return item + " could be " + shown(names_[found.at]) + ", but so could another label";
    }
    const std::string hint = nearest_hint(label, names_);
    return item + " is unknown" +
           (!hint.empty() || names_.empty() ? hint : "; the known ids are " + listed(names_));
  }

private:
  using Keys = std::unordered_map<std::string, std::size_t>; ///< `none` where two names share one.

  /// Folded, with punctuation as a separator.
  static std::string worded(std::string_view text) {
    std::string out;
    for (const char c : folded(text)) {
      const bool separator = std::string_view("-.,:/()[]").find(c) != std::string_view::npos;
      if (!separator || !(out.empty() || out.back() == '-')) {
        out += separator ? '-' : c;
      }
    }
    out.resize(out.size() - (out.ends_with('-') ? 1 : 0));
    return out;
  }

  /// Without separators, but for those between digits: `1-2` is not `12`.
  static std::string run_together(std::string_view words) {
    std::string out;
    for (std::size_t k = 0; k < words.size(); ++k) {
      if (words[k] != '-' || (is_digit(words[k - 1]) && is_digit(words[k + 1]))) {
        out += words[k];
      }
    }
    return out;
  }

  static std::string meaning_of(std::string_view text, std::string_view together) {
    const Country* const country = find_country(text);
    return std::string(country != nullptr ? country->code : cloud_named(together));
  }

  static void put(Keys& keys, std::string key, std::size_t at) {
    if (const auto [entry, added] = keys.try_emplace(std::move(key), at);
        !added && entry->second != at) {
      entry->second = none;
    }
  }

  static Match get(const Keys& keys, const std::string& key, Fit fit) {
    const auto found = key.empty() ? keys.end() : keys.find(key);
    return found == keys.end() ? Match{} : Match{found->second, fit};
  }

  /// One side must be run together already, since `us-east-1` and `us-east1` are different places.
  static void put_words(Keys& keys, const std::string& words, std::size_t at) {
    put(keys, words, at);
    if (std::string together = run_together(words); together != words) {
      put(keys, " " + together, at);
    }
  }

  static Match get_words(const Keys& keys, const std::string& words, Fit fit) {
    const Match same = get(keys, words, fit);
    const std::string together = run_together(words);
    return same.fit != Fit::nothing ? same
                                    : get(keys, together != words ? together : " " + words, fit);
  }

  void index_loosely() const {
    for (; loosely_indexed_ < size(); ++loosely_indexed_) {
      const std::string& name = names_[loosely_indexed_];
      const std::string words = worded(name);
      put_words(words_, words, loosely_indexed_);
      if (const std::size_t dash = words.find('-');
          dash != std::string::npos && !cloud_named(words.substr(0, dash)).empty()) {
        put_words(without_cloud_, words.substr(dash + 1), loosely_indexed_);
      }
      if (std::string meaning = meaning_of(name, run_together(words)); !meaning.empty()) {
        put(meanings_, std::move(meaning), loosely_indexed_);
      }
    }
  }

  [[nodiscard]] Match match_whole(std::string_view label, Fit loosest) const {
    for (; indexed_ < size(); ++indexed_) {
      put(spellings_, folded(names_[indexed_]), indexed_);
    }
    Match found = get(spellings_, folded(label), Fit::spelling);
    if (found.fit != Fit::nothing || loosest < Fit::words) {
      return found;
    }
    index_loosely();
    const std::string words = worded(label);
    found = get_words(words_, words, Fit::words);
    if (found.fit == Fit::nothing && loosest >= Fit::meaning &&
        (by_meaning_ || 2 * meanings_.size() > size())) {
      found = get(meanings_, meaning_of(label, run_together(words)), Fit::meaning);
    }
    if (found.fit == Fit::nothing && loosest == Fit::part) {
      found = get_words(without_cloud_, words, Fit::part);
    }
    return found;
  }

  /// A series' values; else what stands in or between brackets, and each word that is a code.
  /// Plain words are no parts, or `New York` would be `york`.
  static std::vector<std::string_view> parts_of(std::string_view label) {
    std::vector<std::string_view> parts;
    for (const auto& entry : series_labels(label)) {
      parts.push_back(entry.second);
    }
    if (!parts.empty()) {
      return parts;
    }
    for (const std::string_view marks : {"()[]:", "()[]:/, "}) {
      for (std::string_view rest = label; !rest.empty();) {
        const std::string_view part = rest.substr(0, rest.find_first_of(marks));
        rest.remove_prefix(std::min(part.size() + 1, rest.size()));
        const bool letter = any_of(part, [](char c) { return lower(c) >= 'a' && lower(c) <= 'z'; });
        const bool code = part.find_first_of("-_0123456789") != std::string_view::npos;
        if (letter && part.size() < label.size() && (code || !marks.ends_with(' '))) {
          parts.push_back(trimmed(part));
        }
      }
    }
    return parts;
  }

  [[nodiscard]] Match match_parts(std::string_view label) const {
    Match found;
    for (const std::string_view part : parts_of(label)) {
      const std::size_t same = find(part);
      if (const Match one = same != none ? Match{same, Fit::exact} : match_whole(part, Fit::part);
          one.fit != Fit::nothing) {
        found = {found.fit == Fit::nothing || found.at == one.at ? one.at : none, Fit::part};
      }
    }
    return found;
  }

  std::vector<std::string> names_;
  Keys exact_;
  bool by_meaning_ = false;
  // Built when a label first needs them.
  mutable Keys spellings_;
  mutable Keys words_;
  mutable Keys meanings_;
  mutable Keys without_cloud_;
  mutable std::size_t indexed_ = 0;
  mutable std::size_t loosely_indexed_ = 0;
};

/// Says which labels were taken for ids that they are not.
GWPLACE_LAZY void note_loose_matches(const std::vector<std::string>& labels,
                                     const std::vector<std::size_t>& positions, const Labels<>& ids,
                                     std::string_view kind, const std::string& file,
                                     ReadLog<>& log) {
  std::string text;
  std::size_t count = 0;
  for (std::size_t k = 0; k < labels.size(); ++k) {
    if (positions[k] != none && labels[k] != ids[positions[k]] && ++count <= 3) {
      text.append(count > 1 ? ", " : "took ").append(shown(labels[k])).append(" for ");
      text.append(count > 1 ? "" : std::string(kind) + " ").append(shown(ids[positions[k]]));
    }
  }
  if (count > 0) {
    log.note("label_matched", file,
             count > 3 ? text + ", and " + std::to_string(count - 3) + " more alike" : text);
  }
}

} // namespace gwplace::detail
