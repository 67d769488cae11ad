package io.optiloop.tests;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.optiloop.models.internal.io.CsvTable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A result's folder, read back. */
record Stored(Path folder) {
  static JsonNode parse(String json) {
    try {
      return new ObjectMapper().readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String text(String file) {
    try {
      return Files.readString(folder.resolve(file));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  JsonNode summary() {
    return parse(text("summary.json"));
  }

  CsvTable trajectory() {
    return CsvTable.read(folder.resolve("trajectory.csv"));
  }

  double[] column(String name) {
    return trajectory().column(name);
  }

  /** The cells of a column that holds words. */
  List<String> words(String name) {
    List<String[]> rows = text("trajectory.csv").lines().map(line -> line.split(",", -1)).toList();
    int column = List.of(rows.get(0)).indexOf(name);
    return rows.stream().skip(1).map(cells -> cells[column]).toList();
  }

  /** Each event as its sample's time in minutes, its subject and its kind, such as "4 y lost". */
  List<String> events() {
    return text("events.csv")
        .lines()
        .skip(1)
        .map(line -> line.split(","))
        .map(
            cells ->
                Math.round(Double.parseDouble(cells[0]) / 60)
                    + " "
                    + cells[1]
                    + " "
                    + cells[cells.length - 2])
        .toList();
  }

  /** In percent. */
  double gap() {
    return summary().required("gap").asDouble();
  }

  /** In minutes; infinite if the run did not settle. */
  double settling() {
    return summary().path("settling-time").asDouble(Double.POSITIVE_INFINITY) / 60;
  }

  /** The largest violation of any constraint, in percent: "worst", "settled" or "last". */
  double violation(String when) {
    return summary().findValues(when).stream().mapToDouble(JsonNode::asDouble).max().orElseThrow();
  }
}
