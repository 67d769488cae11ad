package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.optiloop.models.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@ExtendWith(StrictMock.class)
class FmuSimulationTest {
  @TempDir Path folder;

  @Test
  void endsExactlyAtTheStopAndQuotesNames() throws Exception {
    assertThat(simulate(2, 0.3, 0.1, "", Map.of("u", "1"), "a.b[1,2]", "der(x,2)"))
        .containsExactly(
            "time,\"a.b[1,2]\",\"der(x,2)\"", "0,1,0", "0.1,1,0", "0.2,1,0", "0.3,1,0");
  }

  @Test
  void carriesEveryTypeExactly() throws Exception {
    String names = "small,word,long,huge,single,on,mode,label,blob,v";
    String input =
        "time,"
            + names
            + "\n"
            + "0,0,0,0,0,0,false,slow,,,1 2\n"
            + "1,-128,65535,-9223372036854775808,18446744073709551615,4,TRUE,fast,\"=a,é\",00ff,-3"
            + " 4\n";
    assertThat(simulate(3, 1, 0.5, input, Map.of("n", "2"), names.split(",")))
        .containsExactly(
            "time," + names,
            "0,0,0,0,0,0,0,1,,,1 2",
            "0.5,0,0,0,0,2,0,1,,,-1 3",
            "1,-128,65535,-9223372036854775808,18446744073709551615,4,1,2,\"'=a,é\",00ff,-3 4");
    assertThat(simulate(3, 0, 1, "time,v[3]\n0,5\n", Map.of("v[1]", "4"), "v", "w[3]"))
        .endsWith("0,4 0 5,5");
  }

  @Test
  void readsSemicolonsDecimalCommasUnitsAndSteps() throws Exception {
    String input = "Time [min];U (l/s);count\r\n0;0,5;1\r\n1;1,5;2\r\n1;7;3.000,0\r\n";
    assertThat(simulate(2, 90, 30, input, Map.of(), "u", "count"))
        .containsExactly("time,u,count", "0,0.5,1", "30,1,1", "60,7,3000", "90,7,3000");
  }

  @Test
  void outputsAreReadBeforeTheNextInputsAreSet() throws Exception {
    assertThat(simulate(2, 2, 1, "time,u\n0,0\n2,4\n", Map.of("k", "0"), "u", "y"))
        .containsExactly("time,u,y", "0,0,0", "1,2,0", "2,4,2");
  }

  @Test
  void writesTheLastGoodTimeOfAnFmuThatEndsTheRun() throws Exception {
    assertThat(simulate(2, 5, 1, "", Mock.Fault.TERMINATE.setting()))
        .containsExactly("time,x,y", "0,0,0", "1,0,0", "2,0,0", "2.5,0,0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "time,k/0,1|fixed parameter",
        "time,u/1,1/0,1|in.csv:3",
        "time,other/0,1|no column is named after an input",
        "time,count/0,1/1,1.5|in.csv:3"
      })
  void refusesABadInputFileAndKeepsTheOldResult(String input, String reason) throws IOException {
    Path old = Files.writeString(folder.resolve("out.csv"), "old");
    FmuTools.requireCompiler();
    assertThatThrownBy(() -> simulate(2, 1, 1, input.replace('/', '\n'), Map.of()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(reason);
    assertThat(old).hasContent("old");
  }

  private List<String> simulate(
      int version,
      double stop,
      double step,
      String input,
      Map<String, String> settings,
      String... recorded)
      throws Exception {
    Mock mock = new Mock(version, folder);
    Path out = folder.resolve("out.csv");
    FmuSimulation.run(
        new FmuSimulation.Request(
            mock.file(),
            OptionalDouble.of(stop),
            OptionalDouble.of(step),
            input.isEmpty()
                ? Optional.empty()
                : Optional.of(Files.writeString(folder.resolve("in.csv"), input)),
            settings,
            List.of(recorded),
            out),
        mock.options(
            FmuOptions.Kind.AUTO,
            version == 3 ? FmuOptions.Isolation.PROCESS : FmuOptions.Isolation.NONE));
    return Files.readAllLines(out);
  }
}
