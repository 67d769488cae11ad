package io.optiloop.models.internal.language.library;

import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.language.syntax.ClassDefinition;
import io.optiloop.models.internal.language.syntax.ClassDefinition.Kind;
import io.optiloop.models.internal.language.syntax.Declaration;
import io.optiloop.models.internal.language.syntax.Expression.Reference;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides which of a file's classes is to be simulated. */
public final class ClassChoice {
  private static final Set<Kind> SIMULATED = Set.of(Kind.MODEL, Kind.BLOCK, Kind.CLASS);

  private final ClassLibrary library;
  private final Map<String, List<String>> models = new LinkedHashMap<>();
  private final Set<String> unsuited = new HashSet<>();
  private final Set<String> used = new HashSet<>();

  private ClassChoice(ClassLibrary library) {
    this.library = library;
  }

  /**
   * The steps of the class's full name.
   *
   * @param wanted that name or its last steps; without it, the model that no other uses, or of
   *     several such the one that has the name of the file
   */
  public static List<String> of(ClassLibrary library, @Nullable String wanted) {
    ClassChoice choice = new ClassChoice(library);
    library.main().classes().forEach(each -> choice.visit(library.main().within(), each, false));
    List<String> names = wanted == null ? choice.unused() : choice.ending(wanted.strip());
    if (names.size() == 1) {
      return choice.models.getOrDefault(names.get(0), List.of());
    }
    if (wanted != null && names.isEmpty()) {
      List<String> known = new ArrayList<>(choice.models.keySet());
      if (!wanted.contains(".")) {
        known.replaceAll(name -> name.substring(name.lastIndexOf('.') + 1));
      }
      throw library
          .place()
          .error("there is no model '" + wanted + "'. " + Names.suggest(wanted, known));
    }
    if (names.isEmpty()) {
      throw library
          .main()
          .classes()
          .get(0)
          .place()
          .error("there is no model here to simulate. Write one as 'model Name ... end Name;'.");
    }
    List<String> all = new ArrayList<>(names);
    if (wanted == null) {
      choice.models.keySet().stream().filter(name -> !names.contains(name)).forEach(all::add);
      all.removeAll(choice.unsuited);
    }
    throw library
        .place()
        .error(
            "there are several models here; name one with 'class' in the experiment, or with"
                + " --class. "
                + Names.suggest("", all));
  }

  private void visit(List<String> owner, ClassDefinition definition, boolean local) {
    List<String> path = new ArrayList<>(owner);
    path.add(definition.name());
    String name = String.join(".", path);
    boolean alias = definition.form() instanceof ClassDefinition.Alias;
    boolean empty = definition.declarations().stream().allMatch(ClassDefinition.class::isInstance);
    boolean model = SIMULATED.contains(definition.kind());
    if (model) {
      models.put(name, path);
      if (local
          || definition.prefixes().contains(Declaration.Prefix.PARTIAL)
          || (empty && !alias)) {
        unsuited.add(name);
      }
    }
    if (definition.form() instanceof ClassDefinition.Alias form) {
      use(form.base().base());
    }
    for (Declaration declaration : definition.declarations()) {
      if (declaration instanceof ClassDefinition inner) {
        visit(path, inner, local || (model && !empty));
      } else if (declaration instanceof Declaration.Component component) {
        use(component.type());
      } else if (declaration instanceof Declaration.Extension extension) {
        use(extension.base());
      }
    }
    visitStored(path, name, local);
  }

  private void visitStored(List<String> path, String owner, boolean local) {
    for (String name : library.names(owner)) {
      library.find(owner, name).ifPresent(found -> visit(path, found, local));
    }
  }

  private void use(Reference type) {
    if (!type.parts().get(0).name().equals(StandardLibrary.NAME)) {
      used.add(type.parts().get(type.parts().size() - 1).name());
    }
  }

  private List<String> ending(String wanted) {
    return models.containsKey(wanted)
        ? List.of(wanted)
        : models.keySet().stream().filter(name -> name.endsWith("." + wanted)).toList();
  }

  private List<String> unused() {
    List<String> all = List.copyOf(models.keySet());
    List<String> suited = all.stream().filter(name -> !unsuited.contains(name)).toList();
    List<String> outermost =
        suited.stream()
            .filter(name -> !used.contains(name.substring(name.lastIndexOf('.') + 1)))
            .toList();
    String file = library.place().file().replaceAll(".*[/\\\\]|\\.\\w+$", "");
    if (outermost.size() > 1 && ending(file).size() == 1 && outermost.containsAll(ending(file))) {
      return ending(file);
    }
    return !outermost.isEmpty() ? outermost : !suited.isEmpty() ? suited : all;
  }
}
