package io.optiloop.experiments.internal.files;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.io.NumberOutput;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.emitter.Emitter;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.NodeId;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.resolver.Resolver;
import org.yaml.snakeyaml.serializer.Serializer;

/** Writes nodes as YAML or JSON. */
public final class NodeWriter {
  private static final Resolver RESOLVER = new Resolver();
  private static final Pattern JSON_NUMBER =
      Pattern.compile("-?(0|[1-9]\\d*+)(\\.\\d++)?([eE][-+]?\\d++)?");
  private static final int MAX_ON_A_LINE = 6;

  private NodeWriter() {}

  /** The shortest text that reads back as the same number, in YAML 1.1 too. */
  public static String number(double value) {
    if (value == Math.rint(value) && Math.abs(value) < 1e15) {
      return Long.toString((long) value);
    }
    return NumberOutput.toString(value, true).replace("E-", "e-").replace("E", "e+");
  }

  public static String yaml(Node node) {
    DumperOptions options = new DumperOptions();
    options.setWidth(120);
    options.setSplitLines(false);
    StringWriter text = new StringWriter();
    try {
      Serializer serializer = new Serializer(new Emitter(text, options), RESOLVER, options, null);
      serializer.open();
      serializer.serialize(toYaml(node));
      serializer.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static org.yaml.snakeyaml.nodes.Node toYaml(Node node) {
    if (node instanceof Node.Mapping mapping) {
      List<NodeTuple> pairs = new ArrayList<>();
      mapping
          .entries()
          .forEach(
              (key, entry) -> pairs.add(new NodeTuple(scalar(key, false), toYaml(entry.value()))));
      return new MappingNode(
          Tag.MAP,
          pairs,
          style(mapping.entries().values().stream().map(Node.Entry::value).toList()));
    }
    if (node instanceof Node.Sequence list) {
      return new SequenceNode(
          Tag.SEQ, list.items().stream().map(NodeWriter::toYaml).toList(), style(list.items()));
    }
    return node instanceof Node.Scalar scalar
        ? scalar(scalar.text(), scalar.plain())
        : scalar("null", true);
  }

  private static DumperOptions.FlowStyle style(List<Node> items) {
    boolean brief =
        items.size() <= MAX_ON_A_LINE
            && items.stream()
                .allMatch(
                    item -> item instanceof Node.Scalar scalar && scalar.text().length() < 24);
    return brief ? DumperOptions.FlowStyle.FLOW : DumperOptions.FlowStyle.BLOCK;
  }

  private static ScalarNode scalar(String text, boolean plain) {
    return new ScalarNode(
        plain ? RESOLVER.resolve(NodeId.scalar, text, true) : Tag.STR,
        text,
        null,
        null,
        DumperOptions.ScalarStyle.PLAIN);
  }

  /** Indented, with a final line break. */
  public static String json(Node node) {
    Separators separators =
        Separators.createDefaultInstance().withObjectFieldValueSpacing(Separators.Spacing.AFTER);
    return json(
            node,
            new DefaultPrettyPrinter(separators)
                .withObjectIndenter(new DefaultIndenter("  ", "\n")))
        + "\n";
  }

  /** On one line. */
  public static String compactJson(Node node) {
    return json(node, null);
  }

  private static String json(Node node, @Nullable DefaultPrettyPrinter printer) {
    StringWriter text = new StringWriter();
    try (JsonGenerator out = new JsonFactory().createGenerator(text)) {
      out.setPrettyPrinter(printer);
      write(node, out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString();
  }

  private static void write(Node node, JsonGenerator out) throws IOException {
    if (node instanceof Node.Mapping mapping) {
      out.writeStartObject();
      for (Map.Entry<String, Node.Entry> entry : mapping.entries().entrySet()) {
        out.writeFieldName(entry.getKey());
        write(entry.getValue().value(), out);
      }
      out.writeEndObject();
    } else if (node instanceof Node.Sequence list) {
      out.writeStartArray();
      for (Node item : list.items()) {
        write(item, out);
      }
      out.writeEndArray();
    } else if (!(node instanceof Node.Scalar scalar)) {
      out.writeNull();
    } else if (scalar.plain()
        && (JSON_NUMBER.matcher(scalar.text()).matches()
            || scalar.text().equals("true")
            || scalar.text().equals("false"))) {
      out.writeRawValue(scalar.text());
    } else {
      out.writeString(scalar.text());
    }
  }
}
