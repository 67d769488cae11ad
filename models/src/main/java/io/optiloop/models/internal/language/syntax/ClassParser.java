package io.optiloop.models.internal.language.syntax;

import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.syntax.ClassDefinition.Kind;
import io.optiloop.models.internal.language.syntax.ClassDefinition.Section;
import io.optiloop.models.internal.language.syntax.Declaration.Argument;
import io.optiloop.models.internal.language.syntax.Declaration.Component;
import io.optiloop.models.internal.language.syntax.Declaration.Extension;
import io.optiloop.models.internal.language.syntax.Declaration.Modification;
import io.optiloop.models.internal.language.syntax.Declaration.Prefix;
import io.optiloop.models.internal.language.syntax.Expression.Part;
import io.optiloop.models.internal.language.syntax.Expression.Reference;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses a file of Modelica or Base Modelica into its classes. */
public final class ClassParser {
  /**
   * The content of one file.
   *
   * @param within the packages that its classes belong to, outermost first
   */
  public record StoredDefinition(List<String> within, List<ClassDefinition> classes) {}

  private static final Map<String, Prefix> PREFIXES = byWord(Prefix.values());
  private static final Map<String, Kind> KINDS = byWord(Kind.values());

  private final Tokens tokens;
  private final ExpressionParser expressions;

  private ClassParser(Tokens tokens) {
    this.tokens = tokens;
    expressions = new ExpressionParser(tokens);
  }

  public static StoredDefinition parse(String text, String file) {
    return new ClassParser(new Tokens(text, new Place(file, 1, 1))).file();
  }

  private static <T extends Enum<T>> Map<String, T> byWord(T[] constants) {
    Map<String, T> words = new HashMap<>();
    for (T constant : constants) {
      words.put(constant.name().toLowerCase(Locale.ROOT), constant);
    }
    return words;
  }

  private StoredDefinition file() {
    List<String> within = List.of();
    if (tokens.take("within")) {
      if (!tokens.peek().is(";")) {
        within = expressions.reference(false).parts().stream().map(Part::name).toList();
      }
      tokens.expect(";");
    }
    List<ClassDefinition> classes = new ArrayList<>();
    do {
      Set<Prefix> prefixes = prefixes();
      if (!startsClass(prefixes)) {
        throw tokens.unexpected("'model' and the model's name");
      }
      classes.add(definition(prefixes));
      tokens.expect(";");
    } while (tokens.peek().kind() != Token.Kind.END);
    return new StoredDefinition(within, classes);
  }

  private Set<Prefix> prefixes() {
    Set<Prefix> prefixes = EnumSet.noneOf(Prefix.class);
    while (tokens.peek().isAny(PREFIXES.keySet())
        && (tokens.second().isName() || tokens.second().is("."))) {
      prefixes.add(PREFIXES.get(tokens.next().text()));
    }
    return prefixes;
  }

  private boolean startsClass(Set<Prefix> prefixes) {
    return tokens.peek().isAny(KINDS.keySet()) || prefixes.contains(Prefix.OPERATOR);
  }

  private ClassDefinition definition(Set<Prefix> prefixes) {
    // A bare 'operator' holds functions, as a package does.
    String word = tokens.peek().isAny(KINDS.keySet()) ? tokens.next().text() : "package";
    Kind kind = KINDS.getOrDefault(word, Kind.CLASS);
    boolean extending = tokens.take("extends");
    Token name = tokens.name();
    if (kind == Kind.OPTIMIZATION) {
      skipTo(name);
      return ClassDefinition.of(
          name.text(), kind, prefixes, new ClassDefinition.Body(false), name.place());
    }
    if (tokens.take("=")) {
      prefixes.addAll(prefixes());
      ClassDefinition.Form form = tokens.take("enumeration") ? enumeration() : alias();
      Comments.comment(tokens);
      return ClassDefinition.of(name.text(), kind, prefixes, form, name.place());
    }
    Composition body = new Composition();
    if (extending) {
      Part own = new Part(name.text(), false, List.of());
      body.declarations.add(
          new Extension(new Reference(List.of(own), false, name.place()), modification(), true));
    }
    Comments.description(tokens);
    body.read(name);
    if (!tokens.peek().isName() || !tokens.peek().text().equals(name.text())) {
      throw tokens
          .peek()
          .error("the %s is '%s', so write 'end %s;'.".formatted(word, name.text(), name.text()));
    }
    tokens.next();
    return new ClassDefinition(
        name.text(),
        kind,
        prefixes,
        new ClassDefinition.Body(body.external),
        body.declarations,
        body.sections,
        body.experiment,
        name.place());
  }

  private void skipTo(Token name) {
    while (!(tokens.next().is("end") && tokens.peek().text().equals(name.text()))) {
      requireMore(name);
    }
    tokens.next();
  }

  private void requireMore(Token name) {
    if (tokens.peek().kind() == Token.Kind.END) {
      throw tokens.unexpected("'end " + name.text() + ";'");
    }
  }

  private ClassDefinition.Form enumeration() {
    List<String> literals = new ArrayList<>();
    tokens.expect("(");
    boolean more = !tokens.take(":") && !tokens.peek().is(")");
    for (; more; more = tokens.take(",")) {
      literals.add(tokens.name().text());
      Comments.comment(tokens);
    }
    tokens.expect(")");
    return new ClassDefinition.Enumeration(literals);
  }

  private ClassDefinition.Form alias() {
    Reference base = expressions.reference(false);
    List<Expression> dimensions = expressions.subscripts();
    return new ClassDefinition.Alias(new Extension(base, modification(), false), dimensions);
  }

  private List<Component> components(Set<Prefix> prefixes, boolean several) {
    Token first = tokens.peek();
    Reference type = expressions.reference(false);
    List<Expression> shared = expressions.subscripts();
    if (tokens.peek().is("=") || tokens.peek().is("(")) {
      throw first.error("this needs a type such as 'Real', or the word 'equation' above it.");
    }
    List<Component> components = new ArrayList<>();
    do {
      Token start = tokens.peek();
      Reference name = expressions.reference(false);
      List<Expression> dimensions = new ArrayList<>(expressions.subscripts());
      dimensions.addAll(shared);
      Modification modification = modification();
      String text = tokens.since(start);
      Expression condition = tokens.take("if") ? expressions.expression() : null;
      String description = Comments.comment(tokens);
      components.add(
          new Component(
              name.dotted(),
              prefixes,
              type,
              dimensions,
              modification,
              condition,
              description,
              text,
              name.place()));
    } while (several && tokens.take(","));
    return components;
  }

  private Optional<Declaration.Constraint> constraint(String member) {
    if (!tokens.take("constrainedby") && !tokens.take("extends")) {
      return Optional.empty();
    }
    Place place = expressions.reference(false).place();
    Modification modification = modification();
    Comments.comment(tokens);
    return Optional.of(new Declaration.Constraint(member, modification, place));
  }

  private Modification modification() {
    List<Argument> arguments = new ArrayList<>();
    if (tokens.take("(")) {
      while (!tokens.take(")")) {
        if (!arguments.isEmpty() && !tokens.take(",")) {
          throw tokens.unexpected("',' or ')'");
        }
        arguments.add(expressions.nested(this::argument));
      }
    }
    Expression value = tokens.take("=") || tokens.take(":=") ? expressions.expression() : null;
    return new Modification(arguments, value);
  }

  private Argument argument() {
    Set<Prefix> prefixes = prefixes();
    Place place = tokens.peek().place();
    if (prefixes.contains(Prefix.REDECLARE) || prefixes.contains(Prefix.REPLACEABLE)) {
      Argument argument;
      if (startsClass(prefixes)) {
        ClassDefinition definition = definition(prefixes);
        argument = new Argument(definition.name(), prefixes, Modification.NONE, definition, place);
      } else {
        Component component = components(prefixes, false).get(0);
        argument = new Argument(component.name(), prefixes, Modification.NONE, component, place);
      }
      if (constraint(argument.name())
          .filter(each -> !each.modification().arguments().isEmpty())
          .isPresent()) {
        throw place.error(
            "move the modifiers after this 'constrainedby' to the declaration before it.");
      }
      return argument;
    }
    List<Part> parts = expressions.reference(false).parts();
    Modification modification = modification();
    Comments.description(tokens);
    // In a.b.c = 1, 'each' speaks of the outermost name and 'final' of the innermost.
    Set<Prefix> inner = prefixes.contains(Prefix.FINAL) ? Set.of(Prefix.FINAL) : Set.of();
    for (int k = parts.size() - 1; k > 0; k--) {
      Argument argument = new Argument(parts.get(k).name(), inner, modification, null, place);
      modification = new Modification(List.of(argument), null);
      inner = Set.of();
      prefixes.remove(Prefix.FINAL);
    }
    return new Argument(parts.get(0).name(), prefixes, modification, null, place);
  }

  private List<Declaration.Import> imports() {
    if (tokens.second().is("=")) {
      String alias = tokens.name().text();
      tokens.next();
      return List.of(new Declaration.Import(alias, expressions.reference(false)));
    }
    Reference target = expressions.reference(false);
    if (tokens.take(".*")) {
      return List.of(new Declaration.Import("", target));
    }
    if (!tokens.take(".")) {
      String last = target.parts().get(target.parts().size() - 1).name();
      return List.of(new Declaration.Import(last, target));
    }
    List<Declaration.Import> imports = new ArrayList<>();
    tokens.expect("{");
    do {
      Token name = tokens.name();
      List<Part> parts = new ArrayList<>(target.parts());
      parts.add(new Part(name.text(), false, List.of()));
      imports.add(new Declaration.Import(name.text(), new Reference(parts, true, name.place())));
    } while (tokens.take(","));
    tokens.expect("}");
    return imports;
  }

  /** Gathers what stands between a class's name and its end. */
  private final class Composition {
    final List<Declaration> declarations = new ArrayList<>();
    final List<Section> sections = new ArrayList<>();
    final Map<String, Double> experiment = new HashMap<>();
    boolean external;
    private final Set<String> declared = new HashSet<>();
    private @Nullable Section section;
    private boolean hidden;

    void read(Token name) {
      while (!tokens.take("end")) {
        requireMore(name);
        Token next = tokens.peek();
        if (next.is("initial") && tokens.second().kind() == Token.Kind.WORD) {
          tokens.next();
          open(true);
        } else if (next.is("equation") || keyword("algorithm")) {
          open(false);
        } else if (tokens.take("public") || tokens.take("protected")) {
          section = null;
          hidden = next.is("protected");
        } else if (next.is("annotation")) {
          experiment.putAll(Comments.annotation(tokens));
          tokens.expect(";");
        } else if (keyword("external")) {
          external = true;
          while (!tokens.next().is(";")) {
            requireMore(name);
          }
        } else if (section != null) {
          section.body().add(statement(section.algorithm()));
        } else if (next.is("parameter") && tokens.second().is("equation")) {
          // Base Modelica's way to give a start value.
          tokens.next();
          tokens.next();
          sections.add(new Section(false, true, List.of(statement(false)), next.place()));
        } else {
          declare();
          tokens.expect(";");
        }
      }
    }

    private boolean keyword(String word) {
      return tokens.peek().is(word) && !declared.contains(word);
    }

    private Statement statement(boolean algorithm) {
      return new StatementParser(tokens, expressions, algorithm, declared).statement();
    }

    private void open(boolean initial) {
      Place place = tokens.peek().place();
      boolean algorithm = tokens.take("algorithm");
      if (!algorithm) {
        tokens.expect("equation");
      }
      section = new Section(algorithm, initial, new ArrayList<>(), place);
      sections.add(section);
    }

    private void declare() {
      if (tokens.take("import")) {
        declarations.addAll(imports());
      } else if (tokens.take("extends")) {
        declarations.add(new Extension(expressions.reference(false), modification(), false));
      } else {
        Set<Prefix> prefixes = prefixes();
        if (hidden) {
          prefixes.add(Prefix.PROTECTED);
        }
        String last;
        if (startsClass(prefixes)) {
          ClassDefinition inner = expressions.nested(() -> definition(prefixes));
          declarations.add(inner);
          last = inner.name();
        } else {
          List<Component> components = components(prefixes, true);
          components.forEach(component -> declared.add(component.name()));
          declarations.addAll(components);
          last = components.get(components.size() - 1).name();
        }
        if (prefixes.contains(Prefix.REPLACEABLE)) {
          constraint(last).ifPresent(declarations::add);
        }
        return;
      }
      Comments.comment(tokens);
    }
  }
}
