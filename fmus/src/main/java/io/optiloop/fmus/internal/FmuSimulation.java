package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.Assignments;
import io.optiloop.fmus.internal.description.DefaultExperiment;
import io.optiloop.fmus.internal.description.Element;
import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.description.VariableValues;
import io.optiloop.fmus.internal.running.Instance;
import io.optiloop.fmus.internal.running.InstanceStart;
import io.optiloop.fmus.internal.running.Use;
import io.optiloop.fmus.internal.ssp.SspFiles;
import io.optiloop.models.internal.io.CsvWriter;
import io.optiloop.models.internal.io.Limit;
import io.optiloop.models.internal.io.Place;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs an FMU or an SSP system in open loop and writes what it gives as CSV. */
public final class FmuSimulation {
  private static final int DEFAULT_STEPS = 500;
  private static final int MAX_DEFAULT_STEPS = 100_000;

  /**
   * What to simulate. The kind is in the {@link FmuOptions}.
   *
   * @param stop in seconds; by default the FMU's own, or one second after the start
   * @param step seconds between rows; by default the FMU's own, or a 500th of the run
   * @param settings parameters, start values and constant inputs, as the user has typed them
   * @param recorded variables or array elements; if empty, the outputs
   */
  public record Request(
      Path fmu,
      OptionalDouble stop,
      OptionalDouble step,
      Optional<Path> input,
      Map<String, String> settings,
      List<String> recorded,
      Path out) {}

  /**
   * What was written.
   *
   * @param time of the last row, which is before the stop if the FMU ended the simulation itself
   */
  public record Result(long rows, double time) {}

  private record Column(String name, FmuVariable variable, int from, int to) {}

  private record Peak(String column, double value, double time) {}

  private final Request request;
  private final SimulationUnit fmu;
  private final Assignments names;
  private final InputSignals signals;
  private final List<Column> columns = new ArrayList<>();
  private final List<String> variables;
  private final double start;
  private final double stop;
  private final double step;
  private @Nullable Peak peak;

  private FmuSimulation(Request request, SimulationUnit fmu) {
    this.request = request;
    this.fmu = fmu;
    names = new Assignments(fmu.description(), fmu.place());
    signals = request.input.map(f -> new InputSignals(f, fmu, names)).orElseGet(InputSignals::new);
    for (String name : request.recorded.isEmpty() ? outputs() : request.recorded) {
      List<Element> found = names.find(name);
      if (!found.isEmpty() && columns.stream().noneMatch(column -> column.name.equals(name))) {
        Element first = found.get(0);
        columns.add(
            new Column(name, first.variable(), first.offset(), first.offset() + found.size()));
      }
    }
    variables = columns.stream().map(column -> column.variable.name()).toList();
    DefaultExperiment experiment = fmu.description().experiment();
    start = experiment.start().orElse(0);
    double declared = experiment.stop().orElse(start);
    stop = request.stop.orElse(declared > start ? declared : start + 1);
    if (!(stop >= start && Double.isFinite(stop - start))) {
      throw Place.of("--stop")
          .error("give a finite time from the start, " + Values.seconds(start) + ", on.");
    }
    signals.earlyEnds(stop).forEach(fmu::warn);
    step = request.step.orElseGet(this::defaultStep);
    if (!(step > 0 && Double.isFinite(step))) {
      throw Place.of("--step").error("give a finite time that is longer than zero.");
    }
    Limit.SAMPLES.check((long) ((stop - start) / step), Place.of("--step"));
    OutputFile.check(
        request.out, Stream.concat(Stream.of(request.fmu), request.input.stream()).toList());
  }

  /**
   * The rows so far are kept when the FMU fails, and an old file is kept when it does not start.
   */
  public static Result run(Request request, FmuOptions options) {
    return run(request, options, SystemOptions.DEFAULTS);
  }

  /** Likewise, with what only a system takes. */
  public static Result run(Request request, FmuOptions options, SystemOptions exchange) {
    boolean system = SspFiles.isSystem(request.fmu);
    if (!system && !exchange.equals(SystemOptions.DEFAULTS)) {
      throw Place.of(request.fmu.toString())
          .error("this is a single FMU, so it takes neither --exchange-step nor --loops.");
    }
    try (SimulationUnit fmu =
        system
            ? new SspSystem(request.fmu, Use.SIMULATION, options, exchange)
            : new Fmu(request.fmu, options, request.settings).launcher(Use.SIMULATION)) {
      return new FmuSimulation(request, fmu).simulate();
    }
  }

  private List<String> outputs() {
    ModelDescription description = fmu.description();
    List<FmuVariable> outputs =
        description.variables().stream()
            .filter(v -> v.causality() == FmuVariable.Causality.OUTPUT && v.type() != FmiType.CLOCK)
            .filter(v -> description.version() < 3 || v.alias() == FmuVariable.Alias.NONE)
            .toList();
    if (outputs.isEmpty()) {
      fmu.warn(fmu.place() + ": it has no outputs. Choose variables with --record.");
      outputs = description.structure().states();
    }
    return outputs.stream().map(FmuVariable::name).toList();
  }

  private double defaultStep() {
    double span = stop > start ? stop - start : 1;
    double even = Values.rounded(span / DEFAULT_STEPS, 12);
    double internal = fmu.internalStep().orElse(0);
    double declared = fmu.description().experiment().step().orElse(internal > 0 ? internal : even);
    while (span / declared > MAX_DEFAULT_STEPS) {
      declared = BigDecimal.valueOf(declared).movePointRight(1).doubleValue();
    }
    return declared;
  }

  private Result simulate() {
    Map<String, String> inputs = signals.at(start);
    for (String name : inputs.keySet()) {
      if (request.settings.containsKey(name)) {
        throw Place.of("--set").error("'" + name + "' is also in the input file. Give it once.");
      }
    }
    double declared = stop > start ? stop : Double.NaN;
    try (Instance instance = fmu.start(new InstanceStart(start, declared, resolve(inputs), false));
        Writer out =
            new BufferedWriter(
                new OutputStreamWriter(OutputFile.open(request.out), StandardCharsets.UTF_8))) {
      out.write("time");
      for (Column column : columns) {
        out.write("," + cell(column.name));
      }
      out.write('\n');
      return loop(instance, out);
    } catch (IOException e) {
      throw OutputFile.failure(request.out, e);
    } finally {
      if (peak != null) {
        fmu.warn(Divergence.warning(fmu.place(), peak.column, peak.value, peak.time));
      }
    }
  }

  private Result loop(Instance instance, Writer out) throws IOException {
    long count = (long) Math.ceil((stop - start) / step - 1e-6);
    Map<String, String> applied = signals.at(start);
    double time = start;
    long flushed = System.nanoTime();
    write(instance, time, out);
    for (long k = 1; k <= count; k++) {
      // In decimal arithmetic the third step of 0.1 ends at 0.3.
      BigDecimal elapsed = BigDecimal.valueOf(step).multiply(BigDecimal.valueOf(k));
      double next = k == count ? stop : elapsed.add(BigDecimal.valueOf(start)).doubleValue();
      double ended = instance.step(time, next);
      if (!Double.isNaN(ended)) {
        fmu.warn(fmu.place() + " ended the simulation at t = " + Values.seconds(ended) + ".");
        if (ended > time) {
          write(instance, ended, out);
        }
        return new Result(ended > time ? k + 1 : k, ended);
      }
      time = next;
      Map<String, String> inputs = signals.at(time);
      if (!inputs.equals(applied)) {
        Set<Long> changing =
            inputs.keySet().stream().map(this::storage).collect(Collectors.toSet());
        List<VariableValues> all = resolve(inputs);
        instance.setText(
            all.stream().filter(v -> changing.contains(storage(v.variable()))).toList());
        applied = inputs;
      }
      write(instance, time, out);
      if (System.nanoTime() - flushed > 100_000_000) {
        out.flush();
        flushed = System.nanoTime();
      }
    }
    return new Result(count + 1, time);
  }

  private long storage(String name) {
    return names.find(name).get(0).variable().storage();
  }

  private List<VariableValues> resolve(Map<String, String> inputs) {
    Map<String, String> all = new LinkedHashMap<>(request.settings);
    all.putAll(inputs);
    return names.resolve(all);
  }

  private void write(Instance instance, double time, Writer out) throws IOException {
    List<List<String>> values = instance.getText(variables);
    StringBuilder row = new StringBuilder(Values.text(time));
    for (int i = 0; i < columns.size(); i++) {
      Column column = columns.get(i);
      String text = String.join(" ", values.get(i).subList(column.from, column.to));
      FmiType type = column.variable.type();
      if (type.isReal() && (text.contains("NaN") || text.contains("Infinity"))) {
        throw Divergence.failure(fmu.place(), column.name, text, time);
      }
      if (type.isReal() && text.contains("E")) {
        notePeak(column, text, time);
      }
      row.append(',').append(type.isNumeric() ? text : cell(text));
    }
    out.write(row.append('\n').toString());
  }

  private void notePeak(Column column, String text, double time) {
    for (String word : Values.words(text)) {
      double value = Double.parseDouble(word);
      if (Divergence.isHuge(column.variable, value)
          && (peak == null || Math.abs(value) > Math.abs(peak.value))) {
        peak = new Peak(column.name, value, time);
      }
    }
  }

  /** Quotes and guards text. Numbers bypass the CSV writer, whose doubles do not hold an Int64. */
  private static String cell(String text) {
    StringWriter cell = new StringWriter();
    CsvWriter csv = new CsvWriter(cell);
    csv.text(text);
    csv.endRow();
    return cell.toString().substring(0, cell.getBuffer().length() - 1);
  }
}
