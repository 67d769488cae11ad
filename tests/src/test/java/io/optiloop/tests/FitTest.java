package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.optiloop.control.internal.fitting.Period;
import io.optiloop.experiments.internal.history.HistoryFile;
import io.optiloop.experiments.internal.history.PeriodChoice;
import io.optiloop.experiments.internal.setup.PosedProblem;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.stat.StatUtils;
import org.hipparchus.stat.regression.SimpleRegression;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Fits to histories that are computed here, in closed form. */
class FitTest {
  private static final String LAG =
      """
      model Lag
        input Real u(start = 1), v(start = 1);
        parameter Real gain = 1.5, tau = 40;
        output Real y(unit = "degC");
      equation
        tau*der(y) = gain*u + v - y;
      end Lag;
      """;

  /** The plant's gain is 2, so the optimum is u = 1 and v = 0.5. */
  private static final String EXPERIMENT =
      """
      time: {sample: 10 s, end: 1 h}
      model: {equations: model.mo, uncertain: {gain: 30%, tau: 30%}}
      inputs: {u: {min: 0, max: 2}, v: {min: 0, max: 2}}
      measurements: {y: {noise: 0.05}}
      objective: {maximize: y - u^2 - v^2}
      """;

  @TempDir Path scratch;

  /** Rows of u, v and y. A lag of 30 s starts far from rest, and its inputs step now and then. */
  private static double[][] history(
      Random random, int rows, DoubleBinaryOperator steady, Function<Random, double[]> moves) {
    double[][] history = new double[rows][];
    double[] inputs = moves.apply(random);
    double y = 5;
    for (int k = 0; k < rows; k++) {
      inputs = k % 12 == 0 ? moves.apply(random) : inputs;
      history[k] = new double[] {inputs[0], inputs[1], y + 0.05 * random.nextGaussian()};
      double end = steady.applyAsDouble(inputs[0], inputs[1]);
      y = end + Math.exp(-10 / 30.0) * (y - end);
    }
    return history;
  }

  private static double[][] history(Random random, int rows) {
    return history(random, rows, (u, v) -> 2 * u + v, each -> each.doubles(2, 0.3, 1.5).toArray());
  }

  private static String text(double[][] rows) {
    return IntStream.range(0, rows.length)
        .mapToObj(k -> "%s,%s,%s,%s\n".formatted(10 * k, rows[k][0], rows[k][1], rows[k][2]))
        .collect(Collectors.joining("", "time,u,v,y\n", ""));
  }

  private Cli command(String model, String data, String... changes) throws IOException {
    Files.writeString(scratch.resolve("model.mo"), model);
    return Cli.command(
        "fit",
        Files.writeString(scratch.resolve("e.yaml"), EXPERIMENT),
        List.of(changes),
        "--data",
        Files.writeString(scratch.resolve("history.csv"), data),
        "--out",
        scratch.resolve("out"));
  }

  private JsonNode fit(String model, String data, String... changes) throws IOException {
    command(model, data, changes).done();
    return Stored.parse(new Stored(scratch.resolve("out")).text("fit.json"));
  }

  private static double number(JsonNode fit, String path) {
    return fit.requiredAt(path).asDouble();
  }

  /** In standard deviations. */
  private static double error(JsonNode fit, String parameter, double truth) {
    return (number(fit, "/parameters/" + parameter + "/value") - truth)
        / number(fit, "/parameters/" + parameter + "/sd");
  }

  @Test
  void aDirtyExportGivesTheParametersAndTheOptimumWithoutContactingThePlant() throws IOException {
    Random random = new Random(1);
    double[][] rows = history(random, 500);
    StringBuilder text = new StringBuilder("Timestamp;FIC1.SP;v;y [K]\n");
    for (int k = 0; k < rows.length; k++) {
      boolean shutDown = k >= 200 && k < 240;
      double y = (shutDown ? 0.05 * random.nextGaussian() - 3 : rows[k][2]) + 273.15;
      String cell =
          k % 41 == 7 ? "Bad Input" : String.valueOf(k % 53 == 9 ? -9999 : k % 47 == 5 ? y + 1 : y);
      if (k < 100 || k >= 130) {
        LocalDateTime time = LocalDateTime.of(2024, 3, 14, 6, 0, 1).plusSeconds(10L * k);
        text.append("%s;%s;%s;%s\n".formatted(time, rows[k][0], rows[k][1], cell));
      }
    }
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      JsonNode fit =
          fit(
              LAG,
              text.toString(),
              "inputs.u.plant=FIC1.SP",
              "plant.opcua={url: 'opc.tcp://127.0.0.1:%s', write: true}"
                  .formatted(server.getLocalPort()));
      server.setSoTimeout(1);
      assertThatThrownBy(server::accept).isInstanceOf(SocketTimeoutException.class);
      assertThat(number(fit, "/format")).isEqualTo(1);
      assertThat(number(fit, "/data/gaps")).isEqualTo(1);
      assertThat(error(fit, "gain", 2)).isBetween(-3.0, 3.0);
      assertThat(error(fit, "tau", 30)).isBetween(-3.0, 3.0);
      assertThat(number(fit, "/parameters/gain/sd")).isLessThan(0.01);
      assertThat(number(fit, "/measurements/y/before")).isGreaterThan(0.3);
      assertThat(number(fit, "/measurements/y/after")).isBetween(0.04, 0.065);
      assertThat(number(fit, "/advice/u")).isCloseTo(1, within(0.03));
      assertThat(number(fit, "/advice/v")).isCloseTo(0.5, within(0.03));
      double[] last = rows[rows.length - 1];
      assertThat(number(fit, "/gain/value"))
          .isCloseTo(
              Math.pow(last[0] - 1, 2) + Math.pow(last[1] - 0.5, 2),
              within(3 * number(fit, "/gain/sd") + 1e-3));
      assertThat(fit.required("too-little")).isEmpty();
    }
    assertThat(new Stored(scratch.resolve("out")).text("report.html"))
        .contains("should raise the profit");
  }

  @Test
  void aStaticModelGetsTheEstimateAndTheDeviationOfLinearRegression() throws IOException {
    Random random = new Random(2);
    double[][] rows = new double[300][];
    SimpleRegression line = new SimpleRegression(false);
    for (int k = 0; k < rows.length; k++) {
      double u = 0.5 + random.nextDouble();
      rows[k] = new double[] {u, 1, 2 * u + 1 + 0.05 * random.nextGaussian()};
      line.addData(u, rows[k][2] - 1);
    }
    JsonNode fit = fit(LAG.replace("tau*der(y)", "0"), text(rows), "model.uncertain={gain: 5}");
    assertThat(number(fit, "/parameters/gain/value"))
        .isCloseTo(line.getSlope(), within(line.getSlopeStdErr() / 2));
    assertThat(number(fit, "/parameters/gain/sd") / line.getSlopeStdErr()).isBetween(0.9, 1.7);
    assertThat(fit.at("/inputs/v/finding").asText()).isEqualTo("hardly-moved");
    assertThat(number(fit, "/advice/v")).isEqualTo(1);
  }

  /** The share of two parameters' errors within two deviations, and their root mean square. */
  private double[] coverage(int seeds) throws IOException {
    double[] errors = new double[2 * seeds];
    for (int seed = 0; seed < seeds; seed++) {
      Random random = new Random(1000L * seed);
      double[][] rows = history(random, 240);
      double wander = random.nextGaussian();
      for (double[] row : rows) {
        wander = 0.9 * wander + Math.sqrt(1 - 0.81) * random.nextGaussian();
        row[2] += 0.1 * wander;
      }
      JsonNode fit = fit(LAG, text(rows));
      errors[2 * seed] = error(fit, "gain", 2);
      errors[2 * seed + 1] = error(fit, "tau", 30);
    }
    return new double[] {
      Arrays.stream(errors).filter(error -> Math.abs(error) < 2).count() / (2.0 * seeds),
      Math.sqrt(StatUtils.sumSq(errors) / errors.length)
    };
  }

  /** Taken for white, this noise would give errors of about four deviations. */
  @Test
  void correlatedNoiseWidensTheDeviationsByWhatItShould() throws IOException {
    assertThat(coverage(6)[1]).isBetween(0.5, 1.5);
  }

  @Test
  @Tag("long")
  void overManySeedsTwoDeviationsCoverTheTruthAsOftenAsTheyShould() throws IOException {
    double[] found = coverage(200);
    assertThat(found[0]).isGreaterThan(0.92);
    assertThat(found[1]).isBetween(0.75, 1.15);
  }

  @Test
  void whatTheDataCannotTellApartIsNamedAndStaysUncertain() throws IOException {
    double[][] rows =
        history(
            new Random(3),
            240,
            (u, v) -> 2 * u + v,
            random ->
                DoubleStream.of(0.8 + random.nextDouble())
                    .flatMap(u -> DoubleStream.of(u, u))
                    .toArray());
    JsonNode fit =
        fit(
            LAG.replace("gain*u", "gain*other*u").replace("tau = 40", "tau = 40, other = 1"),
            text(rows),
            "model.uncertain.other=30%");
    // Only the product is known, which leaves each logarithm half of its prior variance.
    assertThat(number(fit, "/parameters/other/sd") / number(fit, "/parameters/other/value"))
        .isCloseTo(0.3 / Math.sqrt(2), within(0.01));
    assertThat(fit.at("/parameters/other/determined").asBoolean()).isFalse();
    assertThat(number(fit, "/correlated/0/correlation")).isLessThan(-0.99);
    assertThat(fit.findValuesAsText("finding")).containsOnly("moved-with-others");
    assertThat(number(fit, "/advice/u")).isCloseTo(number(fit, "/advice/v"), within(1e-4));
  }

  @Test
  void underAWrongStructureTheAdviceKeepsThePlantsLimitAndStaysNearTheData() throws IOException {
    DoubleBinaryOperator plant = (u, v) -> 1 + u * u + v;
    String data =
        text(
            history(
                new Random(4),
                400,
                plant,
                each -> new double[] {0.5 + each.nextDouble(), 0.2 + each.nextDouble() / 2}));
    JsonNode fit = fit(LAG, data, "objective.maximize=2*u + 3*v", "constraints=[y <= 3]");
    assertThat(fit.required("structure-wrong").asBoolean()).isTrue();
    assertThat(plant.applyAsDouble(number(fit, "/advice/u"), number(fit, "/advice/v")))
        .isBetween(2.85, 3.0);
    assertThat(number(fit, "/advice/v")).isBetween(0.6, 0.8);
    assertThat(number(fit, "/beyond/v")).isGreaterThan(1);
    assertThat(number(fit, "/measurements/y/corrected")).isLessThan(0.07);
  }

  /** The lag runs away, and a controller holds it by its noisy readings. */
  private JsonNode fitUnstable(Random random) throws IOException {
    double[][] rows = new double[300][];
    double y = 3;
    double v = 1;
    for (int k = 0; k < rows.length; k++) {
      double reading = y + 0.02 * random.nextGaussian();
      v = k % 10 == 0 ? 0.5 + random.nextDouble() : v;
      double u = (reading - v) / 2 + 0.6 * (reading - 2.5 - 0.5 * (k / 25 % 2));
      rows[k] = new double[] {u, v, reading};
      y = 2 * u + v + Math.exp(10 / 30.0) * (y - 2 * u - v);
    }
    return fit(LAG.replace("tau*der", "-tau*der"), text(rows));
  }

  @Test
  @Tag("long")
  void theManyStartsOfAnUnstablePlantDoNotBiasItsParameters() throws IOException {
    double[][] errors = new double[2][24];
    for (int seed = 0; seed < 24; seed++) {
      JsonNode fit = fitUnstable(new Random(1000L * seed));
      errors[0][seed] = error(fit, "gain", 2);
      errors[1][seed] = error(fit, "tau", 30);
    }
    for (double[] each : errors) {
      assertThat(StatUtils.mean(each)).isBetween(-0.7, 0.7);
      assertThat(Math.sqrt(StatUtils.variance(each))).isLessThan(1.5);
    }
  }

  @Test
  void anUnstablePlantIsFittedFromItsClosedLoopAndGetsNoAdvice() throws IOException {
    JsonNode fit = fitUnstable(new Random(5));
    assertThat(error(fit, "gain", 2)).isBetween(-3.0, 3.0);
    assertThat(error(fit, "tau", 30)).isBetween(-3.0, 3.0);
    assertThat(number(fit, "/parameters/tau/sd")).isLessThan(2);
    assertThat(fit.required("advice")).isEmpty();
    assertThat(fit.required("no-advice").asText()).contains("loops");
  }

  @Test
  void initStartsAnExperimentThatFitsItsOwnHistory() throws IOException {
    Path data =
        Files.writeString(
            scratch.resolve("export.csv"),
            text(history(new Random(8), 300))
                .replace("u,v,y", "FIC 1.SP [kg/h],flow,\"TI<2>: \"\"top\"\" [°C]\""));
    assertThat(Cli.run("init", data, scratch.resolve("new")).done().out()).contains("optiloop fit");
    Cli.run("fit", scratch.resolve("new"), "--data", data, "--out", scratch.resolve("out")).done();
    JsonNode fit = Stored.parse(new Stored(scratch.resolve("out")).text("fit.json"));
    assertThat(error(fit, "TI_2_top__FIC_1_SP__gain", 2)).isBetween(-3.0, 3.0);
    assertThat(error(fit, "TI_2_top__lag", 30)).isBetween(-3.0, 3.0);
    assertThat(number(fit, "/parameters/TI_2_top__lag/sd")).isLessThan(2);
    Cli.run("init", data, scratch.resolve("other"), "--inputs", "flwo")
        .ends(2, "no column 'flwo'", "flow");
  }

  @Test
  void aShortHistoryAndARunsFolderAreRefused() throws IOException {
    command(LAG, text(history(new Random(7), 5)))
        .ends(2, "history.csv", "only 5 samples", "time [min]");
    Files.writeString(
        Files.createDirectories(scratch.resolve("out")).resolve("report.html"), "mine");
    command(LAG, text(history(new Random(7), 50))).ends(2, "would be replaced", "--out");
  }

  @Test
  void ofALongHistoryTheRareMovesAreKept() throws IOException {
    StringBuilder text = new StringBuilder("time,u,v,y\n");
    for (int k = 0; k < 30_000; k++) {
      text.append(10 * k).append(k / 50 == 333 ? ",2" : ",1").append(",1,3\n");
    }
    Files.writeString(scratch.resolve("model.mo"), LAG);
    ExperimentFile file =
        ExperimentFile.open(Files.writeString(scratch.resolve("e.yaml"), EXPERIMENT).toString());
    try (PosedProblem posed = PosedProblem.of(file, RemoteSource::new, warning -> {})) {
      Path data = Files.writeString(scratch.resolve("long.csv"), text);
      List<Period> periods =
          PeriodChoice.of(
              HistoryFile.read(data, posed.experiment(), posed.problem(), warning -> {}),
              posed.problem());
      assertThat(periods.stream().mapToInt(Period::rows).sum()).isLessThan(21_000);
      assertThat(
              periods.stream()
                  .flatMap(each -> Arrays.stream(each.inputs()))
                  .filter(row -> row[0] == 2))
          .hasSize(50);
      assertThat(periods).last().matches(each -> each.first() + each.rows() == 30_000);
    }
  }
}
