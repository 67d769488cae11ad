package io.optiloop.control.internal.loop;

import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Output;
import io.optiloop.control.internal.problem.ValueVector.Outputs;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Sets aside readings that are outside their valid range, spikes, or frozen. */
public final class ReadingValidator {
  private final ControlProblem problem;
  private final ExpectedOutputs model;
  private final RecentMoves moves;
  private final List<Sensor> sensors;

  /** A ring of what {@link RecentMoves} gave, as far back as a measurement may be delayed. */
  private final double[] shares;

  /** Likewise, of the scaled inputs. */
  private final double[][] inputs;

  /**
   * The latest sample at which the model may be ahead of the plant through no fault of a sensor.
   */
  private long unsure = -1;

  public ReadingValidator(ControlProblem problem) {
    this.problem = problem;
    model = new ExpectedOutputs(problem);
    moves = new RecentMoves(problem);
    shares = new double[problem.longestDelay() + 1];
    inputs = new double[shares.length][];
    sensors =
        IntStream.range(0, problem.outputs().size())
            .mapToObj(o -> new Sensor(o, problem.outputs().get(o), problem.scales().outputs()[o]))
            .toList();
  }

  /**
   * Takes each sample in turn, and gives it back with NaN for each bad reading and with the events.
   *
   * @param last the estimate of the sample before, if the loop runs its model beside the plant
   */
  public Observation validate(Observation raw, @Nullable Estimate last) {
    model.follow(raw, last);
    unsure = raw.afterGap() ? raw.step() : unsure;
    shares[(int) (raw.step() % shares.length)] = moves.follow(raw);
    inputs[(int) (raw.step() % inputs.length)] = problem.scale(raw.inputs());
    double[] readings = raw.measurements().toArray();
    List<Event> events = new ArrayList<>(raw.events());
    for (int o = 0; o < readings.length; o++) {
      if (!sensors.get(o).believes(raw.step(), readings[o], events)) {
        readings[o] = Double.NaN;
      }
    }
    return raw.with(raw.authority(), new Outputs(readings), events);
  }

  private final class Sensor {
    private final int index;
    private final Output output;
    private final SpikeDetector spikes;
    private final FreezeDetector freezes;
    private boolean invalid;
    private boolean frozen;

    /** When the first of the present run of spikes was taken; negative if there is none. */
    private long jumped = -1;

    /** When the reading was taken that still waits for the model's output; likewise. */
    private long waiting = -1;

    Sensor(int index, Output output, double span) {
      this.index = index;
      this.output = output;
      spikes = new SpikeDetector(output.noise(), span);
      freezes = new FreezeDetector(output.noise(), span);
    }

    boolean believes(long step, double value, List<Event> events) {
      long taken = Math.max(0, step - output.delay());
      spikes.excite(shares[(int) (taken % shares.length)]);
      compareWithModel();
      return !Double.isNaN(value)
          && valid(taken, value, events)
          && (output.commanded()
              || (continuous(taken, value, events) && moving(taken, value, events)));
    }

    private boolean valid(long taken, double value, List<Event> events) {
      boolean inside =
          Double.isFinite(value) && value >= output.validMin() && value <= output.validMax();
      if (!inside && !invalid) {
        String text = "The reading %s is outside the valid range. Such readings are set aside.";
        events.add(event(Event.Kind.INVALID, text, value, taken));
      }
      invalid = !inside;
      return inside;
    }

    /** A frozen sensor is tested too, so that a spike does not pass for its recovery. */
    private boolean continuous(long taken, double value, List<Event> events) {
      SpikeDetector.Finding finding =
          spikes.check(value, model.at(taken, index), freezes.resolution());
      if (finding == SpikeDetector.Finding.SPIKE) {
        if (jumped < 0 && !frozen) {
          String text = "The reading jumped to %s. It is set aside unless the jump lasts.";
          events.add(event(Event.Kind.SPIKE, text, value, taken));
        }
        jumped = jumped < 0 ? taken : jumped;
        return false;
      }
      if (finding == SpikeDetector.Finding.STEP && !frozen) {
        String text = "The jump has lasted, and the reading %s is believed.";
        events.add(event(Event.Kind.STEP, text, value, jumped));
      }
      jumped = -1;
      return true;
    }

    private boolean moving(long taken, double value, List<Event> events) {
      freezes.read(taken, value, inputs[(int) (taken % inputs.length)]);
      waiting = taken;
      compareWithModel();
      if (freezes.thawed().isPresent()) {
        String text =
            "The reading was frozen, as its jump to %s shows. What it taught is taken back.";
        events.add(event(Event.Kind.FROZEN, text, value, freezes.thawed().getAsLong()));
        frozen = true;
      }
      if (freezes.frozen() && !frozen) {
        String text = "The reading is frozen at %s. It is set aside until it moves.";
        events.add(event(Event.Kind.FROZEN, text, value, freezes.since()));
      } else if (frozen && !freezes.frozen()) {
        events.add(event(Event.Kind.RECOVERED, "The reading moves again, to %s.", value, taken));
      }
      frozen = freezes.frozen();
      return !frozen;
    }

    private void compareWithModel() {
      if (waiting >= 0 && model.reached(waiting)) {
        // A level that only the model lets drift would pass for a frozen one.
        freezes.compare(
            problem.stable() && waiting != unsure ? model.at(waiting, index) : Double.NaN);
        waiting = -1;
      }
    }

    private Event event(Event.Kind kind, String text, double value, long since) {
      return new Event(output.name(), kind, text.formatted((float) value), since);
    }
  }
}
