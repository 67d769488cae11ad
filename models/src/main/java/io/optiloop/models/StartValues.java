package io.optiloop.models;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * Parameters, start values and first inputs, by variable name.
 *
 * @param numbers for numeric and Boolean variables
 * @param texts for an FMU's string, binary and enumeration variables
 */
public record StartValues(Map<String, Double> numbers, Map<String, String> texts) {
  public static final StartValues NONE = new StartValues(Map.of(), Map.of());

  public StartValues {
    numbers = Collections.unmodifiableMap(new LinkedHashMap<>(numbers));
    texts = Collections.unmodifiableMap(new LinkedHashMap<>(texts));
  }

  /** These values, with one number added or replaced. */
  public StartValues with(String name, double value) {
    Map<String, Double> more = new LinkedHashMap<>(numbers);
    more.put(name, value);
    return new StartValues(more, texts);
  }
}
