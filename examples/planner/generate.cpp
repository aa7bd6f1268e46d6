// gwplace generate: a seeded synthetic instance.
#include <memory>

#include "console.hpp"
#include "gwplace/synth/generator.hpp"
#include "instance_output.hpp"
#include "subcommands.hpp"
#include "wording.hpp"

namespace planner {

void add_generate(Command app) {
  struct Flags {
    gwplace::GeneratorOptions options;
    InstanceOutput output;
  };
  const auto flags = std::make_shared<Flags>();
  Command command = app.subcommand("generate", "Draw a synthetic instance, as the paper does");
  command.option("--clusters", "N", flags->options.clusters, "Default 10");
  command.option("--regions", "N", flags->options.regions, "Default 10");
  command.option("--seed", "N", flags->options.seed, "Default 777, the paper's canonical instance");
  flags->output.add_to(command);
  command.example("gwplace generate --clusters 40 --regions 200 --seed 1 --output trial");
  command.on_run([flags] {
    const gwplace::Generated made = gwplace::generate(flags->options);
    flags->output.write({made.instance});
    note(counted(flags->options.clusters, "cluster") + " and " +
         counted(flags->options.regions, "region") + " from seed " + std::to_string(made.seed) +
         ", after " + counted(static_cast<std::size_t>(made.attempts), "attempt"));
    if (made.adjusted) {
      note("limits and replica caps were made to fit, so that the instance has a plan");
    }
    return Exit::ok;
  });
}

} // namespace planner
