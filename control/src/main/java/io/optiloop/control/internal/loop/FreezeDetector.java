package io.optiloop.control.internal.loop;

import static io.optiloop.control.internal.loop.SpikeDetector.FALSE_ALARM;
import static io.optiloop.control.internal.loop.SpikeDetector.MEMORY;
import static io.optiloop.control.internal.loop.SpikeDetector.SIGNIFICANT;

import java.util.DoubleSummaryStatistics;
import java.util.OptionalLong;
import org.hipparchus.special.Erf;
import org.hipparchus.stat.regression.SimpleRegression;
import org.hipparchus.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** Finds the stretches in which one sensor has stopped following its variable. */
final class FreezeDetector {
  /** A false alarm here costs a whole stretch and not one reading, so it must be far rarer. */
  private static final double FALSE_FREEZE = FALSE_ALARM * FALSE_ALARM;

  private final double noise;

  /** The least change that is not noise. */
  private final double band;

  private final double span;
  private Stretch equal = new Stretch(0, Double.NaN);
  private Stretch flat = new Stretch(0, Double.NaN);
  private double lastModelled = Double.NaN;

  /** The flat stretch before the present one, until the change between them has been learnt. */
  private @Nullable Stretch before;

  private double resolution = Double.POSITIVE_INFINITY;

  // Fading sums over the changes from one flat stretch to the next, of reading and model.
  private double readSquares;
  private double products;
  private double modelSquares;
  private double followed;

  /** The reading's change for a unit of the model's, on the way into the present stretch. */
  private double lastGain = Double.POSITIVE_INFINITY;

  private long lastTaken;
  private double[] inputs = {};

  /** The scaled inputs at the flat stretch's start, and the farthest they have been from there. */
  private double[] origin = {};

  private double travel;

  private boolean repeating;
  private boolean stalled;
  private OptionalLong thawed = OptionalLong.empty();

  /** Successive readings at one level, and the model's outputs beside them. */
  private static final class Stretch {
    final long since;
    final double first;
    final DoubleSummaryStatistics modelled = new DoubleSummaryStatistics();
    double firstModelled = Double.NaN;
    long count;
    double mean;
    double squares;
    final SimpleRegression trend = new SimpleRegression();

    Stretch(long since, double first) {
      this.since = since;
      this.first = first;
    }

    void add(double value) {
      double error = value - mean;
      mean += error / ++count;
      squares += error * (value - mean);
    }

    void compare(double value, double output) {
      firstModelled = count == 1 ? output : firstModelled;
      if (Double.isFinite(output)) {
        modelled.accept(output);
        trend.addData(output, value);
      }
    }

    double expected() {
      return modelled.getCount() == 0 ? 0 : modelled.getMax() - modelled.getMin();
    }
  }

  FreezeDetector(double noise, double span) {
    this.noise = noise;
    this.span = span;
    band = SIGNIFICANT * noise;
  }

  /** The smallest change between readings so far; zero before the first. */
  double resolution() {
    return Double.isFinite(resolution) ? resolution : 0;
  }

  /** The sample at which the frozen stretch's first reading was taken. */
  long since() {
    return stalled ? flat.since : equal.since;
  }

  boolean frozen() {
    return repeating || stalled;
  }

  /** The start of a frozen stretch that only the last reading gave away, by ending it. */
  OptionalLong thawed() {
    return thawed;
  }

  /** Takes a reading that is no spike, with the scaled inputs under which it was taken. */
  void read(long taken, double value, double[] scaled) {
    inputs = scaled;
    lastTaken = taken;
    if (value != equal.first) {
      double change = Math.abs(value - equal.first);
      resolution = change < resolution ? change : resolution;
      equal = new Stretch(taken, value);
      // The last stretch of a sensor that was stuck ends with it, however small the change.
      flat = repeating ? new Stretch(taken, value) : flat;
      stalled &= !repeating;
      repeating = false;
    }
    equal.add(value);
    thawed = OptionalLong.empty();
    if (Double.isNaN(flat.first) || (flat.count > 0 && leaves(value))) {
      if (!stalled && catchesUp(value)) {
        thawed = OptionalLong.of(flat.since);
        stalled = true;
      }
      restart(value);
    }
    flat.add(value);
    // A closed valve or an empty tank reads a clean zero, whatever the noise elsewhere.
    boolean empty = value == 0 && Math.abs(lastModelled) <= band;
    repeating |= noise > 0 && !empty && repeats();
  }

  /** Takes the model's output when the last reading was taken; NaN if that is not known. */
  void compare(double modelled) {
    lastModelled = modelled;
    double value = equal.first;
    equal.compare(value, modelled);
    flat.compare(value, modelled);
    // A trend along the model shows a live sensor long before single readings do.
    if (noise > 0 && flat.count > 2 && flat.trend.getRegressionSumSquares() > band * band) {
      restart(value);
      flat.add(value);
      flat.compare(value, modelled);
    }
    origin = flat.count == 1 ? inputs : origin;
    travel = flat.count == 1 ? 0 : Math.max(travel, MathArrays.distance(origin, inputs));
    if (before != null) {
      learn(flat.first - before.first, modelled - before.firstModelled);
      before = null;
    }
    stalled |= stalls();
  }

  private void restart(double value) {
    // The change over a frozen stretch says nothing of how the sensor follows.
    before = stalled ? null : flat;
    flat = new Stretch(lastTaken, value);
    stalled = false;
  }

  /** Whether a reading ends the flat stretch, alone or by the scatter that it adds. */
  private boolean leaves(double value) {
    double surprise = Math.pow(value - flat.mean, 2) * flat.count / (flat.count + 1);
    // Wilson and Hilferty's quantile of chi-square.
    double spread = 2.0 / (9 * flat.count);
    double most = flat.count * Math.pow(1 - spread + SIGNIFICANT * Math.sqrt(spread), 3);
    return surprise > band * band || flat.squares + surprise > most * noise * noise;
  }

  /**
   * Whether a reading jumps from a long flat stretch to about where the model has gone meanwhile. A
   * sensor that froze before it had shown that it follows the model is known only by this.
   */
  private boolean catchesUp(double value) {
    double jump = value - flat.mean;
    double gone = lastModelled - flat.firstModelled;
    boolean significant =
        noise > 0 && Math.abs(jump) > 1.5 * band && Math.min(Math.abs(gone), span * travel) > band;
    return flat.count > MEMORY && significant && Math.abs(Math.log(jump / gone)) < Math.log(4);
  }

  private void learn(double read, double modelled) {
    if (Double.isFinite(read * modelled)) {
      double kept = 1 - 1.0 / MEMORY;
      readSquares = kept * readSquares + read * read;
      products = kept * products + read * modelled;
      modelSquares = kept * modelSquares + modelled * modelled;
      lastGain = Math.abs(modelled) > band ? read / modelled : lastGain;
      followed = kept * followed + Math.abs(read);
    }
  }

  /** Whether the readings are exactly equal for longer than the noise allows. */
  private boolean repeats() {
    long repeats = equal.count - 1;
    if (resolution < noise) {
      double chance = Erf.erf(resolution / (2 * Math.sqrt(2) * noise));
      return repeats > 1 && Math.pow(chance, (double) repeats) < FALSE_FREEZE;
    }
    // Steps coarser than the noise may hide it, so a resting plant proves nothing.
    return repeats >= MEMORY && Double.isInfinite(resolution) && equal.expected() > beyond(band);
  }

  /** Whether the reading has followed the model, and now stays flat while the model moves. */
  private boolean stalls() {
    boolean follows =
        products > Math.sqrt(2 * modelSquares) * band
            && 2 * products * products > readSquares * modelSquares;
    // Without noise, a flat reading is an equal one, and the span is the only measure of movement.
    double width = Math.max(noise > 0 ? band : span / MEMORY, resolution());
    double gain = products / modelSquares;
    // A sensor freezes at once, but a plant levels off: a gain that was falling goes on falling.
    double next = Math.min(Math.min(1, gain), 2 * lastGain - gain);
    // A plant may be quicker than its model, so only the answer to newer moves counts.
    double expected = Math.min(flat.expected(), span * travel);
    return follows && flat.count > 2 && next * expected > beyond(width);
  }

  /**
   * The most that a model can expect while an honest reading stays within this width. That is at a
   * smooth peak which the model lacks: a parabola, climbed by the height that was followed, gives
   * this for a straight line with the slope of the climb.
   */
  private double beyond(double width) {
    return 2 * (width + Math.sqrt(width * (followed + width)));
  }
}
