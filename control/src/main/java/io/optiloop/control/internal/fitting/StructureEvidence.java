package io.optiloop.control.internal.fitting;

import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;

/** Chooses the size of the {@link Discrepancy} by its marginal likelihood. */
final class StructureEvidence {
  /** In spans. */
  private static final double[] SIZES = {0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3};

  /** The most that is assumed without evidence. */
  private static final double PLAUSIBLE = 0.3;

  /** In deviance. Odds of 20 to 1 show a wrong structure, and odds of 7 to 1 exclude a size. */
  private static final double SHOWN = 6;

  private static final double EXCLUDED = 4;

  private final ToDoubleFunction<Discrepancy.Sizes> deviances;
  private final Map<Discrepancy.Sizes, Double> known = new HashMap<>();
  private final Discrepancy.Sizes likeliest;

  StructureEvidence(ToDoubleFunction<Discrepancy.Sizes> deviances) {
    this.deviances = deviances;
    Discrepancy.Sizes best = along(Discrepancy.Sizes::all);
    for (int sweep = 0; sweep < 2; sweep++) {
      best = along(along(along(best::withPassing)::withShape)::withOffset);
    }
    likeliest = best;
  }

  private double deviance(Discrepancy.Sizes sizes) {
    return known.computeIfAbsent(sizes, deviances::applyAsDouble);
  }

  private Discrepancy.Sizes along(DoubleFunction<Discrepancy.Sizes> line) {
    return Arrays.stream(SIZES)
        .mapToObj(line)
        .min(Comparator.comparingDouble(this::deviance))
        .orElseThrow();
  }

  Discrepancy.Sizes likeliest() {
    return likeliest;
  }

  /** Whether the data show that the structure is wrong, given the deviance of its being right. */
  boolean outweighs(double right) {
    return Math.min(right, deviance(Discrepancy.Sizes.NONE)) - deviance(likeliest) > SHOWN;
  }

  /** The largest that the data do not exclude. The shape goes first, since slopes decide advice. */
  Discrepancy.Sizes largest() {
    Discrepancy.Sizes sizes = raised(likeliest.shape(), likeliest::withShape);
    sizes = raised(sizes.offset(), sizes::withOffset);
    return raised(sizes.passing(), sizes::withPassing);
  }

  private Discrepancy.Sizes raised(double from, DoubleFunction<Discrepancy.Sizes> line) {
    return Arrays.stream(SIZES)
        .filter(size -> size > from && size <= PLAUSIBLE)
        .mapToObj(line)
        .filter(each -> deviance(each) <= deviance(likeliest) + EXCLUDED)
        .reduce(line.apply(from), (smaller, larger) -> larger);
  }
}
