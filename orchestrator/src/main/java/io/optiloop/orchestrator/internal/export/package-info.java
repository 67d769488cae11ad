/** An experiment's controller as an FMU: writes it, and runs it inside another tool. */
package io.optiloop.orchestrator.internal.export;
