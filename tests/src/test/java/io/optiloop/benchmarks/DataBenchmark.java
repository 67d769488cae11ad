package io.optiloop.benchmarks;

import io.optiloop.models.internal.io.CsvTable;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Random;

/** A year of minutes in a small heap, and what the units library adds to a command. */
final class DataBenchmark {
  private static final int MINUTES = 365 * 1440;
  private static final int TAGS = 11;
  private static final LocalDateTime FIRST = LocalDateTime.of(2023, 1, 1, 0, 0);
  private static final DateTimeFormatter STAMP = DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss");

  private static final String HEATER =
      """
      model Heater
        input Real Q(unit = "kW", min = 0, max = 50, start = 10);
        input Real Tin(unit = "degC", start = 15);
        output Real T(unit = "degC", start = 23);
      equation
        3000*der(T) = 1.25*(Tin - T) + Q;
      end Heater;
      """;

  private static final String EXPERIMENT =
      """
      time: {sample: 1 h, end: 4 h, origin: 2023-12-31 12:00}
      plant: {equations: heater.mo}
      model: {equations: heater.mo}
      inputs: {Q: {}}
      measurements: {T: {}}
      disturbances: {Tin: {csv: %1$s}}
      constants: {price: {csv: %1$s}}
      objective: {maximize: 100*T - T^2 - price*Q/100}
      """;

  private DataBenchmark() {}

  static void run(Path scratch) throws IOException, InterruptedException {
    Files.writeString(scratch.resolve("heater.mo"), HEATER);
    year(scratch, "columns", TAGS, false);
    year(scratch, "tags", 3, true);
    for (String unit : new String[] {"degC", "K"}) {
      Files.writeString(
          scratch.resolve("short.csv"), "time,price,Tin [%s]\n0,50,20\n".formatted(unit));
      Files.writeString(scratch.resolve("short.yaml"), EXPERIMENT.formatted("short.csv"));
      Benchmarks.print(
          "check, with a column in " + unit, "%s", Launch.best(5, scratch, "check", "short.yaml"));
    }
  }

  private static void year(Path scratch, String layout, int tags, boolean rows)
      throws IOException, InterruptedException {
    Path file = scratch.resolve(layout + ".csv");
    write(file, tags, rows);
    Files.writeString(scratch.resolve("year.yaml"), EXPERIMENT.formatted(file.getFileName()));
    for (int heap : new int[] {256, 128}) {
      String out = layout + heap;
      Launch launch =
          Launch.best(1, "-Xmx" + heap + "m", scratch, "run", "year.yaml", "--out", out);
      double price =
          CsvTable.read(scratch.resolve(out).resolve("trajectory.csv")).column("price")[1];
      if (price != price(MINUTES - 11 * 60)) {
        throw new IllegalStateException("the price at 13:00 on the last day is read as " + price);
      }
      Benchmarks.print(
          "a year of minutes, " + tags + " " + layout,
          "%.0f MB in a heap of %s MB: %s",
          Files.size(file) / 1e6,
          heap,
          launch);
    }
  }

  private static double price(int minute) {
    return (100_000 + minute) / 1e3;
  }

  private static String tag(int index) {
    return index == 0 ? "price" : index == 1 ? "Tin" : "FI" + (100 + index);
  }

  private static void write(Path file, int tags, boolean rows) throws IOException {
    Random random = new Random(15);
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(rows ? "time,tag,value" : "time");
      for (int k = 0; k < tags && !rows; k++) {
        out.write("," + tag(k));
      }
      for (int minute = 0; minute < MINUTES; minute++) {
        String stamp = "\n" + STAMP.format(FIRST.plusMinutes(minute));
        for (int k = 0; k < tags; k++) {
          out.write(rows ? stamp + "," + tag(k) : k == 0 ? stamp : "");
          out.write(
              k == 0
                  ? "," + price(minute)
                  : String.format(Locale.ROOT, ",%.4f", 10 + 10 * random.nextDouble()));
        }
      }
    }
  }
}
