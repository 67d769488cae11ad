package io.optiloop.actors.internal;

import io.optiloop.control.internal.loop.Estimate;
import io.optiloop.control.internal.loop.Modifiers;
import io.optiloop.control.internal.loop.Move;
import io.optiloop.control.internal.loop.Observation;

/** One sample's way round the loop, as the controller returns it to the scheduler. */
public record Decision(Observation seen, Estimate estimate, Modifiers modifiers, Move move) {}
