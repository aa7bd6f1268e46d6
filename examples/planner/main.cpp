// The `gwplace` command. docs/cli.md is its manual.
#include <exception>
#include <new>
#include <string>

#include "console.hpp"
#include "gwplace/model/errors.hpp"
#include "subcommands.hpp"

namespace planner {
namespace {

void declare(const Command& app) {
  add_init(app);
  add_solve(app);
  add_check(app);
  add_compare(app);
  add_sweep(app);
  add_why(app);
  add_alternatives(app);
  add_growth(app);
  add_report(app);
  add_export(app);
  add_generate(app);
  add_convert(app);
}

Exit run(int argc, const char* const* argv) {
  try {
    return dispatch(argc, argv, declare);
  } catch (const gwplace::InputError& error) {
    for (gwplace::InputProblem problem : error.problems()) {
      problem.limit.clear(); // No flag sets it, so its name in C++ is no help.
      complain(gwplace::InputError({problem}).what());
    }
    return Exit::bad_input;
  } catch (const gwplace::UnsupportedError& error) {
    complain(error.plain_message());
    return Exit::bad_input;
  } catch (const UsageError& error) {
    complain(error.what());
    return Exit::bad_input;
  } catch (const std::bad_alloc&) {
    complain("out of memory");
  } catch (const std::exception& error) {
    complain(error.what());
  }
  return Exit::failed;
}

} // namespace
} // namespace planner

int main(int argc, char** argv) { return static_cast<int>(planner::run(argc, argv)); }
