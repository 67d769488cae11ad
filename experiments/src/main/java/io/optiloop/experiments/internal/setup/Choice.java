package io.optiloop.experiments.internal.setup;

import io.optiloop.control.internal.MethodRegistry;
import io.optiloop.control.internal.loop.Method;
import io.optiloop.control.internal.problem.SettingException;
import io.optiloop.experiments.internal.files.Binder;
import io.optiloop.experiments.internal.files.Keys;
import io.optiloop.experiments.internal.files.Node;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.internal.io.Names;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * A section's method with its completed settings.
 *
 * @param <S> the settings' record
 * @param <C> what the method is built from
 * @param <T> what it makes
 */
public record Choice<S extends Record, C, T>(Method<S, C, T> method, S settings) {

  /** Reads a section and fills in its defaults. */
  static <C, T> Choice<?, C, T> read(
      ExperimentFile file,
      MethodRegistry.Section<C, T> methods,
      String standard,
      C context,
      Consumer<String> warnings) {
    String section = methods.key();
    List<String> common = section.equals("adaptation") ? List.of("modify") : List.of();
    Node.Mapping keys = keys(file, section);
    String name = name(file, section).orElse(standard);
    List<String> names = methods.names();
    if (!names.contains(name)) {
      List<String> all =
          MethodRegistry.all(section).stream().<String>map(Method::name).distinct().toList();
      if (all.contains(name) && file.experiment().time().batches() != null) {
        throw file.place(section, "method")
            .error(
                "the %s method '%s' does not work on batches. Choose among %s."
                    .formatted(section, name, String.join(", ", names)));
      }
      throw file.place(section, "method")
          .error("unknown " + section + " method '" + name + "'. " + Names.suggest(name, all));
    }
    Method<?, C, T> method = methods.methods().get(names.indexOf(name));
    Node.Mapping own = keys.without(common).without(List.of("method", "value"));
    if (file.switched().contains(section)) {
      Set<String> known = Keys.of(method.settingsType()).keySet();
      List<String> others =
          own.entries().entrySet().stream()
              .filter(
                  entry -> !known.contains(entry.getKey()) && entry.getValue().place().line() > 0)
              .map(Map.Entry::getKey)
              .toList();
      if (!others.isEmpty()) {
        warnings.accept(
            section
                + " method '"
                + name
                + "' does not use the file's "
                + String.join(", ", others)
                + ".");
      }
      own = own.without(others);
    }
    try {
      return complete(method, file.binder(), own, section, context);
    } catch (SettingException e) {
      String[] path = (section + "." + e.key()).split("\\.", 3);
      throw file.place(path).error(section + "." + e.key() + ": " + e.getMessage());
    }
  }

  /** The method that a section names. A section may be that name alone. */
  static Optional<String> name(ExperimentFile file, String section) {
    Node.Mapping keys = keys(file, section);
    return keys.get("method")
        .or(() -> keys.get("value"))
        .map(
            node ->
                node instanceof Node.Scalar scalar
                    ? scalar.text().strip().toLowerCase(Locale.ROOT)
                    : node.describe());
  }

  public static Node.Mapping keys(ExperimentFile file, String section) {
    Node node = file.root().get(section).orElse(Node.Mapping.empty(file.place()));
    return node instanceof Node.Mapping mapping
        ? mapping
        : Node.Mapping.empty(node.place()).with("method", node);
  }

  private static <S extends Record, C, T> Choice<S, C, T> complete(
      Method<S, C, T> method, Binder binder, Node keys, String section, C context) {
    return new Choice<>(
        method,
        method.complete().apply(binder.bind(keys, method.settingsType(), section), context));
  }

  public String name() {
    return method.name();
  }

  public T create(C context) {
    return method.create().apply(settings, context);
  }

  /** The section with every default filled in. */
  Node.Mapping filled() {
    return Node.Mapping.empty(Node.NOWHERE)
        .with("method", Unbinder.of(name()))
        .overlaid((Node.Mapping) Unbinder.of(settings));
  }
}
