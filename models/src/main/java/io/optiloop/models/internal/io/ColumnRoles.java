package io.optiloop.models.internal.io;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** What each column of a time series is for: times, values, or what is said about the values. */
final class ColumnRoles {
  private static final Pattern TAG =
      Pattern.compile(
          "(?i)_?(?:(?:tag|point|pi ?point|item|variable|signal|sensor|channel|series|field|metric"
              + "|attribute|var|node)\\W?_?(?:name|id|path)?|name|id)");
  private static final Pattern VALUE =
      Pattern.compile("(?i)(?:.*[\\W_])?(?:(?:var)?value|val|wert|messwert|reading)");
  private static final Pattern UNIT =
      Pattern.compile("(?i)(?:eng(?:ineering)?\\W?_?)?units?(?: ?of ?measure)?|uom|einheit");

  private final Header header;

  /** Each time, by the first column that it is for. */
  private final TreeMap<Integer, TimeColumns> times = new TreeMap<>();

  private final List<Integer> qualities;

  /** The columns that hold numbers, and are neither times nor qualities. */
  final List<Integer> numeric;

  /** Every named column that is no time. */
  final List<Integer> others;

  ColumnRoles(Header header) {
    this.header = header;
    List<Integer> paired = paired();
    if (paired.size() > 1) {
      paired.forEach(column -> times.put(column, new TimeColumns.Single(column)));
    } else {
      TimeColumns.find(header).ifPresent(time -> times.put(0, time));
    }
    others =
        header.columns().stream()
            .filter(j -> !heading(j).name().isEmpty())
            .filter(j -> times.values().stream().noneMatch(time -> time.all().contains(j)))
            .toList();
    qualities =
        others.size() < 2
            ? List.of()
            : others.stream().filter(j -> Quality.matches(heading(j), header.sample(j))).toList();
    numeric =
        others.stream()
            .filter(j -> !qualities.contains(j) && !isAnotherTime(j))
            .filter(j -> header.sample(j).stream().anyMatch(Cells::isValue))
            .toList();
  }

  private Heading heading(int column) {
    return header.headings.get(column);
  }

  /** Such as the end of each interval. */
  private boolean isAnotherTime(int column) {
    Heading heading = heading(column);
    List<String> cells = header.sample(column);
    return TimeColumns.isStamped(header, column)
        || ((heading.hasWord(TimeColumns.END_WORD) || heading.hasWord(TimeColumns.TIME_WORD))
            && NumericDates.matches(cells));
  }

  /** Historians give each tag a time column of its own, all named alike or after their tags. */
  private List<Integer> paired() {
    List<Integer> found = new ArrayList<>();
    for (int j = 0; j + 1 < header.headings.size(); j++) {
      String name = heading(j).bare().replaceFirst("(?i)[ ._]?\\d++$", "");
      String tag = name.replaceFirst("(?i)[\\W_]*time(?:stamp)?$", "");
      boolean timeLike =
          Heading.of(name).isTime()
              || name.isEmpty()
              || (!tag.equals(name) && heading(j + 1).bare().startsWith(tag));
      if (timeLike && TimeColumns.isStamped(header, j) && !TimeColumns.isStamped(header, j + 1)) {
        found.add(j);
      }
    }
    return found.contains(0) ? found : List.of();
  }

  Optional<TimeColumns> timeOf(int column) {
    return Optional.ofNullable(times.floorEntry(column)).map(entry -> entry.getValue());
  }

  /** A quality is for the column that it names, or else for all since the quality before it. */
  List<Integer> qualitiesOf(int column) {
    List<Integer> unnamed = qualities.stream().filter(j -> subject(j).isEmpty()).toList();
    String name = heading(column).bare().toLowerCase(Locale.ROOT);
    return qualities.stream()
        .filter(j -> j != column && timeOf(j).equals(timeOf(column)))
        .filter(
            j ->
                subject(j).isEmpty()
                    ? sameValues(j, column, unnamed)
                    : name.matches(Pattern.quote(subject(j)) + "(?:[\\W_]++(?:value|pv))?"))
        .toList();
  }

  private String subject(int quality) {
    return Quality.subject(heading(quality)).toLowerCase(Locale.ROOT);
  }

  /** Whether no other group of values and qualities lies between the two. */
  private boolean sameValues(int quality, int column, List<Integer> unnamed) {
    List<Integer> alike =
        unnamed.stream().filter(j -> Quality.sameKind(heading(j), heading(quality))).toList();
    return alike.size() == 1
        || alike.stream().filter(j -> j > column).findFirst().equals(Optional.of(quality));
  }

  /** The column that gives the unit of a table's only values, row by row. */
  Optional<Integer> unitOf(int column) {
    return values().equals(Optional.of(column)) ? only(others, UNIT) : Optional.empty();
  }

  /** The only column of values, if there is one. */
  Optional<Integer> values() {
    if (others.size() == 1) {
      return Optional.of(others.get(0));
    }
    return numeric.size() == 1
        ? Optional.of(numeric.get(0))
        : only(others, TAG).flatMap(tag -> only(others, VALUE));
  }

  /** The column that says what each row's value is of, in a table with one column of values. */
  Optional<Integer> tags() {
    if (times.size() != 1 || values().isEmpty() || others.size() == 1) {
      return Optional.empty();
    }
    int values = values().get();
    List<Integer> texts =
        others.stream()
            .filter(j -> j != values && !numeric.contains(j) && !qualities.contains(j))
            .filter(j -> !isAnotherTime(j) && !UNIT.matcher(heading(j).bare()).matches())
            .filter(j -> !header.sample(j).isEmpty())
            .filter(j -> header.sample(j).size() == header.sample.size())
            .toList();
    List<Integer> varied =
        texts.stream().filter(j -> header.sample(j).stream().distinct().count() > 1).toList();
    return only(others.stream().filter(j -> j != values).toList(), TAG)
        .or(() -> only(texts))
        .or(() -> only(varied));
  }

  /** Whether the names leave no doubt that the table has a row for each tag and time. */
  boolean isPlainlyLong() {
    return tags().filter(j -> TAG.matcher(heading(j).bare()).matches()).isPresent()
        && values().filter(j -> VALUE.matcher(heading(j).bare()).matches()).isPresent();
  }

  private Optional<Integer> only(List<Integer> columns, Pattern name) {
    return only(columns.stream().filter(j -> name.matcher(heading(j).bare()).matches()).toList());
  }

  private static Optional<Integer> only(List<Integer> columns) {
    return columns.size() == 1 ? Optional.of(columns.get(0)) : Optional.empty();
  }
}
