package io.optiloop.orchestrator.internal.record;

import io.optiloop.models.internal.io.CsvWriter;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * How the numbers of a column stand in a file. Reading throws an {@link IllegalArgumentException}
 * for other text.
 */
sealed interface CellFormat {
  CellFormat NUMBER = new Plain();

  /** Takes no NaN, which is an empty cell in every format. */
  void write(double value, CsvWriter csv);

  double read(String cell);

  /** As they are. */
  record Plain() implements CellFormat {
    @Override
    public void write(double value, CsvWriter csv) {
      csv.number(value);
    }

    @Override
    public double read(String cell) {
      return Double.parseDouble(cell);
    }
  }

  /** An enum's ordinals, as its names. */
  record Words(List<String> words) implements CellFormat {
    static Words of(Class<? extends Enum<?>> type) {
      return new Words(
          Arrays.stream(type.getEnumConstants())
              .map(each -> each.name().toLowerCase(Locale.ROOT))
              .toList());
    }

    @Override
    public void write(double value, CsvWriter csv) {
      csv.text(words.get((int) value));
    }

    @Override
    public double read(String cell) {
      int index = words.indexOf(cell.toLowerCase(Locale.ROOT));
      if (index < 0) {
        throw new IllegalArgumentException(cell);
      }
      return index;
    }
  }

  /** Seconds since 1970, as ISO 8601 in UTC. */
  record Moment() implements CellFormat {
    private static final DateTimeFormatter ISO =
        new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

    @Override
    public void write(double value, CsvWriter csv) {
      csv.text(ISO.format(Instant.ofEpochMilli(Math.round(value * 1e3))));
    }

    @Override
    public double read(String cell) {
      try {
        return Instant.parse(cell).toEpochMilli() / 1e3;
      } catch (DateTimeException e) {
        throw new IllegalArgumentException(cell, e);
      }
    }
  }
}
