// gwplace convert: an instance in another format, with the flags applied.
#include <memory>

#include "instance_output.hpp"
#include "output_flags.hpp"
#include "subcommands.hpp"

namespace planner {

void add_convert(Command app) {
  struct Flags {
    InstanceFlags instance;
    InstanceOutput output;
  };
  const auto flags = std::make_shared<Flags>();
  Command command = app.subcommand("convert", "Write an instance as CSV, JSON, LP or MPS");
  flags->instance.add_to(command);
  flags->output.add_to(command);
  command.example("gwplace convert examples/data/storefront storefront.json");
  command.on_run([flags] {
    flags->output.write(load_input(flags->instance));
    return Exit::ok;
  });
}

} // namespace planner
