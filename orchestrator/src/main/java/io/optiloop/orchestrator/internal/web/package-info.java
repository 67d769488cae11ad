/** The live page of a run. */
package io.optiloop.orchestrator.internal.web;
