package io.optiloop.experiments.internal.setup;

import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.spec.DisturbanceSpec;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.InputSpec;
import io.optiloop.experiments.internal.spec.LoopSpec;
import io.optiloop.experiments.internal.spec.MeasurementSpec;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An experiment's {@code loops}, and the experiment as it reads with them closed and opened. */
final class LoopSection {
  final ExperimentFile file;
  private final Experiment experiment;

  LoopSection(ExperimentFile file) {
    this.file = file;
    experiment = file.experiment();
    experiment.loopsOrNone().forEach(this::check);
  }

  Experiment experiment() {
    return experiment;
  }

  private void check(String valve, LoopSpec loop) {
    Set<String> movable = new LinkedHashSet<>(experiment.inputs().keySet());
    movable.addAll(experiment.loopsOrNone().keySet());
    movable.addAll(experiment.disturbancesOrNone().keySet());
    movable.remove(valve);
    if (loop.fixed().isEmpty() && !movable.contains(loop.setPoint())) {
      throw place(valve, "set-point")
          .error(
              "the set point '%s' is no number, and is not among the inputs. List it there with its min and max. %s"
                  .formatted(loop.setPoint(), Names.suggest(loop.setPoint(), movable)));
    }
    if (loop.measure().equals(valve) || movable.contains(loop.measure())) {
      throw place(valve, "measure")
          .error(
              "the loop on '%s' measures '%s', which is set from outside. Name a variable that responds to '%s'."
                  .formatted(valve, loop.measure(), valve));
    }
    if (experiment.disturbancesOrNone().containsKey(valve)) {
      throw place(valve)
          .error(
              "'"
                  + valve
                  + "' is a disturbance, so no loop can drive it. Remove it from one of the two.");
    }
    if (loop.gain() != null && loop.gain() == 0) {
      throw place(valve, "gain")
          .error(
              "a loop with a gain of 0 does nothing. Give another, or leave the key out to have it"
                  + " tuned.");
    }
    if (depth(valve) > experiment.loopsOrNone().size()) {
      throw place(valve, "set-point")
          .error(
              "these loops move each other's set points in a circle. Give the outermost a number or"
                  + " an input.");
    }
    if (experiment.loopsOrNone().keySet().containsAll(experiment.inputs().keySet())) {
      throw file.place("inputs")
          .error(
              "loops drive all the inputs, which leaves nothing to optimize. Make a set point an"
                  + " input.");
    }
  }

  /** One for a loop on its own, and one more for each loop above it in a cascade. */
  int depth(String valve) {
    Map<String, LoopSpec> loops = experiment.loopsOrNone();
    int depth = 0;
    for (LoopSpec loop = loops.get(valve);
        loop != null && depth <= loops.size();
        loop = loops.get(loop.setPoint())) {
      depth++;
    }
    return depth;
  }

  /** The driven inputs, with a cascade's inner loop before its outer one. */
  List<String> valves() {
    return experiment.loopsOrNone().keySet().stream()
        .sorted(Comparator.comparingInt(valve -> -depth(valve)))
        .toList();
  }

  LoopSpec loop(String valve) {
    return Objects.requireNonNull(experiment.loopsOrNone().get(valve));
  }

  Place place(String valve, String... keys) {
    return file.place(
        Stream.concat(Stream.of("loops", valve), Stream.of(keys)).toArray(String[]::new));
  }

  /** What a signal is called in the plant, or in the model. */
  String own(String name, boolean inPlant) {
    InputSpec input = experiment.inputs().get(name);
    MeasurementSpec measurement = experiment.measurements().get(name);
    DisturbanceSpec disturbance = experiment.disturbancesOrNone().get(name);
    String own =
        input != null
            ? (inPlant ? input.plant() : input.model())
            : measurement != null
                ? (inPlant ? measurement.plant() : measurement.model())
                : disturbance != null
                    ? (inPlant ? disturbance.plant() : disturbance.model())
                    : null;
    return Objects.requireNonNullElse(own, name);
  }

  private Node.Mapping names(String name) {
    return (Node.Mapping)
        Unbinder.of(
            new TreeMap<>(
                Stream.of("plant", "model")
                    .filter(owner -> !own(name, owner.equals("plant")).equals(name))
                    .collect(
                        Collectors.toMap(
                            owner -> owner, owner -> own(name, owner.equals("plant"))))));
  }

  /** As the optimizer sees it: each valve is a measurement, and its range a limit. */
  ExperimentFile closed() {
    Node.Mapping root = file.root();
    List<Node> limits = new ArrayList<>();
    for (String valve : experiment.loopsOrNone().keySet()) {
      root = without(root, "inputs", valve);
      // Stored step responses may have been taken without it.
      if (experiment.measurements().containsKey(valve)
          || experiment.model().stepResponse() == null) {
        root =
            experiment.measurements().containsKey(valve)
                ? root
                : with(root, "measurements", valve, names(valve));
        LoopSpec loop = loop(valve);
        if (loop.min() != null && loop.max() != null) {
          limits.add(range(valve, loop.min(), loop.max(), place(valve)));
        }
      }
    }
    return file.withRoot(withConstraints(root, limits));
  }

  /**
   * For the loops' design: each valve is an input, and each set point reads as its loop's measure,
   * within its bounds. The ranges and starts must have been filled in.
   */
  ExperimentFile opened() {
    Node.Mapping root = file.root();
    List<Node> limits = new ArrayList<>();
    for (String valve : valves()) {
      LoopSpec loop = loop(valve);
      if (innerLoop(valve).isEmpty()) {
        root =
            with(
                without(root, "measurements", valve),
                "inputs",
                valve,
                names(valve)
                    .overlaid(
                        (Node.Mapping)
                            Unbinder.of(
                                new InputSpec(
                                    loop.min(),
                                    loop.max(),
                                    loop.start(),
                                    null,
                                    null,
                                    null,
                                    null))));
      }
      if (!experiment.measurements().containsKey(loop.measure())) {
        root = with(root, "measurements", loop.measure(), names(loop.measure()));
      }
      InputSpec input = experiment.inputs().get(loop.setPoint());
      LoopSpec outer = experiment.loopsOrNone().get(loop.setPoint());
      Double min = outer != null ? outer.min() : input != null ? input.min() : null;
      Double max = outer != null ? outer.max() : input != null ? input.max() : null;
      if (min != null && max != null) {
        root =
            with(
                without(root, "inputs", loop.setPoint()),
                "measurements",
                loop.setPoint(),
                Unbinder.of(
                    Map.of(
                        "plant", own(loop.measure(), true), "model", own(loop.measure(), false))));
        limits.add(range(loop.measure(), min, max, place(valve)));
      }
      loop.fixed()
          .ifPresent(
              value ->
                  limits.add(
                      new Node.Scalar(
                          quoted(loop.measure()) + " == " + NodeWriter.number(value),
                          false,
                          place(valve))));
    }
    return file.withRoot(withConstraints(root, limits));
  }

  /** The loop whose set point this one drives. */
  Optional<String> innerLoop(String valve) {
    return valves().stream().filter(other -> loop(other).setPoint().equals(valve)).findFirst();
  }

  /** With these loops in place of its own, and with further inputs for their set points. */
  LoopSection with(Map<String, LoopSpec> loops, Map<String, InputSpec> setPoints) {
    Node.Mapping root = file.root().with("loops", section(file.root(), "loops"));
    for (Map.Entry<String, LoopSpec> loop : loops.entrySet()) {
      root =
          with(
              root,
              "loops",
              loop.getKey(),
              ((Node.Mapping) Unbinder.of(loop.getValue()))
                  .overlaid(section(section(root, "loops"), loop.getKey())));
    }
    for (Map.Entry<String, InputSpec> input : setPoints.entrySet()) {
      root = with(root, "inputs", input.getKey(), Unbinder.of(input.getValue()));
    }
    return new LoopSection(file.withRoot(root));
  }

  private static Node range(String name, double min, double max, Place place) {
    return new Node.Scalar(
        "%s <= %s <= %s".formatted(NodeWriter.number(min), quoted(name), NodeWriter.number(max)),
        false,
        place);
  }

  private static String quoted(String name) {
    return name.matches("[A-Za-z_][\\w.]*(\\[[\\d,]+])?") ? name : "'" + name + "'";
  }

  private Node.Mapping withConstraints(Node.Mapping root, List<Node> more) {
    List<Node> all = new ArrayList<>();
    String key = experiment.time().batches() == null ? "constraints" : "path-constraints";
    root.get(key)
        .ifPresent(
            given ->
                all.addAll(given instanceof Node.Sequence list ? list.items() : List.of(given)));
    all.addAll(more);
    return more.isEmpty() ? root : root.with(key, new Node.Sequence(all, root.placeOf(key)));
  }

  /** A section by names, also where it is written as a list of them. */
  static Node.Mapping section(Node.Mapping root, String key) {
    Node node = root.get(key).orElse(new Node.Empty(root.place()));
    Node.Mapping named =
        node instanceof Node.Mapping mapping ? mapping : Node.Mapping.empty(node.place());
    for (Node item : node instanceof Node.Sequence list ? list.items() : List.<Node>of()) {
      named = named.with(((Node.Scalar) item).text(), Node.Mapping.empty(item.place()));
    }
    return named;
  }

  private static Node.Mapping with(Node.Mapping root, String key, String name, Node value) {
    return root.with(key, section(root, key).with(name, value));
  }

  private static Node.Mapping without(Node.Mapping root, String key, String name) {
    return root.with(key, section(root, key).without(List.of(name)));
  }
}
