package io.optiloop.fmus.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.optiloop.fmus.internal.description.DescriptionReader;
import io.optiloop.fmus.internal.description.ModelDescription;
import io.optiloop.models.BadInputException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class MutatedDescriptionTest {

  @Property(tries = 3000, seed = "6")
  void aMutatedDescriptionIsReadOrRefusedByName(@ForAll long seed) {
    Random random = new Random(seed);
    String[] values = {
      "", "-1", "0", "1", "30", "1e99", "NaN", "4294967296", "true", "1 2", "x", "input", "1999"
    };
    List<String> parts =
        new ArrayList<>(List.of(Mock.description(1 + random.nextInt(3)).split("\"")));
    for (int i = random.nextInt(4); i >= 0; i--) {
      int at = 1 + 2 * random.nextInt(parts.size() / 2);
      switch (random.nextInt(8)) {
        case 0 -> parts.set(at - 1, parts.get(2 * random.nextInt(parts.size() / 2)));
        case 1 -> parts.set(at - 1, parts.get(at - 1).replaceFirst("\\w+=", "other="));
        default -> parts.set(at, values[random.nextInt(values.length)]);
      }
    }
    byte[] xml = String.join("\"", parts).getBytes(StandardCharsets.UTF_8);
    if (random.nextInt(5) == 0) {
      xml[random.nextInt(xml.length)] = (byte) random.nextInt();
    }
    try {
      ModelDescription description = DescriptionReader.read(xml, "m.xml", Map.of(), warning -> {});
      assertThat(description.numbers()).hasSameSizeAs(description.elements());
    } catch (BadInputException e) {
      assertThat(e).hasMessageStartingWith("m.xml");
    }
  }
}
