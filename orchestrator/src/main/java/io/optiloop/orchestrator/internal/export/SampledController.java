package io.optiloop.orchestrator.internal.export;

import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.InputSpec;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.models.Plant;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.orchestrator.Controller;
import io.optiloop.orchestrator.Optiloop;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Controller} on a host's clock. A step that begins at a sample instant decides from the
 * inputs that were set before it, and the decision holds until the next.
 */
final class SampledController implements Plant {
  /** A time this near an instant, in samples, is that instant. */
  private static final double ROUNDING = 1e-6;

  private final Path file;
  private final List<Variable> variables;
  private final Set<String> measurements;
  private final double origin;
  private final double sample;
  private final double[] values;

  /** Whether each value goes to the controller. */
  private final boolean[] given;

  private final Consumer<String> warnings;
  private @Nullable Controller controller;
  private long next;
  private int told;
  private boolean offBeat;

  /**
   * Opens the model only at the first step, since a host may start it many times while it sets it
   * up.
   */
  SampledController(
      Path file,
      List<Variable> variables,
      StartValues first,
      double time,
      Consumer<String> warnings) {
    this.file = file;
    this.variables = variables;
    this.warnings = warnings;
    Experiment experiment = ExperimentFile.open(file.toString()).withPlantOptional().experiment();
    measurements =
        variables.stream()
            .filter(
                each ->
                    each.role() == Variable.Role.INPUT
                        && !experiment.disturbancesOrNone().containsKey(each.name()))
            .map(Variable::name)
            .collect(Collectors.toSet());
    origin = time;
    sample = experiment.time().sample().toNanos() / 1e9;
    values = new double[variables.size()];
    given = new boolean[values.length];
    for (int v = 0; v < values.length - 1; v++) {
      Variable variable = variables.get(v);
      InputSpec input = experiment.inputs().get(variable.name());
      values[v] = input == null ? variable.start() : Objects.requireNonNull(input.start());
      given[v] = variable.role() == Variable.Role.INPUT && !measurements.contains(variable.name());
      Double set = first.numbers().get(variable.name());
      if (set != null) {
        put(v, set);
      }
    }
  }

  /** Some hosts set every start value, which must not stop a constant that follows a course. */
  private void put(int variable, double value) {
    given[variable] |=
        variables.get(variable).role() == Variable.Role.INPUT || value != values[variable];
    values[variable] = value;
  }

  @Override
  public void set(int[] chosen, double[] numbers) {
    for (int k = 0; k < chosen.length; k++) {
      put(chosen[k], numbers[k]);
    }
  }

  @Override
  public void get(int[] chosen, double[] numbers) {
    for (int k = 0; k < chosen.length; k++) {
      numbers[k] = values[chosen[k]];
    }
  }

  @Override
  public void step(double from, double to) {
    // What was set before this step is one reading, however many instants the step covers.
    for (boolean fresh = true; next < (to - origin) / sample - ROUNDING; fresh = false) {
      if (next > (from - origin) / sample + ROUNDING && !offBeat) {
        offBeat = true;
        warnings.accept(
            "The sample at %s falls inside a step, so it has old readings or none. Choose a step that divides the sample time of %s."
                .formatted(Values.seconds(origin + next * sample), Values.seconds(sample)));
      }
      decide(fresh);
      next++;
    }
  }

  private void decide(boolean fresh) {
    if (controller == null) {
      controller = Optiloop.experiment(file.toString()).controller();
      // The export has shown those of the experiment itself.
      told = controller.warnings().size();
    }
    List<String> due = fresh ? controller.due() : List.of();
    Map<String, Double> known = new HashMap<>();
    for (int v = 0; v < values.length; v++) {
      String name = variables.get(v).name();
      if (given[v] && (!measurements.contains(name) || due.contains(name))) {
        known.put(name, values[v]);
      }
    }
    Map<String, Double> decided = controller.step(known);
    for (int v = 0; v < values.length - 1; v++) {
      values[v] = decided.getOrDefault(variables.get(v).name(), values[v]);
    }
    values[values.length - 1] = statuses().indexOf(controller.status());
    List<String> all = controller.warnings();
    all.subList(told, all.size()).forEach(warnings);
    told = all.size();
  }

  /** The status output is a place in this list. */
  static List<String> statuses() {
    return Stream.of(Outcome.values()).map(Outcome::label).toList();
  }

  @Override
  public void close() {
    if (controller != null) {
      controller.close();
    }
  }
}
