package io.optiloop.control.internal.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.hipparchus.linear.CholeskyDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

class GrowingCholeskyTest {
  @Property(tries = 40, seed = "3")
  void agreesWithHipparchusHoweverTheRowsArrive(@ForAll long seed) {
    Random random = new Random(seed);
    int n = 1 + random.nextInt(14);
    RealMatrix root =
        MatrixUtils.createRealMatrix(
            Stream.generate(() -> random.doubles(n, -1, 1).toArray())
                .limit(n)
                .toArray(double[][]::new));
    RealMatrix covariance = root.multiplyTransposed(root);
    GrowingCholesky factor = new GrowingCholesky(n);
    for (int from = 0, to = 0; from < n; from = to) {
      to = Math.min(n, from + 1 + random.nextInt(9));
      factor.append(
          Arrays.copyOfRange(covariance.getData(), from, to), Points.of(to - from, k -> 0.1));
    }
    CholeskyDecomposition expected =
        new CholeskyDecomposition(
            covariance.add(MatrixUtils.createRealIdentityMatrix(n).scalarMultiply(0.1)));
    assertThat(2 * factor.logDeterminant())
        .isCloseTo(Math.log(expected.getDeterminant()), within(1e-9));
    double[][] vectors = root.getData();
    factor.whiten(vectors, 0);
    double[] less = root.getRow(0);
    double[][] inverse = factor.inverseLess(new double[][] {less});
    for (int k = 0; k < n; k++) {
      factor.unwhiten(vectors[k]);
      assertThat(vectors[k])
          .containsExactly(
              expected.getSolver().solve(root.getRowVector(k)).toArray(), within(1e-9));
      double[] row = Points.along(expected.getSolver().getInverse().getRow(k), -less[k], less);
      assertThat(inverse[k]).containsExactly(Arrays.copyOf(row, k + 1), within(1e-9));
    }
  }
}
