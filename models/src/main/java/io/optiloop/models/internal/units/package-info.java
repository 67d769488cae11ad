/** Compares the units that plants, models and files declare, and converts between them. */
package io.optiloop.models.internal.units;
