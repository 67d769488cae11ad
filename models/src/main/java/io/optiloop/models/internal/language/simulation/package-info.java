/** Runs sorted equations as a plant or as a controller's model. */
package io.optiloop.models.internal.language.simulation;
