package io.optiloop.control.internal.iteration;

import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.IoStage;
import io.optiloop.control.internal.loop.Loop;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.loop.Sample;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.models.Variable;
import java.util.List;
import java.util.Optional;

/** Optimization from one batch to the next: play a profile, evaluate the batch, iterate. */
public final class BatchLoop implements Loop {
  private final BatchProfile batch;
  private final ControlProblem problem;
  private final RtoMethod method;
  private final IterationDriver driver;
  private final double[][] vectors;
  private final double[][] readings;
  private IoStage io;
  private Move profile;

  /** As the inputs really were, which a record or the limits on them may have made otherwise. */
  private final double[] played;

  private Conditions conditions;

  public BatchLoop(BatchProfile batch, RtoMethod method) {
    this.batch = batch;
    this.method = method;
    problem = batch.base;
    driver = new IterationDriver(method);
    vectors = new double[batch.batches.length() + 1][];
    readings = new double[vectors.length][problem.outputs().size()];
    io = new IoStage(problem, false);
    profile = driver.first(new Inputs(batch.problem().startInputs())).move();
    played = profile.inputs().toArray();
    conditions = new Conditions(problem.startConditions());
  }

  @Override
  public Decision step(Sample sample) {
    Decision decided = decide(sample);
    return onRunClock(io.release(decided), sample.step());
  }

  @Override
  public Decision observe(Sample sample, Move recorded) {
    Decision decided = decide(sample);
    return onRunClock(io.replay(decided, recorded), sample.step());
  }

  /** On the batch's own clock, since the checks of the readings begin again with each batch. */
  private Decision decide(Sample sample) {
    int phase = batch.batches.phase(sample.step());
    boolean iterates = phase == 0 && sample.step() > 0;
    if (iterates) {
      iterate(sample);
      io = new IoStage(problem, false);
    }
    Observation seen =
        io.validate(
            new Sample(
                phase,
                sample.measurements(),
                sample.readBack(),
                sample.before(),
                sample.conditions()));
    file(seen, phase);
    Inputs inputs = new Inputs(batch.inputs(profile.inputs().toArray(), phase));
    Inputs intended = new Inputs(batch.inputs(profile.intended().toArray(), phase));
    Move move =
        iterates
            ? new Move(inputs, intended, profile.outcome(), profile.iterations())
            : Move.idle(inputs, intended);
    Estimate estimate =
        Estimate.ofOutputs(
            new double[seen.measurements().size()], seen.measurements().toArray(), Outcome.IDLE);
    return new Decision(
        seen,
        estimate,
        Modifiers.zero(method.context.form(), problem).with(method.learning(), ValueVector.NONE),
        move,
        move);
  }

  /** Files each reading under the sample at which it was taken. */
  private void file(Observation seen, int phase) {
    if (phase < vectors.length) {
      vectors[phase] = problem.modelInputs(seen.inputs(), seen.heldConditions());
      conditions = seen.heldConditions();
    }
    if (phase > 0 && phase < vectors.length) {
      System.arraycopy(
          seen.inputs().toArray(), 0, played, batch.place(phase - 1), problem.inputs().size());
    }
    for (int o = 0; o < problem.outputs().size(); o++) {
      int taken = phase - problem.outputs().get(o).delay();
      if (taken >= 0 && taken < readings.length) {
        readings[taken][o] = seen.measurements().get(o);
      }
    }
  }

  private void iterate(Sample first) {
    method.follow(vectors, readings);
    Outputs figures =
        new Outputs(
            batch.figures.stream()
                .mapToDouble(figure -> readings[figure.sample()][figure.output()])
                .toArray());
    profile =
        driver
            .next(
                new Observation(
                    first.step() / batch.batches.period(),
                    new Inputs(played),
                    profile.intended(),
                    conditions,
                    first.conditions(),
                    figures),
                figures)
            .move();
  }

  private static Decision onRunClock(Decision decision, long step) {
    return decision.shifted(step - decision.seen().step());
  }

  @Override
  public Optional<List<Variable>> states() {
    return Optional.empty();
  }
}
