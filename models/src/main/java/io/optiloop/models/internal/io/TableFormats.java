package io.optiloop.models.internal.io;

import io.optiloop.models.internal.io.TextFiles.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Tells a data file's format by what it holds, whatever it is called. */
final class TableFormats {
  private static final String OLD_WORKBOOK = "\u00d0\u00cf\u0011\u00e0";

  /** What is known by its first bytes, and is not read. */
  private static final Map<Pattern, String> REFUSED =
      Map.of(
          Pattern.compile(OLD_WORKBOOK),
          "an .xls workbook, or one with a password. Save it as .xlsx without a password, or as"
              + " CSV.",
          Pattern.compile("(?s)PK.{28}mimetypeapplication/vnd.oasis"),
          "an OpenDocument file. Save it as .xlsx or CSV.",
          Pattern.compile("(?s)MATLAB \\d\\.\\d MAT|.{20}Aclass\0"),
          "a MAT file, as Dymola, OpenModelica and MATLAB write. Export the variables as CSV.",
          Pattern.compile("\u001f\u008b"),
          "compressed with gzip. Unpack it first.",
          Pattern.compile("PAR1.{0,2}[\0-\10]"),
          "a Parquet file. Save it as CSV.");

  private static final Pattern JSON =
      Pattern.compile("\\s*+(?:\\[\\s*+)?[\\[{]\\s*+\"[^\"]*+\"\\s*+:");
  private static final Pattern MARKUP = Pattern.compile("(?i)\\s*+<(?:\\?xml|!doctype|html|table)");

  private TableFormats() {}

  /** One for a text table; one for each sheet of a workbook or table of a Modelica file. */
  static List<Rows> open(Path path) {
    UserFile file = new UserFile(path, Limit.DATA_BYTES);
    REFUSED.forEach(
        (start, what) -> {
          if (start.matcher(file.start).lookingAt()) {
            throw file.place.error("this is " + what);
          }
        });
    if (file.start.startsWith("PK\3\4")) {
      return WorkbookRows.sheets(file);
    }
    Text text = TextFiles.open(file);
    List<String> lines = new ArrayList<>();
    text.lines((line, number) -> lines.add(line) && number < 2 * Rows.SNIFFED);
    String start = String.join("\n", lines);
    if (JSON.matcher(start).lookingAt() || MARKUP.matcher(start).lookingAt()) {
      throw file.place.error("this is JSON, XML or a web page, not a table. Export it as CSV.");
    }
    if (lines.stream().anyMatch(ModelicaRows::declaresTable)) {
      return ModelicaRows.tables(text);
    }
    Rows rows = SpacedRows.of(text, lines).orElseGet(() -> CsvRows.of(text, lines));
    return List.of(WeatherRows.matches(lines) ? WeatherRows.of(rows) : rows);
  }
}
