package io.optiloop.experiments.internal.setup;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.experiments.internal.spec.Experiment;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.models.BadInputException;
import java.util.List;
import java.util.function.Consumer;

/**
 * An experiment's model and economics, without methods and without loops that the user did not
 * give. The plant is only asked for its units.
 *
 * @param experiment as it was written
 */
public record PosedProblem(Experiment experiment, ControlProblem problem, Runnable closer)
    implements AutoCloseable {

  /** A plant behind a server is left out, and so never contacted. */
  public static PosedProblem of(
      ExperimentFile file, RemotePlants remotes, Consumer<String> warnings) {
    ExperimentFile bare =
        file.withRoot(
                file.root().without(List.of("estimator", "adaptation", "controller", "regulator")))
            .withPlantOptional();
    ExperimentFile alone = bare.withRoot(bare.root().without(List.of("plant"))).withPlantOptional();
    if (!bare.hasPlant() || Remotes.in(bare.experiment().plant())) {
      return SetupReader.pose(alone, remotes, warnings);
    }
    try {
      return SetupReader.pose(bare, remotes, warnings);
    } catch (BadInputException e) {
      PosedProblem posed = SetupReader.pose(alone, remotes, warnings);
      warnings.accept("the plant is passed over, and the model's units hold: " + e.getMessage());
      return posed;
    }
  }

  /** Whether an experiment looks for a steady state, as batches and plans over time do not. */
  public static boolean isSteady(ExperimentFile file) {
    return file.withPlantOptional().experiment().time().batches() == null
        && !Layers.transientEconomics(file);
  }

  @Override
  public void close() {
    closer.run();
  }
}
