package io.optiloop.fmus.internal.running;

import io.optiloop.fmus.internal.calls.CallFailure;
import io.optiloop.fmus.internal.calls.InstanceLog;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.VariableValues;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Model Exchange as a model. An optimizer tries points that the FMU may answer with Error, or by
 * ending the simulation. The standard allows no further call then, so a new instance takes over.
 */
final class RestartingEquations implements Instance {
  private final Supplier<ModelExchange> starter;
  private final List<FmuVariable.Details> states;
  private final InstanceLog log;
  private ModelExchange instance;
  private @Nullable RuntimeException lost;
  private double span;
  private boolean warned;

  /** Whether it has failed outside the declared bounds of its states, and is kept from there. */
  private boolean bounded;

  RestartingEquations(
      Supplier<ModelExchange> starter, List<FmuVariable.Details> states, InstanceLog log) {
    this.states = states;
    this.starter = starter;
    this.log = log;
    instance = starter.get();
  }

  @Override
  public double[] equations(double seconds) {
    span = seconds;
    return open().equations(span);
  }

  @Override
  public boolean evaluate(DerivativeRequest request) {
    if (bounded && isOutside(request.state())) {
      return false;
    }
    try {
      boolean computed = open().evaluate(request);
      if (!instance.hasEnded()) {
        return computed;
      }
    } catch (CallFailure e) {
      if (!e.isError() || lost != null) {
        throw e;
      }
      boolean outside = isOutside(request.state());
      bounded |= outside;
      if (!warned && !outside) {
        warned = true;
        log.pass(
            e.getMessage()
                + "\nThat was at a point that the controller tried, and such points are left out.");
      }
    }
    instance.close();
    try {
      instance = starter.get();
    } catch (RuntimeException e) {
      lost = e;
      throw e;
    }
    instance.equations(span);
    return false;
  }

  private boolean isOutside(double[] state) {
    for (int i = 0; i < states.size(); i++) {
      if (state[i] < states.get(i).min() || state[i] > states.get(i).max()) {
        return true;
      }
    }
    return false;
  }

  private Instance open() {
    if (lost != null) {
      throw lost;
    }
    return instance;
  }

  @Override
  public void set(int[] elements, double[] values) {
    open().set(elements, values);
  }

  @Override
  public void get(int[] elements, double[] values) {
    open().get(elements, values);
  }

  @Override
  public void setText(List<VariableValues> assignments) {
    open().setText(assignments);
  }

  @Override
  public List<List<String>> getText(List<String> variables) {
    return open().getText(variables);
  }

  @Override
  public double step(double from, double to) {
    return open().step(from, to);
  }

  @Override
  public void close() {
    if (lost == null) {
      instance.close();
    }
  }
}
