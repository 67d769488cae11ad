package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.Arrays;

/** The model of a whole batch. It has no state, and its steady outputs are the batch's figures. */
record BatchModel(BatchProfile batch) implements Model {
  @Override
  public double timeConstant() {
    return 0;
  }

  @Override
  public Predictor predictor() {
    return new Simulation(
        batch,
        batch.base.predictor(),
        batch.figures.stream().mapToInt(BatchProfile.Figure::sample).distinct().sorted().toArray());
  }

  private record Simulation(BatchProfile batch, Predictor atStart, int[] samples)
      implements Predictor {
    @Override
    public boolean advance(double[] inputs) {
      return true;
    }

    @Override
    public boolean settle(double[] inputs) {
      return true;
    }

    @Override
    public void correct(double[] state, double[] drift) {
      // There are no states to correct.
    }

    @Override
    public void outputs(double[] inputs, double[] outputs) {
      if (!steady(
          inputs, outputs, new double[outputs.length * batch.moves * batch.base.inputs().size()])) {
        Arrays.fill(outputs, Double.NaN);
      }
    }

    @Override
    public boolean predict(
        double[][] plan, int spacing, int[] points, double[][] outputs, double[][] byPlan) {
      // One batch leaves nothing to the next.
      return false;
    }

    @Override
    public boolean steady(double[] inputs, double[] outputs, double[] gains) {
      ControlProblem base = batch.base;
      int m = base.inputs().size();
      int unknowns = batch.moves * m;
      double[][] plan = new double[batch.moves][];
      for (int move = 0; move < plan.length; move++) {
        plan[move] =
            base.modelInputs(batch.inputs(inputs, move * batch.spacing), base.startConditions());
        System.arraycopy(inputs, unknowns, plan[move], m, inputs.length - unknowns);
      }
      double[][] values = new double[samples.length][base.outputs().size()];
      double[][] slopes = new double[samples.length][base.outputs().size() * unknowns];
      if (!atStart.predict(plan, batch.spacing, samples, values, slopes)) {
        return false;
      }
      for (int f = 0; f < outputs.length; f++) {
        BatchProfile.Figure figure = batch.figures.get(f);
        int point = Arrays.binarySearch(samples, figure.sample());
        outputs[f] = values[point][figure.output()];
        System.arraycopy(slopes[point], figure.output() * unknowns, gains, f * unknowns, unknowns);
      }
      return true;
    }
  }
}
