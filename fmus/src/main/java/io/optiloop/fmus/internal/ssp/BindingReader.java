package io.optiloop.fmus.internal.ssp;

import io.optiloop.fmus.internal.description.BaseUnit;
import io.optiloop.fmus.internal.description.XmlNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * Reads a ParameterBinding: its set of values, inline or in a file, through its prefix and mapping.
 */
final class BindingReader {
  private static final Set<String> NOT_VALUES = Set.of("Annotations", "Dimension");

  private final SspFiles.Entry structure;
  private final Supplier<SspFiles.Entry> component;
  private final Map<String, BaseUnit> units;

  /**
   * For the bindings of one element.
   *
   * @param component gives what a source with the base "component" is relative to
   * @param units those of the structure file
   */
  BindingReader(
      SspFiles.Entry structure, Supplier<SspFiles.Entry> component, Map<String, BaseUnit> units) {
    this.structure = structure;
    this.component = component;
    this.units = units;
  }

  SystemStructure.ParameterBinding read(XmlNode binding, String element) {
    XmlNode set =
        content(
            binding,
            binding.child("ParameterValues"),
            "ParameterSet",
            "application/x-ssp-parameter-set");
    Map<String, BaseUnit> known = new HashMap<>(units);
    known.putAll(BaseUnit.definitions(set.child("Units")));
    Optional<Map<String, List<XmlNode>>> mapping =
        binding
            .find("ParameterMapping")
            .map(
                node ->
                    content(node, node, "ParameterMapping", "application/x-ssp-parameter-mapping"))
            .map(
                node ->
                    node.all("MappingEntry").stream()
                        .collect(Collectors.groupingBy(entry -> entry.text("source"))));
    List<SystemStructure.Value> values = new ArrayList<>();
    for (XmlNode parameter : set.child("Parameters").all("Parameter")) {
      String name = binding.text("prefix") + parameter.required("name");
      XmlNode typed =
          parameter.children().stream()
              .filter(
                  child ->
                      !NOT_VALUES.contains(child.name()) && child.attributes().containsKey("value"))
              .findFirst()
              .orElseThrow(
                  () ->
                      parameter
                          .place()
                          .error(
                              "'"
                                  + name
                                  + "' has no value. Add one, such as <ssv:Real value=\"1\"/>."));
      BiConsumer<String, Transformation> bind =
          (target, transformation) ->
              values.add(
                  new SystemStructure.Value(
                      new SystemStructure.Endpoint(element, target).toString(),
                      typed.text("value"),
                      DeclaredUnit.of(typed.text("unit"), known),
                      transformation,
                      typed.place()));
      // With a mapping, only the values that it names are bound.
      mapping.ifPresentOrElse(
          entries ->
              entries
                  .getOrDefault(name, List.of())
                  .forEach(
                      entry -> bind.accept(entry.required("target"), Transformation.of(entry))),
          () -> bind.accept(name, Transformation.NONE));
    }
    return new SystemStructure.ParameterBinding(values, binding.place());
  }

  private XmlNode content(XmlNode node, XmlNode inline, String name, String type) {
    if (!node.attributes().getOrDefault("type", type).equals(type)) {
      throw node.place()
          .error("the type '" + node.text("type") + "' cannot be read. Export it as " + type + ".");
    }
    if (node.text("source").isEmpty()) {
      return inline.find(name).orElse(inline);
    }
    SspFiles.Entry base = node.text("sourceBase").equals("component") ? component.get() : structure;
    XmlNode root = base.resolve(node.text("source"), node.place()).parse();
    if (!root.name().equals(name)) {
      throw root.place()
          .error(
              "the root is <"
                  + root.name()
                  + ">, not <"
                  + name
                  + ">. Check the source at "
                  + node.place()
                  + ".");
    }
    return root;
  }
}
