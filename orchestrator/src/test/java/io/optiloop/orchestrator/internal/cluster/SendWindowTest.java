package io.optiloop.orchestrator.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SendWindowTest {
  private static final long SECOND = 1_000_000_000L;

  private record Sent(SendWindow.Permit permit, long at, long answered) {}

  /** Threads that always have more to send, on a link that carries one message after another. */
  @ParameterizedTest
  @CsvSource({"12500, 0.05", "125000, 0.05", "125000, 0.6", "2000000, 0.2"})
  void theLinkIsKeptBusyAndNoAnswerWaitsLong(double rate, double roundTrip) throws Exception {
    SendWindow window = new SendWindow(Duration.ofSeconds(1));
    Deque<Sent> underWay = new ArrayDeque<>();
    long now = 0;
    long free = 0;
    long carried = 0;
    while (now < 120 * SECOND) {
      Optional<SendWindow.Permit> permit =
          underWay.size() < 24 ? window.acquire(window.pieceSize(), () -> true) : Optional.empty();
      if (permit.isPresent()) {
        free = Math.max(free, now) + (long) (permit.get().bytes() / rate * SECOND);
        underWay.add(new Sent(permit.get(), now, free + (long) (roundTrip * SECOND)));
      } else {
        Sent first = underWay.remove();
        now = first.answered;
        assertThat(now - first.at).isLessThan(3 * SECOND);
        window.release(first.permit, now - first.at);
        carried += first.permit.bytes();
      }
    }
    assertThat(carried / 120.0).isGreaterThan(0.85 * rate);
    assertThat(window.rate()).isBetween(rate / 2, 2 * rate);
  }

  @Test
  void aMessageLargerThanTheWindowGoesAlone() throws Exception {
    SendWindow window = new SendWindow(Duration.ofSeconds(1));
    SendWindow.Permit large = window.acquire(1 << 20, () -> true).orElseThrow();
    assertThat(window.acquire(1, () -> true)).isEmpty();
    window.release(large, 1000 * SECOND);
    assertThat(window.pieceSize()).isEqualTo(SendWindow.LEAST / 4);
    assertThat(window.acquire(1, () -> true)).isPresent();
  }
}
