package io.optiloop.models.internal.language.library;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.TextFiles;
import io.optiloop.models.internal.language.syntax.ClassParser;
import io.optiloop.models.internal.language.syntax.ClassParser.StoredDefinition;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The file that a user names, and the others that it may need. They can be written as one text,
 * which is how a result or an FMU stores them.
 */
public final class ModelicaFiles {
  static final String PACKAGE = "package.mo";

  private static final String HEADER = "//! Modelica files, stored as one by Optiloop\n";
  private static final String MARK = "//! file ";
  private static final Pattern MARKS = Pattern.compile("(?md)^" + MARK + "(.+)\n");

  /** One file, which is parsed when it is first needed. */
  static final class Member {
    /** Its path from above the outermost package. */
    final String path;

    final String name;
    final String text;
    private @Nullable StoredDefinition parsed;

    Member(String path, String name, String text, @Nullable StoredDefinition parsed) {
      this.path = path;
      this.name = name;
      this.text = text;
      this.parsed = parsed;
    }

    synchronized StoredDefinition parsed() {
      if (parsed == null) {
        parsed = ClassParser.parse(text, name);
      }
      return parsed;
    }
  }

  /** The named file comes first. */
  final List<Member> members;

  private ModelicaFiles(List<Member> members) {
    this.members = members;
  }

  /** Reads a file, or a folder with a package.mo, and what it needs from the folders around it. */
  public static ModelicaFiles read(Path path) {
    Path file = fileOf(path);
    String text = TextFiles.read(file, Limit.FILE_BYTES);
    return isJoined(text)
        ? of(text, file.toString())
        : new ModelicaFiles(FolderSearch.from(file, text));
  }

  /** The package.mo of a folder that has one; any other path as it is. */
  public static Path fileOf(Path path) {
    return Files.isRegularFile(path.resolve(PACKAGE)) ? path.resolve(PACKAGE) : path;
  }

  /** What must be stored in place of a file that needs others; empty if a plain copy will do. */
  public static Optional<String> joined(Path file) {
    if (!String.valueOf(file.getFileName()).matches("(?i).*\\.(mo|mop|bmo)")) {
      return Optional.empty();
    }
    try {
      return Optional.of(read(file)).filter(files -> !files.standsAlone()).map(ModelicaFiles::text);
    } catch (BadInputException e) {
      return Optional.empty(); // A study stores a damaged file too; the runs that use it say why.
    }
  }

  /** Takes the text of one file, or what {@link #text()} gave; {@code name} is for messages. */
  public static ModelicaFiles of(String text, String name) {
    List<MatchResult> marks = isJoined(text) ? MARKS.matcher(text).results().toList() : List.of();
    if (marks.isEmpty()) {
      return new ModelicaFiles(List.of(new Member("", name, text, null)));
    }
    List<Member> members = new ArrayList<>();
    for (int k = 0; k < marks.size(); k++) {
      String path = marks.get(k).group(1);
      int end = k + 1 < marks.size() ? marks.get(k + 1).start() : text.length();
      members.add(
          new Member(path, name + "/" + path, text.substring(marks.get(k).end(), end), null));
    }
    return new ModelicaFiles(members);
  }

  static boolean isJoined(String text) {
    return text.startsWith(HEADER);
  }

  /** Names the first file in messages. */
  public String name() {
    return members.get(0).name;
  }

  /** Whether the first file is all there is, and means the same in any folder. */
  private boolean standsAlone() {
    return members.size() == 1 && !members.get(0).path.endsWith("/" + PACKAGE);
  }

  /** One text that reads as all the files do. */
  public String text() {
    if (standsAlone()) {
      return members.get(0).text;
    }
    StringBuilder joined = new StringBuilder(HEADER);
    for (Member member : members) {
      joined.append(MARK).append(member.path).append('\n').append(member.text);
      joined.append(member.text.endsWith("\n") ? "" : "\n");
    }
    return joined.toString();
  }
}
