// A window on the world in Miller's projection, and the labels that fit in it.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <string>

#include "gwplace/detail/util/constants.hpp"
#include "gwplace/output/detail/charts/chart_frame.hpp"
#include "gwplace/output/detail/charts/world.hpp"

namespace gwplace::detail::output {

/// A disc, in pixels.
struct Spot {
  double x = 0;
  double y = 0;
  double radius = 0;

  [[nodiscard]] std::string text() const { return pixels(x) + " " + pixels(y); }
  [[nodiscard]] Patch patch() const { return {x - radius, y - radius, x + radius, y + radius}; }
};

struct MapFormat {
  double width;
  double least_height;
  double tallest;           ///< Height over width.
  std::size_t most_regions; ///< Past this, a picture gains only weight.
};

inline constexpr MapFormat desk_map{1000, 440, 0.56, 6000};
inline constexpr MapFormat phone_map{340, 200, 1.05, 500};

GWPLACE_LAZY class MapView {
public:
  /// Cropped to `places`, of which there is at least one.
  MapView(const List<LonLat>& places, const MapFormat& format) : width_(format.width) {
    Patch box{infinity, infinity, -infinity, -infinity};
    for (const LonLat& place : places) {
      const double y = miller(place.lat);
      box = {std::min(box.left, place.lon), std::min(box.top, y), std::max(box.right, place.lon),
             std::max(box.bottom, y)};
    }
    const double tall = (box.bottom - box.top) * 1.1 + 14;
    const double wide =
        std::clamp(std::max((box.right - box.left) * 1.22, tall / format.tallest), 60.0, 366.0);
    scale_ = width_ / wide;
    height_ = std::round(std::max(tall * scale_, format.least_height));
    west_ = (box.left + box.right - wide) / 2;
    north_ = (box.top + box.bottom + height_ / scale_) / 2;
  }

  [[nodiscard]] Patch frame() const { return {0, 0, width_, height_}; }
  [[nodiscard]] bool shows(Spot at) const { return outside(at) == 0; }
  [[nodiscard]] Spot project(LonLat at) const {
    return {(at.lon - west_) * scale_, (north_ - miller(at.lat)) * scale_};
  }

  /// The path of the coastlines, without the detail that lies out of sight.
  [[nodiscard]] std::string land() const {
    std::string path;
    for (const auto& ring : world_rings()) {
      for (const double turn : {-360.0, 0.0, 360.0}) {
        List<Spot> kept;
        kept.reserve(ring.size());
        unsigned beyond = ~0U;
        for (const LonLat& point : ring) {
          const Spot at = project({point.lon + turn, point.lat});
          beyond &= outside(at);
          // Of three points in a row beyond one edge, the middle one changes nothing in sight.
          if (kept.size() > 1 &&
              (outside(kept[kept.size() - 2]) & outside(kept.back()) & outside(at)) != 0) {
            kept.pop_back();
          }
          kept.push_back(at);
        }
        for (std::size_t k = 0; beyond == 0 && k < kept.size(); ++k) {
          path.append(k == 0 ? "M" : " ").append(kept[k].text());
        }
        path += beyond == 0 ? "Z" : "";
      }
    }
    return path;
  }

  /// A route across the date line leaves at one edge and comes back at the other.
  [[nodiscard]] std::string arc(Spot from, Spot to) const {
    const auto curve = [](Spot a, Spot b) {
      const double bend = b.x > a.x ? 0.16 : -0.16;
      const Spot control{(a.x + b.x) / 2 + bend * (b.y - a.y),
                         (a.y + b.y) / 2 - bend * (b.x - a.x)};
      return std::string("M") + a.text() + "Q" + control.text() + " " + b.text();
    };
    if (std::abs(to.x - from.x) <= 180 * scale_) {
      return curve(from, to);
    }
    const double turn = (to.x > from.x ? 360 : -360) * scale_;
    return curve(from, {to.x - turn, to.y}) + curve({from.x + turn, from.y}, to);
  }

private:
  /// In degrees of longitude.
  static double miller(double lat) {
    constexpr double degree = std::numbers::pi / 180;
    return 1.25 * std::log(std::tan((45 + 0.4 * lat) * degree)) / degree;
  }

  /// A bit for each edge that the point lies beyond (Cohen and Sutherland's outcode).
  [[nodiscard]] unsigned outside(Spot at) const {
    return (at.x < -1 ? 1U : 0U) | (at.x > width_ + 1 ? 2U : 0U) | (at.y < -1 ? 4U : 0U) |
           (at.y > height_ + 1 ? 8U : 0U);
  }

  double width_;
  double height_ = 0;
  double west_ = 0;
  double north_ = 0;
  double scale_ = 1; ///< Pixels a degree of longitude.
};

/// First come, first placed. A label covers no marker and no other label.
GWPLACE_LAZY class MapLabels {
public:
  explicit MapLabels(Patch frame) : frame_(frame) {}

  void add_marker(Spot at) { markers_.push_back(at); }
  void add_dot(Spot at) { dots_.push_back(at.patch()); }

  /// Beside `at`, or up to `steps` further out at the end of a leader line. Nowhere if all is
  /// taken.
  void place(Markup<>& svg, const std::string& id, Spot at, const char* css_class, int steps) {
    constexpr std::array<Spot, 8> sides{
        {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {0.7, 0.7}, {-0.7, 0.7}, {0.7, -0.7}, {-0.7, -0.7}}};
    const std::string text = clipped(id, std::min(200.0, frame_.right / 2));
    Choice best;
    for (int step = 0; step <= steps; ++step) {
      for (const Spot side : sides) {
        Choice choice = choice_at(at, side, step, text_width(text));
        choice.penalty = penalty_of(choice, at);
        best = choice.penalty < best.penalty ? choice : best;
      }
    }
    if (best.penalty == infinity) {
      return;
    }
    labels_.push_back(best.patch);
    // A label at a corner needs the line too, or it would seem to float.
    if (best.step > 0 || best.at_corner) {
      append(leaders_, List<Patch>{along(best, 0.3), along(best, 0.6), along(best, 0.9)});
      svg.empty("path", {{"class", "leader"},
                         {"d", std::string("M") + best.from.text() + "L" + best.to.text()}});
    }
    svg.leaf("text", text,
             {{"class", css_class},
              {"x", best.to.x},
              {"y", best.patch.bottom - 3},
              {"text-anchor", best.direction > 0   ? ""
                              : best.direction < 0 ? "end"
                                                   : "middle"}});
  }

private:
  struct Choice {
    Patch patch{};
    Spot from{}; ///< On the marker's rim.
    Spot to{};   ///< On the label's edge.
    double direction = 0;
    int step = 0;
    bool at_corner = false;
    double penalty = infinity;
  };

  static Choice choice_at(Spot at, Spot side, int step, double width) {
    const auto out = [&](double reach) {
      return Spot{at.x + side.x * (at.radius + reach), at.y + side.y * (at.radius + reach)};
    };
    const auto sign = [](double value) { return value > 0 ? 1.0 : value < 0 ? -1.0 : 0.0; };
    const bool at_corner = side.x * side.y != 0;
    const Spot to = out((at_corner ? 9 : 3) + 16.0 * step);
    const double x = to.x + sign(side.x) * width / 2;
    const double y = to.y + sign(side.y) * 7;
    return {{x - width / 2, y - 7, x + width / 2, y + 7}, out(1), to, side.x, step, at_corner};
  }

  static Patch along(const Choice& choice, double share) {
    return Spot{choice.from.x + share * (choice.to.x - choice.from.x),
                choice.from.y + share * (choice.to.y - choice.from.y), 1}
        .patch();
  }

  static double distance(const Patch& patch, Spot to) {
    return std::hypot(to.x - std::clamp(to.x, patch.left, patch.right),
                      to.y - std::clamp(to.y, patch.top, patch.bottom)) -
           to.radius;
  }

  static double hits(const Patch& patch, const List<Patch>& marks) {
    return static_cast<double>(std::count_if(
        marks.begin(), marks.end(), [&](const Patch& mark) { return patch.overlaps(mark); }));
  }

  [[nodiscard]] double penalty_of(const Choice& choice, Spot own) const {
    const Patch& patch = choice.patch;
    if (patch.left < 2 || patch.right > frame_.right - 2 || patch.top < 2 ||
        patch.bottom > frame_.bottom - 2 || hits(patch, labels_) > 0) {
      return infinity;
    }
    double penalty = 4.0 * choice.step + std::min(3.0, hits(patch, dots_) / 2) +
                     5 * hits(patch, leaders_) +
                     (std::abs(choice.direction) == 1 ? 0
                      : choice.at_corner              ? 1.2
                                                      : 0.6);
    for (const Spot& marker : markers_) {
      if (marker.x == own.x && marker.y == own.y) {
        continue;
      }
      if (distance(patch, marker) < 1) {
        return infinity;
      }
      // A label that all but touches another marker would be taken for that one's.
      penalty += distance(patch, marker) < 7 ? 6 : 0;
      for (const double share : {0.3, 0.6, 0.9}) {
        penalty += choice.step > 0 && distance(along(choice, share), marker) < 0 ? 8 : 0;
      }
    }
    for (const double share : {0.3, 0.6, 0.9}) {
      penalty += choice.step > 0 ? 8 * hits(along(choice, share), labels_) : 0;
    }
    return penalty;
  }

  Patch frame_;
  List<Spot> markers_;
  List<Patch> labels_;
  List<Patch> leaders_; ///< Points along them.
  List<Patch> dots_;
};

} // namespace gwplace::detail::output
