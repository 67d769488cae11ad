package io.optiloop.experiments.internal.files;

import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** How records and enums are spelt in files. */
public final class Keys {
  private static final Pattern CAPITAL = Pattern.compile("\\p{javaUpperCase}");

  /** Reflection is slow, and a file may hold a record many thousand times. */
  private static final ClassValue<Map<String, RecordComponent>> KNOWN =
      new ClassValue<>() {
        @Override
        protected Map<String, RecordComponent> computeValue(Class<?> record) {
          return Collections.unmodifiableMap(read(record));
        }
      };

  private Keys() {}

  /** A record's components by their keys, in order. */
  public static Map<String, RecordComponent> of(Class<?> record) {
    return KNOWN.get(record);
  }

  private static Map<String, RecordComponent> read(Class<?> record) {
    Map<String, RecordComponent> keys = new LinkedHashMap<>();
    for (RecordComponent component : record.getRecordComponents()) {
      String key =
          CAPITAL
              .matcher(component.getName())
              .replaceAll(found -> "-" + found.group().toLowerCase(Locale.ROOT));
      Key spelt = component.getAnnotation(Key.class);
      keys.put(spelt == null ? key : spelt.value(), component);
    }
    return keys;
  }

  public static String of(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static List<String> choices(Class<?> type) {
    return Arrays.stream(type.getEnumConstants()).map(constant -> of((Enum<?>) constant)).toList();
  }
}
