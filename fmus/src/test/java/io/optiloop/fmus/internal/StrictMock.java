package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Fails a test in which a mock has met a call that the standard forbids, even if nothing shows. */
final class StrictMock implements BeforeEachCallback, AfterEachCallback {
  private static @Nullable Path breaches;
  private static final List<Runnable> CLOSERS = new ArrayList<>();

  /** Where the mocks of the present test write. */
  static Path breaches() {
    return Objects.requireNonNull(breaches, "a test of a mock needs @ExtendWith(StrictMock.class)");
  }

  /** A source keeps its child process until it is closed, which this does after the test. */
  static FmuPlantSource closing(FmuPlantSource source) {
    CLOSERS.add(source::close);
    return source;
  }

  @Override
  public void beforeEach(ExtensionContext context) throws IOException {
    breaches = Files.createTempFile("breaches", ".txt");
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException {
    CLOSERS.forEach(Runnable::run);
    CLOSERS.clear();
    String found = Files.readString(breaches());
    Files.delete(breaches());
    breaches = null;
    assertThat(found).as("calls that the standard forbids").isEmpty();
  }
}
