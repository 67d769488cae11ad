package io.optiloop.tests;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned;

/**
 * A control system with a plant behind it, whose tags can be made to fail. The outputs follow y =
 * 2a + d and z = 2b with a lag of two samples. The optimum has 2 price a + b = 2 and a + 2b = 2.
 */
final class Dcs {
  static final double MAX_MOVE = 0.1;

  /** The model's gains are a quarter too low. */
  private static final String MODEL =
      """
      model Pair
        input Real a, b, d(start = 0);
        parameter Real gain = 1.5;
        output Real y(start = 3), z(start = 3);
        Real load = a + b;
      equation
        der(y) = (gain*a + d - y)/240;
        der(z) = (gain*b - z)/240;
      end Pair;
      """;

  private static final String EXPERIMENT =
      """
      time: {sample: 2 min, end: 100 min}
      plant:
        opcua:
          url: opc.tcp://127.0.0.1:%s
          write: true
          timeout: 30 s
          inputs:
            a: {value: 'ns=2;s=A.SP', read-back: 'ns=2;s=A.PV', mode: 'ns=2;s=A.MODE', high: 'ns=2;s=A.HIGH'}
            b: {value: 'ns=2;s=B.SP', mode: 'ns=2;s=B.MODE', auto: [RCAS]}
            d: ns=2;s=D
          outputs: {y: 'ns=2;s=Y', z: 'ns=2;s=Z'}
          constants: {price: 'ns=2;s=PRICE'}
          enable: ns=2;s=ENABLE
          heartbeat: ns=2;s=BEAT
          status: ns=2;s=STATUS
      model: {equations: pair.mo}
      inputs:
        a: {min: 0, max: 2, start: 1.5, max-move: 0.1}
        b: {min: 0, max: 2, start: 1.5, max-move: 0.1}
      measurements: {y: {}, z: {}}
      disturbances: {d: {value: 1, measured: true}}
      constants: {price: 1}
      objective: {maximize: y + z - price*a^2 - b^2 - a*b}
      """;

  static final double SAMPLE = 120;

  /** One node. */
  static final class Tag {
    final OpcUaDataType type;
    double value;
    long status;

    /** What it reads in place of its value. */
    double shown = Double.NaN;

    /** What a write is answered with. */
    long answer;

    /** The least value that it takes. */
    double floor = Double.NEGATIVE_INFINITY;

    /** Null unless its source has stopped. */
    DataValue frozen;

    Tag(OpcUaDataType type, double value) {
      this.type = type;
      this.value = value;
    }
  }

  /** A write that was accepted. */
  record Write(int sample, String tag, double value) {}

  final List<Write> writes = new CopyOnWriteArrayList<>();

  /** Every write that should never have been sent. */
  final List<String> offences = new CopyOnWriteArrayList<>();

  final Map<String, Tag> tags = new LinkedHashMap<>();

  /** Changes the tags at each sample, before the client reads them. */
  volatile IntConsumer script = sample -> {};

  /** Called whenever a tag has been read. */
  volatile Consumer<String> afterRead = name -> {};

  /** Whether its server takes only two nodes in a read and one in a write. */
  volatile boolean limited;

  /** Plant seconds in a second; zero if the client moves the plant. */
  final double speed;

  private final long begun = System.nanoTime();
  private double time;
  private int sample = -1;

  Dcs(double speed) {
    this.speed = speed;
    List.of("A.SP", "A.PV", "B.SP")
        .forEach(name -> tags.put(name, new Tag(OpcUaDataType.Float, 1.5)));
    List.of("D", "PRICE").forEach(name -> tags.put(name, new Tag(OpcUaDataType.Double, 1)));
    tags.put("Y", new Tag(OpcUaDataType.Double, 4));
    tags.put("Z", new Tag(OpcUaDataType.Double, 3));
    tags.put("Z.RAW", new Tag(OpcUaDataType.Int32, 3e6));
    tags.put("B.RAW", new Tag(OpcUaDataType.Int16, 75));
    tags.put("A.HIGH", new Tag(OpcUaDataType.Float, 2));
    tags.put("A.MODE", new Tag(OpcUaDataType.Int16, 1));
    tags.put("B.MODE", new Tag(OpcUaDataType.String, 1));
    tags.put("ENABLE", new Tag(OpcUaDataType.Boolean, 1));
    tags.put("BEAT", new Tag(OpcUaDataType.UInt16, 0));
    tags.put("STATUS", new Tag(OpcUaDataType.Int32, 0));
  }

  /** Writes the experiment for a server's port. */
  static Path experiment(Path folder, int port) throws IOException {
    Files.writeString(folder.resolve("pair.mo"), MODEL);
    return Files.writeString(folder.resolve("pair.yaml"), EXPERIMENT.formatted(port));
  }

  Tag tag(String name) {
    return tags.get(name);
  }

  synchronized double time() {
    return time;
  }

  synchronized int sample() {
    return sample;
  }

  /** The samples at which a tag was written. */
  List<Integer> samplesOf(String tag) {
    return writes.stream().filter(write -> write.tag.equals(tag)).map(Write::sample).toList();
  }

  List<Double> valuesOf(String tag) {
    return writes.stream().filter(write -> write.tag.equals(tag)).map(Write::value).toList();
  }

  synchronized void advanceTo(double later) {
    // In manual the flow stays where the operator has put it, and the set point does not track it.
    tag("A.PV").value = tag("A.MODE").value == 1 ? tag("A.SP").value : tag("A.PV").value;
    double share = -Math.expm1(-Math.max(0, later - time) / (2 * SAMPLE));
    tag("Y").value += share * (2 * tag("A.PV").value + tag("D").value - tag("Y").value);
    tag("Z").value += share * (2 * tag("B.SP").value - tag("Z").value);
    tag("Z.RAW").value = 1e6 * tag("Z").value;
    time = Math.max(time, later);
  }

  synchronized DataValue read(String name) {
    if (name.equals("Y")) {
      advanceTo(speed * (System.nanoTime() - begun) / 1e9);
      while (sample < Math.round(time / SAMPLE)) {
        script.accept(++sample);
      }
    }
    Tag tag = tag(name);
    double value = Double.isNaN(tag.shown) ? tag.value : tag.shown;
    StatusCode status = new StatusCode(tag.status);
    Variant variant =
        switch (tag.type) {
          case Float -> Variant.ofFloat((float) value);
          case Int16 -> Variant.ofInt16((short) value);
          case Int32 -> Variant.ofInt32((int) value);
          case UInt16 -> Variant.ofUInt16(Unsigned.ushort((int) value));
          case Boolean -> Variant.ofBoolean(value == 1);
          case String -> Variant.ofString(value == 1 ? "RCAS" : "MAN");
          default -> Variant.ofDouble(value);
        };
    // A sample's own moment, since two reads may fall into one tick of the clock.
    DateTime source = new DateTime(Instant.ofEpochSecond(1_700_000_000L + sample));
    DataValue data =
        tag.frozen != null
            ? tag.frozen
            : new DataValue(status.isBad() ? Variant.NULL_VALUE : variant, status, source);
    afterRead.accept(name);
    return data;
  }

  /** Returns the status of the write. */
  synchronized long write(String name, double value) {
    advanceTo(speed * (System.nanoTime() - begun) / 1e9);
    Tag tag = tag(name);
    if (name.endsWith(".SP")) {
      boolean allowed = tag("ENABLE").value == 1 && tag(name.replace("SP", "MODE")).value == 1;
      if (!allowed
          || value < 0
          || value > 2
          || Math.abs(value - (float) tag.value) > MAX_MOVE + 1e-12) {
        offences.add(
            "sample %s: %s from %s to %s%s"
                .formatted(sample, name, tag.value, value, allowed ? "" : ", without leave"));
      }
    }
    if (tag.answer != 0) {
      return tag.answer;
    }
    writes.add(new Write(sample, name, value));
    tag.value = Math.max(tag.floor, value);
    tag("B.SP").value = name.equals("B.RAW") ? value / 50 : tag("B.SP").value;
    return value < tag.floor ? StatusCodes.Good_Clamped : 0;
  }
}
