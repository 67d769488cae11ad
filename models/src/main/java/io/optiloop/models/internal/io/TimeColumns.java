package io.optiloop.models.internal.io;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The columns that together give each row's time. */
sealed interface TimeColumns {
  Pattern TIME_WORD =
      Pattern.compile(
          "times?|timestamp|date|datetime|stamp|ts|epoch|unix|utc|mtu|start|begin|interval|datum"
              + "|zeit|zeitstempel|uhrzeit");
  Pattern END_WORD = Pattern.compile("end|ending|ende|to|until|till|stop|bis|he");
  Pattern HOUR_WORD = Pattern.compile("hours?|hr|he|stunde|heure|hora|ora");
  Pattern PERIOD_WORD = Pattern.compile("period[oe]?|quarter|interval");

  /** The column that tells rows apart, and whose heading names the zone. */
  int main();

  List<Integer> all();

  /** Numbers, dates or times of day. */
  record Single(int main) implements TimeColumns {
    @Override
    public List<Integer> all() {
      return List.of(main);
    }
  }

  /**
   * A day and a time within it.
   *
   * @param day a column of dates, or those of year, month and day
   * @param clock none, a column of times of day or of numbered periods, or those of hour, minute
   *     and second
   */
  record Split(List<Integer> day, List<Integer> clock) implements TimeColumns {
    @Override
    public int main() {
      return clock.isEmpty() ? day.get(day.size() - 1) : clock.get(0);
    }

    @Override
    public List<Integer> all() {
      return Stream.concat(day.stream(), clock.stream()).toList();
    }
  }

  /** Whether a row of names seems to have one for the time. */
  static boolean isNamedIn(TableRow names) {
    return names.cells().stream()
        .map(Heading::of)
        .anyMatch(each -> each.isTime() || each.bare().equals("t") || each.hasWord(TIME_WORD));
  }

  /** The columns that are plainly called the time. A capital T is more likely a temperature. */
  static List<Integer> named(List<Heading> headings) {
    List<Integer> found = Heading.where(headings, heading -> heading.bare().equals("time"));
    found = found.isEmpty() ? Heading.where(headings, Heading::isTime) : found;
    return found.isEmpty() ? Heading.where(headings, each -> each.bare().equals("t")) : found;
  }

  /** By their names, or else by what they hold. Empty if there are none, or no telling which. */
  static Optional<TimeColumns> find(Header header) {
    List<Integer> named = named(header.headings);
    if (named.size() > 1 && !named.stream().allMatch(j -> isStamped(header, j))) {
      return Optional.empty();
    }
    Optional<Integer> time = start(header, named);
    if (time.isPresent() && !holds(header, time.get(), TimeColumns::isClockOrDate)) {
      return Optional.of(new Single(time.get()));
    }
    List<Integer> day = day(header);
    List<Integer> clock =
        time.filter(j -> !day.contains(j)).map(List::of).orElseGet(() -> clock(header, day));
    if (!day.isEmpty() && !clock.isEmpty()) {
      return Optional.of(new Split(day, clock));
    }
    return time.or(() -> start(header, holding(header, s -> s.dated() && s.clock() > 0, false)))
        .or(
            () ->
                day.isEmpty()
                    ? start(header, holding(header, s -> !s.dated(), true))
                    : Optional.empty())
        .<TimeColumns>map(Single::new)
        .or(() -> day.size() > 1 ? Optional.of(new Split(day, List.of())) : Optional.empty())
        .or(() -> day.stream().findFirst().or(() -> counted(header)).map(Single::new));
  }

  static boolean isStamped(Header header, int column) {
    return header.sample(column).stream().limit(1).anyMatch(c -> Timestamp.parse(c).isPresent());
  }

  private static boolean isClockOrDate(Timestamp stamp) {
    return !stamp.dated() || (stamp.clock() == 0 && stamp.offset() == null);
  }

  private static boolean holds(Header header, int column, Predicate<Timestamp> test) {
    return isStamped(header, column) && stamps(header, column).allMatch(test);
  }

  private static Stream<Timestamp> stamps(Header header, int column) {
    return header.sample(column).stream().flatMap(cell -> Timestamp.parse(cell).stream());
  }

  /** The columns in which all timestamps pass a test, or some do. */
  private static List<Integer> holding(Header header, Predicate<Timestamp> test, boolean all) {
    return header.columns().stream()
        .filter(j -> isStamped(header, j))
        .filter(j -> all ? stamps(header, j).allMatch(test) : stamps(header, j).anyMatch(test))
        .toList();
  }

  /** Of several: one that is no interval's end, that is filled, that names its zone, the first. */
  private static Optional<Integer> start(Header header, List<Integer> columns) {
    return columns.stream()
        .min(
            Comparator.comparing((Integer j) -> header.headings.get(j).hasWord(END_WORD))
                .thenComparing(j -> -header.sample(j).size())
                .thenComparing(j -> TimeZones.inHeading(header.headings.get(j).whole()).isEmpty()));
  }

  private static List<Integer> day(Header header) {
    List<Integer> dates = holding(header, stamp -> stamp.dated() && stamp.clock() == 0, true);
    List<Integer> parts = called(header, "year|jahr", "month|monat", "day|tag");
    if (dates.isEmpty() && parts.size() == 3) {
      return parts;
    }
    return start(header, dates).map(List::of).orElseGet(() -> called(header, "date|datum"));
  }

  private static List<Integer> clock(Header header, List<Integer> day) {
    // Beside dates that all differ, a column such as "sunrise" or "hours" holds values.
    List<String> days = day.isEmpty() ? List.of() : header.sample(day.get(day.size() - 1));
    boolean needed = days.stream().distinct().count() < header.sample.size();
    Optional<Integer> clock =
        start(
            header,
            holding(header, stamp -> !stamp.dated(), true).stream()
                .filter(j -> needed || isClock(header.headings.get(j)))
                .toList());
    List<Integer> parts = called(header, "hour|stunde", "minute|min", "second|sec");
    if (clock.isEmpty() && parts.size() > 1) {
      return parts;
    }
    List<Integer> numbered =
        header.columns().stream()
            .filter(j -> !day.contains(j) && !header.sample(j).isEmpty())
            .filter(j -> isPeriod(header.headings.get(j)))
            .filter(j -> PeriodNumbers.matches(header.sample(j).get(0)))
            .filter(j -> needed || header.headings.get(j).bare().equalsIgnoreCase("hour"))
            .toList();
    return clock.or(() -> start(header, numbered)).stream().toList();
  }

  private static boolean isClock(Heading heading) {
    return heading.bare().matches("(?i)from|von|")
        || heading.hasWord(TIME_WORD)
        || isPeriod(heading);
  }

  /** "Hour ending" is, but "Operating hours" and "Energy per hour" are values. */
  private static boolean isPeriod(Heading heading) {
    return (heading.hasWord(HOUR_WORD) || heading.hasWord(PERIOD_WORD))
        && heading
            .bare()
            .matches(
                "(?i)(?:(?:delivery|settlement|trading|opr|market)\\W?_?)?(?:%s|%s)(?:\\W?_?\\w*+)?"
                    .formatted(HOUR_WORD, PERIOD_WORD));
  }

  /** The columns of these names, as far as each is there. */
  private static List<Integer> called(Header header, String... names) {
    List<Integer> found = new ArrayList<>();
    for (String name : names) {
      List<Integer> column = Heading.where(header.headings, h -> h.bare().matches("(?i)" + name));
      if (column.size() != 1) {
        break;
      }
      found.add(column.get(0));
    }
    return found;
  }

  /** A column of Unix times or compact dates, or one that is called like "hours". */
  private static Optional<Integer> counted(Header header) {
    List<Integer> moments =
        header.columns().stream()
            .filter(j -> header.headings.get(j).hasWord(TIME_WORD))
            .filter(j -> NumericDates.matches(header.sample(j)))
            .toList();
    List<Integer> units =
        Heading.where(
            header.headings,
            each -> each.bare().matches("(?i)seconds?|minutes?|hours?|days?|zeit"));
    return start(header, moments)
        .or(() -> units.stream().findFirst().filter(j -> units.size() == 1));
  }
}
