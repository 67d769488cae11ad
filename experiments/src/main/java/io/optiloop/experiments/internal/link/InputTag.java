package io.optiloop.experiments.internal.link;

import io.optiloop.control.internal.loop.Authority;
import io.optiloop.control.internal.loop.Event;
import io.optiloop.control.internal.loop.InputMode;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.experiments.internal.spec.OpcUaSpec;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An input of the loop on a server: who has it, where it stands, and what may be written to it. */
final class InputTag {
  /** A read-back within this share of the range is at the set point, but for its noise. */
  private static final double FOLLOWING = 0.02;

  /** The samples for which a limit that the plant has shown is kept, before it is tried again. */
  private static final int KEPT = 50;

  final Input input;
  final NumberTag value;
  private final @Nullable NumberTag readBack;
  private final @Nullable Switch mode;
  private final @Nullable NumberTag low;
  private final @Nullable NumberTag high;
  private final double min;
  private final double max;
  private final LinkContext context;

  /** The samples after which a read-back that comes no nearer is stuck. */
  private final int patience;

  private final SetPointTracker tracker;

  private Authority.Access access;
  private double position = Double.NaN;
  private InputMode told = InputMode.AUTO;

  /**
   * Whether the loop has had the input since the last sample, and has written it since it got it.
   */
  private boolean engaged;

  private boolean written;

  /**
   * Whether the node that is written says nothing of the plant, so that moves start from the
   * read-back.
   */
  private boolean dormant;

  /** The read-back when it last came nearer to the set point, and the samples since. */
  private double lastActual = Double.NaN;

  private int stuck;

  /** The lower and the upper limit that the plant has shown, and the steps at which they lapse. */
  private final double[] stops = {Double.NaN, Double.NaN};

  private final long[] lapses = new long[2];

  InputTag(Input input, NumberTag value, OpcUaSpec.Tag tag, int patience, LinkContext context) {
    this.patience = patience;
    this.input = input;
    this.value = value;
    this.context = context;
    readBack = NumberTag.optional(tag.readBack(), input.name(), "Its read-back", context);
    low = NumberTag.optional(tag.low(), input.name(), "Its lower limit", context);
    high = NumberTag.optional(tag.high(), input.name(), "Its upper limit", context);
    NumberTag selector = NumberTag.optional(tag.mode(), input.name(), "Its mode", context);
    mode = selector == null ? null : new Switch(selector, tag.auto());
    min = Math.max(input.min(), Objects.requireNonNullElse(tag.min(), input.min()));
    max = Math.min(input.max(), Objects.requireNonNullElse(tag.max(), input.max()));
    // Some control systems keep a Double in a Float.
    tracker =
        new SetPointTracker(
            Math.max(Authority.ROUNDING * input.range(), Math.ulp((float) Math.max(-min, max))));
    access = Authority.Access.of(InputMode.UNKNOWN, input);
  }

  List<String> nodes() {
    return Stream.concat(
            guards().stream(),
            Stream.of(readBack, low, high).filter(Objects::nonNull).map(tag -> tag.node))
        .toList();
  }

  /** The nodes that are read again just before a write. */
  List<String> guards() {
    return mode == null ? List.of(value.node) : List.of(value.node, mode.tag.node);
  }

  Authority.Access access() {
    return access;
  }

  /** What the plant has; NaN if that is not known. */
  double position() {
    return position;
  }

  /** Takes a sample's readings, and the mode that the run and the enable switch give all inputs. */
  void read(Map<String, TagClient.Reading> readings, InputMode general, TagClient.DataType type) {
    boolean empty =
        readBack != null && value.reading(readings).quality() == TagClient.Quality.EMPTY;
    double setPoint = empty ? Double.NaN : plausible(value, readings);
    double actual = readBack == null ? setPoint : plausible(readBack, readings);
    InputMode own =
        mode == null
            ? InputMode.AUTO
            : mode.read(readings)
                .map(on -> on ? InputMode.AUTO : InputMode.MANUAL)
                .orElse(InputMode.UNKNOWN);
    double lowest = low == null ? min : Math.min(max, Math.max(min, low.read(readings)));
    double highest = high == null ? max : Math.max(min, Math.min(max, high.read(readings)));
    InputMode now = general == InputMode.AUTO ? own : general;
    position = actual;
    if (Double.isNaN(actual) || (now == InputMode.AUTO && !empty && Double.isNaN(setPoint))) {
      // Writes that are on their way still count when the tag is back.
      position = Double.NaN;
      access =
          new Authority.Access(
              now == InputMode.AUTO ? InputMode.UNKNOWN : now, min, max, Double.NaN, Double.NaN, 0);
      return;
    }
    boolean ready = now == InputMode.AUTO && engage(empty ? Double.NaN : setPoint, actual);
    engaged = now == InputMode.AUTO;
    now = engaged && isOutside(tracker.believed()) ? InputMode.OUTSIDE : now;
    now = now == InputMode.AUTO && !(lowest <= highest) ? InputMode.UNKNOWN : now;
    tell(now, general, actual);
    access =
        access(
            now,
            ready,
            lowest <= highest ? lowest : min,
            lowest <= highest ? highest : max,
            value.resolution(type));
    lastActual = stuck > 1 ? lastActual : actual;
  }

  /**
   * A value more than the whole range beyond a bound is a fault or a shutdown, which no model is
   * meant for.
   */
  private double plausible(NumberTag tag, Map<String, TagClient.Reading> readings) {
    double read = tag.peek(readings);
    boolean wild =
        read < Math.min(input.start(), input.min() - input.range())
            || read > Math.max(input.start(), input.max() + input.range());
    tag.judge(
        readings,
        wild
            ? "reads " + (float) read + ", far outside the bounds"
            : Double.isNaN(read) ? tag.fault(readings) : null);
    return wild ? Double.NaN : read;
  }

  /**
   * Follows the set point of an input in auto. Returns false if a write must wait for the next
   * sample.
   */
  private boolean engage(double setPoint, double actual) {
    if (!engaged) {
      tracker.reset(setPoint);
      written = false;
      dormant = false;
      stuck = 0;
    }
    double aim = Double.isNaN(setPoint) ? tracker.believed() : setPoint;
    double gap = aim - actual;
    boolean apart = Math.abs(gap) > FOLLOWING * input.range();
    boolean nearing = engaged && (actual - lastActual) / gap > 0.1;
    stuck = apart && !nearing && !(written && !tracker.expects(aim)) ? stuck + 1 : 0;
    // A set point that was not tracked in manual would bump the plant, unless the plant is going
    // there already.
    dormant = !written && (Double.isNaN(setPoint) || stuck > 1);
    if (dormant) {
      tracker.reset(actual);
      return true;
    }
    SetPointTracker.Finding finding = tracker.see(aim, context.step());
    if (finding == SetPointTracker.Finding.MOVED && written) {
      context.notice(
          input.name(), Event.Kind.MOVED, "Someone else has set it to " + (float) aim + ".");
    } else if (finding == SetPointTracker.Finding.STOPPED) {
      stop(
          tracker.lastSent() > aim,
          aim,
          "The server keeps it at %s, although %s was written."
              .formatted((float) aim, (float) tracker.lastSent()));
    } else if (stuck == patience) {
      stop(
          gap > 0,
          actual,
          "Its read-back stays at %s, although it is set to %s."
              .formatted((float) actual, (float) aim));
    }
    boolean settling = apart && !written;
    position = stuck >= patience || (settling && stuck > 0) ? actual : tracker.believed();
    return !(settling && stuck > 0);
  }

  private void stop(boolean upper, double at, String cause) {
    int side = upper ? 1 : 0;
    if (!(Math.abs(stops[side] - at) < FOLLOWING * input.range()
        && context.step() < lapses[side] + KEPT)) {
      context.notice(
          input.name(),
          Event.Kind.REFUSED,
          cause + " That counts as a limit, and is tried again every " + KEPT + " samples.");
    }
    stops[side] = at;
    lapses[side] = context.step() + KEPT;
  }

  /**
   * A start that the experiment itself puts outside the bounds is brought inside, if one move does
   * that.
   */
  private boolean isOutside(double setPoint) {
    double beyond = Math.max(min - setPoint, setPoint - max);
    double rounding = Authority.ROUNDING * input.range();
    return beyond > rounding
        && !(beyond <= input.maxMove()
            && Math.abs(setPoint - input.start()) <= rounding
            && !written);
  }

  private void tell(InputMode now, InputMode general, double actual) {
    if (general == InputMode.AUTO && now != told) {
      told = now;
      context.notice(
          input.name(),
          Event.Kind.MODE,
          switch (now) {
            case MANUAL -> "It is in manual, and counts as a measured disturbance meanwhile.";
            case OUTSIDE ->
                "It stands at %s, outside its bounds, and is left alone until it is back."
                    .formatted((float) tracker.believed());
            case AUTO -> "The loop has it again, and goes on from " + (float) actual + ".";
            default -> "Its mode or its limits are in doubt, so it is left alone.";
          });
    }
  }

  private Authority.Access access(
      InputMode now, boolean ready, double lowest, double highest, double resolution) {
    double from = context.step() < lapses[0] ? Vectors.clamp(stops[0], lowest, highest) : lowest;
    double to = context.step() < lapses[1] ? Vectors.clamp(stops[1], from, highest) : highest;
    // One move from every value that the node may hold.
    DoubleSummaryStatistics possible = tracker.possible();
    double least = Math.max(min, possible.getMax() - input.maxMove());
    double most = Math.min(max, possible.getMin() + input.maxMove());
    return now == InputMode.AUTO && ready && least <= most
        ? new Authority.Access(now, from, to, least, most, resolution)
        : new Authority.Access(
            now == InputMode.AUTO ? InputMode.UNKNOWN : now,
            from,
            to,
            Double.NEGATIVE_INFINITY,
            Double.POSITIVE_INFINITY,
            resolution);
  }

  /** What to write for a wanted value; NaN if that is nothing. */
  double move(double wanted, TagClient.DataType type) {
    double now = tracker.believed();
    if (access.mode() != InputMode.AUTO || !(Math.abs(wanted - now) > 0)) {
      return Double.NaN;
    }
    // Rounding must not carry it over an operator's limit that the wanted value keeps.
    double least =
        Vectors.clamp(
            wanted < access.low() ? Math.min(now, wanted) : access.low(),
            access.least(),
            access.most());
    double most =
        Vectors.clamp(
            wanted > access.high() ? Math.max(now, wanted) : access.high(), least, access.most());
    double next = value.nearest(type, wanted, least, most);
    return next == now || (dormant && Math.abs(next - now) <= Authority.ROUNDING * input.range())
        ? Double.NaN
        : next;
  }

  /** The set point, as far as is known. */
  double setPoint() {
    return tracker.believed();
  }

  /** Whether nobody has taken or moved the input since the sample was read. */
  boolean isUnchanged(Map<String, TagClient.Reading> readings) {
    boolean empty =
        readBack != null && value.reading(readings).quality() == TagClient.Quality.EMPTY;
    double setPoint = value.peek(readings);
    return (mode == null || mode.read(readings).orElse(false))
        && (empty || (dormant ? !Double.isNaN(setPoint) : tracker.expects(setPoint)));
  }

  void sent(double setPoint, TagClient.Fate fate) {
    if (fate != TagClient.Fate.REFUSED && fate != TagClient.Fate.UNSENT) {
      tracker.sent(setPoint, fate, context.step());
      written = true;
      position = fate == TagClient.Fate.UNANSWERED ? position : setPoint;
    }
  }
}
