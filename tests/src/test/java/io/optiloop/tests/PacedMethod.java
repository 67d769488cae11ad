package io.optiloop.tests;

import io.optiloop.control.Adaptation;
import io.optiloop.control.AdaptationMethod;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;

/**
 * Makes each run last half a second while a file exists, so that a test can interrupt a study at
 * its leisure on any machine. The numbers are the same either way. Only a {@link Spawned} has it.
 */
public final class PacedMethod implements AdaptationMethod<PacedMethod.Pace> {
  /** The file's path, and the step at which to wait. */
  public record Pace(String brake, Integer at) {}

  @Override
  public String name() {
    return "paced";
  }

  @Override
  public Class<Pace> settingsType() {
    return Pace.class;
  }

  @Override
  public Adaptation create(Pace pace, Adaptation.Loop loop) {
    return sample -> {
      if (sample.step() >= pace.at && Files.exists(Path.of(pace.brake))) {
        LockSupport.parkNanos(500_000_000);
      }
      return new Adaptation.Mismatch(
          sample.residuals(),
          new double[][] {{0.5 + sample.residuals()[0] / 10}},
          new double[loop.inputs()]);
    };
  }
}
