package io.optiloop.models.internal.language;

import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.flattening.FlatModel;
import io.optiloop.models.internal.language.flattening.Flattener;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.library.ClassChoice;
import io.optiloop.models.internal.language.library.ClassLibrary;
import io.optiloop.models.internal.language.library.ModelicaFiles;
import io.optiloop.models.internal.language.simulation.CompiledModel;
import io.optiloop.models.internal.language.terms.Term;
import io.optiloop.models.internal.ode.OdeModel;
import io.optiloop.models.internal.parts.SimplePlantSource;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.ModelSource;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * A checked Modelica model, which can serve as a plant or as a controller's model. Threads may
 * share it. Whatever is wrong in its files is a {@link BadInputException} with line and column.
 */
public final class Equations {
  private final ModelicaFiles files;
  private final @Nullable String className;
  private final double timeUnit;
  private final Map<String, Double> given;
  private final FlatModel flat;
  private final CompiledModel model;

  private Equations(
      ModelicaFiles files, @Nullable String className, double timeUnit, Map<String, Double> set) {
    if (!(timeUnit > 0 && Double.isFinite(timeUnit))) {
      throw Place.of(files.name()).error("the time unit must be longer than zero.");
    }
    this.files = files;
    this.className = className;
    this.timeUnit = timeUnit;
    given = set;
    ClassLibrary library = new ClassLibrary(files);
    flat = Flattener.flatten(library, ClassChoice.of(library, className), set);
    model = new CompiledModel(flat, timeUnit);
  }

  /** Reads a file in which der() and time count in units of {@code timeUnitSeconds}. */
  public static Equations read(Path file, double timeUnitSeconds) {
    return of(ModelicaFiles.read(file), null, timeUnitSeconds);
  }

  /** Reads text; {@code fileName} names it in messages. */
  public static Equations parse(String text, String fileName, double timeUnitSeconds) {
    return of(ModelicaFiles.of(text, fileName), null, timeUnitSeconds);
  }

  /** Takes the class with this name from the files, or without a name the one that is meant. */
  public static Equations of(
      ModelicaFiles files, @Nullable String className, double timeUnitSeconds) {
    return new Equations(files, className, timeUnitSeconds, Map.of());
  }

  /** One text that holds all its files. */
  public String text() {
    return files.text();
  }

  /** The model that results if these numbers are set, since some of them may be structural. */
  public Equations restructured(Map<String, Double> set) {
    Map<String, Double> all = new LinkedHashMap<>(given);
    all.putAll(set);
    boolean same =
        all.equals(given)
            || set.entrySet().stream()
                .allMatch(
                    each ->
                        flat.structural
                            .getOrDefault(each.getKey(), each.getValue())
                            .equals(each.getValue()));
    return same ? this : new Equations(files, className, timeUnit, all);
  }

  public String name() {
    return flat.name;
  }

  /** In the order of their declarations. A state has that role even if declared an output. */
  public List<Variable> variables() {
    return model.variables;
  }

  /** What may not be as the author meant it, each with its place. */
  public List<String> warnings() {
    List<String> all = new ArrayList<>(flat.warnings);
    all.addAll(model.sorted.warnings);
    all.addAll(model.initialization.warnings);
    if (flat.experiment.getOrDefault("StartTime", 0.0) != 0) {
      all.add(flat.place + ": the annotation's StartTime is not used; a plant starts at time 0.");
    }
    return all;
  }

  /** A time from the model's experiment annotation, such as StopTime, in seconds. */
  public OptionalDouble experimentTime(String key) {
    double seconds = flat.experiment.getOrDefault(key, 0.0) * timeUnit;
    return seconds > 0 && Double.isFinite(seconds)
        ? OptionalDouble.of(seconds)
        : OptionalDouble.empty();
  }

  /** The equations as a plant. They are compiled once, when the first instance starts. */
  public PlantSource plant() {
    return new SimplePlantSource(flat.name, model.variables, model::plant);
  }

  /** A plant whose clock starts at so many seconds. */
  public Plant start(StartValues values, double time) {
    return model.plant(values, time);
  }

  /**
   * Whether the first value of a parameter or state follows from other values, unless it is set.
   */
  public boolean isCalculated(String name) {
    return model.initialization.isCalculated(model.find(name));
  }

  /** The equations as a controller's model; binding it gives an {@link OdeModel}. */
  public ModelSource model() {
    Optional<FlatModel.Mention> event = flat.eventUse();
    if (event.isPresent()) {
      String word = event.get().word();
      throw event
          .get()
          .origin()
          .error(
              "a controller's model cannot use '"
                  + word
                  + "', because its predictions could not be differentiated. "
                  + (word.equals("delay")
                      ? "Write the delay as a few first-order lags in a row."
                      : "Write the switch with min, max or tanh, or leave it to the plant."));
    }
    if (model.sorted.timed) {
      throw flat.timeUse()
          .error(
              "a controller's model cannot use 'time', because it must have steady states. Make"
                  + " what changes an input, and give it under 'disturbances' in the experiment.");
    }
    return new AsModel();
  }

  private final class AsModel implements ModelSource {
    @Override
    public String name() {
      return flat.name;
    }

    @Override
    public List<Variable> variables() {
      return model.variables;
    }

    @Override
    public Map<String, Double> parameters(StartValues set) {
      double[] start = model.start(set);
      Map<String, Double> values = new LinkedHashMap<>();
      flat.variables.stream()
          .filter(this::isParameter)
          .forEach(each -> values.put(each.name, start[each.slot]));
      return values;
    }

    private boolean isParameter(Symbol symbol) {
      return model.variable(symbol).role() == Variable.Role.PARAMETER;
    }

    /** A parameter that others define follows them. */
    @Override
    public boolean uncertainByDefault(String parameter) {
      Symbol symbol = model.find(parameter);
      Term value = symbol.attributes().value();
      return !flat.structural.containsKey(parameter)
          && !model.initialization.isSolved(symbol)
          && (value == null || flat.symbols.in(value).stream().noneMatch(this::isParameter));
    }

    @Override
    public Model bind(Binding binding) {
      return new OdeModel(model.ode(binding), binding);
    }
  }
}
