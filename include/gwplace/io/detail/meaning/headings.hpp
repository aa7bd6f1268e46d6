// What a column's header says: the field that the column holds, and its unit.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gwplace/detail/util/sequences.hpp"
#include "gwplace/io/detail/meaning/units.hpp"
#include "gwplace/io/detail/text/names.hpp"

namespace gwplace::detail {

/// A field as a column. Beside its name and synonyms, a header fits if it has one of `words` and
/// else only `fillers` and numbers, as `p95 round trip` does.
struct Role {
  Field field;
  std::string_view words = {};
  std::string_view fillers = {};
};

/// How well a header fits a role. Among several columns the best fit wins, and a tie is refused.
enum class Claim { nothing, by_words, in_other_unit, by_synonym, by_name, chosen };

GWPLACE_LAZY class Heading {
public:
  /// `text` must outlive this.
  explicit Heading(std::string_view text) : text_(text) {
    if (text.find('\xEF') != std::string_view::npos) {
      for (std::string_view rest = text; !rest.empty();
           rest.remove_prefix(narrowed(rest) != 0 ? 3 : 1)) {
        narrow_ += narrowed(rest) != 0 ? narrowed(rest) : rest[0];
      }
      text_ = narrow_;
    }
    squeezed_ = squeezed(text_);
    if (!all_of(squeezed_, is_digit) || (!text_.empty() && !is_digit(text_[0]))) {
      words_ = split_words(text_);
    }
    if (words_.size() > most_words) {
      words_.clear();
    }
  }

  Heading(const Heading&) = delete;
  Heading& operator=(const Heading&) = delete;
  ~Heading() = default;

  [[nodiscard]] Claim claim(const Role& role) const {
    const Field& field = role.field;
    if (words_.empty()) {
      return Claim::nothing;
    }
    if (const Claim plain = claim_in_own_unit(field); plain != Claim::nothing) {
      return plain;
    }
    const Ending& end = ending(field.unit);
    const Words name = Words(words_).subspan(end.first, end.last - end.first);
    if (end.found && !name.empty() && !end.scale.counts && names(name, field)) {
      return Claim::in_other_unit;
    }
    // `requests/min` needs no more words, but `replica_rps` does.
    const bool by_unit = end.found && end.scale.clear && is_one_of(field.name, "rps latency_ms") &&
                         (end.scale.stated || !role.words.empty());
    if (describes(name, role, by_unit)) {
      return Claim::by_words;
    }
    // `RTT (s) avg` has its unit in the middle.
    if (const auto inner = end.found ? std::nullopt : bracketed_unit(field.unit)) {
      const std::size_t close = std::min(text_.find_first_of(")]", inner->first), text_.size());
      const std::string rest =
          std::string(text_.substr(0, inner->first)) + " " + std::string(text_.substr(close));
      return std::min(Heading(rest).claim(role), Claim::by_words);
    }
    return Claim::nothing;
  }

  /// The unit that it ends in.
  [[nodiscard]] Scale scale(Unit unit) const { return ending(unit).scale; }

  [[nodiscard]] bool is_share() const {
    return text_.starts_with('%') || text_.find("(%") != std::string_view::npos;
  }

  [[nodiscard]] Words words() const { return words_; }

  /// `word` is one of `words()`.
  [[nodiscard]] bool in_brackets(std::string_view word) const {
    const std::size_t at =
        text_.find_last_of("([])", static_cast<std::size_t>(word.data() - text_.data()));
    return at != std::string_view::npos && (text_[at] == '(' || text_[at] == '[');
  }

  /// Whether at most a space stands between word `k` and the next.
  [[nodiscard]] bool adjoin(std::size_t k) const {
    return k + 1 < words_.size() &&
           trimmed({words_[k].data() + words_[k].size(), words_[k + 1].data()}).empty();
  }

  [[nodiscard]] bool has_word(std::string_view words) const {
    return any_of(words_, [&](std::string_view w) { return is_one_of(w, words); });
  }

  /// The unit that a corner or a title has anywhere: `RTT (s), from / to`.
  [[nodiscard]] Scale scale_within(Unit unit) const {
    const auto bracketed = bracketed_unit(unit);
    Scale found = bracketed ? bracketed->second : Scale{};
    for (std::size_t size = std::min(words_.size(), most_in_a_unit); size > 0; --size) {
      for (std::size_t at = 0; at + size <= words_.size() && !found.stated; ++at) {
        const auto scale = unit_of(Words(words_).subspan(at, size), unit);
        const bool last = at + size == words_.size() && (at > 0 || words_[0].size() == 1);
        if (scale && (scale->clear || (last && unit == Unit::ms)) && !is_no_unit(at, size)) {
          found = scale->within(found);
        }
      }
    }
    return found;
  }

  /// A label without its unit: `east (s)` or `lyon req/min`. One that is only a unit stays whole.
  [[nodiscard]] std::pair<std::string, Scale> label(Unit unit) const {
    const auto bracketed = bracketed_unit(unit);
    const Ending& end = ending(unit);
    std::size_t size = text_.size();
    Scale scale;
    const bool scaled = end.scale.multiple && end.scale.exponent > 1 && words_.back().size() > 2;
    if (unit == Unit::rps && end.found && (end.scale.clear || scaled)) {
      scale = end.scale;
      size = end.last < words_.size()
                 ? static_cast<std::size_t>(words_[end.last].data() - text_.data())
                 : size;
    } else if (bracketed && (text_.ends_with(')') || text_.ends_with(']')) &&
               !text_.ends_with("(US)") && !text_.ends_with("(NS)") && !text_.ends_with("(MN)") &&
               !text_.ends_with("(MM)") &&
               !text_.ends_with("10)")) { // Places, and a case such as `(x10)`.
      scale = bracketed->second;
      size = bracketed->first;
    } else {
      return {std::string(text_), {}};
    }
    const std::string_view name = text_.substr(0, size);
    const std::size_t last = name.find_last_not_of(" ([_-,:");
    return {std::string(last == std::string_view::npos ? text_ : name.substr(0, last + 1)), scale};
  }

private:
  static constexpr std::size_t most_words = 48;
  static constexpr std::size_t most_in_a_unit = 6; ///< `thousands of requests per 5 min`

  /// The words from `first` to `last` are the name, and the others the unit.
  struct Ending {
    std::size_t first = 0;
    std::size_t last = 0;
    bool found = false;
    Scale scale = {};
  };

  /// `every 30 seconds`, `once a day` and `per hour of day`.
  [[nodiscard]] bool is_no_unit(std::size_t at, std::size_t size) const {
    const std::size_t end = at + size;
    return (at > 0 && adjoin(at - 1) &&
            (is_digit(words_[at - 1][0]) ||
             is_one_of(words_[at - 1],
                       "once twice updated refreshed sampled exported row point"))) ||
           (end + 1 < words_.size() && is_one_of(words_[end], "of") &&
            is_one_of(words_[end + 1], "day week the"));
  }

  /// `US` is a country, unless the whole header is in capitals.
  [[nodiscard]] std::optional<Scale> unit_of(Words words, Unit unit) const {
    const bool country =
        words.back() == "US" && any_of(text_, [](char c) { return c >= 'a' && c <= 'z'; });
    return country ? std::nullopt : parse_unit(words, unit);
  }

  /// The last brackets that hold a unit, and where they open. `(hourly)` only says how often.
  [[nodiscard]] std::optional<std::pair<std::size_t, Scale>> bracketed_unit(Unit unit) const {
    std::optional<std::pair<std::size_t, Scale>> found;
    for (std::size_t at = 0;
         !words_.empty() && (at = text_.find_first_of("([", at)) != std::string_view::npos;) {
      const std::size_t close = std::min(text_.find_first_of(")]", at), text_.size());
      const std::vector<std::string_view> inside = split_words(text_.substr(at, close - at));
      const auto scale = inside.empty() ? std::nullopt : unit_of(inside, unit);
      if (scale && (scale->clear || !scale->stated || unit == Unit::ms)) {
        found = {at, *scale};
      }
      at = close;
    }
    return found;
  }

  [[nodiscard]] const Ending& ending(Unit unit) const {
    std::optional<Ending>& known = endings_[static_cast<std::size_t>(unit)];
    if (known) {
      return *known;
    }
    Ending& end = known.emplace(Ending{0, words_.size()});
    if (words_.empty() || unit == Unit::plain || unit == Unit::degrees || unit == Unit::ratio) {
      return end;
    }
    for (std::size_t at = words_.size() - std::min(words_.size(), most_in_a_unit);
         at < words_.size() && !end.found; ++at) {
      if (const auto scale = unit_of(Words(words_).subspan(at), unit)) {
        end = {0, at, true, *scale};
      }
    }
    // `hourly price` and `daily traffic` start with their unit.
    if (end.last > 0 && !end.scale.stated && words_[0].size() > 4 &&
        UnitParser<>(words_).take_adverb() > 0) {
      if (const auto adverb = parse_unit(Words(words_).first(1), unit)) {
        end = {1, end.last, true, end.scale.under(*adverb)};
      }
    }
    return end;
  }

  static Claim claim_as(std::string_view text, const Field& field) {
    std::size_t at = 0;
    bool same = true;
    for (std::size_t k = 0; same && k < field.name.size(); ++k) {
      same = field.name[k] == '_' || (at < text.size() && text[at++] == field.name[k]);
    }
    return same && at == text.size()         ? Claim::by_name
           : is_one_of(text, field.synonyms) ? Claim::by_synonym
                                             : Claim::nothing;
  }

  /// Spacing does not matter here, so `fixedcostusd` fits.
  [[nodiscard]] Claim claim_in_own_unit(const Field& field) const {
    std::string_view text = squeezed_;
    std::string_view endings;
    switch (field.unit) {
    case Unit::money:
      text.remove_prefix(text.starts_with("monthly") ? 7 : 0);
      endings =
          "usd eur gbp monthly month mo permonth usdmonth usdmo usdpermonth eurmonth eurpermonth";
      break;
    case Unit::ms: endings = "ms inms msec millis milliseconds"; break;
    case Unit::rps: endings = "rps reqs qps"; break;
    case Unit::kb: endings = "kb"; break;
    case Unit::degrees: endings = "deg degrees"; break;
    default: break;
    }
    Claim best = claim_as(text, field);
    while (best == Claim::nothing && !endings.empty()) {
      const std::string_view word = next_word(endings);
      if (text.size() > word.size() && text.ends_with(word)) {
        best = claim_as(text.substr(0, text.size() - word.size()), field);
      }
    }
    return best;
  }

  /// Whether the words are the field's name or a synonym, with or without our unit after them.
  static bool names(Words words, const Field& field) {
    std::string text;
    for (const std::string_view word : words) {
      text += squeezed(word);
    }
    const char* const unit = field.unit == Unit::kb ? "kb" : field.unit == Unit::rps ? "rps" : "ms";
    return claim_as(text, field) != Claim::nothing ||
           claim_as(text + unit, field) != Claim::nothing;
  }

  static bool describes(Words words, const Role& role, bool found) {
    for (const std::string_view word : words) {
      if (is_one_of(word, role.words)) {
        found = true;
      } else if (!is_digit(word[0]) && !is_one_of(word, role.fillers)) {
        return false;
      }
    }
    return found;
  }

  std::string narrow_; ///< The text, if it has full-width characters to replace.
  std::string_view text_;
  std::string squeezed_;
  std::vector<std::string_view> words_;
  mutable std::array<std::optional<Ending>, static_cast<std::size_t>(Unit::any) + 1>
      endings_; ///< By unit.
};

/// Whether a column holds remarks, where any other name would be a label.
constexpr bool names_remarks(std::string_view header) {
  return is_one_of(header, "note notes remark remarks comment comments description");
}

/// Whether to ignore a column or a file of this name could be to drop a constraint.
GWPLACE_LAZY bool names_a_constraint(std::string_view name) {
  return Heading<>(name).has_word(
      "min max minimum maximum least most limit limits cap caps ceiling floor quota quotas budget "
      "budgets allow allowed allowlist whitelist permitted deny denied denylist blacklist blocked "
      "banned forbid forbidden exclude excluded exclusions avoid only must require required "
      "requirements mandatory residency sovereignty jurisdiction gdpr compliance restricted "
      "restriction restrictions constraint constraints policy policies rule rules pin pinned "
      "enabled disabled available closed affinity sla slo target reserved committed backend "
      "backends");
}

} // namespace gwplace::detail
