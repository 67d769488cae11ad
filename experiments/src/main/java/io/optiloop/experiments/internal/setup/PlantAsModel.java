package io.optiloop.experiments.internal.setup;

import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.Source;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.ode.OdeModel;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * An experiment's plant in the place of its model, with every course known. It is for scores alone.
 */
final class PlantAsModel {
  /** The keys that a model's section shares with a plant's. */
  private static final Set<String> KEYS =
      Set.of(
          "equations",
          "class",
          "fmu",
          "start",
          "set",
          "time-unit",
          "isolation",
          "timeout",
          "stop-time");

  private PlantAsModel() {}

  /**
   * Takes a file whose loops are complete. Empty if the plant hides its equations, or they cannot
   * serve.
   */
  static Optional<Setup> of(ExperimentFile file, RemotePlants remotes) {
    Experiment experiment = file.experiment();
    if (experiment.plant().equations() == null
        && !(experiment.plant().fmu() instanceof Source.Stored)) {
      return Optional.empty();
    }
    Node.Mapping plant = LoopSection.section(file.root(), "plant");
    Node.Mapping root =
        file.root()
            .without(List.of("estimator", "regulator", "record", "controller"))
            .with(
                "model",
                plant.without(
                    plant.entries().keySet().stream().filter(key -> !KEYS.contains(key)).toList()))
            .with("adaptation", Unbinder.of("none"));
    for (String key : List.of("inputs", "measurements", "disturbances", "constants")) {
      Node.Mapping section = LoopSection.section(root, key);
      for (Map.Entry<String, Node.Entry> entry : section.entries().entrySet()) {
        section = section.with(entry.getKey(), known(key, entry.getValue().value()));
      }
      root = root.with(key, section);
    }
    try {
      Setup setup = Setup.of(file.withRoot(root), remotes, warning -> {});
      if (setup.problem().model() instanceof OdeModel) {
        return Optional.of(setup);
      }
      setup.close();
    } catch (BadInputException | SimulationException e) {
      // A plant may have what no model may: events, delays, or a dependence on time.
      return Optional.empty();
    }
    return Optional.empty();
  }

  private static Node known(String section, Node given) {
    Node.Mapping keys =
        given instanceof Node.Mapping mapping
            ? mapping
            : given instanceof Node.Empty
                ? Node.Mapping.empty(given.place())
                : Node.Mapping.empty(given.place()).with("value", given);
    keys = keys.with("model", keys.get("plant").orElse(new Node.Empty(given.place())));
    return switch (section) {
      case "constants" -> keys.without(List.of("model")).with("preview", Unbinder.of(true));
      case "disturbances" ->
          keys.with("measured", Unbinder.of(true)).with("preview", Unbinder.of(true));
      default -> keys;
    };
  }
}
