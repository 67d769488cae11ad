package io.optiloop.orchestrator.internal.files;

import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** How records and enums are spelt in files. */
public final class Keys {
  private Keys() {}

  /** A record's components by their keys, in order. */
  public static Map<String, RecordComponent> of(Class<?> record) {
    Map<String, RecordComponent> keys = new LinkedHashMap<>();
    for (RecordComponent component : record.getRecordComponents()) {
      StringBuilder key = new StringBuilder();
      for (char letter : component.getName().toCharArray()) {
        key.append(
            Character.isUpperCase(letter)
                ? "-" + Character.toLowerCase(letter)
                : String.valueOf(letter));
      }
      keys.put(key.toString(), component);
    }
    return keys;
  }

  static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  static List<String> choices(Class<?> type) {
    return Arrays.stream(type.getEnumConstants()).map(constant -> of((Enum<?>) constant)).toList();
  }
}
