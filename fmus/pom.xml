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
    </dependency>
  </dependencies>
</project>
