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

  <artifactId>spca-engine</artifactId>
  <name>spca engine</name>
  <description>What a sample, a wait or an expiry does to one key, without Flink or Kafka.</description>

  <properties>
    <testkit.package>fixtures</testkit.package>
  </properties>

  <dependencies>
    <dependency>
      <groupId>dev.spca</groupId>
      <artifactId>spca-formats</artifactId>
    </dependency>
  </dependencies>

  <build>
    <pluginManagement>
      <plugins>
        <!-- It has only internal packages, whose comments are not checked, and still needs a Javadoc jar. -->
        <plugin>
          <artifactId>maven-javadoc-plugin</artifactId>
          <configuration>
            <excludePackageNames combine.self="override"/>
            <doclint>none</doclint>
            <failOnWarnings>false</failOnWarnings>
          </configuration>
        </plugin>
      </plugins>
    </pluginManagement>
    <plugins>
      <plugin>
        <groupId>org.codehaus.mojo</groupId>
        <artifactId>build-helper-maven-plugin</artifactId>
      </plugin>
    </plugins>
  </build>
</project>
