package io.optiloop.models.internal.language.library;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.io.TextFiles;
import io.optiloop.models.internal.language.library.ModelicaFiles.Member;
import io.optiloop.models.internal.language.syntax.ClassDefinition;
import io.optiloop.models.internal.language.syntax.ClassParser;
import io.optiloop.models.internal.language.syntax.ClassParser.StoredDefinition;
import io.optiloop.models.internal.language.syntax.Declaration;
import io.optiloop.models.internal.language.syntax.Tokens;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Gathers the files that a file may need: the packages around it, and whatever in them has a name
 * that a gathered file mentions. A package.mo brings all that lies below it.
 */
final class FolderSearch {
  private static final String PACKAGE = ModelicaFiles.PACKAGE;

  /**
   * A file that has not been read.
   *
   * @param owner the path of its package: empty, or ending in a slash
   */
  private record Candidate(String owner, String name, Path file, boolean wanted) {}

  private final Path main;
  private final List<Member> members = new ArrayList<>();
  private final List<Candidate> candidates = new ArrayList<>();
  private final Set<String> words = new HashSet<>();
  private int scanned;
  private long length;

  private FolderSearch(Path main) {
    this.main = main;
  }

  static List<Member> from(Path file, String text) {
    FolderSearch search = new FolderSearch(file);
    StoredDefinition parsed = ClassParser.parse(text, file.toString());
    List<String> owner = new ArrayList<>(parsed.within());
    boolean whole = file.endsWith(PACKAGE);
    if (whole) {
      owner.add(parsed.classes().get(0).name());
    }
    search.members.add(new Member(path(owner) + file.getFileName(), file.toString(), text, parsed));
    search.climb(file.resolveSibling("."), owner, whole);
    Set<String> own = new HashSet<>();
    parsed.classes().forEach(each -> addDeclared(each, own, owner.isEmpty()));
    // A file that lies beside a lone model is not needed for a name that the model declares.
    search.candidates.removeIf(each -> each.owner.isEmpty() && own.contains(each.name));
    search.close();
    return search.members;
  }

  private static String path(List<String> packages) {
    return packages.isEmpty() ? "" : String.join("/", packages) + "/";
  }

  private static void addDeclared(ClassDefinition definition, Set<String> names, boolean inner) {
    names.add(definition.name());
    for (Declaration declaration : inner ? definition.declarations() : List.<Declaration>of()) {
      if (declaration instanceof Declaration.Component component) {
        names.add(component.name());
      } else if (declaration instanceof ClassDefinition nested) {
        addDeclared(nested, names, true);
      }
    }
  }

  private void climb(Path start, List<String> owner, boolean whole) {
    Path folder = start;
    for (int depth = owner.size(); ; depth--) {
      String at = path(owner.subList(0, depth));
      boolean first = depth == owner.size();
      list(folder, at, whole && first, first ? "" : owner.get(depth));
      Path header = folder.resolve(PACKAGE).normalize();
      if (depth == 0 || !Files.isRegularFile(header)) {
        return;
      }
      if (!(whole && first) && !add(at + PACKAGE, header, owner.get(depth - 1))) {
        return;
      }
      folder = folder.resolve("..");
    }
  }

  private void list(Path folder, String owner, boolean wanted, String skipped) {
    Limit.INSTANCE_DEPTH.check(
        owner.chars().filter(c -> c == '/').count(), Place.of(folder.toString()));
    List<Path> entries;
    try (Stream<Path> listed = Files.list(folder)) {
      entries = listed.map(Path::normalize).sorted().toList();
    } catch (IOException | UncheckedIOException e) {
      return; // A class that was needed from here is reported where it is used.
    }
    for (Path entry : entries) {
      String name = String.valueOf(entry.getFileName());
      boolean single = name.endsWith(".mo");
      String type = single ? name.substring(0, name.length() - 3) : name;
      if (!name.equals(PACKAGE)
          && !entry.equals(main.normalize())
          && !type.equals(skipped)
          && !(owner.isEmpty() && type.equals(StandardLibrary.NAME))) {
        candidates.add(new Candidate(owner, type, single ? entry : entry.resolve(PACKAGE), wanted));
      }
    }
  }

  private void close() {
    while (scanned < members.size() && !candidates.isEmpty()) {
      for (; scanned < members.size(); scanned++) {
        words.addAll(Tokens.names(members.get(scanned).text));
      }
      List<Candidate> needed =
          candidates.stream().filter(each -> each.wanted || words.contains(each.name)).toList();
      candidates.removeAll(new HashSet<>(needed));
      for (Candidate each : needed) {
        boolean folder = each.file.endsWith(PACKAGE);
        String path = each.owner + each.name + (folder ? "/" + PACKAGE : ".mo");
        if (Files.isRegularFile(each.file) && add(path, each.file, each.name) && folder) {
          list(each.file.resolveSibling("."), each.owner + each.name + "/", each.wanted, "");
        }
      }
    }
  }

  /** Adds a file unless it is plain that it does not define the class. */
  private boolean add(String path, Path file, String name) {
    String text;
    try {
      text = TextFiles.read(file, Limit.FILE_BYTES);
    } catch (BadInputException e) {
      if (path.equals(name + ".mo")) {
        return false; // A mere neighbour, which may have nothing to do with the model.
      }
      throw e;
    }
    Pattern heading =
        Pattern.compile(
            "(class|model|block|record|connector|type|package|function)\\s+'?"
                + Pattern.quote(name)
                + "\\b");
    if (ModelicaFiles.isJoined(text) || !heading.matcher(text).find()) {
      return false;
    }
    length += text.length();
    Limit.FILE_BYTES.check(length + members.get(0).text.length(), Place.of(main.toString()));
    members.add(new Member(path, file.toString(), text, null));
    return true;
  }
}
