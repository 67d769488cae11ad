package io.optiloop.orchestrator.internal.starter;

import io.optiloop.experiments.internal.files.NodeWriter;
import io.optiloop.experiments.internal.files.Unbinder;
import io.optiloop.experiments.internal.history.HistorySurvey;
import io.optiloop.models.internal.io.Durations;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A first experiment and a first model for a plant of which there is only a history. */
final class HistoryStarter {
  private static final int SAMPLES = 200;

  /** Names that an experiment or a formula keeps for itself. */
  private static final Set<String> KEPT =
      Set.of("time", "objective", "batch", "pi", "null", "Real", "Model");

  private final String file;
  private final HistorySurvey survey;

  /** Tags are seldom identifiers, so each gets a name that formulas can use. */
  private final Map<HistorySurvey.Column, String> names = new LinkedHashMap<>();

  HistoryStarter(Path history, List<String> inputs, Consumer<String> warnings) {
    file = history.getFileName().toString();
    survey = HistorySurvey.of(history, inputs, warnings);
    Stream.concat(survey.inputs().stream(), survey.lags().stream().map(HistorySurvey.Lag::column))
        .forEach(column -> names.put(column, identifier(column.name())));
  }

  /** It has no double underscore, which is kept for the parameters' names. */
  private String identifier(String tag) {
    String plain =
        tag.replaceAll("[^A-Za-z0-9]+", "_")
            .replaceAll("^_|_$", "")
            .replaceFirst("^(?![A-Za-z])", "x");
    String name = plain;
    for (int k = 2;
        names.containsValue(name) || KEPT.contains(name) || name.matches(FmuStarter.KEYWORD);
        k++) {
      name = plain + k;
    }
    return name;
  }

  private String name(HistorySurvey.Column column) {
    return Objects.requireNonNull(names.get(column));
  }

  private static String number(double value, int digits) {
    return NodeWriter.number(
        BigDecimal.valueOf(value).round(new MathContext(digits)).doubleValue());
  }

  private static double width(HistorySurvey.Column column) {
    return column.max() > column.min()
        ? column.max() - column.min()
        : Math.max(1, Math.abs(column.max()));
  }

  private String entry(HistorySurvey.Column column, String keys) {
    String tag =
        name(column).equals(column.name())
            ? ""
            : ", plant: " + NodeWriter.compactJson(Unbinder.of(column.name()));
    return "  %s: {%s%s}\n".formatted(name(column), keys, tag);
  }

  String experiment() {
    StringBuilder text =
        new StringBuilder(
            """
            # An experiment for %s, written from its columns. The lines marked EDIT are guesses.
            # 'optiloop fit' needs no plant. For 'optiloop run', add one, such as plant: {opcua: {url: ...}}.
            format: 1
            time: {sample: %s, end: %s}
            model:
              equations: model.mo   # EDIT that file
              uncertain:            # the parameters to fit, with their standard deviations before the fit
            """
                .formatted(
                    file.replaceAll("[\\p{Cc}\\u2028\\u2029]+", " "),
                    Durations.text(survey.sample()),
                    Durations.text(SAMPLES * survey.sample())));
    for (HistorySurvey.Lag lag : survey.lags()) {
      String output = name(lag.column());
      text.append(
          "    %s__level: %s\n    %1$s__lag: 100%%\n"
              .formatted(output, number(width(lag.column()), 2)));
      for (HistorySurvey.Column input : survey.inputs()) {
        text.append(
            "    %s__%s__gain: %s\n"
                .formatted(output, name(input), number(width(lag.column()) / width(input), 2)));
      }
    }
    text.append(
        """
        # EDIT: the bounds are the history's. Move each input that nobody may set to 'disturbances:', as
        # NAME: {measured: true}. If the inputs are guessed wrongly, run 'optiloop init' again with --inputs.
        inputs:
        """);
    for (HistorySurvey.Column input : survey.inputs()) {
      text.append(
          entry(
              input,
              "min: %s, max: %s, start: %s"
                  .formatted(
                      NodeWriter.number(input.min()),
                      NodeWriter.number(
                          input.max() > input.min() ? input.max() : input.min() + width(input)),
                      NodeWriter.number(input.last()))));
    }
    text.append("measurements:   # noise is a standard deviation\n");
    survey
        .lags()
        .forEach(lag -> text.append(entry(lag.column(), "noise: " + number(lag.noise(), 2))));
    String first = name(survey.lags().get(0).column());
    return text.append(
            "objective:\n  maximize: %s   # EDIT: the profit; or 'minimize:' a cost\n# constraints: [%1$s <= %s]\n"
                .formatted(first, number(survey.lags().get(0).column().max(), 3)))
        .toString();
  }

  private String declaration(String prefix, HistorySurvey.Column column) {
    String unit =
        column.unit().matches("[\\p{L}\\d/.%°³²() -]+") ? ", unit = \"" + column.unit() + "\"" : "";
    return "  %s Real %s(start = %s%s);\n"
        .formatted(prefix, name(column), number(column.last(), 6), unit);
  }

  String model() {
    StringBuilder text =
        new StringBuilder(
            """
            // The controller's model. EDIT: put in what you know of the plant; Optiloop learns the rest.
            // As it stands, each measurement is a lag of the inputs, with rough values from the first
            // three quarters of the history. Time is in seconds.
            model Model
            """);
    StringBuilder equations = new StringBuilder("equation\n");
    survey.inputs().forEach(input -> text.append(declaration("input", input)));
    for (HistorySurvey.Lag lag : survey.lags()) {
      String output = name(lag.column());
      text.append(declaration("output", lag.column()))
          .append("  parameter Real %s__level = %s;\n".formatted(output, number(lag.level(), 6)))
          .append(
              "  parameter Real %s__lag = %s;\n".formatted(output, number(lag.timeConstant(), 2)));
      equations.append("  %s__lag*der(%1$s) = %1$s__level - %1$s".formatted(output));
      for (int i = 0; i < lag.gains().length; i++) {
        HistorySurvey.Column input = survey.inputs().get(i);
        String gain = output + "__" + name(input) + "__gain";
        text.append("  parameter Real %s = %s;\n".formatted(gain, number(lag.gains()[i], 3)));
        equations.append(
            "\n    + %s*(%s %s %s)"
                .formatted(
                    gain,
                    name(input),
                    input.mean() < 0 ? "+" : "-",
                    number(Math.abs(input.mean()), 6)));
      }
      equations.append(";\n");
    }
    return text.append(equations).append("end Model;\n").toString();
  }
}
