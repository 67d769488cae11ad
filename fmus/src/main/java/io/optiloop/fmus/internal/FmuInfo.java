package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.Capabilities;
import io.optiloop.fmus.internal.description.DefaultExperiment;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.ModelStructure;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.running.Use;
import io.optiloop.fmus.internal.ssp.SspFiles;
import io.optiloop.models.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** Describes an FMU or a system for a person, without running any of it. */
public final class FmuInfo {
  private static final int MAX_LOCALS = 40;
  private static final int MAX_WIDTH = 40;

  private final StringBuilder text = new StringBuilder();

  private FmuInfo() {}

  public static String describe(Path file) {
    List<String> warnings = new ArrayList<>();
    FmuOptions options = FmuOptions.defaults(warnings::add);
    FmuInfo info = new FmuInfo();
    if (SspFiles.isSystem(file)) {
      try (SspSystem system = new SspSystem(file, Use.PLANT, options, SystemOptions.DEFAULTS)) {
        info.write(summary(system), system.description());
      }
    } else {
      Fmu fmu = new Fmu(file, options, Map.of());
      info.write(summary(fmu), fmu.description());
    }
    warnings.forEach(
        warning -> info.text.append("\nWarning: ").append(plain(warning)).append('\n'));
    return info.text.toString();
  }

  private void write(List<List<String>> summary, ModelDescription description) {
    table(summary.stream().filter(row -> !row.get(1).isEmpty()).toList(), "");
    for (FmuVariable.Causality causality : FmuVariable.Causality.values()) {
      variables(description, causality);
    }
  }

  private static List<List<String>> summary(SspSystem system) {
    ModelDescription description = system.description();
    List<List<String>> rows =
        new ArrayList<>(
            List.of(
                List.of("System", description.modelName()),
                List.of("Description", description.description()),
                List.of("Exported by", description.tool()),
                List.of("Default experiment", defaults(description))));
    system
        .components()
        .forEach(
            (name, fmu) ->
                rows.add(
                    List.of(
                        "Component " + name,
                        "%s, FMI %s.0 %s"
                            .formatted(
                                fmu.description().modelName(),
                                fmu.description().version(),
                                fmu.isExchange() ? "Model Exchange" : "Co-Simulation"))));
    return rows;
  }

  private static String defaults(ModelDescription description) {
    DefaultExperiment experiment = description.experiment();
    StringJoiner defaults = new StringJoiner(", ");
    experiment.start().ifPresent(time -> defaults.add("start " + Values.seconds(time)));
    experiment.stop().ifPresent(time -> defaults.add("stop " + Values.seconds(time)));
    experiment.step().ifPresent(time -> defaults.add("step " + Values.seconds(time)));
    experiment.tolerance().ifPresent(value -> defaults.add("tolerance " + Values.text(value)));
    return defaults.toString();
  }

  private static List<List<String>> summary(Fmu fmu) {
    ModelDescription description = fmu.description();
    boolean equations = description.modelExchange().isPresent() && description.version() > 1;
    ModelStructure structure = description.structure();
    return List.of(
        List.of("Model", description.modelName()),
        List.of("Description", description.description()),
        List.of("FMI version", description.version() + ".0"),
        List.of("Exported by", description.tool()),
        List.of("Co-Simulation", description.coSimulation().map(c -> offer(c, true)).orElse("")),
        List.of("Model Exchange", description.modelExchange().map(c -> offer(c, false)).orElse("")),
        List.of("Platforms", String.join(", ", fmu.archive().platforms())),
        List.of("States", equations ? "" + structure.stateCount() : ""),
        List.of("Event indicators", equations ? "" + structure.indicators() : ""),
        List.of("Default experiment", defaults(description)),
        List.of("As a plant", verdict(fmu, Use.PLANT)),
        List.of("As a model", verdict(fmu, Use.MODEL)));
  }

  private static String verdict(Fmu fmu, Use use) {
    try (FmuLauncher launcher = fmu.launcher(use)) {
      if (use == Use.MODEL) {
        FmuModelSource.of(fmu, name -> false).close();
      }
      return "yes, by its description" + (launcher.compiles() ? ", if its sources compile" : "");
    } catch (BadInputException e) {
      return "no: " + String.valueOf(e.getMessage()).replace(fmu.place() + ": ", "");
    }
  }

  private static String offer(Capabilities offered, boolean stepped) {
    StringJoiner list = new StringJoiner(", ");
    list.add(!stepped ? "offered" : offered.variableStep() ? "any step" : "fixed step");
    offered.internalStep().ifPresent(step -> list.add("internal step " + Values.seconds(step)));
    if (offered.savesState()) {
      list.add("saves its state");
    }
    if (offered.directionalDerivatives()) {
      list.add("directional derivatives");
    }
    if (offered.eventMode()) {
      list.add("event mode");
    }
    if (offered.returnsEarly()) {
      list.add("early return");
    }
    if (offered.oncePerProcess()) {
      list.add("once per process");
    }
    return list.toString();
  }

  private void variables(ModelDescription description, FmuVariable.Causality causality) {
    List<FmuVariable> all =
        description.variables().stream().filter(v -> v.causality() == causality).toList();
    if (all.isEmpty() || causality == FmuVariable.Causality.INDEPENDENT) {
      return;
    }
    String title = causality.name().replace('_', ' ');
    text.append('\n').append(title.charAt(0)).append(title.substring(1).toLowerCase(Locale.ROOT));
    text.append("s (").append(all.size()).append(")\n");
    boolean inner =
        causality == FmuVariable.Causality.LOCAL
            || causality == FmuVariable.Causality.CALCULATED_PARAMETER;
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("name", "type", "start", "unit", "description"));
    for (FmuVariable variable : inner ? all.subList(0, Math.min(all.size(), MAX_LOCALS)) : all) {
      String shape = variable.dimensions().isEmpty() ? "" : variable.dimensions().toString();
      rows.add(
          List.of(
              variable.name(),
              variable.type()
                  + shape.replace(" ", "")
                  + (variable.isTunableParameter() ? ", tunable" : ""),
              variable.start().stream().limit(12).collect(Collectors.joining(" ")),
              variable.details().unit(),
              variable.details().description()));
    }
    table(rows, "  ");
    if (rows.size() <= all.size()) {
      text.append("  and ").append(all.size() + 1 - rows.size()).append(" more\n");
    }
  }

  private void table(List<List<String>> rows, String indent) {
    int[] widths = new int[rows.get(0).size()];
    for (List<String> row : rows) {
      Arrays.setAll(widths, i -> Math.min(MAX_WIDTH, Math.max(widths[i], row.get(i).length())));
    }
    for (List<String> row : rows) {
      StringBuilder line = new StringBuilder(indent);
      for (int i = 0; i < widths.length; i++) {
        line.append(plain(row.get(i)));
        line.append(" ".repeat(2 + Math.max(0, widths[i] - row.get(i).length())));
      }
      text.append(line.toString().stripTrailing()).append('\n');
    }
  }

  /** Keeps a file's text from steering the terminal. */
  private static String plain(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }
}
