package io.optiloop.fmus.internal.prediction;

import io.optiloop.fmus.internal.description.Element;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.running.DerivativeRequest;
import io.optiloop.fmus.internal.running.Instance;
import io.optiloop.models.Variable;
import io.optiloop.models.internal.ode.Ode;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The equations of a Model Exchange FMU. They are a function of state and inputs alone, so all
 * copies take turns on one instance.
 */
public final class FmuOde implements Ode {
  private static final int[] RATES = {};
  private static final double[] NO_DERIVATIVES = {};

  /**
   * What the copies share.
   *
   * @param start all the FMU's states
   * @param kept the places among them of those that matter
   * @param stateOfOutput the state that each output is, or a negative number
   */
  private record Shared(
      Instance instance,
      VariableIndexes indexes,
      double[] start,
      int[] kept,
      List<Variable> states,
      int[] stateOfOutput,
      boolean jumps) {}

  private final Shared shared;
  private final int n;
  private final double[] held;
  private final boolean outputsAreStates;
  private final DerivativeRequest[] requests = new DerivativeRequest[4];

  private FmuOde(Shared shared) {
    this.shared = shared;
    n = shared.states.size();
    held = shared.indexes.binding().start().clone();
    outputsAreStates = IntStream.of(shared.stateOfOutput).allMatch(state -> state >= 0);
    for (int i = 0; i < requests.length; i++) {
      int rows = i < 2 ? shared.start.length : outputCount();
      requests[i] =
          new DerivativeRequest(
              shared.start.clone(),
              shared.indexes.inputs(),
              held,
              i < 2 ? RATES : shared.indexes.outputs(),
              new double[rows],
              i % 2 == 0 ? NO_DERIVATIVES : new double[rows * (shared.start.length + held.length)]);
    }
  }

  /**
   * The equations of copies that differ in their parameters. A state that matters in one is kept in
   * all.
   *
   * @param starter starts an instance with the indexes' start values
   */
  public static List<Ode> of(
      Function<VariableIndexes, Instance> starter,
      ModelDescription description,
      List<VariableIndexes> copies) {
    List<Instance> instances = copies.stream().map(starter).toList();
    double span = 100 * copies.get(0).binding().sample();
    List<double[]> starts = instances.stream().map(each -> each.equations(span)).toList();
    int[] kept =
        IntStream.range(0, copies.size())
            .flatMap(
                c ->
                    IntStream.of(
                        Accumulators.others(
                            instances.get(c),
                            copies.get(c),
                            starts.get(c),
                            description.structure().stateDetails())))
            .distinct()
            .sorted()
            .toArray();
    return IntStream.range(0, copies.size())
        .mapToObj(c -> of(instances.get(c), description, copies.get(c), starts.get(c), kept))
        .toList();
  }

  private static Ode of(
      Instance instance,
      ModelDescription description,
      VariableIndexes indexes,
      double[] start,
      int[] kept) {
    List<Variable> states = new ArrayList<>();
    Map<List<Long>, Integer> positions = new HashMap<>();
    for (FmuVariable state : description.structure().states()) {
      FmuVariable.Details details = state.details();
      for (int i = 0; i < state.size() && states.size() < start.length; i++) {
        // The standard's default size of 1 is only for a state that gives no other clue.
        boolean unsized = Double.isNaN(details.nominal()) && start[states.size()] == 0;
        double nominal = unsized ? 1 : details.nominal();
        positions.put(new Element(state, i).address(), states.size());
        states.add(
            details.variable(
                state.elementName(i), Variable.Role.STATE, start[states.size()], nominal));
      }
    }
    while (states.size() < start.length) {
      String name = "state" + (states.size() + 1);
      states.add(Variable.of(name, Variable.Role.STATE, "", start[states.size()]));
    }
    int[] stateOfOutput =
        IntStream.of(indexes.outputs())
            .mapToObj(description.elements()::get)
            .mapToInt(e -> positions.getOrDefault(e.address(), -1))
            .map(state -> Arrays.binarySearch(kept, state))
            .toArray();
    return new FmuOde(
        new Shared(
            instance,
            indexes,
            start,
            kept,
            IntStream.of(kept).mapToObj(states::get).toList(),
            stateOfOutput,
            description.structure().indicators() > 0));
  }

  @Override
  public List<Variable> states() {
    return shared.states;
  }

  @Override
  public int inputCount() {
    return held.length;
  }

  @Override
  public int outputCount() {
    return shared.stateOfOutput.length;
  }

  @Override
  public boolean jumps() {
    return shared.jumps;
  }

  @Override
  public void hold(double[] inputs) {
    System.arraycopy(inputs, 0, held, 0, held.length);
  }

  @Override
  public void rates(double[] state, double[] rates) {
    ask(requests[0], state, rates);
  }

  @Override
  public void rates(double[] state, double[] rates, double[] byState, double[] byInput) {
    ask(requests[1], state, rates);
    split(requests[1], byState, byInput);
  }

  @Override
  public void outputs(double[] state, double[] outputs) {
    if (!outputsAreStates) {
      ask(requests[2], state, outputs);
      return;
    }
    for (int i = 0; i < outputCount(); i++) {
      outputs[i] = state[shared.stateOfOutput[i]];
    }
  }

  @Override
  public void outputs(double[] state, double[] outputs, double[] byState, double[] byInput) {
    if (!outputsAreStates) {
      ask(requests[3], state, outputs);
      split(requests[3], byState, byInput);
      return;
    }
    outputs(state, outputs);
    Arrays.fill(byState, 0, outputCount() * n, 0);
    Arrays.fill(byInput, 0, outputCount() * held.length, 0);
    for (int i = 0; i < outputCount(); i++) {
      byState[i * n + shared.stateOfOutput[i]] = 1;
    }
  }

  @Override
  public Ode copy() {
    return new FmuOde(shared);
  }

  private void ask(DerivativeRequest request, double[] state, double[] values) {
    for (int j = 0; j < n; j++) {
      request.state()[shared.kept[j]] = state[j];
    }
    synchronized (shared) {
      if (request.values().length > 0 && !shared.instance.evaluate(request)) {
        Arrays.fill(request.values(), Double.NaN);
        Arrays.fill(request.derivatives(), Double.NaN);
      }
    }
    for (int i = 0; i < rows(request); i++) {
      values[i] = request.values()[row(request, i)];
    }
  }

  private void split(DerivativeRequest request, double[] byState, double[] byInput) {
    int stride = request.values().length;
    for (int i = 0; i < rows(request); i++) {
      int row = row(request, i);
      for (int j = 0; j < n; j++) {
        byState[i * n + j] = request.derivatives()[shared.kept[j] * stride + row];
      }
      for (int j = 0; j < held.length; j++) {
        byInput[i * held.length + j] =
            request.derivatives()[(shared.start.length + j) * stride + row];
      }
    }
  }

  private int rows(DerivativeRequest request) {
    return request.outputs().length == 0 ? n : request.outputs().length;
  }

  private int row(DerivativeRequest request, int index) {
    return request.outputs().length == 0 ? shared.kept[index] : index;
  }
}
