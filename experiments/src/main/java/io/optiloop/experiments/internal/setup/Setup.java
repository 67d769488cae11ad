package io.optiloop.experiments.internal.setup;

import io.optiloop.control.internal.mpc.MpcSettings;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.InputSpec;
import io.optiloop.experiments.internal.spec.LoopSpec;
import io.optiloop.experiments.internal.spec.ModelSpec;
import io.optiloop.models.internal.language.Formulas;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * An experiment that has been checked and made ready. Any number of runs may use it, also at once.
 *
 * @param filled the experiment with every default filled in
 * @param timelines one for each condition
 * @param plantAsModel opens the same experiment with the plant as its model, where that can be done
 * @param sides the left and the right side of each constraint, with the economics' arguments
 */
public record Setup(
    String name,
    Experiment filled,
    PlantWiring plant,
    List<Timeline> timelines,
    Formulas sides,
    Methods methods,
    Consumer<String> warnings,
    Supplier<Optional<Setup>> plantAsModel,
    Runnable closer)
    implements AutoCloseable {

  /** Reads and checks everything. The plant is started only if the model needs a step test. */
  public static Setup of(ExperimentFile file, RemotePlants remotes, Consumer<String> warnings) {
    return SetupReader.read(file, remotes, warnings);
  }

  /** Checks the files, names and formulas alone, which runs none of the model's code either. */
  public static void checkNames(
      ExperimentFile file, RemotePlants remotes, Consumer<String> warnings) {
    SetupReader.checkNames(file, remotes, warnings);
  }

  /** A file with the loops that were chosen for it, and with the inputs for their set points. */
  public static ExperimentFile withLoopsOf(ExperimentFile file, Experiment filled) {
    Map<String, InputSpec> added = new LinkedHashMap<>(filled.inputs());
    added.keySet().removeAll(file.experiment().inputs().keySet());
    added
        .keySet()
        .retainAll(filled.loopsOrNone().values().stream().map(LoopSpec::setPoint).toList());
    return new LoopSection(file).with(filled.loopsOrNone(), added).file;
  }

  /** Whether {@link #of} would run an FMU or the plant, so that a check must keep to the names. */
  public static boolean runsCode(ExperimentFile file) {
    ModelSpec model = file.experiment().model();
    return model.fmu() != null || model.needsStepTest();
  }

  public ControlProblem problem() {
    return methods.problem();
  }

  /** Whether the objective is summed along the horizon. */
  public boolean plansOverTime() {
    return methods.controller().settings() instanceof MpcSettings mpc && mpc.isTransient();
  }

  /** Nanoseconds between samples. */
  public long sample() {
    return filled.time().sample().toNanos();
  }

  /** The number of samples, the one at time zero included. */
  public long samples() {
    return filled.samples();
  }

  public long seed() {
    return Objects.requireNonNull(filled.seed());
  }

  /** By how much an input's valve must be asked to move before it does; zero for a real one. */
  public double deadband(int input) {
    InputSpec spec =
        Objects.requireNonNull(filled.inputs().get(problem().inputs().get(input).name()));
    return plant.simulated() ? Objects.requireNonNullElse(spec.deadband(), 0.0) : 0;
  }

  /** The experiment's inputs by name, of which those that loops drive are among the outputs. */
  public Map<String, Double> namedInputs(double[] inputs, double[] outputs) {
    Map<String, Double> named = new ValueVector(inputs).named(problem().inputNames());
    for (String valve : filled.drivenInputs()) {
      int output = problem().outputNames().indexOf(valve);
      named.put(valve, output < 0 ? Double.NaN : outputs[output]);
    }
    return named;
  }

  /** The real conditions from a time on. */
  public double[] conditions(long time) {
    return timelines.stream().mapToDouble(timeline -> timeline.at(time)).toArray();
  }

  /** The same experiment with other noise. Closing it closes nothing. */
  public Setup withSeed(long seed) {
    return new Setup(
        name,
        filled.withSeed(seed),
        plant,
        timelines,
        sides,
        methods,
        warnings,
        plantAsModel,
        () -> {});
  }

  @Override
  public void close() {
    closer.run();
  }
}
