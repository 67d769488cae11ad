<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.optiloop</groupId>
    <artifactId>optiloop-parent</artifactId>
    <version>1.0.0</version>
  </parent>

  <artifactId>optiloop-fmus</artifactId>
  <description>Reads, loads, steps and isolates FMUs, and packages a plant as one.</description>

  <dependencies>
    <dependency>
      <groupId>io.optiloop</groupId>
      <artifactId>optiloop-models</artifactId>
    </dependency>
    <dependency>
      <groupId>net.java.dev.jna</groupId>
      <artifactId>jna</artifactId>
      <version>5.19.1</version>
    </dependency>
    <dependency>
      <groupId>org.siani.javafmi</groupId>
      <artifactId>fmu-wrapper</artifactId>
      <version>2.24.3</version>
      <!-- XML parsers for Android and old Javas; the JDK has its own. -->
      <exclusions>
        <exclusion>
          <groupId>stax</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>xpp3</groupId>
          <artifactId>xpp3</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- These tests are short and mostly native, so the optimizing compiler costs more than it saves. -->
          <argLine>-XX:+UseSerialGC -Xmx1g -XX:TieredStopAtLevel=1</argLine>
        </configuration>
      </plugin>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>exec-maven-plugin</artifactId>
        <executions>
          <execution>
            <id>package-built-in-plants</id>
            <phase>process-classes</phase>
            <goals>
              <goal>java</goal>
            </goals>
            <configuration>
              <mainClass>io.optiloop.fmus.internal.packaging.BuildStep</mainClass>
              <arguments>
                <argument>${project.basedir}/src/main/c/shim.c</argument>
                <argument>${project.build.outputDirectory}</argument>
              </arguments>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
