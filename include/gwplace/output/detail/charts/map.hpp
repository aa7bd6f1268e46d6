// Clusters, regions, backends and routes on a map, cropped to the places shown.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/output/detail/charts/map_view.hpp"
#include "gwplace/output/detail/report/digest.hpp"

namespace gwplace::detail::output {

template <class Place> LonLat lon_lat(const Place& place) {
  return {place.lon.value_or(0), place.lat.value_or(0)};
}

/// One picture: the world, or a part of it.
GWPLACE_LAZY class MapPanel {
public:
  /// `regions` are those to draw, the most important first.
  MapPanel(const Digest<>& digest, const std::vector<bool>& troubled,
           const std::vector<std::size_t>& regions, const MapView<>& window)
      : digest_(digest), view_(digest.view), troubled_(troubled), regions_(regions),
        window_(window), labels_(window.frame()) {
    for (const std::size_t i : regions_) {
      most_rps_ = std::max(most_rps_, digest.regions[i].rps);
    }
  }

  std::string draw(const std::string& description) {
    place_markers();
    const Patch frame = window_.frame();
    svg_.open("svg", {{"class", "map"},
                      {"viewBox", "0 0 " + pixels(frame.right) + " " + pixels(frame.bottom)},
                      {"role", "img"},
                      {"aria-label", description}});
    svg_.empty("path", {{"class", "land"}, {"d", window_.land()}});
    draw_candidates();
    draw_routes();
    draw_legs();
    draw_regions();
    draw_backends();
    draw_clusters();
    draw_labels();
    return svg_.finish();
  }

private:
  template <class Place> [[nodiscard]] Spot spot(const Place& place) const {
    return window_.project(lon_lat(place));
  }
  [[nodiscard]] Spot& backend_marker(std::size_t b) { return markers_[view_.clusters.size() + b]; }
  /// Marks shrink as they grow in number.
  [[nodiscard]] double fineness() const {
    return std::clamp(std::pow(30 / static_cast<double>(regions_.size()), 0.25), 0.3, 1.0);
  }
  [[nodiscard]] double weight(double rps) const {
    return most_rps_ > 0 ? std::sqrt(rps / most_rps_) : 0;
  }

  /// Markers that would overlap are pushed apart.
  void place_markers() {
    markers_.resize(view_.clusters.size() + view_.backends.size());
    const double size = digest_.open.size() > 60 ? 0.6 : digest_.open.size() > 20 ? 0.8 : 1;
    double most = 1;
    for (const std::size_t j : digest_.open) {
      most = std::max(most, static_cast<double>(digest_.clusters[j].replicas));
    }
    List<Spot*> placed;
    for (const std::size_t j : digest_.open) {
      markers_[j] = spot(view_.clusters[j]);
      markers_[j].radius =
          size * (8 + 7 * std::sqrt(static_cast<double>(digest_.clusters[j].replicas) / most));
      placed.push_back(&markers_[j]);
    }
    for (std::size_t b = 0; b < view_.backends.size(); ++b) {
      if (view_.backends[b].lat) {
        backend_marker(b) = spot(view_.backends[b]);
        backend_marker(b).radius = 9;
        placed.push_back(&backend_marker(b));
      }
    }
    for (int round = 0; round < 30 && placed.size() <= 200; ++round) {
      for (std::size_t a = 0; a < placed.size(); ++a) {
        for (std::size_t b = 0; b < a; ++b) {
          // A backend often shares a cluster's place, and is the one to give way.
          const bool yields = a >= digest_.open.size() && b < digest_.open.size();
          push_apart(*placed[a], *placed[b], yields ? 0.9 : 0.5, static_cast<double>(a));
        }
      }
    }
    for (const Spot* marker : placed) {
      labels_.add_marker(*marker);
    }
  }

  /// `p` moves `share` of the way. Two in one place part at `angle`.
  static void push_apart(Spot& p, Spot& q, double share, double angle) {
    const bool coincide = p.x == q.x && p.y == q.y;
    const double dx = coincide ? std::cos(angle) : p.x - q.x;
    const double dy = coincide ? std::sin(angle) : p.y - q.y;
    const double push = (p.radius + q.radius + 1) / std::hypot(dx, dy) - 1;
    if (push > 0) {
      p = {p.x + share * push * dx, p.y + share * push * dy, p.radius};
      q = {q.x - (1 - share) * push * dx, q.y - (1 - share) * push * dy, q.radius};
    }
  }

  void draw_candidates() {
    for (std::size_t j = 0; j < view_.clusters.size(); ++j) {
      const Spot at = spot(view_.clusters[j]);
      if (view_.clusters[j].lat && !digest_.solution.open[j] && window_.shows(at)) {
        labels_.add_dot({at.x, at.y, 2});
        svg_.open("rect", {{"class", "unused"},
                           {"x", at.x - 2.5},
                           {"y", at.y - 2.5},
                           {"width", 5},
                           {"height", 5}})
            .leaf("title", view_.clusters[j].id)
            .close();
      }
    }
  }

  void draw_routes() {
    svg_.open("g", {{"class", "routes"}, {"stroke-opacity", regions_.size() > 500 ? 0.2 : 0.6}});
    for (const std::size_t i : regions_) {
      const Spot from = spot(view_.regions[i]);
      for (const Link& link : digest_.regions[i].links) {
        const Spot to = markers_[link.cluster];
        if (digest_.solution.open[link.cluster] && (window_.shows(from) || window_.shows(to))) {
          svg_.empty("path",
                     {{"d", window_.arc(from, to)},
                      {"stroke", digest_.colour_of(link.cluster)},
                      {"stroke-width", std::max(0.5, fineness() * (0.7 + 3 * weight(link.rps)))}});
        }
      }
    }
    svg_.close();
  }

  void draw_legs() {
    for (std::size_t b = 0; b < view_.backends.size(); ++b) {
      for (const Link& link : digest_.backends[b].links) {
        const Spot from = markers_[link.cluster];
        if (view_.backends[b].lat && digest_.solution.open[link.cluster] &&
            (window_.shows(from) || window_.shows(backend_marker(b)))) {
          svg_.empty("path", {{"class", "leg"}, {"d", window_.arc(from, backend_marker(b))}});
        }
      }
    }
  }

  void draw_regions() {
    svg_.open("g", regions_.size() > 500 ? "" : "regions");
    // The lightest go first, so the heavy and the troubled lie on top.
    for (std::size_t k = regions_.size(); k-- > 0;) {
      const std::size_t i = regions_[k];
      const RegionDigest& region = digest_.regions[i];
      const Spot at = spot(view_.regions[i]);
      if (!window_.shows(at)) {
        continue;
      }
      const double radius = fineness() * (2.5 + 3.5 * weight(region.rps));
      labels_.add_dot({at.x, at.y, radius});
      svg_.open(
          "circle",
          {{"class", troubled_[i] ? "troubled" : ""},
           {"cx", at.x},
           {"cy", at.y},
           {"r", troubled_[i] ? std::max(radius, 3.0) : radius},
           {"fill", region.links.empty() ? grey : digest_.colour_of(region.links[0].cluster)}});
      if (regions_.size() <= 500) {
        svg_.leaf("title",
                  digest_.region_name(i) + ": " + quantity(region.rps) + " requests a second");
      }
      svg_.close();
    }
    svg_.close();
  }

  void draw_backends() {
    for (std::size_t b = 0; b < view_.backends.size(); ++b) {
      if (const Spot at = backend_marker(b); view_.backends[b].lat && window_.shows(at)) {
        svg_.open("path",
                  {{"class", "backend"}, {"d", std::string("M") + at.text() + "m0-9 9 9-9 9-9-9z"}})
            .leaf("title", "Backend " + view_.backends[b].id + ": " +
                               quantity(digest_.backends[b].rps) + " requests a second")
            .close();
      }
    }
  }

  void draw_clusters() {
    for (std::size_t k = digest_.open.size(); k-- > 0;) {
      const std::size_t j = digest_.open[k];
      const Spot at = markers_[j];
      if (!window_.shows(at)) {
        continue;
      }
      const ClusterDigest& cluster = digest_.clusters[j];
      const std::string count = fixed(static_cast<double>(cluster.replicas), 0);
      const double font = at.radius * std::min(1.2, 2.5 / static_cast<double>(count.size()));
      svg_.open("g", series_shades[cluster.colour].takes_ink ? "marker inked" : "marker")
          .leaf("title", view_.clusters[j].id + ": " +
                             replica_range(cluster.fewest_replicas, cluster.replicas, "replica"))
          .empty("circle",
                 {{"cx", at.x}, {"cy", at.y}, {"r", at.radius}, {"fill", digest_.colour_of(j)}})
          .leaf("text", count, {{"x", at.x}, {"y", at.y}, {"font-size", std::min(12.0, font)}})
          .close();
    }
  }

  /// The largest clusters choose first, and no more are named than the picture can bear.
  void draw_labels() {
    const Patch frame = window_.frame();
    const double most = std::min(28.0, frame.right * frame.bottom / 9000);
    double tried = 0;
    for (const std::size_t j : digest_.open) {
      if (window_.shows(markers_[j]) && ++tried <= most) {
        labels_.place(svg_, digest_.cluster_name(j), markers_[j], "name", tried <= 5 ? 12 : 4);
      }
    }
    for (std::size_t b = 0; b < view_.backends.size() && b < 12; ++b) {
      if (view_.backends[b].lat && window_.shows(backend_marker(b))) {
        labels_.place(svg_, view_.backends[b].id, backend_marker(b), "name site", 3);
      }
    }
    for (std::size_t k = 0; k < regions_.size() && k < 16; ++k) {
      const std::size_t i = regions_[k];
      Spot at = spot(view_.regions[i]);
      at.radius = 6;
      if ((regions_.size() <= 16 || troubled_[i]) && window_.shows(at)) {
        labels_.place(svg_, digest_.region_name(i), at, troubled_[i] ? "name bad" : "name minor",
                      0);
      }
    }
  }

  const Digest<>& digest_;
  const View& view_;
  const std::vector<bool>& troubled_;
  const std::vector<std::size_t>& regions_;
  MapView<> window_;
  MapLabels<> labels_;
  double most_rps_ = 0;
  List<Spot> markers_; ///< By cluster, and then by backend.
  Markup<> svg_;
};

GWPLACE_LAZY class WorldMap {
public:
  /// `troubled` flags the regions to mark in red.
  WorldMap(const Digest<>& digest, const std::vector<bool>& troubled)
      : digest_(digest), view_(digest.view), troubled_(troubled) {
    for (std::size_t i = 0; i < view_.regions.size(); ++i) {
      if (view_.regions[i].lat) {
        located_.push_back(i);
      }
    }
    sort_stably(located_, [&](std::size_t a, std::size_t b) {
      return troubled[a] != troubled[b] ? troubled[a]
                                        : digest.regions[a].rps > digest.regions[b].rps;
    });
  }

  /// Every open cluster, and most regions, have coordinates.
  [[nodiscard]] bool possible() const {
    return 2 * located_.size() > view_.regions.size() &&
           all_of(digest_.open, [&](std::size_t j) { return view_.clusters[j].lat.has_value(); });
  }

  /// The pictures, and a caption for what they leave out. On a phone the whole world would be too
  /// small to read, so it comes in parts.
  [[nodiscard]] std::string draw(bool phone) const {
    struct Part {
      const char* name;
      double west;
      double east;
    };
    constexpr std::array<Part, 3> parts{{{"The Americas", -infinity, -30},
                                         {"Europe, Africa and the Middle East", -30, 60},
                                         {"Asia and the Pacific", 60, infinity}}};
    const MapFormat& format = phone ? phone_map : desk_map;
    std::vector<std::size_t> regions = located_;
    regions.resize(std::min(regions.size(), format.most_regions));
    const List<LonLat> all = places(regions);
    const auto ends = std::minmax_element(all.begin(), all.end(),
                                          [](LonLat a, LonLat b) { return a.lon < b.lon; });
    Markup<> html;
    const auto panel = [&](const List<LonLat>& shown, const std::string& description) {
      html.raw(MapPanel<>(digest_, troubled_, regions, MapView<>(shown, format)).draw(description));
    };
    if (!phone || ends.second->lon - ends.first->lon < 100) {
      panel(all, "Map of clusters, regions and routes");
    } else {
      for (const Part& part : parts) {
        List<LonLat> shown = all;
        erase_where(shown, [&](LonLat at) { return at.lon < part.west || at.lon >= part.east; });
        if (!shown.empty()) {
          html.leaf("p", part.name, "aside");
          panel(shown, part.name);
        }
      }
    }
    const auto omit = [&](auto count, const char* noun, const char* why) {
      if (count > 0) {
        html.leaf("p", "Not shown: " + counted(count, noun) + why, "aside");
      }
    };
    omit(view_.regions.size() - located_.size(), "region", " without coordinates.");
    omit(located_.size() - regions.size(), "region", " with the least demand.");
    omit(std::count_if(view_.backends.begin(), view_.backends.end(),
                       [](const BackendSite<>& backend) { return !backend.lat; }),
         "backend", " without coordinates.");
    return html.finish();
  }

private:
  /// What the map must have room for.
  [[nodiscard]] List<LonLat> places(const std::vector<std::size_t>& regions) const {
    List<LonLat> list;
    list.reserve(regions.size());
    for (const std::size_t i : regions) {
      list.push_back(lon_lat(view_.regions[i]));
    }
    for (std::size_t j = 0; j < view_.clusters.size(); ++j) {
      if (digest_.solution.open[j] || (digest_.open.empty() && view_.clusters[j].lat)) {
        list.push_back(lon_lat(view_.clusters[j]));
      }
    }
    for (const BackendSite<>& backend : view_.backends) {
      if (backend.lat) {
        list.push_back(lon_lat(backend));
      }
    }
    return list;
  }

  const Digest<>& digest_;
  const View& view_;
  const std::vector<bool>& troubled_;
  std::vector<std::size_t> located_; ///< The troubled, then the heaviest.
};

} // namespace gwplace::detail::output
