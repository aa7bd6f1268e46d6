// Traffic from regions to clusters as ribbons, for an instance without coordinates.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "gwplace/output/detail/charts/chart_frame.hpp"
#include "gwplace/output/detail/report/digest.hpp"

namespace gwplace::detail::output {

/// Beyond `most_nodes`, the lightest clusters share a node, and so do the regions that have the
/// same main cluster.
GWPLACE_LAZY class FlowDiagram {
public:
  static constexpr std::size_t most_nodes = 24;

  explicit FlowDiagram(const Digest<>& digest) {
    const View& view = digest.view;
    std::vector<std::size_t> node_of(view.clusters.size(), none);
    for (const std::size_t j : digest.open) {
      if (right_.size() < most_nodes) {
        right_.push_back({digest.cluster_name(j), digest.colour_of(j)});
      }
      node_of[j] = right_.size() - 1;
      if (++right_.back().members > 1) {
        right_.back().name = counted(right_.back().members, "other cluster");
        right_.back().colour = grey;
      }
    }
    std::vector<std::size_t> order;
    for (std::size_t i = 0; i < view.regions.size(); ++i) {
      if (!digest.regions[i].links.empty() && node_of[digest.regions[i].links[0].cluster] != none) {
        order.push_back(i);
      }
    }
    const auto home = [&](std::size_t i) { return node_of[digest.regions[i].links[0].cluster]; };
    sort_stably(order, [&](std::size_t a, std::size_t b) {
      return home(a) != home(b) ? home(a) < home(b) : digest.regions[a].rps > digest.regions[b].rps;
    });
    grouped_ = order.size() > most_nodes;
    for (std::size_t k = 0; k < order.size(); ++k) {
      if (!grouped_ || k == 0 || home(order[k]) != home(order[k - 1])) {
        left_.push_back({digest.region_name(order[k]), muted});
        rps_.emplace_back(right_.size());
      }
      if (++left_.back().members > 1) {
        left_.back().name = counted(left_.back().members, "region");
      }
      for (const Link& link : digest.regions[order[k]].links) {
        if (node_of[link.cluster] != none) {
          rps_.back()[node_of[link.cluster]] += link.rps;
          left_.back().rps += link.rps;
          right_[node_of[link.cluster]].rps += link.rps;
          total_rps_ += link.rps;
        }
      }
    }
  }

  [[nodiscard]] bool possible() const { return total_rps_ > 0; }
  [[nodiscard]] bool groups_regions() const { return grouped_; }

  [[nodiscard]] std::string draw(double width) const {
    const double scale =
        std::min(300.0, 60.0 * static_cast<double>(std::max(left_.size(), right_.size()))) /
        total_rps_;
    const double height = std::max(extent(left_, scale), extent(right_, scale));
    const double from = std::min(widest(left_) + 20, width * 0.37);
    const double to = width - std::min(widest(right_) + 20, width * 0.37);
    Markup<> svg;
    svg.open("svg", {{"class", "flow"},
                     {"viewBox", "0 0 " + pixels(width) + " " + pixels(height)},
                     {"role", "img"},
                     {"aria-label", "Traffic from regions to clusters"}});
    std::vector<double> starts = column(svg, left_, from - 6, from - 12, scale, height, true);
    std::vector<double> ends = column(svg, right_, to, width - to - 12, scale, height, false);

    for (std::size_t a = 0; a < left_.size(); ++a) {
      for (std::size_t b = 0; b < right_.size(); ++b) {
        if (!(rps_[a][b] > 0)) {
          continue;
        }
        const double thick = std::max(rps_[a][b] * scale, 0.7);
        const auto curve = [&](double y1, double x2, double y2) {
          std::string text = "C";
          for (const double value : {(from + to) / 2, y1, (from + to) / 2, y2, x2, y2}) {
            text.append(pixels(value)).append(" ");
          }
          return text;
        };
        svg.open("path", {{"d", std::string("M") + pixels(from) + " " + pixels(starts[a]) +
                                    curve(starts[a], to, ends[b]) + "v" + pixels(thick) +
                                    curve(ends[b] + thick, from, starts[a] + thick) + "Z"},
                          {"fill", right_[b].colour}})
            .leaf("title", left_[a].name + " to " + right_[b].name + ": " + quantity(rps_[a][b]) +
                               " requests a second")
            .close();
        starts[a] += rps_[a][b] * scale;
        ends[b] += rps_[a][b] * scale;
      }
    }
    return svg.finish();
  }

private:
  struct Node {
    std::string name;
    const char* colour;
    double members = 0;
    double rps = 0;

    [[nodiscard]] double slot(double scale) const { return std::max(rps * scale + 8, 19.0); }
  };

  static double extent(const List<Node>& nodes, double scale) {
    double sum = 0;
    for (const Node& node : nodes) {
      sum += node.slot(scale);
    }
    return sum;
  }

  static double widest(const List<Node>& nodes) {
    double most = 0;
    for (const Node& node : nodes) {
      most = std::max(most, text_width(node.name));
    }
    return most;
  }

  /// Draws the nodes, spread over `height`, and returns their tops.
  static std::vector<double> column(Markup<>& svg, const List<Node>& nodes, double x, double room,
                                    double scale, double height, bool left) {
    const double spare = (height - extent(nodes, scale)) / static_cast<double>(nodes.size());
    std::vector<double> tops;
    double y = 0;
    for (const Node& node : nodes) {
      const double middle = y + (node.slot(scale) + spare) / 2;
      y += node.slot(scale) + spare;
      tops.push_back(middle - node.rps * scale / 2);
      svg.empty("rect", {{"x", x},
                         {"y", tops.back()},
                         {"width", 6},
                         {"height", std::max(node.rps * scale, 1.0)},
                         {"fill", node.colour}})
          .leaf("text", clipped(node.name, room),
                {{"x", left ? x - 6 : x + 12},
                 {"y", middle + 4},
                 {"text-anchor", left ? "end" : ""}});
    }
    return tops;
  }

  List<Node> left_;
  List<Node> right_;
  std::vector<std::vector<double>> rps_; ///< By left node, then right node.
  double total_rps_ = 0;
  bool grouped_ = false;
};

} // namespace gwplace::detail::output
