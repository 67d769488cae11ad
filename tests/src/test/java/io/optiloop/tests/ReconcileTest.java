package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReconcileTest {
  @TempDir Path scratch = Path.of("");

  /** Hourly records whose feed meter reads 0.1624 low, and whose bottoms meter 0.0920. */
  private static String records(double fullScale) {
    StringBuilder text = new StringBuilder("time [h],F,D,B,wF,wD,wB\n");
    for (int t = 0; t <= 170; t++) {
      double d = 14.5 + 0.3 * Math.sin(2 * Math.PI * t / 41);
      double b = 4.28 + 0.4 * Math.sin(2 * Math.PI * t / 57);
      double top = fullScale * 0.975;
      double bottom = fullScale * (0.12 + 0.03 * Math.sin(2 * Math.PI * t / 31));
      text.append(
          String.format(
              Locale.ROOT,
              "%d,%.6f,%.6f,%.6f,%.7f,%.7f,%.7f\n",
              t,
              d + b - 0.1624,
              d,
              b - 0.0920,
              (d * top + b * bottom) / (d + b),
              top,
              bottom));
    }
    return text.toString();
  }

  private Path file(String text) throws IOException {
    return Files.writeString(scratch.resolve("history.csv"), text);
  }

  private static void assertBiases(JsonNode answer, String feed) {
    assertThat(answer.at("/biases/" + feed).asDouble()).isCloseTo(0.1624, within(1e-4));
    assertThat(answer.at("/biases/D").asDouble(1)).isZero();
    assertThat(answer.at("/biases/B").asDouble()).isCloseTo(0.0920, within(1e-4));
  }

  @Test
  void recoversBothBiases() throws IOException {
    assertBiases(Cli.run("reconcile", file(records(1)), "--json").json(), "F");
    assertThat(Cli.run("reconcile", file(records(1))).done().out()).contains("0.1624", "trusted");
  }

  @Test
  void readsAHistoriansExportWithTagsPercentAndLostValues() throws IOException {
    String text =
        "\uFEFFUnit 12 export\r\n"
            + records(100)
                .replace(",F,", ",FI101 [t/h],")
                .replace(',', ';')
                .replace('.', ',')
                .replace("\n", "\r\n")
            + "171;Bad Input;14,5;I/O Timeout;78;97,5;12\r\n";
    Cli run = Cli.run("reconcile", file(text), "--in", "FI101=wF", "--json");
    assertBiases(run.json(), "FI101");
    assertThat(run.err()).contains("history.csv:174", "1 of 172");
  }

  @Test
  void refusesWhatItCannotDecide() throws IOException {
    Cli.run("reconcile", file(records(1)), "--trust", "D,B").ends(2, "exactly two");
    Cli.run("reconcile", file(records(1).replace("0.9750000", "97.5")))
        .ends(2, "'wD' is in percent");
    Cli.run("reconcile", file(records(1) + "171,-9999,14,4,0.8,0.9,0.1\n"))
        .ends(2, "history.csv:173");
    Cli.run("reconcile", file("F,D,B,wF,wD,wB\n3,2,1,0.5,0.9,0.5\n"))
        .ends(2, "differ in composition");
  }
}
