package io.optiloop.models.internal.language.library;

import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.library.ModelicaFiles.Member;
import io.optiloop.models.internal.language.syntax.ClassDefinition;
import io.optiloop.models.internal.language.syntax.ClassParser.StoredDefinition;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The classes that have files of their own, by the dotted name of the package that owns them. */
public final class ClassLibrary {
  private static final Set<String> PREDEFINED = Set.of("Real", "Integer", "Boolean", "String");

  private final Place place;
  private final StoredDefinition main;
  private final Map<String, Map<String, Member>> others = new LinkedHashMap<>();

  public ClassLibrary(ModelicaFiles files) {
    place = Place.of(files.name());
    main = files.members.get(0).parsed();
    for (Member member : files.members.subList(1, files.members.size())) {
      String name = member.path.replaceFirst("(/package)?\\.mo$", "").replace('/', '.');
      int dot = name.lastIndexOf('.');
      others
          .computeIfAbsent(name.substring(0, Math.max(0, dot)), key -> new LinkedHashMap<>())
          .put(name.substring(dot + 1), member);
    }
  }

  /** The named file. */
  public Place place() {
    return place;
  }

  StoredDefinition main() {
    return main;
  }

  /** The owner of a class at the top is empty. */
  public Optional<ClassDefinition> find(String owner, String name) {
    List<String> within = main.within();
    if (owner.isEmpty() && PREDEFINED.contains(name)) {
      ClassDefinition.Form form = new ClassDefinition.Predefined();
      return Optional.of(
          ClassDefinition.of(name, ClassDefinition.Kind.TYPE, Set.of(), form, place));
    }
    Optional<ClassDefinition> found =
        (owner.equals(String.join(".", within))
                ? named(main, name)
                : Optional.<ClassDefinition>empty())
            .or(
                () ->
                    Optional.ofNullable(others.getOrDefault(owner, Map.of()).get(name))
                        .flatMap(member -> named(member.parsed(), name)))
            .or(() -> StandardLibrary.find(owner, name));
    // A file that was copied out of its library is still within that library's packages.
    for (int k = 0; found.isEmpty() && k < within.size(); k++) {
      if (within.get(k).equals(name) && owner.equals(String.join(".", within.subList(0, k)))) {
        return Optional.of(ClassDefinition.packageOf(name, List.of(), place));
      }
    }
    return found;
  }

  private static Optional<ClassDefinition> named(StoredDefinition file, String name) {
    List<ClassDefinition> found =
        file.classes().stream().filter(each -> each.name().equals(name)).toList();
    if (found.size() > 1) {
      throw found
          .get(1)
          .place()
          .error(
              "'%s' is defined twice, here and on line %s."
                  .formatted(name, found.get(0).place().line()));
    }
    return found.stream().findFirst();
  }

  /** What {@link #find} has for an owner, as far as that can be listed. */
  public List<String> names(String owner) {
    List<String> names = new ArrayList<>(others.getOrDefault(owner, Map.of()).keySet());
    if (owner.equals(String.join(".", main.within()))) {
      main.classes().forEach(each -> names.add(each.name()));
    }
    names.addAll(owner.isEmpty() ? PREDEFINED.stream().sorted().toList() : List.of());
    names.addAll(StandardLibrary.quantities(owner).keySet());
    return names;
  }
}
