#pragma once

#include <cmath>
#include <cstddef>
#include <ostream>
#include <string>
#include <utility>

#include "gwplace/detail/formulations/complete_model.hpp"
#include "gwplace/detail/formulations/paper_model.hpp"
#include "gwplace/io/lp.hpp"

namespace gwplace::detail {

/// The paper's own rows, if they say all that the instance does.
GWPLACE_LAZY LinearModel model_to_write(const View& view) {
  if (view.clusters.empty()) {
    throw InputError("the instance has no cluster, so its model has no variable to write");
  }
  if (const std::string limits = view.limits_on_weights(); !limits.empty() && !view.is_steady()) {
    throw UnsupportedError(Refusal{view.is_nearest() ? "nearest routing" : "free routing", "",
                                   limits, "steady routing"});
  }
  try {
    return paper_model(view);
  } catch (const UnsupportedError&) {
    CompleteModel complete = complete_model(view);
    // Readers disagree on a constant in the objective, but all know a variable that is fixed.
    if (complete.constant != 0) {
      complete.model.columns.push_back({complete.constant, 1, 1, false, 0, "one"});
    }
    return std::move(complete.model);
  }
}

/// Comments that say what each position in a name stands for.
GWPLACE_LAZY void write_legend(std::ostream& out, char comment, const View& view) {
  const auto list = [&](const char* kind, std::size_t count, const auto& name_of) {
    for (std::size_t k = 0; k < count; ++k) {
      std::string name = name_of(k).substr(0, 200); // Readers limit the length of a line.
      for (char& c : name) {
        c = static_cast<unsigned char>(c) < ' ' ? ' ' : c;
      }
      out << comment << ' ' << kind << ' ' << std::to_string(k) << ": " << name << '\n';
    }
  };
  const std::size_t m = view.clusters.size();
  list("cluster", m, [&](std::size_t k) { return view.clusters[k].id; });
  list("region", view.regions.size(), [&](std::size_t k) { return view.regions[k].id; });
  list("type", view.sizes.size() - m, [&](std::size_t k) { return view.sizes[m + k].type; });
  list("period", view.periods.size(), [&](std::size_t k) { return view.periods[k]; });
  list("failure", view.domains.size(), [&](std::size_t k) { return view.domains[k].name; });
  list("rule", view.rules.size(), [&](std::size_t k) { return view.rules[k].origin.name; });
}

/// A term a line. The formats have no empty sum, so that is written as zero times a variable.
GWPLACE_LAZY void write_sum(std::ostream& out, const LinearModel& model, const List<Term>& terms) {
  for (const Term& term : terms.empty() ? List<Term>{{0, 0}} : terms) {
    out << (term.value < 0 ? "  - " : "  + ") << exact_text(std::abs(term.value)) << ' '
        << model.columns[term.column].name << '\n';
  }
}

GWPLACE_INLINE void write_lp_file(std::ostream& out, const View& view) {
  const LinearModel model = model_to_write(view);
  write_legend(out, '\\', view);
  List<Term> objective;
  for (std::size_t k = 0; k < model.columns.size(); ++k) {
    if (k < view.clusters.size() + view.sizes.size() || model.columns[k].cost != 0) {
      objective.push_back({k, model.columns[k].cost});
    }
  }
  out << "Minimize\n cost:\n";
  write_sum(out, model, objective);
  out << "Subject To\n";
  for (const auto& constraint : model.constraints) {
    out << ' ' << constraint.name << ":\n";
    write_sum(out, model, constraint.row.terms);
    // Adding 0 turns -0 into 0.
    out << (constraint.equality ? "  = " : "  >= ") << exact_text(constraint.row.least + 0.0)
        << '\n';
  }
  out << "Bounds\n";
  for (const auto& column : model.columns) {
    out << ' ' << exact_text(column.lower) << " <= " << column.name
        << " <= " << exact_text(column.upper) << '\n';
  }
  out << "Generals\n";
  for (const auto& column : model.columns) {
    if (column.integer) {
      out << ' ' << column.name << '\n';
    }
  }
  out << "End\n";
}

GWPLACE_INLINE void write_mps_file(std::ostream& out, const View& view) {
  const LinearModel model = model_to_write(view);
  write_legend(out, '*', view);
  out << "NAME gwplace FREE\nROWS\n N cost\n";
  List<List<Term>> by_column(model.columns.size());
  for (std::size_t r = 0; r < model.constraints.size(); ++r) {
    out << (model.constraints[r].equality ? " E " : " G ") << model.constraints[r].name << '\n';
    for (const Term& term : model.constraints[r].row.terms) {
      by_column[term.column].push_back({r, term.value});
    }
  }
  out << "COLUMNS\n";
  for (std::size_t k = 0; k < model.columns.size(); ++k) {
    const LinearModel::Column& column = model.columns[k];
    if (column.integer && (k == 0 || !model.columns[k - 1].integer)) {
      out << " start 'MARKER' 'INTORG'\n";
    }
    out << ' ' << column.name << " cost " << exact_text(column.cost) << '\n';
    for (const Term& entry : by_column[k]) {
      out << ' ' << column.name << ' ' << model.constraints[entry.column].name << ' '
          << exact_text(entry.value) << '\n';
    }
    if (column.integer && (k + 1 == model.columns.size() || !model.columns[k + 1].integer)) {
      out << " end 'MARKER' 'INTEND'\n";
    }
  }
  out << "RHS\n";
  for (const auto& constraint : model.constraints) {
    if (constraint.row.least != 0) {
      out << " rhs " << constraint.name << ' ' << exact_text(constraint.row.least) << '\n';
    }
  }
  out << "BOUNDS\n";
  for (const auto& column : model.columns) {
    if (column.lower != 0) {
      out << " LO bound " << column.name << ' ' << exact_text(column.lower) << '\n';
    }
    out << " UP bound " << column.name << ' ' << exact_text(column.upper) << '\n';
  }
  out << "ENDATA\n";
}

} // namespace gwplace::detail
