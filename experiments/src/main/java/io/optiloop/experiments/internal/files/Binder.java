package io.optiloop.experiments.internal.files;

import io.optiloop.control.Setting;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.fmus.internal.ssp.SspFiles;
import io.optiloop.models.internal.io.Durations;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.Formula;
import io.optiloop.models.internal.language.library.ModelicaFiles;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Makes records from nodes. Jackson's data binding is not used: it loses the places that messages
 * need, and takes about a quarter of a second to start.
 *
 * <p>A record whose first component is called {@code value} may be written as that value alone, and
 * one with the components {@code from} and {@code to} as {@code a -> b} or {@code [a, b]}.
 */
public final class Binder {
  /** The file that a result's folder stands for. */
  private static final String ROWS = "trajectory.csv";

  private final Path folder;

  /** Paths are relative to the folder. */
  public Binder(Path folder) {
    this.folder = folder;
  }

  /** The key names the node in messages; it is empty for a whole file. */
  public <T extends Record> T bind(Node node, Class<T> type, String key) {
    return type.cast(record(node, type, key));
  }

  private Object value(Node node, Type type, String key, @Nullable Setting setting) {
    if (type instanceof ParameterizedType generic) {
      Type[] arguments = generic.getActualTypeArguments();
      return generic.getRawType() == List.class
          ? list(node, arguments[0], key, setting)
          : map(node, arguments[1], key, setting);
    }
    Class<?> kind = (Class<?>) type;
    if (kind == Node.class) {
      return node;
    }
    if (kind == ByName.class) {
      return byName(node, key, setting);
    }
    if (kind == Formula.class) {
      return new Formula(Scalars.text(node, key, "a formula"), node.place());
    }
    if (kind.isRecord()) {
      return record(node, kind, key);
    }
    Object value = single(node, kind, key);
    if (value instanceof Number number) {
      Scalars.checkRange(number.doubleValue(), node, key, setting);
    } else if (value instanceof Duration duration) {
      Scalars.checkRange(duration.toNanos() / 1e9, node, key, setting);
    }
    return value;
  }

  private Object single(Node node, Class<?> kind, String key) {
    if (kind.isEnum()) {
      return Scalars.choice(node, key, kind);
    }
    return switch (kind.getSimpleName()) {
      case "String" -> Scalars.text(node, key, "text");
      case "Double", "double" -> Scalars.number(node, key);
      case "Integer", "int" -> (int) Scalars.whole(node, key, Integer.MAX_VALUE);
      case "Long", "long" -> Scalars.whole(node, key, Long.MAX_VALUE);
      case "Boolean", "boolean" -> Scalars.truth(node, key);
      case "Duration" -> Scalars.duration(node, key);
      case "Path" -> path(node, key);
      case "Source" -> source(node, key);
      default ->
          throw new IllegalArgumentException("a setting cannot have the type " + kind.getName());
    };
  }

  private Source source(Node node, String key) {
    String text = Scalars.text(node, key, "a path");
    return text.startsWith(Source.BUILTIN)
        ? new Source.Builtin(text.substring(Source.BUILTIN.length()).strip())
        : new Source.Stored(path(node, key));
  }

  private Path path(Node node, String key) {
    String text = Scalars.text(node, key, "a path").replace('\\', '/');
    try {
      Path typed = Path.of(text);
      boolean fromShell = node.place().file().startsWith(Assignment.OPTION) && Files.exists(typed);
      Path path = fromShell || typed.isAbsolute() ? typed : folder.resolve(text).normalize();
      path = SspFiles.fileOf(ModelicaFiles.fileOf(path));
      path = Files.isRegularFile(path.resolve(ROWS)) ? path.resolve(ROWS) : path;
      if (!Files.isRegularFile(path)) {
        throw node.error(
            key
                + ": there is no file '"
                + path
                + "'. A path is relative to the file that holds it.");
      }
      return path;
    } catch (InvalidPathException e) {
      throw node.error(
          key
              + ": '"
              + text
              + "' cannot be a file's name here. If it has letters outside ASCII, run in a"
              + " UTF-8 locale, such as LC_ALL=C.UTF-8.");
    }
  }

  private ByName byName(Node node, String key, @Nullable Setting setting) {
    if (!(node instanceof Node.Mapping mapping)) {
      return new ByName((Double) value(node, Double.class, key, setting), Map.of());
    }
    Map<String, Double> named = new LinkedHashMap<>();
    map(mapping, Double.class, key, setting)
        .forEach((name, value) -> named.put(name, (Double) value));
    // 'value' is where --set puts a lone number when it adds a name beside it.
    return new ByName(named.remove("value"), named);
  }

  private List<Object> list(Node node, Type item, String key, @Nullable Setting setting) {
    List<Node> items = node instanceof Node.Sequence list ? list.items() : List.of(node);
    return IntStream.range(0, items.size())
        .mapToObj(i -> value(items.get(i), item, key + "." + i, setting))
        .toList();
  }

  private Map<String, Object> map(Node node, Type item, String key, @Nullable Setting setting) {
    Map<String, Object> values = new LinkedHashMap<>();
    if (node instanceof Node.Sequence list
        && list.items().stream().allMatch(Node.Scalar.class::isInstance)
        && item instanceof Class<?> kind
        && kind.isRecord()) {
      for (Node name : list.items()) {
        values.put(Scalars.text(name, key, ""), record(new Node.Empty(name.place()), kind, key));
      }
    } else {
      Map<String, Node.Entry> entries = mapping(node, key).entries();
      entries.forEach(
          (name, entry) -> values.put(name, value(entry.value(), item, key + "." + name, setting)));
    }
    return Collections.unmodifiableMap(values);
  }

  private static Node.Mapping mapping(Node node, String key) {
    if (node instanceof Node.Empty) {
      return Node.Mapping.empty(node.place());
    }
    if (!(node instanceof Node.Mapping mapping)) {
      throw Scalars.wrong(node, key, "a group of keys, each written 'name: value'");
    }
    for (Map.Entry<String, Node.Entry> entry : mapping.entries().entrySet()) {
      String name = entry.getKey();
      Node.Entry given = entry.getValue();
      if (given.value() instanceof Node.Empty && name.matches("\\d+([eE][-+]?\\d+)?( \\w+)?")) {
        throw given
            .place()
            .error(
                "'"
                    + name
                    + "' stands alone, so the comma before it is probably a decimal comma. Write a"
                    + " decimal point.");
      }
    }
    return mapping;
  }

  private Object record(Node node, Class<?> type, String key) {
    Map<String, RecordComponent> keys = Keys.of(type);
    Node.Mapping mapping = mapping(expand(node, List.copyOf(keys.keySet())), key);
    for (Map.Entry<String, Node.Entry> entry : mapping.entries().entrySet()) {
      String name = entry.getKey();
      if (!keys.containsKey(name)) {
        String hint =
            name.contains(":")
                ? "Put a space after the colon."
                : keys.isEmpty() ? "It takes no further keys." : Names.suggest(name, keys.keySet());
        String within = key.isEmpty() ? "" : " in " + key;
        throw entry.getValue().place().error("unknown key '" + name + "'" + within + ". " + hint);
      }
    }
    List<@Nullable Object> arguments = new ArrayList<>();
    keys.forEach(
        (name, component) -> {
          String path = key.isEmpty() ? name : key + "." + name;
          Setting setting = component.getAnnotation(Setting.class);
          Optional<Node> given = mapping.get(name);
          if (given.isEmpty()
              && (component.getType().isPrimitive() || (setting != null && setting.required()))) {
            throw mapping.error(
                "'"
                    + path
                    + "' is missing. Add it"
                    + (setting == null ? "." : ": " + setting.value()));
          }
          arguments.add(
              given
                  .map(
                      each ->
                          isNever(component, each)
                              ? Durations.NEVER
                              : value(each, component.getGenericType(), path, setting))
                  .orElse(null));
        });
    return construct(type, arguments, node.place());
  }

  private static boolean isNever(RecordComponent component, Node node) {
    return node instanceof Node.Scalar word
        && word.text().strip().equalsIgnoreCase("never")
        && component.isAnnotationPresent(Endless.class);
  }

  /** Writes out the short forms of a record. */
  private static Node expand(Node node, List<String> keys) {
    Node.Mapping empty = Node.Mapping.empty(node.place());
    if (keys.equals(List.of("from", "to"))) {
      List<? extends Node> ends =
          node instanceof Node.Sequence list
              ? list.items()
              : node instanceof Node.Scalar text
                  ? Stream.of(text.text().split("->", -1))
                      .map(end -> new Node.Scalar(end.strip(), true, node.place()))
                      .toList()
                  : List.of();
      return ends.size() == 2 ? empty.with("from", ends.get(0)).with("to", ends.get(1)) : node;
    }
    return node instanceof Node.Scalar && keys.indexOf("value") == 0
        ? empty.with("value", node)
        : node;
  }

  private static Object construct(Class<?> type, List<@Nullable Object> arguments, Place place) {
    try {
      Constructor<?> constructor =
          type.getDeclaredConstructor(
              Arrays.stream(type.getRecordComponents())
                  .map(RecordComponent::getType)
                  .toArray(Class<?>[]::new));
      constructor.setAccessible(true);
      return constructor.newInstance(arguments.toArray());
    } catch (InvocationTargetException e) {
      throw place.error(String.valueOf(e.getTargetException().getMessage()));
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("cannot make " + type.getName(), e);
    }
  }
}
