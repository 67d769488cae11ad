package io.optiloop.fmus.internal.ssp;

import io.optiloop.fmus.internal.description.BaseUnit;
import io.optiloop.fmus.internal.description.DefaultExperiment;
import io.optiloop.fmus.internal.description.XmlNode;
import io.optiloop.fmus.internal.ssp.SystemStructure.Connection;
import io.optiloop.fmus.internal.ssp.SystemStructure.Connector;
import io.optiloop.fmus.internal.ssp.SystemStructure.Endpoint;
import io.optiloop.fmus.internal.ssp.SystemStructure.ParameterBinding;
import io.optiloop.fmus.internal.ssp.SystemStructure.Part;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Names;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Reads a SystemStructure.ssd, and those that it refers to. It opens no FMU's description. */
public final class StructureReader {
  private static final String ROOT = "SystemStructureDescription";
  private static final String FMU = "application/x-fmu-sharedlibrary";
  private static final String DEFINITION = "application/x-ssp-definition";
  private static final String PACKAGE = "application/x-ssp-package";

  /** Where the Open Simulation Platform and OMSimulator note the time between exchanges. */
  private static final Map<String, String> STEPS =
      Map.of(
          "FixedStepAlgorithm",
          "baseStepSize",
          "FixedStepMaster",
          "stepSize",
          "VariableStepMaster",
          "maximumStepSize",
          "VariableStepSolver",
          "maximumStepSize");

  /** A structure file. */
  private record Document(SspFiles.Entry file, XmlNode root, Map<String, BaseUnit> units) {
    static Document of(SspFiles.Entry file) {
      XmlNode root = file.parse();
      if (!root.name().equals(ROOT) || root.find("System").isEmpty()) {
        throw root.place()
            .error("this is not a <" + ROOT + "> with a <System> in it. Export the system again.");
      }
      if (!root.text("version").matches("[12]\\..*")) {
        throw root.place()
            .error("the version is '" + root.text("version") + "'. Export the system as SSP 1.0.");
      }
      return new Document(file, root, BaseUnit.definitions(root.child("Units")));
    }
  }

  /** One end of a connection, and whether it is known to send or to take. */
  private record End(Endpoint endpoint, Optional<Boolean> sends) {}

  private final List<Part> parts = new ArrayList<>();
  private final Map<Endpoint, Connector> connectors = new LinkedHashMap<>();
  private final List<Connection> connections = new ArrayList<>();
  private final List<ParameterBinding> bindings = new ArrayList<>();
  private final Set<String> elements = new HashSet<>();

  /** The dictionary that each reference to one stands for. */
  private final Map<String, String> references = new HashMap<>();

  private int depth;

  private StructureReader() {}

  public static SystemStructure read(SspFiles files) {
    Document document = Document.of(files.top());
    StructureReader reader = new StructureReader();
    XmlNode system = document.root.child("System");
    reader.system(document, system, "", Map.of());
    XmlNode times = document.root.child("DefaultExperiment");
    OptionalDouble step =
        descendants(document.root)
            .filter(node -> STEPS.containsKey(node.name()))
            .flatMapToDouble(node -> node.positive(STEPS.getOrDefault(node.name(), "")).stream())
            .min();
    return new SystemStructure(
        document.root.text("name"),
        system.over(document.root).text("description"),
        document.root.text("generationTool"),
        new DefaultExperiment(
            times.number("startTime"), times.number("stopTime"), step, OptionalDouble.empty()),
        List.copyOf(reader.parts),
        Collections.unmodifiableMap(reader.connectors),
        List.copyOf(reader.connections),
        List.copyOf(reader.bindings),
        document.units);
  }

  /** A structure file with all that it needs, as one archive; empty for any other file. */
  public static Optional<byte[]> packed(Path file) throws IOException {
    if (!SspFiles.isStructure(file)) {
      return Optional.empty();
    }
    try (SspFiles files = new SspFiles(file, warning -> {})) {
      read(files);
      return Optional.of(files.pack());
    }
  }

  private static Stream<XmlNode> descendants(XmlNode node) {
    return Stream.concat(
        Stream.of(node), node.children().stream().flatMap(StructureReader::descendants));
  }

  private void system(Document document, XmlNode system, String path, Map<String, String> outer) {
    Limit.INSTANCE_DEPTH.check(++depth, system.place());
    declare(document, system, path);
    Map<String, String> dictionaries = new HashMap<>(outer);
    for (XmlNode dictionary : system.child("SignalDictionaries").all("SignalDictionary")) {
      dictionaries.put(
          dictionary.required("name"), new Endpoint(path, dictionary.text("name")).toString());
    }
    Set<String> own = new LinkedHashSet<>();
    for (XmlNode element : system.child("Elements").children()) {
      String name = new Endpoint(path, element.required("name")).toString();
      if (!elements.add(name)) {
        throw element.place().error("there are two elements called '" + name + "'. Rename one.");
      }
      Limit.SSP_ELEMENTS.check(elements.size(), element.place());
      own.add(element.text("name"));
      switch (element.name()) {
        case "System" -> system(document, element, name, dictionaries);
        case "Component" -> component(document, element, name, dictionaries);
        case "SignalDictionaryReference" -> reference(document, element, name, dictionaries);
        default ->
            throw element
                .place()
                .error(
                    "<"
                        + element.name()
                        + "> is no Component, System or SignalDictionaryReference.");
      }
    }
    system
        .child("Connections")
        .all("Connection")
        .forEach(connection -> connect(connection, path, own));
    // After those of its elements, over which they take precedence.
    bind(document, system, path, document::file);
    depth--;
  }

  private void component(
      Document document, XmlNode component, String path, Map<String, String> dictionaries) {
    String[] source = (component.required("source") + "#").split("#", -1);
    String type = component.attributes().getOrDefault("type", FMU);
    SspFiles.Entry file =
        source[0].isEmpty() ? document.file : document.file.resolve(source[0], component.place());
    if (type.equals(FMU) && !source[0].isEmpty()) {
      parts.add(new Part(path, file.onDisk(), file.place(), component.text("implementation")));
      declare(document, component, path);
      bind(document, component, path, () -> file.inside("FMU"));
      return;
    }
    if (!source[0].isEmpty() && !type.equals(DEFINITION) && !type.equals(PACKAGE)) {
      throw component
          .place()
          .error(
              "'"
                  + path
                  + "' is of the type "
                  + type
                  + ". Only FMUs and other systems can be components.");
    }
    boolean packaged = type.equals(PACKAGE);
    Document inner =
        Document.of(
            packaged
                ? file.inside("SSP")
                    .resolve(
                        source[1].isEmpty() ? SspFiles.STRUCTURE : source[1], component.place())
                : file);
    XmlNode system =
        packaged || source[1].isEmpty()
            ? inner.root.child("System")
            : descendants(inner.root)
                .filter(node -> node.name().equals("System") && node.text("id").equals(source[1]))
                .findFirst()
                .orElseThrow(
                    () ->
                        component
                            .place()
                            .error(
                                "no system has the id '" + source[1] + "'. Correct the source."));
    system(inner, system, path, dictionaries);
    bind(document, component, path, inner::file);
  }

  private void reference(
      Document document, XmlNode reference, String path, Map<String, String> dictionaries) {
    String name = reference.required("dictionary");
    String dictionary = dictionaries.get(name);
    if (dictionary == null) {
      throw reference
          .place()
          .error(
              "there is no signal dictionary '"
                  + name
                  + "'. "
                  + Names.suggest(name, dictionaries.keySet()));
    }
    references.put(path, dictionary);
    declare(document, reference, dictionary);
  }

  private void declare(Document document, XmlNode element, String path) {
    for (XmlNode connector : element.child("Connectors").all("Connector")) {
      XmlNode real =
          connector
              .find("Real")
              .or(() -> connector.find("Float64"))
              .orElse(connector.child("Float32"));
      String enumeration = connector.child("Enumeration").text("name");
      Map<String, Long> items = new LinkedHashMap<>();
      document.root.child("Enumerations").all("Enumeration").stream()
          .filter(each -> each.text("name").equals(enumeration))
          .flatMap(each -> each.all("Item").stream())
          .forEach(
              item -> items.put(item.text("name"), (long) Transformation.number(item, "value", 0)));
      connectors.putIfAbsent(
          new Endpoint(path, connector.required("name")),
          new Connector(
              element.name().equals("SignalDictionaryReference") ? "inout" : connector.text("kind"),
              DeclaredUnit.of(real.text("unit"), document.units),
              items,
              connector.text("description"),
              connector.place()));
    }
  }

  private void bind(
      Document document, XmlNode element, String path, Supplier<SspFiles.Entry> component) {
    BindingReader reader = new BindingReader(document.file, component, document.units);
    element
        .child("ParameterBindings")
        .all("ParameterBinding")
        .forEach(binding -> bindings.add(reader.read(binding, path)));
  }

  /** Start and end say nothing of the direction; the kinds of the connectors do. */
  private void connect(XmlNode connection, String path, Set<String> own) {
    End start = end(connection, "start", path, own);
    End end = end(connection, "end", path, own);
    if (start.sends.isPresent() && start.sends.equals(end.sends)) {
      throw connection
          .place()
          .error(
              "'%s' and '%s' both %s. Connect an output to an input."
                  .formatted(
                      start.endpoint,
                      end.endpoint,
                      start.sends.get() ? "send a value" : "take a value"));
    }
    boolean forward = start.sends.orElse(!end.sends.orElse(false));
    connections.add(
        new Connection(
            (forward ? start : end).endpoint,
            (forward ? end : start).endpoint,
            Transformation.of(connection),
            connection.place()));
  }

  private End end(XmlNode connection, String side, String path, Set<String> own) {
    String element = connection.text(side + "Element");
    if (!element.isEmpty() && !own.contains(element)) {
      throw connection
          .place()
          .error("this system has no element '" + element + "'. " + Names.suggest(element, own));
    }
    if (!connection.text(side + "Indices").isEmpty()) {
      throw connection
          .place()
          .error(
              "a connection to a part of an array is not SSP 1.0. Connect the elements by their"
                  + " names.");
    }
    String owner = element.isEmpty() ? path : new Endpoint(path, element).toString();
    Endpoint endpoint =
        new Endpoint(
            references.getOrDefault(owner, owner), connection.required(side + "Connector"));
    Connector connector = connectors.get(endpoint);
    // Seen from inside, a system's inputs send.
    return new End(
        endpoint,
        switch (connector == null ? "" : connector.kind()) {
          case "input", "parameter" -> Optional.of(element.isEmpty());
          case "output", "calculatedParameter" -> Optional.of(!element.isEmpty());
          default -> Optional.empty();
        });
  }
}
