package io.optiloop.control.internal.stability;

import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.control.internal.steady.Equilibria;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.hipparchus.complex.Complex;

/**
 * Chooses the loops that make a model stable, one mode at a time. Pairs of an input and a
 * measurement are tried in the order of their pole vectors, which is that of the least input that
 * stabilizing takes (Havre and Skogestad).
 */
public final class Stabilizer {
  private static final int PAIRS_TRIED = 8;

  /** A sensor is not taken to be finer than this share of its span. */
  private static final double FINEST = 1e-3;

  /** Outputs are compared at this share of their sizes, unless their noise is more. */
  private static final double SMALL_CHANGE = 0.01;

  /** A weaker pair is taken if its peak is lower by this factor. */
  private static final double MORE_ROBUST = 1.2;

  /** An effect under this share of a span is none. */
  private static final double NO_EFFECT = 1e-4;

  /**
   * A set point may go this share beyond what the model visits, since the plant is not the model.
   */
  private static final double BEYOND = 0.5;

  /** A level is kept this share of the way between its limits from either. */
  private static final double CLEARANCE = 0.2;

  /**
   * A loop that was chosen.
   *
   * @param mode what it is for
   * @param lower of its set point; that is fixed if both bounds are the start
   */
  public record Chosen(
      Mode mode,
      int valve,
      int measure,
      LoopTuner.Design design,
      double start,
      double lower,
      double upper) {}

  private final ControlProblem problem;
  private final OperatingRegion open;
  private final List<Chosen> chosen = new ArrayList<>();
  private OperatingRegion region;

  /**
   * Chooses as many loops as help.
   *
   * @param levels whether integrating modes need loops too
   * @param every seconds between executions
   */
  public Stabilizer(OperatingRegion open, boolean levels, double every) {
    this.open = open;
    problem = open.problem;
    region = open;
    Optional<Mode> mode = region.mode();
    while (mode.isPresent() && (levels || mode.get().grows()) && close(mode.get(), every)) {
      mode = region.mode();
    }
    chosen.replaceAll(this::withSetPoint);
  }

  public List<Chosen> loops() {
    return List.copyOf(chosen);
  }

  /** With those loops closed. */
  public OperatingRegion region() {
    return region;
  }

  private boolean close(Mode mode, double every) {
    LinearModel worst = region.worst().linear();
    Map<LoopTuner.Request, Double> strengths = new LinkedHashMap<>();
    for (int k = 0; k < problem.inputs().size() * problem.outputs().size(); k++) {
      int i = k % problem.inputs().size();
      int o = k / problem.inputs().size();
      Output output = problem.outputs().get(o);
      if (output.measured()
          && output.every() == 1
          && output.delay() == 0
          && chosen.stream().noneMatch(loop -> loop.valve == i || loop.measure == o)) {
        strengths.put(
            new LoopTuner.Request(i, o, every, 0, null, null, null),
            worst.response(i, o, worst.besideFirstPole())[0].norm()
                * room(i)
                / Math.max(resolution(o), SMALL_CHANGE * worst.size(o)));
      }
    }
    List<LoopTuner.Request> pairs =
        strengths.keySet().stream()
            .sorted(Comparator.comparing(strengths::get).reversed())
            .limit(PAIRS_TRIED)
            .toList();
    Chosen best = null;
    OperatingRegion after = region;
    for (LoopTuner.Request pair : pairs) {
      LoopTuner.Design design =
          LoopTuner.tune(region, pair)
              // A loop that noise alone drives from end to end holds nothing.
              .filter(
                  each ->
                      Math.abs(each.gain()) * resolution(pair.measure())
                          < problem.inputs().get(pair.valve()).range())
              .orElse(null);
      if (design != null) {
        OperatingRegion closed =
            region.closed(design.tuning(0), every, pair.valve(), pair.measure());
        if (closed.lasting() < after.lasting()
            || (best != null
                && closed.lasting() == after.lasting()
                && MORE_ROBUST * Math.max(1, design.peak()) < best.design.peak())) {
          best = new Chosen(mode, pair.valve(), pair.measure(), design, 0, 0, 0);
          after = closed;
        }
      }
      if (best != null
          && best.design.peak() <= 1
          && after.lasting() <= Math.max(0, region.lasting() - region.sites.size())) {
        break;
      }
    }
    region = after;
    return best != null && chosen.add(best);
  }

  private double resolution(int output) {
    return Math.max(
        problem.outputs().get(output).noise(), FINEST * problem.scales().outputs()[output]);
  }

  /**
   * How far a valve can move either way. One that the optimum wants at a bound makes a poor loop.
   */
  private double room(int valve) {
    Input input = problem.inputs().get(valve);
    return input.range()
        * (0.01
            + open.sites.stream()
                .filter(OperatingRegion.Site::nominal)
                .mapToDouble(
                    site -> 0.5 - Math.abs(0.5 - input.scale(site.steady().vector()[valve])))
                .min()
                .orElse(0));
  }

  private Chosen withSetPoint(Chosen loop) {
    int o = loop.measure;
    DoubleSummaryStatistics visited =
        open.sites.stream().mapToDouble(site -> site.steady().outputs()[o]).summaryStatistics();
    double start = open.sites.get(0).steady().outputs()[o];
    double reach =
        Math.max(visited.getMax() - visited.getMin(), loop.mode.grows() ? 10 * resolution(o) : 0);
    double[] limits = limits(o);
    double lower =
        visited.getMin()
            - BEYOND
                * (loop.mode.grows()
                    ? reach
                    : Math.max(reach, problem.scales().outputs()[o] + Math.abs(start)));
    double upper = visited.getMax() + visited.getMin() - lower;
    if (!loop.mode.grows()) {
      lower =
          Double.isFinite(limits[0]) ? limits[0] : Math.min(lower, limits[1] - (upper - lower) / 2);
      upper =
          Double.isFinite(limits[1])
              ? limits[1]
              : Math.max(upper, lower + upper - visited.getMax());
      start =
          Vectors.clamp(
              start, lower + CLEARANCE * (upper - lower), upper - CLEARANCE * (upper - lower));
    }
    boolean fixed = !matters(loop, upper - lower) && chosen.size() < problem.inputs().size();
    double grain = Math.pow(10, Math.floor(Math.log10(upper - lower)) - 2);
    DoubleUnaryOperator round =
        value ->
            BigDecimal.valueOf(ByName.rounded(grain))
                .multiply(BigDecimal.valueOf(Math.round(value / grain)))
                .doubleValue();
    return new Chosen(
        loop.mode,
        loop.valve,
        o,
        loop.design,
        round.applyAsDouble(start),
        round.applyAsDouble(fixed ? start : lower),
        round.applyAsDouble(fixed ? start : upper));
  }

  /** The least and the greatest value that the constraints on an output alone allow it. */
  private double[] limits(int output) {
    Economics economics = problem.economics();
    Equilibria.Point start = open.sites.get(0).steady();
    double[] channels = new double[economics.channels()];
    economics.evaluate(start.vector(), start.outputs(), problem.startConditions(), channels);
    double[] limits = {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
    for (int c = 1; c < channels.length; c++) {
      double slope = economics.byOutput(c, output);
      if (boundsOnly(c, output) && slope != 0) {
        double bound = start.outputs()[output] - channels[c] / slope;
        limits[0] = slope < 0 ? Math.max(limits[0], bound) : limits[0];
        limits[1] = slope > 0 ? Math.min(limits[1], bound) : limits[1];
      }
    }
    return limits[0] < limits[1]
        ? limits
        : new double[] {Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY};
  }

  private boolean boundsOnly(int channel, int output) {
    Set<String> names =
        new HashSet<>(problem.economics().constraints().get(channel - 1).excess().names());
    problem.conditions().stream()
        .filter(each -> each.kind() == ExogenousSignal.Kind.CONSTANT && each.preview() == null)
        .forEach(each -> names.remove(each.name()));
    return !problem.economics().isEquality(channel)
        && names.equals(Set.of(problem.outputNames().get(output)));
  }

  /** Whether the set point changes anything at rest but its own measure, or that is paid for. */
  private boolean matters(Chosen loop, double range) {
    Economics economics = problem.economics();
    Equilibria.Point start = open.sites.get(0).steady();
    economics.evaluate(
        start.vector(),
        start.outputs(),
        problem.startConditions(),
        new double[economics.channels()]);
    if (loop.mode.grows()
        || IntStream.range(0, economics.channels())
            .anyMatch(
                c ->
                    economics.byOutput(c, loop.measure) != 0
                        && (c == 0 || !boundsOnly(c, loop.measure)))) {
      return true;
    }
    Complex still = new Complex(1e-3 * LinearModel.STILL / problem.sample());
    return region.sites.stream()
        .anyMatch(
            site ->
                IntStream.range(0, problem.outputs().size())
                    .anyMatch(
                        o ->
                            o != loop.measure
                                && site.linear().response(loop.valve, o, still)[0].norm() * range
                                    > NO_EFFECT * problem.scales().outputs()[o]));
  }
}
