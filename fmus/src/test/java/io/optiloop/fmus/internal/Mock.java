package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.optiloop.fmus.internal.archive.FmuArchive;
import io.optiloop.fmus.internal.archive.Platform;
import io.optiloop.fmus.internal.archive.ZipWriter;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.io.CsvTable;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Builds FMUs around the library of mock.c, with whatever description and entries a test wants. */
final class Mock {
  /** In the order of mock.c. */
  enum Fault {
    NONE,
    ABORT,
    SEGFAULT,
    EXIT,
    HANG,
    TERMINATE,
    DISCARD,
    ERROR,
    DIVERGE,
    FIXED_STEP,
    HANG_ON_RESTORE,
    FORGETFUL,
    STALE,
    NEGATIVE,
    RESET_AT_HALF,
    TICKS,
    STEP_EVENT,
    CHATTER,
    FORCED,
    SATURATED,
    TUNABLE,
    ASSERTS,
    ASSERTS_AND_GOES_ON,
    BOUNDED,
    PICKY,
    NEEDS_STOP,
    QUIET,
    CHATTY,
    ASKS_ONCE,
    SHRINKS,
    FAR_EVENT,
    BAD_END,
    EXPLODES,
    ALONE;

    Map<String, String> setting() {
      return Map.of("fault", "" + ordinal());
    }

    StartValues given() {
      return StartValues.NONE.with("fault", ordinal());
    }
  }

  // Name, type, value reference, attributes of the variable, attributes of its type.
  private static final String VARIABLES =
      """
      x|Real|0|causality="output"|unit="K"
      der(x,2)|Real|1||derivative="#0"
      u|Real|2|causality="input"|start="0"
      k|Real|3|causality="parameter" variability="fixed"|start="1"
      fault|Real|4|causality="parameter" variability="fixed"|start="0"
      y|Real|5|causality="output"|
      offset|Real|6|causality="parameter" variability="fixed"|start="0"
      resource|Real|7||
      steps|Real|8||
      events|Real|9||
      instances|Real|10||
      pid|Real|11||
      tolerance|Real|12||
      now|Real|13||
      a.b[1,2]|Real|0||
      """;
  private static final String OTHER_TYPES =
      """
      count|Integer|31|causality="input"|start="0"
      on|Boolean|32|causality="input"|start="false"
      mode|Enumeration|33|causality="input"|declaredType="Mode" start="1"
      label|String|40|causality="input"|start=""
      """;
  private static final String ONLY_IN_THREE =
      """
      <UInt64 name="n" valueReference="30" causality="structuralParameter" start="3"/>
      <Float64 name="v" valueReference="20" causality="input" start="0">
        <Dimension valueReference="30"/><Alias name="w"/></Float64>
      <Int8 name="small" valueReference="34" causality="input" start="0"/>
      <UInt16 name="word" valueReference="35" causality="input" start="0"/>
      <Int64 name="long" valueReference="36" causality="input" start="0"/>
      <UInt64 name="huge" valueReference="37" causality="input" start="0"/>
      <Float32 name="single" valueReference="38" causality="input" start="0"/>
      <Binary name="blob" valueReference="41" causality="input"><Start value=""/></Binary>
      <Float64 name="z" valueReference="99"/>
      """;
  private static byte[] library = {};

  final Map<String, byte[]> entries = new LinkedHashMap<>();
  final List<String> warnings = Collections.synchronizedList(new ArrayList<>());
  final String binary;
  private final Path folder;

  Mock(int version, Path folder) throws IOException, InterruptedException {
    this.folder = folder;
    binary = "binaries/" + Platform.current().folders(version).get(0) + "/mock.so";
    if (library.length == 0) {
      library = compile(folder);
    }
    entries.put(FmuArchive.DESCRIPTION, description(version).getBytes(StandardCharsets.UTF_8));
    entries.put(binary, library);
    put("resources/k.txt", "2.5").put("resources/strict.txt", StrictMock.breaches().toString());
  }

  static byte[] compile(Path folder, String... options) throws IOException, InterruptedException {
    Path built = folder.resolve("mock.so");
    String source = FmuTools.resource("mock.c", folder).toString();
    FmuTools.compile(
        Stream.concat(
                Stream.of("-shared", "-fPIC", "-w", "-o", built.toString(), source, "-lm"),
                Stream.of(options))
            .toArray(String[]::new));
    return Files.readAllBytes(built);
  }

  static String description(int version) {
    String variables =
        (version == 1 ? VARIABLES : VARIABLES + OTHER_TYPES)
            .lines()
            .map(line -> variable(version, line.split("\\|", -1)))
            .collect(Collectors.joining("\n"));
    String items = "<Item name=\"slow\" value=\"1\"/><Item name=\"fast\" value=\"2\"/>";
    String template =
        switch (version) {
          case 1 ->
              """
              <fmiModelDescription fmiVersion="1.0" modelName="Mock" modelIdentifier="mock" guid="g"
                  numberOfContinuousStates="1" numberOfEventIndicators="0">
                <ModelVariables>%2$s
                  <ScalarVariable name="minus" valueReference="0" alias="negatedAlias"><Real/></ScalarVariable>
                </ModelVariables>
                <Implementation><CoSimulation_StandAlone>
                  <Capabilities canHandleVariableCommunicationStepSize="true"/>
                </CoSimulation_StandAlone></Implementation>
              </fmiModelDescription>
              """;
          case 2 ->
              """
              <fmiModelDescription fmiVersion="2.0" modelName="Mock" guid="g" numberOfEventIndicators="1">
                <ModelExchange modelIdentifier="mock" providesDirectionalDerivative="false"/>
                <CoSimulation modelIdentifier="mock" canHandleVariableCommunicationStepSize="true"
                    canGetAndSetFMUstate="true"/>
                <TypeDefinitions><SimpleType name="Mode"><Enumeration>%s</Enumeration></SimpleType></TypeDefinitions>
                <DefaultExperiment stopTime="5"/>
                <ModelVariables>%s</ModelVariables>
                <ModelStructure>
                  <Outputs><Unknown index="1" dependencies=""/><Unknown index="6" dependencies="1 3"/></Outputs>
                  <Derivatives><Unknown index="2"/></Derivatives>
                </ModelStructure>
              </fmiModelDescription>
              """;
          default ->
              """
              <fmiModelDescription fmiVersion="3.0" modelName="Mock" instantiationToken="g">
                <ModelExchange modelIdentifier="mock" providesDirectionalDerivatives="false"/>
                <CoSimulation modelIdentifier="mock" canHandleVariableCommunicationStepSize="true"
                    canGetAndSetFMUState="true"/>
                <TypeDefinitions><EnumerationType name="Mode">%s</EnumerationType></TypeDefinitions>
                <DefaultExperiment stopTime="5"/>
                <ModelVariables>%s %s</ModelVariables>
                <ModelStructure>
                  <Output valueReference="0" dependencies=""/><Output valueReference="5" dependencies="0 2"/>
                  <ContinuousStateDerivative valueReference="1"/><EventIndicator valueReference="99"/>
                </ModelStructure>
              </fmiModelDescription>
              """;
        };
    return template.formatted(items, variables, ONLY_IN_THREE);
  }

  private static String variable(int version, String[] parts) {
    String head = "name=\"%s\" valueReference=\"%s\" %s".formatted(parts[0], parts[2], parts[3]);
    String own = parts[4].replace("#0", version == 3 ? "0" : "1");
    if (version == 3) {
      String type = parts[1].replace("Real", "Float64").replace("Integer", "Int32");
      // FMI 3 has no second variable with the same value reference.
      return parts[0].startsWith("a.b") ? "" : "<%s %s %s/>".formatted(type, head, own);
    }
    if (version == 1) {
      head =
          head.replace(
              "causality=\"parameter\" variability=\"fixed\"", "variability=\"parameter\"");
      own = own.replace("derivative=\"1\"", "");
    }
    return "<ScalarVariable %s><%s %s/></ScalarVariable>".formatted(head, parts[1], own);
  }

  /** Edits the description. */
  Mock replace(String old, String replacement) {
    String xml = new String(entries.get(FmuArchive.DESCRIPTION), StandardCharsets.UTF_8);
    assertThat(xml).contains(old);
    entries.put(
        FmuArchive.DESCRIPTION, xml.replace(old, replacement).getBytes(StandardCharsets.UTF_8));
    return this;
  }

  Mock put(String entry, String text) {
    entries.put(entry, text.getBytes(StandardCharsets.UTF_8));
    return this;
  }

  Mock from(String tool) {
    return replace("modelName=", "generationTool=\"" + tool + "\" modelName=");
  }

  /** Adds attributes to the element for Co-Simulation. */
  Mock offering(String attributes) {
    return replace("<CoSimulation ", "<CoSimulation " + attributes + " ");
  }

  /** Goes with {@link Fault#TUNABLE}. */
  Mock withTunableRate() {
    String rate = "valueReference=\"3\" causality=\"parameter\" variability=";
    return replace(rate + "\"fixed\"", rate + "\"tunable\"");
  }

  Mock move(String entry, String to) {
    entries.put(to, entries.remove(entry));
    return this;
  }

  Path file() throws IOException {
    return Files.write(folder.resolve("mock.fmu"), ZipWriter.zip(entries));
  }

  FmuOptions options(FmuOptions.Kind kind, FmuOptions.Isolation isolation) {
    return new FmuOptions(
        kind, FmuOptions.Loader.AUTO, isolation, Duration.ofSeconds(60), warnings::add);
  }

  FmuPlantSource plant(FmuOptions options) throws IOException {
    return StrictMock.closing(Fmus.plant(file(), options));
  }

  FmuPlantSource isolated() throws IOException {
    return plant(options(FmuOptions.Kind.AUTO, FmuOptions.Isolation.PROCESS));
  }

  /** Runs it in this process, with a row each second. */
  CsvTable simulate(double stop, Map<String, String> settings, String... recorded)
      throws IOException {
    Path out = folder.resolve("out.csv");
    FmuSimulation.run(
        new FmuSimulation.Request(
            file(),
            OptionalDouble.of(stop),
            OptionalDouble.of(1),
            Optional.empty(),
            settings,
            List.of(recorded),
            out),
        options(FmuOptions.Kind.AUTO, FmuOptions.Isolation.NONE));
    return CsvTable.read(out);
  }

  /** In this process, which is quick. */
  FmuPlantSource plant(FmuOptions.Kind kind) throws IOException {
    return plant(options(kind, FmuOptions.Isolation.NONE));
  }

  FmuPlantSource plant() throws IOException {
    return plant(FmuOptions.Kind.AUTO);
  }

  /** Starts the plant, steps it for a second and reads it. */
  double[] afterOneSecond(StartValues values, String... names) throws IOException {
    PlantSource source = plant();
    try (Plant plant = source.start(values)) {
      plant.step(0, 1);
      return FmuTools.read(source, plant, names);
    }
  }
}
