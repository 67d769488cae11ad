package io.optiloop.benchmarks;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Experiments that release 1.0 runs as well, each as a file or a name and then its changes. */
final class Workloads {
  static final List<String> NOISE =
      List.of(
          "measurements.XA.noise=0.0044",
          "measurements.XE.noise=0.00725",
          "measurements.XG.noise=0.0018",
          "measurements.XP.noise=0.00546");

  private static final String REACTOR =
      """
      #include <math.h>
      #include <stdlib.h>
      #include <string.h>
      /* The five concentrations, their rates, and FB, T and FA. */
      static const double START[13] =
          {0.8264, 4.8075, 1.2618, 0.2059, 1.0558, 0, 0, 0, 0, 0, 350, 82, 112.35};
      static void rates(double *v) {
        double through = (v[10] + v[12]) / 2105, kelvin = v[11] + 273.15;
        double r1 = 1.3134e8 * exp(-8077.6 / kelvin) * v[0] * v[1] * v[1];
        double r2 = 2.586e13 * exp(-12438.5 / kelvin) * v[0] * v[1] * v[4];
        double made[5] =
            {v[12] / 210.5 - r1 - r2, v[10] / 210.5 - 2 * r1 - r2, r1, r2, r1 - r2};
        for (int i = 0; i < 5; i++) v[5 + i] = (made[i] - through * v[i]) / 60;
      }
      void *fmi2Instantiate(void) { return memcpy(malloc(sizeof START), START, sizeof START); }
      void fmi2FreeInstance(double *v) { free(v); }
      int fmi2SetupExperiment(void) { return 0; }
      int fmi2EnterInitializationMode(void) { return 0; }
      int fmi2ExitInitializationMode(void) { return 0; }
      int fmi2EnterEventMode(void) { return 0; }
      int fmi2NewDiscreteStates(double *v, int *info) { memset(info, 0, 20); return 0; }
      int fmi2EnterContinuousTimeMode(void) { return 0; }
      int fmi2Terminate(void) { return 0; }
      int fmi2SetTime(void) { return 0; }
      int fmi2CompletedIntegratorStep(double *v, int n, int *event, int *end) {
        return *event = *end = 0;
      }
      int fmi2SetContinuousStates(double *v, double *x) { memcpy(v, x, 40); return 0; }
      int fmi2GetContinuousStates(double *v, double *x) { memcpy(x, v, 40); return 0; }
      int fmi2GetDerivatives(double *v, double *f) { rates(v); memcpy(f, v + 5, 40); return 0; }
      int fmi2SetReal(double *v, unsigned *r, size_t n, double *x) {
        for (size_t k = 0; k < n; k++) v[r[k]] = x[k];
        return 0;
      }
      int fmi2GetReal(double *v, unsigned *r, size_t n, double *x) {
        rates(v);
        for (size_t k = 0; k < n; k++) x[k] = v[r[k]];
        return 0;
      }
      """;

  private Workloads() {}

  static List<String> noisyReactor(String... changes) {
    return Stream.of(List.of("williams-otto"), NOISE, List.of(changes))
        .flatMap(List::stream)
        .toList();
  }

  /** The reactor's model as a Model Exchange FMU that gives no derivatives. Needs Linux and cc. */
  static List<String> exchangeModel(Path scratch) throws IOException, InterruptedException {
    String[] names = {"XA", "XB", "XE", "XG", "XP"};
    double[] starts = {0.8264, 4.8075, 1.2618, 0.2059, 1.0558};
    String variable =
        "<ScalarVariable name='%s' valueReference='%d' %s><Real %s/></ScalarVariable>";
    StringBuilder text =
        new StringBuilder(
            "<fmiModelDescription fmiVersion='2.0' modelName='reactor' guid='reactor'>"
                + "<ModelExchange modelIdentifier='reactor'/><ModelVariables>");
    for (int i = 0; i < 5; i++) {
      text.append(
          variable.formatted(names[i], i, "initial='exact'", "min='0' start='" + starts[i] + "'"));
    }
    for (int i = 0; i < 5; i++) {
      text.append(
          variable.formatted("der(" + names[i] + ")", 5 + i, "", "derivative='" + (i + 1) + "'"));
    }
    text.append(variable.formatted("FB", 10, "causality='input'", "start='350'"))
        .append(variable.formatted("T", 11, "causality='input'", "start='82'"))
        .append(variable.formatted("FA", 12, "causality='input'", "start='112.35'"))
        .append("</ModelVariables><ModelStructure><Derivatives>")
        .append(joined(5, "", i -> "<Unknown index='" + (5 + i) + "'/>"))
        .append("</Derivatives></ModelStructure></fmiModelDescription>");
    Path fmu = FmuBenchmark.compile(scratch, "reactor", REACTOR, text.toString());
    return noisyReactor("model={fmu: " + fmu + "}", "time.end=120 min");
  }

  /** Twenty lags, each moved by two of twelve inputs. The model lacks their squares. */
  static List<String> manyInputs(Path scratch) throws IOException {
    for (double bend : new double[] {0, 0.3}) {
      Files.writeString(
          scratch.resolve(bend == 0 ? "wide-model.mo" : "wide-plant.mo"),
          "model Wide input Real %s; output Real %s; equation %s end Wide;"
              .formatted(
                  joined(12, ", ", i -> "u" + i),
                  joined(20, ", ", o -> "y" + o + "(start = 1)"),
                  joined(
                      20,
                      "\n",
                      o ->
                          "%s*der(y%d) = 1 + u%d - 0.5*u%d - %s*u%3$d^2 - y%2$d;"
                              .formatted(2 + o % 3, o, 1 + o % 12, 1 + (5 * o + 3) % 12, bend))));
    }
    String experiment =
        """
        time: {sample: 1 s, end: 300 s}
        plant: {equations: wide-plant.mo, start: steady}
        model: {equations: wide-model.mo}
        inputs: {%s}
        measurements: {%s}
        objective: {maximize: %s - (%s)}
        """
            .formatted(
                joined(12, ", ", i -> "u" + i + ": {min: 0, max: 1, start: 0.7}"),
                joined(20, ", ", o -> "y" + o + ": {noise: 0.005}"),
                joined(20, " + ", o -> "y" + o),
                joined(12, " + ", i -> "u" + i + "^2"));
    return List.of(Files.writeString(scratch.resolve("wide.yaml"), experiment).toString());
  }

  /** The terms 1 to {@code count}. */
  private static String joined(int count, String separator, IntFunction<String> term) {
    return IntStream.rangeClosed(1, count).mapToObj(term).collect(Collectors.joining(separator));
  }
}
