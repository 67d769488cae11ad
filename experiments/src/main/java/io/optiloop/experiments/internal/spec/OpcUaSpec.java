package io.optiloop.experiments.internal.spec;

import io.optiloop.control.Setting;
import io.optiloop.experiments.internal.files.Endless;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A plant behind an OPC UA server. */
public record OpcUaSpec(
    @Setting(value = "the server, such as opc.tcp://127.0.0.1:4840.", required = true) String url,
    @Setting("Whether anything is written. Default: false, so that the run only advises.")
        @Nullable Boolean write,
    @Setting(
            "The plant's inputs, each with its node. Default: the experiment's inputs and"
                + " disturbances.")
        @Nullable Map<String, Tag> inputs,
    @Setting("The plant's outputs, each with its node. Default: the experiment's measurements.")
        @Nullable Map<String, Tag> outputs,
    @Setting(
            "Those of the experiment's constants that are read from the server, each with its"
                + " node.")
        @Nullable Map<String, Tag> constants,
    @Setting("The node of a switch. No input is written unless it reads true, or other than 0.")
        @Nullable String enable,
    @Setting("A node to which a counter is written at each sample.") @Nullable String heartbeat,
    @Setting(
            "A node to which the loop's state is written: 0 stopped, 1 controlling, 2 advising, 3"
                + " held.")
        @Nullable String status,
    @Setting(
            value = "Plant seconds in a second, for a server that is not Optiloop's. Default: 1.",
            positive = true)
        @Nullable Double speed,
    @Setting(value = "How long one request may take. Default: 5 s.", positive = true, max = 1e6)
        @Nullable Duration timeout,
    @Setting(
            value =
                "How long the server may be out of reach before the run fails, or never. Default:"
                    + " 10 min; never if time.end is.",
            min = 0)
        @Endless
        @Nullable Duration patience,
    @Setting("A user name. Default: anonymous.") @Nullable String user,
    @Setting("The environment variable that holds the user's password.")
        @Nullable String passwordVariable,
    @Setting("Signs and encrypts the connection. Default: neither.") @Nullable Security security) {

  /** One variable on the server. */
  public record Tag(
      @Setting(
              "Its node, such as ns=2;s=FIC101.SP or nsu=urn:site;i=7. Default: its name on"
                  + " Optiloop's server.")
          @Nullable String value,
      @Setting(
              "The least value that is ever written, or believed of a disturbance or constant."
                  + " Default: the input's min.")
          @Nullable Double min,
      @Setting("The greatest. Default: the input's max.") @Nullable Double max,
      @Setting(
              "Two values that the node holds, as [0, 27648]. Default: it holds the variable"
                  + " itself.")
          @Nullable List<Double> raw,
      @Setting("The variable's values at those two.") @Nullable List<Double> range,
      @Setting(
              "Of an input: the node with the value that the plant really has. Default: the one"
                  + " that is written.")
          @Nullable Address readBack,
      @Setting(
              "Of an input: the node that says whether Optiloop may write it. Default: it always"
                  + " may.")
          @Nullable String mode,
      @Setting(
              "The numbers or words of that node under which it may. Default: true, or any number"
                  + " but 0.")
          @Nullable List<String> auto,
      @Setting("Of an input: the node with the operator's lower limit.") @Nullable Address low,
      @Setting("Likewise, with the upper limit.") @Nullable Address high,
      @Setting(
              value =
                  "Of a measurement: how long its source timestamp may stand still, or never."
                      + " Default: until the inputs have moved.",
              positive = true)
          @Endless
          @Nullable Duration maxAge) {

    /** A variable of Optiloop's own server. */
    public static final Tag BY_NAME =
        new Tag(null, null, null, null, null, null, null, null, null, null, null);

    public Tag {
      checkScale(raw, range);
      if (auto != null && mode == null) {
        throw new IllegalArgumentException(
            "'auto' lists values of the node in 'mode'. Add that key, or remove this one.");
      }
    }

    public Tag between(@Nullable Double least, @Nullable Double most) {
      return new Tag(value, least, most, raw, range, readBack, mode, auto, low, high, maxAge);
    }

    /** The further nodes of an input, by their keys. */
    public Map<String, String> companions() {
      Map<String, String> nodes = new LinkedHashMap<>();
      Optional.ofNullable(readBack).ifPresent(address -> nodes.put("read-back", address.value));
      Optional.ofNullable(mode).ifPresent(node -> nodes.put("mode", node));
      Optional.ofNullable(low).ifPresent(address -> nodes.put("low", address.value));
      Optional.ofNullable(high).ifPresent(address -> nodes.put("high", address.value));
      return nodes;
    }
  }

  /** A node that holds a number. */
  public record Address(
      @Setting(value = "its node.", required = true) String value,
      @Setting(
              "Two values that the node holds, as [0, 27648]. Default: it holds the number itself.")
          @Nullable List<Double> raw,
      @Setting("The numbers that those two stand for.") @Nullable List<Double> range) {
    public Address {
      checkScale(raw, range);
    }
  }

  /** The certificates of a secure connection. The key store is not copied to the result. */
  public record Security(
      @Setting(
              value =
                  "the path of a PKCS #12 file with the client's key and certificate, from the"
                      + " working folder.",
              required = true)
          String keyStore,
      @Setting(value = "the environment variable that holds its password.", required = true)
          String passwordVariable,
      @Setting(
              value = "the server's certificate, in DER or PEM; no other is accepted.",
              required = true)
          Path serverCertificate) {}

  private static void checkScale(@Nullable List<Double> raw, @Nullable List<Double> range) {
    if ((raw != null || range != null) && !(isPair(raw) && isPair(range))) {
      throw new IllegalArgumentException(
          "'raw' and 'range' go together, each with two different numbers, as in {raw: [0, 27648],"
              + " range: [0, 2]}.");
    }
  }

  private static boolean isPair(@Nullable List<Double> ends) {
    return ends != null && ends.size() == 2 && Math.abs(ends.get(0) - ends.get(1)) > 0;
  }

  /** Every variable: the inputs, the outputs and the constants. */
  public Map<String, Tag> tags() {
    Map<String, Tag> all = new LinkedHashMap<>();
    Stream.of(inputs, outputs, constants).filter(Objects::nonNull).forEach(all::putAll);
    return all;
  }

  /** Each node that is named, with what it is for. */
  public Map<String, String> nodes() {
    Map<String, String> nodes = new LinkedHashMap<>();
    tags()
        .forEach(
            (name, tag) -> {
              Optional.ofNullable(tag.value)
                  .ifPresent(node -> nodes.putIfAbsent(node, "'" + name + "'"));
              tag.companions()
                  .forEach(
                      (key, node) -> nodes.putIfAbsent(node, "the " + key + " of '" + name + "'"));
            });
    Optional.ofNullable(enable).ifPresent(node -> nodes.putIfAbsent(node, "the enable switch"));
    Optional.ofNullable(heartbeat).ifPresent(node -> nodes.putIfAbsent(node, "the heartbeat"));
    Optional.ofNullable(status).ifPresent(node -> nodes.putIfAbsent(node, "the status"));
    return nodes;
  }
}
