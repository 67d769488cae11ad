/** What is read from and written to a control system at each sample, whatever the protocol. */
package io.optiloop.experiments.internal.link;
