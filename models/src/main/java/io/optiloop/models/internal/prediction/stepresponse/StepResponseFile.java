package io.optiloop.models.internal.prediction.stepresponse;

import io.optiloop.models.BadInputException;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.CsvTable;
import io.optiloop.models.internal.io.CsvWriter;
import io.optiloop.models.internal.io.Place;
import io.optiloop.models.internal.io.Series;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.ModelSource;
import io.optiloop.models.internal.units.UnitConverter;
import java.io.Writer;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/**
 * Step responses in a CSV file: a time column, a column {@code INPUT -> OUTPUT} for each pair that
 * interacts, and a column for each variable whose first number is its operating point.
 */
public final class StepResponseFile implements ModelSource {
  private static final String ARROW = " -> ";
  private static final Pattern ANY_ARROW = Pattern.compile("->|→");

  private final Path file;
  private final Consumer<String> warnings;
  private final double[] times;
  private final Map<String, double[]> curves = new LinkedHashMap<>();
  private final Map<String, Variable> variables = new LinkedHashMap<>();

  public StepResponseFile(Path file, Consumer<String> warnings) {
    this.file = file;
    this.warnings = warnings;
    CsvTable table = CsvTable.read(file);
    times = table.times();
    for (int row = 0; row < times.length; row++) {
      if (times[row] < 0 || (row > 0 && times[row] <= times[row - 1])) {
        throw table.error(
            row,
            "times count from the step and must rise from row to row. Sort the rows, and remove"
                + " repeated ones.");
      }
    }
    for (String heading : table.names()) {
      String[] ends = ANY_ARROW.split(heading, -1);
      if (ends.length == 2) {
        addCurve(table, heading, ends[0].strip(), ends[1].strip());
      }
    }
    if (curves.isEmpty() || times.length == 0 || times[times.length - 1] == 0) {
      throw error(
          "there is no step response here. It needs rows for the times after the step, and columns"
              + " named 'INPUT -> OUTPUT'.");
    }
  }

  private void addCurve(CsvTable table, String heading, String input, String output) {
    Series curve = table.series(heading, warnings);
    double[] values = curve.values();
    if (Arrays.stream(values).anyMatch(Double::isInfinite)
        || Arrays.stream(values).allMatch(Double::isNaN)) {
      throw error("the column '" + heading + "' needs finite numbers. Fill it in, or remove it.");
    }
    if (curves.put(input + ARROW + output, values) != null) {
      throw error("there are two columns for '" + heading + "'. Keep one.");
    }
    declare(table, input, Variable.Role.INPUT);
    declare(table, output, Variable.Role.OUTPUT);
    String ratio = unit(table, output) + "/" + unit(table, input);
    if (!curve.unit().isEmpty() && !UnitConverter.same(curve.unit(), ratio)) {
      warnings.accept(
          "%s: the unit %s of '%s' is passed over. A response is in the units of the columns '%s' and '%s', or in the plant's where they have none."
              .formatted(curve.place(), curve.unit(), heading, output, input));
    }
  }

  private void declare(CsvTable table, String name, Variable.Role role) {
    Variable known =
        variables.computeIfAbsent(
            name, key -> Variable.of(name, role, unit(table, name), point(table, name)));
    if (known.role() != role) {
      throw error(
          "'" + name + "' is both an input and an output. Name each column 'INPUT -> OUTPUT'.");
    }
  }

  private String unit(CsvTable table, String name) {
    return table.names().contains(name) ? table.series(name, warnings).unit() : "";
  }

  private static double point(CsvTable table, String name) {
    // An exact match only: the time column 't' is not the operating point of 'T'.
    return table.names().contains(name)
        ? Arrays.stream(table.column(name)).filter(Double::isFinite).findFirst().orElse(Double.NaN)
        : Double.NaN;
  }

  /** Writes a response whose order is the binding's. */
  public static void write(StepResponse response, Binding binding, Writer out) {
    CsvWriter csv = new CsvWriter(out);
    csv.text("time [s]");
    binding
        .inputs()
        .forEach(input -> binding.outputs().forEach(output -> csv.text(input + ARROW + output)));
    binding.inputs().forEach(csv::text);
    binding.outputs().forEach(csv::text);
    csv.endRow();
    for (int k = 0; k <= response.length(); k++) {
      csv.number(k * binding.sample());
      for (double[][] ofInput : response.curves()) {
        for (double[] curve : ofInput) {
          csv.number(BigDecimal.valueOf(curve[k]).round(new MathContext(6)).doubleValue());
        }
      }
      for (double[] point : List.of(response.inputs(), response.outputs())) {
        for (double value : point) {
          csv.number(k == 0 ? value : Double.NaN);
        }
      }
      csv.endRow();
    }
  }

  @Override
  public String name() {
    return file.toString();
  }

  @Override
  public List<Variable> variables() {
    return List.copyOf(variables.values());
  }

  @Override
  public StepResponseModel bind(Binding binding) {
    if (!binding.values().texts().isEmpty()) {
      throw error(
          "a step response takes only numbers under 'set': the operating values of "
              + String.join(", ", variables.keySet())
              + ".");
    }
    double samples = Math.ceil(times[times.length - 1] / binding.sample() - 1e-9);
    if (samples > StepResponse.LONGEST) {
      throw error(
          "the responses last "
              + (long) samples
              + " samples, over the limit of "
              + StepResponse.LONGEST
              + ". Check the time's unit, or use a longer sample time.");
    }
    if (samples < 2 && times.length > 2) {
      warnings.accept(
          file
              + ": the responses end within one sample. If the times are not seconds, name the"
              + " column like 'time [min]'.");
    }
    double[] inputs = new double[binding.inputs().size()];
    double[] outputs = new double[binding.outputs().size()];
    double[][][] sampled =
        new double[inputs.length][outputs.length][Math.max(1, (int) samples) + 1];
    for (int i = 0; i < inputs.length; i++) {
      inputs[i] = given(binding, binding.inputs().get(i)).orElse(binding.start()[i]);
      for (int o = 0; o < outputs.length; o++) {
        double[] curve = curves.get(binding.inputs().get(i) + ARROW + binding.outputs().get(o));
        if (curve != null) {
          resample(curve, binding.sample(), sampled[i][o]);
        }
      }
    }
    Arrays.setAll(outputs, o -> restingValue(binding, binding.outputs().get(o)));
    return new StepResponseModel(new StepResponse(inputs, outputs, sampled), binding);
  }

  private double restingValue(Binding binding, String output) {
    if (Objects.requireNonNull(variables.get(output)).role() == Variable.Role.INPUT) {
      throw error(
          "'"
              + output
              + "' is an input here, so it cannot be predicted. List it under inputs or"
              + " disturbances.");
    }
    Optional<Double> value = given(binding, output);
    if (value.isEmpty()) {
      throw error(
          String.format(
              "the operating point lacks '%s'. Add a column '%s' with its steady value at the"
                  + " inputs' start values, or give that under model.set.",
              output, output));
    }
    return value.get();
  }

  private Optional<Double> given(Binding binding, String name) {
    double inFile = Objects.requireNonNull(variables.get(name)).start();
    return Optional.of(binding.values().numbers().getOrDefault(name, inFile))
        .filter(Double::isFinite);
  }

  /** Interpolates linearly, across empty cells too, and holds the last number. */
  private void resample(double[] values, double sample, double[] curve) {
    double time = 0;
    double value = 0;
    int k = 1;
    for (int row = 0; row < times.length; row++) {
      if (!Double.isNaN(values[row])) {
        for (; k < curve.length && k * sample < times[row]; k++) {
          curve[k] = value + (values[row] - value) * (k * sample - time) / (times[row] - time);
        }
        time = times[row];
        value = values[row];
      }
    }
    Arrays.fill(curve, k, curve.length, value);
  }

  private BadInputException error(String problem) {
    return Place.of(file.toString()).error(problem);
  }
}
