package io.optiloop.fmus.internal.description;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** Reads modelDescription.xml. What breaks the schema but can be worked round is a warning. */
public final class DescriptionReader {
  private static final int MAX_WARNINGS = 5;

  private final XmlNode root;
  private final int version;
  private final Consumer<String> listener;
  private final Map<String, FmuVariable> variables = new LinkedHashMap<>();

  // By the number that ModelStructure uses: the index in FMI 2, the value reference in FMI 3.
  private final Map<Long, FmuVariable> numbered = new HashMap<>();
  private final Map<Long, String> derivativeOf = new HashMap<>();

  private int warnings;

  private DescriptionReader(XmlNode root, Consumer<String> listener) {
    this.root = root;
    this.listener = listener;
    if (!root.name().equals("fmiModelDescription")) {
      throw root.place().error("the root is <" + root.name() + ">, not <fmiModelDescription>.");
    }
    String declared = root.required("fmiVersion").strip();
    if (!declared.matches("[123]\\..*")) {
      throw root.place().error("FMI " + declared + " is not supported; export as FMI 2.0 or 3.0.");
    }
    version = declared.charAt(0) - '0';
  }

  /**
   * Reads a description.
   *
   * @param settings the user's values by name; structural parameters among them size the arrays
   */
  public static ModelDescription read(
      byte[] xml, String file, Map<String, String> settings, Consumer<String> warnings) {
    return new DescriptionReader(XmlNode.parse(xml, file, warnings), warnings).describe(settings);
  }

  private ModelDescription describe(Map<String, String> settings) {
    readVariables(new VariableReader(root, version, settings, this::warn));
    XmlNode experiment = root.child("DefaultExperiment");
    Optional<XmlNode> coSimulation = root.find("CoSimulation");
    Optional<XmlNode> modelExchange = root.find("ModelExchange");
    if (version == 1) {
      coSimulation =
          root.child("Implementation").children().stream()
              .findFirst()
              .map(kind -> kind.child("Capabilities").over(root));
      modelExchange = coSimulation.isPresent() ? Optional.empty() : Optional.of(root);
    }
    return new ModelDescription(
        version,
        root.text("modelName"),
        root.text(version == 3 ? "instantiationToken" : "guid"),
        root.text("description"),
        root.text("generationTool"),
        coSimulation.map(DescriptionReader::capabilities),
        modelExchange.map(DescriptionReader::capabilities),
        new DefaultExperiment(
            experiment.number("startTime"),
            experiment.number("stopTime"),
            experiment.positive("stepSize"),
            experiment.positive("tolerance")),
        List.copyOf(variables.values()),
        elements(),
        structure(),
        root.child("LogCategories").all("Category").stream()
            .map(each -> each.text("name"))
            .toList(),
        BaseUnit.definitions(root.child("UnitDefinitions")));
  }

  private static Capabilities capabilities(XmlNode node) {
    return new Capabilities(
        node.required("modelIdentifier"),
        node.flag("canHandleVariableCommunicationStepSize"),
        node.positive("fixedInternalStepSize"),
        node.flag("canGetAndSetFMUstate") || node.flag("canGetAndSetFMUState"),
        node.flag("providesDirectionalDerivative") || node.flag("providesDirectionalDerivatives"),
        node.flag("canBeInstantiatedOnlyOncePerProcess"),
        node.flag("needsExecutionTool"),
        node.flag("hasEventMode"),
        node.flag("mightReturnEarlyFromDoStep"),
        node.child("SourceFiles").all("File").stream().map(file -> file.text("name")).toList());
  }

  private void readVariables(VariableReader reader) {
    Map<Long, String> inputs = new HashMap<>();
    long index = 0;
    for (XmlNode node : root.child("ModelVariables").children()) {
      List<FmuVariable> names = reader.read(node);
      FmuVariable variable = names.get(0);
      index++;
      long number = version == 3 ? Integer.toUnsignedLong(variable.reference()) : index;
      numbered.put(number, variable);
      derivativeOf.put(number, reader.typed(node).text("derivative"));
      for (FmuVariable named : names) {
        if (variables.putIfAbsent(named.name(), named) != null) {
          warn(node.place() + ": '" + named.name() + "' is declared twice; the first is used.");
        }
      }
      if (variable.causality() == FmuVariable.Causality.INPUT) {
        String other = inputs.putIfAbsent(variable.storage(), variable.name());
        if (other != null && variable.alias() == FmuVariable.Alias.NONE) {
          warn(
              "%s: the inputs '%s' and '%s' share a value reference, so they are one value."
                  .formatted(node.place(), other, variable.name()));
        }
      }
    }
  }

  private List<Element> elements() {
    List<Element> elements = new ArrayList<>();
    for (FmuVariable variable : variables.values()) {
      for (int i = 0; variable.type().isNumeric() && i < variable.size(); i++) {
        elements.add(new Element(variable, i));
      }
      if (elements.size() > VariableReader.MAX_ELEMENTS) {
        throw root.place().error("more than " + VariableReader.MAX_ELEMENTS + " numbers.");
      }
    }
    return List.copyOf(elements);
  }

  private ModelStructure structure() {
    XmlNode node = root.child("ModelStructure");
    String key = version == 3 ? "valueReference" : "index";
    List<FmuVariable> derivatives = new ArrayList<>();
    List<FmuVariable> states = new ArrayList<>();
    for (XmlNode unknown :
        version == 3
            ? node.all("ContinuousStateDerivative")
            : node.child("Derivatives").children()) {
      derivatives.add(listed(unknown, key));
      find(derivativeOf.getOrDefault(unknown.whole(key, Long.MAX_VALUE), ""))
          .ifPresent(states::add);
    }

    for (XmlNode output : version == 3 ? node.all("Output") : node.child("Outputs").children()) {
      if (find(output.text(key)).isEmpty()
          || Values.words(output.text("dependencies")).stream()
              .map(this::find)
              .anyMatch(Optional::isEmpty)) {
        warn(output.place() + ": this entry of ModelStructure names no variable; it is ignored.");
      }
    }
    double indicators = root.number("numberOfEventIndicators").orElse(0);
    for (XmlNode indicator : node.all("EventIndicator")) {
      indicators += listed(indicator, key).size();
    }
    if (indicators < 0 || indicators > VariableReader.MAX_ELEMENTS) {
      throw root.place().error("there cannot be " + Values.text(indicators) + " event indicators.");
    }
    return new ModelStructure(
        List.copyOf(derivatives),
        states.size() == derivatives.size() ? List.copyOf(states) : List.of(),
        (int) indicators,
        root.child("ModelVariables").all("Clock").stream()
            .filter(clock -> clock.text("causality").equals("input"))
            .filter(clock -> !clock.text("intervalVariability").equals("triggered"))
            .map(clock -> clock.text("name"))
            .toList());
  }

  private FmuVariable listed(XmlNode node, String key) {
    return find(node.text(key))
        .orElseThrow(() -> node.place().error("this " + key + " names no variable."));
  }

  private Optional<FmuVariable> find(String text) {
    double number = Values.number(text);
    return number >= 0 ? Optional.ofNullable(numbered.get((long) number)) : Optional.empty();
  }

  private void warn(String warning) {
    if (warnings++ < MAX_WARNINGS) {
      listener.accept(warning);
    }
  }
}
