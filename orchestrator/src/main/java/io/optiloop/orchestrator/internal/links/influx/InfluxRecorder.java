package io.optiloop.orchestrator.internal.links.influx;

import io.optiloop.experiments.internal.spec.RecordSpec;
import io.optiloop.experiments.internal.spec.Secrets;
import io.optiloop.models.internal.io.Place;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import okhttp3.OkHttpClient;
import org.influxdb.InfluxDB;
import org.influxdb.InfluxDBFactory;
import org.influxdb.dto.BatchPoints;
import org.influxdb.dto.Point;
import org.influxdb.dto.Query;

/**
 * Copies rows to InfluxDB from a thread of its own. The run never waits for it: rows queue while
 * the database is down, those that do not fit are dropped, and closing reports every one that is
 * lost.
 */
public final class InfluxRecorder implements AutoCloseable {
  private static final int MAX_WAITING = 20_000;
  private static final int BATCH = 2_000;
  private static final Duration TIMEOUT = Duration.ofSeconds(5);
  private static final Duration RETRY = Duration.ofSeconds(1);

  private final RecordSpec.Influx spec;
  private final String password;
  private final String database;
  private final String measurement;
  private final List<String> columns;
  private final Consumer<String> warnings;
  private final Instant begun = Instant.now();
  private final BlockingQueue<double[]> waiting = new ArrayBlockingQueue<>(MAX_WAITING);
  private final CountDownLatch closing = new CountDownLatch(1);
  private final AtomicLong unsent = new AtomicLong();
  private final Thread sender = new Thread(this::send, "optiloop-influx");
  private volatile String trouble = "it did not keep up";

  /** The first column is the time in seconds, which is stored as counted from now. */
  public InfluxRecorder(
      RecordSpec.Influx spec, String name, List<String> columns, Consumer<String> warnings) {
    this.spec = spec;
    this.warnings = warnings;
    this.columns = columns.stream().map(InfluxRecorder::storable).toList();
    password =
        spec.user() == null
            ? ""
            : Secrets.password(spec.passwordVariable(), Place.of("record.influxdb"));
    database = Objects.requireNonNullElse(spec.database(), "optiloop");
    measurement =
        storable(Objects.requireNonNullElse(spec.measurement(), name)).replaceFirst("^#", "_");
    sender.setDaemon(true);
    sender.start();
  }

  /** The client escapes spaces, commas and equals signs; line protocol has no escape for these. */
  private static String storable(String name) {
    return name.replaceAll("[\\p{Cc}\\\\]", "_");
  }

  /** Never blocks. */
  public void offer(double[] row) {
    unsent.incrementAndGet();
    waiting.offer(row);
  }

  private void send() {
    OkHttpClient.Builder http =
        new OkHttpClient.Builder().callTimeout(TIMEOUT).followRedirects(false);
    List<double[]> batch = new ArrayList<>();
    boolean created = false;
    try (InfluxDB server =
        spec.user() == null
            ? InfluxDBFactory.connect(spec.url(), http)
            : InfluxDBFactory.connect(spec.url(), spec.user(), password, http)) {
      boolean last = false;
      Duration pause = Duration.ZERO;
      while (!last || (pause.isZero() && !waiting.isEmpty())) {
        last =
            closing.await(
                waiting.size() > BATCH ? pause.toMillis() : Math.max(200, pause.toMillis()),
                TimeUnit.MILLISECONDS);
        waiting.drainTo(batch, BATCH - batch.size());
        created = created || create(server);
        pause = batch.isEmpty() || write(server, batch) ? Duration.ZERO : RETRY;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (RuntimeException e) {
      trouble = String.valueOf(e.getMessage());
    }
  }

  /** A user who may not create it may still write to one that is there. */
  private boolean create(InfluxDB server) {
    String name = database.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
    try {
      return !server.query(new Query("CREATE DATABASE \"" + name + "\"", null, true)).hasError();
    } catch (RuntimeException e) {
      return false;
    }
  }

  private boolean write(InfluxDB server, List<double[]> batch) {
    try {
      server.write(
          BatchPoints.database(database).points(batch.stream().map(this::point).toList()).build());
      unsent.addAndGet(-batch.size());
      batch.clear();
      return true;
    } catch (RuntimeException e) {
      trouble = String.valueOf(e.getMessage());
      return false;
    }
  }

  private Point point(double[] row) {
    Point.Builder point =
        Point.measurement(measurement)
            .tag("run", begun.toString())
            .time(begun.toEpochMilli() * 1000 + Math.round(row[0] * 1e6), TimeUnit.MICROSECONDS)
            .addField("elapsed", row[0]);
    for (int column = 1; column < row.length; column++) {
      if (Double.isFinite(row[column])) {
        point.addField(columns.get(column), row[column]);
      }
    }
    return point.build();
  }

  /** Gives the last rows a moment to go. */
  @Override
  public void close() {
    closing.countDown();
    try {
      sender.join(TIMEOUT.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    sender.interrupt();
    if (unsent.get() > 0) {
      warnings.accept(
          "%s rows did not reach InfluxDB at %s: %s. trajectory.csv has them all."
              .formatted(unsent.get(), spec.url(), trouble));
    }
  }
}
