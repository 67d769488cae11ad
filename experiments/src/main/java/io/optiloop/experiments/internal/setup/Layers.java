package io.optiloop.experiments.internal.setup;

import io.optiloop.control.internal.MethodRegistry;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Settles which sections count under the experiment's controller. */
final class Layers {
  private Layers() {}

  static ExperimentFile arranged(ExperimentFile file, Consumer<String> warnings) {
    ExperimentFile layered = names(file, "controller", "dmc") ? dmcAlone(file, warnings) : file;
    return matched(
        matched(layered, MethodRegistry.ESTIMATORS, MethodRegistry.STEADY_ESTIMATORS, warnings),
        MethodRegistry.adaptations(),
        MethodRegistry.STEADY_ADAPTATIONS,
        warnings);
  }

  /** Whether the methods are those that learn the model's parameters. */
  static boolean learnsParameters(ExperimentFile written) {
    if (written.experiment().time().batches() != null) {
      return Choice.name(written, "adaptation").orElse("rates").equals("rates");
    }
    ExperimentFile file = arranged(written, warning -> {});
    return !steady(file)
        && Choice.name(file, "adaptation")
            .map(name -> name.equals("rates") || name.equals("gp"))
            .orElse(true);
  }

  static boolean transientEconomics(ExperimentFile file) {
    return Choice.keys(file, "controller").get("economics").orElse(null) instanceof Node.Scalar word
        && word.text().strip().equalsIgnoreCase("transient");
  }

  /** Whether the plant is optimized from one steady state to the next. */
  static boolean steady(ExperimentFile file) {
    return names(file, "controller", "rto");
  }

  /**
   * A section's method must be of the controller's kind, steady or transient. When the command line
   * chooses the controller, the file's method for another kind gives way to the default.
   */
  private static ExperimentFile matched(
      ExperimentFile file,
      MethodRegistry.Section<?, ?> transients,
      MethodRegistry.Section<?, ?> steadies,
      Consumer<String> warnings) {
    String section = transients.key();
    boolean steady = steady(file);
    List<String> transientNames = transients.names();
    List<String> steadyNames = steadies.names();
    List<String> own = steady ? steadyNames : transientNames;
    String name = Choice.name(file, section).orElse("");
    boolean overridden = fromCommandLine(file, "controller") && !fromCommandLine(file, section);
    if (own.contains(name) || !(steady ? transientNames : steadyNames).contains(name)) {
      Set<String> switched = new HashSet<>(file.switched());
      if (overridden) {
        switched.add(section);
      }
      return new ExperimentFile(
          file.name(), file.folder(), file.root(), Set.copyOf(switched), file.stepped());
    }
    String data =
        steady
            ? "transient data, and 'controller.method: rto' on steady states"
            : "steady states, and needs 'controller.method: rto'";
    String kind = section + " method '" + name + "' works on " + data;
    if (!overridden) {
      throw file.place(section, "method")
          .error(kind + ". Change the controller, or choose among " + String.join(", ", own) + ".");
    }
    warnings.accept("The file's " + kind + ", so the default takes its place.");
    return file.withRoot(file.root().without(List.of(section)));
  }

  private static boolean fromCommandLine(ExperimentFile file, String section) {
    return Choice.keys(file, section)
        .get("method")
        .filter(node -> node.place().line() == 0)
        .isPresent();
  }

  /**
   * With {@code controller.method: dmc}, a DMC regulator moves up to be the controller, so that
   * switching off the layer above it keeps its tuning. Modifiers have nobody to correct then.
   */
  private static ExperimentFile dmcAlone(ExperimentFile file, Consumer<String> warnings) {
    if (Choice.name(file, "adaptation").isPresent() && !names(file, "adaptation", "none")) {
      warnings.accept("DMC alone uses no modifiers, so the adaptation method is passed over.");
    }
    Node.Mapping root = file.root().with("adaptation", Unbinder.of("none"));
    Set<String> switched = new HashSet<>(file.switched());
    if (names(file, "regulator", "dmc")) {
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
    return new ExperimentFile(
        file.name(), file.folder(), root, Set.copyOf(switched), file.stepped());
  }

  /** A setting by name keeps the names that the newer one leaves out. */
  private static Node overlaid(Node older, Node newer) {
    return older instanceof Node.Mapping below && newer instanceof Node.Mapping above
        ? below.overlaid(above)
        : newer;
  }

  private static boolean names(ExperimentFile file, String section, String method) {
    return Choice.name(file, section).filter(method::equals).isPresent();
  }
}
