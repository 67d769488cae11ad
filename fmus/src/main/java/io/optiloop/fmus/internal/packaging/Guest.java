package io.optiloop.fmus.internal.packaging;

import io.optiloop.models.BadInputException;
import io.optiloop.models.Plant;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Place;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** One instance of an exported FMU in another tool, as the C shim sees it. */
public final class Guest {
  /** Names the class of a content that is no plant. Its constructor takes the resources' path. */
  static final String CONTENT = "content.txt";

  private static final double[] NOTHING = {};
  private static final int SAVED_HEAD = 5;

  /** The states of FMI 2.0's Co-Simulation, as a message names them. */
  private enum Mode {
    INSTANTIATED("before the initialization"),
    INITIALIZING("during the initialization"),
    RUNNING("after the initialization"),
    TERMINATED("after fmi2Terminate"),
    FAILED("after an error");

    private final String when;

    Mode(String when) {
      this.when = when;
    }
  }

  private final Exported content;
  private final List<Variable> variables;
  private Map<Integer, Double> given = new TreeMap<>();
  private @Nullable Plant plant;
  private Mode mode = Mode.INSTANTIATED;
  private double startTime;
  private double stopTime = Double.POSITIVE_INFINITY;
  private double time;

  public Guest(String resources, String guid) throws IOException, ReflectiveOperationException {
    content = open(Path.of(resources));
    if (!content.guid().equals(guid)) {
      throw new BadInputException(
          "The GUID " + guid + " is not this FMU's, " + content.guid() + ".");
    }
    variables = content.variables();
  }

  private static Exported open(Path resources) throws IOException, ReflectiveOperationException {
    if (Files.exists(resources.resolve(CONTENT))) {
      return Class.forName(Files.readString(resources.resolve(CONTENT)))
          .asSubclass(Exported.class)
          .getConstructor(Path.class)
          .newInstance(resources);
    }
    Path file = resources.resolve(Path.of(PlantJar.ENTRY).getFileName());
    return PlantJar.read(Files.readAllBytes(file), Place.of(file.toString())).exported();
  }

  /** The shim's way in. A value reference is an index of the variables. */
  public double[] call(String function, int[] references, double[] values) {
    for (int reference : references) {
      if (reference < 0 || reference >= variables.size()) {
        throw new BadInputException("No variable has the value reference " + reference + ".");
      }
    }
    // Libraries look for their services through the thread, which is the host's.
    Thread thread = Thread.currentThread();
    ClassLoader hosts = thread.getContextClassLoader();
    thread.setContextClassLoader(Guest.class.getClassLoader());
    try {
      return answer(function, references, values);
    } finally {
      thread.setContextClassLoader(hosts);
    }
  }

  /** What the shim is to log as a warning; null if there is nothing. */
  public @Nullable String warning() {
    List<String> warnings = content.warnings();
    return warnings.isEmpty() ? null : String.join("\n", warnings);
  }

  private double[] answer(String function, int[] references, double[] values) {
    switch (function) {
      case "get" -> {
        double[] read = new double[references.length];
        plant().get(references, read);
        return read;
      }
      case "save" -> {
        return save();
      }
      case "time" -> {
        return new double[] {time};
      }
      case "set" -> set(references, values);
      case "setup" -> setUp(values[0], values[1]);
      case "initialize" ->
          move("fmi2EnterInitializationMode", Mode.INSTANTIATED, Mode.INITIALIZING, () -> {});
      case "start" ->
          move("fmi2ExitInitializationMode", Mode.INITIALIZING, Mode.RUNNING, this::plant);
      case "step" -> step(values[0], values[1]);
      case "terminate" -> move("fmi2Terminate", Mode.RUNNING, Mode.TERMINATED, () -> {});
      case "restore" -> restore(values);
      case "reset" -> {
        mode = Mode.INSTANTIATED;
        given.clear();
        setUp(0, Double.POSITIVE_INFINITY);
      }
      default -> throw new IllegalArgumentException(function);
    }
    return NOTHING;
  }

  private void require(String function, boolean allowed) {
    if (!allowed) {
      throw new BadInputException(function + " is not allowed " + mode.when + ".");
    }
  }

  private void move(String function, Mode from, Mode to, Runnable work) {
    require(function, mode == from);
    mode = Mode.FAILED;
    work.run();
    mode = to;
  }

  private void setUp(double start, double stop) {
    require("fmi2SetupExperiment", mode == Mode.INSTANTIATED);
    if (!(Double.isFinite(start) && stop >= start)) {
      throw new BadInputException(
          "The start time must be finite, and the stop time not before it.");
    }
    discardPlant();
    startTime = start;
    stopTime = stop;
    time = start;
  }

  private void set(int[] references, double[] values) {
    require("fmi2SetReal", mode != Mode.TERMINATED && mode != Mode.FAILED);
    boolean running = mode == Mode.RUNNING;
    for (int reference : references) {
      Variable variable = variables.get(reference);
      boolean computed =
          variable.role() == Variable.Role.OUTPUT || variable.role() == Variable.Role.LOCAL;
      boolean changes = variable.role() == Variable.Role.INPUT || content.isSampled();
      if (computed || (running && !changes)) {
        throw new BadInputException(
            "'"
                + variable.name()
                + "' cannot be set"
                + (computed ? "." : " after initialization."));
      }
    }
    if (running) {
      plant().set(references, values);
      return;
    }
    for (int i = 0; i < references.length; i++) {
      given.put(references[i], values[i]);
    }
    discardPlant();
  }

  private void step(double from, double to) {
    require("fmi2DoStep", mode == Mode.RUNNING);
    if (!(to >= from && Double.isFinite(to - from))) {
      throw new BadInputException("A step must go forward.");
    }
    // A host that adds its steps up gathers rounding errors.
    double rounding = 1e-9 * Math.abs(to) + 1e-6 * (to - from);
    if (Math.abs(from - time) > rounding) {
      throw new BadInputException(
          "This step begins at " + from + " s, but the FMU is at " + time + " s.");
    }
    if (to > stopTime + rounding) {
      throw new BadInputException(
          "This step ends at " + to + " s, after the stop time of " + stopTime + " s.");
    }
    if (to > from) {
      move("fmi2DoStep", Mode.RUNNING, Mode.RUNNING, () -> plant().step(from, to));
      time = to;
    }
  }

  /** The mode, the times, the count of start values, their references and values, and the state. */
  private double[] save() {
    DoubleStream.Builder saved = DoubleStream.builder().add(mode.ordinal());
    saved.add(startTime).add(stopTime).add(time).add(given.size());
    given.forEach((reference, value) -> saved.add(reference).add(value));
    DoubleStream.of(
            plant()
                .save()
                .orElseThrow(() -> new BadInputException("This FMU cannot save its state.")))
        .forEach(saved);
    return saved.build().toArray();
  }

  private void restore(double[] saved) {
    if (saved.length < SAVED_HEAD
        || !(saved[0] >= 0 && saved[0] < Mode.values().length)
        || !(saved[4] >= 0 && SAVED_HEAD + 2 * saved[4] <= saved.length)) {
      throw new BadInputException("This is not a state of this FMU.");
    }
    int end = SAVED_HEAD + 2 * (int) saved[4];
    Map<Integer, Double> then = new TreeMap<>();
    for (int i = SAVED_HEAD; i < end; i += 2) {
      then.put((int) saved[i], saved[i + 1]);
    }
    if (!then.equals(given) || saved[1] != startTime) {
      discardPlant();
      given = then;
    }
    startTime = saved[1];
    stopTime = saved[2];
    time = saved[3];
    mode = Mode.FAILED;
    plant().restore(Arrays.copyOfRange(saved, end, saved.length));
    mode = Mode.values()[(int) saved[0]];
  }

  private Plant plant() {
    if (plant == null) {
      Map<String, Double> numbers = new LinkedHashMap<>();
      given.forEach((reference, value) -> numbers.put(variables.get(reference).name(), value));
      plant = content.start(new StartValues(numbers, Map.of()), startTime);
    }
    return plant;
  }

  private void discardPlant() {
    if (plant != null) {
      plant.close();
      plant = null;
    }
  }
}
