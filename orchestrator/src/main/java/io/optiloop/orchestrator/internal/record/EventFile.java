package io.optiloop.orchestrator.internal.record;

import com.fasterxml.jackson.databind.MappingIterator;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Writes an events.csv or a batches.csv. A resumed simulation derives those from the stored rows
 * again, so the old file stays until {@link #open}, and is then replaced by all that was written
 * before.
 */
public final class EventFile extends Writer {
  /** The characters that wait for room on a full disk. */
  private static final int MOST_WAITING = 1_000_000;

  private final Path path;
  private final boolean patient;
  private final StringBuilder waiting = new StringBuilder();
  private @Nullable RandomAccessFile file;

  /** A patient file keeps the rows that the disk refuses, and tries again with the next. */
  public EventFile(Path path, boolean patient) {
    this.path = path;
    this.patient = patient;
  }

  public synchronized void open() throws IOException {
    Disk.replace(path, out -> out.append(waiting));
    waiting.setLength(0);
    file = Logs.open(path);
    file.seek(file.length());
  }

  /**
   * Goes on with the old file instead, after giving back its rows. Only the header may have been
   * written.
   */
  public synchronized void reopen(Consumer<String[]> reader) throws IOException {
    RandomAccessFile old = Logs.open(path);
    file = old;
    if (old.length() > 0) {
      waiting.setLength(0);
      try (MappingIterator<String[]> rows = Logs.rows(old)) {
        while (rows.hasNextValue()) {
          reader.accept(rows.nextValue());
        }
      }
    }
    old.seek(old.length());
  }

  /** Takes whole rows. */
  @Override
  public synchronized void write(char[] text, int from, int length) throws IOException {
    if (file == null || waiting.length() < MOST_WAITING) {
      waiting.append(text, from, length);
    }
    flush();
  }

  @Override
  public synchronized void flush() throws IOException {
    if (file == null || waiting.isEmpty()) {
      return;
    }
    try {
      Logs.append(file, waiting.toString().getBytes(StandardCharsets.UTF_8));
      waiting.setLength(0);
    } catch (IOException e) {
      if (!patient) {
        waiting.setLength(0);
        throw e;
      }
    }
  }

  @Override
  public synchronized void close() throws IOException {
    flush();
    if (file != null) {
      file.close();
    }
  }
}
