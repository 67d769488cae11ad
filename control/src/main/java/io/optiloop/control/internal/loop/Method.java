package io.optiloop.control.internal.loop;

import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * One value of a section's {@code method} key.
 *
 * @param <S> the record of its further keys
 * @param <C> what it is told about the loop
 * @param <T> what it makes
 * @param complete fills in every default, or throws {@link SettingException}
 * @param create takes completed settings
 */
public record Method<S extends Record, C, T>(
    String name, Class<S> settingsType, BiFunction<S, C, S> complete, BiFunction<S, C, T> create) {

  /** A method without further keys. */
  public static <C, T> Method<NoSettings, C, T> plain(String name, Function<C, T> create) {
    return new Method<>(
        name,
        NoSettings.class,
        (given, context) -> given,
        (settings, context) -> create.apply(context));
  }

  /** The same method, built from a part of another context. */
  public <D> Method<S, D, T> from(Function<D, C> part) {
    return new Method<>(
        name,
        settingsType,
        (given, context) -> complete.apply(given, part.apply(context)),
        (settings, context) -> create.apply(settings, part.apply(context)));
  }

  /** The settings of a method that has none. */
  public record NoSettings() {}
}
