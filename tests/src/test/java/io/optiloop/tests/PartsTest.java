package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Plants made of parts. */
class PartsTest {
  private static final String PARTS =
      "plant={parts: {valve: {equations: valve.mo}, tank: {equations: plant.mo}}, connections:"
          + " [%s], step: 0.01 s}";

  @TempDir Path scratch;

  private Path files(String valve) throws IOException {
    Files.writeString(scratch.resolve("valve.mo"), "model Valve " + valve + " end Valve;");
    return Tank.write(scratch);
  }

  @Test
  void feedbackBetweenPartsFollowsTheClosedForm() throws IOException {
    Path file = files("input Real level; output Real flow = -level;");
    Stored run =
        Cli.experiment(
            scratch,
            file,
            PARTS.formatted("tank.y -> valve.level, {from: valve.flow, to: tank.d}"),
            "controller.start=1 h",
            "time.end=10 s");
    assertThat(run.column("y")[2]).isCloseTo(0.5 * (1 - Math.exp(-2)), within(2e-4));
    assertThat(run.summary().at("/optimum/objective").asDouble()).isCloseTo(0.25, within(1e-6));
  }

  @Test
  void anAlgebraicLoopIsSolvedOrNamed() throws IOException {
    String loop = PARTS.formatted("valve.flow -> valve.level, valve.flow -> tank.d");
    Stored run =
        Cli.experiment(
            scratch,
            files("input Real level; output Real flow = 1 + level/2;"),
            loop,
            "time.end=10 s",
            "controller.start=1 h");
    assertThat(run.column("y")[2]).isCloseTo(3 * (1 - Math.exp(-1)), within(1e-6));
    Cli.command(
            "run",
            files("input Real level; output Real flow = 1 - level;"),
            List.of(loop),
            "--out",
            scratch.resolve("out"))
        .ends(1, "algebraic loop", "valve.flow -> valve.level", "loops: delay");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          valve.flow -> valve.level | is in l/min in its part and in m at 'valve.level'
          valve.flow -> tank.y | not an input
          valve.flo -> tank.d | Did you mean 'valve.flow'?
          valve.flow -> tank.d, tank.y -> tank.d | connected twice
          """)
  void wrongConnections(String connections, String cause) throws IOException {
    Cli.command(
            "check",
            files("input Real level(unit = \"m\"); output Real flow(unit = \"l/min\") = level;"),
            List.of(PARTS.formatted(connections)))
        .ends(2, cause);
  }
}
