package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.optiloop.fmus.internal.FmuOptions.Kind;
import io.optiloop.fmus.internal.description.DefaultExperiment;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.models.BadInputException;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.CsvTable;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.ModelSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Other tools' FMUs, which are not ours to ship. docs/fmus.md gives the layout of their folder. */
@Tag("corpus")
class CorpusTest {
  private static final Path CORPUS =
      Path.of(System.getenv().getOrDefault("OPTILOOP_FMU_CORPUS", ""));

  @TempDir Path folder;

  static List<String> exported() throws IOException {
    return names(CORPUS, ".fmu");
  }

  static List<String> references() throws IOException {
    List<String> names = names(CORPUS.resolve("reference"), ".fmu");
    // Clocks is for Scheduled Execution, and the output that comes with Roberts is another model's.
    return names.stream().filter(name -> !name.matches("(Clocks|Roberts).*")).toList();
  }

  @ParameterizedTest
  @MethodSource("exported")
  void matchesFmPyOrIsRefusedWithTheCause(String name) throws IOException {
    Path fmu = CORPUS.resolve(name + ".fmu");
    List<String> results =
        names(CORPUS.resolve("expected"), ".csv").stream()
            .filter(result -> (result + ".").startsWith(name + "."))
            .toList();
    try {
      for (String result : results) {
        compare(fmu, result);
      }
      if (results.isEmpty()) {
        assertThat(simulate(fmu, Kind.AUTO, 1, 0.01, Map.of()).rows()).isEqualTo(101);
      }
      System.out.println(name + ": runs");
    } catch (BadInputException e) {
      assertThat(e).hasMessageMatching(".*(system library lib\\S+|FMI 1.0 Model Exchange).*");
      System.out.println(e.getMessage());
    }
  }

  private void compare(Path fmu, String result) {
    CsvTable expected = CsvTable.read(CORPUS.resolve("expected").resolve(result + ".csv"));
    ModelDescription description = Fmus.description(fmu, warning -> {});
    Map<String, String> inputs = new HashMap<>();
    description.numbers().stream()
        .filter(v -> v.role() == Variable.Role.INPUT && expected.names().contains(v.name()))
        .forEach(v -> inputs.put(v.name(), expected.texts(v.name()).get(0)));
    double[] times = expected.times();
    double stop = times[times.length - 1];
    double step = stepOfFmPy(times, description.experiment());
    // FMPy takes Co-Simulation where there is one, even OpenModelica's Euler steps.
    Kind kind = result.contains(".ME") || description.coSimulation().isEmpty() ? Kind.ME : Kind.CS;
    List<String> columns = new ArrayList<>(expected.names());
    columns.removeAll(inputs.keySet());
    if (columns.stream().anyMatch(column -> expected.texts(column).contains("nan"))) {
      assertThatThrownBy(() -> simulate(fmu, kind, stop, step, inputs))
          .hasMessageContaining("is NaN");
      return;
    }
    CsvTable actual = simulate(fmu, kind, stop, step, inputs);
    boolean exchange = kind == Kind.ME;
    for (String column : columns) {
      double[] wanted = expected.column(column);
      double[] found = actual.column(column);
      double size = DoubleStream.of(wanted).map(Math::abs).max().orElseThrow();
      // Told the stop time by FMPy, OpenModelica 1.13 runs to it in its first step; only the ends
      // are true.
      int last = times.length - 1;
      boolean leapt = wanted[0] != wanted[1] && wanted[1] == wanted[last];
      for (int row = 0; row <= last; row += leapt ? last : 1) {
        assertThat(found[(int) Math.ceil((times[row] - times[0]) / step - 1e-6)])
            .as("%s: %s at %s", result, column, times[row])
            .isCloseTo(wanted[row], within((exchange ? 1e-5 : 1e-6) * size + 1e-12));
      }
    }
  }

  /** Long results have been thinned, and a fixed-step solver's numbers depend on the true step. */
  private static double stepOfFmPy(double[] times, DefaultExperiment experiment) {
    double span = times[times.length - 1] - times[0];
    double spacing = Values.rounded(times[1] - times[0], 10);
    double declared = experiment.step().orElse(span / 500);
    while (span / declared > 1000) {
      declared *= 2;
    }
    double thinning = spacing / declared;
    boolean divides = Math.abs(thinning - Math.rint(thinning)) < 1e-6;
    return times.length <= 101 ? spacing : divides ? declared : span / 900;
  }

  @ParameterizedTest
  @MethodSource("references")
  void aReferenceFmuMatchesItsOutput(String name) {
    Path fmu = CORPUS.resolve("reference").resolve(name + ".fmu");
    String model = name.replaceFirst("\\d$", "");
    CsvTable expected = CsvTable.read(fmu.resolveSibling(model + "_out.csv"));
    double stop = Fmus.description(fmu, warning -> {}).experiment().stop().orElseThrow();
    for (Kind kind : List.of(Kind.CS, Kind.ME)) {
      CsvTable actual = simulate(fmu, kind, stop, expected.times()[1], Map.of());
      assertThat(actual.rows()).isEqualTo(expected.rows());
      // The outputs come from Euler steps, so our integrator is held to the true solution instead.
      boolean exact = kind == Kind.ME && assertTrueSolution(model, actual);
      for (String column : exact ? List.<String>of() : actual.names()) {
        String[] wanted = String.join(" ", expected.texts(column)).split(" ");
        String[] found = String.join(" ", actual.texts(column)).split(" ");
        for (int i = 0; i < wanted.length; i++) {
          double number = Values.number(wanted[i]);
          if (Double.isNaN(number)) {
            assertThat(found[i]).isEqualTo(wanted[i]);
          } else {
            assertThat(Values.number(found[i]))
                .as("%s %s %s %s", name, kind, column, i)
                .isCloseTo(number, within(1e-9 * (1 + Math.abs(number))));
          }
        }
      }
    }
  }

  private static boolean assertTrueSolution(String model, CsvTable actual) {
    int last = actual.rows() - 1;
    switch (model) {
      case "Dahlquist" ->
          assertThat(actual.column("x")[last]).isCloseTo(Math.exp(-10), withinPercentage(1e-2));
      case "StateSpace" ->
          assertThat(Values.number(Values.words(actual.texts("y").get(last)).get(0)))
              .isCloseTo(Math.exp(10), withinPercentage(1e-3));
      // By SciPy's DOP853 at a tolerance of 1e-12.
      case "VanDerPol" -> assertThat(actual.column("x0")[last]).isCloseTo(2.00814976, within(1e-5));
      case "BouncingBall" -> {
        double flight = 1 - Math.sqrt(2 / 9.81);
        assertThat(actual.column("h")[100])
            .isCloseTo(
                0.7 * Math.sqrt(2 * 9.81) * flight - 9.81 / 2 * flight * flight, within(1e-6));
        assertThat(actual.column("h")[last]).isCloseTo(0, within(1e-9));
      }
      default -> {
        return false;
      }
    }
    return true;
  }

  @Test
  void theStiffRobertsonProblemReachesItsPublishedValues() {
    Path fmu = CORPUS.resolve("reference/Roberts3.fmu");
    assumeTrue(Files.exists(fmu));
    assertThat(simulate(fmu, Kind.ME, 40, 40, Map.of()).column("y1")[1])
        .isCloseTo(0.715827, within(2e-6));
    assertThat(simulate(fmu, Kind.ME, 1e8, 1e8, Map.of()).column("y1")[1])
        .isCloseTo(2.0824e-5, withinPercentage(0.1));
  }

  @ParameterizedTest
  @CsvSource({"RoomHeating_OM_RH,ME,RAT,valveopen", "Drivetrain,ME,w,tau", "Drivetrain,CS,w,tau"})
  void asAModelItPredictsItselfAsAPlant(String name, Kind kind, String output, String input) {
    Path fmu = CORPUS.resolve(name + ".fmu");
    assumeTrue(Files.exists(fmu));
    FmuOptions options = FmuOptions.defaults(warning -> {});
    StartValues values =
        name.startsWith("Room")
            ? StartValues.NONE.with("fanspeed", 1).with("OAT", 5)
            : StartValues.NONE;
    double[] half = {0.5};
    double[][] predicted = new double[1][1];
    double[][] slope = new double[1][1];
    try (ModelSource source = Fmus.model(fmu, options.withKind(kind))) {
      Binding binding =
          new Binding(
              List.of(input), 1, half, new double[1], new double[] {1}, List.of(output), values, 6);
      assertThat(
              source
                  .bind(binding)
                  .predictor()
                  .predict(new double[][] {half}, new int[] {10}, predicted, slope))
          .isTrue();
    }
    double[] reached = new double[2];
    for (int i = 0; i < 2; i++) {
      try (PlantSource source = Fmus.plant(fmu, options);
          Plant plant = source.start(values.with(input, 0.5 + 0.01 * i))) {
        plant.step(0, 60);
        reached[i] = FmuTools.read(source, plant, output)[0];
      }
    }
    assertThat(predicted[0][0]).isCloseTo(reached[0], withinPercentage(0.01));
    assertThat(slope[0][0]).isCloseTo((reached[1] - reached[0]) / 0.01, withinPercentage(2));
  }

  private CsvTable simulate(
      Path fmu, Kind kind, double stop, double step, Map<String, String> settings) {
    Path out = folder.resolve("out.csv");
    FmuSimulation.run(
        new FmuSimulation.Request(
            fmu,
            OptionalDouble.of(stop),
            OptionalDouble.of(step),
            Optional.empty(),
            settings,
            List.of(),
            out),
        FmuOptions.defaults(warning -> {}).withKind(kind));
    return CsvTable.read(out);
  }

  private static List<String> names(Path folder, String extension) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(extension))
          .map(name -> name.substring(0, name.length() - extension.length()))
          .sorted()
          .toList();
    }
  }
}
