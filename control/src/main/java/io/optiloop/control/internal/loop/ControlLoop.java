package io.optiloop.control.internal.loop;

import io.optiloop.models.Variable;
import java.util.List;
import java.util.Optional;

/**
 * The closed loop on transient data. The stages are public so that actors can run one each; no two
 * of them share state, but for the first and the last.
 */
public record ControlLoop(
    IoStage io,
    Estimator estimator,
    ModifierEstimator adaptation,
    PredictiveController controller,
    Regulator regulator)
    implements Loop {

  /** A sample with its estimate. */
  public record Estimated(Observation seen, Estimate estimate) {}

  /** A sample with its estimate, the estimate to plan from, and its modifiers. */
  public record Adapted(Observation seen, Estimate estimate, Estimate basis, Modifiers modifiers) {}

  @Override
  public Decision step(Sample sample) {
    return io.release(decide(sample));
  }

  @Override
  public Decision observe(Sample sample, Move recorded) {
    return io.replay(decide(sample), recorded);
  }

  private Decision decide(Sample sample) {
    return regulate(plan(adapt(estimate(io.validate(sample)))));
  }

  public Estimated estimate(Observation seen) {
    return new Estimated(seen, estimator.estimate(seen));
  }

  public Adapted adapt(Estimated now) {
    Modifiers modifiers = adaptation.adapt(now.seen, now.estimate);
    return new Adapted(now.seen, now.estimate, adaptation.basis(now.estimate), modifiers);
  }

  public Decision plan(Adapted now) {
    Move move = controller.control(now.seen, now.basis, now.modifiers);
    return new Decision(now.seen, now.estimate, now.modifiers, move, move);
  }

  public Decision regulate(Decision planned) {
    return planned.applying(regulator.regulate(planned.seen(), planned.asked(), Setpoints.NONE));
  }

  @Override
  public Optional<List<Variable>> states() {
    return Optional.of(estimator.states());
  }
}
