<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <artifactId>timetable</artifactId>
  <!-- Raised for each release. -->
  <version>1.10</version>
  <dependencies>
    <dependency>
      <artifactId>tides</artifactId>
      <version>2.4.1</version>
    </dependency>
    <dependency>
      <artifactId>mock-harbour</artifactId>
      <version>0.9.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
