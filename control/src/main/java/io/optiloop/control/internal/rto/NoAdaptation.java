package io.optiloop.control.internal.rto;

/** Goes to the optimum of the model as it is. */
public final class NoAdaptation extends Scheme {
  public NoAdaptation(RtoContext context) {
    super(context);
  }

  @Override
  Step next(Evaluation latest, double[] conditions) {
    return problem.optimize(problem.zero(), latest.point(), conditions);
  }
}
