/**
 * Reads an SSP system, zipped or as a folder, and flattens it into FMUs and the wires between them.
 */
package io.optiloop.fmus.internal.ssp;
