// What ten times the data costs in time and memory, for each form of latency table.
//
// usage: bench_reading [--large]     --large adds 1,000 x 50,000, a file of 300 MB
// Exits with 1 if a ratio is above 12.
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <string>
#include <string_view>

#include "gwplace/io/json.hpp"

namespace {

namespace fs = std::filesystem;

constexpr double most_ratio = 12;
constexpr int repeats = 3;

struct Shape {
  std::string_view form;
  int clusters;
  int regions;
};

struct Cost {
  double seconds = 0;
  double megabytes = 0;
};

// Ids have one length at every size, so that ten times the pairs is ten times the bytes.
std::string cluster(int j) { return "cluster-" + std::to_string(10'000 + j); }
std::string region(int i) { return "region-" + std::to_string(100'000 + i); }
double latency(int i, int j) {
  return static_cast<double>((i * 7919LL + j * 104729LL) % 3000) / 10;
}

void write_latency(std::ostream& out, const Shape& shape) {
  const bool turned = shape.form == "transposed";
  const bool wide = turned || shape.form == "wide";
  const int rows = turned ? shape.clusters : shape.regions;
  const int columns = turned ? shape.regions : shape.clusters;
  out << (turned ? "cluster" : wide ? "region" : "region,cluster,latency_ms");
  for (int c = 0; wide && c < columns; ++c) {
    out << ',' << (turned ? region(c) : cluster(c));
  }
  for (int r = 0; r < rows; ++r) {
    out << (!wide ? "" : "\n" + (turned ? cluster(r) : region(r)));
    for (int c = 0; c < columns; ++c) {
      out << (wide ? "," : "\n" + region(r) + "," + cluster(c) + ",")
          << gwplace::detail::exact_text(turned ? latency(c, r) : latency(r, c));
    }
  }
}

/// Runs `work` in a process of its own, so that each peak of memory stands alone.
template <class Work> Cost in_child(Work work) {
  std::array<int, 2> ends{};
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  Cost cost;
  if (child == 0) {
    rusage before{};
    rusage after{};
    getrusage(RUSAGE_SELF, &before);
    const std::clock_t start = std::clock();
    work();
    cost.seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    getrusage(RUSAGE_SELF, &after);
    cost.megabytes = static_cast<double>(after.ru_maxrss - before.ru_maxrss) * 1024 / 1e6;
    _exit(write(ends[1], &cost, sizeof cost) > 0 ? 0 : 1);
  }
  close(ends[1]);
  const bool answered = child > 0 && read(ends[0], &cost, sizeof cost) > 0;
  close(ends[0]);
  if (!answered || waitpid(child, nullptr, 0) != child) {
    throw std::runtime_error("a measurement failed");
  }
  return cost;
}

/// Returns the path to read.
fs::path write_instance(const fs::path& folder, const Shape& shape) {
  fs::create_directories(folder);
  {
    std::ofstream clusters(folder / "clusters.csv");
    clusters << "id,fixed_cost,replica_cost,replica_rps,max_replicas\n";
    for (int j = 0; j < shape.clusters; ++j) {
      clusters << cluster(j) << ",213.16,140.16,1200,60\n";
    }
    std::ofstream regions(folder / "regions.csv");
    regions << "id,rps,sla_ms\n";
    for (int i = 0; i < shape.regions; ++i) {
      regions << region(i) << ",250,50\n";
    }
    std::ofstream table(folder / "latency.csv");
    write_latency(table, shape);
  }
  if (shape.form != "json") {
    return folder;
  }
  fs::path file = folder / "instance.json";
  in_child([&] { gwplace::write_json_instance(file, gwplace::read_instance(folder).instance); });
  return file;
}

/// `shape` is the larger size. Returns whether both ratios are within the target.
bool compare(const fs::path& scratch, const Shape& shape) {
  const std::array<fs::path, 2> paths{
      write_instance(scratch / "small", {shape.form, shape.clusters, shape.regions / 10}),
      write_instance(scratch / "large", shape)};
  // Small runs surround each large one, so that both meet the same load on the machine.
  std::array<Cost, 2> mean;
  for (int run = 0; run < 11 * repeats; ++run) {
    const std::size_t k = run % 11 == 5 ? 1 : 0;
    const Cost cost = in_child([&] { return gwplace::read_instance(paths[k]); });
    const int runs = k == 1 ? repeats : 10 * repeats;
    mean[k].seconds += cost.seconds / runs;
    mean[k].megabytes += cost.megabytes / runs;
  }
  const auto bytes = fs::file_size(shape.form == "json" ? paths[1] : paths[1] / "latency.csv");
  const double time = mean[1].seconds / mean[0].seconds;
  const double memory = mean[1].megabytes / mean[0].megabytes;
  std::printf("%-10s %5d x %-6d %8.0f %8.3f %9.0f %8.1f %9.1f\n", std::string(shape.form).c_str(),
              shape.clusters, shape.regions, static_cast<double>(bytes) / 1e6, mean[1].seconds,
              mean[1].megabytes, time, memory);
  std::fflush(stdout);
  fs::remove_all(scratch);
  return time <= most_ratio && memory <= most_ratio;
}

} // namespace

int main(int argc, char** argv) try {
  const bool large = argc == 2 && std::string_view(argv[1]) == "--large";
  if (argc > 1 && !large) {
    std::fputs("usage: bench_reading [--large]\n", stderr);
    return 2;
  }
  const fs::path scratch =
      fs::temp_directory_path() / ("gwplace-reading-" + std::to_string(getpid()));
  std::printf("Mean CPU time and peak memory of %d runs; ratios to a tenth of the regions.\n",
              repeats);
  std::puts("form       size            file MB  seconds memory MB   time x  memory x");
  bool met = true;
  for (const Shape& shape : {Shape{"wide", 500, 10'000}, Shape{"transposed", 500, 10'000},
                             Shape{"long", 500, 10'000}, Shape{"json", 100, 10'000}}) {
    met = compare(scratch, shape) && met;
  }
  if (large) {
    met = compare(scratch, {"wide", 1'000, 50'000}) && met;
  }
  std::puts(met ? "Every ratio is at most 12." : "A ratio is above 12.");
  return met ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 2;
}
