// Reads a Prometheus response, a sample at a time.
#pragma once

#include <algorithm>

#include <cmath>
#include <cstddef>
#include <istream>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/util/numbers.hpp"
#include "gwplace/io/demand_series.hpp"
#include "gwplace/io/detail/assembly/instance_draft.hpp"
#include "gwplace/io/detail/json/json_fields.hpp"
#include "gwplace/io/detail/json/prometheus_tracks.hpp"
#include "gwplace/io/detail/meaning/dimensions.hpp"

namespace gwplace::detail {

GWPLACE_LAZY class PrometheusReader {
public:
  /// With `or_only_label`, series that lack the label but have just one other are named by that.
  PrometheusReader(std::string file, const PrometheusOptions& options, bool or_only_label = false)
      : file_(std::move(file)), options_(options), or_only_label_(or_only_label) {
    wanted_.add(options.label);
  }

  DemandSeries read(std::istream& in) {
    const ReadOptions reading{.limits = options_.limits,
                              .stop_token = options_.stop_token,
                              .counts_per = options_.counts_per};
    require_sound(reading);
    const JsonNode root =
        JsonTree<>(in, file_, reading, [&](const auto& open, const JsonNode& element) {
          return take(open, element);
        }).parse(true);
    if (root.kind == Kind::object) { // promtool prints the bare list of series.
      review_envelope(root);
    }
    require_series();
    join_tracks();
    DemandSeries series = align();
    log_.throw_if_any();
    convert_counts(series);
    if (!only_label_.empty()) {
      log_.note("series_label_assumed", file_,
                "took the label " + shown(only_label_) + " for the region");
    }
    if (non_finite_ > 0) {
      log_.warn("samples_skipped", file_, "skipped " + how_many(non_finite_, "non-finite sample"));
    }
    if (unlabelled_ > 0) {
      log_.warn("series_skipped", file_,
                "left out " + std::to_string(unlabelled_) + " series without the label " +
                    shown(options_.label));
    }
    return with_notes(std::move(series), log_.notes());
  }

private:
  using Kind = JsonNode::Kind;
  using Sample = SeriesSample;
  using Track = SeriesTrack;

  void problem(std::size_t line, std::string message, std::string item = {},
               std::string value = {}) {
    log_.add({std::move(message), std::move(item), "", std::move(value), file_, line});
  }

  bool take(const List<JsonNode>& open, const JsonNode& element) {
    const bool bare = open[0].kind == Kind::list;
    if (!bare && (open.size() < 3 || open[1].key != "data" || open[2].key != "result")) {
      return false;
    }
    const std::size_t depth = open.size() - (bare ? 1 : 3);
    if (depth == 2 && open.back().key == "values") {
      take_sample(element);
      return true;
    }
    if (depth == 0 && element.kind == Kind::object) {
      take_series(element);
    }
    return depth == 0;
  }

  const JsonNode* region_label(const JsonNode& metric) {
    const JsonNode* found = metric.find(options_.label);
    List<const JsonNode*> others;
    List<const JsonNode*> alike;
    for (std::size_t k = 0; found == nullptr && k < metric.children.size(); ++k) {
      if (const JsonNode& label = metric.children[k]; label.key != "__name__") {
        (wanted_.match(label.key, Fit::words).at != none ? alike : others).push_back(&label);
      }
    }
    if (alike.size() == 1) {
      found = alike[0];
    } else if (or_only_label_ && alike.empty() && others.size() == 1 &&
               (only_label_.empty() ? tracks_.empty() : only_label_ == others[0]->key)) {
      found = others[0];
      only_label_ = found->key;
    }
    return found;
  }

  /// By the names that Prometheus gives its counters; a rule's name has a colon. Some exporters
  /// call a gauge `_count`, and it shows by falling again and again.
  static bool is_counter(const std::string& name, const List<Sample>& samples) {
    std::size_t falls = 0;
    for (std::size_t k = 1; k < samples.size(); ++k) {
      falls += samples[k].value < samples[k - 1].value ? 1U : 0U;
    }
    const bool gauge = falls >= 2 && 4 * falls >= samples.size();
    return name.find(':') == std::string::npos &&
           (name.ends_with("_total") || name.ends_with("_bucket") ||
            (!gauge &&
             (name.ends_with("_count") || name.ends_with("_sum") || name.ends_with("_counter"))));
  }

  void convert_counts(DemandSeries& series) {
    if (!options_.counts_per) {
      return;
    }
    const double given = seconds_in(*options_.counts_per);
    const double seconds = given > 0 ? given : usual_step(series.times);
    if (seconds == 0) {
      refuse_input(file_, 0,
                   "it has one time, which gives no length of a period; give that with "
                   "--counts-per, as in --counts-per hour");
    }
    for (auto& row : series.rps) {
      for (std::optional<double>& sample : row) {
        if (sample) {
          sample = *sample / seconds < demand_range.least ? 0 : *sample / seconds;
        }
      }
    }
    log_.note("counts_converted", file_,
              "its samples were read as counts over " + duration_text(seconds) +
                  " each, and converted to requests a second");
  }

  void take_sample(const JsonNode& node) {
    if (++sample_count_ > options_.limits.max_samples) {
      refuse_past(file_, node.line, "samples", options_.limits.max_samples, "max_samples");
    }
    const bool pair = node.kind == Kind::list && node.children.size() == 2 &&
                      node.children[0].kind == Kind::number && node.children[0].number >= 0 &&
                      node.children[0].number <= latest_time && node.children[1].kind == Kind::text;
    double value = 0;
    std::string_view text = pair ? std::string_view(node.children[1].text) : "";
    text.remove_prefix(text.starts_with('+') ? 1 : 0);
    if (!pair || !parse_plain(text, value)) {
      problem(node.line, "a sample must be a time in seconds and a number in quotes" +
                             (pair ? ", which " + shown(text) + " is not" : ""));
      return;
    }
    // Prometheus counts in milliseconds. Rates of idle counters can be specks above zero.
    samples_.push_back({std::round(node.children[0].number * 1000) / 1000,
                        std::abs(value) < demand_range.least ? 0 : value});
  }

  void take_series(const JsonNode& node) {
    if (const JsonNode* const instant = node.find("value")) {
      take_sample(*instant);
    }
    List<Sample> samples = std::exchange(samples_, {});
    const JsonNode* const metric = node.find("metric");
    const JsonNode* const label = metric != nullptr ? region_label(*metric) : nullptr;
    if (label == nullptr || label->text.empty()) {
      ++unlabelled_;
      for (std::size_t k = 0; metric != nullptr && k < metric->children.size(); ++k) {
        other_labels_.add(metric->children[k].key);
      }
      return;
    }
    const std::string item = named("region", label->text);
    if (const JsonNode* const name = metric->find("__name__");
        name != nullptr && is_counter(name->text, samples)) {
      problem(node.line,
              item + ": " + shown(name->text) +
                  " is a counter, not requests a second; query its rate(...)",
              item, name->text);
    } else if (node.find("histogram") != nullptr || node.find("histograms") != nullptr) {
      problem(node.line, item + ": its samples are histograms; query histogram_count(rate(...))",
              item);
    } else {
      review_samples(samples, item, node.line);
      std::string part;
      for (const JsonNode& other : metric->children) {
        Parts<>::describe(part, other.key, &other != label ? other.text : "");
        if (other.key == "__name__") {
          review_name(other.text, samples, item, node.line);
        }
      }
      tracks_.push_back(
          {node.line, std::move(samples), regions_.add(label->text), parts_.add(part)});
    }
  }

  /// A metric's name may say what it measures, and over what time.
  void review_name(const std::string& name, List<Sample>& samples, const std::string& item,
                   std::size_t line) {
    // In `http_request_size_bytes`, the unit comes last.
    const Heading<> heading(name);
    for (const std::string_view word : heading.words()) {
      if (!heading.has_word("count") && !other_quantity(Heading<>(word), Unit::rps).empty()) {
        problem(line,
                item + ": " + shown(name) +
                    " cannot be read: " + about_other_quantity(word, Unit::rps),
                item, name);
        return;
      }
    }
    const Scale said = heading.has_word("per rpm") && !options_.counts_per
                           ? heading.scale_within(Unit::rps)
                           : Scale{};
    const Scale scale = qualified(heading, Unit::rps, said);
    for (Sample& sample : samples) {
      sample.value = is_finite(sample.value) ? scale(sample.value) : sample.value;
    }
    if (scale.converts() && tracks_.empty()) {
      log_.note("unit_converted", file_,
                "converted the samples of " + shown(name) + " to requests a second");
    }
  }

  /// Leaves one track a region, with the sum of its series at each time.
  void join_tracks() {
    bool moved = false;
    times_ = align_scrapes(tracks_, moved);
    if (moved) {
      log_.note("times_aligned", file_, "joined the samples that are seconds apart");
    }
    List<Track> joined;
    Labels<> seen;
    for (Track& track : tracks_) {
      const std::size_t before = seen.size();
      const bool repeated =
          seen.add(std::to_string(track.region) + " " + std::to_string(track.part)) < before;
      if (track.region == joined.size()) {
        joined.push_back(std::move(track));
        continue;
      }
      const auto choice = parts_.choice_between(joined[track.region].part, track.part);
      if (const std::string item = named("region", regions_[track.region]);
          repeated || !choice.dimension.empty()) {
        problem(track.line,
                item + " has more than one series" +
                    (repeated
                         ? " with the same labels; drop the copy, or if they are parts of its "
                           "traffic, query sum by (" +
                               options_.label + ") (...)"
                         : ", and those for " + shown(choice.one) + " and " + shown(choice.other) +
                               " do not add up; query one value of " + shown(choice.dimension)),
                item);
      }
      append(joined[track.region].samples, track.samples);
    }
    for (Track& track : joined) {
      sum_by_time(track);
    }
    tracks_ = std::move(joined);
    parts_.note_sums(file_, log_);
  }

  /// Reports the first fault of a series.
  void review_samples(List<Sample>& samples, const std::string& item, std::size_t line) {
    std::sort(samples.begin(), samples.end(),
              [](const Sample& a, const Sample& b) { return a.time < b.time; });
    for (std::size_t k = 0; k < samples.size(); ++k) {
      const double value = samples[k].value;
      const bool skipped = !is_finite(value) && options_.skip_non_finite;
      const bool repeated = k > 0 && samples[k].time == samples[k - 1].time;
      non_finite_ += skipped ? 1 : 0;
      if (repeated || !(skipped || demand_range.holds(value))) {
        const std::string text = is_nan(value) ? "NaN" : exact_text(value);
        problem(line,
                item + ": the sample at " + utc_text(samples[k].time) + " is " +
                    (repeated ? "repeated" : text + "; it must be a finite number from 0 to 1e15"),
                item, text);
        return;
      }
    }
  }

  void review_envelope(const JsonNode& root) {
    const auto text_of = [](const JsonNode* object, const char* key) {
      const JsonNode* const member = object != nullptr ? object->find(key) : nullptr;
      return member != nullptr ? member->text : std::string();
    };
    if (text_of(&root, "status") == "error") {
      refuse_input(file_, 0,
                   "the query failed (" + text_of(&root, "errorType") +
                       "): " + text_of(&root, "error"));
    }
    const std::string type = text_of(root.find("data"), "resultType");
    if (text_of(&root, "status") != "success" || type.empty()) {
      refuse_input(file_, 0,
                   "it is not the response to a Prometheus query, which has status and "
                   "data.resultType");
    }
    if (type != "vector" && type != "matrix") {
      refuse_input(file_, 0,
                   "the result is of type " + shown(type) +
                       ", which has no labels; the query must give a series for each region");
    }
    for (const std::string_view key : {"warnings", "infos"}) {
      const JsonNode* const list = root.find(key);
      for (std::size_t k = 0; list != nullptr && k < list->children.size(); ++k) {
        const std::string& text = list->children[k].text;
        if (key == "warnings" && !text.starts_with("PromQL info:")) {
          partial(list->line, "Prometheus warned: " + text);
        } else if (k < ReadLog<>::most_in_a_file) {
          log_.note("prometheus_remark", file_, "Prometheus remarked: " + text);
        }
      }
    }
    // VictoriaMetrics gives no warning beside its mark.
    if (const JsonNode* const mark = root.find("isPartial");
        mark != nullptr && (mark->number != 0 || is_one_of(mark->text, "true"))) {
      partial(mark->line, "the response is marked isPartial");
    }
  }

  void require_series() const {
    if (tracks_.empty() && log_.ok()) {
      refuse_input(file_, 0,
                   unlabelled_ == 0
                       ? "the result is empty: the query matched no series"
                       : "no series has the label " + shown(options_.label) +
                             (other_labels_.size() > 0
                                  ? "; their labels are " + listed(other_labels_.names(), 10) +
                                        ", of which --label chooses one"
                                  : ""));
    }
  }

  void partial(std::size_t line, const std::string& why, const std::string& item = {}) {
    if (!options_.allow_partial) {
      problem(line, "the data is partial: " + why + "; --allow-partial accepts it", item);
    } else if (++partial_warnings_ <= ReadLog<>::most_in_a_file) {
      log_.warn("partial_data", file_, "the data is partial: " + why);
    }
  }

  /// Gaps are missing points, so samples are matched by time and never by position.
  DemandSeries align() {
    DemandSeries series{regions_.names(), std::move(times_), {}, {}};
    const std::vector<double>& times = series.times;
    if (times.empty() && log_.ok()) {
      refuse_input(file_, 0, "its series have no samples");
    }
    if (!times.empty() && tracks_.size() > options_.limits.max_samples / times.size()) {
      refuse_past(file_, 0, "samples", options_.limits.max_samples, "max_samples");
    }
    review_steps(times);
    for (std::size_t s = 0; s < tracks_.size(); ++s) {
      const List<Sample>& samples = tracks_[s].samples;
      auto& row = series.rps.emplace_back(times.size());
      std::optional<double> first_gap;
      for (std::size_t t = 0, k = 0; t < times.size(); ++t) {
        if (k < samples.size() && samples[k].time <= times[t]) {
          const double value = samples[k++].value;
          row[t] = is_finite(value) ? std::optional(value) : std::nullopt;
        } else if (!first_gap) {
          first_gap = times[t];
        }
      }
      if (first_gap) {
        const std::string item = named("region", regions_[s]);
        partial(tracks_[s].line,
                item + " has " + std::to_string(samples.size()) + " of " +
                    how_many(times.size(), "sample") + ", and none at " + utc_text(*first_gap),
                item);
      }
    }
    return series;
  }

  /// An outage of the monitoring itself leaves the same gap in every series.
  void review_steps(const std::vector<double>& times) {
    const double step = usual_step(times);
    for (std::size_t t = 1; t < times.size(); ++t) {
      if (times[t] - times[t - 1] > 1.5 * step) {
        partial(0, "no series has a sample between " + utc_text(times[t - 1]) + " and " +
                       utc_text(times[t]));
        return;
      }
    }
  }

  std::string file_;
  const PrometheusOptions& options_;
  bool or_only_label_;
  std::string only_label_;
  Labels<> wanted_;
  ReadLog<> log_;
  Labels<> regions_;
  Labels<> other_labels_;
  List<Track> tracks_;
  Parts<> parts_;
  std::vector<double> times_; ///< Of all series, ascending.
  List<Sample> samples_;      ///< Of the series that is being read.
  std::size_t sample_count_ = 0;
  std::size_t non_finite_ = 0;
  std::size_t unlabelled_ = 0;
  std::size_t partial_warnings_ = 0;
};

} // namespace gwplace::detail
