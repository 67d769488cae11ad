package io.optiloop.models.internal.language.flattening;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.language.library.ClassLibrary;
import io.optiloop.models.internal.language.library.StandardLibrary;
import io.optiloop.models.internal.language.syntax.ClassDefinition;
import io.optiloop.models.internal.language.syntax.Declaration;
import io.optiloop.models.internal.language.syntax.Expression.Part;
import io.optiloop.models.internal.language.syntax.Expression.Reference;
import io.optiloop.models.internal.language.terms.Builtin;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds what a name means, by the rules of chapter 5 of the Modelica specification. */
final class Lookup {
  /** A component or a class. */
  sealed interface Named permits ClassInstance.Member, ScopedClass {}

  private static final String FMU_ADVICE =
      "Optiloop has the standard library's units, constants, mathematics and signal connectors,"
          + " but not its components or media. Export this model as an FMU from a Modelica tool.";

  final Scope top;
  private final Flattener flattener;
  private final ClassLibrary library;
  private final Set<Declaration.Import> importing =
      Collections.newSetFromMap(new IdentityHashMap<>());

  Lookup(Flattener flattener, ClassLibrary library) {
    this.flattener = flattener;
    this.library = library;
    ClassDefinition nothing = ClassDefinition.packageOf("", List.of(), library.place());
    top = new Scope(new ClassInstance("", null, Traits.PACKAGE), nothing, "", null);
  }

  /** The first step of a name: in the class, its imports, and then the classes around it. */
  @Nullable Named first(Scope from, String name, boolean global) {
    for (Scope scope = global ? top : from; scope != null; scope = scope.enclosing) {
      Named found = own(scope, name);
      found = found == null ? imported(scope, name) : found;
      if (found != null) {
        return found;
      }
    }
    return null;
  }

  /** A later step of a name. */
  @Nullable Named member(ClassInstance instance, String name) {
    return own(instance.scopes.get(instance.scopes.size() - 1), name);
  }

  private @Nullable Named own(Scope scope, String name) {
    if (scope.visible.contains(name) || stored(scope, name)) {
      Named component = scope.instance.components.get(name);
      return component == null ? scope.instance.classes.get(name) : component;
    }
    return null;
  }

  /** Looks for a class in a file of its own, and takes it into the scope. */
  private boolean stored(Scope scope, String name) {
    Optional<ClassDefinition> found = library.find(scope.name, name);
    found.ifPresent(
        definition ->
            scope.instance.classes.putIfAbsent(
                name, new ScopedClass(definition, scope, Modifier.NONE)));
    boolean known =
        found.isPresent() || scope.bases.stream().anyMatch(base -> own(base, name) != null);
    if (known) {
      scope.visible.add(name);
    }
    return known;
  }

  private @Nullable Named imported(Scope scope, String name) {
    for (Declaration.Import each : scope.imports) {
      if (each.alias().equals(name)) {
        return target(each, scope);
      }
    }
    for (Declaration.Import each : scope.imports) {
      if (each.alias().isEmpty() && target(each, scope) instanceof ScopedClass type) {
        Named found = member(flattener.instantiator.open(type), name);
        if (found != null) {
          return found;
        }
      }
    }
    return null;
  }

  /** The full name of an enumeration's literal that has been imported under this name. */
  Optional<Reference> importedLiteral(Scope from, String name) {
    for (Scope scope = from; scope != null; scope = scope.enclosing) {
      for (Declaration.Import each : scope.imports) {
        List<Part> parts = new ArrayList<>(each.target().parts());
        if (each.alias().isEmpty()) {
          parts.add(new Part(name, false, List.of()));
        }
        Reference whole = new Reference(parts, true, each.target().place());
        if ((each.alias().isEmpty() || each.alias().equals(name)) && isLiteral(whole)) {
          return Optional.of(whole);
        }
      }
    }
    return Optional.empty();
  }

  private boolean isLiteral(Reference name) {
    int last = name.parts().size() - 1;
    return last > 0
        && find(top, new Reference(name.parts().subList(0, last), true, name.place()))
            instanceof ScopedClass type
        && flattener.instantiator.resolved(type, new ArrayList<>()).definition.form()
            instanceof ClassDefinition.Enumeration kinds
        && kinds.literals().contains(name.parts().get(last).name());
  }

  private @Nullable Named target(Declaration.Import clause, Scope scope) {
    if (!importing.add(clause)) {
      return null; // It is needed to open the very package that it names.
    }
    try {
      Named found = find(top, clause.target());
      if (found == null && !clause.alias().isEmpty() && !isLiteral(clause.target())) {
        throw missing(top, clause.target(), scope.origin(clause.target().place()), "class");
      }
      return found;
    } finally {
      importing.remove(clause);
    }
  }

  /** What a dotted name leads to through classes, and through components without subscripts. */
  @Nullable Named find(Scope scope, Reference name) {
    List<Part> parts = name.parts();
    Named found = first(scope, parts.get(0).name(), name.global());
    for (int k = 1; k < parts.size() && found != null; k++) {
      ClassInstance inside = inside(found);
      found = inside == null ? null : member(inside, parts.get(k).name());
    }
    return found;
  }

  private @Nullable ClassInstance inside(Named named) {
    if (named instanceof ScopedClass type) {
      return flattener.instantiator.open(type);
    }
    Value value = flattener.instantiator.value((ClassInstance.Member) named);
    return value instanceof ClassInstance instance ? instance : null;
  }

  ScopedClass type(Scope scope, Reference name) {
    String head = name.parts().get(0).name();
    // A component may have the name of its own type, or of a package; the class is meant.
    Scope from = scope;
    while (from.enclosing != null && own(from, head) instanceof ClassInstance.Member) {
      Named imported = imported(from, head);
      if (imported instanceof ScopedClass type && name.parts().size() == 1) {
        return type;
      }
      from = from.enclosing;
    }
    if (find(from, name) instanceof ScopedClass type) {
      return type;
    }
    if (name.dotted().matches("Modelica\\.(Units|SIunits)\\..*")
        && first(top, "Real", true) instanceof ScopedClass real) {
      flattener.warn(
          name.place()
              + ": the standard library has no type '"
              + name.dotted()
              + "', so it counts as Real without a unit. Check its spelling.");
      return real;
    }
    throw missing(from, name, scope.origin(name.place()), "class");
  }

  /** Says which step of a name leads nowhere. */
  BadInputException missing(Scope scope, Reference name, Origin origin, String what) {
    List<Part> parts = name.parts();
    String head = parts.get(0).name();
    Named found = first(scope, head, name.global());
    if (found == null) {
      String special =
          switch (head) {
            case "pi" -> "Did you mean 'Modelica.Constants.pi'?";
            case "Clock" -> "Clocks are not supported; use 'when sample(0, period)'.";
            case "ExternalObject" -> "External code cannot be run; export the model as an FMU.";
            case "ModelicaServices" -> FMU_ADVICE;
            default -> "";
          };
      String advice = special.isEmpty() ? advice(scope, head, what) : special;
      return origin.error("unknown " + what + " '" + head + "'. " + advice);
    }
    for (int k = 1; k < parts.size(); k++) {
      ClassInstance inside = inside(found);
      String step = parts.get(k).name();
      Named next = inside == null ? null : member(inside, step);
      if (next == null) {
        return inside == null
            ? origin.error("'" + parts.get(k - 1).name() + "' has no part '" + step + "'.")
            : noMember(inside, name, k, origin);
      }
      found = next;
    }
    return origin.error("'" + name.dotted() + "' is not a " + what + ".");
  }

  private String advice(Scope scope, String name, String what) {
    Set<String> known = new LinkedHashSet<>();
    boolean value = what.equals("name");
    for (Scope at = scope; at != null; at = at.enclosing) {
      ClassInstance instance = at.instance;
      at.visible.stream()
          .filter(each -> instance.components.containsKey(each) == value)
          .forEach(known::add);
      known.addAll(value ? List.of() : library.names(at.name));
    }
    if (what.equals("function")) {
      return Builtin.suggest(name, known);
    }
    String files = value ? "" : " A class in another file must lie beside this one, as Name.mo.";
    return Names.suggest(name, known) + files;
  }

  BadInputException noMember(ClassInstance owner, Reference name, int step, Origin origin) {
    Set<String> known = new LinkedHashSet<>();
    for (Scope scope : owner.scopes) {
      known.addAll(scope.visible);
      known.addAll(library.names(scope.name));
    }
    String missing = name.parts().get(step).name();
    String advice = Names.suggest(missing, known);
    Scope own = owner.scopes.get(owner.scopes.size() - 1);
    if (owner.traits.packaged() && own.definition.place().file().equals(StandardLibrary.FILE)) {
      boolean listed = own.name.matches("Modelica\\.(Constants|Units|SIunits|Math).*");
      return origin.error(
          "'" + name.dotted() + "' is not supported. " + (listed ? advice : FMU_ADVICE));
    }
    return origin.error(
        "'%s' has no part '%s'. %s".formatted(name.parts().get(step - 1).name(), missing, advice));
  }
}
