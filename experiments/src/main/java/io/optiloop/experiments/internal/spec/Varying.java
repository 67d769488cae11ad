package io.optiloop.experiments.internal.spec;

import io.optiloop.models.internal.language.Formula;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A number that may change in time. */
public interface Varying {
  @Nullable Double value();

  @Nullable Map<String, Double> steps();

  @Nullable Path csv();

  @Nullable String column();

  @Nullable Formula formula();

  @Nullable Boolean preview();
}
