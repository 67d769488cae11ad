package io.optiloop.experiments.internal.link;

import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/**
 * The tags of one server, each known by its node as the user writes it. A session that breaks is
 * made again. Any call may throw a {@link java.util.concurrent.CancellationException} once the run
 * is to stop.
 */
public interface TagClient extends AutoCloseable {
  /** What a node holds. */
  enum Kind {
    DOUBLE,
    FLOAT,
    INTEGER,
    BOOLEAN,
    TEXT,
    /** Something else, or not yet known. */
    OTHER
  }

  /** A node's type, with the least and greatest number that it can hold. */
  record DataType(Kind kind, String name, double least, double most) {}

  /** How far a reading can be trusted. */
  enum Quality {
    GOOD,
    /** Someone has forced the value, or it stands at the end of its range. */
    FORCED,
    /** The node has no value yet, or can only be written. */
    EMPTY,
    BAD,
    /** The server has no such node. */
    NO_NODE,
    /** The server is out of reach. */
    NO_ANSWER
  }

  /**
   * One node's value.
   *
   * @param number NaN unless it is a good or forced number or Boolean
   * @param text the value as text, or else why there is none
   * @param changed when its source last changed it; null if it does not say
   */
  record Reading(Quality quality, double number, String text, @Nullable Instant changed) {
    public static Reading none(Quality quality, String reason) {
      return new Reading(quality, Double.NaN, reason, null);
    }

    public boolean isKnown() {
      return quality == Quality.GOOD || quality == Quality.FORCED;
    }
  }

  /** A number for a node. A node of text takes the word instead. */
  record Write(String node, double number, String word) {}

  /** What became of a write. */
  enum Fate {
    ACCEPTED,
    /** The server put another value in its place. */
    CLAMPED,
    REFUSED,
    /** It was sent, and no answer came. */
    UNANSWERED,
    /** It was not sent, because one before it had failed. */
    UNSENT
  }

  /** A fate, with the server's word for it. */
  record Answer(Fate fate, String reason) {}

  /** The nodes are read in the order given. */
  Map<String, Reading> read(Collection<String> nodes);

  /** Writes within the session of the last read, and never in a later one. */
  List<Answer> write(List<Write> writes);

  /** As the session of the last read has it. */
  DataType type(String node);

  /**
   * The namespaces as they were at the first connection, which the indexes in nodes keep meaning.
   */
  List<String> namespaces();

  /** Plant seconds in a second, if the server says; zero if it moves only on command. */
  OptionalDouble speed();

  /** The clock of a server that moves on command, in seconds. */
  double time();

  /** Moves such a server on, and waits for it while it is out of reach. */
  void advanceTo(double time);

  @Override
  void close();
}
