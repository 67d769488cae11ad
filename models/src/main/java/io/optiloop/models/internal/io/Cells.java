package io.optiloop.models.internal.io;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** Tells what a cell of a table holds. */
final class Cells {
  private static final Pattern VALUE = Pattern.compile("[-+−]?[.,]?\\d[-+\\d.,:/'eETZAPM\\h]*+");
  private static final Pattern COUNT = Pattern.compile("\\d{1,18}");
  private static final Set<String> MISSING =
      Set.of("", "nan", "na", "n/a", "#n/a", "null", "none", "-");

  private Cells() {}

  /** Whether it looks like a number, a date or a time of day. */
  static boolean isValue(String cell) {
    return VALUE.matcher(cell).matches() || Timestamp.parse(cell).isPresent();
  }

  static boolean isMissing(String cell) {
    return MISSING.contains(cell.toLowerCase(Locale.ROOT));
  }

  static boolean isWord(String cell) {
    return !cell.isEmpty() && !isValue(cell);
  }

  /** Whether it is a number without an exponent, a sign or a fraction. */
  static boolean isCount(String cell) {
    return COUNT.matcher(cell).matches();
  }

  /** Without blanks at its ends, those that do not break included. */
  static String strip(String cell) {
    int from = 0;
    int to = cell.length();
    while (from < to && isBlank(cell.charAt(from))) {
      from++;
    }
    while (from < to && isBlank(cell.charAt(to - 1))) {
      to--;
    }
    return cell.substring(from, to);
  }

  private static boolean isBlank(char c) {
    return Character.isWhitespace(c)
        || Character.isSpaceChar(c)
        || Character.getType(c) == Character.FORMAT;
  }
}
