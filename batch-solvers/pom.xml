<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.spca</groupId>
    <artifactId>spca-parent</artifactId>
    <version>0.3.0</version>
  </parent>

  <artifactId>spca-batch-solvers</artifactId>
  <name>spca batch solvers</name>
  <description>Batch and federated solvers, each a site step and a centre step.</description>

  <properties>
    <testkit.package>problems</testkit.package>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.spca</groupId>
      <artifactId>spca-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-math3</artifactId>
      <version>3.6.1</version>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
