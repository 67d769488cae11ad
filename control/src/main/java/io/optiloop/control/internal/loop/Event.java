package io.optiloop.control.internal.loop;

import java.util.List;

/**
 * Something that the loop noticed at a sample.
 *
 * @param subject the name of the variable that it concerns, or "plant"
 * @param text what happened, as a sentence for the user
 * @param since the first sample that it concerns; earlier than its own if it was noticed late
 */
public record Event(String subject, Kind kind, String text, long since) {
  /** What happened. */
  public enum Kind {
    /** A reading outside {@code valid} was set aside. */
    INVALID,
    /** A reading that jumped was set aside. */
    SPIKE,
    /** A jump has lasted, and is believed. */
    STEP,
    /** A measurement has stopped moving, and its readings are set aside. */
    FROZEN,
    /** A frozen measurement moves again. */
    RECOVERED,
    /** The plant no longer behaves as it was learnt. */
    CHANGE,
    /** A tag or a server can no longer be read. */
    LOST,
    /** It can be read again. */
    BACK,
    /** The inputs are held. */
    HELD,
    /** They are held no longer. */
    RELEASED,
    /** The enable switch or an input's mode has changed. */
    MODE,
    /** Someone else has moved an input. */
    MOVED,
    /** A write was refused, or did not take effect. */
    REFUSED,
    /** Samples were missed. */
    SKIPPED,
    /** Rows cannot be written, or can again. */
    DISK,
    /** The run was resumed. */
    RESUMED
  }

  /** The same events, on a clock that is so many samples ahead. */
  static List<Event> shifted(List<Event> events, long samples) {
    return events.stream()
        .map(event -> new Event(event.subject, event.kind, event.text, event.since + samples))
        .toList();
  }
}
