package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.Conditions;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import org.jspecify.annotations.Nullable;

/** A loop's first and last stage: it checks what is read, and remembers what was written. */
public final class IoStage {
  private final ControlProblem problem;
  private final ReadingValidator validator;
  private final MissingReadings missing;
  private final InputLimits limits;
  private @Nullable Estimate estimate;
  private Move last;
  private Conditions held;
  private ValueVector parameters = ValueVector.NONE;

  /** The inputs of a live plant are held while it has no measurement at all. */
  public IoStage(ControlProblem problem, boolean live) {
    this.problem = problem;
    validator = new ReadingValidator(problem);
    missing = new MissingReadings(problem, live);
    limits = new InputLimits(problem);
    last = Move.start(problem);
    held = new Conditions(problem.startConditions());
  }

  /**
   * Joins a sample to the last move, and sets bad readings aside. The plant has the last word on
   * its inputs.
   */
  public Observation validate(Sample sample) {
    return missing.check(validator.validate(join(sample, held), estimate));
  }

  /**
   * Likewise for a loop that runs no model beside the plant, with the conditions that stand for the
   * interval that ends now.
   */
  public Observation validate(Sample sample, Conditions over) {
    return missing.check(validator.validate(join(sample, over), null));
  }

  private Observation join(Sample sample, Conditions over) {
    double[] inputs = last.inputs().toArray();
    double[] intended = last.intended().toArray();
    for (int i = 0; i < inputs.length; i++) {
      double actual = sample.readBack().get(i);
      // Moves under the step of an integer tag must add up, or it would never move.
      intended[i] = sample.authority().same(problem, i, actual, inputs[i]) ? intended[i] : actual;
      inputs[i] = Authority.FULL.same(problem, i, actual, inputs[i]) ? inputs[i] : actual;
    }
    return new Observation(
        sample.step(),
        new Inputs(inputs),
        new Inputs(intended),
        sample.step() == 0 ? sample.conditions() : over,
        sample.conditions(),
        sample.measurements(),
        parameters,
        sample.events(),
        sample.authority(),
        sample.runStep(),
        sample.afterGap());
  }

  /** Makes a decision final, within what may be written and the limits on the inputs alone. */
  public Decision release(Decision decision) {
    return remember(limited(decision));
  }

  /** Takes a recorded move in place of a decision's own, unless they come to the same. */
  public Decision replay(Decision decision, Move recorded) {
    return remember(limited(decision).recorded(recorded));
  }

  private Decision limited(Decision decision) {
    Observation seen = decision.seen();
    return seen.authority().plans()
        ? decision.applying(limits.project(decision.move(), seen))
        : decision.held();
  }

  private Decision remember(Decision decision) {
    last = decision.move();
    estimate = decision.estimate();
    held = decision.seen().conditions();
    parameters = decision.modifiers().learning().parameters();
    return decision;
  }
}
