package io.optiloop.orchestrator.internal.setup;

import io.optiloop.control.internal.ControllerMethods;
import io.optiloop.orchestrator.internal.experiment.ExperimentFile;
import io.optiloop.orchestrator.internal.files.Node;
import io.optiloop.orchestrator.internal.files.Unbinder;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Settles which sections count when DMC is the only layer. */
final class Layers {
  private Layers() {}

  /**
   * With {@code controller.method: dmc}, a DMC regulator moves up to be the controller, so that
   * switching off the layer above it keeps its tuning. Modifiers have nobody to correct then.
   */
  static ExperimentFile arranged(ExperimentFile file, Consumer<String> warnings) {
    if (!names(file, "controller", ControllerMethods.DMC)) {
      return file;
    }
    if (Choice.name(file, "adaptation").isPresent() && !names(file, "adaptation", "none")) {
      warnings.accept("DMC alone uses no modifiers, so the adaptation method is passed over.");
    }
    Node.Mapping root = file.root().with("adaptation", Unbinder.of("none"));
    Set<String> switched = new HashSet<>(file.switched());
    if (names(file, "regulator", ControllerMethods.DMC)) {
      Node.Mapping merged = Choice.keys(file, "regulator");
      boolean forAnother = switched.remove("controller");
      for (Map.Entry<String, Node.Entry> entry :
          Choice.keys(file, "controller").entries().entrySet()) {
        Node value = entry.getValue().value();
        if (!forAnother || entry.getValue().place().line() == 0) {
          merged =
              merged.with(
                  entry.getKey(), overlaid(merged.get(entry.getKey()).orElse(value), value));
        }
      }
      root = root.with("controller", merged).without(List.of("regulator"));
    }
    return new ExperimentFile(file.name(), file.folder(), root, Set.copyOf(switched));
  }

  /** A setting by name keeps the names that the newer one leaves out. */
  private static Node overlaid(Node older, Node newer) {
    if (!(older instanceof Node.Mapping below && newer instanceof Node.Mapping above)) {
      return newer;
    }
    Map<String, Node.Entry> entries = new LinkedHashMap<>(below.entries());
    entries.putAll(above.entries());
    return new Node.Mapping(entries, above.place());
  }

  private static boolean names(ExperimentFile file, String section, String method) {
    return Choice.name(file, section).filter(method::equals).isPresent();
  }
}
