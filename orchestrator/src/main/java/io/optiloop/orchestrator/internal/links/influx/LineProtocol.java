package io.optiloop.orchestrator.internal.links.influx;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.influxdb.dto.Point;

/** A run's rows as InfluxDB's lines. Used by one thread. */
final class LineProtocol {
  private static final String RUN = "run";

  /** Keys that the server or the tag has taken. */
  private static final Set<String> RESERVED = Set.of("time", RUN, "_field", "_measurement");

  private final String measurement;
  private final List<String> fields = new ArrayList<>(List.of("elapsed"));
  private final Set<String> leftOut = new HashSet<>();

  /** The first column is the time in seconds. */
  LineProtocol(String measurement, List<String> columns) {
    this.measurement = storable(measurement).replaceFirst("^#|^$", "_");
    for (String column : columns.subList(1, columns.size())) {
      String field = storable(column);
      while (RESERVED.contains(field) || fields.contains(field)) {
        field += "_";
      }
      fields.add(field);
    }
  }

  /** The library escapes spaces, commas and equals signs; the protocol has no escape for these. */
  private static String storable(String name) {
    return name.replaceAll("[\\p{Cc}\\\\]", "_");
  }

  /** Leaves out from now on the field that a type conflict names, and returns it. */
  Optional<String> leaveOutConflict(String message) {
    Optional<String> field =
        fields.stream()
            .filter(name -> message.contains("field type conflict: input field \"" + name + "\" "))
            .findFirst();
    return field.filter(leftOut::add);
  }

  /** Empty for a row that has no field left. */
  Optional<String> line(Instant begun, double[] row) {
    long micros = begun.toEpochMilli() * 1000 + Math.round(row[0] * 1e6);
    Point.Builder point =
        Point.measurement(measurement)
            .tag(RUN, begun.toString())
            .time(micros, TimeUnit.MICROSECONDS);
    for (int column = 0; column < row.length; column++) {
      if (Double.isFinite(row[column]) && !leftOut.contains(fields.get(column))) {
        point.addField(fields.get(column), row[column]);
      }
    }
    return point.hasFields() ? Optional.of(point.build().lineProtocol()) : Optional.empty();
  }
}
