package io.optiloop.models.internal.language;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.models.internal.io.Place;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TapeTest {
  @Test
  void aLargeProgramGivesTheSameNumbersBeforeAndAfterItIsCompiled() {
    int n = 900;
    List<Formula> formulas =
        IntStream.range(0, n)
            .mapToObj(
                i ->
                    new Formula(
                        "if x > y then 0 else max(x*%s.5 - y, 0)/(y + %1$s)".formatted(i),
                        Place.of("f")))
            .toList();
    Formulas all = Formulas.compile(formulas, List.of("x", "y"), Map.of());
    double[] at = {2, 3};
    double[] first = new double[n];
    double[] slopes = new double[2 * n];
    all.evaluate(at, first, slopes);
    for (int i = 2; i < n; i++) {
      assertThat(first[i]).isEqualTo((2.0 * i - 2) / (3 + i));
      assertThat(slopes[2 * i]).isCloseTo((i + 0.5) / (3 + i), within(1e-15));
    }
    double[] later = new double[n];
    for (int call = 0; call <= 50_000; call++) {
      all.evaluate(at, later);
    }
    assertThat(later).isEqualTo(first);
  }
}
