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
  /** A run of months may have any number of warnings. */
  private static final int MOST_REMEMBERED = 1000;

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
    if (warned.size() > MOST_REMEMBERED) {
      warned.clear();
    }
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
    private long begun = System.nanoTime();

    /** The work that was done when the clock started; negative until that is known. */
    private long first = -1;

    private boolean moving;

    /** Java cannot tell whether standard error is a terminal, so the launcher says. */
    private final boolean interactive = Boolean.getBoolean("optiloop.terminal");

    private long due = interactive ? BAR_AFTER : LINE_EVERY;
    private @Nullable ProgressBar bar;

    private Progress(String task, long total) {
      this.task = task;
      this.total = total;
    }

    /**
     * The pace is taken from the first advance on, so earlier work and a wait do not distort it.
     */
    synchronized void reached(long done) {
      if (!moving) {
        moving = first >= 0 && done > first;
        first = done;
        begun = System.nanoTime();
      }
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
                .startsFrom(first, Duration.ofNanos(elapsed))
                .build()
                .stepTo(done);
      } else if (elapsed > due) {
        due = elapsed + LINE_EVERY;
        String left =
            done == first
                ? ""
                : ", about " + roughly(elapsed / 1e9 * (total - done) / (done - first)) + " left";
        note(task + ": " + done + " of " + total + left);
      }
    }

    private static String roughly(double seconds) {
      if (seconds < 120) {
        return Math.round(seconds) + " s";
      }
      return seconds < 7200
          ? Math.round(seconds / 60) + " min"
          : String.format(Locale.ROOT, "%.1f h", seconds / 3600);
    }

    @Override
    public synchronized void close() {
      if (bar != null) {
        bar.close();
      }
    }
  }
}
