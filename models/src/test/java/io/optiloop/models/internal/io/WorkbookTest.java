package io.optiloop.models.internal.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.function.Consumer;
import org.dhatim.fastexcel.VisibilityState;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WorkbookTest {
  private static final LocalDateTime FIRST = LocalDateTime.of(2023, 6, 1, 23, 0);

  private SavedSeries files;

  @BeforeEach
  void open(@TempDir Path folder) {
    files = new SavedSeries(folder);
  }

  private Path save(Consumer<Workbook> content) throws IOException {
    Path file = files.save("");
    try (OutputStream out = Files.newOutputStream(file);
        Workbook book = new Workbook(out, "test", "1.0")) {
      content.accept(book);
    }
    return file;
  }

  /** Under a title, and not in the first column. */
  private static Worksheet hours(Workbook book, String sheetName, String name) {
    Worksheet sheet = book.newWorksheet(sheetName);
    sheet.value(0, 1, "Export");
    sheet.value(2, 1, "Delivery");
    sheet.value(2, 2, name + " [EUR/MWh]");
    for (int k = 0; k < 3; k++) {
      sheet.value(3 + k, 1, FIRST.plusHours(k));
      sheet.style(3 + k, 1).format("[$-407]dd/mm/yyyy\\ hh:mm;@").set();
      sheet.value(3 + k, 2, 1.125 + k);
      sheet.style(3 + k, 2).format("#,##0.0 \"days\";[Red]-0.0").set();
    }
    return sheet;
  }

  @Test
  void readsDatesAndNumbersWhateverTheirFormat() throws IOException {
    Path file = save(book -> hours(book, "Prices", "price").value(4, 5, "a remark"));
    assertThat(files.read(file, "price")).isEqualTo("0=1.125 1=2.125 2=3.125");
    assertThat(files.series(file, "price").unit()).isEqualTo("EUR/MWh");
    assertThat(CsvTable.read(file).times()).containsExactly(0, 3600, 7200);
  }

  @Test
  void joinsADateAndATimeOfDayAndCountsAFormulaWithoutAValue() throws IOException {
    Path file =
        save(
            book -> {
              Worksheet sheet = book.newWorksheet("Log");
              sheet.value(0, 0, "Date");
              sheet.value(0, 1, "Time");
              sheet.value(0, 2, "price");
              for (int k = 0; k < 3; k++) {
                sheet.value(1 + k, 0, FIRST.plusHours(k).toLocalDate());
                sheet.style(1 + k, 0).format("d-mmm-yy").set();
                sheet.value(1 + k, 1, FIRST.plusHours(k).getHour() / 24.0);
                sheet.style(1 + k, 1).format("h:mm").set();
                sheet.value(1 + k, 2, k);
              }
              sheet.formula(2, 2, "C2+1");
            });
    assertThat(files.read(file, "price")).isEqualTo("0=0 2=2");
    assertThat(files.warnings).singleElement().asString().contains(":3:", "formula not calculated");
  }

  @Test
  void findsTheSheetThatHasTheColumn() throws IOException {
    Path file =
        save(
            book -> {
              book.newWorksheet("Notes").value(0, 0, "Read me first");
              book.newWorksheet("Empty");
              hours(book, "Old", "price").setVisibilityState(VisibilityState.HIDDEN);
              hours(book, "Gas", "gas");
              hours(book, "Gas again", "gas");
              hours(book, "Power", "price").value(3, 2, 7);
            });
    assertThat(files.read(file, "price")).startsWith("0=7 ");
    assertThatThrownBy(() -> files.read(file, "gas"))
        .hasMessageContainingAll("[Gas]:3", "[Gas again]:3", "hide its sheet");
  }

  @Test
  void aDamagedWorkbookIsRefusedByName() throws IOException {
    Path file = save(book -> hours(book, "Prices", "price"));
    byte[] bytes = Files.readAllBytes(file);
    Files.write(file, Arrays.copyOf(bytes, bytes.length / 2));
    assertThatThrownBy(() -> files.read(file, "price")).hasMessageContaining("workbook is damaged");
  }
}
