package io.optiloop.benchmarks;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Draws a plant from a seed. Whether a draw is kept depends on the plant's own steady states alone,
 * never on its model or on how a method fares.
 */
final class PlantGenerator {
  /** Small problems are the more common in practice. */
  private static final int[] INPUTS = {1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 4, 4, 5, 5, 6, 6, 7, 8, 9, 10};

  private static final List<String> KINDS = List.of("parametric", "structural", "both");

  /** The start falls short of the optimum by a share between these. */
  static final double LEAST_LOSS = 0.04;

  static final double MAX_LOSS = 0.4;

  /** A unit's sales are about 0.6, so this is a margin of a sixth for every two inputs. */
  private static final double LEAST_PROFIT_PER_INPUT = 0.05;

  /** The start is this far from the optimum in some input, as a share of its range. */
  private static final double LEAST_DISTANCE = 0.15;

  /** An operator keeps this many standard deviations from a limit. */
  static final double START_MARGIN = 6;

  private static final double INPUT_ROUNDING = 1e-6;
  private static final int STARTS_TRIED = 40;

  private final Dice dice;
  private final Flowsheet sheet;
  private final double[] free;

  private PlantGenerator(Dice dice, Flowsheet sheet) {
    this.dice = dice;
    this.sheet = sheet;
    free = search(List.of());
  }

  static GeneratedPlant draw(long seed) {
    Dice dice = new Dice(seed);
    int inputs = INPUTS[dice.whole(0, INPUTS.length - 1)];
    String kind = KINDS.get(dice.whole(0, KINDS.size() - 1));
    double tau = dice.size(5, 120);
    double perTau = dice.size(2, 10);
    int samples = (int) Math.round(perTau * (60 + 10 * Math.max(0, inputs - 3)));
    boolean outputBinds = dice.chance(0.6);
    boolean supplyLimited = inputs > 1 && dice.chance(0.4);
    while (true) {
      Flowsheet sheet =
          new Flowsheet(dice, inputs, tau, !kind.equals("structural"), !kind.equals("parametric"));
      PlantGenerator generator = new PlantGenerator(dice, sheet);
      for (int k = 0; k < STARTS_TRIED; k++) {
        double[] start =
            Arrays.stream(
                    sheet.inputs(
                        DoubleStream.generate(() -> dice.uniform(0.1, 0.9))
                            .limit(inputs)
                            .toArray()))
                .map(Dice::rounded)
                .toArray();
        double[] noise = generator.noise(start);
        List<GeneratedPlant.UpperLimit> limits = generator.outputLimits(start, noise, outputBinds);
        if ((outputBinds && limits.isEmpty()) || !generator.worthwhile(start, generator.free, 1)) {
          continue;
        }
        if (supplyLimited) {
          generator.supplyLimit(start).ifPresent(limits::add);
        }
        double[] best = generator.search(limits);
        if (generator.worthwhile(start, best, MAX_LOSS)) {
          // One gauge in ten is an analyser, which is late by up to half a time constant.
          int[] delays =
              IntStream.range(0, noise.length)
                  .map(o -> dice.chance(0.1) ? dice.whole(1, (int) (perTau / 2)) : 0)
                  .toArray();
          return new GeneratedPlant(
              seed,
              kind,
              sheet,
              Math.round(60 * tau / perTau),
              samples,
              start,
              noise,
              delays,
              List.copyOf(limits),
              best);
        }
      }
    }
  }

  /** About 0.5% of each gauge's typical value. */
  private double[] noise(double[] start) {
    double[] first = sheet.steady(start).outputs();
    double[] last = sheet.steady(free).outputs();
    return IntStream.range(0, first.length)
        .mapToDouble(o -> Dice.rounded(dice.size(0.0035, 0.007) * (first[o] + last[o]) / 2))
        .toArray();
  }

  /**
   * If {@code binding}, up to three limits that cut off the free optimum, or nothing if there is no
   * room for one. Besides, limits that only a detour meets.
   */
  private List<GeneratedPlant.UpperLimit> outputLimits(
      double[] start, double[] noise, boolean binding) {
    double[] first = sheet.steady(start).outputs();
    double[] last = sheet.steady(free).outputs();
    List<GeneratedPlant.UpperLimit> limits = new ArrayList<>();
    int cutting = 0;
    for (int k = 0; k < first.length; k++) {
      int o = k;
      double most = first[o] + dice.uniform(0.4, 0.85) * (last[o] - first[o]);
      boolean limited = sheet.gauges.get(o).limited();
      boolean cuts =
          limited
              && binding
              && cutting < Math.min(3, (start.length + 1) / 2)
              && most - first[o] > START_MARGIN * noise[o];
      if (cuts || (limited && dice.chance(0.2))) {
        cutting += cuts ? 1 : 0;
        limits.add(
            new GeneratedPlant.UpperLimit(
                sheet.gauges.get(o).name(),
                (inputs, balance) -> balance.outputs()[o],
                Dice.rounded(cuts ? most : Math.max(first[o], last[o]) * dice.uniform(1.05, 1.25)),
                noise[o]));
      }
    }
    return binding && cutting == 0 ? new ArrayList<>() : limits;
  }

  /** A supply that the utilities share. It binds if the free optimum needs more than the start. */
  private Optional<GeneratedPlant.UpperLimit> supplyLimit(double[] start) {
    int[] users =
        IntStream.range(0, start.length).filter(i -> sheet.handles.get(i).utility()).toArray();
    ToDoubleFunction<double[]> demand =
        inputs -> Arrays.stream(users).mapToDouble(i -> inputs[i]).sum();
    double first = demand.applyAsDouble(start);
    double most =
        Math.max(
            1.03 * first, first + dice.uniform(0.3, 0.8) * (demand.applyAsDouble(free) - first));
    return users.length < 2
        ? Optional.empty()
        : Optional.of(
            new GeneratedPlant.UpperLimit(
                Arrays.stream(users)
                    .mapToObj(i -> sheet.handles.get(i).name())
                    .collect(Collectors.joining(" + ")),
                (inputs, balance) -> demand.applyAsDouble(inputs),
                Dice.rounded(most),
                INPUT_ROUNDING));
  }

  private double[] search(List<GeneratedPlant.UpperLimit> limits) {
    return sheet.inputs(
        DifferentialEvolution.maximize(
                sheet.handles.size(),
                shares -> {
                  double[] inputs = sheet.inputs(shares);
                  Flowsheet.Balance balance = sheet.steady(inputs);
                  double violation = 0;
                  for (GeneratedPlant.UpperLimit limit : limits) {
                    violation +=
                        Math.max(0, limit.excess(inputs, balance)) * limit.sigma() / limit.most();
                  }
                  return new DifferentialEvolution.Candidate(shares, balance.profit(), violation);
                })
            .point());
  }

  private boolean worthwhile(double[] start, double[] best, double mostLoss) {
    double optimum = sheet.steady(best).profit();
    double loss = 1 - sheet.steady(start).profit() / optimum;
    return optimum >= LEAST_PROFIT_PER_INPUT * Math.max(2, start.length)
        && loss >= LEAST_LOSS
        && loss <= mostLoss
        && IntStream.range(0, start.length)
            .anyMatch(
                i ->
                    Math.abs(best[i] - start[i])
                        >= LEAST_DISTANCE
                            * (sheet.handles.get(i).max() - sheet.handles.get(i).min()));
  }
}
