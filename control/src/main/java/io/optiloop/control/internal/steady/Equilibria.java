package io.optiloop.control.internal.steady;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.solvers.NonlinearProgram;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.SqpSolver;
import io.optiloop.control.internal.solvers.Status;
import io.optiloop.models.internal.ode.IntervalMap;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.OdeModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The steady states of a model with open equations, stable or not. States and inputs are sought
 * together, so the search passes turning points, and finds the inputs that hold a level.
 */
public final class Equilibria {
  /** The search is dense, and beyond this takes seconds. */
  public static final int MAX_STATES = 150;

  private static final SqpSolver.Settings SOLVER = new SqpSolver.Settings(1e-8, 200, 1e3);

  /** The limits give way long before the equations do. */
  private static final double RATE_WEIGHT = 100;

  private static final double AT_REST = 1e-6;
  private static final double FEASIBLE = 1e-6;

  /** A level that costs nothing stays where it was. */
  private static final double PULL = 1e-6;

  /**
   * A steady state. Nobody changes its arrays.
   *
   * @param vector the model's whole input vector
   * @param multipliers of the constraints, by channel
   */
  public record Point(
      double[] state, double[] vector, double[] outputs, double[] channels, double[] multipliers) {}

  private final ControlProblem problem;
  private final Economics economics;
  private final Ode ode;
  private final double[] conditions;
  private final double[] scales;
  private final int n;
  private final int m;
  private final double[] rates;
  private final double[] outputs;
  private final double[] channels;
  private final double[] byState;
  private final double[] byInput;

  public Equilibria(ControlProblem problem, OdeModel model, double[] conditions) {
    this.problem = problem;
    this.conditions = conditions;
    economics = problem.economics();
    ode = model.ode();
    scales = model.stateScales();
    n = scales.length;
    m = problem.inputs().size();
    rates = new double[n];
    outputs = new double[ode.outputCount()];
    channels = new double[economics.channels()];
    byState = new double[Math.max(n, outputs.length) * n];
    byInput = new double[Math.max(n, outputs.length) * ode.inputCount()];
  }

  /** The best steady state that is found from the start; empty for a model too large to search. */
  public static Optional<Optimum> best(ControlProblem problem, double[] conditions) {
    if (!(problem.model() instanceof OdeModel model) || model.stateScales().length > MAX_STATES) {
      return Optional.empty();
    }
    Equilibria all = new Equilibria(problem, model, conditions);
    return all.start().flatMap(all::search).map(all::optimum);
  }

  /** The steady state of the start inputs, or else the one nearest to the start. */
  public Optional<Point> start() {
    OdeModel model = (OdeModel) problem.model();
    double[] state = model.startState();
    double[] vector = problem.modelInputs(problem.startInputs(), conditions);
    if (problem.stable() && n > 0) {
      model.intervalMap().settle(state, vector, new int[0], new double[0], new double[0][]);
    }
    return solve(state, vector, false, new int[0]);
  }

  /** The nearest steady state that keeps the limits, or else breaks them least. */
  public Optional<Point> nearest(double[] state, double[] vector) {
    return solve(state, vector, false, economics.solverOrder());
  }

  /** The local optimum from a point, under the parameters that its vector holds. */
  public Optional<Point> refine(double[] state, double[] vector) {
    // The second solve removes what the pull has held back in the first.
    return solve(state, vector, true, economics.solverOrder())
        .map(near -> solve(near.state, near.vector, true, economics.solverOrder()).orElse(near));
  }

  /**
   * The better of the local optima from a point and from where each input's bounds lead, since a
   * reactor that ignites has an optimum on its cold branch too.
   */
  public Optional<Point> search(Point from) {
    IntervalMap map = ((OdeModel) problem.model()).intervalMap();
    List<Point> found = new ArrayList<>();
    refine(from.state, from.vector).ifPresent(found::add);
    for (int k = 0; k < 2 * m && problem.stable() && n > 0; k++) {
      double[] vector = from.vector.clone();
      double[] state = from.state.clone();
      vector[k / 2] = problem.inputs().get(k / 2).unscale(k % 2);
      map.settle(state, vector, new int[0], new double[0], new double[0][]);
      Optional<Point> halfway =
          solve(
              Points.between(from.state, 0.5, state),
              Points.between(from.vector, 0.5, vector),
              false,
              new int[0]);
      if (halfway.isPresent()) {
        refine(halfway.get().state, halfway.get().vector).ifPresent(found::add);
      }
    }
    return found.stream()
        .min(
            Comparator.comparing((Point point) -> !feasible(point))
                .thenComparingDouble(point -> point.channels[0]));
  }

  private boolean feasible(Point point) {
    return IntStream.range(1, channels.length)
        .allMatch(
            c ->
                economics.violation(c, point.channels[c])
                    <= FEASIBLE * problem.scales().channels()[c]);
  }

  private Optimum optimum(Point point) {
    return new Optimum(
        Arrays.copyOf(point.vector, m),
        point.outputs,
        economics.objective(point.channels[0]),
        Arrays.copyOfRange(point.channels, 1, channels.length),
        Arrays.copyOfRange(point.multipliers, 1, channels.length),
        feasible(point));
  }

  private Optional<Point> solve(double[] state, double[] vector, boolean optimal, int[] limits) {
    double[] origin =
        Points.of(
            n + m,
            k -> k < n ? state[k] / scales[k] : problem.inputs().get(k - n).scale(vector[k - n]));
    Program program = new Program(origin, vector.clone(), optimal, limits);
    int equalities = limits.length == 0 ? 0 : economics.equalities();
    SqpSolver solver = new SqpSolver(n + m, n + equalities, limits.length - equalities, SOLVER);
    double[] z = origin.clone();
    Status status =
        solver.solve(
            program,
            z,
            Points.of(n + m, k -> k < n ? ode.states().get(k).min() / scales[k] : 0),
            Points.of(n + m, k -> k < n ? ode.states().get(k).max() / scales[k] : 1));
    if (status == Status.NOT_FINITE
        || Arrays.stream(solver.values(), 1, n + 1)
            .anyMatch(rate -> Math.abs(rate) > RATE_WEIGHT * AT_REST)) {
      return Optional.empty();
    }
    double[] multipliers = new double[channels.length];
    double[] spans = problem.scales().channels();
    for (int k = 0; k < limits.length; k++) {
      multipliers[limits[k]] = solver.multipliers()[n + k] * spans[0] / spans[limits[k]];
    }
    double[] reached = program.enter(z);
    program.readOutputs(reached);
    return Optional.of(
        new Point(reached, program.vector, outputs.clone(), channels.clone(), multipliers));
  }

  /**
   * The unknowns are the scaled states and inputs; the rows are the cost, the rates and the limits.
   */
  private final class Program implements NonlinearProgram {
    private final double[] origin;
    private final double[] vector;
    private final boolean optimal;
    private final int[] limits;

    /** Each rate counts by the distance that would undo it at the origin. */
    private final double[] weights;

    Program(double[] origin, double[] vector, boolean optimal, int[] limits) {
      this.origin = origin;
      this.vector = vector;
      this.optimal = optimal;
      this.limits = limits;
      ode.rates(enter(origin), rates, byState, byInput);
      weights =
          Points.of(
              n,
              i -> {
                double[] slopes = new double[n + m];
                add(i, 1, slopes, 0);
                double length = Points.length(slopes);
                return RATE_WEIGHT / (length > 0 ? length : scales[i] / problem.sample());
              });
    }

    double[] enter(double[] z) {
      System.arraycopy(problem.unscale(Arrays.copyOfRange(z, n, n + m)), 0, vector, 0, m);
      ode.hold(vector);
      return Points.of(n, i -> z[i] * scales[i]);
    }

    void readOutputs(double[] state) {
      ode.outputs(state, outputs, byState, byInput);
      economics.evaluate(vector, outputs, conditions, channels);
    }

    @Override
    public boolean evaluate(double[] z, double[] values, double[] jacobian) {
      Arrays.fill(jacobian, 0);
      double[] state = enter(z);
      ode.rates(state, rates, byState, byInput);
      for (int i = 0; i < n; i++) {
        values[1 + i] = weights[i] * rates[i];
        add(i, weights[i], jacobian, (1 + i) * z.length);
      }
      readOutputs(state);
      values[0] = optimal ? channel(0, jacobian, 0) : 0;
      for (int k = 0; k < z.length; k++) {
        double pull = optimal ? PULL : 1;
        values[0] += pull * Math.pow(z[k] - origin[k], 2) / 2;
        jacobian[k] += pull * (z[k] - origin[k]);
      }
      for (int k = 0; k < limits.length; k++) {
        values[1 + n + k] = channel(limits[k], jacobian, (1 + n + k) * z.length);
      }
      return true;
    }

    private double channel(int c, double[] jacobian, int at) {
      double span = problem.scales().channels()[c];
      for (int o = 0; o < outputs.length; o++) {
        add(o, economics.byOutput(c, o) / span, jacobian, at);
      }
      for (int j = 0; j < m; j++) {
        jacobian[at + n + j] += economics.byInput(c, j) * problem.inputs().get(j).range() / span;
      }
      return channels[c] / span;
    }

    /** Adds a multiple of a row of the last Jacobian, by the unknowns. */
    private void add(int row, double factor, double[] into, int at) {
      for (int k = 0; k < n + m && factor != 0; k++) {
        into[at + k] +=
            factor
                * (k < n
                    ? byState[row * n + k] * scales[k]
                    : byInput[row * vector.length + k - n] * problem.inputs().get(k - n).range());
      }
    }
  }
}
