package io.optiloop.fmus.internal.packaging;

import io.optiloop.fmus.internal.description.Values;
import io.optiloop.models.PlantSource;
import io.optiloop.models.Variable;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.function.Predicate;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Writes the FMI 2.0 description of a plant. */
final class DescriptionWriter {
  private final XMLStreamWriter xml;
  private final List<Variable> variables;
  private int depth;

  private DescriptionWriter(XMLStreamWriter xml, List<Variable> variables) {
    this.xml = xml;
    this.variables = variables;
  }

  static byte[] write(PlantSource source, String identifier, String guid, boolean savesState) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      XMLStreamWriter xml =
          XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(bytes, "UTF-8");
      xml.writeStartDocument("UTF-8", "1.0");
      DescriptionWriter writer = new DescriptionWriter(xml, source.variables());
      writer.open(
          "fmiModelDescription",
          "fmiVersion",
          "2.0",
          "modelName",
          source.name(),
          "guid",
          guid,
          "generationTool",
          "Optiloop");
      String saves = Boolean.toString(savesState);
      writer.leaf(
          "CoSimulation",
          "modelIdentifier",
          identifier,
          "canHandleVariableCommunicationStepSize",
          "true",
          "canNotUseMemoryManagementFunctions",
          "true",
          "canGetAndSetFMUstate",
          saves,
          "canSerializeFMUstate",
          saves);
      writer.units();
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
        leaf("Unit", "name", unit);
      }
      close();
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
      open(
          "ScalarVariable",
          "name",
          variable.name(),
          "valueReference",
          Integer.toString(i),
          "description",
          variable.description(),
          "causality",
          causality,
          "variability",
          variable.role() == Variable.Role.PARAMETER ? "fixed" : "continuous",
          "initial",
          causality.equals("input") ? "" : exact ? "exact" : "calculated");
      leaf(
          "Real",
          "unit",
          variable.unit(),
          "min",
          number(variable.min()),
          "max",
          number(variable.max()),
          "nominal",
          number(variable.nominal()),
          "start",
          exact ? number(Double.isNaN(variable.start()) ? 0 : variable.start()) : "");
      close();
    }
    close();
  }

  private static boolean hasStart(Variable variable) {
    return switch (variable.role()) {
      case INPUT -> true;
      case PARAMETER, STATE -> Double.isFinite(variable.start());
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
        leaf("Unknown", "index", Integer.toString(i + 1));
        if (list.equals("Outputs") && variables.get(i).role() == Variable.Role.STATE) {
          xml.writeAttribute("dependencies", "");
        }
      }
    }
    close();
  }

  private static String number(double value) {
    return Double.isFinite(value) ? Values.text(value) : "";
  }

  private void open(String name, String... attributes) throws XMLStreamException {
    newLine();
    xml.writeStartElement(name);
    attributes(attributes);
    depth++;
  }

  private void leaf(String name, String... attributes) throws XMLStreamException {
    newLine();
    xml.writeEmptyElement(name);
    attributes(attributes);
  }

  private void close() throws XMLStreamException {
    depth--;
    newLine();
    xml.writeEndElement();
  }

  private void newLine() throws XMLStreamException {
    xml.writeCharacters("\n" + "  ".repeat(depth));
  }

  /** Takes names and values in turn, and leaves out the empty ones. */
  private void attributes(String... pairs) throws XMLStreamException {
    for (int i = 0; i < pairs.length; i += 2) {
      if (!pairs[i + 1].isEmpty()) {
        xml.writeAttribute(
            pairs[i], pairs[i + 1].replaceAll("[\\p{Cntrl}\\x{FFFE}\\x{FFFF}]", " "));
      }
    }
  }
}
