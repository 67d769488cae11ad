package io.optiloop.benchmarks;

import io.optiloop.control.internal.estimation.MheSettings;
import io.optiloop.control.internal.loop.Decision;
import io.optiloop.control.internal.problem.ByName;
import io.optiloop.control.internal.problem.ControlProblem;
import io.optiloop.experiments.internal.setup.Setup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The C program on IPOPT and CVODES, fed a recording.
 *
 * @param seconds its median time for a sample's two solves; the mean is far longer, since IPOPT now
 *     and then stalls on the integrator's noise
 * @param stateGap the largest difference from our estimates, in mol/l
 * @param moveGap the largest difference from our moves, as a share of the input's range
 */
record Peer(double seconds, double stateGap, double moveGap) {
  private static final int RUNS = 3;

  /** Empty if it cannot be compiled. */
  static Optional<Peer> run(Recording recording, Path scratch)
      throws IOException, InterruptedException {
    String program = scratch.resolve("peer").toString();
    if (new ProcessBuilder(
                "cc",
                "-O2",
                "-I/usr/include/coin",
                "-I/usr/include/coin-or",
                "-o",
                program,
                "src/test/c/peer.c",
                "-lipopt",
                "-lsundials_cvodes",
                "-lsundials_nvecserial",
                "-lm")
            .inheritIO()
            .start()
            .waitFor()
        != 0) {
      return Optional.empty();
    }
    List<Decision> ours = recording.replay();
    Path input = Files.writeString(scratch.resolve("samples.txt"), input(recording.setup(), ours));
    List<Peer> runs = new ArrayList<>();
    for (int run = 0; run < RUNS; run++) {
      Process process =
          new ProcessBuilder(program)
              .redirectInput(input.toFile())
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start();
      runs.add(
          compare(
              recording.setup().problem(),
              ours,
              process
                  .inputReader()
                  .lines()
                  .map(
                      line -> Stream.of(line.split(" ")).mapToDouble(Double::parseDouble).toArray())
                  .toList()));
    }
    return runs.stream().min(Comparator.comparingDouble(Peer::seconds));
  }

  private static String input(Setup setup, List<Decision> ours) {
    MheSettings weights = (MheSettings) setup.methods().estimator().settings();
    StringBuilder text =
        new StringBuilder(
            line(
                ByName.values(weights.outputWeight()),
                ByName.values(weights.priorWeight()),
                ByName.values(weights.driftWeight()),
                ours.get(0).estimate().state().toArray(),
                setup.problem().scales().channels()));
    for (Decision each : ours) {
      text.append(
          line(
              each.seen().inputs().toArray(),
              each.seen().intended().toArray(),
              each.seen().measurements().toArray(),
              each.modifiers().offsets().toArray(),
              each.modifiers().slopes().toArray(),
              new double[] {each.modifiers().exploration().stepLimit()}));
    }
    return text.toString();
  }

  private static String line(double[]... parts) {
    return Stream.of(parts)
        .flatMapToDouble(Arrays::stream)
        .mapToObj(Double::toString)
        .collect(Collectors.joining(" ", "", "\n"));
  }

  private static Peer compare(ControlProblem problem, List<Decision> ours, List<double[]> theirs) {
    double stateGap = 0;
    double moveGap = 0;
    for (int step = 0; step < ours.size(); step++) {
      double[] row = theirs.get(step);
      double[] state = ours.get(step).estimate().state().toArray();
      for (int i = 0; i < state.length; i++) {
        stateGap = Math.max(stateGap, Math.abs(row[i] - state[i]));
      }
      for (int i = 0; i < problem.inputs().size(); i++) {
        moveGap =
            Math.max(
                moveGap,
                Math.abs(row[state.length + i] - ours.get(step).move().intended().toArray()[i])
                    / problem.inputs().get(i).range());
      }
    }
    return new Peer(
        theirs.stream()
            .mapToDouble(row -> row[row.length - 1])
            .sorted()
            .toArray()[theirs.size() / 2],
        stateGap,
        moveGap);
  }
}
