package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.orchestrator.internal.score.Summary;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The default method, with no setting given, on plants of every size and time scale. */
class OtherPlantsTest {
  @ParameterizedTest
  @ValueSource(strings = {"chemostat", "cascade", "pipeline", "dryers"})
  void endsOnTheOptimumThatTheModelMisses(String name) {
    Path experiment = Path.of("src/test/resources/plants", name);
    Summary run = Outcomes.of(experiment);
    assertThat(run.gap()).isLessThan(0.5);
    assertThat(run.constraints()).allSatisfy(limit -> assertThat(limit.last()).isLessThan(0.2));
    assertThat(Outcomes.of(experiment, "adaptation.method=none").gap()).isGreaterThan(1);
  }

  @ParameterizedTest
  @CsvSource({"van-de-vusse, 6, 32.197", "van-de-vusse-constrained, 6.696, 31.535"})
  @Tag("long")
  void vanDeVusse(String name, double coolant, double profit) {
    Summary run = Outcomes.of(name);
    assertThat(run.optimum().objective()).isCloseTo(profit, within(1e-3));
    assertThat(run.optimum().inputs().get("Fc")).isCloseTo(coolant, within(1e-3));
    assertThat(run.gap()).isLessThan(0.5);
  }

  @Test
  void vanDeVusseStartsSettledAndMovesInsideItsBounds(@TempDir Path scratch) {
    Cli.command("run", "van-de-vusse", List.of("time.end=1 min"), "--out", scratch)
        .ends(0, "'Fc' starts at 5.7, outside its bounds");
    Stored run = new Stored(scratch);
    assertThat(Stream.of("CB", "T", "Tc").mapToDouble(name -> run.column(name)[0]).toArray())
        .containsExactly(new double[] {2.1947, 35.121, 23.896}, within(6e-4));
    assertThat(run.column("Fc")).containsOnly(6);
  }
}
