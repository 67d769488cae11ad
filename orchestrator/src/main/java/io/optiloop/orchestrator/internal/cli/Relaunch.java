package io.optiloop.orchestrator.internal.cli;

import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.Platform;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.language.Equations;
import io.optiloop.models.internal.language.library.ModelicaFiles;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * The launcher starts {@code run} without Java's optimizing compiler, whose profiling and work
 * nearly double the time of a short run. A long one repays them, and Java cannot turn that compiler
 * on later. So the process replaces itself, before it has done anything.
 */
final class Relaunch {
  /**
   * Up to so many samples, and samples times the model's variables, a run is over before that
   * compiler has caught up.
   */
  private static final int FEW_SAMPLES = 500;

  private static final int LITTLE_WORK = 8000;

  /** The part of the C library that is needed. */
  public interface Posix extends Library {
    int execvp(String file, String[] arguments);
  }

  private Relaunch() {}

  private static boolean isShort(Experiment experiment) {
    if (experiment.time().endless() || experiment.samples() > FEW_SAMPLES) {
      return false;
    }
    Path model = experiment.model().equations();
    try {
      return model == null
          || experiment.samples()
                  * Equations.of(ModelicaFiles.read(model), experiment.model().className(), 1)
                      .variables()
                      .size()
              <= LITTLE_WORK;
    } catch (BadInputException e) {
      // Setting the run up says what is wrong, with the place in the experiment.
      return true;
    }
  }

  /** Returns only if the run is short, was started in another way, or cannot be started anew. */
  static void ifLong(ExperimentFile file, List<String> arguments) {
    String launcher = System.getProperty("optiloop.launcher");
    if (launcher == null || isShort(file.experiment())) {
      return;
    }
    Stream<String> command =
        Stream.of(
            "env",
            "OPTILOOP_HOME=" + System.getProperty("optiloop.home"),
            "OPTILOOP_LONG_RUN=1",
            "sh",
            launcher);
    try {
      Native.load(Platform.C_LIBRARY_NAME, Posix.class)
          .execvp("env", Stream.concat(command, arguments.stream()).toArray(String[]::new));
    } catch (LinkageError e) {
      // The run is only slower.
      return;
    }
  }
}
