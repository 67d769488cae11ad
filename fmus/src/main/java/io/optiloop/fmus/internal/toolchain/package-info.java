/** Finds and runs the C compiler and other programs, and builds an FMU's sources. */
package io.optiloop.fmus.internal.toolchain;
