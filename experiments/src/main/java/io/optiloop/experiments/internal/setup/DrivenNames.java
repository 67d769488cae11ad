package io.optiloop.experiments.internal.setup;

import io.optiloop.experiments.internal.spec.DisturbanceSpec;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.InputSpec;
import io.optiloop.experiments.internal.spec.MeasurementSpec;
import io.optiloop.experiments.internal.spec.PlantSpec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The variables that an experiment changes during a run, so that a tunable parameter can be one.
 */
final class DrivenNames {
  private DrivenNames() {}

  static Set<String> inPlant(Experiment experiment) {
    return of(experiment, InputSpec::plant, DisturbanceSpec::plant, MeasurementSpec::plant);
  }

  static Set<String> inModel(Experiment experiment) {
    return of(experiment, InputSpec::model, DisturbanceSpec::model, MeasurementSpec::model);
  }

  private static Set<String> of(
      Experiment experiment,
      Function<InputSpec, @Nullable String> input,
      Function<DisturbanceSpec, @Nullable String> disturbance,
      Function<MeasurementSpec, @Nullable String> valve) {
    Map<String, String> names = new HashMap<>();
    for (String name : experiment.loopsOrNone().keySet()) {
      names.put(
          name, Optional.ofNullable(experiment.measurements().get(name)).map(valve).orElse(name));
    }
    experiment
        .inputs()
        .forEach(
            (name, spec) -> names.put(name, Objects.requireNonNullElse(input.apply(spec), name)));
    experiment
        .disturbancesOrNone()
        .forEach(
            (name, spec) ->
                names.put(name, Objects.requireNonNullElse(disturbance.apply(spec), name)));
    return Set.copyOf(names.values());
  }

  /** Those of a whole and the ends of its connections, as one of its parts calls them. */
  static Set<String> inPart(Set<String> whole, PlantSpec spec, String part) {
    return Stream.concat(
            whole.stream(),
            Stream.ofNullable(spec.connections())
                .flatMap(List::stream)
                .map(PlantSpec.Connection::to))
        .map(name -> name.startsWith(part + ".") ? name.substring(part.length() + 1) : name)
        .collect(Collectors.toUnmodifiableSet());
  }
}
