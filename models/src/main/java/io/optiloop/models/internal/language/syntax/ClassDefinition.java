package io.optiloop.models.internal.language.syntax;

import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.syntax.Declaration.Extension;
import io.optiloop.models.internal.language.syntax.Declaration.Prefix;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A class as its file has it.
 *
 * @param experiment the numbers in its experiment annotation, such as StopTime
 */
public record ClassDefinition(
    String name,
    Kind kind,
    Set<Prefix> prefixes,
    Form form,
    List<Declaration> declarations,
    List<Section> sections,
    Map<String, Double> experiment,
    Place place)
    implements Declaration {

  /** The word that begins it. An optimization, from the Optimica dialect, is left unread. */
  public enum Kind {
    CLASS,
    MODEL,
    BLOCK,
    RECORD,
    CONNECTOR,
    TYPE,
    PACKAGE,
    FUNCTION,
    OPTIMIZATION
  }

  /** How it is defined. */
  public sealed interface Form {}

  /** By declarations and sections, up to its {@code end}. */
  public record Body(boolean external) implements Form {}

  /** As in {@code type Vector = Real[3](unit = "m")}. */
  public record Alias(Extension base, List<Expression> dimensions) implements Form {}

  public record Enumeration(List<String> literals) implements Form {}

  /** Real, Integer, Boolean or String. */
  public record Predefined() implements Form {}

  /** A run of equations, or one algorithm. */
  public record Section(boolean algorithm, boolean initial, List<Statement> body, Place place) {}

  /** A class without declarations or sections. */
  public static ClassDefinition of(
      String name, Kind kind, Set<Prefix> prefixes, Form form, Place place) {
    return new ClassDefinition(name, kind, prefixes, form, List.of(), List.of(), Map.of(), place);
  }

  /** A package that holds nothing but these. */
  public static ClassDefinition packageOf(String name, List<ClassDefinition> classes, Place place) {
    return new ClassDefinition(
        name,
        Kind.PACKAGE,
        Set.of(),
        new Body(false),
        List.copyOf(classes),
        List.of(),
        Map.of(),
        place);
  }

  /** The classes that are written inside it. */
  public List<ClassDefinition> classes() {
    return declarations.stream()
        .filter(ClassDefinition.class::isInstance)
        .map(ClassDefinition.class::cast)
        .toList();
  }
}
