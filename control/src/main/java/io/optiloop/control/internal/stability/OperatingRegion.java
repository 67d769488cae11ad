package io.optiloop.control.internal.stability;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.steady.Equilibria;
import io.optiloop.models.internal.loops.LoopedOde;
import io.optiloop.models.internal.loops.Pid;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.OdeModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The steady states through which the loop may take the model: from the start to the optimum, and
 * to the optimum with each parameter a standard deviation off.
 */
public final class OperatingRegion {
  private static final int STEPS_TO_OPTIMUM = 5;

  /** The search is dense, so larger models are judged less widely, and then at the start alone. */
  private static final int MAX_STATES_FOR_PARAMETERS = 30;

  /**
   * One of the steady states.
   *
   * @param steady in open loop
   * @param state with those of the loops that are closed
   * @param nominal whether it has the model's own parameters
   */
  record Site(Equilibria.Point steady, double[] state, boolean nominal, LinearModel linear) {}

  final ControlProblem problem;
  final List<Site> sites;
  private final Ode ode;
  private final double[] scales;
  private final boolean rests;

  private OperatingRegion(
      ControlProblem problem, Ode ode, double[] scales, List<Site> sites, boolean rests) {
    this.problem = problem;
    this.ode = ode;
    this.scales = scales;
    this.sites = sites;
    this.rests = rests;
  }

  /**
   * Surveys a model. One without a steady state is taken at its start values.
   *
   * @param withinLimits whether to leave out a start that breaks the limits
   */
  public static OperatingRegion of(ControlProblem problem, OdeModel model, boolean withinLimits) {
    OperatingRegion region =
        new OperatingRegion(problem, model.ode(), model.stateScales(), new ArrayList<>(), true);
    Equilibria equilibria = new Equilibria(problem, model, problem.startConditions());
    equilibria
        .start()
        .flatMap(
            start ->
                withinLimits
                    ? equilibria.nearest(start.state(), start.vector())
                    : Optional.of(start))
        .ifPresent(start -> region.survey(equilibria, start));
    if (region.lasting() > 0 && !problem.settled()) {
      // Under a loop the plant stays near its start, wherever it would have gone without.
      equilibria
          .nearest(
              model.startState(),
              problem.modelInputs(problem.startInputs(), problem.startConditions()))
          .ifPresent(near -> region.sites.add(0, region.site(near, near.state(), true)));
    }
    return region.sites.isEmpty() ? atStart(problem, model) : region;
  }

  /** Whether a model that is stable at its start is small enough to be judged elsewhere. */
  public static boolean surveyable(OdeModel model) {
    return model.stateScales().length > 0 && model.stateScales().length <= Equilibria.MAX_STATES;
  }

  /** For a batch, which never rests. */
  public static OperatingRegion atStart(ControlProblem problem, OdeModel model) {
    OperatingRegion region =
        new OperatingRegion(problem, model.ode(), model.stateScales(), new ArrayList<>(), false);
    double[] vector = problem.modelInputs(problem.startInputs(), problem.startConditions());
    double[] outputs = new double[problem.outputs().size()];
    model.predictor().outputs(vector, outputs);
    region.add(
        new Equilibria.Point(model.startState(), vector, outputs, new double[0], new double[0]),
        true);
    return region;
  }

  private void survey(Equilibria equilibria, Equilibria.Point start) {
    add(start, true);
    Equilibria.Point best =
        scales.length > Equilibria.MAX_STATES ? null : equilibria.search(start).orElse(null);
    if (best == null) {
      return;
    }
    for (int k = 1; k < STEPS_TO_OPTIMUM; k++) {
      double share = (double) k / STEPS_TO_OPTIMUM;
      equilibria
          .nearest(
              Points.between(start.state(), share, best.state()),
              Points.between(start.vector(), share, best.vector()))
          .ifPresent(point -> add(point, true));
    }
    add(best, true);
    // Other parameters matter where stability is already fading on the way.
    if (scales.length > MAX_STATES_FOR_PARAMETERS || growth() < sites.get(0).linear.growth() / 2) {
      return;
    }
    for (Parameter parameter : problem.learnt()) {
      // A leak or a side reaction that the model puts at zero is not negative in the plant.
      for (int side = parameter.value() == 0 ? 1 : -1; side <= 1; side += 2) {
        double[] vector = best.vector().clone();
        vector[parameter.index()] = parameter.at(side);
        equilibria.refine(best.state(), vector).ifPresent(point -> add(point, false));
      }
    }
  }

  private void add(Equilibria.Point steady, boolean nominal) {
    sites.add(site(steady, steady.state(), nominal));
  }

  private Site site(Equilibria.Point steady, double[] state, boolean nominal) {
    return new Site(
        steady,
        state,
        nominal,
        new LinearModel(ode, state, steady.vector(), scales, problem.sample()));
  }

  /** Whether the model has a steady state at all. */
  public boolean rests() {
    return rests;
  }

  /** With a loop closed, whose set point then takes the place of its valve among the inputs. */
  public OperatingRegion closed(Pid.Tuning tuning, double every, int valve, int measure) {
    Input input = problem.inputs().get(valve);
    Pid pid =
        new Pid(
            input.name(),
            "",
            null,
            0,
            tuning,
            input.min(),
            input.max(),
            input.start(),
            every,
            false);
    LoopedOde.Wiring wiring =
        new LoopedOde.Wiring(
            IntStream.range(0, ode.inputCount()).map(j -> j == valve ? -1 : j).toArray(),
            valve,
            valve,
            measure,
            IntStream.range(0, ode.outputCount()).toArray(),
            true);
    Ode looped = new LoopedOde(ode.copy(), pid, wiring, sites.get(0).steady.vector());
    int size = looped.states().size();
    OperatingRegion region =
        new OperatingRegion(
            problem,
            looped,
            Points.of(size, i -> i < scales.length ? scales[i] : input.range()),
            new ArrayList<>(),
            rests);
    // A loop is linear in its own states, so only its valve's position matters.
    sites.forEach(
        site ->
            region.sites.add(
                region.site(
                    site.steady,
                    Points.of(
                        size, i -> i < scales.length ? site.state[i] : site.steady.vector()[valve]),
                    site.nominal)));
    return region;
  }

  /** The modes that do not decay, summed over the region. */
  public int lasting() {
    return sites.stream().mapToInt(site -> site.linear.lasting()).sum();
  }

  /** The largest rate of growth, per second. */
  public double growth() {
    return worst().linear.growth();
  }

  Site worst() {
    return Collections.max(sites, Comparator.comparingDouble(site -> site.linear.growth()));
  }

  /** The worst mode that does not decay, under the model's own parameters if there is such. */
  public Optional<Mode> mode() {
    return sites.stream()
        .filter(site -> site.linear.lasting() > 0)
        .max(
            Comparator.comparing((Site site) -> site.linear.grows())
                .thenComparing(Site::nominal)
                .thenComparingDouble(site -> site.linear.growth()))
        .map(
            site ->
                new Mode(
                    ode.states().get(site.linear.mainState()).name(),
                    site.linear.grows() ? site.linear.growth() : 0,
                    site.linear.poles[0].getImaginary() != 0,
                    site.nominal,
                    new ValueVector(Arrays.copyOf(site.steady.vector(), problem.inputs().size()))
                        .named(problem.inputNames())));
  }
}
