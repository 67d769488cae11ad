package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each slip ends with status 2 and a message that says where, what and what to do. */
class BadInputTest {
  @TempDir Path scratch;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          measurements: | measurments: | tank.yaml:8:1 | Did you mean 'measurements'?
          start: 0.5 | strat: 0.5 | tank.yaml:7:23 | Did you mean 'start'?
          start: 0.5 | start: 0,5 | tank.yaml:7:32 | decimal comma
          max: 2 | max: lots | tank.yaml:7:20 | must be a finite number
          max: 2 | max: -1 | tank.yaml:7 | not below its max
          max: 2, | "" | tank.yaml:7 | needs both bounds
          max: 2 | max:2 | tank.yaml:7 | a space after the colon
          u: { | y: { | tank.yaml:7 | not an input of the plant
          y: {} | yy: {} | tank.yaml:9 | Did you mean 'y'?
          y: {} | y: {noise: -1} | tank.yaml:9 | at least 0
          y: {} | y: {every: 7 s} | tank.yaml:9 | not a multiple
          5 s | 5 parsecs | tank.yaml:1 | parsecs
          10 min | 2 | tank.yaml:1 | before the first sample
          10 min | 9000 d | tank.yaml:1 | OPTILOOP_MAX_SAMPLES
          price*u | prize*u | tank.yaml:12 | Did you mean 'price'?
          price*u^2 | price*(u^2 | tank.yaml:12 | )
          {price: 1} | {price: 1, price: 2} | tank.yaml:10 | given twice
          {price: 1} | {price: 1, u: 2} | tank.yaml:10 | already among the inputs
          {price: 1} | {price: 1 | tank.yaml:11 | not valid YAML
          plant.mo | plnt.mo | tank.yaml:3 | there is no file
          equations: plant.mo | fmu: builtin:william-otto | tank.yaml:3 | Did you mean 'williams-otto'?
          equations: plant.mo | start: given | tank.yaml:3 | exactly one of
          constants: | format: 7\\nconstants: | tank.yaml:10 | newer Optiloop
          constants: | adaptation: {method: dmee}\\nconstants: | tank.yaml:10 | Did you mean 'dme'?
          constants: | adaptation: {method: dme, gain: 2}\\nconstants: | tank.yaml:10 | at most 1
          constants: | controller: {moves: 5, horizon: 2}\\nconstants: | tank.yaml:10 | shorter than the 5 moves
          constants: | controller: {move-weight: {w: 1}}\\nconstants: | tank.yaml:10 | Choose from: u
          constants: | constraints: [y + 1]\\nconstants: | tank.yaml:10 | <=
          """)
  void inTheFile(String right, String wrong, String place, String cause) {
    Path file =
        Tank.write(scratch, Tank.EXPERIMENT.replace(right, wrong.replace("\\n", "\n")), Tank.PLANT);
    Cli.run("run", file, "--out", scratch.resolve("out")).ends(2, place, cause);
    assertThat(scratch.resolve("out")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          inputs.u.strat=1 | Did you mean 'start'?
          inputs.u.start | KEY=VALUE
          seed=1.5 | whole number
          plant.set.gian=3 | Did you mean 'gain'?
          time.end=[ | not valid YAML
          """)
  void onTheCommandLine(String change, String cause) {
    Cli.command("check", Tank.write(scratch), List.of(change)).ends(2, "--set", cause);
  }

  @Test
  void unknownExperimentsCommandsAndOptions() {
    Cli.run("run", "william-otto").ends(2, "Did you mean 'williams-otto'?");
    Cli.run("runn", "williams-otto").ends(2, "optiloop run");
    Cli.run("compare", "williams-otto", "--methods", "none,gq", "--out", scratch)
        .ends(2, "--methods", "'gp'");
    assertThat(scratch).isEmptyDirectory();
  }

  @Test
  void anUnstableModelIsExplained() throws IOException {
    Path file = Tank.write(scratch);
    Files.writeString(scratch.resolve("model.mo"), Tank.PLANT.replace("- y", "+ y"));
    Cli.run("check", file, "--set", "loops={}").ends(2, "not stable in open loop", "method: none");
  }

  @Test
  void constraintsThatCannotBeMetAreNamedWithTheirShortfall() {
    List<String> impossible = List.of("constraints=[y >= 5]");
    assertThat(Cli.command("optimum", Tank.write(scratch), impossible).done().out())
        .contains("y >= 5 is broken by 1\n");
    assertThat(
            Cli.command("run", Tank.write(scratch), impossible, "--out", scratch.resolve("out"))
                .done()
                .out())
        .contains("cannot meet the constraints", "y >= 5 by 20.00%");
  }

  @Test
  void limitsOnSizeNestingAndAliases() throws IOException {
    Path file = scratch.resolve("big.yaml");
    Cli.run("check", Files.writeString(file, "#".repeat(10_000_001)))
        .ends(2, "OPTILOOP_MAX_FILE_BYTES");
    Cli.run("check", Files.writeString(file, "a: " + "[".repeat(5000)))
        .ends(2, "OPTILOOP_MAX_NESTING");
    Cli.run("check", Files.writeString(file, "a: &a [*a]")).ends(2, "OPTILOOP_MAX_NESTING");
    String growing =
        IntStream.range(1, 40)
            .mapToObj(k -> "a%d: &a%d [*a%d, *a%d]\n".formatted(k, k, k - 1, k - 1))
            .collect(Collectors.joining("", "a0: &a0 [1]\n", ""));
    Cli.run("check", Files.writeString(file, growing)).ends(2, "aliases expand");
  }
}
