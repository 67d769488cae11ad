package io.optiloop.benchmarks;

import io.optiloop.models.Plant;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.language.Equations;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** How loading and stepping a Modelica plant grow with its equations, in a heap of 512 MB. */
public final class ModelicaBenchmark {
  private static final int SAMPLES = 11;
  private static final int SMALL = 1000;
  private static final int RATIO = 10;
  private static final int ROUNDS = 3;

  /** Each gives a model of about so many equations, with an input u. */
  private static final Map<String, IntFunction<String>> SHAPES = new LinkedHashMap<>();

  static {
    SHAPES.put("written", ModelicaBenchmark::written);
    SHAPES.put(
        "rod",
        n ->
            """
            model Rod
              input Real u;
              parameter Integer n = %s;
              Real T[n](each start = 300);
            equation
              der(T[1]) = 50*(T[2] - 2*T[1] + 300 + u);
              der(T[2:n - 1]) = 50*(T[1:n - 2] - 2*T[2:n - 1] + T[3:n]) - 1e-3*(T[2:n - 1] .- 290);
              der(T[n]) = 50*(T[n - 1] - T[n]);
            end Rod;
            """
                .formatted(n));
    SHAPES.put(
        "components",
        n ->
            """
            connector Port Real h; flow Real q; end Port;
            model Tank Port port; Real h(start = 1); equation port.h = h; 2*der(h) = port.q - 0.01*sqrt(h); end Tank;
            model Pipe Port a, b; equation a.q + b.q = 0; a.h - b.h = 0.05*a.q; end Pipe;
            model Feed Port port; input Real u; equation port.q = -u; end Feed;
            model Train
              input Real u;
              parameter Integer n = %s;
              Tank tank[n](each h(start = 50));
              Pipe pipe[n - 1];
              Feed feed(u = u);
            equation
              connect(feed.port, tank[1].port);
              for i in 1:n - 1 loop
                connect(tank[i].port, pipe[i].a);
                connect(pipe[i].b, tank[i + 1].port);
              end for;
            end Train;
            """
                .formatted(n / 7));
    SHAPES.put(
        "jacket",
        n ->
            """
            model Jacket "Every state is coupled to one, and to the time"
              input Real u;
              parameter Integer n = %s;
              Real T[n](each start = 300), jacket(start = 300);
            equation
              der(T) = 50*(cat(1, {300 + u}, T[1:n - 1]) - T) + 50*(jacket .- T) .+ 0.01*sin(time/100);
              der(jacket) = 0.1*(sum(T)/n - jacket) + 0.01*(290 - jacket);
            end Jacket;
            """
                .formatted(n - 1));
  }

  private ModelicaBenchmark() {}

  private static String written(int n) {
    return IntStream.rangeClosed(1, n)
            .mapToObj(i -> "Real x" + i + "(start = 1);\n")
            .collect(Collectors.joining("", "model Written input Real u;\n", "equation\n"))
        + IntStream.rangeClosed(1, n)
            .mapToObj(
                i ->
                    "der(x%s) = 0.1*(%s - x%1$s) - 0.01*x%1$s^2;\n"
                        .formatted(i, i == 1 ? "u" : "x" + (i - 1)))
            .collect(Collectors.joining("", "", "end Written;"));
  }

  /** Runs each shape in a JVM of its own. */
  static void run(Path scratch) throws IOException, InterruptedException {
    for (String shape : SHAPES.keySet()) {
      String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
      List<String> command =
          List.of(
              java,
              "-Xmx512m",
              "-XX:+UseSerialGC",
              "-cp",
              System.getProperty("java.class.path"),
              ModelicaBenchmark.class.getName(),
              shape);
      if (new ProcessBuilder(command).inheritIO().start().waitFor() != 0) {
        throw new IllegalStateException("the shape '" + shape + "' failed");
      }
    }
  }

  /**
   * Prints means of this thread's processor time. The sizes take turns for about as long each, so
   * that a busy machine slows both alike.
   */
  public static void main(String[] shapes) {
    for (String shape : shapes) {
      double[][] seconds = new double[2][2];
      for (int round = 0; round <= ROUNDS; round++) {
        for (int run = 0; run <= RATIO; run++) {
          boolean large = run == RATIO;
          String text = SHAPES.get(shape).apply(large ? RATIO * SMALL : SMALL);
          // The first round warms the JVM up.
          double weight = round == 0 ? 0 : 1.0 / (large ? ROUNDS : ROUNDS * RATIO);
          double before = now();
          Plant plant = Equations.parse(text, "benchmark.mo", 1).plant().start(StartValues.NONE);
          seconds[0][large ? 1 : 0] += weight * (now() - before);
          seconds[1][large ? 1 : 0] += weight * samples(plant);
        }
      }
      for (int k = 0; k < seconds.length; k++) {
        Benchmarks.print(
            shape + ": " + (k == 0 ? "load" : SAMPLES + " samples"),
            "%.3f s for 1,000 equations and %.3f s for 10,000: %.1f times",
            seconds[k][0],
            seconds[k][1],
            seconds[k][1] / seconds[k][0]);
      }
    }
  }

  private static double samples(Plant plant) {
    double before = now();
    for (int k = 0; k < SAMPLES; k++) {
      plant.set(new int[] {0}, new double[] {1 + k % 2});
      plant.step(60 * k, 60 * (k + 1));
      plant.get(new int[] {2}, new double[1]);
    }
    return now() - before;
  }

  private static double now() {
    return ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime() / 1e9;
  }
}
