package io.optiloop.fmus.internal.ssp;

import io.optiloop.fmus.internal.description.Values;
import io.optiloop.fmus.internal.ssp.SystemStructure.Connection;
import io.optiloop.fmus.internal.ssp.SystemStructure.Endpoint;
import io.optiloop.fmus.internal.ssp.SystemStructure.ParameterBinding;
import io.optiloop.fmus.internal.ssp.SystemStructure.Value;
import io.optiloop.models.internal.units.Conversion;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The start values of a system's endpoints: those of its bindings, and the user's over them. */
final class BoundValues {
  private static final int MAX_NAMED = 3;

  private final Routes routes;
  private final Map<Endpoint, String> values;

  private BoundValues(Routes routes, Map<Endpoint, String> values) {
    this.routes = routes;
    this.values = values;
  }

  /** Applies the bindings. The predicate says which of the FMUs' variables take a start value. */
  static BoundValues of(Routes routes, Predicate<Routes.Pin> settable, Consumer<String> warnings) {
    Map<String, List<Endpoint>> byName =
        Stream.concat(
                routes.structure.connectors().keySet().stream().filter(routes::isOfSystem),
                routes.pins.keySet().stream())
            .filter(
                endpoint ->
                    !routes.pins.containsKey(endpoint) || settable.test(routes.pin(endpoint)))
            .collect(Collectors.groupingBy(Endpoint::toString));
    BoundValues bound = new BoundValues(routes, new LinkedHashMap<>());
    for (ParameterBinding binding : routes.structure.bindings()) {
      List<String> unused = new ArrayList<>();
      for (Value value : binding.values()) {
        List<Endpoint> targets = byName.getOrDefault(value.target(), List.of());
        targets.forEach(target -> bound.put(target, bound.converted(value, target, warnings)));
        if (targets.isEmpty()) {
          unused.add("'" + value.target() + "'");
        }
      }
      if (!unused.isEmpty()) {
        warnings.accept(
            "%s: this binding has a value for %s%s, but the system has nothing of that name that can be set, so it is passed over."
                .formatted(
                    binding.place(),
                    String.join(", ", unused.subList(0, Math.min(MAX_NAMED, unused.size()))),
                    unused.size() > MAX_NAMED
                        ? " and " + (unused.size() - MAX_NAMED) + " more"
                        : ""));
      }
    }
    return bound;
  }

  private String converted(Value value, Endpoint target, Consumer<String> warnings) {
    Routes.Pin pin = routes.pins.get(target);
    Transformation change = value.transformation();
    String text = change.map(value.text());
    double number = Values.number(text);
    if (!Double.isNaN(number) && (pin == null || pin.variable().type().isNumeric())) {
      Conversion units =
          change.converts()
              ? value.unit().to(unit(target), target.toString(), value.place(), warnings)
              : Conversion.NONE;
      double result = change.factor() * units.apply(number) + change.offset();
      // The text is kept where it can be, since it may have more digits than a double.
      text = result == number ? text : Values.text(result);
    }
    return pin == null ? text : Values.checked(pin.variable(), text, value.place());
  }

  /** A connector without a unit has that of the FMU which takes its value unchanged. */
  DeclaredUnit unit(Endpoint endpoint) {
    return Stream.concat(
            Stream.of(routes.unit(endpoint)),
            routes.feeds.stream()
                .filter(feed -> feed.origin().equals(endpoint) && routes.isPlain(feed))
                .map(feed -> routes.unit(feed.end())))
        .filter(unit -> !unit.name().isEmpty())
        .findFirst()
        .orElse(routes.unit(endpoint));
  }

  /** The latest value comes last, so that it wins over one under another name of its variable. */
  void put(Endpoint endpoint, String text) {
    values.remove(endpoint);
    values.put(endpoint, text);
  }

  BoundValues copy() {
    return new BoundValues(routes, new LinkedHashMap<>(values));
  }

  /** The value that reaches the end of a route from the outermost endpoint that has one. */
  Optional<String> reaching(Routes.Route route) {
    // What an FMU sends is known only once it runs.
    for (int hop = routes.pins.containsKey(route.origin()) ? route.hops().size() : 0;
        hop <= route.hops().size();
        hop++) {
      Routes.Route rest = route.after(hop);
      String text = values.get(rest.origin());
      if (text != null) {
        return Optional.of(carried(text, rest));
      }
    }
    return Optional.empty();
  }

  private String carried(String given, Routes.Route route) {
    Routes.Pin pin = routes.pins.get(route.end());
    double number = Values.number(given);
    if (!route.hops().isEmpty() && !Double.isNaN(number) && (pin == null || pin.index() >= 0)) {
      return Values.text(routes.along(route).applyAsDouble(number));
    }
    String text = given;
    for (Connection hop : route.hops()) {
      text = hop.transformation().map(text);
    }
    return text;
  }

  /** The settings of one FMU, under its own names. */
  Map<String, String> of(int part) {
    Map<List<Long>, Map.Entry<String, String>> byAddress = new LinkedHashMap<>();
    Stream.concat(values.keySet().stream(), routes.feeds.stream().map(Routes.Route::end))
        .filter(
            endpoint -> routes.pins.containsKey(endpoint) && routes.pin(endpoint).part() == part)
        .forEach(
            endpoint ->
                reaching(routes.to(endpoint))
                    .ifPresent(
                        text ->
                            byAddress.put(
                                routes.pin(endpoint).element().address(),
                                Map.entry(endpoint.name(), text))));
    Map<String, String> settings = new LinkedHashMap<>();
    byAddress.values().forEach(entry -> settings.put(entry.getKey(), entry.getValue()));
    return settings;
  }
}
