// What every chart shares: scales, ticks, axes and the legend.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "gwplace/detail/util/sequences.hpp"
#include "gwplace/model/errors.hpp"
#include "gwplace/output/chart_axis.hpp"
#include "gwplace/output/detail/charts/markup.hpp"
#include "gwplace/output/detail/charts/palette.hpp"

namespace gwplace::detail::output {

/// A rectangle that a label occupies.
struct Patch {
  double left;
  double top;
  double right;
  double bottom;

  GWPLACE_LAZY [[nodiscard]] bool overlaps(const Patch& other) const {
    return left < other.right && other.left < right && top < other.bottom && other.top < bottom;
  }
};

/// Maps values to [0, 1], between round numbers that enclose them all.
GWPLACE_LAZY class Scale {
public:
  Scale(const ChartAxis& axis, std::vector<double> values, double most_ticks)
      : log_(axis.log), ticks_(axis.ticks) {
    append(values, ticks_);
    for (const double value : values) {
      const double size = std::abs(value);
      if (!(size <= 1e100) || (log_ && value < 1e-100)) {
        throw InputError(named("the chart's axis", axis.title) + " cannot show " +
                         number_text(value) + (log_ ? " on a log scale" : ""));
      }
    }
    if (values.empty() || (axis.from_zero && !log_)) {
      values.push_back(log_ ? 1 : 0);
    }
    low_ = *std::min_element(values.begin(), values.end());
    high_ = *std::max_element(values.begin(), values.end());
    if (high_ - low_ <= 1e-9 * std::abs(high_) + 1e-100) {
      const double pad = std::abs(high_) > 1e-90 ? std::abs(high_) / 10 : log_ ? high_ / 10 : 1;
      low_ -= low_ == 0 ? 0 : pad;
      high_ += pad;
    }
    if (ticks_.empty()) {
      log_ ? log_ticks(std::max(most_ticks, 2.0)) : linear_ticks(std::max(most_ticks, 2.0));
      low_ = std::min(low_, ticks_.front());
      high_ = std::max(high_, ticks_.back());
    }
    std::sort(ticks_.begin(), ticks_.end());
  }

  [[nodiscard]] double share(double value) const {
    return log_ ? std::log(value / low_) / std::log(high_ / low_) : (value - low_) / (high_ - low_);
  }
  [[nodiscard]] double base() const { return log_ ? low_ : std::clamp(0.0, low_, high_); }
  [[nodiscard]] const std::vector<double>& ticks() const { return ticks_; }

  [[nodiscard]] static std::string text(double tick) {
    const bool whole = std::abs(tick) < 1e12 && tick == std::round(tick);
    return whole ? grouped(tick) : number_text(tick, 10);
  }

private:
  void linear_ticks(double most) {
    const double rough = (high_ - low_) / most;
    const double unit = std::pow(10.0, std::floor(std::log10(rough)));
    const double ratio = rough / unit;
    const double step = unit * (ratio <= 1 ? 1 : ratio <= 2 ? 2 : ratio <= 5 ? 5 : 10);
    const auto last = std::llround(std::ceil(high_ / step - 1e-9));
    for (auto k = std::llround(std::floor(low_ / step + 1e-9)); k <= last; ++k) {
      ticks_.push_back(parse_double(number_text(static_cast<double>(k) * step), 0));
    }
  }

  void log_ticks(double most) {
    const double decades = std::log10(high_ / low_);
    const int stride = static_cast<int>(std::ceil(decades / most));
    const int first = static_cast<int>(std::floor(std::log10(low_) + 1e-9));
    for (int power = first; ticks_.empty() || ticks_.back() < high_; power += stride) {
      for (const int digit : {1, 2, 5}) {
        const double tick = parse_double(std::to_string(digit) + "e" + std::to_string(power), 1);
        if ((digit == 1 || decades * 3 <= most) && (ticks_.empty() || ticks_.back() < high_)) {
          ticks_.resize(tick <= low_ ? 0 : ticks_.size());
          ticks_.push_back(tick);
        }
      }
    }
  }

  bool log_;
  std::vector<double> ticks_;
  double low_ = 0;
  double high_ = 1;
};

/// Draws the title, the legend and the axes; the chart then draws its marks on `svg`.
GWPLACE_LAZY class Frame {
public:
  /// `legend` has a name for each colour, or is empty. `foot` is the room for the x labels,
  /// and `least_left` for the y labels, which take more if they need it.
  Frame(const std::string& title, const ChartAxis& y_axis, std::vector<double> y_values,
        const std::vector<std::string>& legend, ChartSize size, double foot, double least_left = 24)
      : width(size.width), height(size.height),
        y_scale(y_axis, std::move(y_values), (height - foot - 50) / 42), left(least_left) {
    if (size.width < 200 || size.height < 160) {
      throw InputError("a chart must be at least 200 by 160 pixels");
    }
    svg.open("svg", {{"xmlns", "http://www.w3.org/2000/svg"},
                     {"viewBox", "0 0 " + pixels(width) + " " + pixels(height)},
                     {"width", width},
                     {"height", height},
                     {"role", "img"},
                     {"aria-label", title.empty() ? y_axis.title : title},
                     {"font-family", fonts},
                     {"font-size", 12},
                     {"fill", muted}});
    svg.empty("rect", {{"width", width}, {"height", height}, {"fill", paper}});
    draw_head(title, y_axis.title, legend);
    bottom = std::max(height - foot, top + 20);
    for (const double tick : y_scale.ticks()) {
      left = std::max(left, text_width(Scale<>::text(tick)) + 16);
    }
    right = width - 20;
    for (const double tick : y_scale.ticks()) {
      line(left, y(tick), right, y(tick), grid);
      label(Scale<>::text(tick), left - 8, y(tick) + 4, "end");
    }
    line(left, bottom, right, bottom, grey);
  }

  [[nodiscard]] double y(double value) const {
    return bottom - y_scale.share(value) * (bottom - top);
  }

  void line(double x1, double y1, double x2, double y2, const char* stroke, const char* dash = "") {
    svg.empty("path", {{"d", std::string("M") + pixels(x1) + " " + pixels(y1) + "L" + pixels(x2) +
                                 " " + pixels(y2)},
                       {"stroke", stroke},
                       {"stroke-dasharray", dash}});
  }

  void label(const std::string& text, double x, double baseline, const char* anchor = "middle") {
    svg.leaf("text", text, {{"x", x}, {"y", baseline}, {"text-anchor", anchor}});
  }

  /// Dark text about `x`, kept inside the picture. False if it would cover an earlier note.
  bool note(const std::string& text, double x, double baseline) {
    const std::string shown = clipped(text, width - 8);
    const double half = text_width(shown) / 2;
    x = std::max(half + 2, std::min(x, width - half - 2));
    const Patch patch{x - half, baseline - 11, x + half, baseline + 2};
    for (const Patch& other : notes_) {
      if (patch.overlaps(other)) {
        return false;
      }
    }
    notes_.push_back(patch);
    svg.leaf("text", shown,
             {{"x", x},
              {"y", baseline},
              {"text-anchor", "middle"},
              {"fill", ink},
              {"stroke", paper},
              {"stroke-width", 3},
              {"stroke-linejoin", "round"},
              {"paint-order", "stroke"}});
    return true;
  }

  /// A vertical line with a cap at each end.
  void whisker(double x, double from, double to, const char* stroke, double cap = 4) {
    line(x, y(from), x, y(to), stroke);
    line(x - cap, y(from), x + cap, y(from), stroke);
    line(x - cap, y(to), x + cap, y(to), stroke);
  }

  /// `x` maps a value to its place. A number that would touch the one before is left out.
  template <class ToX> void x_ticks(const Scale<>& scale, ToX x) {
    double taken = 0;
    for (const double tick : scale.ticks()) {
      const std::string text = Scale<>::text(tick);
      line(x(tick), bottom, x(tick), bottom + 4, grey);
      if (x(tick) - text_width(text) / 2 >= taken) {
        label(text, x(tick), bottom + 18);
        taken = x(tick) + text_width(text) / 2 + 4;
      }
    }
  }

  void x_title(const std::string& title) {
    if (!title.empty()) {
      label(clipped(title, width), std::min((left + right) / 2, width - text_width(title) / 2),
            height - 8);
    }
  }

  /// Labels equal slots, a word a line where they are narrow. Returns the width of a slot.
  double categories(const std::vector<std::string>& names) {
    const double slot = (right - left) / std::max(1.0, static_cast<double>(names.size()));
    const auto stride = static_cast<std::size_t>(std::ceil(30 / std::max(slot, 1e-3)));
    const double room = slot * static_cast<double>(stride);
    for (std::size_t k = 0; k < names.size(); k += stride) {
      const double x = left + slot * (static_cast<double>(k) + 0.5);
      const std::size_t gap =
          text_width(names[k]) > room ? names[k].find_last_of(" -", std::size_t(room / 7)) : 0;
      const std::size_t cut = gap == 0 || gap == std::string::npos ? names[k].size() : gap + 1;
      label(clipped(names[k].substr(0, cut), room + 7), x, bottom + 17);
      if (cut < names[k].size()) {
        label(clipped(names[k].substr(cut), room + 7), x, bottom + 31);
      }
    }
    return slot;
  }

  Markup<> svg;
  double width;
  double height;
  Scale<> y_scale;
  double left;
  double right = 0;
  double top = 4;
  double bottom = 0;

private:
  void draw_head(const std::string& title, const std::string& y_title,
                 const std::vector<std::string>& legend) {
    if (!title.empty()) {
      svg.leaf("text", clipped(title, (width - 16) / 1.15),
               {{"x", 8}, {"y", 22}, {"font-size", 15}, {"font-weight", 600}, {"fill", ink}});
      top = 32;
    }
    label(clipped(y_title, width - 16), 8, top + 12, "start");
    double x = 8 + text_width(y_title) + (y_title.empty() ? 0 : 24);
    for (std::size_t k = 0; k < legend.size(); ++k) {
      if (legend[k].empty()) {
        continue;
      }
      const std::string name = clipped(legend[k], width - 40);
      if (x + text_width(name) + 16 > width) {
        x = 8;
        top += 18;
      }
      svg.empty("circle", {{"cx", x + 4}, {"cy", top + 8}, {"r", 4}, {"fill", colour(k)}});
      label(name, x + 13, top + 12, "start");
      x += text_width(name) + 26;
    }
    top += 40;
  }

  List<Patch> notes_;
};

} // namespace gwplace::detail::output
