package io.optiloop.orchestrator.internal.study;

import io.optiloop.experiments.internal.files.Keys;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.Source;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.fmus.internal.ssp.SspFiles;
import io.optiloop.models.internal.language.library.ModelicaFiles;
import io.optiloop.orchestrator.internal.record.Bundle;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Finds the names of files in a study, which may stand under any varied key. */
final class FileNames {
  /** The keys of an experiment that take a file. */
  private static final Set<String> KEYS = new HashSet<>();

  static {
    collect("", Experiment.class, new HashSet<>());
  }

  private FileNames() {}

  private static void collect(String key, Type type, Set<Type> seen) {
    if (type.equals(Path.class) || type.equals(Source.class)) {
      KEYS.add(key);
    } else if (type instanceof ParameterizedType generic) {
      Stream.of(generic.getActualTypeArguments()).forEach(item -> collect(key, item, seen));
    } else if (type instanceof Class<?> kind && kind.isRecord() && seen.add(kind)) {
      Keys.of(kind).forEach((name, component) -> collect(name, component.getGenericType(), seen));
    }
  }

  /** The value of a dotted key, with the full path of each file that is found from a folder. */
  static Node anchored(String key, Node node, Path folder) {
    return renamed(key, node, name -> find(name, folder).map(Path::toString).orElse(name));
  }

  /** A study that names the bundle's copies. A missing file's name no longer leads outside. */
  static Node bundled(Node study, Path folder, Bundle bundle) {
    return renamed(
        "",
        study,
        name ->
            find(name, folder)
                .map(file -> ResultFolder.SOURCES + "/" + bundle.add(file))
                .orElse(name.replaceAll("\\.\\.[/\\\\]", "")));
  }

  private static Node renamed(String key, Node node, UnaryOperator<String> naming) {
    if (node instanceof Node.Mapping group) {
      Map<String, Node.Entry> entries = new LinkedHashMap<>(group.entries());
      entries.replaceAll(
          (name, entry) -> new Node.Entry(entry.place(), renamed(name, entry.value(), naming)));
      return new Node.Mapping(entries, node.place());
    }
    if (node instanceof Node.Sequence list) {
      return new Node.Sequence(
          list.items().stream().map(item -> renamed(key, item, naming)).toList(), node.place());
    }
    return node instanceof Node.Scalar scalar
            && KEYS.contains(key.substring(key.lastIndexOf('.') + 1))
        ? new Node.Scalar(naming.apply(scalar.text()), false, node.place())
        : node;
  }

  private static Optional<Path> find(String name, Path folder) {
    String text = name.replace('\\', '/');
    try {
      return Optional.of(Path.of(text).isAbsolute() ? Path.of(text) : folder.resolve(text))
          .map(file -> SspFiles.fileOf(ModelicaFiles.fileOf(file)).toAbsolutePath().normalize())
          .filter(Files::isRegularFile);
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }
}
