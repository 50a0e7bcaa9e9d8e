<?xml version="1.0" encoding="UTF-8"?>
<feed>
  <title>Skarvik Ferries: notices</title>
  <entry id="1">
    <title>Winter timetable</title>
    <route>Måsøy</route>
    <route>Lyngnes</route>
  </entry>
  <entry id="2">
    <title>Ramp repairs &amp; delays</title>
    <route>Ytre Holm</route>
  </entry>
</feed>
