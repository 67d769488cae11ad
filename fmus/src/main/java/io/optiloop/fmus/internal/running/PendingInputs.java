package io.optiloop.fmus.internal.running;

import io.optiloop.fmus.internal.calls.Component;
import io.optiloop.fmus.internal.description.Element;
import io.optiloop.fmus.internal.description.FmuVariable;
import io.optiloop.fmus.internal.description.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Inputs that wait for the next step, since Co-Simulation may not be read between a set and a step.
 * They read back as the FMU will have them.
 */
final class PendingInputs {
  private final List<Element> all;
  private final Map<FmuVariable, List<String>> texts = new LinkedHashMap<>();
  private int[] elements = {};
  private double[] values = {};
  private boolean waiting;

  PendingInputs(List<Element> all) {
    this.all = all;
  }

  /** Allocates nothing while the same elements come before each step. */
  void put(int[] chosen, double[] given) {
    if (Arrays.equals(chosen, elements)) {
      System.arraycopy(given, 0, values, 0, values.length);
    } else if (!waiting) {
      elements = chosen.clone();
      values = Arrays.copyOf(given, chosen.length);
    } else {
      retain(old -> IntStream.of(chosen).noneMatch(each -> isSame(all.get(each), old)));
      int kept = elements.length;
      elements = IntStream.concat(IntStream.of(elements), IntStream.of(chosen)).toArray();
      values = Arrays.copyOf(values, elements.length);
      System.arraycopy(given, 0, values, kept, chosen.length);
    }
    waiting = true;
  }

  void put(FmuVariable variable, List<String> given) {
    retain(old -> old.variable().storage() != variable.storage());
    texts.remove(variable);
    texts.put(variable, given);
  }

  private void retain(Predicate<Element> wanted) {
    int[] places =
        IntStream.range(0, elements.length)
            .filter(k -> wanted.test(all.get(elements[k])))
            .toArray();
    values = IntStream.of(places).mapToDouble(k -> values[k]).toArray();
    elements = IntStream.of(places).map(k -> elements[k]).toArray();
  }

  /** Puts what waits in the place of what was read. */
  void show(int[] chosen, double[] read) {
    for (int i = 0; i < chosen.length && (waiting || !texts.isEmpty()); i++) {
      Element element = all.get(chosen[i]);
      for (Map.Entry<FmuVariable, List<String>> text : texts.entrySet()) {
        if (text.getKey().storage() == element.variable().storage()) {
          read[i] = Values.number(text.getValue().get(element.offset()));
        }
      }
      for (int k = 0; waiting && k < elements.length; k++) {
        if (isSame(all.get(elements[k]), element)) {
          read[i] = element.variable().type().nearest(values[k]);
        }
      }
    }
  }

  List<String> show(FmuVariable variable, List<String> read) {
    List<String> shown = new ArrayList<>(read);
    texts.forEach(
        (given, text) -> {
          if (given.storage() == variable.storage() && !isNegated(variable)) {
            Collections.copy(shown, text);
          }
        });
    for (int k = 0; waiting && k < elements.length; k++) {
      Element given = all.get(elements[k]);
      if (isSame(given, new Element(variable, given.offset()))) {
        shown.set(given.offset(), Values.text(variable.type().nearest(values[k])));
      }
    }
    return shown;
  }

  private static boolean isSame(Element a, Element b) {
    return a.variable().storage() == b.variable().storage()
        && a.offset() == b.offset()
        && isNegated(a.variable()) == isNegated(b.variable());
  }

  private static boolean isNegated(FmuVariable variable) {
    return variable.alias() == FmuVariable.Alias.NEGATED;
  }

  void sendTo(Component component) {
    if (!texts.isEmpty()) {
      texts.forEach(component::writeText);
      texts.clear();
    }
    if (waiting) {
      waiting = false;
      component.write(elements, values);
    }
  }

  PendingInputs copy() {
    PendingInputs copy = new PendingInputs(all);
    copy.texts.putAll(texts);
    copy.elements = elements;
    copy.values = values.clone();
    copy.waiting = waiting;
    return copy;
  }
}
