/** Base-layer PID loops, closed round a plant or a model. */
package io.optiloop.models.internal.loops;
