package io.optiloop.orchestrator.internal.record;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Writes an events.csv or a batches.csv. A resumed run derives those from the stored rows again, so
 * the old file stays until {@link #open}, and is then replaced by all that was written before.
 */
public final class EventFile extends Writer {
  private final Path path;
  private final StringBuilder early = new StringBuilder();
  private @Nullable RandomAccessFile file;

  public EventFile(Path path) {
    this.path = path;
  }

  public synchronized void open() throws IOException {
    Disk.replace(path, out -> out.append(early));
    early.setLength(0);
    file = Logs.open(path);
    file.seek(file.length());
  }

  /** Takes whole rows. */
  @Override
  public synchronized void write(char[] text, int from, int length) throws IOException {
    if (file == null) {
      early.append(text, from, length);
    } else {
      Logs.append(file, new String(text, from, length).getBytes(StandardCharsets.UTF_8));
    }
  }

  @Override
  public void flush() {}

  @Override
  public synchronized void close() throws IOException {
    if (file != null) {
      file.close();
    }
  }
}
