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

  <artifactId>optiloop-actors</artifactId>
  <description>The loop's protocols and behaviours in Akka Typed.</description>

  <dependencies>
    <dependency>
      <groupId>io.optiloop</groupId>
      <artifactId>optiloop-control</artifactId>
    </dependency>
    <dependency>
      <groupId>com.typesafe.akka</groupId>
      <artifactId>akka-actor-typed_2.13</artifactId>
    </dependency>
  </dependencies>
</project>
