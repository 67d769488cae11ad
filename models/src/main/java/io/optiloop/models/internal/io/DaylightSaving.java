package io.optiloop.models.internal.io;

import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.zone.ZoneOffsetTransition;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Turns a column of wall-clock times into moments. Such a clock shows an hour twice in autumn, and
 * leaves one out in spring.
 */
final class DaylightSaving {
  /** A change of the clocks that the rows show, at the row after it. */
  record Change(ZoneId zone, int row, boolean repeats) {}

  private final long[] wall;
  private final IntPredicate filled;

  /** The rows from the earliest to the latest. */
  private final int[] order;

  /**
   * Only rows that are {@code filled} have a value; exports keep an empty one for the lost hour.
   */
  DaylightSaving(long[] wall, IntPredicate filled) {
    this.wall = wall;
    this.filled = filled;
    int last = wall.length - 1;
    boolean falling = last > 0 && wall[last] < wall[0];
    order = IntStream.rangeClosed(0, last).map(k -> falling ? last - k : k).toArray();
  }

  /** The first hour that is repeated, or else left out, just when some zone changed its clocks. */
  Optional<Change> change() {
    for (int k = 1; k < order.length; k++) {
      long step = step(k);
      if (step <= 0 && step > -Timestamp.HOUR) {
        for (ZoneId zone : TimeZones.withDaylightSaving()) {
          if (isOverlap(zone, k - 1) && isOverlap(zone, k) && goesBack(k)) {
            return Optional.of(new Change(zone, order[k], true));
          }
        }
      }
    }
    int[] rows = IntStream.of(order).filter(filled).toArray();
    for (int k = 1; k < rows.length; k++) {
      long usual = wall[rows[k]] - wall[rows[k - 1]] - Timestamp.HOUR;
      if (usual > 0 && usual <= Timestamp.HOUR && isUsual(usual, rows, k)) {
        LocalDateTime next = Times.wall(wall[rows[k - 1]] + usual);
        for (ZoneId zone : TimeZones.withDaylightSaving()) {
          ZoneOffsetTransition change = zone.getRules().getTransition(next);
          if (change != null && change.isGap() && transition(zone, wall[rows[k - 1]]) == null) {
            return Optional.of(new Change(zone, rows[k], false));
          }
        }
      }
    }
    return Optional.empty();
  }

  /** Whether the rows on either side of a gap are this far apart, as far as there are any. */
  private boolean isUsual(long step, int[] rows, int k) {
    return rows.length > 2
        && (k < 2 || wall[rows[k - 1]] - wall[rows[k - 2]] == step)
        && (k + 1 == rows.length || wall[rows[k + 1]] - wall[rows[k]] == step);
  }

  private long step(int k) {
    return wall[order[k]] - wall[order[k - 1]];
  }

  /** A time that stands still is a repeated row, unless rows are an hour apart. */
  private boolean goesBack(int k) {
    return step(k) < 0
        || (step(k) == 0
            && (k < 2 || step(k - 1) >= Timestamp.HOUR)
            && (k + 1 == order.length || step(k + 1) >= Timestamp.HOUR));
  }

  private boolean isOverlap(ZoneId zone, int k) {
    ZoneOffsetTransition change = transition(zone, wall[order[k]]);
    return change != null && change.isOverlap();
  }

  private static @Nullable ZoneOffsetTransition transition(ZoneId zone, long wall) {
    return zone.getRules().getTransition(Times.wall(wall));
  }

  /** Nanoseconds since 1970 in UTC. A row with an offset of its own keeps it. */
  long[] moments(ZoneId zone, @Nullable ZoneOffset[] offsets, Timestamps.Errors errors) {
    long[] moments = new long[wall.length];
    if (zone instanceof ZoneOffset fixed) {
      Arrays.setAll(
          moments,
          row ->
              wall[row]
                  - Objects.requireNonNullElse(offsets[row], fixed).getTotalSeconds()
                      * Timestamp.SECOND);
      return moments;
    }
    boolean again = false;
    for (int k = 0; k < order.length; k++) {
      int row = order[k];
      LocalDateTime shown = Times.wall(wall[row]);
      ZoneOffsetTransition change = zone.getRules().getTransition(shown);
      again = change != null && k > 0 && (again || (isOverlap(zone, k - 1) && goesBack(k)));
      ZoneOffset offset = offsets[row];
      if (offset == null && change != null && change.isGap()) {
        if (filled.test(row)) {
          throw errors.apply(
              row,
              ("was never shown by the clocks of %s, which were put forward then. If the file"
                      + " keeps one time all year, say which in the heading, as in 'time (UTC+1)'.")
                  .formatted(zone));
        }
        moments[row] = change.getInstant().getEpochSecond() * Timestamp.SECOND;
        continue;
      }
      if (offset == null) {
        offset =
            again && change != null ? change.getOffsetAfter() : zone.getRules().getOffset(shown);
      }
      moments[row] = Times.nanoseconds(shown, offset);
    }
    return moments;
  }

  /** A zone that has all these offsets at their moments; else the first offset. */
  static ZoneId zoneOf(long[] moments, ZoneOffset[] offsets) {
    int[] changes =
        IntStream.range(0, offsets.length)
            .filter(row -> row == 0 || !offsets[row].equals(offsets[row - 1]))
            .toArray();
    if (changes.length > 1) {
      for (ZoneId zone : TimeZones.withDaylightSaving()) {
        IntPredicate fits =
            row ->
                zone.getRules()
                    .getOffset(Instant.ofEpochSecond(0, moments[row]))
                    .equals(offsets[row]);
        if (IntStream.of(changes).allMatch(fits)) {
          return zone;
        }
      }
    }
    return offsets[0];
  }
}
