package io.optiloop.orchestrator.internal.record;

import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.fmus.internal.ssp.StructureReader;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.library.ModelicaFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The files that a document names, each under a name of its own in one folder. */
public final class Bundle {
  private static final int MAX_SHOWN = 12;

  private final Map<Path, String> names = new LinkedHashMap<>();
  private final Set<String> taken = new HashSet<>();

  /** Adds a file, and returns its name. Names differ by more than letter case. */
  public String add(Path file) {
    return names.computeIfAbsent(
        file,
        source -> {
          String own = source.getFileName().toString().replaceFirst("(?i)\\.ssd$", ".ssp");
          String name = own;
          for (int n = 2; !taken.add(name.toLowerCase(Locale.ROOT)); n++) {
            name = n + "-" + own;
          }
          return name;
        });
  }

  /** Each file with its name, in the order added. */
  public Map<Path, String> names() {
    return Collections.unmodifiableMap(names);
  }

  /**
   * The folder is made only if there are files. A Modelica file or a system takes in those that it
   * needs.
   */
  public void copyTo(Path folder) {
    names.forEach(
        (source, name) -> {
          try {
            Files.createDirectories(folder);
            Optional<String> joined = ModelicaFiles.joined(source);
            Optional<byte[]> packed = StructureReader.packed(source);
            if (packed.isPresent()) {
              Files.write(folder.resolve(name), packed.get());
            } else if (joined.isPresent()) {
              Files.writeString(folder.resolve(name), joined.get());
            } else {
              Files.copy(source, folder.resolve(name), StandardCopyOption.REPLACE_EXISTING);
            }
          } catch (IOException e) {
            throw Place.of(folder.toString())
                .error(
                    String.format(
                        "'%s' cannot be copied here: %s. Choose another folder with --out.",
                        source, Disk.reason(e)));
          }
        });
  }

  /**
   * Refuses to resume unless a stored document, and the sources beside it, equal the present ones.
   */
  public void requireUnchanged(Path document, Node before, Node now, Path sources)
      throws IOException {
    List<String> changes = new ArrayList<>();
    compare("", before, now, changes);
    for (Map.Entry<Path, String> file : names.entrySet()) {
      Path copy = sources.resolve(file.getValue());
      if (!Files.exists(copy) || !isCopy(file.getKey(), copy)) {
        changes.add(file.getKey() + " differs from " + copy);
      }
    }
    if (!changes.isEmpty()) {
      throw Place.of(document.toString())
          .error(
              "this cannot be resumed, because of what has changed since:\n  "
                  + changes.stream().limit(MAX_SHOWN).collect(Collectors.joining("\n  "))
                  + (changes.size() > MAX_SHOWN
                      ? "\n  and " + (changes.size() - MAX_SHOWN) + " more"
                      : "")
                  + "\nUndo that, resume with this stored file, or start again without --resume.");
    }
  }

  private static boolean isCopy(Path source, Path copy) throws IOException {
    Optional<byte[]> packed = StructureReader.packed(source);
    if (packed.isPresent()) {
      return Arrays.equals(packed.get(), Files.readAllBytes(copy));
    }
    return Files.mismatch(source, copy) < 0
        || ModelicaFiles.joined(source)
            .filter(text -> ModelicaFiles.joined(copy).equals(Optional.of(text)))
            .isPresent();
  }

  private static void compare(String key, Node before, Node now, List<String> changes) {
    if (before instanceof Node.Mapping first && now instanceof Node.Mapping second) {
      int found = changes.size();
      Node absent = new Node.Empty(Node.NOWHERE);
      Stream.concat(first.entries().keySet().stream(), second.entries().keySet().stream())
          .distinct()
          .forEach(
              name ->
                  compare(
                      key.isEmpty() ? name : key + "." + name,
                      first.get(name).orElse(absent),
                      second.get(name).orElse(absent),
                      changes));
      // The order of names is the order of columns and of runs.
      if (changes.size() == found && !given(first).equals(given(second))) {
        changes.add(key + " had the order " + given(first) + ", and now has " + given(second));
      }
    } else if (!NodeWriter.compactJson(before).equals(NodeWriter.compactJson(now))) {
      changes.add(key + " was " + text(before) + ", and is now " + text(now));
    }
  }

  private static List<String> given(Node.Mapping group) {
    return group.entries().keySet().stream().filter(key -> group.get(key).isPresent()).toList();
  }

  private static String text(Node node) {
    if (node instanceof Node.Scalar scalar) {
      return scalar.text();
    }
    return node instanceof Node.Empty ? "not given" : NodeWriter.compactJson(node);
  }
}
