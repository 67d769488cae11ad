package io.optiloop.models.internal.io;

import io.optiloop.models.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ExcelReaderException;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** A sheet of an .xlsx workbook, with each cell as the text that a CSV file would best have. */
record WorkbookRows(UserFile workbook, int sheet, String file) implements Rows {
  /** What a number format holds besides its codes: texts, colours, conditions and locales. */
  private static final Pattern DECORATION =
      Pattern.compile("\"[^\"]*+\"|[\\\\_*].|\\[(?![hms]++\\])[^\\]]*+\\]|general");

  private static final long DAY = 86_400_000;
  private static final double LAST_DAY = 2_958_465;

  private enum Format {
    NUMBER,
    DATE,
    TIME
  }

  /** The sheets that are not hidden. */
  static List<Rows> sheets(UserFile workbook) {
    checkSize(workbook);
    try (ReadableWorkbook open = open(workbook)) {
      List<Sheet> shown =
          open.getSheets().filter(each -> each.getVisibility() == SheetVisibility.VISIBLE).toList();
      String file = workbook.place.file();
      return shown.stream()
          .<Rows>map(
              each ->
                  new WorkbookRows(
                      workbook,
                      each.getIndex(),
                      shown.size() == 1 ? file : file + "[" + each.getName() + "]"))
          .toList();
    } catch (IOException | RuntimeException e) {
      throw damaged(workbook, e);
    }
  }

  private static void checkSize(UserFile workbook) {
    if (!workbook.isOnDisk()) {
      throw workbook.place.error("a workbook cannot be read from a pipe. Save it as a file.");
    }
    try (ZipFile zip = new ZipFile(workbook.path.toFile())) {
      if (zip.getEntry("[Content_Types].xml") == null || zip.getEntry("xl/workbook.bin") != null) {
        throw workbook.place.error(
            "this is an archive, but no .xlsx workbook. Unpack it, or save it as .xlsx or CSV.");
      }
      Limit.DATA_BYTES.check(zip.stream().mapToLong(ZipEntry::getSize).sum(), workbook.place);
      // The sizes that an archive declares need not be true.
      byte[] block = new byte[1 << 16];
      long size = 0;
      for (ZipEntry entry : Collections.list(zip.entries())) {
        try (InputStream in = zip.getInputStream(entry)) {
          for (int count = in.read(block); count >= 0; count = in.read(block)) {
            size += count;
            Limit.DATA_BYTES.check(size, workbook.place);
          }
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      throw damaged(workbook, e);
    }
  }

  private static ReadableWorkbook open(UserFile workbook) throws IOException {
    try {
      return new ReadableWorkbook(workbook.path.toFile(), new ReadingOptions(true, true));
    } catch (ExcelReaderException e) {
      // A workbook need not have styles, and then has no dates.
      if (!String.valueOf(e.getMessage()).equals("null not found")) {
        throw e;
      }
      return new ReadableWorkbook(workbook.path.toFile(), new ReadingOptions(false, true));
    }
  }

  private static BadInputException damaged(UserFile workbook, Exception cause) {
    return new BadInputException(
        workbook.place
            + (String.valueOf(cause.getMessage()).endsWith("cell type : d")
                ? ": this workbook keeps its dates as Strict Open XML does, which is not read."
                : ": this workbook is damaged, or of a kind that is not read.")
            + " Open it in a spreadsheet,"
            + " and save it as an ordinary .xlsx workbook or as CSV.",
        cause);
  }

  @Override
  public void scan(Predicate<TableRow> more) {
    Map<String, Format> formats = new HashMap<>();
    try (ReadableWorkbook open = open(workbook);
        Stream<Row> rows = open.getSheet(sheet).orElseThrow().openStream()) {
      LocalDate zero = open.isDate1904() ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, 30);
      for (Iterator<Row> each = rows.iterator(); each.hasNext(); ) {
        Row row = each.next();
        List<String> cells = new ArrayList<>();
        row.forEach(cell -> cells.add(text(cell, formats, zero)));
        // Remarks may stand anywhere beside a table.
        List<String> filled = TableRow.of(0, cells).cells();
        if (!filled.isEmpty()
            && !more.test(new TableRow(row.getRowNum(), filled, Integer.MAX_VALUE))) {
          return;
        }
      }
    } catch (BadInputException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw damaged(workbook, e);
    }
  }

  private static String text(@Nullable Cell cell, Map<String, Format> formats, LocalDate zero) {
    if (cell == null || cell.getValue() == null) {
      return cell == null || cell.getFormula() == null ? "" : "formula not calculated";
    }
    if (!(cell.getValue() instanceof BigDecimal number)) {
      return Cells.strip(cell.getValue().toString());
    }
    double value = number.doubleValue();
    Format format =
        formats.computeIfAbsent(
            Objects.requireNonNullElse(cell.getDataFormatString(), "")
                + ";"
                + cell.getDataFormatId(),
            key -> format(cell));
    if (format == Format.NUMBER || value < 0 || value > LAST_DAY) {
      String digits = number.toString();
      // Three decimals alone could be taken for thousands.
      return number.scale() == 3 && !digits.contains("E") ? digits + "0" : digits;
    }
    long milliseconds = Math.round(value * DAY);
    // A time of day that was given a date's format falls before the first date.
    if (value < (format == Format.TIME ? 10_000 : 1)) {
      long seconds = milliseconds / 1000;
      return String.format(
          Locale.ROOT,
          "%d:%02d:%02d.%03d",
          seconds / 3600,
          seconds / 60 % 60,
          seconds % 60,
          milliseconds % 1000);
    }
    LocalDateTime moment =
        zero.plusDays(milliseconds / DAY).atStartOfDay().plusNanos(milliseconds % DAY * 1_000_000);
    return moment.toString().replace('T', ' ');
  }

  /** By the codes of ECMA-376, part 1, 18.8.30 and 18.8.31. */
  private static Format format(Cell cell) {
    String format = cell.getDataFormatString();
    if (format == null) {
      int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
      return (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? Format.DATE : Format.NUMBER;
    }
    String codes = DECORATION.matcher(format.toLowerCase(Locale.ROOT)).replaceAll("");
    if (codes.matches(".*[yd].*")) {
      return Format.DATE;
    }
    return codes.matches(".*[hs].*") ? Format.TIME : Format.NUMBER;
  }
}
