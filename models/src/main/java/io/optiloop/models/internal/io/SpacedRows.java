package io.optiloop.models.internal.io;

import io.optiloop.models.internal.io.TextFiles.Text;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Columns that only blanks keep apart. No cell can be empty there, so each row must have as many as
 * the header, and that decides whether a single blank ends a cell.
 */
record SpacedRows(Text text, TableRow header) implements Rows {
  private static final String QUOTED = "\"[^\"]*+\"|";

  /** Cells that hold single blanks, between wider gaps. */
  private static final Pattern ALIGNED =
      Pattern.compile(QUOTED + "\\H++(?:(?: |\\h++(?=[\\[(]))\\H++)*+");

  /** A name with its unit. */
  private static final Pattern NAME =
      Pattern.compile(QUOTED + "\\H++(?:\\h++(?:\\[[^\\]]*+\\]|\\([^)]*+\\)))?");

  private static final Pattern WORD = Pattern.compile(QUOTED + "\\H++");

  /** A date with its time, or words such as "I/O Timeout", as one cell. */
  private static final Pattern PHRASE =
      Pattern.compile(QUOTED + "\\H++(?:\\h++\\d\\d?:\\d\\d\\H*+(?: [AP]M\\b)?)?");

  private static final Pattern WORDS =
      Pattern.compile(QUOTED + "\\p{L}[^\\h\\d]*+(?: \\p{L}[^\\h\\d]*+)++|" + PHRASE.pattern());

  private static final Pattern SEPARATED = Pattern.compile("[,;|\t]");
  private static final Pattern BREAK = Pattern.compile("[,;|\\h\"]++");
  private static final Pattern NUMBER = Pattern.compile("[-+]?\\d*+[.,]?\\d*+(?:[eE][-+]?\\d++)?");
  private static final Pattern JOINED = Pattern.compile(".*[;|].*|.*,|,.*");
  private static final int TRIED = 20;
  private static final Pattern BRACKETED = Pattern.compile("\\[[^\\]]*+\\]");

  /** Present if a line of names stands above lines with as many cells, and a time. */
  static Optional<Rows> of(Text text, List<String> lines) {
    Optional<Rows> found = Optional.empty();
    for (int k = 0; k < Math.min(lines.size(), Header.MAX_TITLE_ROWS); k++) {
      String line = lines.get(k).replaceFirst("^\\h*+[#%]", "");
      if (SEPARATED.matcher(BRACKETED.matcher(line).replaceAll("")).find()) {
        // What stands above the names of a CSV file is its title.
        found = hasValue(line) ? found : Optional.empty();
        continue;
      }
      for (Pattern form : List.of(NAME, ALIGNED)) {
        TableRow names = TableRow.of(k + 1, split(line, form));
        boolean nearer = found.isEmpty() || TimeColumns.isNamedIn(names);
        if (nearer && heads(names, lines.subList(k + 1, lines.size()))) {
          found = Optional.of(new SpacedRows(text, names));
        }
      }
    }
    return found;
  }

  private static boolean hasValue(String line) {
    return BREAK.splitAsStream(line).anyMatch(Cells::isValue);
  }

  private static boolean isData(String line) {
    return !line.startsWith("#") && line.chars().anyMatch(Character::isDigit) && hasValue(line);
  }

  private static boolean heads(TableRow names, List<String> lines) {
    if (names.width() < 2 || names.hasValue()) {
      return false;
    }
    boolean timed = TimeColumns.isNamedIn(names);
    List<String> below = lines.stream().filter(SpacedRows::isData).limit(TRIED).toList();
    long fitting =
        below.stream()
            .flatMap(line -> cells(line, names.width()).stream())
            .filter(cells -> cells.stream().filter(Cells::isValue).count() > 1)
            .filter(cells -> cells.stream().anyMatch(cell -> NUMBER.matcher(cell).matches()))
            .filter(cells -> cells.stream().noneMatch(cell -> JOINED.matcher(cell).matches()))
            .filter(cells -> timed || Timestamp.parse(cells.get(0)).isPresent())
            .count();
    return 2 * fitting > below.size();
  }

  private static Optional<List<String>> cells(String line, int count) {
    for (Pattern form : List.of(ALIGNED, WORD, PHRASE, WORDS)) {
      List<String> cells = split(line, form);
      if (cells.size() == count) {
        return Optional.of(cells);
      }
    }
    return Optional.empty();
  }

  private static List<String> split(String line, Pattern form) {
    return form.matcher(line).results().map(MatchResult::group).map(SpacedRows::unquote).toList();
  }

  private static String unquote(String cell) {
    return cell.length() > 1 && cell.startsWith("\"") && cell.endsWith("\"")
        ? Cells.strip(cell.substring(1, cell.length() - 1))
        : cell;
  }

  @Override
  public String file() {
    return text.file().place.file();
  }

  @Override
  public void scan(Predicate<TableRow> more) {
    text.lines(
        (line, number) -> {
          if (number <= header.line()) {
            return number < header.line() || more.test(header);
          }
          Optional<List<String>> cells = cells(line, header.width());
          if (cells.isEmpty() && isData(line)) {
            throw new Place(file(), number, 0)
                .error(
                    ("this row does not have the %s cells that line %s names. Between blanks, write"
                            + " NaN for a value that is missing.")
                        .formatted(header.width(), header.line()));
          }
          return cells.isEmpty() || more.test(TableRow.of(number, cells.get()));
        });
  }
}
