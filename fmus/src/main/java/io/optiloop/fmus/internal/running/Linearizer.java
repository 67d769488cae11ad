package io.optiloop.fmus.internal.running;

import io.optiloop.fmus.internal.calls.CallFailure;
import io.optiloop.fmus.internal.calls.Component;
import io.optiloop.fmus.internal.calls.EventCalls;
import io.optiloop.fmus.internal.calls.ModelExchangeCalls;
import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.models.SimulationException;
import io.optiloop.models.internal.ode.Ode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Answers requests by an FMU's directional derivatives, or else by forward differences. */
final class Linearizer {
  private static final double PERTURBATION = 1e-6;

  private final Component component;
  private final ModelExchangeCalls calls;
  private final EventCalls events;
  private final ModelDescription description;
  private final List<FmuVariable.Details> states;
  private final double time;
  private final double[] nominals;
  private final double[] point;
  private final int[] input = new int[1];
  private final double[] inputValue = new double[1];
  private double[] above = {};

  private int[] knownInputs = {-1};
  private int[] knowns = {};
  private double[] firstInputs = {};

  Linearizer(
      Component component,
      ModelExchangeCalls calls,
      EventCalls events,
      ModelDescription description,
      double time) {
    this.events = events;
    states = description.structure().stateDetails();
    this.component = component;
    this.calls = calls;
    this.description = description;
    this.time = time;
    nominals = calls.nominals();
    point = new double[nominals.length];
  }

  boolean evaluate(DerivativeRequest request) {
    int n = point.length;
    int rows = request.values().length;
    System.arraycopy(request.state(), 0, point, 0, n);
    if (firstInputs.length != request.held().length) {
      firstInputs = request.held().clone();
    }
    if (!compute(request, request.values())) {
      return false;
    }
    if (request.derivatives().length == 0) {
      return true;
    }
    if (above.length < rows) {
      above = new double[rows];
    }
    boolean exact = request.outputs().length == 0 && isDirectional(request.inputs());
    for (int j = 0; j < n + request.inputs().length; j++) {
      if (!(exact ? calls.ratesBy(knowns, j, above) : difference(request, j))) {
        return false;
      }
      System.arraycopy(above, 0, request.derivatives(), j * rows, rows);
      if (exact && j >= n) {
        // Dymola differences inside the call, and leaves the input moved.
        component.write(request.inputs(), request.held());
      }
    }
    return true;
  }

  private boolean isDirectional(int[] inputs) {
    if (!Arrays.equals(inputs, knownInputs)) {
      knownInputs = inputs.clone();
      List<FmuVariable> all = new ArrayList<>(description.structure().states());
      IntStream.of(inputs).forEach(i -> all.add(description.elements().get(i).variable()));
      boolean usable =
          description.capabilities(true).directionalDerivatives()
              && calls.hasDirectionalDerivatives()
              && all.size() == point.length + inputs.length
              && all.stream().allMatch(known -> known.size() == 1 && isContinuous(known));
      knowns = usable ? all.stream().mapToInt(FmuVariable::reference).toArray() : new int[0];
    }
    return knowns.length > 0;
  }

  private static boolean isContinuous(FmuVariable variable) {
    return variable.variability() == FmuVariable.Variability.CONTINUOUS;
  }

  /**
   * Leaves a column in {@link #above}. It steps back where a bound or the FMU allows no step
   * forward.
   */
  private boolean difference(DerivativeRequest request, int column) {
    double centre;
    double change;
    FmuVariable.Details details;
    if (column < point.length) {
      details = states.get(column);
      centre = point[column];
      change = PERTURBATION * Math.max(Math.abs(centre), 0.01 * nominals[column]);
    } else {
      input[0] = request.inputs()[column - point.length];
      FmuVariable variable = description.elements().get(input[0]).variable();
      centre = request.held()[column - point.length];
      details = variable.details();
      double first = Math.abs(firstInputs[column - point.length]);
      double share = variable.type() == FmiType.FLOAT64 ? PERTURBATION : 1e-2;
      // An input may pass through zero, but a parameter's first value is its size.
      boolean sized = variable.causality() == FmuVariable.Causality.PARAMETER && first != 0;
      change =
          share
              * Math.max(
                  Math.abs(centre), details.nominal() > 0 ? details.nominal() : sized ? first : 1);
    }
    double high = details.within(centre, centre + change);
    double low = details.within(centre, centre - change);
    // A bound just above would leave a step that is all rounding.
    boolean upFirst = high - centre >= (centre - low) / 2;
    double width = shift(request, column, centre, upFirst ? high : low);
    if (width == 0) {
      width = shift(request, column, centre, upFirst ? low : high);
    }
    double[] middle = request.values();
    for (int i = 0; i < middle.length; i++) {
      above[i] = width == 0 ? 0 : (above[i] - middle[i]) / width;
    }
    return put(column, centre) && (width != 0 || high == low);
  }

  /** Computes at another value, and returns how far that is from the centre; zero if it cannot. */
  private double shift(DerivativeRequest request, int column, double centre, double value) {
    return value != centre && put(column, value) && compute(request, above) ? value - centre : 0;
  }

  /** False if the FMU discards the value. */
  private boolean put(int column, double value) {
    if (column < point.length) {
      point[column] = value;
      return true;
    }
    inputValue[0] = value;
    boolean event = !isContinuous(description.elements().get(input[0]).variable());
    if (event) {
      events.enter();
    }
    boolean taken = accepts(() -> component.write(input, inputValue));
    if (event && events.finish().terminate()) {
      throw new SimulationException("The model ended its simulation at a change of its inputs.");
    }
    return taken;
  }

  private static boolean accepts(Runnable call) {
    try {
      call.run();
      return true;
    } catch (CallFailure e) {
      if (!e.isDiscard()) {
        throw e;
      }
      return false;
    }
  }

  private boolean compute(DerivativeRequest request, double[] values) {
    // The time is that of the first call; only outputs need to be told it again.
    boolean timed = values == request.values() || request.outputs().length > 0;
    if (!(timed ? calls.moveTo(time, point) : calls.moveTo(point))) {
      return false;
    }
    if (request.outputs().length > 0) {
      calls.completeStep();
      if (!accepts(() -> component.read(request.outputs(), values))) {
        return false;
      }
    } else if (!calls.rates(values)) {
      return false;
    }
    return Ode.finite(values, request.values().length);
  }
}
