package io.optiloop.models.internal.parts;

import io.optiloop.models.Variable;
import io.optiloop.models.internal.ode.Linearization;
import io.optiloop.models.internal.ode.Ode;
import io.optiloop.models.internal.ode.Sparsity;
import java.util.List;
import java.util.Optional;

/** Equations whose inputs and outputs are in other units. The states keep their own. */
final class ConvertedOde implements Ode {
  private final Ode ode;
  private final Conversions conversions;
  private final double[] held;
  private final int states;

  ConvertedOde(Ode ode, Conversions conversions) {
    this.ode = ode;
    this.conversions = conversions;
    held = new double[ode.inputCount()];
    states = ode.states().size();
  }

  @Override
  public List<Variable> states() {
    return ode.states();
  }

  @Override
  public int inputCount() {
    return held.length;
  }

  @Override
  public int outputCount() {
    return conversions.outputs().length;
  }

  @Override
  public void hold(double[] inputs) {
    ode.hold(conversions.inward(inputs, held));
  }

  @Override
  public void rates(double[] state, double[] rates) {
    ode.rates(state, rates);
  }

  @Override
  public void rates(double[] state, double[] rates, double[] byState, double[] byInput) {
    ode.rates(state, rates, byState, byInput);
    conversions.scaleColumns(byInput, states * held.length, held.length);
  }

  @Override
  public void outputs(double[] state, double[] outputs) {
    ode.outputs(state, outputs);
    conversions.outward(outputs);
  }

  @Override
  public void outputs(double[] state, double[] outputs, double[] byState, double[] byInput) {
    ode.outputs(state, outputs, byState, byInput);
    conversions.outward(outputs);
    conversions.scaleRows(byState, states);
    conversions.scaleRows(byInput, held.length);
    conversions.scaleColumns(byInput, outputCount() * held.length, held.length);
  }

  @Override
  public Ode copy() {
    return new ConvertedOde(ode.copy(), conversions);
  }

  @Override
  public Linearization linearization() {
    return new Scaled(ode.linearization());
  }

  @Override
  public boolean jumps() {
    return ode.jumps();
  }

  @Override
  public Optional<String> explain(double[] state) {
    return ode.explain(state);
  }

  @Override
  public Optional<String> explainOutputs(double[] state) {
    return ode.explainOutputs(state);
  }

  /** Has entries of its own, because the equations may write constant ones only once. */
  private final class Scaled implements Linearization {
    private final Linearization own;
    private final double[] entries;

    Scaled(Linearization own) {
      this.own = own;
      entries = new double[own.entries().length];
    }

    @Override
    public Sparsity sparsity() {
      return own.sparsity();
    }

    @Override
    public void rates(double[] state, double[] rates) {
      own.rates(state, rates);
    }

    @Override
    public void linearize(double[] state, double[] rates) {
      own.linearize(state, rates);
      System.arraycopy(own.entries(), 0, entries, 0, entries.length);
      int[] starts = own.sparsity().starts();
      for (int j = 0; j < held.length; j++) {
        for (int k = starts[states + j]; k < starts[states + j + 1]; k++) {
          entries[k] *= conversions.inputs()[j].factor();
        }
      }
    }

    @Override
    public double[] entries() {
      return entries;
    }

    @Override
    public void multiply(double[] vectors, int count, double[] products) {
      own.multiply(vectors, count, products);
    }
  }
}
