package io.optiloop.models.internal.ode;

import io.optiloop.models.SimulationException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.hipparchus.complex.Complex;
import org.hipparchus.exception.MathIllegalStateException;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SchurTransformer;

/** The eigenvalues of a Jacobian. */
public final class Spectrum {
  private static final double ZERO_TOLERANCE = 1e-12;

  private Spectrum() {}

  /** A real part within rounding of zero is zero, and so is that of a block that is not finite. */
  public static Complex[] of(double[] jacobian, double[] scales) {
    int n = scales.length;
    List<Complex> all = new ArrayList<>();
    for (int[] block : blocks(jacobian, n)) {
      RealMatrix matrix = MatrixUtils.createRealMatrix(block.length, block.length);
      for (int a = 0; a < block.length; a++) {
        for (int b = 0; b < block.length; b++) {
          int i = block[a];
          int j = block[b];
          matrix.setEntry(a, b, jacobian[i * n + j] * scales[j] / scales[i]);
        }
      }
      add(matrix, all);
    }
    return all.toArray(Complex[]::new);
  }

  private static void add(RealMatrix matrix, List<Complex> all) {
    int n = matrix.getRowDimension();
    double norm = matrix.getNorm1();
    if (!(norm > 0 && Double.isFinite(norm))) {
      all.addAll(Collections.nCopies(n, Complex.ZERO));
      return;
    }
    RealMatrix schur;
    try {
      schur = new SchurTransformer(matrix.scalarMultiply(1 / norm)).getT();
    } catch (MathIllegalStateException e) {
      throw new SimulationException("The model's time constants could not be computed.", e);
    }
    for (int i = 0; i < n; i++) {
      double real = schur.getEntry(i, i);
      double imaginary = 0;
      if (i + 1 < n && Math.abs(schur.getEntry(i + 1, i)) > ZERO_TOLERANCE) {
        double half = (real - schur.getEntry(i + 1, i + 1)) / 2;
        double square = half * half + schur.getEntry(i + 1, i) * schur.getEntry(i, i + 1);
        double apart = Math.sqrt(Math.max(0, square));
        imaginary = Math.sqrt(Math.max(0, -square));
        all.add(scaled(real - apart - half, -imaginary, norm));
        real += apart - half;
        i++;
      }
      all.add(scaled(real, imaginary, norm));
    }
  }

  private static Complex scaled(double real, double imaginary, double norm) {
    return new Complex(Math.abs(real) > ZERO_TOLERANCE ? real * norm : 0, imaginary * norm);
  }

  /**
   * The groups of states that act on one another. Taken whole, a chain of like units has repeated
   * eigenvalues, which rounding scatters; taken group by group they are exact, and cheap.
   */
  private static List<int[]> blocks(double[] jacobian, int n) {
    BitSet[] reach = new BitSet[n];
    for (int i = 0; i < n; i++) {
      reach[i] = new BitSet();
      for (int j = 0; j < n; j++) {
        reach[i].set(j, i == j || jacobian[i * n + j] != 0);
      }
    }
    for (int k = 0; k < n; k++) {
      for (int i = 0; i < n; i++) {
        if (reach[i].get(k)) {
          reach[i].or(reach[k]);
        }
      }
    }
    Map<BitSet, BitSet> groups = new LinkedHashMap<>();
    for (int i = 0; i < n; i++) {
      groups.computeIfAbsent(reach[i], key -> new BitSet()).set(i);
    }
    return groups.values().stream().map(group -> group.stream().toArray()).toList();
  }
}
