package io.optiloop.control.internal.adaptation.gp;

import io.optiloop.control.internal.adaptation.gp.ResidualKernel.Term;
import io.optiloop.control.internal.loop.Event;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.OpenLoopTrajectory;
import io.optiloop.control.internal.solvers.Vectors;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/**
 * Learns the model's parameters and each output's residual together. A reading extends the
 * posterior at once. Now and then all is refitted: the model is simulated again under the better
 * parameters, and the terms of the residuals are weighed anew.
 */
final class PlantLearner {
  /**
   * Up to this many rows each sample brings a refit. Then the wait grows as a refit's cost does.
   */
  private static final int FEW_ROWS = 30;

  private static final int LONGEST_WAIT = 20;

  /** A refit is also due when a reading misses by this many standard deviations. */
  private static final double SURPRISE = 4;

  /** The time constants in which 95% of a change has shown. */
  private static final double SETTLING = 3;

  final TrainingSet set;
  final ParameterPath path;
  final List<OutputProcess> processes;
  private final ControlProblem problem;
  private final ModelRun model;
  private final List<ChangeDetector> detectors;
  private final CoefficientFit fit;
  private long lastRefit;
  private long refits;
  private long refitsWhileWrong;
  private double revision;

  PlantLearner(ControlProblem problem, int dimensions) {
    this.problem = problem;
    double tau = Math.max(1, problem.tau());
    set = new TrainingSet(tau, dimensions, problem.longestDelay(), problem.settled());
    path = new ParameterPath(problem.learnt(), tau);
    model = new ModelRun(problem, set, path);
    processes =
        IntStream.range(0, problem.outputs().size())
            .filter(o -> problem.outputs().get(o).measured())
            .mapToObj(
                o ->
                    new OutputProcess(
                        set,
                        o,
                        problem.outputs().get(o).noise() / problem.scales().outputs()[o],
                        path.coefficients().length))
            .toList();
    detectors = processes.stream().map(process -> new ChangeDetector()).toList();
    fit = new CoefficientFit(model, set, path, processes);
  }

  /** The model at the latest sample. */
  OpenLoopTrajectory.Point modelled() {
    return Objects.requireNonNull(set.last().instant).model();
  }

  double[] state() {
    return model.state();
  }

  /** Each measured output's residual at the latest sample, free of noise, in its own unit. */
  double[] presentResiduals() {
    return processes.stream()
        .mapToDouble(
            process ->
                problem.scales().outputs()[process.output] * process.present(path.coefficients()))
        .toArray();
  }

  /** Takes a sample at this point. Returns the sample at which the plant changed, if it has. */
  OptionalLong learn(Observation seen, double[] point) {
    double[] before = path.coefficients();
    if (seen.afterGap()) {
      set.restarts.add(seen.step());
      detectors.forEach(ChangeDetector::reset);
    }
    model.follow(seen, point);
    if (retract(seen.events())) {
      detectors.forEach(ChangeDetector::reset);
      processes.forEach(OutputProcess::refactor);
      refit();
    }
    boolean due =
        seen.step() - lastRefit
            >= Math.min(LONGEST_WAIT, Math.pow((double) set.size() / FEW_ROWS, 3));
    long onset = Long.MAX_VALUE;
    for (OutputProcess process : processes) {
      int o = process.output;
      int i = set.size() - 1 - problem.outputs().get(o).delay();
      if (i >= 0 && !Double.isNaN(seen.measurements().get(o))) {
        TrainingRow row = set.rows.get(i);
        row.counts[o] = 1;
        row.measured[o] = seen.measurements().get(o) / problem.scales().outputs()[o];
        double[] whitened = process.append(i);
        double[] doubt = path.deviations(whitened);
        double miss =
            (whitened[whitened.length - 1] - Vectors.dot(path.coefficients(), whitened))
                / Math.sqrt(1 + Vectors.dot(doubt, doubt));
        path.add(whitened);
        due |= Math.abs(miss) > SURPRISE;
        onset =
            Math.min(
                onset, detectors.get(o).take(miss, row.first, problem.outputs().get(o).every()));
      }
    }
    OptionalLong change = onset == Long.MAX_VALUE ? OptionalLong.empty() : begin(onset);
    double[] solution = path.solve();
    boolean full = set.full();
    if (full) {
      set.compress();
    }
    if (full || onset != Long.MAX_VALUE) {
      processes.forEach(OutputProcess::refactor);
      due = true;
    }
    if (due || !fit.linearAt(solution)) {
      refit();
      lastRefit = seen.step();
    } else {
      path.moveTo(solution);
    }
    revision = fit.distance(before, path.coefficients());
    return change;
  }

  /** The most by which the last sample moved a parameter, in prior standard deviations. */
  double revision() {
    return revision;
  }

  /** Takes back the readings of a measurement that was found frozen only after a while. */
  private boolean retract(List<Event> events) {
    List<Event> frozen =
        events.stream().filter(event -> event.kind() == Event.Kind.FROZEN).toList();
    for (Event event : frozen) {
      processes.get(problem.outputNames().indexOf(event.subject())).retract(event.since());
    }
    return !frozen.isEmpty();
  }

  /** An alarm soon after a change belongs to that change. */
  private OptionalLong begin(long onset) {
    detectors.forEach(ChangeDetector::reset);
    long last = set.changes.isEmpty() ? 0 : set.changes.get(set.changes.size() - 1);
    if (onset < last + SETTLING * set.tau + problem.longestDelay()) {
      return OptionalLong.empty();
    }
    long step = model.changeAt(onset);
    set.changeAt(step);
    model.again();
    processes.forEach(process -> process.reset(Term.JUMP));
    return OptionalLong.of(step);
  }

  private void refit() {
    fit.iterate();
    int way = refits++ % 2 == 0 ? 1 : -1;
    // The second opinion is dear, so it is asked ever more rarely.
    if (Amplitudes.update(processes, path)
        && Long.bitCount(++refitsWhileWrong) == 1
        && !path.parameters.isEmpty()) {
      fit.tryRightStructure();
    }
    path.expectRamps(processes.stream().anyMatch(OutputProcess::creeps));
    processes.forEach(process -> process.tryLag(way, path.coefficients()));
    fit.finish();
  }
}
