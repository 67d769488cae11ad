package io.optiloop.models.internal.ode;

import io.optiloop.models.BadInputException;
import io.optiloop.models.internal.prediction.Binding;
import io.optiloop.models.internal.prediction.Model;
import io.optiloop.models.internal.prediction.Predictor;
import java.util.List;
import java.util.Optional;

/** A controller's model whose states and equations are open, so that an estimator can use them. */
public final class OdeModel implements Model {
  /** The time constants after which a model is as good as at rest. */
  private static final int SETTLING = 10;

  private static final int MAX_FAULT_ATTEMPTS = 5000;

  private final Ode ode;
  private final Binding binding;
  private final double[] start;
  private final OperatingEnvelope envelope;
  private final StepSizeTable table;
  private final double timeConstant;
  private final double decayTime;

  /**
   * Simulates the equations over the box of the inputs, and chooses their steps.
   *
   * @param ode with the binding's inputs and outputs; it is kept, and only copied from now on
   * @throws BadInputException if the rates cannot be computed at the start
   */
  public OdeModel(Ode ode, Binding binding) {
    this.ode = ode;
    this.binding = binding;
    start =
        ode.states().stream().mapToDouble(s -> Double.isNaN(s.start()) ? 0 : s.start()).toArray();
    checkStart();
    envelope = OperatingEnvelope.of(ode, binding, start);
    table =
        start.length == 0 ? new StepSizeTable(List.of()) : StepSizeTable.of(ode, envelope, binding);
    double[] steady = envelope.steady().orElse(null);
    if (steady == null) {
      timeConstant = Double.POSITIVE_INFINITY;
      decayTime = timeConstant;
    } else {
      timeConstant = TimeConstants.slowest(ode, steady, binding.start(), envelope.scales());
      decayTime =
          Math.max(
              timeConstant,
              TimeConstants.residence(ode, steady, binding.start(), envelope.scales()));
    }
  }

  private void checkStart() {
    double[] rates = new double[start.length];
    ode.hold(binding.start());
    ode.rates(start, rates);
    for (int i = 0; i < rates.length; i++) {
      if (!Double.isFinite(rates[i])) {
        String plain = "the rate of '" + ode.states().get(i).name() + "' is " + rates[i] + ".";
        throw new BadInputException(
            "The model cannot be computed at its start: "
                + ode.explain(start).orElse(plain)
                + " Check the start values.");
      }
    }
  }

  /** Why the model cannot be followed from its start to rest under these inputs, if it cannot. */
  public Optional<String> fault(double[] inputs) {
    Ode copy = ode();
    double[] state = start.clone();
    if (state.length > 0 && Double.isFinite(timeConstant)) {
      Simulator simulator = new Simulator(copy);
      if (!simulator.advance(state, inputs, SETTLING * timeConstant, MAX_FAULT_ATTEMPTS)) {
        return simulator.undefined();
      }
    }
    double[] outputs = new double[copy.outputCount()];
    copy.hold(inputs);
    copy.outputs(state, outputs);
    return Ode.finite(outputs, outputs.length) ? Optional.empty() : copy.explainOutputs(state);
  }

  /** A fresh copy of the equations, for one thread. */
  public synchronized Ode ode() {
    return ode.copy();
  }

  /** A fresh interval map, for one thread. */
  public IntervalMap intervalMap() {
    return new IntervalMap(
        new SensitivityState(ode(), envelope.scales()),
        table,
        Math.max(binding.sample(), Double.isFinite(decayTime) ? decayTime : 0));
  }

  /** The states' start values, with zero for any that has none. */
  public double[] startState() {
    return start.clone();
  }

  /** Each state's nominal size, or else a positive size taken from its start and steady values. */
  public double[] stateScales() {
    return envelope.scales().clone();
  }

  /**
   * The seconds in which a change in the states fades; longer than any time constant in a chain of
   * units.
   */
  public double decayTime() {
    return decayTime;
  }

  @Override
  public Predictor predictor() {
    return new OdePredictor(ode(), binding, envelope, table, start, decayTime);
  }

  @Override
  public double timeConstant() {
    return timeConstant;
  }
}
