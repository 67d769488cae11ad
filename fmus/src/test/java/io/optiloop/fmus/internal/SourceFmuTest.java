package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.optiloop.models.BadInputException;
import io.optiloop.models.PlantSource;
import io.optiloop.models.StartValues;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** FMUs that hold sources and no binary. */
@ExtendWith(StrictMock.class)
class SourceFmuTest {
  private static final StartValues RISING = StartValues.NONE.with("u", 1).with("offset", -1);

  @TempDir Path folder;

  @Test
  void theFilesThatFmiTwoListsAreCompiledAgainstOurHeaders() throws Exception {
    Mock mock =
        listing(
            """
            #define FMI2_FUNCTION_PREFIX mock_
            #include "fmi2Functions.h"
            static fmi2Real now;
            fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String uri,
                const fmi2CallbackFunctions *functions, fmi2Boolean visible, fmi2Boolean logging) {
              return type == fmi2CoSimulation ? functions->allocateMemory(1, 1) : NULL;
            }
            fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean a, fmi2Real b, fmi2Real t, fmi2Boolean d, fmi2Real e) { return fmi2OK; }
            fmi2Status fmi2EnterInitializationMode(fmi2Component c) { return fmi2OK; }
            fmi2Status fmi2ExitInitializationMode(fmi2Component c) { return fmi2OK; }
            fmi2Status fmi2DoStep(fmi2Component c, fmi2Real t, fmi2Real h, fmi2Boolean last) { now = t + h; return fmi2OK; }
            fmi2Status fmi2GetReal(fmi2Component c, const fmi2ValueReference r[], size_t n, fmi2Real v[]) { *v = 3 * now; return fmi2OK; }
            """);
    assertThat(mock.afterOneSecond(StartValues.NONE, "x")).containsExactly(3);
  }

  @Test
  void aBuildDescriptionGivesFilesFoldersAndDefinitions() throws Exception {
    Mock mock = new Mock(3, folder);
    mock.entries.remove(mock.binary);
    mock.put("sources/mock.c", Files.readString(FmuTools.resource("mock.c", folder)))
        .put(
            "sources/deep/answer.h",
            "#include <fmi3Functions.h>\n#define ANSWER (fmi3Error * TIMES)")
        .put("sources/helper.c", "#include \"answer.h\"\nint helper(void) { return ANSWER; }")
        .put(
            "sources/buildDescription.xml",
            """
            <fmiBuildDescription fmiVersion="3.0">
              <BuildConfiguration modelIdentifier="mock" platform="z80-none"><SourceFileSet><SourceFile name="absent.c"/></SourceFileSet></BuildConfiguration>
              <BuildConfiguration modelIdentifier="mock">
                <SourceFileSet compilerOptions="-O0"><SourceFile name="mock.c"/><PreprocessorDefinition name="HELPER"/></SourceFileSet>
                <SourceFileSet><SourceFile name="helper.c"/><PreprocessorDefinition name="TIMES" value="14"/><IncludeDirectory name="deep"/></SourceFileSet>
              </BuildConfiguration>
            </fmiBuildDescription>
            """);
    assertThat(mock.afterOneSecond(RISING, "resource", "x"))
        .containsExactly(new double[] {42, 1 - 1 / Math.E}, within(1e-12));
  }

  @Test
  void nothingIsCompiledBeforeTheStartAndThenTheCompilerSaysWhatIsWrong() throws Exception {
    Mock mock = listing("#error the export was cut short");
    assertThat(FmuInfo.describe(mock.file())).contains("if its sources compile");
    PlantSource source = mock.plant();
    assertThatThrownBy(() -> source.start(RISING))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("mock.fmu", "all.c:1", "cut short");
    assertThatThrownBy(mock.move("sources/all.c", "sources/other.c")::plant)
        .hasMessageContaining("lacks the source file sources/all.c");
  }

  private Mock listing(String source) throws Exception {
    Mock mock = new Mock(2, folder).put("sources/all.c", source);
    mock.entries.remove(mock.binary);
    return mock.replace(
        "FMUstate=\"true\"/>",
        "FMUstate=\"true\"><SourceFiles><File name=\"all.c\"/></SourceFiles></CoSimulation>");
  }
}
