package io.optiloop.models.internal.io;

import io.optiloop.models.BadInputException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The times of a table's rows. */
sealed interface Times {
  /** Seconds as they are written, or else since the first row. */
  double[] seconds();

  /**
   * Time since the start of a run.
   *
   * @param labelled whether the file gives the unit
   */
  record Elapsed(double[] seconds, boolean labelled) implements Times {}

  /** Nanoseconds since the midnight before the first row. */
  record OfDay(long[] nanoseconds) implements Times {
    @Override
    public double[] seconds() {
      return sinceFirst(nanoseconds);
    }
  }

  /**
   * Moments in history.
   *
   * @param nanoseconds since 1970 in UTC
   * @param zone in which the file's clock is shown
   * @param declared whether the file names that zone. If not, it is UTC, or some zone that changes
   *     its clocks where the file does
   * @param anyYear whether the dates stand for those of any year
   * @param doubt the error to raise if the first date matters, and not only the time since
   */
  record Dated(
      long[] nanoseconds,
      ZoneId zone,
      boolean declared,
      boolean anyYear,
      @Nullable BadInputException doubt)
      implements Times {
    @Override
    public double[] seconds() {
      return sinceFirst(nanoseconds);
    }

    LocalDateTime wall(int row) {
      return LocalDateTime.ofInstant(Instant.ofEpochSecond(0, nanoseconds[row]), zone);
    }

    boolean changesClocks() {
      return !zone.getRules().isFixedOffset();
    }
  }

  static long nanoseconds(LocalDateTime wall, ZoneOffset offset) {
    return ChronoUnit.NANOS.between(Instant.EPOCH, wall.toInstant(offset));
  }

  static LocalDateTime wall(long nanoseconds) {
    return LocalDateTime.ofInstant(Instant.ofEpochSecond(0, nanoseconds), ZoneOffset.UTC);
  }

  private static double[] sinceFirst(long[] nanoseconds) {
    return Arrays.stream(nanoseconds).mapToDouble(time -> (time - nanoseconds[0]) / 1e9).toArray();
  }
}
