package io.optiloop.benchmarks;

import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import java.util.List;
import java.util.function.Consumer;

/**
 * Times an experiment in a process of its own, and prints the seconds of a sample and its phases.
 */
public final class WarmRun {
  static final String SAMPLE = "sample";

  private WarmRun() {}

  /** Takes the seconds to measure for, the experiment and its changes. */
  public static void main(String[] arguments) {
    List<String> changes = List.of(arguments).subList(2, arguments.length);
    try (Setup setup =
        Setup.of(
            ExperimentFile.open(arguments[1]).with(changes), RemoteSource::new, warning -> {})) {
      Timing timing = Timing.of(setup, Double.parseDouble(arguments[0]));
      System.out.println(SAMPLE + " " + timing.mean());
      timing.phases().forEach((phase, seconds) -> System.out.println(phase + " " + seconds));
    }
  }

  /** The same through the classes of release 1.0, which come first on the class path. */
  public static final class Released {
    private Released() {}

    public static void main(String[] arguments) throws Exception {
      Class<?> files = Class.forName("io.optiloop.orchestrator.internal.experiment.ExperimentFile");
      Class<?> setups = Class.forName("io.optiloop.orchestrator.internal.setup.Setup");
      Object file =
          files
              .getMethod("with", List.class)
              .invoke(
                  files.getMethod("open", String.class).invoke(null, arguments[1]),
                  List.of(arguments).subList(2, arguments.length));
      Consumer<String> quiet = warning -> {};
      try (AutoCloseable setup =
          (AutoCloseable) setups.getMethod("of", files, Consumer.class).invoke(null, file, quiet)) {
        Timing timing =
            (Timing)
                Timing.class
                    .getDeclaredMethod("of", setups, double.class)
                    .invoke(null, setup, Double.parseDouble(arguments[0]));
        System.out.println(SAMPLE + " " + timing.mean());
        timing.phases().forEach((phase, seconds) -> System.out.println(phase + " " + seconds));
      }
    }
  }
}
