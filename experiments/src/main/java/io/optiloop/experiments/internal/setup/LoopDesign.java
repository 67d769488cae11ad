package io.optiloop.experiments.internal.setup;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.control.internal.stability.LoopTuner;
import io.optiloop.control.internal.stability.Mode;
import io.optiloop.control.internal.stability.OperatingRegion;
import io.optiloop.control.internal.stability.Stabilizer;
import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.InputSpec;
import io.optiloop.experiments.internal.spec.LoopSpec;
import io.optiloop.experiments.internal.spec.ModelSpec;
import io.optiloop.models.PlantSource;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.models.internal.loops.Pid;
import io.optiloop.models.internal.ode.OdeModel;
import io.optiloop.models.internal.prediction.ModelSource;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Completes the base layer from the model, and refuses a model that stays unstable under it. */
record LoopDesign(ExperimentFile file, Consumer<String> warnings) {
  private static final int EXECUTIONS_PER_SAMPLE = 10;

  /** An unstable mode may grow by this share between two executions of its loop. */
  private static final double GROWTH_PER_EXECUTION = 0.05;

  /** The given loops with what they leave out. */
  BaseLayer tuned(BaseLayer layer, ModelSpec spec) {
    LoopSection section = layer.section();
    ControlProblem open = layer.closesModel() ? opened(layer, spec) : null;
    OperatingRegion region =
        open != null && open.model() instanceof OdeModel model
            ? (batches()
                ? OperatingRegion.atStart(open, model)
                : OperatingRegion.of(open, model, true))
            : null;
    Map<String, LoopSpec> loops = new LinkedHashMap<>();
    Set<String> needed = new HashSet<>();
    for (String valve : section.valves()) {
      LoopSpec loop = section.loop(valve);
      Duration every =
          loop.every() != null
              ? loop.every()
              : period(region, section.experiment().inputs().containsKey(valve));
      LoopTuner.Request request =
          open == null
              ? null
              : new LoopTuner.Request(
                  open.inputNames().indexOf(innermost(section, valve)),
                  open.outputNames().indexOf(loop.measure()),
                  Sources.seconds(every),
                  section.depth(valve) - 1,
                  loop.gain(),
                  loop.integral() == null ? null : loop.tuning().integral(),
                  loop.derivative() == null ? null : loop.tuning().derivative());
      Pid.Tuning tuning = loop.tuning();
      if (loop.gain() == null || loop.integral() == null) {
        tuning =
            tune(section, valve, open, region, request)
                .tuning(Objects.requireNonNullElse(loop.weight(), loop.gain() == null ? 0.0 : 1.0));
        warnings.accept(
            "the loop on '%s' is tuned from the model: %s.".formatted(valve, text(tuning)));
      }
      loops.put(valve, spec(loop.measure(), loop.setPoint(), tuning, every, null));
      OperatingRegion closed =
          region == null || request == null
              ? null
              : region.closed(tuning, request.every(), request.valve(), request.measure());
      if ((region == null || closed == null)
          ? (open != null && !open.stable())
          : (region.rests() && closed.lasting() < region.lasting())) {
        needed.add(valve);
      }
      region = closed;
    }
    if (region != null && region.rests()) {
      judge(
          region,
          "loops",
          "under these loops the model still has %s. Check the sign and the size of each gain, or"
              + " leave gain and integral out to have them tuned; a level needs a loop of its"
              + " own.");
    }
    return layer.with(loops, Map.of(), needed);
  }

  private ControlProblem opened(BaseLayer layer, ModelSpec spec) {
    LoopSection section = layer.section();
    ModelSource model = Objects.requireNonNull(layer.openModel);
    ExperimentFile opened = section.opened();
    List<Variable> inPlant = new ArrayList<>();
    Set<String> valves =
        section.valves().stream()
            .map(valve -> section.own(valve, true))
            .collect(Collectors.toSet());
    // A server only lets its valves be read, and need not show the loops' measures.
    for (Variable each :
        layer.openPlant == null ? List.<Variable>of() : layer.openPlant.variables()) {
      inPlant.add(
          valves.contains(each.name())
              ? Variable.of(each.name(), Variable.Role.INPUT, each.unit(), each.start())
              : each);
    }
    inPlant.addAll(new AbsentPlant(opened.experiment(), model.variables()).variables());
    return new ProblemReader(opened, inPlant, model.variables(), warning -> {})
        .problem(model, spec);
  }

  private static String innermost(LoopSection section, String valve) {
    return section.innerLoop(valve).map(inner -> innermost(section, inner)).orElse(valve);
  }

  private static LoopTuner.Design tune(
      LoopSection section,
      String valve,
      @Nullable ControlProblem open,
      @Nullable OperatingRegion region,
      LoopTuner.@Nullable Request request) {
    if (open == null
        || request == null
        || (region == null && section.innerLoop(valve).isPresent())) {
      throw section
          .place(valve)
          .error(
              "the loop on '"
                  + valve
                  + "' cannot be tuned from this kind of model. Give its gain and integral.");
    }
    return (region == null ? LoopTuner.tune(open, request) : LoopTuner.tune(region, request))
        .orElseThrow(
            () ->
                section
                    .place(valve)
                    .error(
                        "in the model, no tuning lets '%s' hold '%s'. Pair it with a variable that it moves, or give gain and integral."
                            .formatted(valve, section.loop(valve).measure())));
  }

  /** The loops that the model needs where the loop may go; empty if it needs none. */
  Optional<BaseLayer> chosen(BaseLayer layer, ControlProblem open) {
    if (batches()
        || !(open.model() instanceof OdeModel model)
        || (open.stable() && !OperatingRegion.surveyable(model))) {
      return Optional.empty();
    }
    OperatingRegion region = OperatingRegion.of(open, model, false);
    if (!region.rests() || region.lasting() == 0) {
      return Optional.empty();
    }
    Duration every = period(region, true);
    Stabilizer stabilizer =
        new Stabilizer(region, !Layers.transientEconomics(file), Sources.seconds(every));
    judge(
        stabilizer.region(),
        "model",
        "the model has %s, and no loop from a measurement to an input steadies it. Measure that"
            + " variable at every sample, give the input that controls it, or add constraints that"
            + " keep away from there.");
    Map<String, LoopSpec> loops = new LinkedHashMap<>();
    Map<String, InputSpec> setPoints = new LinkedHashMap<>();
    for (Stabilizer.Chosen loop : stabilizer.loops()) {
      Input valve = open.inputs().get(loop.valve());
      String measure = open.outputNames().get(loop.measure());
      String setPoint = NodeWriter.number(loop.start());
      if (loop.lower() < loop.upper()) {
        setPoint = unusedName(measure + "_sp", layer, open);
        setPoints.put(
            setPoint,
            new InputSpec(loop.lower(), loop.upper(), loop.start(), null, null, null, null));
      }
      loops.put(valve.name(), spec(measure, setPoint, loop.design().tuning(0), every, valve));
      String text =
          "the model has %s. So a loop moves '%s' to hold '%s' at %s: %s, every %s."
              .formatted(
                  loop.mode().grows() ? loop.mode().text() : "an integrating mode",
                  valve.name(),
                  measure,
                  setPoints.containsKey(setPoint) ? "the new input '" + setPoint + "'" : setPoint,
                  text(loop.design().tuning(0)),
                  Durations.text(every.toNanos()));
      if (!Remotes.in(file.experiment().plant())) {
        warnings.accept(text + " Give 'loops' to choose otherwise.");
      } else if (refuses(loop.mode())) {
        throw file.place("plant")
            .error(
                text.replace("So a loop moves", "It needs a loop in the control system that moves")
                    + " Set that up, and describe it under 'loops'; 'loops: {}' runs without.");
      } else {
        warnings.accept("the model has " + loop.mode().text() + ", and no loop is given for it.");
        return Optional.empty();
      }
    }
    return loops.isEmpty()
        ? Optional.empty()
        : Optional.of(layer.with(loops, setPoints, loops.keySet()));
  }

  private static String unusedName(String wanted, BaseLayer layer, ControlProblem open) {
    Set<String> taken = new HashSet<>(open.inputNames());
    taken.addAll(open.outputNames());
    taken.addAll(open.conditionNames());
    Stream.concat(
            Stream.ofNullable(layer.openPlant).map(PlantSource::variables),
            Stream.ofNullable(layer.openModel).map(ModelSource::variables))
        .flatMap(List::stream)
        .forEach(variable -> taken.add(variable.name()));
    return Stream.iterate(wanted, name -> name + "_")
        .filter(name -> !taken.contains(name))
        .findFirst()
        .orElseThrow();
  }

  private void judge(OperatingRegion region, String section, String text) {
    region
        .mode()
        .ifPresent(
            mode -> {
              if (refuses(mode)) {
                throw file.place(section).error(text.formatted(mode.text()));
              }
              if (mode.grows()) {
                warnings.accept(file.place(section) + ": " + text.formatted(mode.text()));
              }
            });
  }

  /** A plan over time can keep a level by itself, and so can one that learns nothing. */
  private boolean refuses(Mode mode) {
    return mode.nominal()
        && (mode.grows()
            || !(Layers.transientEconomics(file)
                || Choice.name(file, "adaptation").equals(Optional.of("none"))));
  }

  private boolean batches() {
    return file.experiment().time().batches() != null;
  }

  /** A loop that Optiloop closes for a user's own program can act only when it is called. */
  private Duration period(@Nullable OperatingRegion region, boolean own) {
    Duration sample = file.experiment().time().sample();
    if (own && file.stepped()) {
      return sample;
    }
    Duration every = Duration.ofNanos(Math.max(1, sample.toNanos() / EXECUTIONS_PER_SAMPLE));
    for (int k = 0;
        k < 6 && region != null && region.growth() * Sources.seconds(every) > GROWTH_PER_EXECUTION;
        k++) {
      every = every.dividedBy(2);
    }
    return every;
  }

  private static LoopSpec spec(
      String measure, String setPoint, Pid.Tuning tuning, Duration every, @Nullable Input valve) {
    return new LoopSpec(
        measure,
        setPoint,
        tuning.gain(),
        duration(tuning.integral()),
        duration(tuning.derivative()),
        tuning.weight(),
        valve == null ? null : valve.min(),
        valve == null ? null : valve.max(),
        valve == null ? null : Vectors.clamp(valve.start(), valve.min(), valve.max()),
        every,
        null);
  }

  private static Duration duration(double seconds) {
    return Duration.ofNanos(Math.round(seconds * 1e9));
  }

  private static String text(Pid.Tuning tuning) {
    return "gain %s, integral %s%s"
        .formatted(
            NodeWriter.number(tuning.gain()),
            Durations.text(duration(tuning.integral()).toNanos()),
            tuning.derivative() == 0
                ? ""
                : ", derivative " + Durations.text(duration(tuning.derivative()).toNanos()));
  }
}
