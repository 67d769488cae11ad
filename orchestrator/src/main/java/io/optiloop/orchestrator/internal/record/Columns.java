package io.optiloop.orchestrator.internal.record;

import io.optiloop.control.internal.loop.Authority;
import io.optiloop.control.internal.loop.InputMode;
import io.optiloop.control.internal.loop.Loop;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Outcome;
import io.optiloop.control.internal.problem.BatchTiming;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.control.internal.problem.Economics;
import io.optiloop.control.internal.problem.ExogenousSignal;
import io.optiloop.control.internal.problem.Input;
import io.optiloop.control.internal.problem.Parameter;
import io.optiloop.control.internal.problem.ValueVector;
import io.optiloop.control.internal.problem.ValueVector.Inputs;
import io.optiloop.control.internal.solvers.Points;
import io.optiloop.experiments.internal.link.LoopState;
import io.optiloop.experiments.internal.link.ServerSource;
import io.optiloop.experiments.internal.setup.Setup;
import io.optiloop.experiments.internal.spec.OpcUaSpec;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.io.CsvWriter;
import io.optiloop.models.internal.language.Relation;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The columns of a trajectory, and the numbers that a row gives for them. */
public final class Columns {
  public static final String TIME = "time";
  public static final String TIMESTAMP = "timestamp";
  public static final String STATE = "loop.state";
  public static final String BATCH = "batch";
  public static final String OBJECTIVE = "objective";
  public static final String ESTIMATOR_STATUS = "estimator.status";
  public static final String CONTROLLER_STATUS = "controller.status";
  public static final String REGULATOR_STATUS = "regulator.status";
  public static final String ITERATIONS = "controller.iterations";

  /** The violations, in percent, that are put down to the solver and to the last of a transient. */
  private static final double ROUNDING = 1e-3;

  private static final double EQUALITY_ROUNDING = 0.1;

  private static final CellFormat OUTCOMES = CellFormat.Words.of(Outcome.class);

  private final ControlProblem problem;
  private final Economics economics;
  private final RowEconomics scored;
  private final List<String> names = new ArrayList<>();
  private final List<ToDoubleFunction<Row>> cells = new ArrayList<>();
  private final List<CellFormat> formats = new ArrayList<>();
  private final int firstStatus;
  private final @Nullable BatchTiming batches;

  public Columns(Setup setup, Loop loop) {
    problem = setup.problem();
    economics = problem.economics();
    scored = new RowEconomics(setup);
    add(TIME, row -> row.step() * setup.sample() / 1e9);
    batches = setup.filled().batches().orElse(null);
    addPlant(setup);
    setup
        .filled()
        .batches()
        .ifPresent(each -> add(BATCH, row -> (double) (row.step() / each.period() + 1)));
    loop.states().ifPresent(this::addEstimates);
    if (batches == null) {
      addModifiers(setup.methods().form().names(problem));
    }
    addParameters();
    addDriven(setup);
    boolean regulated = setup.methods().regulated();
    for (int k = 0; k < problem.inputs().size(); k++) {
      int i = k;
      Input input = problem.inputs().get(i);
      // Under a regulator, the MPC's own inputs are cut short by the move limit.
      add(
          probe(input.name()),
          regulated && loop.states().isPresent()
              ? row -> entry(row.modifiers().probe(), i) * input.range()
              : row -> row.asked().inputs().get(i) - row.asked().intended().get(i));
    }
    addEach(problem.inputNames(), i -> regulated, Columns::target, row -> row.applied().intended());
    addEach(
        problem.inputNames(),
        i -> setup.deadband(i) > 0,
        Columns::position,
        row -> row.plant().positions());
    addSupervision(setup);
    firstStatus = names.size();
    if (regulated) {
      add(REGULATOR_STATUS, OUTCOMES, row -> row.applied().outcome().ordinal());
    }
    add(ESTIMATOR_STATUS, OUTCOMES, row -> row.estimate().outcome().ordinal());
    add(CONTROLLER_STATUS, OUTCOMES, row -> row.asked().outcome().ordinal());
    add(ITERATIONS, row -> row.asked().iterations());
  }

  private void add(String name, ToDoubleFunction<Row> cell) {
    add(name, CellFormat.NUMBER, cell);
  }

  private void add(String name, CellFormat format, ToDoubleFunction<Row> cell) {
    names.add(name);
    formats.add(format);
    cells.add(cell);
  }

  /** A sample at which nothing was estimated has empty vectors. */
  private static double entry(ValueVector values, int index) {
    return index < values.size() ? values.get(index) : Double.NaN;
  }

  private void addEach(
      List<String> all,
      IntPredicate shown,
      UnaryOperator<String> column,
      Function<Row, ValueVector> values) {
    IntStream.range(0, all.size())
        .filter(shown)
        .forEach(k -> add(column.apply(all.get(k)), row -> entry(values.apply(row), k)));
  }

  private void addPlant(Setup setup) {
    addEach(problem.inputNames(), i -> true, name -> name, row -> row.applied().inputs());
    addEach(
        problem.conditionNames(),
        c ->
            problem.conditions().get(c).kind() != ExogenousSignal.Kind.CONSTANT
                || setup.timelines().get(c).times().length > 0
                || isServed(setup, problem.conditionNames().get(c)),
        name -> name,
        Row::conditions);
    addEach(
        problem.outputNames(),
        o -> problem.outputs().get(o).measured(),
        name -> name,
        Row::measured);
    add(OBJECTIVE, row -> scored.objective());
    IntStream.range(0, 2 * economics.constraints().size())
        .forEach(k -> add(k % 2 == 0 ? left(k / 2 + 1) : right(k / 2 + 1), row -> scored.side(k)));
  }

  private static boolean isServed(Setup setup, String constant) {
    return setup.plant().servers().stream()
        .anyMatch(server -> server.spec().tags().containsKey(constant));
  }

  /**
   * A rehearsal, in closed loop on Optiloop's own server and with an end, has the columns of a
   * simulated run.
   */
  private void addSupervision(Setup setup) {
    boolean endless = setup.filled().time().endless();
    List<OpcUaSpec> servers = setup.plant().servers().stream().map(ServerSource::spec).toList();
    boolean advises = servers.stream().anyMatch(spec -> !Objects.requireNonNull(spec.write()));
    boolean real = advises || servers.stream().anyMatch(spec -> endless || !spec.nodes().isEmpty());
    if ((real || endless) && !names.contains(TIMESTAMP)) {
      add(
          TIMESTAMP,
          new CellFormat.Moment(),
          row ->
              Objects.requireNonNullElseGet(row.supervision().time(), Instant::now).toEpochMilli()
                  / 1e3);
    }
    if (!real) {
      return;
    }
    add(STATE, CellFormat.Words.of(LoopState.class), row -> row.supervision().state().ordinal());
    addEach(problem.inputNames(), i -> advises, Columns::position, row -> row.plant().positions());
    addEach(
        problem.inputNames(), i -> true, Columns::readBack, row -> row.supervision().readBack());
    addEach(problem.inputNames(), i -> true, Columns::advice, row -> row.supervision().advice());
    for (int k = 0; k < problem.inputs().size(); k++) {
      int i = k;
      String name = problem.inputNames().get(i);
      Function<Row, Authority.Access> access =
          row -> row.supervision().authority().access(problem, i);
      add(
          mode(name),
          CellFormat.Words.of(InputMode.class),
          row -> access.apply(row).mode().ordinal());
      add("low." + name, row -> access.apply(row).low());
      add("high." + name, row -> access.apply(row).high());
    }
    addEach(
        problem.outputNames(),
        o -> problem.outputs().get(o).measured(),
        Columns::valid,
        row ->
            new ValueVector(
                Points.of(
                    problem.outputs().size(),
                    o ->
                        Double.isNaN(row.measured().get(o))
                            ? Double.NaN
                            : row.span() == 0 && Double.isNaN(row.supervision().believed().get(o))
                                ? 0
                                : 1)));
  }

  private void addEstimates(List<Variable> states) {
    List<String> all = states.stream().map(Variable::name).toList();
    addEach(problem.outputNames(), o -> true, Columns::estimate, row -> row.estimate().outputs());
    addEach(
        all,
        i -> !problem.outputNames().contains(all.get(i)),
        Columns::estimate,
        row -> row.estimate().state());
  }

  private void addModifiers(List<String> modified) {
    addEach(modified, k -> true, Columns::modifier, row -> row.modifiers().offsets());
    int inputs = problem.inputs().size();
    for (int k = 0; k < modified.size() * inputs; k++) {
      int slope = k;
      Input input = problem.inputs().get(k % inputs);
      add(
          modifier(modified.get(k / inputs), input.name()),
          row -> entry(row.modifiers().slopes(), slope) / input.range());
    }
  }

  private void addParameters() {
    List<Parameter> learnt = problem.learnt();
    for (int k = 0; k < learnt.size(); k++) {
      int j = k;
      add(
          parameter(learnt.get(j).name()),
          row -> entry(row.modifiers().learning().parameters(), j));
    }
  }

  /** An input keeps its columns when a loop drives it, although nothing probes or modifies it. */
  private void addDriven(Setup setup) {
    for (String input : setup.filled().drivenInputs()) {
      setup.methods().form().names(problem).forEach(name -> add(modifier(name, input), row -> 0));
      add(probe(input), row -> 0);
    }
  }

  public static String parameter(String name) {
    return "parameter." + name;
  }

  /** Where a sticking valve really is. */
  public static String position(String input) {
    return "position." + input;
  }

  public static String readBack(String input) {
    return "read-back." + input;
  }

  public static String advice(String input) {
    return "advice." + input;
  }

  public static String mode(String input) {
    return "mode." + input;
  }

  public static String valid(String measurement) {
    return "valid." + measurement;
  }

  /** A stored row's cells in the column of each name; NaN where there is no such column. */
  public double[] cells(double[] row, List<String> subjects, UnaryOperator<String> column) {
    return subjects.stream()
        .map(column)
        .mapToInt(names::indexOf)
        .mapToDouble(k -> k < 0 ? Double.NaN : row[k])
        .toArray();
  }

  /** The move of a stored row that had these inputs. */
  public Move move(double[] row, double[] inputs) {
    double[] probes = cells(row, problem.inputNames(), Columns::probe);
    double[] targets = cells(row, problem.inputNames(), Columns::target);
    return Move.idle(
        new Inputs(inputs),
        new Inputs(
            Points.of(
                inputs.length,
                i ->
                    Double.isFinite(targets[i])
                        ? targets[i]
                        : inputs[i] - (Double.isFinite(probes[i]) ? probes[i] : 0))));
  }

  public static String probe(String input) {
    return "probe." + input;
  }

  /** Whether a constraint is written with its limit first, as in {@code 5 <= h}. */
  public static boolean limitIsLeft(ControlProblem problem, Relation relation) {
    return RowEconomics.limitIsLeft(problem, relation);
  }

  /** The left side of a constraint, counted from 1. */
  public static String left(int constraint) {
    return "constraint" + constraint + ".left";
  }

  public static String right(int constraint) {
    return "constraint" + constraint + ".right";
  }

  public static String estimate(String name) {
    return "estimate." + name;
  }

  /** The steady value that a regulator is asked to give an input. */
  public static String target(String input) {
    return "target." + input;
  }

  public static String modifier(String name) {
    return "modifier." + name;
  }

  public static String modifier(String name, String input) {
    return modifier(name) + "." + input;
  }

  public List<String> names() {
    return Collections.unmodifiableList(names);
  }

  int failures(double[] values) {
    return (int)
        Arrays.stream(values, firstStatus, values.length - 1)
            .filter(status -> status == Outcome.FAILED.ordinal())
            .count();
  }

  void write(double[] values, CsvWriter csv) {
    for (int column = 0; column < values.length; column++) {
      (Double.isNaN(values[column]) ? CellFormat.NUMBER : formats.get(column))
          .write(values[column], csv);
    }
  }

  /** The reverse of writing one cell; throws an {@link IllegalArgumentException} for other text. */
  double read(int column, String cell) {
    return cell.isEmpty() ? Double.NaN : formats.get(column).read(cell);
  }

  /** A row's numbers, and how far it breaks each constraint. */
  Entry entry(Row row) {
    Move move = row.applied();
    scored.evaluate(row);
    double[] values = Points.of(cells.size(), k -> cells.get(k).applyAsDouble(row));
    double[] violations = scored.violations();
    Arrays.setAll(
        violations, c -> batches == null || batches.binds(c, row.step()) ? violations[c] : 0);
    return new Entry(
        row.step(),
        row.span(),
        row.span() > 0 && !move.inputs().equals(move.intended()),
        IntStream.range(0, violations.length)
            .allMatch(
                c -> violations[c] <= (economics.isEquality(c + 1) ? EQUALITY_ROUNDING : ROUNDING)),
        move.inputs().toArray(),
        move.intended().toArray(),
        row.plant().positions().toArray(),
        row.conditions().toArray(),
        scored.objective(),
        violations,
        scored.excesses(),
        Points.of(violations.length, c -> row.modifiers().backOff(c + 1)),
        row.modifiers().learning().deviations().toArray(),
        values,
        row.supervision());
  }
}
