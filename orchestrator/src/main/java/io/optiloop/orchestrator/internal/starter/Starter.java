package io.optiloop.orchestrator.internal.starter;

import io.optiloop.experiments.internal.spec.Examples;
import io.optiloop.fmus.internal.archive.TempFolder;
import io.optiloop.fmus.internal.ssp.SspFiles;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import io.optiloop.orchestrator.internal.record.Disk;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Writes an experiment for the user to change: a copy of a built-in, or a first one for an FMU or a
 * history.
 */
public final class Starter {
  /** A file that an example borrows from another example's folder. */
  private static final Pattern BORROWED = Pattern.compile("\\.\\./[\\w-]+/([\\w.-]+)");

  private static final Pattern TABLE =
      Pattern.compile("(?is).*\\.(?:csv|tsv|txt|dat|log|xls[xm]?|ods)");

  private Starter() {}

  /** Whether a source is named like a historian's export. */
  public static boolean isHistory(String source) {
    return TABLE.matcher(source).matches();
  }

  /** Replaces no file. Returns the experiment's path. Inputs are named only for a history. */
  public static Path write(
      String source, Path folder, List<String> inputs, Consumer<String> warnings) {
    Map<String, String> texts = new LinkedHashMap<>();
    Map<String, Path> copies = new LinkedHashMap<>();
    try (TempFolder scratch = TempFolder.create()) {
      Optional<Path> example = Examples.find(source);
      if (isHistory(source)) {
        HistoryStarter starter = new HistoryStarter(Path.of(source), inputs, warnings);
        texts.put(Examples.FILE, starter.experiment());
        texts.put("model.mo", starter.model());
      } else if (!inputs.isEmpty()) {
        throw Place.of("--inputs").error("this names columns of a history, such as a .csv file.");
      } else if (example.isPresent()) {
        collect(example.get(), texts, copies);
      } else if (Files.isRegularFile(Path.of(source))
          || SspFiles.isSystem(Path.of(source))
          || source.toLowerCase(Locale.ROOT).endsWith(".fmu")) {
        Path fmu = FmuStarter.asOneFile(Path.of(source), scratch.path());
        FmuStarter starter =
            new FmuStarter(Path.of(source), fmu.getFileName().toString(), warnings);
        texts.put(Examples.FILE, starter.experiment());
        texts.put("model.mo", starter.model());
        Path target = folder.resolve(fmu.getFileName());
        if (!Files.exists(target) || Files.mismatch(fmu, target) >= 0) {
          copies.put(fmu.getFileName().toString(), fmu);
        }
      } else {
        throw Place.of(source)
            .error(
                "this is neither an FMU, an SSP system, a history nor a built-in's name. "
                    + Names.suggest(source, Examples.names()));
      }
      store(folder, texts, copies);
    } catch (IOException e) {
      throw Place.of(folder.toString())
          .error(
              "the files cannot be written here: " + Disk.reason(e) + ". Choose another folder.");
    }
    return folder.resolve(Examples.FILE);
  }

  private static void collect(Path example, Map<String, String> texts, Map<String, Path> copies)
      throws IOException {
    try (Stream<Path> own = Files.list(example.getParent())) {
      own.filter(file -> !file.equals(example) && Files.isRegularFile(file))
          .forEach(file -> copies.put(file.getFileName().toString(), file));
    }
    texts.put(
        Examples.FILE,
        BORROWED
            .matcher(Files.readString(example))
            .replaceAll(
                found -> {
                  copies.put(found.group(1), example.resolveSibling(found.group()).normalize());
                  return found.group(1);
                }));
  }

  private static void store(Path folder, Map<String, String> texts, Map<String, Path> copies)
      throws IOException {
    List<String> taken =
        Stream.concat(texts.keySet().stream(), copies.keySet().stream())
            .filter(name -> Files.exists(folder.resolve(name)))
            .toList();
    if (!taken.isEmpty()) {
      throw Place.of(folder.toString())
          .error(
              "this folder already holds "
                  + String.join(", ", taken)
                  + ". Nothing was written; choose another folder.");
    }
    Files.createDirectories(folder);
    for (Map.Entry<String, String> text : texts.entrySet()) {
      Files.writeString(folder.resolve(text.getKey()), text.getValue());
    }
    for (Map.Entry<String, Path> copy : copies.entrySet()) {
      try (InputStream in = Files.newInputStream(copy.getValue())) {
        Files.copy(in, folder.resolve(copy.getKey()));
      }
    }
  }
}
