package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.loop.Authority;
import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.InputLimits;
import io.optiloop.control.internal.loop.InputRange;
import io.optiloop.control.internal.loop.IoStage;
import io.optiloop.control.internal.loop.Loop;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.loop.PastRow;
import io.optiloop.control.internal.loop.Regulator;
import io.optiloop.control.internal.loop.Sample;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.models.Variable;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Real-time optimization from one steady state to the next: wait, evaluate, iterate, move. */
public final class SteadyStateLoop implements Loop {
  /** Recorded inputs that stay within this share of their ranges are taken to be held. */
  private static final double STILL = 0.01;

  private final ControlProblem problem;
  private final IoStage io;
  private final SteadyStateDetector detector;
  private final IterationDriver driver;
  private final Regulator regulator;
  private final InputLimits limits;
  private IterationDriver.@Nullable Proposal standing;

  /** The inputs since the wait last began. */
  private Inputs waited;

  public SteadyStateLoop(IoStage io, RtoMethod method, Regulator regulator) {
    this.io = io;
    this.regulator = regulator;
    problem = method.context.problem();
    detector = new SteadyStateDetector(method.context.settings(), problem);
    limits = new InputLimits(problem);
    driver = new IterationDriver(method);
    waited = new Inputs(problem.startInputs());
  }

  @Override
  public Decision step(Sample sample) {
    return io.release(decide(sample, null));
  }

  @Override
  public Decision observe(Sample sample, Move recorded) {
    return io.replay(decide(sample, recorded), recorded);
  }

  /** The loop's own evaluations are iterated on as they were. Others only add to what is known. */
  @Override
  public void recall(PastRow row) {
    boolean own = row.sample().authority().action() == Authority.Action.RECALL;
    if (own && !row.steady()) {
      observe(row.sample(), row.move());
      return;
    }
    Observation seen = io.validate(row.sample(), row.sample().before());
    if (Vectors.largest(
            Points.minus(problem.scale(seen.inputs()), problem.scale(waited)), waited.size())
        > STILL) {
      waited = seen.inputs();
      detector.restart(seen.step() - 1);
    }
    if (own) {
      if (standing == null) {
        begin(seen);
      }
      stand(driver.next(seen, row.sample().measurements()));
      detector.restart(seen.step());
    } else if (row.steady()) {
      driver.remember(seen, row.sample().measurements());
    } else {
      Estimate estimate = detector.estimate(seen, false);
      if (estimate.outcome() == Outcome.SOLVED) {
        driver.remember(seen, estimate.outputs());
      }
    }
    io.replay(Decision.none(seen), row.move());
  }

  private Decision decide(Sample sample, @Nullable Move recorded) {
    // A steady state belongs to the conditions at the end of its interval.
    Observation seen = io.validate(sample, sample.before());
    if (regulator == Regulator.NONE && !seen.authority().inputs().isEmpty()) {
      follow(seen);
    }
    IterationDriver.Proposal now = standing;
    if (seen.authority().action() == Authority.Action.HOLD) {
      Decision none = Decision.none(seen);
      // A regulator's forecast needs every sample.
      return now == null
          ? none
          : none.applying(regulator.regulate(seen, now.move(), now.setpoints()));
    }
    // Without a regulator, a recorded change of the inputs is the end of an evaluation.
    Move binding = regulator == Regulator.NONE ? recorded : null;
    boolean begins = now == null;
    now = now == null ? begin(seen) : now;
    Estimate estimate =
        detector.estimate(
            seen, !begins && binding != null && !binding.inputs().equals(seen.inputs()));
    now =
        begins || estimate.outcome() == Outcome.IDLE ? now : driver.next(seen, estimate.outputs());
    if (begins || estimate.outcome() != Outcome.IDLE) {
      // An evaluation holds its inputs, so they are brought within the limits once, at its start.
      now =
          new IterationDriver.Proposal(
              limits.project(now.move(), seen), now.modifiers(), now.setpoints());
    }
    Move move = regulator.regulate(seen, now.move(), now.setpoints());
    Decision decision = new Decision(seen, estimate, now.modifiers(), now.move(), move);
    stand(
        new IterationDriver.Proposal(
            binding == null ? now.move() : decision.recorded(binding).move(),
            now.modifiers(),
            now.setpoints()));
    return decision;
  }

  private IterationDriver.Proposal begin(Observation seen) {
    detector.restart(seen.step());
    driver.startAt(seen);
    return driver.first(seen.inputs());
  }

  private void stand(IterationDriver.Proposal made) {
    standing =
        new IterationDriver.Proposal(
            Move.idle(made.move().inputs(), made.move().intended()),
            made.modifiers(),
            made.setpoints());
  }

  /** On a real plant the wait counts from when the inputs really moved, whoever moved them. */
  private void follow(Observation seen) {
    IterationDriver.Proposal now = standing;
    boolean moved = !same(seen, waited);
    waited = seen.inputs();
    if (now == null) {
      return;
    }
    boolean arrived =
        same(
            seen,
            InputRange.of(problem, seen).limit(now.move().inputs().toArray(), now.move().inputs()));
    if (moved && !arrived) {
      stand(
          new IterationDriver.Proposal(
              Move.idle(waited, waited), now.modifiers(), now.setpoints()));
    }
    if (moved || (!arrived && seen.authority().action() == Authority.Action.CONTROL)) {
      detector.restart(moved ? seen.step() - 1 : seen.step());
    }
  }

  private boolean same(Observation seen, Inputs others) {
    return IntStream.range(0, others.size())
        .allMatch(i -> seen.authority().same(problem, i, seen.inputs().get(i), others.get(i)));
  }

  @Override
  public Optional<List<Variable>> states() {
    return Optional.empty();
  }
}
