package io.optiloop.models.internal.language.simulation;

import io.optiloop.models.Variable;
import io.optiloop.models.internal.language.code.Bytecode;
import io.optiloop.models.internal.language.code.DelayLine;
import io.optiloop.models.internal.language.code.Evaluator;
import io.optiloop.models.internal.language.code.GeneratedFunction;
import io.optiloop.models.internal.language.code.Program;
import io.optiloop.models.internal.language.code.Subroutine;
import io.optiloop.models.internal.language.flattening.Symbol;
import io.optiloop.models.internal.language.flattening.Symbols;
import io.optiloop.models.internal.language.structure.SortedEquations;
import io.optiloop.models.internal.language.terms.Graph;
import io.optiloop.models.internal.language.terms.Term;
import io.optiloop.models.internal.ode.Linearization;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.Sparsity;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** An instance of compiled equations, with its own parameter values. */
final class CompiledOde implements Ode {
  /**
   * What all instances share.
   *
   * @param product multiplies df/dx, given as its held arguments, by a vector
   */
  record Code(
      CompiledModel model,
      List<Symbol> states,
      int[] inputSlots,
      int outputCount,
      Program rates,
      Program outputs,
      Bytecode.Code product,
      boolean jumps) {

    /** There are derivatives by the inputs in {@code bySlots}, which are all of them or none. */
    static Code of(
        CompiledModel model,
        ModelGraph graph,
        int[] inputSlots,
        int[] bySlots,
        List<Term> outputs) {
      List<Term> terms = graph.rates(model.timeUnit);
      Program rates = graph.compile(terms, bySlots);
      return new Code(
          model,
          graph.states,
          inputSlots,
          outputs.size(),
          rates,
          graph.compile(outputs, bySlots),
          product(rates.sparsity(), terms.size()),
          Graph.needed(terms, Set.of()).stream()
              .anyMatch(node -> node.free && (node.op.jumps() || node.op.calls())));
    }

    private static Bytecode.Code product(Sparsity sparsity, int n) {
      Graph graph = new Graph();
      List<Term> sums = new ArrayList<>(Collections.nCopies(n, graph.constant(0)));
      for (int j = 0; j < n; j++) {
        for (int k = sparsity.starts()[j]; k < sparsity.starts()[j + 1]; k++) {
          int i = sparsity.rows()[k];
          sums.set(i, graph.add(sums.get(i), graph.multiply(graph.held(k), graph.free(j))));
        }
      }
      return Bytecode.compile(sums, List.of(), Map.of());
    }
  }

  private final Code code;
  private final List<Variable> states;
  private final List<DelayLine> delays;
  private final Evaluator rates;
  private final Evaluator outputs;

  /** Takes the parameters and start values from {@code values}, by slot. */
  CompiledOde(Code code, double[] values, List<DelayLine> delays) {
    this(
        code,
        code.states.stream()
            .map(each -> starting(code.model.variable(each), values[each.slot]))
            .toList(),
        values,
        delays);
  }

  private CompiledOde(Code code, List<Variable> states, double[] values, List<DelayLine> delays) {
    this.code = code;
    this.states = states;
    this.delays = delays;
    Subroutine[] subroutines = code.model.sorted.continuous.subroutines(delays);
    rates = new Evaluator(code.rates, values, subroutines);
    outputs = new Evaluator(code.outputs, values, subroutines);
  }

  private static Variable starting(Variable v, double start) {
    return new Variable(
        v.name(), v.role(), v.unit(), v.description(), start, v.min(), v.max(), v.nominal());
  }

  @Override
  public List<Variable> states() {
    return states;
  }

  @Override
  public int inputCount() {
    return code.inputSlots.length;
  }

  @Override
  public int outputCount() {
    return code.outputCount;
  }

  @Override
  public void hold(double[] inputs) {
    rates.hold(code.inputSlots, inputs);
    outputs.hold(code.inputSlots, inputs);
  }

  @Override
  public void rates(double[] state, double[] values) {
    rates.values(state, values);
  }

  @Override
  public void rates(double[] state, double[] values, double[] byState, double[] byInput) {
    linearize(rates, state, values, byState, byInput);
  }

  @Override
  public void outputs(double[] state, double[] values) {
    outputs.values(state, values);
  }

  @Override
  public void outputs(double[] state, double[] values, double[] byState, double[] byInput) {
    linearize(outputs, state, values, byState, byInput);
  }

  private void linearize(
      Evaluator evaluator, double[] state, double[] values, double[] byState, double[] byInput) {
    evaluator.linearize(state, values);
    evaluator.expand(0, states.size(), byState);
    evaluator.expand(states.size(), inputCount(), byInput);
  }

  @Override
  public Ode copy() {
    return new CompiledOde(code, states, rates.held, delays);
  }

  @Override
  public Linearization linearization() {
    return new Sparse(rates, code.product, states.size());
  }

  @Override
  public boolean jumps() {
    return code.jumps;
  }

  @Override
  public Optional<String> explain(double[] state) {
    Symbols symbols = code.model.flat.symbols;
    return explain(
        state, code.states.stream().map(each -> ModelGraph.rateOf(symbols, each)).toList());
  }

  @Override
  public Optional<String> explainOutputs(double[] state) {
    return explain(state, code.model.flat.variables);
  }

  /** Says why one of these variables is not finite at this state and the held inputs. */
  Optional<String> explain(double[] state, List<Symbol> wanted) {
    double[] values = rates.held.clone();
    for (int i = 0; i < states.size(); i++) {
      values[code.states.get(i).slot] = state[i];
    }
    SortedEquations sorted = code.model.sorted.continuous;
    return sorted.explain(sorted.evaluate(values, rates.subroutines), wanted);
  }

  /** Calls the kernels itself, so that the JVM sees one target at each call and can inline it. */
  private static final class Sparse implements Linearization {
    private final Program program;
    private final GeneratedFunction plain;
    private final GeneratedFunction withJacobian;
    private final GeneratedFunction product;
    private final double[] held;
    private final double[] entries;
    private final double[] spill;
    private final Subroutine[] subroutines;
    private final int n;

    Sparse(Evaluator rates, Bytecode.Code product, int n) {
      program = rates.program;
      plain = program.plain().kernel();
      withJacobian = program.withJacobian().kernel();
      this.product = product.kernel();
      this.n = n;
      held = rates.held;
      subroutines = rates.subroutines;
      entries = new double[rates.entries.length];
      int most = Math.max(program.plain().spill(), program.withJacobian().spill());
      spill = new double[Math.max(most, product.spill())];
    }

    @Override
    public Sparsity sparsity() {
      return program.sparsity();
    }

    @Override
    public void rates(double[] state, double[] rates) {
      plain.run(state, 0, held, rates, entries, spill, subroutines);
    }

    @Override
    public void linearize(double[] state, double[] rates) {
      withJacobian.run(state, 0, held, rates, entries, spill, subroutines);
    }

    @Override
    public double[] entries() {
      return entries;
    }

    @Override
    public void multiply(double[] vectors, int count, double[] products) {
      for (int c = 1; c <= count; c++) {
        product.run(vectors, c * n, entries, products, entries, spill, subroutines);
      }
    }
  }
}
