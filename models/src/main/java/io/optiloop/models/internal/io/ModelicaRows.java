package io.optiloop.models.internal.io;

import io.optiloop.models.internal.io.TextFiles.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A table in the text format of Modelica's CombiTimeTable: {@code double NAME(ROWS, COLUMNS)}, and
 * then the numbers row by row, however they are spread over lines. Column 1 is the time in seconds.
 * The others are {@code NAME[2]}, {@code NAME[3]} and so on, or {@code NAME} if there is only one.
 */
record ModelicaRows(Text text, int line, String name, int rows, int columns) implements Rows {
  private static final Pattern DECLARATION =
      Pattern.compile(
          "\\h*+(?:double|float)\\h++([^\\h(]++)\\h*+\\(\\h*+(\\d{1,9})\\h*+,\\h*+(\\d{1,9})\\h*+\\)"
              + "\\h*+(?:#.*)?");
  private static final Pattern SEPARATOR = Pattern.compile("[\\h,;]++");

  static boolean declaresTable(String line) {
    return DECLARATION.matcher(line).matches();
  }

  static List<Rows> tables(Text text) {
    List<Rows> tables = new ArrayList<>();
    text.lines(
        (line, number) -> {
          Matcher table = DECLARATION.matcher(line);
          if (table.matches()) {
            int rows = Integer.parseInt(table.group(2));
            int columns = Integer.parseInt(table.group(3));
            tables.add(new ModelicaRows(text, number, table.group(1), rows, columns));
            Limit.DATA_COLUMNS.check(
                Math.max(columns, tables.size()), new Place(text.file().place.file(), number, 0));
          }
          return true;
        });
    return tables;
  }

  @Override
  public String file() {
    return text.file().place.file();
  }

  @Override
  public void scan(Predicate<TableRow> more) {
    List<String> names = new ArrayList<>(List.of("time [s]"));
    for (int column = 2; column <= columns; column++) {
      names.add(columns == 2 ? name : name + "[" + column + "]");
    }
    if (!more.test(TableRow.of(line, names))) {
      return;
    }
    Elements elements = new Elements(more);
    text.lines(elements);
    if (elements.wanted && elements.count != (long) rows * columns) {
      throw new Place(file(), line, 0)
          .error(
              ("the table '%s' is declared with %s rows of %s numbers, but %s numbers follow."
                      + " Correct its size, and write decimals with a point.")
                  .formatted(name, rows, columns, elements.count));
    }
  }

  /** Gathers the numbers between this declaration and the next into rows. */
  private final class Elements implements BiPredicate<String, Integer> {
    private final Predicate<TableRow> more;
    private final List<String> cells = new ArrayList<>();
    private long count;
    private boolean wanted = true;

    Elements(Predicate<TableRow> more) {
      this.more = more;
    }

    @Override
    public boolean test(String content, Integer number) {
      if (number <= line || declaresTable(content)) {
        return number <= line;
      }
      int comment = content.indexOf('#');
      for (String cell :
          SEPARATOR.split(comment < 0 ? content : content.substring(0, comment), 0)) {
        if (wanted
            && !cell.isEmpty()
            && !cell.startsWith("```")
            && count++ < (long) rows * columns) {
          cells.add(cell);
          if (cells.size() == columns) {
            wanted = more.test(TableRow.of(number, cells));
            cells.clear();
          }
        }
      }
      return wanted;
    }
  }
}
