package io.optiloop.fmus.internal;

import io.optiloop.fmus.internal.description.FmiType;
import io.optiloop.models.PlantSource;

/** A plant that is an FMU, with what is needed to connect it to others. */
public interface FmuPlantSource extends PlantSource {
  /** The type of one of {@link #variables()}. */
  FmiType type(int variable);
}
