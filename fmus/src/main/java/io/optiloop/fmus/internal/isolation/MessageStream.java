package io.optiloop.fmus.internal.isolation;

import io.optiloop.fmus.internal.description.VariableValues;
import io.optiloop.fmus.internal.running.InstanceSpec;
import io.optiloop.fmus.internal.running.InstanceStart;
import io.optiloop.fmus.internal.running.Use;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SocketChannel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Buffered values over a socket. Failures are {@link UncheckedIOException}s. */
final class MessageStream {
  private static final Message[] MESSAGES = Message.values();
  private static final int BUFFER = 1 << 16;
  private static final long POLL_NANOS = 100_000;

  private final SocketChannel channel;
  private final ByteBuffer in =
      ByteBuffer.allocateDirect(BUFFER).order(ByteOrder.nativeOrder()).flip();
  private final ByteBuffer out = ByteBuffer.allocateDirect(BUFFER).order(ByteOrder.nativeOrder());

  private boolean prompt;

  MessageStream(SocketChannel channel) {
    this.channel = channel;
  }

  MessageStream put(Message message) {
    return putInt(message.ordinal());
  }

  MessageStream put(boolean value) {
    return putInt(value ? 1 : 0);
  }

  MessageStream putInt(int value) {
    room().putInt(value);
    return this;
  }

  MessageStream putDouble(double value) {
    room().putDouble(value);
    return this;
  }

  MessageStream put(int[] values) {
    putInt(values.length);
    for (int value : values) {
      putInt(value);
    }
    return this;
  }

  MessageStream put(double[] values) {
    return put(values, values.length);
  }

  MessageStream put(double[] values, int count) {
    putInt(count);
    for (int i = 0; i < count; i++) {
      putDouble(values[i]);
    }
    return this;
  }

  MessageStream put(String text) {
    return put(text.chars().toArray());
  }

  <T> MessageStream put(List<T> items, Consumer<T> writer) {
    putInt(items.size());
    items.forEach(writer);
    return this;
  }

  MessageStream putAssignments(List<VariableValues> assignments) {
    return put(assignments, given -> put(given.variable()).put(given.values(), this::put));
  }

  MessageStream put(InstanceSpec spec) {
    put(spec.name()).put(spec.binary()).put(spec.exchange()).put(spec.javaFmi());
    put(spec.isolated()).putInt(spec.use().ordinal()).putDouble(spec.tolerance());
    InstanceStart start = spec.start();
    return putDouble(start.time())
        .putDouble(start.stop())
        .putAssignments(start.assignments())
        .put(start.coupled());
  }

  void flush() {
    out.flip();
    try {
      while (out.hasRemaining()) {
        if (channel.write(out) == 0) {
          channel.configureBlocking(true);
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      out.clear();
    }
  }

  Message message() {
    int code = getInt();
    if (code < 0 || code >= MESSAGES.length) {
      throw new UncheckedIOException(new IOException("a garbled message"));
    }
    return MESSAGES[code];
  }

  boolean getBoolean() {
    return getInt() != 0;
  }

  int getInt() {
    return filled(4).getInt();
  }

  double getDouble() {
    return filled(8).getDouble();
  }

  int[] getInts() {
    int[] values = new int[getInt()];
    for (int i = 0; i < values.length; i++) {
      values[i] = getInt();
    }
    return values;
  }

  double[] getDoubles() {
    double[] values = new double[getInt()];
    Arrays.setAll(values, i -> getDouble());
    return values;
  }

  void getInto(double[] values) {
    for (int i = 0, count = getInt(); i < count; i++) {
      values[i] = getDouble();
    }
  }

  String getString() {
    int[] characters = getInts();
    return new String(characters, 0, characters.length);
  }

  <T> List<T> getList(Supplier<T> reader) {
    List<T> items = new ArrayList<>();
    for (int left = getInt(); left > 0; left--) {
      items.add(reader.get());
    }
    return items;
  }

  List<VariableValues> getAssignments() {
    return getList(() -> new VariableValues(getString(), getList(this::getString)));
  }

  InstanceSpec getSpec() {
    return new InstanceSpec(
        getString(),
        getString(),
        getBoolean(),
        getBoolean(),
        getBoolean(),
        Use.values()[getInt()],
        getDouble(),
        new InstanceStart(getDouble(), getDouble(), getAssignments(), getBoolean()));
  }

  /**
   * Waking a process takes longer than most answers do. So while they come soon, it looks for the
   * next before it sleeps.
   */
  @SuppressWarnings(
      "ThreadPriorityCheck") // On a busy machine the other process needs this core to answer.
  private int receive(ByteBuffer into) throws IOException {
    long begun = System.nanoTime();
    int read = 0;
    if (prompt) {
      channel.configureBlocking(false);
      for (read = channel.read(into);
          read == 0 && System.nanoTime() - begun < POLL_NANOS;
          read = channel.read(into)) {
        Thread.yield();
      }
    }
    // Only a blocking read takes note of an interrupt.
    if (read == 0 || Thread.currentThread().isInterrupted()) {
      channel.configureBlocking(true);
      read = channel.read(into);
    }
    prompt = System.nanoTime() - begun < 2 * POLL_NANOS;
    return read;
  }

  private ByteBuffer room() {
    if (out.remaining() < 8) {
      flush();
    }
    return out;
  }

  private ByteBuffer filled(int needed) {
    try {
      while (in.remaining() < needed) {
        int read = receive(in.compact());
        in.flip();
        if (read < 0) {
          throw new EOFException();
        }
      }
      return in;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
