package io.optiloop.fmus.internal.ssp;

import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.description.XmlNode;
import io.optiloop.models.internal.io.Names;
import io.optiloop.models.internal.io.Place;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;

/**
 * What a connection or a parameter mapping does to a value, once its unit has been converted.
 *
 * @param converts false if the unit is not to be converted
 * @param mapping replaces Booleans, integers or an enumeration's items; others pass as they are
 */
public record Transformation(
    boolean converts, double factor, double offset, Map<String, String> mapping) {
  static final Transformation NONE = new Transformation(true, 1, 0, Map.of());

  /** That of a Connection or a MappingEntry. */
  static Transformation of(XmlNode node) {
    XmlNode linear = node.child("LinearTransformation");
    Map<String, String> mapping = new HashMap<>();
    for (String type : List.of("Boolean", "Integer", "Enumeration")) {
      node.child(type + "MappingTransformation")
          .all("MapEntry")
          .forEach(entry -> mapping.put(key(entry.required("source")), entry.required("target")));
    }
    return new Transformation(
        !node.flag("suppressUnitConversion"),
        number(linear, "factor", 1),
        number(linear, "offset", 0),
        Map.copyOf(mapping));
  }

  static double number(XmlNode node, String attribute, double standard) {
    return !node.attributes().containsKey(attribute)
        ? standard
        : node.number(attribute)
            .orElseThrow(
                () ->
                    node.place()
                        .error(
                            "%s is '%s'. Write a finite number, with a decimal point."
                                .formatted(attribute, node.text(attribute))));
  }

  private static String key(String text) {
    return Double.isNaN(Values.number(text)) ? text : Values.text(Values.number(text));
  }

  /** For a value that is not a real number. */
  String map(String text) {
    return mapping.getOrDefault(key(text), text);
  }

  /** For numbers, where the items of the two ends say what an enumeration's names stand for. */
  DoubleUnaryOperator on(Map<String, Long> from, Map<String, Long> to, Place place) {
    Map<Double, Double> numbers = new HashMap<>();
    mapping.forEach(
        (source, target) -> numbers.put(item(source, from, place), item(target, to, place)));
    return numbers.isEmpty()
        ? value -> factor * value + offset
        : value -> numbers.getOrDefault(value, value);
  }

  private static double item(String text, Map<String, Long> items, Place place) {
    Long known = items.get(text);
    double number = known == null ? Values.number(text) : known.doubleValue();
    if (Double.isNaN(number)) {
      throw place.error(
          "the mapping names '"
              + text
              + "', which is no value of its connector. "
              + Names.suggest(text, items.keySet()));
    }
    return number;
  }
}
