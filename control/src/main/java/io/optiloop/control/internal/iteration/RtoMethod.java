package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.loop.Learning;

/** A steady-state method. Called for every evaluation, in order, by one thread at a time. */
public abstract class RtoMethod {
  final RtoContext context;
  final StaticProblem problem;
  final int inputs;

  RtoMethod(RtoContext context) {
    this.context = context;
    problem = new StaticProblem(context);
    inputs = context.problem().inputs().size();
  }

  /**
   * Takes all the readings of a batch, before its evaluation. Both arrays are by sample.
   *
   * @param vectors the model's inputs over the interval before each
   */
  void follow(double[][] vectors, double[][] readings) {}

  /** What it has learnt of the model itself. */
  Learning learning() {
    return Learning.NONE;
  }

  /** Takes an evaluation whose successor is given. A method without memory passes over it. */
  void remember(Evaluation evaluation) {}

  /** Takes an evaluation, and chooses the next for the conditions from now on. */
  abstract Step next(Evaluation latest, double[] conditions);
}
