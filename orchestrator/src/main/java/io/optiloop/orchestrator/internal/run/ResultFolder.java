package io.optiloop.orchestrator.internal.run;

import io.optiloop.experiments.internal.files.Binder;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.files.YamlReader;
import io.optiloop.experiments.internal.link.Anchor;
import io.optiloop.experiments.internal.setup.Choice;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.experiments.internal.spec.StoredDefaults;
import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.io.Place;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import io.optiloop.orchestrator.internal.record.Bundle;
import io.optiloop.orchestrator.internal.record.Disk;
import io.optiloop.orchestrator.internal.record.Logs;
import io.optiloop.orchestrator.internal.score.Summary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The files of one run. */
public record ResultFolder(Path path) {
  public static final String TRAJECTORY = "trajectory.csv";
  public static final String EVENTS = "events.csv";
  public static final String BATCHES = "batches.csv";
  public static final String SUMMARY = "summary.json";
  public static final String REPORT = "report.html";
  public static final String EXPERIMENT = "experiment.yaml";

  /** What a run on a real plant has fixed about its servers. */
  static final String LINK = "plant-link.json";

  /** The content of that file. */
  record Link(int format, List<Anchor> servers) {}

  /** Copies of the files that the experiment names, so that the folder stands alone. */
  public static final String SOURCES = "sources";

  private static final List<String> OWN =
      List.of(TRAJECTORY, EVENTS, BATCHES, LINK, SUMMARY, REPORT, EXPERIMENT, SOURCES);

  /** Makes the folder, moves any earlier result aside, and stores the experiment. */
  public static ResultFolder create(Path path, Setup setup, Consumer<String> warnings) {
    try {
      Files.createDirectories(path);
      List<String> present = OWN.stream().filter(name -> Files.exists(path.resolve(name))).toList();
      if (!present.isEmpty() && !present.contains(TRAJECTORY) && !present.contains(SUMMARY)) {
        throw Place.of(path.toString())
            .error(
                "this folder holds "
                    + String.join(", ", present)
                    + ", which is not from a run and would be replaced. Choose another folder with"
                    + " --out.");
      }
      if (present.contains(TRAJECTORY)) {
        // A run that is still going must not be moved.
        Logs.open(path.resolve(TRAJECTORY)).close();
      }
      // The sources may be the earlier result's own, so they are copied before that is moved.
      Path copies = path.resolve(SOURCES + ".new");
      String experiment = storedExperiment(setup, copies, SOURCES);
      moveAside(path, present, warnings);
      if (Files.exists(copies)) {
        Files.move(copies, path.resolve(SOURCES));
      }
      Files.writeString(path.resolve(TRAJECTORY), "");
      Files.writeString(path.resolve(EXPERIMENT), experiment);
      return new ResultFolder(path);
    } catch (IOException e) {
      throw unwritable(path, e);
    }
  }

  /** The error for a folder that cannot take results. */
  public static BadInputException unwritable(Path path, IOException e) {
    return Place.of(path.toString())
        .error(
            "results cannot be written here: "
                + Disk.reason(e)
                + ". Choose another folder with --out.");
  }

  /** Whether a run was begun here. */
  public boolean isBegun() {
    return Files.exists(path.resolve(EXPERIMENT)) && path.resolve(TRAJECTORY).toFile().length() > 0;
  }

  /**
   * The stored experiment, which the given one must equal. The methods' defaults may have changed
   * since, so of their keys only those count that the file gives.
   */
  public Setup resume(ExperimentFile file, Setup given) {
    Path document = path.resolve(EXPERIMENT);
    Setup stored =
        Setup.of(
            ExperimentFile.of(given.name(), path, YamlReader.read(document, document.toString())),
            RemoteSource::new,
            given.warnings());
    try {
      Bundle bundle = new Bundle();
      Node.Mapping before = document(stored, new Bundle(), SOURCES);
      Node.Mapping now = underStoredLoops(file, given, stored, bundle);
      now = StoredDefaults.resuming(now, file.root(), before);
      for (String section : List.of("estimator", "adaptation", "controller", "regulator")) {
        if (before.get(section).orElse(null) instanceof Node.Mapping old
            && now.get(section).orElse(null) instanceof Node.Mapping present) {
          List<String> defaults = new ArrayList<>(present.entries().keySet());
          defaults.removeAll(Choice.keys(file, section).with("method", present).entries().keySet());
          now = now.with(section, old.overlaid(present.without(defaults)));
        }
      }
      bundle.requireUnchanged(document, before, now, path.resolve(SOURCES));
      return stored;
    } catch (IOException | RuntimeException e) {
      stored.close();
      throw e instanceof IOException io ? unwritable(path, io) : (RuntimeException) e;
    }
  }

  /** Loops that were chosen for the user are defaults too, so the stored ones take their place. */
  private static Node.Mapping underStoredLoops(
      ExperimentFile file, Setup given, Setup stored, Bundle bundle) {
    if (file.root().get("loops").isPresent()
        || given.filled().loopsOrNone().equals(stored.filled().loopsOrNone())) {
      return document(given, bundle, SOURCES);
    }
    try (Setup same =
        Setup.of(Setup.withLoopsOf(file, stored.filled()), RemoteSource::new, warning -> {})) {
      return document(same, bundle, SOURCES);
    }
  }

  /** Whether the run came to its end, and its report was written after that. */
  public boolean isComplete() {
    Path summary = path.resolve(SUMMARY);
    return Files.exists(summary)
        && Files.exists(path.resolve(REPORT))
        && YamlReader.read(summary, summary.toString()) instanceof Node.Mapping keys
        && keys.get("status").orElse(null) instanceof Node.Scalar status
        && status.text().equalsIgnoreCase(Summary.Status.COMPLETED.name());
  }

  /** Moves some of a folder's files into a new folder inside it, and says so. */
  public static void moveAside(Path path, List<String> names, Consumer<String> warnings)
      throws IOException {
    List<String> present = names.stream().filter(name -> Files.exists(path.resolve(name))).toList();
    if (present.isEmpty()) {
      return;
    }
    Path aside =
        IntStream.iterate(1, n -> n + 1)
            .mapToObj(n -> path.resolve("earlier-" + n))
            .filter(Files::notExists)
            .findFirst()
            .orElseThrow();
    Files.createDirectory(aside);
    for (String name : present) {
      Files.move(path.resolve(name), aside.resolve(name));
    }
    warnings.accept("the earlier result is now in " + aside + ".");
  }

  /** The filled experiment as YAML. Its files are copied to a folder, which it calls by a name. */
  public static String storedExperiment(Setup setup, Path copies, String name) {
    Bundle bundle = new Bundle();
    String yaml = NodeWriter.yaml(document(setup, bundle, name));
    bundle.copyTo(copies);
    return yaml;
  }

  private static Node.Mapping document(Setup setup, Bundle bundle, String folder) {
    return (Node.Mapping)
        new Unbinder(file -> folder + "/" + bundle.add(file)).node(setup.filled());
  }

  /** For a report that no longer tells of the whole run. */
  public void dropReport() {
    try {
      Files.deleteIfExists(path.resolve(REPORT));
    } catch (IOException e) {
      throw unwritable(path, e);
    }
  }

  public void write(Summary summary) {
    replace(path.resolve(SUMMARY), NodeWriter.json(Unbinder.of(summary)));
  }

  void write(List<Anchor> anchors) {
    replace(path.resolve(LINK), NodeWriter.json(Unbinder.of(new Link(Summary.FORMAT, anchors))));
  }

  /** Empty if the run never connected, or an earlier release stored it. */
  List<Anchor> anchors() {
    Path file = path.resolve(LINK);
    return Files.exists(file)
        ? new Binder(path).bind(YamlReader.read(file, file.toString()), Link.class, "").servers()
        : List.of();
  }

  /** Writes a file whole or not at all. */
  public static void replace(Path file, String text) {
    try {
      Disk.replace(file, out -> out.write(text));
    } catch (IOException e) {
      throw new SimulationException(file + " cannot be written: " + Disk.reason(e) + ".", e);
    }
  }
}
