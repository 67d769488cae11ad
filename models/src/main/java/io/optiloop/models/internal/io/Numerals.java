package io.optiloop.models.internal.io;

import io.optiloop.models.BadInputException;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the numbers of one column, with whichever marks for decimals and thousands it uses. */
final class Numerals {
  private static final Pattern PLAIN =
      Pattern.compile("[-+]?+(?:\\d++[.,]?+\\d*+|[.,]\\d++)(?:[eE][-+]?+\\d++)?+");
  private static final Pattern GROUPED =
      Pattern.compile(
          "[-+]?+[1-9]\\d{0,2}+([.,'’\\h])\\d{3}(?:\\1\\d{3}){0,9}+(?:(?!\\1)([.,])\\d++)?+");

  private final Set<Character> inColumn;
  private final Set<Character> inFile;
  private final boolean semicolons;

  /** The file's decimal marks count only if the column's own leave a doubt. */
  Numerals(Stream<String> column, Set<Character> inFile, boolean semicolons) {
    inColumn = decimalMarks(column);
    this.inFile = inFile;
    this.semicolons = semicolons;
  }

  /** The marks that some cell shows beyond doubt to be decimal. */
  static Set<Character> decimalMarks(Stream<String> cells) {
    Set<Character> marks = new HashSet<>();
    cells.forEach(cell -> addDecimalMark(cell, marks));
    return marks;
  }

  static void addDecimalMark(String text, Set<Character> marks) {
    if ((text.indexOf('.') < 0 || marks.contains('.'))
        && (text.indexOf(',') < 0 || marks.contains(','))) {
      return;
    }
    String cell = text.replace('−', '-');
    Matcher grouped = GROUPED.matcher(cell);
    if (grouped.matches()) {
      if (grouped.group(2) != null) {
        marks.add(grouped.group(2).charAt(0));
      }
    } else if (PLAIN.matcher(cell).matches()) {
      marks.add(mark(cell));
    }
  }

  /** The cell's number; NaN if it is missing. {@code error} adds the place to a problem. */
  double read(String text, Function<String, BadInputException> error) {
    if (isOrdinary(text)) {
      return Double.parseDouble(text);
    }
    String cell = text.replace('−', '-');
    boolean plain = PLAIN.matcher(cell).matches();
    Matcher grouped = GROUPED.matcher(cell);
    if (grouped.matches() && !(plain && isDecimal(cell, error))) {
      return Double.parseDouble(cell.replace(grouped.group(1), "").replace(',', '.'));
    }
    if (plain) {
      return Double.parseDouble(cell.replace(',', '.'));
    }
    if (Cells.isMissing(cell)) {
      return Double.NaN;
    }
    return switch (cell.toLowerCase(Locale.ROOT)) {
      case "true" -> 1;
      case "false" -> 0;
      case "inf", "infinity" -> Double.POSITIVE_INFINITY;
      case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
      default -> throw error.apply("is not a number. Write one, or leave the cell empty.");
    };
  }

  /** Digits with at most a point, after which no thousands can follow. Most cells are so. */
  private static boolean isOrdinary(String cell) {
    int point = cell.indexOf('.');
    int first = cell.startsWith("-") ? 1 : 0;
    for (int i = first; i < cell.length(); i++) {
      if (i != point && (cell.charAt(i) < '0' || cell.charAt(i) > '9')) {
        return false;
      }
    }
    return point < 0 ? cell.length() > first : point > first && cell.length() - point != 4;
  }

  /** Decides a cell such as 1,234 by the cells around it. */
  private boolean isDecimal(String cell, Function<String, BadInputException> error) {
    char mark = mark(cell);
    if (inColumn.size() == 1) {
      return inColumn.contains(mark);
    }
    Set<Character> marks = inColumn.isEmpty() ? inFile : inColumn;
    if (marks.isEmpty() ? mark == '.' || semicolons : marks.equals(Set.of(mark))) {
      return true;
    }
    throw error.apply(
        "may have a decimal mark or a thousands mark. Write %s0 or %s."
            .formatted(cell.replace(mark, '.'), cell.replace(String.valueOf(mark), "")));
  }

  private static char mark(String cell) {
    return cell.indexOf('.') >= 0 ? '.' : cell.indexOf(',') >= 0 ? ',' : ' ';
  }
}
