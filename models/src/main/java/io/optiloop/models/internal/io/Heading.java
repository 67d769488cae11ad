package io.optiloop.models.internal.io;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The head of a column.
 *
 * @param whole as it is written
 * @param name without a unit that stands apart from it; {@code x[1]} and {@code der(x)} stay whole
 * @param bare without any unit
 * @param unit empty if there is none
 */
record Heading(String whole, String name, String bare, String unit) {
  private static final Pattern WITH_UNIT =
      Pattern.compile("(.{0,200}?\\H)(\\h{0,9})(?:\\[([^\\[\\]]*+)\\]|\\(([^()]*+)\\))");

  /** As in "Load [MW] - BZN|DE-LU". */
  private static final Pattern INNER_UNIT =
      Pattern.compile("([^\\[]{0,200}?\\H)\\h\\[([^\\[\\]]*+)\\][^\\[]++");

  private static final Pattern WORD_BREAK = Pattern.compile("\\P{L}++|(?<=\\p{Ll})(?=\\p{Lu})");
  private static final Pattern TIME =
      Pattern.compile(
          "(?i)(?:time|time[ _-]?stamp|date[ _/-]?time|elapsed(?:[ _]time)?)(?:(?:["
              + " _/,]++|\\b)(?:in )?(\\p{L}++))?");

  static Heading of(String cell) {
    String whole = CsvWriter.unguard(cell);
    Matcher inner = INNER_UNIT.matcher(whole);
    if (inner.matches()) {
      return new Heading(whole, whole, inner.group(1), inner.group(2).strip());
    }
    Matcher parts = WITH_UNIT.matcher(whole);
    if (!parts.matches()) {
      return new Heading(whole, whole, whole, "");
    }
    String bare = parts.group(1);
    String unit = (parts.group(3) == null ? parts.group(4) : parts.group(3)).strip();
    boolean apart = !parts.group(2).isEmpty();
    if (!apart && (bare.equals("der") || unit.matches("[\\d, ]+"))) {
      return new Heading(whole, whole, whole, "");
    }
    return new Heading(whole, apart ? bare : whole, bare, unit);
  }

  Heading withUnit(String cell) {
    return unit.isEmpty()
        ? new Heading(whole, name, bare, cell.replaceAll("^[\\[(]|[\\])]$", ""))
        : this;
  }

  /** Whether a word of it, as in "Delivery start" or "HourUTC", is of this form in lower case. */
  boolean hasWord(Pattern form) {
    return WORD_BREAK
        .splitAsStream(bare)
        .anyMatch(word -> form.matcher(word.toLowerCase(Locale.ROOT)).matches());
  }

  /** Whether some name would find it; the names are in lower case. */
  boolean isAmong(Set<String> names) {
    return names.contains(whole.toLowerCase(Locale.ROOT))
        || names.contains(bare.toLowerCase(Locale.ROOT));
  }

  /** Where a name stands among headings. Units and letter case count only where they must. */
  static List<Integer> find(List<Heading> headings, String name) {
    List<Integer> found = where(headings, heading -> heading.whole.equals(name));
    found = found.isEmpty() ? where(headings, heading -> heading.bare.equals(name)) : found;
    return found.isEmpty()
        ? where(headings, h -> h.whole.equalsIgnoreCase(name) || h.bare.equalsIgnoreCase(name))
        : found;
  }

  static List<Integer> where(List<Heading> headings, Predicate<Heading> test) {
    return IntStream.range(0, headings.size())
        .filter(j -> test.test(headings.get(j)))
        .boxed()
        .toList();
  }

  boolean isTime() {
    Matcher time = TIME.matcher(bare);
    return time.matches()
        && (time.group(1) == null
            || time.group(1).equalsIgnoreCase("utc")
            || Durations.unit(time.group(1)).isPresent());
  }

  /** The unit of a time column, also when it is written as in {@code time_min}. */
  String timeUnit() {
    Matcher time = TIME.matcher(bare);
    String given = unit.isEmpty() && time.matches() && time.group(1) != null ? time.group(1) : unit;
    if (given.isEmpty() && Durations.unit(bare).isPresent()) {
      return bare;
    }
    return TimeZones.inHeading(given).isPresent() ? "" : given;
  }
}
