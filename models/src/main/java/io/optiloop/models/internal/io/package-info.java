/**
 * Reads and writes files as users have them: tables and time series, numbers, durations and
 * timestamps, with limits on size and messages that name the place.
 */
package io.optiloop.models.internal.io;
