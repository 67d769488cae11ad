package io.optiloop.orchestrator;

import io.optiloop.actors.internal.ActorRuntime;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.BadInputException;
import io.optiloop.models.SimulationException;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import io.optiloop.orchestrator.internal.report.ReportedRun;
import io.optiloop.orchestrator.internal.run.ResultFolder;
import io.optiloop.orchestrator.internal.score.Result;
import io.optiloop.orchestrator.internal.score.Summary;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/**
 * Runs experiments from Java. An instance is an experiment with its changes; it is immutable, and
 * may be run any number of times, also at once.
 *
 * <pre>{@code
 * RunResult result =
 *     Optiloop.experiment("williams-otto").set("adaptation.method", "dme").run(Path.of("out"));
 * }</pre>
 */
public final class Optiloop {
  private static final int MOST_WARNINGS = 1000;

  private final ExperimentFile file;

  private Optiloop(ExperimentFile file) {
    this.file = file;
  }

  /**
   * Reads an experiment.
   *
   * @param fileOrName a YAML or JSON file, or a built-in's name
   * @throws BadInputException if there is none, or it is not YAML
   */
  public static Optiloop experiment(String fileOrName) {
    return new Optiloop(ExperimentFile.open(fileOrName));
  }

  /** The experiment with a dotted key changed to a YAML value, as by {@code --set}. */
  public Optiloop set(String key, String value) {
    return new Optiloop(file.with(List.of(key + "=" + value)));
  }

  /**
   * Runs the experiment and writes its files. An earlier result in the folder is moved aside.
   *
   * @throws BadInputException if the experiment is wrong
   * @throws SimulationException if the run fails or the thread is interrupted; the rows so far are
   *     in the folder
   */
  public RunResult run(Path folder) {
    List<String> warnings = Collections.synchronizedList(new ArrayList<>());
    try (ActorRuntime actors = new ActorRuntime();
        Setup setup = Setup.of(file, RemoteSource::new, warning -> keep(warnings, warning))) {
      Result result =
          ReportedRun.into(
              ResultFolder.create(folder, setup, warnings::add),
              setup,
              actors,
              entry -> {},
              () -> false,
              null);
      Summary summary = result.summary();
      if (summary.status() != Summary.Status.COMPLETED) {
        String message = Objects.requireNonNullElse(summary.error(), "the run was interrupted.");
        throw result.badInput() ? new BadInputException(message) : new SimulationException(message);
      }
      return new RunResult(summary, List.copyOf(warnings));
    }
  }

  /** A real plant has events for as long as it runs, and events.csv has them all. */
  private static void keep(List<String> warnings, String warning) {
    if (warnings.size() < MOST_WARNINGS) {
      warnings.add(warning);
    }
  }

  /**
   * The experiment's loop alone, to be stepped by the caller. The experiment needs no {@code
   * plant}.
   *
   * @throws BadInputException if the experiment is wrong
   */
  public Controller controller() {
    return new Controller(file);
  }
}
