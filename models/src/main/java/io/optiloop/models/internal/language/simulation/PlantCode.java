package io.optiloop.models.internal.language.simulation;

import io.optiloop.models.internal.language.code.Program;
import io.optiloop.models.internal.language.flattening.FlatModel;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.flattening.Symbols;
import io.optiloop.models.internal.language.structure.SortedModel;
import io.optiloop.models.internal.language.structure.SortedModel.Phase;
import io.optiloop.models.internal.language.terms.Jacobian;
import io.optiloop.models.internal.language.terms.Term;
import io.optiloop.models.internal.ode.Sparsity;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The compiled equations that all instances of a plant share. */
final class PlantCode {
  /** A stretch of a program's results. */
  record Span(int from, int count) {
    int to() {
      return from + count;
    }
  }

  /**
   * An assertion among a program's results.
   *
   * @param results whether it holds, and then the values for its message
   */
  record Check(FlatModel.Assertion assertion, Span results) {}

  /** The roots of a program, gathered a stretch at a time. */
  private static final class Roots {
    final List<Term> terms = new ArrayList<>();

    Span add(Stream<Term> more) {
      int from = terms.size();
      more.forEachOrdered(terms::add);
      return new Span(from, terms.size() - from);
    }

    List<Check> checks(List<FlatModel.Assertion> assertions, ModelGraph graph) {
      List<Check> checks = new ArrayList<>();
      for (FlatModel.Assertion each : assertions) {
        checks.add(
            new Check(
                each,
                add(
                    Stream.concat(Stream.of(each.holds()), each.values().stream())
                        .map(graph::term))));
      }
      return checks;
    }
  }

  final CompiledModel model;

  /**
   * What changes while the states are not looking: the inputs, then the previous values, the
   * guesses of loops and the rate of the clock. They are the inputs of {@link #ode}.
   */
  final List<Symbol> held = new ArrayList<>();

  final int inputCount;
  final CompiledOde.Code ode;

  /** Gives every declared variable. */
  final Program readings;

  /** Gives the times at which something may jump. */
  final Program switches;

  final int switchCount;

  /** Whether the time is the last state. */
  final boolean clocked;

  /** Whether it has events, delays, assertions or loops, so that each step must be looked at. */
  final boolean watched;

  /** What is looked at after each step, in the stretches that follow. */
  final Program monitor;

  final int monitorCount;
  final Span relations;
  final Span curvedGaps;
  final Span present;
  final Span guesses;

  /** Each delay's signal, duration and longest duration. */
  final Span delays;

  final List<Check> checks;

  /** The equations at an event, which give the stretches that follow. */
  final Program event;

  final int eventCount;
  final Span updated;

  /** For each reinit, whether it acts and its value. */
  final Span reinits;

  final List<Check> eventChecks;

  PlantCode(CompiledModel model) {
    this.model = model;
    SortedModel sorted = model.sorted;
    FlatModel flat = model.flat;
    Symbols symbols = flat.symbols;
    Map<Boolean, List<FlatModel.Assertion>> atEvents =
        flat.assertions.stream()
            .filter(each -> each.holds().free)
            .collect(
                Collectors.partitioningBy(
                    each -> symbols.in(each.holds()).contains(symbols.event)));
    List<FlatModel.Assertion> always = atEvents.getOrDefault(false, List.of());
    List<Symbol> iterated =
        Stream.concat(sorted.continuous.iterated().stream(), sorted.event.iterated().stream())
            .distinct()
            .toList();
    clocked = sorted.timed || flat.eventUse().isPresent() || !always.isEmpty();
    watched = flat.eventUse().isPresent() || !always.isEmpty() || !iterated.isEmpty();
    flat.variables.stream().filter(each -> each.kind == Symbol.Kind.INPUT).forEach(held::add);
    inputCount = held.size();
    held.addAll(sorted.remembered);
    held.addAll(iterated);
    held.add(symbols.clock);

    ModelGraph graph = new ModelGraph(sorted, Phase.CONTINUOUS, clocked, List.of());
    int[] slots = held.stream().mapToInt(each -> each.slot).toArray();
    ode = CompiledOde.Code.of(model, graph, slots, new int[0], List.of());
    readings = graph.compileValues(flat.variables.stream().map(graph::node).toList());

    List<Term> causes = new ArrayList<>();
    sorted.remembered.stream()
        .map(each -> graph.pending.get(each.base))
        .filter(Objects::nonNull)
        .forEach(causes::add);
    flat.delays.forEach(each -> causes.add(graph.term(each.signal())));
    always.forEach(each -> causes.add(graph.term(each.holds())));
    List<Term> switching = ModelGraph.relations(causes);
    Roots roots = new Roots();
    relations = roots.add(switching.stream());
    curvedGaps = roots.add(curved(graph, switching.stream().map(graph::gap).toList()));
    present =
        roots.add(
            sorted.remembered.stream()
                .map(each -> graph.pending.getOrDefault(each.base, graph.node(each.base))));
    guesses = roots.add(iterated.stream().map(graph::node));
    delays =
        roots.add(
            flat.delays.stream()
                .flatMap(each -> Stream.of(each.signal(), each.duration(), each.longest()))
                .map(graph::term));
    checks = roots.checks(always, graph);
    monitor = graph.compileValues(roots.terms);
    monitorCount = roots.terms.size();
    causes.addAll(graph.rates(model.timeUnit));
    List<Term> times = graph.switchTimes(causes);
    switches = graph.compileValues(times);
    switchCount = times.size();

    ModelGraph instant =
        sorted.remembered.isEmpty()
            ? graph
            : new ModelGraph(sorted, Phase.EVENT, clocked, List.of());
    roots = new Roots();
    updated = roots.add(sorted.remembered.stream().map(each -> instant.node(each.base)));
    reinits =
        roots.add(
            flat.reinits.stream()
                .flatMap(each -> Stream.of(each.active(), each.value()))
                .map(instant::term));
    eventChecks = roots.checks(atEvents.getOrDefault(true, List.of()), instant);
    event = instant.compileValues(roots.terms);
    eventCount = roots.terms.size();
  }

  /** The gaps that are not straight lines in time, and so might cross zero twice in a step. */
  private static Stream<Term> curved(ModelGraph graph, List<Term> gaps) {
    List<Term> states = graph.stateNodes();
    Jacobian slopes = Jacobian.of(graph.graph, gaps, gaps.isEmpty() ? List.of() : states);
    Sparsity sparsity = slopes.sparsity();
    return IntStream.range(0, slopes.entries().size())
        .filter(k -> k < sparsity.starts()[states.size() - 1] || slopes.entries().get(k).free)
        .map(k -> sparsity.rows()[k])
        .distinct()
        .mapToObj(gaps::get);
  }
}
