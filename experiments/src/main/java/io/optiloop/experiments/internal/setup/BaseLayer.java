package io.optiloop.experiments.internal.setup;

import io.optiloop.experiments.internal.spec.InputSpec;
import io.optiloop.experiments.internal.spec.LoopSpec;
import io.optiloop.models.PlantSource;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.loops.LoopedModel;
import io.optiloop.models.internal.loops.LoopedPlant;
import io.optiloop.models.internal.loops.Pid;
import io.optiloop.models.internal.prediction.ModelSource;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An experiment's loops, checked against the plant and the model, and closed round both. */
final class BaseLayer {
  final @Nullable PlantSource openPlant;
  final @Nullable ModelSource openModel;
  private final LoopSection section;
  private final boolean simulated;

  /** The loops without which the model is not stable. */
  private final Set<String> stabilizing;

  /** Fills in each loop's range and start. Either source is null if there is none yet. */
  BaseLayer(
      LoopSection given,
      @Nullable PlantSource plant,
      @Nullable ModelSource model,
      boolean simulated) {
    this(
        given.with(ranges(given, simulated ? plant : null, closes(given) ? model : null), Map.of()),
        plant,
        model,
        simulated,
        Set.of());
  }

  private BaseLayer(
      LoopSection section,
      @Nullable PlantSource plant,
      @Nullable ModelSource model,
      boolean simulated,
      Set<String> stabilizing) {
    this.section = section;
    openPlant = plant;
    openModel = model;
    this.simulated = simulated;
    this.stabilizing = stabilizing;
  }

  /** Step responses were taken with the loops closed already. */
  private static boolean closes(LoopSection section) {
    return section.experiment().model().stepResponse() == null
        && !section.experiment().model().needsStepTest();
  }

  boolean closesModel() {
    return closes(section);
  }

  private static Map<String, LoopSpec> ranges(
      LoopSection section, @Nullable PlantSource plant, @Nullable ModelSource model) {
    Map<String, LoopSpec> filled = new LinkedHashMap<>();
    for (String valve : section.valves()) {
      List<Variable> declared = new ArrayList<>();
      if (plant != null) {
        declared.addAll(valve(section, valve, new Catalog("plant", plant.variables()), true));
      }
      if (model != null) {
        declared.addAll(valve(section, valve, new Catalog("model", model.variables()), false));
      }
      LoopSpec loop = section.loop(valve);
      InputSpec input = section.experiment().inputs().get(valve);
      double min =
          first(
              loop.min(),
              input == null ? null : input.min(),
              declared.stream().mapToDouble(Variable::min).max().orElse(Double.NaN));
      double max =
          first(
              loop.max(),
              input == null ? null : input.max(),
              declared.stream().mapToDouble(Variable::max).min().orElse(Double.NaN));
      if (!(max > min && max - min < 1e300)) {
        throw section
            .place(valve)
            .error(
                "the loop on '"
                    + valve
                    + "' needs the range of its output. Give 'min:' and a greater 'max:'.");
      }
      double start =
          first(
              loop.start(),
              input == null ? null : input.start(),
              declared.stream()
                  .mapToDouble(Variable::start)
                  .filter(value -> value >= min && value <= max)
                  .findFirst()
                  .orElse((min + max) / 2));
      if (start < min || start > max) {
        throw section
            .place(valve, "start")
            .error(
                "the loop on '%s' starts at %s, outside its range %s to %s. Correct one of them."
                    .formatted(valve, start, min, max));
      }
      filled.put(
          valve,
          new LoopSpec(
              loop.measure(),
              loop.setPoint(),
              null,
              null,
              null,
              null,
              min,
              max,
              start,
              null,
              null));
    }
    return filled;
  }

  private static double first(@Nullable Double own, @Nullable Double other, double standard) {
    return own != null ? own : Objects.requireNonNullElse(other, standard);
  }

  /** Checks a loop's names, and gives its valve unless that is another loop's set point. */
  private static List<Variable> valve(
      LoopSection section, String valve, Catalog catalog, boolean inPlant) {
    LoopSpec loop = section.loop(valve);
    catalog.readable(section.own(loop.measure(), inPlant), section.place(valve, "measure"));
    if (loop.fixed().isEmpty()
        && catalog
            .find(section.own(loop.setPoint(), inPlant))
            .filter(own -> own.role() != Variable.Role.INPUT)
            .isPresent()) {
      throw section
          .place(valve, "set-point")
          .error(
              "the %s has a variable '%s' of its own. Give the set point another name."
                  .formatted(inPlant ? "plant" : "model", loop.setPoint()));
    }
    return section.innerLoop(valve).isPresent()
        ? List.of()
        : List.of(catalog.input(section.own(valve, inPlant), section.place(valve)));
  }

  LoopSection section() {
    return section;
  }

  boolean isEmpty() {
    return specs().isEmpty();
  }

  Map<String, LoopSpec> specs() {
    return section.experiment().loopsOrNone();
  }

  /** With further keys, which do not replace those that are there. */
  BaseLayer with(
      Map<String, LoopSpec> loops, Map<String, InputSpec> setPoints, Set<String> needed) {
    return new BaseLayer(section.with(loops, setPoints), openPlant, openModel, simulated, needed);
  }

  /** A plant behind a server has its own loops. */
  PlantSource plant(PlantSource open) {
    PlantSource closed = open;
    for (String valve : simulated ? section.valves() : List.<String>of()) {
      closed =
          LoopedPlant.source(
              closed,
              pid(valve, true),
              Objects.requireNonNullElse(section.loop(valve).noise(), 0.0) > 0);
    }
    return closed;
  }

  ModelSource model(ModelSource open) {
    ModelSource closed = open;
    for (String valve : closesModel() ? section.valves() : List.<String>of()) {
      closed = LoopedModel.of(closed, pid(valve, false));
    }
    return closed;
  }

  /**
   * A wrong model may need a valve beyond its range where the plant does not. If the model then ran
   * away, nothing could be learnt, so the model's stabilizing loops do not saturate.
   */
  private Pid pid(String valve, boolean inPlant) {
    LoopSpec loop = section.loop(valve);
    return loop.pid(
        section.own(valve, inPlant),
        section.own(loop.measure(), inPlant),
        loop.fixed().isPresent() ? null : section.own(loop.setPoint(), inPlant),
        loop.fixed().orElse(Double.NaN),
        inPlant || !stabilizing.contains(valve));
  }
}
