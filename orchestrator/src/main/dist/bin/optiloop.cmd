@echo off
rem Starts Optiloop. JAVA_HOME chooses the Java, OPTILOOP_JAVA_OPTS adds options to it, and
rem OPTILOOP_CLASSPATH adds jars with plants or adaptation methods of your own.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
set "JARS=%~dp0..\lib\optiloop.jar"
if defined OPTILOOP_CLASSPATH set "JARS=%JARS%;%OPTILOOP_CLASSPATH%"
"%JAVA%" -XX:+UseParallelGC -Xms64m %OPTILOOP_JAVA_OPTS% -cp "%JARS%" io.optiloop.orchestrator.internal.cli.Main %*
exit /b %ERRORLEVEL%
