package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.problem.BatchTiming;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.language.Formula;
import io.optiloop.models.internal.language.Relation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A batch as an evaluation: the steps of the inputs' profiles go in, and figures come out. Those
 * are the outputs at the end, and at points along the way the outputs that path constraints name.
 * Immutable.
 */
public final class BatchProfile {
  /** Each point adds rows to a dense problem, so a longer batch is checked at this many. */
  private static final int MAX_POINTS = 100;

  /** An output at a sample of the batch. */
  record Figure(int sample, int output) {}

  /** One of the base problem's channels at a sample. */
  record Check(int sample, int channel) {}

  final ControlProblem base;
  final BatchTiming batches;
  final int spacing;
  final int moves;
  final List<Figure> figures;
  final List<Check> checks = new ArrayList<>();
  private final int m;
  private final ControlProblem problem;

  public BatchProfile(ControlProblem base, BatchTiming batches, int wantedMoves) {
    this.base = base;
    this.batches = batches;
    m = base.inputs().size();
    int length = batches.length();
    spacing = -Math.floorDiv(-length, wantedMoves);
    moves = -Math.floorDiv(-length, spacing);
    List<Relation> relations = base.economics().constraints();
    IntStream.rangeClosed(0, batches.endConstraints())
        .forEach(c -> checks.add(new Check(length, c)));
    Set<Figure> needed = new LinkedHashSet<>();
    IntStream.range(0, base.outputs().size()).forEach(o -> needed.add(new Figure(length, o)));
    for (int sample = length; sample > 0; sample -= -Math.floorDiv(-length, MAX_POINTS)) {
      for (int c = 1 + batches.endConstraints(); c <= relations.size(); c++) {
        checks.add(new Check(sample, c));
        for (int o = 0; o < base.outputs().size(); o++) {
          if (relations.get(c - 1).excess().names().contains(base.outputNames().get(o))) {
            needed.add(new Figure(sample, o));
          }
        }
      }
    }
    figures = needed.stream().sorted(Comparator.comparing(figure -> !measured(figure))).toList();
    problem = derive(relations);
  }

  private boolean measured(Figure figure) {
    Output output = base.outputs().get(figure.output);
    return output.measured() && figure.sample % output.every() == 0;
  }

  private ControlProblem derive(List<Relation> relations) {
    List<Input> inputs =
        IntStream.range(0, moves * m)
            .mapToObj(
                k -> {
                  Input input = base.inputs().get(k % m);
                  return new Input(
                      input.name() + "[" + (k / m + 1) + "]",
                      input.unit(),
                      input.min(),
                      input.max(),
                      input.start(),
                      Double.POSITIVE_INFINITY);
                })
            .toList();
    List<Output> outputs =
        figures.stream()
            .map(
                figure -> {
                  Output output = base.outputs().get(figure.output);
                  return new Output(
                      output.name() + "[" + figure.sample + "]",
                      output.unit(),
                      measured(figure),
                      output.noise(),
                      1,
                      0);
                })
            .toList();
    List<Relation> rows =
        new ArrayList<>(
            checks.stream().skip(1).map(check -> relations.get(check.channel - 1)).toList());
    Formula none = new Formula("0", Place.of(""));
    rows.addAll(
        Collections.nCopies(
            2 * limitedMoves().length, new Relation("max-move", none, false, none, none)));
    Economics economics =
        new Economics(
            new BatchEconomics(this),
            base.economics().maximize(),
            rows,
            inputs.size(),
            outputs.size(),
            base.conditions().size());
    return ControlProblem.of(
        base.sample(),
        base.timeUnit(),
        inputs,
        outputs,
        base.conditions(),
        economics,
        new BatchModel(this),
        false,
        List.of());
  }

  /** The problem of one sample. */
  public ControlProblem base() {
    return base;
  }

  /** The problem that the driver iterates on. */
  public ControlProblem problem() {
    return problem;
  }

  /** The steps that may differ only so much from those before them. */
  int[] limitedMoves() {
    return IntStream.range(m, moves * m)
        .filter(k -> Double.isFinite(base.inputs().get(k % m).maxMove()))
        .toArray();
  }

  /** Where the inputs that are held from a sample on begin in a profile. */
  int place(int sample) {
    return Math.min(moves - 1, sample / spacing) * m;
  }

  public double[] inputs(double[] profile, int sample) {
    return Arrays.copyOfRange(profile, place(sample), place(sample) + m);
  }
}
