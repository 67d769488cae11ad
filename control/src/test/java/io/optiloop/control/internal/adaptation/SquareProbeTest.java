package io.optiloop.control.internal.adaptation;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SquareProbeTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void wavesHaveNoMeanAndAreOrthogonal(int inputs) {
    List<double[]> waves =
        LongStream.range(0, 24)
            .mapToObj(step -> new SquareProbe(1, 3, 1).at(step, inputs))
            .toList();
    for (int k = 0; k < inputs * inputs; k++) {
      int i = k / inputs;
      int j = k % inputs;
      assertThat(waves.stream().mapToDouble(wave -> wave[i]).sum()).isZero();
      assertThat(waves.stream().mapToDouble(wave -> wave[i] * wave[j]).sum())
          .isEqualTo(i == j ? 24 : 0);
    }
  }
}
