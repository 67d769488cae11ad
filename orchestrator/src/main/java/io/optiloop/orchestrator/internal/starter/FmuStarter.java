package io.optiloop.orchestrator.internal.starter;

import io.optiloop.control.internal.problem.ByName;
import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.fmus.internal.Fmus;
import io.optiloop.fmus.internal.description.Element;
import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.ssp.SspFiles;
import io.optiloop.fmus.internal.ssp.StructureReader;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.Place;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A first experiment and a first model for an FMU or a system, written from its description. */
final class FmuStarter {
  private static final int MAX_LISTED = 40;
  private static final int SAMPLES = 200;
  static final String KEYWORD =
      "input|output|model|end|if|then|else|and|or|not|der|in|flow|constant|parameter|equation"
          + "|true|false|final|initial|loop";

  private final String file;
  private final boolean system;
  private final List<Variable> variables;
  private final List<Variable> inputs;
  private final List<Variable> switches;
  private final List<Variable> tunables;
  private final List<Variable> outputs;
  private final double sample;

  /** The file is the name of the copy beside the experiment. */
  FmuStarter(Path fmu, String file, Consumer<String> warnings) {
    this.file = file;
    system = SspFiles.isSystem(fmu);
    ModelDescription description = Fmus.description(fmu, warnings);
    Map<String, FmuVariable> byName = new HashMap<>();
    Set<List<Long>> seen = new HashSet<>();
    for (Element element : description.elements()) {
      // One value that can be set is listed once, however many names it has.
      boolean alias =
          element.variable().isSettable()
              ? !seen.add(element.address())
              : description.version() == 3 && element.variable().alias() != FmuVariable.Alias.NONE;
      if (!alias) {
        byName.put(element.name(), element.variable());
      }
    }
    variables =
        description.numbers().stream().filter(each -> byName.containsKey(each.name())).toList();
    Function<Variable, FmuVariable> declaration =
        each -> Objects.requireNonNull(byName.get(each.name()));
    // An optimizer moves its inputs smoothly, so switches and counters are left at their start.
    List<Variable> all = having(Variable.Role.INPUT);
    tunables =
        variables.stream()
            .filter(
                each ->
                    declaration.apply(each).isTunableParameter()
                        && declaration.apply(each).type().isReal())
            .limit(MAX_LISTED)
            .toList();
    inputs =
        Stream.of(
                all.stream().filter(each -> declaration.apply(each).type().isReal()).toList(),
                tunables.stream().limit(1).toList(),
                all.stream()
                    .filter(
                        each ->
                            !Set.of(FmiType.BOOLEAN, FmiType.ENUMERATION)
                                .contains(declaration.apply(each).type()))
                    .toList())
            .filter(choice -> !choice.isEmpty())
            .findFirst()
            .orElse(List.of());
    switches = all.stream().filter(input -> !inputs.contains(input)).toList();
    List<Variable> declared = having(Variable.Role.OUTPUT);
    outputs = declared.isEmpty() ? having(Variable.Role.STATE) : declared;
    if (inputs.isEmpty() || outputs.isEmpty()) {
      throw Place.of(fmu.toString())
          .error(
              "it has no "
                  + (inputs.isEmpty()
                      ? "input or tunable parameter that can vary smoothly"
                      : "output or state")
                  + ", so no loop can be closed on it. Export it with top-level inputs and outputs;"
                  + " 'optiloop fmu simulate' runs it as it is.");
    }
    double length =
        description.experiment().stop().orElse(0) - description.experiment().start().orElse(0);
    sample = ByName.rounded(length > 1e-3 && length < 1e9 ? length / SAMPLES : 1);
  }

  /**
   * An FMU or a zipped system as it is, and the folder of a system packed into a scratch folder.
   */
  static Path asOneFile(Path source, Path scratch) throws IOException {
    Optional<byte[]> packed =
        Files.exists(source) ? StructureReader.packed(SspFiles.fileOf(source)) : Optional.empty();
    return packed.isPresent() ? Files.write(scratch.resolve("system.ssp"), packed.get()) : source;
  }

  private List<Variable> having(Variable.Role role) {
    return variables.stream()
        .filter(variable -> variable.role() == role)
        .limit(MAX_LISTED)
        .toList();
  }

  String experiment() {
    StringBuilder text =
        new StringBuilder(
            """
            # An experiment for %s, written from its description.
            # The lines marked EDIT are guesses. 'optiloop check experiment.yaml' checks your changes.
            format: 1
            # EDIT: sample two to five times in the plant's slowest time constant; run for fifty of those.
            time: {sample: %s s, end: %s s}
            plant:
              %s: %s
              start: given   # or steady
              set:           # parameters and start values
            """
                .formatted(
                    oneLine(file),
                    NodeWriter.number(sample),
                    NodeWriter.number(ByName.rounded(sample * SAMPLES)),
                    system ? "ssp" : "fmu",
                    key(file)));
    for (Variable parameter : having(Variable.Role.PARAMETER)) {
      if (Double.isFinite(parameter.start()) && !inputs.contains(parameter)) {
        text.append(entry("    # ", parameter, NodeWriter.number(parameter.start()), ""));
      }
    }
    text.append(
        """
        model:
          equations: model.mo   # EDIT that file; or use 'fmu:' for a model that is an FMU
        # Move each input that the controller must not set to 'disturbances:', as NAME: {value: 1, measured: true}.
        inputs:
        """);
    List<Variable> offered = tunables.contains(inputs.get(0)) ? tunables : inputs;
    if (tunables.contains(inputs.get(0))) {
      text.append(
          "  # EDIT: these are tunable parameters. Choose those that the controller is to move.\n");
    }
    for (Variable input : offered) {
      double[] bounds = bounds(input);
      boolean declared = bounds[0] == input.min() && bounds[1] == input.max();
      String range =
          "{min: %s, max: %s, start: %s}"
              .formatted(
                  NodeWriter.number(bounds[0]), NodeWriter.number(bounds[1]), startText(input));
      text.append(
          entry(
              inputs.contains(input) ? "  " : "  # ",
              input,
              range,
              declared ? "" : "EDIT the bounds."));
    }
    if (!switches.isEmpty()) {
      text.append(
          "disturbances:   # these take whole numbers, so the controller does not move them\n");
      switches.forEach(input -> text.append(entry("  ", input, startText(input), "")));
    }
    text.append("measurements:   # noise is a standard deviation\n");
    outputs.forEach(output -> text.append(entry("  ", output, "{noise: 0}", "")));
    String objective =
        identifier(outputs.get(0).name()) + " - " + identifier(inputs.get(0).name()) + "^2";
    return text.append("objective:\n  maximize: ")
        .append(key(objective))
        .append("   # EDIT: the profit; or 'minimize:' a cost\n# constraints: [")
        .append(key(identifier(outputs.get(0).name()) + " <= 100"))
        .append("]\n")
        .toString();
  }

  String model() {
    StringBuilder text =
        new StringBuilder(
            """
            // The controller's model. EDIT: put in what you know of the plant; Optiloop learns the rest.
            // As it stands, each output is a lag that no input moves. Time is in seconds.
            model Model
            """);
    text.append(declarations("  input Real %s(start = %s);\n", inputs));
    text.append(declarations("  output Real %s(start = %s);\n", outputs));
    text.append("  parameter Real timeConstant = ")
        .append(NodeWriter.number(ByName.rounded(4 * sample)))
        .append(";\nequation\n");
    text.append(declarations("  der(%1$s) = (%2$s - %1$s)/timeConstant;\n", outputs));
    return text.append("end Model;\n").toString();
  }

  /** A line of Modelica for each variable, from its name and its start. */
  private static String declarations(String form, List<Variable> variables) {
    return variables.stream()
        .map(variable -> form.formatted(identifier(variable.name()), startText(variable)))
        .collect(Collectors.joining());
  }

  private static String startText(Variable variable) {
    return NodeWriter.number(start(variable));
  }

  private static double start(Variable variable) {
    return Math.max(
        variable.min(),
        Math.min(variable.max(), Double.isFinite(variable.start()) ? variable.start() : 0));
  }

  /** Exporters write the largest number for "no bound". */
  private static double[] bounds(Variable input) {
    double start = start(input);
    double reach = start == 0 ? 1 : Math.abs(start) / 2;
    return new double[] {
      input.min() > -1e9 ? input.min() : start == 0 ? 0 : ByName.rounded(start - reach),
      input.max() < 1e9 ? input.max() : ByName.rounded(start + reach)
    };
  }

  /** A line of YAML, with a remark on the variable. */
  private static String entry(String indent, Variable variable, String value, String advice) {
    String remark =
        Stream.of(
                advice,
                variable.unit().isEmpty() ? "" : "[" + variable.unit() + "]",
                variable.description())
            .filter(part -> !part.isEmpty())
            .collect(Collectors.joining(" "));
    String line = indent + key(variable.name()) + ": " + value;
    return line + (remark.isEmpty() ? "" : "   # " + oneLine(remark)) + "\n";
  }

  private static String oneLine(String text) {
    return text.replaceAll("[\\p{Cc}\\u2028\\u2029]+", " ");
  }

  /** In YAML. */
  private static String key(String name) {
    return name.matches("(?!(?i)null$)[A-Za-z_][\\w.]*")
        ? name
        : NodeWriter.compactJson(Unbinder.of(name));
  }

  /** In Modelica. */
  private static String identifier(String name) {
    return name.matches("[A-Za-z_]\\w*") && !name.matches(KEYWORD)
        ? name
        : "'" + name.replace("\\", "\\\\").replace("'", "\\'") + "'";
  }
}
