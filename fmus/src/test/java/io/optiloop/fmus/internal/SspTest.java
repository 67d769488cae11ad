package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.fmus.internal.archive.ZipWriter;
import io.optiloop.fmus.internal.ssp.SspFiles;
import io.optiloop.fmus.internal.ssp.StructureReader;
import io.optiloop.models.BadInputException;
import io.optiloop.models.Plant;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import io.optiloop.models.internal.io.CsvTable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Systems of the mock, which has der(x) = k (u - x) from x = u + offset, and y = 2 x + u. */
@ExtendWith(StrictMock.class)
class SspTest {
  private static final String UNITS =
      """
      <ssd:Units>
        <ssc:Unit name="K"><ssc:BaseUnit K="1"/></ssc:Unit>
        <ssc:Unit name="warmth"><ssc:BaseUnit K="1" factor="2" offset="100"/></ssc:Unit>
        <ssc:Unit name="m"><ssc:BaseUnit m="1"/></ssc:Unit>
      </ssd:Units>
      """;

  @TempDir Path folder;

  private final List<String> warnings = new ArrayList<>();
  private Mock mock;

  @BeforeEach
  void writeTheFmu() throws Exception {
    Files.createDirectory(folder.resolve("system"));
    mock = new Mock(2, folder);
    Files.copy(mock.file(), folder.resolve("system/a lag.fmu"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"CoSimulation", "ModelExchange"})
  void twoLagsInARowFollowTheClosedFormThroughASubsystem(String kind) throws IOException {
    String inner =
        system(
            "inner",
            connectors("in input", "out output"),
            lag("second", "").replace("source=", "implementation=\"" + kind + "\" source="),
            connection("in", "second.u", "") + connection("second.x", "out", ""));
    // The last connection is written against its direction, as the standard allows.
    Path file =
        write(
            system(
                "top",
                connectors("feed input", "level output"),
                lag("first", values("", "offset=-1")) + inner,
                connection("feed", "first.u", "")
                    + connection("first.x", "inner.in", "")
                    + connection("level", "inner.out", "")));
    CsvTable table = simulate(file, Map.of("feed", "1"));
    assertThat(table.names()).containsExactly("time", "level");
    assertThat(table.column("level"))
        .containsExactly(new double[] {0, 1 - 2 / Math.E, 1 - 3 * Math.exp(-2)}, within(1e-3));
    assertThat(warnings).isEmpty();
  }

  @Test
  void fmusStartFromEachOthersValuesWhateverTheirOrder() throws IOException {
    Path file =
        write(
            system(
                "top",
                "",
                lag("c", "") + lag("b", "") + lag("a", values("", "u=1")),
                connection("b.y", "c.u", "")
                    + connection("a.y", "b.u", "")
                    + connection("a.y", "c.offset", "")));
    assertThat(start(file, Map.of(), "b.x", "c.u", "c.x")).containsExactly(3, 9, 12);
  }

  @Test
  void outerAndLaterBindingsWinAndTheUserWinsOverAll() throws IOException {
    Files.writeString(folder.resolve("system/set.ssv"), set("gain=3", "offset=99"));
    String mapped =
        """
        <ssd:ParameterBindings><ssd:ParameterBinding source="set.ssv" prefix="my."><ssd:ParameterMapping><ssm:ParameterMapping>
          <ssm:MappingEntry source="my.gain" target="sub.b.k"><ssc:LinearTransformation factor="2" offset="1"/></ssm:MappingEntry>
          <ssm:MappingEntry source="my.gain" target="sub.shared"/>
        </ssm:ParameterMapping></ssd:ParameterMapping></ssd:ParameterBinding></ssd:ParameterBindings>
        """;
    String twice =
        values("", "k=4", "offset=5").replace("</ssd:ParameterBindings>", "")
            + values("", "k=6", "absent=1", "mode=fast").replace("<ssd:ParameterBindings>", "");
    String sub =
        system(
            "sub",
            connectors("shared parameter") + values("b.", "k=8", "u=2"),
            lag("a", twice) + lag("b", twice),
            connection("shared", "a.offset", ""));
    Path file = write(system("top", mapped, sub, ""));
    String[] names = {
      "sub.a.k", "sub.b.k", "sub.a.offset", "sub.b.offset", "sub.b.u", "sub.a.mode"
    };
    assertThat(start(file, Map.of(), names)).containsExactly(6, 7, 3, 5, 2, 2);
    assertThat(warnings)
        .isNotEmpty()
        .allSatisfy(warning -> assertThat(warning).contains("absent'", "passed over"));
    assertThat(start(file, Map.of("sub.shared", "-1", "sub.b.k", "9"), names))
        .containsExactly(6, 9, -1, 5, 2, 2);
  }

  @Test
  void unitsAreConvertedBeforeATransformationUnlessThatIsSuppressed() throws IOException {
    Files.copy(
        mock.replace("causality=\"input\"><Real ", "causality=\"input\"><Real unit=\"degC\" ")
            .file(),
        folder.resolve("system/celsius.fmu"));
    String linear = "<ssc:LinearTransformation factor=\"3\" offset=\"1\"/>";
    String celsius = lag("b", values("", "u=300 K")).replace("a%20lag", "celsius");
    Path file =
        write(
            system(
                "top",
                connectors("converted output warmth", "raw output warmth"),
                lag("a", values("", "u=300")) + celsius + celsius.replace("\"b\"", "\"c\""),
                connection("a.x", "converted", linear)
                    + connection("a.x", "raw", linear)
                        .replace(
                            "<ssd:Connection ", "<ssd:Connection suppressUnitConversion=\"true\" ")
                    + connection("a.x", "c.u", "")));
    assertThat(start(file, Map.of(), "converted", "raw", "b.u", "c.u"))
        .containsExactly(new double[] {301, 901, 26.85, 26.85}, within(1e-9));
  }

  @Test
  void wholeNumbersAreMappedAndADictionaryJoinsDistantConnectors() throws IOException {
    String mapping =
        "<ssc:IntegerMappingTransformation><ssc:MapEntry source=\"4\""
            + " target=\"7\"/></ssc:IntegerMappingTransformation>";
    String bus =
        "<ssd:SignalDictionaryReference name=\"bus\" dictionary=\"all\">"
            + connectors("n inout")
            + "</ssd:SignalDictionaryReference>";
    String reader =
        system(
            "sub",
            "",
            bus + lag("b", connectors("count input")),
            connection("b.count", "bus.n", mapping));
    Path file =
        write(
            system(
                "top",
                "<ssd:SignalDictionaries><ssd:SignalDictionary"
                    + " name=\"all\"/></ssd:SignalDictionaries>",
                bus + lag("a", values("", "count=4")) + reader,
                connection("a.count", "bus.n", "")));
    assertThat(start(file, Map.of(), "sub.b.count")).containsExactly(7);
  }

  @Test
  void aPackedFolderReadsTheSameAndMayBeAComponentItself() throws IOException {
    Files.writeString(folder.resolve("outside.ssv"), set("u=2"));
    String bound =
        "<ssd:ParameterBindings><ssd:ParameterBinding"
            + " source=\"../outside.ssv\"/></ssd:ParameterBindings>";
    Path file =
        write(system("top", connectors("y output"), lag("a", bound), connection("a.y", "y", "")));
    Path zipped =
        Files.write(
            folder.resolve("system/inner.ssp"),
            StructureReader.packed(SspFiles.fileOf(file)).orElseThrow());
    Files.delete(folder.resolve("outside.ssv"));
    assertThat(start(zipped, Map.of(), "y")).containsExactly(6);
    String component =
        "<ssd:Component name=\"old\" type=\"application/x-ssp-package\" source=\"inner.ssp\">"
            + values("", "a.offset=1")
            + "</ssd:Component>";
    assertThat(
            start(
                write(system("top", "", component + lag("b", ""), connection("old.y", "b.u", ""))),
                Map.of(),
                "b.u"))
        .containsExactly(8);
    assertThat(FmuInfo.describe(file))
        .contains("Component old.a", "FMI 2.0 Co-Simulation", "old.a.k");
  }

  @Test
  void asAPlantItsInputsReachAllThatTheyFeedInOneProcess() throws IOException {
    Path file =
        write(
            system(
                "top",
                connectors("feed input"),
                lag("a", "") + lag("b", ""),
                connection("feed", "a.u", "")
                    + connection("feed", "b.u", "<ssc:LinearTransformation factor=\"-2\"/>")));
    try (PlantSource source =
            Fmus.system(
                file, FmuOptions.defaults(warnings::add), SystemOptions.DEFAULTS, name -> false);
        Plant plant = source.start(StartValues.NONE)) {
      plant.set(FmuTools.indexes(source, "feed"), new double[] {1});
      plant.step(0, 1);
      double rise = 1 - 1 / Math.E;
      assertThat(FmuTools.read(source, plant, "feed", "a.x", "b.x"))
          .containsExactly(new double[] {1, rise, -2 * rise}, within(1e-12));
      assertThat(FmuTools.read(source, plant, "a.pid"))
          .isEqualTo(FmuTools.read(source, plant, "b.pid"));
      assertThatThrownBy(() -> plant.set(FmuTools.indexes(source, "a.u"), new double[] {1}))
          .hasMessageContaining("not an input");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "a%20lag.fmu|gone.fmu|'gone.fmu' is missing",
        "a%20lag.fmu|file:/etc/lag.fmu|not relative",
        "endElement=\"b\"|endElement=\"bb\"|no element 'bb'",
        "endConnector=\"u\"|endConnector=\"uu\"|no connector or scalar variable 'b.uu'",
        "endConnector=\"u\"|endConnector=\"y\"|'b.y' is no input",
        "endConnector=\"u\"|endConnector=\"on\"|of the type Boolean",
        "endConnector=\"out\"|endElement=\"b\" endConnector=\"u\"|connected twice",
        "unit=\"K\"|unit=\"m\"|measure different things",
        "value=\"2\"|value=\"2,5\"|give a finite number",
        "factor=\"1\"|factor=\"1,5\"|with a decimal point",
        "name=\"b\"|name=\"a\"|two elements called 'a'",
        "version=\"1.0\"|version=\"3.0\"|as SSP 1.0",
        "source=\"a%20lag.fmu\"|type=\"application/x-ssp-definition\""
            + " source=\"SystemStructure.ssd\"|OPTILOOP_MAX_INSTANCE_DEPTH"
      })
  void saysWhereASystemIsWrong(String old, String edited, String reason) throws IOException {
    Path file =
        write(
            system(
                "top",
                connectors("out output K"),
                lag("a", values("", "k=2")) + lag("b", ""),
                connection("a.y", "b.u", "<ssc:LinearTransformation factor=\"1\"/>")
                    + connection("b.x", "out", "")));
    Path structure = SspFiles.fileOf(file);
    Files.writeString(structure, Files.readString(structure).replace(old, edited));
    assertThatThrownBy(() -> start(file, Map.of(), "out"))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("SystemStructure.ssd:", reason);
  }

  @Test
  void holdsASystemToItsLimits() throws IOException {
    String many =
        IntStream.range(0, 1001).mapToObj(k -> lag("lag" + k, "")).collect(Collectors.joining());
    assertThatThrownBy(() -> start(write(system("top", "", many, "")), Map.of()))
        .hasMessageContaining("OPTILOOP_MAX_SSP_ELEMENTS");
    byte[] bytes = ZipWriter.zip(Map.of("SystemStructure.ssd", new byte[10]));
    int directory = new String(bytes, StandardCharsets.ISO_8859_1).indexOf("PK\1\2");
    ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).putInt(directory + 24, -2);
    assertThatThrownBy(() -> start(Files.write(folder.resolve("large.ssp"), bytes), Map.of()))
        .hasMessageContaining("OPTILOOP_MAX_SSP_BYTES");
  }

  @Test
  void anAlgebraicLoopThatDivergesIsNamed() throws IOException {
    Path file =
        write(
            system(
                "top",
                "",
                lag("a", values("", "offset=1")) + lag("b", ""),
                connection("a.y", "b.u", "") + connection("b.y", "a.u", "")));
    assertThatThrownBy(() -> start(file, Map.of()))
        .hasMessageContainingAll("a.y -> b.u", "--loops delay");
  }

  private double[] start(Path file, Map<String, String> settings, String... names) {
    CsvTable table = simulate(file, 0, settings, names);
    return Stream.of(names).mapToDouble(name -> table.column(name)[0]).toArray();
  }

  private CsvTable simulate(Path file, Map<String, String> settings) {
    return simulate(file, 2, settings);
  }

  private CsvTable simulate(Path file, double stop, Map<String, String> settings, String... names) {
    Path out = folder.resolve("out.csv");
    FmuSimulation.run(
        new FmuSimulation.Request(
            file,
            OptionalDouble.of(stop),
            OptionalDouble.of(1),
            Optional.empty(),
            settings,
            List.of(names),
            out),
        new FmuOptions(
            FmuOptions.Kind.AUTO,
            FmuOptions.Loader.AUTO,
            FmuOptions.Isolation.NONE,
            FmuOptions.DEFAULT_TIMEOUT,
            warnings::add));
    return CsvTable.read(out);
  }

  /** Gives the system's folder. Its exporter asks for an exchange every 2 ms. */
  private Path write(String system) throws IOException {
    Files.writeString(
        folder.resolve("system/SystemStructure.ssd"),
        """
        <ssd:SystemStructureDescription version="1.0" name="Test">
        %s%s
        <ssd:DefaultExperiment><ssd:Annotations><osp:FixedStepAlgorithm baseStepSize="0.002"/></ssd:Annotations></ssd:DefaultExperiment>
        </ssd:SystemStructureDescription>
        """
            .formatted(system, UNITS));
    return folder.resolve("system");
  }

  private static String system(String name, String more, String elements, String connections) {
    return "<ssd:System name=\"%s\">%s<ssd:Elements>%s</ssd:Elements>\n<ssd:Connections>%s</ssd:Connections></ssd:System>\n"
        .formatted(name, more, elements, connections);
  }

  private static String lag(String name, String more) {
    return "<ssd:Component name=\"%s\" source=\"a%%20lag.fmu\">%s</ssd:Component>\n"
        .formatted(name, more);
  }

  /** Each is a name, a kind and perhaps a unit. */
  private static String connectors(String... connectors) {
    return Stream.of(connectors)
        .map(each -> (each + " ").split(" ", -1))
        .map(
            words ->
                "<ssd:Connector name=\"%s\" kind=\"%s\"><ssc:Real unit=\"%s\"/></ssd:Connector>"
                    .formatted(words[0], words[1], words[2]))
        .collect(Collectors.joining("", "<ssd:Connectors>", "</ssd:Connectors>"));
  }

  private static String connection(String start, String end, String transformation) {
    return "<ssd:Connection %s %s>%s</ssd:Connection>\n"
        .formatted(side("start", start), side("end", end), transformation);
  }

  private static String side(String side, String name) {
    int dot = name.indexOf('.');
    return (dot < 0 ? "" : side + "Element=\"" + name.substring(0, dot) + "\" ")
        + side
        + "Connector=\""
        + name.substring(dot + 1)
        + "\"";
  }

  private static String values(String prefix, String... values) {
    return "<ssd:ParameterBindings><ssd:ParameterBinding prefix=\"%s\"><ssd:ParameterValues>%s</ssd:ParameterValues></ssd:ParameterBinding></ssd:ParameterBindings>"
        .formatted(prefix, set(values));
  }

  /** Each is NAME=VALUE, and perhaps a unit. */
  private static String set(String... values) {
    return Stream.of(values)
        .map(each -> (each + " ").split("[= ]", -1))
        .map(
            words ->
                "<ssv:Parameter name=\"%s\"><ssv:Real value=\"%s\" unit=\"%s\"/></ssv:Parameter>"
                    .formatted(words[0], words[1], words[2]))
        .collect(
            Collectors.joining(
                "", "<ssv:ParameterSet><ssv:Parameters>", "</ssv:Parameters></ssv:ParameterSet>"));
  }
}
