package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.steady.SteadyMap;
import io.optiloop.control.internal.steady.SteadyModel;
import io.optiloop.control.internal.steady.Surface;
import java.util.stream.Stream;
import org.hipparchus.linear.SingularValueDecomposition;
import org.hipparchus.random.SobolSequenceGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The two causes of error in a gradient by differences, as the model foresees them (Marchetti 2009,
 * section 4.2.1). Both are in the objective's unit.
 *
 * @param noise the width of the interval that holds the noise
 * @param curvature the largest eigenvalue of the cost's Hessian by scaled inputs
 */
record ErrorScales(double noise, double curvature) {
  private static final int POINTS = 24;
  private static final double LONGEST_STEP = 0.15;

  static ErrorScales of(RtoContext context) {
    ControlProblem problem = context.problem();
    SteadyModel model = new SteadyModel(problem, SteadyMap.ofModel(problem));
    Surface surface = model.surface(problem.startConditions());
    double[] spans = problem.scales().channels();
    double[] cost = Points.moved(new double[spans.length], 0, 1);
    SobolSequenceGenerator points = new SobolSequenceGenerator(problem.inputs().size());
    points.nextVector();
    double[] curvatures =
        Stream.generate(points::nextVector)
            .limit(POINTS)
            .flatMap(point -> surface.hessian(point, cost).stream())
            .mapToDouble(hessian -> new SingularValueDecomposition(hessian).getNorm())
            .sorted()
            .toArray();
    // The top quarter is left out: many a model's cost explodes in a corner that nobody visits.
    double curvature = curvatures.length == 0 ? 0 : curvatures[3 * curvatures.length / 4];
    double noise = 0;
    if (surface.at(problem.scale(problem.startInputs())).isPresent()) {
      for (int c = 0; c < spans.length; c++) {
        int channel = c;
        double[] parts =
            Points.of(problem.outputs().size(), o -> model.byOutput(channel, o) * context.noise(o));
        noise = Math.max(noise, Points.length(parts) * spans[0] / spans[c]);
      }
    }
    return new ErrorScales(6 * noise, Math.max(curvature, spans[0]));
  }

  /** The forward difference with the least bound on its error (equation 4.117), within reason. */
  double step(double shortest) {
    return Math.max(shortest, Math.min(LONGEST_STEP, Math.sqrt(2 * noise / curvature)));
  }

  /** Completes the key of the forward differences, whose default suits the noise. */
  static ByName steps(@Nullable ByName given, RtoContext context) {
    double usual = context.noisy() ? of(context).step(0.01) : 0.01;
    return AxisProbes.steps(given, context, usual);
  }
}
