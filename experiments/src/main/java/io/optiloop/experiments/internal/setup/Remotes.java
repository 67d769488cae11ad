package io.optiloop.experiments.internal.setup;

import io.optiloop.experiments.internal.link.ServerSource;
import io.optiloop.experiments.internal.spec.ConstantSpec;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.InputSpec;
import io.optiloop.experiments.internal.spec.OpcUaSpec;
import io.optiloop.experiments.internal.spec.PlantSpec;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Fills in the {@code opcua} key from the rest of the experiment. */
final class Remotes {
  private static final OpcUaSpec.Tag BY_NAME = OpcUaSpec.Tag.BY_NAME;
  private static final Duration PATIENCE = Duration.ofMinutes(10);

  private Remotes() {}

  /** Whether any part of a plant is behind a server. */
  static boolean in(PlantSpec plant) {
    return plant.opcua() != null
        || (plant.parts() != null && plant.parts().values().stream().anyMatch(Remotes::in));
  }

  /** The part's name is null for a whole plant. */
  static OpcUaSpec filled(OpcUaSpec spec, Experiment experiment, @Nullable String part) {
    Map<String, OpcUaSpec.Tag> inputs = new LinkedHashMap<>();
    Map<String, OpcUaSpec.Tag> outputs = new LinkedHashMap<>();
    if (part == null) {
      experiment.inputs().forEach((name, s) -> inputs.put(own(name, s.plant(), null), BY_NAME));
      experiment
          .disturbancesOrNone()
          .forEach((name, s) -> inputs.put(own(name, s.plant(), null), BY_NAME));
      experiment
          .measurements()
          .forEach((name, s) -> outputs.put(own(name, s.plant(), null), BY_NAME));
    }
    inputs.putAll(Objects.requireNonNullElse(spec.inputs(), Map.of()));
    outputs.putAll(Objects.requireNonNullElse(spec.outputs(), Map.of()));
    outputs.keySet().removeAll(inputs.keySet());
    experiment
        .inputs()
        .forEach(
            (name, input) ->
                inputs.computeIfPresent(
                    own(name, input.plant(), part), (key, tag) -> bounded(tag, input)));
    return new OpcUaSpec(
        spec.url(),
        Objects.requireNonNullElse(spec.write(), false),
        inputs,
        outputs,
        spec.constants(),
        spec.enable(),
        spec.heartbeat(),
        spec.status(),
        Objects.requireNonNullElse(spec.speed(), 1.0),
        Objects.requireNonNullElse(spec.timeout(), Duration.ofSeconds(5)),
        Objects.requireNonNullElse(
            spec.patience(), experiment.time().endless() ? Durations.NEVER : PATIENCE),
        spec.user(),
        spec.passwordVariable(),
        spec.security());
  }

  static ServerSource source(
      OpcUaSpec given,
      Experiment experiment,
      @Nullable String part,
      RemotePlants remotes,
      Place place,
      Consumer<String> warnings) {
    OpcUaSpec spec = filled(given, experiment, part);
    Set<String> constants =
        Objects.requireNonNullElse(experiment.constants(), Map.<String, ConstantSpec>of()).keySet();
    Map<String, OpcUaSpec.Tag> inputs = Objects.requireNonNull(spec.inputs());
    for (String name :
        Objects.requireNonNullElse(spec.constants(), Map.<String, OpcUaSpec.Tag>of()).keySet()) {
      if (!constants.contains(name)
          || inputs.containsKey(name)
          || Objects.requireNonNull(spec.outputs()).containsKey(name)) {
        throw place.error(
            "'%s' under opcua.constants must be one of the experiment's constants, and no input or output of the server. %s"
                .formatted(name, Names.suggest(name, constants)));
      }
    }
    Set<String> watched = watched(experiment, part);
    Map<String, String> written = new HashMap<>();
    spec.tags()
        .forEach(
            (name, tag) -> {
              boolean writes = inputs.containsKey(name) && !watched.contains(name);
              if (!writes && !tag.companions().isEmpty()) {
                throw place.error(
                    "'%s' is only read, so it takes no '%s'. Remove that key."
                        .formatted(name, String.join("' or '", tag.companions().keySet())));
              }
              claim(
                  written,
                  writes && Objects.requireNonNull(spec.write()) ? tag.value() : null,
                  "'" + name + "'",
                  place);
            });
    claim(written, spec.heartbeat(), "the heartbeat", place);
    claim(written, spec.status(), "the status", place);
    claim(written, spec.enable(), "the enable switch", place);
    return new ServerSource(spec, part, watched, remotes.open(spec, place), place, warnings);
  }

  private static void claim(
      Map<String, String> nodes, @Nullable String node, String user, Place place) {
    String other = node == null ? null : nodes.put(node, user);
    if (other != null) {
      throw place.error(
          "%s and %s have the same node, %s, and one would overwrite the other. Give each its own."
              .formatted(other, user, node));
    }
  }

  private static OpcUaSpec.Tag bounded(OpcUaSpec.Tag tag, InputSpec input) {
    return tag.between(
        tag.min() == null ? input.min() : tag.min(), tag.max() == null ? input.max() : tag.max());
  }

  /** The disturbances for which the experiment gives no course: the plant has its own. */
  private static Set<String> watched(Experiment experiment, @Nullable String part) {
    return experiment.disturbancesOrNone().entrySet().stream()
        .filter(
            each ->
                each.getValue().steps() == null
                    && each.getValue().csv() == null
                    && each.getValue().formula() == null)
        .map(each -> own(each.getKey(), each.getValue().plant(), part))
        .collect(Collectors.toSet());
  }

  /** The longest that a sample may wait for a server. */
  static Duration patience(PlantSpec plant, Experiment experiment) {
    if (plant.opcua() != null) {
      Duration patience =
          Objects.requireNonNull(filled(plant.opcua(), experiment, null).patience());
      return patience.equals(Durations.NEVER) ? PATIENCE : patience;
    }
    return Objects.requireNonNullElse(plant.parts(), Map.<String, PlantSpec>of()).values().stream()
        .map(part -> patience(part, experiment))
        .reduce(Duration.ZERO, Duration::plus);
  }

  private static String own(String name, @Nullable String inPlant, @Nullable String part) {
    String full = Objects.requireNonNullElse(inPlant, name);
    return part != null && full.startsWith(part + ".") ? full.substring(part.length() + 1) : full;
  }
}
