package io.optiloop.fmus.internal.calls;

import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.fmus.internal.description.ModelStructure;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** The calls of Model Exchange. Those that return a Boolean give false for a discard. */
public final class ModelExchangeCalls {
  /** What an FMU asks for when a step is complete. */
  public enum Request {
    NOTHING,
    EVENT,
    TERMINATE
  }

  private final InstanceHandle handle;
  private final ModelStructure structure;
  private final int states;
  private final boolean completes;
  private final NativeBuffer vector;
  private final NativeBuffer flags = new NativeBuffer(32);
  private final NativeBuffer derivativeReferences;
  private final String ratesFunction;
  private final boolean errorIsDiscard;
  private int[] knowns = {};
  private NativeBuffer knownReferences = new NativeBuffer(0);
  private NativeBuffer seeds = new NativeBuffer(0);

  ModelExchangeCalls(InstanceHandle handle, ModelDescription description) {
    this.handle = handle;
    structure = description.structure();
    // OpenModelica answers a point outside its equations' domain with Error, and then goes on.
    errorIsDiscard = description.isFrom("OpenModelica");
    states = structure.stateCount();
    vector = new NativeBuffer(8 * Math.max(states, structure.indicators()));
    derivativeReferences =
        NativeBuffer.of(
            structure.derivatives().stream().mapToInt(FmuVariable::reference).toArray());
    ratesFunction = handle.ratesFunction();
    handle.require("SetTime");
    completes = handle.has("CompletedIntegratorStep");
    if (states > 0) {
      handle.require("SetContinuousStates");
      handle.require(ratesFunction);
    }
    if (structure.indicators() > 0) {
      handle.require("GetEventIndicators");
    }
  }

  public boolean moveTo(double time, double[] state) {
    return accepts(handle.fast.setTime(handle.address, time), "SetTime") && moveTo(state);
  }

  /** At the same time as before. */
  public boolean moveTo(double[] state) {
    vector.put(state, states);
    return states == 0
        || accepts(
            handle.fast.setStates(handle.address, vector.address, states), "SetContinuousStates");
  }

  private boolean accepts(int status, String function) {
    return !(errorIsDiscard && status == InstanceHandle.ERROR) && handle.accepts(status, function);
  }

  public boolean rates(double[] rates) {
    int status = states == 0 ? 0 : handle.fast.getRates(handle.address, vector.address, states);
    vector.get(rates, states);
    return accepts(status, ratesFunction);
  }

  public boolean indicators(double[] values) {
    int count = structure.indicators();
    int status = count == 0 ? 0 : handle.fast.getIndicators(handle.address, vector.address, count);
    vector.get(values, count);
    return accepts(status, "GetEventIndicators");
  }

  public void state(double[] state) {
    if (states > 0) {
      handle.call("GetContinuousStates", vector.address, (long) states);
      vector.get(state, states);
    }
  }

  /** The typical size of each state; 1 where the FMU gives none. */
  public double[] nominals() {
    double[] nominals = new double[states];
    if (states > 0 && handle.has("GetNominalsOfContinuousStates")) {
      handle.call("GetNominalsOfContinuousStates", vector.address, (long) states);
      vector.get(nominals, states);
    }
    return DoubleStream.of(nominals).map(v -> v > 0 && Double.isFinite(v) ? v : 1).toArray();
  }

  public Request completeStep() {
    if (!completes) {
      return Request.NOTHING;
    }
    flags.bytes.putLong(0, 0);
    handle.check(
        handle.fast.completeStep(handle.address, 1, flags.address, flags.address + 4),
        "CompletedIntegratorStep");
    if (handle.flag(flags, 4)) {
      return Request.TERMINATE;
    }
    return handle.flag(flags, 0) ? Request.EVENT : Request.NOTHING;
  }

  public boolean hasDirectionalDerivatives() {
    return handle.has("GetDirectionalDerivative");
  }

  /** The derivative of the rates by one of these scalar variables. */
  public boolean ratesBy(int[] references, int which, double[] column) {
    if (!Arrays.equals(references, knowns)) {
      knowns = references.clone();
      knownReferences = NativeBuffer.of(knowns);
      seeds = new NativeBuffer(8 * knowns.length);
    }
    long n = states;
    long m = knowns.length;
    long unknown = derivativeReferences.address;
    long known = knownReferences.address;
    seeds.bytes.putDouble(8 * which, 1);
    int status =
        handle.three
            ? handle.fast.derive3(
                handle.address, unknown, n, known, m, seeds.address, m, vector.address, n)
            : handle.fast.derive2(
                handle.address, unknown, n, known, m, seeds.address, vector.address);
    seeds.bytes.putDouble(8 * which, 0);
    vector.get(column, states);
    return handle.accepts(status, "GetDirectionalDerivative");
  }
}
