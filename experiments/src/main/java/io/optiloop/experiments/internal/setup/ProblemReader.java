package io.optiloop.experiments.internal.setup;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.problem.ParameterPriors;
import io.optiloop.experiments.internal.files.SetValue;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.ModelSpec;
import io.optiloop.experiments.internal.spec.Start;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.language.Formula;
import io.optiloop.models.internal.language.Formulas;
import io.optiloop.models.internal.language.Relation;
import io.optiloop.models.internal.language.Table;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.ModelSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads an experiment's signals and formulas, and binds a model to them. */
final class ProblemReader {
  final ExperimentFile file;
  final Signals signals;

  /** The left and the right side of each constraint, with the economics' arguments. */
  final Formulas sides;

  private final Experiment given;
  private final Economics economics;

  ProblemReader(
      ExperimentFile file,
      List<Variable> inPlant,
      List<Variable> inModel,
      Consumer<String> warnings) {
    this.file = file;
    given = file.experiment();
    signals =
        new Signals(
            file, given, new Catalog("plant", inPlant), new Catalog("model", inModel), warnings);
    Experiment.Objective objective = given.objective();
    Sources.requireOne(
        file.place("objective"),
        "objective",
        "maximize or minimize",
        objective.maximize(),
        objective.minimize());
    if (given.pathConstraints() != null && given.time().batches() == null) {
      throw file.place("path-constraints")
          .error(
              "path-constraints are for batches. Add time.batches, or move these to"
                  + " 'constraints'.");
    }
    List<Relation> constraints =
        Stream.concat(
                Experiment.relations(given.constraints()).stream(),
                Experiment.relations(given.pathConstraints()).stream())
            .toList();
    List<Formula> channels =
        Stream.concat(
                Stream.of(objective.maximize(), objective.minimize()).filter(Objects::nonNull),
                constraints.stream().map(Relation::excess))
            .toList();
    channels.forEach(signals::include);
    Map<String, Table> tables = tables();
    economics =
        new Economics(
            Formulas.compile(channels, signals.arguments(), tables),
            objective.maximize() != null,
            constraints,
            signals.inputs.size(),
            signals.outputs.size(),
            signals.conditions.size());
    sides =
        Formulas.compile(
            constraints.stream()
                .flatMap(relation -> Stream.of(relation.left(), relation.right()))
                .toList(),
            signals.arguments(),
            tables);
  }

  Binding binding(ModelSource source, ModelSpec spec) {
    return signals.binding(SetValue.read(spec.set(), source.variables(), "model.set"));
  }

  /** Runs the model's code, to survey it. */
  ControlProblem problem(ModelSource source, ModelSpec spec) {
    Binding binding = binding(source, spec);
    List<Parameter> parameters =
        UncertainParameters.read(file, spec.uncertain(), source, binding, signals);
    if (!Layers.learnsParameters(file)) {
      parameters = List.of();
    }
    Model model = source.bind(UncertainParameters.bound(binding, parameters));
    return ParameterPriors.complete(
        ControlProblem.of(
            Sources.seconds(given.time().sample()),
            Sources.seconds(spec.timeUnit()),
            List.copyOf(signals.inputs),
            List.copyOf(signals.outputs),
            List.copyOf(signals.conditions),
            economics,
            model,
            spec.start() == Start.STEADY,
            parameters));
  }

  private Map<String, Table> tables() {
    Map<String, Table> tables = new LinkedHashMap<>();
    Objects.requireNonNullElse(given.tables(), Map.<String, Experiment.TableSpec>of())
        .forEach(
            (name, spec) -> {
              double[] x = spec.x().stream().mapToDouble(Double::doubleValue).toArray();
              if (x.length < 2
                  || x.length != spec.y().size()
                  || IntStream.range(1, x.length).anyMatch(i -> x[i] <= x[i - 1])) {
                throw file.place("tables", name)
                    .error(
                        String.format(
                            "the table '%s' has %s x and %s y. It needs as many of each, at least"
                                + " two, with x ascending.",
                            name, x.length, spec.y().size()));
              }
              tables.put(
                  name, new Table(x, spec.y().stream().mapToDouble(Double::doubleValue).toArray()));
            });
    return tables;
  }
}
