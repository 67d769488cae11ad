package io.optiloop.orchestrator.internal.links.influx;

import io.optiloop.experiments.internal.spec.RecordSpec;
import java.net.HttpURLConnection;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Copies rows to InfluxDB from a thread of its own. The run never waits for it. What may yet
 * succeed is sent again, what cannot is dropped, each trouble is told when it begins, and closing
 * counts the rows that were not stored.
 */
public final class InfluxRecorder implements AutoCloseable {
  /** The numbers that may wait, which take 32 MB, and those in one request. */
  private static final int MAX_WAITING = 4_000_000;

  private static final int BATCH = 20_000;

  /** What a row costs beside its numbers, counted in numbers. */
  private static final int ROW_OVERHEAD = 3;

  private static final Duration GATHER = Duration.ofMillis(200);
  private static final Duration LONGEST_PAUSE = Duration.ofSeconds(30);
  private static final int LONGEST_QUOTE = 300;
  private static final Pattern DROPPED = Pattern.compile("partial write.* dropped=(\\d{1,9})");

  private final String server;
  private final InfluxEndpoint endpoint;
  private final LineProtocol lines;
  private final RowQueue waiting;
  private final Consumer<String> warnings;
  private final CountDownLatch closing = new CountDownLatch(1);
  private final AtomicLong stored = new AtomicLong();
  private final Thread sender = new Thread(this::send, "optiloop-influx");
  private final int fullBatch;
  private volatile @Nullable Instant begun;
  private volatile String cause = "it did not keep up";
  private volatile boolean closed;

  // These belong to the sender.
  private int batch;
  private int largestTaken = Integer.MAX_VALUE;
  private int toldStatus = HttpURLConnection.HTTP_NO_CONTENT;
  private Duration backOff = GATHER;

  /** The first column is the time in seconds. The first row is stored under the present time. */
  public InfluxRecorder(
      RecordSpec.Influx spec, String name, List<String> columns, Consumer<String> warnings) {
    this.warnings = warnings;
    server = "InfluxDB at " + spec.url();
    endpoint = new InfluxEndpoint(spec);
    lines = new LineProtocol(Objects.requireNonNullElse(spec.measurement(), name), columns);
    waiting = new RowQueue(Math.max(1, MAX_WAITING / (columns.size() + ROW_OVERHEAD)));
    fullBatch = Math.max(1, BATCH / columns.size());
    batch = fullBatch;
    sender.setDaemon(true);
    sender.start();
  }

  /** Never waits for the database. Called by one thread at a time. */
  public void offer(double[] row) {
    if (begun == null) {
      begun = Instant.now().minusMillis(Math.round(row[0] * 1000));
    }
    waiting.add(row);
  }

  private void send() {
    try {
      Duration pause = Duration.ZERO;
      boolean last = false;
      while (!last || (pause.isZero() && waiting.size() > 0)) {
        Duration wait = pause.isZero() && waiting.size() < batch ? GATHER : pause;
        last = closing.await(wait.toMillis(), TimeUnit.MILLISECONDS);
        RowQueue.Head head = waiting.head(batch);
        pause = head.rows().isEmpty() || closed ? Duration.ZERO : write(head);
        if (closed) {
          return;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns the pause before the next request. Sending a row twice stores it once. */
  private Duration write(RowQueue.Head head) {
    Instant zero = Objects.requireNonNull(begun);
    List<String> texts =
        head.rows().stream().flatMap(row -> lines.line(zero, row).stream()).toList();
    String body = String.join("\n", texts);
    InfluxEndpoint.Answer answer = endpoint.write(body);
    if (answer.status() == 404 && answer.message().contains("database not found")) {
      endpoint.createDatabase();
      answer = endpoint.write(body);
    }
    int status = answer.status();
    // A proxy's login page comes with 200 too.
    if (status / 100 == 2 && answer.message().isEmpty()) {
      return taken(head, texts.size());
    }
    if ((status == 413 || status == 0) && head.rows().size() > 1) {
      // On a slow link a smaller request may end in time.
      batch = head.rows().size() / 2;
      if (status == 413) {
        largestTaken = batch;
        return Duration.ZERO;
      }
    }
    if (status == 400 || status == 413 || status == 422) {
      refused(head, texts.size(), answer);
      return Duration.ZERO;
    }
    tell(answer, "Rows wait, and are sent when it takes them.");
    backOff = Collections.min(List.of(backOff.multipliedBy(2), LONGEST_PAUSE));
    return Collections.max(List.of(backOff, answer.retryAfter()));
  }

  private Duration taken(RowQueue.Head head, int count) {
    waiting.remove(head);
    stored.addAndGet(count);
    batch = Math.min(Math.min(fullBatch, largestTaken), 2 * batch);
    backOff = GATHER;
    if (toldStatus != HttpURLConnection.HTTP_NO_CONTENT) {
      toldStatus = HttpURLConnection.HTTP_NO_CONTENT;
      warn("takes rows again, since " + now() + ".");
    }
    return Duration.ZERO;
  }

  /** The same request would be refused again, so a field or the rows have to go. */
  private void refused(RowQueue.Head head, int count, InfluxEndpoint.Answer answer) {
    Optional<String> field = lines.leaveOutConflict(answer.message());
    if (field.isPresent()) {
      warn(
          "has the field '%s' with another type, so that column is left out. To keep it, choose another 'measurement'."
              .formatted(field.get()));
      return;
    }
    Matcher dropped = DROPPED.matcher(answer.message());
    // Lines that cannot be parsed are not among those that the server counts.
    boolean counted = dropped.find() && !answer.message().contains("unable to parse");
    stored.addAndGet(counted ? Math.max(0, count - Integer.parseInt(dropped.group(1))) : 0);
    waiting.remove(head);
    tell(answer, "The rows that it refuses are dropped.");
  }

  private void tell(InfluxEndpoint.Answer answer, String consequence) {
    String said = answer.message();
    said = said.length() > LONGEST_QUOTE ? said.substring(0, LONGEST_QUOTE) + "..." : said;
    String trouble =
        answer.status() == 0
            ? "does not answer (" + said + ")"
            : "answers " + answer.status() + (said.isEmpty() ? "" : " (" + said + ")");
    cause = "it " + trouble;
    if (answer.status() != toldStatus) {
      toldStatus = answer.status();
      warn("%s, at %s. %s%s".formatted(trouble, now(), consequence, remedy(answer)));
    }
  }

  private static String remedy(InfluxEndpoint.Answer answer) {
    if (answer.status() == 401 || answer.status() == 403) {
      return " Check 'user' and 'password-variable', and the right to write.";
    }
    if (answer.status() == 404 && answer.message().contains("not found:")) {
      return " Create the database, or name one that exists.";
    }
    return answer.status() == 404 || answer.status() / 100 == 2 || answer.status() / 100 == 3
        ? " Check 'url': it is the address under which the server has /write."
        : "";
  }

  private static Instant now() {
    return Instant.now().truncatedTo(ChronoUnit.SECONDS);
  }

  private void warn(String news) {
    if (!closed) {
      warnings.accept(server + " " + news);
    }
  }

  /** Gives the last rows a moment to go. */
  @Override
  public void close() {
    closing.countDown();
    try {
      sender.join(InfluxEndpoint.TIMEOUT.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    closed = true;
    long lost = waiting.added() - stored.get();
    String why = cause;
    endpoint.close();
    if (lost > 0) {
      warnings.accept(
          "%s rows did not reach %s: %s. trajectory.csv has them.".formatted(lost, server, why));
    }
  }
}
