package io.optiloop.models.internal.language.library;

import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.syntax.ClassDefinition;
import io.optiloop.models.internal.language.syntax.ClassParser;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** What Optiloop has of the Modelica Standard Library. It is read when it is first needed. */
public final class StandardLibrary {
  public static final String NAME = "Modelica";

  /** Stands for a file's name in the places of its classes. */
  public static final String FILE = "the standard library";

  private static final Set<String> TOP = Set.of(NAME, "StateSelect", "AssertionLevel");

  private StandardLibrary() {}

  /** A class at the top, whose owner is empty, or one that its package's text does not hold. */
  static Optional<ClassDefinition> find(String owner, String name) {
    if (owner.isEmpty() && TOP.contains(name)) {
      return Content.CLASSES.stream().filter(each -> each.name().equals(name)).findFirst();
    }
    if (owner.startsWith(NAME + ".") && owner.endsWith(".Icons")) {
      return Optional.of(ClassDefinition.packageOf(name, List.of(), Place.of(FILE)));
    }
    return Optional.ofNullable(quantities(owner).get(name))
        .map(type -> ClassParser.parse("type " + name + " = " + type, FILE).classes().get(0));
  }

  /** The right side of each type's definition, by its name. */
  static Map<String, String> quantities(String owner) {
    return owner.startsWith(NAME + ".Units.")
        ? Content.QUANTITIES.getOrDefault(owner, Map.of())
        : Map.of();
  }

  private static final class Content {
    static final List<ClassDefinition> CLASSES =
        ClassParser.parse(resource("standard.mo"), FILE).classes();
    static final Map<String, Map<String, String>> QUANTITIES = table();

    private static Map<String, Map<String, String>> table() {
      Map<String, Map<String, String>> packages = new HashMap<>();
      for (String line : resource("quantities.tsv").lines().skip(1).toList()) {
        String[] cells = line.split("\t", -1);
        String more = cells[2].isEmpty() ? "" : ", " + cells[2];
        String type = "Real(unit = \"" + cells[1] + "\"" + more + ");";
        for (String name : cells[3].split(" ", -1)) {
          packages
              .computeIfAbsent(NAME + ".Units." + cells[0], key -> new TreeMap<>())
              .put(name, type);
        }
      }
      return packages;
    }

    private static String resource(String name) {
      String path = "/io/optiloop/models/language/" + name;
      try (InputStream in = StandardLibrary.class.getResourceAsStream(path)) {
        return new String(Objects.requireNonNull(in, path).readAllBytes(), StandardCharsets.UTF_8);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
