package io.optiloop.fmus.internal.packaging;

import io.optiloop.fmus.internal.description.DefaultExperiment;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.models.Variable;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.function.Predicate;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Writes the FMI 2.0 description of what is exported. */
final class DescriptionWriter {
  private final XMLStreamWriter xml;
  private final Exported content;
  private final List<Variable> variables;
  private int depth;

  private DescriptionWriter(XMLStreamWriter xml, Exported content) {
    this.xml = xml;
    this.content = content;
    variables = content.variables();
  }

  /** The name of its binary. */
  static String identifier(Exported content) {
    return content.name().replaceAll("\\W", "_").replaceFirst("^(?=\\d|$)", "_");
  }

  static byte[] write(Exported content, DefaultExperiment experiment, boolean savesState) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      XMLStreamWriter xml =
          XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(bytes, "UTF-8");
      xml.writeStartDocument("UTF-8", "1.0");
      DescriptionWriter writer = new DescriptionWriter(xml, content);
      String saves = Boolean.toString(savesState);
      writer
          .open("fmiModelDescription")
          .with("fmiVersion", "2.0")
          .with("modelName", content.name())
          .with("guid", content.guid())
          .with("generationTool", "Optiloop");
      writer
          .leaf("CoSimulation")
          .with("modelIdentifier", identifier(content))
          .with("canHandleVariableCommunicationStepSize", "true")
          .with("canNotUseMemoryManagementFunctions", "true")
          .with("canGetAndSetFMUstate", saves)
          .with("canSerializeFMUstate", saves);
      writer.units();
      writer.experiment(experiment);
      writer.variables();
      writer.structure();
      writer.close();
      xml.close();
    } catch (XMLStreamException e) {
      throw new IllegalStateException(e);
    }
    return bytes.toByteArray();
  }

  private void units() throws XMLStreamException {
    List<String> units =
        variables.stream().map(Variable::unit).filter(unit -> !unit.isEmpty()).distinct().toList();
    if (!units.isEmpty()) {
      open("UnitDefinitions");
      for (String unit : units) {
        leaf("Unit").with("name", unit);
      }
      close();
    }
  }

  private void experiment(DefaultExperiment experiment) throws XMLStreamException {
    String stop = number(experiment.stop().orElse(Double.NaN));
    String step = number(experiment.step().orElse(Double.NaN));
    if (!stop.isEmpty() || !step.isEmpty()) {
      leaf("DefaultExperiment")
          .with("startTime", "0")
          .with("stopTime", stop)
          .with("stepSize", step);
    }
  }

  private void variables() throws XMLStreamException {
    open("ModelVariables");
    for (int i = 0; i < variables.size(); i++) {
      Variable variable = variables.get(i);
      boolean exact = hasStart(variable);
      String causality =
          switch (variable.role()) {
            case PARAMETER -> exact ? "parameter" : "calculatedParameter";
            case INPUT -> "input";
            case STATE, OUTPUT -> "output";
            case LOCAL -> "local";
          };
      open("ScalarVariable")
          .with("name", variable.name())
          .with("valueReference", Integer.toString(i))
          .with("description", variable.description())
          .with("causality", causality)
          .with("variability", variability(variable))
          .with("initial", causality.equals("input") ? "" : exact ? "exact" : "calculated");
      leaf("Real")
          .with("unit", variable.unit())
          .with("min", number(variable.min()))
          .with("max", number(variable.max()))
          .with("nominal", number(variable.nominal()))
          .with(
              "start", !exact ? "" : number(Double.isNaN(variable.start()) ? 0 : variable.start()));
      close();
    }
    close();
  }

  private String variability(Variable variable) {
    if (variable.role() == Variable.Role.PARAMETER) {
      return content.isSampled() ? "tunable" : "fixed";
    }
    return content.isSampled() && variable.role() == Variable.Role.OUTPUT
        ? "discrete"
        : "continuous";
  }

  /** A start is declared only where nothing else that is set can change it. */
  private boolean hasStart(Variable variable) {
    return switch (variable.role()) {
      case INPUT -> true;
      case PARAMETER, STATE -> !content.isCalculated(variable);
      case OUTPUT, LOCAL -> false;
    };
  }

  private void structure() throws XMLStreamException {
    open("ModelStructure");
    unknowns("Outputs", v -> v.role() == Variable.Role.STATE || v.role() == Variable.Role.OUTPUT);
    unknowns("InitialUnknowns", v -> v.role() != Variable.Role.LOCAL && !hasStart(v));
    close();
  }

  private void unknowns(String list, Predicate<Variable> member) throws XMLStreamException {
    if (variables.stream().noneMatch(member)) {
      return;
    }
    open(list);
    for (int i = 0; i < variables.size(); i++) {
      if (member.test(variables.get(i))) {
        leaf("Unknown").with("index", Integer.toString(i + 1));
        if (list.equals("Outputs")
            && (content.isSampled() || variables.get(i).role() == Variable.Role.STATE)) {
          xml.writeAttribute("dependencies", "");
        }
      }
    }
    close();
  }

  private static String number(double value) {
    return Double.isFinite(value) ? Values.text(value) : "";
  }

  private DescriptionWriter open(String name) throws XMLStreamException {
    newLine();
    xml.writeStartElement(name);
    depth++;
    return this;
  }

  private DescriptionWriter leaf(String name) throws XMLStreamException {
    newLine();
    xml.writeEmptyElement(name);
    return this;
  }

  private void close() throws XMLStreamException {
    depth--;
    newLine();
    xml.writeEndElement();
  }

  private void newLine() throws XMLStreamException {
    xml.writeCharacters("\n" + "  ".repeat(depth));
  }

  /** Gives the last element an attribute, unless its value is empty. */
  private DescriptionWriter with(String name, String value) throws XMLStreamException {
    if (!value.isEmpty()) {
      xml.writeAttribute(name, value.replaceAll("[\\p{Cntrl}\\x{FFFE}\\x{FFFF}]", " "));
    }
    return this;
  }
}
