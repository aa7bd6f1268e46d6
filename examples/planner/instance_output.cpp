#include "instance_output.hpp"

#include "console.hpp"
#include "files.hpp"
#include "output_flags.hpp"

namespace planner {

void InstanceOutput::add_to(Command command) {
  command.option("OUTPUT,--output,-o", "PATH", path,
                 "A .json, .lp or .mps file, or a folder; default: stdout");
  command.choice("--format", {"csv", "json", "lp", "mps"}, format,
                 "Default: by OUTPUT. lp and mps hold the whole model");
}

void InstanceOutput::write(const Input& input) const {
  const bool to_stdout = path.value_or("-") == "-";
  const std::string kind = format.value_or(to_stdout ? "json" : extension_of(path));
  if (kind == "json" || kind == "lp" || kind == "mps") {
    emit(instance_text(input, kind), path);
  } else if (!path || to_stdout) {
    throw UsageError("--format csv writes several files; name a folder for them");
  } else if (!format && kind == "csv") {
    throw UsageError("an instance takes several CSV files; name a folder, not " + *path);
  } else {
    write_instance_folder(*path, input);
  }
}

} // namespace planner
