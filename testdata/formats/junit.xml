<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="app" time="1.75">
    <testcase classname="app.Cart" name="adds" time="1.5"/>
    <testcase classname="app.Stock" name="adds" time="0.25"><failure message="2 &lt; 3"/></testcase>
    <testcase classname="app.Stock" name="ships" time="0"><skipped/></testcase>
  </testsuite>
</testsuites>
