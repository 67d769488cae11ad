package io.optiloop.models.internal.io;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.dataformat.csv.CsvFactory;
import com.fasterxml.jackson.dataformat.csv.CsvParser;
import com.fasterxml.jackson.dataformat.csv.CsvSchema;
import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.io.TextFiles.Text;
import java.io.IOException;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A CSV text split into cells, by whichever separator it uses.
 *
 * @param skipped the lines before the table that only declare the separator
 * @param wrapped whether each whole line stands in quotes, as after a spreadsheet took it for one
 *     cell
 */
record CsvRows(Text text, char separator, int skipped, boolean wrapped) implements Rows {
  private static final Pattern DECLARED = Pattern.compile("(?i)\"?sep=(.)\"?[,;\\t]*+");
  private static final Pattern WRAPPED = Pattern.compile("\"((?:[^\"]++|\"\")*+)\"[,;\\t]*+");
  private static final CsvFactory UNTRIMMED = new CsvFactory();
  private static final CsvFactory TRIMMED =
      CsvFactory.builder().enable(CsvParser.Feature.TRIM_SPACES).build();

  /** Sniffs the file's first lines. */
  static CsvRows of(Text text, List<String> lines) {
    Matcher declared = DECLARED.matcher(lines.isEmpty() ? "" : lines.get(0));
    if (declared.matches()) {
      return new CsvRows(text, declared.group(1).charAt(0), 1, false);
    }
    long quoted = lines.stream().filter(line -> WRAPPED.matcher(line).matches()).count();
    if (2 * quoted > lines.stream().filter(line -> !line.isBlank()).count()) {
      Optional<Character> inner = sniff(lines.stream().map(CsvRows::unwrap).toList());
      if (inner.isPresent()) {
        return new CsvRows(text, inner.get(), 0, true);
      }
    }
    // Else one column, in which a comma can only be a decimal mark; or rows with no header.
    List<TableRow> rows = sample(lines, ',');
    char fallback = !rows.isEmpty() && rows.get(0).width() > 1 ? ',' : ';';
    return new CsvRows(text, sniff(lines).orElse(fallback), 0, false);
  }

  private static String unwrap(String line) {
    Matcher whole = WRAPPED.matcher(line);
    return whole.matches() ? whole.group(1).replace("\"\"", "\"") : line;
  }

  /** The comma comes last, as it may be a decimal mark in a file that has another separator. */
  private static Optional<Character> sniff(List<String> lines) {
    Optional<Character> first = Optional.empty();
    for (char separator : new char[] {'\t', ';', '|', ','}) {
      List<TableRow> rows = sample(lines, separator);
      List<TableRow> divided = rows.stream().filter(row -> row.width() > 1).toList();
      boolean lastDivided = !rows.isEmpty() && rows.get(rows.size() - 1).width() > 1;
      boolean named =
          divided.stream().anyMatch(row -> row.cells().stream().anyMatch(Cells::isWord));
      if (named && (2 * divided.size() > rows.size() || (lastDivided && divided.size() > 1))) {
        // A mark inside a name, as in "BZN|NL", divides every row too, but parts no number.
        if (divided.stream().anyMatch(TableRow::hasValue)) {
          return Optional.of(separator);
        }
        first = first.isEmpty() ? Optional.of(separator) : first;
      }
    }
    return first;
  }

  private static List<TableRow> sample(List<String> lines, char separator) {
    List<TableRow> rows = new ArrayList<>();
    try {
      Reader in = new StringReader(String.join("\n", lines));
      split(in, separator, Place.of(""), row -> rows.add(row) && rows.size() < SNIFFED);
    } catch (BadInputException e) {
      // A wrong separator may cause this; the rows so far are evidence enough.
      return rows;
    }
    return rows;
  }

  @Override
  public String file() {
    return text.file().place.file();
  }

  @Override
  public boolean decimalComma() {
    return separator == ';';
  }

  @Override
  public void scan(Predicate<TableRow> more) {
    if (wrapped) {
      text.lines(
          (line, number) ->
              split(new StringReader(unwrap(line)), separator, new Place(file(), number, 0), more));
      return;
    }
    try (Reader in = text.reader()) {
      for (int left = skipped; left > 0; ) {
        int c = in.read();
        left -= c == '\n' || c < 0 ? 1 : 0;
      }
      split(in, separator, new Place(file(), 1 + skipped, 0), more);
    } catch (IOException e) {
      throw UserFile.unreadable(text.file().place, e);
    }
  }

  /** Returns whether more rows are wanted. */
  private static boolean split(Reader in, char separator, Place first, Predicate<TableRow> more) {
    int line = first.line();
    try (CsvParser parser = (separator == '\t' ? UNTRIMMED : TRIMMED).createParser(in)) {
      parser.setSchema(CsvSchema.emptySchema().withColumnSeparator(separator));
      List<String> cells = new ArrayList<>();
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        if (token == JsonToken.VALUE_STRING) {
          cells.add(Cells.strip(parser.getText()));
        } else if (token == JsonToken.END_ARRAY) {
          TableRow row = TableRow.of(line, cells);
          if (!row.cells().isEmpty() && !more.test(row)) {
            return false;
          }
          cells.clear();
          line = first.line() - 1 + parser.currentLocation().getLineNr();
        }
      }
      return true;
    } catch (JsonProcessingException e) {
      throw new BadInputException(
          new Place(first.file(), line, 0)
              + ": a double quote in this row is out of place or never closed.",
          e);
    } catch (IOException e) {
      throw UserFile.unreadable(Place.of(first.file()), e);
    }
  }
}
