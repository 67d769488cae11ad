package io.optiloop.tests;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A one-state experiment whose numbers are known in closed form: y follows 2u + d in 10 s. */
final class Tank {
  static final String PLANT =
      """
      model Tank
        input Real u, d(start = 0);
        parameter Real gain = 2;
        output Real y(start = 0);
      equation
        der(y) = (gain*u + d - y)/10;
      end Tank;
      """;

  /** The optimum is u = 1/price, with the objective 1/price + d. */
  static final String EXPERIMENT =
      """
      time: {sample: 5 s, end: 10 min}
      plant:
        equations: plant.mo
      model:
        equations: model.mo
      inputs:
        u: {min: 0, max: 2, start: 0.5}
      measurements:
        y: {}
      constants: {price: 1}
      objective:
        maximize: y - price*u^2
      """;

  private Tank() {}

  /** Writes the files, and returns the experiment's. */
  static Path write(Path folder) {
    return write(folder, EXPERIMENT, PLANT);
  }

  static Path write(Path folder, String experiment, String plant) {
    try {
      Files.writeString(folder.resolve("plant.mo"), plant);
      Files.writeString(folder.resolve("model.mo"), PLANT.replace("gain = 2", "gain = 1"));
      return Files.writeString(folder.resolve("tank.yaml"), experiment);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
