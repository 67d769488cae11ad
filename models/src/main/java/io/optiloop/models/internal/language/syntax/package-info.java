/** Reads Modelica text into a syntax tree, in which no name has been looked up. */
package io.optiloop.models.internal.language.syntax;
