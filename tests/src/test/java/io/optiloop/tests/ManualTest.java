package io.optiloop.tests;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.optiloop.experiments.internal.files.Keys;
import io.optiloop.experiments.internal.spec.Examples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual against the product. */
class ManualTest {
  private static final Pattern WORD = Pattern.compile("(?:'[^']*'|\"[^\"]*\"|[^\\s'\"])+");

  private static String everything() throws IOException {
    return Manual.all().stream().map(Manual::text).collect(Collectors.joining());
  }

  @Test
  void everyCommandInItIsOneThatTheProductTakes() throws IOException {
    List<String> commands =
        Manual.all().stream()
            .flatMap(page -> page.blocks().stream())
            .flatMap(block -> block.text().replace("\\\n", " ").lines())
            .map(line -> line.replaceFirst("^\\./", "").replaceFirst("\\s+[#>&].*", ""))
            .filter(line -> line.startsWith("optiloop "))
            .toList();
    assertThat(commands)
        .hasSizeGreaterThan(10)
        .allSatisfy(
            command -> {
              List<String> words =
                  WORD.matcher(command)
                      .results()
                      .map(word -> word.group().replaceAll("^['\"]|['\"]$", ""))
                      .skip(1)
                      .toList();
              List<String> options = words.stream().filter(word -> word.startsWith("--")).toList();
              assertThat(
                      Cli.run(
                              Stream.concat(
                                      words.stream().limit(words.get(0).equals("fmu") ? 2 : 1),
                                      Stream.of("--help"))
                                  .toArray())
                          .done()
                          .out())
                  .contains(
                      Stream.concat(Stream.of("optiloop " + words.get(0)), options.stream())
                          .toList());
              if (words.size() > 1 && Examples.names().contains(words.get(1))) {
                Cli.command(
                        "check",
                        words.get(1),
                        IntStream.range(1, words.size())
                            .filter(k -> words.get(k - 1).equals("--set"))
                            .mapToObj(words::get)
                            .toList())
                    .done();
              }
            });
  }

  @Test
  void everyKeyOfTheSchemaIsInIt() throws IOException {
    Set<String> words = Set.copyOf(List.of(everything().split("[^\\w-]+")));
    Set<String> keys = new TreeSet<>();
    Cli.run("schema")
        .json()
        .findValues("properties")
        .forEach(properties -> collect(properties, keys));
    keys.removeAll(Keys.of(ScriptedMethod.Script.class).keySet());
    assertThat(keys).contains("move-weight", "password-variable");
    assertThat(keys.stream().filter(key -> !key.startsWith("$") && !words.contains(key))).isEmpty();
  }

  private static void collect(JsonNode properties, Set<String> keys) {
    properties.fieldNames().forEachRemaining(keys::add);
    properties.forEach(
        property -> property.findValues("properties").forEach(inner -> collect(inner, keys)));
  }

  @Test
  void everyLinkLeadsSomewhere() throws IOException {
    for (Manual page : Manual.all()) {
      Pattern.compile("]\\((?!http)([^)#]*)(?:#([^)]*))?\\)")
          .matcher(page.prose())
          .results()
          .forEach(
              link -> {
                Path target =
                    link.group(1).isEmpty()
                        ? page.page()
                        : page.page().resolveSibling(link.group(1));
                assertThat(target).as(page + link.group()).exists();
                if (link.group(2) != null) {
                  assertThat(
                          new Manual(target)
                              .text()
                              .lines()
                              .filter(line -> line.startsWith("#"))
                              .map(
                                  line ->
                                      line.toLowerCase(Locale.ROOT)
                                          .replaceAll("[^\\w -]", "")
                                          .strip()
                                          .replace(' ', '-')))
                      .as(page + link.group())
                      .contains(link.group(2));
                }
              });
    }
  }

  @Test
  void everyBuiltInIsListedAndCanBeCopiedAndChecked(@TempDir Path scratch) {
    assertThat(Cli.run("list").done().out()).contains(Examples.names());
    for (String name : Examples.names()) {
      Cli.run("init", name, scratch.resolve(name)).done();
      assertThat(Cli.run("check", scratch.resolve(name)).done().out()).contains("is valid");
    }
  }
}
