/** Exports a plant or controller as an FMU. Inside another tool, the C shim calls {@code Guest}. */
package io.optiloop.fmus.internal.packaging;
