package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.models.Variable;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a loop, whose methods count on every sample, samples with gaps between them: those of a
 * real plant, and recorded rows. A gap is filled with samples that have no readings, under the
 * inputs and conditions found after it, and only until the model has come to rest.
 */
public final class ContinuousLoop implements Loop {
  /** Where someone else moves an input by this share of its range, it matters when they did. */
  private static final double MOVED = 0.05;

  private final ControlProblem problem;
  private final Loop inner;
  private final Deque<PastRow> past;
  private final Deque<Sample> due = new ArrayDeque<>();

  /** The samples that the inner loop has had, and the run's step of the last of them. */
  private long count;

  private long reached;

  /** The inputs that the last sample found, and those that it asked for. */
  private Inputs lastRead;

  private Inputs lastInputs;

  private @Nullable Sample admitted;

  /** The past rows come before step zero. */
  public ContinuousLoop(ControlProblem problem, Loop inner, List<PastRow> past) {
    this.problem = problem;
    this.inner = inner;
    lastInputs = new Inputs(problem.startInputs());
    lastRead = lastInputs;
    this.past = new ArrayDeque<>(past);
  }

  public Loop inner() {
    return inner;
  }

  /**
   * Learns from the past rows now, and not at the first sample. A stop leaves the rest for then.
   */
  public void learnPast(BooleanSupplier stopped) {
    while (!past.isEmpty() && !stopped.getAsBoolean()) {
      learn(past.removeFirst());
    }
  }

  @Override
  public void recall(PastRow row) {
    learnPast(() -> false);
    learn(row);
  }

  private void learn(PastRow row) {
    queue(row.sample());
    while (due.size() > 1) {
      Sample blank = due.removeFirst();
      Inputs found = blank.readBack();
      inner.recall(new PastRow(blank, Move.idle(found, found), false));
    }
    inner.recall(new PastRow(due.removeFirst(), row.move(), row.steady()));
    lastInputs = row.move().inputs();
  }

  /**
   * Takes a sample. Whatever is then {@link #due} goes to the inner loop, before {@link #conclude}.
   */
  public void admit(Sample sample) {
    learnPast(() -> false);
    admitted = sample;
    if (sample.authority().action() != Authority.Action.WAIT) {
      queue(sample);
    }
  }

  private void queue(Sample sample) {
    long blanks =
        count == 0 ? 0 : Math.min(sample.step() - reached - 1, RowSelection.settling(problem));
    // A plant that does not report its inputs begins at their start values, wherever the past
    // ended.
    double[] start = problem.startInputs();
    Inputs inputs =
        sample.step() > 0 || reached >= 0
            ? sample.readBack()
            : new Inputs(
                Points.of(
                    start.length,
                    i ->
                        Double.isNaN(sample.readBack().get(i))
                            ? start[i]
                            : sample.readBack().get(i)));
    Outputs none = new Outputs(Points.of(problem.outputs().size(), o -> Double.NaN));
    for (long k = blanks; k > 0; k--) {
      due.add(
          new Sample(
              count++,
              none,
              inputs,
              sample.conditions(),
              sample.conditions(),
              sample.authority().with(Authority.Action.HOLD),
              List.of(),
              sample.step() - k,
              false));
    }
    boolean afterGap =
        blanks == RowSelection.settling(problem) || (count > blanks && wasMoved(inputs));
    lastRead = inputs;
    long shift = count - sample.step();
    due.add(
        new Sample(
            count++,
            sample.measurements(),
            inputs,
            sample.before(),
            sample.conditions(),
            sample.authority(),
            Event.shifted(sample.events(), shift),
            sample.step(),
            afterGap));

    reached = sample.step();
  }

  private boolean wasMoved(Inputs found) {
    return IntStream.range(0, found.size())
        .anyMatch(
            i ->
                Math.min(
                        Math.abs(found.get(i) - lastRead.get(i)),
                        Math.abs(found.get(i) - lastInputs.get(i)))
                    > MOVED * problem.inputs().get(i).range());
  }

  /** The inner loop's next sample. */
  public Optional<Sample> due() {
    return Optional.ofNullable(due.pollFirst());
  }

  /**
   * The decision on the admitted sample, from the inner loop's last; null if it was given nothing.
   */
  public Decision conclude(@Nullable Decision last) {
    Sample sample = Objects.requireNonNull(admitted);
    if (last != null) {
      lastInputs =
          sample.authority().action() == Authority.Action.ADVISE
              ? last.seen().inputs()
              : last.move().inputs();
      return last.shifted(sample.step() - last.seen().step());
    }
    Outputs none = new Outputs(Points.of(problem.outputs().size(), o -> Double.NaN));
    return Decision.none(
        new Observation(
            sample.step(),
            sample.readBack(),
            sample.readBack(),
            sample.before(),
            sample.conditions(),
            none,
            ValueVector.NONE,
            sample.events(),
            sample.authority(),
            sample.step(),
            false));
  }

  @Override
  public Decision step(Sample sample) {
    return pass(sample, inner::step);
  }

  @Override
  public Decision observe(Sample sample, Move recorded) {
    return pass(sample, own -> inner.observe(own, recorded));
  }

  private Decision pass(Sample sample, Function<Sample, Decision> decide) {
    admit(sample);
    while (due.size() > 1) {
      inner.step(due.removeFirst());
    }
    return conclude(due().map(decide).orElse(null));
  }

  @Override
  public Optional<List<Variable>> states() {
    return inner.states();
  }
}
