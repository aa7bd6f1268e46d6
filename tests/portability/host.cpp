// A host with bad habits: a using-directive and the macros of windows.h, both before the include.
#include <cstdio>
#include <sstream>
#include <stdexcept>

#ifdef _WIN32
#include <windows.h>
#endif
// NOLINTBEGIN(bugprone-macro-parentheses)
#ifndef min
#define min(a, b) (((a) < (b)) ? (a) : (b))
#define max(a, b) (((a) > (b)) ? (a) : (b))
#endif
#ifndef near
#define near
#define far
#endif
#ifndef small
#define small char
#endif
// NOLINTEND(bugprone-macro-parentheses)

using namespace std; // After windows.h, whose own `byte` clashes with it.

#include <gwplace/gwplace.hpp>
#ifdef WITH_DEPENDENCIES
#include <gwplace/catch2_matchers.hpp>
#include <gwplace/io/json.hpp>
#include <gwplace/io/prometheus.hpp>
#include <gwplace/milp_solver.hpp>
#include <gwplace/synth/generator.hpp>
#endif

#if !defined(min) || !defined(max) || !defined(near) || !defined(far) || !defined(small)
#error "the host must get its macros back"
#endif

#ifdef __cpp_lib_jthread
static_assert(is_same_v<decltype(gwplace::SearchOptions::stop_token), stop_token>);
#endif

namespace {

void expect(bool holds, const char* claim) {
  if (!holds) {
    throw logic_error(claim);
  }
}

} // namespace

int main() try {
  const gwplace::Instance<> instance{{{"east", 72, 248.5, 1200, 20}, {"west", 60, 210, 1200, 20}},
                                     {{"boston", 2500, 100}},
                                     {{"boston", "east", 9.0}, {"boston", "west", 70.0}},
                                     {.sla_scale = 0.57}};
  expect(instance.limit_ms("boston") == 57, "limits are scaled in decimal");
  const gwplace::Result<> result = gwplace::SearchPlacer<>{{.threads = 2}}.solve(instance);
  ostringstream text;
  text << result;
  expect(text.str() == "optimal (cost 817.5: east 3)", "it solves and prints");

  gwplace::write_csv_instance("folder", instance);
  expect(gwplace::read_csv_instance("folder").instance.clusters() == instance.clusters(),
         "numbers survive a file");

  const auto find = &gwplace::find_country;
  expect(find("DE")->name == "Germany", "a public function has an address");

  gwplace::StopSource source;
  source.request_stop();
  expect(gwplace::GreedyPlacer<>{{source.get_token()}}.solve(instance).stop_reason ==
             gwplace::StopReason::cancelled,
         "a token stops a placer");
  const gwplace::detail::Alarm<> alarm(gwplace::Seconds{0.01}, {});
  for (const gwplace::StopToken token = alarm.token(); !token.stop_requested();) {
  }

  expect(gwplace::FleetState(instance, result.plan.value().fleet()).fits(), "the fleet fits");
  expect(gwplace::alternatives(instance, gwplace::SearchPlacer<>{}).sets.size() == 2,
         "there are two sets");
} catch (const exception& error) {
  printf("not true: %s\n", error.what());
  return 1;
}
