package io.optiloop.models.internal.io;

import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.LongPredicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A historian's column that says whether the values beside it can be trusted. */
final class Quality {
  private static final Pattern NAME =
      Pattern.compile(
          "(?i)(?:(?:data|opc|value|(.+?))[\\W_]++|data|opc|value)?"
              + "(quality|qualität|qual|q?status(?: ?code)?|(?:is ?)?(?:good|valid|questionable))"
              + "(?:[ ._]?\\d++)?");
  private static final Pattern BAD =
      Pattern.compile(
          "(?i)(?:bad|uncertain|suspect|questionable|doubtful|invalid|not ?good|no ?(?:good ?)?data"
              + "|no status|missing|error|comm ?fail|i/o ?timeout|stale|schlecht|ungültig).*");
  private static final Pattern CODE =
      Pattern.compile("-?\\d{1,10}(?:\\.0++)?|0[xX]\\p{XDigit}{1,8}");

  private Quality() {}

  /** A product's quality is a measurement, which shows by its fractions. */
  static boolean matches(Heading heading, List<String> sample) {
    return NAME.matcher(heading.bare()).matches()
        && heading.unit().isEmpty()
        && sample.stream().allMatch(cell -> !Cells.isValue(cell) || CODE.matcher(cell).matches());
  }

  /** The column that it is for, as in "FI101 quality"; empty if it does not say. */
  static String subject(Heading heading) {
    return part(heading, 1);
  }

  static boolean sameKind(Heading a, Heading b) {
    return part(a, 2).equalsIgnoreCase(part(b, 2));
  }

  private static String part(Heading heading, int group) {
    Matcher name = NAME.matcher(heading.bare());
    return name.matches() && name.group(group) != null ? name.group(group) : "";
  }

  /** The rows that it says are bad, or not known to be good. */
  static BitSet badRows(CsvTable table, int column, Consumer<String> warnings) {
    List<String> cells = table.cells(column);
    String kind = part(table.heading(column), 2).toLowerCase(Locale.ROOT);
    boolean flag = kind.matches(".*(?:good|valid|questionable)");
    Pattern words =
        !flag
            ? BAD
            : Pattern.compile(kind.endsWith("questionable") ? "(?i)true|yes|1" : "(?i)false|no|0");
    BitSet bad = new BitSet();
    int[] coded =
        IntStream.range(0, flag ? 0 : cells.size())
            .filter(row -> CODE.matcher(cells.get(row)).matches())
            .toArray();
    long[] codes = IntStream.of(coded).mapToLong(row -> code(cells.get(row))).toArray();
    LongPredicate isBad = scheme(codes, table, column, warnings);
    IntStream.range(0, coded.length)
        .filter(k -> isBad.test(codes[k]))
        .forEach(k -> bad.set(coded[k]));
    IntStream.range(0, cells.size())
        .filter(r -> words.matcher(cells.get(r)).matches())
        .forEach(bad::set);
    return bad;
  }

  private static long code(String cell) {
    return cell.regionMatches(true, 0, "0x", 0, 2)
        ? Long.decode(cell)
        : (long) Double.parseDouble(cell);
  }

  /** Zero is bad in OPC DA, and good in OPC UA and PI; the other codes tell which is meant. */
  private static LongPredicate scheme(
      long[] codes, CsvTable table, int column, Consumer<String> warnings) {
    boolean da = false;
    boolean ua = false;
    boolean varied = false;
    for (long code : codes) {
      da |= code == 192;
      ua |= code < -1 || code >= 0x4000_0000L;
      varied |= code != codes[0];
    }
    if (ua) {
      return code -> code < -1 || code >= 0x4000_0000L;
    }
    if (da) {
      return code -> (code & 0xC0) != 0xC0;
    }
    if (varied) {
      warnings.accept(
          ("%s: the codes in the column '%s' are not those of OPC or PI, so every value is taken"
                  + " for good. Write 'Bad' there for a value that is to be left out.")
              .formatted(table.header.place, table.heading(column).name()));
    }
    return code -> false;
  }
}
