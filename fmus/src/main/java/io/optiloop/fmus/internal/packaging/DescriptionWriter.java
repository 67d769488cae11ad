package io.optiloop.fmus.internal.packaging;

import io.optiloop.fmus.internal.description.Values;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.SimulationException;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.language.Equations;
import java.io.ByteArrayOutputStream;
import java.util.List;
import java.util.Optional;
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

  /** The plant has just been started. */
  static byte[] write(
      PlantSource source,
      Plant plant,
      String identifier,
      String guid,
      Optional<Equations> equations) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      XMLStreamWriter xml =
          XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(bytes, "UTF-8");
      xml.writeStartDocument("UTF-8", "1.0");
      DescriptionWriter writer = new DescriptionWriter(xml, source.variables());
      String saves = Boolean.toString(plant.save().isPresent());
      writer
          .open("fmiModelDescription")
          .with("fmiVersion", "2.0")
          .with("modelName", source.name())
          .with("guid", guid)
          .with("generationTool", "Optiloop");
      writer
          .leaf("CoSimulation")
          .with("modelIdentifier", identifier)
          .with("canHandleVariableCommunicationStepSize", "true")
          .with("canNotUseMemoryManagementFunctions", "true")
          .with("canGetAndSetFMUstate", saves)
          .with("canSerializeFMUstate", saves);
      writer.units();
      if (equations.isPresent()) {
        writer.experiment(equations.get());
      }
      writer.variables(plant);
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

  private void experiment(Equations equations) throws XMLStreamException {
    String stop = number(equations.experimentTime("StopTime").orElse(Double.NaN));
    String step = number(equations.experimentTime("Interval").orElse(Double.NaN));
    if (!stop.isEmpty() || !step.isEmpty()) {
      leaf("DefaultExperiment")
          .with("startTime", "0")
          .with("stopTime", stop)
          .with("stepSize", step);
    }
  }

  private void variables(Plant plant) throws XMLStreamException {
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
          .with("variability", variable.role() == Variable.Role.PARAMETER ? "fixed" : "continuous")
          .with("initial", causality.equals("input") ? "" : exact ? "exact" : "calculated");
      leaf("Real")
          .with("unit", variable.unit())
          .with("min", number(variable.min()))
          .with("max", number(variable.max()))
          .with("nominal", number(variable.nominal()))
          .with("start", exact ? number(start(plant, i)) : "");
      close();
    }
    close();
  }

  /** Where none is declared, the one that the plant has taken. */
  private double start(Plant plant, int index) {
    double[] value = {variables.get(index).start()};
    if (Double.isNaN(value[0])) {
      try {
        plant.get(new int[] {index}, value);
      } catch (SimulationException e) {
        return 0; // An assertion may well fail until the inputs have been set.
      }
    }
    return value[0];
  }

  private static boolean hasStart(Variable variable) {
    return switch (variable.role()) {
      case INPUT, STATE -> true;
      case PARAMETER -> Double.isFinite(variable.start());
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
