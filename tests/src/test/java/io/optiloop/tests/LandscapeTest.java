package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.steady.SteadyMap;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.ExperimentFile;
import io.optiloop.orchestrator.internal.links.opcua.RemoteSource;
import io.optiloop.orchestrator.internal.score.Landscape;
import java.util.List;
import org.junit.jupiter.api.Test;

class LandscapeTest {
  /** Its only product is XP = T/100. It is lost on any step of over a fifth of FB's range. */
  private static final class Delicate implements SteadyMap {
    private double anchor = 270;
    private double last = anchor;

    @Override
    public boolean gains(double[] inputs, double[] conditions, double[] outputs, double[] gains) {
      boolean reached = Math.abs(inputs[0] - anchor) <= 36;
      last = reached ? inputs[0] : anchor;
      outputs[3] = inputs[1] / 100;
      return reached;
    }

    @Override
    public Runnable anchor() {
      double kept = last;
      anchor = kept;
      return () -> anchor = kept;
    }
  }

  @Test
  void eachPointIsApproachedFromItsNeighbour() {
    try (Setup setup =
        Setup.of(ExperimentFile.open("williams-otto"), RemoteSource::new, warning -> {})) {
      ControlProblem problem = setup.problem();
      List<double[]> profits =
          Landscape.of(problem, new Delicate(), new double[] {275, 95}, problem.startConditions())
              .orElseThrow()
              .objective();
      int size = profits.size();
      for (int row = 0; row < size; row++) {
        double temperature = 75 + 25.0 * row / (size - 1);
        double[] expected =
            Points.of(
                size,
                column -> {
                  double feed = 180 + 180.0 * column / (size - 1);
                  return (112.35 + feed) * 1.14338 * temperature - 76.23 * 112.35 - 114.34 * feed;
                });
        assertThat(profits.get(row)).containsExactly(expected, within(1e-6));
      }
    }
  }
}
