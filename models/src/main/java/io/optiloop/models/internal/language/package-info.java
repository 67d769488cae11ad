/**
 * Modelica. Start at {@code Equations} or {@code Formulas}. A file passes through the packages
 * library, syntax, flattening, structure, code and simulation.
 */
package io.optiloop.models.internal.language;
