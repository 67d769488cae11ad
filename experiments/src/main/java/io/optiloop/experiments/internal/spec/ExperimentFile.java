package io.optiloop.experiments.internal.spec;

import io.optiloop.experiments.internal.files.Assignment;
import io.optiloop.experiments.internal.files.Binder;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.YamlReader;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/**
 * An experiment as written, with any changes from the command line. Immutable.
 *
 * @param name for the result's folder and the report
 * @param folder what paths are relative to
 * @param switched the sections whose method was changed, in which the file's keys for its own
 *     method may be passed over
 * @param stepped whether the user's own program steps the loop
 */
public record ExperimentFile(
    String name, Path folder, Node.Mapping root, Set<String> switched, boolean stepped) {
  /** Keys of which a section takes one; setting one replaces the others. */
  private static final Map<String, List<String>> ALTERNATIVES =
      Map.of(
          "plant", List.of("fmu", "ssp", "equations", "parts", "opcua", "plugin"),
          "model", List.of("fmu", "equations", "step-response"),
          "objective", List.of("maximize", "minimize"));

  private static final Node NO_PLANT = Node.Mapping.empty(Node.NOWHERE);

  /** Opens a file, a folder that holds experiment.yaml, or a built-in by its name. */
  public static ExperimentFile open(String given) {
    return open(given, Path.of(""));
  }

  /** Likewise, with a path relative to a folder. */
  public static ExperimentFile open(String given, Path base) {
    Path path = resolve(given, base);
    if (Files.isRegularFile(path)) {
      return read(path, path.toString());
    }
    Optional<Path> example = Examples.find(given);
    if (example.isPresent()) {
      return read(example.get(), given);
    }
    if (Files.isRegularFile(path.resolve(Examples.FILE))) {
      return open(Examples.FILE, path);
    }
    throw Place.of(given)
        .error(
            "there is no such experiment file, and no built-in of that name. "
                + Names.suggest(given, Examples.names()));
  }

  private static Path resolve(String given, Path base) {
    try {
      return base.resolve(given);
    } catch (InvalidPathException e) {
      throw Place.of(given).error("this is not a valid path: " + e.getReason() + ".");
    }
  }

  private static ExperimentFile read(Path file, String label) {
    Path folder = Objects.requireNonNullElse(file.getParent(), Path.of(""));
    String stem = file.getFileName().toString().replaceFirst("(?<=.)\\.[^.]*$", "");
    Path outer = folder.toAbsolutePath().normalize().getFileName();
    return of(
        stem.equals("experiment") && outer != null ? outer.toString() : stem,
        folder,
        YamlReader.read(file, label));
  }

  /** An experiment from a document that is already read. */
  public static ExperimentFile of(String name, Path folder, Node document) {
    if (!(document instanceof Node.Mapping root)) {
      throw document
          .place()
          .error(
              String.format(
                  "an experiment is a group of keys (time, plant, model, inputs, ...), but this"
                      + " file holds %s. 'optiloop init williams-otto DIR' writes one to start"
                      + " from.",
                  document.describe()));
    }
    return new ExperimentFile(
        name,
        folder,
        StoredDefaults.isStored(root) ? StoredDefaults.migrated(root) : root,
        Set.of(),
        false);
  }

  /** With changes written KEY=VALUE, made in order. */
  public ExperimentFile with(List<String> assignments) {
    ExperimentFile changed = this;
    for (String text : assignments) {
      changed = changed.with(Assignment.parse(text));
    }
    return changed;
  }

  public ExperimentFile with(Assignment change) {
    String[] parts = change.key().split("\\.", -1);
    Node.Mapping before = root;
    Set<String> nowSwitched = new HashSet<>(switched);
    if (parts.length == 2 && root.get(parts[0]).orElse(null) instanceof Node.Mapping section) {
      List<String> alternatives = ALTERNATIVES.getOrDefault(parts[0], List.of());
      if (alternatives.contains(parts[1]) && !(change.value() instanceof Node.Empty)) {
        before = root.with(parts[0], section.without(alternatives));
      }
      if (parts[1].equals("method")
          && !section
              .get("method")
              .map(Node::describe)
              .equals(Optional.of(change.value().describe()))) {
        nowSwitched.add(parts[0]);
      }
    }
    return new ExperimentFile(
        name, folder, (Node.Mapping) change.applyTo(before), Set.copyOf(nowSwitched), stepped);
  }

  /** For a loop that the user's own program steps, which needs no {@code plant} section. */
  public ExperimentFile withPlantOptional() {

    return new ExperimentFile(
        name,
        folder,
        root.get("plant").isPresent() ? root : root.with("plant", NO_PLANT),
        switched,
        true);
  }

  public ExperimentFile withRoot(Node.Mapping other) {
    return new ExperimentFile(name, folder, other, switched, stepped);
  }

  public boolean hasPlant() {
    return !root.get("plant").equals(Optional.of(NO_PLANT));
  }

  public Binder binder() {
    return new Binder(folder);
  }

  /** Checks the keys and the types of their values. */
  public Experiment experiment() {
    // A newer file may have keys unknown here, so its version is the first thing to say.
    if (root.get("format").orElse(null) instanceof Node.Scalar format
        && format.text().matches("\\d{1,9}")
        && Integer.parseInt(format.text()) > Experiment.FORMAT) {
      throw format
          .place()
          .error(
              String.format(
                  "this experiment has format %s, but this Optiloop reads up to format %s. Use a"
                      + " newer Optiloop.",
                  format.text(), Experiment.FORMAT));
    }
    if (root.get("experiment").isPresent()) {
      throw place("experiment")
          .error(
              "this is a study, not an experiment. Use 'optiloop study', with --check to check"
                  + " it.");
    }
    return binder().bind(withStepTest().without(List.of("$schema")), Experiment.class, "");
  }

  /**
   * {@code step-response: auto} names no file; it stands for a {@code step-test}, however empty.
   */
  private Node.Mapping withStepTest() {
    if (!(root.get("model").orElse(null) instanceof Node.Mapping model
        && model.get("step-response").orElse(null) instanceof Node.Scalar source
        && source.text().equalsIgnoreCase("auto"))) {
      return root;
    }
    Node test = model.get("step-test").orElse(Node.Mapping.empty(source.place()));
    return root.with("model", model.without(List.of("step-response")).with("step-test", test));
  }

  /** The place of the value under these keys, or of the nearest that exists. */
  public Place place(String... keys) {
    return root.placeOf(keys);
  }
}
