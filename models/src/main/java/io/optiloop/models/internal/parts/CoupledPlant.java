package io.optiloop.models.internal.parts;

import io.optiloop.models.Plant;
import io.optiloop.models.SimulationException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Parts that step side by side and exchange their connected values after every coupling step. */
public final class CoupledPlant implements Plant {
  private static final int MAX_EXCHANGES = 200;
  private static final int MAX_SETTLINGS = 200;
  private static final double TOLERANCE = 1e-11;

  private final List<Plant> parts;
  private final Coupling coupling;
  private final List<Coupling.Wire> wires;

  /** For each part, the variables that its wires read, which are fetched together. */
  private final int[][] sent;

  private final double[][] fetched;
  private final boolean[] fresh;
  private final int[] placeOfWire;

  /** What each wire last carried, and the largest size that it has had. */
  private final double[] carried;

  private final double[] sizes;
  private final int[] index = new int[1];
  private final double[] value = new double[1];
  private double time;

  /** Makes the first exchange, among parts that stand at this time. */
  public CoupledPlant(Coupling coupling, List<Plant> parts, double time) {
    this.coupling = coupling;
    this.time = time;
    this.parts = parts;
    wires = coupling.wires();
    sent = new int[parts.size()][];
    Arrays.setAll(
        sent,
        part ->
            wires.stream()
                .map(Coupling.Wire::from)
                .filter(port -> port.part() == part)
                .mapToInt(Coupling.Port::variable)
                .distinct()
                .sorted()
                .toArray());
    fetched = Arrays.stream(sent).map(each -> new double[each.length]).toArray(double[][]::new);
    fresh = new boolean[parts.size()];
    placeOfWire =
        wires.stream()
            .map(Coupling.Wire::from)
            .mapToInt(port -> Arrays.binarySearch(sent[port.part()], port.variable()))
            .toArray();
    carried = new double[wires.size()];
    sizes = new double[wires.size()];
    Arrays.fill(carried, Double.NaN);
    exchange();
  }

  private double read(Coupling.Port port) {
    index[0] = port.variable();
    parts.get(port.part()).get(index, value);
    return value[0];
  }

  private double read(int wire) {
    int part = wires.get(wire).from().part();
    if (!fresh[part]) {
      parts.get(part).get(sent[part], fetched[part]);
      fresh[part] = true;
    }
    return fetched[part][placeOfWire[wire]];
  }

  private void write(Coupling.Port port, double number) {
    fresh[port.part()] = false;
    index[0] = port.variable();
    value[0] = number;
    parts.get(port.part()).set(index, value);
  }

  private void carry(int wire, double number) {
    carried[wire] = number;
    sizes[wire] = Math.max(sizes[wire], Math.abs(number));
    write(wires.get(wire).to(), wires.get(wire).conversion().applyAsDouble(number));
  }

  /** Passes values on until they stand still, which also finds the order of direct dependencies. */
  private void exchange() {
    for (int round = 1; ; round++) {
      List<String> moving = new ArrayList<>();
      Arrays.fill(fresh, false);
      for (int wire = 0; wire < carried.length; wire++) {
        double now = read(wire);
        // A part behind a server reads as NaN while it cannot be measured; the wire then holds.
        if (!Double.isNaN(now)
            && !(Math.abs(now - carried[wire]) <= (round == 1 ? 0 : TOLERANCE * sizes[wire]))) {
          carry(wire, now);
          moving.add(wires.get(wire).text());
        }
      }
      if (moving.isEmpty() || !coupling.iterates()) {
        return;
      }
      if (round == MAX_EXCHANGES) {
        throw new SimulationException(
            String.format(
                "at %s s the connections %s form an algebraic loop that does not converge. Put a"
                    + " state, such as a short lag, into the loop, or %s to"
                    + " break it by one coupling step.",
                time, String.join(", ", moving), coupling.delayOption()));
      }
    }
  }

  @Override
  public void set(int[] variables, double[] values) {
    for (int k = 0; k < variables.length; k++) {
      for (Coupling.Port port : coupling.ports(variables[k])) {
        write(port, coupling.toPort(variables[k], port, values[k]));
      }
    }
    if (coupling.iterates()) {
      exchange();
    }
  }

  @Override
  public void get(int[] variables, double[] values) {
    for (int k = 0; k < variables.length; k++) {
      values[k] = coupling.fromPort(variables[k], read(coupling.ports(variables[k]).get(0)));
    }
  }

  @Override
  public void step(double from, double to) {
    long count = Math.max(1, (long) Math.ceil((to - from) / coupling.step(to - from) - 1e-9));
    double begin = from;
    for (long k = 1; k <= count; k++) {
      time = k == count ? to : from + (to - from) * k / count;
      for (Plant part : parts) {
        part.step(begin, time);
      }
      begin = time;
      exchange();
    }
  }

  /** Settles the parts in turn, with Aitken's relaxation on what the wires carry. */
  @Override
  public boolean settle() {
    Optional<double[]> before = save();
    if (before.isEmpty()) {
      return false;
    }
    double relaxation = 0.5;
    double[] last = new double[carried.length];
    for (int round = 0; round < MAX_SETTLINGS && parts.stream().allMatch(Plant::settle); round++) {
      double[] gaps = new double[carried.length];
      Arrays.setAll(gaps, wire -> read(wires.get(wire).from()) - carried[wire]);
      if (IntStream.range(0, gaps.length)
          .allMatch(wire -> Math.abs(gaps[wire]) <= 100 * TOLERANCE * sizes[wire])) {
        return true;
      }
      relaxation = round == 0 ? relaxation : relax(relaxation, last, gaps);
      for (int wire = 0; wire < gaps.length; wire++) {
        carry(wire, carried[wire] + relaxation * gaps[wire]);
      }
      last = gaps;
    }
    restore(before.get());
    return false;
  }

  /** Kept positive, so that a steady state that the plant would leave is not found. */
  private double relax(double relaxation, double[] last, double[] gaps) {
    double along = 0;
    double squares = 0;
    for (int wire = 0; wire < gaps.length; wire++) {
      double size = Math.max(sizes[wire], Math.abs(gaps[wire])) + 1e-100;
      double change = (gaps[wire] - last[wire]) / size;
      along += last[wire] / size * change;
      squares += change * change;
    }
    double next = -relaxation * along / squares;
    return next > 0 ? Math.min(1, Math.max(0.01, next)) : 1;
  }

  @Override
  public Optional<double[]> save() {
    DoubleStream all = Arrays.stream(carried.clone());
    for (Plant part : parts) {
      Optional<double[]> own = part.save();
      if (own.isEmpty()) {
        return own;
      }
      all =
          DoubleStream.concat(
              all,
              DoubleStream.concat(DoubleStream.of(own.get().length), Arrays.stream(own.get())));
    }
    return Optional.of(all.toArray());
  }

  @Override
  public void restore(double[] saved) {
    System.arraycopy(saved, 0, carried, 0, carried.length);
    int next = carried.length;
    for (Plant part : parts) {
      int end = next + 1 + (int) saved[next];
      part.restore(Arrays.copyOfRange(saved, next + 1, end));
      next = end;
    }
  }

  @Override
  public void close() {
    parts.forEach(Plant::close);
  }
}
