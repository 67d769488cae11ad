package io.optiloop.experiments.internal.link;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A node that says whether Optiloop may write: the enable switch, or an input's mode. */
final class Switch {
  final NumberTag tag;
  private final @Nullable List<String> on;

  /** Without values that mean yes, true and any number but zero do. */
  Switch(NumberTag tag, @Nullable List<String> on) {
    this.tag = tag;
    this.on = on;
  }

  /** Empty if the node has no good value. */
  Optional<Boolean> read(Map<String, TagClient.Reading> readings) {
    TagClient.Reading reading = tag.reading(readings);
    boolean known = on == null ? !Double.isNaN(reading.number()) : reading.isKnown();
    tag.judge(readings, known ? null : tag.fault(readings));
    return known
        ? Optional.of(
            on == null
                ? reading.number() != 0
                : on.stream().anyMatch(value -> matches(value, reading)))
        : Optional.empty();
  }

  private static boolean matches(String value, TagClient.Reading reading) {
    return value.strip().equalsIgnoreCase(reading.text().strip())
        || (value.matches("[-+]?\\d{1,18}(\\.0*)?")
            && Double.parseDouble(value) == reading.number());
  }
}
