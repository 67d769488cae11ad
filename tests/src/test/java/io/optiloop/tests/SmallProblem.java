package io.optiloop.tests;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A problem without dynamics from Marchetti 2009, whose plant and model differ in parameters. */
record SmallProblem(String outputs, String model, String plant, String rest) {
  private static final String BOX =
      "inputs: {u1: {min: 0, max: %1$s, start: %2$s}, u2: {min: 0, max: %1$s, start: %3$s}}\n";

  static SmallProblem example31(String plant) {
    return new SmallProblem(
        "G1 = u1 - t2*(1 - u2), G2 = t3*u2 - 2*(1 - u1)",
        "t2 = 1.4, t3 = 1",
        plant,
        BOX.formatted(2, 0.61486, 0.56081)
            + "measurements: [G1, G2]\n"
            + "objective: {minimize: (u1 - 0.75)^2 + (u2 - 0.75)^2}\n"
            + "constraints: [G1 <= 0, G2 <= 0]");
  }

  static SmallProblem example33() {
    return new SmallProblem(
        "G = t2 - u1 - t3*u2",
        "t2 = 1.1, t3 = 1",
        "t2: 0.2, t3: -1",
        BOX.formatted(5, 0.55, 0.55)
            + "measurements: [G]\n"
            + "objective: {minimize: (u1 - 0.5)^2 + (u2 - 0.5)^2}\n"
            + "constraints: [G <= 0]");
  }

  static SmallProblem example34() {
    return new SmallProblem(
        "G1 = t1 + t2*u1 - u2, G2 = t3 + t4*u1 + u2",
        "t1 = 0.9, t2 = 0.4, t3 = -2, t4 = 1.4",
        "t1: 0.4, t2: 0.8, t3: -1.8, t4: 1.9",
        BOX.formatted(2, 0, 1.4)
            + "measurements: [G1, G2]\n"
            + "objective: {minimize: (u1 - 1)^2 + (u2 - 1)^2}\n"
            + "constraints: [G1 <= 0, G2 <= 0]");
  }

  static SmallProblem example41() {
    return new SmallProblem(
        "C = (u1 - t1)^2 + 4*(u2 - 2.5)^2, G = (u1 - t2)^2 - 4*t3*(u2 - t4) - 2",
        "t1 = 2, t2 = 1.5, t3 = -0.5, t4 = 0.5",
        "t1: 3.5, t2: 2.5, t3: -0.4, t4: 1",
        BOX.formatted(5, 1.5996, 1.49504)
            + "measurements: [C, G]\nobjective: {minimize: C}\nconstraints: [G <= 0]");
  }

  /** Example 4.3 has a model with t = 1/4. */
  static SmallProblem example43(double t) {
    return new SmallProblem(
        "C = t*(u1 - s)^2",
        "t = " + t + ", s = 0",
        "t: 1, s: 1",
        "inputs: {u1: {min: -5, max: 5, start: 0}}\nmeasurements: [C]\nobjective: {minimize: C}");
  }

  /** Writes the experiment, of 41 evaluations, to a new folder. */
  Path in(Path scratch) {
    try {
      Path folder = Files.createTempDirectory(scratch, "problem");
      Files.writeString(
          folder.resolve("small.mo"),
          "model Small input Real u1%s; parameter Real %s; output Real %s; end Small;"
              .formatted(rest.contains("u2") ? ", u2" : "", model, outputs));
      return Files.writeString(
          folder.resolve("small.yaml"),
          """
          time: {sample: 1 s, end: 40 s}
          plant: {equations: small.mo, set: {%s}}
          model: {equations: small.mo}
          controller: {method: rto}
          %s
          """
              .formatted(plant, rest));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
