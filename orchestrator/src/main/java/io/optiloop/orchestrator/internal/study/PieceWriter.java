package io.optiloop.orchestrator.internal.study;

import java.io.ByteArrayOutputStream;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Hands one file of a run to a sink, in pieces. Closing it throws what the sink has thrown. */
final class PieceWriter extends Writer {
  private final Sink sink;
  private final int run;
  private final String file;
  private final ByteArrayOutputStream held = new ByteArrayOutputStream();
  private long offset;
  private boolean closed;
  private @Nullable RuntimeException failure;

  PieceWriter(Sink sink, int run, String file) {
    this.sink = sink;
    this.run = run;
    this.file = file;
  }

  /** A surrogate pair must not be split between calls. */
  @Override
  public void write(char[] text, int from, int length) {
    add(new String(text, from, length).getBytes(StandardCharsets.UTF_8));
  }

  synchronized void add(byte[] bytes) {
    for (int from = 0; from < bytes.length && !closed; ) {
      int length = Math.min(bytes.length - from, Sink.CHUNK - held.size());
      held.write(bytes, from, length);
      from += length;
      if (held.size() == Sink.CHUNK) {
        send();
      }
    }
  }

  private void send() {
    try {
      sink.put(new Sink.Piece(run, file, offset, held.toByteArray()));
    } catch (RuntimeException e) {
      failure = e;
      throw e;
    }
    offset += held.size();
    held.reset();
  }

  /** An unfinished run is played again from its start, so its rows need not be safe. */
  @Override
  public void flush() {}

  @Override
  public synchronized void close() {
    closed = true;
    if (failure != null) {
      throw failure;
    }
    if (held.size() > 0) {
      send();
    }
  }
}
