/** Reads a plant's past, from a historian's file or a result, onto an experiment's samples. */
package io.optiloop.experiments.internal.history;
