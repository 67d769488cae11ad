package io.optiloop.orchestrator.internal.cli;

import java.io.PrintWriter;
import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;

/** Where a command writes: results to standard output, progress and warnings to standard error. */
final class Terminal {
  private final PrintWriter out;
  private final PrintWriter err;
  private final Set<String> warned = ConcurrentHashMap.newKeySet();

  Terminal(PrintWriter out, PrintWriter err) {
    this.out = out;
    this.err = err;
  }

  void print(String text) {
    out.print(text);
    out.flush();
  }

  /** Says each warning once. */
  void warn(String warning) {
    if (warned.add(warning)) {
      note("warning: " + warning);
    }
  }

  void note(String line) {
    err.println(line);
    err.flush();
  }

  Progress progress(String task, long total) {
    return new Progress(task, total);
  }

  /**
   * A bar with the time left, on a terminal; a line now and then in a log. It shows after a moment.
   */
  final class Progress implements AutoCloseable {
    private static final long BAR_AFTER = 300_000_000;
    private static final long LINE_EVERY = 10_000_000_000L;

    private final String task;
    private final long total;
    private final long begun = System.nanoTime();

    /** Java cannot tell whether standard error is a terminal, so the launcher says. */
    private final boolean interactive = Boolean.getBoolean("optiloop.terminal");

    private long due = interactive ? BAR_AFTER : LINE_EVERY;
    private @Nullable ProgressBar bar;

    private Progress(String task, long total) {
      this.task = task;
      this.total = total;
    }

    synchronized void reached(long done) {
      long elapsed = System.nanoTime() - begun;
      if (bar != null) {
        bar.stepTo(done);
      } else if (elapsed > due && interactive) {
        bar =
            new ProgressBarBuilder()
                .setTaskName(task)
                .setInitialMax(total)
                .setStyle(ProgressBarStyle.ASCII)
                .setUpdateIntervalMillis(100)
                .clearDisplayOnFinish()
                .startsFrom(done, Duration.ofNanos(elapsed))
                .build();
      } else if (elapsed > due) {
        due = elapsed + LINE_EVERY;
        note(
            String.format(
                Locale.ROOT,
                "%s: %d of %d, about %.0f s left",
                task,
                done,
                total,
                elapsed / 1e9 * (total - done) / Math.max(1, done)));
      }
    }

    @Override
    public synchronized void close() {
      if (bar != null) {
        bar.close();
      }
    }
  }
}
