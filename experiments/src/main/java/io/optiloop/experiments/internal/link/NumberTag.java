package io.optiloop.experiments.internal.link;

import io.optiloop.control.internal.loop.Event;
import io.optiloop.control.internal.solvers.Vectors;
import io.optiloop.experiments.internal.spec.OpcUaSpec;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A node that holds a number, as offset + gain * raw. It tells when it is lost and when it is back.
 */
final class NumberTag {
  final String node;
  private final String subject;
  private final String what;
  private final double gain;
  private final double offset;
  private final LinkContext context;
  private boolean lost;

  /**
   * Takes a scale that has been checked.
   *
   * @param what begins a sentence about it, as "Its read-back"
   */
  NumberTag(OpcUaSpec.Address address, String subject, String what, LinkContext context) {
    this.subject = subject;
    this.what = what;
    this.context = context;
    node = address.value();
    List<Double> raw = Objects.requireNonNullElse(address.raw(), List.of(0.0, 1.0));
    List<Double> range = Objects.requireNonNullElse(address.range(), raw);
    gain = (range.get(1) - range.get(0)) / (raw.get(1) - raw.get(0));
    offset = range.get(0) - gain * raw.get(0);
  }

  static @Nullable NumberTag optional(
      OpcUaSpec.@Nullable Address address, String subject, String what, LinkContext context) {
    return address == null ? null : new NumberTag(address, subject, what, context);
  }

  static @Nullable NumberTag optional(
      @Nullable String node, String subject, String what, LinkContext context) {
    return node == null
        ? null
        : new NumberTag(new OpcUaSpec.Address(node, null, null), subject, what, context);
  }

  TagClient.Reading reading(Map<String, TagClient.Reading> readings) {
    return Objects.requireNonNull(readings.get(node));
  }

  /** NaN unless it is good. */
  double peek(Map<String, TagClient.Reading> readings) {
    return offset + gain * reading(readings).number();
  }

  /** Likewise, with an event where its quality has changed. */
  double read(Map<String, TagClient.Reading> readings) {
    double value = peek(readings);
    judge(readings, Double.isNaN(value) ? fault(readings) : null);
    return value;
  }

  String fault(Map<String, TagClient.Reading> readings) {
    TagClient.Reading reading = reading(readings);
    return reading.isKnown()
        ? "reads '" + reading.text() + "', which is no number"
        : "has no good value (" + reading.text() + ")";
  }

  /** Takes what is wrong with it at this sample, or null. An outage has one event for all tags. */
  void judge(Map<String, TagClient.Reading> readings, @Nullable String fault) {
    if (reading(readings).quality() != TagClient.Quality.NO_ANSWER && lost != (fault != null)) {
      lost = !lost;
      context.notice(
          subject,
          lost ? Event.Kind.LOST : Event.Kind.BACK,
          what + " " + (lost ? fault : "is good again") + ".");
    }
  }

  /** The step of an integer; zero for other types. */
  double resolution(TagClient.DataType type) {
    return type.kind() == TagClient.Kind.INTEGER || type.kind() == TagClient.Kind.BOOLEAN
        ? Math.abs(gain)
        : 0;
  }

  /**
   * The value nearest to the wanted one that the node can hold between two others; NaN if there is
   * none.
   */
  double nearest(TagClient.DataType type, double wanted, double least, double most) {
    double raw =
        Vectors.clamp(
            (Vectors.clamp(wanted, least, most) - offset) / gain, type.least(), type.most());
    double[] near =
        switch (type.kind()) {
          case DOUBLE -> new double[] {raw, Math.nextDown(raw), Math.nextUp(raw)};
          case FLOAT ->
              new double[] {(float) raw, Math.nextDown((float) raw), Math.nextUp((float) raw)};
          case INTEGER, BOOLEAN -> new double[] {Math.rint(raw), Math.floor(raw), Math.ceil(raw)};
          case TEXT, OTHER -> new double[0];
        };
    return Arrays.stream(near)
        .map(each -> offset + gain * each)
        .filter(value -> value >= least && value <= most)
        .findFirst()
        .orElse(Double.NaN);
  }

  TagClient.Write write(double value) {
    return new TagClient.Write(node, (value - offset) / gain, "");
  }
}
