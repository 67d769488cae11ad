package io.optiloop.orchestrator.internal.results;

import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.text.Place;
import io.optiloop.orchestrator.internal.files.NodeWriter;
import io.optiloop.orchestrator.internal.files.Unbinder;
import io.optiloop.orchestrator.internal.setup.Setup;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The files of one run. */
public record ResultFolder(Path path) {
  public static final String TRAJECTORY = "trajectory.csv";
  public static final String SUMMARY = "summary.json";
  public static final String REPORT = "report.html";
  public static final String EXPERIMENT = "experiment.yaml";

  /** Copies of the files that the experiment names, so that the folder stands alone. */
  public static final String SOURCES = "sources";

  private static final List<String> OWN = List.of(TRAJECTORY, SUMMARY, REPORT, EXPERIMENT, SOURCES);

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
      throw Place.of(path.toString())
          .error(
              "results cannot be written here: "
                  + reason(e)
                  + ". Choose another folder with --out.");
    }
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
    Map<Path, String> copied = new HashMap<>();
    return NodeWriter.yaml(
        new Unbinder(
                file ->
                    name
                        + "/"
                        + copied.computeIfAbsent(
                            file, source -> copy(source, copies, copied.values())))
            .node(setup.filled()));
  }

  private static String copy(Path source, Path folder, Collection<String> taken) {
    String own = source.getFileName().toString();
    String name = own;
    for (int n = 2; taken.stream().anyMatch(name::equalsIgnoreCase); n++) {
      name = n + "-" + own;
    }
    try {
      Files.createDirectories(folder);
      Files.copy(source, folder.resolve(name), StandardCopyOption.REPLACE_EXISTING);
      return name;
    } catch (IOException e) {
      throw Place.of(folder.toString())
          .error(
              "'"
                  + source
                  + "' cannot be copied here: "
                  + reason(e)
                  + ". Choose another folder with --out.");
    }
  }

  /** Why a file operation failed, in words. */
  public static String reason(IOException e) {
    if (e instanceof AccessDeniedException) {
      return "permission denied";
    }
    if (e instanceof java.nio.file.FileAlreadyExistsException) {
      return "'" + e.getMessage() + "' is a file, not a folder";
    }
    return e instanceof NoSuchFileException
        ? "'" + e.getMessage() + "' does not exist"
        : String.valueOf(e.getMessage());
  }

  public Writer trajectory() throws IOException {
    return Files.newBufferedWriter(path.resolve(TRAJECTORY));
  }

  public void write(Summary summary) {
    replace(path.resolve(SUMMARY), NodeWriter.json(Unbinder.of(summary)));
  }

  /** Writes a file whole or not at all. */
  public static void replace(Path file, String text) {
    Path draft = file.resolveSibling(file.getFileName() + ".new");
    try {
      try {
        Files.writeString(draft, text);
        Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException e) {
      throw new SimulationException(file + " cannot be written: " + reason(e) + ".", e);
    }
  }
}
