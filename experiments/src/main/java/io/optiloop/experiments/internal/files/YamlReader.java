package io.optiloop.experiments.internal.files;

import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.io.TextFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.composer.Composer;
import org.yaml.snakeyaml.error.Mark;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.ReaderException;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.resolver.Resolver;

/** Reads YAML or JSON into nodes that know their places. It never constructs a tagged object. */
public final class YamlReader {
  private static final int LONGEST_WORD = 100_000;
  private static final int MAX_ALIASES = 1000;
  private static final int MAX_FROM_ALIASES = 100_000;

  private final String name;
  private final boolean numbered;
  private final long mostNodes;
  private final long deepest = Limit.NESTING.value();
  private long nodes;

  private YamlReader(String name, boolean numbered, int length) {
    this.name = name;
    this.numbered = numbered;
    mostNodes = 2L * length + MAX_FROM_ALIASES;
  }

  /** Reads a file, which messages call by the given name. */
  public static Node read(Path file, String name) {
    return parse(TextFiles.read(file, Limit.FILE_BYTES), name);
  }

  public static Node parse(String text, String name) {
    return new YamlReader(name, true, text.length()).document(text);
  }

  /** Reads a value from the command line, whose places have no line. */
  static Node value(String text, String name) {
    return new YamlReader(name, false, text.length()).document(text);
  }

  private Node document(String text) {
    LoaderOptions options = new LoaderOptions();
    options.setCodePointLimit(Integer.MAX_VALUE);
    options.setMaxAliasesForCollections(MAX_ALIASES);
    options.setNestingDepthLimit((int) Math.min(Integer.MAX_VALUE, deepest));
    String clean = tidy(text);
    try {
      org.yaml.snakeyaml.nodes.Node root =
          new Composer(new ParserImpl(new ShortWords(clean), options), new Resolver(), options)
              .getSingleNode();
      return root == null ? new Node.Empty(Place.of(name)) : convert(root, 0);
    } catch (MarkedYAMLException e) {
      throw place(e.getProblemMark()).error(explain(e));
    } catch (ReaderException e) {
      int line = 1 + (int) clean.codePoints().limit(e.getPosition()).filter(c -> c == '\n').count();
      throw new Place(name, line, 0)
          .error(
              String.format(
                  Locale.ROOT,
                  "the control character U+%04X is not allowed in YAML. Remove it.",
                  e.getCodePoint()));
    } catch (YAMLException | NumberFormatException e) {
      if (String.valueOf(e.getMessage()).contains("Nesting Depth")) {
        Limit.NESTING.check(deepest + 1, Place.of(name));
      }
      throw Place.of(name).error("this is not valid YAML: " + e.getMessage());
    }
  }

  /** The library's time for one word or comment grows with the square of its length. */
  private final class ShortWords extends StreamReader {
    ShortWords(String text) {
      super(text);
    }

    @Override
    public int peek(int ahead) {
      if (ahead > LONGEST_WORD) {
        throw place(getMark())
            .error(
                "this word or comment is over the limit of "
                    + LONGEST_WORD
                    + " characters. Break it with spaces or into lines.");
      }
      return super.peek(ahead);
    }
  }

  /** Undoes what editors and pasting do to a file, and keeps every line where it is. */
  private static String tidy(String text) {
    String plain = text.replace('\u00a0', ' ').replaceAll("(?m)^```\\w*$", "");
    String json = plain.replaceAll("(?m)^[ \\t]*+//.*$", "");
    if (json.stripLeading().startsWith("{")) {
      return json.replace('\t', ' ').replace("\\/", "/");
    }
    // Tabs alone indent as clearly as spaces do; only a mixture depends on their width.
    boolean mixed = Pattern.compile("(?m)^\\t*+ [ \\t]*+[^\\s#]").matcher(plain).find();
    return mixed
        ? plain.replaceAll("(?m)(?<=\\S)\\t++|(?<![ \\t])[ \\t]++$", " ")
        : plain.replace("\t", "  ");
  }

  private String explain(MarkedYAMLException e) {
    String problem = String.valueOf(e.getProblem());
    if (problem.contains("(TAB)")) {
      return "YAML does not allow a tab here. Indent with spaces.";
    }
    Mark begun = e.getContextMark();
    String line = begun != null && numbered ? " from line " + (begun.getLine() + 1) : "";
    String context = e.getContext() == null ? "" : " (" + e.getContext() + line + ")";
    return "this is not valid YAML: "
        + problem
        + context
        + ". Check the indentation and the brackets, and quote a value that holds ': ' or begins"
        + " with a symbol.";
  }

  private Place place(@Nullable Mark mark) {
    return mark != null && numbered
        ? new Place(name, mark.getLine() + 1, mark.getColumn() + 1)
        : Place.of(name);
  }

  private Node convert(org.yaml.snakeyaml.nodes.Node node, int depth) {
    Place place = place(node.getStartMark());
    if (depth > deepest) {
      Limit.NESTING.check(depth, place);
    }
    if (++nodes > mostNodes) {
      throw place.error(
          "aliases expand to more than "
              + MAX_FROM_ALIASES
              + " values. Write the values out, or use fewer aliases.");
    }
    if (node instanceof ScalarNode scalar) {
      return scalar.getTag().equals(Tag.NULL)
          ? new Node.Empty(place)
          : new Node.Scalar(scalar.getValue(), scalar.isPlain(), place);
    }
    if (node instanceof SequenceNode list) {
      List<Node> items = new ArrayList<>();
      for (org.yaml.snakeyaml.nodes.Node item : list.getValue()) {
        items.add(convert(item, depth + 1));
      }
      return new Node.Sequence(items, place);
    }
    return mapping((MappingNode) node, place, depth);
  }

  private Node mapping(MappingNode node, Place place, int depth) {
    Map<String, Node.Entry> entries = new LinkedHashMap<>();
    Map<String, Node.Entry> merged = new LinkedHashMap<>();
    for (NodeTuple pair : node.getValue()) {
      Place at = place(pair.getKeyNode().getStartMark());
      if (!(pair.getKeyNode() instanceof ScalarNode key)) {
        throw at.error(
            "a key must be a name, not a list or a group. Quote a name that holds brackets.");
      }
      Node value = convert(pair.getValueNode(), depth + 1);
      if (key.getTag().equals(Tag.MERGE)) {
        for (Node source : value instanceof Node.Sequence list ? list.items() : List.of(value)) {
          if (!(source instanceof Node.Mapping mapping)) {
            throw at.error("'<<' merges groups of keys, but this is " + source.describe() + ".");
          }
          mapping.entries().forEach(merged::putIfAbsent);
        }
        continue;
      }
      Node.Entry earlier = entries.put(key.getValue(), new Node.Entry(at, value));
      if (earlier != null) {
        throw at.error(
            "'%s' is given twice%s. Keep one."
                .formatted(
                    key.getValue(), numbered ? ", first on line " + earlier.place().line() : ""));
      }
    }
    merged.forEach(entries::putIfAbsent);
    return new Node.Mapping(entries, place);
  }
}
