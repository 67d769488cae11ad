package io.optiloop.orchestrator.internal.links.opcua;

import io.optiloop.experiments.internal.link.TagClient;
import java.util.Optional;
import org.eclipse.milo.opcua.stack.core.OpcUaDataType;
import org.eclipse.milo.opcua.stack.core.StatusCodes;
import org.eclipse.milo.opcua.stack.core.types.builtin.DataValue;
import org.eclipse.milo.opcua.stack.core.types.builtin.DateTime;
import org.eclipse.milo.opcua.stack.core.types.builtin.LocalizedText;
import org.eclipse.milo.opcua.stack.core.types.builtin.StatusCode;
import org.eclipse.milo.opcua.stack.core.types.builtin.Variant;
import org.eclipse.milo.opcua.stack.core.types.builtin.unsigned.Unsigned;
import org.jspecify.annotations.Nullable;

/** Turns the protocol's values and types into a {@link TagClient}'s, and back. */
final class Variants {
  /** What a reading's status says of its limits, where it has info bits (OPC UA part 4, 7.39.1). */
  private static final long INFO_TYPE = 0xC00;

  private static final long DATA_VALUE = 0x400;
  private static final long LIMITED = 0x300;

  private static final long CODE = 0xFFFF0000L;

  private Variants() {}

  /** Without its info bits. */
  static long code(StatusCode status) {
    return status.value() & CODE;
  }

  static String name(StatusCode status) {
    return StatusCodes.lookup(code(status))
        .map(words -> words[0])
        .orElse("0x" + Long.toHexString(status.value()));
  }

  static TagClient.Reading reading(DataValue data) {
    StatusCode status = data.statusCode();
    long code = code(status);
    Object value = data.value().value();
    if (code == StatusCodes.Bad_NodeIdUnknown
        || code == StatusCodes.Bad_NodeIdInvalid
        || code == StatusCodes.Bad_AttributeIdInvalid) {
      return TagClient.Reading.none(TagClient.Quality.NO_NODE, name(status));
    }
    if (!status.isGood() || value == null) {
      boolean empty =
          status.isGood()
              || code == StatusCodes.Bad_NotReadable
              || code == StatusCodes.Bad_WaitingForInitialData;
      return TagClient.Reading.none(
          empty ? TagClient.Quality.EMPTY : TagClient.Quality.BAD,
          status.isGood() ? "it is null" : name(status));
    }
    double number =
        value instanceof Number given
            ? given.doubleValue()
            : value instanceof Boolean truth ? (truth ? 1 : 0) : Double.NaN;
    boolean forced =
        code == StatusCodes.Good_LocalOverride
            || ((status.value() & INFO_TYPE) == DATA_VALUE && (status.value() & LIMITED) != 0);
    DateTime time = data.sourceTime();
    return new TagClient.Reading(
        forced ? TagClient.Quality.FORCED : TagClient.Quality.GOOD,
        Double.isFinite(number) ? number : Double.NaN,
        value instanceof LocalizedText text ? String.valueOf(text.text()) : value.toString(),
        time == null || time.isNull() ? null : time.getJavaInstant());
  }

  static TagClient.DataType describe(@Nullable OpcUaDataType type) {
    if (type == null) {
      return new TagClient.DataType(TagClient.Kind.OTHER, "value of another type", 0, 0);
    }
    return switch (type) {
      case Double ->
          new TagClient.DataType(
              TagClient.Kind.DOUBLE, type.name(), -Double.MAX_VALUE, Double.MAX_VALUE);
      case Float ->
          new TagClient.DataType(
              TagClient.Kind.FLOAT, type.name(), -Float.MAX_VALUE, Float.MAX_VALUE);
      case Boolean -> new TagClient.DataType(TagClient.Kind.BOOLEAN, type.name(), 0, 1);
      case SByte -> whole(type, Byte.MIN_VALUE, Byte.MAX_VALUE);
      case Int16 -> whole(type, Short.MIN_VALUE, Short.MAX_VALUE);
      case Int32 -> whole(type, Integer.MIN_VALUE, Integer.MAX_VALUE);
      case Int64 -> whole(type, -0x1p53, 0x1p53);
      case Byte -> whole(type, 0, 0xFF);
      case UInt16 -> whole(type, 0, 0xFFFF);
      case UInt32 -> whole(type, 0, 0x1p32 - 1);
      case UInt64 -> whole(type, 0, 0x1p53);
      case String, LocalizedText -> new TagClient.DataType(TagClient.Kind.TEXT, type.name(), 0, 0);
      default -> new TagClient.DataType(TagClient.Kind.OTHER, type.name(), 0, 0);
    };
  }

  private static TagClient.DataType whole(OpcUaDataType type, double least, double most) {
    return new TagClient.DataType(TagClient.Kind.INTEGER, type.name(), least, most);
  }

  /**
   * A server converts nothing, so the type must be the node's own. Empty if that holds no number or
   * word.
   */
  static Optional<Variant> variant(@Nullable OpcUaDataType type, TagClient.Write write) {
    long whole = Math.round(write.number());
    return Optional.ofNullable(type)
        .map(
            known ->
                switch (known) {
                  case Double -> Variant.ofDouble(write.number());
                  case Float -> Variant.ofFloat((float) write.number());
                  case Boolean -> Variant.ofBoolean(whole != 0);
                  case SByte -> Variant.ofSByte((byte) whole);
                  case Int16 -> Variant.ofInt16((short) whole);
                  case Int32 -> Variant.ofInt32((int) whole);
                  case Int64 -> Variant.ofInt64(whole);
                  case Byte -> Variant.ofByte(Unsigned.ubyte(whole));
                  case UInt16 -> Variant.ofUInt16(Unsigned.ushort((int) whole));
                  case UInt32 -> Variant.ofUInt32(Unsigned.uint(whole));
                  case UInt64 -> Variant.ofUInt64(Unsigned.ulong(whole));
                  case String -> Variant.ofString(write.word());
                  case LocalizedText ->
                      Variant.ofLocalizedText(LocalizedText.english(write.word()));
                  default -> Variant.NULL_VALUE;
                })
        .filter(Variant::isNotNull);
  }

  static TagClient.Answer answer(StatusCode status) {
    TagClient.Fate fate =
        status.isBad()
            ? TagClient.Fate.REFUSED
            : code(status) == StatusCodes.Good_Clamped
                ? TagClient.Fate.CLAMPED
                : status.isGood() ? TagClient.Fate.ACCEPTED : TagClient.Fate.UNANSWERED;
    // A gateway that gave up waiting for its device cannot say whether the value arrived.
    return new TagClient.Answer(
        code(status) == StatusCodes.Bad_Timeout ? TagClient.Fate.UNANSWERED : fate, name(status));
  }
}
