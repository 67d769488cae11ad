package io.optiloop.experiments.internal.setup;

import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.SettingException;
import io.optiloop.experiments.internal.spec.DisturbanceSpec;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.StepTestSpec;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.Variable.Role;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.stepresponse.StepResponse;
import io.optiloop.models.internal.prediction.stepresponse.StepResponseFile;
import io.optiloop.models.internal.prediction.stepresponse.StepTest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The model of {@code step-response: auto}. The test's result goes to a file and is read back, so a
 * result folder keeps it, and the stored experiment runs on the very same numbers.
 */
final class Identification {
  private static final double INPUT_SHARE = 0.01;
  private static final double DISTURBANCE_SHARE = 0.002;
  private static final int LEAST_PATIENCE = 50;
  private static final int MAX_PATIENCE = 1000;

  private final ExperimentFile file;
  private final Experiment given;
  private final PlantSource plant;
  private final StepTestSpec spec;

  Identification(ExperimentFile file, Experiment given, PlantSource plant) {
    this.file = file;
    this.given = given;
    this.plant = plant;
    spec = Objects.requireNonNull(given.model().stepTest());
  }

  /**
   * What the model will offer: the experiment's signals under its names, and the plant's outputs.
   */
  List<Variable> variables() {
    List<Variable> variables = new ArrayList<>();
    given.inputs().forEach((name, s) -> variables.add(named(s.model(), name, Role.INPUT)));
    given.measurements().forEach((name, s) -> variables.add(named(s.model(), name, Role.OUTPUT)));
    for (Map.Entry<String, DisturbanceSpec> each : given.disturbancesOrNone().entrySet()) {
      if (Boolean.TRUE.equals(each.getValue().measured())) {
        variables.add(named(each.getValue().model(), each.getKey(), Role.INPUT));
      }
    }
    plant.variables().stream().filter(each -> each.role() != Role.INPUT).forEach(variables::add);
    return variables;
  }

  private static Variable named(@Nullable String inModel, String name, Role role) {
    return Variable.of(Objects.requireNonNullElse(inModel, name), role, "", Double.NaN);
  }

  /** Runs the test. The file lasts until the closers are run. */
  Path run(Signals signals, PlantWiring wiring, Deque<Runnable> closers) {

    Binding binding = signals.binding(StartValues.NONE);
    long sample = given.time().sample().toNanos();
    long length = spec.length() == null ? 0 : -Math.floorDiv(-spec.length().toNanos(), sample);
    if (length > StepResponse.LONGEST) {
      throw file.place("model", "step-test", "length")
          .error(
              "this is %s samples, over the limit of %s. Shorten it, or use a longer sample time."
                  .formatted(length, StepResponse.LONGEST));
    }
    long patience =
        Math.max(LEAST_PATIENCE, Math.min(MAX_PATIENCE, given.time().end().toNanos() / sample / 4));
    StepResponse response =
        new StepTest(plant, wiring.first(), wiring.outputs(), binding.sample(), (int) patience)
            .run(steps(signals, wiring), (int) length);
    try {
      Path folder = Files.createTempDirectory("optiloop-");
      Path csv = folder.resolve("step-response.csv");
      closers.push(() -> List.of(csv, folder).forEach(path -> path.toFile().delete()));
      try (Writer out = Files.newBufferedWriter(csv)) {
        StepResponseFile.write(response, binding, out);
      }
      return csv;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private List<StepTest.Step> steps(Signals signals, PlantWiring wiring) {
    List<Input> tested = new ArrayList<>(signals.inputs);
    List<Integer> indexes =
        new ArrayList<>(Arrays.stream(wiring.inputs(), 0, tested.size()).boxed().toList());
    List<Double> standard =
        new ArrayList<>(tested.stream().map(input -> INPUT_SHARE * input.range()).toList());
    for (int c = 0; c < signals.conditions.size(); c++) {
      ExogenousSignal condition = signals.conditions.get(c);
      if (condition.inModel()) {
        int index = wiring.inputs()[signals.inputs.size() + c];
        Variable variable = plant.variables().get(index);
        tested.add(
            new Input(
                condition.name(),
                "",
                variable.min(),
                variable.max(),
                condition.start(),
                Double.POSITIVE_INFINITY));
        indexes.add(index);
        double size =
            condition.start() != 0
                ? Math.abs(condition.start())
                : variable.nominal() > 0 ? variable.nominal() : 1;
        standard.add(DISTURBANCE_SHARE * size);
      }
    }
    try {
      double[] sizes =
          ByName.values(
              ByName.complete(
                  "steps", spec.steps(), tested.stream().map(Input::name).toList(), standard::get));
      return IntStream.range(0, sizes.length)
          .mapToObj(i -> step(indexes.get(i), tested.get(i), sizes[i]))
          .toList();
    } catch (SettingException e) {
      throw file.place("model", "step-test", "steps")
          .error("model.step-test." + e.key() + ": " + e.getMessage());
    }
  }

  /** Neither way does the step cross a bound, or leave it further behind. */
  private static StepTest.Step step(int index, Input input, double size) {
    double value = input.start();
    return new StepTest.Step(
        index,
        value,
        Math.min(value, Math.max(input.min(), value - size)),
        Math.max(value, Math.min(input.max(), value + size)));
  }
}
