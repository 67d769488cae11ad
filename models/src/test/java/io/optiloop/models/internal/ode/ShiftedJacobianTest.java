package io.optiloop.models.internal.ode;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

class ShiftedJacobianTest {
  @Property(tries = 200, seed = "4")
  void agreesWithDenseElimination(@ForAll long seed) {
    Random random = new Random(seed);
    check(random, 1 + random.nextInt(30), 0);
  }

  @Property(tries = 5, seed = "5")
  void statesThatAreCoupledToAllFormABorder(@ForAll long seed) {
    assertThat(BandOrdering.of(check(new Random(seed), 150, 2), 150).size()).isEqualTo(148);
  }

  private static Sparsity check(Random random, int n, int border) {
    int below = random.nextInt((random.nextBoolean() && border == 0) ? n : 3);
    int above = random.nextInt(4);
    List<Integer> order = new ArrayList<>(IntStream.range(0, n).boxed().toList());
    if (random.nextBoolean()) {
      Collections.shuffle(order, random);
    }
    RealMatrix dense = MatrixUtils.createRealIdentityMatrix(n).scalarMultiply(0.5);
    int[] starts = new int[n + 1];
    int[] rows = new int[n * n];
    double[] entries = new double[n * n];
    int count = 0;
    for (int j = 0; j < n; j++) {
      for (int i = 0; i < n; i++) {
        int distance = order.get(i) - order.get(j);
        boolean coupled = Math.min(order.get(i), order.get(j)) < border;
        if ((coupled || (distance <= below && -distance <= above)) && random.nextInt(5) > 0) {
          rows[count] = i;
          entries[count] = random.nextGaussian() * (coupled || border == 0 ? 1 : 0.1);
          dense.addToEntry(i, j, -entries[count++]);
        }
      }
      starts[j + 1] = count;
    }
    ShiftedJacobian matrix = new ShiftedJacobian(new Sparsity(starts, rows), n);
    double[] right = random.doubles(n).toArray();
    double[] solution = right.clone();
    assertThat(matrix.factor(entries, 2)).isTrue();
    matrix.solve(solution, 0);
    assertThat(dense.operate(solution))
        .containsExactly(
            right, within((border == 0 ? 1e-12 : 1e-10) * new ArrayRealVector(solution).getNorm()));
    assertThat(matrix.unstable()).isEqualTo(new LUDecomposition(dense, 0).getDeterminant() < 0);
    return new Sparsity(starts, rows);
  }
}
