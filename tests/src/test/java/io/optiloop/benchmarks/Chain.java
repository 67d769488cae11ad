package io.optiloop.benchmarks;

import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** An experiment on a chain of reactors with two species each, of which the last is measured. */
final class Chain {
  private Chain() {}

  static Setup of(int states, Path scratch, String... changes) throws IOException {
    return Setup.of(
        ExperimentFile.open(write(states, scratch).toString()).with(List.of(changes)),
        RemoteSource::new,
        warning -> {});
  }

  static Path write(int states, Path scratch) throws IOException {
    Files.writeString(scratch.resolve("plant.mo"), equations(states, 1.0, "^2"));
    Files.writeString(scratch.resolve("model.mo"), equations(states, 0.7, ""));
    return Files.writeString(
        scratch.resolve("chain.yaml"),
        """
        time: {sample: 1 s, end: 40 s}
        plant: {equations: plant.mo, start: steady}
        model: {equations: model.mo}
        inputs: {flow: {min: 0.1, max: 0.4, start: 0.15}, T: {min: 0, max: 2, start: 0.5}}
        measurements: {product: {noise: 0.001}}
        objective: {maximize: flow*(10*product - 2) - 0.05*T}
        controller: {horizon: 30}
        """);
  }

  /** An odd count has a heater's lag as well. The residence time does not depend on the length. */
  private static String equations(int states, double rate, String order) {
    int tanks = states / 2;
    StringBuilder declared =
        new StringBuilder(
            "model Chain input Real flow, T; output Real product = B"
                + tanks
                + "; Real A0 = 1, B0 = 0, heat;\n");
    StringBuilder balances =
        new StringBuilder(states % 2 == 1 ? "der(heat) = T - heat;\n" : "heat = T;\n");
    for (int k = 1; k <= tanks; k++) {
      declared.append("Real A%d(start = 0.5), B%1$d(start = 0.3);\n".formatted(k));
      String made = "%s*0.2*exp(heat)*A%d%s".formatted(rate, k, order);
      balances.append("der(A%d) = %d*flow*(A%d - A%1$d) - %s;\n".formatted(k, tanks, k - 1, made));
      balances.append(
          "der(B%d) = %d*flow*(B%d - B%1$d) + %s - 0.01*exp(1.5*heat)*B%1$d;\n"
              .formatted(k, tanks, k - 1, made));
    }
    return declared + "equation\n" + balances + "end Chain;\n";
  }
}
